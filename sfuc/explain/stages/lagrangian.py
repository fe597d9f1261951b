"""The price iterations of Lagrangian relaxation."""

import numpy as np
import pandas as pd

from sfuc.common.phrases import CENT, count, hours_text, money, mw
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.system import fleet_of
from sfuc.explain.hourly import held_reason
from sfuc.explain.stages.base import Cell, Moment, Teller
from sfuc.explain.words import per_mwh, sentences
from sfuc.records.textbook import Iteration, PriceIterations

_ENDINGS = {
    "gap": "The gap closes after",
    "settled": "The prices come to rest after",
    "iterations": "It makes all",
    "time": "It is cut short after",
}


class IterationsTeller(Teller[PriceIterations]):
    cumulative = False

    def outline(self) -> str:
        stage = self.stage
        best = stage.decisions[stage.chosen - 1].primal
        outcome = f"None gives a schedule that works; iteration {stage.chosen} comes nearest."
        if best is not None:
            gap = money(max(best - stage.lower_bound, 0.0))
            outcome = f"The best primal cost, in iteration {stage.chosen}, is {gap} above it."
        return sentences(
            f"{_ENDINGS[stage.ended]} {count(len(stage.decisions), 'iteration')}.",
            f"The highest dual value is {money(stage.lower_bound)}, and no schedule "
            f"{'' if self.result.case.units_only else 'for the net load on one bus '}costs less.",
            outcome,
            "Both leave ramps out." * fleet_of(self.case).ramped,
        )

    def moment(self, number: int) -> Moment:
        now, earlier = self.stage.decisions[number - 1], self.stage.decisions[: number - 1]
        low, high = now.price.min(), now.price.max()
        prices = f"{money(low)} to " * bool(high - low >= CENT) + per_mwh(high)
        record = bool(earlier) and now.dual > max(each.dual for each in earlier)
        primal = "No schedule comes of these answers."
        if now.primal is not None:
            how = f"Topped up by {count(now.topped_up, 'cell')}" if now.topped_up else "Dispatched"
            primal = f"{how}, the answers cost {money(now.primal)}."
        text = sentences(
            f"At {prices}, {_mismatch(now)}.",
            f"The dual value is {money(now.dual)}{', the highest yet' * record}.",
            primal,
            "This is the iteration that is kept." * (number == self.stage.chosen),
        )
        on, before = now.commitment, earlier[-1].commitment if earlier else None
        power = fleet_of(self.case).curves.supply(now.price) * on
        return Moment(text, on, power=power, before=before)

    def cell(self, cell: Cell) -> tuple[str, int]:
        stage, best = self.stage, self.stage.decisions[self.stage.chosen - 1]
        if held := held_reason(self.case, cell.j, cell.k):
            return held, stage.chosen
        profit, on = stage.profit[cell.j, cell.k], stage.commitment[cell.j, cell.k]
        pays = per_mwh(best.price[cell.k])
        if (reserve := best.reserve_price[cell.k]) >= CENT:
            pays += f" and {money(reserve)} for each MW of capacity"
        earns = f"{'earns' if profit > 0 else 'loses'} it {money(abs(profit))}"
        verdict = f", so it chooses to {'run' if on else 'stay off'}."
        if abs(profit) < CENT:
            earns, verdict = "just breaks even", "."
        elif on and profit < 0:
            verdict = ". But the hour belongs to its best pattern, given starts and minimum times."
        elif profit > 0 and not on:
            verdict = ". But given starts and minimum times, no pattern with this hour earns more."
        lead = f"Iteration {stage.chosen}, the one that is kept, pays {pays} in this hour."
        return f"{lead} Running {earns}{verdict}", stage.chosen

    def table(self) -> pd.DataFrame:
        hours = range(self.case.hours if self.case.hours <= 4 else 0)  # as many as the book has
        return pd.DataFrame(
            {"Iteration": number}
            | {f"Hour {k + 1} ($/MWh)": each.price[k] for k in hours}
            | {"Dual ($)": each.dual, "Primal ($)": np.nan if each.primal is None else each.primal}
            | {"Mismatch (MWh)": np.abs(each.short).sum()}
            for number, each in enumerate(self.stage.decisions, 1)
        )


def _mismatch(now: Iteration) -> str:
    parts = []
    for word, amounts in (("too little", now.short), ("too much", -now.short)):
        if len(hours := np.flatnonzero(amounts > 100 * EPSILON_MW) + 1):
            where = hours_text(hours) if len(hours) <= 4 else count(len(hours), "hour")
            parts.append(f"{'up to ' * (len(hours) > 1)}{mw(amounts.max())} {word} in {where}")
    return f"the units offer {', and '.join(parts) or 'just what is asked'}"
