"""The local search's working copy of a commitment, in which one unit's change is priced at once.

Dispatching every candidate would be far too slow. By duality, the running cost of an hour is

    max over price of (price * net load + sum over units online of min(cost(p) - price * p))

The bracket, the hour's *dual function*, is kept on a grid of prices. When one unit changes, one
term of the sum changes, and the new maximum lies a few grid points from the old one. The four
hourly margins of ``subproblems.levels`` are kept up to date in the same way.

Ramp limits enter only through the units' levels, so the cost is an estimate. Whatever the search
finds is dispatched properly before it is accepted.
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints, read_only
from sfuc.components.thermal.fleet import Fleet, Timing
from sfuc.runtime.kernels import kernel_helper
from sfuc.subproblems.levels import (
    CAPACITY,
    CARRIED,
    HEADROOM,
    MARGIN_COUNT,
    OFF_LEVEL,
    STEADY,
    Levels,
    PatternScratch,
    cheapest_pattern,
    contributions,
    levels_in,
    pattern_scratch,
    requirements,
    startup_cost_after,
)

_GRID_POINTS = 192  # from the units' incremental costs; a third as many come from hourly prices
_SAMPLES_PER_CURVE = 17  # outputs at which each unit's incremental cost is read for the grid
_TOLERANCE_MW = 1e-5  # a margin may be negative by this much


class SearchState(NamedTuple):
    """A commitment with its hourly costs and margins. The search changes the arrays in place."""

    # Fixed data.
    timing: Timing
    levels: Levels
    first_hour: int  # units may switch from this hour...
    end_hour: int  # ...to just before this one
    net_cost: Floats  # least cost less revenue in $/h, (units, levels, grid prices)
    contribution: Floats  # MW added to the margins, (units, levels, margins)
    reachable: Floats  # the most MW that count as available, (units, hours)

    # The commitment, and what follows from it.
    level: Ints  # (units, hours)
    dual_function: Floats  # $, (hours, grid prices)
    price_index: Ints  # where on the grid each hour's dual function is highest, (hours,)
    margin: Floats  # MW, (hours, margins)
    switching_cost: Floats  # $ for start-ups and shutdowns, (units,)

    # Working arrays for one unit at a time.
    level_cost: Floats  # $ relative to being off, (levels, hours)
    candidate: Ints  # the levels of its best pattern, (hours,)
    scratch: PatternScratch


def search_state(
    fleet: Fleet, levels: Levels, on: Bools, price: Floats, premium: Floats
) -> SearchState:
    """Set up the search at a commitment.

    Args:
        fleet: The units and the load.
        levels: The levels of the fleet.
        on: The commitment, (units, hours).
        price: The expected price of output in $/MWh, (hours,). The grid is fine near these.
        premium: $/MWh, (hours,). A unit's available output depends on its output an hour before,
            which the search does not know. It is taken to be what the unit would produce at the
            previous hour's price plus this hour's premium.
    """
    units, hours = fleet.shape
    grid = _price_grid(fleet, price)
    net_cost = _net_cost_on_grid(fleet, levels, grid)
    reachable = _reachable_output(fleet, price, premium)
    contribution, level = contributions(levels), levels_in(fleet, levels, on)

    net_load = np.where(grid > 0, fleet.net_load_min[:, None], fleet.net_load_max[:, None])
    dual_function, margin = grid * net_load, -requirements(fleet)
    every_unit = np.arange(units)
    for k in range(hours):
        dual_function[k] += net_cost[every_unit, level[:, k]].sum(axis=0)
        contributed = contribution[every_unit, level[:, k]]
        margin[k] += contributed.sum(axis=0)
        out_of_reach = (contributed[:, CAPACITY] - reachable[:, k]).clip(0).sum()
        margin[k, [CAPACITY, HEADROOM]] -= out_of_reach
    return SearchState(
        timing=fleet.timing,
        levels=levels,
        first_hour=0,
        end_hour=hours,
        net_cost=net_cost,
        contribution=contribution,
        reachable=reachable,
        level=level,
        dual_function=dual_function,
        price_index=dual_function.argmax(axis=1),
        margin=margin,
        switching_cost=np.sum(fleet.switching_costs(on), axis=0),
        level_cost=np.zeros((net_cost.shape[1], hours)),
        candidate=np.zeros(hours, dtype=np.int64),
        scratch=pattern_scratch(hours),
    )


def restricted_to_hours(state: SearchState, first: int, end: int) -> SearchState:
    """A view of ``state`` in which units may switch only from hour ``first`` to before ``end``.

    Hours count from 0. The view shares the commitment, so a search in it changes ``state`` too.
    """
    on = state.level != OFF_LEVEL
    outside = np.ones(on.shape[1], dtype=bool)
    outside[first:end] = False
    must_on = state.timing.must_on | (on & outside)
    must_off = state.timing.must_off | (~on & outside)
    # Read-only like the fleet's own arrays, or the kernel would be compiled a second time.
    timing = read_only(state.timing._replace(must_on=must_on, must_off=must_off))
    return state._replace(timing=timing, first_hour=first, end_hour=end)


def _price_grid(fleet: Fleet, price: Floats) -> Floats:
    """Ascending prices in $/MWh, dense where much capacity is marginal and near ``price``."""
    span = fleet.p_max - fleet.p_min
    outputs = fleet.p_min[:, None] + np.outer(span, np.linspace(0.0, 1.0, _SAMPLES_PER_CURVE))
    incremental_costs = fleet.curves.marginal(outputs).ravel()
    weights = np.repeat(span + 1e-9, _SAMPLES_PER_CURVE)
    quantiles = np.linspace(0.0, 1.0, _GRID_POINTS)
    from_costs = np.quantile(incremental_costs, quantiles, weights=weights, method="inverted_cdf")
    from_prices = np.quantile(price, quantiles[::3])
    grid = np.unique(np.concatenate([[0.0], from_costs, from_prices]))
    # Between two nearly equal points, rounding noise would look like a maximum.
    return grid[np.diff(grid, prepend=-np.inf) > 1e-6 * np.abs(grid)]


def _net_cost_on_grid(fleet: Fleet, levels: Levels, grid: Floats) -> Floats:
    best_output = fleet.curves.supply(grid)
    net_cost = np.zeros((*levels.low.shape, len(grid)))
    for level in range(STEADY, net_cost.shape[1]):
        output = best_output.clip(levels.low[:, level, None], levels.high[:, level, None])
        net_cost[:, level] = fleet.curves.cost(output) - grid * output
    return net_cost


def _reachable_output(fleet: Fleet, price: Floats, premium: Floats) -> Floats:
    after_ramp = fleet.curves.supply(price[:-1] + premium[1:]) + fleet.ramp_up[:, None]
    later_hours = np.maximum(after_ramp, fleet.startup_limit[:, None])
    return np.ascontiguousarray(np.hstack([fleet.p_max[:, None], later_hours]))


@kernel_helper
def best_response(state: SearchState, j: int, margin_price: Floats, stiffness: float) -> float:
    """Write to ``state.candidate`` the best pattern of unit ``j`` while the others keep theirs.

    Args:
        state: The commitment.
        j: The index of the unit.
        margin_price: $/MW, (hours, margins).
        stiffness: $/MW². If positive, each margin is penalised as in an augmented Lagrangian, by
            max(margin_price - stiffness * margin, 0)² / (2 * stiffness). If 0, each MW by which a
            margin is negative costs ``margin_price``.

    Returns:
        What the candidate would save in $, penalties included.
    """
    level_cost, first_carried = state.level_cost, state.levels.first[j, CARRIED]
    present_cost = state.switching_cost[j]
    for k in range(len(state.candidate)):
        may_switch = state.first_hour <= k < state.end_hour
        # Of the levels of a run from before the horizon, only the k-th can occur in hour k.
        possible_levels = first_carried
        if k < state.levels.depth[j, CARRIED]:
            possible_levels += 1
        cost_if_off = 0.0
        for row in range(possible_levels):
            level = row if row < first_carried else first_carried + k
            cost = _hour_cost(state, j, k, level, margin_price, stiffness) if may_switch else 0.0
            if level == OFF_LEVEL:
                cost_if_off = cost
            level_cost[level, k] = cost - cost_if_off
        present_cost += level_cost[state.level[j, k], k]
    return present_cost - find_candidate(state, j)


@kernel_helper
def find_candidate(state: SearchState, j: int) -> float:
    """Write unit ``j``'s cheapest pattern under ``state.level_cost`` to ``state.candidate``.

    Returns its cost in $.
    """
    return cheapest_pattern(
        state.timing, state.levels, j, state.level_cost, state.scratch, state.candidate
    )


@kernel_helper
def assign_pattern(state: SearchState, j: int, pattern: Ints) -> None:
    """Give unit ``j`` the levels of ``pattern``, (hours,), and bring ``state`` up to date."""
    hours_in_state = state.timing.initial_hours[j]  # negative while offline
    switching_cost = 0.0
    for k in range(len(pattern)):
        old, new = state.level[j, k], pattern[k]
        if new != old:
            state.price_index[k] = _dual_maximum_with(state, j, k, new)[0]
            dual_function = state.dual_function[k]
            removed, added = state.net_cost[j, old], state.net_cost[j, new]
            for point in range(len(dual_function)):
                dual_function[point] += added[point] - removed[point]
            for m in range(MARGIN_COUNT):
                state.margin[k, m] = _margin_with(state, j, k, new, m)
            state.level[j, k] = new
        if new != OFF_LEVEL:
            if hours_in_state < 0:
                switching_cost += startup_cost_after(state.timing, j, -hours_in_state)
            hours_in_state = max(hours_in_state, 0) + 1
        else:
            if hours_in_state > 0:
                switching_cost += state.timing.shutdown_cost[j]
            hours_in_state = min(hours_in_state, 0) - 1
    state.switching_cost[j] = switching_cost


@kernel_helper
def cost_and_shortfall(state: SearchState) -> tuple[float, float]:
    """The estimated cost of ``state`` in $, and the sum in MW of its negative margins."""
    cost, shortfall = 0.0, 0.0
    for j in range(len(state.switching_cost)):
        cost += state.switching_cost[j]
    for k in range(len(state.price_index)):
        cost += state.dual_function[k, state.price_index[k]]
        for m in range(MARGIN_COUNT):
            if state.margin[k, m] < -_TOLERANCE_MW:
                shortfall -= state.margin[k, m]
    return cost, shortfall


@kernel_helper
def _hour_cost(
    state: SearchState, j: int, k: int, level: int, margin_price: Floats, stiffness: float
) -> float:
    """The running cost and penalties of hour ``k`` if unit ``j`` took that level."""
    if level == state.level[j, k]:
        cost = state.dual_function[k, state.price_index[k]]
    else:
        cost = _dual_maximum_with(state, j, k, level)[1]
    for m in range(MARGIN_COUNT):
        margin = _margin_with(state, j, k, level, m)
        if stiffness > 0:
            cost += max(margin_price[k, m] - stiffness * margin, 0.0) ** 2 / (2 * stiffness)
        elif margin < -_TOLERANCE_MW:
            cost -= margin_price[k, m] * margin
    return cost


@kernel_helper
def _margin_with(state: SearchState, j: int, k: int, level: int, m: int) -> float:
    """Margin ``m`` of hour ``k`` if unit ``j`` took that level."""
    present, contribution = state.level[j, k], state.contribution
    margin = state.margin[k, m] - contribution[j, present, m] + contribution[j, level, m]
    if m <= HEADROOM:  # CAPACITY and HEADROOM count available output only as far as it is reachable
        margin += max(contribution[j, present, CAPACITY] - state.reachable[j, k], 0.0)
        margin -= max(contribution[j, level, CAPACITY] - state.reachable[j, k], 0.0)
    return margin


@kernel_helper
def _dual_maximum_with(state: SearchState, j: int, k: int, level: int) -> tuple[int, float]:
    """The grid index of hour ``k``'s price, and its running cost, if unit ``j`` took that level.

    The dual function is concave, so a climb from the present price finds its maximum. The stride
    doubles while the value rises, and the climb ends when one step either way does not help.
    """
    dual_function = state.dual_function[k]
    removed, added = state.net_cost[j, state.level[j, k]], state.net_cost[j, level]
    index = state.price_index[k]
    best = dual_function[index] - removed[index] + added[index]
    stride, direction, failures = 1, 1, 0
    while failures < 2:
        trial = index + direction * stride
        value = -np.inf
        if 0 <= trial < len(dual_function):
            value = dual_function[trial] - removed[trial] + added[trial]
        if value > best:
            index, best = trial, value
            stride, failures = 2 * stride, 0
        elif stride > 1:
            stride = 1
        else:
            direction, failures = -direction, failures + 1
    return index, best
