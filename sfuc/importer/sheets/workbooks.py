"""Read the cells of Excel workbooks: ``.xlsx`` with openpyxl, and the older ``.xls`` with xlrd.

Cells are read as their author saw them. Dates and percentages become the text that Excel shows,
and a merged cell fills all that it covers. A formula whose result was never saved is marked with
``UNCALCULATED``, so that it is not mistaken for a blank or a zero.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import Any, NamedTuple

from sfuc.case import CaseError
from sfuc.case.fields import TABLES
from sfuc.common.phrases import listing
from sfuc.formats.limits import MAX_COLUMNS, check_cells, refusal
from sfuc.importer.cells.measures import round_off_noise
from sfuc.importer.cells.numbers import Cell, parse_number, text_of
from sfuc.importer.cells.table_names import has_required_tables, is_case_table_name
from sfuc.importer.sheets.sheet import UNCALCULATED, Sheet, used_width
from sfuc.importer.sheets.unsupported_formats import refuse_unsupported_workbook

XLS_MARK = b"\xd0\xcf\x11\xe0"  # the first bytes of an .xls file

_ROWS_TO_INSPECT = 50  # to see whether a hidden column or a skipped sheet holds anything

# Excel keeps a time such as 24:00 as a date just after the start of its calendar.
_EPOCH_1900 = datetime(1899, 12, 31)
_EPOCH_1904 = datetime(1904, 1, 1)
_MAX_DURATION_DAYS = 32

# In read-only mode openpyxl does not show merged cells, hidden cells or which cells are formulas,
# so these patterns find them in the worksheet's XML. The first two are templates.
_FORMULA_WITH_RESULT = rb"(?:</(?:\w+:)?f>|<f [^<>]*/>)\s*(?:<v ?/>|<v>%s</v>)?\s*</(?:\w+:)?c>"
_HIDDEN_ELEMENT = rb'<(?:\w+:)?%s ([^<>]*\bhidden="(?:1|true)"[^<>]*)>'
_MERGED_RANGE = rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"'
# A number format that only appends a unit other than MW, such as ``#,##0 "kW"`` or ``0"%"``.
_UNIT_IN_FORMAT = re.compile(r"[#0,.]*[#0] ?(?P<measure>[kG]Wh?|%)")
_ZERO_RESULTS = (0, "0%", "0:00")  # as a number, a percentage and a time

_Grid = list[list[Cell]]


class _MergedRange(NamedTuple):
    """Indices from 0. ``bottom`` and ``right`` are one past the end, as in a slice."""

    top: int
    bottom: int
    left: int
    right: int


class _HiddenParts(NamedTuple):
    rows: list[int]  # numbered from 1
    columns: set[int]  # numbered from 1
    whole_sheet: bool


def workbook_sheets(place: str, data: bytes) -> list[Sheet]:
    """Read a workbook. Raises ``CaseError`` if it is damaged or too large.

    Args:
        place: The file's name, for messages.
        data: The content of an ``.xlsx`` or ``.xls`` file.

    Returns:
        Its sheets. If it has sheets named ``units`` and ``load``, those that are not named after a
        table are returned empty and marked ``unread``.
    """
    read_sheets = _read_xls if data.startswith(XLS_MARK) else _read_xlsx
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of every feature that it skips
            sheets = list(read_sheets(place, data))
    except CaseError:
        raise
    except Exception as error:  # the two libraries raise all kinds of errors on a damaged file
        message = "the workbook is damaged or has a password; save it again as .xlsx or CSV"
        raise refusal(place, message) from error
    refuse_unsupported_workbook(place, [sheet.name for sheet in sheets])
    return sheets


# Steps that both formats share


def _names_to_read(names: list[str]) -> list[str]:
    if has_required_tables(names):
        return [name for name in names if is_case_table_name(name)]
    return names


def _unread_sheets(
    place: str, names: list[str], rows_of: Callable[[str], Iterable[Any]]
) -> Iterator[Sheet]:
    to_read = set(_names_to_read(names))
    for name in names:
        if name not in to_read:
            values = (cell.value for row in islice(rows_of(name), _ROWS_TO_INSPECT) for cell in row)
            numbers = any(parse_number(str(value)) for value in values)
            yield Sheet(f"{place}, sheet {name}", name, [], unread=True, may_hold_numbers=numbers)


def _make_sheet(place: str, name: str, rows: _Grid, hidden: _HiddenParts) -> Sheet:
    rows = [row[: used_width(row)] for row in rows]  # formatting can reach far past the values
    notes = []
    if hidden.whole_sheet:
        notes.append("the sheet is hidden, but it was read like the others")
    used_columns = {
        number
        for row in rows[:_ROWS_TO_INSPECT]
        for number, cell in enumerate(row, 1)
        if cell != ""
    }
    hidden_columns = [_column_letters(number) for number in sorted(used_columns & hidden.columns)]
    if hidden_columns:
        notes.append(f"hidden columns were read like the others: {listing(hidden_columns)}")
    return Sheet(
        f"{place}, sheet {name}", name, rows, hidden_rows=frozenset(hidden.rows), notes=tuple(notes)
    )


def _column_letters(number: int) -> str:
    """Excel's name for a column: 1 is A, and 27 is AA."""
    letters = ""
    while number:
        number, remainder = divmod(number - 1, 26)
        letters = chr(ord("A") + remainder) + letters
    return letters


