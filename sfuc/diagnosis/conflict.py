"""Causes that span hours, found by loosening one rule after another."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from sfuc.case import Case, Unit
from sfuc.control import Control
from sfuc.core.fleet import fleet_of
from sfuc.dispatching import beyond_rounding
from sfuc.milp.model import Model
from sfuc.milp.run import Outcome, run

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

_Rule = tuple[str, str]  # a rule and the unit that it binds


def least_change(case: Case, control: Control) -> Outcome:
    """The schedule that needs the least change in demand and reserve, which is its ``slack``."""
    model = Model(fleet_of(case), elastic=True)
    outcome = run(model, control, "Looking for the cause", gap=1e-6)
    return replace(outcome, slack=beyond_rounding(outcome.slack))


def blocking_rules(
    case: Case, miss: float, control: Control
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Rules, and their units, that alone make the case miss by ``miss`` MW in all.

    Given time, none of them can be left out. Both are empty where capacity alone explains it.
    """
    pinned = {pin.unit for pin in case.pins}
    families = [
        [(rule, unit.name) for unit in case.units if getattr(unit, rule) != lifted]
        for rule, lifted in _LIFTED.items()
    ]
    families.insert(0, [("pin", name) for name in case.unit_names if name in pinned])
    kept = {rule for family in families for rule in family}
    waiting = [family for family in families if family]
    while waiting and control.remaining:
        group = waiting.pop(0)
        outcome = least_change(_keeping(case, kept - set(group)), control)
        if outcome.finished and outcome.slack.sum() >= miss * (1 - 2e-4) - 1e-5:
            kept -= set(group)
        elif len(group) > 1:
            waiting += [group[: len(group) // 2], group[len(group) // 2 :]]
    blamed = [rule for family in families for rule in family if rule in kept]
    return _distinct(rule for rule, _ in blamed), _distinct(unit for _, unit in blamed)


def _distinct(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names))


def _keeping(case: Case, kept: set[_Rule]) -> Case:
    def loosened(unit: Unit) -> Unit:
        lifted = {rule: value for rule, value in _LIFTED.items() if (rule, unit.name) not in kept}
        # Costs play no part here, and a cost curve would have to follow p_min down.
        return replace(unit, cost_points=(), cost_linear=1.0, initial_hours=unit.history, **lifted)

    pins = tuple(pin for pin in case.pins if ("pin", pin.unit) in kept)
    return replace(case, units=tuple(map(loosened, case.units)), pins=pins)
