"""MILPs in which only some unit-hours of the best schedule may change (neighbourhood search).

With most of the commitment fixed, HiGHS searches the rest quickly. This file chooses the free
unit-hours, builds the restricted models, and solves them. Every table is (units, hours).
"""

from collections.abc import Sequence

import numpy as np

from sfuc.common.arrays import Bools, Floats
from sfuc.methods.refined.sizes import MAX_MILP_UNIT_HOURS, is_small
from sfuc.optimization.incumbent import Incumbent
from sfuc.optimization.milp import NODES, CostObjective, UnitCommitmentModel, solve_models
from sfuc.runtime.control import Control
from sfuc.subproblems.identical_units import swap_identical_units

MILP_STEP = "Solving small MILPs"
TANGENTS = 4  # under each quadratic cost; few, since more are added at the best schedule's outputs

_RAMP_COST_WORTH_A_MILP = 5e-4  # as a fraction of the total cost
_INTEGRALITY_TOLERANCE = 0.02  # a relaxed commitment this near to a whole number counts as whole
_PRICE_UNCERTAINTY = 0.1  # as a fraction of the average energy price
_SAME_SUPPLY_MW = 1e-6
_SAME_OUTPUT_MW = 1e-4
# On a small model, these features take HiGHS longer than the search that they should shorten.
_SMALL_MODEL_OPTIONS = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 1,
}


def ramps_need_milp(incumbent: Incumbent, hidden_ramp_cost: float) -> bool:
    """Whether ramp limits cost so much that a MILP, which models them all, is worth its time.

    Args:
        incumbent: The best schedule so far.
        hidden_ramp_cost: The $ by which it costs more than the local search estimated.
    """
    return (
        hidden_ramp_cost > _RAMP_COST_WORTH_A_MILP * abs(incumbent.cost)
        and incumbent.fleet.unit_hours <= MAX_MILP_UNIT_HOURS
    )


def next_to_switches(on: Bools) -> Bools:
    """The unit-hours on both sides of every start-up and shutdown in the commitment ``on``."""
    switches = on[:, 1:] != on[:, :-1]
    just_after = np.pad(switches, ((0, 0), (1, 0)))
    just_before = np.pad(switches, ((0, 0), (0, 1)))
    return just_after | just_before


def differs_from_relaxation(incumbent: Incumbent, share_on: Floats) -> Bools:
    """Where the best schedule differs from a relaxation's commitment ``share_on``, 0 to 1."""
    return np.abs(share_on - incumbent.best.commitment) > _INTEGRALITY_TOLERANCE


def model_with_free(incumbent: Incumbent, free: Bools) -> UnitCommitmentModel:
    """The MILP in which only the ``free`` unit-hours may differ from the best commitment."""
    model, on = UnitCommitmentModel(incumbent.system), incumbent.best.commitment
    model.limit_commitment(model.identical.count(on & ~free), model.identical.count(on | free))
    return model


def model_with_counts_near(
    incumbent: Incumbent, free: Bools, *, max_change: int = 1, share_on: Floats | None = None
) -> UnitCommitmentModel:
    """The MILP in which each group of identical units keeps about as many running as it has.

    Args:
        incumbent: The best schedule so far.
        free: Where any unit of a group is free, the group's count may change.
        max_change: The most units by which it may rise or fall there.
        share_on: A relaxation's commitment. The count may also move to that, in any hour.
    """
    model = UnitCommitmentModel(incumbent.system)
    running = model.identical.count(incumbent.best.commitment)
    change = np.where(model.identical.count(free) > 0, max_change, 0)
    relaxed = running if share_on is None else model.identical.count(share_on)
    least = np.minimum(running - change, np.floor(relaxed + _INTEGRALITY_TOLERANCE))
    most = np.maximum(running + change, np.ceil(relaxed - _INTEGRALITY_TOLERANCE))
    model.limit_commitment(least, most)
    return model


def model_with_fixed_outputs(
    incumbent: Incumbent, free: Bools, prices: Floats
) -> UnitCommitmentModel:
    """As ``model_with_free``, but outputs that a small change in price would not move are fixed.

    Args:
        incumbent: The best schedule so far.
        free: The unit-hours that may switch. A unit that has any keeps all its outputs free.
        prices: The relaxation's prices of energy and reserve in $/MWh, (2, hours).
    """
    model, fleet, best = model_with_free(incumbent, free), incumbent.fleet, incumbent.best
    energy_price, reserve_price = prices
    price = energy_price - reserve_price  # a MW of output is a MW less headroom
    uncertainty = _PRICE_UNCERTAINTY * np.abs(energy_price).mean()
    at_lower_price = fleet.curves.supply(price - uncertainty)
    at_higher_price = fleet.curves.supply(price + uncertainty)
    insensitive = (
        (at_higher_price - at_lower_price < _SAME_SUPPLY_MW)
        & (np.abs(best.power - at_lower_price) < _SAME_OUTPUT_MW)
        & ~np.any(free, axis=1, keepdims=True)
    )
    count = model.identical.count
    fixed = (count(best.commitment & ~insensitive) == 0) & (count(free) == 0)
    above_minimum = count((best.power - fleet.p_min[:, None]).clip(0))[fixed]
    model.lp.set_bounds(model.dispatch.above[fixed], above_minimum, above_minimum)
    model.restricted = True
    return model


def solve_and_offer(
    incumbent: Incumbent,
    models: Sequence[UnitCommitmentModel],
    control: Control,
    *,
    gap: float,
    nodes: int = NODES,
) -> None:
    """Solve the ``models`` in parallel, and offer their commitments to the incumbent.

    Args:
        incumbent: The best schedule so far. An unrestricted model also raises its lower bound.
        models: One or two MILPs, with no objective yet.
        control: The time limit and the progress report.
        gap: The relative gap at which each search ends.
        nodes: The most branch-and-bound nodes for each.
    """
    if not control.remaining:
        return
    before = incumbent.best.commitment
    for model in models:
        CostObjective(model, tangents=TANGENTS).make_exact_for(incumbent.best)
        if is_small(incumbent.fleet) or not incumbent.case.units_only:
            model.lp.set_options(**_SMALL_MODEL_OPTIONS)

    candidates = []
    for outcome in solve_models(models, control, MILP_STEP, gap=gap, start=incumbent, nodes=nodes):
        incumbent.bound = max(incumbent.bound, outcome.bound)
        if outcome.commitment is not None:
            on = swap_identical_units(incumbent.case, outcome.commitment, before)
            if (on != before).any():
                candidates.append(on)
    if len(candidates) == 2:  # changes in different places can often be combined
        first, second = candidates
        candidates.append(np.where(first != before, first, second))
    for on in candidates:
        if not incumbent.fleet.violating_units(on).any():
            incumbent.offer("small_milp", on)
