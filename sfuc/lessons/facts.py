"""The facts that a lesson can quote, each computed from the result of one of its solves.

In a lesson's text, ``{output sf Coal 3}`` calls the function ``FACTS["output"]`` with the result of
the run ``sf``, the index of the unit ``Coal`` and the hour 3. ``placeholders`` does that parsing.

The name of each parameter says what kind of word the lesson must give for it:

- ``run``, ``other``: a run's name. The function gets its result.
- ``unit``, ``other_unit``, ``storage``, ``line``, ``bus``: a row's name. It gets the row's index.
- ``hour``: an hour, which it gets as it is written, counted from 1.
- ``pricing``: ``marginal`` or ``convex_hull``.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sfuc.checker import TOLERANCE_MW, check
from sfuc.common.arrays import Bools, Floats, hours_of
from sfuc.common.phrases import hours_text, money, mw
from sfuc.components.system import fleet_of
from sfuc.explain.components import resources_after
from sfuc.explain.result_summary import verdict_of
from sfuc.explain.storage import StorageExplainer
from sfuc.explain.wording import per_mwh
from sfuc.markets import Settlement, settle
from sfuc.markets.settlement import Pricing
from sfuc.paper import paper_system
from sfuc.result import Result

_PRICING_SECONDS = 20


class Fact(NamedTuple):
    """A fact's ``value``, with which choices are compared, and its ``text`` in a sentence."""

    value: float
    text: str


# Values are rounded, so that numerical noise does not decide which choice is right.


def _dollars(amount: float) -> Fact:
    return Fact(round(amount, 2), money(amount))


def _megawatts(power: float) -> Fact:
    return Fact(round(power, 3), mw(power))


def _megawatt_hours(energy: float) -> Fact:
    return Fact(round(energy, 3), f"{mw(energy)}h")


def _dollars_per_mwh(price: float) -> Fact:
    return Fact(round(price, 2), per_mwh(price))


def _hours_where(holds: Bools) -> Fact:
    """The value is the number of hours, and the text lists them."""
    return Fact(int(holds.sum()), hours_text(hours_of(holds)) if holds.any() else "no hour")


def _table(run: Result, name: str) -> Floats:
    table = getattr(run, name)
    if table is None:
        raise ValueError(f"the result of this run has no {name.replace('_', ' ')}")
    return np.asarray(table)


# Costs and bounds


def _cost_of(run: Result) -> float:
    return verdict_of(run).total_cost


def _total_cost(run: Result) -> Fact:
    return _dollars(_cost_of(run))


def _extra_cost(run: Result, other: Result) -> Fact:
    return _dollars(_cost_of(run) - _cost_of(other))


def _extra_cost_percent(run: Result, other: Result) -> Fact:
    if not _cost_of(other):
        raise ValueError("the second run costs nothing")
    percent = 100 * (_cost_of(run) - _cost_of(other)) / abs(_cost_of(other))
    return Fact(round(percent, 6), f"{percent:.2f}%")


def _initial_running_cost(run: Result) -> Fact:
    """The running cost after the first stage, which leaves out start-up costs."""
    return _dollars(run.check(run.stages[0]).running_cost.sum())


def _start_up_cost(run: Result, unit: int) -> Fact:
    return _dollars(verdict_of(run).start_cost[unit].sum())


def _lower_bound(run: Result) -> Fact:
    if run.lower_bound is None:
        raise ValueError("the run has no bound; it needs the method refined, milp or lagrangian")
    # Rounded down to the cent, so that it is still a bound.
    return _dollars(math.floor(round(100 * run.lower_bound, 4)) / 100)


def _gap_to_bound(run: Result) -> Fact:
    return _dollars(_cost_of(run) - _lower_bound(run).value)


def _cost_of_printed_schedule(run: Result) -> Fact:
    """The cost of the schedule that the paper prints for this case."""
    system = paper_system(run.case)
    if system is None or system.printed is None:
        raise ValueError("the paper prints a schedule only for ten_unit and ieee118")
    return _dollars(check(run.case, system.printed > 0, system.printed).total_cost)


# Thermal units


def _committed_hours(run: Result, unit: int) -> Fact:
    return _hours_where(run.stages[-1].commitment[unit])


def _initially_committed_hours(run: Result, unit: int) -> Fact:
    return _hours_where(run.stages[0].commitment[unit])


def _first_committed_hour(run: Result, unit: int) -> Fact:
    hours = hours_of(run.stages[-1].commitment[unit])
    return Fact(hours[0], f"hour {hours[0]}") if hours else Fact(math.inf, "no hour")


