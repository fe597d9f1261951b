"""The immutable case. One that exists is valid; change it with ``dataclasses.replace``."""

from dataclasses import dataclass, field
from functools import cached_property

from sfuc.case.faults import CaseError
from sfuc.case.fields import LISTS, LOAD_SERIES
from sfuc.case.rows import Pin, Unit
from sfuc.case.validate import case_faults


@dataclass(frozen=True)
class Case:
    """Units, hourly series in MW, and pins. An empty series is all zeros.

    Raises ``CaseError`` with every fault. ``name`` is a label and takes no part in equality.
    """

    units: tuple[Unit, ...]
    demand: tuple[float, ...]
    reserve: tuple[float, ...] = ()
    renewable_min: tuple[float, ...] = ()
    renewable_max: tuple[float, ...] = ()
    pins: tuple[Pin, ...] = ()
    name: str = field(default="", compare=False)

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
