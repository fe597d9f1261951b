"""Work out when each row of an hourly table is, from whichever time columns the table has."""

import re
from collections import Counter
from itertools import pairwise

from sfuc.importer.cells.headers import normalize_name
from sfuc.importer.cells.timestamps import Timestamp
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.tables.clock_changes import MINUTES_PER_DAY
from sfuc.importer.tables.dates import (
    RowTimes,
    days_from_parts,
    days_from_timestamps,
    read_timestamps,
    times_of_day,
)
from sfuc.importer.tables.load_columns import TIME_ROLES
from sfuc.importer.tables.numbered_rows import times_by_duration, times_by_number, times_by_order
from sfuc.importer.tables.time_zones import is_in_utc, is_local
from sfuc.importer.tables.values import NumberReader

_INTERVAL_END_HEADING = re.compile(r"ending|end$|endof|^end|^he$")


def read_row_times(numbers: NumberReader) -> RowTimes:
    """The times, on the file's own clock, of the rows of the table that ``numbers`` reads.

    The day comes from a column of dates, or from columns of year, month and day. The time within
    it comes from a time of day, or else from a numbered hour or period, or else from the order of
    the rows. Time columns that are not needed lose their role.
    """
    table = numbers.table
    columns = table.columns_with_role("time", "hour")
    # The user's choice comes first. Local time comes before UTC, since people name a day by it.
    columns.sort(
        key=lambda column: (not column.by_hand, not is_local(column), is_in_utc(table, column))
    )
    stamps = _timestamps_by_column(columns, numbers)
    date_column, clock_column = _date_and_clock_columns(stamps)
    date_parts = [] if date_column else _year_month_day_columns(table)

    durations = [
        column for column in table.columns_with_role("duration") if set(column.numbers) != {1}
    ]
    if durations and not (clock_column or date_column or date_parts):
        _keep_only_time_columns(table, durations)
        return times_by_duration(durations[0], numbers)

    number_column = None
    if not clock_column:
        number_column = next((column for column in columns if column not in stamps), None)
    minute_columns = table.columns_with_role("minute") if number_column else []
    needed = [column for column in (date_column, clock_column, number_column) if column]
    _keep_only_time_columns(table, needed + date_parts + minute_columns)

    if date_column:
        days = days_from_timestamps(stamps[date_column], numbers)
    else:
        days = days_from_parts(date_parts, numbers)
    if clock_column:
        times = times_of_day(stamps[clock_column])
    elif number_column:
        times = times_by_number(number_column, minute_columns, days, numbers)
    else:
        times = times_by_order(days, numbers)

    if days:
        times.starts = [day + start for day, start in zip(days, times.starts, strict=True)]
        times.dated = times.has_clock_times = True
    elif not (number_column and number_column.has_exact_name and len(set(times.starts)) > 24):
        _continue_past_midnight(times, numbers)
    if clock_column and not times.lengths:
        _shift_ends_to_starts(times, clock_column, numbers)
    return times


def usual_step(starts: list[int]) -> int:
    """The commonest number of minutes between neighbouring ``starts``; the shorter on a tie."""
    steps = Counter(after - before for before, after in pairwise(sorted(set(starts))))
    return min(steps, key=lambda step: (-steps[step], step), default=60)


def _timestamps_by_column(
    columns: list[RawColumn], numbers: NumberReader
) -> dict[RawColumn, list[Timestamp]]:
    found = {column: read_timestamps(column, numbers) for column in columns}
    return {column: stamps for column, stamps in found.items() if stamps}


def _date_and_clock_columns(
    stamps_by_column: dict[RawColumn, list[Timestamp]],
) -> tuple[RawColumn | None, RawColumn | None]:
    """The column that gives the date, and the one that gives the time of day.

    One column that has both is preferred, since two columns may be of different time zones.
    """
    date_column = next(
        (column for column, stamps in stamps_by_column.items() if stamps[0].dated), None
    )
    if date_column and len({stamp.minutes for stamp in stamps_by_column[date_column]}) > 1:
        return date_column, date_column
    for column, stamps in stamps_by_column.items():
        if any(stamp.minutes for stamp in stamps):
            return (column, column) if stamps[0].dated else (date_column, column)
    return date_column, None


def _year_month_day_columns(table: RawTable) -> list[RawColumn]:
    parts = [
        column for role in ("year", "month", "day") for column in table.columns_with_role(role)
    ]
    return parts if len(parts) == 3 else []


def _keep_only_time_columns(table: RawTable, needed: list[RawColumn]) -> None:
    for column in table.columns_with_role(*TIME_ROLES):
        if column not in needed:
            column.leave_unread("the time is read from other columns")


def _continue_past_midnight(times: RowTimes, numbers: NumberReader) -> None:
    """Times of day that fall by 12 hours or more have passed into the next day."""
    falls = [before - after for before, after in pairwise(times.starts) if after < before]
    if not falls or min(falls) < MINUTES_PER_DAY // 2 or max(times.starts) > MINUTES_PER_DAY:
        return
    midnight, starts = 0, times.starts[:1]
    for previous, start in pairwise(times.starts):
        if start < previous:
            midnight += MINUTES_PER_DAY
        starts.append(midnight + start)
    times.starts = starts
    numbers.notify("where the hours start again, they were read as the next day")


def _shift_ends_to_starts(times: RowTimes, clock_column: RawColumn, numbers: NumberReader) -> None:
    """Many operators label each value with the end of its interval: 01:00 to 24:00."""
    step, first, last = usual_step(times.starts), min(times.starts), max(times.starts)
    heading_says_so = _INTERVAL_END_HEADING.search(normalize_name(clock_column.header))
    times_show_it = first % MINUTES_PER_DAY == step and last % MINUTES_PER_DAY == 0
    if len(times.starts) > 1 and (heading_says_so or times_show_it):
        times.starts = [start - step for start in times.starts]
        times.shifted_from_ends = True
        numbers.notify("each time was read as the end of its interval")
