"""Prices, and the thermal units' schedules and profits at those prices."""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.components.system import System
from sfuc.components.thermal.fleet import Fleet
from sfuc.components.thermal.output_limits import available_output, output_limits
from sfuc.records import Resources
from sfuc.subproblems.ramped_unit import ramped_units, self_schedule


class Prices(NamedTuple):
    """All the prices of a market.

    Attributes:
        energy: The locational marginal prices (LMPs) in $/MWh, (buses, hours).
        reserve: $ for each MW of headroom, (hours,).
        lines: The shadow prices of the flow limits in $/MWh, (lines, hours).
    """

    energy: Floats
    reserve: Floats
    lines: Floats


class UnitSchedules(NamedTuple):
    """Schedules of single thermal units, one to a row.

    Attributes:
        on: The commitment, (schedules, hours).
        power: The output in MW, (schedules, hours).
        headroom: Available output less output in MW, which is paid as reserve, (schedules, hours).
        cost: The true cost in $ over the horizon, with start-ups and shutdowns, (schedules,).
    """

    on: Bools
    power: Floats
    headroom: Floats
    cost: Floats

    def revenue(self, fleet: Fleet, prices: Prices) -> Floats:
        """$ for energy at the unit's own LMP, and for reserve. Row j is unit j of ``fleet``."""
        energy_revenue = (prices.energy[fleet.bus] * self.power).sum(axis=1)
        return energy_revenue + self.headroom @ prices.reserve

    def profit(self, fleet: Fleet, prices: Prices) -> Floats:
        """``revenue`` less cost in $, (schedules,)."""
        return self.revenue(fleet, prices) - self.cost

    def subset(self, rows: Ints) -> "UnitSchedules":
        """The schedules in those ``rows``."""
        return UnitSchedules._make(table[rows] for table in self)


class Clearing(NamedTuple):
    """The solution that meets the load at some prices.

    In a real schedule, each unit has one row. In the convexified problem, a unit may follow a
    weighted average of several.

    Attributes:
        units: The unit that follows each of the ``schedules``.
        schedules: The thermal units' schedules.
        resources: The other components' tables, if there are any.
    """

    units: Ints
    schedules: UnitSchedules
    resources: Resources | None


class PricingOutcome(NamedTuple):
    """What a pricing rule gives.

    Attributes:
        prices: The prices.
        clearing: The solution whose duals they are, or ``None`` if the search was cut short.
        uplift_bound: For convex hull prices, a lower bound in $ on the uplift at any prices.
    """

    prices: Prices
    clearing: Clearing | None
    uplift_bound: float | None = None


def prices_from_duals(system: System, resources: Resources, reserve_price: Floats) -> Prices:
    """The prices of an LP's solution, from the duals in its ``resources`` and its reserve rows.

        lmp[b, t] = energy_price[t] - sum over lines l of ptdf_to_load[l, b, t] * line_prices[l, t]

    This is the value of a MWh supplied at bus b. Unlike a result's ``bus_prices``, it is not capped
    at the cost of shedding load there.
    """
    lmp = resources.energy_price + system.network.congestion(resources.line_prices)
    reserve = reserve_price.clip(0) + 0.0  # adding 0.0 turns -0.0 into 0.0
    return Prices(energy=lmp, reserve=reserve, lines=resources.line_prices)


def unit_schedules(fleet: Fleet, on: Bools, power: Floats) -> UnitSchedules:
    """Add headroom and true costs to a commitment ``on`` and MW ``power``, each (units, hours)."""
    available = available_output(fleet, on, power, output_limits(fleet, on).max_available)
    production_cost = np.where(on, fleet.curves.cost(power), 0.0).sum(axis=1)
    return UnitSchedules(
        on=on,
        power=power,
        headroom=(available - power).clip(0),
        cost=production_cost + np.sum(fleet.switching_costs(on), axis=0),
    )


def most_profitable_schedules(fleet: Fleet, prices: Prices) -> UnitSchedules:
    """What each unit of ``fleet`` would choose at ``prices``, bound only by its own limits."""
    solve = self_schedule.for_size(fleet.unit_hours)
    never_halt = np.zeros(1, dtype=np.int64)
    energy_price, reserve_price = prices.energy[fleet.bus], prices.reserve.copy()
    best = solve(ramped_units(fleet), energy_price, reserve_price, False, never_halt)
    return unit_schedules(fleet, best.on, best.power)
