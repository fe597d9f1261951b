"""Branch and bound for one hour of (17).

Only two rows tie the units together: balance and reserve. Pricing them gives a lower bound that
is a plain sum over units, so a node costs one addition for each pair of prices that is tried.
The pairs form a grid around the best one, and a node's bound is the highest of them.
"""

from typing import NamedTuple

import numpy as np

from sfuc.arrays import Bools, Floats, Ints
from sfuc.core.fleet import EPSILON_MW
from sfuc.kernels import Kernel, helper

FREE, OFF, ON = -1, 0, 1

_ENERGY_STEPS = (0.0, -0.01, 0.01, -0.04, 0.04, -0.15, 0.15, -0.5, 0.5)
_RESERVE_FACTORS = (1.0, 0.0, 0.6, 0.9, 1.1, 1.6, 4.0)
_FIRST_TOLERANCE = 1e-5
_NODES_A_DOUBLING = 1000
_NODES_WITHOUT_ANSWER = 200_000


class Hour(NamedTuple):
    """One hour's problem. Blocks are cut to the range ``low`` to ``high``."""

    state: Ints  # FREE, OFF or ON
    fixed: Floats  # the cost of being on at ``low``
    low: Floats
    high: Floats
    width: Floats  # units by blocks
    slope: Floats
    merit: Ints  # flat indices of the blocks, cheapest first
    all_off: float  # shutdown costs if nothing ran
    least: float
    most: float
    reserve: float


@Kernel
def search_hour(hour: Hour, exact_nodes: int) -> tuple[Bools, float, float]:
    """The cheapest set of units, its cost (infinite if none) and the tolerance that was used.

    Past ``exact_nodes`` the search prunes with a tolerance, which doubles until it ends.
    """
    bounds, margins = _price_grid(hour)
    order, twin = _branching_order(hour, margins)
    low, high, reserve, least, most = hour.low, hour.high, hour.reserve, hour.least, hour.most
    depths, pairs = len(order), margins.shape[1]
    on = hour.state == ON
    # Slack at each depth, with undecided units at their best: capacity, headroom, room below.
    slack = np.empty((depths + 1, 3))
    slack[0, 0], slack[0, 1], slack[0, 2] = -least - reserve, -reserve, most
    for j in range(len(on)):
        if hour.state[j] != OFF:
            slack[0, 0] += high[j]
            slack[0, 1] += high[j] - low[j]
        if on[j]:
            slack[0, 2] -= low[j]
    best_on, best, tolerance = on.copy(), np.inf, 0.0
    if min(slack[0, 0], slack[0, 1], slack[0, 2]) < -EPSILON_MW:
        return best_on, best, tolerance

    path = np.empty((depths + 1, pairs))
    for i in range(pairs):
        path[0, i] = bounds[i]
    tried = np.zeros(depths + 1, dtype=np.int64)
    depth, nodes, next_doubling, cutoff = 0, 0, exact_nodes, np.inf
    while depth >= 0:
        if depth == depths:
            cost = _dispatch_cost(hour, on)
            nodes += len(on) // 8
            if cost < best - 1e-10 * abs(cost):
                best, best_on = cost, on.copy()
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
            next_doubling = nodes + _NODES_A_DOUBLING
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
    return best_on, best, tolerance


@helper
def _dispatch_cost(hour: Hour, on: Bools) -> float:
    cost, wanted = hour.all_off, hour.least
    width, slope = hour.width, hour.slope
    for j in range(len(on)):
        if on[j]:
            cost += hour.fixed[j]
            wanted -= hour.low[j]
    for flat in hour.merit:
        if wanted <= 0:
            break
        j, block = divmod(flat, width.shape[1])
        if on[j]:
            used = min(wanted, width[j, block])
            cost += used * slope[j, block]
            wanted -= used
    return cost


