"""Gather the files to read: a sample, a file, a folder, an archive, an upload or pasted text."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path, PurePosixPath

from sfuc.case import CaseError
from sfuc.case.samples import samples
from sfuc.common.paths import SAMPLES
from sfuc.common.phrases import listing
from sfuc.formats.limits import MAX_BYTES, MAX_FILES, check_bytes, refusal
from sfuc.formats.recognised import folder_format
from sfuc.importer.cells.table_names import is_case_table_name
from sfuc.importer.sheets.unsupported_formats import refuse_unsupported_archive

TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls")  # the first is preferred
_PROSE = re.compile("(?i)read.?me|notice|licen[cs]e|about|notes?$")


@dataclass(frozen=True)
class Source:
    """A file's name and content. ``table`` is the one to take from it, if the user has said.

    Where it is not the ``only`` one, a file of several tables may give the others too.
    """

    name: str
    data: bytes
    table: str | None = None
    only: bool = True
    parts: Mapping[str, bytes] | None = None  # by name, where it stands for a whole folder
    unread: bool = False  # it stands beside a case, and its name is no table's


def read_file(path: Path) -> bytes:
    """The content of a file or a pipe; ``CaseError`` if it is unreadable or too large."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise refusal(str(path), f"cannot be read: {getattr(error, 'strerror', error)}") from None
    check_bytes(path.name, len(data))
    return data


def sources_at(where: str | Path, table: str | None = None) -> list[Source]:
    """The files of a sample, or those at a path. A path wins over a sample of its name."""
    path, names = Path(where), [sample.name for sample in samples()]
    try:
        if not str(where) or not path.exists():
            if str(where) not in names:
                close = get_close_matches(str(where), names, 1)
                hint = f"did you mean {close[0]}?" if close else f"samples: {listing(names, 20)}"
                raise refusal(str(where) or "case", f"no such file, folder or sample; {hint}")
            path = SAMPLES / path
        if not path.is_dir():
            return [Source(path.name, read_file(path), table)]
        # GenX keeps its tables in these two.
        folders = [path, *filter(Path.is_dir, (path / "resources", path / "system"))]
        inside = [file for folder in folders for file in folder.iterdir()]
        names = [file.relative_to(path).as_posix() for file in inside if file.is_file()]
        files = _table_files(str(where), names)
    except OSError as error:
        raise refusal(str(where), f"cannot be read: {error.strerror}") from None
    return [*(Source(name, read_file(path / name), table) for name in files), *_rest(names, files)]


def _rest(names: list[str], read: list[str]) -> list[Source]:
    """The files that may hold a table but are not read, so that none is passed over in silence."""
    paths = {name: PurePosixPath(name) for name in sorted(set(names) - set(read))}
    return [
        Source(name, b"", unread=True)
        for name, path in paths.items()
        if path.suffix.lower() in (*TABLE_ENDINGS, ".ods", ".xlsb") and path.name[0] not in ".~"
        if not _PROSE.match(path.stem) and not folder_format(read)
    ]


def unpack(source: Source) -> list[Source]:
    """The tables in a zip archive; any other file, a workbook too, is returned as it is."""
    check_bytes(source.name, len(source.data))
    if source.data.startswith(b"\x1f\x8b"):
        source = _gunzipped(source)
    if not source.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return [source]
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            # zipfile stops at the size that a member declares, so the sum can be trusted.
            size = sum(member.file_size for member in archive.infolist())
            check_bytes(source.name, size, unpacked=True)
            names = archive.namelist()
            refuse_unsupported_archive(source.name, names)
            if "[Content_Types].xml" in names:
                return [source]
            files = {name: archive.read(name) for name in _table_files(source.name, names)}
    except CaseError:
        raise
    except Exception:  # each kind of compression has errors of its own
        raise refusal(source.name, "the file is damaged, cut short or has a password") from None
    inside = [Source(name, data, source.table) for name, data in files.items()]
    check_bytes(source.name, sum(_unpacked_size(file.data) for file in inside), unpacked=True)
    return inside + _rest(names, list(files))


def _gunzipped(source: Source) -> Source:
    try:
        with gzip.open(io.BytesIO(source.data)) as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise refusal(source.name, "the file is damaged or cut short") from None
    check_bytes(source.name, len(data), unpacked=True)
    return replace(source, data=data)


def _unpacked_size(data: bytes) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, RuntimeError, ValueError):
        return len(data)


def _table_files(place: str, names: list[str]) -> list[str]:
    """Beside units and load, only the files that are named as a table is; else every table."""
    paths = [PurePosixPath(name) for name in sorted(names)]
    paths = [p for p in paths if p.suffix.lower() in TABLE_ENDINGS and p.name[0] not in ".~"]
    paths.sort(key=lambda path: -TABLE_ENDINGS.index(path.suffix.lower()))
    named = {(p.parent, p.stem.lower()): p for p in paths if is_case_table_name(p.stem)}
    if {"units", "load"} <= {stem for _, stem in named}:
        paths = list(named.values())
    if not paths:
        raise refusal(place, "there is no units.csv and load.csv here, nor any other table")
    if len(paths) > MAX_FILES * (5 if folder_format(names) else 1):  # with its results, say
        raise refusal(place, f"more than {MAX_FILES} tables are here; name the ones to read")
    spelt = {PurePosixPath(name): name for name in names}
    return [spelt[path] for path in paths]


def case_name(where: str | Path) -> str:
    """The name of a folder or a sample, or of a file without its ending."""
    path = Path(str(where).removesuffix(".gz"))
    known = path.suffix.lower() in (*TABLE_ENDINGS, ".json", ".zip", ".m")
    return path.stem if known else path.name or path.absolute().name
