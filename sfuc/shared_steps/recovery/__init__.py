"""Recovery, which is not in the SF paper: repair a commitment that has no feasible dispatch.

The dispatch says which hours are short and which have a surplus. One unit after another then
starts earlier, runs longer or drops out. ``margins.py`` chooses these changes quickly, from each
hour's capacity. If that fails, ``trials.py`` tries changes on the dispatch itself.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from sfuc.case import Case
from sfuc.common.arrays import Bools
from sfuc.components.system import fleet_of
from sfuc.components.thermal.curves import block_curves
from sfuc.components.thermal.fleet import Fleet
from sfuc.components.thermal.output_limits import output_limits
from sfuc.optimization.dispatch import dispatch_within
from sfuc.optimization.dispatch.merit_order import merit_order
from sfuc.records import Blocks, Dispatch, Recovery, RecoveryDecision, Stage
from sfuc.runtime.control import Control
from sfuc.shared_steps.recovery.margins import MarginRepair
from sfuc.shared_steps.recovery.trials import try_changes

_MAX_ROUNDS = 30  # of repairing the margins and dispatching again
_MAX_TRIALS = 20
_MAX_TRIALS_IF_REQUIRED = 300


def recover(case: Case, stage: Stage) -> Recovery:
    """Repair a commitment until it has a feasible dispatch, without a MILP.

    Args:
        case: The system and its load.
        stage: The stage whose commitment is repaired.

    Returns:
        The repaired commitment and each change that was made. If the repair fails, it is the best
        attempt.
    """
    recovery, _ = recover_and_dispatch(
        case, stage.commitment, stage.blocks, Control(), required=True
    )
    return replace(recovery, reading=stage.reading)


def recover_and_dispatch(
    case: Case,
    commitment: Bools,
    blocks: Blocks,
    control: Control,
    *,
    exact: bool = False,
    required: bool = False,
) -> tuple[Recovery, Dispatch]:
    """Repair a commitment if it needs that, and dispatch it.

    Args:
        case: The system and its load.
        commitment: The commitment to start from, (units, hours).
        blocks: The linearised costs.
        control: The time limit on repairing.
        exact: Dispatch on the true cost curves instead of the blocks.
        required: The caller has no other schedule. More is then tried, and a dispatch is never
            interrupted. Otherwise ``control`` may end one with ``TimeUp``.

    Returns:
        The recovery, with no decisions if none was needed, and the dispatch of its commitment.
    """
    fleet = fleet_of(case)
    dispatch_control = control.without_limit() if required else control
    dispatch = partial(dispatch_within, dispatch_control, case, blocks=blocks, exact=exact)
    best = dispatch(commitment)
    decisions: tuple[RecoveryDecision, ...] = ()
    if fleet.violating_units(commitment).any() or not best.feasible:
        best, decisions = _repair_margins(fleet, best, dispatch, control)
    if not best.feasible:
        max_trials = _MAX_TRIALS_IF_REQUIRED if required else _MAX_TRIALS
        best, more_decisions = try_changes(fleet, best, dispatch, control, max_trials)
        decisions += more_decisions
    return recovery_record(best, decisions, used_milp=False), best


def recovery_record(
    dispatched: Dispatch, decisions: tuple[RecoveryDecision, ...], *, used_milp: bool
) -> Recovery:
    """The stage in which ``decisions`` led to the schedule ``dispatched``."""
    return Recovery(
        name="recovery",
        commitment=dispatched.commitment,
        power=dispatched.power,
        blocks=dispatched.blocks,
        decisions=decisions,
        used_milp=used_milp,
        resources=dispatched.resources,
    )


def _repair_margins(
    fleet: Fleet, start: Dispatch, dispatch: Callable[[Bools], Dispatch], control: Control
) -> tuple[Dispatch, tuple[RecoveryDecision, ...]]:
    """Alternate between repairing the margins and dispatching. Return the least violation found."""
    # A failed dispatch's prices are penalties. The merit order's say what energy is worth.
    limits = output_limits(fleet, start.commitment)
    _, price = merit_order(block_curves(start.blocks), limits.low, limits.high, fleet.net_load)
    repair = MarginRepair(fleet, start.commitment, price)
    best_keeps_minimum_times = not fleet.violating_units(start.commitment).any()
    repair.repair_minimum_times()

    best = latest = start
    decisions: tuple[RecoveryDecision, ...] = ()
    for _ in range(_MAX_ROUNDS):
        control.report("Recovery")
        margins_hold = repair.repair_margins(control)
        if (repair.on != latest.commitment).any():
            latest = dispatch(repair.on)
        if not best_keeps_minimum_times or latest.total_violation < best.total_violation:
            best, decisions = latest, tuple(repair.decisions)
            best_keeps_minimum_times = True
        if latest.feasible or not margins_hold or not control.remaining:
            break
        repair.correct_margins(latest)
    return best, decisions
