"""Families of constraints that can be switched off to see what they cost."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from sfuc.case import Case, Unit


@dataclass(frozen=True)
class Family:
    """A family's name in words, whether a case uses it, and that case without it."""

    title: str
    used: Callable[[Case], bool]
    remove: Callable[[Case], Case]


def _of_case(title: str, field: str) -> Family:
    nothing: dict[str, Any] = {field: ()}
    return Family(title, lambda case: any(getattr(case, field)), lambda c: replace(c, **nothing))


def _of_units(title: str, keep: Callable[[Unit], Unit] = lambda unit: unit, **free: Any) -> Family:
    """Fields that bind nothing at the values ``free``; ``keep`` saves what leans on them."""

    def bound(unit: Unit) -> bool:
        return any(getattr(unit, field) != value for field, value in free.items())

    def remove(case: Case) -> Case:
        units = (replace(keep(unit), **free) if bound(unit) else unit for unit in case.units)
        return replace(case, units=tuple(units))

    return Family(title, lambda case: any(map(bound, case.units)), remove)


def _keep_starts(unit: Unit) -> Unit:
    """The default history and the hot-start window are counted from min_down, and must not move."""
    window = unit.cold_start_hours + unit.min_down - 1
    return replace(unit, cold_start_hours=window, initial_hours=unit.history)


FAMILIES = {
    "reserve": _of_case("Reserve", "reserve"),
    "min_up": _of_units("Minimum up times", min_up=1),
    "min_down": _of_units("Minimum down times", _keep_starts, min_down=1),
    "ramps": _of_units("Ramps", ramp_up=None, ramp_down=None),
    "start_limits": _of_units(
        "Start-up and shutdown limits", startup_limit=None, shutdown_limit=None
    ),
    "must_run": _of_units("Must-run", must_run=False),
    "pins": _of_case("Outages and pins", "pins"),
    "network": _of_case("Network", "lines"),
}


def switch_off(case: Case, families: Iterable[str]) -> Case:
    """The case without those keys of ``FAMILIES``. Its schedules stay legal and cost the same."""
    for name in families:
        if name not in FAMILIES:
            raise ValueError(f"{name!r} is not a family of constraints: {', '.join(FAMILIES)}")
        case = FAMILIES[name].remove(case)
    return case


def families_in(case: Case) -> tuple[str, ...]:
    """The families that the case makes use of."""
    return tuple(name for name, family in FAMILIES.items() if family.used(case))
