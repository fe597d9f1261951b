"""A fast solver for one hour of (17) as an LP, in which a unit may be on by a share from 0 to 1.

1. Put a price on output. The reserve constraint is then the only link between the units, and the
   cheapest way to meet it is to commit units in order of net cost for each MW of capacity, the
   last one in part. Call that the system's *response* to the price.
2. Keep two responses: ``under`` supplies less than the demand, and ``over`` supplies more.
3. Try the price at which both are equally good. If the response to it is better still, it replaces
   the one on its side of the demand, and this step is repeated.
4. Otherwise the price is optimal, and the solution is the mix of the two that meets the demand.

Renewable output that may be curtailed counts as one more unit, after the thermal ones, which
costs nothing and holds no reserve. The demand is then ``net_load_max``.
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Floats
from sfuc.common.tolerances import EPSILON_MW
from sfuc.methods.sf.hour_problem import FREE, OFF, ON, HourLPSolution, HourProblem
from sfuc.methods.sf.kernels.merge_sort import merge_sort
from sfuc.methods.sf.kernels.unit_response import ResponseScratch, new_scratch, respond_to_price
from sfuc.runtime.kernels import Kernel, kernel_helper

_MAX_ITERATIONS = 200  # a safeguard: about a dozen are usual
# Each unit's cost is raised by up to this fraction, and by more the later it is in the case. The
# optimum is then unique, and so a vertex. Identical units are committed one after another, where
# they could otherwise all get a share and all be rounded up.
_TIE_BREAK = 1e-8
_ROUNDING_ERROR = 1e-14  # of a sum, relative to the size of its terms
_EXTREME = 1e9  # times the highest cost of a MWh: a price at which only the output matters


class SystemResponse(NamedTuple):
    """The response to one price. Each array has the units and then the renewables, (units + 1,)."""

    share: Floats
    output: Floats  # MW, scaled by the share
    cost: Floats  # $, scaled by the share, with the tie-break


class _LPArrays(NamedTuple):
    """The arrays that the search works in."""

    under: SystemResponse
    over: SystemResponse
    trial: SystemResponse
    tie_break: Floats  # $, (units + 1,)
    share: Floats  # the solution, (units,)
    profit: Floats  # $, as in ``HourLPSolution``, (units,)


def solve_lp(problem: HourProblem, unit_hours: int) -> HourLPSolution | None:
    """Solve ``problem`` with fractional commitments. Returns ``None`` if it is infeasible.

    ``unit_hours`` is the size of the whole case, which decides whether the search is compiled.
    """
    units = len(problem.state)
    arrays = _LPArrays(
        under=_new_response(units + 1),
        over=_new_response(units + 1),
        trial=_new_response(units + 1),
        tie_break=np.zeros(units + 1),
        share=np.zeros(units),
        profit=np.zeros(units),
    )
    search = search_prices.for_size(unit_hours)
    cost, output_price, capacity_price = search(problem, arrays, new_scratch(units + 1))
    if not np.isfinite(cost):
        return None
    return HourLPSolution(
        share=arrays.share,
        profit=arrays.profit,
        cost=float(cost),
        # One more MW of demand needs both a MW of output and a MW of capacity.
        energy_price=float(output_price + capacity_price),
        reserve_price=float(capacity_price),
    )


def _new_response(size: int) -> SystemResponse:
    return SystemResponse(share=np.zeros(size), output=np.zeros(size), cost=np.zeros(size))


@Kernel
def search_prices(
    problem: HourProblem, arrays: _LPArrays, scratch: ResponseScratch
) -> tuple[float, float, float]:
    """Run steps 2 to 4 on ``problem``, and write the shares and profits into ``arrays``.

    Returns:
        The cost in $, which is infinite if the LP is infeasible; the price of output in $/MWh;
        and the price of capacity in $/MW.
    """
    under, over, trial, tie_break = arrays.under, arrays.over, arrays.trial, arrays.tie_break
    highest_cost = _set_tie_breaks(problem, tie_break)
    _, under_supply = _respond(problem, -_EXTREME * highest_cost, tie_break, scratch, under)
    _, over_supply = _respond(problem, _EXTREME * highest_cost, tie_break, scratch, over)
    if not _has_enough_capacity(problem) or under_supply > problem.net_load_max + EPSILON_MW:
        return np.inf, 0.0, 0.0

    # The demand, moved by no more than rounding error to lie between the two responses.
    demand = min(max(problem.net_load_max, under_supply), over_supply)
    output_price, capacity_price = 0.0, 0.0
    for _ in range(_MAX_ITERATIONS):
        output_price = _break_even_price(under, over, highest_cost)
        capacity_price, supply = _respond(problem, output_price, tie_break, scratch, trial)
        if not _is_better(trial, under, output_price):
            break
        if supply <= demand:
            under_supply = supply
            _copy(trial, under)
        if supply >= demand:
            over_supply = supply
            _copy(trial, over)
        if supply == demand:
            break

    weight_of_over = 0.0
    if over_supply > under_supply:
        weight_of_over = (demand - under_supply) / (over_supply - under_supply)
    cost = _mix_responses(problem, arrays, weight_of_over)
    for j in range(len(problem.state)):
        arrays.profit[j] = capacity_price * problem.high[j] - scratch.net_cost[j] + tie_break[j]
    return cost, output_price, capacity_price


@kernel_helper
def _set_tie_breaks(problem: HourProblem, tie_break: Floats) -> float:
    """Write each unit's tie-break. Returns about the highest cost of a MWh from any unit."""
    units = len(problem.state)
    highest_cost = 1.0
    for j in range(units):
        capacity = problem.high[j]
        first_block, last_block = problem.incremental_cost[j, 0], problem.incremental_cost[j, -1]
        cost_scale = abs(problem.commitment_cost[j]) + capacity * (abs(first_block) + 1.0)
        tie_break[j] = _TIE_BREAK * cost_scale * (j + 1) / units
        highest_cost = max(highest_cost, cost_scale / max(capacity, EPSILON_MW), abs(last_block))
    return highest_cost


