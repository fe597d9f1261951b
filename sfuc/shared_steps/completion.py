"""From a method's initial commitment to a schedule: recovery, dispatch and the network step."""

from dataclasses import replace

from sfuc.case import Case
from sfuc.common.arrays import Bools
from sfuc.common.tolerances import without_noise
from sfuc.components.system import fleet_of, system_of
from sfuc.optimization.dispatch import dispatch
from sfuc.records import Blocks, Dispatch, Network, Recovery, RecoveryDecision, Stage, StoragePlan
from sfuc.runtime.control import Control
from sfuc.shared_steps.net_case import without_line_limits
from sfuc.shared_steps.network_step import network_step, network_step_from_milp
from sfuc.shared_steps.recovery import recover_and_dispatch, recovery_record
from sfuc.shared_steps.storage_plan import storage_plan


def complete(
    case: Case, on: Bools, blocks: Blocks, control: Control
) -> tuple[list[Stage], Dispatch]:
    """Turn an initial commitment into a schedule, as far as that is possible without a MILP.

    Args:
        case: The whole case, with every component.
        on: The initial commitment, (units, hours).
        blocks: The linearised costs.
        control: The time limit.

    Returns:
        The stages before the last, and the last stage, which may be infeasible. That is the
        dispatch, or the network step if the case has lines and the one-bus dispatch is feasible.
        Recovery is among the stages only if it changed something.
    """
    plan = storage_plan(case)
    if plan is None:
        one_bus = without_line_limits(case)
        recovery, dispatched = recover_and_dispatch(one_bus, on, blocks, control, required=True)
    else:
        recovery, dispatched = _recover_with_plan(case, plan, on, blocks, control)
    stages: list[Stage] = [recovery] if recovery.decisions else []
    if case.lines and is_schedule(case, dispatched):
        return [*stages, dispatched], network_step(case, dispatched, control)
    return stages, dispatched


def is_schedule(case: Case, dispatched: Dispatch) -> bool:
    """Whether ``dispatched`` serves the load of ``case``, with a feasible commitment."""
    return dispatched.feasible and not fleet_of(case).violating_units(dispatched.commitment).any()


def _recover_with_plan(
    case: Case, plan: StoragePlan, on: Bools, blocks: Blocks, control: Control
) -> tuple[Recovery, Dispatch]:
    """Recovery on one bus, where load shedding may hide that a commitment is short of capacity."""
    one_bus = without_line_limits(case)
    unchanged = dispatch(one_bus, on, blocks)
    assert unchanged.resources is not None
    no_recovery = Recovery("recovery", on, unchanged.power, blocks, decisions=(), used_milp=False)
    extra_shed = unchanged.resources.shed.sum() - plan.resources.shed.sum(keepdims=True)
    if is_schedule(case, unchanged) and not without_noise(extra_shed).any():
        return no_recovery, unchanged

    # The net case allows no shedding, so there the shortage shows and is repaired.
    first, _ = recover_and_dispatch(plan.net_case, on, blocks, control, required=True)
    second, repaired = recover_and_dispatch(
        one_bus, first.commitment, blocks, control, required=True
    )
    system = system_of(case)
    repair_pays = repaired.feasible and system.cost_of(repaired) < system.cost_of(unchanged)
    if is_schedule(case, unchanged) and not repair_pays:
        return no_recovery, unchanged
    return replace(second, decisions=first.decisions + second.decisions), repaired


def complete_from_milp(
    case: Case, stages: list[Stage], attempt: Dispatch, on: Bools, control: Control
) -> tuple[list[Stage], Dispatch]:
    """Let the MILP's commitment take the place of the step that failed.

    Args:
        case: The whole case.
        stages: The stages before the one that failed.
        attempt: The infeasible dispatch, or network step, that ``complete`` ended with.
        on: The MILP's commitment, (units, hours).
        control: The time limit.

    Returns:
        The same as ``complete``, but with all of ``stages`` that still apply at the front.
    """
    if isinstance(attempt, Network):
        return stages, network_step_from_milp(case, attempt, dispatch(case, on, attempt.blocks))
    dispatched = dispatch(without_line_limits(case), on, attempt.blocks)
    if isinstance(stages[-1], Recovery):
        stages = stages[:-1]
    decisions = tuple(
        RecoveryDecision(change, "fallback", change.hours, mw=0.0)
        for change in fleet_of(case).changes(stages[-1].commitment, on)
    )
    stages = [*stages, recovery_record(dispatched, decisions, used_milp=True)]
    if case.lines:
        return [*stages, dispatched], network_step(case, dispatched, control)
    return stages, dispatched
