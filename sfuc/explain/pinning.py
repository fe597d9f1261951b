"""What it costs to pin a unit on or off in one hour, found by comparing two results."""

import numpy as np

from sfuc.common.phrases import CENT, money
from sfuc.explain.wording import changes_between, changes_text, more_or_less, on_or_off, sentences
from sfuc.result import Result


def pinned_text(original: Result, pinned: Result, unit: str, hour: int, *, on: bool) -> str:
    """Say how a pin changes the cost and the commitment, or why it leaves no schedule.

    Args:
        original: The result without the pin.
        pinned: The result of the same case with the pin.
        unit: The name of the pinned unit.
        hour: The pinned hour, counted from 1.
        on: Whether the unit is pinned on.
    """
    with_pin = f"With {unit} held {on_or_off(on)} in hour {hour},"
    if pinned.total_cost is None:
        if pinned.status == "infeasible":
            return sentences(f"{with_pin} the case is infeasible.", *pinned.problems[:2])
        return f"{with_pin} no schedule was found, though one may exist."
    if original.total_cost is None:
        return f"{with_pin} a schedule is found, which costs {money(pinned.total_cost)}."

    case, cost_change = original.case, pinned.total_cost - original.total_cost
    old = np.asarray(original.commitment, dtype=bool)
    new = np.asarray(pinned.commitment, dtype=bool)
    changes = sorted(changes_between(case, old, new), key=lambda change: change.unit != unit)
    remark = ""
    if any((pin.unit, pin.hour) == (unit, hour) for pin in case.pins):
        remark = "This replaces the case's own pin."
    elif cost_change < -CENT:
        remark = "A pin cannot lower the optimal cost, so the first schedule was not optimal."
    elif old[case.unit_names.index(unit), hour - 1] == on:
        remark = f"Later stages switch it {on_or_off(on)} anyway."
    return sentences(
        f"{with_pin} the final schedule costs {more_or_less(cost_change)}: "
        f"{money(pinned.total_cost)}.",
        f"Compared with the first schedule, {changes_text(changes)}.",
        remark,
    )
