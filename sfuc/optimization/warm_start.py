"""A warm start: the result of a case, carried over to an edited version of that case.

The methods ``refined`` and ``milp`` search for a cheaper schedule than SF's. With a warm start,
they can begin from the previous commitment, and work mainly on the hours that the edit affects.
"""

from dataclasses import fields
from typing import NamedTuple

import numpy as np

from sfuc.case import Case
from sfuc.case.fields import LOAD_SERIES
from sfuc.case.matching import match_units, parameters_of
from sfuc.common.arrays import Bools, Floats
from sfuc.components.system import fleet_of
from sfuc.records import Improvement
from sfuc.result import Result

# The load and the pins (which hold a unit on or off in an hour) are compared hour by hour, and the
# units one by one. An edit to anything else affects every hour.
_COMPARED_AS_A_WHOLE = tuple(
    field.name
    for field in fields(Case)
    if field.compare and field.name not in ("units", "pins", *LOAD_SERIES)
)
_SAME_LOAD_MW = 1e-4


class WarmStart(NamedTuple):
    """What a search can reuse from the previous result."""

    commitment: Bools  # (units, hours) of the new case, whose constraints it may violate
    touched: Bools  # the hours that the edit affects, (hours,)
    # If the previous result has a lower bound by Lagrangian relaxation: the multipliers of energy
    # and reserve in $/MWh, (2, hours), and that result's (cost - bound) / |bound|.
    prices: Floats | None
    gap: float | None


def warm_start_from(result: Result, case: Case, default: Bools) -> WarmStart | None:
    """Carry a previous ``result`` over to ``case``.

    Args:
        result: The result of a similar case.
        case: The case to solve now.
        default: The commitment for units and hours that are new, (units, hours).

    Returns:
        The warm start; ``None`` if the result has no schedule, or no unit in common with the case.
    """
    matches = match_units(result.case, case)
    new_rows = [new for new, old in enumerate(matches) if old is not None]
    old_rows = [old for old in matches if old is not None]
    if result.total_cost is None or not new_rows:
        return None
    last, shared_hours = result.stages[-1], min(case.hours, result.case.hours)
    on = default.copy()
    on[new_rows, :shared_hours] = last.commitment[old_rows, :shared_hours]
    touched = _touched_hours(result.case, case, old_rows, new_rows)
    if not isinstance(last, Improvement) or last.bound_prices is None or not last.price_bound:
        return WarmStart(on, touched, prices=None, gap=None)
    # New hours take the prices of the last old one.
    new_hours = np.repeat(last.bound_prices[:, -1:], case.hours - shared_hours, axis=1)
    prices = np.hstack([last.bound_prices[:, :shared_hours], new_hours])
    gap = (result.total_cost - last.price_bound) / abs(last.price_bound)
    return WarmStart(on, touched, prices, gap)


def _touched_hours(old: Case, new: Case, old_rows: list[int], new_rows: list[int]) -> Bools:
    touched = np.ones(new.hours, dtype=bool)
    if not _same_system(old, new, old_rows, new_rows):
        return touched
    hours = min(old.hours, new.hours)
    old_load = [getattr(old, name)[:hours] for name in LOAD_SERIES]
    new_load = [getattr(new, name)[:hours] for name in LOAD_SERIES]
    load_differs = np.abs(np.subtract(old_load, new_load)) > _SAME_LOAD_MW
    # A lock is the reason, such as a pin, why a unit must be on or off in an hour.
    lock_differs = fleet_of(old).lock[old_rows, :hours] != fleet_of(new).lock[new_rows, :hours]
    touched[:hours] = load_differs.any(axis=0) | lock_differs.any(axis=0)
    if old.hours != new.hours:  # the last shared hour has gained or lost the hours after it
        touched[hours - 1] = True
    return touched


def _same_system(old: Case, new: Case, old_rows: list[int], new_rows: list[int]) -> bool:
    """Whether the cases differ only in their load, their pins, and their units' names or order."""
    if any(getattr(old, name) != getattr(new, name) for name in _COMPARED_AS_A_WHOLE):
        return False
    if not len(new_rows) == len(old.units) == len(new.units):
        return False
    return old.units == new.units or all(
        parameters_of(old.units[i]) == parameters_of(new.units[j])
        for i, j in zip(old_rows, new_rows, strict=True)
    )
