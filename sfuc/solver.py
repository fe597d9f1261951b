"""``solve``: run a method from start to end and let the checker have the last word."""

from collections.abc import Callable
from dataclasses import replace
from threading import Event
from typing import Any

import numpy as np
import pandas as pd

from sfuc.case import Case
from sfuc.checker import check
from sfuc.common.arrays import hours_of
from sfuc.common.phrases import hours_text, mw
from sfuc.common.tolerances import without_noise
from sfuc.components.linearise import linearise
from sfuc.components.system import fleet_of
from sfuc.diagnosis import explain_infeasible, nothing_found, plain_proof, shedding_helps
from sfuc.methods.refined.warm import take_over
from sfuc.methods.settings import Settings, settings_from
from sfuc.methods.table import METHODS, Method, method_named, quick_and_firm
from sfuc.optimization.incumbent import Incumbent
from sfuc.optimization.milp import any_schedule
from sfuc.optimization.warm_start import warm_start_from
from sfuc.records import (
    Blocks,
    Dispatch,
    FeasibilityCheck,
    Improvement,
    Network,
    Reading,
    Recovery,
    Stage,
    StartCharge,
)
from sfuc.records.textbook import States, StepRule
from sfuc.result import Diagnosis, Problem, Result
from sfuc.runtime.control import Control, Progress
from sfuc.shared_steps.completion import adopt, complete, is_schedule
from sfuc.shared_steps.storage_plan import net_case, storage_plan

_RECOVERY_SECONDS = 30.0  # allowed even under a shorter limit: without it there is no schedule
_RECOVERY_PACE = 2000  # cells a second, which gives the largest cases longer
# Their dispatch is one programme, whose memory and time outgrow the case.
MAX_RAMPED_UNIT_HOURS = 750_000
_RAMPS = "ramp limits", ", or switch the ramps off"


def solve(
    case: Case,
    method: str = "sf",
    *,
    time_limit: float | None = None,
    gap: float | None = None,
    blocks: int = 10,
    reading: Reading | None = None,
    start_charge: StartCharge | None = None,
    states: States | None = None,
    paths: int | None = None,
    step_rule: StepRule | None = None,
    iterations: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Event | None = None,
    start: Result | None = None,
) -> Result:
    """Schedule a case by ``sf`` (the paper), ``refined`` (SF, improved) or ``milp`` (the optimum).

    ``reading`` is ``published``, which gives the paper's results, or ``exact``; see ``hour_based``.
    SF always runs to its end. What follows it ends after ``time_limit`` seconds in all (60), when
    the cost is proved within the fraction ``gap`` of the optimum (1e-6), or when ``stop`` is set;
    the best schedule so far is kept. ``progress`` is called from the calling thread.

    ``refined`` and ``milp`` begin from ``start``, the result of a similar case, where that helps.

    The textbook's methods are ``priority_list``, ``forward_dp`` and ``lagrangian``. The second
    tries ``states`` that are ``all``, in ``priority`` order or by size (``auto``), and keeps
    ``paths`` of them each hour (1024). The third moves its prices up to ``iterations`` times (200)
    by a ``step_rule``: ``adaptive``, ``book`` or ``shrinking``.
    """
    chosen = method_named(method)
    if start is not None and not isinstance(start, Result):
        raise TypeError(f"start must be a result of solve, not {type(start).__name__}")
    settings = settings_from(
        time_limit=time_limit, gap=gap, blocks=blocks, reading=reading, start_charge=start_charge,
        states=states, paths=paths, step_rule=step_rule, iterations=iterations,
    )  # fmt: skip
    control, linear = Control(settings.time_limit, stop, progress), linearise(case, blocks)

    diagnosis = _too_large(case, chosen, settings) or plain_proof(case, control, _schedulable)
    stages: list[Stage] = []
    if diagnosis is None:
        if chosen.prepare:
            chosen.prepare(case)
        stages, outputs = _draft(case, linear, chosen, settings, control)
        if not is_schedule(case, outputs):
            outcome = any_schedule(fleet_of(case), control, outputs)
            if outcome.infeasible:
                diagnosis = explain_infeasible(case, outputs, control)
            elif outcome.commitment is None or outcome.overloaded:
                diagnosis = nothing_found(case, outputs)
            else:
                stages, outputs = adopt(case, stages, outputs, outcome.commitment, control)
    if diagnosis is not None:
        diagnosis = replace(diagnosis, shedding_helps=shedding_helps(case, diagnosis, _schedulable))
        return _no_schedule(case, method, stages, diagnosis, control)
    return _improved(case, method, [*stages, outputs], outputs, settings, control, start)


