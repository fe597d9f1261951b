"""A stage as a whole, and its decisions one at a time, rebuilt from its records."""

from dataclasses import dataclass

import numpy as np

from sfuc.case import Case
from sfuc.checker import check
from sfuc.common.arrays import Bools
from sfuc.common.phrases import count, listing, money
from sfuc.explain import decisions as say
from sfuc.explain.words import (
    changes_between,
    changes_text,
    gap_text,
    more_or_less,
    per_mwh,
    sentences,
)
from sfuc.records import (
    Change,
    Dispatch,
    FeasibilityCheck,
    HourBased,
    Improvement,
    Recovery,
    ReserveBased,
    Stage,
    UnitBased,
)
from sfuc.result import Result


@dataclass(frozen=True, eq=False)
class Moment:
    """The commitment just after a decision, the decision in words, and the cell to look at."""

    text: str
    commitment: Bools
    cell: tuple[str, int] | None = None


def commitment_before(result: Result, stage: Stage) -> Bools:
    """What the stage started from. The first stage starts from nothing."""
    place = result.stages.index(stage)
    return result.stages[place - 1].commitment if place else np.zeros_like(stage.commitment)


def moment_count(stage: Stage) -> int:
    """How many moments the stage has to replay. The dispatch has one for each hour."""
    if isinstance(stage, Dispatch):
        return len(stage.price)
    solved_again = isinstance(stage, FeasibilityCheck) and forced_units(stage)
    return len(getattr(stage, "decisions", ())) + bool(solved_again)


def forced_units(stage: FeasibilityCheck) -> list[str]:
    """The units that the check forced off somewhere."""
    return list(dict.fromkeys(d.unit for d in stage.decisions if d.action == "force_off"))


def moment(result: Result, stage: Stage, number: int) -> Moment:
    """The stage after its first ``number`` moments, or with 0 the stage as a whole."""
    if not 0 <= number <= moment_count(stage):
        raise ValueError(f"{stage.name} has moments 0 to {moment_count(stage)}, not {number}")
    case, before, last = result.case, commitment_before(result, stage), number - 1
    if not number:
        return Moment(_outline(result, stage, before), stage.commitment)
    match stage:
        case HourBased():
            so_far = stage.commitment & (np.arange(case.hours) < number)
            return Moment(say.hour_text(case, stage, number), so_far)
        case FeasibilityCheck() if number > len(stage.decisions):
            changes = changes_text(changes_between(case, before, stage.commitment))
            text = f"With those cells held off, the hours are solved again. In the end {changes}."
            return Moment(text, stage.commitment)
        case FeasibilityCheck():
            forced = [d for d in stage.decisions[:number] if d.action == "force_off"]
            on = _apply(case, before, [Change(d.unit, (), d.hours) for d in forced])
            act = stage.decisions[last]
            text = f"Round {act.round}. {say.check_text(act)}"
            return Moment(text, on, (act.unit, min(act.hours, default=1)))
        case UnitBased():
            repairs = [
                Change(d.unit, say.added_hours(d, d.chosen) if d.chosen else (), ())
                for d in stage.decisions[:number]
            ]
            text = say.pattern_text(case, before, stage.decisions[last])
            return Moment(text, _apply(case, before, repairs), _first_cell(repairs[-1:]))
        case ReserveBased():
            gone = [d for d in stage.decisions[:number] if d.rule == "switched_off"]
            on = _apply(case, before, [Change(d.unit, (), (d.hour,)) for d in gone])
            trial = stage.decisions[last]
            return Moment(say.reserve_text(case, trial), on, (trial.unit, trial.hour))
        case Recovery():
            mends = [d.change for d in stage.decisions[:number]]
            text = say.recovery_text(stage.decisions[last])
            return Moment(text, _apply(case, before, mends), _first_cell(mends[-1:]))
        case Improvement():
            moved = [change for move in stage.decisions[:number] for change in move.changes]
            move = stage.decisions[last]
            cell = _first_cell(list(move.changes))
            return Moment(say.move_text(move), _apply(case, before, moved), cell)
    assert isinstance(stage, Dispatch)
    return Moment(say.dispatch_text(case, stage, number), stage.commitment)


def _apply(case: Case, commitment: Bools, changes: list[Change]) -> Bools:
    on, row = commitment.copy(), {name: j for j, name in enumerate(case.unit_names)}
    for change in changes:
        for hours, value in ((change.added, True), (change.dropped, False)):
            on[row[change.unit], [hour - 1 for hour in hours]] = value
    return on


