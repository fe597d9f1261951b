"""A true lower bound, by Lagrangian relaxation of balance and reserve."""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Floats
from sfuc.engine.control import Control
from sfuc.engine.curves import Curves
from sfuc.engine.fleet import Timing
from sfuc.engine.incumbent import Incumbent
from sfuc.engine.kernels import Kernel
from sfuc.engine.levels import STEADY, Levels, cheapest_pattern, level_count

_STEPS, _STEPS_AGAIN = 200, 50


class Relaxation(NamedTuple):
    """The best bound, the prices that gave it, and how often each cell was on near them."""

    bound: float
    prices: Floats  # of energy, and of reserve
    share_on: Floats


def relax(
    incumbent: Incumbent, levels: Levels, control: Control, start: Floats | None = None
) -> Relaxation:
    """Climb the dual by Barahona and Anbil's volume algorithm.

    It sets out from the incumbent's prices, or for fewer steps from ``start``. The bound is valid
    after every step, so it may stop at any.
    """
    fleet, cost = incumbent.fleet, incumbent.cost
    ends = fleet.curves.cost(levels.low), fleet.curves.cost(levels.high)
    steps = _STEPS if start is None else _STEPS_AGAIN
    answer = _answer.sized(fleet.cells * steps // 20)

    def needs(prices: Floats, output: Floats) -> Floats:
        """Thermal output and reserve. Renewables fill in, unless a price pushes them to an end."""
        at_end = np.where(prices[0] > 0, fleet.least, fleet.most)
        thermal = np.where(prices[0] == 0, output.clip(fleet.least, fleet.most), at_end)
        return np.stack([thermal, fleet.reserve])

    def evaluate(prices: Floats) -> tuple[float, Floats, Floats]:
        value, supplied, on = answer(fleet.timing, levels, fleet.curves, *ends, prices)
        return value + (prices * needs(prices, supplied[0])).sum(), supplied, on

    prices = np.stack([incumbent.best.price, np.zeros(fleet.shape[1])])
    prices = prices if start is None else start
    bound, mean, share = evaluate(prices)
    control = control.within(control.remaining / 3)  # the rest is for better schedules
    pace, stalls = 0.1, 0
    for step in range(steps):
        direction = needs(prices, mean[0]) - mean
        direction[1, (prices[1] <= 0) & (direction[1] < 0)] = 0.0
        size = (direction**2).sum()
        if size < 1e-12 or bound >= cost or not control.remaining:
            break
        trial = prices + pace * (cost - bound) / size * direction
        trial[1] = trial[1].clip(0)
        trial[0, (trial[0] * prices[0] < 0) & (fleet.most > fleet.least)] = 0.0  # stop at the kink
        value, supplied, on = evaluate(trial)
        blend = max(0.1 * (1 - step / steps), 0.03)
        mean, share = mean + blend * (supplied - mean), share + blend * (on - share)
        if value > bound:
            if ((needs(trial, supplied[0]) - supplied) * direction).sum() > 0:
                pace = min(1.3 * pace, 2.0)
            bound, prices, stalls = value, trial, 0
        else:
            stalls += 1
            pace *= 1.0 if stalls % 4 else 0.66
    return Relaxation(float(bound), prices, share)


@Kernel
def _answer(
    timing: Timing,
    levels: Levels,
    curves: Curves,
    low_cost: Floats,
    high_cost: Floats,
    prices: Floats,
) -> tuple[float, Floats, Floats]:
    """Every unit's most profitable plan: cost less revenue, output and spare MW, and patterns."""
    units, hours = timing.must_on.shape
    cost, power = np.zeros((levels.low.shape[1], hours)), np.zeros((levels.low.shape[1], hours))
    work, came = np.empty((3, hours + 1)), np.zeros((2, hours + 1), dtype=np.int64)
    chosen = np.zeros(hours, dtype=np.int64)
    total, supplied, on = 0.0, np.zeros((2, hours)), np.zeros((units, hours))
    edges, slopes = curves.edges, curves.slopes
    for j in range(units):
        for k in range(hours):
            price = prices[0, k] - prices[1, k]  # a MW produced is a MW less in reserve
            best, running = edges[j, 0], curves.base[j]
            for piece in range(slopes.shape[1]):
                if slopes[j, piece] >= price:
                    break
                width = edges[j, piece + 1] - edges[j, piece]
                if curves.curvature[j] > 0:
                    width = min(width, (price - slopes[j, piece]) / (2 * curves.curvature[j]))
                best += width
                running += (slopes[j, piece] + curves.curvature[j] * width) * width
            for level in range(STEADY, level_count(levels, j)):
                made, spent = best, running
                if best > levels.high[j, level]:
                    made, spent = levels.high[j, level], high_cost[j, level]
                elif best < levels.low[j, level]:
                    made, spent = levels.low[j, level], low_cost[j, level]
                power[level, k] = made
                cost[level, k] = spent - price * made - prices[1, k] * levels.ceiling[j, level]
        total += cheapest_pattern(timing, levels, j, cost, work, came, chosen)
        for k in range(hours):
            if chosen[k]:
                supplied[0, k] += power[chosen[k], k]
                supplied[1, k] += levels.ceiling[j, chosen[k]] - power[chosen[k], k]
                on[j, k] = 1.0
    return total, supplied, on
