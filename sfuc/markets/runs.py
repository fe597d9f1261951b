"""The kernel that finds a unit's most profitable plan, exactly, on its true curve and ramps.

A run's least cost less revenue so far is a convex, piecewise quadratic function of its latest
output: a *shape*. Each hour's shape follows from the last one's, and a shortest path over the
starts and stops then joins runs into a plan.
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.components.thermal.curves import Curves
from sfuc.components.thermal.fleet import Timing
from sfuc.runtime.kernels import Kernel, kernel_helper
from sfuc.subproblems.levels import start_price

# A shape's rows hold where each piece begins, its slope there, and how fast that slope grows.
# The last row holds the number of pieces, the value where the first begins, the output at which
# the value is least, and the output that the hour before would best have had.
_AT, _SLOPE, _BEND, _HEAD = range(4)
_PIECES, _VALUE, _BEST, _BEFORE = range(4)
_TINY = 1e-9


class Limits(NamedTuple):
    """The fleet's arrays of these names."""

    ramp_up: Floats
    ramp_down: Floats
    startup_limit: Floats
    shutdown_limit: Floats
    first_hour_min: Floats
    first_hour_max: Floats


class _Desk(NamedTuple):
    """One unit and the prices that it faces, with room for a shape an hour and two more."""

    j: int
    limits: Limits
    curves: Curves
    energy: Floats
    reserve: Floats
    shapes: Floats


@Kernel
def plan_units(
    timing: Timing, limits: Limits, curves: Curves, energy: Floats, reserve: Floats
) -> tuple[Bools, Floats]:
    """Commitments and outputs, at ``energy`` prices by unit and hour and ``reserve`` by hour."""
    units, hours = energy.shape
    on, power = np.zeros((units, hours), dtype=np.bool_), np.zeros((units, hours))
    shapes = np.zeros((hours + 2, 4, (curves.slopes.shape[1] + 4) * hours + 6))
    work, came = np.zeros((3, hours + 1)), np.zeros((2, hours + 1), dtype=np.int64)
    for j in range(units):
        desk = _Desk(j, limits, curves, energy[j], reserve, shapes)
        end, running = hours, _join_runs(timing, desk, work, came)
        while end > 0:
            begin = came[1 if running else 0, end]
            if running:
                _trace_run(desk, begin, end, power[j])
                on[j, max(begin, 0) : end] = True
            end, running = begin, not running
    return on, power


@kernel_helper
def _join_runs(timing: Timing, desk: _Desk, work: Floats, came: Ints) -> bool:
    """Whether the best plan ends in a run. ``came[state, t]`` is where the best rest (0) or run
    (1) that ends before hour ``t`` began, or -1 if that was before hour 1."""
    j, hours = desk.j, len(desk.reserve)
    going, ending, after_run, history = work[0], work[1], work[2], timing.initial_hours[desk.j]
    for t in range(hours + 1):
        after_run[t], desk.shapes[t, _HEAD, _PIECES] = np.inf, -1
    if history > 0:
        after_run[0], came[1, 0] = timing.shutdown_cost[j], -1
    earliest, after_rest = -1, 0.0 if history > 0 else np.inf
    for t in range(-1, hours + 1):
        if t > 0 and timing.must_on[j, t - 1]:
            earliest = t
        if t >= 0:
            after_rest = _best_rest(timing, j, after_run, earliest, t, came[0])
        if after_rest == np.inf or t == hours or timing.must_off[j, max(t, 0)]:
            continue
        _cost_runs(desk, t, going, ending)
        for end in range(max(t, 0) + 1, hours + 1):
            if timing.must_off[j, end - 1]:
                break
            value = going[end - 1] if end == hours else ending[end - 1] + timing.shutdown_cost[j]
            legal = t < 0 or end == hours or end - t >= timing.min_up[j]
            if legal and after_rest + value < after_run[end]:
                after_run[end], came[1, end] = after_rest + value, t
    return after_run[hours] < after_rest


@kernel_helper
def _best_rest(
    timing: Timing, j: int, after_run: Floats, earliest: int, end: int, came: Ints
) -> float:
    """The least cost through a rest and the start that ends it. The horizon's end is no start."""
    best, closed = np.inf, end < len(after_run) - 1
    for begin in range(earliest, end - timing.min_down[j] + 1 if closed else end):
        if begin >= 0 and after_run[begin] < np.inf:
            value = after_run[begin] + closed * start_price(timing, j, end - begin)
            if value < best:
                best, came[end] = value, begin
    if (
        earliest < 0 and timing.initial_hours[j] < 0
    ):  # the locks hold what it owes from before hour 1
        value = closed * start_price(timing, j, end - timing.initial_hours[j])
        if value <= best:
            best, came[end] = value, -1
    return best


@kernel_helper
def _cost_runs(desk: _Desk, begin: int, going: Floats, ending: Floats) -> None:
    """The cost from ``begin`` through each hour, if the run goes on and if it ends there.

    The tables still hold an earlier start's. Once the shapes agree, the rest differs by a constant.
    """
    shapes, hours = desk.shapes, len(desk.reserve)
    top, shutdown_limit = desk.curves.edges[desk.j, -1], desk.limits.shutdown_limit[desk.j]
    for k in range(max(begin, 0), hours):
        ending[k] = least = _step(desk, begin, k, shutdown_limit)
        if shutdown_limit < top:
            least = _step(desk, begin, k, top)
        change, going[k] = least - going[k], least
        if not _store(shapes, k):
            for later in range(k + 1, hours):
                going[later] += change
                ending[later] += change
            return


