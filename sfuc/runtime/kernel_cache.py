"""Keep compiled kernels on disk safely.

numba's own cache has two gaps. It notices changes only in a kernel's own file, and it trusts the
files that it reads. So a kernel's cache files are named after a digest of all the source that it
could use, and are loaded only if they match a checksum.
"""

import hashlib
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from sfuc.common.paths import PACKAGE

# Matches "from sfuc.a import b, c" and "import sfuc.a". The linter forbids relative imports.
_IMPORT = re.compile(rb"^ *(?:from|import) sfuc([\w.]*)(?: import (\([^)]*|.*))?", re.MULTILINE)


def source_digest(path: Path, package: Path = PACKAGE) -> str:
    """A digest of the file at ``path`` and of all that it imports from the folder ``package``.

    Indirect imports count too, so the digest changes with any function, type or constant that a
    kernel in that file could use.
    """
    found, waiting = {path}, [path]
    while waiting:
        new = set(_read_source(waiting.pop(), package)[1]) - found
        found |= new
        waiting += new
    file_digests = sorted(_read_source(each, package)[0] for each in found)
    return hashlib.sha256(b"".join(file_digests)).hexdigest()[:12]


@cache
def _read_source(path: Path, package: Path) -> tuple[bytes, tuple[Path, ...]]:
    """A file's own digest, and the files that it imports directly."""
    try:
        source = path.read_bytes()
    except OSError:  # a kernel that was typed at a prompt has no file
        source = b""
    return hashlib.sha256(source).digest(), tuple(_imported_files(source, package))


def _imported_files(source: bytes, package: Path) -> Iterator[Path]:
    for module, names in _IMPORT.findall(source):
        stem = package.joinpath(*module.decode().split("."))
        stems = [stem]
        if stem.is_dir():  # what is imported from a package may be a module too
            stems += [stem / name for name in re.findall(r"\w+", names.decode())]
        for each in stems:
            candidates = each / "__init__.py", each.with_suffix(".py")
            yield from (path for path in candidates if path.is_file())


class CachedKernel:
    """A kernel's numba ``dispatcher``, and its files on disk.

    Args:
        function: The kernel as plain Python.
        digest: The ``source_digest`` of its file.
    """

    def __init__(self, function: Callable[..., Any], digest: str) -> None:
        import numba  # slow to import, and a small case never needs it

        module = function.__module__.rpartition(".")[2]
        self._prefix = f"{module}.{function.__name__}_"
        self._version = f"{digest}_{sys.implementation.cache_tag}".replace("-", "")
        # numba names its files after the qualified name.
        function.__qualname__ = f"{function.__name__}_{self._version}"
        self._folder: Path | None = None
        self._stamp = numba.__version__
        options = {"nogil": True, "no_cfunc_wrapper": True}
        try:
            self._stamp += f" {Path(function.__code__.co_filename).stat().st_mtime}"
            self.dispatcher: Any = numba.njit(function, cache=True, **options)
            self._folder = Path(self.dispatcher.stats.cache_path)
        except (RuntimeError, OSError):  # there is no folder that the cache may be written to
            self.dispatcher = numba.njit(function, **options)

    def is_on_disk(self) -> bool:
        """Whether the kernel's files are there and intact, so that it need not be compiled."""
        if self._folder is None:
            return False
        try:
            return self._checksum_path().read_bytes() == self._checksum()
        except OSError:
            return False

    def prepare(self, arguments: tuple[Any, ...]) -> None:
        """Load or compile the kernel for the types of ``arguments``.

        A damaged cache or a full disk only costs time. An error in the compilation itself is
        raised.
        """
        was_on_disk = self.is_on_disk()
        if not was_on_disk:
            self._delete_files()
        types = tuple(map(self.dispatcher.typeof_pyval, arguments))
        try:
            self.dispatcher.compile(types)
        except Exception:  # a damaged pickle can raise anything
            only_saving_failed = types in self.dispatcher.overloads
            if not only_saving_failed:
                self._compile_without_cache(types)
            return
        if self._folder is not None and (self.dispatcher.stats.cache_misses or not was_on_disk):
            with suppress(OSError):
                self._checksum_path().write_bytes(self._checksum())

    def _delete_files(self) -> None:
        """Delete every version of this kernel, those of other releases too."""
        for path in self._files(f"{self._prefix}*"):
            with suppress(OSError):
                path.unlink()

    def _compile_without_cache(self, types: tuple[Any, ...]) -> None:
        import numba

        self.dispatcher = numba.njit(self.dispatcher.py_func, nogil=True)
        self._folder = None
        self.dispatcher.compile(types)

    def _files(self, pattern: str) -> list[Path]:
        return sorted(self._folder.glob(pattern)) if self._folder else []

    def _checksum_path(self) -> Path:
        return (self._folder or Path()) / f"{self._prefix}{self._version}.checksum"

    def _checksum(self) -> bytes:
        files = self._files(f"{self._prefix}{self._version}-*.nb[ic]")
        if len(files) < 2:  # an index, and at least one file of code
            raise FileNotFoundError(self._prefix)
        parts = [self._stamp.encode(), *(path.read_bytes() for path in files)]
        return hashlib.sha256(b"".join(parts)).digest()
