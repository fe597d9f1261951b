"""Replace each quadratic cost by straight blocks: (18) to (23) and Fig. 1."""

from numbers import Integral

import numpy as np

from sfuc.case import Case
from sfuc.components.system import fleet_of
from sfuc.records import Blocks

MAX_BLOCKS = 100


def linearise(case: Case, blocks: int = 10) -> Blocks:
    """Cut each curved cost into ``blocks`` chords of equal width."""
    if not isinstance(blocks, Integral) or not 1 <= blocks <= MAX_BLOCKS:
        raise ValueError(f"blocks must be a whole number from 1 to {MAX_BLOCKS}, not {blocks!r}")
    fleet = fleet_of(case)
    curves, span = fleet.curves, fleet.p_max - fleet.p_min
    curved = (curves.curvature > 0) & (span > 0)
    count = np.where(curved, blocks, (np.diff(curves.edges) > 0).sum(axis=1))
    steps = np.arange(max(count.max(), 1) + 1)
    chords = fleet.p_min[:, None] + span[:, None] * steps / blocks
    chords = np.where(steps >= blocks, fleet.p_max[:, None], chords)
    pieces = curves.edges[:, steps.clip(max=curves.edges.shape[1] - 1)]
    edges = np.where(curved[:, None], chords, pieces)
    # A parabola's chord has the slope of the tangent at its middle, where it also errs most.
    slopes = curves.marginal((edges[:, 1:] + edges[:, :-1]) / 2)
    error = curves.curvature * (span / blocks) ** 2 / 4
    return Blocks(curves.base.copy(), edges, slopes, count, error)
