"""Cases and results as the bytes of a file. Numbers keep every digit, and text stays text."""

import csv
import io
import json
import math
import re
import zipfile
from collections.abc import Iterator, Mapping
from typing import Any, Literal

import numpy as np
import pandas as pd

from sfuc.case import Case, Tables, to_tables
from sfuc.case.tables import number_text
from sfuc.io.quoting import guard
from sfuc.result import Result

ResultTable = Literal["commitment", "power", "hours"]
RESULT_TABLES: tuple[ResultTable, ...] = ("commitment", "power", "hours")

# Characters that XML cannot carry, and text that would be taken for the escape of one.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def frame_csv(frame: pd.DataFrame) -> bytes:
    """A table as UTF-8 CSV. The index is a column too, unless it only numbers the rows."""
    text = io.StringIO()
    csv.writer(text).writerows([_csv_cell(cell) for cell in row] for row in _rows(frame))
    return text.getvalue().encode("utf-8", "replace")


def case_files(case: Case) -> dict[str, bytes]:
    """The files of a case folder, by name."""
    tables = to_tables(case)._asdict()
    return {f"{name}.csv": frame_csv(frame) for name, frame in tables.items() if len(frame)}


def case_zip(case: Case) -> bytes:
    """The case folder as a zip archive."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in case_files(case).items():
            archive.writestr(name, content)
    return data.getvalue()


def case_workbook(case: Case) -> bytes:
    """The case as an ``.xlsx`` workbook with the sheets units, load and pins."""
    return tables_workbook(to_tables(case))


def tables_workbook(tables: Tables) -> bytes:
    """The three tables as a workbook, whether or not they make a valid case."""
    sheets = {name: frame.reset_index(drop=True) for name, frame in tables._asdict().items()}
    return _workbook(sheets, "case")


def result_json(result: Result) -> bytes:
    """What ``sfuc solve --json`` prints."""
    return json.dumps(result.to_dict()).encode("ascii") + b"\n"


def result_csv(result: Result, table: ResultTable) -> bytes:
    """One table of the result; only its header where there is no schedule."""
    return frame_csv(_result_frame(result, table))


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
    sheets |= {table: _result_frame(result, table) for table in RESULT_TABLES}
    return _workbook(sheets | to_tables(result.case)._asdict(), "result")


def _result_frame(result: Result, table: ResultTable) -> pd.DataFrame:
    case, verdict = result.case, result.verdict
    hours = range(1, case.hours + 1)
    if table != "hours":
        values = getattr(result, table)
        if values is None:
            return pd.DataFrame(columns=["unit", *hours])
        return pd.DataFrame(values.to_numpy(), pd.Index(case.unit_names, name="unit"), hours)
    frame = pd.DataFrame({"hour": hours, "demand": case.demand, "reserve": case.reserve})
    if verdict is None or result.power is None:
        return frame[:0]
    thermal = result.power.to_numpy().sum(axis=0)
    return frame.assign(
        thermal=thermal,
        renewable=np.clip(case.demand - thermal, case.renewable_min, case.renewable_max),
        available=verdict.available.sum(axis=0),
        price=None if result.price is None else result.price.to_numpy(),
        running_cost=verdict.running_cost.sum(axis=0),
        start_cost=verdict.start_cost.sum(axis=0),
        shutdown_cost=verdict.shutdown_cost.sum(axis=0),
    )


def _rows(frame: pd.DataFrame) -> Iterator[list[Any]]:
    """The header, then each row; a blank is ``None``."""
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True)
    yield list(frame.columns)
    yield from frame.astype(object).where(frame.notna(), None).to_numpy().tolist()


def _is_number(cell: Any) -> bool:
    return isinstance(cell, int | float | np.number | np.bool_)


def _csv_cell(cell: Any) -> str:
    if cell is None:
        return ""
    return number_text(cell) if _is_number(cell) else guard(str(cell))


def _workbook(sheets: Mapping[str, pd.DataFrame], subject: str) -> bytes:
    import openpyxl
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = openpyxl.Workbook(write_only=True)
    book.properties.creator, book.properties.subject = "sfuc", f"sfuc {subject}"
    for title, frame in sheets.items():
        sheet = book.create_sheet(title)
        header, *rows = _rows(frame)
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
    number = _is_number(value) and math.isfinite(value)
    text = number_text(value) if number else str(value)
    cell = WriteOnlyCell(sheet, _NEEDS_ESCAPE.sub(lambda m: f"_x{ord(m[0]):04X}_", text))
    cell.data_type = "n" if number else "s"
    return cell
