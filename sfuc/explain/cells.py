"""Why a unit is on or off in an hour, and what each stage made of that cell."""

from dataclasses import dataclass

from sfuc.common.phrases import listing
from sfuc.explain.stages import teller
from sfuc.explain.stages.base import Cell
from sfuc.explain.stages.sf import CheckTeller
from sfuc.explain.words import sentences, state
from sfuc.methods.table import guide_to
from sfuc.result import Result


@dataclass(frozen=True)
class Entry:
    """A cell after one stage. ``moment`` numbers the decision to replay; 0 is the whole stage."""

    stage: str
    on: bool
    changed: bool
    text: str
    moment: int


@dataclass(frozen=True)
class Reason:
    """``cause`` is the entry that gave the cell its state; ``history`` has one for every stage.

    ``note`` is what the lines have to do with it, in a schedule that keeps their limits.
    """

    headline: str
    on: bool
    cause: Entry
    history: tuple[Entry, ...]
    note: str = ""

    @property
    def text(self) -> str:
        """The cause in words, with the stage that switched the cell, if one did."""
        switch = f"{guide_to(self.cause.stage).subject} switched it {state(self.on)}."
        return sentences(switch * self.cause.changed, self.cause.text, self.note)

    def __str__(self) -> str:
        return f"{self.headline} {self.text}"


def why(result: Result, unit: str, hour: int, stage: str | None = None) -> Reason:
    """Why ``unit`` is on or off in ``hour`` after the stage of that name, or after the last."""
    case, names = result.case, [each.name for each in result.stages]
    if unit not in case.unit_names:
        raise ValueError(f"no unit is named {unit!r}")
    if hour not in range(1, case.hours + 1):
        raise ValueError(f"hour must be 1 to {case.hours}, not {hour!r}")
    if not names or stage not in (None, *names):
        raise ValueError(f"stage must be one that ran ({listing(names) or 'none'}), not {stage!r}")
    cell = Cell(unit, hour, case.unit_names.index(unit), hour - 1)
    tellers, history = [teller(result, each) for each in result.stages], []
    for words in tellers:
        on = bool(words.stage.commitment[cell.j, cell.k])
        history.append(Entry(words.stage.name, on, words.changed(cell), *words.cell(cell)))
    cause, asked = history[0], tellers[: names.index(stage or names[-1]) + 1]
    for words, entry in zip(asked, history, strict=False):
        if entry.changed or (isinstance(words, CheckTeller) and words.posed_anew(cell)):
            cause = entry
    headline = f"{unit} is {state(cause.on)} in hour {hour}."
    return Reason(headline, cause.on, cause, tuple(history), asked[-1].note(cell))