def _schedulable(case: Case) -> bool:
    plain = METHODS["sf"], Settings(reading="exact")
    return is_schedule(case, _draft(case, linearise(case), *plain, Control())[1])


def carry_on(
    drafted: Result,
    method: str,
    start: Result,
    *,
    progress: Callable[[Progress], None] | None = None,
    stop: Event | None = None,
    **options: Any,
) -> Result:
    """What ``solve`` would give, without making again the draft that a result already holds."""
    case, stages, settings = drafted.case, list(drafted.stages), settings_from(**options)
    if drafted.total_cost is None or not isinstance(outputs := stages[-1], Dispatch):
        return solve(case, method, **options, progress=progress, stop=stop, start=start)
    control = Control(settings.time_limit, stop, progress)
    return _improved(case, method, stages, outputs, settings, control, start)


def reconsider(result: Result, other: Result, stop: Event | None = None) -> Result:
    """A refined result with the other's schedule if that suits its case better; else itself."""
    case, control = result.case, Control(_RECOVERY_SECONDS, stop)
    if result.total_cost is None or not isinstance(last := result.stages[-1], Improvement):
        return result
    if (earlier := warm_start_from(other, case, last.commitment)) is None or np.array_equal(
        earlier.commitment, last.commitment
    ):
        return result
    none = np.zeros(case.hours)
    schedule = last.commitment, last.power, last.blocks, last.price
    beside: dict[str, Any] = {"reserve_price": last.reserve_price, "resources": last.resources}
    incumbent = Incumbent(
        case, Dispatch("dispatch", *schedule, none, none, "merit_order", **beside)
    )
    incumbent.prices, incumbent.price_bound = last.bound_prices, last.price_bound
    with incumbent.until(control):
        take_over(incumbent, earlier, control)
    if not (better := incumbent.close(last.name)).decisions:
        return result
    moves = last.decisions + better.decisions
    better = replace(better, decisions=moves, lower_bound=last.lower_bound)
    stages, proved = [*result.stages[:-1], better], result.status == "optimal"
    found = _verified(case, result.method, stages, better, control, proved=proved)
    notices = *_shed_notice(better), *(n for n in result.notices if n not in _shed_notice(last))
    kept = replace(found, notices=notices, seconds=result.seconds + found.seconds)
    return result if found.total_cost is None else kept


def _too_large(case: Case, method: Method, settings: Settings) -> Diagnosis | None:
    if refusal := method.refusal(case, settings):
        return Diagnosis(False, (Problem(refusal),))
    fleet = fleet_of(case)
    if fleet.unit_hours <= MAX_RAMPED_UNIT_HOURS or not (fleet.ramped or fleet.assets):
        return None
    what, cure = ("more than units on one bus", "") if fleet.assets else _RAMPS
    units, hours = fleet.shape
    message = (
        f"The case is too large to solve: with {what}, units times hours may be at most "
        f"{MAX_RAMPED_UNIT_HOURS:,}, and {units:,} units by {hours} hours is {fleet.unit_hours:,}. "
        f"Cut the horizon to {MAX_RAMPED_UNIT_HOURS // units} hours{cure}."
    )
    return Diagnosis(False, (Problem(message),))


