"""Explain recovery, which repairs a commitment that has no feasible dispatch."""

from sfuc.common.phrases import hours_text, mw
from sfuc.explain.stages.base import (
    Moment,
    StageExplainer,
    UnitHour,
    first_changed,
    last_step_to_switch,
)
from sfuc.explain.wording import changes_between, changes_text
from sfuc.records import Recovery, RecoveryDecision

MILP_FALLBACK = "Small changes gave no feasible schedule, so the whole-horizon MILP was solved."


class RecoveryExplainer(StageExplainer[Recovery]):
    """Replays each change that recovery made."""

    def outline(self) -> str:
        who = "The whole-horizon MILP, as a last resort," if self.stage.used_milp else "Recovery"
        verb = "tries but fails to repair" if self.result.total_cost is None else "repairs"
        changes = changes_text(changes_between(self.case, self.before, self.stage.commitment))
        return f"{who} {verb} the schedule: {changes}."

    def moment(self, number: int) -> Moment:
        decisions = self.stage.decisions[:number]
        return Moment(
            text=recovery_text(decisions[-1]),
            commitment=self.commitment_after(decision.change for decision in decisions),
            cell=first_changed([decisions[-1].change]),
        )

    def reason(self, at: UnitHour) -> tuple[str, int]:
        if not self.switched(at):
            return super().reason(at)
        number = last_step_to_switch(([each.change] for each in self.stage.decisions), at)
        return recovery_text(self.stage.decisions[number - 1]), number


def recovery_text(decision: RecoveryDecision) -> str:
    """Describe one ``decision`` of recovery: the violation, and the change made for it."""
    change, changed = decision.change, changes_text([decision.change])
    if decision.trouble == "fallback":
        return f"{MILP_FALLBACK} In its solution, {changed}."
    if decision.trouble == "minimum_time":
        return f"{change.unit} still violated a minimum up or down time, so {changed}."
    if decision.trouble == "shortage":
        problem = f"Supply was up to {mw(decision.mw)} short"
    else:
        problem = f"The lowest possible output was up to {mw(decision.mw)} too high"
    if not decision.hours:
        return f"{problem}, so {changed}."
    text = f"{problem} in {hours_text(decision.hours)}, so {changed}."
    if set(decision.hours).isdisjoint(change.added + change.dropped):
        text += " A change in one hour affects others through ramp, start-up and shutdown limits."
    return text
