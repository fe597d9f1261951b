"""What can be told of any stage: its outline, its replay, and what it did to a cell."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar, Generic, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from sfuc.common.arrays import Bools, Floats
from sfuc.common.phrases import count
from sfuc.methods.table import guide_to
from sfuc.records import Change, Stage
from sfuc.result import Result

S = TypeVar("S", bound=Stage)


@dataclass(frozen=True, eq=False)
class Moment:
    """The commitment just after a decision, the decision in words, and the cell to look at.

    It is ``whole`` where the commitment is the stage's own. Hours after the first ``decided`` are
    still open. ``before`` is what to set it against, if not what the stage started from.
    """

    text: str
    commitment: Bools
    cell: tuple[str, int] | None = None
    power: Floats | None = None
    whole: bool = False
    decided: int | None = None
    before: Bools | None = None


class Cell(NamedTuple):
    """A unit and an hour, by name and number, and as indices."""

    unit: str
    hour: int
    j: int
    k: int


class Teller(Generic[S]):
    """Words from a stage's records."""

    hourly: ClassVar[bool] = False  # replayed hour by hour, and not by its ``decisions``
    cumulative: ClassVar[bool] = True  # its last moment is its result

    def __init__(self, result: Result, stage: S) -> None:
        self.result, self.stage, self.case = result, stage, result.case_for(stage)
        self.net = result.plan is not None and stage.resources is None  # its demand is a net load
        place = result.stages.index(stage)
        self.first = not place
        self.before = (
            result.stages[place - 1].commitment if place else np.zeros_like(stage.commitment)
        )

    @classmethod
    def count(cls, stage: S) -> int:
        """How many moments there are to replay."""
        return stage.commitment.shape[1] if cls.hourly else len(getattr(stage, "decisions", ()))

    def outline(self) -> str:
        """The stage as a whole."""
        return f"It switches on {self.added}, and switches off {self.dropped}."

    def moment(self, number: int) -> Moment:
        """The stage after so many moments, from 1."""
        return Moment(self.outline(), self.stage.commitment)

    def cell(self, cell: Cell) -> tuple[str, int]:
        """What the stage made of a cell, and the moment that shows it; 0 is the whole stage."""
        told = self.first or self.changed(cell)
        return guide_to(self.stage.name).summary if told else "No change.", 0

    def note(self, cell: Cell) -> str:
        """What else bears on a cell after this stage, whichever stage set it."""
        return ""

    def table(self) -> pd.DataFrame | None:
        """The working, as a textbook would print it."""
        return None

    def changed(self, cell: Cell) -> bool:
        """Whether the stage switched the cell. The first starts from nothing, and switches none."""
        at = cell.j, cell.k
        return not self.first and bool(self.stage.commitment[at] != self.before[at])

    @property
    def added(self) -> str:
        """How many cells it switched on."""
        return count(int((self.stage.commitment & ~self.before).sum()), "cell")

    @property
    def dropped(self) -> str:
        """How many it switched off."""
        return count(int((self.before & ~self.stage.commitment).sum()), "cell")

    def after(self, changes: Iterable[Change]) -> Bools:
        """What the stage started from, with those changes."""
        on, row = self.before.copy(), {name: j for j, name in enumerate(self.case.unit_names)}
        for change in changes:
            for hours, value in ((change.added, True), (change.dropped, False)):
                on[row[change.unit], [hour - 1 for hour in hours]] = value
        return on

    def up_to(self, hour: int) -> Bools:
        """The stage's work on the first so many hours."""
        return np.where(np.arange(self.case.hours) < hour, self.stage.commitment, self.before)


def first_cell(changes: Iterable[Change]) -> tuple[str, int] | None:
    """The first unit that changes, and its first hour."""
    return next(((c.unit, min(c.added + c.dropped, default=1)) for c in changes), None)


def last_to_touch(steps: Iterable[tuple[Change, ...]], cell: Cell) -> int:
    """The number of the last step that changes the cell."""
    return max(
        number
        for number, changes in enumerate(steps, 1)
        for change in changes
        if change.unit == cell.unit and cell.hour in change.added + change.dropped
    )