def _displayed_value(value: Any, number_format: str = "") -> Cell:
    """A number as a float; a time, a date or a percentage as text, with times to the second."""
    if isinstance(value, datetime) and value.year <= 1900:
        value -= _EPOCH_1900
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}".removesuffix(":00")
    if isinstance(value, datetime):
        # A day's fraction is seldom exact, so the time is rounded to the second.
        return f"{value + timedelta(seconds=0.5):%Y-%m-%d %H:%M:%S}".removesuffix(":00")
    if isinstance(value, date):
        return value.isoformat()
    if _shows_percentage(number_format, value):
        return f"{text_of(round_off_noise(value * 100))}%"
    if unit := _UNIT_IN_FORMAT.fullmatch(number_format.replace("\\", "").replace('"', "")):
        return f"{text_of(float(value))} {unit['measure']}"
    return float(value)


def _shows_percentage(number_format: str, value: float) -> bool:
    """Whether the format multiplies the number by 100.

    A percent sign does not if it is quoted, in brackets, escaped, or only padding: ``_%`` leaves
    its width and ``*%`` repeats it. A format's second section is for negative numbers.
    """
    sections = re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].', "", number_format).split(";")
    return "%" in sections[1 if len(sections) > 1 and value < 0 else 0]


def _fill_merged_cells(place: str, rows: _Grid, merged_ranges: Iterable[_MergedRange]) -> None:
    """Copy each merged value to every cell that it covers, except for titles across columns."""
    cell_count = 0
    for top, bottom, left, right in merged_ranges:
        value = rows[top][left] if top < len(rows) and left < len(rows[top]) else ""
        is_title = isinstance(value, str) and right - left > 1
        if value == "" or is_title:
            continue
        for row in rows[top:bottom]:
            cell_count += right
            check_cells(place, cell_count)
            row.extend([""] * (right - len(row)))
            row[left:right] = [value] * (right - left)


# .xlsx


def _read_xlsx(place: str, data: bytes) -> Iterator[Sheet]:
    book = _open_xlsx(data, formulas=False)
    archive = zipfile.ZipFile(io.BytesIO(data))
    zeros_are_dummies = _asks_for_recalculation(archive)
    names = [worksheet.title for worksheet in book.worksheets]
    if book.properties.subject == "sfuc result":  # its other sheets are the schedule
        names = [name for name in names if name in TABLES]
    else:
        yield from _unread_sheets(place, names, lambda name: _xlsx_rows(book[name]))

    cell_count = 0
    for name in _names_to_read(names):
        worksheet = book[name]
        rows: _Grid = []
        for row in _xlsx_rows(worksheet):
            cell_count += len(row) + 1
            check_cells(place, cell_count)
            rows.append([_xlsx_cell(cell, book.epoch) for cell in row])
        xml = archive.read(worksheet._worksheet_path)
        missing_result = rb"(?:0|0\.0)?" if zeros_are_dummies else b""
        if re.search(_FORMULA_WITH_RESULT % missing_result, xml):
            formulas = _open_xlsx(data, formulas=True)[name]
            _mark_uncalculated(rows, worksheet, formulas, zeros_are_dummies=zeros_are_dummies)
        _fill_merged_cells(place, rows, _xlsx_merged_ranges(xml))
        yield _make_sheet(place, name, rows, _xlsx_hidden_parts(worksheet, xml))


def _open_xlsx(data: bytes, *, formulas: bool) -> Any:
    """An openpyxl workbook that shows either the formulas or their saved results."""
    import openpyxl

    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=not formulas)


