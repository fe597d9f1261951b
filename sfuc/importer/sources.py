"""Collect the files to import, each as a ``Source``: its name and its bytes.

This is the importer's first step. The input may be a sample, a file, a folder or a zip archive.
Uploads and pasted text are made into sources by the dashboard. No table is parsed here.
"""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from sfuc.case import CaseError
from sfuc.case.samples import samples
from sfuc.common.paths import SAMPLES
from sfuc.common.phrases import listing
from sfuc.formats.limits import MAX_BYTES, MAX_FILES, check_bytes, refusal
from sfuc.formats.recognised import folder_format
from sfuc.formats.saved_name import (
    NAME_FILE,
    last_rows_in_file,
    last_rows_in_workbook,
    name_in_file,
    name_in_workbook,
)
from sfuc.importer.cells.table_names import has_required_tables, is_case_table_name
from sfuc.importer.sheets.unsupported_formats import refuse_unsupported_archive

# Where a table is present in several formats, the earliest in this list is read.
TABLE_EXTENSIONS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls")
_UNSUPPORTED_TABLE_EXTENSIONS = (".ods", ".xlsb")
_CASE_EXTENSIONS = (".json", ".zip", ".m")

_DOCUMENTATION_NAME = re.compile("(?i)read.?me|notice|licen[cs]e|about|notes?$")
_GENX_SUBFOLDERS = ("resources", "system")
_GENX_SETTINGS = "genx_settings.yml"
_MAX_FILES_OF_KNOWN_FORMAT = 5 * MAX_FILES  # another program's folder may hold its results too

_BYTES_TO_INSPECT = 65536  # of a skipped file
_NUMBER_AS_A_CELL = re.compile(
    rb'(?m)(^|[,;\t|]| {2}|\d )[ "$]*-?\.?\d[\d.e%-]*[ "]*([,;\t|]|\r?$)'
)

_GZIP_FIRST_BYTES = b"\x1f\x8b"
_ZIP_FIRST_BYTES = (b"PK\x03\x04", b"PK\x05\x06")  # the second is an empty archive
_XLSX_MEMBER = "[Content_Types].xml"  # an .xlsx workbook is a zip archive with this member

_Opener = Callable[[str], IO[bytes]]  # opens a file of a folder or an archive, by its name


@dataclass(frozen=True)
class Source:
    """One file to import.

    Attributes:
        name: The file's name, or its path within a folder or an archive.
        data: Its content.
        table: The table to take from it, "units" or "load", if the user has said.
        only: Whether to take nothing but ``table``. If false, a file that holds several tables
            may supply the others too.
        parts: If the source stands for another program's whole folder, each file's content by name.
        unread: Whether the file was skipped because of its name. It then has no data, and is
            listed only so that the user can be told.
        may_hold_numbers: False for a skipped file that plainly has no table of numbers.
    """

    name: str
    data: bytes
    table: str | None = None
    only: bool = True
    parts: Mapping[str, bytes] | None = None
    unread: bool = False
    may_hold_numbers: bool = True


def read_file(path: Path) -> bytes:
    """The content of the file or pipe at ``path``; ``CaseError`` if unreadable or too large."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise refusal(str(path), f"this cannot be read: {reason}") from None
    check_bytes(path.name, len(data))
    return data


def sources_at(where: str | Path, table: str | None = None) -> list[Source]:
    """Read the files at a path, or those of a sample. Raises ``CaseError`` if there are none.

    Args:
        where: A file, a folder, or the name of a sample. An existing path takes precedence.
        table: The table to take from the files, if the user has said.

    Returns:
        The file itself, or the folder's files of tables. An archive is not unpacked yet.
    """
    try:
        path = _locate(where)
        if not path.is_dir():
            return [Source(path.name, read_file(path), table)]
        names = _files_in_folder(path)
    except OSError as error:
        raise refusal(str(where), f"this cannot be read: {error.strerror}") from None
    names_to_read = _select_table_files(str(where), names)
    sources = [Source(name, read_file(path / name), table) for name in names_to_read]
    return sources + _unread_sources(names, names_to_read, partial(_open_in, path), table)


def unpack(source: Source) -> list[Source]:
    """The files of tables in ``source`` if it is a zip archive; otherwise the source itself.

    Gzip compression is removed first. Raises ``CaseError`` if it is damaged or too large.
    """
    check_bytes(source.name, len(source.data))
    if source.data.startswith(_GZIP_FIRST_BYTES):
        source = _decompress_gzip(source)
    if not source.data.startswith(_ZIP_FIRST_BYTES):
        return [source]
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            check_bytes(source.name, _declared_size(archive), unpacked=True)
            names = archive.namelist()
            refuse_unsupported_archive(source.name, names)
            if _XLSX_MEMBER in names:
                return [source]
            files = {name: archive.read(name) for name in _select_table_files(source.name, names)}
            unread = _unread_sources(names, list(files), archive.open, source.table)
    except CaseError:
        raise
    except Exception:  # each kind of compression has errors of its own
        raise refusal(source.name, "the file is damaged, cut short or has a password") from None
    # Workbooks in the archive are themselves compressed.
    check_bytes(source.name, sum(map(_unpacked_size, files.values())), unpacked=True)
    sources = [Source(name, data, source.table) for name, data in files.items()]
    return sources + unread


def is_documentation(name: str) -> bool:
    """Whether a file or sheet called ``name`` is a README, a licence or the like."""
    return _DOCUMENTATION_NAME.match(name) is not None


def case_name(where: str | Path) -> str:
    """The name for a case read from ``where``: the folder's, or the file's without extension."""
    path = Path(str(where).removesuffix(".gz"))
    if path.suffix.lower() in (*TABLE_EXTENSIONS, *_CASE_EXTENSIONS):
        return path.stem
    return path.name or path.absolute().name  # "." has no name of its own


def is_name_file(path: str) -> bool:
    """Whether the file at ``path`` is the one in which sfuc saves a case's name."""
    return PurePosixPath(path).name == NAME_FILE


