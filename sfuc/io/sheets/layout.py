"""Find the tables on a sheet, whichever way they run and however they are headed or wrapped."""

import math
import re
from itertools import groupby

from sfuc.io.cells.headers import firm_role, heading, squash
from sfuc.io.cells.measures import measure_of
from sfuc.io.cells.numbers import Cell, is_placeholder, text_of
from sfuc.io.limits import MAX_CELLS, MAX_COLUMNS, refusal
from sfuc.io.sheets.segments import Row, Segment, axis_start, segments
from sfuc.io.sheets.sheet import Sheet, extent, filled, is_value, roles_named
from sfuc.io.sheets.table import Column, Table
from sfuc.phrases import listing

_MAX_TABLES = 500
_SUMMARY = re.compile(
    r"(grand|sub)?(totals?|sum|summe|gesamt|average|mean|合计)(mwh?|load|capacity)?"
)


def tables_on(sheet: Sheet) -> list[Table]:
    """Every table on the sheet, top to bottom, or left to right where two stand side by side."""
    parts = [_tables(sheet, rows) for rows in _side_by_side(sheet.rows)]
    headings = [table.named("units") | table.named("load") for part in parts for table in part]
    apart = any("p_max" in h for h in headings) and any({"demand", "hour"} & h for h in headings)
    tables = [table for part in parts for table in part] if apart else _tables(sheet, sheet.rows)
    for number, table in enumerate(tables, 1):
        table.label_columns()
        table.place += f", table {number}" if len(tables) > 1 else ""
    return tables


def _side_by_side(rows: list[list[Cell]]) -> list[list[list[Cell]]]:
    used = {k for row in rows[:2000] for k, cell in enumerate(row[:200]) if cell != ""}
    runs = [list(run) for on, run in groupby(range(200), used.__contains__) if on]
    if not 1 < len(runs) < 6:
        return []
    return [[row[run[0] : run[-1] + 1] for row in rows] for run in runs]


def _tables(sheet: Sheet, rows: list[list[Cell]]) -> list[Table]:
    found: list[Table] = []
    pieces = segments(rows)
    if len(pieces) > _MAX_TABLES:
        raise refusal(sheet.place, "text and numbers alternate too often here to make a table")
    for segment in pieces:
        width = max(len(row.cells) for row in segment.head + segment.body)
        height = len(segment.head) + len(segment.body)
        if width * height > 2 * MAX_CELLS or (height if segment.across else width) > MAX_COLUMNS:
            raise refusal(
                sheet.place, f"a table has more than the limit of {MAX_COLUMNS:,} columns"
            )
        table = (_across if segment.across else _down)(sheet, segment)
        if segment.notes:
            skipped = [f"line {row.number} ({_words(row)[:40]!r})" for row in segment.notes]
            table.notes.append(f"left out as notes: {listing(skipped, 4)}")
        table.columns = [c for c in table.columns if c.header or filled(c.cells)]
        _unfold(table)
        _drop_summary(table)
        if table.columns and not (found and _append(found[-1], table)):
            found.append(table)
    return found


def _words(row: Row) -> str:
    return " ".join(" ".join(map(text_of, row.cells)).split())


def _at(cells: list[Cell], k: int) -> Cell:
    return cells[k] if k < len(cells) else ""


def _down(sheet: Sheet, segment: Segment) -> Table:
    """A table with its headings on top."""
    head, body = segment.head, segment.body
    widest = max((len(filled(row.cells)) for row in body[:20]), default=1)
    fitting = [row for row in head[-4:] if len(filled(row.cells)) >= min(widest, 2, widest - 1)]
    fitting = [
        r for r in fitting if len(filled(r.cells)) > 1 or widest < 2 or _lone_heading(r, body)
    ]
    main = max(reversed(fitting), key=lambda row: len(roles_named(row.cells)), default=None)
    if main and len(fitting) > 1 and main is fitting[-1] and _is_measures(main):
        main = fitting[-2]
    at = head.index(main) if main else len(head)
    headers = [" ".join(text_of(cell).split()) for cell in main.cells] if main else []
    if 0 < at < len(head) and len(filled(head[at - 1].cells)) > (
        widest > 2 and head[at - 1].cells[0] != ""
    ):
        headers = _under_groups(head[at - 1], headers)
    below = head[at + 1 :]
    while below and (joined := _with_second_line(headers, below[0])):
        headers, below = joined, below[1:]
    segment.notes += [row for row in below if len(filled(row.cells)) < min(widest, 2)]
    body = [row for row in below if len(filled(row.cells)) >= min(widest, 2)] + body
    width = max([len(headers), *(extent(row.cells) for row in body)])
    columns = [
        Column(str(_at([*headers], k)), [_at(r.cells, k) for r in body]) for k in range(width)
    ]
    title = _words(head[at - 1]) if at else ""
    table = Table(sheet, sheet.place, title, columns, [f"line {row.number}" for row in body])
    _check_widths(table, len(headers), body)
    return table


