"""The checker's violations as sentences, with fuller wording for minimum up and down times."""

import numpy as np

from sfuc.case import Case
from sfuc.checker import Violation, check
from sfuc.common.arrays import Bools
from sfuc.common.phrases import hours_text

MINIMUM_TIMES = ("min_up", "min_down")  # the checker's names for those constraints


def time_violations(case: Case, commitment: Bools) -> list[Violation]:
    """The minimum up and down times of ``case`` that a ``commitment``, (units, hours), violates."""
    # The checker needs outputs too, but they have no effect on these constraints.
    minimum_output = np.array([unit.p_min for unit in case.units])[:, None] * commitment
    violations = check(case, commitment, minimum_output).violations
    return [violation for violation in violations if violation.rule in MINIMUM_TIMES]


def violation_text(case: Case, violation: Violation) -> str:
    """One ``violation`` of a constraint of ``case``, as a sentence."""
    if violation.rule in MINIMUM_TIMES:
        return f"{hours_text(violation.hours).capitalize()}: {_too_short(case, violation)}."
    text = str(violation)
    return f"{text[0].upper()}{text[1:]}."


def unit_violation_text(case: Case, commitment: Bools, unit: str, hour: int | None = None) -> str:
    """Say which minimum up or down time a unit violates before it is repaired; empty if none.

    Args:
        case: The case that the commitment is for.
        commitment: (units, hours).
        unit: The unit's name.
        hour: Of several violations, the one nearest to this hour is named; by default the first.
    """
    violations = [each for each in time_violations(case, commitment) if each.unit == unit]
    if not violations:
        return ""
    nearest = min(violations, key=lambda each: min(abs(h - (hour or 0)) for h in each.hours))
    text = f"Before the repair, {_too_short(case, nearest, f' ({hours_text(nearest.hours)})')}."
    if len(violations) > 1:
        text += f" That is one of its {len(violations)} violations."
    return text


def _too_short(case: Case, violation: Violation, when: str = "") -> str:
    unit = case.units[case.unit_names.index(str(violation.unit))]
    if violation.rule == "min_up":
        return (
            f"{unit.name} stops after {unit.min_up - violation.amount:g} h on{when}, "
            f"but its minimum up time is {unit.min_up:g} h"
        )
    return (
        f"{unit.name} starts after {unit.min_down - violation.amount:g} h off{when}, "
        f"but its minimum down time is {unit.min_down:g} h"
    )
