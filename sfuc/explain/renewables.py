"""Why a renewable plant's output is used in full, or curtailed, in an hour."""

import numpy as np

from sfuc.case import Case, RenewablePlant
from sfuc.checker import TOLERANCE_MW
from sfuc.common.phrases import CENT, count, listing, mw
from sfuc.components.network import bus_indices
from sfuc.explain.lines import congestion_price_text
from sfuc.explain.storage import storage_limits_text
from sfuc.explain.wording import per_mwh, sentences
from sfuc.records import Resources, Stage


def explain_renewable(
    case: Case, resources: Resources, dispatched: Stage | None, name: str, k: int
) -> tuple[str, str]:
    """Explain one hour of a renewable plant.

    Args:
        case: The whole case.
        resources: The schedule and the prices to explain.
        dispatched: The stage that they belong to, or ``None`` for the storage plan.
        name: The plant's name.
        k: The hour, counted from 0.

    Returns:
        What the plant does, as a clause, and why, in sentences.
    """
    row = case.row_names("renewables").index(name)
    plant = case.renewables[row]
    available, output = case.renewable_availability()[row, k], resources.renewable_power[row, k]
    price = resources.bus_prices[bus_indices(case, case.renewables)[row], k]
    if available <= TOLERANCE_MW:
        return f"{name} produces nothing", "It has no output available in this hour."

    cost_and_price = _cost_and_price(case, plant, price)
    if output >= available - TOLERANCE_MW:
        must_take = "The case requires all of its output to be taken." if plant.must_take else ""
        return f"{name} produces its full {mw(available)}", sentences(
            must_take, f"{cost_and_price}."
        )

    action = f"{name} is curtailed by {mw(available - output)} of {mw(available)}"
    no_saving = f"{cost_and_price}, so more output would save nothing."
    if resources.energy_price[k] > price + CENT:
        congestion = congestion_price_text(case, resources, plant.bus, k)
        if congestion:
            return action, sentences(no_saving, congestion)
    return action, sentences(
        no_saving,
        _why_thermal_output_is_no_lower(case, dispatched, k) if dispatched else "",
        storage_limits_text(case, resources, k, charging=True),
    )


def _cost_and_price(case: Case, plant: RenewablePlant, price: float) -> str:
    cost = f"costs {per_mwh(plant.cost_linear)}" if plant.cost_linear else "is free"
    which_price = "the price at its bus" if case.lines else "the price"
    return f"Its energy {cost}, and {which_price} is {per_mwh(price)}"


def _why_thermal_output_is_no_lower(case: Case, stage: Stage, k: int) -> str:
    on, power = stage.commitment[:, k], stage.power[:, k]
    if not on.any():
        return "No thermal unit is running."
    thermal = f"With {count(int(on.sum()), 'unit')} on, thermal output is {mw(power.sum())}"
    p_min = np.array([unit.p_min for unit in case.units])
    above_minimum = np.flatnonzero(power > p_min + TOLERANCE_MW)
    if not above_minimum.size:
        return f"{thermal}, the minimum. Only shutting a unit down would make room for more."
    for j in above_minimum:
        unit = case.units[j]
        if not unit.ramp_up or k + 1 == case.hours:
            continue
        if abs(stage.power[j, k + 1] - power[j] - unit.ramp_up) <= TOLERANCE_MW:
            return (
                f"{thermal}. {unit.name} is ramping up at its limit of {mw(unit.ramp_up)} an "
                f"hour, so lowering its output now would lower it in hour {k + 2} too."
            )
    names = listing([case.unit_names[j] for j in above_minimum], 3)
    limits = "ramp, reserve or flow limits" if case.lines else "ramp or reserve limits"
    return f"{thermal}. Lowering the output of {names} would save nothing, or {limits} prevent it."
