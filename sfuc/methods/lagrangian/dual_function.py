"""The dual function of Lagrangian relaxation: the problem with prices in place of constraints.

With a price lambda[k] for output and mu[k] for committed capacity, each unit j solves

    q[j] = min  sum over k of  cost[j, k] - lambda[k] * p[j, k] - mu[k] * p_max[j] * on[j, k]

within its own output limits and minimum up and down times. Its cost includes start-ups and
shutdowns. The dual value is a lower bound on the cost of any feasible schedule:

    q = sum over j of q[j] + sum over k of lambda[k] * D[k] + mu[k] * (D[k] + R[k])
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats
from sfuc.components.thermal.fleet import Fleet
from sfuc.subproblems.pattern_search import rank_patterns


class DualSolution(NamedTuple):
    """What the units do at one set of prices."""

    on: Bools  # (units, hours)
    profit: Floats  # $ for an hour on, before start-up costs, (units, hours)
    output_shortfall: Floats  # MW, (hours,): the subgradient for lambda
    capacity_shortfall: Floats  # MW, (hours,): the subgradient for mu
    value: float  # q in $


def evaluate_dual(fleet: Fleet, energy_price: Floats, reserve_price: Floats) -> DualSolution:
    """Schedule each unit for its own greatest profit.

    Args:
        fleet: The units and the load.
        energy_price: lambda in $/MWh, (hours,).
        reserve_price: mu in $/MW, (hours,).

    Returns:
        The commitment, the shortfalls that it leaves, and the dual value.
    """
    power = fleet.curves.supply(energy_price)
    revenue = energy_price * power + reserve_price * fleet.p_max[:, None]
    profit = revenue - fleet.curves.cost(power)
    on, unit_values = _most_profitable_patterns(fleet, profit)

    output = (power * on).sum(axis=0)
    demand = _net_load_at(fleet, energy_price, output)
    # Without a reserve requirement, the power balance already implies enough capacity. Such an
    # hour has only one price, as in the textbook.
    has_reserve = fleet.reserve > 0
    required_capacity = np.where(has_reserve, fleet.net_load_min.clip(min=0) + fleet.reserve, 0.0)
    excess_capacity = np.where(has_reserve, fleet.p_max @ on - required_capacity, 0.0)

    # A unit with no feasible pattern makes the case infeasible, which the solver proves later.
    of_units = unit_values[np.isfinite(unit_values)].sum()
    return DualSolution(
        on=on,
        profit=profit,
        output_shortfall=demand - output,
        capacity_shortfall=-excess_capacity,
        value=float(of_units + energy_price @ demand + reserve_price @ required_capacity),
    )


def _most_profitable_patterns(fleet: Fleet, profit: Floats) -> tuple[Bools, Floats]:
    """Each unit's best feasible on/off pattern, by dynamic programming, and its q[j]."""
    timing = fleet.timing
    cost_if_off = np.where(timing.must_on, np.inf, 0)
    cost_if_on = np.where(timing.must_off, np.inf, -profit)
    hour_cost = np.stack([cost_if_off, cost_if_on], axis=1)
    search = rank_patterns.for_size(fleet.unit_hours)
    (on,), (unit_values,) = search(timing, np.arange(len(fleet.names)), hour_cost, 1)
    return on, unit_values


def _net_load_at(fleet: Fleet, price: Floats, thermal_output: Floats) -> Floats:
    """The net load D in MW, (hours,), once renewables have responded to the price too.

    They produce all that they can at a positive price, and as little as they may at a negative
    one. At a price of 0 they fill the gap that the thermal units leave, as far as they can.
    """
    lowest, highest = fleet.net_load_min.clip(min=0), fleet.net_load_max
    at_price_zero = thermal_output.clip(lowest, highest)
    return np.select([price > 0, price < 0], [lowest, highest], default=at_price_zero)
