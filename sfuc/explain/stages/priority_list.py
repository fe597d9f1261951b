"""Explain the two stages of the priority-list method.

The first commits units in order of their full-load average cost until each hour is covered. The
second repairs minimum up and down times. Lagrangian relaxation uses both to add the capacity that
its own commitment lacks.
"""

import numpy as np
import pandas as pd

from sfuc.common.arrays import Bools, hours_of
from sfuc.common.phrases import count, hours_text, listing, mw
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.system import fleet_of
from sfuc.explain.locks import case_lock_text
from sfuc.explain.stages.base import (
    NO_TIME_VIOLATIONS,
    Moment,
    StageExplainer,
    UnitHour,
    first_changed,
    last_step_to_switch,
)
from sfuc.explain.wording import per_mwh, price_range, requirement_text, sentences, units_on_text
from sfuc.records.textbook import MinimumTimes, Stacking, TimeRepair


class PriorityListExplainer(StageExplainer[Stacking]):
    """Replays the commitment hour by hour. Unless it is first, it follows Lagrangian relaxation."""

    hourly = True

    def outline(self) -> str:
        stage = self.stage
        if not self.is_first:
            hours = hours_of((stage.commitment & ~stage.given).sum(axis=0) > 0)
            return (
                f"The relaxed commitment has too little capacity in {hours_text(hours)}, so the "
                f"priority list adds {self.added_text()}."
            )
        costs = stage.average_cost
        order = self._names_in_order(np.ones(len(costs), dtype=bool), most=6)
        return (
            f"The priority order is {order}, with full-load average costs from "
            f"{price_range(costs.min(), costs.max())}. {units_on_text(stage.commitment)}"
        )

    def moment(self, number: int) -> Moment:
        return Moment(
            text=self._hour_text(number),
            commitment=self.commitment_through(number),
            decided=number if self.is_first else None,
        )

    def reason(self, at: UnitHour) -> tuple[str, int]:
        if not (self.is_first or self.switched(at)):
            return super().reason(at)
        locked = case_lock_text(self.case, at.j, at.k)
        if locked:
            return locked, at.hour
        order = self.stage.order.tolist()
        text = sentences(
            f"With a full-load average cost of {per_mwh(self.stage.average_cost[at.j])}, it ranks "
            f"{order.index(at.j) + 1:,} of {len(order):,}.",
            f"The hour has {requirement_text(self.case, at.hour, net=self.sees_net_load)}.",
            self._turn_text(at),
        )
        return text, at.hour

    def table(self) -> pd.DataFrame | None:
        """The priority list itself, where it is the method's first stage."""
        if not self.is_first:
            return None
        order = self.stage.order
        capacity = fleet_of(self.case).p_max[order]
        return pd.DataFrame(
            {
                "Rank": np.arange(1, len(order) + 1),
                "Unit": [self.case.unit_names[j] for j in order],
                "Full load ($/MWh)": self.stage.average_cost[order],
                "MW": capacity,
                "MW so far": capacity.cumsum(),
            }
        )

    def _hour_text(self, hour: int) -> str:
        stage, k, p_max = self.stage, hour - 1, fleet_of(self.case).p_max
        on, already_on = stage.commitment[:, k], stage.given[:, k]
        parts = [f"Hour {hour} has {requirement_text(self.case, hour, net=self.sees_net_load)}."]
        if already_on.any():
            which = "Units that are held on" if self.is_first else "The units already committed"
            parts.append(f"{which} provide {mw(p_max[already_on].sum())}.")

        capacity = p_max[on].sum()
        excess = capacity - stage.need[k]
        if excess > -EPSILON_MW:
            margin = f"{mw(excess)} more than is needed"
        else:
            margin = f"the hour {mw(-excess)} short"
        added = on & ~already_on
        if added.any():
            names = self._names_in_order(added)
            parts.append(f"The list adds {names}, for {mw(capacity)} in all, leaving {margin}.")
        else:
            parts.append(f"The list adds no unit, leaving {margin}.")

        skipped = stage.passed_over[:, k]
        if skipped.any():
            names = self._names_in_order(skipped)
            parts.append(
                f"It skips {names}, since it adds no unit that is held off or whose minimum output "
                "would not fit."
            )
        return sentences(*parts)

    def _turn_text(self, at: UnitHour) -> str:
        """What happened when the list came to the unit."""
        committed = self.stage.ahead[at.j, at.k]
        if self.is_on(at):
            if not committed:
                return "It is the first to be switched on."
            return f"When its turn comes, the {mw(committed)} already on is not enough."
        if self.stage.passed_over[at.j, at.k]:
            return (
                f"More capacity is needed, but adding its minimum output of "
                f"{mw(self.case.units[at.j].p_min)} to the other units' would exceed the load."
            )
        return f"When its turn comes, the {mw(committed)} already on is enough."

    def _names_in_order(self, chosen: Bools, most: int = 4) -> str:
        """The ``chosen`` units, (units,), in priority order. Past ``most`` they are counted."""
        return listing([self.case.unit_names[j] for j in self.stage.order if chosen[j]], most)


class MinimumTimesExplainer(StageExplainer[MinimumTimes]):
    """Replays each repair of a minimum up or down time."""

    def outline(self) -> str:
        parts = []
        if self.stage.decisions:
            repairs = count(len(self.stage.decisions), "violation")
            parts.append(
                f"This stage repairs {repairs} of minimum up or down times by adding "
                f"{self.added_text()}."
            )
        unrepaired = int(fleet_of(self.case).violating_units(self.stage.commitment).sum())
        if unrepaired:
            parts.append(f"A pin prevents the repair of {count(unrepaired, 'unit')}.")
        return sentences(*parts) or NO_TIME_VIOLATIONS

    def moment(self, number: int) -> Moment:
        repairs = self.stage.decisions[:number]
        return Moment(
            text=repair_text(repairs[-1]),
            commitment=self.commitment_after(repair.change for repair in repairs),
            cell=first_changed([repairs[-1].change]),
        )

    def reason(self, at: UnitHour) -> tuple[str, int]:
        if not self.switched(at):
            return super().reason(at)
        number = last_step_to_switch(([each.change] for each in self.stage.decisions), at)
        return repair_text(self.stage.decisions[number - 1]), number


def repair_text(repair: TimeRepair) -> str:
    """Describe one ``repair``: the time on or off that was too short, and the hours added."""
    if repair.rule == "min_up":
        would, minimum = "run", "minimum up time"
    else:
        would, minimum = "be off", "minimum down time"
    return (
        f"{repair.change.unit} would {would} for only {repair.lasted} h, but its {minimum} is "
        f"{repair.minimum} h. So it stays on in {hours_text(repair.change.added)}."
    )
