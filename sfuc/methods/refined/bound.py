"""A lower bound on the optimal cost, by Lagrangian relaxation of the power balance and reserve.

There are two versions. ``quick_bound`` ignores ramp limits except just after a start-up and just
before a shutdown. ``ramped_bound`` keeps every ramp limit, which is tighter and far slower. Both
maximise the dual function by the subgradient method. Their prices guide the local search, and their
average commitment tells the small MILPs which unit-hours are in doubt.

Prices are (2, hours): energy in $/MWh, and reserve in $/MW.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from sfuc.case import Case, Unit
from sfuc.common.arrays import Floats, Ints
from sfuc.components.linearise import linearise
from sfuc.components.system import fleet_of
from sfuc.components.thermal.curves import Curves, block_curves
from sfuc.components.thermal.fleet import Timing
from sfuc.components.thermal.output_limits import output_limits
from sfuc.optimization.dispatch.merit_order import merit_order
from sfuc.optimization.incumbent import Incumbent
from sfuc.runtime.control import Control
from sfuc.runtime.kernels import Kernel, kernel_helper
from sfuc.subproblems.identical_units import identical_units_of
from sfuc.subproblems.levels import (
    OFF_LEVEL,
    STEADY,
    Levels,
    PatternScratch,
    cheapest_pattern,
    level_count,
    levels_of,
    pattern_scratch,
)
from sfuc.subproblems.ramped_unit import SelfSchedules, ramped_units, self_schedule
from sfuc.subproblems.subgradient import (
    ENERGY_ROW,
    RESERVE_ROW,
    LagrangianDual,
    SubgradientTuning,
    UnitResponse,
    maximise_dual,
)

_COLD_START_STEPS = 200
_WARM_START_STEPS = 50  # the prices of a warm start are already close
_RAMPED_STEPS = 120  # these start from the quick bound's prices, and each is slow
_RAMPED_BLOCKS = 12  # straight blocks for each quadratic cost in the ramped bound
_THREADS = 2


class Relaxation(NamedTuple):
    """The result of a Lagrangian relaxation.

    Attributes:
        bound: The lower bound in $.
        prices: The prices that give the bound, (2, hours).
        share_on: How often each unit-hour was on in the last steps, from 0 to 1, (units, hours).
    """

    bound: float
    prices: Floats
    share_on: Floats


class _LevelSubproblems(NamedTuple):
    """The data of the quick bound, with a row for each group of identical units."""

    timing: Timing
    levels: Levels
    curves: Curves
    copies: Ints  # units in each group
    cost_at_low: Floats  # $/h at the minimum output of each level
    cost_at_high: Floats  # $/h at its maximum output


def quick_bound(
    incumbent: Incumbent, control: Control, start: Floats | None = None, *, may_wait: bool = True
) -> Relaxation:
    """Find the bound without ramp limits inside runs, and record it in the incumbent.

    Args:
        incumbent: The best schedule so far. It receives the bound and its prices.
        control: The time limit, of which a third may be used.
        start: The prices of a warm start, (2, hours), which need fewer steps.
        may_wait: Whether to wait for the kernel to compile even if the case is small.
    """
    identical = identical_units_of(incumbent.fleet)
    fleet, levels = identical.fleet, levels_of(identical.fleet)
    subproblems = _LevelSubproblems(
        timing=fleet.timing,
        levels=levels,
        curves=fleet.curves,
        copies=identical.copies,
        cost_at_low=fleet.curves.cost(levels.low),
        cost_at_high=fleet.curves.cost(levels.high),
    )
    kernel = _solve_levels.compiled if may_wait else _solve_levels.for_size(fleet.unit_hours)
    scratch = pattern_scratch(fleet.shape[1])

    def solve_units(prices: Floats) -> UnitResponse:
        net_cost, supplied, on = kernel(subproblems, prices, scratch)
        return UnitResponse(net_cost=net_cost, supplied=supplied, details=(on,))

    if start is None:
        starts, steps = _starting_prices(incumbent), _COLD_START_STEPS
    else:
        starts, steps = [start], _WARM_START_STEPS
    relaxation = _maximise(incumbent, solve_units, starts, steps, control)
    incumbent.prices, incumbent.price_bound = relaxation.prices, relaxation.bound
    return relaxation._replace(share_on=relaxation.share_on[identical.group])


def ramped_bound(incumbent: Incumbent, start: Floats, control: Control) -> Relaxation:
    """Find the bound with every ramp limit. Two threads each solve every other unit.

    Args:
        incumbent: The best schedule so far. It receives the bound.
        start: The prices to start from, (2, hours).
        control: The time limit, of which a third may be used.
    """
    compile_ramped_bound(control)
    fleet, curves = incumbent.fleet, _linear_underestimate(incumbent.case)
    rows = [np.arange(first, len(fleet.names), _THREADS) for first in range(_THREADS)]
    batches = [ramped_units(fleet.subset(units), curves.subset(units)) for units in rows]

    with control.alarm() as halt, ThreadPoolExecutor(_THREADS) as pool:

        def solve_batch(batch: int, prices: Floats) -> SelfSchedules:
            energy_price = np.tile(prices[ENERGY_ROW], (len(rows[batch]), 1))
            reserve_price = prices[RESERVE_ROW].copy()
            return self_schedule.compiled(batches[batch], energy_price, reserve_price, True, halt)

        def solve_units(prices: Floats) -> UnitResponse:
            net_cost, supplied, on = 0.0, np.zeros(prices.shape), np.zeros(fleet.shape)
            solved = pool.map(solve_batch, range(_THREADS), [prices] * _THREADS)
            for units, schedules in zip(rows, solved, strict=True):
                net_cost += schedules.net_cost
                supplied[ENERGY_ROW] += schedules.power.sum(axis=0)
                supplied[RESERVE_ROW] += schedules.headroom.sum(axis=0)
                on[units] = schedules.on
            if net_cost == np.inf:  # some unit was not solved, so these prices prove nothing
                net_cost = -np.inf
            return UnitResponse(net_cost=net_cost, supplied=supplied, details=(on,))

        return _maximise(incumbent, solve_units, [start], _RAMPED_STEPS, control)


def compile_ramped_bound(control: Control | None) -> None:
    """Have the kernel of ``ramped_bound`` compiled.

    With a ``control``, wait for it as long as the time limit allows. With ``None``, only start
    the compilation in another process.
    """
    fleet = fleet_of(Case((Unit(name="any", p_max=1.0, cost_linear=1.0),), (1.0,)))
    halt = np.zeros(1, dtype=np.int64)
    arguments = ramped_units(fleet), np.zeros((1, 1)), np.zeros(1), True, halt
    if control:
        self_schedule.wait_for(control, arguments)
    self_schedule.request_compiled(*arguments)


def _starting_prices(incumbent: Incumbent) -> list[Floats]:
    """Candidates to start from: the dispatch's prices, the merit order's, and zero.

    Ramp limits can drive the prices of a dispatch far off, and the other two guard against that.
    """
    fleet, best = incumbent.fleet, incumbent.best
    limits = output_limits(fleet, best.commitment)
    curves = block_curves(best.blocks)
    _, merit_order_price = merit_order(curves, limits.low, limits.high, fleet.net_load_min)
    energy_prices = best.price, merit_order_price, 0 * merit_order_price
    return [np.stack([price, 0 * price]) for price in energy_prices]


def _linear_underestimate(case: Case) -> Curves:
    """Piecewise linear costs that never lie above the true ones, so that the bound stays valid.

    A chord lies at most curvature * width² / 4 above its parabola, and is lowered by that much.
    """
    chords = block_curves(linearise(case, _RAMPED_BLOCKS))
    max_error = fleet_of(case).curves.curvature * np.diff(chords.edges).max(axis=1) ** 2 / 4
    return chords._replace(base=chords.base - max_error)


def _maximise(
    incumbent: Incumbent,
    solve_units: Callable[[Floats], UnitResponse],
    starts: list[Floats],
    steps: int,
    control: Control,
) -> Relaxation:
    """Run the subgradient method from the best of ``starts``, and raise the incumbent's bound."""
    fleet = incumbent.fleet
    dual = LagrangianDual(
        solve_units=solve_units,
        net_load_min=fleet.net_load_min,
        net_load_max=fleet.net_load_max,
        reserve=fleet.reserve,
    )
    # A long memory and a cautious step give a tight bound and a steady average commitment.
    tuning = SubgradientTuning(
        steps=steps,
        averaging_weight=lambda step: max(0.1 * (1 - step / steps), 0.03),
        growth=1.3,
        grow_only_if_short=True,
        shrinkage=0.66,
        patience=4,
        converged=1e-12,
    )
    start = max(map(dual.evaluate, starts), key=lambda point: point.value)
    control = control.within(control.remaining / 3)  # the rest is for finding better schedules
    best = maximise_dual(dual, start, incumbent.cost, tuning, control)
    incumbent.bound = max(incumbent.bound, best.value)
    (share_on,) = best.response.details
    return Relaxation(bound=float(best.value), prices=best.prices, share_on=share_on)


