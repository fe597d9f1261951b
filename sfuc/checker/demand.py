"""The limit and the cost of load shedding."""

from sfuc.case import Case
from sfuc.checker.findings import Findings, Schedule, outside, violations_where


def check_shedding(case: Case, schedule: Schedule) -> Findings:
    """Each bus b sheds at most its own demand, and nothing if ``shedding_cost`` is blank.

    0 <= shed[b, t] <= share[b, t] * demand[t]
    """
    shed = schedule["shed"]
    if case.shedding_cost is None:
        return Findings(violations_where(case, "buses", "shed", abs(shed)))
    excess = outside(shed, 0.0, case.bus_shares() * case.demand)
    return Findings(
        violations=violations_where(case, "buses", "shed", excess),
        costs={"shedding": case.shedding_cost * shed.sum(axis=0)},
    )
