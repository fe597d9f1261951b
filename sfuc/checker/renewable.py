"""The constraints and costs of renewable plants."""

from sfuc.case import Case
from sfuc.checker.findings import Findings, Schedule, column, outside, violations_where


def check_renewables(case: Case, schedule: Schedule) -> Findings:
    """Output limits of each plant r in each hour t.

    must_take[r] * available[r, t] <= renewable_power[r, t] <= available[r, t]
    """
    plants, power = case.renewables, schedule["renewable_power"]
    if not plants:
        return Findings()
    available = case.renewable_availability()
    excess = outside(power, available * column(plants, "must_take"), available)
    return Findings(
        violations=violations_where(case, "renewables", "plant_output", excess),
        costs={"plants": (column(plants, "cost_linear") * power).sum(axis=0)},
    )
