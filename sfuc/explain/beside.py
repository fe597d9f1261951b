"""Why what stands beside the units does as it does: stores, plants and shed load."""

from typing import Literal, NamedTuple

import numpy as np

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW
from sfuc.common.phrases import CENT, count, listing, mw
from sfuc.components.assets import bus_indices
from sfuc.explain.lines import pull_on_price
from sfuc.explain.stores import Trader
from sfuc.explain.words import per_mwh, sentences
from sfuc.records import Dispatch, Improvement, Resources, Stage
from sfuc.result import Result

Kind = Literal["store", "plant", "shed"]
KINDS: dict[Kind, str] = {"store": "Store", "plant": "Plant", "shed": "Shed load"}


class Account(NamedTuple):
    """What happens, and why."""

    headline: str
    text: str

    def __str__(self) -> str:
        return f"{self.headline} {self.text}"


def subjects(case: Case) -> dict[Kind, tuple[str, ...]]:
    """What the case has that can be asked about. Shed load goes by its bus."""
    loaded = np.array(case.bus_names, dtype=object)[case.bus_shares().any(axis=1)]
    found: dict[Kind, tuple[str, ...]] = {
        "store": tuple(store.name for store in case.storage),
        "plant": tuple(plant.name for plant in case.renewables),
        "shed": () if case.shedding_cost is None else tuple(loaded),
    }
    return {kind: names for kind, names in found.items() if names}


def dispatched(result: Result, stage: str | None) -> Stage | None:
    """The stage of that name, or the last, if it has dispatched them; else the plan stands."""
    found = [each for each in result.stages if stage in (None, each.name)]
    return found[-1] if found and isinstance(found[-1], Dispatch | Improvement) else None


def in_force(result: Result, stage: str | None) -> Resources:
    """What they do after that stage: its own dispatch of them, or else the plan."""
    units = dispatched(result, stage)
    assert result.plan is not None
    return (units and units.resources) or result.plan.resources


def why_beside(
    result: Result, kind: Kind, name: str, hour: int, stage: str | None = None
) -> Account:
    """Why a ``store`` or a ``plant`` does what it does in an hour, or why a bus has load ``shed``.

    That is after the stage of that name, or the last. Before the dispatch, it is the storage plan.
    """
    case, names = result.case, [each.name for each in result.stages]
    if name not in subjects(case).get(kind, ()):
        known = [f"{k} {n!r}" for k, each in subjects(case).items() for n in each]
        raise ValueError(f"the case has no {kind} {name!r}; it has {listing(known) or 'none'}")
    if hour not in range(1, case.hours + 1):
        raise ValueError(f"hour must be 1 to {case.hours}, not {hour!r}")
    if result.plan is None or stage not in (None, "storage_plan", "net_load", *names):
        raise ValueError(f"stage must be one that ran ({listing(names) or 'none'}), not {stage!r}")
    units, used = dispatched(result, stage), in_force(result, stage)
    tell = {"store": _store, "plant": _plant, "shed": _shed}[kind]
    does, text = tell(case, used, units, name, hour - 1)
    return Account(f"{'' if units else 'In the plan, '}{does} in hour {hour}.", text)


def trader(case: Case, used: Resources, s: int) -> Trader:
    """Store ``s`` at the prices of its bus."""
    price = used.bus_prices[bus_indices(case, case.storage)[s]]
    return Trader(case.storage[s], used.charge[s], used.discharge[s], used.energy[s], price)


def _store(case: Case, used: Resources, _: Stage | None, name: str, k: int) -> tuple[str, str]:
    own = trader(case, used, s := subjects(case)["store"].index(name))
    pull = pull_on_price(case, used, case.storage[s].bus, k)
    return f"{name} {own.doing(k)}", sentences(own.reason(k), pull)


