"""``solve``: run a method from start to end and let the checker have the last word."""

import math
from collections.abc import Callable
from dataclasses import replace
from threading import Event
from typing import get_args

import pandas as pd

from sfuc.case import Case
from sfuc.checker import check
from sfuc.control import Control, Progress
from sfuc.core.fleet import fleet_of
from sfuc.core.incumbent import Incumbent
from sfuc.diagnosis import explain_infeasible, nothing_found, plain_proof
from sfuc.dispatching import dispatch
from sfuc.milp import any_schedule, prove
from sfuc.phrases import hours_text
from sfuc.records import (
    Blocks,
    Dispatch,
    FeasibilityCheck,
    Improvement,
    Reading,
    Recovery,
    RecoveryDecision,
    Stage,
    StartCharge,
)
from sfuc.recovery import recover_and_dispatch
from sfuc.refinement import refine
from sfuc.result import Diagnosis, Method, Problem, Result
from sfuc.sf.feasibility_check import feasibility_check
from sfuc.sf.hour_based import hour_based
from sfuc.sf.linearise import linearise
from sfuc.sf.readings import settle
from sfuc.sf.reserve_based import reserve_based
from sfuc.sf.unit_based import unit_based

DEFAULT_TIME_LIMIT = 60.0
DEFAULT_GAP = 1e-6
_RECOVERY_SECONDS = 30.0  # allowed even under a shorter limit: without it there is no schedule


def solve(
    case: Case,
    method: Method = "sf",
    *,
    time_limit: float | None = None,
    gap: float | None = None,
    blocks: int = 10,
    reading: Reading | None = None,
    start_charge: StartCharge | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Event | None = None,
) -> Result:
    """Schedule a case by ``sf`` (the paper), ``refined`` (SF, improved) or ``milp`` (the optimum).

    ``reading`` is ``published``, which gives the paper's results, or ``exact``; see ``hour_based``.
    SF always runs to its end. What follows it ends after ``time_limit`` seconds in all (60), when
    the cost is proved within the fraction ``gap`` of the optimum (1e-6), or when ``stop`` is set;
    the best schedule so far is kept. ``progress`` is called from the calling thread.
    """
    time_limit = DEFAULT_TIME_LIMIT if time_limit is None else time_limit
    gap = DEFAULT_GAP if gap is None else gap
    if method not in get_args(Method):
        raise ValueError(f"method must be sf, refined or milp, not {method!r}")
    if not time_limit >= 0:
        raise ValueError(f"time_limit must be 0 seconds or more, not {time_limit!r}")
    if not 0 <= gap < math.inf:
        raise ValueError(f"gap must be a fraction of 0 or more, not {gap!r}")
    control, linear = Control(time_limit, stop, progress), linearise(case, blocks)
    how = settle(reading, start_charge)

    def schedulable(mended: Case) -> bool:
        return _feasible(mended, _run_sf(mended, linearise(mended), "exact", "full", Control())[1])

    diagnosis = plain_proof(case, control, schedulable)
    stages: list[Stage] = []
    if diagnosis is None:
        stages, outputs = _run_sf(case, linear, *how, control)
        if not _feasible(case, outputs):
            outputs, diagnosis = _fall_back(case, stages, outputs, control)
    if diagnosis is not None:
        return _no_schedule(case, method, stages, diagnosis, control)
    stages.append(outputs)
    if method == "sf":
        return _verified(case, method, stages, outputs, control, proved=False)

    def origin() -> Dispatch | None:
        if how[0] == "exact":
            return None
        other = _run_sf(case, linear, "exact", "full", replace(control, progress=None))[1]
        return other if _feasible(case, other) else None

    incumbent = Incumbent(case, outputs)
    share = control if method == "refined" else control.within(time_limit / 3)
    refine(incumbent, gap, share, origin)
    stages.append(last := incumbent.close("refinement"))
    if method == "milp":
        prove(incumbent, gap, control)
        stages.append(last := incumbent.close("milp"))
    return _verified(case, method, stages, last, control, proved=incumbent.within(gap))


