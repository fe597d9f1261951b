"""The cheapest on/off pattern of a thermal unit whose range is narrow near starts and stops.

A *run* is a period of consecutive hours online. In the first hours of a run the start-up limit
and the ramp-up limit cap the unit's output, and in the last hours the shutdown limit and the
ramp-down limit do. Each output range that can arise in this way is a *level* of the unit. The cost
of an hour then depends only on its level, so hours can be priced separately and dynamic
programming finds the cheapest pattern in a time linear in the hours.

Ramp limits between the other hours of a run are ignored. Every level's range therefore contains
the true range, which makes this a relaxation. ``ramped_unit`` keeps every ramp limit, at a far
higher cost in time.

The module also gives what each level contributes to the system's four hourly margins.
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.thermal.fleet import Fleet, Timing
from sfuc.components.thermal.output_limits import hours_ahead, run_starts
from sfuc.runtime.kernels import Kernel, kernel_helper

# The two levels that every unit has: off, and on with its full range.
OFF_LEVEL, STEADY = 0, 1

# The three groups of narrowed levels. Within its group a level is numbered by the hours...
RISING = 0  # since a start-up
FALLING = 1  # until a shutdown
CARRIED = 2  # since hour 1, in a run that began before the horizon

# The four margins that a feasible commitment keeps at 0 MW or more in every hour.
CAPACITY = 0  # available output - net load - reserve
HEADROOM = 1  # available output - minimum output - reserve
ENERGY = 2  # maximum output - net load
ROOM_BELOW = 3  # net load with renewables curtailed - minimum output
MARGIN_COUNT = 4

BEFORE_HORIZON = -1  # the first hour of a period that began before hour 1

_MAX_DEPTH = 8  # levels in a group; later hours count as steady, which is still a relaxation


class Levels(NamedTuple):
    """The output ranges of every unit: off, steady, and then its three groups of narrowed levels.

    Attributes:
        low: Minimum output in MW, (units, levels).
        high: Maximum output in MW, (units, levels).
        max_available: Maximum of output plus headroom in MW, (units, levels).
        first: The index of the first level of each group, (units, 3).
        depth: The number of levels in each group, (units, 3).
    """

    low: Floats
    high: Floats
    max_available: Floats
    first: Ints
    depth: Ints


class PatternScratch(NamedTuple):
    """The working arrays of ``cheapest_pattern``. Each is (hours + 1,), indexed by an hour t."""

    steady_sum: Floats  # the cost of the hours before t at the steady level
    cost_to_start: Floats  # the least cost up to and including a start-up in hour t
    cost_to_stop: Floats  # the least cost up to and including a shutdown in hour t
    off_since: Ints  # where the offline period before that start-up began
    on_since: Ints  # where the run before that shutdown began


def pattern_scratch(hours: int) -> PatternScratch:
    """New working arrays for a horizon of that many ``hours``."""
    return PatternScratch(
        steady_sum=np.empty(hours + 1),
        cost_to_start=np.empty(hours + 1),
        cost_to_stop=np.empty(hours + 1),
        off_since=np.zeros(hours + 1, dtype=np.int64),
        on_since=np.zeros(hours + 1, dtype=np.int64),
    )


def levels_of(fleet: Fleet) -> Levels:
    """The levels of every unit of ``fleet``. A unit whose limits never bind has only two."""
    step = np.arange(min(_MAX_DEPTH, fleet.shape[1]))
    p_min, p_max = fleet.p_min[:, None] + 0.0 * step, fleet.p_max[:, None] + 0.0 * step
    up, down = fleet.ramp_up[:, None], fleet.ramp_down[:, None]
    rising = np.minimum(fleet.startup_limit[:, None] + step * up, p_max)
    falling = np.minimum(fleet.shutdown_limit[:, None] + step * down, p_max)
    # On its way down a unit can still offer one ramp up from its output of the hour before.
    falling_available = np.where(step == 0, falling, np.minimum(falling + down + up, p_max))
    carried_low = np.maximum(fleet.first_hour_min[:, None] - step * down, p_min)
    carried_high = np.minimum(fleet.first_hour_max[:, None] + step * up, p_max)
    ranges = {  # low, high and max_available of each group, each (units, steps)
        RISING: (p_min, rising, rising),
        FALLING: (p_min, falling, falling_available),
        CARRIED: (carried_low, carried_high, carried_high),
    }
    narrowed = [(low - p_min) + (p_max - high) > EPSILON_MW for low, high, _ in ranges.values()]
    depth = np.stack([steps.sum(axis=1) for steps in narrowed], axis=1).astype(np.int64)
    first = STEADY + 1 + depth.cumsum(axis=1) - depth

    tables = np.zeros((3, len(depth), STEADY + 1 + depth.sum(axis=1).max()))
    tables[:, :, STEADY] = fleet.p_min, fleet.p_max, fleet.p_max
    for group, limits in ranges.items():
        j, position = np.nonzero(narrowed[group])
        tables[:, j, first[j, group] + position] = [limit[j, position] for limit in limits]
    return Levels(low=tables[0], high=tables[1], max_available=tables[2], first=first, depth=depth)


def levels_in(fleet: Fleet, levels: Levels, on: Bools) -> Ints:
    """The level of every unit-hour of the commitment ``on``. Both are (units, hours)."""
    hour, unit = np.arange(on.shape[1]), np.arange(len(on))[:, None]
    start = run_starts(fleet, on)
    group, age = np.where(start < 0, CARRIED, RISING), hour - start.clip(0)
    level = np.where(age < levels.depth[unit, group], levels.first[unit, group] + age, STEADY)
    ahead = hours_ahead(on)
    stopping = on & (hour + ahead < hour[-1]) & (ahead < levels.depth[:, FALLING, None])
    falling = np.where(stopping, levels.first[:, FALLING, None] + ahead, STEADY)
    falling_is_lower = levels.high[unit, falling] < levels.high[unit, level]
    return np.ascontiguousarray(np.where(falling_is_lower, falling, level) * on)


def contributions(levels: Levels) -> Floats:
    """The MW that each of the ``levels`` adds to an hour's margins, (units, levels, margins)."""
    available = levels.max_available
    return np.stack([available, available - levels.low, levels.high, -levels.low], axis=2)


