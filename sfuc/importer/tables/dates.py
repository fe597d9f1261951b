"""Columns of dates and times of day."""

import re
from collections import Counter
from dataclasses import dataclass
from datetime import date

from sfuc.formats.limits import refusal
from sfuc.importer.cells.headers import squash
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.cells.stamps import Stamp, day_of, stamp_in
from sfuc.importer.sheets.table import Column
from sfuc.importer.tables.clock_changes import DAY
from sfuc.importer.tables.values import Values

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


def unreadable(values: Values, column: Column, k: int) -> Exception:
    """The error for a row whose time cannot be read."""
    cell = text_of(column.cells[k])
    what = f"{cell!r} is not a time or an hour" if cell else "the time is blank"
    return refusal(values.table.place, f"{values.table.lines[k]}, {column.label!r}: {what}")


def stamps_of(column: Column, values: Values) -> list[Stamp] | None:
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
            raise unreadable(values, column, k)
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


def days_of(stamps: list[Stamp], values: Values) -> list[int]:
    """The first minute of each row's day, with the order of day and month settled."""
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


def days_from_parts(parts: list[Column], values: Values) -> list[int]:
    """The same from columns of year, month and day."""
    days = []
    for k, row in enumerate(zip(*map(values.read, parts), strict=True)):
        numbers = [int(v) for v in row if isinstance(v, float) and 0 < v < 1e4]
        if len(numbers) < 3 or not (day := day_of(*numbers)):
            message = f"{values.table.lines[k]}: the year, month and day do not make a date"
            raise refusal(values.table.place, message)
        days.append(day.toordinal() * DAY)
    return days


def clock_times(stamps: list[Stamp]) -> Times:
    """The times of day, with any lengths and offsets that they state."""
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
