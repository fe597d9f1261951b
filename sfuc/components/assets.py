"""Plants, stores, shedding and the network, as the arrays that solvers work on."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sfuc.case import Case, RenewablePlant, StorageUnit, Unit
from sfuc.common.arrays import Floats, Ints
from sfuc.components.network import DCNetwork, network_of
from sfuc.records import Resources


class Plants(NamedTuple):
    """The least and the most MW in each hour, and a cost and a bus for each plant."""

    low: Floats
    high: Floats
    cost: Floats
    bus: Ints


class Stores(NamedTuple):
    """Each is a column, named as on ``Store``."""

    p_max: Floats
    max_charge: Floats
    energy_min: Floats
    energy_max: Floats
    charge_efficiency: Floats
    discharge_efficiency: Floats
    initial_state_of_charge: Floats
    final_state_of_charge: Floats
    cost_linear: Floats


@dataclass(frozen=True, eq=False)
class Assets:
    """What stands beside the units. ``free`` is the range of the load table's renewables."""

    plants: Plants
    stores: Stores
    store_bus: Ints
    shedding_cost: float | None
    grid: DCNetwork
    free: tuple[Floats, Floats]

    @property
    def supplies(self) -> bool:
        """Whether anything here gives or takes power; lines alone do not."""
        return bool(len(self.plants.bus) or len(self.store_bus)) or self.shedding_cost is not None

    @property
    def dearest(self) -> float:
        """The largest cost of a MWh from here, whatever its sign."""
        costs = *self.plants.cost, *self.stores.cost_linear.ravel(), self.shedding_cost or 0.0
        return float(np.abs(costs).max())

    def span(self, demand: Floats) -> tuple[Floats, Floats]:
        """The least and the most that all of it could add to the units' output in each hour."""
        least = self.plants.low.sum(axis=0) - self.stores.max_charge.sum()
        most = self.plants.high.sum(axis=0) + self.stores.p_max.sum()
        return least, most + demand * (self.shedding_cost is not None)

    def cost(self, used: Resources) -> float:
        """What plants, stores and shed load cost."""
        plants = self.plants.cost @ used.renewable_power.sum(axis=1)
        stores = (self.stores.cost_linear * used.discharge).sum()
        return float(plants + stores + (self.shedding_cost or 0.0) * used.shed.sum())


def bus_indices(case: Case, rows: Sequence[Unit | RenewablePlant | StorageUnit]) -> Ints:
    """Each row's bus, by its place in the case."""
    place = {name: b for b, name in enumerate(case.bus_names)}
    return np.array([place[row.bus] if case.lines else 0 for row in rows], dtype=np.int64)


def assets_of(case: Case) -> Assets:
    """The case's arrays."""

    def column(rows: Sequence[object], name: str) -> Floats:
        return np.array([getattr(row, name) for row in rows], dtype=float)[:, None]

    plants, offered = case.renewables, case.renewable_availability()
    low, cost = offered * column(plants, "must_take"), column(plants, "cost_linear").ravel()
    return Assets(
        plants=Plants(low, offered, cost, bus_indices(case, plants)),
        stores=Stores._make(column(case.storage, name) for name in Stores._fields),
        store_bus=bus_indices(case, case.storage),
        shedding_cost=case.shedding_cost,
        grid=network_of(case),
        free=(np.array(case.renewable_min), np.maximum(case.renewable_max, case.renewable_min)),
    )
