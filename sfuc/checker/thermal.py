"""The constraints and costs of thermal units.

Arrays are (units, hours), and equation numbers are the SF paper's.
"""

import numpy as np

from sfuc.case import Case
from sfuc.checker.findings import column, violations_where
from sfuc.checker.verdict import Rule, Verdict, Violation
from sfuc.common.arrays import Bools, Floats, Ints


def check_thermal(case: Case, on: Bools, power: Floats) -> Verdict:
    """Check and price each thermal unit by itself, without the power balance and the reserve.

    Args:
        case: The case.
        on: The commitment.
        power: The outputs in MW.

    Returns:
        The units' violations, their costs in $ and their available output in MW.
    """
    state_hours = _hours_in_state(case, on)
    before, at_end = state_hours[:, :-1], state_hours[:, -1]
    was_on = before > 0
    previous_power = np.hstack([column(case.units, "initial_power"), power[:, :-1]])
    upper_limits = _upper_limits(case, on, was_on, previous_power)
    violations = (
        *_check_output_limits(case, on, power, upper_limits),
        *_check_ramp_down(case, on, was_on, power, previous_power),
        *_check_must_run(case, on),
        *_check_minimum_times(case, on, before),
        *_check_pins(case, on),
    )
    co2_rate = column(case.units, "co2_rate")
    emissions = co2_rate * power * on
    return Verdict(
        violations=violations,
        running_cost=np.where(on, _running_cost(case, power), 0.0) + case.carbon_price * emissions,
        start_cost=_startup_cost(case, on & ~was_on, hours_off=-before),
        shutdown_cost=np.where(was_on & ~on, column(case.units, "shutdown_cost"), 0.0),
        available=_available_output(on, upper_limits),
        owed_hours=_owed_hours(case, at_end),
        emissions=emissions if co2_rate.any() else None,
    )


def _hours_in_state(case: Case, on: Bools) -> Ints:
    """Hours on (+) or off (-) before each hour and after the last, (units, hours + 1)."""
    hours = np.empty((len(on), case.hours + 1), dtype=np.int64)
    hours[:, 0] = [unit.history for unit in case.units]
    for k in range(case.hours):
        so_far = hours[:, k]
        hours[:, k + 1] = np.where(on[:, k], np.maximum(so_far, 0) + 1, np.minimum(so_far, 0) - 1)
    return hours


def _upper_limits(
    case: Case, on: Bools, was_on: Bools, previous_power: Floats
) -> dict[Rule, Floats]:
    """The upper limits on a running unit's output, (6) to (8); NaN where one does not apply.

    power[j, t] <= p_max[j]
    power[j, t] <= power[j, t-1] + ramp_up[j]    if it was on in hour t-1
    power[j, t] <= startup_limit[j]              if it was off in hour t-1
    power[j, t] <= shutdown_limit[j]             if it is off in hour t+1
    """
    units = case.units
    stops_next = np.hstack([~on[:, 1:], np.zeros_like(on[:, :1])])
    return {
        "p_max": column(units, "p_max"),
        "ramp_up": np.where(was_on, previous_power + column(units, "ramp_up"), np.nan),
        "startup_limit": np.where(was_on, np.nan, column(units, "startup_limit")),
        "shutdown_limit": np.where(stops_next, column(units, "shutdown_limit"), np.nan),
    }


def _available_output(on: Bools, upper_limits: dict[Rule, Floats]) -> Floats:
    """The lowest of the upper limits, which is what counts towards reserve."""
    available = np.full(on.shape, np.inf)
    for limit in upper_limits.values():
        available = np.fmin(available, limit)
    return np.where(on, available, 0.0)


def _check_output_limits(
    case: Case, on: Bools, power: Floats, upper_limits: dict[Rule, Floats]
) -> list[Violation]:
    """Equations (6) and (7): p_min[j] <= power[j, t] <= each upper limit if on, and 0 if off."""
    found = _where(case, "off_output", ~on, np.abs(power))
    for rule, limit in upper_limits.items():
        found += _where(case, rule, on, power - limit)
    return found + _where(case, "p_min", on, column(case.units, "p_min") - power)


