"""Economic dispatch as one LP over the whole horizon, where a merit order is not enough.

    minimise    production cost + the other components' costs + penalties
    subject to  power balance (4), spinning reserve (5), ramp limits (7) to (10), flow limits

The numbers are the SF paper's equations. Demand, reserve and flow limits may be missed at a high
penalty. So the LP always has a solution, which says where an infeasible commitment fails. Most ramp
and flow limits never bind, so the LP starts with the likely ones, and gets the others only once a
solution violates them.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.components.base import Objective
from sfuc.components.system import System
from sfuc.components.thermal.curves import Curves
from sfuc.components.thermal.fixed_commitment import OutputBlocks, ramp_violations
from sfuc.components.thermal.output_limits import OutputLimits
from sfuc.lp.model import Entries, LinearModel
from sfuc.optimization.power_balance import PowerBalance
from sfuc.optimization.reserve import add_reserve_requirement
from sfuc.records import Resources
from sfuc.runtime.control import Control, TimeUp

_MAX_REFINEMENTS = 6  # further LPs, to get closer to a quadratic cost
_NEGLIGIBLE_SAVING = 1e-7  # of the cost
_SMALL_UNIT_HOURS = 2400  # a case this small gets every refinement, even when time is up
_HUGE_UNIT_HOURS = 50_000  # here each takes seconds, to save about a millionth of the cost
_LIKELY_TO_BIND = 0.4  # a ramp limit is in the first LP if the merit order uses this share of it


@dataclass(frozen=True, eq=False)
class DispatchSolution:
    """The outputs, prices and violations of a dispatch. Arrays are (hours,) unless stated."""

    power: Floats  # MW, (units, hours)
    price: Floats  # $/MWh
    reserve_price: Floats  # $/MWh
    shortage: Floats  # MW of demand and reserve that are not covered
    surplus: Floats  # MW of output above what the demand can take
    resources: Resources | None = None


def dispatch_by_lp(
    system: System,
    curves: Curves,
    on: Bools,
    limits: OutputLimits,
    guess: DispatchSolution,
    control: Control,
) -> DispatchSolution:
    """The cheapest dispatch, or else the one that violates the constraints least.

    A quadratic cost is approximated by blocks that are narrowest around the last solution, and the
    LP is solved again until that no longer saves anything.

    Args:
        system: The case's arrays.
        curves: The units' costs: either the true curves or linearised ones.
        on: The commitment, (units, hours).
        limits: The output limits that follow from it.
        guess: The hour-by-hour dispatch, with the ``resources`` of a similar one if there is any.
        control: The time limit. ``TimeUp`` is raised if a large LP outlasts it.
    """
    if on.size > _HUGE_UNIT_HOURS and not control.remaining:
        raise TimeUp
    ramp_limits = ramp_violations(system.fleet, on, guess.power, _LIKELY_TO_BIND)
    best = _DispatchLP(system, curves, on, limits, guess).solve(ramp_limits, control)
    if not curves.curvature.any() or on.size > _HUGE_UNIT_HOURS:
        return best
    cost = system.total_cost(on, best.power, best.resources)
    for _ in range(_MAX_REFINEMENTS):
        if not control.remaining and on.size > _SMALL_UNIT_HOURS:
            break
        closer_guess = replace(guess, power=best.power, resources=best.resources)
        best = _DispatchLP(system, curves, on, limits, closer_guess).solve(ramp_limits, control)
        previous_cost, cost = cost, system.total_cost(on, best.power, best.resources)
        if previous_cost - cost <= _NEGLIGIBLE_SAVING * abs(cost):
            break
    return best


class _HourlyColumns(NamedTuple):
    """The LP's variables for the system as a whole. Each is MW, (hours,)."""

    thermal_load: Ints  # what the power balance asks of the thermal units
    unserved: Ints  # the part of it that they do not produce
    surplus: Ints  # what they produce beyond it
    reserve_shortfall: Ints

    def minus_output(self) -> list[Entries]:
        """Terms for -(thermal_load[t] - unserved[t] + surplus[t]): minus the units' output."""
        hour = np.arange(len(self.thermal_load))
        return [
            (hour, self.thermal_load, -1.0),
            (hour, self.unserved, 1.0),
            (hour, self.surplus, -1.0),
        ]


