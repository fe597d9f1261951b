"""The cells of ``.xlsx`` and ``.xls`` workbooks, as their authors saw them."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from sfuc.case import CaseError
from sfuc.case.fields import FIELDS
from sfuc.formats.limits import check_cells, refusal
from sfuc.importer.cells.measures import tidy
from sfuc.importer.cells.numbers import Cell, text_of
from sfuc.importer.sheets.sheet import Sheet, extent

XLS_MARK = b"\xd0\xcf\x11\xe0"
UNCALCULATED = "a formula with no saved value (open the workbook and save it again)"

_Rows = list[list[Cell]]
_Merge = tuple[int, int, int, int]  # first row, row after the last, and the same for columns


def workbook_sheets(place: str, data: bytes) -> list[Sheet]:
    """Every sheet; or only units, load and pins where the workbook has the first two."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of every feature that it passes over
            read = _xls if data.startswith(XLS_MARK) else _xlsx
            return [Sheet(f"{place}, sheet {name}", name, rows) for name, rows in read(place, data)]
    except CaseError:
        raise
    except Exception as error:  # the two libraries raise anything at all on a damaged file
        message = "the workbook is damaged or has a password; save it again as .xlsx or CSV"
        raise refusal(place, message) from error


def _wanted(names: list[str]) -> list[str]:
    return [name for name in names if name in FIELDS] if {"units", "load"} <= set(names) else names


def _xlsx(place: str, data: bytes) -> Iterator[tuple[str, _Rows]]:
    import openpyxl
    from openpyxl.utils import range_boundaries

    def book(*, data_only: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)

    def rows_of(sheet: Any) -> Iterable[Any]:
        sheet.reset_dimensions()  # many writers state a wrong size, which would cut the table
        return sheet.iter_rows()

    values, count = book(data_only=True), 0
    for name in _wanted([sheet.title for sheet in values.worksheets]):
        rows: _Rows = []
        for row in rows_of(values[name]):
            check_cells(place, count := count + len(row) + 1)
            rows.append([_xlsx_cell(cell) for cell in row])
        # In read-only mode openpyxl shows neither merged cells nor whether there are formulas.
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            xml = archive.read(values[name]._worksheet_path)
        if re.search(rb"(?:</(?:\w+:)?f>|<f [^<>]*/>)\s*(?:<v ?/>|<v></v>)?\s*</(?:\w+:)?c>", xml):
            both = zip(
                rows, rows_of(values[name]), rows_of(book(data_only=False)[name]), strict=True
            )
            for cells, saved, written in both:
                for k, (value, formula) in enumerate(zip(saved, written, strict=True)):
                    if formula.data_type == "f" and value.value is None and value.data_type == "n":
                        cells[k] = UNCALCULATED
        spans = re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml)
        corners = (range_boundaries(span.decode()) for span in spans)
        _spread(place, rows, [(r0 - 1, r1, c0 - 1, c1) for c0, r0, c1, r1 in corners])
        yield name, [row[: extent(row)] for row in rows]  # styles can reach far past the values


def _xlsx_cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, str):
        return re.sub(r"_x([0-9A-Fa-f]{4})_", lambda m: chr(int(m[1], 16)), value).strip()
    return "" if value is None else _cell(value, cell.number_format or "")


def _xls(place: str, data: bytes) -> Iterator[tuple[str, _Rows]]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )

    def content(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return _cell(timedelta(days=cell.value) if cell.value < 32 else moment, "")
        if isinstance(cell.value, str):
            return cell.value.strip()
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _cell(cell.value, style.format_str if style else "")

    count = 0
    for sheet in map(book.sheet_by_name, _wanted(book.sheet_names())):
        check_cells(place, count := count + sheet.nrows * sheet.ncols)
        rows = [[content(cell) for cell in row] for row in sheet.get_rows()]
        _spread(place, rows, sheet.merged_cells)
        yield sheet.name, rows


def _cell(value: Any, style: str) -> Cell:
    if isinstance(value, datetime) and value.year <= 1900:  # 24:00 and the like
        value -= datetime(1899, 12, 31)
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, timedelta):
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    if isinstance(value, datetime):
        return f"{value + timedelta(seconds=30):%Y-%m-%d %H:%M}"
    if isinstance(value, date):
        return value.isoformat()
    if "%" in re.sub(r'"[^"]*"|\\.', "", style):
        return f"{text_of(tidy(value * 100))}%"
    return float(value)


def _spread(place: str, rows: _Rows, merges: Iterable[_Merge]) -> None:
    """A merged cell holds for all that it covers. Text merged sideways is a title, and stays."""
    count = 0
    for top, bottom, left, right in merges:
        value = rows[top][left] if top < len(rows) and left < len(rows[top]) else ""
        if value == "" or (isinstance(value, str) and right - left > 1):
            continue
        for row in rows[top:bottom]:
            check_cells(place, count := count + right)
            row.extend([""] * (right - len(row)))
            row[left:right] = [value] * (right - left)
