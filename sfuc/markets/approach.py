"""A quick approach to convex hull prices, for cases whose master is slow to solve."""

import numpy as np

from sfuc.common.arrays import Floats, Ints
from sfuc.markets.accounts import Market
from sfuc.markets.plans import Plans, Prices, best_plans
from sfuc.runtime.control import Control

_STEPS = 150


def approach(
    market: Market, copies: Ints, prices: Prices, uplift: float, control: Control
) -> tuple[Prices, Plans]:
    """Raise the prices where the units' average answer falls short, and lower them elsewhere.

    Stores, plants and lines stay as scheduled, so nothing is proved. But the average plans are
    blends of legal ones that nearly meet the load, which gives the master a good floor at once.
    """
    fleet, made = market.kinds, market.schedule.plans.power.sum(axis=0)
    ends = (made, made) if fleet.assets else (fleet.net_load_min, fleet.net_load_max)

    def wanted(level: Floats, output: Floats) -> Floats:
        return np.where(level == 0, output.clip(*ends), np.where(level > 0, *ends))

    def answer(level: Floats, reserve: Floats) -> tuple[float, Plans]:
        plans = best_plans(fleet, tried := Prices(level + spread, reserve, prices.lines))
        bought = level @ wanted(level, made) + reserve @ fleet.reserve
        return float(bought - copies @ plans.profit(fleet, tried)), plans

    level, reserve = (prices.energy * market.assets.grid.load_share).sum(axis=0), prices.reserve
    spread, pace = prices.energy - level, 0.1
    best, mean = answer(level, reserve)
    goal = best + uplift
    for step in range(_STEPS):
        output = copies @ mean.power
        short, unreserved = wanted(level, output) - output, fleet.reserve - copies @ mean.spare
        unreserved = np.where(reserve > 0, unreserved, unreserved.clip(0))
        size = short @ short + unreserved @ unreserved
        if size < 1e-9 or best >= goal or not control.remaining:
            break
        control.report("Approaching the prices")
        length = pace * (goal - best) / size
        trial = level + length * short, (reserve + length * unreserved).clip(0)
        trial[0][(trial[0] * level < 0) & (ends[0] < ends[1])] = 0.0  # renewables join in here
        value, plans = answer(*trial)
        new = max(0.5 * 0.9**step, 0.05)
        mean = Plans(
            plans.on, *(a + new * (b - a) for a, b in zip(mean[1:], plans[1:], strict=True))
        )
        pace = min(1.2 * pace, 2.0) if value > best else 0.85 * pace
        if value > best:
            best, (level, reserve) = value, trial
    return Prices(level + spread, reserve, prices.lines), mean
