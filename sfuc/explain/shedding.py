"""Why load is, or is not, shed at a bus in an hour."""

import numpy as np

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW
from sfuc.common.phrases import CENT, listing, mw
from sfuc.explain.lines import congestion_price_text
from sfuc.explain.storage import storage_limits_text
from sfuc.explain.wording import per_mwh, sentences
from sfuc.records import Resources, Stage


def explain_shedding(
    case: Case, resources: Resources, dispatched: Stage | None, bus: str, k: int
) -> tuple[str, str]:
    """Explain the load shedding at one bus in one hour.

    Args:
        case: The whole case.
        resources: The schedule and the prices to explain.
        dispatched: The stage that they belong to, or ``None`` for the storage plan.
        bus: The bus's name.
        k: The hour, counted from 0.

    Returns:
        How much is shed, as a clause, and why, in sentences. For the storage plan the clause
        is written to follow "In the plan,".
    """
    b = case.bus_names.index(bus)
    shed, price = resources.shed[b, k], resources.bus_prices[b, k]
    cost = per_mwh(case.shedding_cost or 0.0)
    where = f" at bus {bus}" if case.lines else ""
    if shed <= TOLERANCE_MW:
        action = f"{'No' if dispatched else 'no'} load is shed{where}"
        return action, f"Load shedding costs {cost}, and the price is {per_mwh(price)}."

    demand = case.demand[k] * case.bus_shares()[b, k]
    action = f"{mw(shed)} of the {mw(demand)} of load is shed{where}"
    cause = f"Serving more load is impossible, or costs at least the {cost} that shedding does."
    if price > resources.energy_price[k] + CENT:
        return action, sentences(cause, congestion_price_text(case, resources, bus, k))
    return action, sentences(
        cause,
        _thermal_output_text(case, dispatched, k) if dispatched else "",
        storage_limits_text(case, resources, k, charging=False),
    )


def _thermal_output_text(case: Case, stage: Stage, k: int) -> str:
    """How much of their capacity the running units use, and which units are off."""
    on = stage.commitment[:, k]
    running = ""
    if on.any():
        capacity = sum(case.units[j].p_max for j in np.flatnonzero(on))
        output = stage.power[:, k].sum()
        running = f"The running units produce {mw(output)} of their {mw(capacity)} of capacity"
        if case.reserve[k]:
            running += f", and must hold {mw(case.reserve[k])} of reserve"
        running += "."
    off = [case.unit_names[j] for j in np.flatnonzero(~on)]
    if not off:
        return sentences(running, "Every unit is on.")
    return sentences(running, f"{listing(off, 3)} {'is' if len(off) == 1 else 'are'} off.")
