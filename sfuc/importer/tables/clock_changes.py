"""The nights on which clocks change, so that a missing or doubled hour is not a fault."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from sfuc.importer.cells.numbers import Cell, is_placeholder

DAY = 1440

# One zone for each calendar of changes in wide use. All of them change early on a Sunday.
_ZONES = ("Europe/Berlin", "America/New_York", "Australia/Sydney", "Pacific/Auckland")


def moment(minutes: int) -> datetime:
    """Times are minutes, counted so that ``minutes // DAY`` is a date's ordinal."""
    return datetime.min + timedelta(minutes=minutes - DAY)


def changes_on(day: int) -> set[int]:
    """1 if somewhere the clocks go forward on the day that starts at this minute, -1 if back."""
    return {_change(zone, day) for zone in _ZONES} - {0}


def clock_changes(starts: Sequence[int], demand: Sequence[Cell]) -> dict[int, int]:
    """The hours that the file's clock skips (1) and repeats (-1), by their first minute.

    A file follows one calendar at most: the one that its missing and doubled hours bear out.
    """
    nights: dict[int, list[tuple[int, Cell]]] = defaultdict(list)
    for start, cell in zip(starts, demand, strict=True):
        if start // DAY % 7 == 0 and start % DAY < 360:
            nights[start - start % DAY].append((start, cell))
    best: dict[int, int] = {}
    best_score, first, last = 0.0, min(starts), max(starts)
    for zone in _ZONES:
        expected = {day: way for day in nights if (way := _change(zone, day))}
        seen = {
            hour: way
            for day, way in expected.items()
            if (
                hour := _skipped(day, nights[day], first, last)
                if way > 0
                else _doubled(nights[day])
            )
        }
        if (score := len(seen) - 0.6 * (len(expected) - len(seen))) > best_score:
            best, best_score = seen, score
    return best


@lru_cache(maxsize=4096)
def _change(zone: str, day: int) -> int:
    try:
        noon = moment(day + DAY // 2).replace(tzinfo=ZoneInfo(zone))
    except ZoneInfoNotFoundError:
        return 0
    today, yesterday = (time.dst() or timedelta() for time in (noon, noon - timedelta(days=1)))
    return (today > yesterday) - (today < yesterday)


def _skipped(day: int, rows: list[tuple[int, Cell]], first: int, last: int) -> int | None:
    """The one small hour that has no row, or only an empty one."""
    hours = [hour for hour in range(day + 60, day + 240, 60) if first < hour < last]
    for says_nothing in (is_placeholder, lambda cell: cell == ""):
        silent = [
            hour
            for hour in hours
            if all(says_nothing(cell) for start, cell in rows if hour <= start < hour + 60)
        ]
        if len(silent) == 1:
            return silent[0]
    return None


def _doubled(rows: list[tuple[int, Cell]]) -> int | None:
    counts = Counter(start for start, _ in rows)
    hours = {start - start % 60 for start, count in counts.items() if count == 2}
    return hours.pop() if len(hours) == 1 else None
