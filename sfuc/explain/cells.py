"""Why a unit is on or off in an hour, and what each stage made of that cell."""

from dataclasses import dataclass
from typing import NamedTuple

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW
from sfuc.common.phrases import listing, mw
from sfuc.explain import decisions as say
from sfuc.explain.hourly import hourly_reason
from sfuc.explain.prices import price_text
from sfuc.explain.replay import commitment_before, forced_units, moment_count
from sfuc.explain.words import sentences, state
from sfuc.methods.table import guide_to
from sfuc.records import (
    Change,
    Dispatch,
    FeasibilityCheck,
    HourBased,
    Improvement,
    Lock,
    Recovery,
    ReserveBased,
    Stage,
    UnitBased,
)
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
    """``cause`` is the entry that gave the cell its state; ``history`` has one for every stage."""

    headline: str
    on: bool
    cause: Entry
    history: tuple[Entry, ...]

    @property
    def text(self) -> str:
        """The cause in words, with the stage that switched the cell, if one did."""
        if not self.cause.changed:
            return self.cause.text
        return (
            f"{guide_to(self.cause.stage).subject} switched it {state(self.on)}. {self.cause.text}"
        )

    def __str__(self) -> str:
        return f"{self.headline} {self.text}"


class _Cell(NamedTuple):
    case: Case
    unit: str
    hour: int
    j: int
    k: int


def why(result: Result, unit: str, hour: int, stage: str | None = None) -> Reason:
    """Why ``unit`` is on or off in ``hour`` after the stage of that name, or after the last."""
    case, names = result.case, [each.name for each in result.stages]
    if unit not in case.unit_names:
        raise ValueError(f"no unit is named {unit!r}")
    if hour not in range(1, case.hours + 1):
        raise ValueError(f"hour must be 1 to {case.hours}, not {hour!r}")
    if not names or stage not in (None, *names):
        raise ValueError(f"stage must be one that ran ({listing(names) or 'none'}), not {stage!r}")
    cell = _Cell(case, unit, hour, case.unit_names.index(unit), hour - 1)
    history = tuple(_entry(result, each, cell) for each in result.stages)
    so_far = history if stage is None else history[: names.index(stage) + 1]
    cause = next((entry for entry in reversed(so_far) if entry.changed), history[0])
    if cause is history[0] and so_far[1:] and _posed_anew(result.stages[1], result.stages[0], cell):
        cause = history[1]
    return Reason(f"{unit} is {state(cause.on)} in hour {hour}.", cause.on, cause, history)


def _entry(result: Result, stage: Stage, cell: _Cell) -> Entry:
    before = commitment_before(result, stage)
    on, was_on = bool(stage.commitment[cell.j, cell.k]), bool(before[cell.j, cell.k])
    changed = on != was_on and stage is not result.stages[0]
    text, number = "No change.", 0
    if changed or stage is result.stages[0]:  # all that is known of a stage with no records
        text = guide_to(stage.name).summary
    match stage:
        case HourBased():
            text, number = hourly_reason(cell.case, stage, cell.j, cell.k), cell.hour
        case FeasibilityCheck():
            anew = changed or _posed_anew(stage, result.stages[0], cell)
            text, number = _solved_again(stage, cell) if anew else (_standing(stage, cell), 0)
        case UnitBased():
            for place, repair in enumerate(stage.decisions, 1):
                if repair.unit == cell.unit:
                    text, number = "No change in this hour.", place
                    if changed:
                        text = say.pattern_text(cell.case, before, repair, cell.hour)
        case ReserveBased() if was_on:
            text, number = _trimmed(stage, cell)
        case Recovery() if changed:
            number = _last_to_touch([(d.change,) for d in stage.decisions], cell)
            text = say.recovery_text(stage.decisions[number - 1])
        case Improvement():
            if changed:
                number = _last_to_touch([move.changes for move in stage.decisions], cell)
                text = say.move_text(stage.decisions[number - 1], cell.unit)
            text = sentences(text, _output(stage, cell) if on else "")
        case Dispatch() if on:
            text, number = _output(stage, cell), cell.hour
    return Entry(stage.name, on, changed, text, number)


def _posed_anew(checked: Stage, first: Stage, cell: _Cell) -> bool:
    """Whether the check changed this hour's problem, so that the first reason may not hold."""
    if not (isinstance(checked, FeasibilityCheck) and isinstance(first, HourBased)):
        return False
    return any(
        (getattr(checked.hourly, table)[:, cell.k] != getattr(first, table)[:, cell.k]).any()
        for table in ("lock", "low", "high", "switch_cost", "commitment")
    )


def _solved_again(stage: FeasibilityCheck, cell: _Cell) -> tuple[str, int]:
    if stage.hourly.lock[cell.j, cell.k] == Lock.FORCED_OFF:
        for number, act in enumerate(stage.decisions, 1):
            if act.action == "force_off" and act.unit == cell.unit and cell.hour in act.hours:
                return say.check_text(act), number
    lead = (
        f"The hour was solved again after the check forced off {listing(forced_units(stage), 3)}."
    )
    return f"{lead} {hourly_reason(cell.case, stage.hourly, cell.j, cell.k)}", moment_count(stage)


def _standing(stage: FeasibilityCheck, cell: _Cell) -> str:
    rank = f"It ranks {stage.ranking.index(cell.unit) + 1:,} of {len(stage.ranking):,}"
    if stage.commitment[cell.j, cell.k]:
        return f"No change. {rank}."
    if stage.committable[cell.j, cell.k]:
        return f"{rank} and is committable here: the next stage may switch it on."
    if stage.hourly.lock[cell.j, cell.k] != Lock.FREE:
        return f"{rank}, but it is held off here, so it is not committable."
    room = cell.case.demand[cell.k] - cell.case.renewable_min[cell.k]
    return (
        f"{rank} and is not committable here: with those ranked above it, minimum outputs would "
        f"exceed the {mw(room)} that the hour can take."
    )


def _trimmed(stage: ReserveBased, cell: _Cell) -> tuple[str, int]:
    for number, trial in enumerate(stage.decisions, 1):
        if (trial.unit, trial.hour) == (cell.unit, cell.hour):
            return say.reserve_text(cell.case, trial), number
    if cell.hour == cell.case.hours:
        return "It stays on: the last hour is not the end of a run, so (32) keeps it.", 0
    return "It stays on: the sweep found it in the middle of a run, where (32) keeps it.", 0


def _last_to_touch(steps: list[tuple[Change, ...]], cell: _Cell) -> int:
    return max(
        number
        for number, changes in enumerate(steps, 1)
        for change in changes
        if change.unit == cell.unit and cell.hour in change.added + change.dropped
    )


def _output(stage: Dispatch | Improvement, cell: _Cell) -> str:
    unit, power = cell.case.units[cell.j], stage.power[cell.j, cell.k]
    limit = ""
    if power >= unit.p_max - TOLERANCE_MW:
        limit = ", its maximum"
    elif power <= unit.p_min + TOLERANCE_MW:
        limit = ", its minimum"
    return f"It makes {mw(power)}{limit}, and {price_text(cell.case, stage, cell.hour)}."
