"""Why a case has no schedule: in which hours, by how many MW, for which constraints, and a remedy.

proofs.py              proofs that need no solver: one unit, or one hour, is impossible
conflict.py            causes that span hours, found with a MILP that may change the load
storage_and_lines.py   flow limits, and final states of charge, that cannot be kept
remedy.py              the change of demand and reserve that makes the case feasible
"""

from collections.abc import Callable
from dataclasses import replace

from sfuc.case import Case
from sfuc.common.arrays import Floats, hours_of
from sfuc.common.phrases import hours_text, listing, mw, spans
from sfuc.components.system import fleet_of
from sfuc.diagnosis.conflict import conflicting_constraints, least_load_change
from sfuc.diagnosis.proofs import hourly_shortfalls, impossible_hours, impossible_units
from sfuc.diagnosis.remedy import apply_remedy, remedy_from
from sfuc.diagnosis.storage_and_lines import overloaded_lines, storage_and_line_problems
from sfuc.optimization.milp.model import LoadChange
from sfuc.records import Dispatch
from sfuc.result import Diagnosis, Problem
from sfuc.runtime.control import Control

__all__ = ["apply_remedy", "explain_infeasible", "nothing_found", "quick_proof", "shedding_helps"]

_MAX_SECONDS = 10.0  # for explaining, once infeasibility is proved
_MAX_CONFLICT_SECONDS = 3.0  # of those, for narrowing down the constraints and units
_QUICK_UNIT_HOURS = 3000  # up to this size, solving the case once more is quick
_ANY_SHEDDING_COST = 10_000.0  # $/MWh, where the only question is whether a schedule exists


def quick_proof(
    case: Case, control: Control, has_schedule: Callable[[Case], bool]
) -> Diagnosis | None:
    """The diagnosis if one unit, or one hour by itself, proves ``case`` infeasible; else ``None``.

    Args:
        case: The case.
        control: The time limit on looking for further causes.
        has_schedule: Says whether a quick method finds a schedule for a case.
    """
    if problems := impossible_units(case):
        return Diagnosis(proved=True, problems=problems)
    shortfalls = hourly_shortfalls(fleet_of(case))
    if not shortfalls.total:
        return None
    problems = impossible_hours(case, shortfalls)
    remedy = remedy_from(shortfalls, smallest=True)  # no hour can do with less
    remedied = apply_remedy(case, remedy)
    if has_schedule(remedied):
        return Diagnosis(proved=True, problems=problems, remedy=remedy)

    # Whatever is still wrong, once these hours are put right, spans several hours.
    control = control.within(_MAX_SECONDS)
    closest = least_load_change(case, control)
    if closest.commitment is None or closest.overloaded:
        problems += storage_and_line_problems(remedied, control)
        return Diagnosis(proved=True, problems=problems)
    if closest.load_change.total > shortfalls.total * (1 + 1e-3):
        problems += storage_and_line_problems(remedied, control)
        remaining = least_load_change(remedied, control).load_change
        problems += _problems_across_hours(remedied, remaining, control)
    remedy = remedy_from(closest.load_change, smallest=closest.finished)
    return Diagnosis(proved=True, problems=problems, remedy=remedy)


def explain_infeasible(case: Case, attempt: Dispatch, control: Control) -> Diagnosis:
    """The diagnosis of a ``case`` that the MILP has proved infeasible.

    ``attempt`` is the dispatch that failed, and ``control`` is the time limit.
    """
    control = control.within(_MAX_SECONDS)
    storage_and_lines = storage_and_line_problems(case, control, attempt)
    closest = least_load_change(case, control, attempt)
    if closest.commitment is None or closest.overloaded or not closest.load_change.total:
        proof = Problem("The MILP proved that no schedule satisfies every constraint.")
        details = storage_and_lines or _violations_of(case, attempt)
        return Diagnosis(proved=True, problems=(proof, *details))
    remedy = remedy_from(closest.load_change, smallest=closest.finished)
    problems = storage_and_lines
    one_bus_has_schedule = any("line" in problem.rules for problem in storage_and_lines)
    if not one_bus_has_schedule:
        problems = _problems_across_hours(case, closest.load_change, control) + problems
    return Diagnosis(proved=True, problems=problems, remedy=remedy)


def nothing_found(case: Case, attempt: Dispatch) -> Diagnosis:
    """The diagnosis of ``case`` after an ``attempt`` that found neither schedule nor proof."""
    message = "No schedule was found, but one may exist. A longer time limit may find it."
    return Diagnosis(proved=False, problems=(Problem(message), *_violations_of(case, attempt)))


def shedding_helps(case: Case, diagnosis: Diagnosis, has_schedule: Callable[[Case], bool]) -> bool:
    """Whether ``case``, with that ``diagnosis``, is known to have a schedule if load may be shed.

    ``has_schedule`` says whether a quick method finds a schedule for a case.
    """
    remedy = diagnosis.remedy
    if case.shedding_cost is not None or remedy is None:
        return False
    raises_demand = max(remedy.demand_change) > 0
    if not raises_demand and not any(remedy.reserve_change):
        return True  # shedding can do just what the remedy does
    if raises_demand and not case.lines:
        return False  # on one bus, shedding only makes a surplus worse
    if fleet_of(case).unit_hours > _QUICK_UNIT_HOURS:
        return False
    return has_schedule(replace(case, shedding_cost=_ANY_SHEDDING_COST))


def _problems_across_hours(case: Case, change: LoadChange, control: Control) -> tuple[Problem, ...]:
    """Where the closest schedule misses the load, and the constraints that hold it back."""
    if not change.total:
        return ()
    constraints, units = conflicting_constraints(
        case, change.total, control.within(_MAX_CONFLICT_SECONDS)
    )
    cause = _cause(case, constraints, units)
    problems = []
    for amounts, failure in (
        (change.demand_down + change.reserve_down, "falls short of demand plus reserve"),
        (change.demand_up, "cannot come down to the demand, missing it"),
    ):
        for hours, worst in _stretches(amounts):
            amount = f"up to {mw(worst)}" if len(hours) > 1 else mw(worst)
            message = f"In {hours_text(hours)}, the closest schedule {failure} by {amount}.{cause}"
            problems.append(Problem(message, hours, units, constraints, worst))
    return tuple(problems)


def _cause(case: Case, constraints: tuple[str, ...], units: tuple[str, ...]) -> str:
    """The sentences that name the cause, each with a space in front."""
    text = ""
    if constraints:
        noun = "unit" if len(units) == 1 else "units"
        whose = f" of {noun} {listing(units)}" if units else ""
        text += f" It is held back by {listing(constraints)}{whose}."
    if case.storage:
        text += " That is with all the help that storage can give."
    return text


def _violations_of(case: Case, attempt: Dispatch) -> list[Problem]:
    problems = []
    if attempt.resources:
        problems += overloaded_lines(case, attempt.resources, "the last attempt")
    for amounts, failure in ((attempt.shortage, "lacks"), (attempt.surplus, "has a surplus of")):
        for hours, worst in _stretches(amounts):
            message = f"In {hours_text(hours)}, the last attempt {failure} {mw(worst)}."
            problems.append(Problem(message, hours, mw=worst))
    return problems


def _stretches(amounts: Floats) -> list[tuple[tuple[int, ...], float]]:
    """Each unbroken stretch of hours (from 1) with an amount above 0, and its largest amount."""
    return [
        (tuple(range(first, last + 1)), float(amounts[first - 1 : last].max()))
        for first, last in spans(hours_of(amounts > 0))
    ]
