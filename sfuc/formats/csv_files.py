"""Write cases and results as CSV.

Numbers keep every digit. Text that a spreadsheet would run as a formula, such as a unit named
``=1+1``, is written after an apostrophe, which sfuc's readers remove again.
"""

import csv
import io
import re
import zipfile
from codecs import BOM_UTF8
from collections.abc import Mapping
from typing import Any

import pandas as pd

from sfuc.case import Case, to_tables
from sfuc.case.tables import for_files, number_text
from sfuc.formats.frames import is_number, result_frame, rows_of
from sfuc.formats.saved_name import NAME_FILE, name_file, rows_named_like_totals
from sfuc.result import Result

# A formula that already has apostrophes before it gets one more, so that escaping is reversible.
_FORMULA = re.compile(r"'*(?:[=@\t\r]|[+-](?!\d+(?:\.\d+)?\Z))")


def escape_formula(text: str) -> str:
    """The ``text``, after an apostrophe if a spreadsheet would run it as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unescape_formula(text: str) -> str:
    """The ``text`` without the apostrophe that ``escape_formula`` added, if it added one."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def frame_csv(frame: pd.DataFrame, delimiter: str = ",") -> bytes:
    """A table as UTF-8 CSV.

    Args:
        frame: The table. Its index is written as a column, unless it only numbers the rows.
        delimiter: A comma for a file, or a tab for the clipboard.
    """
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=delimiter)
    for row in rows_of(frame):
        writer.writerow([_cell_text(cell) for cell in row])
    text = buffer.getvalue()
    # Without a byte order mark, Excel opens a file in the local code page.
    needs_byte_order_mark = delimiter == "," and not text.isascii()
    return text.encode("utf-8-sig" if needs_byte_order_mark else "utf-8", "replace")


def _cell_text(cell: Any) -> str:
    if cell is None:
        return ""
    if is_number(cell):
        return number_text(cell)
    return escape_formula(str(cell))


def case_files(case: Case) -> dict[str, bytes]:
    """The files of a ``case``'s folder, by name.

    Other programs read these, so they have no byte order mark.
    """
    return {name: data.removeprefix(BOM_UTF8) for name, data in _files_for_excel(case).items()}


def case_zip(case: Case) -> bytes:
    """The folder of a ``case`` as a zip archive."""
    return zip_archive(_files_for_excel(case))


def _files_for_excel(case: Case) -> dict[str, bytes]:
    tables = for_files(to_tables(case))
    files = {f"{name}.csv": frame_csv(frame) for name, frame in tables.items() if len(frame)}
    last_rows = rows_named_like_totals(tables)
    if case.name or last_rows:
        files[NAME_FILE] = name_file(case.name, last_rows)
    return files


def zip_archive(files: Mapping[str, bytes]) -> bytes:
    """A compressed archive of ``files``, which gives each one's content by its name."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def result_csv(result: Result, table: str) -> bytes:
    """The ``table`` of that name in a ``result``; only its header if there is no schedule."""
    return frame_csv(result_frame(result, table))
