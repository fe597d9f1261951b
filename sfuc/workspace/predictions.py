"""A reader's prediction in each lesson, and whether its answer is shown.

Each lesson has its own undo history. It is part of the saved work, so the field names here are keys
of a released format.
"""

import zlib
from dataclasses import dataclass, field
from typing import NamedTuple

from sfuc.workspace.undo import MAX_STEPS, UndoHistory

MAX_LESSONS = 100  # whose progress is saved


class LessonStep(NamedTuple):
    """How far a reader has come in one lesson."""

    prediction: int | None = None  # the index of the choice that is picked, if any
    revealed: bool = False  # whether the answer is shown


@dataclass
class LessonProgress(UndoHistory[LessonStep]):
    """The reader's steps in one lesson.

    Raises:
        ValueError: If the steps or the position are out of range, as in damaged saved work.
    """

    steps: list[LessonStep] = field(default_factory=lambda: [LessonStep()])

    def __post_init__(self) -> None:
        if self.position not in range(len(self.steps)) or len(self.steps) > MAX_STEPS:
            raise ValueError("the position or the number of steps is out of range")

    @property
    def begun(self) -> bool:
        """Whether the reader has ever made a prediction or seen the answer."""
        return len(self.steps) > 1

    @property
    def can_reset(self) -> bool:
        """Whether there is a prediction, or the answer is shown."""
        return self.step != LessonStep()

    def predict(self, choice: int | None) -> None:
        """Pick the ``choice`` with that index, as an undoable step."""
        self._go_to(self.step._replace(prediction=choice))

    def reveal(self) -> None:
        """Show the answer, as an undoable step."""
        self._go_to(self.step._replace(revealed=True))

    def reset(self) -> None:
        """Return to the question, with no prediction, as an undoable step."""
        self._go_to(LessonStep())

    def _go_to(self, step: LessonStep) -> None:
        if step != self.step:
            self.push(step)


def lesson_key(file: str, question: str, choices: list[str]) -> str:
    """The key of a lesson's progress. A lesson whose question or choices change starts afresh."""
    return f"{zlib.crc32(ascii([file, question, *choices]).encode()):x}"
