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
from sfuc.common.phrases import listing
from sfuc.formats.limits import MAX_COLUMNS, check_cells, refusal
from sfuc.importer.cells.measures import round_off_noise
from sfuc.importer.cells.numbers import Cell, text_of
from sfuc.importer.cells.table_names import is_case_table_name
from sfuc.importer.sheets.sheet import UNCALCULATED, Sheet, extent

XLS_MARK = b"\xd0\xcf\x11\xe0"

_Rows = list[list[Cell]]
_Merge = tuple[int, int, int, int]  # first row, row after the last, and the same for columns
_NO_RESULT = rb"(?:</(?:\w+:)?f>|<f [^<>]*/>)\s*(?:<v ?/>|<v>%s</v>)?\s*</(?:\w+:)?c>"
_HIDDEN = rb'<(?:\w+:)?%s ([^<>]*\bhidden="(?:1|true)"[^<>]*)>'
_ZEROS = (0, "0%", "0:00")  # as a number, a percentage and a time
_EPOCH_1904 = datetime(1904, 1, 1)


def workbook_sheets(place: str, data: bytes) -> list[Sheet]:
    """Every sheet. Beside units and load, one that is not named as a table is left ``unread``."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of every feature that it passes over
            return list((_xls if data.startswith(XLS_MARK) else _xlsx)(place, data))
    except CaseError:
        raise
    except Exception as error:  # the two libraries raise anything at all on a damaged file
        message = "the workbook is damaged or has a password; save it again as .xlsx or CSV"
        raise refusal(place, message) from error


def _wanted(names: list[str]) -> list[str]:
    return list(filter(is_case_table_name, names)) if {"units", "load"} <= set(names) else names


def _unread(place: str, names: list[str]) -> list[Sheet]:
    rest = set(names) - set(_wanted(names))
    return [Sheet(f"{place}, sheet {n}", n, [], unread=True) for n in names if n in rest]


def _sheet(
    place: str, name: str, rows: _Rows, hidden: tuple[Iterable[int], Iterable[int], bool]
) -> Sheet:
    """``hidden`` is the rows and the columns that are, from 1, and whether the whole sheet is."""
    rows = [row[: extent(row)] for row in rows]  # styles can reach far past the values
    used = {k for row in rows[:50] for k, cell in enumerate(row, 1) if cell != ""}
    notes = ["the sheet is hidden, and was read all the same"] * hidden[2]
    if columns := [_letters(k) for k in sorted(used.intersection(hidden[1]))]:
        notes.append(f"hidden columns were read like the others: {listing(columns)}")
    return Sheet(f"{place}, sheet {name}", name, rows, "", frozenset(hidden[0]), tuple(notes))


def _letters(column: int) -> str:
    return _letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column else ""


def _xlsx(place: str, data: bytes) -> Iterator[Sheet]:
    import openpyxl
    from openpyxl.utils import range_boundaries

    def book(*, data_only: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)

    def rows_of(sheet: Any) -> Iterable[Any]:
        sheet.reset_dimensions()  # many writers state a wrong size, which would cut the table
        return sheet.iter_rows()

    values, count = book(data_only=True), 0
    archive = zipfile.ZipFile(io.BytesIO(data))
    # A writer that cannot calculate stores 0 as each result, and asks the next reader to do it.
    about = b"".join(archive.read(n) for n in archive.namelist() if n.endswith("/workbook.xml"))
    stale = re.search(rb'fullCalcOnLoad="(?:1|true)"', about)
    names = [sheet.title for sheet in values.worksheets]
    if values.properties.subject != "sfuc result":  # its other sheets are the schedule
        yield from _unread(place, names)
    else:
        names = [name for name in names if name in FIELDS]
    for name in _wanted(names):
        rows: _Rows = []
        for row in rows_of(values[name]):
            check_cells(place, count := count + len(row) + 1)
            rows.append([_xlsx_cell(cell, values.epoch) for cell in row])
        # In read-only mode openpyxl shows neither merged or hidden cells nor which are formulas.
        xml = archive.read(values[name]._worksheet_path)
        if re.search(_NO_RESULT % (rb"(?:0|0\.0)?" if stale else b""), xml):
            both = zip(
                rows, rows_of(values[name]), rows_of(book(data_only=False)[name]), strict=True
            )
            for cells, saved, written in both:
                for k, (value, formula) in enumerate(zip(saved, written, strict=True)):
                    none = value.value is None and value.data_type == "n"
                    if formula.data_type == "f" and (none or (stale and cells[k] in _ZEROS)):
                        cells[k] = UNCALCULATED + formula.coordinate
        spans = re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml)
        corners = (range_boundaries(span.decode()) for span in spans)
        _spread(place, rows, [(r0 - 1, r1, c0 - 1, c1) for c0, r0, c1, r1 in corners])
        lines = (_attribute(tag, b"r") for tag in re.findall(_HIDDEN % b"row", xml))
        columns = (
            k
            for tag in re.findall(_HIDDEN % b"col", xml)[:MAX_COLUMNS]
            for k in range(_attribute(tag, b"min"), min(_attribute(tag, b"max"), MAX_COLUMNS) + 1)
        )
        yield _sheet(place, name, rows, (lines, columns, values[name].sheet_state != "visible"))


def _attribute(tag: bytes, name: bytes) -> int:
    found = re.search(rb'\b%s="(\d{1,7})"' % name, tag)
    return int(found[1]) if found else 0


def _xlsx_cell(cell: Any, epoch: datetime) -> Cell:
    value = cell.value
    if isinstance(value, str):
        return re.sub(r"_x([0-9A-Fa-f]{4})_", lambda m: chr(int(m[1], 16)), value).strip()
    if isinstance(value, datetime) and epoch == _EPOCH_1904 and value.year == epoch.year:
        value -= epoch  # 24:00 and the like
    return "" if value is None else _cell(value, cell.number_format or "")


def _xls(place: str, data: bytes) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    # xlwt stores empty text as each formula's result, and signs itself as nobody.
    stale = book.user_name in ("None", "")

    def content(cell: Any, row: int, column: int) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return _cell(timedelta(days=cell.value) if cell.value < 32 else moment, "")
        if stale and cell.ctype == xlrd.XL_CELL_TEXT and not cell.value:
            return f"{UNCALCULATED}{_letters(column)}{row}"
        if isinstance(cell.value, str):
            return cell.value.strip()
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _cell(cell.value, style.format_str if style else "")

    count = 0
    yield from _unread(place, book.sheet_names())
    for sheet in map(book.sheet_by_name, _wanted(book.sheet_names())):
        check_cells(place, count := count + sheet.nrows * sheet.ncols)
        rows = [
            [content(cell, r, c) for c, cell in enumerate(row, 1)]
            for r, row in enumerate(sheet.get_rows(), 1)
        ]
        _spread(place, rows, sheet.merged_cells)
        lines, columns = (
            [k + 1 for k, info in infos.items() if info.hidden]
            for infos in (sheet.rowinfo_map, sheet.colinfo_map)
        )
        yield _sheet(place, sheet.name, rows, (lines, columns, bool(sheet.visibility)))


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
        return f"{text_of(round_off_noise(value * 100))}%"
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
