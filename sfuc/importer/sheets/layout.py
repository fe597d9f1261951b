"""Find the tables on a sheet, whether they are stacked, side by side, transposed or wrapped.

``regions`` divides the rows among the tables. ``vertical_tables`` or ``horizontal_tables`` builds
each one, and ``cleanup`` joins its parts and removes its totals. This module runs those steps.
"""

import re
from itertools import groupby

from sfuc.case.fields import MAX_UNITS
from sfuc.common.phrases import listing
from sfuc.formats.limits import MAX_CELLS, MAX_COLUMNS, check_rows, refusal
from sfuc.importer.cells.numbers import Cell, parse_number, text_of
from sfuc.importer.sheets.cleanup import (
    append_rows,
    drop_total_rows,
    is_continuation,
    stack_repeated_columns,
)
from sfuc.importer.sheets.horizontal_tables import horizontal_table
from sfuc.importer.sheets.named_sheets import region_of_named_sheet
from sfuc.importer.sheets.raw_table import RawTable, UnreadRow
from sfuc.importer.sheets.regions import MAX_HEADING_ROWS, SheetRow, TableRegion, find_regions
from sfuc.importer.sheets.sheet import Sheet, filled, roles_named, too_many_columns, used_width
from sfuc.importer.sheets.vertical_tables import vertical_table

_MAX_REGIONS = 500  # on one sheet
_MAX_BLOCKS_SIDE_BY_SIDE = 5  # more than this is one table with spacing between its columns
# The part of a sheet that is searched for the empty columns between tables.
_ROWS_TO_INSPECT = 2000
_COLUMNS_TO_INSPECT = 200
# The roles that give a table away. Blocks of columns are separate tables if they show two kinds.
_TELLTALE_ROLES = {"units": {"p_max"}, "load": {"demand", "hour"}, "lines": {"from_bus"}}
# A note that sets a value, such as "Reserve: 10% of the load".
NOTE_WITH_DATA = re.compile(
    r"(?i)(reserve|cost|price|tax|penalty|capacity|limit)\D{0,30}"
    r"([$€£] ?\d|\d[\d.,]* ?([%$€£]|[kMG]W))"
)

_Grid = list[list[Cell]]


def tables_on(sheet: Sheet) -> list[RawTable]:
    """Every table on ``sheet``: from top to bottom, and from left to right if side by side.

    Raises ``CaseError`` if the sheet is too large, or is clearly not made of tables.
    """
    check_rows(sheet.place, sum(1 for row in sheet.rows if row))
    _check_start_of_long_sheet(sheet)
    blocks = _split_at_empty_columns(sheet.rows)
    tables = [table for block in blocks for table in _stacked_tables(sheet, block)]
    if not _are_separate_tables(tables):
        tables = _stacked_tables(sheet, sheet.rows)
    for number, table in enumerate(tables, 1):
        table.label_columns()
        if len(tables) > 1:
            table.place += f", table {number}"
    return tables


def _check_start_of_long_sheet(sheet: Sheet) -> None:
    """Refuse far too many units, or no numbers at all, without reading the whole sheet."""
    row_count = 2 * MAX_UNITS
    if len(sheet.rows) < row_count:
        return
    for region in find_regions(sheet.rows[:row_count]):
        heading_rows = region.head[-MAX_HEADING_ROWS:]
        roles = {role for row in heading_rows for role in roles_named(row.cells)}
        lists_units = "p_max" in roles and not roles & {"hour", "time"}
        if lists_units and len(region.body) > MAX_UNITS:
            raise refusal(sheet.place, f"there are more units than the limit of {MAX_UNITS:,}")
        if len(region.head) > MAX_UNITS:
            raise refusal(sheet.place, "this is text, not a table of numbers")


def _split_at_empty_columns(rows: _Grid) -> list[_Grid]:
    """The blocks of columns that may be tables side by side; none unless there are a few."""
    used_columns = {
        column
        for row in rows[:_ROWS_TO_INSPECT]
        for column, cell in enumerate(row[:_COLUMNS_TO_INSPECT])
        if cell != ""
    }
    runs = groupby(range(_COLUMNS_TO_INSPECT), key=lambda column: column in used_columns)
    blocks = [list(columns) for is_used, columns in runs if is_used]
    if not 1 < len(blocks) <= _MAX_BLOCKS_SIDE_BY_SIDE:
        return []
    return [[row[columns[0] : columns[-1] + 1] for row in rows] for columns in blocks]


