"""Verify and price any schedule. It reads the case directly and shares no logic with a solver."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from sfuc.case import Case, CaseError, Fault
from sfuc.case.fields import RESULTS, TABLES
from sfuc.checker.demand import check_shedding
from sfuc.checker.network import check_network
from sfuc.checker.renewable import check_renewables
from sfuc.checker.storage import check_storage
from sfuc.checker.system import check_power_balance, check_reserve
from sfuc.checker.thermal import check_thermal
from sfuc.checker.verdict import TOLERANCE_MW, Rule, Verdict, Violation
from sfuc.common.arrays import Floats

__all__ = ["TOLERANCE_MW", "Rule", "Verdict", "Violation", "check"]

# Each takes the case and the schedule's tables, and returns its ``Findings``.
COMPONENT_CHECKS = (
    check_renewables,
    check_storage,
    check_shedding,
    check_network,
)


def check(
    case: Case,
    commitment: ArrayLike,
    power: ArrayLike,
    *,
    renewable_power: ArrayLike | None = None,
    charge: ArrayLike | None = None,
    discharge: ArrayLike | None = None,
    shed: ArrayLike | None = None,
    **other_tables: ArrayLike | None,
) -> Verdict:
    """Check a schedule against every constraint of a case, and work out its true cost.

    Every table has its rows in the case's order and a column for each hour. An optional table
    that is left out counts as all zeros.

    Args:
        case: The system and its load.
        commitment: 1 where a thermal unit is on and 0 where it is off, (units, hours).
        power: The thermal units' output in MW, (units, hours).
        renewable_power: MW, (renewable plants, hours).
        charge: MW drawn from the grid, (storage units, hours).
        discharge: MW given to the grid, (storage units, hours).
        shed: MW of demand not served, (buses, hours).
        **other_tables: The MW of any further component, under its result table's name.

    Returns:
        The violated constraints, in order of their first hour, and the costs in $.

    Raises:
        CaseError: If a table has the wrong shape, or an entry that is not a finite number.
    """
    state = _as_table(case, commitment, "commitment", "units")
    schedule = {"power": _as_table(case, power, "power", "units")}
    if not np.isin(state, (0, 1)).all():
        raise CaseError([Fault("result", "every entry must be 0 or 1", "commitment")])
    given = {"renewable_power": renewable_power, "charge": charge, "discharge": discharge}
    schedule |= _injection_tables(case, {**given, "shed": shed, **other_tables})

    verdict = check_thermal(case, state == 1, schedule["power"])
    violations = [
        *verdict.violations,
        *check_power_balance(case, schedule),
        *check_reserve(case, verdict.available, schedule["power"]),
    ]
    for check_component in COMPONENT_CHECKS:
        findings = check_component(case, schedule)
        violations += findings.violations
        costs = verdict.other_costs | dict(findings.costs)
        verdict = replace(verdict, other_costs=costs, **findings.tables)
    return replace(verdict, violations=tuple(sorted(violations, key=lambda each: each.hours[0])))


def _injection_tables(case: Case, given: Mapping[str, ArrayLike | None]) -> dict[str, Floats]:
    """Every table of MW but the thermal units', with zeros for those that are not given."""
    expected = {name: table for name, table in RESULTS.items() if table.injection}
    for name in given:
        if name not in expected:
            raise TypeError(f"check() got an unexpected keyword argument {name!r}")
    tables = {}
    for name, table in expected.items():
        values = given.get(name)
        if values is None:
            tables[name] = np.zeros((len(case.row_names(table.rows)), case.hours))
        else:
            tables[name] = _as_table(case, values, name, table.rows)
    return tables


def _as_table(case: Case, values: ArrayLike, name: str, rows: str) -> Floats:
    """The values as an array with a row for each row of the case's table named ``rows``."""
    count = len(case.row_names(rows))
    wanted = (
        f"needs a finite number for each of {count} {TABLES[rows].plural} and {case.hours} hours"
    )
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise CaseError([Fault("result", wanted, name)]) from None
    if numbers.shape != (count, case.hours) or not np.isfinite(numbers).all():
        raise CaseError([Fault("result", wanted, name)])
    return numbers
