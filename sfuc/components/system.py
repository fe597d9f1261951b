"""A case as the arrays that solvers work on: its thermal units, other components and network."""

from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Bools, Floats, read_only
from sfuc.components.base import Component
from sfuc.components.demand import Demand
from sfuc.components.network import DCNetwork, network_of
from sfuc.components.renewable import Renewables
from sfuc.components.storage import Storage
from sfuc.components.thermal.building import NetLoad, build_fleet
from sfuc.components.thermal.fleet import Fleet
from sfuc.records import Resources, Stage

C = TypeVar("C", bound=Component)

# Every component that injects or draws power, other than the thermal units.
COMPONENTS: tuple[type[Component], ...] = (
    Renewables,
    Storage,
    Demand,
)


@dataclass(frozen=True, eq=False)
class System:
    """The arrays of one case. They are shared between solves, and are read-only.

    Attributes:
        fleet: The thermal units, with the net load and reserve that they must cover.
        components: One of each class in ``COMPONENTS``, empty where the case has none.
        network: The lines.
        units_only: Whether this is the SF paper's model: thermal units on one bus.
    """

    fleet: Fleet
    components: tuple[Component, ...]
    network: DCNetwork
    units_only: bool

    @property
    def renewables(self) -> Renewables:
        """The renewable plants."""
        return _find(self.components, Renewables)

    @property
    def storage(self) -> Storage:
        """The storage units."""
        return _find(self.components, Storage)

    @property
    def demand(self) -> Demand:
        """The demand, and its cost of shedding."""
        return _find(self.components, Demand)

    def highest_energy_cost(self) -> float:
        """The largest $/MWh of any component but the thermal units, whatever its sign."""
        costs = np.concatenate([component.energy_costs() for component in self.components])
        return float(np.abs(costs).max())

    def components_cost(self, resources: Resources | None) -> float:
        """What the tables in ``resources`` cost, in $."""
        if resources is None:
            return 0.0
        total = 0.0
        for component in self.components:
            total += component.cost(resources)
        return total

    def total_cost(self, on: Bools, power: Floats, resources: Resources | None) -> float:
        """The cost of a schedule in $, on the units' true cost curves.

        Args:
            on: The commitment, (units, hours).
            power: The thermal units' output in MW, (units, hours).
            resources: The other components' tables, if the schedule has any.
        """
        return self.fleet.total_cost(on, power) + self.components_cost(resources)

    def cost_of(self, stage: Stage) -> float:
        """The ``total_cost`` of the schedule in ``stage``, in $."""
        return self.total_cost(stage.commitment, stage.power, stage.resources)


@lru_cache(maxsize=16)
def system_of(case: Case) -> System:
    """The arrays of ``case``."""
    components = tuple(component.from_case(case) for component in COMPONENTS)
    fleet = build_fleet(case, _net_load(components))
    return read_only(System(fleet, components, network_of(case), case.units_only))


def fleet_of(case: Case) -> Fleet:
    """The arrays of the thermal units of ``case``."""
    return system_of(case).fleet


def _net_load(components: tuple[Component, ...]) -> NetLoad:
    """What the other components leave for the thermal units to produce."""
    demand = _find(components, Demand)
    least_injection, most_injection = np.zeros((2, len(demand.total)))
    for component in components:
        least, most = component.injection_range()
        least_injection += least
        most_injection += most
    return NetLoad(
        expected=demand.net_min - _find(components, Renewables).available.sum(axis=0),
        minimum=demand.net_min - most_injection,
        maximum=demand.net_max - least_injection,
    )


def _find(components: tuple[Component, ...], kind: type[C]) -> C:
    return next(component for component in components if isinstance(component, kind))