def _check_ramp_down(
    case: Case, on: Bools, was_on: Bools, power: Floats, previous_power: Floats
) -> list[Violation]:
    """Equations (9) and (10), and the shutdown limit of a unit that stops in hour 1.

    power[j, t] >= power[j, t-1] - ramp_down[j]    if it is on in both hours
    initial_power[j] <= shutdown_limit[j]          if it was on and is off in hour 1
    """
    excess_fall = previous_power - column(case.units, "ramp_down") - power
    too_high = previous_power[:, :1] - column(case.units, "shutdown_limit")
    return [
        *_where(case, "ramp_down", on & was_on, excess_fall),
        *_where(case, "shutdown_limit", (was_on & ~on)[:, :1], too_high),
    ]


def _check_must_run(case: Case, on: Bools) -> list[Violation]:
    return _where(case, "must_run", ~on, column(case.units, "must_run"))


def _check_minimum_times(case: Case, on: Bools, before: Ints) -> list[Violation]:
    """Equations (11) to (16). ``before`` is the hours on (+) or off (-) before each hour.

    hours on before a shutdown >= min_up[j]
    hours off before a start-up >= min_down[j]
    """
    stops, starts = (before > 0) & ~on, (before < 0) & on
    shortfalls: dict[Rule, Floats] = {
        "min_up": np.where(stops, column(case.units, "min_up") - before, 0.0),
        "min_down": np.where(starts, column(case.units, "min_down") + before, 0.0),
    }
    found = []
    for rule, hours_short in shortfalls.items():
        for j, k in np.argwhere(hours_short > 0).tolist():
            first_hour = max(k - abs(int(before[j, k])), 0) + 1
            hours = tuple(range(first_hour, k + 1)) or (1,)
            found.append(Violation(rule, case.units[j].name, hours, float(hours_short[j, k])))
    return found


def _check_pins(case: Case, on: Bools) -> list[Violation]:
    row = {name: j for j, name in enumerate(case.unit_names)}
    missed = (pin for pin in case.pins if on[row[pin.unit], int(pin.hour) - 1] != pin.on)
    return [Violation("pin", pin.unit, (int(pin.hour),), 1.0) for pin in missed]


def _where(case: Case, rule: Rule, applies: Bools, excess: Floats) -> list[Violation]:
    return violations_where(case, "units", rule, np.where(applies, excess, 0.0))


def _running_cost(case: Case, power: Floats) -> Floats:
    """Equation (2), a + b * P + c * P**2 in $/h, or the unit's own piecewise linear curve."""
    units = case.units
    cost = column(units, "cost_fixed") + column(units, "cost_linear") * power
    cost += column(units, "cost_quadratic") * power**2
    for j, unit in enumerate(units):
        if unit.cost_points:
            points = np.array(unit.cost_points)
            cost[j] = np.interp(power[j], points[:, 0], points[:, 1])
    return cost


def _startup_cost(case: Case, starts: Bools, hours_off: Ints) -> Floats:
    """Equation (3): a start pays the last listed cost whose hours offline are at most its own."""
    cost = np.zeros(starts.shape)
    for j, k in np.argwhere(starts).tolist():
        (_, first_cost), *later = case.units[j].starts
        cost[j, k] = first_cost
        for from_hours, later_cost in later:
            if hours_off[j, k] >= from_hours:
                cost[j, k] = later_cost
    return cost


def _owed_hours(case: Case, at_end: Ints) -> Ints:
    """What is left of each unit's minimum up time (+) or down time (-) when the horizon ends."""
    up_left = np.maximum(column(case.units, "min_up").ravel() - at_end, 0)
    down_left = np.maximum(column(case.units, "min_down").ravel() + at_end, 0)
    return np.where(at_end > 0, up_left, -down_left).astype(np.int64)
