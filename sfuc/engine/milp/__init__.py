"""The whole-horizon mixed-integer programme: its model, and recovery's last resort."""

from sfuc.engine.control import Control
from sfuc.engine.fleet import Fleet
from sfuc.engine.milp.costs import Costs
from sfuc.engine.milp.model import Model
from sfuc.engine.milp.run import Outcome, run
from sfuc.records import Dispatch

_FALLBACK_GAP = 0.005
NODES = 100  # for a run that is after a good schedule, not a proof


def any_schedule(fleet: Fleet, control: Control, attempt: Dispatch | None = None) -> Outcome:
    """Look for a good schedule with no help from a heuristic, or prove that none exists."""
    model = Model(fleet)
    model.watch_like(attempt)
    Costs(model, tangents=5)
    step = "Looking for any schedule with the MILP"
    return run([model], control, step, gap=_FALLBACK_GAP, nodes=NODES)[0]