def _plant(case: Case, used: Resources, units: Stage | None, name: str, k: int) -> tuple[str, str]:
    plant = case.renewables[p := subjects(case)["plant"].index(name)]
    offered, given = case.renewable_availability()[p, k], used.renewable_power[p, k]
    price = used.bus_prices[bus_indices(case, case.renewables)[p], k]
    costs = f"costs {per_mwh(plant.cost_linear)}" if plant.cost_linear else "is free"
    terms = f"Its energy {costs}, and the price{' at its bus' * bool(case.lines)} is"
    terms += f" {per_mwh(price)}"
    if offered <= TOLERANCE_MW:
        return f"{name} gives nothing", "It has nothing to offer in this hour."
    if given >= offered - TOLERANCE_MW:
        must = "The case says that all of it must be taken." * plant.must_take
        return f"{name} gives all its {mw(offered)}", sentences(must, f"{terms}.")
    does = f"{name} is curtailed by {mw(offered - given)} of {mw(offered)}"
    lead = f"{terms}, so more of it would save nothing."
    if used.energy_price[k] > price + CENT and (pull := pull_on_price(case, used, plant.bus, k)):
        return does, f"{lead} {pull}"
    return does, sentences(lead, _no_room(case, units, k), _stores_at(case, used, k, taking=True))


def _no_room(case: Case, units: Stage | None, k: int) -> str:
    """What the units make while a plant is curtailed."""
    if units is None:
        return ""
    on, power = units.commitment[:, k], units.power[:, k]
    if not on.any():
        return "No unit is running."
    above = power > np.array([unit.p_min for unit in case.units]) + TOLERANCE_MW
    lead = f"With {count(int(on.sum()), 'unit')} on, thermal output is {mw(power.sum())}"
    if not above.any():
        return f"{lead}, the minimum: only a stop would make room."
    for j in np.flatnonzero(above):
        unit, steps = case.units[j], np.diff(units.power[j, k : k + 2])
        if unit.ramp_up and steps.size and abs(steps[0] - unit.ramp_up) <= TOLERANCE_MW:
            return (
                f"{lead}. {unit.name} is climbing as fast as it can, {mw(unit.ramp_up)} an hour: "
                f"turned down now, it would make less in hour {k + 2} too."
            )
    names = listing([case.unit_names[j] for j in np.flatnonzero(above)], 3)
    limits = "ramps, reserve or lines" if case.lines else "ramps or reserve"
    return f"{lead}. Turning {names} down would save nothing, or {limits} forbid it."


def _stores_at(case: Case, used: Resources, k: int, *, taking: bool) -> str:
    """Why each store takes, or gives, no more."""
    told = []
    for s, store in enumerate(case.storage):
        own = trader(case, used, s)
        ends, word = (own.full, "full") if taking else (own.empty, "drained")
        room = store.max_charge - own.charge[k] if taking else store.p_max - own.discharge[k]
        if ends[k]:
            told.append(f"{store.name} is {word}")
        elif room <= TOLERANCE_MW:
            told.append(f"{store.name} {'charges' if taking else 'discharges'} at its limit")
        elif ends[k:].any():
            told.append(f"{store.name} will be {word} after hour {k + 1 + ends[k:].argmax()}")
    return f"Of the stores, {listing(told, 3)}." if told else ""


def _shed(case: Case, used: Resources, units: Stage | None, name: str, k: int) -> tuple[str, str]:
    b, cost = case.bus_names.index(name), per_mwh(case.shedding_cost or 0.0)
    shed, where = used.shed[b, k], f" at bus {name}" * bool(case.lines)
    if shed <= TOLERANCE_MW:
        price = per_mwh(used.bus_prices[b, k])
        return f"{'No' if units else 'no'} load is shed{where}", (
            f"Shedding costs {cost}, and the price is {price}."
        )
    demand = case.demand[k] * case.bus_shares()[b, k]
    does = f"{mw(shed)} of the {mw(demand)} of load is shed{where}"
    lead = f"Serving more is impossible, or costs at least the {cost} of shedding."
    if used.bus_prices[b, k] > used.energy_price[k] + CENT:
        return does, sentences(lead, pull_on_price(case, used, name, k))
    return does, sentences(lead, _no_more(case, units, k), _stores_at(case, used, k, taking=False))


def _no_more(case: Case, units: Stage | None, k: int) -> str:
    """What the units make while load is shed."""
    if units is None:
        return ""
    on = units.commitment[:, k]
    most = sum(unit.p_max for unit, runs in zip(case.units, on, strict=True) if runs)
    reserve = f", and must hold {mw(case.reserve[k])} of reserve" * bool(case.reserve[k])
    off = [case.unit_names[j] for j in np.flatnonzero(~on)]
    return sentences(
        f"The running units make {mw(units.power[:, k].sum())} of their {mw(most)}{reserve}."
        * bool(on.any()),
        f"{listing(off, 3)} {'are' if off[1:] else 'is'} off." if off else "Every unit is on.",
    )
