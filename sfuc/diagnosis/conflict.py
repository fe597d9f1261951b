"""Causes that span hours, found by loosening one rule after another."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sfuc.case import Case, Unit
from sfuc.common.tolerances import without_noise
from sfuc.components.system import fleet_of
from sfuc.optimization.milp.model import Model
from sfuc.optimization.milp.run import Outcome, run
from sfuc.records import Dispatch
from sfuc.runtime.control import Control

# Each rule's field and the value that lifts it. The plainest come last, so that they are named.
_LIFTED: dict[str, Any] = {
    "startup_limit": None,
    "shutdown_limit": None,
    "ramp_down": None,
    "ramp_up": None,
    "min_up": 1,
    "min_down": 1,
    "must_run": False,
    "p_min": 0.0,
}

_STEP = "Looking for the cause"


def least_change(case: Case, control: Control, attempt: Dispatch | None = None) -> Outcome:
    """The schedule that needs the least change in demand and reserve, which is its ``slack``."""
    model = Model(fleet_of(case), elastic=True)
    model.watch_like(attempt)
    (outcome,) = run([model], control, _STEP, gap=1e-6)
    return replace(outcome, slack=without_noise(outcome.slack))


def blocking_rules(
    case: Case, miss: float, control: Control
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Rules, and units, that alone make the case miss by ``miss`` MW in all.

    Given time, none of them can be left out. Both are empty where capacity alone explains it.
    """

    def still_misses(rules: Sequence[str], units: Sequence[str]) -> bool:
        model = Model(fleet_of(_keeping(case, rules, set(units))), elastic=True)
        model.lp.add_rows(0.0, [miss * (1 - 1e-3)], [(np.zeros(1, np.int64), model.slack, 1.0)])
        return run([model], control, _STEP, gap=math.inf)[0].infeasible

    rules = [rule for rule in ("pin", *_LIFTED) if _bound_by(case, [rule])]
    rules = _needed(rules, 1, lambda kept: still_misses(kept, case.unit_names), control)
    units = _bound_by(case, rules)
    units = _needed(units, max(len(units) // 4, 1), lambda kept: still_misses(rules, kept), control)
    return tuple(rules), tuple(units)


def _needed(
    items: list[str], step: int, suffice: Callable[[list[str]], bool], control: Control
) -> list[str]:
    """Leave out ``step`` items at a time, then ever fewer, as long as the rest suffice."""
    waiting = [items[i : i + step] for i in range(0, len(items), step)]
    while waiting and control.remaining:
        group = waiting.pop(0)
        rest = [item for item in items if item not in group]
        if suffice(rest):
            items = rest
        elif len(group) > 1:
            waiting += [group[: len(group) // 2], group[len(group) // 2 :]]
    return items


def _bound_by(case: Case, rules: Sequence[str]) -> list[str]:
    """The units that have any of these rules."""
    pinned = {pin.unit for pin in case.pins if "pin" in rules}
    return [
        unit.name
        for unit in case.units
        if unit.name in pinned or any(getattr(unit, r) != _LIFTED[r] for r in rules if r != "pin")
    ]


def _keeping(case: Case, rules: Sequence[str], units: set[str]) -> Case:
    """The case with only those rules of those units."""

    def loosened(unit: Unit) -> Unit:
        lifted = {
            r: value for r, value in _LIFTED.items() if r not in rules or unit.name not in units
        }
        # Costs play no part here, and a cost curve would have to follow p_min down.
        return replace(unit, cost_points=(), cost_linear=1.0, initial_hours=unit.history, **lifted)

    pins = tuple(pin for pin in case.pins if "pin" in rules and pin.unit in units)
    return replace(case, units=tuple(map(loosened, case.units)), pins=pins)
