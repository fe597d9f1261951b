"""A table with its headings at the left, as in the paper's Tables V and VI."""

from sfuc.importer.cells.headers import definite_role, parse_heading
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.numbers import Cell, text_of
from sfuc.importer.cells.roles import ROLES
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.sheets.regions import Row, Segment, axis_start
from sfuc.importer.sheets.sheet import Sheet, cell_at, extent, filled, is_value, roles_named


def table_across(sheet: Sheet, segment: Segment) -> RawTable:
    """The segment's table, with each of its rows made a column."""
    axis = axis_start(segment.body[0].cells)
    start = _values_start(sheet, segment.body, axis)
    end = max(extent(row.cells) for row in segment.body)
    top = [row for row in segment.head[-3:] if len(filled(row.cells)) >= max(end - start, 2)]
    first, *rest = top + segment.body
    if extent(first.cells) == end - start and not definite_role(first.label):
        first = Row(first.number, [""] * start + first.cells)  # copying loses an empty corner
    rows = [first, *rest]
    # A lone row keeps its blanks, which are gaps.
    used = [
        k for k in range(start, end) if not rest or any(cell_at(r.cells, k) != "" for r in rows)
    ]
    columns = [
        RawColumn(_header(r.cells[:start]), [cell_at(r.cells, k) for k in used]) for r in rows
    ]
    if rest and (top or axis is not None):
        _name_first(columns, counts=not top)
    faults = [
        f"line {row.number} has {len(row.cells)} cells, but another has {end}"
        for row in rows
        if sheet.separator and len(row.cells) < end
    ]
    title = next((row.words for row in reversed(segment.head) if row not in top), "")
    return RawTable(sheet, sheet.place, title, columns, [f"column {k + 1}" for k in used], faults)


def _values_start(sheet: Sheet, body: list[Row], axis: int | None) -> int:
    if len(body) == 1 and sheet.separator and is_value(body[0].label):
        return 0  # in a lone row of text, an empty first cell is a missing value
    firsts = (_first_value(row.cells) for row in (body[1:] if axis == 0 else body))
    return axis or min((k for k in firsts if k is not None), default=0)


def _header(cells: list[Cell]) -> str:
    """A row's labels as one heading, with any unit in brackets."""
    labels = enumerate(map(text_of, filled(cells)))
    return " ".join(f"[{label}]" if k and measure_of(label) else label for k, label in labels)


def _name_first(columns: list[RawColumn], *, counts: bool) -> None:
    """The top row holds the units' names or the hours, whatever its corner says."""
    first, named = columns[0], roles_named([column.header for column in columns[1:]])
    if named - ROLES["load"].keys() and not (counts and definite_role(first.header) == "hour"):
        first.header = first.header if parse_heading(first.header, "units").role else "name"
    elif counts and definite_role(first.header) != "hour":
        first.header = "Hour"


def _first_value(cells: list[Cell]) -> int | None:
    return next((k for k, cell in enumerate(cells) if is_value(cell)), None)
