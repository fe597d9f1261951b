"""Other programs' ways of giving a cost, as the fields of a ``Unit``."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from sfuc.case import Unit

Points = Sequence[tuple[float, float]]  # MW and $/h

_NEAR = 1e-9  # MW


def polynomial(low: float, high: float, a: float, b: float, c: float) -> dict[str, Any]:
    """``a + b P + c P²``. Only points can hold a negative cost, so such a line becomes two."""
    if min(a, b) < 0 and not c:
        return {"cost_points": [(mw, a + b * mw) for mw in dict.fromkeys((low, high))]}
    return {"cost_fixed": a, "cost_linear": b, "cost_quadratic": c}


def piecewise(low: float, high: float, points: Points) -> dict[str, Any]:
    """The curve through the points, cut or drawn out to run from ``low`` to ``high``."""
    points = list(dict.fromkeys(points))
    if len(points) < 2 or any(x1 <= x0 for (x0, _), (x1, _) in pairwise(points)):
        return {"cost_points": points}  # for validation to judge

    def at(mw: float) -> tuple[float, float]:
        after = bisect_left([x for x, _ in points], mw, 1, len(points) - 1)
        (x0, y0), (x1, y1) = points[after - 1 : after + 1]
        return mw, y1 if mw == x1 else y0 + (y1 - y0) * (mw - x0) / (x1 - x0)

    inner = [point for point in points if low + _NEAR < point[0] < high - _NEAR]
    return {"cost_points": list(dict.fromkeys([at(low), *inner, at(high)]))}


def starts(tiers: Points) -> dict[str, Any]:
    """Start costs given as pairs of hours off and $."""
    if len({cost for _, cost in tiers}) > 1:
        return {"start_tiers": tiers}
    return {"hot_start_cost": tiers[0][1] if tiers else 0.0}


def slopes(points: Points) -> list[tuple[float, float]]:
    """Each block's upper end in MW, and its cost in $/MWh."""
    return [(x1, (y1 - y0) / (x1 - x0)) for (x0, y0), (x1, y1) in pairwise(points) if x1 > x0]


def corners(points: Points) -> Points:
    """Only the points at which the slope rises. Rounding can make it fall by a hair."""
    kept: list[tuple[float, float]] = []
    for point in points:
        while len(pair := slopes([*kept[-2:], point])) == 2 and pair[1][1] < pair[0][1] + 1e-7:
            kept.pop()
        if not kept or point[0] > kept[-1][0]:
            kept.append(point)
    return kept


def dearest(unit: Unit) -> float:
    """The greater of the unit's marginal and average cost at full output, in $/MWh."""
    top = unit.p_max
    if not top:
        return 0.0
    if unit.cost_points:
        return max([unit.cost_points[-1][1] / top, *(s for _, s in slopes(unit.cost_points))])
    rise = unit.cost_quadratic * top
    return unit.cost_linear + rise + max(rise, unit.cost_fixed / top)
