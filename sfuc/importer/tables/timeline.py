"""A load table's rows in order of real time, through clock changes, and a window of hours."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from sfuc.case.fields import MAX_HOURS
from sfuc.formats.limits import refusal
from sfuc.importer.cells.stamps import stamp_in
from sfuc.importer.tables.clock_changes import DAY, clock_changes, moment
from sfuc.importer.tables.dates import Times
from sfuc.importer.tables.times import usual_step
from sfuc.importer.tables.values import Values

_WEEK = 168  # a dated file that is longer is a record to pick from, not a case
_MEASURED = ("demand", "plant_profile", "bus_weight")


class Interval(NamedTuple):
    """One row: its start in elapsed minutes and on the file's clock, and its length."""

    start: int
    local: int
    length: int
    row: int


@dataclass(frozen=True)
class Timeline:
    """Hours are counted from 0 at ``origin``."""

    intervals: list[Interval]
    origin: int
    hours: int
    dated: bool
    clocked: bool
    universal: bool  # elapsed minutes are UTC

    def local(self, hour: int) -> int:
        """The start of an hour on the file's clock."""
        minute = self.origin + 60 * hour
        near = self.intervals[max(bisect_right(self.intervals, (minute + 1,)) - 1, 0)]
        return near.local + minute - near.start

    def label(self, hour: int) -> str:
        """An hour as the file would name it."""
        local = self.local(hour)
        if self.dated:
            return f"{moment(local):%Y-%m-%d %H:%M}"
        return f"{local // 60}:{local % 60:02}" if self.clocked else f"hour {local // 60 + 1}"

    def hour_at(self, local: int) -> int:
        """The hour in which a time on the file's clock falls."""
        later = (i for i in self.intervals if i.local + i.length > local)
        near = next(later, self.intervals[-1])
        return (near.start + local - near.local - self.origin) // 60


def timeline(times: Times, values: Values) -> Timeline:
    """Sort the rows and give each its length."""
    elapsed = dict(enumerate(times.starts))
    universal = any("utc" in column.header.lower() for column in values.table.having("time"))
    if times.offsets:
        elapsed = {row: start - times.offsets[row] for row, start in elapsed.items()}
    elif times.dated and not universal and usual_step(times.starts) <= 60:
        changes = clock_changes(times.starts, values.table.having(*_MEASURED)[0].cells)
        elapsed = _through_clock_changes(times.starts, changes)
    if any(a > b for a, b in pairwise(elapsed.values())):
        values.tell("the rows were put in order of time")
    step = times.step or usual_step(list(elapsed.values()))
    lengths = times.lengths or [None] * len(times.starts)
    intervals = sorted(
        Interval(t, times.starts[k], lengths[k] or step, k) for k, t in elapsed.items()
    )
    if step < 60 and not times.lengths:  # telemetry adds readings between its regular ones
        for k, (row, after) in enumerate(pairwise(intervals)):
            if 0 < after.start - row.start < step:
                intervals[k] = row._replace(length=after.start - row.start)
    if max(interval.length for interval in intervals) > DAY:
        raise refusal(values.table.place, "the rows are more than a day apart; give hourly load")
    first, last = intervals[0], intervals[-1]
    origin = first.start - (first.local % 60 if first.length < 60 else 0)
    hours = math.ceil((last.start + last.length - origin) / 60)
    return Timeline(
        intervals, origin, hours, times.dated, times.clocked, universal or bool(times.offsets)
    )


def _through_clock_changes(starts: list[int], changes: dict[int, int]) -> dict[int, int]:
    """Each row's elapsed minutes. A row for a skipped hour is empty, and is left out."""
    seen: set[int] = set()
    elapsed = {}
    for row, start in enumerate(starts):
        hour = start - start % 60
        if changes.get(hour) != 1:
            again = changes.get(hour) == -1 and start in seen
            passed = sum(way for change, way in changes.items() if change < hour)
            elapsed[row] = start + 60 * (again - passed)
            seen.add(start)
    return elapsed


def window(line: Timeline, values: Values) -> range:
    """The hours to use: all of a short file, and what the user picks from a long one."""
    interview, place = values.interview, values.table.place
    answers = interview.answers
    long = line.hours > (_WEEK if line.dated else MAX_HOURS)
    if not (long or line.dated or line.hours > 24 or answers.keys() & {"start", "hours"}):
        return range(line.hours)
    opening = line.label(0).removesuffix(" 00:00") if line.dated else "1"
    span = (
        f"{line.label(0)} to {line.label(line.hours - 1)}"
        if line.dated
        else f"a case holds up to {MAX_HOURS}"
    )
    kind = "day" if line.dated else "hour"
    question = f"The file has {line.hours:,} hours ({span}). From which {kind}, such as {opening}?"
    default = opening if not long or "hours" in answers else None
    start = interview.ask("start", place, question, default=default).strip()
    first, day_ends = _first_hour(line, start, values)
    one_day = long or ("start" in answers and not start.isdecimal())
    count = min(day_ends if one_day else line.hours, line.hours) - first
    interview.ask("hours", place, "How many hours?", default=str(count))
    if "hours" in answers:
        count = int(interview.number("hours", place, 1, MAX_HOURS, whole=True))
    if first + count > line.hours:
        raise refusal(place, f"only {line.hours - first} hours are left from {line.label(first)}")
    if count < line.hours:
        values.tell(
            f"{count} hours were taken, {line.label(first)} to {line.label(first + count - 1)}",
            "hours",
        )
    return range(first, first + count)


def _first_hour(line: Timeline, start: str, values: Values) -> tuple[int, int]:
    """The hour that the answer names, and the hour at which a day from then ends."""
    place, stamp = values.table.place, stamp_in(start)
    if start.isdecimal() and len(start) < 8:
        first = int(start) - 1
        ends = first + 24
    elif line.dated and stamp and stamp.dated:
        days = {day for day in (stamp.day_first, stamp.month_first) if day}
        if len(days) > 1:
            raise refusal(place, f"start {start!r} could be two days; write it as year-month-day")
        local = days.pop().toordinal() * DAY + (stamp.minutes or 0)
        first, ends = line.hour_at(local), line.hour_at(local + DAY)
        first = 0 if stamp.minutes is None and first < 0 < ends else first
    else:
        wanted = "a date such as 2024-01-31, or " * line.dated
        raise refusal(place, f"start must be {wanted}an hour's number, not {start!r}")
    if not 0 <= first < line.hours:
        span = f"{line.label(0)} to {line.label(line.hours - 1)}"
        raise refusal(place, f"start {start!r} is outside the file, which runs from {span}")
    return first, max(ends, first + 1)
