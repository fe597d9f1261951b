"""``solve``: run a method from start to end, and have the checker verify its schedule.

1. Refuse a case that is too large, or that is plainly infeasible.
2. The method makes an initial commitment, for thermal units on one bus.
3. The shared steps complete it: recovery, dispatch and the network step.
4. If they fail, the MILP finds a schedule or proves that there is none.
5. A method that improves on schedules does so.
6. The checker verifies and prices the schedule (``results.py``).
"""

from collections.abc import Callable
from dataclasses import replace
from threading import Event
from typing import Any

import numpy as np

from sfuc.case import Case
from sfuc.components.linearise import linearise
from sfuc.components.system import fleet_of, system_of
from sfuc.diagnosis import explain_infeasible, nothing_found, quick_proof, shedding_helps
from sfuc.methods.refined.warm_start import try_warm_start_schedule
from sfuc.methods.settings import Settings, settings_from
from sfuc.methods.table import METHODS, Method, method_named
from sfuc.optimization.incumbent import Incumbent
from sfuc.optimization.milp import any_schedule
from sfuc.optimization.warm_start import warm_start_from
from sfuc.records import Blocks, Dispatch, Improvement, Reading, Stage, StartCharge
from sfuc.records.textbook import States, StepRule
from sfuc.result import Diagnosis, Problem, Result
from sfuc.runtime.control import Control, Progress
from sfuc.shared_steps.completion import complete, complete_from_milp, is_schedule
from sfuc.shared_steps.storage_plan import net_case
from sfuc.solver.results import result_without_schedule, shedding_notices, verified_result

# Recovery gets this long even under a shorter time limit, since without it there is no schedule.
_RECOVERY_SECONDS = 30.0
_RECOVERY_UNIT_HOURS_A_SECOND = 2000  # a large case gets a second for so many unit-hours instead
# With ramps, the dispatch is one LP, whose memory and time grow faster than the case.
MAX_RAMPED_UNIT_HOURS = 750_000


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
    """Commit and dispatch the units of a case.

    SF always runs to its end. The search that follows it in ``refined`` and ``milp`` ends at the
    time limit, at the gap, or when ``stop`` is set, and keeps the best schedule so far.

    Args:
        case: The system and its load.
        method: ``sf`` (the paper), ``refined`` (SF, then improved), ``milp`` (the optimum), or one
            of the textbook methods ``priority_list``, ``forward_dp`` and ``lagrangian``.
        time_limit: Seconds in all. The default is 60. Finding the first schedule may take longer.
        gap: The search ends once the cost is proved to be within this fraction of the optimum.
            The default is 1e-6.
        blocks: The number of straight blocks that replace each quadratic cost.
        reading: How SF reads the paper: ``published`` (the default) comes closest to the paper's
            results, and ``exact`` solves equation (17) exactly. See ``hour_based``.
        start_charge: How much of a start-up cost the hour-based stage counts. See ``hour_based``.
        states: The combinations of units that ``forward_dp`` tries: ``all``, those in ``priority``
            order, or ``auto`` to choose by the size of the case.
        paths: How many paths ``forward_dp`` keeps in each hour. The default is 1024.
        step_rule: The subgradient step of ``lagrangian``: ``adaptive``, ``book`` or ``shrinking``.
        iterations: The most iterations of ``lagrangian``. The default is 200.
        progress: Is called from time to time, in the calling thread.
        stop: Set it from another thread to end the search.
        start: The result of a similar case, as a warm start for ``refined`` and ``milp``.

    Returns:
        A schedule that the checker has passed, or else a diagnosis of why there is none.

    Raises:
        ValueError: If the method is unknown or a setting is out of range.
        TypeError: If ``start`` is not a ``Result``.
    """
    chosen = method_named(method)
    if start is not None and not isinstance(start, Result):
        raise TypeError(f"start must be a result of solve, not {type(start).__name__}")
    settings = settings_from(
        time_limit=time_limit,
        gap=gap,
        blocks=blocks,
        reading=reading,
        start_charge=start_charge,
        states=states,
        paths=paths,
        step_rule=step_rule,
        iterations=iterations,
    )
    control = Control(settings.time_limit, stop, progress)
    linearised = linearise(case, blocks)

    diagnosis = _too_large(case, chosen, settings) or quick_proof(case, control, _has_schedule)
    if diagnosis is not None:
        return _diagnosed(case, method, [], diagnosis, control)
    if chosen.prepare:
        chosen.prepare(case)
    stages, last = _commit_and_complete(case, linearised, chosen, settings, control)
    if not is_schedule(case, last):
        outcome = any_schedule(system_of(case), control, last)
        if outcome.infeasible:
            return _diagnosed(
                case, method, stages, explain_infeasible(case, last, control), control
            )
        if outcome.commitment is None or outcome.overloaded:
            return _diagnosed(case, method, stages, nothing_found(case, last), control)
        stages, last = complete_from_milp(case, stages, last, outcome.commitment, control)
    return _improved(case, method, [*stages, last], last, settings, control, start)


