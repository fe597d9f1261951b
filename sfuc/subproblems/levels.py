"""One unit's cheapest pattern when the first and last hours of a run are worth less.

Near a start or a stop, ramps narrow a unit's range. Each such range is a *level*, so an hour's
worth depends only on its level and the hours can be priced apart. Ramps within a run are left
out, which keeps every level's range a true outer bound.
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.thermal.fleet import Fleet, Timing
from sfuc.components.thermal.output_limits import hours_ahead, run_starts
from sfuc.runtime.kernels import Kernel, kernel_helper

OFF_LEVEL, STEADY = 0, 1
RISING, FALLING, CARRIED = 0, 1, 2
# Four margins that an hour must keep at 0 MW or more: capacity over demand plus reserve, range
# over reserve, greatest output over demand, and demand over least output.
CAPACITY, HEADROOM, ENERGY, ROOM_BELOW = range(4)
_MAX_DEPTH = 8


class Levels(NamedTuple):
    """OutputLimits, units by levels: off, steady, then the unit's own three groups.

    The groups are hours since a start, hours before a stop, and hours since hour 1 of a run
    carried in from before. ``first`` and ``depth`` (units by groups) say where each lies.
    """

    low: Floats
    high: Floats
    ceiling: Floats
    first: Ints
    depth: Ints


def levels_of(fleet: Fleet) -> Levels:
    """The levels of every unit."""
    step = np.arange(min(_MAX_DEPTH, fleet.shape[1]))
    p_min, p_max = fleet.p_min[:, None] + 0.0 * step, fleet.p_max[:, None] + 0.0 * step
    up, down = fleet.ramp_up[:, None], fleet.ramp_down[:, None]
    rising = np.minimum(fleet.startup_limit[:, None] + step * up, p_max)
    falling = np.minimum(fleet.shutdown_limit[:, None] + step * down, p_max)
    carried = np.minimum(fleet.first_hour_max[:, None] + step * up, p_max)
    groups = [
        (p_min, rising, rising),
        (p_min, falling, np.where(step == 0, falling, np.minimum(falling + down + up, p_max))),
        (np.maximum(fleet.first_hour_min[:, None] - step * down, p_min), carried, carried),
    ]
    narrowed = [(low - p_min) + (p_max - high) > EPSILON_MW for low, high, _ in groups]
    count = np.stack([cells.sum(axis=1) for cells in narrowed], axis=1).astype(np.int64)
    first = 2 + count.cumsum(axis=1) - count
    tables = np.zeros((3, len(count), 2 + count.sum(axis=1).max()))
    tables[:, :, STEADY] = fleet.p_min, fleet.p_max, fleet.p_max
    for group, (values, cells) in enumerate(zip(groups, narrowed, strict=True)):
        j, depth = np.nonzero(cells)
        tables[:, j, first[j, group] + depth] = [table[j, depth] for table in values]
    return Levels(tables[0], tables[1], tables[2], first, count)


@kernel_helper
def level_count(levels: Levels, j: int) -> int:
    """How many levels unit ``j`` has."""
    return levels.first[j, CARRIED] + levels.depth[j, CARRIED]


@kernel_helper
def _level(levels: Levels, j: int, start: int, end: int, hours: int, k: int) -> int:
    """Hour ``k`` of the run from ``start`` (-1 if carried in) to just before ``end``."""
    group, age = (RISING, k - start) if start >= 0 else (CARRIED, k)
    level = levels.first[j, group] + age if age < levels.depth[j, group] else STEADY
    if end < hours and end - 1 - k < levels.depth[j, FALLING]:
        falling = levels.first[j, FALLING] + end - 1 - k
        if levels.high[j, falling] < levels.high[j, level]:
            return falling
    return level


@kernel_helper
def _ends_cost(levels: Levels, j: int, cost: Floats, start: int, end: int, hours: int) -> float:
    """What a run's narrowed hours cost beyond steady ones."""
    first = max(start, 0)
    head = min(first + levels.depth[j, RISING if start >= 0 else CARRIED], end)
    tail = max(end - levels.depth[j, FALLING], head) if end < hours else end
    extra = 0.0
    for k in range(first, head):
        extra += cost[_level(levels, j, start, end, hours, k), k] - cost[STEADY, k]
    for k in range(tail, end):
        extra += cost[_level(levels, j, start, end, hours, k), k] - cost[STEADY, k]
    return extra


@kernel_helper
def start_price(timing: Timing, j: int, hours_off: int) -> float:
    """What a start of unit ``j`` costs after so many hours off."""
    tier = timing.startup_lags.shape[1] - 1
    while tier > 0 and timing.startup_lags[j, tier] > hours_off:
        tier -= 1
    return timing.startup_costs[j, tier]


