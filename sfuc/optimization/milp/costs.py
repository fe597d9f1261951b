"""The MILP's objective: equation (1) of the SF paper.

Quadratic costs are approximated from below by tangents, so the MILP's bounds are true bounds. More
tangents can be added where a solution lies, until the approximation is exact there.
"""

import numpy as np

from sfuc.common.arrays import Bools, Floats
from sfuc.components.thermal.dispatch import output_span
from sfuc.components.thermal.production_cost import ProductionCost
from sfuc.components.thermal.startup_cost import add_switching_costs
from sfuc.optimization.milp.model import UnitCommitmentModel
from sfuc.records import Dispatch

_SAME_OUTPUT = 1e-3  # of a unit's range; outputs this close share a tangent


class CostObjective:
    """Gives ``model`` the thermal units' costs, with so many ``tangents`` under each quadratic.

    Attributes:
        is_approximate: Whether any cost is quadratic, so that more tangents could matter.
    """

    def __init__(self, model: UnitCommitmentModel, tangents: int) -> None:
        self._model = model
        self._production = ProductionCost(model.lp, model.fleet, model.dispatch, tangents)
        self.is_approximate = bool(self._production.is_quadratic.any())
        add_switching_costs(model.lp, model.fleet, model.commitment)

    def make_exact_for(self, dispatch: Dispatch) -> None:
        """Add tangents at the outputs of ``dispatch``, and where any unit would run at its prices.

        Identical units get the same tangents, so HiGHS still sees that they are interchangeable.
        """
        fleet, group = self._model.fleet, self._model.identical.group
        price = dispatch.resources.bus_prices[fleet.bus] if dispatch.resources else dispatch.price
        at_price = fleet.curves.supply(price)
        self._production.add_tangents(at_price, at_price < fleet.p_max[:, None])
        differs = (
            np.abs(dispatch.power - at_price[group]) > _SAME_OUTPUT * output_span(fleet)[group]
        )
        self.make_exact_at(dispatch.power, dispatch.commitment & differs)

    def make_exact_at(self, power: Floats, where: Bools) -> None:
        """Add tangents at ``power`` MW in the unit-hours ``where``. Both are (units, hours).

        A group of identical units gets one tangent, at the mean of their outputs.
        """
        identical = self._model.identical
        total, count = identical.count(power * where), identical.count(where)
        self._production.add_tangents(total / count.clip(1), count > 0)