def requirements(fleet: Fleet) -> Floats:
    """The MW that the contributions of ``fleet`` must add up to, (hours, margins)."""
    capacity = fleet.net_load_min + fleet.reserve
    return np.stack([capacity, fleet.reserve, fleet.net_load_min, -fleet.net_load_max], axis=1)


@Kernel
def best_levels(timing: Timing, levels: Levels, j: int, cost: Floats) -> tuple[Ints, float]:
    """``cheapest_pattern`` for callers outside a kernel, with the same arguments.

    Returns:
        Unit ``j``'s level in each hour, (hours,), and the cost of that pattern in $.
    """
    hours = cost.shape[1]
    pattern = np.zeros(hours, dtype=np.int64)
    scratch = PatternScratch(  # a kernel cannot call ``pattern_scratch``
        steady_sum=np.empty(hours + 1),
        cost_to_start=np.empty(hours + 1),
        cost_to_stop=np.empty(hours + 1),
        off_since=np.zeros(hours + 1, dtype=np.int64),
        on_since=np.zeros(hours + 1, dtype=np.int64),
    )
    return pattern, cheapest_pattern(timing, levels, j, cost, scratch, pattern)


@kernel_helper
def cheapest_pattern(
    timing: Timing, levels: Levels, j: int, cost: Floats, scratch: PatternScratch, pattern: Ints
) -> float:
    """Find the cheapest feasible pattern of one unit.

    Args:
        timing: Minimum times, initial states, forced hours and switching costs of the fleet.
        levels: The levels of the fleet.
        j: The index of the unit.
        cost: $, (levels, hours): what each level costs in each hour, relative to being off.
        scratch: Working arrays, which are overwritten.
        pattern: Receives the unit's level in each hour, (hours,).

    Returns:
        The cost in $ with start-ups and shutdowns. It is infinite if no pattern is feasible, and
        ``pattern`` is then unchanged.
    """
    hours = len(pattern)
    earliest_start, earliest_stop = _cost_switches(timing, levels, j, cost, scratch)
    best, first, running = _best_last_period(
        levels, j, timing.initial_hours[j], cost, scratch, earliest_start, earliest_stop
    )
    end = hours
    while end > 0 and best < np.inf:
        for k in range(max(first, 0), end):
            pattern[k] = _level_in_run(levels, j, first, end, hours, k) if running else OFF_LEVEL
        end = first
        first = scratch.off_since[max(end, 0)] if running else scratch.on_since[max(end, 0)]
        running = not running
    return best


