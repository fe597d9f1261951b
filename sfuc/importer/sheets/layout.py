"""Find the tables on a sheet, whichever way they run and however they are headed or wrapped."""

from itertools import groupby

from sfuc.case.fields import MAX_UNITS
from sfuc.common.phrases import listing
from sfuc.formats.limits import MAX_CELLS, MAX_COLUMNS, check_rows, refusal
from sfuc.importer.cells.numbers import Cell
from sfuc.importer.sheets.cleanup import append, drop_summary, unfold
from sfuc.importer.sheets.horizontal_tables import table_across
from sfuc.importer.sheets.named_sheets import plain_segments
from sfuc.importer.sheets.raw_table import RawTable
from sfuc.importer.sheets.regions import segments
from sfuc.importer.sheets.sheet import Sheet, extent, filled, roles_named
from sfuc.importer.sheets.vertical_tables import table_down

_MAX_TABLES = 500


def tables_on(sheet: Sheet) -> list[RawTable]:
    """Every table on the sheet, top to bottom, or left to right where two stand side by side."""
    check_rows(sheet.place, sum(map(bool, sheet.rows)))
    _refuse_early(sheet)
    parts = [_tables(sheet, rows) for rows in _side_by_side(sheet.rows)]
    headings = [t.named("units") | t.named("load") | t.named("lines") for p in parts for t in p]
    marks = ({"p_max"}, {"demand", "hour"}, {"from_bus"})
    apart = sum(any(mark & named for named in headings) for mark in marks) > 1
    apart = apart and (not any("from_bus" in h for h in headings) or min(map(len, headings)) > 1)
    tables = [table for part in parts for table in part] if apart else _tables(sheet, sheet.rows)
    for number, table in enumerate(tables, 1):
        table.label_columns()
        table.place += f", table {number}" if len(tables) > 1 else ""
    return tables


def _refuse_early(sheet: Sheet) -> None:
    """Far too many units, or no numbers at all, show in the first few thousand rows."""
    if len(sheet.rows) < 2 * MAX_UNITS:
        return
    for segment in segments(sheet.rows[: 2 * MAX_UNITS]):
        named = set().union(*(roles_named(row.cells) for row in segment.head[-3:]))
        if len(segment.body) > MAX_UNITS and "p_max" in named and not named & {"hour", "time"}:
            raise refusal(sheet.place, f"there are more units than the limit of {MAX_UNITS:,}")
        if len(segment.head) > MAX_UNITS:
            raise refusal(sheet.place, "this is text, not a table of numbers")


def _side_by_side(rows: list[list[Cell]]) -> list[list[list[Cell]]]:
    used = {k for row in rows[:2000] for k, cell in enumerate(row[:200]) if cell != ""}
    runs = [list(run) for on, run in groupby(range(200), used.__contains__) if on]
    if not 1 < len(runs) < 6:
        return []
    return [[row[run[0] : run[-1] + 1] for row in rows] for run in runs]


def _tables(sheet: Sheet, rows: list[list[Cell]]) -> list[RawTable]:
    found: list[RawTable] = []
    pieces = plain_segments(sheet.name, rows) or segments(rows)
    if len(pieces) > _MAX_TABLES:
        raise refusal(sheet.place, "text and numbers alternate too often here to make a table")
    for segment in pieces:
        width = max(extent(row.cells) for row in segment.head + segment.body)
        height = len(segment.head) + len(segment.body)
        if width * height > 2 * MAX_CELLS or (height if segment.across else width) > MAX_COLUMNS:
            raise refusal(
                sheet.place, f"a table has more than the limit of {MAX_COLUMNS:,} columns"
            )
        table = (table_across if segment.across else table_down)(sheet, segment)
        lone = [row for row in segment.head + segment.notes if len(filled(row.cells)) == 1]
        table.surrounding_text = " ".join([table.title, *(row.words for row in lone)])
        if segment.notes:
            skipped = [f"line {row.number} ({row.words[:40]!r})" for row in segment.notes]
            table.notes.append(f"left out as notes: {listing(skipped, 4)}")
        if hidden := [str(row.number) for row in segment.body if row.number in sheet.hidden]:
            table.notes.append(f"hidden rows were read like the others: {listing(hidden)}")
        table.notes += sheet.notes
        table.columns = [c for c in table.columns if c.header or filled(c.cells)]
        unfold(table)
        drop_summary(table, plain=segment.plain)
        if table.columns and not (found and append(found[-1], table)):
            found.append(table)
    return found
