"""The whole-horizon mixed-integer programme: the proven optimum, and recovery's last resort."""

from sfuc.arrays import Bools
from sfuc.control import Control
from sfuc.core.fleet import Fleet
from sfuc.core.incumbent import Incumbent
from sfuc.milp.costs import Costs
from sfuc.milp.model import Model
from sfuc.milp.run import Outcome, run

_FALLBACK_GAP = 0.005
_MAX_ROUNDS = 30
_NODES = 100  # for a run that is after a good schedule, not a proof


def any_schedule(fleet: Fleet, control: Control) -> Outcome:
    """Look for a good schedule with no help from a heuristic, or prove that none exists."""
    model = Model(fleet)
    Costs(model, tangents=5)
    return run(
        model, control, "Looking for any schedule with the MILP", gap=_FALLBACK_GAP, nodes=_NODES
    )


def improve_cells(incumbent: Incumbent, free: Bools, gap: float, control: Control) -> None:
    """Let HiGHS decide the ``free`` cells, within a fixed number of nodes, and keep the rest."""
    model = Model(incumbent.fleet)
    model.hold(incumbent.best.commitment, free)
    Costs(model, tangents=6).touch(incumbent.best)
    outcome = run(
        model,
        control,
        "Deciding the doubtful cells",
        gap=max(gap, 1e-5),
        start=incumbent,
        nodes=_NODES,
    )
    incumbent.bound = max(incumbent.bound, outcome.bound)
    if outcome.commitment is not None:
        incumbent.offer("small_milp", outcome.commitment)


def prove(incumbent: Incumbent, gap: float, control: Control) -> None:
    """Improve the incumbent and its bound until they are within ``gap`` or time is up.

    Tangents lie under the true costs, so every bound is a true one. Where they are too coarse to
    close the gap, more are laid at the last solution and the programme is solved again.
    """
    if incumbent.within(gap) or not control.remaining:
        return
    model = Model(incumbent.fleet)
    costs = Costs(model, tangents=8)
    costs.touch(incumbent.best)
    for _ in range(_MAX_ROUNDS):
        outcome = run(model, control, "Branch and bound", gap=0.9 * gap, start=incumbent)
        incumbent.bound = max(incumbent.bound, outcome.bound)
        if outcome.commitment is None:
            return
        outputs = incumbent.offer("milp", outcome.commitment)
        if incumbent.within(gap) or not outcome.finished or not costs.curved:
            return
        costs.touch(outputs)
        costs.add_tangents(outcome.power, outcome.commitment)
