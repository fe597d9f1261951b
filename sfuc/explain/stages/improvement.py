"""Explain the stages that lower the cost of a feasible schedule: the refinement and the MILP."""

from sfuc.common.phrases import CENT, count, money
from sfuc.explain.lines import line_effect_text
from sfuc.explain.stages.base import (
    NO_CHANGE,
    Moment,
    StageExplainer,
    UnitHour,
    first_changed,
    last_step_to_switch,
)
from sfuc.explain.stages.dispatch import output_text
from sfuc.explain.wording import changes_text, gap_text, sentences
from sfuc.records import Improvement, Move

# By ``Move.kind``.
_MOVES = {
    "exact_dispatch": "The units are dispatched on the true cost curves in place of the blocks",
    "earlier": "A warm start from the schedule of the case that this is compared with is cheaper",
    "detour": "A search that starts from the exact reading's schedule finds a cheaper one",
    "one_unit": "One unit takes its cheapest on/off pattern while the others keep theirs",
    "price_search": "Every unit responds to hourly prices, adjusted until the schedule is feasible",
    "small_milp": "A small MILP decides the unit-hours that are still in doubt",
    "milp": "The MILP finds a cheaper schedule",
}


class ImprovementExplainer(StageExplainer[Improvement]):
    """Replays each move that lowered the cost."""

    def outline(self) -> str:
        moves, bound = self.stage.decisions, self.stage.lower_bound
        if moves:
            saving = money(moves[0].cost_before - moves[-1].cost_after)
            outcome = f"The search saves {saving} in {count(len(moves), 'move')}."
        else:
            outcome = "The search finds no cheaper schedule."
        if bound is None:
            return f"{outcome} It ended before it had a lower bound on the cost."
        cost = self.result.check(self.stage).total_cost
        return f"{outcome} The schedule is {gap_text(cost, bound)}."

    def moment(self, number: int) -> Moment:
        moves = self.stage.decisions[:number]
        return Moment(
            text=_move_text(moves[-1]),
            commitment=self.commitment_after(change for move in moves for change in move.changes),
            cell=first_changed(moves[-1].changes),
        )

    def reason(self, at: UnitHour) -> tuple[str, int]:
        output = output_text(self.case, self.stage, at) if self.is_on(at) else ""
        if not self.switched(at):
            return sentences(NO_CHANGE, output), 0
        number = last_step_to_switch((move.changes for move in self.stage.decisions), at)
        return sentences(_move_text(self.stage.decisions[number - 1], at.unit), output), number

    def note(self, at: UnitHour) -> str:
        return line_effect_text(self.case, self.stage, at.j, at.k)


def _move_text(move: Move, unit: str | None = None) -> str:
    """Describe a move. The change to ``unit`` is named first."""
    changes = changes_text(sorted(move.changes, key=lambda change: change.unit != unit))
    saving = move.cost_before - move.cost_after
    amount = money(saving) if saving >= CENT else "less than a cent"
    return (
        f"{_MOVES[move.kind]}: {changes}. The cost falls by {amount} to {money(move.cost_after)}."
    )
