"""Turn a method's stages into a ``Result``. Only a schedule that the checker passes gets in."""

import pandas as pd

from sfuc.case import Case
from sfuc.checker import check
from sfuc.common.arrays import hours_of
from sfuc.common.phrases import hours_text, mw
from sfuc.common.tolerances import without_noise
from sfuc.methods.table import METHODS, base_method
from sfuc.records import Dispatch, FeasibilityCheck, Improvement, Network, Recovery, Stage
from sfuc.result import Diagnosis, Problem, Result
from sfuc.runtime.control import Control
from sfuc.shared_steps.storage_plan import net_case, storage_plan


def verified_result(
    case: Case,
    method: str,
    stages: list[Stage],
    last: Dispatch | Improvement,
    control: Control,
    *,
    proved: bool,
) -> Result:
    """Check a schedule and make it a result. If the checker refuses it, the result says why.

    Args:
        case: The case that was solved.
        method: The method's name.
        stages: Every stage, in order.
        last: The last of them, which holds the schedule.
        control: The solve's clock and notices.
        proved: Whether the cost is proved to be within the gap that was asked for.
    """
    tables = last.resources.tables if last.resources else {}
    verdict = check(case, last.commitment, last.power, **tables)
    if not verdict.passed:
        problems = tuple(
            Problem(f"The checker refused the schedule: {each}.", each.hours, rules=(each.rule,))
            for each in verdict.violations
        )
        diagnosis = Diagnosis(proved=False, problems=problems)
        return result_without_schedule(case, method, stages, diagnosis, control)
    units = pd.Index(case.unit_names, name="unit")
    hours = pd.RangeIndex(1, case.hours + 1, name="hour")
    bound = _lower_bound(case, stages)
    return Result(
        case=case,
        method=method,
        status="optimal" if proved else "feasible",
        stages=tuple(stages),
        total_cost=verdict.total_cost,
        lower_bound=None if bound is None else min(bound, verdict.total_cost),
        commitment=pd.DataFrame(last.commitment.astype(int), units, hours),
        power=pd.DataFrame(last.power, units, hours, copy=True),
        price=pd.Series(last.price, hours, name="price", copy=True),
        verdict=verdict,
        used_milp_fallback=_needed_milp(stages) and not METHODS[method].exhaustive,
        notices=_notices(stages, method, control, proved=proved),
        seconds=control.elapsed,
        plan=storage_plan(case),
        drafted_for=net_case(case),
    )


def result_without_schedule(
    case: Case, method: str, stages: list[Stage], diagnosis: Diagnosis, control: Control
) -> Result:
    """The result of ``method`` on ``case``, with the ``stages`` so far and the ``diagnosis``.

    Its status is ``infeasible`` only if the diagnosis is a proof. ``control`` has the notices.
    """
    return Result(
        case=case,
        method=method,
        status="infeasible" if diagnosis.proved else "unknown",
        seconds=control.elapsed,
        stages=tuple(stages),
        diagnosis=diagnosis,
        notices=tuple(dict.fromkeys(control.notices)),
        plan=storage_plan(case) if stages else None,
        drafted_for=net_case(case) if stages else None,
    )


def shedding_notices(stage: Stage) -> list[str]:
    """A notice of the load that ``stage`` sheds, or none if it sheds none."""
    if stage.resources is None:
        return []
    shed = without_noise(stage.resources.shed.sum(axis=0))
    if not shed.any():
        return []
    return [f"Load is shed: {mw(shed.sum())}h in {hours_text(hours_of(shed > 0))}."]


def _lower_bound(case: Case, stages: list[Stage]) -> float | None:
    """The latest lower bound in $ that is valid for the case.

    A method's own stages see only the net case: thermal units on one bus. If the case has more
    than that, only a bound from the last stage counts.
    """
    candidates = stages if case.units_only else stages[-1:]
    for stage in reversed(candidates):
        bound = getattr(stage, "lower_bound", None)
        if bound is not None:
            return bound
    return None


def _needed_milp(stages: list[Stage]) -> bool:
    return any(isinstance(stage, Recovery | Network) and stage.used_milp for stage in stages)


def _notices(
    stages: list[Stage], method: str, control: Control, *, proved: bool
) -> tuple[str, ...]:
    notices = [*shedding_notices(stages[-1]), *dict.fromkeys(control.notices)]
    unproved_hours = [
        decision
        for stage in stages
        if isinstance(stage, FeasibilityCheck)
        for decision in stage.hourly.decisions
        if decision.tolerance
    ]
    if unproved_hours:
        hours = hours_text(decision.hour for decision in unproved_hours)
        worst = max(decision.tolerance for decision in unproved_hours)
        notices.append(
            f"The hour-based search stopped short of a proof in {hours}, "
            f"at most {100 * worst:.2g}% above the minimum."
        )
    if _needed_milp(stages):
        title = METHODS[base_method(method)].title
        notices.append(
            f"{title} and recovery found no schedule; this one needed the whole-horizon MILP."
        )
    if METHODS[method].improve and not proved and not control.remaining:
        cause = "Stopped" if control.elapsed < control.time_limit else "The time limit was reached"
        notices.append(f"{cause}; this is the best schedule found until then.")
    return tuple(notices)