def _improved(
    case: Case,
    method: str,
    stages: list[Stage],
    outputs: Dispatch,
    settings: Settings,
    control: Control,
    start: Result | None,
) -> Result:
    if (improve := METHODS[method].improve) is None:
        return _verified(case, method, stages, outputs, control, proved=False)
    earlier = None if start is None else warm_start_from(start, case, outputs.commitment)
    incumbent = Incumbent(case, outputs, earlier)
    stages += (better := improve(incumbent, settings, control))
    proved = incumbent.within(settings.target)
    return _verified(case, method, stages, better[-1], control, proved=proved)


def _draft(
    case: Case, blocks: Blocks, method: Method, settings: Settings, control: Control
) -> tuple[list[Stage], Dispatch]:
    """The method's own stages, on the net case, and the steps that complete them."""
    stages = method.commit(net_case(case), blocks, settings, control)
    control.report("Dispatch")
    seconds = max(
        control.remaining / 2, _RECOVERY_SECONDS, fleet_of(case).unit_hours // _RECOVERY_PACE
    )
    patience = replace(control, time_limit=control.elapsed + seconds, stop=None)
    further, outputs = complete(case, stages[-1].commitment, blocks, patience)
    return stages + further, outputs


def _no_schedule(
    case: Case, method: str, stages: list[Stage], diagnosis: Diagnosis, control: Control
) -> Result:
    result = Result(case, method, "unknown", control.elapsed, tuple(stages), diagnosis=diagnosis)
    result = replace(result, notices=tuple(dict.fromkeys(control.notices)))
    if stages:
        result = replace(result, plan=storage_plan(case), drafted_for=net_case(case))
    return replace(result, status="infeasible") if diagnosis.proved else result


def _verified(
    case: Case,
    method: str,
    stages: list[Stage],
    last: Dispatch | Improvement,
    control: Control,
    *,
    proved: bool,
) -> Result:
    beside = last.resources.tables if last.resources else {}
    verdict = check(case, last.commitment, last.power, **beside)
    if not verdict.passed:
        problems = tuple(
            Problem(f"The checker refused the schedule: {fault}.", fault.hours, rules=(fault.rule,))
            for fault in verdict.violations
        )
        return _no_schedule(case, method, stages, Diagnosis(False, problems), control)
    units = pd.Index(case.unit_names, name="unit")
    hours = pd.RangeIndex(1, case.hours + 1, name="hour")
    # A draft's own bound holds for the net case only.
    bounded = reversed(stages) if case.units_only else [last]
    bound = next((b for s in bounded if (b := getattr(s, "lower_bound", None)) is not None), None)
    fell_back = any(isinstance(stage, Recovery | Network) and stage.used_milp for stage in stages)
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
        used_milp_fallback=fell_back and not METHODS[method].exhaustive,
        notices=tuple(_notices(stages, method, control, proved=proved, fell_back=fell_back)),
        seconds=control.elapsed,
        plan=storage_plan(case),
        drafted_for=net_case(case),
    )


def _shed_notice(stage: Stage) -> list[str]:
    if stage.resources and (shed := without_noise(stage.resources.shed.sum(axis=0))).any():
        return [f"Load is shed: {mw(shed.sum())}h in {hours_text(hours_of(shed > 0))}."]
    return []


def _notices(
    stages: list[Stage], method: str, control: Control, *, proved: bool, fell_back: bool
) -> list[str]:
    hours = (d for s in stages if isinstance(s, FeasibilityCheck) for d in s.hourly.decisions)
    notices = [*_shed_notice(stages[-1]), *dict.fromkeys(control.notices)]
    if inexact := [decision for decision in hours if decision.tolerance]:
        worst = max(decision.tolerance for decision in inexact)
        notices.append(
            f"The hour-based search stopped short of a proof in "
            f"{hours_text(d.hour for d in inexact)}, at most {100 * worst:.2g}% above the minimum."
        )
    if fell_back:
        who = METHODS[quick_and_firm(method)[0]].title
        notices.append(
            f"{who} and recovery found no schedule; this one needed the whole-horizon MILP."
        )
    if METHODS[method].improve and not proved and not control.remaining:
        cause = "Stopped" if control.elapsed < control.time_limit else "The time limit was reached"
        notices.append(f"{cause}; this is the best schedule found until then.")
    return notices
