"""Rows that are only numbered, as hours or as periods, or that only follow each other."""

import re
from collections import Counter
from itertools import accumulate

from sfuc.formats.limits import refusal
from sfuc.importer.cells.headers import squash
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.stamps import count_in
from sfuc.importer.sheets.table import Column
from sfuc.importer.tables.clock_changes import DAY, changes_on
from sfuc.importer.tables.dates import Times, unreadable
from sfuc.importer.tables.values import Values


def times_by_order(days: list[int], values: Values) -> Times:
    """Rows with no time follow each other, and share their day evenly if they have one."""
    count = len(values.table.lines)
    if not days:
        step = _step(values, count, hours=any(c.exact for c in values.table.having("demand")))
        return Times([k * step for k in range(count)], step=step)
    rows_a_day, *others = set(Counter(days).values())
    if others or DAY % rows_a_day:
        raise refusal(values.table.place, "the dates have no time of day, and differ in their rows")
    step = DAY // rows_a_day
    seen: Counter[int] = Counter()
    starts = []
    for day in days:
        starts.append(seen[day] * step)
        seen[day] += 1
    return Times(starts, step=step)


def times_by_duration(column: Column, values: Values) -> Times:
    """Rows that say how long they last follow each other."""
    lengths = []
    for k, hours in enumerate(values.read(column, "h")):
        if not isinstance(hours, float) or not 1 <= hours * 60 <= DAY:
            message = f"{values.table.lines[k]}, {column.label!r}: a row must last up to 24 hours"
            raise refusal(values.table.place, message)
        lengths.append(round(hours * 60))
    return Times([0, *accumulate(lengths[:-1])], lengths=[*lengths])


def counted_times(column: Column, minutes: list[Column], days: list[int], values: Values) -> Times:
    """Hours or periods that are numbered from 0 or from 1, singly or as ranges."""
    counts: list[float] = []
    ends: list[int | None] = []
    plain = Column(column.header, column.cells, column.label)
    for k, value in enumerate(values.read(plain)):
        label = count_in(value) if isinstance(value, str) else None
        count = label[0] if label else k + 1.0 if value is None and column.exact else value
        if not isinstance(count, float | int) or not 0 <= count < 1e8:
            raise unreadable(values, column, k)
        counts.append(count)
        ends.append(label and label[1])
    if all(end is not None for end in ends):
        return _ranges(counts, [end or 0 for end in ends])
    top, measure = max(counts), measure_of(column.measure)
    if minutes:
        past = [
            v if isinstance(v, float) and 0 <= v <= 60 else None for v in values.read(minutes[0])
        ]
        if None in past:
            raise unreadable(values, minutes[0], past.index(None))
        first = 1 if top == 24 and min(counts) == 1 else 0
        return Times(
            [round((c - first) * 60 + (m or 0)) for c, m in zip(counts, past, strict=True)],
            clocked=True,
        )
    if 2300 <= top <= 2400 and all(count % 100 in (0, 15, 30, 45) for count in counts):
        starts = [int(count // 100 * 60 + count % 100) for count in counts]
        return Times([start - min(starts) * (top == 2400) for start in starts], clocked=True)
    if measure and measure.time == 1 and measure.scale != 1:
        return Times([round((count - min(counts)) * 60 * measure.scale) for count in counts])
    if not all(float(count).is_integer() for count in counts):
        return Times([round((count - min(counts)) * (DAY if top <= 1 else 60)) for count in counts])
    if days and top > 25 and len(set(counts)) == len(counts) > 300:  # it runs on through the days
        return times_by_order(days, values)
    hours = bool(re.search("h|stunde", squash(column.header))) or top < 26
    step = (
        _step(values, top + (0 in counts), hours=hours)
        if not days or top < 26
        else _daily_step(top)
    )
    first = int(0 not in counts)
    starts = [int(count - first) * step for count in counts]
    strict = step != 60 or (column.exact and 1 in counts)
    return Times(_on_the_clock(starts, days, step), step=step if strict else None)


def _step(values: Values, count: float, *, hours: bool) -> int:
    """Minutes a row, where the file only numbers its rows. 96 a day are seldom 96 hours."""
    interview, place = values.interview, values.table.place
    if hours and "step" not in interview.answers:
        return 60
    guess = None if count in (48, 96, 288) else "60"
    interview.ask("step", place, "How many minutes long is each row?", default=guess)
    return (
        int(interview.number("step", place, 1, DAY, whole=True))
        if "step" in interview.answers
        else 60
    )


def _daily_step(periods: float) -> int:
    return min((30, 15, 10, 5), key=lambda step: abs(periods * step - DAY))


def _ranges(counts: list[float], ends: list[int]) -> Times:
    """``0-4, 4-8`` share their ends; ``1-4, 5-8`` include both."""
    inclusive = any(end + 1 == count for end, count in zip(ends, counts[1:], strict=False))
    starts = [int(count) - inclusive for count in counts]
    spans = zip(starts, ends, strict=True)
    return Times([60 * s for s in starts], lengths=[60 * ((e - s) % 24 or 24) for s, e in spans])


def _on_the_clock(starts: list[int], days: list[int], step: int) -> list[int]:
    """Markets number a 23- or 25-hour day straight through; move those rows to clock time."""
    length: dict[int, int] = {}
    for day, start in zip(days, starts, strict=False):
        length[day] = max(length.get(day, 0), start + step)
    short = {day for day, n in length.items() if n == DAY - 60 and 1 in changes_on(day)}
    long = {day for day, n in length.items() if n == DAY + 60 and -1 in changes_on(day)}
    if not short | long:
        return starts
    return [
        start + 60 * (day in short and start >= 120) - 60 * (day in long and start >= 180)
        for day, start in zip(days, starts, strict=True)
    ]