@kernel_helper
def _cost_switches(
    timing: Timing, levels: Levels, j: int, cost: Floats, scratch: PatternScratch
) -> tuple[int, int]:
    """Fill ``scratch`` with the least cost up to a shutdown, and a start-up, in each hour.

    Long periods differ only in where they began, so one running minimum covers all of them, and
    only the short ones are tried one by one. Returns the earliest hours at which the last run and
    the last offline period can begin without covering an hour forced to the other state.
    """
    hours, initial_hours = cost.shape[1], timing.initial_hours[j]
    steady_sum = scratch.steady_sum
    cost_to_start, cost_to_stop = scratch.cost_to_start, scratch.cost_to_stop
    min_up, min_down = timing.min_up[j], timing.min_down[j]
    rising, falling = levels.depth[j, RISING], levels.depth[j, FALLING]
    long_run = max(min_up, rising + falling)  # its narrowed ends do not overlap
    long_off = max(min_down, timing.startup_lags[j, -1])  # it ends in the coldest start
    long_run_cost, long_run_start = np.inf, -1
    long_off_cost, long_off_start = np.inf, -1
    earliest_start, earliest_stop = BEFORE_HORIZON, BEFORE_HORIZON
    steady_sum[0] = 0.0
    for t in range(hours):
        steady_sum[t + 1] = steady_sum[t] + cost[STEADY, t]

        # A shutdown in hour t ends a long run, a short run, or the run from before the horizon.
        start = t - long_run
        if start >= max(earliest_start, 0):
            value = cost_to_start[start] - steady_sum[start]
            if rising:  # with a horizon of 0 hours, no shutdown is counted yet
                value += _narrowing_cost(levels, j, cost, start, start + rising, 0)
            if value < long_run_cost:
                long_run_cost, long_run_start = value, start
        best, since = long_run_cost + steady_sum[t], long_run_start
        if long_run_start >= 0:
            for ahead in range(falling):
                k = t - 1 - ahead
                best += cost[levels.first[j, FALLING] + ahead, k] - cost[STEADY, k]
        for start in range(max(t - long_run + 1, earliest_start, 0), t - min_up + 1):
            value = cost_to_start[start] + steady_sum[t] - steady_sum[start]
            value += _narrowing_cost(levels, j, cost, start, t, hours)
            if value < best:
                best, since = value, start
        if initial_hours > 0 and earliest_start < 0 and initial_hours + t >= min_up:
            value = steady_sum[t]
            if falling or levels.depth[j, CARRIED]:
                value += _narrowing_cost(levels, j, cost, BEFORE_HORIZON, t, hours)
            if value < best:
                best, since = value, BEFORE_HORIZON
        cost_to_stop[t], scratch.on_since[t] = best + timing.shutdown_cost[j], since

        # A start-up in hour t ends an offline period of the same three kinds.
        stop = t - long_off
        if stop >= max(earliest_stop, 0) and cost_to_stop[stop] < long_off_cost:
            long_off_cost, long_off_start = cost_to_stop[stop], stop
        best, since = long_off_cost + timing.startup_costs[j, -1], long_off_start
        for stop in range(max(t - long_off + 1, earliest_stop, 0), t - min_down + 1):
            value = cost_to_stop[stop] + startup_cost_after(timing, j, t - stop)
            if value < best:
                best, since = value, stop
        if initial_hours < 0 and earliest_stop < 0 and t - initial_hours >= min_down:
            value = startup_cost_after(timing, j, t - initial_hours)
            if value < best:
                best, since = value, BEFORE_HORIZON
        cost_to_start[t], scratch.off_since[t] = best, since

        if timing.must_off[j, t]:
            long_run_cost, long_run_start, earliest_start = np.inf, -1, t + 1
        if timing.must_on[j, t]:
            long_off_cost, long_off_start, earliest_stop = np.inf, -1, t + 1
    return earliest_start, earliest_stop


