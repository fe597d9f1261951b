"""An edited case and its baseline, solved to one standard so that their difference is true."""

from typing import Any, NamedTuple

from sfuc import solver
from sfuc.case import Case
from sfuc.result import Result

_MOST_EXCHANGES = 4  # the second nearly always finds nothing


class Settled(NamedTuple):
    """Neither schedule would be cheaper in the other's case than that case's own."""

    baseline: Result
    result: Result


def settle(baseline: Result, case: Case | Result, **options: Any) -> Settled:
    """Solve ``case`` from ``baseline`` and by its method; ``sfuc.solve`` takes ``options``.

    Each side then tries the other's schedule, so the baseline may come back cheaper. SF's
    result, by the same options, can stand for the case and saves making it again.
    """
    options = {"method": baseline.method, "start": baseline, **options}
    result = (
        solver.solve(case, **options)
        if isinstance(case, Case)
        else solver.carry_on(case, **options)
    )
    for _ in range(_MOST_EXCHANGES):
        if (better := solver.reconsider(baseline, result, options.get("stop"))) is baseline:
            break
        baseline, before = better, result
        if (result := solver.reconsider(result, baseline, options.get("stop"))) is before:
            break
    return Settled(baseline, result)