@kernel_helper
def _has_enough_capacity(problem: HourProblem) -> bool:
    capacity = 0.0
    for j in range(len(problem.state)):
        if problem.state[j] != OFF:
            capacity += problem.high[j]
    return capacity >= problem.net_load_min + problem.reserve - EPSILON_MW


@kernel_helper
def _respond(
    problem: HourProblem,
    price: float,
    tie_break: Floats,
    scratch: ResponseScratch,
    response: SystemResponse,
) -> tuple[float, float]:
    """Step 1: write the ``response`` to ``price``. Returns the capacity price and the supply."""
    units = len(problem.state)
    curtailable = problem.net_load_max - problem.net_load_min
    respond_to_price(problem, price, scratch)
    scratch.output[units] = curtailable
    scratch.net_cost[units] = -price * curtailable
    for j in range(units + 1):
        scratch.net_cost[j] += tie_break[j]
    capacity_price = _commit_cheapest_capacity(problem, scratch, response.share)

    supply = 0.0
    for j in range(units + 1):
        share = response.share[j]
        cost = tie_break[j]
        if j < units and share > 0:
            cost += problem.commitment_cost[j]
            for block in range(problem.block_width.shape[1]):
                if problem.incremental_cost[j, block] >= price:
                    break
                cost += problem.incremental_cost[j, block] * problem.block_width[j, block]
        response.cost[j] = share * cost
        response.output[j] = share * scratch.output[j]
        supply += response.output[j]
    return capacity_price, supply


@kernel_helper
def _commit_cheapest_capacity(
    problem: HourProblem, scratch: ResponseScratch, share: Floats
) -> float:
    """Write the shares that meet the reserve constraint at the least net cost.

    Returns the capacity price: the entry price of the last unit that was needed, or 0 if the
    units that are profitable without it are enough.
    """
    units = len(problem.state)
    curtailable = problem.net_load_max - problem.net_load_min
    shortfall = problem.net_load_max + problem.reserve
    count = 0
    for j in range(units + 1):
        state = problem.state[j] if j < units else FREE
        capacity = problem.high[j] if j < units else curtailable
        net_cost = scratch.net_cost[j]
        share[j] = 0.0
        if state == ON or (state == FREE and net_cost < 0):
            share[j] = 1.0
            shortfall -= capacity
        elif state == FREE and capacity > 0:
            scratch.candidates[count] = j
            scratch.sort_key[count] = net_cost / capacity
            count += 1
    if shortfall <= 0:
        return 0.0

    capacity_price = 0.0
    merge_sort(scratch.sort_key, count, scratch.order, scratch.sort_buffer)
    for rank in range(count):
        j = scratch.candidates[scratch.order[rank]]
        capacity_price = scratch.sort_key[scratch.order[rank]]
        capacity = problem.high[j] if j < units else curtailable
        share[j] = min(shortfall / capacity, 1.0)
        shortfall -= capacity
        if shortfall <= 0:
            break
    return capacity_price


@kernel_helper
def _break_even_price(under: SystemResponse, over: SystemResponse, default: float) -> float:
    """The price at which both have the same net cost; ``default`` if they supply the same."""
    # Differences are summed unit by unit, since in the totals rounding would hide the tie-breaks.
    extra_output, extra_cost = 0.0, 0.0
    for j in range(len(under.share)):
        extra_output += over.output[j] - under.output[j]
        extra_cost += over.cost[j] - under.cost[j]
    return extra_cost / extra_output if extra_output > 0 else default


@kernel_helper
def _is_better(trial: SystemResponse, current: SystemResponse, price: float) -> bool:
    """Whether ``trial`` has the lower net cost at ``price``, by more than rounding error."""
    gain, rounding_error = 0.0, 0.0
    for j in range(len(trial.share)):
        cost_saved = current.cost[j] - trial.cost[j]
        revenue_lost = price * (current.output[j] - trial.output[j])
        gain += cost_saved - revenue_lost
        rounding_error += _ROUNDING_ERROR * (abs(cost_saved) + abs(revenue_lost))
    return gain > rounding_error


@kernel_helper
def _copy(source: SystemResponse, target: SystemResponse) -> None:
    for j in range(len(source.share)):
        target.share[j] = source.share[j]
        target.output[j] = source.output[j]
        target.cost[j] = source.cost[j]


@kernel_helper
def _mix_responses(problem: HourProblem, arrays: _LPArrays, weight_of_over: float) -> float:
    """Step 4: write the solution's shares. Returns its cost in $, without the tie-breaks."""
    under, over = arrays.under, arrays.over
    total_cost = problem.cost_if_all_off
    for j in range(len(problem.state)):
        share = under.share[j] + weight_of_over * (over.share[j] - under.share[j])
        cost = under.cost[j] + weight_of_over * (over.cost[j] - under.cost[j])
        total_cost += cost - arrays.tie_break[j] * share
        # Any share above 0 commits a unit, so one that is only rounding error must be made 0.
        if min(share, 1.0 - share) * problem.high[j] < EPSILON_MW / 10:
            share = 1.0 if share > 0.5 else 0.0
        arrays.share[j] = share
    return total_cost
