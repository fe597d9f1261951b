"""When each row of a load table is, by the file's own clock."""

import re
from collections import Counter
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from sfuc.io.cells.headers import squash
from sfuc.io.cells.measures import measure_of
from sfuc.io.cells.numbers import text_of
from sfuc.io.cells.stamps import Stamp, count_in, day_of, stamp_in
from sfuc.io.limits import refusal
from sfuc.io.sheets.table import Column
from sfuc.io.tables.clock_changes import DAY, changes_on
from sfuc.io.tables.values import Values

_EXCEL_EPOCH = date(1899, 12, 30).toordinal() * DAY
_UNIX_EPOCH = date(1970, 1, 1).toordinal() * DAY


@dataclass
class Times:
    """Each row's start in minutes. ``step`` and ``lengths`` are set where the file states them."""

    starts: list[int]
    dated: bool = False
    clocked: bool = False
    step: int | None = None
    lengths: list[int | None] | None = None
    offsets: list[int] | None = None


def row_times(values: Values) -> Times:
    """Read the time columns. Those that add nothing lose their role."""
    table = values.table
    columns = sorted(table.having("time", "hour"), key=lambda column: not column.by_hand)
    stamps = {column: found for column in columns if (found := _stamps(column, values))}
    dated = next((c for c, found in stamps.items() if found[0].dated), None)
    clock = next((c for c, found in stamps.items() if any(s.minutes for s in found)), None)
    if clock and stamps[clock][0].dated:
        dated = clock
    counter = None if clock else next((c for c in columns if c not in stamps), None)
    parts = [c for role in ("year", "month", "day") for c in table.having(role)]
    parts = parts if len(parts) == 3 and not dated else []
    minutes = table.having("minute") if counter else []
    for column in table.having("time", "hour", "year", "month", "day", "minute"):
        column.role = column.role if column in (dated, clock, counter, *parts, *minutes) else None

    days = _days(stamps[dated], values) if dated else _days_from_parts(parts, values)
    if clock:
        times = _clock_times(stamps[clock])
    elif counter:
        times = _counted_times(counter, minutes, days, values)
    else:
        times = _row_order(days, values)
    if days:
        times.starts = [day + start for day, start in zip(days, times.starts, strict=True)]
        times.dated = times.clocked = True
    elif not (counter and counter.exact and len(set(times.starts)) > DAY // 60):
        _unwrap(times, values)
    if clock and not times.lengths:
        _shift_ends_to_starts(times, clock, values)
    return times


def usual_step(starts: list[int]) -> int:
    """The commonest distance between neighbouring times; the shorter on a tie."""
    steps = Counter(b - a for a, b in pairwise(sorted(set(starts))))
    return min(steps, key=lambda step: (-steps[step], step), default=60)


def _unreadable(values: Values, column: Column, k: int) -> Exception:
    cell = text_of(column.cells[k])
    what = f"{cell!r} is not a time or an hour" if cell else "the time is blank"
    return refusal(values.table.place, f"{values.table.lines[k]}, {column.label!r}: {what}")


def _stamps(column: Column, values: Values) -> list[Stamp] | None:
    """The column as dates or times of day; ``None`` if it counts hours or periods."""
    low = min(column.numbers, default=0)
    if (
        column.numeric
        and (30_000 < low < 70_000 or low > 6e8)
        and "hour" not in squash(column.header)
    ):
        found = [_serial(v) if isinstance(v, float) else None for v in values.read(column)]
    else:
        found = [stamp_in(text_of(cell)) for cell in column.cells]
    if 2 * found.count(None) > len(found):
        return None
    dated = next(stamp.dated for stamp in found if stamp)
    for k, stamp in enumerate(found):
        if stamp is None or stamp.dated != dated:
            raise _unreadable(values, column, k)
    return [stamp for stamp in found if stamp]


def _serial(number: float) -> Stamp | None:
    """A spreadsheet's day number, yyyymmddhh, or seconds or milliseconds since 1970."""
    if not 0 < number < 4e12:
        return None
    if packed := re.fullmatch(r"((?:19|20)\d{6})([0-2]\d)(\d\d)?", text_of(number)):
        return stamp_in(f"{packed[1]} {packed[2]}:{packed[3] or '00'}")
    if number < 1e5:
        minutes = _EXCEL_EPOCH + round(number * DAY)
    else:
        minutes = _UNIX_EPOCH + round(number / (60 if number < 4e9 else 60_000))
    day = date.fromordinal(minutes // DAY)
    return Stamp(day, day, minutes % DAY, None if number < 1e5 else 0)


def _days(stamps: list[Stamp], values: Values) -> list[int]:
    readings = {
        order: [day.toordinal() * DAY for day in days if day]
        for order, days in (
            ("day-first", [stamp.day_first for stamp in stamps]),
            ("month-first", [stamp.month_first for stamp in stamps]),
        )
        if all(days)
    }
    place, interview = values.table.place, values.interview
    if not readings:
        raise refusal(place, "some dates have the day first and others the month")
    first, *others = readings.values()
    if not others or first == others[0]:
        return first
    # One day alone is the same load either way. Of longer files, one reading has no holes.
    unbroken = [o for o, days in readings.items() if max(days) - min(days) < len(set(days)) * DAY]
    lone = len(unbroken) == 2 and "start" not in interview.answers
    guess = unbroken[0] if len(unbroken) == 1 or lone else None
    k = next(k for k, (a, b) in enumerate(zip(first, others[0], strict=True)) if a != b)
    options = {o: f"{date.fromordinal(days[k] // DAY):%d %B %Y}" for o, days in readings.items()}
    question = f"Which day is the one in {values.table.lines[k]}?"
    order = interview.ask("dates", place, question, options, guess)
    if "dates" not in interview.answers and not lone:
        values.tell(f"dates were read {order}, which makes the days follow each other", "dates")
    return readings[order]


def _days_from_parts(parts: list[Column], values: Values) -> list[int]:
    days = []
    for k, row in enumerate(zip(*map(values.read, parts), strict=True)):
        numbers = [int(v) for v in row if isinstance(v, float) and 0 < v < 1e4]
        if len(numbers) < 3 or not (day := day_of(*numbers)):
            message = f"{values.table.lines[k]}: the year, month and day do not make a date"
            raise refusal(values.table.place, message)
        days.append(day.toordinal() * DAY)
    return days


def _clock_times(stamps: list[Stamp]) -> Times:
    offsets = [stamp.offset for stamp in stamps if stamp.offset is not None]
    # A span over a clock change looks an hour longer or shorter than it is.
    usual = Counter(stamp.length for stamp in stamps).most_common(1)[0][0]
    odd = (usual + 60, (usual - 60) % DAY or DAY) if usual and stamps[0].dated else ()
    return Times(
        [stamp.minutes or 0 for stamp in stamps],
        clocked=True,
        lengths=[usual if s.length in odd else s.length for s in stamps] if usual else None,
        offsets=offsets if len(offsets) == len(stamps) else None,
    )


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


def _row_order(days: list[int], values: Values) -> Times:
    count = len(values.table.lines)
    if not days:
        step = _step(values, count, hours=any(c.exact for c in values.table.having("demand")))
        return Times([k * step for k in range(count)], step=step)
    step = max(DAY // Counter(Counter(days).values()).most_common(1)[0][0], 1)
    if (
        Counter(days).most_common()[-1][1] * step != DAY
        or Counter(days).most_common(1)[0][1] * step != DAY
    ):
        raise refusal(values.table.place, "the dates have no time of day, and differ in their rows")
    seen: Counter[int] = Counter()
    starts = []
    for day in days:
        starts.append(seen[day] * step)
        seen[day] += 1
    return Times(starts, step=step)


def _counted_times(column: Column, minutes: list[Column], days: list[int], values: Values) -> Times:
    """Hours or periods that are numbered from 0 or from 1, singly or as ranges."""
    counts: list[float] = []
    ends: list[int | None] = []
    plain = Column(column.header, column.cells, column.label)
    for k, value in enumerate(values.read(plain)):
        label = count_in(value) if isinstance(value, str) else None
        count = label[0] if label else k + 1.0 if value is None and column.exact else value
        if not isinstance(count, float | int) or not 0 <= count < 1e8:
            raise _unreadable(values, column, k)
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
            raise _unreadable(values, minutes[0], past.index(None))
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
        return _row_order(days, values)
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


def _unwrap(times: Times, values: Values) -> None:
    """Times of day that fall back to the morning have passed midnight."""
    falls = [a - b for a, b in pairwise(times.starts) if b < a]
    if not falls or min(falls) < DAY // 2 or max(times.starts) > DAY:
        return
    day, starts = 0, times.starts[:1]
    for before, start in pairwise(times.starts):
        day += DAY * (start < before)
        starts.append(day + start)
    times.starts = starts
    values.tell("where the hours start again, they were read as the next day")


def _shift_ends_to_starts(times: Times, clock: Column, values: Values) -> None:
    """Many operators stamp each value with the end of its interval: 01:00 to 24:00."""
    step, first, last = usual_step(times.starts), min(times.starts), max(times.starts)
    said = re.search(r"ending|end$|endof|^end|^he$", squash(clock.header))
    if len(times.starts) > 1 and (said or (first % DAY == step and last % DAY == 0)):
        times.starts = [start - step for start in times.starts]
        values.tell("each time was read as the end of its interval")
