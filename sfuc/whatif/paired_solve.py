"""Solve an edited case together with its baseline, so that their costs can be compared.

A heuristic can end further from the optimum on one case than on another, and that difference can
be larger than the effect of a small edit. To cancel it, each case is offered the other's schedule
as a warm start, until neither becomes cheaper.
"""

from typing import Any, NamedTuple

from sfuc import solver
from sfuc.case import Case
from sfuc.result import Result

_MAX_EXCHANGES = 4  # the second exchange of schedules nearly always finds nothing


class ResultPair(NamedTuple):
    """The results of a baseline and an edited case. Neither gains from the other's schedule."""

    baseline: Result
    result: Result


def solve_against_baseline(baseline: Result, case: Case | Result, **options: Any) -> ResultPair:
    """Solve an edited case by the baseline's method, with the baseline as a warm start.

    Each side then tries the other's schedule, so the baseline may come back cheaper.

    Args:
        baseline: The result of the case before the edit.
        case: The edited case. SF's result for that case, made with the same options, may be
            given instead, which saves running SF again.
        **options: Keyword arguments of ``sfuc.solve``.

    Returns:
        The baseline, improved where possible, and the result of the edited case.
    """
    options = {"method": baseline.method, "start": baseline, **options}
    if isinstance(case, Case):
        result = solver.solve(case, **options)
    else:
        result = solver.continue_solve(case, **options)

    # ``try_other_schedule`` returns its first argument itself if the other schedule is no better.
    stop = options.get("stop")
    for _ in range(_MAX_EXCHANGES):
        improved_baseline = solver.try_other_schedule(baseline, result, stop)
        if improved_baseline is baseline:
            break
        baseline = improved_baseline
        improved_result = solver.try_other_schedule(result, baseline, stop)
        if improved_result is result:
            break
        result = improved_result
    return ResultPair(baseline=baseline, result=result)
