"""Read columns of dates and times of day.

A day is given by its first minute: its ordinal times ``MINUTES_PER_DAY``.
"""

import re
from collections import Counter
from dataclasses import dataclass, field
from datetime import date

from sfuc.case import CaseError
from sfuc.formats.limits import refusal
from sfuc.importer.cells.headers import normalize_name
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.cells.timestamps import Timestamp, parse_timestamp, plausible_date
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.tables.clock_changes import MINUTES_PER_DAY
from sfuc.importer.tables.values import NumberReader

_EXCEL_EPOCH = date(1899, 12, 30).toordinal() * MINUTES_PER_DAY
_UNIX_EPOCH = date(1970, 1, 1).toordinal() * MINUTES_PER_DAY

# The size of a number says what it counts.
_MIN_EXCEL_DAY, _MAX_EXCEL_DAY = 30_000, 70_000  # 1982 to 2091
_EXCEL_LIMIT = 1e5  # smaller numbers are a spreadsheet's days
_MIN_UNIX_SECONDS, _MAX_UNIX_SECONDS = 6e8, 4e9  # 1989 to 2096; larger numbers are milliseconds
_PACKED_TIME = re.compile(r"((?:19|20)\d{6})([0-2]\d)(\d\d)?")  # yyyymmddhh or yyyymmddhhmm


@dataclass
class RowTimes:
    """When each row of a table is, on the file's own clock. Times are in minutes.

    Attributes:
        starts: Each row's start.
        dated: Whether the starts include a date.
        has_clock_times: Whether the rows have dates or times of day, and are not just numbered.
        step: The length of every row, if the file implies it.
        lengths: The length of each row, if the file states them.
        utc_offsets: How far each row's clock is ahead of UTC, if the file states it.
        rounded_seconds: What each row's time lost in rounding, if the rows have times of day.
        shifted_from_ends: Whether the file labels each row with the end of its interval.
    """

    starts: list[int]
    dated: bool = False
    has_clock_times: bool = False
    step: int | None = None
    lengths: list[int | None] | None = None
    utc_offsets: list[int] | None = None
    rounded_seconds: list[int] = field(default_factory=list)
    shifted_from_ends: bool = False


def unreadable_time(table: RawTable, column: RawColumn, row: int) -> CaseError:
    """The error for a time that cannot be read, in that ``column`` and ``row`` of ``table``."""
    text = text_of(column.cells[row])
    problem = f"{text!r} is not a time or an hour" if text else "the time is blank"
    return refusal(table.place, f"{table.lines[row]}, {column.label!r}: {problem}")


def read_timestamps(column: RawColumn, numbers: NumberReader) -> list[Timestamp] | None:
    """A ``column`` of the table that ``numbers`` reads, as dates or times of day.

    Returns:
        A timestamp for each row, or ``None`` if most cells are not timestamps.
    """
    if _holds_serial_dates(column):
        stamps = [
            _from_serial(value) if isinstance(value, float) else None
            for value in numbers.read(column)
        ]
    else:
        stamps = [parse_timestamp(text_of(cell)) for cell in column.cells]
    if 2 * stamps.count(None) > len(stamps):
        return None
    dated = next(stamp.dated for stamp in stamps if stamp)
    for row, stamp in enumerate(stamps):
        if stamp is None or stamp.dated != dated:
            raise unreadable_time(numbers.table, column, row)
    return [stamp for stamp in stamps if stamp]


def _holds_serial_dates(column: RawColumn) -> bool:
    smallest = min(column.numbers, default=0)
    in_range = _MIN_EXCEL_DAY < smallest < _MAX_EXCEL_DAY or smallest > _MIN_UNIX_SECONDS
    return column.numeric and in_range and "hour" not in normalize_name(column.header)


def _from_serial(number: float) -> Timestamp | None:
    """Read a spreadsheet's day number, yyyymmddhh, or seconds or milliseconds since 1970."""
    if not 0 < number < 1000 * _MAX_UNIX_SECONDS:
        return None
    packed = _PACKED_TIME.fullmatch(text_of(number))
    if packed:
        return parse_timestamp(f"{packed[1]} {packed[2]}:{packed[3] or '00'}")
    if number < _EXCEL_LIMIT:
        seconds = 60 * _EXCEL_EPOCH + round(number * MINUTES_PER_DAY * 60)
        utc_offset = None
    else:
        per_second = 1 if number < _MAX_UNIX_SECONDS else 1000
        seconds = 60 * _UNIX_EPOCH + round(number / per_second)
        utc_offset = 0
    minutes = (seconds + 30) // 60
    ordinal, time_of_day = divmod(minutes, MINUTES_PER_DAY)
    day = date.fromordinal(ordinal)
    return Timestamp(
        day_first=day,
        month_first=day,
        minutes=time_of_day,
        offset=utc_offset,
        rounded_seconds=seconds - 60 * minutes,
    )