@kernel_helper
def cheapest_pattern(
    timing: Timing, levels: Levels, j: int, cost: Floats, work: Floats, came: Ints, out: Ints
) -> float:
    """Write unit ``j``'s best legal levels to ``out`` and return their cost, infinite if none.

    ``cost`` is levels by hours, counted from being off. ``work`` (3 rows) and ``came`` (2 rows)
    are scratch, an hour longer than the horizon. Long spells differ only in where they began,
    so a running minimum covers them and the time is linear in the hours.
    """
    hours, history = len(out), timing.initial_hours[j]
    steady, started, stopped = 0, 1, 2  # rows of ``work``: a prefix sum and the two best costs
    min_up, min_down = timing.min_up[j], timing.min_down[j]
    rising, falling = levels.depth[j, RISING], levels.depth[j, FALLING]
    long_run, long_rest = max(min_up, rising + falling), max(min_down, timing.startup_lags[j, -1])
    run_best, run_from, rest_best, rest_from = np.inf, -1, np.inf, -1
    run_floor, rest_floor = -1, -1  # the earliest beginning that no lock rules out
    work[steady, 0] = 0.0
    for t in range(hours):
        work[steady, t + 1] = work[steady, t] + cost[STEADY, t]
        s = t - long_run
        if s >= max(run_floor, 0):
            value = work[started, s] - work[steady, s]
            value += _ends_cost(levels, j, cost, s, s + rising, 0) if rising else 0.0
            if value < run_best:
                run_best, run_from = value, s
        best, source = run_best + work[steady, t], run_from
        for b in range(falling if run_from >= 0 else 0):
            best += cost[levels.first[j, FALLING] + b, t - 1 - b] - cost[STEADY, t - 1 - b]
        for s in range(max(t - long_run + 1, run_floor, 0), t - min_up + 1):
            value = work[started, s] + work[steady, t] - work[steady, s]
            value += _ends_cost(levels, j, cost, s, t, hours)
            if value < best:
                best, source = value, s
        if history > 0 and run_floor < 0 and history + t >= min_up:
            value = work[steady, t]
            if falling or levels.depth[j, CARRIED]:
                value += _ends_cost(levels, j, cost, -1, t, hours)
            if value < best:
                best, source = value, -1
        work[stopped, t], came[0, t] = best + timing.shutdown_cost[j], source

        e = t - long_rest
        if e >= max(rest_floor, 0) and work[stopped, e] < rest_best:
            rest_best, rest_from = work[stopped, e], e
        best, source = rest_best + timing.startup_costs[j, -1], rest_from
        for e in range(max(t - long_rest + 1, rest_floor, 0), t - min_down + 1):
            value = work[stopped, e] + start_price(timing, j, t - e)
            if value < best:
                best, source = value, e
        if history < 0 and rest_floor < 0 and t - history >= min_down:
            value = start_price(timing, j, t - history)
            if value < best:
                best, source = value, -1
        work[started, t], came[1, t] = best, source

        if timing.must_off[j, t]:
            run_best, run_from, run_floor = np.inf, -1, t + 1
        if timing.must_on[j, t]:
            rest_best, rest_from, rest_floor = np.inf, -1, t + 1

    # The last spell may be cut short by the horizon.
    best, source, running = np.inf, -1, False
    for e in range(rest_floor, hours):
        value = work[stopped, e] if e >= 0 else 0.0 if history < 0 else np.inf
        if value < best:
            best, source = value, e
    for s in range(run_floor, hours):
        value = work[started, s] if s >= 0 else 0.0 if history > 0 else np.inf
        value += work[steady, hours] - work[steady, max(s, 0)]
        if rising or s < 0:
            value += _ends_cost(levels, j, cost, s, hours, hours)
        if value < best:
            best, source, running = value, s, True
    end = hours
    while end > 0 and best < np.inf:
        for k in range(max(source, 0), end):
            out[k] = _level(levels, j, source, end, hours, k) if running else OFF_LEVEL
        end, source, running = source, came[1 if running else 0, max(source, 0)], not running
    return best


@Kernel
def best_levels(timing: Timing, levels: Levels, j: int, cost: Floats) -> tuple[Ints, float]:
    """``cheapest_pattern`` for callers outside a kernel."""
    hours = cost.shape[1]
    out, came = np.zeros(hours, dtype=np.int64), np.zeros((2, hours + 1), dtype=np.int64)
    return out, cheapest_pattern(timing, levels, j, cost, np.empty((3, hours + 1)), came, out)


def contributions(levels: Levels) -> Floats:
    """What each level adds to the margins of its hour: units by levels by margins."""
    low, high, ceiling = levels[:3]
    return np.stack([ceiling, ceiling - low, high, -low], axis=2)


def requirements(fleet: Fleet) -> Floats:
    """What the contributions must add up to: hours by margins."""
    return np.stack(
        [
            fleet.net_load_min + fleet.reserve,
            fleet.reserve,
            fleet.net_load_min,
            -fleet.net_load_max,
        ],
        axis=1,
    )


def levels_in(fleet: Fleet, levels: Levels, on: Bools) -> Ints:
    """The level of every cell of a commitment."""
    hour, rows = np.arange(on.shape[1]), np.arange(len(on))[:, None]
    start = run_starts(fleet, on)
    group, age = np.where(start < 0, CARRIED, RISING), hour - start.clip(0)
    level = np.where(age < levels.depth[rows, group], levels.first[rows, group] + age, STEADY)
    ahead = hours_ahead(on)
    stopping = on & (hour + ahead < hour[-1]) & (ahead < levels.depth[:, FALLING, None])
    falling = np.where(stopping, levels.first[:, FALLING, None] + ahead, STEADY)
    lower = levels.high[rows, falling] < levels.high[rows, level]
    return np.ascontiguousarray(np.where(lower, falling, level) * on)
