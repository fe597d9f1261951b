"""Cases and results as CSV. Numbers keep every digit, and text never becomes a formula."""

import csv
import io
import re
import zipfile
from codecs import BOM_UTF8
from typing import Any

import pandas as pd

from sfuc.case import Case, to_tables
from sfuc.case.tables import for_files, number_text
from sfuc.formats.frames import is_number, result_frame, rows_of
from sfuc.result import Result

# Apostrophes that the text already has count too, so that unguarding is exact.
_FORMULA = re.compile(r"'*(?:[=@\t\r]|[+-](?!\d+(?:\.\d+)?\Z))")


def guard(text: str) -> str:
    """The text, behind an apostrophe if a spreadsheet would run it."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    """The inverse of ``guard``."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def frame_csv(frame: pd.DataFrame, delimiter: str = ",") -> bytes:
    """A table as UTF-8 CSV. The index is a column too, unless it only numbers the rows."""
    text = io.StringIO()
    rows = ([_csv_cell(cell) for cell in row] for row in rows_of(frame))
    csv.writer(text, delimiter=delimiter).writerows(rows)
    # Without the mark, Excel opens a file in the local code page. Tabs are for the clipboard.
    marked = delimiter == "," and not text.getvalue().isascii()
    return text.getvalue().encode("utf-8-sig" if marked else "utf-8", "replace")


def case_files(case: Case) -> dict[str, bytes]:
    """The files of a case folder, by name. Other programs read them, so they have no mark."""
    return {name: data.removeprefix(BOM_UTF8) for name, data in _marked_files(case).items()}


def _marked_files(case: Case) -> dict[str, bytes]:
    tables = for_files(to_tables(case))
    return {f"{name}.csv": frame_csv(frame) for name, frame in tables.items() if len(frame)}


def case_zip(case: Case) -> bytes:
    """The case folder as a zip archive."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in _marked_files(case).items():
            archive.writestr(name, content)
    return data.getvalue()


def result_csv(result: Result, table: str) -> bytes:
    """One table of the result; only its header where there is no schedule."""
    return frame_csv(result_frame(result, table))


def _csv_cell(cell: Any) -> str:
    if cell is None:
        return ""
    return number_text(cell) if is_number(cell) else guard(str(cell))