def days_from_timestamps(stamps: list[Timestamp], numbers: NumberReader) -> list[int]:
    """The first minute of each row's day.

    Args:
        stamps: Each row's date, which may be ambiguous, as 01/02/2024 is.
        numbers: The reader of the table, which takes the question of the order of day and month.
    """
    dates_by_order = {
        "day-first": [stamp.day_first for stamp in stamps],
        "month-first": [stamp.month_first for stamp in stamps],
    }
    days_by_order = {
        order: [day.toordinal() * MINUTES_PER_DAY for day in dates if day]
        for order, dates in dates_by_order.items()
        if all(dates)
    }
    if not days_by_order:
        raise refusal(numbers.table.place, "some dates have the day first and others the month")
    readings = list(days_by_order.values())
    if readings[0] == readings[-1]:
        return readings[0]
    return days_by_order[_ask_date_order(days_by_order, numbers)]


def _ask_date_order(days_by_order: dict[str, list[int]], numbers: NumberReader) -> str:
    """The default is the order in which the days follow each other without a gap."""
    dialog = numbers.dialog
    consecutive = [
        order
        for order, days in days_by_order.items()
        if max(days) - min(days) < len(set(days)) * MINUTES_PER_DAY
    ]
    # A single day is the same load either way, unless the user picks it by its date.
    makes_no_difference = len(consecutive) == 2 and "start" not in dialog.answers
    default = consecutive[0] if len(consecutive) == 1 or makes_no_difference else None

    both = zip(days_by_order["day-first"], days_by_order["month-first"], strict=True)
    row = next(row for row, (one, other) in enumerate(both) if one != other)
    options = {
        order: f"{date.fromordinal(days[row] // MINUTES_PER_DAY):%d %B %Y}"
        for order, days in days_by_order.items()
    }
    question = f"Which day is the one in {numbers.table.lines[row]}?"
    order = dialog.ask("dates", numbers.table.place, question, options, default)
    if "dates" not in dialog.answers and not makes_no_difference:
        numbers.notify(f"dates were read {order}, which makes the days follow each other", "dates")
    return order


def days_from_parts(parts: list[RawColumn], numbers: NumberReader) -> list[int]:
    """The first minute of each row's day.

    Args:
        parts: The columns of the year, the month and the day, in that order. With no columns,
            the result is empty.
        numbers: The reader of their table.
    """
    days = []
    columns = [numbers.read(part) for part in parts]
    for row, values in enumerate(zip(*columns, strict=True)):
        whole = [int(value) for value in values if isinstance(value, float) and 0 < value < 1e4]
        day = (
            plausible_date(year=whole[0], month=whole[1], day=whole[2]) if len(whole) == 3 else None
        )
        if not day:
            message = f"{numbers.table.lines[row]}: the year, month and day do not make a date"
            raise refusal(numbers.table.place, message)
        days.append(day.toordinal() * MINUTES_PER_DAY)
    return days


def times_of_day(stamps: list[Timestamp]) -> RowTimes:
    """The times of day in ``stamps``, with any lengths and UTC offsets that they state."""
    offsets = [stamp.offset for stamp in stamps if stamp.offset is not None]
    return RowTimes(
        starts=[stamp.minutes or 0 for stamp in stamps],
        has_clock_times=True,
        lengths=_stated_lengths(stamps),
        utc_offsets=offsets if len(offsets) == len(stamps) else None,
        rounded_seconds=[stamp.rounded_seconds for stamp in stamps],
    )


def _stated_lengths(stamps: list[Timestamp]) -> list[int | None] | None:
    """The minutes of spans such as "0:00 - 1:00"; ``None`` if most cells are not spans."""
    lengths = [stamp.length for stamp in stamps]
    usual, _ = Counter(lengths).most_common(1)[0]
    if not usual:
        return None
    if not stamps[0].dated:
        return lengths
    # A span over a clock change looks an hour longer or shorter than it is.
    distorted = (usual + 60, (usual - 60) % MINUTES_PER_DAY or MINUTES_PER_DAY)
    return [usual if length in distorted else length for length in lengths]
