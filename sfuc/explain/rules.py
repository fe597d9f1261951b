"""Broken rules, as the checker finds them, in a student's words."""

import numpy as np

from sfuc.case import Case
from sfuc.checker import Violation, check
from sfuc.common.arrays import Bools
from sfuc.common.phrases import hours_text

MINIMUM_TIMES = ("min_up", "min_down")


def time_violations(case: Case, commitment: Bools) -> list[Violation]:
    """The minimum times that a commitment breaks, whatever the outputs."""
    idling = np.array([unit.p_min for unit in case.units])[:, None] * commitment
    return [v for v in check(case, commitment, idling).violations if v.rule in MINIMUM_TIMES]


def violation_text(case: Case, violation: Violation) -> str:
    """One broken rule as a sentence."""
    if violation.rule not in MINIMUM_TIMES:
        text = str(violation)
        return f"{text[0].upper()}{text[1:]}."
    return f"{hours_text(violation.hours).capitalize()}: {_too_soon(case, violation)}."


def breach(case: Case, commitment: Bools, unit: str, hour: int | None = None) -> str:
    """The minimum time that a unit breaks nearest to ``hour``, or else first; empty if none."""
    own = [v for v in time_violations(case, commitment) if v.unit == unit]
    if not own:
        return ""
    nearest = min(own, key=lambda v: min(abs(h - (hour or 0)) for h in v.hours))
    others = f" That is one of its {len(own)} breaches." if own[1:] else ""
    return f"In the draft {_too_soon(case, nearest, f' ({hours_text(nearest.hours)})')}.{others}"


def _too_soon(case: Case, violation: Violation, when: str = "") -> str:
    unit = case.units[case.unit_names.index(str(violation.unit))]
    if violation.rule == "min_up":
        did, spell, limit, hours = "stops", "on", "up", unit.min_up
    else:
        did, spell, limit, hours = "starts", "off", "down", unit.min_down
    return (
        f"{unit.name} {did} after {hours - violation.amount:g} h {spell}{when}, "
        f"but its minimum {limit} time is {hours:g} h"
    )
