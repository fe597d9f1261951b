"""Explain the network step, which brings a one-bus schedule within the lines' flow limits.

Its replay shows the overloads of the one-bus schedule, then a redispatch of the same units, and
then each unit that had to be switched on or off.
"""

import numpy as np

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW
from sfuc.common.arrays import hours_of
from sfuc.common.phrases import CENT, count, hours_text
from sfuc.components.network import network_of
from sfuc.explain.congestion import resources_of
from sfuc.explain.lines import line_effect_text, relief_text
from sfuc.explain.stages.base import (
    NO_CHANGE,
    Moment,
    StageExplainer,
    UnitHour,
    first_changed,
    last_step_to_switch,
)
from sfuc.explain.stages.dispatch import output_text
from sfuc.explain.stages.recovery import MILP_FALLBACK
from sfuc.explain.wording import changes_text, more_or_less, mwh, sentences, worst_mw
from sfuc.records import Change, Dispatch, Network, NetworkDecision

# The numbers of the two moments that come before the decisions.
OVERLOADS = 1
REDISPATCH = 2


class NetworkExplainer(StageExplainer[Network]):
    """Has nothing to replay if the one-bus schedule overloads no line."""

    @classmethod
    def moment_count(cls, stage: Network) -> int:
        return REDISPATCH + len(stage.decisions) if _is_overloaded(stage.one_bus) else 0

    def outline(self) -> str:
        stage = self.stage
        if not _is_overloaded(stage.one_bus):
            return sentences(
                "The one-bus schedule overloads no line, so it is kept.",
                _heaviest_loading_text(self.case, stage.one_bus),
            )
        remedy = "A redispatch of the same units repairs that."
        if stage.decisions:
            units = count(len({decision.change.unit for decision in stage.decisions}), "unit")
            remedy = f"The repair takes a redispatch, and a new commitment for {units}."
        return sentences(
            f"The one-bus schedule overloads {_overloads_text(self.case, stage.one_bus)}.",
            remedy,
            self._outcome_text(stage),
        )

    def moment(self, number: int) -> Moment:
        stage = self.stage
        if number == OVERLOADS:
            overloads = _overloads_text(self.case, stage.one_bus)
            text = f"A power flow shows that the one-bus schedule overloads {overloads}."
            return Moment(text, self.before, power=stage.one_bus.power)
        if number == REDISPATCH:
            return Moment(self._redispatch_text(), self.before, power=stage.redispatch.power)
        decisions = stage.decisions[: number - REDISPATCH]
        text = self._decision_text(decisions[-1])
        if number == self.moment_count(stage):
            text = sentences(text, self._outcome_text(stage))
        return Moment(
            text=text,
            commitment=self.commitment_after(decision.change for decision in decisions),
            cell=first_changed([decisions[-1].change]),
        )

    def reason(self, at: UnitHour) -> tuple[str, int]:
        stage = self.stage
        output = output_text(self.case, stage, at) if self.is_on(at) else ""
        if self.switched(at):
            number = last_step_to_switch(([each.change] for each in stage.decisions), at)
            text = self._decision_text(stage.decisions[number - 1])
            return sentences(text, output), REDISPATCH + number
        if output:
            return output, min(REDISPATCH, self.moment_count(stage))
        return NO_CHANGE, 0

    def note(self, at: UnitHour) -> str:
        if self.switched(at) and resources_of(self.stage.redispatch).overload[:, at.k].any():
            return ""  # the reason already names the line
        return line_effect_text(self.case, self.stage, at.j, at.k)

    def dispatch_at(self, number: int) -> Dispatch:
        """The dispatch whose flows go with the moment of that ``number``.

        None is recorded between the redispatch and the end, so those moments get the redispatch.
        """
        if number in (0, self.moment_count(self.stage)):
            return self.stage
        return self.stage.one_bus if number == OVERLOADS else self.stage.redispatch

    def _redispatch_text(self) -> str:
        redispatch, names = self.stage.redispatch, self.case.unit_names
        energy_change = (redispatch.power - self.stage.one_bus.power).sum(axis=1)
        shifts = []
        if -energy_change.min() > TOLERANCE_MW:
            unit = names[energy_change.argmin()]
            shifts.append(f"{unit} is lowered the most, by {mwh(-energy_change.min())}")
        if energy_change.max() > TOLERANCE_MW:
            unit = names[energy_change.argmax()]
            shifts.append(f"{unit} is raised the most, by {mwh(energy_change.max())}")
        if _is_overloaded(redispatch):
            outcome = f"That still overloads {_overloads_text(self.case, redispatch)}."
        elif redispatch.total_violation:
            missed = mwh(redispatch.total_violation)
            outcome = f"No line is overloaded, but demand or reserve is missed by {missed}."
        else:
            outcome = self._outcome_text(redispatch)
        return sentences(
            "The same units are dispatched again, now with the flow limits.",
            f"{', and '.join(shifts)}." if shifts else "",
            outcome,
        )

    def _outcome_text(self, repaired: Dispatch) -> str:
        """What a dispatch within the flow limits costs, compared with the one-bus schedule."""
        one_bus = self.stage.one_bus
        change = self.result.check(repaired).total_cost - self.result.check(one_bus).total_cost
        comparison = "the same as" if abs(change) < CENT else f"{more_or_less(change)} than"
        text = f"Every line is then within its limit, and the cost is {comparison} on one bus."
        extra_shed = float(np.sum(resources_of(repaired).shed - resources_of(one_bus).shed))
        if extra_shed > TOLERANCE_MW:
            text += f" Load shedding rises by {mwh(extra_shed)}."
        return text

    def _decision_text(self, decision: NetworkDecision) -> str:
        """A unit's change, the line that called for it, and how the change relieves that line."""
        fallback = MILP_FALLBACK if self.stage.used_milp else ""
        if decision.line is None:
            return sentences(fallback, self._unattributed_change_text(decision.change))
        amount = worst_mw(decision.mw, len(decision.hours))
        if decision.shedding:
            problem = f"was congested, and {amount} of load was shed"
        else:
            problem = f"was still {amount} over its limit"
        line = self.case.row_names("lines").index(decision.line)
        return sentences(
            fallback,
            f"Line {decision.line} {problem} in {hours_text(decision.hours)}, so "
            f"{changes_text([decision.change])}.",
            self._relief_text(decision.change, line, decision.hours),
        )

    def _unattributed_change_text(self, change: Change) -> str:
        """For a change whose record names no line, name the worst overload in its hours."""
        changed_hours = np.array(sorted(change.added + change.dropped))
        overload = resources_of(self.stage.redispatch).overload[:, changed_hours - 1]
        if not overload.any():
            return f"As part of the same repair, {changes_text([change])}."
        line = int(overload.max(axis=1).argmax())
        hours = tuple(changed_hours[overload[line] > 0].tolist())
        return sentences(
            f"The redispatch alone left line {self.case.lines[line].name} "
            f"{worst_mw(overload.max(), len(hours))} over its limit in {hours_text(hours)}.",
            f"In the repair, {changes_text([change])}.",
            self._relief_text(change, line, hours),
        )

    def _relief_text(self, change: Change, line: int, hours: tuple[int, ...]) -> str:
        """How the change relieves the line, in the first of the ``hours`` that it covers."""
        covered = [hour for hour in hours if hour in change.added + change.dropped]
        k = (covered or hours)[0] - 1
        redispatch = self.stage.redispatch
        return relief_text(
            self.case,
            output_change=(self.stage.power - redispatch.power)[:, k],
            j=self.case.unit_names.index(change.unit),
            k=k,
            line=line,
            direction=np.sign(resources_of(redispatch).flows[line, k]),
        )


def _is_overloaded(dispatch: Dispatch) -> bool:
    return bool(resources_of(dispatch).overload.any())


def _overloads_text(case: Case, dispatch: Dispatch) -> str:
    """Such as ``line L6 by 20 MW in hour 3``. Of several overloaded lines, the worst is named."""
    overload = resources_of(dispatch).overload
    worst = int(overload.max(axis=1).argmax())
    hours = hours_of(overload[worst] > 0)
    amount = worst_mw(overload[worst].max(), len(hours))
    text = f"line {case.lines[worst].name} by {amount} in {hours_text(hours)}"
    overloaded = int(overload.any(axis=1).sum())
    return f"{count(overloaded, 'line')}, worst of all {text}" if overloaded > 1 else text


def _heaviest_loading_text(case: Case, dispatch: Dispatch) -> str:
    limit = network_of(case).limit
    if not np.isfinite(limit).any():
        return "No line has a flow limit."
    loading = np.abs(resources_of(dispatch).flows) / limit.clip(1e-9)
    line, k = np.unravel_index(loading.argmax(), loading.shape)
    return (
        f"The most heavily loaded is line {case.lines[line].name}, at {loading.max():.0%} of its "
        f"limit in hour {k + 1}."
    )