class _DispatchLP:
    """One LP, on one set of blocks. The arguments are those of ``dispatch_by_lp``."""

    def __init__(
        self,
        system: System,
        curves: Curves,
        on: Bools,
        limits: OutputLimits,
        guess: DispatchSolution,
    ) -> None:
        self.system, self.on, self.limits = system, on, limits
        self.model = LinearModel(presolve="off", solver="simplex")
        # The guessed price is taken off every block's cost and put on ``thermal_load``, which
        # leaves the optimum as it is. The simplex method then starts at the merit order.
        offset = guess.price
        self.blocks = OutputBlocks(
            self.model, system.fleet, curves, on, limits, guess.power, offset
        )
        penalty = self._penalty()
        self.hourly = self._add_hourly_columns(offset, penalty)
        self.balance: PowerBalance | None = None
        if not system.units_only:
            objective = Objective(avoid_cycling=True, overload_penalty=penalty)
            self.balance = PowerBalance(self.model, system, objective)

        self._add_total_output()
        self.reserve_rows = self._add_reserve()
        if self.balance:
            at_lower_limits = system.network.sum_by_bus(limits.low, system.fleet.bus)
            injections = [self.blocks.injection()]
            self.balance.add_constraints(self.hourly.thermal_load, injections, at_lower_limits)
            if guess.resources:
                self.balance.flow_limits.add(guess.resources.line_prices != 0)

    def _penalty(self) -> float:
        """$/MW that is more than any chain of ramps could cost to avoid a violation."""
        highest_cost = max(self.blocks.highest_cost, self.system.highest_energy_cost())
        return (highest_cost + 1.0) * max(1000, 10 * self.on.shape[1])

    def _add_hourly_columns(self, offset: Floats, penalty: float) -> _HourlyColumns:
        model, fleet = self.model, self.system.fleet
        if self.system.units_only:  # these bounds are then the whole power balance
            thermal_load = model.add_columns(offset, fleet.net_load_min, fleet.net_load_max)
        else:
            thermal_load = model.add_columns(offset, -np.inf, np.inf)
        # Reserve is given up first, then demand. A surplus is the last resort.
        return _HourlyColumns(
            thermal_load=thermal_load,
            unserved=model.add_columns(2 * penalty - offset, 0.0, np.inf),
            surplus=model.add_columns(3 * penalty + offset, 0.0, np.inf),
            reserve_shortfall=model.add_columns(np.full(len(offset), penalty), 0.0, np.inf),
        )

    def _add_total_output(self) -> None:
        """sum over units j of power[j, t] = thermal_load[t] - unserved[t] + surplus[t]"""
        at_lower_limits, blocks = self.limits.low.sum(axis=0), self.blocks.injection()
        terms = [(blocks.hour, blocks.columns, 1.0), *self.hourly.minus_output()]
        self.model.add_rows(-at_lower_limits, -at_lower_limits, terms)

    def _add_reserve(self) -> Ints:
        fixed_available, variable_available = self.blocks.total_available_output()
        shortfall = np.arange(self.on.shape[1]), self.hourly.reserve_shortfall, 1.0
        terms = [variable_available, *self.hourly.minus_output(), shortfall]
        return add_reserve_requirement(
            self.model, self.system.fleet.reserve, terms, self.balance, fixed_available
        )

    def solve(self, ramp_limits: Bools, control: Control) -> DispatchSolution:
        """Solve with ``ramp_limits`` (units, hours), and add to them until none is violated."""
        new_ramp_limits = ramp_limits.copy()
        while True:
            self.blocks.add_ramp_limits(new_ramp_limits)
            values, reduced_costs = self.model.solve(control)
            power = self.blocks.power(values)
            new_ramp_limits = ramp_violations(self.system.fleet, self.on, power) & ~ramp_limits
            overloaded = self.balance is not None and self.balance.flow_limits.add_violated(values)
            if not overloaded and not new_ramp_limits.any():
                return self._solution(power, values, reduced_costs)
            ramp_limits |= new_ramp_limits

    def _solution(self, power: Floats, values: Floats, reduced_costs: Floats) -> DispatchSolution:
        hourly, duals = self.hourly, self.model.duals
        if self.balance:
            resources = self.balance.resources(values, duals)
            price = (resources.bus_prices * self.system.network.load_share).sum(axis=0)
        else:
            resources = None
            price = reduced_costs[hourly.thermal_load] + 0.0  # adding 0.0 turns -0.0 into 0.0
        return DispatchSolution(
            power=power.clip(self.limits.low, self.limits.high),
            price=price,
            reserve_price=duals[self.reserve_rows] + 0.0,
            shortage=values[hourly.unserved] + values[hourly.reserve_shortfall],
            surplus=values[hourly.surplus],
            resources=resources,
        )
