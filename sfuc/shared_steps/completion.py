"""From any draft to a schedule: recovery, the dispatch, and the network step."""

from dataclasses import replace

from sfuc.case import Case
from sfuc.common.arrays import Bools
from sfuc.common.tolerances import without_noise
from sfuc.components.system import fleet_of
from sfuc.optimization.dispatch import dispatch
from sfuc.records import Blocks, Dispatch, Network, Recovery, RecoveryDecision, Stage
from sfuc.runtime.control import Control
from sfuc.shared_steps.network_step import by_milp, network_step
from sfuc.shared_steps.recovery import recover_and_dispatch
from sfuc.shared_steps.storage_plan import net_case, storage_plan, without_line_limits


def complete(
    case: Case, on: Bools, blocks: Blocks, control: Control
) -> tuple[list[Stage], Dispatch]:
    """The steps that had work to do, and the last one, which may have failed."""
    recovery, outputs = _on_one_bus(case, on, blocks, control)
    stages: list[Stage] = [recovery] if recovery.decisions else []
    if case.lines and is_schedule(case, outputs):
        return [*stages, outputs], network_step(case, outputs, control)
    return stages, outputs


def is_schedule(case: Case, outputs: Dispatch) -> bool:
    """Whether a dispatch serves the load with a legal commitment."""
    return outputs.feasible and not fleet_of(case).violating_units(outputs.commitment).any()


def _on_one_bus(
    case: Case, on: Bools, blocks: Blocks, control: Control
) -> tuple[Recovery, Dispatch]:
    plain, plan = without_line_limits(case), storage_plan(case)
    if plan is None:
        return recover_and_dispatch(plain, on, blocks, control, patient=True)
    outputs = dispatch(plain, on, blocks)
    assert outputs.resources is not None
    # Shedding would hide a draft's shortfalls, at a high cost.
    unplanned = without_noise(outputs.resources.shed.sum() - plan.resources.shed.sum(keepdims=True))
    if is_schedule(case, outputs) and not unplanned.any():
        return Recovery("recovery", on, outputs.power, blocks, (), False), outputs
    first, _ = recover_and_dispatch(net_case(case), on, blocks, control, patient=True)
    recovery, mended = recover_and_dispatch(plain, first.commitment, blocks, control, patient=True)
    costs = [
        fleet_of(case).total_cost(d.commitment, d.power, d.resources) for d in (outputs, mended)
    ]
    if is_schedule(case, outputs) and not (mended.feasible and costs[1] < costs[0]):
        return Recovery("recovery", on, outputs.power, blocks, (), False), outputs
    return replace(recovery, decisions=first.decisions + recovery.decisions), mended


def adopt(
    case: Case, stages: list[Stage], attempt: Dispatch, on: Bools, control: Control
) -> tuple[list[Stage], Dispatch]:
    """The stages where the MILP's commitment stands in for the step that failed."""
    if isinstance(attempt, Network):
        return stages, by_milp(case, attempt, dispatch(case, on, attempt.blocks))
    outputs = dispatch(without_line_limits(case), on, attempt.blocks)
    stages = stages[:-1] if isinstance(stages[-1], Recovery) else stages
    decisions = tuple(
        RecoveryDecision(change, "fallback", tuple(sorted(change.added + change.dropped)), 0.0)
        for change in fleet_of(case).changes(stages[-1].commitment, on)
    )
    schedule = on, outputs.power, outputs.blocks, decisions
    stages = [*stages, Recovery("recovery", *schedule, True, resources=outputs.resources)]
    if case.lines:
        return [*stages, outputs], network_step(case, outputs, control)
    return stages, outputs
