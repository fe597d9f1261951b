"""Prices, and what units do at them: the schedule's plans, or those that they would choose."""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.components.system import System
from sfuc.components.thermal.fleet import Fleet
from sfuc.components.thermal.output_limits import available_output, output_limits
from sfuc.records import Resources
from sfuc.subproblems.identical_units import identical_price_takers
from sfuc.subproblems.ramped_unit import ramped_units, self_schedule


class Prices(NamedTuple):
    """$/MWh of energy at each bus, $/MW of reserve, and each line's shadow price, by hour."""

    energy: Floats
    reserve: Floats
    lines: Floats


class Plans(NamedTuple):
    """A row for each unit: when it runs, what it makes and has to spare, and the whole cost."""

    on: Bools
    power: Floats
    spare: Floats
    cost: Floats

    def revenue(self, fleet: Fleet, prices: Prices) -> Floats:
        """For energy at each unit's own bus, and for reserve."""
        return (prices.energy[fleet.bus] * self.power).sum(axis=1) + self.spare @ prices.reserve

    def profit(self, fleet: Fleet, prices: Prices) -> Floats:
        """Revenue less cost."""
        return self.revenue(fleet, prices) - self.cost

    def rows(self, units: Ints) -> "Plans":
        """Those units' plans."""
        return Plans._make(table[units] for table in self)


class Clearing(NamedTuple):
    """What meets the load: plans, each with its unit, and all that stands beside the units.

    In a schedule each unit has one plan. In a blend it may share itself between several.
    """

    units: Ints
    plans: Plans
    resources: Resources | None


def prices_in(system: System, resources: Resources, reserve: Floats) -> Prices:
    """The worth of a MWh supplied at each bus, which can exceed the cost of shedding one there."""
    energy = resources.energy_price + system.network.congestion(resources.line_prices)
    return Prices(energy, reserve.clip(0) + 0.0, resources.line_prices)


def plans_of(fleet: Fleet, on: Bools, power: Floats) -> Plans:
    """Complete a schedule with its spare MW and true costs."""
    spare = (
        available_output(fleet, on, power, output_limits(fleet, on).max_available) - power
    ).clip(0)
    running = np.where(on, fleet.curves.cost(power), 0.0).sum(axis=1)
    return Plans(on, power, spare, running + np.sum(fleet.switching_costs(on), axis=0))


def best_plans(fleet: Fleet, prices: Prices) -> Plans:
    """What earns each unit the most within its own limits, whatever the system needs."""
    solve, never_halt = self_schedule.for_size(fleet.unit_hours), np.zeros(1, dtype=np.int64)
    energy_price, reserve_price = prices.energy[fleet.bus], prices.reserve.copy()
    best = solve(ramped_units(fleet), energy_price, reserve_price, False, never_halt)
    return plans_of(fleet, best.on, best.power)


def kinds_of(fleet: Fleet) -> tuple[Fleet, Ints]:  # ALIAS -> identical_price_takers
    identical = identical_price_takers(fleet)
    return identical.fleet, identical.group