def _run_sf(
    case: Case, blocks: Blocks, reading: Reading, start_charge: StartCharge, control: Control
) -> tuple[list[Stage], Dispatch]:
    """The paper's stages, recovery if it had work to do, and the dispatch."""
    control.report("Hour-based subproblem")
    hourly = hour_based(case, blocks, start_charge, reading=reading)
    control.report("Feasibility check")
    checked = feasibility_check(case, hourly)
    control.report("Unit-based subproblem")
    mended = unit_based(case, checked)
    control.report("Reserve-based subproblem")
    trimmed = reserve_based(case, mended)
    control.report("Dispatch")
    patience = Control(max(control.remaining / 2, _RECOVERY_SECONDS))
    recovery, outputs = recover_and_dispatch(case, trimmed.commitment, blocks, patience)
    return [hourly, checked, mended, trimmed, *([recovery] if recovery.decisions else [])], outputs


def _feasible(case: Case, outputs: Dispatch) -> bool:
    return outputs.feasible and not fleet_of(case).illegal(outputs.commitment).any()


def _fall_back(
    case: Case, stages: list[Stage], attempt: Dispatch, control: Control
) -> tuple[Dispatch, Diagnosis | None]:
    """Ask the MILP for a schedule. If it has one, that becomes the recovery stage."""
    fleet = fleet_of(case)
    outcome = any_schedule(fleet, control)
    if outcome.infeasible:
        return attempt, explain_infeasible(case, attempt, control)
    if outcome.commitment is None:
        return attempt, nothing_found(attempt)
    outputs = dispatch(case, outcome.commitment, attempt.blocks)
    if isinstance(stages[-1], Recovery):
        stages.pop()
    decisions = tuple(
        RecoveryDecision(change, "fallback", tuple(sorted(change.added + change.dropped)), 0.0)
        for change in fleet.changes(stages[-1].commitment, outputs.commitment)
    )
    schedule = outputs.commitment, outputs.power, outputs.blocks
    stages.append(Recovery("recovery", *schedule, decisions, used_milp=True))
    return outputs, None


def _no_schedule(
    case: Case, method: Method, stages: list[Stage], diagnosis: Diagnosis, control: Control
) -> Result:
    result = Result(case, method, "unknown", control.elapsed, tuple(stages), diagnosis=diagnosis)
    return replace(result, status="infeasible") if diagnosis.proved else result


def _verified(
    case: Case,
    method: Method,
    stages: list[Stage],
    last: Dispatch | Improvement,
    control: Control,
    *,
    proved: bool,
) -> Result:
    verdict = check(case, last.commitment, last.power)
    if not verdict.passed:
        problems = tuple(
            Problem(f"The checker refused the schedule: {fault}.", fault.hours, rules=(fault.rule,))
            for fault in verdict.violations
        )
        return _no_schedule(case, method, stages, Diagnosis(False, problems), control)
    units = pd.Index(case.unit_names, name="unit")
    hours = pd.RangeIndex(1, case.hours + 1, name="hour")
    bound = last.lower_bound if isinstance(last, Improvement) else None
    fell_back = any(isinstance(stage, Recovery) and stage.used_milp for stage in stages)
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
        used_milp_fallback=fell_back and method != "milp",
        notices=tuple(_notices(stages, method, control, proved=proved, fell_back=fell_back)),
        seconds=control.elapsed,
    )


def _notices(
    stages: list[Stage], method: Method, control: Control, *, proved: bool, fell_back: bool
) -> list[str]:
    checked = next(stage for stage in stages if isinstance(stage, FeasibilityCheck))
    notices = []
    if inexact := [decision for decision in checked.hourly.decisions if decision.tolerance]:
        worst = max(decision.tolerance for decision in inexact)
        notices.append(
            f"The hour-based search stopped short of a proof in "
            f"{hours_text(d.hour for d in inexact)}, at most {100 * worst:.2g}% above the minimum."
        )
    if fell_back:
        notices.append("SF and recovery found no schedule; this one needed the whole-horizon MILP.")
    if method != "sf" and not proved and not control.remaining:
        cause = "Stopped" if control.elapsed < control.time_limit else "The time limit was reached"
        notices.append(f"{cause}; this is the best schedule found until then.")
    return notices
