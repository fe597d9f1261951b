"""Changes to a case. Each returns a new one, or raises ``CaseError`` if that would be invalid."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from sfuc.case import Case, CaseError, Fault, Pin
from sfuc.case.fields import LOAD_SERIES, MAX_HOURS, SERIES
from sfuc.whatif.reserve import DECIMALS, ReserveRule

T = TypeVar("T")


def set_reserve(case: Case, rule: ReserveRule) -> Case:
    """The case with its reserve worked out by ``rule``."""
    largest = max(unit.p_max for unit in case.units)
    return replace(case, reserve=rule.series(case.demand, case.reserve, largest))


def scale_load(
    case: Case,
    factor: float = 1.0,
    *,
    add: float = 0.0,
    hours: Iterable[int] | None = None,
    reserve: ReserveRule | None = None,
) -> Case:
    """Multiply demand by ``factor`` and then ``add`` MW, in ``hours`` or throughout.

    Reserve follows the rule ``reserve``; by default, the one that it followed before.
    """
    horizon = range(1, case.hours + 1)
    chosen = set(horizon if hours is None else hours)
    if outside := sorted(chosen.difference(horizon)):
        message = f"hour {outside[0]} is outside the horizon, 1 to {case.hours}"
        raise CaseError([Fault("load", message)])
    demand = tuple(
        round(load * factor + add, DECIMALS) if hour in chosen else load
        for hour, load in enumerate(case.demand, 1)
    )
    return set_reserve(replace(case, demand=demand), reserve or ReserveRule.of(case))


def set_horizon(case: Case, hours: int) -> Case:
    """Cut the horizon, dropping pins beyond it, or lengthen it by repeating the last 24 hours."""
    if not 1 <= hours <= MAX_HOURS:
        raise CaseError([Fault("load", f"the horizon must be 1 to {MAX_HOURS} hours, not {hours}")])
    parts: dict[str, Any] = {name: fitted(getattr(case, name), hours) for name in LOAD_SERIES}
    for owner, attribute, _ in SERIES.values():
        parts[owner] = [
            replace(row, **{attribute: fitted(getattr(row, attribute), hours)})
            for row in getattr(case, owner)
        ]
    pins = tuple(pin for pin in case.pins if pin.hour <= hours)
    return replace(case, **parts, pins=pins)


def fitted(series: Sequence[T], hours: int) -> list[T]:
    """A series cut to ``hours``, or lengthened by repeating its last 24. An empty one stays so."""
    values = list(series[:hours])
    while 0 < len(values) < hours:
        values.append(values[-min(len(series), 24)])
    return values


def pin_unit(case: Case, unit: str, hours: Iterable[int], *, on: bool | None) -> Case:
    """Hold a unit on or off in ``hours``, replacing its pins there; ``None`` frees it.

    An outage is ``on=False``.
    """
    if unit not in case.unit_names:
        raise CaseError([Fault("pins", "no unit has this name", "unit", unit=unit)])
    chosen = set(hours)
    kept = [pin for pin in case.pins if pin.unit != unit or pin.hour not in chosen]
    added = [] if on is None else [Pin(unit, hour, on) for hour in sorted(chosen)]
    return replace(case, pins=(*kept, *added))
