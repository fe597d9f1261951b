"""Each unit's most profitable plan at given prices, with every ramp kept.

The least cost of a run so far is convex and piecewise linear in its latest output, and is carried
from hour to hour in that form. Runs that began in different hours soon differ only by a constant,
and from there on share the work.
"""

from typing import NamedTuple

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Floats, Ints
from sfuc.components.linearise import linearise
from sfuc.components.system import fleet_of
from sfuc.components.thermal.fleet import Timing
from sfuc.runtime.kernels import Kernel, kernel_helper
from sfuc.subproblems.levels import start_price

_BLOCKS = 12
_TINY = 1e-7
_CARRIED = -1  # the start of a run that began before hour 1, and likewise of a rest


class Movers(NamedTuple):
    """The units' limits, and straight pieces that never lie above their costs."""

    base: Floats
    edges: Floats
    slopes: Floats
    up: Floats
    down: Floats
    startup_limit: Floats
    shutdown_limit: Floats
    first_hour_min: Floats
    first_hour_max: Floats


def movers_of(case: Case) -> Movers:
    """A chord lies at most a quarter of curvature times width squared above its curve."""
    fleet, blocks = fleet_of(case), linearise(case, _BLOCKS)
    sag = fleet.curves.curvature * np.diff(blocks.edges).max(axis=1) ** 2 / 4
    limits = fleet.startup_limit, fleet.shutdown_limit, fleet.first_hour_min, fleet.first_hour_max
    tables = blocks.base_cost - sag, blocks.edges, blocks.slopes, fleet.ramp_up, fleet.ramp_down
    return Movers(*(np.array(table, order="C") for table in (*tables, *limits)))


@Kernel
def answer(
    timing: Timing, movers: Movers, prices: Floats, halt: Ints, first: int
) -> tuple[float, Floats, Floats]:
    """For every other unit from ``first``: cost less revenue, output and spare MW, and patterns.

    After a ``halt`` the cost is minus infinity, which is no bound.
    """
    units, hours = timing.must_on.shape
    # A shape has its corners in row 0 and its slopes in row 1. Row 2 begins with their number, the
    # value at the first corner, the cheapest output, and the cheapest one an hour before.
    shapes = np.zeros((hours + 2, 3, (movers.slopes.shape[1] + 3) * hours + 6))
    work, came = np.zeros((3, hours + 1)), np.zeros((2, hours + 1), dtype=np.int64)
    total, supplied, on = 0.0, np.zeros((2, hours)), np.zeros((units, hours))
    for j in range(first, units, 2):
        value, source, running = _plan(timing, movers, j, prices, shapes, work, came)
        total, end = total + value, hours
        if halt[0] or value == np.inf:
            return -np.inf, supplied, on
        while end > 0:
            if running:
                _produce(movers, j, prices, shapes, source, end, supplied, on)
            end, source, running = source, came[1 if running else 0, max(source, 0)], not running
    return total, supplied, on


@kernel_helper
def _plan(
    timing: Timing, movers: Movers, j: int, prices: Floats, shapes: Floats, work: Floats, came: Ints
) -> tuple[float, int, bool]:
    """The best plan's cost and its last spell; ``came`` leads back from stops and from starts."""
    hours, history = prices.shape[1], timing.initial_hours[j]
    going, ending, stopped = work[0], work[1], work[2]
    for k in range(hours):
        stopped[k], shapes[k, 2, 0] = np.inf, -1
    if history > 0:
        stopped[0], came[0, 0] = timing.shutdown_cost[j], _CARRIED
    best, source, running, floor = np.inf, _CARRIED, False, _CARRIED
    for start in range(_CARRIED, hours):
        before = 0.0 if start == _CARRIED and history > 0 else np.inf
        if start > 0 and timing.must_on[j, start - 1]:
            floor = start
        if start >= 0 and floor == _CARRIED and history < 0:
            before, came[1, start] = start_price(timing, j, start - history), _CARRIED
        for stop in range(max(floor, 0), start - timing.min_down[j] + 1):
            value = stopped[stop] + start_price(timing, j, start - stop)
            if value < before:
                before, came[1, start] = value, stop
        if before == np.inf or timing.must_off[j, max(start, 0)]:
            continue
        _price_runs(movers, j, prices, shapes, start, going, ending)
        for end in range(max(start, 0) + 1, hours + 1):
            if timing.must_off[j, end - 1]:
                break
            if end == hours:
                if before + going[end - 1] < best:
                    best, source, running = before + going[end - 1], start, True
            elif start == _CARRIED or end - start >= timing.min_up[j]:
                value = before + ending[end - 1] + timing.shutdown_cost[j]
                if value < stopped[end]:
                    stopped[end], came[0, end] = value, start
    for stop in range(hours if timing.must_on[j, hours - 1] else floor, hours):
        value = stopped[stop] if stop >= 0 else 0.0 if history < 0 else np.inf
        if value < best:
            best, source, running = value, stop, False
    return best, source, running


