"""Explain SF's third stage, which repairs minimum up and down times one unit at a time.

A unit that violates one gets the cheapest feasible on/off pattern that only adds hours.
"""

from sfuc.common.phrases import CENT, count, hours_text, money
from sfuc.explain.stages.base import (
    NO_TIME_VIOLATIONS,
    Moment,
    StageExplainer,
    UnitHour,
    first_changed,
)
from sfuc.explain.violations import unit_violation_text
from sfuc.explain.wording import more_or_less, sentences
from sfuc.records import Change, Pattern, PatternDecision, UnitBased


class UnitBasedExplainer(StageExplainer[UnitBased]):
    """Replays the repair of each unit."""

    def outline(self) -> str:
        violating = len(self.stage.decisions)
        if not violating:
            return NO_TIME_VIOLATIONS
        if violating == 1:
            problem, them = "1 unit violates its minimum up or down time.", "it"
        else:
            problem, them = f"{violating:,} units violate their minimum up or down times.", "them"
        repaired = sum(decision.chosen is not None for decision in self.stage.decisions)
        if repaired == violating:
            return f"{problem} SF repairs {them} by adding {self.added_text()}."
        if not repaired:
            return f"{problem} SF cannot repair {them} by adding hours."
        return (
            f"{problem} SF repairs {repaired:,} of them by adding {self.added_text()}, and cannot "
            f"repair {count(violating - repaired, 'unit')}."
        )

    def moment(self, number: int) -> Moment:
        decisions = self.stage.decisions[:number]
        repairs = [_change_of(decision) for decision in decisions]
        return Moment(
            text=self._repair_text(decisions[-1]),
            commitment=self.commitment_after(repairs),
            cell=first_changed(repairs[-1:]),
        )

    def reason(self, at: UnitHour) -> tuple[str, int]:
        for number, decision in enumerate(self.stage.decisions, 1):
            if decision.unit != at.unit:
                continue
            if self.switched(at):
                return self._repair_text(decision, at.hour), number
            return "No change in this hour.", number
        return super().reason(at)

    def _repair_text(self, decision: PatternDecision, hour: int | None = None) -> str:
        """One unit's repair. Of several violations, the one nearest to ``hour`` is named."""
        violation = unit_violation_text(self.case, self.before, decision.unit, hour)
        chosen = decision.chosen
        if chosen is None:
            return sentences(
                violation,
                f"No committable hours can repair {decision.unit}, so it is left unchanged.",
            )
        if chosen.added_cost < -CENT:
            cost = f"which even saves an estimated {money(-chosen.added_cost)}"
        else:
            cost = f"at an estimated cost of {money(chosen.added_cost)}"
        if decision.rivals:
            extra_cost = decision.rivals[0].added_cost - chosen.added_cost
            runner_up = f"The next best pattern costs {more_or_less(extra_cost)}."
        else:
            runner_up = "There is no other candidate."
        hours = hours_text(added_hours(decision, chosen))
        return sentences(
            violation, f"The cheapest feasible on/off pattern adds {hours}, {cost}.", runner_up
        )


def added_hours(decision: PatternDecision, pattern: Pattern) -> tuple[int, ...]:
    """The hours, from 1, that ``pattern`` adds to the unit's schedule before the ``decision``."""
    states = enumerate(zip(decision.before, pattern.on, strict=True), 1)
    return tuple(hour for hour, (was_on, is_on) in states if is_on and not was_on)


def _change_of(decision: PatternDecision) -> Change:
    added = added_hours(decision, decision.chosen) if decision.chosen else ()
    return Change(decision.unit, added=added, dropped=())
