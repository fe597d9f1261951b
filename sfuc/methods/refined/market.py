"""A commitment's cost, kept hour by hour so that one unit's change is priced in nanoseconds.

By duality, an hour's running cost is the highest value over all prices of: price times demand,
plus each running unit's least cost net of revenue. Those sums are kept on a grid of prices.
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.components.thermal.fleet import Fleet, Timing
from sfuc.runtime.kernels import kernel_helper
from sfuc.subproblems.levels import (
    CAPACITY,
    CARRIED,
    ENERGY,
    STEADY,
    Levels,
    cheapest_pattern,
    contributions,
    levels_in,
    requirements,
    start_price,
)

_GRID = 192
_TOLERANCE_MW = 1e-5


class Market(NamedTuple):
    """The tables that never change, then the state of one commitment, then scratch space."""

    timing: Timing
    levels: Levels
    first: int  # of the hours in which units may switch
    end: int
    net: Floats  # units by levels by prices
    gives: Floats  # units by levels by margins
    reach: Floats  # the most that counts as available in each cell
    level: Ints
    sums: Floats  # hours by prices
    peak: Ints  # where each hour's sum is highest
    margin: Floats  # hours by margins
    switching: Floats  # each unit's start and shutdown costs
    cost: Floats
    work: Floats
    came: Ints
    chosen: Ints


def open_market(fleet: Fleet, levels: Levels, on: Bools, prices: Floats, premium: Floats) -> Market:
    """The market of a commitment, with a grid that is fine around the hourly ``prices``.

    A unit is taken to reach one ramp above what it would make last hour if paid that hour's
    price plus this hour's ``premium``.
    """
    curves, (units, hours) = fleet.curves, fleet.shape
    grid = _price_grid(fleet, prices)
    reach = curves.supply(prices[:-1] + premium[1:]) + fleet.ramp_up[:, None]
    reach = np.hstack([fleet.p_max[:, None], np.maximum(reach, fleet.startup_limit[:, None])])
    wanted = curves.supply(grid)
    net = np.zeros((units, levels.low.shape[1], len(grid)))
    for i in range(STEADY, net.shape[1]):
        output = wanted.clip(levels.low[:, i, None], levels.high[:, i, None])
        net[:, i] = curves.cost(output) - grid * output
    market = Market(
        timing=fleet.timing,
        levels=levels,
        first=0,
        end=hours,
        net=net,
        gives=contributions(levels),
        reach=np.ascontiguousarray(reach),
        level=np.zeros(fleet.shape, dtype=np.int64),
        sums=grid * np.where(grid > 0, fleet.net_load_min[:, None], fleet.net_load_max[:, None]),
        peak=np.zeros(hours, dtype=np.int64),
        margin=-requirements(fleet),
        switching=np.sum(fleet.switching_costs(on), axis=0),
        cost=np.zeros((net.shape[1], hours)),
        work=np.empty((3, hours + 1)),
        came=np.zeros((2, hours + 1), dtype=np.int64),
        chosen=np.zeros(hours, dtype=np.int64),
    )
    market.level[:] = levels_in(fleet, levels, on)
    rows = np.arange(units)
    for k in range(hours):
        market.sums[k] += net[rows, market.level[:, k]].sum(axis=0)
        gives = market.gives[rows, market.level[:, k]]
        market.margin[k] += gives.sum(axis=0)
        market.margin[k, :ENERGY] -= (gives[:, CAPACITY] - reach[:, k]).clip(0).sum()
    market.peak[:] = market.sums.argmax(axis=1)
    return market


def narrowed(market: Market, timing: Timing, first: int, end: int) -> Market:
    """The same market, in which every unit is held as it is outside those hours."""
    outside, on = np.ones(market.level.shape[1], dtype=bool), market.level > 0
    outside[first:end] = False
    locks = timing.must_on | (on & outside), timing.must_off | (~on & outside)
    return market._replace(
        timing=timing._replace(must_on=locks[0], must_off=locks[1]), first=first, end=end
    )


def _price_grid(fleet: Fleet, prices: Floats) -> Floats:
    span, shares = fleet.p_max - fleet.p_min, np.linspace(0.0, 1.0, 17)
    marginals = fleet.curves.marginal(fleet.p_min[:, None] + np.outer(span, shares)).ravel()
    weights = np.repeat(span + 1e-9, len(shares))
    steps = np.linspace(0.0, 1.0, _GRID)
    by_size = np.quantile(marginals, steps, weights=weights, method="inverted_cdf")
    grid = np.unique(np.concatenate([[0.0], by_size, np.quantile(prices, steps[::3])]))
    return grid[np.diff(grid, prepend=-np.inf) > 1e-6 * np.abs(grid)]


@kernel_helper
def _margin_with(market: Market, j: int, k: int, level: int, r: int) -> float:
    """Margin ``r`` of hour ``k`` if unit ``j`` took that level."""
    now, gives = market.level[j, k], market.gives
    margin = market.margin[k, r] - gives[j, now, r] + gives[j, level, r]
    if r < ENERGY:
        margin += max(gives[j, now, CAPACITY] - market.reach[j, k], 0.0)
        margin -= max(gives[j, level, CAPACITY] - market.reach[j, k], 0.0)
    return margin


@kernel_helper
def _peak_with(market: Market, j: int, k: int, level: int) -> tuple[int, float]:
    """Hour ``k``'s price and running cost if unit ``j`` took that level."""
    sums, old, new = market.sums[k], market.net[j, market.level[j, k]], market.net[j, level]
    at = market.peak[k]
    best, step, sign = sums[at] - old[at] + new[at], 1, 1
    failures = 0
    while failures < 2:  # the sums are concave: gallop while it pays, in either direction
        g = at + sign * step
        if 0 <= g < len(sums) and sums[g] - old[g] + new[g] > best:
            at, best, step, failures = g, sums[g] - old[g] + new[g], 2 * step, 0
        elif step > 1:
            step = 1
        else:
            sign, failures = -sign, failures + 1
    return at, best


