"""What the units do at given prices, each for itself, and the dual value that follows."""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats
from sfuc.components.thermal.fleet import Fleet
from sfuc.subproblems.pattern_search import rank_patterns


class Answers(NamedTuple):
    """``short`` has two rows, like the prices: MW of output, and of capacity."""

    on: Bools
    profit: Floats
    short: Floats
    dual: float


def answers(fleet: Fleet, prices: Floats) -> Answers:
    """Each unit's most profitable legal pattern, at prices for energy and for capacity."""
    (price, reserve_price), timing = prices, fleet.timing
    power = fleet.curves.supply(price)
    profit = price * power + reserve_price * fleet.p_max[:, None] - fleet.curves.cost(power)
    if_off, if_on = np.where(timing.must_on, np.inf, 0), np.where(timing.must_off, np.inf, -profit)
    search, units = rank_patterns.for_size(fleet.unit_hours), np.arange(len(fleet.names))
    (on,), (losses,) = search(timing, units, np.stack([if_off, if_on], axis=1), 1)

    # Renewables answer too: in full at a price above 0, and as little as they may below it.
    offered, least = (power * on).sum(axis=0), fleet.net_load_min.clip(min=0)
    demand = np.select(
        [price > 0, price < 0], [least, fleet.net_load_max], offered.clip(least, fleet.net_load_max)
    )
    # With no reserve the balance already asks for the capacity, so the textbook has one price.
    capacity = np.where(fleet.reserve > 0, least + fleet.reserve, 0.0)
    spare = np.where(fleet.reserve > 0, fleet.p_max @ on - capacity, 0.0)
    # A unit with no legal pattern leaves the case no schedule, which the solver goes on to prove.
    dual = losses[np.isfinite(losses)].sum() + price @ demand + reserve_price @ capacity
    return Answers(on, profit, np.stack([demand - offered, -spare]), float(dual))