def _output(run: Result, unit: int, hour: int) -> Fact:
    return _megawatts(np.asarray(run.power)[unit, hour - 1])


def _emissions(run: Result) -> Fact:
    tonnes = _table(run, "emissions").sum()
    return Fact(round(tonnes, 3), f"{tonnes:,.0f} t")


def _switching_carbon_price(run: Result, unit: int, other_unit: int) -> Fact:
    """The carbon price in $/t at which two units have the same average cost at full output."""
    fleet = fleet_of(replace(run.case, carbon_price=0.0))
    both = [unit, other_unit]
    rate, other_rate = (run.case.units[index].co2_rate for index in both)
    if rate == other_rate or not fleet.p_max[both].all():
        raise ValueError("the two units need different values of co2_rate, and some capacity")
    cost, other_cost = fleet.curves.cost(fleet.p_max[:, None])[both, 0] / fleet.p_max[both]
    price = (other_cost - cost) / (rate - other_rate)
    return Fact(round(price, 2), f"{money(price)}/t")


# The network, renewables and storage


def _marginal_price(run: Result, hour: int) -> Fact:
    return _dollars_per_mwh(_table(run, "price")[hour - 1])


def _lmp(run: Result, bus: int, hour: int) -> Fact:
    return _dollars_per_mwh(_table(run, "bus_prices")[bus, hour - 1])


def _flow(run: Result, line: int, hour: int) -> Fact:
    return _megawatts(_table(run, "flows")[line, hour - 1])


def _curtailed_energy(run: Result) -> Fact:
    return _megawatt_hours(_table(run, "curtailed").sum())


def _curtailment_hours(run: Result) -> Fact:
    return _hours_where(_table(run, "curtailed").sum(axis=0) > TOLERANCE_MW)


def _energy_charged(run: Result, storage: int) -> Fact:
    return _megawatt_hours(_table(run, "charge")[storage].sum())


def _energy_discharged(run: Result, storage: int) -> Fact:
    return _megawatt_hours(_table(run, "discharge")[storage].sum())


def _discharging_hours(run: Result, storage: int) -> Fact:
    return _hours_where(_table(run, "discharge")[storage] > TOLERANCE_MW)


def _break_even_price(run: Result, storage: int, hour: int) -> Fact:
    """The selling price that just repays charging in that hour, after losses."""
    explainer = StorageExplainer(run.case, resources_after(run, None), storage)
    return _dollars_per_mwh(explainer.break_even_discharge_price(hour - 1))


# Market settlement


@lru_cache(maxsize=8)
def _settlement(run: Result, pricing: Pricing) -> Settlement:
    settlement = settle(run, pricing, time_limit=_PRICING_SECONDS)
    if settlement.distance:  # the search for convex hull prices did not converge
        raise ValueError(f"the case's convex hull prices take more than {_PRICING_SECONDS} s")
    return settlement


def _settlement_price(run: Result, pricing: Pricing, hour: int) -> Fact:
    price = _settlement(run, pricing).price[hour]
    return Fact(round(price, 4), f"{money(price)}/MWh")


def _profit(run: Result, pricing: Pricing, unit: int) -> Fact:
    return _dollars(_settlement(run, pricing).units["profit"].iloc[unit])


def _uplift(run: Result, pricing: Pricing) -> Fact:
    return _dollars(_settlement(run, pricing).uplift)


def _consumer_payment(run: Result, pricing: Pricing) -> Fact:
    return _dollars(_settlement(run, pricing).consumers_pay)


# The keys are part of the lesson file format, so none may be removed.
FACTS: dict[str, Callable[..., Fact]] = {
    "cost": _total_cost,
    "extra": _extra_cost,
    "percent": _extra_cost_percent,
    "hours": _committed_hours,
    "initial_commitment": _initially_committed_hours,
    "draft": _initially_committed_hours,  # its name in release 0.2.0
    "hourly": _initial_running_cost,
    "first": _first_committed_hour,
    "output": _output,
    "starts": _start_up_cost,
    "bound": _lower_bound,
    "gap": _gap_to_bound,
    "printed": _cost_of_printed_schedule,
    "price": _marginal_price,
    "bus_price": _lmp,
    "flow": _flow,
    "curtailed": _curtailed_energy,
    "curtails": _curtailment_hours,
    "bought": _energy_charged,
    "sold": _energy_discharged,
    "sells": _discharging_hours,
    "repays": _break_even_price,
    "emissions": _emissions,
    "swap": _switching_carbon_price,
    "rule_price": _settlement_price,
    "profit": _profit,
    "uplift": _uplift,
    "bill": _consumer_payment,
}
