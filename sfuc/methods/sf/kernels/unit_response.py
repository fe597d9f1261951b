"""What each unit would do in one hour if it were paid a price for its output.

Both kernels use this form of the hour's two linking constraints:

    sum of outputs  = net load                (4), with a price for output in $/MWh
    sum of capacity >= net load + reserve     (5), with a price for committed capacity in $/MW

A unit's net cost is its cost less its revenue for output. It is worth committing if the payment
for its capacity exceeds that, which is when the capacity price is above its entry price:

    entry price = net cost / capacity
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Floats, Ints
from sfuc.methods.sf.hour_problem import HourProblem
from sfuc.runtime.kernels import kernel_helper


class ResponseScratch(NamedTuple):
    """Working arrays. The first two are indexed by unit, and the others by candidate."""

    output: Floats  # MW: the unit's most profitable output if it is on
    net_cost: Floats  # $: its cost less its revenue at that output
    candidates: Ints  # a list of units that are waiting to be sorted
    sort_key: Floats  # what they are sorted by: usually the entry price
    order: Ints  # positions in ``candidates``, after sorting
    sort_buffer: Ints


def new_scratch(size: int) -> ResponseScratch:
    """Working arrays for ``size`` units."""
    return ResponseScratch(
        output=np.empty(size),
        net_cost=np.empty(size),
        candidates=np.empty(size, dtype=np.int64),
        sort_key=np.empty(size),
        order=np.empty(size, dtype=np.int64),
        sort_buffer=np.empty(size, dtype=np.int64),
    )


@kernel_helper
def respond_to_price(problem: HourProblem, price: float, scratch: ResponseScratch) -> None:
    """Write each unit's ``output`` and ``net_cost`` at ``price`` $/MWh into ``scratch``.

    A unit that is on produces its lowest output, plus every block that costs less than the price.
    """
    width, incremental_cost = problem.block_width, problem.incremental_cost
    low, commitment_cost = problem.low, problem.commitment_cost
    for j in range(len(low)):
        output = low[j]
        net_cost = commitment_cost[j] - price * low[j]
        for block in range(width.shape[1]):
            if incremental_cost[j, block] >= price:
                break
            output += width[j, block]
            net_cost += (incremental_cost[j, block] - price) * width[j, block]
        scratch.output[j] = output
        scratch.net_cost[j] = net_cost