def is_genx_settings(path: str) -> bool:
    """Whether the file at ``path`` holds the settings of a GenX case."""
    return PurePosixPath(path).name == _GENX_SETTINGS


def saved_name(sources: list[Source]) -> str:
    """The name that sfuc saved with the case in ``sources``, or else an empty string.

    A file that is given for only the units or only the load does not name the case.
    """
    for source in sources:
        if source.table is None:
            read_name = name_in_file if is_name_file(source.name) else name_in_workbook
            if name := read_name(source.data):
                return name
    return ""


def saved_last_rows(sources: list[Source]) -> dict[str, str]:
    """The last rows named like totals that sfuc saved in ``sources``, by the table's name."""
    last_rows: dict[str, str] = {}
    for source in sources:
        read_rows = last_rows_in_file if is_name_file(source.name) else last_rows_in_workbook
        last_rows |= read_rows(source.data)
    return last_rows


def _locate(where: str | Path) -> Path:
    """The path itself if it exists, and otherwise the folder of the sample of that name."""
    name = str(where)
    if name and Path(where).exists():
        return Path(where)
    sample_names = [sample.name for sample in samples()]
    if name in sample_names:
        return SAMPLES / name
    similar = get_close_matches(name, sample_names, n=1)
    if similar:
        hint = f"did you mean {similar[0]}?"
    else:
        hint = f"the samples are {listing(sample_names, 20)}"
    raise refusal(name or "case", f"there is no such file, folder or sample; {hint}")


def _files_in_folder(folder: Path) -> list[str]:
    """The relative paths of the files in the folder, and in the subfolders that GenX uses."""
    subfolders = [folder / name for name in _GENX_SUBFOLDERS if (folder / name).is_dir()]
    paths = [path for directory in (folder, *subfolders) for path in directory.iterdir()]
    paths += folder.glob(f"[Ss]ettings/{_GENX_SETTINGS}")
    return [path.relative_to(folder).as_posix() for path in paths if path.is_file()]


def _select_table_files(place: str, names: list[str]) -> list[str]:
    """The files to read. If ``units`` and ``load`` are there, only those of the case format."""
    name_of = {PurePosixPath(name): name for name in names}
    paths = [PurePosixPath(name) for name in sorted(names)]
    paths = [path for path in paths if _is_visible_with_extension(path, TABLE_EXTENSIONS)]

    # Sort the preferred format last, so that it replaces the others under the same name.
    paths.sort(key=lambda path: TABLE_EXTENSIONS.index(path.suffix.lower()), reverse=True)
    case_tables = {
        (path.parent, path.stem.lower()): path for path in paths if is_case_table_name(path.stem)
    }
    if has_required_tables({stem for _, stem in case_tables}):
        paths = list(case_tables.values())

    if not paths:
        raise refusal(place, "there is no units.csv and load.csv here, nor any other table")
    if len(paths) > (_MAX_FILES_OF_KNOWN_FORMAT if folder_format(names) else MAX_FILES):
        raise refusal(place, f"there are more than {MAX_FILES} tables here; name the ones to read")
    name_files = [name for name in names if is_name_file(name)]
    settings_files = [name for name in names if is_genx_settings(name)]
    return [name_of[path] for path in paths] + name_files[:1] + settings_files[:1]


def _open_in(folder: Path, name: str) -> IO[bytes]:
    return (folder / name).open("rb")


def _unread_sources(
    names: list[str], names_read: list[str], open_file: _Opener, table: str | None
) -> list[Source]:
    """An empty source for each skipped file that may hold a table, so that the user is told."""
    if folder_format(names_read):
        return []
    extensions = TABLE_EXTENSIONS + _UNSUPPORTED_TABLE_EXTENSIONS
    unread = []
    for name in sorted(set(names) - set(names_read)):
        path = PurePosixPath(name)
        if _is_visible_with_extension(path, extensions) and not is_documentation(path.stem):
            numbers = _may_hold_numbers(name, open_file)
            unread.append(Source(name, b"", table, unread=True, may_hold_numbers=numbers))
    return unread


def _may_hold_numbers(name: str, open_file: _Opener) -> bool:
    if not name.lower().endswith((".csv", ".tsv", ".txt")):
        return True
    try:
        with open_file(name) as file:
            start = file.read(_BYTES_TO_INSPECT)
    except OSError:
        return True
    return _NUMBER_AS_A_CELL.search(start.replace(b"\0", b"")) is not None  # UTF-16 has zero bytes


def _is_visible_with_extension(path: PurePosixPath, extensions: tuple[str, ...]) -> bool:
    """Hidden files start with a dot, and Excel's lock files with a tilde."""
    return path.suffix.lower() in extensions and not path.name.startswith((".", "~"))


def _decompress_gzip(source: Source) -> Source:
    try:
        with gzip.open(io.BytesIO(source.data)) as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise refusal(source.name, "the file is damaged or cut short") from None
    check_bytes(source.name, len(data), unpacked=True)
    return replace(source, data=data)


def _declared_size(archive: zipfile.ZipFile) -> int:
    """Bytes after unpacking. zipfile never reads past a declared size, so this can be trusted."""
    return sum(member.file_size for member in archive.infolist())


def _unpacked_size(data: bytes) -> int:
    """Bytes after unpacking if the data is a zip archive, and otherwise its own size."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _declared_size(archive)
    except (zipfile.BadZipFile, RuntimeError, ValueError):
        return len(data)
