"""Tell a column of local times from one in UTC, where a table has both.

The load is read in local time, since people name a day by it. Another hourly table is matched to
the load on a clock that both have.
"""

import re

from sfuc.importer.cells.numbers import text_of
from sfuc.importer.cells.timestamps import parse_timestamp
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.tables.clock_changes import MINUTES_PER_DAY

_UTC_HEADING = re.compile("(?i)(utc|gmt)(?! ?[+-] ?0?[1-9])")
_UTC_SUFFIX = re.compile(r"(?i)(\dz|utc|\+00:?00)$")


def is_in_utc(table: RawTable, column: RawColumn) -> bool:
    """Whether ``column`` is in UTC, by its heading, its cells or the notes on ``table``."""
    if is_local(column):
        return False
    note = rf"(?i)(?<!\w){re.escape(column.header)}\W+((is|are|in) )*(utc|gmt)\b(?! ?[+-] ?\d)"
    return bool(
        _UTC_HEADING.search(column.header)
        or any(_UTC_SUFFIX.search(text_of(cell)) for cell in column.cells[:1])
        or (column.header and re.search(note, table.surrounding_text))
    )


def is_local(column: RawColumn) -> bool:
    """Whether the heading of ``column`` says that its times are local."""
    return "local" in column.header.lower()


def reads_utc(table: RawTable) -> bool:
    """Whether the column from which the times of ``table`` are read is in UTC."""
    return any(is_in_utc(table, column) for column in table.columns_with_role("time"))


def prefer_utc(table: RawTable) -> None:
    """If ``table`` has a column of times in UTC, leave its other columns of times unread."""
    columns = table.columns_with_role("time")
    if reads_utc(table):
        for column in columns:
            if not is_in_utc(table, column) and not column.by_hand:
                column.leave_unread("the load's times are in UTC")


def utc_offset(table: RawTable, row: int) -> int | None:
    """The minutes by which the time read in ``row`` of ``table`` is ahead of UTC.

    Returns:
        ``None`` unless the table also has an unread column of UTC times.
    """
    read = [_minute_of(column, row) for column in table.columns_with_role("time")]
    unread = [column for column in table.columns if not column.role and is_in_utc(table, column)]
    in_utc = [_minute_of(column, row) for column in unread]
    local = next((minute for minute in read if minute is not None), None)
    utc = next((minute for minute in in_utc if minute is not None), None)
    return None if local is None or utc is None else local - utc


def _minute_of(column: RawColumn, row: int) -> int | None:
    """``None`` unless the cell has a time and a date that can be read in only one way."""
    stamp = parse_timestamp(text_of(column.cells[row]))
    if stamp is None or stamp.minutes is None:
        return None
    days = {day for day in (stamp.day_first, stamp.month_first) if day}
    return days.pop().toordinal() * MINUTES_PER_DAY + stamp.minutes if len(days) == 1 else None
