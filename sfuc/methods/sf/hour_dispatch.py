"""The outputs of the units that the hour-based subproblem has committed in one hour.

With the commitment fixed, (17) is minimised by loading the blocks in merit order. That also gives
the hour's largest incremental cost (24), which the unit-based subproblem needs.

Numbers in brackets are the SF paper's equations. In them, v[j] is 1 if unit j is on, and block l
of its cost curve produces delta[j, l] MW at lambda[j, l] $/MWh. Arrays are (units,) unless stated.
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats
from sfuc.common.tolerances import EPSILON_MW
from sfuc.methods.sf.hour_problem import HourProblem
from sfuc.records import Blocks


class PricedBlock(NamedTuple):
    """One block of one unit's cost curve. ``unit`` and ``block`` are indices from 0."""

    unit: int
    block: int
    incremental_cost: float  # $/MWh


def load_blocks(width: Floats, demand: float) -> Floats:
    """Fill blocks one after another until ``demand`` MW are met.

    ``width`` has each block's MW, cheapest first. The result has each block's output in MW.
    """
    still_needed = demand - width.cumsum() + width
    return np.minimum(np.maximum(still_needed, 0.0), width)


def block_outputs(problem: HourProblem, on: Bools) -> Floats:
    """The cheapest block outputs that meet the power balance (4) with the units that are ``on``.

    Renewables are free, so the units produce only the demand less all available renewable output
    (``net_load_min``), unless their lowest outputs add up to more.

    Returns:
        The MW of each block, in the order of ``problem.merit_order``.
    """
    unit, block = problem.merit_order
    width = problem.block_width[unit, block] * on[unit]
    return load_blocks(width, problem.net_load_min - problem.low[on].sum())


def unit_outputs(problem: HourProblem, on: Bools, block_output: Floats) -> Floats:
    """Equation (19): each unit's output in MW, from the result of ``block_outputs``.

        p[j] = low[j] * v[j] + sum over l of delta[j, l]

    ``low`` is the paper's P_min, unless the ramp-down limit (9) keeps the unit above it.
    """
    from_blocks = np.bincount(problem.merit_order.unit, weights=block_output, minlength=len(on))
    return problem.low * on + from_blocks


def hour_cost(problem: HourProblem, on: Bools, block_output: Floats) -> float:
    """Equation (17): the hour's cost in $, from the result of ``block_outputs``.

    sum over j of (production cost[j] + start-up cost[j], as it is counted, + shutdown cost[j])
    """
    unit, block = problem.merit_order
    cost_of_blocks = (block_output * problem.incremental_cost[unit, block]).sum()
    return float(problem.cost_if_all_off + problem.commitment_cost[on].sum() + cost_of_blocks)


def marginal_block(problem: HourProblem, block_output: Floats) -> PricedBlock | None:
    """Equation (24): the most expensive block in use, from the result of ``block_outputs``.

        lambda_max = max of lambda[j, l] over the blocks with delta[j, l] > 0

    It is ``None`` if every committed unit is at its lowest output.
    """
    in_use = np.flatnonzero(block_output > EPSILON_MW)
    if len(in_use) == 0:
        return None
    unit = int(problem.merit_order.unit[in_use[-1]])
    block = int(problem.merit_order.block[in_use[-1]])
    return PricedBlock(unit, block, float(problem.incremental_cost[unit, block]))


def idle_block_above(blocks: Blocks, on: Bools, marginal: PricedBlock | None) -> PricedBlock | None:
    """Equation (24) with each running unit's first block counted, even if it is not in use.

        lambda_max = max(the marginal block's lambda, lambda[j, first] of every unit j that is on)

    Only the ``published`` reading of the paper counts such blocks.

    Args:
        blocks: The units' linearised costs.
        on: The hour's commitment.
        marginal: The result of ``marginal_block``.

    Returns:
        The unused block that sets this maximum, or ``None`` if there is none.
    """
    first_block_cost = np.where(on & (blocks.count > 0), blocks.slopes[:, 0], -np.inf)
    unit = int(first_block_cost.argmax())
    cost_to_exceed = -np.inf if marginal is None else marginal.incremental_cost
    if first_block_cost[unit] <= cost_to_exceed:
        return None
    return PricedBlock(unit=unit, block=0, incremental_cost=float(first_block_cost[unit]))
