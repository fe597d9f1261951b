"""Compare a result with its baseline: the change in cost, commitment, CO2 and lost energy.

The comparison also warns where the change in cost may come from the method's suboptimality
("noise") and not from the edit to the case.
"""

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
    """How a result differs from its baseline. Every change is the result less the baseline.

    Attributes:
        cost_change: The change in total cost, in $.
        fraction: That change as a fraction of the baseline's cost; ``None`` if that cost is 0.
        before: The baseline's commitment in the shape of the result's, (units, hours). A unit
            that the baseline lacks is off, and an hour that it lacks counts as unchanged.
        switched_on: The unit-hours that are on in the result and off in the baseline.
        switched_off: The unit-hours that are off in the result and on in the baseline.
        caution: Why ``cost_change`` should not be trusted; ``None`` if there is no such reason.
        span: The lowest and highest possible change in the optimal cost, in $, where both
            results have a lower bound.
        emissions_change: Tonnes of CO2; ``None`` if the result's case has no CO2 rates.
        curtailed_change: MWh curtailed; ``None`` if the result's case has no renewables.
        shed_change: MWh of load shed; ``None`` if the result's case allows no load shedding.
    """

    cost_change: float
    fraction: float | None
    before: Bools
    switched_on: int
    switched_off: int
    caution: str | None
    span: tuple[float, float] | None = None
    emissions_change: float | None = None
    curtailed_change: float | None = None
    shed_change: float | None = None


class ScheduleTotals(NamedTuple):
    """Totals over the horizon. Each is ``None`` where the case has no such quantity."""

    emissions: float | None  # tonnes of CO2
    curtailed: float | None  # MWh
    shed: float | None  # MWh


def schedule_totals(result: Result) -> ScheduleTotals:
    """The CO2, curtailment and load shedding of the schedule in ``result``.

    Curtailment includes that of the load table's renewables (``Case.renewable_max``).
    """
    sums = result_frame(result, "hours").sum()
    if "curtailed" not in sums and any(result.case.renewable_max):
        sums["curtailed"] = sum(result.case.renewable_max) - sums["renewable"]
    return ScheduleTotals(
        emissions=float(sums["emissions"]) if "emissions" in sums else None,
        curtailed=_rounded_energy(sums.get("curtailed")),
        shed=_rounded_energy(sums.get("shed")),
    )


def difference(baseline: Result, result: Result) -> Difference:
    """Compare two results. Their cases may differ in their units and in their horizons.

    Args:
        baseline: The result before an edit.
        result: The result after it.

    Returns:
        The changes from the baseline to the result.

    Raises:
        ValueError: If either result has no schedule.
    """
    old_cost, new_cost = baseline.total_cost, result.total_cost
    if old_cost is None or new_cost is None:
        raise ValueError("both results need a schedule")
    span = None
    if baseline.lower_bound is not None and result.lower_bound is not None:
        span = result.lower_bound - old_cost, new_cost - baseline.lower_bound

    before = _aligned_commitment(baseline, result)
    after = np.asarray(result.commitment, dtype=bool)

    old_totals, new_totals = schedule_totals(baseline), schedule_totals(result)
    old_emissions = old_totals.emissions
    if old_emissions is None:
        # CO2 rates that were only entered for this what-if were true of the baseline too.
        old_emissions = _emissions_at_rates_of(result.case, baseline)

    return Difference(
        cost_change=new_cost - old_cost,
        fraction=(new_cost - old_cost) / abs(old_cost) if old_cost else None,
        before=before,
        switched_on=int((after & ~before).sum()),
        switched_off=int((before & ~after).sum()),
        caution=_caution(baseline, result, old_cost, new_cost, span),
        span=span,
        emissions_change=_change(old_emissions, new_totals.emissions),
        curtailed_change=_change(old_totals.curtailed, new_totals.curtailed),
        shed_change=_change(old_totals.shed, new_totals.shed),
    )


def _rounded_energy(mwh: float | None) -> float | None:
    """Rounded to the nearest kWh, and never negative."""
    if mwh is None:
        return None
    return max(round(float(mwh), 3), 0) + 0.0  # adding 0.0 turns -0.0 into 0.0


def _change(old: float | None, new: float | None) -> float | None:
    """New less old. A total that only the baseline lacks counts as 0 there."""
    if new is None:
        return None
    return new - (old or 0.0)


def _aligned_commitment(baseline: Result, result: Result) -> Bools:
    """The baseline's commitment, rearranged to the units and hours of the result."""
    old = np.asarray(baseline.commitment, dtype=bool)
    aligned = np.array(result.commitment, dtype=bool)
    common_hours = min(baseline.case.hours, result.case.hours)
    for row, old_row in enumerate(match_units(baseline.case, result.case)):
        aligned[row, :common_hours] = False if old_row is None else old[old_row, :common_hours]
    return aligned


def _emissions_at_rates_of(case: Case, result: Result) -> float:
    """Tonnes of CO2 from the output in ``result``, at the units' CO2 rates in ``case``."""
    energy = np.asarray(result.power).sum(axis=1)
    matched = zip(case.units, match_units(result.case, case), strict=True)
    return float(sum(unit.co2_rate * energy[row] for unit, row in matched if row is not None))


def _caution(
    baseline: Result,
    result: Result,
    old_cost: float,
    new_cost: float,
    span: tuple[float, float] | None,
) -> str | None:
    """A sentence that says why the change in cost may mislead, if it may."""
    if baseline.case.hours != result.case.hours:
        return (
            "The costs cover different horizons: "
            f"{result.case.hours} hours against {baseline.case.hours}."
        )
    if abs(new_cost - old_cost) < CENT:
        return None
    if new_cost > old_cost and _is_feasible_within_cost(baseline, result.case, old_cost):
        return "This rise is the method's noise: the baseline's cheaper schedule is still feasible."
    if new_cost < old_cost and _is_feasible_within_cost(result, baseline.case, new_cost):
        return (
            "This saving may be the method's noise: this schedule is feasible in the baseline too."
        )
    if span is not None:
        lowest, highest = span
        if lowest > 0 or highest < 0:  # the bounds prove the sign of the change
            return None
        return (
            "This may be the method's noise: the true change lies "
            f"between {money(lowest, 0)} and {money(highest, 0)}."
        )
    # If the heuristic chose the same commitment twice, the change must come from the case.
    same_commitment = np.array_equal(np.asarray(baseline.commitment), np.asarray(result.commitment))
    if abs(new_cost - old_cost) < HEURISTIC_NOISE * abs(old_cost) and not same_commitment:
        return (
            f"A change under {HEURISTIC_NOISE:.0%} may be the heuristic's noise. "
            "Refined or MILP gives a more reliable answer."
        )
    return None


def _is_feasible_within_cost(result: Result, case: Case, cost: float) -> bool:
    """Whether the result's schedule is feasible in another case, for at most ``cost`` there."""
    if result.case.unit_names != case.unit_names:
        return False
    resources = result.stages[-1].resources
    tables = resources.tables if resources else {}
    try:
        verdict = check(case, np.asarray(result.commitment), np.asarray(result.power), **tables)
    except CaseError:  # some component has a different number of rows in the two cases
        return False
    return verdict.passed and verdict.total_cost < cost + CENT