def _lone_heading(row: Row, body: list[Row]) -> bool:
    """One word above the second of two columns is a heading; above the first, a title."""
    return row.cells[0] == "" and extent(row.cells) == extent(body[0].cells)


def _is_measures(row: Row) -> bool:
    texts = [text_of(cell) for cell in filled(row.cells)]
    known = [bool(measure_of(t)) or t[0] in "([" or is_placeholder(t) for t in texts]
    return 2 * sum(known) >= len(known)


def _under_groups(groups: Row, headers: list[str]) -> list[str]:
    """``Start cost`` over ``Hot`` and ``Cold`` makes two headings."""
    joined, group = [], ""
    for k in range(max(len(headers), extent(groups.cells))):
        own, header = text_of(_at(groups.cells, k)), str(_at([*headers], k))
        group = own or group
        both = f"{group} {header}".strip()
        vague = not firm_role(header) or squash(header) in ("min", "max")
        joined.append(own if not header else both if vague and firm_role(both) else header)
    return joined


def _with_second_line(headers: list[str], row: Row) -> list[str] | None:
    """The headings with a row of units or of further words below; ``None`` if it is neither."""
    joined, gain, top = [], 0, ""
    for k in range(max(len(headers), extent(row.cells))):
        header, word = str(_at([*headers], k)), text_of(_at(row.cells, k))
        top = header or top
        if is_placeholder(word) or word == header:
            joined.append(header)
        elif firm_role(f"{top} {word}") and not firm_role(header) and not measure_of(word):
            joined.append(f"{top} {word}")
            gain += 1
        else:
            joined.append(f"{header} {word}" if word[0] in "([" else f"{header} [{word}]")
    return joined if gain or _is_measures(row) else None


def _check_widths(table: Table, headings: int, body: list[Row]) -> None:
    """In text, a row with too many or too few cells may have its values under wrong headings."""
    separator = table.sheet.separator
    spaced = "space" in separator
    if sum(bool(filled(column.cells)) for column in table.columns) == 1 and len(table.columns) == 1:
        span = body[-1].number - body[0].number + 1
        if len(body) < span < 2 * len(body) - 1:  # but not if every other line is blank
            by_line = {row.number: row.label for row in body}
            numbers = range(body[0].number, body[-1].number + 1)
            table.columns[0].cells = [by_line.get(number, "") for number in numbers]
            table.lines = [f"line {number}" for number in numbers]
    if not separator or not body:
        return
    wanted = headings or len(body[0].cells)
    open_ended = any(len(row.cells) == wanted and row.cells[-1] == "" for row in body)
    for row in body:
        count = len(row.cells) if open_ended else extent(row.cells)
        if count > wanted or (spaced and count < wanted):
            cure = "separate cells by tabs or commas" if spaced else "quote any cell with a comma"
            beside = f"there are {wanted} headings" if headings else f"the first has {wanted}"
            table.faults.append(f"line {row.number} has {count} cells, but {beside}; {cure}")
    full = min(wanted, max(len(row.cells) for row in body))
    if short := [str(row.number) for row in body if len(row.cells) < full]:
        table.notes.append(f"fewer cells than headings in line {listing(short)}; taken as blank")


