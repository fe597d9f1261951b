"""Convex hull prices: those that leave the least uplift, found by column generation.

Units answer trial prices with their best plans, and the master blends the plans so far. The
answers give the uplift that those prices leave; the schedule's cost less the blend's is a floor
under the uplift of any prices. A box around the best prices keeps the trials from swinging about.
"""

from contextlib import suppress

import numpy as np

from sfuc.markets.accounts import Market
from sfuc.markets.approach import approach
from sfuc.markets.master import Master
from sfuc.markets.plans import Clearing, Prices, best_plans
from sfuc.runtime.control import Control, TimeUp

_TOLERANCE = 1e-9  # of the total cost
_MANY_UNIT_HOURS = 5000  # units times hours; fewer need no approach
_SEARCHING = 0.8  # of the time; the rest is for a floor


def hull_prices(
    market: Market, marginal: Prices, control: Control
) -> tuple[Prices, float, Clearing | None]:
    """The best prices found and the floor. Where they are exact, also the blend that sets them."""
    fleet, cost = market.kinds, market.total_cost
    _, first, copies = np.unique(market.kind, return_index=True, return_counts=True)
    best, uplift, floor, mean = marginal, market.settle(marginal).uplift, 0.0, None
    tolerance = _TOLERANCE * max(abs(cost), 1000.0)
    usual = max(np.abs(marginal.energy).mean(), abs(cost) / max(fleet.demand.sum(), 1.0)) or 1.0
    radius, searching = usual / 10, control.within(_SEARCHING * control.remaining)
    if fleet.unit_hours > _MANY_UNIT_HOURS:
        near, mean = approach(market, copies, best, uplift, control.within(control.remaining / 3))
        if (left := market.settle(near).uplift) < uplift:
            best, uplift, radius = near, left, radius / 5
    master = Master(fleet, market.system, copies, best_plans(fleet, best), marginal)
    master.add(market.kind, market.schedule.plans)  # so that a blend always exists
    if mean is not None:
        master.add(np.arange(len(copies)), mean)
    with suppress(TimeUp, ArithmeticError):  # what has been proved so far still holds
        while searching.remaining:
            control.report("Lowering the uplift", uplift, floor)
            blend = master.blend(best, radius, control)
            answers = best_plans(fleet, blend.prices)
            gain = answers.profit(fleet, blend.prices) - blend.earned
            keen = np.flatnonzero(gain > tolerance / copies.sum() / 10)
            new = master.add(keen, answers.rows(keen))
            hoped = uplift - (cost - blend.cost)
            saved = hoped - copies @ gain.clip(0)
            if saved > 0:
                best, uplift = blend.prices, uplift - saved
            if not blend.loose:
                floor = max(floor, cost - blend.cost - blend.pulled)
                if hoped - max(saved, 0.0) <= tolerance or not new:
                    kinds, plans = master.in_use(blend)
                    return best, floor, Clearing(first[kinds], plans, blend.resources)
            if blend.boxed and (saved > hoped / 3 or not new or hoped <= tolerance):
                radius *= 2
            elif saved < -hoped / 2:
                radius *= 0.7
        while (blend := master.blend(best, 1000 * max(radius, usual), control)).loose:
            if blend.boxed or not control.remaining:
                return best, floor, None
        floor = max(floor, cost - blend.cost - blend.pulled)
    return best, floor, None
