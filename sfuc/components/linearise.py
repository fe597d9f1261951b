"""Replace each quadratic cost by straight blocks. Every method begins with this.

These are equations (18) to (23) and Fig. 1 of the SF paper. A running unit then costs

    A + sum over blocks of lambda * MW in that block

with A the cost at p_min and lambda each block's incremental cost.
"""

from numbers import Integral

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Floats
from sfuc.components.system import fleet_of
from sfuc.components.thermal.fleet import Fleet
from sfuc.records import Blocks

MAX_BLOCKS = 100


def linearise(case: Case, blocks: int = 10) -> Blocks:
    """Cut each quadratic cost into chords of equal width. A piecewise cost keeps its segments.

    Args:
        case: The case whose units' costs are linearised.
        blocks: The number of chords from p_min to p_max, from 1 to 100.

    Returns:
        Each unit's cost at p_min in $/h, its blocks' edges in MW and their costs in $/MWh.

    Raises:
        ValueError: If ``blocks`` is out of range.
    """
    if not isinstance(blocks, Integral) or not 1 <= blocks <= MAX_BLOCKS:
        raise ValueError(f"blocks must be a whole number from 1 to {MAX_BLOCKS}, not {blocks!r}")
    fleet = fleet_of(case)
    curves, span = fleet.curves, fleet.p_max - fleet.p_min
    quadratic = (curves.curvature > 0) & (span > 0)
    count = np.where(quadratic, blocks, (np.diff(curves.edges) > 0).sum(axis=1))
    edge_count = max(count.max(), 1) + 1
    own_edges = curves.edges[:, np.arange(edge_count).clip(max=curves.edges.shape[1] - 1)]
    edges = np.where(quadratic[:, None], _equal_edges(fleet, blocks, edge_count), own_edges)
    # A parabola's chord has the slope of the tangent at its middle, where its error is largest.
    return Blocks(
        base_cost=curves.base.copy(),
        edges=edges,
        slopes=curves.marginal((edges[:, 1:] + edges[:, :-1]) / 2),
        count=count,
        error=curves.curvature * (span / blocks) ** 2 / 4,
    )


def _equal_edges(fleet: Fleet, blocks: int, edge_count: int) -> Floats:
    """MW from p_min to p_max in equal steps, with p_max repeated to fill (units, edge_count)."""
    edge, span = np.arange(edge_count), fleet.p_max - fleet.p_min
    edges = fleet.p_min[:, None] + span[:, None] * edge / blocks
    return np.where(edge >= blocks, fleet.p_max[:, None], edges)
