"""MILPs on a few cells of the best schedule."""

from collections.abc import Sequence

import numpy as np

from sfuc.common.arrays import Bools, Floats
from sfuc.components.thermal.fleet import Fleet
from sfuc.optimization.incumbent import Incumbent
from sfuc.optimization.milp import NODES
from sfuc.optimization.milp.costs import CostObjective
from sfuc.optimization.milp.model import UnitCommitmentModel
from sfuc.optimization.milp.run import solve_models
from sfuc.runtime.control import Control
from sfuc.subproblems.identical_units import identical_units_of, swap_identical_units

STEP = "Deciding the doubtful cells"
MODEST_UNIT_HOURS = 6000  # beyond this, only a MILP with most outputs fixed is quick enough
SMALL_UNIT_HOURS = 300
_UNSEEN_COST = 5e-4  # a share of the cost, due to ramps, that is worth a MILP
_SURE = 0.02  # a share this near to a whole number is that number
_NEAR_MARGIN = 0.1  # of the average price
# On a small model, these take HiGHS longer than the search that they are meant to shorten.
_NO_FRILLS = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 1,
}


def is_small(fleet: Fleet) -> bool:
    """Whether, with twins counted as one, MILPs alone refine the case at once."""
    return identical_units_of(fleet).fleet.unit_hours <= SMALL_UNIT_HOURS


def ramps_matter(incumbent: Incumbent, unseen: float) -> bool:
    """Whether a MILP is worth its time, where the search missed that much of the cost."""
    return (
        unseen > _UNSEEN_COST * abs(incumbent.cost)
        and incumbent.fleet.unit_hours <= MODEST_UNIT_HOURS
    )


def ends(on: Bools) -> Bools:
    """The cells on both sides of every start and stop."""
    switch = on[:, 1:] != on[:, :-1]
    return np.pad(switch, ((0, 0), (1, 0))) | np.pad(switch, ((0, 0), (0, 1)))


def disputed(incumbent: Incumbent, share: Floats) -> Bools:
    """The cells in which the relaxation's ``share`` does not agree with the best schedule."""
    return np.abs(share - incumbent.best.commitment) > _SURE


def within(incumbent: Incumbent, free: Bools) -> UnitCommitmentModel:
    """The model in which only the ``free`` cells may switch."""
    model, on = UnitCommitmentModel(incumbent.system), incumbent.best.commitment
    model.limit_commitment(model.identical.count(on & ~free), model.identical.count(on | free))
    return model


def around(
    incumbent: Incumbent, loose: Bools, by: int = 1, share: Floats | None = None
) -> UnitCommitmentModel:
    """The model in which up to ``by`` twins more or fewer run where a cell is ``loose``, and
    anywhere as many as the relaxation's ``share`` has."""
    model = UnitCommitmentModel(incumbent.system)
    on, step = (
        model.identical.count(incumbent.best.commitment),
        by * (model.identical.count(loose) > 0),
    )
    relaxed = on if share is None else model.identical.count(share)
    least, most = np.floor(relaxed + _SURE), np.ceil(relaxed - _SURE)
    model.limit_commitment(np.minimum(on - step, least), np.maximum(on + step, most))
    return model


def with_outputs_held(incumbent: Incumbent, free: Bools, prices: Floats) -> UnitCommitmentModel:
    """As ``within``; units with no free cell also keep the outputs that prices put beyond doubt."""
    model, fleet, best = within(incumbent, free), incumbent.fleet, incumbent.best
    price, margin = prices[0] - prices[1], _NEAR_MARGIN * np.abs(prices[0]).mean()
    low, high = (fleet.curves.supply(price + side * margin) for side in (-1, 1))
    sure = (
        (high - low < 1e-6)
        & (np.abs(best.power - low) < 1e-4)
        & ~np.any(free, axis=1, keepdims=True)
    )
    held = model.identical.count(best.commitment & ~sure) == 0
    held &= model.identical.count(free) == 0
    above = model.identical.count((best.power - fleet.p_min[:, None]).clip(0))[held]
    model.lp.set_bounds(model.dispatch.above[held], above, above)
    model.restricted = True
    return model


def decide(
    incumbent: Incumbent,
    models: Sequence[UnitCommitmentModel],
    gap: float,
    control: Control,
    nodes: int = NODES,
) -> None:
    """Let HiGHS search the models side by side, and offer what it finds."""
    if not control.remaining:
        return
    before = incumbent.best.commitment
    for model in models:
        CostObjective(model, tangents=4).make_exact_for(incumbent.best)
        if is_small(incumbent.fleet) or not incumbent.case.units_only:
            model.lp.set_options(**_NO_FRILLS)
    found = []
    for outcome in solve_models(models, control, STEP, gap=gap, start=incumbent, nodes=nodes):
        incumbent.bound = max(incumbent.bound, outcome.bound)
        if outcome.commitment is not None:
            on = swap_identical_units(incumbent.case, outcome.commitment, before)
            found += [on] if (on != before).any() else []
    if len(found) == 2:  # changes in different places often go together
        found.append(np.where(found[0] != before, found[0], found[1]))
    for on in found:
        if not incumbent.fleet.violating_units(on).any():
            incumbent.offer("small_milp", on)
