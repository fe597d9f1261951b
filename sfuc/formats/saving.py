"""Save cases and results to disk.

Two promises hold for every format. Files are written completely or not at all. And a file that
sfuc did not write is never replaced, unless the user asks for that.
"""

import errno
import json
import zipfile
from codecs import BOM_UTF8
from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from sfuc.case import Case
from sfuc.case.fields import FIELDS, RESULTS, SERIES, TABLES
from sfuc.formats.csv_files import case_files, case_zip, result_csv
from sfuc.formats.frames import STANDARD_TABLES, result_tables
from sfuc.formats.result_json import result_json
from sfuc.formats.saved_name import NAME_FILE, name_in_file
from sfuc.formats.workbook import case_workbook, result_workbook
from sfuc.formats.writing import errors_naming, file_ending, write_files
from sfuc.result import Result

Subject = Literal["case", "result"]  # what is being saved

_RESULT_JSON = "result.json"
# A path with one of these endings is saved as a single file.
_SINGLE_FILE_ENDINGS = {"case": (".xlsx", ".zip"), "result": (".json", ".xlsx", ".csv")}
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
    targets = check_target(path, "case", overwrite=overwrite)
    ending = _ending(path, "case")
    path = Path(path)
    if ending == ".xlsx":
        with errors_naming(path):  # openpyxl writes temporary files of its own
            workbook = case_workbook(case)
        write_files({path: workbook})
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
    tables = result_tables(result)
    check_target(path, "result", overwrite=overwrite, tables=tables)
    ending = _ending(path, "result")
    path = Path(path)
    files: dict[Path, bytes | None]
    if ending == ".json":
        files = {path: result_json(result)}
    elif ending == ".xlsx":
        with errors_naming(path):  # openpyxl writes temporary files of its own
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
    path: str | Path, subject: Subject, *, overwrite: bool = False, tables: Iterable[str] = ()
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
    if _ending(path, subject):
        targets = [Path(path)]
    else:
        names = [*_folder_files(subject), *(f"{table}.csv" for table in tables)]
        targets = [Path(path, name) for name in dict.fromkeys(names)]

    for target in filter(Path.exists, targets):
        if not target.is_file():
            raise OSError(errno.EISDIR, "this is not an ordinary file", str(target))
        if not overwrite and not _is_replaceable(target, subject):
            message = f"this file exists and is not a {subject} saved by sfuc"
            raise FileExistsError(errno.EEXIST, message, str(target))
    return targets


def _ending(path: str | Path, subject: Subject) -> str:
    return file_ending(path, _SINGLE_FILE_ENDINGS[subject], f"a {subject}")


def _folder_files(subject: Subject) -> list[str]:
    if subject == "case":
        return [*(f"{table}.csv" for table in TABLES), NAME_FILE]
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
    if subject == "case" and path.name == NAME_FILE:
        return name_in_file(path.read_bytes()) is not None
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
