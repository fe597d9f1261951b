"""The rules and costs of thermal units."""

import numpy as np

from sfuc.case import Case
from sfuc.checker.verdict import TOLERANCE_MW, Rule, Verdict, Violation
from sfuc.common.arrays import Bools, Floats, Ints


def check_units(case: Case, on: Bools, power: Floats) -> Verdict:
    """The verdict on each unit by itself."""
    spell = _spells(case, on)
    was_on = spell[:, :-1] > 0
    available, broken = _output_rules(case, on, was_on, power)
    min_up, min_down, last = _field(case, "min_up"), _field(case, "min_down"), spell[:, -1:]
    owed = np.where(last > 0, np.maximum(min_up - last, 0), -np.maximum(min_down + last, 0))
    rate = _field(case, "co2_rate")
    tonnes = rate * power * on
    return Verdict(
        violations=(*broken, *_time_rules(case, on, spell)),
        running_cost=np.where(on, _running_cost(case, power), 0.0) + case.carbon_price * tonnes,
        start_cost=_start_cost(case, on & ~was_on, spell),
        shutdown_cost=(was_on & ~on) * _field(case, "shutdown_cost"),
        available=available,
        owed_hours=owed.ravel().astype(np.int64),
        emissions=tonnes if rate.any() else None,
    )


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