def _asks_for_recalculation(archive: zipfile.ZipFile) -> bool:
    """A program that cannot calculate saves 0 as every result, and sets this flag."""
    names = [name for name in archive.namelist() if name.endswith("/workbook.xml")]
    settings = b"".join(archive.read(name) for name in names)
    return bool(re.search(rb'fullCalcOnLoad="(?:1|true)"', settings))


def _xlsx_rows(worksheet: Any) -> Iterable[Any]:
    worksheet.reset_dimensions()  # many programs state a wrong size, which would cut the table
    return worksheet.iter_rows()


def _xlsx_cell(cell: Any, epoch: datetime) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        # The format escapes control characters, as in "_x000D_".
        return re.sub(r"_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), value).strip()
    if isinstance(value, datetime) and epoch == _EPOCH_1904 and value.year == epoch.year:
        value -= epoch
    return _displayed_value(value, cell.number_format or "")


def _mark_uncalculated(
    rows: _Grid, results: Any, formulas: Any, *, zeros_are_dummies: bool
) -> None:
    """Mark the formulas that have no real result, by comparing two views of the worksheet."""
    views = zip(rows, _xlsx_rows(results), _xlsx_rows(formulas), strict=True)
    for cells, result_row, formula_row in views:
        for index, (result, formula) in enumerate(zip(result_row, formula_row, strict=True)):
            if formula.data_type != "f":
                continue
            is_missing = result.value is None and result.data_type == "n"
            if is_missing or (zeros_are_dummies and cells[index] in _ZERO_RESULTS):
                cells[index] = UNCALCULATED + formula.coordinate


def _xlsx_merged_ranges(xml: bytes) -> list[_MergedRange]:
    from openpyxl.utils import range_boundaries

    ranges = []
    for address in re.findall(_MERGED_RANGE, xml):
        first_column, first_row, last_column, last_row = range_boundaries(address.decode())
        ranges.append(
            _MergedRange(
                top=first_row - 1, bottom=last_row, left=first_column - 1, right=last_column
            )
        )
    return ranges


def _xlsx_hidden_parts(worksheet: Any, xml: bytes) -> _HiddenParts:
    rows = [_integer_attribute(tag, b"r") for tag in re.findall(_HIDDEN_ELEMENT % b"row", xml)]
    columns: set[int] = set()
    for tag in re.findall(_HIDDEN_ELEMENT % b"col", xml)[:MAX_COLUMNS]:
        first, last = _integer_attribute(tag, b"min"), _integer_attribute(tag, b"max")
        columns.update(range(first, min(last, MAX_COLUMNS) + 1))
    return _HiddenParts(rows, columns, whole_sheet=worksheet.sheet_state != "visible")


def _integer_attribute(tag: bytes, name: bytes) -> int:
    attribute = re.search(rb'\b%s="(\d{1,7})"' % name, tag)
    return int(attribute[1]) if attribute else 0


# .xls


def _read_xls(place: str, data: bytes) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    yield from _unread_sheets(place, book.sheet_names(), lambda name: book[name].get_rows())
    cell_count = 0
    for name in _names_to_read(book.sheet_names()):
        worksheet = book.sheet_by_name(name)
        cell_count += worksheet.nrows * worksheet.ncols
        check_cells(place, cell_count)
        rows = [
            [_xls_cell(book, cell, row, column) for column, cell in enumerate(cells, 1)]
            for row, cells in enumerate(worksheet.get_rows(), 1)
        ]
        _fill_merged_cells(place, rows, map(_MergedRange._make, worksheet.merged_cells))
        hidden = _HiddenParts(
            rows=[index + 1 for index, info in worksheet.rowinfo_map.items() if info.hidden],
            columns={index + 1 for index, info in worksheet.colinfo_map.items() if info.hidden},
            whole_sheet=bool(worksheet.visibility),
        )
        yield _make_sheet(place, worksheet.name, rows, hidden)


def _xls_cell(book: Any, cell: Any, row: int, column: int) -> Cell:
    """The content of the cell in that row and column, which are numbered from 1."""
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
    if cell.ctype == xlrd.XL_CELL_DATE:
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        is_duration = cell.value < _MAX_DURATION_DAYS
        return _displayed_value(timedelta(days=cell.value) if is_duration else moment)
    # The xlwt library saves empty text as the result of every formula, and names no author.
    if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and book.user_name in ("None", ""):
        return f"{UNCALCULATED}{_column_letters(column)}{row}"
    if isinstance(cell.value, str):
        return cell.value.strip()
    number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return _displayed_value(cell.value, number_format.format_str if number_format else "")
