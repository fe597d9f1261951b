"""Running costs as arrays: straight pieces, plus a curvature for quadratic units."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sfuc.case import Unit
from sfuc.common.arrays import Floats, Ints, read_only
from sfuc.records import Blocks


class Curves(NamedTuple):
    """``base`` + the pieces in use + ``curvature`` * (output - p_min)², one row a unit.

    Empty pieces with the last slope pad a row. A curved unit has a single piece.
    """

    base: Floats
    edges: Floats
    slopes: Floats
    curvature: Floats

    def cost(self, power: Floats) -> Floats:
        """$/h while running; ``power`` has a row for each unit."""
        cost = self.base[:, None] + self.curvature[:, None] * (power - self.edges[:, :1]) ** 2
        for i in range(self.slopes.shape[1]):
            start, end = self.edges[:, i, None], self.edges[:, i + 1, None]
            cost += self.slopes[:, i, None] * (np.clip(power, start, end) - start)
        return cost

    def marginal(self, power: Floats) -> Floats:
        """$/MWh just below ``power``."""
        slope = np.broadcast_to(self.slopes[:, :1], power.shape)
        for i in range(1, self.slopes.shape[1]):
            slope = np.where(power > self.edges[:, i, None], self.slopes[:, i, None], slope)
        return slope + 2 * self.curvature[:, None] * (power - self.edges[:, :1])

    def supply(self, price: Floats) -> Floats:
        """The least output that earns each unit the most at each of the prices."""
        power = np.repeat(self.edges[:, :1], price.shape[-1], axis=1)
        for i in range(self.slopes.shape[1]):
            power = np.where(price > self.slopes[:, i, None], self.edges[:, i + 1, None], power)
        curved = self.curvature[:, None] > 0
        above = (price - self.slopes[:, :1]) / np.where(curved, 2 * self.curvature[:, None], 1.0)
        return np.where(curved, np.minimum(self.edges[:, :1] + above.clip(0), power), power)

    def subset(self, units: Ints) -> "Curves":
        """The curves of those units, which may repeat."""
        return read_only(Curves(*(table[units] for table in self)))


def block_curves(blocks: Blocks) -> Curves:
    """The linearised costs."""
    views = blocks.base_cost.view(), blocks.edges.view(), blocks.slopes.view()
    return read_only(Curves(*views, curvature=np.zeros(len(blocks.count))))


def true_curves(units: Sequence[Unit], carbon_price: float = 0.0) -> Curves:
    """The units' own costs, with what they pay for carbon."""
    carbon = carbon_price * np.array([unit.co2_rate for unit in units], dtype=float)
    pieces = [_pieces(unit) for unit in units]
    width = max(len(slopes) for _, _, slopes in pieces)
    return Curves(
        base=np.array([base + c * e[0] for (base, e, _), c in zip(pieces, carbon, strict=True)]),
        edges=np.array([e + e[-1:] * (width + 1 - len(e)) for _, e, _ in pieces], dtype=float),
        slopes=np.array([s + s[-1:] * (width - len(s)) for _, _, s in pieces]) + carbon[:, None],
        curvature=np.array([0 if u.cost_points else u.cost_quadratic for u in units], dtype=float),
    )


def _pieces(unit: Unit) -> tuple[float, list[float], list[float]]:
    low, high = unit.p_min, unit.p_max
    if not unit.cost_points:
        base = unit.cost_fixed + unit.cost_linear * low + unit.cost_quadratic * low**2
        return base, [low, high], [unit.cost_linear + 2 * unit.cost_quadratic * low]
    # The lower hull irons out the rounding noise that validation lets through.
    edges, costs = [low], [unit.cost_points[0][1]]
    slopes: list[float] = []
    for x, y in [*unit.cost_points[1:-1], (high, unit.cost_points[-1][1])]:
        if min(x, high) <= edges[-1] + 1e-9:
            continue
        while slopes and (y - costs[-1]) / (x - edges[-1]) <= slopes[-1]:
            del edges[-1], costs[-1], slopes[-1]
        slopes.append((y - costs[-1]) / (x - edges[-1]))
        edges.append(min(x, high))
        costs.append(y)
    return (costs[0], edges, slopes) if slopes else (costs[0], [low, high], [0.0])
