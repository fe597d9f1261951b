"""Why a case has no schedule: which hours, by how much, through which rule, and the remedy."""

from collections.abc import Callable
from dataclasses import replace

from sfuc.case import Case
from sfuc.common.arrays import Floats, hours_of
from sfuc.common.phrases import hours_text, listing, mw, spans
from sfuc.components.system import fleet_of
from sfuc.diagnosis.conflict import blocking_rules, least_change
from sfuc.diagnosis.proofs import hourly_shortfalls, impossible_hours, impossible_units
from sfuc.diagnosis.storage_and_lines import blocking_assets, overloaded_lines
from sfuc.optimization.milp.run import Outcome
from sfuc.records import Dispatch
from sfuc.result import Diagnosis, Problem, Remedy
from sfuc.runtime.control import Control

_SECONDS = 10.0  # the most that explaining may take, once infeasibility is proved
_LISTED_HOURS = 6
_QUICK_UNIT_HOURS = 3000
_ANY_COST = 10_000.0  # of shedding, where only a schedule is asked for
_BLAME_SECONDS = 3.0  # of which for narrowing down the rules and units


def plain_proof(
    case: Case, control: Control, schedulable: Callable[[Case], bool]
) -> Diagnosis | None:
    """The diagnosis where one unit, or one hour by itself, already proves the case infeasible."""
    if problems := impossible_units(case):
        return Diagnosis(True, problems)
    slack = hourly_shortfalls(fleet_of(case))
    if not slack.any():
        return None
    problems = impossible_hours(case, slack)
    remedy = _remedy(slack, smallest=True)  # no hour can do with less
    if schedulable(mended := apply_remedy(case, remedy)):
        return Diagnosis(True, problems, remedy)
    # What is still wrong once these hours are mended spans hours.
    control = control.within(_SECONDS)
    whole = least_change(case, control)
    if whole.commitment is None or whole.overloaded:
        return Diagnosis(True, problems + blocking_assets(mended, control))
    if whole.slack.sum() > slack.sum() * (1 + 1e-3):
        problems += blocking_assets(mended, control)
        problems += _across_hours(mended, least_change(mended, control), control)
    return Diagnosis(True, problems, _remedy(whole.slack, smallest=whole.finished))


def explain_infeasible(case: Case, attempt: Dispatch, control: Control) -> Diagnosis:
    """The diagnosis of a case that is already proved infeasible."""
    control = control.within(_SECONDS)
    beside, outcome = blocking_assets(case, control, attempt), least_change(case, control, attempt)
    if outcome.commitment is None or outcome.overloaded or not outcome.slack.any():
        proof = Problem("The MILP proved that no schedule keeps every rule.")
        return Diagnosis(True, (proof, *(beside or _misses(case, attempt))))
    remedy = _remedy(outcome.slack, smallest=outcome.finished)
    if any("line" in problem.rules for problem in beside):  # one bus would have a schedule
        return Diagnosis(True, beside, remedy)
    return Diagnosis(True, _across_hours(case, outcome, control) + beside, remedy)


def shedding_helps(case: Case, diagnosis: Diagnosis, schedulable: Callable[[Case], bool]) -> bool:
    """Whether a case that is proved infeasible is known to have a schedule if load may be shed."""
    if case.shedding_cost is not None or (remedy := diagnosis.remedy) is None:
        return False
    if max(remedy.demand_change) <= 0 and not any(remedy.reserve_change):
        return True
    quick = fleet_of(case).unit_hours <= _QUICK_UNIT_HOURS and (
        case.lines or max(remedy.demand_change) <= 0
    )
    return bool(quick) and schedulable(replace(case, shedding_cost=_ANY_COST))


def _across_hours(case: Case, outcome: Outcome, control: Control) -> tuple[Problem, ...]:
    """Where the closest schedule misses, and the rules that hold it back."""
    if not outcome.slack.any():
        return ()
    lower, higher, reserve = outcome.slack
    rules, units = blocking_rules(case, outcome.slack.sum(), control.within(_BLAME_SECONDS))
    who = f" of {'unit' if len(units) == 1 else 'units'} {listing(units)}" if units else ""
    cause = f" It is held back by {listing(rules)}{who}." if rules else ""
    cause += " That is with all the help that storage can give." * bool(case.storage)
    problems = []
    for amounts, miss in (
        (lower + reserve, "falls short of demand plus reserve"),
        (higher, "cannot come down to the demand, missing it"),
    ):
        for hours, worst in _stretches(amounts):
            by = f"{'up to ' if len(hours) > 1 else ''}{mw(worst)}"
            message = f"In {hours_text(hours)}, the closest schedule {miss} by {by}.{cause}"
            problems.append(Problem(message, hours, units, rules, worst))
    return tuple(problems)


def nothing_found(case: Case, attempt: Dispatch) -> Diagnosis:
    """The diagnosis where the search ended with neither a schedule nor a proof."""
    message = "No schedule was found, but one may exist. A longer time limit may find it."
    return Diagnosis(False, (Problem(message), *_misses(case, attempt)))


def apply_remedy(case: Case, remedy: Remedy) -> Case:
    """The case with the change of load and reserve that its diagnosis proposes."""

    def moved(series: tuple[float, ...], changes: tuple[float, ...]) -> tuple[float, ...]:
        pairs = zip(series, changes, strict=True)
        return tuple(max(round(value + by, 9), 0.0) if by else value for value, by in pairs)

    demand = moved(case.demand, remedy.demand_change)
    return replace(case, demand=demand, reserve=moved(case.reserve, remedy.reserve_change))


def _stretches(amounts: Floats) -> list[tuple[tuple[int, ...], float]]:
    return [
        (tuple(range(first, last + 1)), float(amounts[first - 1 : last].max()))
        for first, last in spans(hours_of(amounts > 0))
    ]


def _misses(case: Case, attempt: Dispatch) -> list[Problem]:
    beside = attempt.resources
    return (overloaded_lines(case, beside, "the last attempt") if beside else []) + [
        Problem(f"In {hours_text(hours)}, the last attempt {miss} {mw(worst)}.", hours, mw=worst)
        for amounts, miss in ((attempt.shortage, "lacks"), (attempt.surplus, "has a surplus of"))
        for hours, worst in _stretches(amounts)
    ]


def _remedy(slack: Floats, *, smallest: bool) -> Remedy:
    lower, higher, reserve = slack
    steps = []
    for verb, amounts in (
        ("lower reserve", reserve),
        ("lower demand", lower),
        ("raise demand", higher),
    ):
        each = [f"{mw(amounts[hour - 1])} in hour {hour}" for hour in hours_of(amounts > 0)]
        if len(each) > _LISTED_HOURS:
            hours = hours_text(hours_of(amounts > 0))
            each = [f"up to {mw(amounts.max())} an hour in {hours}"]
        steps += [f"{verb} by {listing(each)}"] if each else []
    lead = "The smallest change that mends it" if smallest else "One change that mends it"
    changes = tuple((higher - lower).tolist()), tuple((0.0 - reserve).tolist())
    return Remedy(f"{lead}: {'; '.join(steps)}.", *changes, smallest)
