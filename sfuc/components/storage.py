"""Storage units, such as batteries and pumped hydro: their arrays, constraints and costs.

The variables of storage unit s in hour t are charge[s, t] and discharge[s, t] in MW, both measured
at the grid, and the state of charge energy[s, t] in MWh at the end of the hour. Their bounds are

    0 <= charge[s, t] <= max_charge[s]
    0 <= discharge[s, t] <= p_max[s]
    energy_min[s] <= energy[s, t] <= energy_max[s]

Storage is not in the SF paper. It gives no spinning reserve.
"""

from dataclasses import dataclass, fields
from typing import NamedTuple, Self

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Floats, Ints
from sfuc.components.base import (
    Component,
    Formulation,
    Injection,
    NetCaseShare,
    Objective,
    column_of,
)
from sfuc.components.network import bus_indices
from sfuc.lp.model import LinearModel, lagged
from sfuc.records import Resources

_CYCLING_COST = 1e-5  # $/MWh: too small to matter, but it stops cycling that gains nothing


@dataclass(frozen=True, eq=False)
class Storage(Component):
    """The storage units of a case. The arrays of floats are (storage units, 1)."""

    p_max: Floats  # MW of discharge
    max_charge: Floats  # MW
    energy_min: Floats  # MWh
    energy_max: Floats  # MWh
    charge_efficiency: Floats
    discharge_efficiency: Floats
    initial_state_of_charge: Floats  # MWh before hour 1
    final_state_of_charge: Floats  # the least MWh at the end of the horizon
    cost_linear: Floats  # $/MWh discharged
    bus: Ints  # (storage units,)
    hours: int

    @classmethod
    def from_case(cls, case: Case) -> Self:
        names = [field.name for field in fields(cls) if field.name not in ("bus", "hours")]
        columns = {name: column_of(case.storage, name) for name in names}
        return cls(**columns, bus=bus_indices(case, case.storage), hours=case.hours)

    def add_to(self, model: LinearModel, objective: Objective) -> Formulation:
        return StorageFormulation(model, self, objective)

    def injection_range(self) -> tuple[float, float]:
        return -self.max_charge.sum(), self.p_max.sum()

    def cost(self, schedule: Resources) -> float:
        return float((self.cost_linear * schedule.discharge).sum())

    def energy_costs(self) -> Floats:
        return self.cost_linear.ravel()

    def net_case_share(self, schedule: Resources) -> NetCaseShare:
        return NetCaseShare(fixed=(schedule.discharge - schedule.charge).sum(axis=0))


class StorageColumns(NamedTuple):
    """The variables, as column indices."""

    charge: Ints  # (storage units, hours)
    discharge: Ints  # (storage units, hours)
    energy: Ints  # (storage units, hours)
    final_shortfall: Ints  # MWh short of the final state of charge, (storage units,)


class StorageFormulation(Formulation):
    """The storage units' variables and constraints in a model."""

    def __init__(self, model: LinearModel, storage: Storage, objective: Objective) -> None:
        self._model = model
        self._storage = storage
        self._columns = _add_columns(model, storage, objective)

    def add_constraints(self) -> None:
        add_state_of_charge(self._model, self._storage, self._columns)
        add_shared_hour(self._model, self._storage, self._columns)
        add_final_state_of_charge(self._model, self._storage, self._columns)

    def injections(self) -> list[Injection]:
        bus, hour = self._storage.bus[:, None], np.arange(self._storage.hours)
        return [
            Injection(bus, hour, self._columns.discharge, 1.0),
            Injection(bus, hour, self._columns.charge, -1.0),
        ]

    def tables(self, values: Floats) -> dict[str, Floats]:
        storage = self._storage
        charge = values[self._columns.charge].clip(0) + 0.0  # adding 0.0 turns -0.0 into 0.0
        discharge = values[self._columns.discharge].clip(0) + 0.0
        stored = charge * storage.charge_efficiency - discharge / storage.discharge_efficiency
        energy = storage.initial_state_of_charge + stored.cumsum(axis=1)
        return {"charge": charge, "discharge": discharge, "energy": energy}


def _add_columns(model: LinearModel, storage: Storage, objective: Objective) -> StorageColumns:
    no_cost = np.zeros((len(storage.bus), storage.hours))
    discharge_cost = no_cost + objective.cost(storage.cost_linear)
    if objective.avoid_cycling:
        discharge_cost += _CYCLING_COST
    if objective.final_energy_penalty is None:
        penalty, max_shortfall = 0.0, 0.0
    else:
        penalty, max_shortfall = objective.final_energy_penalty, np.inf
    return StorageColumns(
        charge=model.add_columns(no_cost, 0.0, storage.max_charge),
        discharge=model.add_columns(discharge_cost, 0.0, storage.p_max),
        energy=model.add_columns(no_cost, storage.energy_min, storage.energy_max),
        final_shortfall=model.add_columns(np.full(len(storage.bus), penalty), 0.0, max_shortfall),
    )


def add_state_of_charge(model: LinearModel, storage: Storage, columns: StorageColumns) -> None:
    """The energy balance of each storage unit s in each hour t, in MWh.

        energy[s, t] = energy[s, t-1] + charge_efficiency[s] * charge[s, t]
                       - discharge[s, t] / discharge_efficiency[s]

    Before the first hour, energy is the initial state of charge.
    """
    is_first_hour = np.arange(storage.hours) == 0
    initial = np.where(is_first_hour, storage.initial_state_of_charge, 0.0)
    model.add_constraints(
        [
            (columns.energy, 1.0),
            (lagged(columns.energy), -1.0),
            (columns.charge, -storage.charge_efficiency),
            (columns.discharge, 1 / storage.discharge_efficiency),
        ],
        at_least=initial,
        at_most=initial,
    )


def add_shared_hour(model: LinearModel, storage: Storage, columns: StorageColumns) -> None:
    """A storage unit may charge for part of an hour and discharge for the rest, but no more.

        charge[s, t] / max_charge[s] + discharge[s, t] / p_max[s] <= 1

    This is the LP relaxation of a binary choice between the two. It is multiplied by p_max here.
    """
    ratio = storage.p_max / np.where(storage.max_charge > 0, storage.max_charge, np.inf)
    model.add_constraints(
        [(columns.charge, ratio), (columns.discharge, 1.0)], at_most=storage.p_max
    )


def add_final_state_of_charge(
    model: LinearModel, storage: Storage, columns: StorageColumns
) -> None:
    """Each storage unit ends the last hour T with enough energy.

        energy[s, T] + final_shortfall[s] >= final_state_of_charge[s]

    The shortfall is fixed at 0 unless the objective has a penalty for it.
    """
    model.add_constraints(
        [(columns.energy[:, -1], 1.0), (columns.final_shortfall, 1.0)],
        at_least=storage.final_state_of_charge.ravel(),
    )
