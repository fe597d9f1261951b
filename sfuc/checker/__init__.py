"""Verify and price any schedule. It reads the case directly and shares no logic with a solver."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from sfuc.case import Case, CaseError, Fault
from sfuc.checker.system import Beside, check_system
from sfuc.checker.units import check_units
from sfuc.checker.verdict import TOLERANCE_MW, Rule, Verdict, Violation
from sfuc.common.arrays import Floats

__all__ = ["TOLERANCE_MW", "Rule", "Verdict", "Violation", "check"]


def check(
    case: Case,
    commitment: ArrayLike,
    power: ArrayLike,
    *,
    renewable_power: ArrayLike | None = None,
    charge: ArrayLike | None = None,
    discharge: ArrayLike | None = None,
    shed: ArrayLike | None = None,
) -> Verdict:
    """Check a schedule, given as two tables of units by hours in the case's order.

    The other tables have a row for each plant, store or bus. One that is left out is all zeros.
    """

    def table(values: ArrayLike | None, name: str, count: int, rows: str) -> Floats:
        if values is None and rows != "units":
            return np.zeros((count, case.hours))
        wanted = f"needs a finite number for each of {count} {rows} and {case.hours} hours"
        try:
            numbers = np.asarray(values, dtype=float)
        except (TypeError, ValueError, OverflowError):
            raise CaseError([Fault("result", wanted, name)]) from None
        if numbers.shape != (count, case.hours) or not np.isfinite(numbers).all():
            raise CaseError([Fault("result", wanted, name)])
        return numbers

    state = table(commitment, "commitment", len(case.units), "units")
    output = table(power, "power", len(case.units), "units")
    if not np.isin(state, (0, 1)).all():
        raise CaseError([Fault("result", "every entry must be 0 or 1", "commitment")])
    beside = Beside(
        table(renewable_power, "renewable_power", len(case.renewables), "plants"),
        table(charge, "charge", len(case.storage), "stores"),
        table(discharge, "discharge", len(case.storage), "stores"),
        table(shed, "shed", len(case.bus_names), "buses"),
    )
    verdict = check_system(case, check_units(case, state == 1, output), output, beside)
    return replace(verdict, violations=tuple(sorted(verdict.violations, key=lambda v: v.hours[0])))
