"""The two constraints that tie all components together: power balance and spinning reserve."""

from collections.abc import Iterator

import numpy as np

from sfuc.case import Case
from sfuc.case.fields import RESULTS
from sfuc.checker.findings import Schedule
from sfuc.checker.verdict import TOLERANCE_MW, Rule, Violation
from sfuc.common.arrays import Floats


def injections(schedule: Schedule) -> Iterator[tuple[str, Floats]]:
    """The MW that the schedule puts into the grid, (rows, hours), with the table of those rows."""
    yield "units", schedule["power"]
    for name, table in RESULTS.items():
        if table.injection:
            yield table.rows, table.injection * schedule[name]


def check_power_balance(case: Case, schedule: Schedule) -> list[Violation]:
    """Power balance in each hour t, equation (4) of the SF paper.

        renewable_min[t] <= demand[t] - sum of all injections[t] <= renewable_max[t]

    What is left of the demand is met by the free renewable output in the case's table ``load``.
    """
    supply = sum(mw.sum(axis=0) for _, mw in injections(schedule))
    left = np.array(case.demand) - supply
    return _hourly("balance", left - np.clip(left, case.renewable_min, case.renewable_max))


def check_reserve(case: Case, available: Floats, power: Floats) -> list[Violation]:
    """Spinning reserve in each hour t, equation (5). Both tables are MW, (units, hours).

    sum over units j of (available[j, t] - power[j, t]) >= reserve[t]
    """
    headroom = (available - power).sum(axis=0)
    return _hourly("reserve", np.maximum(np.array(case.reserve) - headroom, 0.0))


def _hourly(rule: Rule, amount: Floats) -> list[Violation]:
    violated = np.flatnonzero(np.abs(amount) > TOLERANCE_MW).tolist()
    return [Violation(rule, None, (k + 1,), float(amount[k])) for k in violated]
