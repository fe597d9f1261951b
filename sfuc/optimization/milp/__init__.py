"""The whole-horizon mixed-integer programme: its model, and recovery's last resort."""

from sfuc.components.thermal.fleet import Fleet
from sfuc.optimization.milp.costs import Costs
from sfuc.optimization.milp.model import Model
from sfuc.optimization.milp.run import Outcome, run
from sfuc.records import Dispatch
from sfuc.runtime.control import Control

_FALLBACK_GAP = 0.005
NODES = 100  # for a run that is after a good schedule, not a proof


def any_schedule(fleet: Fleet, control: Control, attempt: Dispatch | None = None) -> Outcome:
    """Look for a good schedule with no help from a heuristic, or prove that none exists."""
    model = Model(fleet)
    model.watch_like(attempt)
    Costs(model, tangents=5)
    step = "Looking for any schedule with the MILP"
    return run([model], control, step, gap=_FALLBACK_GAP, nodes=NODES)[0]
