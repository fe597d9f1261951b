"""Write files to disk: all of them or none, and with errors that name the user's own path.

This also decides whether a path means one file or a folder.
"""

import errno
import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

# An ending that names a type of file: a few letters, or one of the usual longer ones. Whatever
# else follows a dot, as in "run.v2", "gap_0.5" or "case.summer", is a part of a folder's name.
_FILE_ENDING = re.compile(
    r"\.([a-z]{1,4}|7z|arrow|bz2|db3|duckdb|feather|geojson|h5|hdf5|ipynb|jld2|json5|jsonl|latex"
    r"|markdown|ndjson|netcdf|nc4|numbers|parquet|pickle|rdata|sqlite3?|xhtml)"
)


def file_ending(path: str | Path, supported: Sequence[str], what: str) -> str:
    """Whether a path means one file, and of which type, or else a folder.

    Args:
        path: As the user wrote it. A slash at its end marks a folder.
        supported: The endings of the files that can be written, such as ``.zip``.
        what: What is being saved, for the message, such as "a case".

    Returns:
        The file's ending in lower case, or an empty string for a folder.

    Raises:
        OSError: If the path has the ending of another type of file, or lies inside a file.
    """
    marked_as_folder = str(path).endswith(("/", os.sep))
    path = Path(path)
    ending = path.suffix.lower()
    if ending not in supported:
        if _FILE_ENDING.fullmatch(ending) and not marked_as_folder and not path.is_dir():
            message = (
                f"{what} is saved as a folder or as {' or '.join(supported)}, not as {ending}; "
                f"for a folder of this name, write {path.name}/"
            )
            raise OSError(errno.EINVAL, message, str(path))
        ending = ""
    folder = path.absolute().parent if ending else path.absolute()
    nearest = next(each for each in (folder, *folder.parents) if each.exists())
    if not nearest.is_dir():
        raise NotADirectoryError(errno.ENOTDIR, "this is a file, not a folder", str(nearest))
    return ending


@contextmanager
def errors_naming(path: Path) -> Iterator[None]:
    """Make an ``OSError`` name ``path``, in place of a temporary file or of none."""
    try:
        yield
    except OSError as error:
        reason = error.strerror or str(error)
        if isinstance(error, PermissionError) and os.path.lexists(path):
            reason += "; if it is open in another program, close it there"
        raise OSError(error.errno, reason, str(path)) from error


def write_files(files: Mapping[Path, bytes | None]) -> None:
    """Write ``files``, which are all in one folder. A content of ``None`` removes the file.

    If anything fails, the folder is left as it was. The new contents go to temporary files first,
    in case the disk is full. The old files are copied, so that they can be put back if a later one
    cannot be replaced, as when Excel holds it open on Windows.
    """
    folder = next(iter(files)).parent
    new_folders = [path for path in (folder, *folder.parents) if not path.exists()]
    new = {target: _temporary_name(folder) for target, data in files.items() if data is not None}
    old = {}
    if len(files) > 1:  # one file alone is replaced in a single step
        old = {target: _temporary_name(folder) for target in files if os.path.lexists(target)}
    changed: list[Path] = []
    try:
        with errors_naming(folder):
            folder.mkdir(parents=True, exist_ok=True)
        for target, data in files.items():
            with errors_naming(target):
                if data is not None:
                    new[target].write_bytes(data)
                if target in old:
                    shutil.copy2(target, old[target], follow_symlinks=False)
        for target in files:
            with errors_naming(target):
                if target in new:
                    new[target].replace(target)
                else:
                    target.unlink(missing_ok=True)
            changed.append(target)
    except BaseException:
        _remove(new.values())
        _remove(copy for target, copy in old.items() if target not in changed)
        if len(files) > 1:
            _put_back(changed, old)
        for new_folder in new_folders:
            with suppress(OSError):
                new_folder.rmdir()
        raise
    _remove(old.values())


def _temporary_name(folder: Path) -> Path:
    return folder / f".sfuc-{secrets.token_hex(6)}.tmp"


def _remove(files: Iterable[Path]) -> None:
    for file in files:
        with suppress(OSError):
            file.unlink()


def _put_back(changed: list[Path], old: Mapping[Path, Path]) -> None:
    """Undo the changes. If even that fails, the copy of the old file stays and the user is told."""
    _remove(target for target in changed if target not in old)
    failures = []
    for target in changed:
        if target in old:
            try:
                old[target].replace(target)
            except OSError:
                failures.append(f"the old {target.name} is in {old[target].name}")
    if failures:
        message = f"saving failed and could not be undone: {'; '.join(failures)}"
        raise OSError(errno.EIO, message, str(changed[0].parent))
