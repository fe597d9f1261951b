"""The network step: the overloads of the one-bus schedule, the redispatch, then each change."""

import numpy as np

from sfuc.checker import TOLERANCE_MW
from sfuc.common.phrases import count, mw
from sfuc.explain import lines
from sfuc.explain.congestion import resources_of
from sfuc.explain.stages.base import Cell, Moment, Teller, first_cell, last_to_touch
from sfuc.explain.stages.completion import output_text
from sfuc.explain.words import more_or_less, sentences
from sfuc.records import Dispatch, Network

OVERLOADS, REDISPATCH = 1, 2  # the moments before the decisions


class NetworkTeller(Teller[Network]):
    @classmethod
    def count(cls, stage: Network) -> int:
        return REDISPATCH + len(stage.decisions) if _overloaded(stage.one_bus) else 0

    def outline(self) -> str:
        stage, first = self.stage, resources_of(self.stage.one_bus)
        if not _overloaded(stage.one_bus):
            fullest = lines.fullest_text(self.case, first)
            return f"The one-bus schedule overloads no line, so it stands. {fullest}"
        units = count(len({decision.change.unit for decision in stage.decisions}), "unit")
        cure = (
            f"new outputs, and other hours for {units}" if stage.decisions else "only new outputs"
        )
        return (
            f"The one-bus schedule overloads {lines.overloads_text(self.case, first)}. Mending "
            f"that takes {cure}. {self._outcome(stage)}"
        )

    def moment(self, number: int) -> Moment:
        stage = self.stage
        if number == OVERLOADS:
            over = lines.overloads_text(self.case, resources_of(stage.one_bus))
            text = f"Sent through the network as it is, the one-bus schedule overloads {over}."
            return Moment(text, self.before, power=stage.one_bus.power)
        if number == REDISPATCH:
            return Moment(self._redispatch(), self.before, power=stage.redispatch.power)
        *_, last = made = stage.decisions[: number - REDISPATCH]
        text = sentences(
            lines.decision_text(self.case, stage, last),
            self._outcome(stage) if number == self.count(stage) else "",
        )
        return Moment(text, self.after(d.change for d in made), first_cell([last.change]))

    def cell(self, cell: Cell) -> tuple[str, int]:
        stage, on = self.stage, self.stage.commitment[cell.j, cell.k]
        output = output_text(self.case, stage, cell) if on else ""
        if not self.changed(cell):
            return output or "No change.", min(REDISPATCH, self.count(stage)) if on else 0
        number = last_to_touch(((d.change,) for d in stage.decisions), cell)
        text = lines.decision_text(self.case, stage, stage.decisions[number - 1])
        return sentences(text, output), REDISPATCH + number

    def note(self, cell: Cell) -> str:
        if self.changed(cell) and resources_of(self.stage.redispatch).overload[:, cell.k].any():
            return ""  # the decision names its line
        return lines.unit_and_lines(self.case, self.stage, cell.j, cell.k)

    def flows_at(self, number: int) -> Dispatch:
        """The dispatch that a moment shows. None is kept between the redispatch and the end."""
        if number in (0, self.count(self.stage)):
            return self.stage
        return self.stage.one_bus if number == OVERLOADS else self.stage.redispatch

    def _redispatch(self) -> str:
        old, new = self.stage.one_bus, self.stage.redispatch
        moved, names = (new.power - old.power).sum(axis=1), self.case.unit_names
        ends = ((moved.argmin(), -1, "gives up"), (moved.argmax(), 1, "takes on"))
        shifts = [
            f"{names[j]} {verb} the most, {mw(sign * moved[j])}h"
            for j, sign, verb in ends
            if sign * moved[j] > TOLERANCE_MW
        ]
        lead = "The same units are dispatched again, with the limits in view"
        lead += f": {', and '.join(shifts)}." if shifts else "."
        if _overloaded(new):
            left = lines.overloads_text(self.case, resources_of(new))
            return f"{lead} That still overloads {left}."
        if new.total_violation:
            missed = mw(new.total_violation)
            return f"{lead} The lines hold, but demand or reserve is missed by {missed}h."
        return f"{lead} {self._outcome(new)}"

    def _outcome(self, now: Dispatch) -> str:
        old = self.stage.one_bus
        change = self.result.check(now).total_cost - self.result.check(old).total_cost
        shed = float(np.sum(resources_of(now).shed - resources_of(old).shed))
        return sentences(
            f"Every line then keeps its limit, and the cost is {more_or_less(change)}",
            "as" if more_or_less(change) == "the same" else "than",
            "on one bus.",
            f"It sheds {mw(shed)}h more load." if shed > TOLERANCE_MW else "",
        )


def _overloaded(outputs: Dispatch) -> bool:
    return bool(resources_of(outputs).overload.any())
