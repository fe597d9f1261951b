"""The whole unit commitment problem as a mixed-integer linear program (MILP).

model.py   the variables and constraints
costs.py   the objective
run.py     solving it with HiGHS, and adding the flow limits that a solution violates
search.py  one branch-and-bound search, in a thread or a process
"""

from sfuc.components.system import System
from sfuc.optimization.milp.costs import CostObjective
from sfuc.optimization.milp.model import UnitCommitmentModel
from sfuc.optimization.milp.run import Outcome, solve_models
from sfuc.records import Dispatch
from sfuc.runtime.control import Control

NODES = 100  # the node limit of a search that wants a good schedule, and not a proof
_FALLBACK_GAP = 0.005


def any_schedule(system: System, control: Control, attempt: Dispatch | None = None) -> Outcome:
    """Look for a good schedule with no help from a heuristic, or prove that none exists.

    This is the last resort, when a method and recovery have both failed.

    Args:
        system: The case's arrays.
        control: The time limit.
        attempt: The dispatch that failed. The flow limits that bind in it are added at once.

    Returns:
        The MILP's outcome. It has no commitment if none exists, or if none was found in time.
    """
    model = UnitCommitmentModel(system)
    model.add_binding_flow_limits(attempt)
    CostObjective(model, tangents=5)
    step = "Looking for any schedule with the MILP"
    return solve_models([model], control, step, gap=_FALLBACK_GAP, nodes=NODES)[0]
