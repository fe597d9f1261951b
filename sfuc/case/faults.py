"""Bad input as data, so that every fault can be reported at once and pointed at."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input. ``row`` counts a table's data rows from 1."""

    table: str
    message: str
    field: str | None = None
    row: int | None = None
    unit: str | None = None

    def __str__(self) -> str:
        place = [self.table]
        if self.row is not None:
            place.append(f"{'hour' if self.table == 'load' else 'row'} {self.row}")
        if self.unit:
            place.append(f"unit {self.unit}")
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
