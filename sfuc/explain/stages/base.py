"""``StageExplainer``, the base class of the explainers, and the small records that they share.

An explainer answers three questions about a stage: what it did as a whole (``outline``), what it
did at each step of its replay (``moment``), and why it left a unit on or off (``reason``).
"""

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

NO_CHANGE = "No change."
NO_TIME_VIOLATIONS = "No unit violates its minimum up or down time, so there is nothing to repair."


@dataclass(frozen=True, eq=False)
class Moment:
    """One step in the replay of a stage.

    Attributes:
        text: What has just been decided.
        commitment: The commitment just after that decision, (units, hours).
        cell: The unit's name and the hour to highlight in the heatmap.
        power: The outputs in MW, (units, hours), if they are known at this step.
        whole: Whether the commitment is the one with which the stage ends.
        decided: How many hours are decided so far, if the later ones are still open.
        before: The commitment to compare with, if not the one that the stage started from.
    """

    text: str
    commitment: Bools
    cell: tuple[str, int] | None = None
    power: Floats | None = None
    whole: bool = False
    decided: int | None = None
    before: Bools | None = None


class UnitHour(NamedTuple):
    """One thermal unit in one hour."""

    unit: str  # its name
    hour: int  # counted from 1
    j: int  # the unit's row in an array
    k: int  # the hour's column in an array


class StageExplainer(Generic[S]):
    """Words the records of one stage of a result.

    Attributes:
        case: The case that the stage worked on, which may have only the thermal units.
        sees_net_load: Whether that case's demand is the net load left by the storage plan.
        is_first: Whether this is the result's first stage.
        before: The commitment that the stage started from, (units, hours); all off for the first.
    """

    hourly: ClassVar[bool] = False  # whether a moment is an hour, or else one of its ``decisions``
    cumulative: ClassVar[bool] = True  # whether the last moment is the stage's final commitment

    def __init__(self, result: Result, stage: S) -> None:
        self.result = result
        self.stage = stage
        self.case = result.case_for(stage)
        self.sees_net_load = result.plan is not None and stage.resources is None
        position = result.stages.index(stage)
        self.is_first = position == 0
        if self.is_first:
            self.before = np.zeros_like(stage.commitment)
        else:
            self.before = result.stages[position - 1].commitment

    @classmethod
    def moment_count(cls, stage: S) -> int:
        """How many moments the replay of ``stage`` has."""
        if cls.hourly:
            return stage.commitment.shape[1]
        return len(getattr(stage, "decisions", ()))

    def outline(self) -> str:
        """What the stage did as a whole."""
        return f"This stage adds {self.added_text()} and removes {self.removed_text()}."

    def moment(self, number: int) -> Moment:
        """The step of the replay with that ``number``, from 1 to ``moment_count``."""
        return Moment(self.outline(), self.stage.commitment)

    def reason(self, at: UnitHour) -> tuple[str, int]:
        """Why the stage leaves the unit-hour ``at`` on or off.

        Returns:
            The reason, and the number of the moment that shows it; 0 is the whole stage.
        """
        if self.is_first or self.switched(at):
            return guide_to(self.stage.name).summary, 0
        return NO_CHANGE, 0

    def note(self, at: UnitHour) -> str:
        """Whatever else bears on the unit-hour ``at`` now, whichever stage decided it."""
        return ""

    def table(self) -> pd.DataFrame | None:
        """The stage's working as a textbook would print it, if it has such a table."""
        return None

    def is_on(self, at: UnitHour) -> bool:
        """Whether the unit-hour ``at`` is on after this stage."""
        return bool(self.stage.commitment[at.j, at.k])

    def switched(self, at: UnitHour) -> bool:
        """Whether the stage switched the unit-hour ``at``. A first stage switches none."""
        return not self.is_first and self.is_on(at) != bool(self.before[at.j, at.k])

    def decided_again(self, at: UnitHour) -> bool:
        """Whether this stage's reason for the unit-hour ``at`` replaces that of previous stages."""
        return self.switched(at)

    def added_text(self) -> str:
        """How many unit-hours the stage switched on, such as ``4 unit-hours``."""
        return count(int((self.stage.commitment & ~self.before).sum()), "unit-hour")

    def removed_text(self) -> str:
        """How many unit-hours the stage switched off."""
        return count(int((self.before & ~self.stage.commitment).sum()), "unit-hour")

    def commitment_after(self, changes: Iterable[Change]) -> Bools:
        """The commitment that the stage started from, with the ``changes`` made in order."""
        commitment = self.before.copy()
        rows = {name: j for j, name in enumerate(self.case.unit_names)}
        for change in changes:
            commitment[rows[change.unit], [hour - 1 for hour in change.added]] = True
            commitment[rows[change.unit], [hour - 1 for hour in change.dropped]] = False
        return commitment

    def commitment_through(self, hour: int) -> Bools:
        """The stage's commitment through ``hour`` (from 1), and what it started from after that."""
        return np.where(np.arange(self.case.hours) < hour, self.stage.commitment, self.before)


def first_changed(changes: Iterable[Change]) -> tuple[str, int] | None:
    """The unit of the first of the ``changes``, and its first changed hour; ``None`` if empty."""
    for change in changes:
        return change.unit, min(change.added + change.dropped, default=1)
    return None


def last_step_to_switch(steps: Iterable[Iterable[Change]], at: UnitHour) -> int:
    """The number, from 1, of the last of the ``steps`` that switches the unit-hour ``at``."""
    return max(
        number
        for number, changes in enumerate(steps, 1)
        for change in changes
        if change.unit == at.unit and at.hour in change.added + change.dropped
    )