def continue_solve(
    base: Result,
    method: str,
    start: Result,
    *,
    progress: Callable[[Progress], None] | None = None,
    stop: Event | None = None,
    **options: Any,
) -> Result:
    """What ``solve`` would give, without repeating the stages that a result already holds.

    Args:
        base: The case's result by the method that ``method`` improves on, such as SF.
        method: The method to go on with.
        start: A warm start, as in ``solve``.
        progress: As in ``solve``.
        stop: As in ``solve``.
        **options: The settings of ``solve``.
    """
    case, stages, settings = base.case, list(base.stages), settings_from(**options)
    if base.total_cost is None or not isinstance(stages[-1], Dispatch):
        return solve(case, method, **options, progress=progress, stop=stop, start=start)
    control = Control(settings.time_limit, stop, progress)
    return _improved(case, method, stages, stages[-1], settings, control, start)


def try_other_schedule(result: Result, other: Result, stop: Event | None = None) -> Result:
    """Give a refined ``result`` the schedule of ``other``, if that is cheaper for its own case.

    Two results that are compared then never differ merely because one search was luckier. If the
    other schedule is no cheaper, or ``stop`` is set, ``result`` itself is returned.
    """
    case, control = result.case, Control(_RECOVERY_SECONDS, stop)
    last = None if result.total_cost is None else result.stages[-1]
    if not isinstance(last, Improvement):
        return result
    warm_start = warm_start_from(other, case, last.commitment)
    if warm_start is None or np.array_equal(warm_start.commitment, last.commitment):
        return result
    incumbent = Incumbent(case, _as_dispatch(last))
    incumbent.prices, incumbent.price_bound = last.bound_prices, last.price_bound
    with incumbent.until(control):
        try_warm_start_schedule(incumbent, warm_start, control)
    better = incumbent.finish_stage(last.name)
    if not better.decisions:
        return result

    moves = last.decisions + better.decisions
    better = replace(better, decisions=moves, lower_bound=last.lower_bound)
    stages, proved = [*result.stages[:-1], better], result.status == "optimal"
    verified = verified_result(case, result.method, stages, better, control, proved=proved)
    if verified.total_cost is None:
        return result
    still_true = [notice for notice in result.notices if notice not in shedding_notices(last)]
    notices = *shedding_notices(better), *still_true
    return replace(verified, notices=notices, seconds=result.seconds + verified.seconds)


def _as_dispatch(stage: Improvement) -> Dispatch:
    no_violation = np.zeros(len(stage.price))
    return Dispatch(
        name="dispatch",
        commitment=stage.commitment,
        power=stage.power,
        blocks=stage.blocks,
        price=stage.price,
        shortage=no_violation,
        surplus=no_violation,
        solver="merit_order",
        reserve_price=stage.reserve_price,
        resources=stage.resources,
    )


def _too_large(case: Case, method: Method, settings: Settings) -> Diagnosis | None:
    if refusal := method.refusal(case, settings):
        return Diagnosis(proved=False, problems=(Problem(refusal),))
    fleet = fleet_of(case)
    dispatched_hour_by_hour = case.units_only and not fleet.ramped
    if dispatched_hour_by_hour or fleet.unit_hours <= MAX_RAMPED_UNIT_HOURS:
        return None
    units, hours = fleet.shape
    cause, advice = "more than units on one bus", ""
    if case.units_only:
        cause, advice = "ramp limits", ", or switch the ramps off"
    message = (
        f"The case is too large to solve: with {cause}, units times hours may be at most "
        f"{MAX_RAMPED_UNIT_HOURS:,}, and {units:,} units by {hours} hours is {fleet.unit_hours:,}. "
        f"Cut the horizon to {MAX_RAMPED_UNIT_HOURS // units} hours{advice}."
    )
    return Diagnosis(proved=False, problems=(Problem(message),))


def _commit_and_complete(
    case: Case, blocks: Blocks, method: Method, settings: Settings, control: Control
) -> tuple[list[Stage], Dispatch]:
    """The method's own stages, on the net case, and the shared steps that complete them."""
    stages = method.commit(net_case(case), blocks, settings, control)
    control.report("Dispatch")
    seconds_for_size = fleet_of(case).unit_hours // _RECOVERY_UNIT_HOURS_A_SECOND
    seconds = max(control.remaining / 2, _RECOVERY_SECONDS, seconds_for_size)
    recovery_control = control.without_limit().within(seconds)
    more_stages, last = complete(case, stages[-1].commitment, blocks, recovery_control)
    return stages + more_stages, last


def _has_schedule(case: Case) -> bool:
    """Whether SF and the shared steps find a schedule. If they do not, one may still exist."""
    settings = Settings(reading="exact")
    _, last = _commit_and_complete(case, linearise(case), METHODS["sf"], settings, Control())
    return is_schedule(case, last)


def _improved(
    case: Case,
    method: str,
    stages: list[Stage],
    schedule: Dispatch,
    settings: Settings,
    control: Control,
    start: Result | None,
) -> Result:
    """The result, after the method has improved on the feasible ``schedule`` if it can."""
    improve = METHODS[method].improve
    if improve is None:
        return verified_result(case, method, stages, schedule, control, proved=False)
    warm_start = None if start is None else warm_start_from(start, case, schedule.commitment)
    incumbent = Incumbent(case, schedule, warm_start)
    improvements = improve(incumbent, settings, control)
    proved = incumbent.within(settings.target_gap)
    return verified_result(
        case, method, [*stages, *improvements], improvements[-1], control, proved=proved
    )


def _diagnosed(
    case: Case, method: str, stages: list[Stage], diagnosis: Diagnosis, control: Control
) -> Result:
    diagnosis = replace(diagnosis, shedding_helps=shedding_helps(case, diagnosis, _has_schedule))
    return result_without_schedule(case, method, stages, diagnosis, control)