@kernel_helper
def _hour_value(
    market: Market, j: int, k: int, level: int, price: Floats, stiffness: float
) -> float:
    if level == market.level[j, k]:
        value = market.sums[k, market.peak[k]]
    else:
        value = _peak_with(market, j, k, level)[1]
    for r in range(4):
        margin = _margin_with(market, j, k, level, r)
        if stiffness > 0:
            value += max(price[k, r] - stiffness * margin, 0.0) ** 2 / (2 * stiffness)
        elif margin < -_TOLERANCE_MW:
            value -= price[k, r] * margin
    return value


@kernel_helper
def respond(market: Market, j: int, price: Floats, stiffness: float) -> float:
    """Write unit ``j``'s best pattern to ``chosen`` and return what it would save.

    With ``stiffness``, margins are charged as in an augmented Lagrangian at ``price``. With 0,
    each missing MW costs ``price``.
    """
    cost, first_carried = market.cost, market.levels.first[j, CARRIED]
    present = market.switching[j]
    for k in range(len(market.chosen)):
        off, free = 0.0, market.first <= k < market.end
        for row in range(first_carried + (k < market.levels.depth[j, CARRIED])):
            level = row if row < first_carried else first_carried + k
            value = _hour_value(market, j, k, level, price, stiffness) if free else 0.0
            off = off if level else value
            cost[level, k] = value - off
        present += cost[market.level[j, k], k]
    return present - choose(market, j)


@kernel_helper
def choose(market: Market, j: int) -> float:
    """Write unit ``j``'s cheapest pattern under ``cost`` to ``chosen``, and return its cost."""
    return cheapest_pattern(
        market.timing, market.levels, j, market.cost, market.work, market.came, market.chosen
    )


@kernel_helper
def assign(market: Market, j: int, pattern: Ints) -> None:
    """Give unit ``j`` these levels."""
    spell, switching = market.timing.initial_hours[j], 0.0
    for k in range(len(pattern)):
        old, new = market.level[j, k], pattern[k]
        if new != old:
            market.peak[k] = _peak_with(market, j, k, new)[0]
            sums, lost, gained = market.sums[k], market.net[j, old], market.net[j, new]
            for g in range(len(sums)):
                sums[g] += gained[g] - lost[g]
            for r in range(4):
                market.margin[k, r] = _margin_with(market, j, k, new, r)
            market.level[j, k] = new
        if new and spell < 0:
            switching += start_price(market.timing, j, -spell)
        elif not new and spell > 0:
            switching += market.timing.shutdown_cost[j]
        spell = max(spell, 0) + 1 if new else min(spell, 0) - 1
    market.switching[j] = switching


@kernel_helper
def assess(market: Market) -> tuple[float, float]:
    """The commitment's cost, and the MW that its margins miss in all."""
    cost, missing = 0.0, 0.0
    for j in range(len(market.switching)):
        cost += market.switching[j]
    for k in range(len(market.peak)):
        cost += market.sums[k, market.peak[k]]
        for r in range(4):
            if market.margin[k, r] < -_TOLERANCE_MW:
                missing -= market.margin[k, r]
    return cost, missing