@Kernel
def _solve_levels(
    subproblems: _LevelSubproblems, prices: Floats, scratch: PatternScratch
) -> tuple[float, Floats, Floats]:
    """Give every unit its most profitable pattern of levels.

    Returns the total cost less revenue in $, the total output and headroom in MW, (2, hours), and
    the commitment as 0 or 1, (groups, hours).
    """
    timing, levels, copies = subproblems.timing, subproblems.levels, subproblems.copies
    groups, hours = timing.must_on.shape
    net_cost = np.zeros((levels.low.shape[1], hours))  # of one unit, at each level in each hour
    power = np.zeros((levels.low.shape[1], hours))
    pattern = np.zeros(hours, dtype=np.int64)
    total, supplied, on = 0.0, np.zeros((2, hours)), np.zeros((groups, hours))
    for j in range(groups):
        for k in range(hours):
            reserve_price = prices[RESERVE_ROW, k]
            price = prices[ENERGY_ROW, k] - reserve_price  # a MW of output is a MW less headroom
            best_output, best_cost = _most_profitable_output(subproblems.curves, j, price)
            for level in range(STEADY, level_count(levels, j)):
                output, cost = best_output, best_cost
                if best_output > levels.high[j, level]:
                    output, cost = levels.high[j, level], subproblems.cost_at_high[j, level]
                elif best_output < levels.low[j, level]:
                    output, cost = levels.low[j, level], subproblems.cost_at_low[j, level]
                available = levels.max_available[j, level]
                power[level, k] = output
                net_cost[level, k] = cost - price * output - reserve_price * available
        total += copies[j] * cheapest_pattern(timing, levels, j, net_cost, scratch, pattern)
        for k in range(hours):
            level = pattern[k]
            if level != OFF_LEVEL:
                headroom = levels.max_available[j, level] - power[level, k]
                supplied[ENERGY_ROW, k] += copies[j] * power[level, k]
                supplied[RESERVE_ROW, k] += copies[j] * headroom
                on[j, k] = 1.0
    return total, supplied, on


@kernel_helper
def _most_profitable_output(curves: Curves, j: int, price: float) -> tuple[float, float]:
    """The MW at which unit ``j``'s incremental cost reaches ``price``, and its $/h there."""
    output, cost, curvature = curves.edges[j, 0], curves.base[j], curves.curvature[j]
    for block in range(curves.slopes.shape[1]):
        incremental_cost = curves.slopes[j, block]
        if incremental_cost >= price:
            break
        width = curves.edges[j, block + 1] - curves.edges[j, block]
        if curvature > 0:
            width = min(width, (price - incremental_cost) / (2 * curvature))
        output += width
        cost += (incremental_cost + curvature * width) * width
    return output, cost
