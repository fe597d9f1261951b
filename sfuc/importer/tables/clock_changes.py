"""Find daylight saving changes in local times, so that a skipped or repeated hour is no fault.

A time is a number of minutes, counted so that ``minutes // MINUTES_PER_DAY`` is a date's ordinal.
A day is given by its first minute.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from sfuc.importer.cells.numbers import Cell, is_placeholder

MINUTES_PER_DAY = 1440
FORWARD, BACK = 1, -1  # the hours that a change adds to the clock

# One zone for each calendar of changes in wide use. All of them change early on a Sunday.
_ZONES = ("Europe/Berlin", "America/New_York", "Australia/Sydney", "Pacific/Auckland")
_END_OF_NIGHT = 6 * 60
# A calendar scores 1 for each of its changes that the file shows, and loses this for each that
# the file lacks. So one change seen outweighs one missed, but not two.
_MISSED_CHANGE_PENALTY = 0.6

_NightRows = list[tuple[int, Cell]]  # each row's start and value


def to_datetime(minutes: int) -> datetime:
    """The date and time of day that a number of ``minutes`` stands for."""
    return datetime.min + timedelta(minutes=minutes - MINUTES_PER_DAY)


def changes_on(day: int) -> set[int]:
    """The directions (``FORWARD``, ``BACK``) in which clocks change somewhere on that ``day``."""
    return {_direction(zone, day) for zone in _ZONES} - {0}


def find_clock_changes(starts: Sequence[int], cells: Sequence[Cell]) -> dict[int, int]:
    """The clock changes of the one calendar that best explains a file's missing and repeated hours.

    Args:
        starts: Each row's start on the file's clock, in minutes.
        cells: Each row's value. A skipped hour may have a row with no value.

    Returns:
        ``FORWARD`` for each hour that is skipped and ``BACK`` for each that is repeated, by the
        hour's first minute.
    """
    sunday_nights: dict[int, _NightRows] = defaultdict(list)
    for start, cell in zip(starts, cells, strict=True):
        ordinal, time_of_day = divmod(start, MINUTES_PER_DAY)
        if ordinal % 7 == 0 and time_of_day < _END_OF_NIGHT:
            sunday_nights[start - time_of_day].append((start, cell))

    first, last = min(starts), max(starts)
    best: dict[int, int] = {}
    best_score = 0.0
    for zone in _ZONES:
        seen, missed = {}, 0
        for day, rows in sunday_nights.items():
            direction = _direction(zone, day)
            if not direction:
                continue
            if direction == FORWARD:
                hour = _skipped_hour(day, rows, first, last)
            else:
                hour = _repeated_hour(rows)
            if hour:
                seen[hour] = direction
            else:
                missed += 1
        score = len(seen) - _MISSED_CHANGE_PENALTY * missed
        if score > best_score:
            best, best_score = seen, score
    return best


@lru_cache(maxsize=4096)
def _direction(zone: str, day: int) -> int:
    """``FORWARD``, ``BACK``, or 0 if the zone's clocks do not change on that day."""
    try:
        noon = to_datetime(day + MINUTES_PER_DAY // 2).replace(tzinfo=ZoneInfo(zone))
    except ZoneInfoNotFoundError:
        return 0
    today = noon.dst() or timedelta()
    yesterday = (noon - timedelta(days=1)).dst() or timedelta()
    if today == yesterday:
        return 0
    return FORWARD if today > yesterday else BACK


def _skipped_hour(day: int, rows: _NightRows, first: int, last: int) -> int | None:
    """The one hour from 1:00 to 3:00 that has no row or no value, within the file's span."""
    hours = [hour for hour in (day + 60, day + 120, day + 180) if first < hour < last]
    for has_no_value in (is_placeholder, lambda cell: cell == ""):
        empty_hours = [
            hour
            for hour in hours
            if all(has_no_value(cell) for start, cell in rows if hour <= start < hour + 60)
        ]
        if len(empty_hours) == 1:
            return empty_hours[0]
    return None


def _repeated_hour(rows: _NightRows) -> int | None:
    """The one hour whose times appear twice."""
    counts = Counter(start for start, _ in rows)
    hours = {start - start % 60 for start, count in counts.items() if count == 2}
    return hours.pop() if len(hours) == 1 else None
