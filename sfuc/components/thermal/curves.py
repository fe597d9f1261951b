"""The thermal units' production cost curves, as arrays: equation (2) of the SF paper.

One form holds both quadratic and piecewise linear costs. For a running unit at P MW:

    cost(P) = base + sum over segments of slope * MW in that segment + curvature * (P - p_min)²
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sfuc.case import Unit
from sfuc.common.arrays import Floats, Ints, read_only
from sfuc.records import Blocks


class Curves(NamedTuple):
    """A convex cost curve for each unit. A quadratic has a single segment.

    Empty segments with the last slope fill out the shorter rows.
    """

    base: Floats  # $/h at p_min, (units,)
    edges: Floats  # the MW at which segments meet, from p_min to p_max, (units, segments + 1)
    slopes: Floats  # incremental cost in $/MWh (of a quadratic, at p_min), (units, segments)
    curvature: Floats  # $/MW²h, (units,)

    def cost(self, power: Floats) -> Floats:
        """The $/h of running at ``power`` MW, which has a row for each unit."""
        cost = self.base[:, None] + self.curvature[:, None] * (power - self.edges[:, :1]) ** 2
        for i in range(self.slopes.shape[1]):
            left, right = self.edges[:, i, None], self.edges[:, i + 1, None]
            cost += self.slopes[:, i, None] * (np.clip(power, left, right) - left)
        return cost

    def marginal(self, power: Floats) -> Floats:
        """The incremental cost in $/MWh just below ``power`` MW, which has a row for each unit."""
        slope = np.broadcast_to(self.slopes[:, :1], power.shape)
        for i in range(1, self.slopes.shape[1]):
            slope = np.where(power > self.edges[:, i, None], self.slopes[:, i, None], slope)
        return slope + 2 * self.curvature[:, None] * (power - self.edges[:, :1])

    def supply(self, price: Floats) -> Floats:
        """The least MW that maximises each running unit's profit, (units, hours).

        ``price`` is in $/MWh, either (hours,) or (units, hours).
        """
        p_min = self.edges[:, :1]
        power = np.repeat(p_min, price.shape[-1], axis=1)
        for i in range(self.slopes.shape[1]):
            power = np.where(price > self.slopes[:, i, None], self.edges[:, i + 1, None], power)
        # A quadratic runs where its incremental cost equals the price.
        quadratic = self.curvature[:, None] > 0
        rise_per_mw = np.where(quadratic, 2 * self.curvature[:, None], 1.0)
        above_p_min = ((price - self.slopes[:, :1]) / rise_per_mw).clip(0)
        return np.where(quadratic, np.minimum(p_min + above_p_min, power), power)

    def subset(self, units: Ints) -> "Curves":
        """The curves of the units with the indices ``units``, which may repeat."""
        return read_only(Curves._make(table[units] for table in self))


def block_curves(blocks: Blocks) -> Curves:
    """The linearised costs in ``blocks``, as curves."""
    # Views, so that the caller's own arrays stay writable.
    curves = Curves(
        base=blocks.base_cost.view(),
        edges=blocks.edges.view(),
        slopes=blocks.slopes.view(),
        curvature=np.zeros(len(blocks.count)),
    )
    return read_only(curves)


def true_curves(units: Sequence[Unit], carbon_price: float = 0.0) -> Curves:
    """The costs of ``units`` as the case gives them, plus ``carbon_price`` $ a tonne of CO2."""
    carbon_cost = carbon_price * np.array([unit.co2_rate for unit in units], dtype=float)
    curves = [_piecewise(unit) if unit.cost_points else _quadratic(unit) for unit in units]
    segments = max(len(curve.slopes) for curve in curves)
    edges = np.array([_filled(curve.edges, segments + 1) for curve in curves], dtype=float)
    slopes = np.array([_filled(curve.slopes, segments) for curve in curves], dtype=float)
    return Curves(
        base=np.array([curve.base for curve in curves]) + carbon_cost * edges[:, 0],
        edges=edges,
        slopes=slopes + carbon_cost[:, None],
        curvature=np.array([curve.curvature for curve in curves], dtype=float),
    )


class _UnitCurve(NamedTuple):
    base: float
    edges: list[float]
    slopes: list[float]
    curvature: float = 0.0


def _filled(values: list[float], length: int) -> list[float]:
    return values + values[-1:] * (length - len(values))


def _quadratic(unit: Unit) -> _UnitCurve:
    p_min = unit.p_min
    return _UnitCurve(
        base=unit.cost_fixed + unit.cost_linear * p_min + unit.cost_quadratic * p_min**2,
        edges=[p_min, unit.p_max],
        slopes=[unit.cost_linear + 2 * unit.cost_quadratic * p_min],
        curvature=unit.cost_quadratic,
    )


def _piecewise(unit: Unit) -> _UnitCurve:
    """The lower convex hull of the cost points, which removes any rounding noise in them."""
    edges, costs = [unit.p_min], [unit.cost_points[0][1]]
    slopes: list[float] = []
    for power, cost in [*unit.cost_points[1:-1], (unit.p_max, unit.cost_points[-1][1])]:
        if min(power, unit.p_max) <= edges[-1] + 1e-9:
            continue
        while slopes and (cost - costs[-1]) / (power - edges[-1]) <= slopes[-1]:
            del edges[-1], costs[-1], slopes[-1]
        slopes.append((cost - costs[-1]) / (power - edges[-1]))
        edges.append(min(power, unit.p_max))
        costs.append(cost)
    if not slopes:  # p_min equals p_max
        return _UnitCurve(costs[0], [unit.p_min, unit.p_max], [0.0])
    return _UnitCurve(costs[0], edges, slopes)
