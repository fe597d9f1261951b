"""Cells pasted into a table of the editor. All of them go in, or none does and the user is told."""

import csv
import io
from typing import Any

from sfuc.case import CaseError
from sfuc.case.fields import SERIES, TABLES, fields_of
from sfuc.case.schema import Field
from sfuc.common.phrases import count, hours_text, listing
from sfuc.explain.words import field_label
from sfuc.importer.cells.headers import heading, squash
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.numbers import is_placeholder, number_in, text_of
from sfuc.importer.cells.roles import ROLES
from sfuc.importer.interview import Interview
from sfuc.importer.sheets.delimited import text_sheet
from sfuc.workspace import editing
from sfuc.workspace.draft import Draft

MAX_CHARACTERS = 2_000_000

_Cells = list[list[str]]
_FLAGS = dict.fromkeys(("1", "true", "yes", "y"), True)
_FLAGS |= dict.fromkeys(("0", "false", "no", "n", ""), False)
_ELSEWHERE = "The Import page reads tables in any layout and unit"


def paste(draft: Draft, table: str, row: int, columns: list[str], text: str) -> tuple[Draft, str]:
    """Put in ``text`` from ``row`` (from 0) down and along ``columns``, growing the table to fit.

    Returns what was done, in words, too. Raises ``ValueError`` with the place and the cause.
    """
    if len(text) > MAX_CHARACTERS:
        raise ValueError(f"it has more than the limit of {MAX_CHARACTERS:,} characters")
    frame = editing.grid(draft, table)
    fields, hourly = {f.name: f for f in fields_of(table, frame)}, "hour" in frame
    cells = _split(text, fields[columns[0]])
    if _runs_across(cells, table, len(set(columns) - {"hour"}), len(fields)):
        cells = [list(column) for column in zip(*cells, strict=True)]
    if table in SERIES:
        named = _series_headings(cells, table, list(fields), len(frame))
    else:
        named = _headings(cells, table, fields[columns[0]])
    numbered = cells[0][1:] and _counts([line[0] for line in cells], row + 1)
    if named:
        columns, cells = named, cells[1:]
    elif columns[0] == "hour" and not (cells[0][1:] and _counts([line[0] for line in cells])):
        columns = columns[1:] or columns  # the hours are not there to be typed over
    elif numbered and (columns[0] == "demand" or (table in SERIES and cells[1:])):
        columns = list(dict.fromkeys(["hour", *columns]))
    if len(cells[0]) > len(columns):
        room = f"{count(len(columns), 'column')} from {label(table, fields[columns[0]])} on"
        raise ValueError(f"it is {len(cells[0])} cells wide, and there is room for {room}")
    if table in SERIES and row + len(cells) > len(frame):
        reach = f"it would reach hour {row + len(cells):,}"
        raise ValueError(f"{reach}, and the load has {count(len(frame), 'hour')}")
    if row + len(cells) > (most := TABLES[table].max_rows):
        raise ValueError(f"the table would have more than the limit of {count(most, 'row')}")
    numbers = [number for line in cells for cell in line if (number := number_in(cell))]
    mark = "comma" if any(number.point is None for number in numbers) else "point"
    values = {
        row + k: {
            name: _value(cell, table, fields[name], row + k + 1, mark)
            for name, cell in zip(columns, line, strict=False)
        }
        for k, line in enumerate(cells)
    }
    for place, line in values.items():
        if hourly and (hour := line.pop("hour", None)) not in (None, place + 1):
            raise ValueError(f"its hour {text_of(hour)} would go into the row of hour {place + 1}")
    longer = row + len(cells) > len(frame)
    grown = editing.with_rows(draft, table, row + len(cells)) if longer else draft
    said = (
        _outcome(values, len(grown.tables["load"]))
        if hourly
        else f"Pasted {count(len(values), 'row')}."
    )
    for name in SERIES if longer and hourly else ():
        said += f" {TABLES[name].title}: the last 24 hours repeat." * bool(len(draft.tables[name]))
    if doubtful := [c for line in cells for c in line if _is_doubtful(c, mark)]:
        said += f" {doubtful[0]} was read as {text_of(_number(doubtful[0], mark))}."
    return editing.set_cells(grown, table, values), said


def label(table: str, field: Field) -> str:
    """A column's heading in the editor. A series goes by its owner's name, as that is written."""
    return field.name if table in SERIES and field.name != "hour" else field_label(field)


