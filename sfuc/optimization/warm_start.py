"""An earlier result, laid over a case that has been edited since."""

from typing import NamedTuple

import numpy as np

from sfuc.case import Case
from sfuc.case.fields import LOAD_SERIES
from sfuc.case.matching import match_units, parameters_of
from sfuc.common.arrays import Bools, Floats
from sfuc.components.system import fleet_of
from sfuc.records import Improvement
from sfuc.result import Result

# An edit to any of these touches every hour.
_WHOLE_HORIZON = ("carbon_price", "shedding_cost", "renewables", "storage", "buses", "lines")


class WarmStart(NamedTuple):
    """Its commitment, which may break the new case's rules, and the hours that the edit touches.

    ``prices`` gave it a bound and ``gap`` is what they proved; ``None`` unless it had been refined.
    """

    commitment: Bools
    touched: Bools
    prices: Floats | None
    gap: float | None


def warm_start_from(result: Result, case: Case, usual: Bools) -> WarmStart | None:
    """New units and hours are as in ``usual``. ``None`` if the result has nothing to offer."""
    rows = match_units(result.case, case)
    pairs = [(i, j) for i, j in enumerate(rows) if j is not None]
    if result.total_cost is None or not pairs:
        return None
    old, last, hours = result.case, result.stages[-1], min(case.hours, result.case.hours)
    mine, theirs = map(list, zip(*pairs, strict=True))
    on, touched = usual.copy(), np.ones(case.hours, dtype=bool)
    on[mine, :hours] = last.commitment[theirs, :hours]
    same = (parameters_of(case.units[i]) == parameters_of(old.units[j]) for i, j in pairs)
    alike = all(getattr(old, name) == getattr(case, name) for name in _WHOLE_HORIZON)
    alike &= len(pairs) == len(old.units) == len(case.units)
    if alike and (old.units == case.units or all(same)):
        a, b = ([getattr(c, name)[:hours] for name in LOAD_SERIES] for c in (old, case))
        locks = fleet_of(old).lock[theirs, :hours] != fleet_of(case).lock[mine, :hours]
        touched[:hours] = (np.abs(np.subtract(a, b)) > 1e-4).any(axis=0) | locks.any(axis=0)
        touched[hours - 1] |= old.hours != case.hours
    if not isinstance(last, Improvement) or last.bound_prices is None or not last.price_bound:
        return WarmStart(on, touched, None, None)
    prices = last.bound_prices
    prices = np.hstack([prices[:, :hours], np.repeat(prices[:, -1:], case.hours - hours, 1)])
    return WarmStart(
        on, touched, prices, (result.total_cost - last.price_bound) / abs(last.price_bound)
    )
