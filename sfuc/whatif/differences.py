"""How one result differs from another, and whether the difference can be trusted."""

from dataclasses import dataclass

import numpy as np

from sfuc.case.matching import counterparts
from sfuc.checker import check
from sfuc.common.arrays import Bools
from sfuc.common.phrases import CENT, money
from sfuc.result import Result

# SF ends up to about this share above the optimum on the paper's systems. Where no bound says
# better, a smaller difference may come from the heuristic and not from the case.
HEURISTIC_NOISE = 0.01


@dataclass(frozen=True, eq=False)
class Difference:
    """A result against its baseline. ``caution`` says why not to trust ``cost_change``, if so.

    ``before`` is the baseline's commitment in the shape of the result's, matched by unit: off for a
    unit that is new, and unchanged in hours that are. ``span`` is the least and the most that the
    change in the optimum can be, where both results have a bound.
    """

    cost_change: float
    fraction: float | None  # of the baseline's cost, unless that is nothing
    before: Bools
    switched_on: int
    switched_off: int
    caution: str | None
    span: tuple[float, float] | None = None


def difference(baseline: Result, result: Result) -> Difference:
    """Compare two results, or raise ``ValueError`` if either has no schedule."""
    if baseline.total_cost is None or result.total_cost is None:
        raise ValueError("both results need a schedule")
    old, new = (np.asarray(each.commitment, dtype=bool) for each in (baseline, result))
    shared = min(baseline.case.hours, result.case.hours)
    before = new.copy()
    for i, j in enumerate(counterparts(baseline.case, result.case)):
        before[i, :shared] = False if j is None else old[j, :shared]
    span = None
    if baseline.lower_bound is not None and result.lower_bound is not None:
        span = result.lower_bound - baseline.total_cost, result.total_cost - baseline.lower_bound
    change = result.total_cost - baseline.total_cost
    return Difference(
        cost_change=change,
        fraction=change / abs(baseline.total_cost) if baseline.total_cost else None,
        before=before,
        switched_on=int((new & ~before).sum()),
        switched_off=int((before & ~new).sum()),
        caution=_caution(baseline, result, baseline.total_cost, result.total_cost, span),
        span=span,
    )


def _caution(
    baseline: Result, result: Result, old: float, new: float, span: tuple[float, float] | None
) -> str | None:
    if baseline.case.hours != result.case.hours:
        hours = f"{result.case.hours} hours against {baseline.case.hours}"
        return f"The costs cover different horizons: {hours}."
    if abs(new - old) < CENT:
        return None
    if new > old and _serves_as_cheaply(baseline, result, old):
        return "This rise is the method's noise: the baseline's cheaper schedule is still legal."
    if new < old and _serves_as_cheaply(result, baseline, new):
        return "This saving may be the method's noise: the baseline allows this schedule too."
    if span is not None:
        if span[0] > 0 or span[1] < 0:
            return None
        ends = f"between {money(span[0], 0)} and {money(span[1], 0)}"
        return f"This may be the method's noise: the true change lies {ends}."
    # Where the heuristic made the same choices twice, the change is not its doing.
    same_choices = np.array_equal(np.asarray(baseline.commitment), np.asarray(result.commitment))
    if abs(new - old) < HEURISTIC_NOISE * abs(old) and not same_choices:
        return (
            f"A change under {HEURISTIC_NOISE:.0%} may be the heuristic's noise. "
            "Refined or MILP gives a firmer answer."
        )
    return None


def _serves_as_cheaply(source: Result, other: Result, cost: float) -> bool:
    """Whether one result's schedule is legal in the other's case, for no more than ``cost``."""
    if source.case.unit_names != other.case.unit_names:
        return False
    verdict = check(other.case, np.asarray(source.commitment), np.asarray(source.power))
    return verdict.passed and verdict.total_cost < cost + CENT
