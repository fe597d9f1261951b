"""Put a table's rows in order of elapsed time, and pick the window of hours that the case covers.

Times are in minutes. Elapsed time differs from the file's local clock after a clock change.
"""

import math
from bisect import bisect_right
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from sfuc.case.fields import MAX_HOURS
from sfuc.formats.limits import refusal
from sfuc.importer.cells.timestamps import parse_timestamp
from sfuc.importer.tables.clock_changes import (
    BACK,
    FORWARD,
    MINUTES_PER_DAY,
    find_clock_changes,
    to_datetime,
)
from sfuc.importer.tables.dates import RowTimes
from sfuc.importer.tables.extra_rows import starts_without_extra_rows
from sfuc.importer.tables.load_columns import TIME_ROLES
from sfuc.importer.tables.row_times import read_row_times, usual_step
from sfuc.importer.tables.values import NumberReader

_WEEK = 168  # hours; a longer file with dates is a record to pick from, not a case


class RowInterval(NamedTuple):
    """The time that one row of a table covers, in minutes."""

    start: int  # elapsed
    local_start: int  # on the file's clock
    length: int
    row: int


@dataclass(frozen=True)
class Timeline:
    """The rows of a table in order of time.

    Attributes:
        intervals: The rows, by their start.
        origin: The elapsed minute at which hour 0 starts.
        hours: How many hours the rows span.
        dated: Whether the rows have dates.
        has_clock_times: Whether they have dates or times of day, and are not just numbered.
        is_utc: Whether the elapsed minutes are in UTC.
    """

    intervals: list[RowInterval]
    origin: int
    hours: int
    dated: bool
    has_clock_times: bool
    is_utc: bool

    def local_minute(self, hour: int) -> int:
        """The minute on the file's clock at which ``hour``, counted from 0, starts."""
        minute = self.origin + 60 * hour
        started = bisect_right(self.intervals, minute, key=lambda interval: interval.start)
        interval = self.intervals[max(started - 1, 0)]
        return interval.local_start + minute - interval.start

    def label(self, hour: int) -> str:
        """``hour``, counted from 0, as the file would name it."""
        minute = self.local_minute(hour)
        if self.dated:
            return f"{to_datetime(minute):%Y-%m-%d %H:%M}"
        if self.has_clock_times:
            return f"{minute // 60}:{minute % 60:02}"
        return f"hour {minute // 60 + 1}"

    def span_text(self) -> str:
        """The first and the last hour, as the file would name them."""
        return f"{self.label(0)} to {self.label(self.hours - 1)}"

    def hour_at(self, local_minute: int) -> int:
        """The hour, counted from 0, in which ``local_minute`` on the file's clock falls."""
        not_ended = (row for row in self.intervals if row.local_start + row.length > local_minute)
        interval = next(not_ended, self.intervals[-1])
        return (interval.start + local_minute - interval.local_start - self.origin) // 60


def read_timeline(numbers: NumberReader) -> Timeline:
    """The timeline of the table that ``numbers`` reads, whose columns have their roles."""
    times = read_row_times(numbers)
    table = numbers.table
    headed_as_utc = any(
        "utc" in column.header.lower() for column in table.columns_with_role("time")
    )
    elapsed = _elapsed_starts(times, numbers, headed_as_utc=headed_as_utc)
    if any(before > after for before, after in pairwise(elapsed.values())):
        numbers.notify("the rows were put in order of time")
    intervals = _sorted_intervals(times, elapsed)
    if max(interval.length for interval in intervals) > MINUTES_PER_DAY:
        raise refusal(table.place, "the rows are more than a day apart; give hourly load")

    first, last = intervals[0], intervals[-1]
    origin = first.start
    if first.length < 60:
        origin -= first.local_start % 60  # short rows are averaged over whole hours of the clock
    return Timeline(
        intervals=intervals,
        origin=origin,
        hours=math.ceil((last.start + last.length - origin) / 60),
        dated=times.dated,
        has_clock_times=times.has_clock_times,
        is_utc=headed_as_utc or bool(times.utc_offsets),
    )


def _elapsed_starts(
    times: RowTimes, numbers: NumberReader, *, headed_as_utc: bool
) -> dict[int, int]:
    """Each row's start in elapsed minutes, by row."""
    starts = starts_without_extra_rows(times, numbers)
    if times.utc_offsets:
        return {row: start - times.utc_offsets[row] for row, start in starts.items()}
    if times.dated and not headed_as_utc and usual_step(times.starts) <= 60:
        other_roles = (None, *TIME_ROLES, "reserve", "renewable_min", "renewable_max")
        series = next(column for column in numbers.table.columns if column.role not in other_roles)
        changes = find_clock_changes(list(starts.values()), [series.cells[row] for row in starts])
        return _through_clock_changes(starts, changes)
    return starts


def _through_clock_changes(starts: dict[int, int], changes: dict[int, int]) -> dict[int, int]:
    """Each row's elapsed minutes. A row for a skipped hour is empty, and is left out."""
    seen: set[int] = set()
    elapsed = {}
    for row, start in starts.items():
        hour = start - start % 60
        if changes.get(hour) == FORWARD:
            continue
        hours_ahead = sum(direction for change, direction in changes.items() if change < hour)
        if changes.get(hour) == BACK and start in seen:
            hours_ahead += BACK  # the second pass through the repeated hour
        elapsed[row] = start - 60 * hours_ahead
        seen.add(start)
    return elapsed