def _first_cell(changes: list[Change]) -> tuple[str, int] | None:
    return next(((c.unit, min(c.added + c.dropped, default=1)) for c in changes), None)


def _outline(result: Result, stage: Stage, before: Bools) -> str:
    added = count(int((stage.commitment & ~before).sum()), "cell")
    dropped = count(int((before & ~stage.commitment).sum()), "cell")
    match stage:
        case HourBased():
            running = stage.commitment.sum(axis=0)
            starts = count(sum(len(d.started) for d in stage.decisions), "start")
            span = "" if running.min() == running.max() else f"{running.min():,} to "
            units = f"Each hour has {span}{count(running.max(), 'unit')} on, with {starts} in all."
            return sentences(units, _rounding_outline(stage))
        case FeasibilityCheck():
            return _check_outline(stage)
        case UnitBased() if stage.decisions:
            mended = sum(d.chosen is not None for d in stage.decisions)
            left = len(stage.decisions) - mended
            rest = f" It cannot mend {count(left, 'unit')}." if left else ""
            return f"SF mends {count(mended, 'unit')} by switching on {added}.{rest}"
        case UnitBased():
            return "No unit breaks a minimum time, so there is nothing to mend."
        case ReserveBased() if stage.decisions:
            tried = count(len(stage.decisions), "cell")
            kept = sum(d.rule == "cost" for d in stage.decisions)
            return sentences(
                f"SF looks at {tried} at the ends of runs, and switches off {dropped}.",
                f"It keeps {count(kept, 'cell')} without which an hour would cost more."
                * bool(kept),
            )
        case ReserveBased():
            return "No run begins or ends within the horizon, so there is nothing to switch off."
        case Recovery():
            who = "The whole-horizon MILP, as a last resort," if stage.used_milp else "Recovery"
            changes = changes_text(changes_between(result.case, before, stage.commitment))
            did = "tries in vain" if result.total_cost is None else "mends the schedule"
            return f"{who} {did}: {changes}."
        case Improvement():
            return _improvement_outline(result, stage)
    if not isinstance(stage, Dispatch):
        return f"It switches on {added}, and switches off {dropped}."
    how = "Here each hour can be filled by itself, in merit order."
    if stage.solver == "linear_programme":
        how = "A merit order is not enough here, so one linear programme sets all the hours."
    what = "The marginal blocks' slopes" if stage.blocks.error.any() else "Prices"
    return f"{how} {what} run from {money(stage.price.min())} to {per_mwh(stage.price.max())}."


def _rounding_outline(stage: HourBased) -> str:
    rounded = [(d, p) for d in stage.decisions if (p := d.programme) and p.rounded and p.in_part]
    if not rounded:
        return ""
    cells = count(sum(len(programme.in_part) for _, programme in rounded), "cell")
    change = more_or_less(sum(decision.cost - programme.cost for decision, programme in rounded))
    return f"Rounding up the shares in {cells} costs {change}."


def _check_outline(stage: FeasibilityCheck) -> str:
    if not stage.decisions:
        off = ~stage.commitment
        if not off.any():
            return "Every unit runs in every hour, so the check passes with no change."
        return (
            f"The next stage may switch on {int((off & stage.committable).sum()):,} of the "
            f"{count(int(off.sum()), 'off cell')}. "
            "No unit needs more, so the check passes with no change."
        )
    verbs = {"promote": "promotes", "force_off": "forces off", "unresolved": "cannot mend"}
    acts = []
    for action, verb in verbs.items():
        if units := list(dict.fromkeys(d.unit for d in stage.decisions if d.action == action)):
            acts.append(f"{verb} {listing(units, 3)}")
    return f"The check {', and '.join(acts)}."


def _improvement_outline(result: Result, stage: Improvement) -> str:
    cost = check(result.case, stage.commitment, stage.power).total_cost
    did = "It finds nothing cheaper."
    if moves := stage.decisions:
        saving = money(moves[0].cost_before - moves[-1].cost_after)
        did = f"It saves {saving} in {count(len(moves), 'move')}."
    if stage.lower_bound is None:
        return f"{did} It ended before it had a bound on the best possible."
    return f"{did} The schedule is {gap_text(cost, stage.lower_bound)}."
