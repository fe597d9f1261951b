"""The nights on which clocks change, so that a missing or doubled hour is not taken for a fault."""

from datetime import datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

DAY = 1440

# One zone for each rule in wide use.
_ZONES = (
    "Europe/London", "Europe/Berlin", "Europe/Helsinki", "America/New_York",
    "Australia/Sydney", "Pacific/Auckland", "America/Santiago", "America/Sao_Paulo", "Asia/Tehran",
)  # fmt: skip


def moment(minutes: int) -> datetime:
    """Times are minutes, counted so that ``minutes // DAY`` is a date's ordinal."""
    return datetime.min + timedelta(minutes=minutes - DAY)


@lru_cache(maxsize=4096)
def change_at(hour: int) -> int:
    """1 if somewhere the clocks skip the hour that starts at this minute, -1 if they repeat it."""
    for name in _ZONES:
        try:
            local = moment(hour).replace(tzinfo=ZoneInfo(name))
        except ZoneInfoNotFoundError:
            continue
        before, after = (
            local.utcoffset() or timedelta(),
            local.replace(fold=1).utcoffset() or timedelta(),
        )
        if before != after:
            return 1 if after > before else -1
    return 0


def change_near(hour: int) -> int:
    """The same, allowing for files that name an hour by its end."""
    return change_at(hour) or change_at(hour - 60)
