"""Bad input as data, so that every fault can be reported at once and pointed at."""

from collections.abc import Iterable
from dataclasses import dataclass

_NOUNS = {"renewables": "plant", "storage": "store", "buses": "bus", "lines": "line"}
_HOURLY = ("load", "profiles", "bus_load")


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input. ``row`` counts a table's data rows from 1, and ``unit``
    is that row's name."""

    table: str
    message: str
    field: str | None = None
    row: int | None = None
    unit: str | None = None

    def __str__(self) -> str:
        place = [self.table]
        if self.row is not None:
            place.append(f"{'hour' if self.table in _HOURLY else 'row'} {self.row}")
        if self.unit:
            place.append(f"{_NOUNS.get(self.table, 'unit')} {self.unit}")
        if self.field:
            place.append(self.field)
        return f"{', '.join(place)}: {self.message}"


class CaseError(ValueError):
    """The input cannot be used; ``faults`` holds every reason."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))
