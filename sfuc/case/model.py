"""The immutable case. One that exists is valid; change it with ``dataclasses.replace``."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from sfuc.case.faults import CaseError
from sfuc.case.fields import LISTS, LOAD_SERIES
from sfuc.case.network_rules import bus_weights
from sfuc.case.rows import Bus, Line, Pin, Plant, Store, Unit
from sfuc.case.validate import case_faults
from sfuc.common.arrays import Floats

ONE_BUS = "system"  # the name of the only bus of a case without lines


@dataclass(frozen=True)
class Case:
    """Units, hourly series in MW, and pins. An empty series is all zeros.

    The rest is optional. Without ``lines`` there is one bus, and every ``bus`` is ignored.

    Raises ``CaseError`` with every fault. ``name`` is a label and takes no part in equality.
    """

    units: tuple[Unit, ...]
    demand: tuple[float, ...]
    reserve: tuple[float, ...] = ()
    renewable_min: tuple[float, ...] = ()
    renewable_max: tuple[float, ...] = ()
    pins: tuple[Pin, ...] = ()
    name: str = field(default="", compare=False)
    renewables: tuple[Plant, ...] = ()
    storage: tuple[Store, ...] = ()
    carbon_price: float = 0.0
    shedding_cost: float | None = None
    buses: tuple[Bus, ...] = ()
    lines: tuple[Line, ...] = ()

    def __post_init__(self) -> None:
        for name in LISTS:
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
        """Whether units on one bus meet the load, with no plant, store or shedding beside them."""
        return not (self.renewables or self.storage or self.lines) and self.shedding_cost is None

    @cached_property
    def bus_names(self) -> tuple[str, ...]:
        """The buses' names, in order; without lines, only ``system``."""
        return tuple(bus.name for bus in self.buses) if self.lines else (ONE_BUS,)

    def bus_shares(self) -> Floats:
        """Each bus's share of each hour's demand. An hour with no weights is shared equally."""
        if not self.lines:
            return np.ones((1, self.hours))
        weights = bus_weights(self.buses, self.hours)
        weights[:, weights.sum(axis=0) <= 0] = 1.0
        return weights / weights.sum(axis=0)

    def on_offer(self) -> Floats:
        """The MW that each plant could give in each hour."""
        rows = [np.multiply(p.p_max, p.profile or np.ones(self.hours)) for p in self.renewables]
        return np.reshape(rows, (-1, self.hours))
