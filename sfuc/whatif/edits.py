"""What-if edits to a case's demand, reserve, horizon and pins.

Each edit returns a new case, or raises ``CaseError`` if that case would be invalid.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from sfuc.case import Case, CaseError, Fault, Pin
from sfuc.case.fields import LOAD_SERIES, MAX_HOURS, SERIES
from sfuc.whatif.reserve import MW_DECIMALS, ReserveRule

T = TypeVar("T")

_HOURS_IN_A_DAY = 24


def set_reserve(case: Case, rule: ReserveRule) -> Case:
    """A copy of ``case`` whose reserve requirement in each hour follows ``rule``."""
    largest_unit = max(unit.p_max for unit in case.units)
    return replace(case, reserve=rule.series(case.demand, case.reserve, largest_unit))


def scale_load(
    case: Case,
    factor: float = 1.0,
    *,
    add: float = 0.0,
    hours: Iterable[int] | None = None,
    reserve: ReserveRule | None = None,
) -> Case:
    """Change the demand to ``demand * factor + add``.

    Args:
        case: The case to edit.
        factor: What the demand is multiplied by.
        add: MW added after the multiplication.
        hours: The hours to change, counted from 1. By default, all of them.
        reserve: How the reserve follows the new demand. By default, as it followed the old.

    Returns:
        The edited case.
    """
    horizon = range(1, case.hours + 1)
    chosen = set(horizon if hours is None else hours)
    outside = chosen.difference(horizon)
    if outside:
        message = f"hour {min(outside)} is outside the horizon, 1 to {case.hours}"
        raise CaseError([Fault("load", message)])
    demand = tuple(
        round(load * factor + add, MW_DECIMALS) if hour in chosen else load
        for hour, load in enumerate(case.demand, 1)
    )
    return set_reserve(replace(case, demand=demand), reserve or ReserveRule.of(case))


def set_horizon(case: Case, hours: int) -> Case:
    """A copy of ``case`` with a horizon of ``hours`` hours.

    A shorter horizon drops the pins beyond it. A longer one repeats the last 24 hours of every
    hourly series, such as the demand and the renewable plants' profiles.
    """
    if not 1 <= hours <= MAX_HOURS:
        raise CaseError([Fault("load", f"the horizon must be 1 to {MAX_HOURS} hours, not {hours}")])
    changes: dict[str, Any] = {
        name: fit_to_horizon(getattr(case, name), hours) for name in LOAD_SERIES
    }
    for table, attribute, _ in SERIES.values():
        rows = changes.get(table, getattr(case, table))  # a table may own several series
        changes[table] = [
            replace(row, **{attribute: fit_to_horizon(getattr(row, attribute), hours)})
            for row in rows
        ]
    changes["pins"] = tuple(pin for pin in case.pins if pin.hour <= hours)
    return replace(case, **changes)


def fit_to_horizon(series: Sequence[T], hours: int) -> list[T]:
    """An hourly ``series`` cut to ``hours`` values, or lengthened by repeating its last 24.

    An empty series stays empty.
    """
    values = list(series[:hours])
    period = min(len(series), _HOURS_IN_A_DAY)
    while 0 < len(values) < hours:
        values.append(values[-period])
    return values


def pin_unit(case: Case, unit: str, hours: Iterable[int], *, on: bool | None) -> Case:
    """Hold a thermal unit on or off, replacing any pins that it has in those hours.

    Args:
        case: The case to edit.
        unit: The unit's name.
        hours: The hours to pin, counted from 1.
        on: ``True`` holds the unit on, ``False`` holds it off (an outage), and ``None`` frees it.

    Returns:
        The edited case.
    """
    if unit not in case.unit_names:
        raise CaseError([Fault("pins", "no unit has this name", "unit", unit=unit)])
    chosen = set(hours)
    pins = [pin for pin in case.pins if pin.unit != unit or pin.hour not in chosen]
    if on is not None:
        pins += [Pin(unit=unit, hour=hour, on=on) for hour in sorted(chosen)]
    return replace(case, pins=tuple(pins))
