"""Give times to rows that have no time of day: they are numbered, or just follow each other.

In every function, ``days`` holds the first minute of each row's day, and is empty if the table has
no dates. The starts that are returned are minutes from the start of that day, or of the table.
"""

import re
from collections import Counter
from itertools import accumulate

from sfuc.formats.limits import refusal
from sfuc.importer.cells.headers import normalize_name
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.timestamps import parse_period_label
from sfuc.importer.sheets.raw_table import RawColumn
from sfuc.importer.tables.clock_changes import BACK, FORWARD, MINUTES_PER_DAY, changes_on
from sfuc.importer.tables.dates import RowTimes, unreadable_time
from sfuc.importer.tables.values import NumberReader

_MAX_ROW_NUMBER = 1e8
_MAX_HOURS_IN_DAY = 25  # on the day when the clocks go back
_MAX_PERIODS_IN_DAY = 300  # 25 hours of 5 minutes
_SUBHOURLY_STEPS = (30, 15, 10, 5)  # minutes
_SUBHOURLY_ROW_COUNTS = (48, 96, 288)  # more likely one day in short steps than so many hours


def times_by_order(days: list[int], numbers: NumberReader) -> RowTimes:
    """Times for rows that follow each other. The rows of one day share it evenly.

    Args:
        days: The first minute of each row's day, or nothing.
        numbers: The reader of the table.
    """
    table = numbers.table
    if not days:
        row_count = len(table.lines)
        in_case_format = any(column.has_exact_name for column in table.columns_with_role("demand"))
        step = _ask_for_step(numbers, row_count, known_to_be_hours=in_case_format)
        return RowTimes(starts=[row * step for row in range(row_count)], step=step)

    rows_per_day, *other_counts = set(Counter(days).values())
    if other_counts or MINUTES_PER_DAY % rows_per_day:
        raise refusal(table.place, "the dates have no time of day, and differ in their rows")
    step = MINUTES_PER_DAY // rows_per_day
    rows_seen: Counter[int] = Counter()
    starts = []
    for day in days:
        starts.append(rows_seen[day] * step)
        rows_seen[day] += 1
    return RowTimes(starts=starts, step=step)


def times_by_duration(column: RawColumn, numbers: NumberReader) -> RowTimes:
    """Times for rows that follow each other and say how long they last.

    Args:
        column: Each row's duration, in hours unless it states a unit.
        numbers: The reader of the table.
    """
    table = numbers.table
    lengths = []
    for line, hours in zip(table.lines, numbers.read(column, "h"), strict=True):
        if not isinstance(hours, float) or not 1 <= hours * 60 <= MINUTES_PER_DAY:
            raise refusal(table.place, f"{line}, {column.label!r}: a row must last up to 24 hours")
        lengths.append(round(hours * 60))
    return RowTimes(starts=[0, *accumulate(lengths[:-1])], lengths=[*lengths])


def times_by_number(
    column: RawColumn, minute_columns: list[RawColumn], days: list[int], numbers: NumberReader
) -> RowTimes:
    """Times for rows whose hour or period is a number, or a range such as 1-4.

    Args:
        column: The numbers, from 0 or from 1.
        minute_columns: The column of minutes past the hour, if there is one.
        days: The first minute of each row's day, or nothing.
        numbers: The reader of the table.
    """
    counts, range_ends = _read_row_numbers(column, numbers)
    if None not in range_ends:
        return _times_from_ranges(counts, [end or 0 for end in range_ends])
    if minute_columns:
        return _times_from_hour_and_minute(counts, minute_columns[0], numbers)

    lowest, highest = min(counts), max(counts)
    if 2300 <= highest <= 2400 and all(count % 100 in (0, 15, 30, 45) for count in counts):
        return _times_from_hhmm(counts)
    measure = measure_of(column.measure)
    if measure and measure.time == 1 and measure.scale != 1:  # in minutes or in days
        return RowTimes(starts=[round((count - lowest) * 60 * measure.scale) for count in counts])
    if not all(float(count).is_integer() for count in counts):
        # Fractions up to 1 are a spreadsheet's time of day. Others are hours.
        minutes = MINUTES_PER_DAY if highest <= 1 else 60
        return RowTimes(starts=[round((count - lowest) * minutes) for count in counts])
    if days and len(set(counts)) == len(counts) > _MAX_PERIODS_IN_DAY:
        return times_by_order(days, numbers)  # the numbers run on through the days
    return _times_from_periods(column, counts, days, numbers)


