"""A fast solver for one hour of (17) with binary commitments, by branch and bound.

The search goes depth first and decides one free unit at each depth. It abandons a branch that
cannot be feasible, or whose lower bound is no better than the best commitment found so far.

The bounds come from Lagrangian relaxation. With a price on output and a price on capacity, the
cost splits into a term for each unit: its *reduced cost*, which is what committing it adds. The
bound at the root commits exactly the units whose reduced cost is negative. Each decision that goes
the other way raises the bound by the size of that unit's reduced cost, so a node needs only one
addition. Any pair of prices gives a valid bound. The search keeps a grid of pairs around the best
one, and abandons a branch as soon as any of their bounds is too high.

A large hour may take too long to prove. After a budget of nodes, the search also abandons branches
that could save only a small fraction of the cost, and reports that fraction as its tolerance.
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.common.tolerances import EPSILON_MW
from sfuc.methods.sf.hour_problem import FREE, OFF, ON, HourMILPSolution, HourProblem
from sfuc.methods.sf.kernels.merge_sort import merge_sort
from sfuc.methods.sf.kernels.unit_response import ResponseScratch, new_scratch, respond_to_price
from sfuc.runtime.kernels import Kernel, kernel_helper

# The budget of nodes for an exact search.
_ALWAYS_EXACT_UNITS = 20  # up to this many units, it covers the whole tree
_EXACT_NODES = 30_000  # enough for every case in the paper
_FULL_BUDGET_UNITS = 200  # above this it shrinks: a proof is rare, and one unit matters little
_NODES_WITHOUT_SOLUTION = 200_000  # further nodes after which a search with no solution gives up

# Once the budget is spent, the tolerance doubles at intervals until the search ends.
_FIRST_TOLERANCE = 1e-5
_NODES_PER_DOUBLING = 2000
_NODES_PER_TOLERANCE = 2e7  # times the tolerance, added to each interval to delay a large one
_ROUNDING_ERROR = 1e-10  # a relative saving smaller than this is no improvement

# The grid of prices. The first entry of each gives the best pair.
_OUTPUT_PRICE_STEPS = (0.0, -0.01, 0.01, -0.04, 0.04, -0.15, 0.15, -0.5, 0.5)  # times their size
_CAPACITY_PRICE_FACTORS = (1.0, 0.0, 0.6, 0.9, 1.1, 1.6, 4.0)
_SPREAD_AROUND_ZERO = 0.05  # scales the capacity prices to try if the best one is 0
_PRICE_PAIRS = len(_OUTPUT_PRICE_STEPS) * len(_CAPACITY_PRICE_FACTORS)
_BEST_PAIR = 0
_MAX_BISECTIONS = 40
_PRICE_ACCURACY = 1e-4  # relative; an error only weakens the bounds


class _Slacks(NamedTuple):
    """The MW by which three feasibility conditions hold at each depth, (units + 1,).

    Each assumes the best for the units that are not yet decided, so a negative slack rules out
    the whole branch.
    """

    capacity: Floats  # sum of ``high`` >= net_load_min + reserve
    headroom: Floats  # sum of ``high - low`` >= reserve
    minimum_output: Floats  # sum of ``low`` <= net_load_max


class _SearchTree(NamedTuple):
    """The arrays that the search works in. Those by depth describe the path to the current node."""

    reduced_cost: Floats  # $, (units, price pairs)
    unit_at: Ints  # the unit that is decided at each depth
    same_as_previous: Bools  # by depth: the unit is identical to the one decided just before
    branches_tried: Ints  # by depth: 0, 1 or 2
    bounds: Floats  # $, (depths, price pairs)
    slacks: _Slacks
    on: Bools  # by unit: the commitment on the current path
    best_on: Bools  # by unit: the cheapest commitment so far


def solve_milp(problem: HourProblem, unit_hours: int) -> HourMILPSolution | None:
    """Solve ``problem`` with binary commitments. Returns ``None`` if no solution is found.

    ``unit_hours`` is the size of the whole case, which decides whether the search is compiled.
    """
    units = len(problem.state)
    tree = _SearchTree(
        reduced_cost=np.empty((units, _PRICE_PAIRS)),
        unit_at=np.empty(units, dtype=np.int64),
        same_as_previous=np.zeros(units, dtype=bool),
        branches_tried=np.zeros(units + 1, dtype=np.int64),
        bounds=np.empty((units + 1, _PRICE_PAIRS)),
        slacks=_Slacks(
            capacity=np.empty(units + 1),
            headroom=np.empty(units + 1),
            minimum_output=np.empty(units + 1),
        ),
        on=problem.state == ON,
        best_on=np.zeros(units, dtype=bool),
    )
    search = branch_and_bound.for_size(unit_hours)
    cost, tolerance = search(problem, tree, new_scratch(units), _exact_node_budget(units))
    if not np.isfinite(cost):
        return None
    return HourMILPSolution(on=tree.best_on, cost=float(cost), tolerance=float(tolerance))


def _exact_node_budget(units: int) -> int:
    if units <= _ALWAYS_EXACT_UNITS:
        return 2 ** (_ALWAYS_EXACT_UNITS + 4)  # more than the whole tree counts for
    return min(_EXACT_NODES, _EXACT_NODES * _FULL_BUDGET_UNITS // units)


@Kernel
def branch_and_bound(
    problem: HourProblem, tree: _SearchTree, scratch: ResponseScratch, exact_nodes: int
) -> tuple[float, float]:
    """Write the cheapest commitment for ``problem`` into ``tree.best_on``.

    The search uses no tolerance for its first ``exact_nodes`` nodes.

    Returns:
        The cost in $, which is infinite if no commitment was found; and the fraction within
        which that cost is proved to be the minimum.
    """
    if not _set_root_slacks(problem, tree.slacks):
        return np.inf, 0.0
    _set_root_bounds(problem, tree, scratch)
    free_units = _set_branching_order(problem, tree, scratch)
    cost, tolerance = _search(problem, tree, free_units, exact_nodes)
    if tolerance > 0:  # the bound at the root may prove more than the tolerance does
        root_gap = max(cost - tree.bounds[0, _BEST_PAIR], 0.0) / max(abs(cost), 1.0)
        tolerance = min(tolerance, root_gap)
    return cost, tolerance


# The search


@kernel_helper
def _search(
    problem: HourProblem, tree: _SearchTree, free_units: int, exact_nodes: int
) -> tuple[float, float]:
    """Walk the tree. Returns the best cost, and the tolerance that was in use at the end."""
    on, unit_at, branches_tried = tree.on, tree.unit_at, tree.branches_tried
    best_cost, tolerance = np.inf, 0.0
    cutoff = np.inf  # a branch is abandoned if its bound reaches this
    depth, nodes, next_doubling = 0, 0, exact_nodes
    while depth >= 0:
        if depth == free_units:  # every unit is decided
            cost = _commitment_cost(problem, on)
            nodes += len(on) // 8  # pricing a commitment is as much work as that many nodes
            if cost < best_cost - _ROUNDING_ERROR * abs(cost):
                best_cost = cost
                cutoff = cost - max(tolerance, _ROUNDING_ERROR) * abs(cost)
                for j in range(len(on)):
                    tree.best_on[j] = on[j]
        if depth == free_units or branches_tried[depth] == 2:
            branches_tried[depth] = 0
            depth -= 1
            continue

        # The state that the best prices favour is tried first, and then the other.
        j = unit_at[depth]
        favours_on = tree.reduced_cost[j, _BEST_PAIR] < 0
        commit = favours_on if branches_tried[depth] == 0 else not favours_on
        branches_tried[depth] += 1
        if commit and tree.same_as_previous[depth] and not on[unit_at[depth - 1]]:
            continue  # identical units are committed in order, since any other order is equivalent

        nodes += 1
        if nodes > next_doubling and best_cost < np.inf:
            tolerance = max(2 * tolerance, _FIRST_TOLERANCE)
            next_doubling = nodes + _NODES_PER_DOUBLING + int(tolerance * _NODES_PER_TOLERANCE)
            cutoff = best_cost - tolerance * max(abs(best_cost), 1.0)
        elif nodes > exact_nodes + _NODES_WITHOUT_SOLUTION and best_cost == np.inf:
            break

        if not _update_slacks(tree.slacks, depth, problem.low[j], problem.high[j], commit):
            continue
        if _update_bounds(tree.bounds, tree.reduced_cost, depth, j, commit, cutoff):
            on[j] = commit
            depth += 1
    return best_cost, tolerance


@kernel_helper
def _set_root_slacks(problem: HourProblem, slacks: _Slacks) -> bool:
    """Write the slacks at depth 0. Returns whether the hour may be feasible."""
    capacity = -problem.net_load_min - problem.reserve
    headroom = -problem.reserve
    minimum_output = problem.net_load_max
    for j in range(len(problem.state)):
        if problem.state[j] != OFF:
            capacity += problem.high[j]
            headroom += problem.high[j] - problem.low[j]
        if problem.state[j] == ON:
            minimum_output -= problem.low[j]
    slacks.capacity[0] = capacity
    slacks.headroom[0] = headroom
    slacks.minimum_output[0] = minimum_output
    return min(capacity, headroom, minimum_output) >= -EPSILON_MW


@kernel_helper
def _update_slacks(slacks: _Slacks, depth: int, low: float, high: float, commit: bool) -> bool:
    """Write the slacks after the decision at ``depth``. Returns whether it may be feasible."""
    capacity = slacks.capacity[depth]
    headroom = slacks.headroom[depth]
    minimum_output = slacks.minimum_output[depth]
    if commit:
        minimum_output -= low
    else:
        capacity -= high
        headroom -= high - low
    slacks.capacity[depth + 1] = capacity
    slacks.headroom[depth + 1] = headroom
    slacks.minimum_output[depth + 1] = minimum_output
    return min(capacity, headroom, minimum_output) >= -EPSILON_MW


@kernel_helper
def _update_bounds(
    bounds: Floats, reduced_cost: Floats, depth: int, j: int, commit: bool, cutoff: float
) -> bool:
    """Write the bounds after unit j is decided. Returns whether all are below ``cutoff``."""
    sign = 1.0 if commit else -1.0
    for pair in range(_PRICE_PAIRS):
        bound = bounds[depth, pair] + max(sign * reduced_cost[j, pair], 0.0)
        if bound >= cutoff:
            return False
        bounds[depth + 1, pair] = bound
    return True


@kernel_helper
def _commitment_cost(problem: HourProblem, on: Bools) -> float:
    """The value of (17) in $, with the blocks of the units that are ``on`` in merit order."""
    merit_order = problem.merit_order
    cost, still_needed = problem.cost_if_all_off, problem.net_load_min
    for j in range(len(on)):
        if on[j]:
            cost += problem.commitment_cost[j]
            still_needed -= problem.low[j]
    for rank in range(len(merit_order.unit)):
        if still_needed <= 0:
            break
        j, block = merit_order.unit[rank], merit_order.block[rank]
        if on[j]:
            block_output = min(still_needed, problem.block_width[j, block])
            cost += block_output * problem.incremental_cost[j, block]
            still_needed -= block_output
    return cost


# The prices and the bounds at the root


@kernel_helper
def _set_root_bounds(problem: HourProblem, tree: _SearchTree, scratch: ResponseScratch) -> None:
    """For each pair of prices in the grid, write the reduced costs and the bound at depth 0."""
    best_output_price, best_capacity_price = _best_prices(problem, scratch)
    price_scale = abs(best_output_price) + best_capacity_price
    pair = 0
    for step in _OUTPUT_PRICE_STEPS:
        output_price = best_output_price + step * price_scale
        respond_to_price(problem, output_price, scratch)
        for factor in _CAPACITY_PRICE_FACTORS:
            if best_capacity_price > 0:
                capacity_price = factor * best_capacity_price
            else:
                capacity_price = abs(factor - 1.0) * _SPREAD_AROUND_ZERO * price_scale
            # Renewables are used in full, unless serving load has a negative price.
            energy_price = output_price + capacity_price
            net_load = problem.net_load_min if energy_price >= 0 else problem.net_load_max
            bound = problem.cost_if_all_off + capacity_price * problem.reserve
            bound += energy_price * net_load
            for j in range(len(problem.state)):
                reduced_cost = scratch.net_cost[j] - capacity_price * problem.high[j]
                tree.reduced_cost[j, pair] = reduced_cost
                if problem.state[j] == ON or (problem.state[j] == FREE and reduced_cost < 0):
                    bound += reduced_cost
            tree.bounds[0, pair] = bound
            pair += 1


@kernel_helper
def _best_prices(problem: HourProblem, scratch: ResponseScratch) -> tuple[float, float]:
    """The prices of output and of capacity that give about the highest bound.

    It bisects for the output price at which supply meets the net load.
    """
    upper = 1e-3  # $/MWh; above 0, so that there is an interval even if nothing has a cost
    for j in range(len(problem.state)):
        if problem.high[j] > 0:
            last_block = abs(problem.incremental_cost[j, -1])
            upper = max(upper, last_block + abs(problem.commitment_cost[j]) / problem.high[j])
    lower = -upper
    output_price, capacity_price = 0.0, 0.0
    for _ in range(_MAX_BISECTIONS):
        output_price = (lower + upper) / 2
        capacity_price, shortfall = _best_capacity_price(problem, output_price, scratch)
        if upper - lower < _PRICE_ACCURACY * (abs(output_price) + capacity_price):
            break
        if shortfall > 0:
            lower = output_price
        else:
            upper = output_price
    return output_price, capacity_price


@kernel_helper
def _best_capacity_price(
    problem: HourProblem, output_price: float, scratch: ResponseScratch
) -> tuple[float, float]:
    """The capacity price that meets the reserve, and the MW by which supply is then too low.

    Units are committed in order of entry price, the last one in part.
    """
    state, high, net_cost = problem.state, problem.high, scratch.net_cost
    respond_to_price(problem, output_price, scratch)
    capacity, supply, count = 0.0, 0.0, 0
    for j in range(len(state)):
        if state[j] == ON or (state[j] == FREE and net_cost[j] < 0):
            capacity += high[j]
            supply += scratch.output[j]
        elif state[j] == FREE and high[j] > 0:
            scratch.candidates[count] = j
            scratch.sort_key[count] = net_cost[j] / high[j]
            count += 1

    # Renewables are curtailed while the two prices add up to less than 0.
    net_load = problem.net_load_min if output_price >= 0 else problem.net_load_max
    capacity_price = 0.0
    if capacity >= net_load + problem.reserve:
        return capacity_price, net_load - supply

    merge_sort(scratch.sort_key, count, scratch.order, scratch.sort_buffer)
    for rank in range(count):
        j = scratch.candidates[scratch.order[rank]]
        entry_price = scratch.sort_key[scratch.order[rank]]
        if capacity_price + output_price < 0 <= entry_price + output_price:
            # The sum of the prices reaches 0 before this unit enters, so renewables come first.
            capacity_price = -output_price
            net_load = max(problem.net_load_min, capacity - problem.reserve)
        missing = net_load + problem.reserve - capacity
        if missing <= EPSILON_MW:
            break
        capacity_price = entry_price
        share = min(missing / high[j], 1.0)
        capacity += share * high[j]
        supply += share * scratch.output[j]
        if share < 1.0:
            break
    return capacity_price, net_load - supply


# The order in which the units are decided


@kernel_helper
def _set_branching_order(problem: HourProblem, tree: _SearchTree, scratch: ResponseScratch) -> int:
    """Order the free units so that the clearest decisions come first. Returns their number."""
    count = 0
    for j in range(len(problem.state)):
        if problem.state[j] == FREE:
            # Ordering by reduced cost prunes best, and ordering by reduced cost per MW finds good
            # commitments soonest. The square root is a compromise between them. The last term
            # breaks ties by size, which keeps identical units next to each other.
            size = max(problem.high[j], EPSILON_MW)
            clarity = abs(tree.reduced_cost[j, _BEST_PAIR]) / size**0.5 + 1e-9 * size
            scratch.candidates[count] = j
            scratch.sort_key[count] = -clarity
            count += 1
    merge_sort(scratch.sort_key, count, scratch.order, scratch.sort_buffer)
    for depth in range(count):
        tree.unit_at[depth] = scratch.candidates[scratch.order[depth]]
    for depth in range(1, count):
        previous, j = tree.unit_at[depth - 1], tree.unit_at[depth]
        tree.same_as_previous[depth] = _are_identical(problem, previous, j)
    return count


@kernel_helper
def _are_identical(problem: HourProblem, a: int, b: int) -> bool:
    """Whether units a and b have the same costs and limits in this hour."""
    if problem.commitment_cost[a] != problem.commitment_cost[b]:
        return False
    for block in range(problem.block_width.shape[1]):
        if problem.block_width[a, block] != problem.block_width[b, block]:
            return False
        if problem.incremental_cost[a, block] != problem.incremental_cost[b, block]:
            return False
    return problem.low[a] == problem.low[b]
