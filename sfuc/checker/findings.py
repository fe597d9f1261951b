"""What the check of one component returns, and the tools that those checks share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sfuc.case import Case
from sfuc.case.fields import TABLES
from sfuc.checker.verdict import TOLERANCE_MW, Rule, Violation
from sfuc.common.arrays import Floats

# MW, (rows, hours), by the result table's name. ``power`` is the thermal units' output.
Schedule = Mapping[str, Floats]


@dataclass(frozen=True)
class Findings:
    """One component's part of the verdict. It is empty where the case has no such component."""

    violations: Sequence[Violation] = ()
    costs: Mapping[str, Floats] = field(default_factory=dict)  # $ in each hour, by kind
    tables: Mapping[str, Any] = field(default_factory=dict)  # further attributes of ``Verdict``


def column(rows: Sequence[object], name: str) -> Floats:
    """One field of every row, (rows, 1). A blank is NaN, so no comparison with it is true."""
    return np.array([getattr(row, name) for row in rows], dtype=float)[:, None]


def outside(values: Floats, low: Floats | float, high: Floats) -> Floats:
    """How far each value lies outside its limits; negative inside them."""
    return np.maximum(low - values, values - high)


def violations_where(case: Case, table: str, rule: Rule, excess: Floats) -> list[Violation]:
    """A violation of ``rule`` wherever ``excess`` is above the tolerance.

    ``excess`` is MW or MWh, (rows of the case's table of that name, hours).
    """
    names = case.row_names(table)
    found = []
    for row, k in np.argwhere(excess > TOLERANCE_MW).tolist():
        amount = float(excess[row, k])
        if table == "units":
            found.append(Violation(rule, names[row], (k + 1,), amount))
        else:
            place = f"{TABLES[table].label} {names[row]}"
            found.append(Violation(rule, None, (k + 1,), amount, place))
    return found
