"""Recovery, which is not in the paper: mend a commitment that has no feasible dispatch.

The dispatch says which hours are short or have a surplus. One unit after another then starts
earlier, stays longer or drops out.
"""

import math
from dataclasses import replace
from functools import partial

from sfuc.case import Case
from sfuc.common.arrays import Bools
from sfuc.components.system import fleet_of
from sfuc.components.thermal.curves import block_curves
from sfuc.components.thermal.output_limits import output_limits
from sfuc.optimization.dispatch import dispatch_within
from sfuc.optimization.dispatch.merit_order import merit_order
from sfuc.records import Blocks, Dispatch, Recovery, RecoveryDecision, Stage
from sfuc.runtime.control import Control
from sfuc.shared_steps.recovery.margins import Repair
from sfuc.shared_steps.recovery.trials import try_changes

_ROUNDS = 30  # of mending the margins and dispatching again
_TRIALS = {True: 300, False: 20}


def recover(case: Case, stage: Stage) -> Recovery:
    """Mend the stage's commitment, with no MILP. If that fails, the result is the best attempt."""
    recovery, _ = recover_and_dispatch(
        case, stage.commitment, stage.blocks, Control(), patient=True
    )
    return replace(recovery, reading=stage.reading)


def recover_and_dispatch(
    case: Case,
    commitment: Bools,
    blocks: Blocks,
    control: Control,
    *,
    exact: bool = False,
    patient: bool = False,
) -> tuple[Recovery, Dispatch]:
    """The recovery, with no decisions if none was needed, and its commitment's dispatch.

    ``control`` ends the mending. It ends a dispatch too, with ``TimeUp``, unless the caller is
    ``patient``: it has no other schedule, so more is tried as well.
    """
    clock = replace(control, time_limit=math.inf, stop=None) if patient else control
    fleet = fleet_of(case)
    dispatched = partial(dispatch_within, clock, case, blocks=blocks, exact=exact)
    best = outputs = dispatched(commitment)
    decisions: tuple[RecoveryDecision, ...] = ()
    legal = not fleet.violating_units(commitment).any()
    if not (legal and outputs.feasible):
        # A failed dispatch's prices are penalties; the merit order's say what energy is worth.
        limits = output_limits(fleet, commitment)
        _, price = merit_order(block_curves(blocks), limits.low, limits.high, fleet.net_load)
        repair = Repair(fleet, commitment, price)
        repair.legalise()
        for _ in range(_ROUNDS):
            control.report("Recovery")
            settled = repair.settle(control)
            if (repair.on != outputs.commitment).any():
                outputs = dispatched(repair.on)
            if not legal or outputs.total_violation < best.total_violation:
                best, decisions, legal = outputs, tuple(repair.decisions), True
            if outputs.feasible or not settled or not control.remaining:
                break
            repair.learn(outputs)
        if not best.feasible:
            best, further = try_changes(fleet, best, dispatched, control, _TRIALS[patient])
            decisions += further
    schedule = best.commitment, best.power, blocks, decisions
    return Recovery("recovery", *schedule, False, resources=best.resources), best
