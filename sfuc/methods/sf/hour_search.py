"""Branch and bound for one hour of (17).

Only two rows tie the units together: balance and reserve. Pricing them gives a lower bound that
is a plain sum over units, so a node costs one addition for each pair of prices that is tried.
The pairs form a grid around the best one, and a node's bound is the highest of them.
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.common.tolerances import EPSILON_MW
from sfuc.runtime.kernels import Kernel, kernel_helper

FREE, OFF, ON = -1, 0, 1

_ENERGY_STEPS = (0.0, -0.01, 0.01, -0.04, 0.04, -0.15, 0.15, -0.5, 0.5)
_RESERVE_FACTORS = (1.0, 0.0, 0.6, 0.9, 1.1, 1.6, 4.0)
_FIRST_TOLERANCE = 1e-5
_NODES_A_DOUBLING = 2000
_NODES_FOR_TOLERANCE = 2e7  # and this many times the tolerance, so that a wide one comes late
_NODES_WITHOUT_ANSWER = 200_000


class Hour(NamedTuple):
    """One hour's problem. Blocks are cut to the range ``low`` to ``high``."""

    state: Ints  # FREE, OFF or ON
    fixed: Floats  # the cost of being on at ``low``
    low: Floats
    high: Floats
    width: Floats  # units by blocks
    slope: Floats
    merit: Ints  # the blocks, cheapest first: a row of units and a row of their block numbers
    all_off: float  # shutdown costs if nothing ran
    least: float
    most: float
    reserve: float


class Scratch(NamedTuple):
    """Three rows of each, as long as there are units."""

    numbers: Floats
    indices: Ints


@Kernel
def search_hour(hour: Hour, exact_nodes: int) -> tuple[Bools, float, float]:
    """The cheapest set of units, its cost (infinite if none) and the tolerance that was used.

    Past ``exact_nodes`` the search prunes with a tolerance, which doubles until it ends.
    """
    units, pairs = len(hour.state), len(_ENERGY_STEPS) * len(_RESERVE_FACTORS)
    scratch = Scratch(np.empty((3, units)), np.empty((3, units), dtype=np.int64))
    path, margins = np.empty((units + 1, pairs)), np.empty((units, pairs))
    order, twin = np.empty(units, dtype=np.int64), np.zeros(units, dtype=np.bool_)
    _price_grid(hour, scratch, path[0], margins)
    depths = _branching_order(hour, scratch, margins, order, twin)
    low, high, reserve, least, most = hour.low, hour.high, hour.reserve, hour.least, hour.most
    on, best_on = np.zeros(units, dtype=np.bool_), np.zeros(units, dtype=np.bool_)
    # Slack at each depth, with undecided units at their best: capacity, headroom, room below.
    slack = np.empty((depths + 1, 3))
    slack[0, 0], slack[0, 1], slack[0, 2] = -least - reserve, -reserve, most
    for j in range(units):
        on[j] = hour.state[j] == ON
        if hour.state[j] != OFF:
            slack[0, 0] += high[j]
            slack[0, 1] += high[j] - low[j]
        if on[j]:
            slack[0, 2] -= low[j]
    best, tolerance = np.inf, 0.0
    if min(slack[0, 0], slack[0, 1], slack[0, 2]) < -EPSILON_MW:
        return best_on, best, tolerance

    tried = np.zeros(depths + 1, dtype=np.int64)
    depth, nodes, next_doubling, cutoff = 0, 0, exact_nodes, np.inf
    while depth >= 0:
        if depth == depths:
            cost = _dispatch_cost(hour, on)
            nodes += len(on) // 8
            if cost < best - 1e-10 * abs(cost):
                best = cost
                for j in range(units):
                    best_on[j] = on[j]
                cutoff = best - max(tolerance, 1e-10) * abs(best)
        if depth == depths or tried[depth] == 2:
            tried[depth] = 0
            depth -= 1
            continue
        j = order[depth]
        take = (margins[j, 0] < 0) == (tried[depth] == 0)
        tried[depth] += 1
        if take and twin[depth] and not on[order[depth - 1]]:
            continue  # identical units switch on in order
        nodes += 1
        if nodes > next_doubling and best < np.inf:
            tolerance = max(2 * tolerance, _FIRST_TOLERANCE)
            next_doubling = nodes + _NODES_A_DOUBLING + int(tolerance * _NODES_FOR_TOLERANCE)
            cutoff = best - tolerance * max(abs(best), 1.0)
        elif nodes > exact_nodes + _NODES_WITHOUT_ANSWER and best == np.inf:
            break
        capacity = slack[depth, 0] - (0.0 if take else high[j])
        headroom = slack[depth, 1] - (0.0 if take else high[j] - low[j])
        room = slack[depth, 2] - (low[j] if take else 0.0)
        if min(capacity, headroom, room) < -EPSILON_MW:
            continue
        sign, promising = 1.0 if take else -1.0, True
        for i in range(pairs):
            path[depth + 1, i] = path[depth, i] + max(sign * margins[j, i], 0.0)
            if path[depth + 1, i] >= cutoff:
                promising = False
                break
        if promising:
            on[j] = take
            depth += 1
            slack[depth, 0], slack[depth, 1], slack[depth, 2] = capacity, headroom, room
    if tolerance:  # the root's bound may prove more than the tolerance does
        tolerance = min(tolerance, max(best - path[0, 0], 0.0) / max(abs(best), 1.0))
    return best_on, best, tolerance