def _read_row_numbers(
    column: RawColumn, numbers: NumberReader
) -> tuple[list[float], list[int | None]]:
    """Each row's number, from cells such as 7, "H7" or "1-4", and the end of each range."""
    counts: list[float] = []
    range_ends: list[int | None] = []
    without_unit = RawColumn(column.header, column.cells, column.label)
    for row, value in enumerate(numbers.read(without_unit)):
        count: float | None = None
        range_end = None
        if isinstance(value, str):
            count, range_end = parse_period_label(value) or (None, None)
        elif value is not None:
            count = value
        elif column.has_exact_name:
            count = row + 1.0  # in the case format, a blank hour is the row's number
        if count is None or not 0 <= count < _MAX_ROW_NUMBER:
            raise unreadable_time(numbers.table, column, row)
        counts.append(count)
        range_ends.append(range_end)
    return counts, range_ends


def _times_from_ranges(firsts: list[float], ends: list[int]) -> RowTimes:
    """Ranges of hours. ``0-4, 4-8`` share their ends, while ``1-4, 5-8`` include both ends."""
    inclusive = any(end + 1 == first for end, first in zip(ends, firsts[1:], strict=False))
    starts = [int(first) - 1 if inclusive else int(first) for first in firsts]
    hours = [(end - start) % 24 or 24 for start, end in zip(starts, ends, strict=True)]
    return RowTimes(
        starts=[60 * start for start in starts], lengths=[60 * length for length in hours]
    )


def _times_from_hour_and_minute(
    hours: list[float], minute_column: RawColumn, numbers: NumberReader
) -> RowTimes:
    first_hour = 1 if min(hours) == 1 and max(hours) == 24 else 0
    starts = []
    for row, (hour, minute) in enumerate(zip(hours, numbers.read(minute_column), strict=True)):
        if not isinstance(minute, float) or not 0 <= minute <= 60:
            raise unreadable_time(numbers.table, minute_column, row)
        starts.append(round((hour - first_hour) * 60 + minute))
    return RowTimes(starts=starts, has_clock_times=True)


def _times_from_hhmm(counts: list[float]) -> RowTimes:
    """Times such as 1330. If they run to 2400, each is the end of its interval."""
    starts = [int(count // 100 * 60 + count % 100) for count in counts]
    if max(counts) == 2400:
        first_end = min(starts)
        starts = [start - first_end for start in starts]
    return RowTimes(starts=starts, has_clock_times=True)


def _times_from_periods(
    column: RawColumn, counts: list[float], days: list[int], numbers: NumberReader
) -> RowTimes:
    """Periods of equal length that are numbered from 0 or from 1."""
    highest = max(counts)
    first = 0 if 0 in counts else 1
    could_be_hours_of_a_day = highest <= _MAX_HOURS_IN_DAY
    if days and not could_be_hours_of_a_day:
        step = min(_SUBHOURLY_STEPS, key=lambda minutes: abs(highest * minutes - MINUTES_PER_DAY))
    else:
        headed_as_hours = bool(re.search("h|stunde", normalize_name(column.header)))
        are_hours = headed_as_hours or could_be_hours_of_a_day
        step = _ask_for_step(numbers, highest - first + 1, known_to_be_hours=are_hours)
    starts = [int(count - first) * step for count in counts]
    # Unless the step is certain, it is taken from the rows: hours 0, 2, 4 last two hours each.
    step_is_certain = step != 60 or (column.has_exact_name and 1 in counts)
    return RowTimes(
        starts=_to_clock_time(starts, days, step), step=step if step_is_certain else None
    )


def _ask_for_step(numbers: NumberReader, row_count: float, *, known_to_be_hours: bool) -> int:
    """The minutes in each row, where the file only numbers its rows."""
    dialog, place = numbers.dialog, numbers.table.place
    answered = "step" in dialog.answers
    if answered or not known_to_be_hours:
        default = None if row_count in _SUBHOURLY_ROW_COUNTS else "60"
        dialog.ask("step", place, "How many minutes long is each row?", default=default)
    if answered:
        return int(dialog.numeric_answer("step", place, 1, MINUTES_PER_DAY, whole=True))
    return 60


def _to_clock_time(starts: list[int], days: list[int], step: int) -> list[int]:
    """Markets number a 23- or 25-hour day straight through; move those rows to clock time."""
    if not days:
        return starts
    day_lengths: dict[int, int] = {}
    for day, start in zip(days, starts, strict=True):
        day_lengths[day] = max(day_lengths.get(day, 0), start + step)
    short_days, long_days = set(), set()
    for day, length in day_lengths.items():
        if length == MINUTES_PER_DAY - 60 and FORWARD in changes_on(day):
            short_days.add(day)
        elif length == MINUTES_PER_DAY + 60 and BACK in changes_on(day):
            long_days.add(day)

    clock_times = []
    for day, start in zip(days, starts, strict=True):
        if day in short_days and start >= 2 * 60:  # 2:00 became 3:00
            start += 60
        elif day in long_days and start >= 3 * 60:  # 3:00 became 2:00
            start -= 60
        clock_times.append(start)
    return clock_times