@kernel_helper
def _price_runs(
    movers: Movers,
    j: int,
    prices: Floats,
    shapes: Floats,
    start: int,
    going: Floats,
    ending: Floats,
) -> None:
    """The cost from ``start`` through each hour, for a run that goes on and for one that ends.

    All three tables arrive holding those of the start before.
    """
    hours, fresh, top = prices.shape[1], shapes[-1], movers.edges[j, -1]
    for k in range(max(start, 0), hours):
        ending[k] = _advance(movers, j, prices, shapes, start, k, movers.shutdown_limit[j])
        least = ending[k]
        if movers.shutdown_limit[j] < top:
            least = _advance(movers, j, prices, shapes, start, k, top)
        same, change = fresh[2, 0] == shapes[k, 2, 0], least - going[k]
        for i in range(int(fresh[2, 0]) + 1 if same else 0):
            apart = abs(fresh[0, i] - shapes[k, 0, i]) + abs(fresh[1, i] - shapes[k, 1, i])
            same = same and apart < _TINY
        _keep(shapes, k)
        going[k] = least
        if same:
            for later in range(k + 1, hours):
                going[later] += change
                ending[later] += change
            return


@kernel_helper
def _keep(shapes: Floats, k: int) -> None:
    for i in range(max(int(shapes[-1, 2, 0]) + 1, 4)):
        for row in range(3):
            shapes[k, row, i] = shapes[-1, row, i]


@kernel_helper
def _advance(
    movers: Movers, j: int, prices: Floats, shapes: Floats, start: int, k: int, cap: float
) -> float:
    """Write hour ``k``'s shape under a ``cap`` to the last of ``shapes``; return its least."""
    edges, spread, fresh, reward = movers.edges[j], shapes[-2], shapes[-1], prices[1, k]
    if k == max(start, 0):
        high = min(movers.first_hour_max[j] if start < 0 else movers.startup_limit[j], cap)
        spread[0, 0], spread[0, 1] = movers.first_hour_min[j] if start < 0 else edges[0], high
        spread[1, 0], count, value = 0.0, 1, -reward * high
    else:
        count, value = _spread(movers, j, shapes[k - 1], reward, cap, spread)
    low, high = max(spread[0, 0], edges[0]), min(spread[0, count], cap)
    if low > high + 10 * _TINY:
        return np.inf
    price = prices[0, k] - reward  # a MW produced is a MW less in reserve
    value += movers.base[j] - price * low
    for i in range(count):
        value += spread[1, i] * max(min(spread[0, i + 1], low) - spread[0, i], 0.0)
    for piece in range(len(edges) - 1):
        value += movers.slopes[j, piece] * max(min(edges[piece + 1], low) - edges[piece], 0.0)
    i, piece, made, at, least, best = 0, 0, 0, low, value, low
    fresh[0, 0] = low
    while at < high - _TINY:
        while spread[0, i + 1] <= at + _TINY:
            i += 1
        while edges[piece + 1] <= at + _TINY:
            piece += 1
        slope = spread[1, i] + movers.slopes[j, piece] - price
        to = min(spread[0, i + 1], min(edges[piece + 1], high))
        if slope < 0:
            least, best = least + slope * (to - at), to
        fresh[1, made], fresh[0, made + 1], made, at = slope, to, made + 1, to
    fresh[1, made], fresh[2, 0], fresh[2, 1], fresh[2, 2] = 0.0, made, value, best
    fresh[2, 3] = spread[2, 0]
    return least


@kernel_helper
def _spread(
    movers: Movers, j: int, last: Floats, reward: float, cap: float, out: Floats
) -> tuple[int, float]:
    """The least cost of the hours before, less what reach earns, by this hour's output.

    Falling pieces move left by a ramp and rising ones right, with a flat stretch between.
    """
    up, down, at = movers.up[j], movers.down[j], last[0, 0]
    value, knee = last[2, 1] - reward * min(at + up, cap), cap - up
    count, i, falling = 0, 0, True
    out[0, 0] = at - down
    while falling or i < last[2, 0]:
        below, more = at < knee - _TINY, i < last[2, 0]
        slope = last[1, i] - (reward if below else 0.0)
        if falling and (slope >= 0 or not more):
            falling, slope, out[2, 0] = False, 0.0, at
        elif below and knee < last[0, i + 1] - _TINY:
            at = knee
        else:
            at, i = last[0, i + 1], i + 1
        out[1, count], out[0, count + 1] = slope, at - down if falling else at + up
        count += 1
    return count, value


@kernel_helper
def _produce(
    movers: Movers,
    j: int,
    prices: Floats,
    shapes: Floats,
    start: int,
    end: int,
    supplied: Floats,
    on: Floats,
) -> None:
    """Add the outputs and spare MW of the run from ``start`` to just before ``end``."""
    first, top = max(start, 0), movers.edges[j, -1]
    cap = movers.shutdown_limit[j] if end < prices.shape[1] else top
    for k in range(first, end):
        _advance(movers, j, prices, shapes, start, k, cap if k == end - 1 else top)
        _keep(shapes, k)
    power = shapes[end - 1, 2, 2]
    for k in range(end - 1, first - 1, -1):
        earlier = min(max(shapes[k, 2, 3], power - movers.up[j]), power + movers.down[j])
        reach = movers.first_hour_max[j] if start < 0 else movers.startup_limit[j]
        reach = earlier + movers.up[j] if k > first else reach
        supplied[0, k] += power
        supplied[1, k] += min(reach, cap) - power
        on[j, k], power, cap = 1.0, earlier, top
