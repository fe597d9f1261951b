"""Solve a case for comparison with a baseline, and say how reliable the change in cost is."""

import math
from dataclasses import asdict, replace

from sfuc.case import Case
from sfuc.common.phrases import CENT, money
from sfuc.methods.table import METHODS
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.what_if import method_choice
from sfuc.ui.widgets import solving
from sfuc.whatif import Difference
from sfuc.whatif.paired_solve import ResultPair


def solve_pair(baseline: Result, case: Case, *, key: str, wait: bool = True) -> ResultPair | None:
    """Solve a case in the background by the page's final method, warm-started from a baseline.

    Args:
        baseline: The baseline's result by the same method.
        case: The edited case.
        key: Names the progress display. It must be unique on the page.
        wait: Whether to wait briefly for the solve before the page goes on.

    Returns:
        Both results, or ``None`` while the solve is running. The baseline's may have become
        cheaper, since each case tries the other's schedule.
    """
    if case == baseline.case:
        # Equal cases can have different names.
        return ResultPair(baseline, replace(baseline, case=case))

    options = method_choice.final_options()
    if not METHODS[options.method].improve:  # a heuristic alone takes no warm start
        result = solving.result(case, key=key, wait=wait, **asdict(options))
        return None if result is None else ResultPair(baseline, result)

    job = state.solver().solve_what_if(baseline, case, options)
    pair = solving.job_value(job, options, key=key, label="Improving the schedule", wait=wait)
    if pair is None:
        return None
    return ResultPair(pair.baseline, replace(pair.result, case=case))


def reliability_text(change: Difference, pair: ResultPair, original_baseline: Result) -> str:
    """Say how far a change in cost can be trusted. The text is empty if there is nothing to say.

    Args:
        change: The difference between the two results of ``pair``.
        pair: What ``solve_pair`` returned.
        original_baseline: The result that ``solve_pair`` was given.
    """
    baseline, result = pair
    if change.span is None or baseline.case.hours != result.case.hours:
        return change.caution or ""
    if baseline.status == result.status == "optimal":
        return "Both costs are proved optimal."

    lowest, highest = change.span
    text = (
        "The lower bounds prove that the optimal cost changes by between "
        f"{money(math.floor(lowest), 0)} and {money(math.ceil(highest), 0)}."
    )
    saving = (original_baseline.total_cost or 0) - (baseline.total_cost or 0)
    if saving > CENT:
        text += f" Starting from this schedule also made the baseline {money(saving)} cheaper."
    return text
