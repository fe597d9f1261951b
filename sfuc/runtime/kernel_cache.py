"""What numba's cache leaves out: it watches only a kernel's own file, and trusts what it reads."""

import hashlib
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from sfuc.common.paths import PACKAGE

# Kernels live in engine/ and methods/, and the layers keep them from importing any of these.
_NEVER_IMPORTED = (
    "ui", "cli", "_bundled", "workspace", "lessons", "report.py", "figures", "explain", "whatif",
    "markets", "paper", "solver.py",
)  # fmt: skip


def source_digest(package: Path) -> str:
    """Changes with any file that a kernel could take a function, a type or a constant from."""
    digest = hashlib.sha256()
    for path in sorted(package.rglob("*.py")):
        if path.relative_to(package).parts[0] not in _NEVER_IMPORTED:
            digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


# Read now: after an upgrade, the files no longer say what this process is running.
_SOURCE = source_digest(PACKAGE)


class CachedKernel:
    """A kernel's ``dispatcher``, and its files on disk, which count only with a matching seal."""

    def __init__(self, function: Callable[..., Any]) -> None:
        import numba  # slow to import, and a small case never needs it

        module, python = function.__module__.rpartition(".")[2], sys.implementation.cache_tag
        self._family, self._version = f"{module}.{function.__name__}_", f"{_SOURCE}_{python}"
        self._version = self._version.replace("-", "")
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

    def sound(self) -> bool:
        """Whether the kernel can be loaded, instead of compiled."""
        with suppress(OSError):
            return self._folder is not None and self._seal().read_bytes() == self._checksum()
        return False

    def prepare(self, arguments: tuple[Any, ...]) -> None:
        """Load the kernel for such arguments, or compile it. A bad disk only costs time."""
        if not (sound := self.sound()):
            for path in self._files(f"{self._family}*"):  # those of earlier releases too
                with suppress(OSError):
                    path.unlink()
        types = tuple(map(self.dispatcher.typeof_pyval, arguments))
        try:
            self.dispatcher.compile(types)
        except Exception:
            if types not in self.dispatcher.overloads:  # or it was only the saving that failed
                self._without_cache(types)
        else:
            if self._folder is not None and (self.dispatcher.stats.cache_misses or not sound):
                with suppress(OSError):
                    self._seal().write_bytes(self._checksum())

    def _without_cache(self, types: tuple[Any, ...]) -> None:
        import numba

        self.dispatcher, self._folder = numba.njit(self.dispatcher.py_func, nogil=True), None
        self.dispatcher.compile(types)

    def _files(self, pattern: str) -> list[Path]:
        return sorted(self._folder.glob(pattern)) if self._folder else []

    def _seal(self) -> Path:
        return (self._folder or Path()) / f"{self._family}{self._version}.seal"

    def _checksum(self) -> bytes:
        if len(files := self._files(f"{self._family}{self._version}-*.nb[ic]")) < 2:
            raise FileNotFoundError(self._family)
        parts = [self._stamp.encode(), *(path.read_bytes() for path in files)]
        return hashlib.sha256(b"".join(parts)).digest()
