"""Draw a commitment as text, with a row for each thermal unit and a mark for each hour."""

from collections import defaultdict
from collections.abc import Sequence

from sfuc.common.arrays import Bools

_MAX_ROWS = 120
_MAX_NAME_LENGTH = 24
_HOURS_PER_PANEL = 48
_MAX_HOURS_ALL_NUMBERED = 24  # a longer horizon gets one character for each hour
_WIDE_HOUR = 3  # characters
_HOURS_PER_NUMBER = 6  # in a long horizon

_Row = tuple[str, Bools]  # a label, and whether the unit is on in each hour


def commitment_grid(unit_names: Sequence[str], commitment: Bools) -> list[str]:
    """The lines of the drawing. In a large fleet, units with the same pattern share a row.

    Args:
        unit_names: The thermal units' names.
        commitment: True where a unit is on, (units, hours).
    """
    labels = [" ".join(name.split())[:_MAX_NAME_LENGTH] for name in unit_names]
    rows = list(zip(labels, commitment, strict=True))
    title = "On (#) and off (.) by hour"
    if len(rows) > _MAX_ROWS:
        rows = _merge_equal_patterns(rows)
        title += "; +N counts other units with the same pattern"

    lines = [title]
    horizon = commitment.shape[1]
    hour_width = _WIDE_HOUR if horizon <= _MAX_HOURS_ALL_NUMBERED else 1
    for first in range(0, horizon, _HOURS_PER_PANEL):
        hours = range(first, min(first + _HOURS_PER_PANEL, horizon))
        lines += _panel(rows[:_MAX_ROWS], hours, hour_width)
    if len(rows) > _MAX_ROWS:
        hidden = len(rows) - _MAX_ROWS
        lines.append(f"{hidden:,} more patterns are not shown; --out or --json gives them all.")
    return lines


def _merge_equal_patterns(rows: list[_Row]) -> list[_Row]:
    """One row for each pattern, named after its first unit. Those with most hours on come first."""
    groups: dict[bytes, list[_Row]] = defaultdict(list)
    for label, pattern in rows:
        groups[pattern.tobytes()].append((label, pattern))
    merged = []
    for (label, pattern), *others in groups.values():
        merged.append((f"{label} +{len(others)}" if others else label, pattern))
    return sorted(merged, key=lambda row: -row[1].sum())


def _panel(rows: list[_Row], hours: range, hour_width: int) -> list[str]:
    if hour_width > 1:
        numbers = "".join(f"{hour + 1:>{hour_width}}" for hour in hours)
    else:
        numbers = "".join(f"{hour + 1:<{_HOURS_PER_NUMBER}}" for hour in hours[::_HOURS_PER_NUMBER])
    label_width = max(len("hour"), *(len(label) for label, _ in rows))
    lines = [f"{'hour':{label_width}} {numbers.rstrip()}"]
    for label, pattern in rows:
        marks = "".join(("#" if pattern[hour] else ".").rjust(hour_width) for hour in hours)
        lines.append(f"{label:{label_width}} {marks}")
    return lines
