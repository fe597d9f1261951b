"""Explain SF's fourth stage, which switches off units that the reserve does not need.

It tries only the first and last hours of a unit's run. Numbers such as (31) are the paper's.
"""

from sfuc.case import Case
from sfuc.common.phrases import count, mw
from sfuc.explain.stages.base import Moment, StageExplainer, UnitHour
from sfuc.explain.wording import more_or_less
from sfuc.records import Change, ReserveBased, ReserveDecision

_ZERO_MW = 1e-6


class ReserveBasedExplainer(StageExplainer[ReserveBased]):
    """Replays each unit-hour that the stage tried to switch off."""

    def outline(self) -> str:
        decisions = self.stage.decisions
        if not decisions:
            return "No unit starts or stops within the horizon, so there is nothing to switch off."
        text = (
            f"SF examines {count(len(decisions), 'unit-hour')} at the start or end of a unit's "
            f"run, and switches off {self.removed_text()}."
        )
        kept = sum(decision.rule == "cost" for decision in decisions)
        if kept:
            text += f" It keeps {count(kept, 'unit-hour')} without which an hour would cost more."
        return text

    def moment(self, number: int) -> Moment:
        decision = self.stage.decisions[number - 1]
        switched_off = [
            Change(each.unit, added=(), dropped=(each.hour,))
            for each in self.stage.decisions[:number]
            if each.rule == "switched_off"
        ]
        return Moment(
            text=_decision_text(self.case, decision),
            commitment=self.commitment_after(switched_off),
            cell=(decision.unit, decision.hour),
        )

    def reason(self, at: UnitHour) -> tuple[str, int]:
        if not self.before[at.j, at.k]:
            return super().reason(at)
        for number, decision in enumerate(self.stage.decisions, 1):
            if (decision.unit, decision.hour) == (at.unit, at.hour):
                return _decision_text(self.case, decision), number
        if at.hour == self.case.hours:
            position = "the last hour of the horizon does not count as the end of a run"
        else:
            position = "this hour was in the middle of a run when SF reached it"
        return f"It stays on: {position}, so the paper's condition (32) keeps it.", 0


def _decision_text(case: Case, decision: ReserveDecision) -> str:
    if decision.spare_before < -_ZERO_MW:
        margin = f"is already {mw(-decision.spare_before)} short of demand and reserve"
    else:
        margin = f"has {mw(decision.spare_before)} of headroom beyond demand and reserve"
    if decision.rule == "switched_off":
        outcome = (
            f"is at the start or end of a run and provides {mw(decision.available)}, so it is "
            f"switched off, which leaves {mw(max(decision.spare_after, 0.0))}"
        )
    else:
        outcome = f"stays on: {_why_kept(case, decision)}"
    return f"Hour {decision.hour} {margin}. {decision.unit} {outcome}."


def _why_kept(case: Case, decision: ReserveDecision) -> str:
    match decision.rule:
        case "reserve":
            return (
                f"without it the hour would be {mw(-decision.spare_after)} short, which violates "
                "the paper's condition (31)"
            )
        case "min_up":
            min_up = case.units[case.unit_names.index(decision.unit)].min_up
            return (
                f"the rest of its run would last {decision.run_left} h, less than its minimum up "
                f"time of {min_up:g} h, which violates the paper's condition (33)"
            )
        case "cost":
            return f"without it the hour would cost {more_or_less(decision.cost_change or 0.0)}"
        case "locked":
            return "it is must-run, pinned on, or held on by its state before hour 1"
    return (
        "its start-up or shutdown would move to another hour and limit its output there, and that "
        "hour needs the output"
    )
