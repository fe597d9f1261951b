"""A MILP on a few cells of the best schedule."""

from sfuc.common.arrays import Bools
from sfuc.engine.control import Control
from sfuc.engine.incumbent import Incumbent
from sfuc.engine.milp import NODES
from sfuc.engine.milp.costs import Costs
from sfuc.engine.milp.model import Model
from sfuc.engine.milp.run import run

STEP = "Deciding the doubtful cells"


def improve_cells(incumbent: Incumbent, free: Bools, gap: float, control: Control) -> None:
    """Let HiGHS decide the ``free`` cells, within a fixed number of nodes, and keep the rest."""
    model = Model(incumbent.fleet)
    model.hold(incumbent.best.commitment, free)
    Costs(model, tangents=6).touch(incumbent.best)
    outcome = run(model, control, STEP, gap=max(gap, 1e-5), start=incumbent, nodes=NODES)
    incumbent.bound = max(incumbent.bound, outcome.bound)
    if outcome.commitment is not None:
        incumbent.offer("small_milp", outcome.commitment)
