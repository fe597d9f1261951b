"""Bad input as data, so that every fault can be reported at once and pointed at."""

from collections.abc import Iterable
from dataclasses import dataclass

from sfuc.case.fields import SERIES, TABLES


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with the input, and where it is."""

    table: str
    message: str
    field: str | None = None
    row: int | None = None  # counts the table's data rows from 1
    unit: str | None = None  # that row's name, whatever kind of row it is

    def __str__(self) -> str:
        place = [self.table]
        if self.row is not None:
            hourly = self.table == "load" or self.table in SERIES
            place.append(f"hour {self.row}" if hourly else f"row {self.row}")
        if self.unit:
            place.append(f"{self._noun()} {self.unit}")
        if self.field:
            place.append(self.field)
        return f"{', '.join(place)}: {self.message}"

    def _noun(self) -> str:
        """What the row's name is the name of. A pin goes by its unit."""
        table = TABLES.get(self.table)
        return table.noun if table and table.label else "unit"


class CaseError(ValueError):
    """The input cannot be used; ``faults`` holds every reason."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))
