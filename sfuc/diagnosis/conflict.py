"""Causes of infeasibility that span hours, such as ramp limits and minimum times.

An elastic MILP, in which demand and reserve may change, finds the least change that makes the case
feasible. A deletion filter then removes one constraint after another. If a smaller change would
then do, that constraint is a cause, and is put back.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sfuc.case import Case, Unit
from sfuc.common.tolerances import without_noise
from sfuc.components.system import system_of
from sfuc.optimization.milp.model import LoadChange, UnitCommitmentModel
from sfuc.optimization.milp.run import Outcome, solve_models
from sfuc.records import Dispatch
from sfuc.runtime.control import Control

STEP = "Looking for the cause"

# Each constraint's field on ``Unit``, and the value that removes it. The simplest come last, so
# that of two causes the simpler one is named.
_WITHOUT: dict[str, Any] = {
    "startup_limit": None,
    "shutdown_limit": None,
    "ramp_down": None,
    "ramp_up": None,
    "min_up": 1,
    "min_down": 1,
    "must_run": False,
    "p_min": 0.0,
}


def least_load_change(case: Case, control: Control, attempt: Dispatch | None = None) -> Outcome:
    """The schedule of ``case`` that needs the smallest ``load_change``, within ``control``'s time.

    The flow limits that bind in a failed ``attempt`` are in the model from the start.
    """
    model = UnitCommitmentModel(system_of(case), elastic=True)
    model.add_binding_flow_limits(attempt)
    (outcome,) = solve_models([model], control, STEP, gap=1e-6)
    return replace(outcome, load_change=LoadChange._make(map(without_noise, outcome.load_change)))


def conflicting_constraints(
    case: Case, missed_mw: float, control: Control
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The constraints, and the units, that alone make ``case`` miss its load by ``missed_mw``.

    Args:
        case: The infeasible case.
        missed_mw: The total of its ``least_load_change``, in MW summed over the hours.
        control: The time limit. With enough time, the result has nothing that could be left out.

    Returns:
        The constraints' names, such as ``ramp_up``, and the units' names. Both are empty where a
        lack of capacity is the cause.
    """

    def still_misses(constraints: Sequence[str], units: Sequence[str]) -> bool:
        relaxed = _keeping_only(case, constraints, set(units))
        model = UnitCommitmentModel(system_of(relaxed), elastic=True)
        total_change = np.zeros(1, np.int64), model.slack, 1.0
        model.lp.add_rows(0.0, [missed_mw * (1 - 1e-3)], [total_change])
        (outcome,) = solve_models([model], control, STEP, gap=math.inf)
        return outcome.infeasible

    present = [name for name in ("pin", *_WITHOUT) if _units_with(case, [name])]
    constraints = _deletion_filter(
        present, 1, lambda kept: still_misses(kept, case.unit_names), control
    )
    suspects = _units_with(case, constraints)
    group_size = max(len(suspects) // 4, 1)
    units = _deletion_filter(
        suspects, group_size, lambda kept: still_misses(constraints, kept), control
    )
    return tuple(constraints), tuple(units)


def _deletion_filter(
    items: list[str], group_size: int, are_enough: Callable[[list[str]], bool], control: Control
) -> list[str]:
    """Leave out groups of items, and then ever smaller groups, as long as the rest are enough."""
    groups = [items[i : i + group_size] for i in range(0, len(items), group_size)]
    while groups and control.remaining:
        group = groups.pop(0)
        rest = [item for item in items if item not in group]
        if are_enough(rest):
            items = rest
        elif len(group) > 1:
            half = len(group) // 2
            groups += [group[:half], group[half:]]
    return items


def _units_with(case: Case, constraints: Sequence[str]) -> list[str]:
    """The names of the units that have any of these constraints."""
    pinned = {pin.unit for pin in case.pins} if "pin" in constraints else set()
    fields = [name for name in constraints if name != "pin"]
    return [
        unit.name
        for unit in case.units
        if unit.name in pinned or any(getattr(unit, name) != _WITHOUT[name] for name in fields)
    ]


def _keeping_only(case: Case, constraints: Sequence[str], units: set[str]) -> Case:
    """The case with only those constraints of those units."""

    def relaxed(unit: Unit) -> Unit:
        kept = constraints if unit.name in units else ()
        removed = {name: value for name, value in _WITHOUT.items() if name not in kept}
        # Costs play no part here, and a cost curve would have to follow p_min down.
        return replace(unit, cost_points=(), cost_linear=1.0, initial_hours=unit.history, **removed)

    pins = tuple(pin for pin in case.pins if "pin" in constraints and pin.unit in units)
    return replace(case, units=tuple(map(relaxed, case.units)), pins=pins)