def _across(sheet: Sheet, segment: Segment) -> Table:
    """A table with its headings at the left, as in the paper's Tables V and VI."""
    body = segment.body
    axis = axis_start(body[0].cells)
    firsts = [_first_value(row.cells) for row in (body[1:] if axis == 0 else body)]
    start = axis or min((k for k in firsts if k is not None), default=0)
    if len(body) == 1 and sheet.separator and is_value(body[0].label):
        start = 0  # in a lone row of text, an empty first cell is a missing value
    end = max(extent(row.cells) for row in body)
    top = [row for row in segment.head[-3:] if len(filled(row.cells)) >= max(end - start, 2)]
    columns, faults = [], []
    for row in top + body:
        cells = row.cells
        if row is (top + body)[0] and extent(cells) == end - start and not firm_role(row.label):
            cells = [""] * start + cells  # the empty corner is easily lost in copying
        labels = [text_of(cell) for cell in filled(cells[:start])]
        words = [f"[{t}]" if k and measure_of(t) else t for k, t in enumerate(labels)]
        columns.append(Column(" ".join(words), [_at(cells, k) for k in range(start, end)]))
        if sheet.separator and len(cells) < end:
            faults.append(f"line {row.number} has {len(cells)} cells, but another has {end}")
    first = columns[0]
    if "p_max" in roles_named([c.header for c in columns]) or len(columns) > 3 and axis is None:
        if (top or axis is not None) and not heading(first.header, "units").role:
            first.header = "name"
    elif axis is not None and not top and len(columns) > 1 and firm_role(first.header) != "hour":
        first.header = "hour" if firm_role(first.header) != "name" else first.header
    keep = [
        k for k in range(end - start) if len(columns) < 2 or any(c.cells[k] != "" for c in columns)
    ]
    for column in columns:
        column.cells = [column.cells[k] for k in keep]
    titles = [_words(row) for row in segment.head if row not in top]
    lines = [f"column {start + k + 1}" for k in keep]
    return Table(sheet, sheet.place, titles[-1] if titles else "", columns, lines, faults)


def _first_value(cells: list[Cell]) -> int | None:
    return next((k for k, cell in enumerate(cells) if is_value(cell)), None)


def _unfold(table: Table) -> None:
    """``Hour Load Hour Load`` is one table printed in two halves."""
    headers = [column.header for column in table.columns]
    size = headers.index(headers[0], 1) if headers and headers[0] in headers[1:] else 0
    if size < 2 or not headers[0] or headers != headers[:size] * (len(headers) // size):
        return
    parts = [table.columns[k : k + size] for k in range(0, len(headers), size)]
    rows = [(part, k) for part in parts for k in range(len(table.lines))]
    rows = [(part, k) for part, k in rows if any(column.cells[k] != "" for column in part)]
    table.columns = [
        Column(headers[j], [part[j].cells[k] for part, k in rows]) for j in range(size)
    ]
    table.lines = [table.lines[k] for _, k in rows]


def _append(first: Table, second: Table) -> bool:
    """Add a table to the one before, if it has the same headings and carries on from it."""
    if not first.headed or [c.header for c in first.columns] != [c.header for c in second.columns]:
        return False
    if not set(first.columns[0].cells).isdisjoint(second.columns[0].cells):
        return False
    if second.title and firm_role(first.columns[0].header) not in ("name", "hour", "time"):
        return False
    for column, more in zip(first.columns, second.columns, strict=True):
        column.cells += more.cells
    first.lines += second.lines
    first.faults += second.faults
    first.notes += [*second.notes, "parts with the same headings were joined into one table"]
    return True


def _drop_summary(table: Table) -> None:
    """Leave out totals at the foot, which would pass for one more unit or hour."""
    while len(table.lines) > 1 and table.columns:
        last = [column.cells[-1] for column in table.columns]
        label = next(
            (cell for cell in last if isinstance(cell, str) and cell and not is_value(cell)), ""
        )
        sums = [_is_sum(column) for column in table.columns if is_value(column.cells[-1])]
        if _SUMMARY.fullmatch(squash(label)):
            # A saved case has no totals, but may have a unit of that name.
            summary = any(sums) or {"cost_points", "state"}.isdisjoint(
                c.header for c in table.columns
            )
        else:
            nameless = last[0] == "" and "" not in table.columns[0].cells[:-1]
            summary = nameless and bool(sums) and all(sums) and len(table.lines) > 2
        if not summary:
            return
        table.notes.append(f"{table.lines.pop()} was left out as a total of the others")
        table.columns = [Column(column.header, column.cells[:-1]) for column in table.columns]


def _is_sum(column: Column) -> bool:
    *parts, total = Column("", column.cells).numbers or [0.0]
    return len(parts) > 1 and total != 0 and math.isclose(sum(parts), total, rel_tol=1e-4)