@kernel_helper
def _dispatch_cost(hour: Hour, on: Bools) -> float:
    cost, wanted = hour.all_off, hour.least
    width, slope = hour.width, hour.slope
    for j in range(len(on)):
        if on[j]:
            cost += hour.fixed[j]
            wanted -= hour.low[j]
    for place in range(hour.merit.shape[1]):
        if wanted <= 0:
            break
        j, block = hour.merit[0, place], hour.merit[1, place]
        if on[j]:
            used = min(wanted, width[j, block])
            cost += used * slope[j, block]
            wanted -= used
    return cost


@kernel_helper
def respond(hour: Hour, price: float, net: Floats, output: Floats) -> None:
    """Each unit's best output at an energy price, and its cost less its revenue there."""
    width, slope, low, fixed = hour.width, hour.slope, hour.low, hour.fixed
    for j in range(len(low)):
        value, power = fixed[j] - price * low[j], low[j]
        for block in range(width.shape[1]):
            if slope[j, block] >= price:
                break
            value += (slope[j, block] - price) * width[j, block]
            power += width[j, block]
        net[j], output[j] = value, power


@kernel_helper
def _reserve_price(hour: Hour, price: float, scratch: Scratch) -> tuple[float, float]:
    """The best price on capacity for an energy price, and the MW by which supply then falls short.

    Units join in order of net cost for each MW of capacity, the last one in part.
    """
    state, high = hour.state, hour.high
    net, output, entry = scratch.numbers[0], scratch.numbers[1], scratch.numbers[2]
    waiting = scratch.indices[2]
    respond(hour, price, net, output)
    capacity, supply, count = 0.0, 0.0, 0
    for j in range(len(net)):
        if state[j] == ON or (state[j] == FREE and net[j] < 0):
            capacity += high[j]
            supply += output[j]
        elif state[j] == FREE and high[j] > 0:
            entry[count], waiting[count] = net[j] / high[j], j
            count += 1
    premium = 0.0
    # Renewables are all taken while the two prices add up to something, else curtailed.
    thermal = hour.least if price >= 0 else hour.most
    count = count if capacity < thermal + hour.reserve else 0
    row = merge_sort(entry, count, scratch.indices)
    for place in range(count):
        i = scratch.indices[row, place]
        if entry[i] + price >= 0 > premium + price:
            premium, thermal = -price, max(hour.least, capacity - hour.reserve)
        missing = thermal + hour.reserve - capacity
        if missing <= EPSILON_MW:
            break
        j, premium = waiting[i], entry[i]
        share = min(missing / high[j], 1.0)
        capacity += share * high[j]
        supply += share * output[j]
        if share < 1.0:
            break
    return premium, thermal - supply


