"""The most profitable schedule of a thermal unit at given prices, with every ramp limit kept.

This is the single-unit subproblem of Lagrangian relaxation. The unit minimises its *net cost*:

    sum over hours online of (cost(power[t]) - energy_price[t] * power[t]
                                             - reserve_price[t] * headroom[t])
    + start-up and shutdown costs

It is solved exactly, by dynamic programming on two levels:

1. Within a run (consecutive hours online), the least net cost up to hour t is a convex function
   of the output in hour t. ``value_functions`` carries that function from hour to hour. Its
   minimum is the net cost of the run so far.
2. A shortest path over start-ups and shutdowns joins the runs into a schedule.

Convex hull pricing passes the true cost curves. The lower bound of the refined method passes
piecewise linear curves that lie below them. ``levels`` solves a quicker relaxation of this problem.
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints, read_only
from sfuc.components.thermal.curves import Curves
from sfuc.components.thermal.fleet import Fleet, Timing
from sfuc.runtime.kernels import Kernel, kernel_helper
from sfuc.subproblems.levels import BEFORE_HORIZON, startup_cost_after
from sfuc.subproblems.value_functions import (
    EXTRA_ROWS,
    PricedUnit,
    ValueFunctions,
    advance,
    save_current,
)


class RampedUnits(NamedTuple):
    """The data of the subproblem. The arrays are those of ``Fleet``, with a row for each unit."""

    piecewise_linear: bool  # whether the quicker, linear version of the value functions is used
    timing: Timing
    curves: Curves
    ramp_up: Floats
    ramp_down: Floats
    startup_limit: Floats
    shutdown_limit: Floats
    first_hour_min: Floats
    first_hour_max: Floats


class SelfSchedules(NamedTuple):
    """What each unit chooses at the prices.

    Attributes:
        net_cost: The total cost less revenue in $. It is infinite, and the arrays are incomplete,
            if some unit has no feasible schedule or the kernel was halted.
        on: The commitment, (units, hours).
        power: Output in MW, (units, hours).
        headroom: MW available above the output, (units, hours).
    """

    net_cost: float
    on: Bools
    power: Floats
    headroom: Floats


class _ShortestPath(NamedTuple):
    """The working arrays that join runs into a schedule. Each is (hours + 1,)."""

    run_cost: Floats  # net cost of the run being priced through hour t, if it goes on afterwards
    ending_run_cost: Floats  # the same if the unit shuts down after hour t
    cost_to_stop: Floats  # the least net cost up to a run that ends just before hour t
    on_since: Ints  # where that run began
    off_since: Ints  # where the best offline period that ends just before hour t began


def ramped_units(fleet: Fleet, linear_costs: Curves | None = None) -> RampedUnits:
    """The subproblem's data for ``fleet``.

    ``linear_costs``, which must have no curvature, replace the units' own cost curves if given.
    """
    curves = fleet.curves
    if linear_costs is not None:
        # Arrays of the same type as the fleet's own need no second compilation of the kernel.
        curves = read_only(Curves._make(np.array(table, order="C") for table in linear_costs))
    return RampedUnits(
        piecewise_linear=linear_costs is not None,
        timing=fleet.timing,
        curves=curves,
        ramp_up=fleet.ramp_up,
        ramp_down=fleet.ramp_down,
        startup_limit=fleet.startup_limit,
        shutdown_limit=fleet.shutdown_limit,
        first_hour_min=fleet.first_hour_min,
        first_hour_max=fleet.first_hour_max,
    )


@Kernel
def self_schedule(
    units: RampedUnits,
    energy_price: Floats,
    reserve_price: Floats,
    online_wins_ties: bool,
    halt: Ints,
) -> SelfSchedules:
    """Find the schedule that earns each unit the most within its own limits.

    Args:
        units: The units' limits and costs.
        energy_price: $/MWh paid to each unit, (units, hours).
        reserve_price: $/MW paid for headroom, (hours,), not negative.
        online_wins_ties: Whether a unit ends the horizon online where offline is equally good.
        halt: A flag, (1,), that another thread sets to skip the remaining units.
    """
    count, hours = energy_price.shape
    net_cost, on = 0.0, np.zeros((count, hours), dtype=np.bool_)
    power, headroom = np.zeros((count, hours)), np.zeros((count, hours))
    # Each hour adds at most the cost curve's breakpoints and four from the ramps and the reserve.
    rows, max_pieces = hours + EXTRA_ROWS, (units.curves.slopes.shape[1] + 4) * hours + 6
    functions = ValueFunctions(
        breakpoints=np.zeros((rows, max_pieces)),
        slopes=np.zeros((rows, max_pieces)),
        second_derivatives=np.zeros((rows, max_pieces)),
        piece_count=np.zeros(rows, dtype=np.int64),
        first_value=np.zeros(rows),
        best_output=np.zeros(rows),
        best_previous_output=np.zeros(rows),
    )
    path = _ShortestPath(
        run_cost=np.zeros(hours + 1),
        ending_run_cost=np.zeros(hours + 1),
        cost_to_stop=np.zeros(hours + 1),
        on_since=np.zeros(hours + 1, dtype=np.int64),
        off_since=np.zeros(hours + 1, dtype=np.int64),
    )
    for j in range(count):
        unit = PricedUnit(
            piecewise_linear=units.piecewise_linear,
            base_cost=units.curves.base[j],
            edges=units.curves.edges[j],
            incremental_costs=units.curves.slopes[j],
            second_derivative=2 * units.curves.curvature[j],
            ramp_up=units.ramp_up[j],
            ramp_down=units.ramp_down[j],
            startup_limit=units.startup_limit[j],
            shutdown_limit=units.shutdown_limit[j],
            first_hour_min=units.first_hour_min[j],
            first_hour_max=units.first_hour_max[j],
            energy_price=energy_price[j],
            reserve_price=reserve_price,
        )
        ends_online, ends_offline = _join_runs(units.timing, j, unit, functions, path)
        net_cost += np.inf if halt[0] else min(ends_online, ends_offline)
        if net_cost == np.inf:
            break
        running = ends_online < ends_offline or (online_wins_ties and ends_online == ends_offline)
        end = hours
        while end > 0:
            first = int(path.on_since[end] if running else path.off_since[end])
            if running:
                _dispatch_run(unit, functions, first, end, power[j], headroom[j])
                on[j, max(first, 0) : end] = True
            end, running = first, not running
    return SelfSchedules(net_cost=net_cost, on=on, power=power, headroom=headroom)


@kernel_helper
def _join_runs(
    timing: Timing, j: int, unit: PricedUnit, functions: ValueFunctions, path: _ShortestPath
) -> tuple[float, float]:
    """Fill ``path``, and return the least net costs of ending the horizon online and offline."""
    hours = len(unit.reserve_price)
    for t in range(hours + 1):
        path.cost_to_stop[t] = np.inf
        functions.piece_count[t] = -1  # no function of the previous unit may be reused
    cost_to_start = np.inf
    if timing.initial_hours[j] > 0:
        cost_to_start = 0.0
        path.cost_to_stop[0], path.on_since[0] = timing.shutdown_cost[j], BEFORE_HORIZON
    earliest_stop = BEFORE_HORIZON
    for start in range(BEFORE_HORIZON, hours + 1):
        if start > 0 and timing.must_on[j, start - 1]:
            earliest_stop = start
        if start >= 0:
            cost_to_start = _best_offline_period(timing, j, path, earliest_stop, start)
        if cost_to_start == np.inf or start == hours or timing.must_off[j, max(start, 0)]:
            continue
        _cost_runs(unit, functions, start, path.run_cost, path.ending_run_cost)
        for end in range(max(start, 0) + 1, hours + 1):
            if timing.must_off[j, end - 1]:
                break
            # ``must_on`` already holds the minimum up time of a run from before the horizon.
            if end == hours:
                value = cost_to_start + path.run_cost[end - 1]
            elif start < 0 or end - start >= timing.min_up[j]:
                value = cost_to_start + path.ending_run_cost[end - 1] + timing.shutdown_cost[j]
            else:
                continue
            if value < path.cost_to_stop[end]:
                path.cost_to_stop[end], path.on_since[end] = value, start
    return path.cost_to_stop[hours], cost_to_start


@kernel_helper
def _best_offline_period(
    timing: Timing, j: int, path: _ShortestPath, earliest_stop: int, end: int
) -> float:
    """The least net cost up to an offline period that ends just before hour ``end``.

    Unless the period lasts to the end of the horizon, the cost includes the start-up that ends it.
    """
    restarts = end < len(path.cost_to_stop) - 1
    latest_stop = end - timing.min_down[j] if restarts else end - 1
    best = np.inf
    for stop in range(max(earliest_stop, 0), latest_stop + 1):
        value = path.cost_to_stop[stop]
        if restarts and value < np.inf:
            value += startup_cost_after(timing, j, end - stop)
        if value < best:
            best, path.off_since[end] = value, stop
    # ``must_off`` already holds the minimum down time of a period from before the horizon.
    if earliest_stop < 0 and timing.initial_hours[j] < 0:
        value = startup_cost_after(timing, j, end - timing.initial_hours[j]) if restarts else 0.0
        if value <= best:
            best, path.off_since[end] = value, BEFORE_HORIZON
    return best


@kernel_helper
def _cost_runs(
    unit: PricedUnit,
    functions: ValueFunctions,
    start: int,
    run_cost: Floats,
    ending_run_cost: Floats,
) -> None:
    """Write the net cost of the run from ``start`` through each later hour.

    The arrays arrive holding the values for the previous start. Once the two runs' value functions
    differ only by a constant, so do all their later costs, and the work ends early.
    """
    hours, p_max = len(unit.reserve_price), unit.edges[-1]
    for k in range(max(start, 0), hours):
        least = advance(unit, functions, start, k, unit.shutdown_limit)
        ending_run_cost[k] = least
        if unit.shutdown_limit < p_max:
            least = advance(unit, functions, start, k, p_max)
        change = least - run_cost[k]
        run_cost[k] = least
        if not save_current(functions, k, unit.piecewise_linear):
            for later in range(k + 1, hours):
                run_cost[later] += change
                ending_run_cost[later] += change
            return


@kernel_helper
def _dispatch_run(
    unit: PricedUnit,
    functions: ValueFunctions,
    start: int,
    end: int,
    power: Floats,
    headroom: Floats,
) -> None:
    """Write the best output, and its headroom, for the run from ``start`` to before ``end``."""
    first, last, p_max = max(start, 0), end - 1, unit.edges[-1]
    last_cap = unit.shutdown_limit if end < len(power) else p_max
    for k in range(first, end):
        advance(unit, functions, start, k, last_cap if k == last else p_max)
        save_current(functions, k, unit.piecewise_linear)
    power[last] = functions.best_output[last]
    for k in range(last, first, -1):
        lowest, highest = power[k] - unit.ramp_up, power[k] + unit.ramp_down
        power[k - 1] = min(max(functions.best_previous_output[k], lowest), highest)
    available = unit.first_hour_max if start < 0 else unit.startup_limit
    for k in range(first, end):
        headroom[k] = min(available, last_cap if k == last else p_max) - power[k]
        available = power[k] + unit.ramp_up