@kernel_helper
def _best_last_period(
    levels: Levels,
    j: int,
    initial_hours: int,
    cost: Floats,
    scratch: PatternScratch,
    earliest_start: int,
    earliest_stop: int,
) -> tuple[float, int, bool]:
    """The least total cost, the first hour of the last period, and whether that period is a run.

    The horizon may cut the last period short, so no minimum time applies to it.
    """
    hours = cost.shape[1]
    initially_off_cost = 0.0 if initial_hours < 0 else np.inf
    initially_on_cost = 0.0 if initial_hours > 0 else np.inf
    best, first, running = np.inf, BEFORE_HORIZON, False
    for stop in range(earliest_stop, hours):
        value = scratch.cost_to_stop[stop] if stop >= 0 else initially_off_cost
        if value < best:
            best, first = value, stop
    for start in range(earliest_start, hours):
        value = scratch.cost_to_start[start] if start >= 0 else initially_on_cost
        value += scratch.steady_sum[hours] - scratch.steady_sum[max(start, 0)]
        if levels.depth[j, RISING] or start < 0:
            value += _narrowing_cost(levels, j, cost, start, hours, hours)
        if value < best:
            best, first, running = value, start, True
    return best, first, running


@kernel_helper
def _level_in_run(levels: Levels, j: int, start: int, end: int, hours: int, k: int) -> int:
    """The level of hour ``k`` in the run from ``start`` to just before ``end``."""
    group, age = (RISING, k - start) if start >= 0 else (CARRIED, k)
    level = levels.first[j, group] + age if age < levels.depth[j, group] else STEADY
    if end < hours and end - 1 - k < levels.depth[j, FALLING]:
        falling = levels.first[j, FALLING] + end - 1 - k
        if levels.high[j, falling] < levels.high[j, level]:
            return falling
    return level


@kernel_helper
def _narrowing_cost(
    levels: Levels, j: int, cost: Floats, start: int, end: int, hours: int
) -> float:
    """What the narrowed hours at both ends of a run cost in excess of steady hours."""
    first = max(start, 0)
    head_end = min(first + levels.depth[j, RISING if start >= 0 else CARRIED], end)
    tail_start = max(end - levels.depth[j, FALLING], head_end) if end < hours else end
    extra = 0.0
    for k in range(first, head_end):
        extra += cost[_level_in_run(levels, j, start, end, hours, k), k] - cost[STEADY, k]
    for k in range(tail_start, end):
        extra += cost[_level_in_run(levels, j, start, end, hours, k), k] - cost[STEADY, k]
    return extra


@kernel_helper
def level_count(levels: Levels, j: int) -> int:
    """How many ``levels`` unit ``j`` has, including off."""
    return levels.first[j, CARRIED] + levels.depth[j, CARRIED]


@kernel_helper
def startup_cost_after(timing: Timing, j: int, hours_off: int) -> float:
    """The start-up cost in $ of unit ``j`` of ``timing`` after ``hours_off`` hours offline."""
    tier = timing.startup_lags.shape[1] - 1
    while tier > 0 and timing.startup_lags[j, tier] > hours_off:
        tier -= 1
    return timing.startup_costs[j, tier]
