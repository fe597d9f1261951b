"""The few cheapest feasible on/off patterns of a thermal unit, by dynamic programming.

A pattern is a sequence of periods in which the unit is alternately on and off. The cheapest ways
to end a period just before hour t follow from the cheapest ways to end the period before it:

    best[t, state] = min over first of (best[first, other state]
                                        + the cost of hours first to t - 1 in that state
                                        + the cost of the start-up or shutdown in hour t)

Only periods that last the minimum up or down time are considered. Keeping the n cheapest values
in place of the minimum gives the n cheapest patterns.
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.components.thermal.fleet import Timing
from sfuc.runtime.kernels import Kernel, kernel_helper

_BEFORE_HORIZON = -1  # the first hour of a period that began before hour 1


class _RankedPaths(NamedTuple):
    """The cheapest ways to end a period just before each hour. Arrays are (hours + 1, 2, ranks).

    The second index is the period's state, 0 for off and 1 for on. At the end of the horizon both
    states compete in one ranking, at index 0.
    """

    cost: Floats  # $, in ascending order
    first_hour: Ints  # of the period
    state: Ints  # of the period
    previous_rank: Ints  # of the path that leads up to the period


@Kernel
def rank_patterns(
    timing: Timing, units: Ints, hour_cost: Floats, count: int
) -> tuple[Bools, Floats]:
    """Find the ``count`` cheapest patterns of each of the given units.

    Args:
        timing: Minimum times, initial states and switching costs of the whole fleet.
        units: The indices in the fleet of the units to solve.
        hour_cost: $, (len(units), 2, hours). ``hour_cost[i, state, k]`` is what hour ``k`` costs
            if ``units[i]`` is off (0) or on (1), and is infinite where that state is forbidden.
        count: How many patterns to find for each unit.

    Returns:
        The patterns, (count, len(units), hours), cheapest first, and their costs in $ with
        start-ups and shutdowns, (count, len(units)). Where a unit has fewer feasible patterns
        than ``count``, the remaining costs are infinite.
    """
    hours = hour_cost.shape[2]
    patterns = np.zeros((count, len(units), hours), dtype=np.bool_)
    totals = np.empty((count, len(units)))
    shape = (hours + 1, 2, count)
    paths = _RankedPaths(
        cost=np.empty(shape),
        first_hour=np.zeros(shape, dtype=np.int64),
        state=np.zeros(shape, dtype=np.int64),
        previous_rank=np.zeros(shape, dtype=np.int64),
    )
    for i in range(len(units)):
        _rank_paths(timing, units[i], hour_cost[i], paths)
        for rank in range(count):
            totals[rank, i] = paths.cost[hours, 0, rank]
            if totals[rank, i] < np.inf:
                _trace_back(paths, rank, patterns[rank, i])
    return patterns, totals


@kernel_helper
def _rank_paths(timing: Timing, j: int, hour_cost: Floats, paths: _RankedPaths) -> None:
    """Fill ``paths`` for unit ``j``, hour by hour. ``hour_cost`` is (2, hours)."""
    hours, initial_hours = hour_cost.shape[1], timing.initial_hours[j]
    best = paths.cost
    count = best.shape[2]
    for t in range(hours + 1):
        for state in range(2):
            for rank in range(count):
                best[t, state, rank] = np.inf
        for state in range(2):
            ranking = state if t < hours else 0
            minimum_time = timing.min_up[j] if state else timing.min_down[j]
            period_cost = 0.0
            for first in range(t - 1, _BEFORE_HORIZON - 1, -1):
                if first >= 0:
                    period_cost += hour_cost[state, first]
                    length, predecessors = t - first, count
                elif (initial_hours > 0) == (state == 1):
                    length, predecessors = t + abs(initial_hours), 1
                else:
                    break
                if period_cost == np.inf:
                    break
                # The end of the horizon needs no minimum time and costs no switch.
                if length < minimum_time and t < hours:
                    continue
                switching_cost = 0.0
                if t < hours and state:
                    switching_cost = timing.shutdown_cost[j]
                elif t < hours:
                    for tier in range(timing.startup_lags.shape[1]):
                        if tier == 0 or length >= timing.startup_lags[j, tier]:
                            switching_cost = timing.startup_costs[j, tier]
                for rank in range(predecessors):
                    cost_before = best[first, 1 - state, rank] if first >= 0 else 0.0
                    cost = period_cost + switching_cost + cost_before
                    if cost >= best[t, ranking, count - 1]:
                        break
                    place = _make_room(paths, t, ranking, cost)
                    best[t, ranking, place] = cost
                    paths.first_hour[t, ranking, place] = first
                    paths.state[t, ranking, place] = state
                    paths.previous_rank[t, ranking, place] = rank


@kernel_helper
def _make_room(paths: _RankedPaths, t: int, ranking: int, cost: float) -> int:
    """Move the paths that cost more than ``cost`` down a rank, and return the rank left free."""
    place = paths.cost.shape[2] - 1
    while place > 0 and cost < paths.cost[t, ranking, place - 1]:
        paths.cost[t, ranking, place] = paths.cost[t, ranking, place - 1]
        paths.first_hour[t, ranking, place] = paths.first_hour[t, ranking, place - 1]
        paths.state[t, ranking, place] = paths.state[t, ranking, place - 1]
        paths.previous_rank[t, ranking, place] = paths.previous_rank[t, ranking, place - 1]
        place -= 1
    return place


@kernel_helper
def _trace_back(paths: _RankedPaths, rank: int, pattern: Bools) -> None:
    """Write the pattern of that rank, period by period from the end of the horizon."""
    t, ranking = len(pattern), 0
    while t > 0:
        first, state = paths.first_hour[t, ranking, rank], paths.state[t, ranking, rank]
        for k in range(max(first, 0), t):
            pattern[k] = state == 1
        rank = paths.previous_rank[t, ranking, rank]
        t, ranking = first, 1 - state
