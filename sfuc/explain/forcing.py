"""What it costs to hold one cell the other way."""

import numpy as np

from sfuc.common.phrases import CENT, money
from sfuc.explain.words import changes_between, changes_text, more_or_less, sentences, state
from sfuc.result import Result


def forced_text(free: Result, forced: Result, unit: str, hour: int, *, on: bool) -> str:
    """Word ``forced``, the result with that cell pinned, against ``free``, the one without."""
    held = f"With {unit} held {state(on)} in hour {hour},"
    if forced.total_cost is None:
        if forced.status == "infeasible":
            return sentences(f"{held} the case is infeasible.", *forced.problems[:2])
        return f"{held} no schedule was found, though one may exist."
    if free.total_cost is None:
        return f"{held} a schedule is found, which costs {money(forced.total_cost)}."
    change = forced.total_cost - free.total_cost
    old, new = (np.asarray(each.commitment, dtype=bool) for each in (free, forced))
    changes = sorted(changes_between(free.case, old, new), key=lambda each: each.unit != unit)
    lesson = ""
    if any((pin.unit, pin.hour) == (unit, hour) for pin in free.case.pins):
        lesson = "This replaces the case's own pin."
    elif change < -CENT:
        lesson = "A pin cannot lower the optimum, so the first schedule was not the best one."
    elif old[free.case.unit_names.index(unit), hour - 1] == on:
        lesson = f"Later stages switch it {state(on)} anyway."
    return sentences(
        f"{held} the final schedule costs {more_or_less(change)}: {money(forced.total_cost)}.",
        f"In it, {changes_text(changes)}.",
        lesson,
    )
