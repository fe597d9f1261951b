"""The solver's settings as one hashable value."""

from dataclasses import dataclass
from typing import get_args

from sfuc.records import Reading, StartCharge
from sfuc.result import Method
from sfuc.sf.readings import USUAL_CHARGE

MAX_BLOCKS = 50
MAX_SECONDS = 600
MAX_GAP = 0.1


@dataclass(frozen=True)
class Options:
    """Arguments of ``sfuc.solve``, within what a shared server can afford; else ``ValueError``."""

    method: Method = "sf"
    blocks: int = 10
    reading: Reading = "published"
    start_charge: StartCharge | None = None  # the reading's own
    time_limit: float = 60.0
    gap: float | None = None

    def __post_init__(self) -> None:
        sound = {
            "method": self.method in get_args(Method),
            "blocks": type(self.blocks) is int and 1 <= self.blocks <= MAX_BLOCKS,
            "start_charge": self.start_charge in (None, *get_args(StartCharge)),
            "reading": self.reading in get_args(Reading),
            "time_limit": 1 <= self.time_limit <= MAX_SECONDS,
            "gap": self.gap is None or 0 <= self.gap <= MAX_GAP,
        }
        for name, fine in sound.items():
            if not fine:
                raise ValueError(f"{name} cannot be {getattr(self, name)!r}")
        if self.start_charge == USUAL_CHARGE[self.reading]:  # so that equal questions are equal
            object.__setattr__(self, "start_charge", None)
