"""Starting prices for convex hull pricing on large cases, by the subgradient method.

Column generation needs many solves of a large restricted master problem if it starts far from the
convex hull prices. A subgradient step only needs each unit's most profitable schedule, so it gets
near them much sooner.

Storage, renewable plants and line flows stay as they were scheduled, so the result proves nothing.
But the units' average schedules are convex combinations of feasible ones that nearly meet the load.
As columns of the master problem they give a good lower bound on the uplift at once.
"""

import numpy as np

from sfuc.common.arrays import Bools, Floats
from sfuc.markets.prices import Prices, UnitSchedules, most_profitable_schedules
from sfuc.runtime.control import Control
from sfuc.subproblems.identical_units import IdenticalUnits
from sfuc.subproblems.subgradient import (
    ENERGY_ROW,
    RESERVE_ROW,
    LagrangianDual,
    SubgradientTuning,
    UnitResponse,
    maximise_dual,
)

# The marginal prices are a poor start, so the average forgets its first responses quickly, and the
# step adapts after every trial.
_TUNING = SubgradientTuning(
    steps=150,
    averaging_weight=lambda step: max(0.5 * 0.9**step, 0.05),
    growth=1.2,
    grow_only_if_short=False,
    shrinkage=0.85,
    patience=1,
    converged=1e-9,
)


def starting_prices(
    identical: IdenticalUnits,
    net_load_range: tuple[Floats, Floats],
    load_share: Floats,
    marginal: Prices,
    uplift: float,
    control: Control,
) -> tuple[Prices, UnitSchedules]:
    """Raise the prices where the units' average response falls short, and lower them elsewhere.

    Args:
        identical: The thermal units, in groups that choose the same schedule.
        net_load_range: The least and the most MW that the units must supply, each (hours,).
        load_share: Each bus's share of the demand, (buses, hours).
        marginal: The prices to start from. The differences between buses are kept.
        uplift: The uplift at those prices in $, which is the most that better prices can save.
        control: The time limit and the progress report.

    Returns:
        The best prices found, and the average schedule of one unit of each group.
    """
    fleet, copies = identical.fleet, identical.copies
    system_price = (marginal.energy * load_share).sum(axis=0)
    congestion = marginal.energy - system_price
    latest_commitment: Bools = np.zeros(fleet.shape, dtype=bool)

    def at_buses(prices: Floats) -> Prices:
        energy = prices[ENERGY_ROW] + congestion
        return Prices(energy=energy, reserve=prices[RESERVE_ROW], lines=marginal.lines)

    def solve_units(prices: Floats) -> UnitResponse:
        nonlocal latest_commitment
        control.report("Estimating the prices by the subgradient method")
        bus_prices = at_buses(prices)
        best = most_profitable_schedules(fleet, bus_prices)
        latest_commitment = best.on
        return UnitResponse(
            net_cost=-float(copies @ best.profit(fleet, bus_prices)),
            supplied=np.stack([copies @ best.power, copies @ best.headroom]),
            details=(best.power, best.headroom, best.cost),
        )

    dual = LagrangianDual(
        solve_units=solve_units,
        net_load_min=net_load_range[0],
        net_load_max=net_load_range[1],
        reserve=fleet.reserve,
    )
    start = dual.evaluate(np.stack([system_price, marginal.reserve]))
    found = maximise_dual(dual, start, start.value + uplift, _TUNING, control)
    power, headroom, cost = found.response.details
    average = UnitSchedules(on=latest_commitment, power=power, headroom=headroom, cost=cost)
    return at_buses(found.prices), average