@helper
def _respond(hour: Hour, price: float, net: Floats, output: Floats) -> None:
    """Each unit's best output at an energy price, and its cost less its revenue there."""
    width, slope, low, fixed = hour.width, hour.slope, hour.low, hour.fixed
    for j in range(len(net)):
        value, power = fixed[j] - price * low[j], low[j]
        for block in range(width.shape[1]):
            if slope[j, block] >= price:
                break
            value += (slope[j, block] - price) * width[j, block]
            power += width[j, block]
        net[j], output[j] = value, power


@helper
def _reserve_price(hour: Hour, price: float, net: Floats, output: Floats) -> tuple[float, float]:
    """The best price on capacity for an energy price, and the MW by which supply then falls short.

    Units join in order of net cost for each MW of capacity, the last one in part.
    """
    state, high = hour.state, hour.high
    entry, waiting = np.empty(len(net)), np.empty(len(net), dtype=np.int64)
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
    queue = _sorted_indices(entry, count) if capacity < thermal + hour.reserve else waiting[:0]
    for i in queue:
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


@helper
def _price_grid(hour: Hour) -> tuple[Floats, Floats]:
    """For each pair of prices, the best first: the bound, and what switching each unit on adds."""
    units = len(hour.state)
    net, output = np.empty(units), np.empty(units)
    dear = 1e-3
    for j in range(units):
        if hour.high[j] > 0:
            dear = max(dear, abs(hour.slope[j, -1]) + abs(hour.fixed[j]) / hour.high[j])
    cheap, price, premium = -dear, 0.0, 0.0
    for _ in range(40):
        price = (cheap + dear) / 2
        _respond(hour, price, net, output)
        premium, short = _reserve_price(hour, price, net, output)
        if dear - cheap < 1e-4 * (abs(price) + premium):
            break
        cheap, dear = (price, dear) if short > 0 else (cheap, price)

    scale = abs(price) + premium
    pairs = len(_ENERGY_STEPS) * len(_RESERVE_FACTORS)
    bounds, margins = np.empty(pairs), np.empty((units, pairs))
    i = 0
    for step in _ENERGY_STEPS:
        energy = price + step * scale
        _respond(hour, energy, net, output)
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
    return bounds, margins


@helper
def _branching_order(hour: Hour, margins: Floats) -> tuple[Ints, Bools]:
    """Free units, the surest first, and for each whether it equals the one before it."""
    free, doubt = np.empty(len(margins), dtype=np.int64), np.empty(len(margins))
    count = 0
    for j in range(len(margins)):
        if hour.state[j] == FREE:
            free[count], doubt[count] = j, -abs(margins[j, 0]) - 1e-9 * hour.high[j]
            count += 1
    order, twin = _sorted_indices(doubt, count), np.zeros(count, dtype=np.bool_)
    for depth in range(count):
        order[depth] = free[order[depth]]
    for depth in range(1, count):
        a, b = order[depth - 1], order[depth]
        same = hour.fixed[a] == hour.fixed[b] and hour.low[a] == hour.low[b]
        for block in range(hour.width.shape[1]):
            same = same and hour.width[a, block] == hour.width[b, block]
            same = same and hour.slope[a, block] == hour.slope[b, block]
        twin[depth] = same
    return order, twin


@helper
def _sorted_indices(keys: Floats, count: int) -> Ints:
    """A stable merge sort of the first ``count`` keys. numba takes seconds to compile its own."""
    order, merged = np.empty(count, dtype=np.int64), np.empty(count, dtype=np.int64)
    for i in range(count):
        order[i] = i
    size = 1
    while size < count:
        for first in range(0, count, 2 * size):
            middle, end = min(first + size, count), min(first + 2 * size, count)
            a, b = first, middle
            for i in range(first, end):
                if b == end or (a < middle and keys[order[a]] <= keys[order[b]]):
                    merged[i] = order[a]
                    a += 1
                else:
                    merged[i] = order[b]
                    b += 1
        order, merged, size = merged, order, 2 * size
    return order
