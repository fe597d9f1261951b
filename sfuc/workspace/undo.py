"""Undo and redo, shared by the case editor and the commitment exercise."""

from dataclasses import dataclass
from typing import Generic, TypeVar

MAX_STEPS = 100

StepT = TypeVar("StepT")


@dataclass
class UndoHistory(Generic[StepT]):
    """A list of states, and the position of the current one.

    Attributes:
        steps: The states, oldest first. There is always at least one.
        position: The index of the current state. The states after it have been undone.
    """

    steps: list[StepT]
    position: int = 0

    @property
    def step(self) -> StepT:
        """The current state."""
        return self.steps[self.position]

    @property
    def can_undo(self) -> bool:
        """Whether there is a state before the current one."""
        return self.position > 0

    @property
    def can_redo(self) -> bool:
        """Whether there is a state after the current one."""
        return self.position < len(self.steps) - 1

    def undo(self) -> None:
        """Go back one state, if there is one."""
        if self.can_undo:
            self.position -= 1

    def redo(self) -> None:
        """Go forward one state, if there is one."""
        if self.can_redo:
            self.position += 1

    def push(self, step: StepT) -> None:
        """Make ``step`` the current state.

        States that were undone are dropped, and so are the oldest beyond ``MAX_STEPS``.
        """
        self.steps = [*self.steps[: self.position + 1], step][-MAX_STEPS:]
        self.position = len(self.steps) - 1
