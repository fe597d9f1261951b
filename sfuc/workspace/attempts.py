"""A student's attempts at the exercise on the Lessons page, where a commitment is set by hand.

There is one attempt for each case, with its own undo history. Attempts are part of the saved
work, so the field names of both classes here are keys of a released format.
"""

import zlib
from dataclasses import dataclass, field

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Bools
from sfuc.workspace.draft import EDITED_SUFFIX
from sfuc.workspace.undo import MAX_STEPS, UndoHistory

MAX_UNIT_HOURS = 600  # a larger commitment is too much to set by hand
MAX_ATTEMPTS = 20

_NOTHING_SWITCHED = "0"

# In release 0.2.0 these lessons had another title or unit name, and so another key. They keep that
# key, so that saved attempts at them are still found.
_RELEASED_KEYS = {
    "5a3f4d76": "5ff6c70a",  # No-load costs
    "802f186e": "12bb049f",  # Minimum up and down times
    "f2e3edab": "8045623",  # Loop flow
    "13d6bfa3": "59466cc5",  # Locational marginal prices
}


@dataclass
class ExerciseAttempt(UndoHistory[str]):
    """The unit-hours that a student has switched, relative to the starting commitment.

    Each step is a bit mask written in hexadecimal. Bit ``unit * hours + hour``, with both counted
    from 0, is set where that unit-hour is switched.

    Raises:
        ValueError: If the steps or the position are out of range, as in damaged saved work.
    """

    steps: list[str] = field(default_factory=lambda: [_NOTHING_SWITCHED])

    def __post_init__(self) -> None:
        if not 0 <= int(self.position) < len(self.steps) <= MAX_STEPS:
            raise ValueError("the position or the number of steps is out of range")
        if max(int(step, 16).bit_length() for step in self.steps) > MAX_UNIT_HOURS:
            raise ValueError(f"a step has more than {MAX_UNIT_HOURS} unit-hours")

    @property
    def can_reset(self) -> bool:
        """Whether any unit-hour is switched now."""
        return self.step != _NOTHING_SWITCHED

    def switched(self, shape: tuple[int, ...]) -> Bools:
        """The unit-hours that are switched now, as an array of ``shape``, (units, hours)."""
        mask = int(self.step, 16)
        bits = [(mask >> bit) & 1 for bit in range(shape[0] * shape[1])]
        return np.array(bits, dtype=bool).reshape(shape)

    def set_switched(self, switched: Bools) -> None:
        """Record ``switched``, (units, hours), as an undoable step, unless nothing changes."""
        mask = sum(1 << bit for bit in np.flatnonzero(switched).tolist())
        step = f"{mask:x}"
        if step != self.step:
            self.push(step)

    def reset(self) -> None:
        """Return to the starting commitment, as an undoable step."""
        if self.can_reset:
            self.push(_NOTHING_SWITCHED)


@dataclass
class Exercise:
    """The state of the exercise.

    Attributes:
        chosen: The title of the case that is selected.
        attempts: The attempts, by a key made from their case. The most recently used is last.
    """

    chosen: str = ""
    attempts: dict[str, ExerciseAttempt] = field(default_factory=dict)

    @property
    def begun(self) -> bool:
        """Whether the student has ever switched a unit-hour."""
        return any(len(attempt.steps) > 1 for attempt in self.attempts.values())

    def attempt_at(self, case: Case) -> ExerciseAttempt:
        """The attempt at ``case``, which is a new one if there is none yet.

        Only the ``MAX_ATTEMPTS`` most recently used attempts are kept.
        """
        key = _attempt_key(case)
        attempt = self.attempts.pop(key, None) or ExerciseAttempt()
        by_last_use = [*self.attempts.items(), (key, attempt)]
        self.attempts = dict(by_last_use[-MAX_ATTEMPTS:])
        return attempt


def _attempt_key(case: Case) -> str:
    """A checksum of the case's name, its horizon, and its units' names and initial states.

    Costs and demand are left out, so that an attempt survives an edit of them.
    """
    units = [f"{unit.name} {unit.history > 0}" for unit in case.units]
    identity = [case.name.removesuffix(EDITED_SUFFIX), case.hours, *units]
    key = f"{zlib.crc32(ascii(identity).encode()):x}"
    return _RELEASED_KEYS.get(key, key)