@kernel_helper
def _trace_run(desk: _Desk, begin: int, end: int, power: Floats) -> None:
    j, shapes, limits = desk.j, desk.shapes, desk.limits
    for k in range(max(begin, 0), end):
        stops = k == end - 1 and end < len(power)
        _step(desk, begin, k, limits.shutdown_limit[j] if stops else desk.curves.edges[j, -1])
        _store(shapes, k)
    power[end - 1] = shapes[end - 1, _HEAD, _BEST]
    for k in range(end - 1, max(begin, 0), -1):
        lowest, highest = power[k] - limits.ramp_up[j], power[k] + limits.ramp_down[j]
        power[k - 1] = min(max(shapes[k, _HEAD, _BEFORE], lowest), highest)


@kernel_helper
def _store(shapes: Floats, k: int) -> bool:
    """Make the newest shape hour ``k``'s; say whether it differs by more than a constant."""
    new, old = shapes[-1], shapes[k]
    differs = new[_HEAD, _PIECES] != old[_HEAD, _PIECES]
    for i in range(int(new[_HEAD, _PIECES]) + 1):
        for row in range(_HEAD):
            differs = differs or abs(new[row, i] - old[row, i]) > _TINY
            old[row, i] = new[row, i]
    for i in range(4):
        old[_HEAD, i] = new[_HEAD, i]
    return differs


@kernel_helper
def _step(desk: _Desk, begin: int, k: int, cap: float) -> float:
    """Make the newest shape, of hour ``k`` under a ``cap``, and return its least value."""
    j, limits, past, new = desk.j, desk.limits, desk.shapes[-2], desk.shapes[-1]
    edges, slopes, bend = desk.curves.edges[j], desk.curves.slopes[j], 2 * desk.curves.curvature[j]
    if k == max(begin, 0):
        past[_AT, 0] = limits.first_hour_min[j] if begin < 0 else edges[0]
        past[_AT, 1] = min(limits.first_hour_max[j] if begin < 0 else limits.startup_limit[j], cap)
        past[_SLOPE, 0], past[_BEND, 0] = 0.0, 0.0
        pieces, value = 1, -desk.reserve[k] * past[_AT, 1]
    else:
        pieces, value = _reach(desk, k, cap)
    low, high = max(past[_AT, 0], edges[0]), min(past[_AT, pieces], cap)
    if low > high + 1e-6:
        return np.inf
    price = desk.energy[k] - desk.reserve[k]  # a MW that is made is no longer spare
    value += desk.curves.base[j] + bend / 2 * (low - edges[0]) ** 2 - price * low
    for i in range(pieces):
        width = max(min(past[_AT, i + 1], low) - past[_AT, i], 0.0)
        value += (past[_SLOPE, i] + past[_BEND, i] / 2 * width) * width
    for own in range(len(slopes)):
        value += slopes[own] * max(min(edges[own + 1], low) - edges[own], 0.0)
    i, own, made, at, least, best = 0, 0, 0, low, value, low
    while at < high - _TINY:
        while past[_AT, i + 1] <= at + _TINY / 2:
            i += 1
        while edges[own + 1] <= at + _TINY / 2:
            own += 1
        to, rate = min(past[_AT, i + 1], edges[own + 1], high), past[_BEND, i] + bend
        slope = past[_SLOPE, i] + past[_BEND, i] * (at - past[_AT, i])
        slope += slopes[own] + bend * (at - edges[0]) - price
        if slope < 0:
            best = min(at - slope / rate, to) if rate > 0 else to
            least += (slope + rate / 2 * (best - at)) * (best - at)
        new[_AT, made], new[_SLOPE, made], new[_BEND, made] = at, slope, rate
        made, at = made + 1, to
    new[_AT, made], new[_SLOPE, made], new[_BEND, made] = at, 0.0, 0.0
    new[_HEAD, _PIECES], new[_HEAD, _VALUE], new[_HEAD, _BEST] = made, value, best
    new[_HEAD, _BEFORE] = past[_HEAD, _BEST]
    return least


@kernel_helper
def _reach(desk: _Desk, k: int, cap: float) -> tuple[int, float]:
    """The earlier hours' least cost, less what hour ``k``'s available MW earn, by its output.

    The last shape is parted at its lowest point, and each side moves outward by a ramp.
    """
    last, past, reward = desk.shapes[k - 1], desk.shapes[-2], desk.reserve[k]
    up, down, at = desk.limits.ramp_up[desk.j], desk.limits.ramp_down[desk.j], last[_AT, 0]
    value, knee = last[_HEAD, _VALUE] - reward * min(at + up, cap), cap - up
    made, i, shift, falling, turned = 0, 0, -down, True, False
    while falling or i < last[_HEAD, _PIECES]:
        more, rate, to = i < last[_HEAD, _PIECES], last[_BEND, i], last[_AT, i + 1]
        slope = last[_SLOPE, i] + rate * (at - last[_AT, i])
        if reward > 0 and at < knee - _TINY:  # more output still makes more available
            slope, to = slope - reward, min(to, knee)
        past[_AT, made] = at + shift
        if falling and (turned or slope >= 0 or not more):
            falling, shift, slope, rate, past[_HEAD, _BEST] = False, up, 0.0, 0.0, at
        else:
            if falling and rate > 0 and at - slope / rate < to:
                to, turned = at - slope / rate, True
            at = to
            i += int(at >= last[_AT, i + 1] - _TINY)
        past[_SLOPE, made], past[_BEND, made], made = slope, rate, made + 1
    past[_AT, made] = at + up
    return made, value
