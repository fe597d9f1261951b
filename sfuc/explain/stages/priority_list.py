"""The priority list's stages, which also top up the answers of Lagrangian relaxation."""

import numpy as np
import pandas as pd

from sfuc.common.arrays import Bools
from sfuc.common.phrases import count, hours_text, listing, money, mw
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.system import fleet_of
from sfuc.explain.hourly import held_reason
from sfuc.explain.stages.base import Cell, Moment, Teller, first_cell, last_to_touch
from sfuc.explain.words import need, per_mwh, sentences
from sfuc.records.textbook import MinimumTimes, Stacking, TimeRepair


class StackingTeller(Teller[Stacking]):
    hourly = True

    def outline(self) -> str:
        stage = self.stage
        if not self.first:
            hours = np.flatnonzero((stage.commitment & ~stage.given).any(axis=0)) + 1
            return f"The answers fall short in {hours_text(hours)}, so it switches on {self.added}."
        costs, running = stage.average_cost, stage.commitment.sum(axis=0)
        span = "" if running.min() == running.max() else f"{running.min():,} to "
        return (
            f"The order is {self._named(np.ones(len(costs), bool), 6)}, from {money(costs.min())} "
            f"to {per_mwh(costs.max())}. Each hour has {span}{count(running.max(), 'unit')} on."
        )

    def moment(self, number: int) -> Moment:
        stage, k = self.stage, number - 1
        on, given, size = stage.commitment[:, k], stage.given[:, k], fleet_of(self.case).p_max
        spare, passed = size[on].sum() - stage.need[k], stage.passed_over[:, k]
        start = "Units that are held on" if self.first else "The units' own answers"
        left = f"{mw(spare)} to spare" if spare > -EPSILON_MW else f"still {mw(-spare)} short"
        added = (
            f"The list adds {self._named(on & ~given)}, which makes {mw(size[on].sum())}: {left}."
        )
        text = sentences(
            f"Hour {number} has {need(self.case, number, net=self.net)}.",
            f"{start} bring {mw(size[given].sum())}." if given.any() else "",
            added if (on & ~given).any() else f"The list adds no unit: {left}.",
            f"It passes over {self._named(passed)}: held off, or too large to fit."
            * bool(passed.any()),
        )
        return Moment(text, self.up_to(number), decided=number if self.first else None)

    def cell(self, cell: Cell) -> tuple[str, int]:
        stage, at = self.stage, (cell.j, cell.k)
        if not (self.first or self.changed(cell)):
            return super().cell(cell)
        if held := held_reason(self.case, *at):
            return held, cell.hour
        rank, ahead = stage.order.tolist().index(cell.j) + 1, mw(stage.ahead[at])
        verdict = f"When its turn comes, the {ahead} already on is enough."
        if stage.commitment[at]:
            verdict = f"When its turn comes, the {ahead} already on is not enough."
            verdict = verdict if stage.ahead[at] else "It is the first to be switched on."
        elif stage.passed_over[at]:
            least = mw(self.case.units[cell.j].p_min)
            verdict = f"It is wanted, but its minimum of {least} does not fit beside the others'."
        return (
            f"At {per_mwh(stage.average_cost[cell.j])} at full load, it ranks {rank:,} of "
            f"{len(stage.order):,}. The hour has {need(self.case, cell.hour, net=self.net)}. "
            f"{verdict}"
        ), cell.hour

    def table(self) -> pd.DataFrame | None:
        if not self.first:
            return None
        order, size = self.stage.order, fleet_of(self.case).p_max
        return pd.DataFrame(
            {
                "Rank": np.arange(1, len(order) + 1),
                "Unit": [self.case.unit_names[j] for j in order],
                "Full load ($/MWh)": self.stage.average_cost[order],
                "MW": size[order],
                "MW so far": size[order].cumsum(),
            }
        )

    def _named(self, units: Bools, most: int = 4) -> str:
        return listing([self.case.unit_names[j] for j in self.stage.order if units[j]], most)


class MinimumTimesTeller(Teller[MinimumTimes]):
    def outline(self) -> str:
        left = int(fleet_of(self.case).violating_units(self.stage.commitment).sum())
        rest = f"A pin stands in the way for {count(left, 'unit')}." * bool(left)
        if not (repairs := self.stage.decisions):
            return rest or "No unit breaks a minimum time, so there is nothing to mend."
        return sentences(f"It makes {count(len(repairs), 'repair')}, adding {self.added}.", rest)

    def moment(self, number: int) -> Moment:
        *_, last = made = self.stage.decisions[:number]
        return Moment(
            repair_text(last), self.after(d.change for d in made), first_cell([last.change])
        )

    def cell(self, cell: Cell) -> tuple[str, int]:
        if not self.changed(cell):
            return super().cell(cell)
        number = last_to_touch(((d.change,) for d in self.stage.decisions), cell)
        return repair_text(self.stage.decisions[number - 1]), number


def repair_text(repair: TimeRepair) -> str:
    """One run or rest that was too short."""
    spell, limit = ("run", "up") if repair.rule == "min_up" else ("rest", "down")
    return (
        f"{repair.change.unit} would {spell} for only {repair.lasted} h, but its minimum {limit} "
        f"time is {repair.minimum} h. So it stays on in {hours_text(repair.change.added)}."
    )
