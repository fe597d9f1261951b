"""Convert between other programs' cost curves and the cost fields of a thermal ``Unit``."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from sfuc.case import Unit

CostPoints = Sequence[tuple[float, float]]  # output in MW, and the cost of running there in $/h
UnitFields = dict[str, Any]  # keyword arguments for ``Unit``

_SAME_OUTPUT_MW = 1e-9
_SAME_INCREMENTAL_COST = 1e-7  # $/MWh


class CurveBlock(NamedTuple):
    """One straight block of a piecewise linear cost curve."""

    end: float  # the output at its upper end
    incremental_cost: float  # $/MWh


def polynomial(
    p_min: float, p_max: float, *, no_load: float, linear: float = 0.0, quadratic: float = 0.0
) -> UnitFields:
    """The fields for the cost ``no_load + linear * P + quadratic * P**2`` at output P.

    Args:
        p_min: The unit's minimum output, MW.
        p_max: Its maximum output, MW.
        no_load: $/h.
        linear: $/MWh.
        quadratic: $/MW²h.

    Returns:
        The three cost terms. They may not be negative, so a straight line with a negative term
        is given as ``cost_points`` instead.
    """
    if min(no_load, linear) < 0 and not quadratic:
        ends = dict.fromkeys((p_min, p_max))
        return {"cost_points": [(mw, no_load + linear * mw) for mw in ends]}
    return {"cost_fixed": no_load, "cost_linear": linear, "cost_quadratic": quadratic}


def piecewise(p_min: float, p_max: float, points: CostPoints) -> UnitFields:
    """The fields for the curve through ``points``, cut or extended to span p_min to p_max (MW)."""
    points = list(dict.fromkeys(points))
    outputs = [mw for mw, _ in points]
    if len(points) < 2 or any(later <= first for first, later in pairwise(outputs)):
        return {"cost_points": points}  # the case's validation will say what is wrong

    def point_at(mw: float) -> tuple[float, float]:
        after = bisect_left(outputs, mw, 1, len(points) - 1)
        (mw0, cost0), (mw1, cost1) = points[after - 1], points[after]
        if mw == mw1:
            return mw, cost1
        return mw, cost0 + (cost1 - cost0) * (mw - mw0) / (mw1 - mw0)

    low, high = p_min + _SAME_OUTPUT_MW, p_max - _SAME_OUTPUT_MW
    inner = [(mw, cost) for mw, cost in points if low < mw < high]
    return {"cost_points": list(dict.fromkeys([point_at(p_min), *inner, point_at(p_max)]))}


def start_up(costs_by_time_offline: Sequence[tuple[float, float]]) -> UnitFields:
    """The fields for start-up costs that are given as pairs of (hours offline, $)."""
    costs = [cost for _, cost in costs_by_time_offline]
    if len(set(costs)) > 1:
        return {"start_tiers": costs_by_time_offline}
    return {"hot_start_cost": costs[0] if costs else 0.0}


def blocks_between(points: CostPoints) -> list[CurveBlock]:
    """The blocks between consecutive ``points``, with their ends in MW."""
    return [
        CurveBlock(end=mw1, incremental_cost=(cost1 - cost0) / (mw1 - mw0))
        for (mw0, cost0), (mw1, cost1) in pairwise(points)
        if mw1 > mw0
    ]


def strictly_convex(points: CostPoints) -> CostPoints:
    """The ends of the curve, and those ``points`` at which the incremental cost rises.

    A valid curve is convex, but rounding can make its incremental cost fall very slightly.
    """
    kept: list[tuple[float, float]] = []
    for point in points:
        while _middle_point_is_redundant([*kept[-2:], point]):
            kept.pop()
        if not kept or point[0] > kept[-1][0]:
            kept.append(point)
    return kept


def _middle_point_is_redundant(points: CostPoints) -> bool:
    blocks = blocks_between(points)
    if len(blocks) != 2:
        return False
    return blocks[1].incremental_cost < blocks[0].incremental_cost + _SAME_INCREMENTAL_COST


def lowest_incremental_cost(unit: Unit) -> float:
    """The ``unit``'s incremental cost just above its minimum output, in $/MWh."""
    if unit.cost_points:
        blocks = blocks_between(unit.cost_points)
        return blocks[0].incremental_cost if blocks else 0.0
    return unit.cost_linear + 2 * unit.cost_quadratic * unit.p_min


def cost_of_shortest_run(unit: Unit) -> float:
    """$ to start the ``unit`` from cold, hold its minimum output for min_up hours, and stop."""
    if unit.cost_points:
        hourly = unit.cost_points[0][1]
    else:
        per_mwh = unit.cost_linear + unit.cost_quadratic * unit.p_min
        hourly = unit.cost_fixed + per_mwh * unit.p_min
    start_up_costs = [cost for _, cost in unit.start_tiers] or [unit.hot_start_cost]
    return max(start_up_costs) + unit.min_up * hourly + unit.shutdown_cost


def highest_cost_per_mwh(unit: Unit) -> float:
    """The greater of the ``unit``'s incremental and average cost at full output, in $/MWh."""
    if not unit.p_max:
        return 0.0
    if unit.cost_points:
        average = unit.cost_points[-1][1] / unit.p_max
        incremental = [block.incremental_cost for block in blocks_between(unit.cost_points)]
        return max([average, *incremental])
    # For a + bP + cP², the incremental cost is b + 2cP and the average is b + cP + a/P.
    quadratic_part = unit.cost_quadratic * unit.p_max
    return unit.cost_linear + quadratic_part + max(quadratic_part, unit.cost_fixed / unit.p_max)
