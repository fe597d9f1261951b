"""A true lower bound, by Lagrangian relaxation of balance and reserve."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from sfuc.case import Case, Unit
from sfuc.common.arrays import Floats, Ints
from sfuc.components.system import fleet_of
from sfuc.components.thermal.curves import Curves, block_curves
from sfuc.components.thermal.fleet import Timing
from sfuc.components.thermal.output_limits import output_limits
from sfuc.methods.refined import ramped
from sfuc.optimization.dispatch.merit_order import merit_order
from sfuc.optimization.incumbent import Incumbent
from sfuc.runtime.control import Control
from sfuc.runtime.kernels import Kernel
from sfuc.subproblems.identical_units import identical_units_of
from sfuc.subproblems.levels import STEADY, Levels, cheapest_pattern, level_count, levels_of

_STEPS, _STEPS_AGAIN, _STEPS_RAMPED = 200, 50, 120


class Relaxation(NamedTuple):
    """The best bound, the prices that gave it, and how often each cell was on near them."""

    bound: float
    prices: Floats  # of energy, and of reserve
    share_on: Floats


def relax(
    incumbent: Incumbent, control: Control, start: Floats | None = None, *, may_wait: bool = True
) -> Relaxation:
    """The bound without ramps inside runs: from scratch, or for fewer steps from ``start``."""
    twins = identical_units_of(incumbent.fleet)
    fleet, levels = twins.fleet, levels_of(twins.fleet)
    ends = fleet.curves.cost(levels.low), fleet.curves.cost(levels.high)
    kernel = _answer.compiled if may_wait else _answer.for_size(fleet.unit_hours)
    answer = partial(kernel, fleet.timing, levels, fleet.curves, twins.copies, *ends)
    firsts, steps = ([start], _STEPS_AGAIN) if start is not None else (_firsts(incumbent), _STEPS)
    found = _climb(incumbent, answer, firsts, steps, control)
    incumbent.prices, incumbent.price_bound = found.prices, found.bound
    return found._replace(share_on=found.share_on[twins.group])


def _firsts(incumbent: Incumbent) -> list[Floats]:
    """Ramps can drive a dispatch's prices far off. Those of the merit order, or none, are safe."""
    fleet, best = incumbent.fleet, incumbent.best
    limits = output_limits(fleet, best.commitment)
    _, plain = merit_order(block_curves(best.blocks), limits.low, limits.high, fleet.net_load_min)
    return [np.stack([price, 0 * price]) for price in (best.price, plain, 0 * plain)]


def sharpen(incumbent: Incumbent, start: Floats, control: Control) -> Relaxation:
    """The bound with every ramp kept. Its steps take far longer, so two threads share them."""
    compile_sharpening(control)
    timing, movers = incumbent.fleet.timing, ramped.movers_of(incumbent.case)
    with control.alarm() as halt, ThreadPoolExecutor(2) as pool:

        def answer(prices: Floats) -> tuple[float, Floats, Floats]:
            half = partial(ramped.answer.compiled, timing, movers, prices, halt)
            even, odd = pool.map(half, (0, 1))
            return even[0] + odd[0], even[1] + odd[1], even[2] + odd[2]

        return _climb(incumbent, answer, [start], _STEPS_RAMPED, control)


def compile_sharpening(control: Control | None) -> None:
    """Wait, no longer than the control allows, until it is compiled; with none, send for it."""
    case = Case((Unit(name="any", p_max=1.0, cost_linear=1.0),), (1.0,))
    halt = np.zeros(1, dtype=np.int64)
    args = fleet_of(case).timing, ramped.movers_of(case), np.zeros((2, 1)), halt, 0
    if control:
        ramped.answer.wait_for(control, args)
    ramped.answer.send_for(*args)


def _climb(
    incumbent: Incumbent,
    answer: Callable[[Floats], tuple[float, Floats, Floats]],
    firsts: list[Floats],
    steps: int,
    control: Control,
) -> Relaxation:
    """Climb the dual from the best of ``firsts``, by Barahona and Anbil's volume algorithm.

    The bound is valid after every step, so it may stop at any.
    """
    fleet, cost = incumbent.fleet, incumbent.cost

    def needs(prices: Floats, output: Floats) -> Floats:
        """Thermal output and reserve. Renewables fill in, unless a price pushes them to an end."""
        at_end = np.where(prices[0] > 0, fleet.net_load_min, fleet.net_load_max)
        thermal = np.where(
            prices[0] == 0, output.clip(fleet.net_load_min, fleet.net_load_max), at_end
        )
        return np.stack([thermal, fleet.reserve])

    def evaluate(prices: Floats) -> tuple[float, Floats, Floats]:
        value, supplied, on = answer(prices)
        return value + (prices * needs(prices, supplied[0])).sum(), supplied, on

    tried = [(*evaluate(prices), prices) for prices in firsts]
    bound, mean, share, prices = max(tried, key=lambda each: each[0])
    control = control.within(control.remaining / 3)  # the rest is for better schedules
    pace, stalls = 0.1, 0
    for step in range(steps):
        direction = needs(prices, mean[0]) - mean
        direction[1, (prices[1] <= 0) & (direction[1] < 0)] = 0.0
        size = (direction**2).sum()
        if size < 1e-12 or not -np.inf < bound < cost or not control.remaining:
            break
        trial = prices + pace * (cost - bound) / size * direction
        trial[1] = trial[1].clip(0)
        trial[0, (trial[0] * prices[0] < 0) & (fleet.net_load_max > fleet.net_load_min)] = (
            0.0  # stop at the kink
        )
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
    incumbent.bound = max(incumbent.bound, bound)
    return Relaxation(float(bound), prices, share)


@Kernel
def _answer(
    timing: Timing,
    levels: Levels,
    curves: Curves,
    copies: Ints,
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
        total += copies[j] * cheapest_pattern(timing, levels, j, cost, work, came, chosen)
        for k in range(hours):
            if chosen[k]:
                supplied[0, k] += copies[j] * power[chosen[k], k]
                supplied[1, k] += copies[j] * (levels.ceiling[j, chosen[k]] - power[chosen[k], k])
                on[j, k] = 1.0
    return total, supplied, on
