"""Why a method had no choice about a unit in an hour: must-run, a pin, or its initial state."""

from sfuc.case import Case, Unit
from sfuc.common.phrases import mw
from sfuc.components.system import fleet_of
from sfuc.records import Lock


def case_lock_text(case: Case, j: int, k: int) -> str:
    """Why ``case`` itself fixes unit ``j`` in hour ``k``, both from 0; empty if it does not."""
    unit, lock = case.units[j], Lock(fleet_of(case).lock[j, k])
    if lock == Lock.FREE:
        return ""
    previous_output = unit.initial_power if k == 0 else None
    return lock_text(unit, lock, previous_output or 0.0, "the method")


def lock_text(unit: Unit, lock: Lock, previous_output: float, method: str) -> str:
    """Say what holds a unit on or off in an hour.

    Args:
        unit: The thermal unit.
        lock: What holds it; not ``Lock.FREE``.
        previous_output: Its MW in the hour before, or 0 if that is not known.
        method: What the sentence calls the method, such as ``SF``.
    """
    match lock:
        case Lock.MUST_RUN:
            return f"It is a must-run unit, so {method} has no choice."
        case Lock.PINNED_ON:
            return f"The case pins it on in this hour, so {method} has no choice."
        case Lock.PINNED_OFF:
            return (
                f"The case pins it off in this hour, as for an outage, so {method} has no choice."
            )
        case Lock.OWED_UP:
            return (
                f"It had run for {unit.history} h before hour 1, and its minimum up time of "
                f"{unit.min_up:g} h keeps it on through hour {unit.min_up - unit.history:g}."
            )
        case Lock.OWED_DOWN:
            return (
                f"It had been off for {-unit.history} h before hour 1, and its minimum down time "
                f"of {unit.min_down:g} h keeps it off through hour "
                f"{unit.min_down + unit.history:g}."
            )
        case Lock.SHUTDOWN_LIMIT:
            limit = unit.shutdown_limit or 0.0
            if previous_output > limit:
                return (
                    f"It produced {mw(previous_output)} in the hour before, and can shut down "
                    f"only from {mw(limit)} or less."
                )
            return f"It cannot yet have ramped down to its shutdown limit of {mw(limit)}."
    return "The feasibility check forced it off in this hour."
