"""Renewable plants: output up to what the weather allows, which may be curtailed.

Their only constraint is a pair of bounds, for each plant r and hour t:

    min_output[r, t] <= renewable_power[r, t] <= available[r, t]

They give no spinning reserve.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Floats, Ints, sum_by_group
from sfuc.components.base import (
    Component,
    Formulation,
    Injection,
    NetCaseShare,
    Objective,
    column_of,
)
from sfuc.components.network import bus_indices
from sfuc.lp.model import LinearModel
from sfuc.records import Resources


@dataclass(frozen=True, eq=False)
class Renewables(Component):
    """The renewable plants of a case."""

    min_output: Floats  # MW, (plants, hours): all that is available if must_take, or else 0
    available: Floats  # MW, (plants, hours)
    cost_linear: Floats  # $/MWh, (plants,)
    bus: Ints  # (plants,)

    @classmethod
    def from_case(cls, case: Case) -> Self:
        plants, available = case.renewables, case.renewable_availability()
        return cls(
            min_output=available * column_of(plants, "must_take"),
            available=available,
            cost_linear=column_of(plants, "cost_linear").ravel(),
            bus=bus_indices(case, plants),
        )

    def add_to(self, model: LinearModel, objective: Objective) -> Formulation:
        return RenewableFormulation(model, self, objective)

    def injection_range(self) -> tuple[Floats, Floats]:
        return self.min_output.sum(axis=0), self.available.sum(axis=0)

    def cost(self, schedule: Resources) -> float:
        return float(self.cost_linear @ schedule.renewable_power.sum(axis=1))

    def energy_costs(self) -> Floats:
        return self.cost_linear

    def net_case_share(self, schedule: Resources) -> NetCaseShare:
        """The net case treats renewable output as free, and would use all of it.

        So a plant with a positive cost is limited to its output in ``schedule``.
        """
        has_cost = self.cost_linear[:, None] > 0
        offered = np.where(has_cost, schedule.renewable_power, self.available)
        return NetCaseShare(free_min=self.min_output.sum(axis=0), free_max=offered.sum(axis=0))


class RenewableFormulation(Formulation):
    """The plants' output in a model.

    Plants with the same cost at the same bus form a group, which has one column in each hour.
    They share any curtailment in proportion.
    """

    def __init__(self, model: LinearModel, plants: Renewables, objective: Objective) -> None:
        self._plants = plants
        keys = np.stack([plants.cost_linear, plants.bus], axis=1)
        groups, group_of_plant = np.unique(keys, axis=0, return_inverse=True)
        self._group = group_of_plant.ravel()
        self._group_bus = groups[:, 1:].astype(np.int64)
        self._group_min = sum_by_group(plants.min_output, self._group, len(groups))
        self._group_max = sum_by_group(plants.available, self._group, len(groups))
        group_cost = objective.cost(groups[:, :1])
        self._output = model.add_columns(group_cost, self._group_min, self._group_max)

    def injections(self) -> list[Injection]:
        hour = np.arange(self._output.shape[1])
        return [Injection(self._group_bus, hour, self._output, 1.0)]

    def tables(self, values: Floats) -> dict[str, Floats]:
        plants, curtailable = self._plants, self._group_max - self._group_min
        above_min = values[self._output] - self._group_min
        share_used = (above_min / np.where(curtailable > 0, curtailable, 1.0)).clip(0, 1)
        extra = share_used[self._group] * (plants.available - plants.min_output)
        return {"renewable_power": plants.min_output + extra}
