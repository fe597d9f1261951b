"""Verify and price any schedule. It reads the case directly and shares no logic with a solver."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from sfuc.case import Case, CaseError, Fault
from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.common.phrases import hours_text, mw

TOLERANCE_MW = 1e-3

Rule = Literal[
    "balance", "reserve", "p_min", "p_max", "off_output", "ramp_up", "ramp_down",
    "startup_limit", "shutdown_limit", "min_up", "min_down", "must_run", "pin",
]  # fmt: skip

_WORDING: dict[Rule, str] = {
    "p_min": "output is {} below p_min",
    "p_max": "output is {} above p_max",
    "off_output": "the unit is off but produces {}",
    "ramp_up": "output rises {} more than ramp_up allows",
    "ramp_down": "output falls {} more than ramp_down allows",
    "startup_limit": "output is {} above startup_limit",
    "shutdown_limit": "output before the stop is {} above shutdown_limit",
    "must_run": "the unit is off but must run",
    "pin": "the unit is not in its pinned state",
    "reserve": "reserve is short by {}",
}


@dataclass(frozen=True)
class Violation:
    """A broken rule. ``amount`` is MW, or the hours missing for a minimum time.

    For a minimum time ``hours`` is the short run or rest, or hour 1 if it lies before the horizon.
    For balance, ``amount`` is positive when demand is unmet and negative for too much output.
    """

    rule: Rule
    unit: str | None
    hours: tuple[int, ...]
    amount: float

    def __str__(self) -> str:
        if self.rule == "balance":
            what = f"supply is {mw(abs(self.amount))} {'below' if self.amount > 0 else 'above'}"
            what += " demand"
        elif self.rule in ("min_up", "min_down"):
            spell = "run" if self.rule == "min_up" else "rest"
            what = f"the {spell} is {self.amount:g} h shorter than {self.rule}"
        else:
            what = _WORDING[self.rule].format(mw(self.amount))
        who = "" if self.unit is None else f"unit {self.unit}, "
        return f"{who}{hours_text(self.hours)}: {what}"


@dataclass(frozen=True, eq=False)
class Verdict:
    """What the checker found. Costs ($) and ``available`` (MW) are units by hours.

    ``owed_hours`` is each unit's debt past the horizon: positive to run, negative to rest.
    """

    violations: tuple[Violation, ...]
    running_cost: Floats
    start_cost: Floats
    shutdown_cost: Floats
    available: Floats
    owed_hours: Ints

    @property
    def passed(self) -> bool:
        """Whether the schedule keeps every rule."""
        return not self.violations

    @property
    def total_cost(self) -> float:
        """The true cost, on the units' own curves."""
        return float(self.running_cost.sum() + self.start_cost.sum() + self.shutdown_cost.sum())


def check(case: Case, commitment: ArrayLike, power: ArrayLike) -> Verdict:
    """Check a schedule, given as two tables of units by hours in the case's order."""
    state, output = _table(case, commitment, "commitment"), _table(case, power, "power")
    if not np.isin(state, (0, 1)).all():
        raise CaseError([Fault("result", "every entry must be 0 or 1", "commitment")])
    on = state == 1
    spell = _spells(case, on)
    was_on = spell[:, :-1] > 0
    available, broken = _output_rules(case, on, was_on, output)
    broken += _time_rules(case, on, spell) + _system_rules(case, output, available)
    min_up, min_down, last = _field(case, "min_up"), _field(case, "min_down"), spell[:, -1:]
    owed = np.where(last > 0, np.maximum(min_up - last, 0), -np.maximum(min_down + last, 0))
    return Verdict(
        violations=tuple(sorted(broken, key=lambda violation: violation.hours[0])),
        running_cost=np.where(on, _running_cost(case, output), 0.0),
        start_cost=_start_cost(case, on & ~was_on, spell),
        shutdown_cost=(was_on & ~on) * _field(case, "shutdown_cost"),
        available=available,
        owed_hours=owed.ravel().astype(np.int64),
    )


def _table(case: Case, values: ArrayLike, name: str) -> Floats:
    wanted = f"needs a finite number for each of {len(case.units)} units and {case.hours} hours"
    try:
        table = np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise CaseError([Fault("result", wanted, name)]) from None
    if table.shape != (len(case.units), case.hours) or not np.isfinite(table).all():
        raise CaseError([Fault("result", wanted, name)])
    return table


def _field(case: Case, name: str) -> Floats:
    """A field as a column. Blanks become NaN, which no comparison trips and ``fmin`` skips."""
    return np.array([getattr(unit, name) for unit in case.units], dtype=float)[:, None]


