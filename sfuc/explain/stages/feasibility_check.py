"""Explain SF's second stage, the feasibility check.

The check ranks the units, and marks the hours in which each is committable: where the next stage
may switch it on to repair a minimum up or down time. A unit that those hours cannot repair is
either forced off, after which the hours are solved again, or promoted in the ranking.
"""

from sfuc.common.phrases import count, hours_text, listing, mw
from sfuc.explain.stages.base import NO_CHANGE, Moment, StageExplainer, UnitHour
from sfuc.explain.stages.hour_based import hour_based_reason
from sfuc.explain.wording import changes_between, changes_text
from sfuc.records import Change, CheckDecision, FeasibilityCheck, HourBased, Lock

_VERBS = {"promote": "promotes", "force_off": "forces off", "unresolved": "cannot repair"}
# The arrays of ``HourBased`` that state an hour's problem and its answer.
_HOUR_PROBLEM = ("lock", "low", "high", "switch_cost", "commitment")


class FeasibilityCheckExplainer(StageExplainer[FeasibilityCheck]):
    """Replays each decision, and then the new hourly solution if any unit was forced off."""

    @classmethod
    def moment_count(cls, stage: FeasibilityCheck) -> int:
        if _units_with(stage, "force_off"):
            return len(stage.decisions) + 1
        return len(stage.decisions)

    def outline(self) -> str:
        stage, off = self.stage, ~self.stage.commitment
        if stage.decisions:
            clauses = []
            for action, verb in _VERBS.items():
                units = _units_with(stage, action)
                if units:
                    clauses.append(f"{verb} {listing(units, 3)}")
            return f"The check {', and '.join(clauses)}."
        if not off.any():
            return "Every unit runs in every hour, so the check passes with no change."
        committable = int((off & stage.committable).sum())
        return (
            f"Units are off for {count(int(off.sum()), 'unit-hour')}, of which the next stage may "
            f"switch on {committable:,}. That is enough to meet every minimum up and down time, "
            "so the check passes with no change."
        )

    def moment(self, number: int) -> Moment:
        stage = self.stage
        if number > len(stage.decisions):
            changes = changes_text(changes_between(self.case, self.before, stage.commitment))
            text = f"The hours are solved again with those units held off. In the end, {changes}."
            return Moment(text, stage.commitment)
        decision = stage.decisions[number - 1]
        forced_off = [
            Change(each.unit, added=(), dropped=each.hours)
            for each in stage.decisions[:number]
            if each.action == "force_off"
        ]
        return Moment(
            text=f"Round {decision.round}. {_decision_text(decision)}",
            commitment=self.commitment_after(forced_off),
            cell=(decision.unit, min(decision.hours, default=1)),
        )

    def reason(self, at: UnitHour) -> tuple[str, int]:
        stage = self.stage
        if not self.decided_again(at):
            return self._ranking_text(at), 0
        if stage.hourly.lock[at.j, at.k] == Lock.FORCED_OFF:
            for number, each in enumerate(stage.decisions, 1):
                if each.action == "force_off" and each.unit == at.unit and at.hour in each.hours:
                    return _decision_text(each), number
        forced_off = listing(_units_with(stage, "force_off"), 3)
        reason = hour_based_reason(self.case, stage.hourly, at, net=self.sees_net_load)
        text = f"The hour was solved again after the check forced off {forced_off}. {reason}"
        return text, self.moment_count(stage)

    def decided_again(self, at: UnitHour) -> bool:
        """Also true if the check changed the hour's problem, as the first reason may not hold."""
        if self.switched(at):
            return True
        first, again = self.result.stages[0], self.stage.hourly
        return isinstance(first, HourBased) and any(
            (getattr(again, name)[:, at.k] != getattr(first, name)[:, at.k]).any()
            for name in _HOUR_PROBLEM
        )

    def _ranking_text(self, at: UnitHour) -> str:
        stage = self.stage
        rank = f"It ranks {stage.ranking.index(at.unit) + 1:,} of {len(stage.ranking):,}"
        if self.is_on(at):
            return f"{NO_CHANGE} {rank}."
        if stage.committable[at.j, at.k]:
            return f"{rank} and is committable in this hour: the next stage may switch it on."
        if stage.hourly.lock[at.j, at.k] != Lock.FREE:
            return f"{rank}, but it is held off in this hour, so it is not committable."
        load = self.case.demand[at.k] - self.case.renewable_min[at.k]
        return (
            f"{rank} and is not committable in this hour: its minimum output and those of the "
            f"units ranked above it would exceed the {mw(load)} that the hour can absorb."
        )


def _units_with(stage: FeasibilityCheck, action: str) -> list[str]:
    """The units on which the check took that action, each named once."""
    return list(dict.fromkeys(each.unit for each in stage.decisions if each.action == action))


def _decision_text(decision: CheckDecision) -> str:
    problem = (
        f"{decision.unit} violates a minimum up or down time, and switching it on in its "
        "committable hours cannot repair that."
    )
    if decision.action == "unresolved":
        return f"{problem} The check has no remedy left, and passes the unit on unchanged."
    if decision.action == "force_off":
        headroom = mw(max(decision.spare_without, 0.0))
        return (
            f"{problem} It is forced off in {hours_text(decision.hours)} instead, where the other "
            f"units have {headroom} of headroom beyond demand and reserve."
        )
    obstacle = "Switching it off cannot repair it either"
    if decision.hours:
        obstacle = (
            f"Switching it off in {hours_text(decision.hours)} would leave the other units "
            f"{mw(-decision.spare_without)} short"
        )
    return f"{problem} {obstacle}, so it is promoted to the top of the ranking."
