"""Save cases and results to disk.

Two promises hold for every format. Files are written completely or not at all. And a file that
sfuc did not write is never replaced, unless the user asks for that.
"""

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
from sfuc.case.fields import FIELDS, RESULTS, SERIES, TABLES
from sfuc.formats.csv_files import case_files, case_zip, result_csv
from sfuc.formats.frames import STANDARD_TABLES, result_tables
from sfuc.formats.result_json import result_json
from sfuc.formats.workbook import case_workbook, result_workbook
from sfuc.result import Result

Subject = Literal["case", "result"]  # what is being saved

_RESULT_JSON = "result.json"
# A path with one of these endings is saved as a single file.
_SINGLE_FILE_ENDINGS = {"case": (".xlsx", ".zip"), "result": (".json", ".xlsx", ".csv")}
# A path with one of these endings is surely not meant as a folder.
_FILE_ENDINGS = (".json", ".xlsx", ".xls", ".ods", ".csv", ".tsv", ".txt", ".zip", ".html")
_HEADER_BYTES = 1000  # enough of a CSV file to recognise its header


def save_case(case: Case, path: str | Path, *, overwrite: bool = False) -> None:
    """Write a case as a folder of CSV files, a workbook or a zip archive.

    Args:
        case: The case to save.
        path: A folder, or a name that ends in ``.xlsx`` or ``.zip``. A case that sfuc saved
            there before is replaced.
        overwrite: Whether to replace files that sfuc did not write, too.

    Raises:
        FileExistsError: If another file is in the way and ``overwrite`` is not set.
        OSError: If the path is not suitable, or cannot be written.
    """
    path = Path(path)
    targets = check_target(path, "case", overwrite=overwrite)
    ending = path.suffix.lower()
    if ending == ".xlsx":
        write_files({path: case_workbook(case)})
    elif ending == ".zip":
        write_files({path: case_zip(case)})
    else:
        files = case_files(case)  # the files of tables that are now empty are removed
        write_files({target: files.get(target.name) for target in targets})


def save_result(result: Result, path: str | Path, *, overwrite: bool = False) -> None:
    """Write a result as one file, or as a folder with its JSON and a CSV file for each table.

    Args:
        result: The result to save.
        path: A folder, or a name that ends in ``.json``, ``.xlsx`` or ``.csv``. The last holds
            only the thermal units' output. A result that sfuc saved there before is replaced.
        overwrite: Whether to replace files that sfuc did not write, too.

    Raises:
        FileExistsError: If another file is in the way and ``overwrite`` is not set.
        OSError: If the path is not suitable, or cannot be written.
    """
    path = Path(path)
    tables = result_tables(result)
    check_target(path, "result", overwrite=overwrite, tables=tables)
    ending = path.suffix.lower()
    files: dict[Path, bytes | None]
    if ending == ".json":
        files = {path: result_json(result)}
    elif ending == ".xlsx":
        files = {path: result_workbook(result)}
    elif ending == ".csv":
        files = {path: result_csv(result, "power")}
    else:
        files = {path / _RESULT_JSON: result_json(result)}
        files |= {path / f"{table}.csv": result_csv(result, table) for table in tables}
        files |= dict.fromkeys(_stale_result_tables(path, tables))
    write_files(files)


def _stale_result_tables(folder: Path, current_tables: list[str]) -> list[Path]:
    """A previous result's tables that this one lacks. They would pass for a part of it."""
    if not (folder / _RESULT_JSON).exists():
        return []
    files = [folder / f"{table}.csv" for table in RESULTS if table not in current_tables]
    return [file for file in files if file.is_file() and _is_replaceable(file, "result")]


