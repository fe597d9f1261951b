"""Why a thermal unit is on or off in an hour, and what each stage decided about that unit-hour."""

from dataclasses import dataclass
from typing import Any

from sfuc.common.phrases import listing
from sfuc.explain.stages import explainer_for
from sfuc.explain.stages.base import StageExplainer, UnitHour
from sfuc.explain.wording import on_or_off, sentences
from sfuc.methods.table import guide_to
from sfuc.result import Result


@dataclass(frozen=True)
class HistoryEntry:
    """What one stage decided about a unit-hour."""

    stage: str  # the stage's name
    on: bool  # after the stage
    changed: bool  # whether the stage switched it
    text: str
    moment: int  # the moment of the stage's replay that shows it; 0 is the whole stage


@dataclass(frozen=True)
class Reason:
    """Why a unit is on or off in an hour. ``str`` gives the whole answer."""

    headline: str  # such as "U3 is on in hour 17."
    on: bool
    cause: HistoryEntry  # of the stage that decided it
    history: tuple[HistoryEntry, ...]  # one for every stage of the result
    note: str = ""  # how the lines' flow limits bear on it, if they do

    @property
    def text(self) -> str:
        """The cause in words. It names the stage that switched the unit, if one did."""
        switched = ""
        if self.cause.changed:
            switched = f"{guide_to(self.cause.stage).subject} switched it {on_or_off(self.on)}."
        return sentences(switched, self.cause.text, self.note)

    def __str__(self) -> str:
        return f"{self.headline} {self.text}"


def why(result: Result, unit: str, hour: int, stage: str | None = None) -> Reason:
    """Explain why a thermal unit is on or off in an hour.

    Args:
        result: A result of ``solve``.
        unit: The unit's name.
        hour: Counted from 1.
        stage: The name of the stage whose schedule is meant; by default the last.

    Returns:
        The reason given by the last stage that decided the unit-hour, and its whole history.

    Raises:
        ValueError: If the result has no such unit, hour or stage.
    """
    case = result.case
    stage_names = [each.name for each in result.stages]
    if unit not in case.unit_names:
        raise ValueError(f"no unit is named {unit!r}")
    if hour not in range(1, case.hours + 1):
        raise ValueError(f"hour must be 1 to {case.hours}, not {hour!r}")
    if not stage_names or stage not in (None, *stage_names):
        ran = listing(stage_names) or "none"
        raise ValueError(f"stage must be one that ran ({ran}), not {stage!r}")

    at = UnitHour(unit=unit, hour=hour, j=case.unit_names.index(unit), k=hour - 1)
    explainers = [explainer_for(result, each) for each in result.stages]
    history = tuple(_history_entry(explainer, at) for explainer in explainers)
    asked = stage_names.index(stage or stage_names[-1])
    cause = history[0]
    for explainer, entry in zip(explainers[: asked + 1], history, strict=False):
        if explainer.decided_again(at):
            cause = entry
    return Reason(
        headline=f"{unit} is {on_or_off(cause.on)} in hour {hour}.",
        on=cause.on,
        cause=cause,
        history=history,
        note=explainers[asked].note(at),
    )


def _history_entry(explainer: StageExplainer[Any], at: UnitHour) -> HistoryEntry:
    text, moment = explainer.reason(at)
    return HistoryEntry(
        stage=explainer.stage.name,
        on=explainer.is_on(at),
        changed=explainer.switched(at),
        text=text,
        moment=moment,
    )
