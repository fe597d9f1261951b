"""The immutable case. It is validated when it is made; change it with ``dataclasses.replace``."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from sfuc.case.faults import CaseError
from sfuc.case.fields import LOAD_SERIES, RESULTS, ROW_CLASSES
from sfuc.case.network_rules import bus_weights
from sfuc.case.rows import Bus, Line, Pin, RenewablePlant, StorageUnit, Unit
from sfuc.case.schema import ResultTable
from sfuc.case.validate import case_faults
from sfuc.common.arrays import Floats

ONE_BUS = "system"  # the name of the only bus of a case without lines


@dataclass(frozen=True)
class Case:
    """A power system and the load that it must serve, hour by hour.

    Attributes:
        units: The thermal units.
        demand: MW in each hour. Its length is the horizon.
        reserve: The spinning reserve requirement, MW in each hour. An empty series is all zeros.
        renewable_min: MW of free renewable output that must be taken in each hour.
        renewable_max: MW of it that are available.
        pins: Units held on or off in given hours.
        name: A label, which takes no part in equality.
        renewables: Renewable plants, each with its own profile and cost.
        storage: Storage units.
        carbon_price: $ for each tonne of CO2.
        shedding_cost: $/MWh of demand that is not served; ``None`` if all must be served.
        buses: The network's buses, which say where the demand is.
        lines: The network's lines. Without any there is one bus, and every ``bus`` is ignored.

    Raises:
        CaseError: With every fault in the input.
    """

    units: tuple[Unit, ...]
    demand: tuple[float, ...]
    reserve: tuple[float, ...] = ()
    renewable_min: tuple[float, ...] = ()
    renewable_max: tuple[float, ...] = ()
    pins: tuple[Pin, ...] = ()
    name: str = field(default="", compare=False)
    renewables: tuple[RenewablePlant, ...] = ()
    storage: tuple[StorageUnit, ...] = ()
    carbon_price: float = 0.0
    shedding_cost: float | None = None
    buses: tuple[Bus, ...] = ()
    lines: tuple[Line, ...] = ()

    def __post_init__(self) -> None:
        for name in ROW_CLASSES:
            object.__setattr__(self, name, tuple(getattr(self, name)))
        for name in LOAD_SERIES:
            series = tuple(map(float, getattr(self, name))) or (0.0,) * len(self.demand)
            object.__setattr__(self, name, series)
        if faults := case_faults(vars(self)):
            raise CaseError(faults)

    def __hash__(self) -> int:
        # Caches ask often. Hashing every unit each time took a twentieth of a solve.
        return hash((self.demand, self.reserve, self.units[:8], len(self.units), self.pins[-8:]))

    def __repr__(self) -> str:
        return f"Case({self.name!r}, {len(self.units)} units, {self.hours} hours)"

    @property
    def hours(self) -> int:
        """The length of the horizon."""
        return len(self.demand)

    @cached_property
    def unit_names(self) -> tuple[str, ...]:
        """The units' names, in order."""
        return tuple(unit.name for unit in self.units)

    @property
    def units_only(self) -> bool:
        """Whether this is the paper's model: thermal units on one bus, and no other component."""
        return not self.result_tables()

    @cached_property
    def bus_names(self) -> tuple[str, ...]:
        """The buses' names, in order; without lines, only ``system``."""
        if not self.lines:
            return (ONE_BUS,)
        return tuple(bus.name for bus in self.buses)

    def row_names(self, table: str) -> tuple[str, ...]:
        """The names in the table of that name, such as ``storage``, as results list them."""
        if table == "buses":
            return self.bus_names
        return tuple(row.name for row in getattr(self, table))

    def result_tables(self) -> tuple[ResultTable, ...]:
        """The tables that a schedule of this case has in addition to the thermal units' own."""
        return tuple(
            table for table in RESULTS.values() if getattr(self, table.needs) not in (None, ())
        )

    def bus_shares(self) -> Floats:
        """Each bus's share of the demand, (buses, hours). Equal shares if no bus has any."""
        if not self.lines:
            return np.ones((1, self.hours))
        weights = bus_weights(self.buses, self.hours)
        weights[:, weights.sum(axis=0) <= 0] = 1.0
        return weights / weights.sum(axis=0)

    def renewable_availability(self) -> Floats:
        """The MW that each renewable plant could give, (plants, hours)."""
        rows = [
            np.multiply(plant.p_max, plant.profile or np.ones(self.hours))
            for plant in self.renewables
        ]
        return np.reshape(rows, (-1, self.hours))

    on_offer = renewable_availability  # its name in release 0.2.0