def check_target(
    path: Path, subject: Subject, *, overwrite: bool = False, tables: Iterable[str] = ()
) -> list[Path]:
    """Check that saving is allowed, so that a command can fail before a long solve.

    Args:
        path: The file or folder to save to.
        subject: Whether a case or a result is to be saved.
        overwrite: Whether files that sfuc did not write may be replaced.
        tables: The tables that a result's folder gets in addition to the standard ones.

    Returns:
        The files that saving would write or remove.

    Raises:
        OSError: If saving is not allowed.
    """
    endings = _SINGLE_FILE_ENDINGS[subject]
    if path.suffix.lower() in endings:
        targets = [path]
    elif path.suffix.lower() in _FILE_ENDINGS:
        message = f"a {subject} is saved as a folder or as {' or '.join(endings)}"
        raise OSError(errno.EINVAL, message, str(path))
    else:
        names = [*_folder_files(subject), *(f"{table}.csv" for table in tables)]
        targets = [path / name for name in dict.fromkeys(names)]

    nearest_parent = next(parent for parent in targets[0].absolute().parents if parent.exists())
    if not nearest_parent.is_dir():
        raise NotADirectoryError(errno.ENOTDIR, "this is a file, not a folder", str(nearest_parent))
    for target in filter(Path.exists, targets):
        if not target.is_file():
            raise OSError(errno.EISDIR, "this is not an ordinary file", str(target))
        if not overwrite and not _is_replaceable(target, subject):
            message = f"this file exists and is not a {subject} saved by sfuc"
            raise FileExistsError(errno.EEXIST, message, str(target))
    return targets


def _folder_files(subject: Subject) -> list[str]:
    if subject == "case":
        return [f"{table}.csv" for table in TABLES]
    return [_RESULT_JSON, *(f"{table}.csv" for table in STANDARD_TABLES)]


def _is_replaceable(path: Path, subject: Subject) -> bool:
    """Whether a file is empty, or is in the form in which sfuc saves this subject."""
    if not path.stat().st_size:
        return True
    try:
        return _looks_saved_by_sfuc(path, subject)
    except (ValueError, TypeError, KeyError, RecursionError, zipfile.BadZipFile):
        return False


def _looks_saved_by_sfuc(path: Path, subject: Subject) -> bool:
    ending = path.suffix.lower()
    if ending == ".json":
        return {"format", "status", "commitment"} <= set(json.loads(path.read_bytes()))
    if subject == "case" and path.stem in SERIES:
        # The headings of profiles.csv, say, are the user's own names. Judge by renewables.csv.
        owner = path.with_stem(SERIES[path.stem].owner)
        return owner.is_file() and _is_replaceable(owner, subject)
    if ending == ".csv":
        with path.open("rb") as file:
            start = file.read(_HEADER_BYTES).removeprefix(BOM_UTF8)
        return _has_case_header(start) if subject == "case" else _has_result_header(start)
    with zipfile.ZipFile(path) as archive:
        if ending == ".zip":
            return set(archive.namelist()) <= set(_folder_files(subject))
        properties = archive.read("docProps/core.xml")
    # A workbook that someone has saved again since may hold their own work.
    return f">sfuc {subject}<".encode() in properties and b"lastModifiedBy" not in properties


def _has_case_header(start_of_file: bytes) -> bool:
    """Whether a CSV file begins with the usual columns of one of a case's tables."""
    for table, fields in FIELDS.items():
        header = ",".join(field.name for field in fields if not field.rare)
        if table not in SERIES and start_of_file.startswith(header.encode()):
            return True
    return False


def _has_result_header(start_of_file: bytes) -> bool:
    """Whether a CSV file begins as one of a result's tables does."""
    if start_of_file == b"hour,demand,reserve\r\n":  # hours.csv when there is no schedule
        return True
    headers = ["hour,demand,reserve,thermal,"]
    for rows in ("units", *(table.rows for table in RESULTS.values())):
        label = TABLES[rows].label
        headers += [f"{label},1\r", f"{label},1,2\r", f"{label},1,2,"]  # 1, 2 or more hours
    return any(start_of_file.startswith(header.encode()) for header in headers)


def write_files(files: Mapping[Path, bytes | None]) -> None:
    """Write ``files``, which are all in one folder. A content of ``None`` removes the file.

    Everything goes to temporary files first, so that a full disk leaves the old files as they were.
    """
    folder = next(iter(files)).absolute().parent
    new_folders = [path for path in (folder, *folder.parents) if not path.exists()]
    temporary: dict[Path, Path] = {}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for target, data in files.items():
            if data is not None:
                temporary[target] = folder / f".sfuc-{secrets.token_hex(6)}.tmp"
                temporary[target].write_bytes(data)
        for target in files:
            if target in temporary:
                temporary[target].replace(target)
            else:
                target.unlink(missing_ok=True)
    except BaseException:
        for file in temporary.values():
            with suppress(OSError):
                file.unlink()
        for new_folder in new_folders:
            with suppress(OSError):
                new_folder.rmdir()
        raise
