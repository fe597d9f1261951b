"""The demand, and the load that may be shed from it at a price.

Shedding counts as an injection at the bus whose load is shed. For each bus b and hour t:

    0 <= shed[b, t] <= load_share[b, t] * demand[t]

Shedding gives no spinning reserve, although it can free thermal units to give some.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Floats, Ints
from sfuc.components.base import Component, Formulation, Injection, NetCaseShare, Objective
from sfuc.lp.model import NO_COLUMN, LinearModel, values_of
from sfuc.records import Resources


@dataclass(frozen=True, eq=False)
class Demand(Component):
    """The hourly demand of a case. The arrays are MW, and (hours,) unless stated.

    Beside the demand, the case's table ``load`` may give renewable output that costs nothing and
    has no bus. Any amount from ``renewable_min`` to ``renewable_max`` is taken off the demand.
    """

    total: Floats
    by_bus: Floats  # MW, (buses, hours)
    renewable_min: Floats
    renewable_max: Floats
    shedding_cost: float | None  # $/MWh; None if all load must be served

    @classmethod
    def from_case(cls, case: Case) -> Self:
        total = np.array(case.demand)
        return cls(
            total=total,
            by_bus=case.bus_shares() * total,
            renewable_min=np.array(case.renewable_min),
            renewable_max=np.maximum(case.renewable_max, case.renewable_min),
            shedding_cost=case.shedding_cost,
        )

    @property
    def net_min(self) -> Floats:
        """The MW left to serve in each hour, with all of the load table's renewables used."""
        return self.total - self.renewable_max

    @property
    def net_max(self) -> Floats:
        """The MW left to serve in each hour, with them curtailed as far as is allowed."""
        return self.total - self.renewable_min

    def add_to(self, model: LinearModel, objective: Objective) -> Formulation:
        return SheddingFormulation(model, self, objective)

    def injection_range(self) -> tuple[float, Floats | float]:
        if self.shedding_cost is None:
            return 0.0, 0.0
        return 0.0, self.total

    def cost(self, schedule: Resources) -> float:
        return float((self.shedding_cost or 0.0) * schedule.shed.sum())

    def energy_costs(self) -> Floats:
        return np.array([self.shedding_cost or 0.0])

    def net_case_share(self, schedule: Resources) -> NetCaseShare:
        return NetCaseShare(
            fixed=schedule.shed.sum(axis=0),
            free_min=self.renewable_min,
            free_max=self.renewable_max,
        )


class SheddingFormulation(Formulation):
    """The shed load in a model. It has no columns where the case allows no shedding."""

    def __init__(self, model: LinearModel, demand: Demand, objective: Objective) -> None:
        self._shed: Ints
        if demand.shedding_cost is None:
            self._shed = np.full(demand.by_bus.shape, NO_COLUMN)
        else:
            self._shed = model.add_columns(objective.cost(demand.shedding_cost), 0.0, demand.by_bus)

    def injections(self) -> list[Injection]:
        buses, hours = self._shed.shape
        return [Injection(np.arange(buses)[:, None], np.arange(hours), self._shed, 1.0)]

    def tables(self, values: Floats) -> dict[str, Floats]:
        return {"shed": values_of(self._shed, values).clip(0) + 0.0}
