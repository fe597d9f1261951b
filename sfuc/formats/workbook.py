"""Write cases and results as ``.xlsx`` workbooks, with a sheet for each table.

Numbers keep every digit, and text is never turned into a formula. openpyxl is imported only when
it is needed, because it is slow to load.
"""

import io
import json
import math
import re
from collections.abc import Mapping
from contextlib import closing
from typing import Any

import pandas as pd

from sfuc.case import Case, Tables, to_tables
from sfuc.case.tables import for_files, number_text
from sfuc.formats.frames import is_number, result_frame, result_tables, rows_of
from sfuc.formats.limits import MAX_CASE_NAME, MAX_CELL_LENGTH, MAX_QUOTED, refusal
from sfuc.formats.saved_name import LAST_ROWS, rows_named_like_totals
from sfuc.result import Result

# A workbook writes a character that XML cannot carry as _xHHHH_. An underscore that would be
# mistaken for the start of such an escape must be escaped too.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_SUMMARY_ATTRIBUTES = (
    "status",
    "method",
    "reading",
    "total_cost",
    "lower_bound",
    "seconds",
    "used_milp_fallback",
)
# Column widths, in characters.
_MIN_NAME_WIDTH = 20
_MIN_WIDTH = 9
_HEADING_MARGIN = 3


def case_workbook(case: Case | Tables, name: str = "") -> bytes:
    """The workbook of a case.

    Args:
        case: The case, or edited tables that need not make a valid one.
        name: The name to keep with such tables. A ``Case`` has its own.
    """
    tables, name = (to_tables(case), case.name) if isinstance(case, Case) else (case, name)
    sheets = {table: frame.reset_index(drop=True) for table, frame in for_files(tables).items()}
    return _workbook(sheets, "case", name)


def result_workbook(result: Result) -> bytes:
    """A summary of the ``result``, its tables, and its case, which can be imported again."""
    summary = [("case", result.case.name)]
    summary += [(name, getattr(result, name)) for name in _SUMMARY_ATTRIBUTES]
    summary += [("problem", text) for text in result.problems]
    summary += [("notice", text) for text in result.notices]
    sheets = {"summary": pd.DataFrame(summary, columns=["item", "value"], dtype=object)}
    sheets |= {table: result_frame(result, table) for table in result_tables(result)}
    sheets |= for_files(to_tables(result.case))
    return _workbook(sheets, "result", result.case.name)


def _workbook(sheets: Mapping[str, pd.DataFrame], subject: str, case_name: str) -> bytes:
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    book.properties.creator = "sfuc"
    book.properties.subject = f"sfuc {subject}"  # by which ``saving`` recognises sfuc's own files
    book.properties.title = _escaped(case_name[:MAX_CASE_NAME]) or None
    if last_rows := rows_named_like_totals(sheets):
        book.properties.description = json.dumps({LAST_ROWS: last_rows})
    for title, frame in sheets.items():
        # Each sheet has a temporary file. One left open by a full disk would fail again at exit.
        with closing(book.create_sheet(title)) as sheet:
            _fill_sheet(sheet, frame)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _fill_sheet(sheet: Any, frame: pd.DataFrame) -> None:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    header, *rows = rows_of(frame)
    sheet.freeze_panes = "B2"
    header_cells = []
    for column, heading in enumerate(header, 1):
        min_width = _MIN_NAME_WIDTH if column == 1 else _MIN_WIDTH
        width = max(len(str(heading)) + _HEADING_MARGIN, min_width)
        sheet.column_dimensions[get_column_letter(column)].width = width
        cell = _sheet_cell(sheet, heading)
        cell.font = Font(bold=True)
        header_cells.append(cell)
    sheet.append(header_cells)
    for row in rows:
        sheet.append([None if value is None else _sheet_cell(sheet, value) for value in row])


def _sheet_cell(sheet: Any, value: Any) -> Any:
    from openpyxl.cell import WriteOnlyCell

    # The type is set here, because openpyxl would cut a float to 16 digits and would make a
    # formula of text that begins with "=".
    if is_number(value) and math.isfinite(value):
        text, data_type = number_text(value), "n"
    else:
        text, data_type = str(value), "s"
    text = _escaped(text)
    if len(text) > MAX_CELL_LENGTH:  # openpyxl would cut it short
        message = f"a workbook's cell holds at most {MAX_CELL_LENGTH:,} characters; save as CSV"
        raise refusal(sheet.title, f"{text[:MAX_QUOTED]!r}... is too long: {message}")
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = data_type
    return cell


def _escaped(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
