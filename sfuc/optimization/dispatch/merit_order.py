"""Dispatch each hour by itself, cheapest output first. Both functions return outputs and prices."""

from collections.abc import Callable

import numpy as np

from sfuc.common.arrays import Floats
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.thermal.curves import Curves

_CHUNK = 100_000  # blocks times hours handled at once, so that the tables stay in the cache


def merit_order(curves: Curves, low: Floats, high: Floats, target: Floats) -> tuple[Floats, Floats]:
    """Fill straight blocks in order of slope until ``target`` is met; ties go in the case's order.

    The price is the last block's slope. With no block in use it is that of the next MW.
    """
    order = np.argsort(curves.slopes, axis=None, kind="stable")
    slopes = curves.slopes.ravel()[order]
    power, price = np.empty(low.shape), np.empty(len(target))
    step = max(_CHUNK // len(order), 1)
    for first in range(0, len(target), step):
        hours = slice(first, first + step)
        floor, top = low[:, hours].T, high[:, hours].T
        edges = np.minimum(np.maximum(curves.edges, floor[:, :, None]), top[:, :, None])
        width = np.diff(edges).reshape(len(floor), -1)[:, order]
        reached = width.cumsum(axis=1)
        wanted = (target[hours] - floor.sum(axis=1))[:, None]
        used = np.empty_like(width)
        used[:, order] = (wanted - reached + width).clip(0.0, width)
        power[:, hours] = (floor + used.reshape(*floor.shape, -1).sum(axis=2)).T
        last = np.minimum(wanted.clip(2 * EPSILON_MW), reached[:, -1:]) - EPSILON_MW
        curtailing = (wanted < -EPSILON_MW) | (reached[:, -1:] == 0)
        price[hours] = np.where(curtailing[:, 0], 0.0, slopes[(reached >= last).argmax(axis=1)])
    return power, price


def equal_marginal_cost(
    curves: Curves, low: Floats, high: Floats, target: Floats
) -> tuple[Floats, Floats]:
    """The same for curved costs: bisect on the price at which supply meets ``target``."""
    cheap = np.full(len(target), curves.slopes.min() - 1.0)
    dear = np.full(len(target), curves.marginal(curves.edges[:, -1:]).max() + 1.0)
    goal = target.clip(low.sum(axis=0), high.sum(axis=0))
    sought = np.minimum(np.maximum(goal, low.sum(axis=0) + EPSILON_MW), high.sum(axis=0))
    supplied = _total_supply(curves, low, high)
    for _ in range(48):
        middle = (cheap + dear) / 2
        enough = supplied(middle) >= sought
        cheap, dear = np.where(enough, cheap, middle), np.where(enough, middle, dear)
    # Straight pieces jump between the two prices; they share what is left.
    under, over = curves.supply(cheap).clip(low, high), curves.supply(dear).clip(low, high)
    under = np.where(goal < under.sum(axis=0), low, under)
    jump = (over - under).sum(axis=0)
    share = ((goal - under.sum(axis=0)) / np.where(jump > 0, jump, 1.0)).clip(0.0, 1.0)
    curtailing = (target < low.sum(axis=0) - EPSILON_MW) | (high == low).all(axis=0)
    return under + share * (over - under), np.where(curtailing, 0.0, dear)


def _total_supply(curves: Curves, low: Floats, high: Floats) -> Callable[[Floats], Floats]:
    """Each hour's output at its price. A curved unit's is a straight line, which is quick."""
    curved = curves.curvature > 0
    rate = 1 / (2 * curves.curvature[curved, None])
    slope, least = curves.slopes[curved, :1], curves.edges[curved, :1]
    floor, top = low[curved], high[curved]
    others, ends = curves.subset(np.flatnonzero(~curved)), (low[~curved], high[~curved])

    def supplied(price: Floats) -> Floats:
        total = np.minimum(np.maximum(least + (price - slope) * rate, floor), top).sum(axis=0)
        return total + others.supply(price).clip(*ends).sum(axis=0) if len(ends[0]) else total

    return supplied
