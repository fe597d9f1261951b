"""The storage plan in words.

The plan schedules storage, renewable plants and load shedding before any thermal unit is
committed. What it leaves of the demand is the net load, which the method then serves.
"""

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW
from sfuc.common.phrases import mw
from sfuc.explain.component_totals import component_totals_text
from sfuc.explain.wording import net_demand, per_mwh, price_range, sentences
from sfuc.records import StoragePlan
from sfuc.records.stage import net_injection

_ONLY_THERMAL = "only thermal units are scheduled"


def net_load(plan: StoragePlan) -> list[float]:
    """The MW that the ``plan`` leaves for the thermal units in each hour."""
    return [net_demand(plan.net_case, k + 1) for k in range(plan.net_case.hours)]


def plan_text(case: Case, plan: StoragePlan, hour: int = 0) -> str:
    """Describe one ``hour`` (from 1) of the ``plan`` for ``case``, or with 0 the whole plan."""
    return _hour_text(case, plan, hour) if hour else _outline(case, plan)


def _outline(case: Case, plan: StoragePlan) -> str:
    load, prices = net_load(plan), plan.resources.energy_price
    return sentences(
        f"In the plan, {component_totals_text(case, plan.resources) or _ONLY_THERMAL}.",
        f"That leaves a net load of {mw(min(load))} to {mw(max(load))} for the thermal units, "
        f"out of a demand of {mw(min(case.demand))} to {mw(max(case.demand))}.",
        f"The plan's prices range from {price_range(prices.min(), prices.max())}.",
    )


def _hour_text(case: Case, plan: StoragePlan, hour: int) -> str:
    k, resources = hour - 1, plan.resources
    load = net_demand(plan.net_case, hour)
    totals = component_totals_text(case, resources, k) or _ONLY_THERMAL
    parts = [
        f"Hour {hour} has {mw(case.demand[k])} of demand.",
        f"At a planned price of {per_mwh(resources.energy_price[k])}, {totals}.",
    ]
    other_renewables = case.demand[k] - net_injection(resources)[k] - load
    if case.renewable_max[k] and other_renewables > TOLERANCE_MW:
        parts.append(f"Other renewables can supply {mw(other_renewables)}.")
    parts.append(f"That leaves a net load of {mw(load)} for the thermal units.")
    return sentences(*parts)
