"""The proven optimum, by branch and bound from the refined schedule."""

from sfuc.methods import refined
from sfuc.methods.guide import BALANCE, GAP, TOTAL, Guide
from sfuc.methods.settings import Settings
from sfuc.optimization.incumbent import Incumbent
from sfuc.optimization.milp.costs import CostObjective
from sfuc.optimization.milp.model import UnitCommitmentModel
from sfuc.optimization.milp.run import solve_models
from sfuc.records import Improvement
from sfuc.runtime.control import Control
from sfuc.subproblems.identical_units import swap_identical_units

_MAX_ROUNDS = 30

STEPS = {
    "milp": Guide(
        "MILP",
        "A mixed-integer linear programme decides all units and all hours at once. Given the time "
        "it finds the optimum and proves it; stopped sooner, it still says how far off it can be.",
        (TOTAL, BALANCE, GAP),
        in_paper=False,
        noun="move",
    )
}


def improve(incumbent: Incumbent, settings: Settings, control: Control) -> list[Improvement]:
    """Refine, then search for the proof."""
    stages = refined.improve(incumbent, settings, control)
    with incumbent.until(control):
        _prove(incumbent, settings.target, control)
    return [*stages, incumbent.finish_stage("milp")]


def _prove(incumbent: Incumbent, gap: float, control: Control) -> None:
    """Improve the incumbent and its bound until they are within ``gap`` or time is up.

    Tangents lie under the true costs, so every bound is a true one. Where they are too coarse to
    close the gap, more are laid at the last solution and the programme is solved again.
    """
    if incumbent.within(gap) or not control.remaining:
        return
    model = UnitCommitmentModel(incumbent.system)
    costs = CostObjective(model, tangents=8)
    costs.make_exact_for(incumbent.best)
    for _ in range(_MAX_ROUNDS):
        (outcome,) = solve_models(
            [model], control, "Branch and bound", gap=0.9 * gap, start=incumbent
        )
        incumbent.bound = max(incumbent.bound, outcome.bound)
        if outcome.commitment is None:
            return
        outputs = incumbent.offer(
            "milp",
            swap_identical_units(incumbent.case, outcome.commitment, incumbent.best.commitment),
        )
        if incumbent.within(gap) or not outcome.finished or not costs.is_approximate:
            return
        costs.make_exact_for(outputs)
        costs.make_exact_at(outcome.power, outcome.commitment)