def _split(text: str, first: Field) -> _Cells:
    """A spreadsheet puts tabs between cells. A name or a list of pairs may hold spaces."""
    try:
        cells = list(csv.reader(io.StringIO(text.strip("\r\n"), newline=""), delimiter="\t"))
        if "\t" not in text and first.kind != "pairs":
            sheet = text_sheet("it", "", text.strip("\r\n"), Interview({"per-line": "one"}))
            found = [list(map(text_of, line)) for line in sheet.rows]
            whole = number_in(text.strip()) or (first.kind == "text" and len(found[0]) < 3)
            cells = cells if whole else found
    except (csv.Error, CaseError, IndexError):
        raise ValueError(f"it cannot be split into cells. {_ELSEWHERE}") from None
    cells = [[cell.strip() for cell in line] for line in cells]
    if not (width := max((k for c in cells for k, cell in enumerate(c, 1) if cell), default=0)):
        raise ValueError("it holds no cells")
    if width * len(cells) > MAX_CHARACTERS:
        raise ValueError(f"it has more than the limit of {MAX_CHARACTERS:,} cells")
    return [(line + [""] * width)[:width] for line in cells]


def _counts(cells: list[str], first: int | None = None) -> bool:
    """Whether the cells number the hours."""
    if not all(cell.isdecimal() and len(cell) < 4 for cell in cells):
        return False
    start = int(cells[0]) if first is None else first
    return list(map(int, cells)) == list(range(start, start + len(cells)))


def _runs_across(cells: _Cells, table: str, room: int, columns: int) -> bool:
    """Whether the hours run from left to right. A series' do only where it would not fit."""
    if table != "load":
        return table in SERIES and len(cells[0]) > (columns if cells[1:] else room)
    if len(cells) == 1 or len(cells[0]) == 1:
        return len(cells) == 1
    labelled = not number_in(cells[0][0]) and bool(number_in(cells[0][1]))
    return labelled or (bool(cells[0][2:]) and _counts(cells[0], 1)) or len(cells[0]) > 5


def _headings(cells: _Cells, table: str, first: Field) -> list[str]:
    """The fields that the first line names; none if it is a line of values."""
    if len(cells) < 2 or any(map(number_in, cells[0])):
        return []
    names = [_field_named(text, table) for text in cells[0]]
    if not any(names) or (
        first.kind == "text" and len(names) == 1 and cells[0][0].lower() != "name"
    ):
        return []
    return _clear(cells[0], names, _ELSEWHERE)


def _field_named(text: str, table: str) -> str:
    fields = fields_of(table)
    named = heading(text, table) if table in ROLES else None
    for field in fields:
        if text in (field_label(field), field.name):
            return field.name
    for field in fields:
        if named and named.role:
            plain = not named.measure or measure_of(named.measure) == measure_of(field.unit)
            if named.role == field.name and plain and not named.remark:
                return field.name
        elif squash(text) in filter(None, map(squash, [field.name, *field.spellings.split(", ")])):
            return field.name
    return ""


def _series_headings(cells: _Cells, table: str, names: list[str], hours: int) -> list[str]:
    """Names may be numbers, and are then headings only above a value for every hour."""
    words = any(not (number_in(cell) or is_placeholder(cell)) for cell in cells[0])
    if len(cells) < 2 or not (words or (len(cells) == hours + 1 and {*cells[0]} <= {*names})):
        return []
    found = [text if text in names else _field_named(text, "load") for text in cells[0]]
    advice = f"A heading must be a name from the table {TABLES[SERIES[table].owner].title}"
    return _clear(cells[0], [name if name in names else "" for name in found], advice)


def _clear(texts: list[str], names: list[str], advice: str) -> list[str]:
    if unclear := [
        repr(t) for t, n in zip(texts, names, strict=True) if names.count(n) > 1 or not n
    ]:
        raise ValueError(f"it is not clear which column is meant by {listing(unclear)}. {advice}")
    return names


def _value(cell: str, table: str, field: Field, row: int, mark: str) -> Any:
    place = f"{cell[:40]!r}, for {label(table, field)} in row {row},"
    if field.kind == "flag":
        if cell.lower() not in _FLAGS:
            raise ValueError(f"{place} is not 0 or 1")
        return _FLAGS[cell.lower()]
    if field.kind not in ("number", "whole"):
        return cell or None
    if is_placeholder(cell):
        return None
    number = number_in(cell)
    if number and number.measure == "%" and field.maximum == 1:
        return round(number.value(mark) / 100, 12)
    if not number or (number.measure not in ("", "$", field.unit.lower())):
        raise ValueError(f"{place} is not a plain number. {_ELSEWHERE}")
    return number.value(mark)


def _number(cell: str, mark: str) -> float:
    return number.value(mark) if (number := number_in(cell)) else 0.0


def _is_doubtful(cell: str, mark: str) -> bool:
    """Such as 1,050, where a mark was taken to group thousands."""
    number = number_in(cell)
    return bool(number and number.ambiguous and ("," if mark == "point" else ".") in cell)


def _outcome(values: dict[int, dict[str, Any]], rows: int) -> str:
    kept = [hour for hour in range(1, rows + 1) if hour - 1 not in values]
    rest = f" The case keeps its {hours_text(kept)}." if kept else ""
    return f"Pasted {hours_text(row + 1 for row in values)}.{rest}"
