"""The power balance of a system with more than thermal units, in any LP or MILP.

This is the one place where the components and the network enter a model. The dispatch, the storage
plan, the MILP and the convex hull prices differ only in how they describe the thermal units.
"""

from collections.abc import Iterable

import numpy as np

from sfuc.common.arrays import Floats, Ints
from sfuc.components.base import Injection, Objective
from sfuc.components.flow_limits import FlowLimits
from sfuc.components.system import System
from sfuc.lp.model import Entries, LinearModel
from sfuc.records import Resources
from sfuc.records.stage import resources_from


class PowerBalance:
    """Every component of ``system`` but the thermal units, in one ``model``.

    The constructor adds their variables, with the costs that ``objective`` asks for. Then
    ``add_constraints`` ties them to the thermal units and the demand.

    Attributes:
        flow_limits: The network's constraints, set by ``add_constraints``. The caller adds to the
            model those that it needs.
    """

    flow_limits: FlowLimits

    def __init__(self, model: LinearModel, system: System, objective: Objective) -> None:
        self._model = model
        self._system = system
        self._objective = objective
        self._formulations = [component.add_to(model, objective) for component in system.components]

    def reserve_terms(self) -> list[Entries]:
        """The components' terms in the reserve requirement: (hours, columns, MW)."""
        return [term for each in self._formulations for term in each.reserve_terms()]

    def add_constraints(
        self,
        thermal_total: Ints,
        thermal_injections: Iterable[Injection] = (),
        fixed_thermal: Floats | None = None,
    ) -> None:
        """Add each component's own constraints, and the power balance.

        Args:
            thermal_total: The column of all thermal output in each hour, (hours,).
            thermal_injections: Where that output enters the grid. Only the line flows need it.
            fixed_thermal: The MW of it that are not variables, (buses, hours).
        """
        model, network = self._model, self._system.network
        for formulation in self._formulations:
            formulation.add_constraints()
        injections = [injection for each in self._formulations for injection in each.injections()]
        self._balance_rows = add_power_balance(model, self._system, thermal_total, injections)
        self.flow_limits = FlowLimits(
            model,
            network,
            [*thermal_injections, *injections],
            np.zeros(network.load_share.shape) if fixed_thermal is None else fixed_thermal,
            self._objective.overload_penalty,
        )

    def resources(self, values: Floats, duals: Floats | None = None) -> Resources:
        """Every component's result tables for a solution's column ``values``.

        The prices come from the rows' ``duals``. They are all 0 if there are none, as in a MILP.
        """
        if duals is None:
            duals = np.zeros(self._model.row_count)
        tables = self.flow_limits.tables(values, duals)
        for formulation in self._formulations:
            tables |= formulation.tables(values)
        energy_price = duals[self._balance_rows] + 0.0  # adding 0.0 turns -0.0 into 0.0
        lmp = locational_marginal_prices(self._system, energy_price, tables["line_prices"])
        return resources_from({**tables, "energy_price": energy_price, "bus_prices": lmp})


def add_power_balance(
    model: LinearModel, system: System, thermal_total: Ints, injections: Iterable[Injection]
) -> Ints:
    """Equation (4) of the SF paper, with the other components' ``injections``, for each hour t.

        demand[t] - renewable_max[t] <= thermal_total[t] + sum of the injections in hour t
                                     <= demand[t] - renewable_min[t]

    The range is that of the free renewable output in the case's table ``load``. Without any, this
    is an equality. ``thermal_total`` has the column of all thermal output in each hour, (hours,).

    Returns:
        The rows, (hours,). Their shadow prices are the energy prices.
    """
    hour = np.arange(len(thermal_total))
    terms: list[Entries] = [(hour, thermal_total, 1.0)]
    terms += [(each.hour, each.columns, each.mw) for each in injections]
    return model.add_rows(system.demand.net_min, system.demand.net_max, terms)


def locational_marginal_prices(system: System, energy_price: Floats, line_prices: Floats) -> Floats:
    """The LMPs in $/MWh, (buses, hours): what one more MW of load at a bus would cost.

    That is the ``energy_price`` (hours,), plus the congestion that follows from the
    ``line_prices`` (lines, hours). It is at most the cost of shedding that MW instead.
    """
    lmp = energy_price + system.network.congestion(line_prices)
    if system.demand.shedding_cost is None:
        return lmp
    return np.minimum(lmp, system.demand.shedding_cost)
