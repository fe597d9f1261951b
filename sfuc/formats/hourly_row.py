"""A component in another program's case, whose attributes may have a value for each hour.

Other programs let costs and limits change by the hour where sfuc holds them constant, and have
attributes that sfuc lacks. The readers use these methods so that no such value is lost in silence.
"""

import math
from abc import abstractmethod
from typing import TypeVar

from sfuc.formats.allow_list import AllowList
from sfuc.formats.case_builder import CaseBuilder
from sfuc.formats.limits import MAX_QUOTED
from sfuc.formats.source_row import SourceRow

_Value = TypeVar("_Value")


class HourlyRow(SourceRow):
    """One named component. Wherever a method takes a ``default``, a key without one is required.

    Attributes:
        name: The component's name.
        builder: The case that is being built, which knows the horizon and the buses.
        remarks: The builder's remarks.
    """

    def __init__(self, name: str, place: str, builder: CaseBuilder) -> None:
        super().__init__(place)
        self.name = name
        self.builder = builder
        self.remarks = builder.remarks

    @abstractmethod
    def values(self, key: str, default: float | None = None) -> list[float]:
        """The numbers under ``key`` as they are given: one for all hours, or one for each."""

    @abstractmethod
    def unread_keys(self) -> list[str]:
        """The keys that the component has, and that the reader has not asked for."""

    def series(self, key: str, default: float | None = None) -> list[float]:
        """The number under ``key`` in each hour."""
        return self.for_each_hour(self.values(key, default))

    def for_each_hour(self, values: list[_Value]) -> list[_Value]:
        """The ``values`` with one entry for each hour: a single value is repeated."""
        if len(values) == 1:
            return values * self.builder.hours
        return values

    def constant(self, key: str, default: float | None = None) -> float:
        """The first hour's number under ``key``. Later changes are recorded as an omission."""
        return self.builder.constant(self.values(key, default), key, self.name)

    def bus(self, key: str) -> str:
        """The name under ``key``, which must be that of a bus."""
        name = self.text(key)
        if name not in self.builder.bus_loads:
            raise self.fault(key, f"no bus is named {name[:MAX_QUOTED]!r}")
        return name

    def _all_numbers(self, key: str) -> list[float]:
        if not self.has_any_value(key):
            return []
        return self.values(key, math.inf)  # where PyPSA leaves an hour blank, it is not set

    def always_equals(self, key: str, value: float) -> bool:
        return set(self.values(key, value)) == {value}

    def check_unread(self, allowed: AllowList) -> None:
        """Once the component is read, name each of its other keys that is not ``allowed``."""
        allowed.check(self, self.unread_keys(), self.remarks, self.name)
