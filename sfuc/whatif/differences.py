"""How one result differs from another, and whether the difference can be trusted."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sfuc.case import Case, CaseError
from sfuc.case.matching import match_units
from sfuc.checker import check
from sfuc.common.arrays import Bools
from sfuc.common.phrases import CENT, money
from sfuc.formats.frames import result_frame
from sfuc.result import Result

# SF ends up to about this share above the optimum on the paper's systems. Where no bound says
# better, a smaller difference may come from the heuristic and not from the case.
HEURISTIC_NOISE = 0.01


@dataclass(frozen=True, eq=False)
class Difference:
    """A result against its baseline. ``caution`` says why not to trust ``cost_change``, if so.

    ``before`` is the baseline's commitment in the shape of the result's, matched by unit: off for a
    unit that is new, and unchanged in hours that are. ``span`` is the least and the most that the
    change in the optimum can be, where both results have a bound. The changes in tonnes of CO2 and
    in MWh curtailed and shed are ``None`` where the result's case has no such thing.
    """

    cost_change: float
    fraction: float | None  # of the baseline's cost, unless that is nothing
    before: Bools
    switched_on: int
    switched_off: int
    caution: str | None
    span: tuple[float, float] | None = None
    emissions_change: float | None = None
    curtailed_change: float | None = None
    shed_change: float | None = None


class Tallies(NamedTuple):
    """Tonnes, MWh and MWh over the horizon; ``None`` where the case has no such thing."""

    emissions: float | None
    curtailed: float | None
    shed: float | None


def tallies(result: Result) -> Tallies:
    """What a schedule comes to, beside its cost. The load table's renewables count too."""
    sums = result_frame(result, "hours").sum()
    if "curtailed" not in sums and any(result.case.renewable_max):
        sums["curtailed"] = sum(result.case.renewable_max) - sums["renewable"]
    curtailed, shed = (
        max(round(float(sums[name]), 3), 0) + 0.0 if name in sums else None
        for name in ("curtailed", "shed")
    )
    return Tallies(float(sums["emissions"]) if "emissions" in sums else None, curtailed, shed)


def difference(baseline: Result, result: Result) -> Difference:
    """Compare two results, or raise ``ValueError`` if either has no schedule."""
    if baseline.total_cost is None or result.total_cost is None:
        raise ValueError("both results need a schedule")
    old, new = (np.asarray(each.commitment, dtype=bool) for each in (baseline, result))
    shared = min(baseline.case.hours, result.case.hours)
    before = new.copy()
    for i, j in enumerate(match_units(baseline.case, result.case)):
        before[i, :shared] = False if j is None else old[j, :shared]
    span = None
    if baseline.lower_bound is not None and result.lower_bound is not None:
        span = result.lower_bound - baseline.total_cost, result.total_cost - baseline.lower_bound
    change = result.total_cost - baseline.total_cost
    was = tallies(baseline)
    if was.emissions is None:  # rates that were filled in for the question held before it too
        was = was._replace(emissions=_emissions_at(result.case, baseline))
    emissions, curtailed, shed = (
        None if b is None else b - (a or 0.0) for a, b in zip(was, tallies(result), strict=True)
    )
    return Difference(
        cost_change=change,
        fraction=change / abs(baseline.total_cost) if baseline.total_cost else None,
        before=before,
        switched_on=int((new & ~before).sum()),
        switched_off=int((before & ~new).sum()),
        caution=_caution(baseline, result, baseline.total_cost, result.total_cost, span),
        span=span,
        emissions_change=emissions,
        curtailed_change=curtailed,
        shed_change=shed,
    )


def _emissions_at(rated: Case, result: Result) -> float:
    energy = np.asarray(result.power).sum(axis=1)
    rows = zip(rated.units, match_units(result.case, rated), strict=True)
    return float(sum(unit.co2_rate * energy[j] for unit, j in rows if j is not None))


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
    beside = source.stages[-1].resources
    try:
        tables = beside.tables if beside else {}
        verdict = check(
            other.case, np.asarray(source.commitment), np.asarray(source.power), **tables
        )
    except CaseError:  # it has rows for other plants, stores or buses
        return False
    return verdict.passed and verdict.total_cost < cost + CENT
