"""Families of constraints, such as ramp limits, that can be switched off to see what they cost.

Switching a family off only relaxes the case: every schedule that was feasible stays feasible,
at the same cost.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from sfuc.case import Case, Unit


@dataclass(frozen=True)
class Family:
    """One family of constraints.

    Attributes:
        title: Its name on screen.
        used: Says whether a case has any constraint of the family.
        remove: Returns a case without them.
    """

    title: str
    used: Callable[[Case], bool]
    remove: Callable[[Case], Case]


def _case_family(title: str, attribute: str) -> Family:
    """A family that is switched off by emptying one attribute of the case."""

    def used(case: Case) -> bool:
        return any(getattr(case, attribute))

    def remove(case: Case) -> Case:
        emptied: dict[str, Any] = {attribute: ()}
        return replace(case, **emptied)

    return Family(title=title, used=used, remove=remove)


def _unit_family(
    title: str,
    unconstrained: Mapping[str, Any],
    prepare: Callable[[Unit], Unit] = lambda unit: unit,
) -> Family:
    """A family that is switched off by setting fields of every thermal unit.

    Args:
        title: The family's name on screen.
        unconstrained: For each field, the value at which it constrains nothing.
        prepare: Applied to a unit first, to preserve whatever else depends on those fields.
    """

    def is_constrained(unit: Unit) -> bool:
        return any(getattr(unit, field) != value for field, value in unconstrained.items())

    def relax(unit: Unit) -> Unit:
        return replace(prepare(unit), **unconstrained) if is_constrained(unit) else unit

    def used(case: Case) -> bool:
        return any(is_constrained(unit) for unit in case.units)

    def remove(case: Case) -> Case:
        return replace(case, units=tuple(relax(unit) for unit in case.units))

    return Family(title=title, used=used, remove=remove)


def _preserve_startup_costs(unit: Unit) -> Unit:
    """Prepare a unit for a ``min_down`` of 1, so that its start-ups cost what they did.

    Both the hot-start window and the default initial state are counted from ``min_down``.
    """
    cold_start_hours = unit.cold_start_hours + unit.min_down - 1
    return replace(unit, cold_start_hours=cold_start_hours, initial_hours=unit.history)


FAMILIES = {
    "reserve": _case_family("Reserve", "reserve"),
    "min_up": _unit_family("Minimum up times", {"min_up": 1}),
    "min_down": _unit_family("Minimum down times", {"min_down": 1}, _preserve_startup_costs),
    "ramps": _unit_family("Ramps", {"ramp_up": None, "ramp_down": None}),
    "start_limits": _unit_family(
        "Start-up and shutdown limits", {"startup_limit": None, "shutdown_limit": None}
    ),
    "must_run": _unit_family("Must-run", {"must_run": False}),
    "pins": _case_family("Outages and pins", "pins"),
    "network": _case_family("Network", "lines"),
}


def switch_off(case: Case, families: Iterable[str]) -> Case:
    """A copy of ``case`` without the constraints in ``families``, which are keys of ``FAMILIES``.

    Raises:
        ValueError: If a name is not a key of ``FAMILIES``.
    """
    for name in families:
        if name not in FAMILIES:
            raise ValueError(f"{name!r} is not a family of constraints: {', '.join(FAMILIES)}")
        case = FAMILIES[name].remove(case)
    return case


def families_in(case: Case) -> tuple[str, ...]:
    """The keys of ``FAMILIES`` for which ``case`` has at least one constraint."""
    return tuple(name for name, family in FAMILIES.items() if family.used(case))