def _are_separate_tables(tables: list[RawTable]) -> bool:
    """Whether these blocks of columns are different tables, not one table with an empty column."""
    roles_by_table = [
        {role for kind in _TELLTALE_ROLES for role in table.roles_in_headings(kind)}
        for table in tables
    ]
    all_roles = {role for roles in roles_by_table for role in roles}
    kinds = [kind for kind, telltales in _TELLTALE_ROLES.items() if telltales & all_roles]
    if "lines" in kinds and any(len(roles) < 2 for roles in roles_by_table):
        return False  # a line's "Capacity" column, set apart from the rest, is no table of units
    return len(kinds) > 1


def _stacked_tables(sheet: Sheet, rows: _Grid) -> list[RawTable]:
    """The tables in these rows of the sheet, from top to bottom."""
    whole_sheet = region_of_named_sheet(sheet.name, rows)
    regions = [whole_sheet] if whole_sheet else find_regions(rows)
    if len(regions) > _MAX_REGIONS:
        raise refusal(sheet.place, "text and numbers alternate too often here to make a table")
    tables: list[RawTable] = []
    for region in regions:
        table = _build_table(sheet, region)
        if not table.columns:
            continue
        if tables and is_continuation(tables[-1], table):
            append_rows(tables[-1], table)
        else:
            tables.append(table)
    return tables


def _build_table(sheet: Sheet, region: TableRegion) -> RawTable:
    _check_region_size(sheet, region)
    table = horizontal_table(sheet, region) if region.horizontal else vertical_table(sheet, region)
    headings = " ".join(column.header for column in table.columns)
    captions = [row for row in region.head + region.notes if _is_caption(row, table, headings)]
    table.surrounding_text = " ".join([table.title, *(row.text for row in captions)])
    table.unread_rows = [
        UnreadRow(f"line {row.number} ({row.text[:60]!r})", tuple(row.cells))
        for row in captions
        if _may_hold_data(row)
    ]
    table.notes += _notes_on_region(sheet, region)
    table.columns = [column for column in table.columns if column.header or filled(column.cells)]
    stack_repeated_columns(table)
    drop_total_rows(table, headings_known=region.headings_known)
    return table


def _is_caption(row: SheetRow, table: RawTable, headings: str) -> bool:
    """Whether a row of text is a title or a note, and not a part of the table."""
    if len(filled(row.cells)) == 1:
        return True
    last_cell = filled(row.cells)[-1]
    in_a_column = any(last_cell in column.cells[-1:] + column.cells[:1] for column in table.columns)
    return not in_a_column and " ".join(text_of(row.label).split()) not in headings


def _may_hold_data(row: SheetRow) -> bool:
    """Whether a title or a note sets a value, or is a row of numbers with another separator."""
    if len(filled(row.cells)) > 1 and any(map(parse_number, row.cells)):
        return True
    words = re.findall(r"[^\s;,|]+", row.text)
    number_count = sum(parse_number(word) is not None for word in words)
    is_row_of_numbers = number_count > 1 and 2 * number_count > len(words)
    return is_row_of_numbers or NOTE_WITH_DATA.search(row.text) is not None


def _check_region_size(sheet: Sheet, region: TableRegion) -> None:
    rows = region.head + region.body
    width = max(used_width(row.cells) for row in rows)
    column_count = len(rows) if region.horizontal else width
    # Short rows are padded to the full width, so one very long row can multiply the cells.
    if column_count > MAX_COLUMNS or width * len(rows) > 2 * MAX_CELLS:
        raise too_many_columns(sheet.place)


def _notes_on_region(sheet: Sheet, region: TableRegion) -> list[str]:
    """Tell the user of rows that were skipped, and of hidden cells that were not."""
    notes = []
    skipped = [f"line {row.number} ({row.text[:40]!r})" for row in region.notes]
    if skipped:
        notes.append(f"these lines were left out as notes: {listing(skipped, 4)}")
    hidden = [str(row.number) for row in region.body if row.number in sheet.hidden_rows]
    if hidden:
        notes.append(f"hidden rows were read like the others: {listing(hidden)}")
    return [*notes, *sheet.notes]
