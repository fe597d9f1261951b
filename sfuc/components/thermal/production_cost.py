"""The thermal units' production cost in the MILP: equation (2) of the SF paper, made linear.

    cost[j, t] = base[j] * on[j, t] + first_slope[j] * above[j, t] + extra[j, t]

``base`` is the cost at p_min, and ``extra`` is what the convex curve costs beyond its first slope.
``above`` is the output above p_min. ``extra`` is bounded from below by straight lines: the segments
of a piecewise linear curve, or tangents to a quadratic. The model's cost is never above the true
one, so its lower bounds are valid.
"""

import numpy as np

from sfuc.common.arrays import Bools, Floats
from sfuc.components.thermal.dispatch import DispatchColumns, output_span
from sfuc.components.thermal.fleet import Fleet
from sfuc.lp.model import NO_COLUMN, LinearModel, Term

_NEAR_P_MIN = 1e-4  # of the span; a tangent this near to p_min repeats the first slope


class ProductionCost:
    """Puts the production cost into a model's objective.

    Args:
        model: The model.
        fleet: One unit for each row of ``columns``.
        columns: The dispatch block.
        tangents: How many tangents to spread evenly under each quadratic, from p_min to p_max.

    Attributes:
        is_quadratic: The units whose cost is only approximated, (units, 1).
    """

    def __init__(
        self, model: LinearModel, fleet: Fleet, columns: DispatchColumns, tangents: int
    ) -> None:
        self._model = model
        self._fleet = fleet
        self._columns = columns
        curves, span = fleet.curves, output_span(fleet)
        self.is_quadratic = (curves.curvature[:, None] > 0) & (span > 0)

        model.set_cost(columns.commitment.on, curves.base[:, None])
        model.set_cost(columns.above, curves.slopes[:, :1])
        has_segments = curves.slopes[:, -1:] > curves.slopes[:, :1]
        has_extra = np.broadcast_to(self.is_quadratic | has_segments, fleet.shape)
        self._extra = np.full(fleet.shape, NO_COLUMN)
        self._extra[has_extra] = model.add_columns(np.ones(has_extra.sum()), 0.0, np.inf)

        for segment in range(1, curves.slopes.shape[1]):
            left, right = curves.edges[:, segment, None], curves.edges[:, segment + 1, None]
            self.add_supporting_lines(left, curves.slopes[:, segment, None], right > left)
        for share in np.linspace(0.0, 1.0, tangents)[1:]:
            self.add_tangents(curves.edges[:, :1] + share * span, np.array(True))

    def add_tangents(self, power: Floats, where: Bools) -> None:
        """Make each quadratic exact at ``power`` MW, in the unit-hours ``where``."""
        fleet = self._fleet
        above_p_min = power > fleet.p_min[:, None] + _NEAR_P_MIN * output_span(fleet)
        wanted = where & self.is_quadratic & above_p_min
        self.add_supporting_lines(power, fleet.curves.marginal(power), wanted)

    def add_supporting_lines(self, power: Floats, slope: Floats, where: Bools) -> None:
        """The cost is at least a line that touches the curve at ``power`` MW with ``slope`` $/MWh.

            cost[j, t] >= line_at_p_min[j, t] * on[j, t] + slope[j, t] * above[j, t]

        The arguments broadcast to (units, hours), and a row is added ``where`` is set.
        """
        curves = self._fleet.curves
        line_at_p_min = curves.cost(power) - slope * (power - curves.edges[:, :1])
        terms: list[Term] = [
            (self._extra, 1.0),
            (self._columns.above, curves.slopes[:, :1] - slope),
            (self._columns.commitment.on, curves.base[:, None] - line_at_p_min),
        ]
        self._model.add_constraints(terms, at_least=0.0, where=where)
