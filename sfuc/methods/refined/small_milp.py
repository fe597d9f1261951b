"""A MILP on a few cells of the best schedule."""

import numpy as np

from sfuc.common.arrays import Bools
from sfuc.engine.control import Control
from sfuc.engine.incumbent import Incumbent
from sfuc.engine.milp import NODES
from sfuc.engine.milp.costs import Costs
from sfuc.engine.milp.model import Model
from sfuc.engine.milp.run import run

STEP = "Deciding the doubtful cells"
_MOST_CELLS = 6000  # beyond this, even a MILP with few free cells takes too long
_UNSEEN_COST = 5e-4  # a share of the cost, due to ramps, that is worth a MILP


def ramps_matter(incumbent: Incumbent, unseen: float) -> bool:
    """Whether a MILP is worth its time, where the search missed that much of the cost."""
    return unseen > _UNSEEN_COST * abs(incumbent.cost) and incumbent.fleet.cells <= _MOST_CELLS


def ends(on: Bools) -> Bools:
    """The cells on both sides of every start and stop."""
    switch = on[:, 1:] != on[:, :-1]
    return np.pad(switch, ((0, 0), (1, 0))) | np.pad(switch, ((0, 0), (0, 1)))


def improve_cells(incumbent: Incumbent, free: Bools, gap: float, control: Control) -> None:
    """Let HiGHS decide the ``free`` cells, within a fixed number of nodes, and keep the rest."""
    model = Model(incumbent.fleet)
    model.hold(incumbent.best.commitment, free)
    Costs(model, tangents=6).touch(incumbent.best)
    outcome = run(model, control, STEP, gap=max(gap, 1e-5), start=incumbent, nodes=NODES)
    incumbent.bound = max(incumbent.bound, outcome.bound)
    if outcome.commitment is not None:
        incumbent.offer("small_milp", outcome.commitment)
