"""Write files whole or not at all, and never over a file that sfuc did not write."""

import errno
import json
import secrets
import zipfile
from codecs import BOM_UTF8
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Literal

from sfuc.case import Case
from sfuc.case.fields import FIELDS, SERIES
from sfuc.formats.csv_files import case_files, case_zip, result_csv
from sfuc.formats.frames import RESULT_TABLES, WIDER_TABLES, result_tables
from sfuc.formats.result_json import result_json
from sfuc.formats.workbook import case_workbook, result_workbook
from sfuc.result import Result

Subject = Literal["case", "result"]

_SINGLE_FILES = {"case": (".xlsx", ".zip"), "result": (".json", ".xlsx", ".csv")}
_FOLDER_FILES = {
    "case": tuple(f"{table}.csv" for table in FIELDS),
    "result": ("result.json", *(f"{table}.csv" for table in RESULT_TABLES)),
}
_FILE_ENDINGS = (".json", ".xlsx", ".xls", ".ods", ".csv", ".tsv", ".txt", ".zip", ".html")
_CSV_OPENINGS = {
    "case": tuple(
        ",".join(f.name for f in fields if not f.rare).encode()
        for table, fields in FIELDS.items() if table not in SERIES
    ),
    "result": (
        b"hour,demand,reserve,thermal,", b"hour,demand,reserve\r\n\0",
        *(rows + hours for rows in (b"unit", b"plant", b"store", b"bus", b"line")
          for hours in (b",1\r", b",1,2\r", b",1,2,")),
    ),
}  # fmt: skip


def save_case(case: Case, path: str | Path, *, overwrite: bool = False) -> None:
    """Write a folder of CSV files, or one file where the path ends in ``.xlsx`` or ``.zip``.

    An earlier case saved by sfuc is replaced. Any other file in the way raises
    ``FileExistsError``, unless ``overwrite`` is set.
    """
    path = Path(path)
    targets = check_target(path, "case", overwrite=overwrite)
    single = {".xlsx": case_workbook, ".zip": case_zip}.get(path.suffix.lower())
    files = {path.name: single(case)} if single else case_files(case)
    write_files({target: files.get(target.name) for target in targets})


def save_result(result: Result, path: str | Path, *, overwrite: bool = False) -> None:
    """Write ``.json``, ``.xlsx``, ``.csv`` (the outputs), or a folder with JSON and every table."""
    path = Path(path)
    tables = {f"{table}.csv": table for table in result_tables(result)}
    targets = check_target(path, "result", overwrite=overwrite, tables=tables.values())
    outdated = []
    if (path / "result.json").exists():  # an earlier result's tables must not pass for this one's
        left = {path / f"{table}.csv" for table in WIDER_TABLES}.difference(targets)
        outdated = [file for file in left if file.is_file() and _replaceable(file, "result")]

    def content(target: Path) -> bytes:
        if target.suffix.lower() == ".csv":
            return result_csv(result, "power" if target == path else tables[target.name])
        is_json = target.suffix.lower() == ".json"
        return result_json(result) if is_json else result_workbook(result)

    write_files({target: content(target) for target in targets} | dict.fromkeys(outdated))


def check_target(
    path: Path, subject: Subject, *, overwrite: bool = False, tables: Iterable[str] = ()
) -> list[Path]:
    """The files that saving would write; ``OSError`` if it may not, so that it can fail early.

    A folder gets those ``tables`` beside its usual ones.
    """
    endings = _SINGLE_FILES[subject]
    single = path.suffix.lower() in endings
    if not single and path.suffix.lower() in _FILE_ENDINGS:
        message = f"a {subject} is saved as a folder or as {' or '.join(endings)}"
        raise OSError(errno.EINVAL, message, str(path))
    names = dict.fromkeys([*_FOLDER_FILES[subject], *(f"{table}.csv" for table in tables)])
    targets = [path] if single else [path / name for name in names]
    nearest = next(folder for folder in targets[0].absolute().parents if folder.exists())
    if not nearest.is_dir():
        raise NotADirectoryError(errno.ENOTDIR, "this is a file, not a folder", str(nearest))
    for target in filter(Path.exists, targets):
        if not target.is_file():
            raise OSError(errno.EISDIR, "this is not an ordinary file", str(target))
        if not overwrite and not _replaceable(target, subject):
            message = f"this file exists and is not a {subject} saved by sfuc"
            raise FileExistsError(errno.EEXIST, message, str(target))
    return targets


def _replaceable(path: Path, subject: Subject) -> bool:
    if not path.stat().st_size:
        return True
    ending = path.suffix.lower()
    with suppress(ValueError, TypeError, KeyError, RecursionError, zipfile.BadZipFile):
        if ending == ".json":
            return {"format", "status", "commitment"} <= set(json.loads(path.read_bytes()))
        if path.stem in SERIES and subject == "case":
            # Its headings are the user's names, so the table that owns them must vouch for it.
            owner = path.with_stem(SERIES[path.stem].owner)
            return owner.is_file() and _replaceable(owner, subject)
        if ending == ".csv":
            with path.open("rb") as file:
                return (file.read(1000).removeprefix(BOM_UTF8) + b"\0").startswith(
                    _CSV_OPENINGS[subject]
                )
        with zipfile.ZipFile(path) as archive:
            if ending == ".zip":
                return set(archive.namelist()) <= set(_FOLDER_FILES[subject])
            # A workbook that someone has saved since may hold their own work.
            about = archive.read("docProps/core.xml")
            return f">sfuc {subject}<".encode() in about and b"lastModifiedBy" not in about
    return False


def write_files(files: Mapping[Path, bytes | None]) -> None:
    """Write everything aside first, so that a full disk leaves the old files. ``None`` removes."""
    folder = next(iter(files)).absolute().parent
    made = [path for path in (folder, *folder.parents) if not path.exists()]
    aside: dict[Path, Path] = {}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for target, data in files.items():
            if data is not None:
                aside[target] = folder / f".sfuc-{secrets.token_hex(6)}.tmp"
                aside[target].write_bytes(data)
        for target in files:
            if target in aside:
                aside[target].replace(target)
            else:
                target.unlink(missing_ok=True)
    except BaseException:
        for undo in (*(path.unlink for path in aside.values()), *(path.rmdir for path in made)):
            with suppress(OSError):
                undo()
        raise
