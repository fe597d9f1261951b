"""Families of constraints that can be switched off to see what they cost."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from sfuc.case import Case, Unit


@dataclass(frozen=True)
class Family:
    """A family's name in words, and the function that takes it out of a case."""

    title: str
    remove: Callable[[Case], Case]


def _each_unit(change: Callable[[Unit], Unit]) -> Callable[[Case], Case]:
    return lambda case: replace(case, units=tuple(map(change, case.units)))


def _no_min_down(unit: Unit) -> Unit:
    # The default history and the hot-start window both lean on min_down, and must not move.
    if unit.min_down == 1:
        return unit
    window = unit.cold_start_hours + unit.min_down - 1
    return replace(unit, min_down=1, cold_start_hours=window, initial_hours=unit.history)


FAMILIES = {
    "reserve": Family("Reserve", lambda case: replace(case, reserve=())),
    "min_up": Family("Minimum up times", _each_unit(lambda unit: replace(unit, min_up=1))),
    "min_down": Family("Minimum down times", _each_unit(_no_min_down)),
    "ramps": Family("Ramps", _each_unit(lambda unit: replace(unit, ramp_up=None, ramp_down=None))),
    "start_limits": Family(
        "Start-up and shutdown limits",
        _each_unit(lambda unit: replace(unit, startup_limit=None, shutdown_limit=None)),
    ),
    "must_run": Family("Must-run", _each_unit(lambda unit: replace(unit, must_run=False))),
    "pins": Family("Outages and pins", lambda case: replace(case, pins=())),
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
    return tuple(name for name, family in FAMILIES.items() if family.remove(case) != case)
