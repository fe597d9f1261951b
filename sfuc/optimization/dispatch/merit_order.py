"""Economic dispatch of each hour by itself: the cheapest output is used first.

The hour's price is the incremental cost of the last MW. It is 0 where the units are at their lower
limits and renewables are curtailed, and where no unit is free to move.
"""

from collections.abc import Callable

import numpy as np

from sfuc.common.arrays import Floats, Ints
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.thermal.curves import Curves

_BATCH_SIZE = 100_000  # blocks times hours handled at once, so that the tables stay in the cache
_BISECTIONS = 48  # enough to reach the last digits of a price


def merit_order(curves: Curves, low: Floats, high: Floats, target: Floats) -> tuple[Floats, Floats]:
    """Fill blocks in order of their incremental cost. Ties go in the case's order.

    Args:
        curves: Piecewise linear costs.
        low: Each unit's least MW, (units, hours); 0 where it is off.
        high: Each unit's most MW, (units, hours); 0 where it is off.
        target: The MW to produce, (hours,).

    Returns:
        The outputs in MW, (units, hours), and the prices in $/MWh, (hours,). If no block is in
        use, the price is that of the next MW.
    """
    order = np.argsort(curves.slopes, axis=None, kind="stable")
    power, price = np.empty(low.shape), np.empty(len(target))
    batch_hours = max(_BATCH_SIZE // len(order), 1)
    for first in range(0, len(target), batch_hours):
        hours = slice(first, first + batch_hours)
        batch_power, price[hours] = _fill_blocks(
            curves, order, low[:, hours].T, high[:, hours].T, target[hours]
        )
        power[:, hours] = batch_power.T
    return power, price


def _fill_blocks(
    curves: Curves, order: Ints, low: Floats, high: Floats, target: Floats
) -> tuple[Floats, Floats]:
    """``merit_order`` for some hours. Here the limits and the outputs are (hours, units)."""
    edges = np.minimum(np.maximum(curves.edges, low[:, :, None]), high[:, :, None])
    width = np.diff(edges).reshape(len(low), -1)[:, order]  # (hours, blocks in merit order)
    cumulative = width.cumsum(axis=1)
    to_fill = (target - low.sum(axis=1))[:, None]
    used = np.empty_like(width)
    used[:, order] = (to_fill - cumulative + width).clip(0.0, width)
    power = low + used.reshape(*low.shape, -1).sum(axis=2)

    capacity = cumulative[:, -1:]
    last_mw = np.minimum(to_fill.clip(2 * EPSILON_MW), capacity) - EPSILON_MW
    marginal_block = order[(cumulative >= last_mw).argmax(axis=1)]
    no_marginal_unit = (to_fill < -EPSILON_MW) | (capacity == 0)
    return power, np.where(no_marginal_unit[:, 0], 0.0, curves.slopes.ravel()[marginal_block])


def equal_marginal_cost(
    curves: Curves, low: Floats, high: Floats, target: Floats
) -> tuple[Floats, Floats]:
    """Dispatch quadratic costs by lambda iteration: bisect on the price that meets ``target``.

    The arguments and the result are those of ``merit_order``, but ``curves`` may be quadratic.
    """
    least, most = low.sum(axis=0), high.sum(axis=0)
    goal = target.clip(least, most)
    # Just above the lower limits, so that the price there is that of the next MW.
    sought = np.minimum(np.maximum(goal, least + EPSILON_MW), most)
    supply_at = _total_supply(curves, low, high)
    price_below = np.full(len(target), curves.slopes.min() - 1.0)
    price_above = np.full(len(target), curves.marginal(curves.edges[:, -1:]).max() + 1.0)
    for _ in range(_BISECTIONS):
        middle = (price_below + price_above) / 2
        enough = supply_at(middle) >= sought
        price_below = np.where(enough, price_below, middle)
        price_above = np.where(enough, middle, price_above)

    # A straight segment's output jumps between the two prices. Such segments share what is left.
    under = curves.supply(price_below).clip(low, high)
    under = np.where(goal < under.sum(axis=0), low, under)
    over = curves.supply(price_above).clip(low, high)
    jump = (over - under).sum(axis=0)
    share = ((goal - under.sum(axis=0)) / np.where(jump > 0, jump, 1.0)).clip(0.0, 1.0)
    no_marginal_unit = (target < least - EPSILON_MW) | (high == low).all(axis=0)
    return under + share * (over - under), np.where(no_marginal_unit, 0.0, price_above)


def _total_supply(curves: Curves, low: Floats, high: Floats) -> Callable[[Floats], Floats]:
    """A function from each hour's price to the MW that all units would produce at it."""
    # A quadratic's supply is a straight line in the price, which is quicker than ``supply``.
    quadratic = curves.curvature > 0
    mw_per_dollar = 1 / (2 * curves.curvature[quadratic, None])
    first_slope, p_min = curves.slopes[quadratic, :1], curves.edges[quadratic, :1]
    quadratic_low, quadratic_high = low[quadratic], high[quadratic]
    piecewise = curves.subset(np.flatnonzero(~quadratic))
    piecewise_low, piecewise_high = low[~quadratic], high[~quadratic]

    def supply_at(price: Floats) -> Floats:
        unlimited = p_min + (price - first_slope) * mw_per_dollar
        total = np.minimum(np.maximum(unlimited, quadratic_low), quadratic_high).sum(axis=0)
        if len(piecewise_low):
            total += piecewise.supply(price).clip(piecewise_low, piecewise_high).sum(axis=0)
        return total

    return supply_at
