"""The exercise's attempts: a commitment set by hand for each case, with its own undo."""

import zlib
from dataclasses import dataclass, field

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Bools

MOST_CELLS = 600  # more are too many to set by hand
MOST_STEPS = 100
MOST_ATTEMPTS = 20


@dataclass
class Attempt:
    """Each step holds the cells that differ from the first pattern, as a number in hexadecimal."""

    steps: list[str] = field(default_factory=lambda: ["0"])
    position: int = 0

    def __post_init__(self) -> None:
        sizes = [int(step, 16).bit_length() for step in self.steps]
        if max(sizes) > MOST_CELLS or not 0 <= int(self.position) < len(sizes) <= MOST_STEPS:
            raise ValueError("not an attempt")

    @property
    def can_undo(self) -> bool:
        return self.position > 0

    @property
    def can_redo(self) -> bool:
        return self.position < len(self.steps) - 1

    @property
    def can_reset(self) -> bool:
        return self.steps[self.position] != "0"

    def switched(self, shape: tuple[int, ...]) -> Bools:
        """The cells that now differ from the first pattern."""
        bits = int(self.steps[self.position], 16)
        return np.array([bits >> i & 1 for i in range(shape[0] * shape[1])], bool).reshape(shape)

    def take(self, switched: Bools) -> None:
        """Take a step, giving up any that were undone."""
        step = f"{sum(1 << i for i in np.flatnonzero(switched).tolist()):x}"
        if step != self.steps[self.position]:
            self.steps = [*self.steps[: self.position + 1], step][-MOST_STEPS:]
            self.position = len(self.steps) - 1

    def undo(self) -> None:
        self.position -= self.can_undo

    def redo(self) -> None:
        self.position += self.can_redo

    def reset(self) -> None:
        self.take(np.zeros(0, dtype=bool))


@dataclass
class Exercise:
    """``chosen`` is the title of the case on show."""

    chosen: str = ""
    attempts: dict[str, Attempt] = field(default_factory=dict)

    def attempt_at(self, case: Case) -> Attempt:
        """The attempt at a case with these units and hours. It outlives an edit of its figures."""
        shape = [case.name.removesuffix(" (edited)"), case.hours]
        shape += [f"{unit.name} {unit.history > 0}" for unit in case.units]
        key = f"{zlib.crc32(ascii(shape).encode()):x}"
        attempt = self.attempts.pop(key, None) or Attempt()
        self.attempts = dict([*self.attempts.items(), (key, attempt)][-MOST_ATTEMPTS:])
        return attempt

    @property
    def begun(self) -> bool:
        """Whether any cell has been switched."""
        return any(attempt.steps[1:] for attempt in self.attempts.values())
