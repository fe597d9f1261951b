"""The storage plan, and what any dispatch does beside the units, hour by hour."""

import numpy as np

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW
from sfuc.common.arrays import Floats
from sfuc.common.phrases import listing, money, mw
from sfuc.explain.words import net_demand, per_mwh, sentences
from sfuc.records import Resources, StoragePlan


def beside_text(case: Case, used: Resources, k: int | None = None) -> str:
    """``plants give 40 MW and stores take 10 MW`` in hour ``k``, or else in all the hours."""
    curtailed = (case.renewable_availability() - used.renewable_power).clip(0)
    tables = {
        "plants give {}": used.renewable_power,
        "{} is curtailed": curtailed,
        "stores take {}": used.charge,
        "stores give {}": used.discharge,
        "{} of load is shed": used.shed,
    }
    sums = {words: (table if k is None else table[:, k]).sum() for words, table in tables.items()}
    unit = "h" * (k is None)
    return listing([words.format(mw(x) + unit) for words, x in sums.items() if x > TOLERANCE_MW])


def taken_off(used: Resources) -> Floats:
    """What plants, stores and shedding take off each hour's demand."""
    return np.vstack([used.renewable_power, used.discharge, -used.charge, used.shed]).sum(axis=0)


def net_load(plan: StoragePlan) -> list[float]:
    """What the units are left to make in each hour."""
    return [net_demand(plan.net_case, k + 1) for k in range(plan.net_case.hours)]


def plan_text(case: Case, plan: StoragePlan, hour: int = 0) -> str:
    """One hour of the plan, or with 0 all of it."""
    used, left = plan.resources, net_load(plan)
    if not hour:
        did = beside_text(case, used) or "nothing beside the units is used"
        low, high = used.energy_price.min(), used.energy_price.max()
        return (
            f"In the plan, {did}. That leaves the units {mw(min(left))} to {mw(max(left))}, of a "
            f"demand of {mw(min(case.demand))} to {mw(max(case.demand))}. The plan's prices run "
            f"from {money(low)} to {per_mwh(high)}."
        )
    k = hour - 1
    did = beside_text(case, used, k) or "nothing beside the units is used"
    rest = case.demand[k] - taken_off(used)[k] - left[k]
    free = f"Other renewables can give {mw(rest)}." if case.renewable_max[k] else ""
    return sentences(
        f"Hour {hour} has {mw(case.demand[k])} of demand. At a planned price of "
        f"{per_mwh(used.energy_price[k])}, {did}.",
        free if rest > TOLERANCE_MW else "",
        f"The units see a net load of {mw(left[k])}.",
    )