@kernel_helper
def _price_grid(hour: Hour, scratch: Scratch, bounds: Floats, margins: Floats) -> None:
    """For each pair of prices, the best first: the bound, and what switching each unit on adds."""
    units = len(hour.state)
    net, output = scratch.numbers[0], scratch.numbers[1]
    dear = 1e-3
    for j in range(units):
        if hour.high[j] > 0:
            dear = max(dear, abs(hour.slope[j, -1]) + abs(hour.fixed[j]) / hour.high[j])
    cheap, price, premium = -dear, 0.0, 0.0
    for _ in range(40):
        price = (cheap + dear) / 2
        premium, short = _reserve_price(hour, price, scratch)
        if dear - cheap < 1e-4 * (abs(price) + premium):
            break
        cheap, dear = (price, dear) if short > 0 else (cheap, price)

    scale = abs(price) + premium
    i = 0
    for step in _ENERGY_STEPS:
        energy = price + step * scale
        respond(hour, energy, net, output)
        for factor in _RESERVE_FACTORS:
            capacity = factor * premium if premium > 0 else abs(factor - 1.0) * 0.05 * scale
            thermal = hour.least if energy + capacity >= 0 else hour.most
            bound = hour.all_off + capacity * hour.reserve + (energy + capacity) * thermal
            for j in range(units):
                margins[j, i] = net[j] - capacity * hour.high[j]
                if hour.state[j] == ON or (hour.state[j] == FREE and margins[j, i] < 0):
                    bound += margins[j, i]
            bounds[i] = bound
            i += 1


@kernel_helper
def _branching_order(
    hour: Hour, scratch: Scratch, margins: Floats, order: Ints, twin: Bools
) -> int:
    """Count the free units, order them surest first, and mark those equal to the one before."""
    free, doubt = scratch.indices[2], scratch.numbers[0]
    count = 0
    for j in range(len(margins)):
        if hour.state[j] == FREE:
            # Between the margin itself, which prunes best, and the margin for each MW, which
            # finds good sets soonest. The small term keeps units of one kind together.
            size = max(hour.high[j], EPSILON_MW)
            free[count], doubt[count] = j, -abs(margins[j, 0]) / size**0.5 - 1e-9 * size
            count += 1
    row = merge_sort(doubt, count, scratch.indices)
    for depth in range(count):
        order[depth] = free[scratch.indices[row, depth]]
    for depth in range(1, count):
        a, b = order[depth - 1], order[depth]
        same = hour.fixed[a] == hour.fixed[b] and hour.low[a] == hour.low[b]
        for block in range(hour.width.shape[1]):
            same = same and hour.width[a, block] == hour.width[b, block]
            same = same and hour.slope[a, block] == hour.slope[b, block]
        twin[depth] = same
    return count


@kernel_helper
def merge_sort(keys: Floats, count: int, indices: Ints) -> int:
    """Merge-sort the first ``count`` keys' indices, between rows 0 and 1; say which row has them.

    numba takes seconds to compile its own stable sort.
    """
    for i in range(count):
        indices[0, i] = i
    row, size = 0, 1
    while size < count:
        for first in range(0, count, 2 * size):
            middle, end = min(first + size, count), min(first + 2 * size, count)
            a, b = first, middle
            for i in range(first, end):
                if b == end or (a < middle and keys[indices[row, a]] <= keys[indices[row, b]]):
                    indices[1 - row, i] = indices[row, a]
                    a += 1
                else:
                    indices[1 - row, i] = indices[row, b]
                    b += 1
        row, size = 1 - row, 2 * size
    return row