def _spells(case: Case, on: Bools) -> Ints:
    """Hours on (positive) or off (negative) so far, before each hour and after the last."""
    spell = np.empty((len(on), case.hours + 1), dtype=np.int64)
    spell[:, 0] = [unit.history for unit in case.units]
    for k in range(case.hours):
        so_far = spell[:, k]
        spell[:, k + 1] = np.where(on[:, k], np.maximum(so_far, 0) + 1, np.minimum(so_far, 0) - 1)
    return spell


def _cells(case: Case, rule: Rule, excess: Floats) -> list[Violation]:
    return [
        Violation(rule, case.units[j].name, (k + 1,), float(excess[j, k]))
        for j, k in np.argwhere(excess > TOLERANCE_MW).tolist()
    ]


def _output_rules(
    case: Case, on: Bools, was_on: Bools, power: Floats
) -> tuple[Floats, list[Violation]]:
    before = np.hstack([_field(case, "initial_power"), power[:, :-1]])
    stops_next = np.hstack([~on[:, 1:], np.zeros_like(on[:, :1])])
    ceilings: dict[Rule, Floats] = {
        "p_max": _field(case, "p_max"),
        "ramp_up": np.where(was_on, before + _field(case, "ramp_up"), np.nan),
        "startup_limit": np.where(was_on, np.nan, _field(case, "startup_limit")),
        "shutdown_limit": np.where(stops_next, _field(case, "shutdown_limit"), np.nan),
    }
    available = np.where(on, np.inf, 0.0)
    broken = _cells(case, "off_output", np.abs(power) * ~on)
    for rule, ceiling in ceilings.items():
        available = np.where(on, np.fmin(available, ceiling), 0.0)
        broken += _cells(case, rule, (power - ceiling) * on)
    broken += _cells(case, "p_min", (_field(case, "p_min") - power) * on)
    broken += _cells(case, "ramp_down", (before - _field(case, "ramp_down") - power) * on * was_on)
    stopped_at_once = (was_on & ~on)[:, :1]
    too_high = before[:, :1] - _field(case, "shutdown_limit")
    return available, broken + _cells(case, "shutdown_limit", too_high * stopped_at_once)


def _time_rules(case: Case, on: Bools, spell: Ints) -> list[Violation]:
    before = spell[:, :-1]
    missing: dict[Rule, Floats] = {
        "min_up": (_field(case, "min_up") - before) * ((before > 0) & ~on),
        "min_down": (_field(case, "min_down") + before) * ((before < 0) & on),
    }
    broken = _cells(case, "must_run", _field(case, "must_run") * ~on)
    for rule, hours_short in missing.items():
        for j, k in np.argwhere(hours_short > 0).tolist():
            hours = tuple(range(max(k - abs(int(before[j, k])), 0) + 1, k + 1)) or (1,)
            broken.append(Violation(rule, case.units[j].name, hours, float(hours_short[j, k])))
    row = {name: j for j, name in enumerate(case.unit_names)}
    missed = (pin for pin in case.pins if on[row[pin.unit], int(pin.hour) - 1] != pin.on)
    return broken + [Violation("pin", pin.unit, (int(pin.hour),), 1.0) for pin in missed]


def _system_rules(case: Case, power: Floats, available: Floats) -> list[Violation]:
    left = np.array(case.demand) - power.sum(axis=0)
    unmet = left - np.clip(left, case.renewable_min, case.renewable_max)
    short = np.maximum(np.array(case.reserve) - (available - power).sum(axis=0), 0.0)
    amounts: dict[Rule, Floats] = {"balance": unmet, "reserve": short}
    return [
        Violation(rule, None, (k + 1,), float(amount[k]))
        for rule, amount in amounts.items()
        for k in np.flatnonzero(np.abs(amount) > TOLERANCE_MW).tolist()
    ]


def _running_cost(case: Case, power: Floats) -> Floats:
    cost = _field(case, "cost_fixed") + _field(case, "cost_linear") * power
    cost += _field(case, "cost_quadratic") * power**2
    for j, unit in enumerate(case.units):
        if unit.cost_points:
            points = np.array(unit.cost_points)
            cost[j] = np.interp(power[j], points[:, 0], points[:, 1])
    return cost


def _start_cost(case: Case, starts: Bools, spell: Ints) -> Floats:
    cost = np.zeros(starts.shape)
    for j, k in np.argwhere(starts).tolist():
        tiers = case.units[j].starts
        cost[j, k] = next((c for lag, c in reversed(tiers) if lag <= -spell[j, k]), tiers[0][1])
    return cost
