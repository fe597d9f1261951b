"""The ``milp`` method: a proved optimum, by branch and bound from the refined schedule.

The model itself is in ``sfuc.optimization.milp``. Its quadratic costs are approximated from below
by tangents, so each of its bounds holds for the true costs. If the tangents are too coarse to close
the gap, more are added at the last solution and the MILP is solved again (outer approximation).
"""

from sfuc.methods import refined
from sfuc.methods.guide import BALANCE, GAP, TOTAL, Guide
from sfuc.methods.settings import Settings
from sfuc.optimization.incumbent import Incumbent
from sfuc.optimization.milp import CostObjective, UnitCommitmentModel, solve_models
from sfuc.records import Improvement
from sfuc.runtime.control import Control
from sfuc.subproblems.identical_units import swap_identical_units

_FIRST_TANGENTS = 8  # under each quadratic cost
_MAX_SOLVES = 30  # a safeguard, in case more tangents never close the gap
_SOLVER_SHARE_OF_GAP = 0.9  # the rest allows for the error of the tangents

STEPS = {
    "milp": Guide(
        title="MILP",
        summary="A mixed-integer linear program (MILP) decides all units and all hours at once. "
        "Given enough time, it finds the optimum and proves it. If it is stopped sooner, it still "
        "says how far from the optimum its schedule can be.",
        equations=(TOTAL, BALANCE, GAP),
        in_paper=False,
        noun="move",
    )
}


def improve(incumbent: Incumbent, settings: Settings, control: Control) -> list[Improvement]:
    """Refine the incumbent, and then run branch and bound until the target gap is proved.

    Args:
        incumbent: SF's schedule, with the warm start if there is one. It is changed in place.
        settings: They give the target gap.
        control: The time limit and the progress report.

    Returns:
        Two stages, ``refinement`` and ``milp``, each with the best schedule at its end.
    """
    stages = refined.improve(incumbent, settings, control)
    with incumbent.until(control):
        _branch_and_bound(incumbent, settings.target_gap, control)
    return [*stages, incumbent.finish_stage("milp")]


def _branch_and_bound(incumbent: Incumbent, gap: float, control: Control) -> None:
    if incumbent.within(gap) or not control.remaining:
        return
    model = UnitCommitmentModel(incumbent.system)
    costs = CostObjective(model, tangents=_FIRST_TANGENTS)
    costs.make_exact_for(incumbent.best)
    for _ in range(_MAX_SOLVES):
        (outcome,) = solve_models(
            [model], control, "Branch and bound", gap=_SOLVER_SHARE_OF_GAP * gap, start=incumbent
        )
        incumbent.bound = max(incumbent.bound, outcome.bound)
        if outcome.commitment is None:
            return
        on = swap_identical_units(incumbent.case, outcome.commitment, incumbent.best.commitment)
        exact_dispatch = incumbent.offer("milp", on)
        if incumbent.within(gap) or not outcome.finished or not costs.is_approximate:
            return
        costs.make_exact_for(exact_dispatch)
        costs.make_exact_at(outcome.power, outcome.commitment)
