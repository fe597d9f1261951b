"""Cases and results as ``.xlsx`` workbooks. Numbers keep every digit, and text stays text."""

import io
import math
import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from sfuc.case import Case, Tables, to_tables
from sfuc.case.tables import for_files, number_text
from sfuc.formats.frames import is_number, result_frame, result_tables, rows_of
from sfuc.result import Result

# Characters that XML cannot carry, and text that would be taken for the escape of one.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def case_workbook(case: Case | Tables) -> bytes:
    """A sheet for each table, whether or not they make a valid case."""
    tables = for_files(to_tables(case) if isinstance(case, Case) else case)
    return _workbook({name: frame.reset_index(drop=True) for name, frame in tables.items()}, "case")


def result_workbook(result: Result) -> bytes:
    """A summary, the schedule, and the case that it belongs to, which can be imported again."""
    facts = [
        ("case", result.case.name),
        *((key, getattr(result, key)) for key in ("status", "method", "reading", "total_cost")),
        *((key, getattr(result, key)) for key in ("lower_bound", "seconds", "used_milp_fallback")),
        *(("problem", text) for text in result.problems),
        *(("notice", text) for text in result.notices),
    ]
    sheets = {"summary": pd.DataFrame(facts, columns=["item", "value"], dtype=object)}
    sheets |= {table: result_frame(result, table) for table in result_tables(result)}
    return _workbook(sheets | for_files(to_tables(result.case)), "result")


def _workbook(sheets: Mapping[str, pd.DataFrame], subject: str) -> bytes:
    import openpyxl
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = openpyxl.Workbook(write_only=True)
    book.properties.creator, book.properties.subject = "sfuc", f"sfuc {subject}"
    for title, frame in sheets.items():
        sheet = book.create_sheet(title)
        header, *rows = rows_of(frame)
        sheet.freeze_panes = "B2"
        for number, label in enumerate(header, 1):
            width = max(len(str(label)) + 3, 20 if number == 1 else 9)
            sheet.column_dimensions[get_column_letter(number)].width = width
        labels = [_sheet_cell(sheet, label) for label in header]
        for cell in labels:
            cell.font = Font(bold=True)
        sheet.append(labels)
        for row in rows:
            sheet.append([None if value is None else _sheet_cell(sheet, value) for value in row])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _sheet_cell(sheet: Any, value: Any) -> Any:
    from openpyxl.cell import WriteOnlyCell

    # The type is set by hand: openpyxl would cut a float to 16 digits and run text after "=".
    number = is_number(value) and math.isfinite(value)
    text = number_text(value) if number else str(value)
    cell = WriteOnlyCell(sheet, _NEEDS_ESCAPE.sub(lambda m: f"_x{ord(m[0]):04X}_", text))
    cell.data_type = "n" if number else "s"
    return cell