def _sorted_intervals(times: RowTimes, elapsed: dict[int, int]) -> list[RowInterval]:
    step = times.step or usual_step(list(elapsed.values()))
    lengths = times.lengths or [None] * len(times.starts)
    intervals = sorted(
        RowInterval(
            start=start, local_start=times.starts[row], length=lengths[row] or step, row=row
        )
        for row, start in elapsed.items()
    )
    if step < 60 and not times.lengths:
        _hold_until_next_reading(intervals, step)
    return intervals


def _hold_until_next_reading(intervals: list[RowInterval], step: int) -> None:
    """Telemetry adds readings between its regular ones, or is late with one.

    Each reading lasts until the next, unless a whole step has none.
    """
    for position, (interval, following) in enumerate(pairwise(intervals)):
        gap = following.start - interval.start
        if 0 < gap < 2 * step:
            intervals[position] = interval._replace(length=gap)
    last = intervals[-1]
    if len(intervals) > 1 and intervals[-2].length != step:  # it must not begin another hour
        intervals[-1] = last._replace(length=min(step, 60 - last.local_start % 60))


def choose_window(timeline: Timeline, numbers: NumberReader) -> range:
    """The hours to use: all of a short file, and those that the user picks from a long one.

    Args:
        timeline: The rows of the load's table.
        numbers: The reader of that table, which takes the questions "start" and "hours".

    Returns:
        Hours of the timeline, counted from 0.
    """
    dialog, place = numbers.dialog, numbers.table.place
    answers = dialog.answers
    if not timeline.dated and timeline.hours <= 24 and not answers.keys() & {"start", "hours"}:
        return range(timeline.hours)

    is_long = timeline.hours > (_WEEK if timeline.dated else MAX_HOURS)
    start = _ask_for_start(timeline, numbers, must_answer=is_long and "hours" not in answers)
    first, one_day_later = _hours_named_by(start, timeline, place)
    end = timeline.hours
    if is_long or ("start" in answers and not start.isdecimal()):
        end = min(end, one_day_later)
    count = end - first
    if count == timeline.hours and "hours" not in answers and _may_close_the_day(timeline, numbers):
        question = "The last row may only mark where the hours end. How many hours are there?"
        options = {str(count - 1): f"{count - 1}: without it", str(count): f"{count}: with it"}
        dialog.ask("hours", place, question, options)
    dialog.ask("hours", place, "How many hours?", default=str(count))
    if "hours" in answers:
        count = int(dialog.numeric_answer("hours", place, 1, MAX_HOURS, whole=True))

    if first + count > timeline.hours:
        message = f"only {timeline.hours - first} hours are left from {timeline.label(first)}"
        raise refusal(place, message)
    if count < timeline.hours:
        span = f"{timeline.label(first)} to {timeline.label(first + count - 1)}"
        numbers.notify(f"{count} hours were taken, {span}", "hours")
    return range(first, first + count)


def _may_close_the_day(timeline: Timeline, numbers: NumberReader) -> bool:
    """Whether hourly rows end at the time of day at which they began, as 00:00 to 24:00 do."""
    first, last = timeline.intervals[0], timeline.intervals[-1]
    minutes = last.local_start - first.local_start
    if last.length != 60 or not minutes or minutes % MINUTES_PER_DAY:
        return False
    hour_columns = numbers.table.columns_with_role("hour")
    return timeline.has_clock_times or any(column.numbers[:1] == [0] for column in hour_columns)


def _ask_for_start(timeline: Timeline, numbers: NumberReader, *, must_answer: bool) -> str:
    if timeline.dated:
        earliest = timeline.label(0).removesuffix(" 00:00")
        detail, unit = timeline.span_text(), "day"
    else:
        earliest = "1"
        detail, unit = f"a case holds up to {MAX_HOURS}", "hour"
    question = (
        f"The file has {timeline.hours:,} hours ({detail}). From which {unit}, such as {earliest}?"
    )
    default = None if must_answer else earliest
    return numbers.dialog.ask("start", numbers.table.place, question, default=default).strip()


def _hours_named_by(start: str, timeline: Timeline, place: str) -> tuple[int, int]:
    """The hour that the answer ``start`` names, and the hour that is a day later on the clock."""
    stamp = parse_timestamp(start)
    if start.isdecimal() and len(start) < 8:  # eight digits are a date, yyyymmdd
        first = int(start) - 1
        one_day_later = first + 24
    elif timeline.dated and stamp and stamp.dated:
        days = {day for day in (stamp.day_first, stamp.month_first) if day}
        if len(days) > 1:
            raise refusal(place, f"start {start!r} could be two days; write it as year-month-day")
        minute = days.pop().toordinal() * MINUTES_PER_DAY + (stamp.minutes or 0)
        first = timeline.hour_at(minute)
        one_day_later = timeline.hour_at(minute + MINUTES_PER_DAY)
        if stamp.minutes is None and first < 0 < one_day_later:
            first = 0  # the file begins during that day
    else:
        wanted = "an hour's number"
        if timeline.dated:
            wanted = f"a date such as 2024-01-31, or {wanted}"
        raise refusal(place, f"start must be {wanted}, not {start!r}")
    if not 0 <= first < timeline.hours:
        message = f"start {start!r} is outside the file, which runs from {timeline.span_text()}"
        raise refusal(place, message)
    return first, max(one_day_later, first + 1)
