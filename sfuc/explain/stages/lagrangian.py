"""Explain the iterations of Lagrangian relaxation.

In each iteration every unit schedules itself for the most profit at the hourly prices (the
Lagrange multipliers), which gives a dual value: a lower bound on the cost. The priority list then
adds any capacity that is missing, which gives a primal cost. The subgradient method moves the
prices by the mismatch between demand and output.
"""

import numpy as np
import pandas as pd

from sfuc.common.arrays import hours_of
from sfuc.common.phrases import CENT, count, hours_text, money
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.system import fleet_of
from sfuc.explain.locks import case_lock_text
from sfuc.explain.stages.base import Moment, StageExplainer, UnitHour
from sfuc.explain.wording import per_mwh, price_range, sentences, worst_mw
from sfuc.records.textbook import Iteration, PriceIterations

# By ``PriceIterations.ended``.
_ENDINGS = {
    "gap": "The duality gap closes after {}.",
    "settled": "The prices stop changing after {}.",
    "iterations": "The subgradient method runs to its limit of {}.",
    "time": "The subgradient method is cut short after {}.",
}
_SMALLEST_MISMATCH_MW = 100 * EPSILON_MW
_MAX_HOURS_LISTED = 4  # as many as the textbook's example has


class LagrangianExplainer(StageExplainer[PriceIterations]):
    """Replays each iteration. The stage keeps the best one, which need not be the last."""

    cumulative = False

    def outline(self) -> str:
        stage = self.stage
        schedule = "schedule"
        if not self.result.case.units_only:
            schedule = "schedule for the net load on one bus"
        parts = [
            _ENDINGS[stage.ended].format(count(len(stage.decisions), "iteration")),
            f"The highest dual value is {money(stage.lower_bound)}, and no {schedule} costs less.",
        ]
        primal = stage.decisions[stage.chosen - 1].primal
        if primal is None:
            parts.append(
                f"No iteration gives a feasible schedule; iteration {stage.chosen} comes nearest."
            )
        else:
            gap = money(max(primal - stage.lower_bound, 0.0))
            parts.append(f"The best primal cost, in iteration {stage.chosen}, is {gap} higher.")
        if fleet_of(self.case).ramped:
            parts.append("Both the dual and the primal ignore ramp limits.")
        return sentences(*parts)

    def moment(self, number: int) -> Moment:
        iteration, previous = self.stage.decisions[number - 1], self.stage.decisions[: number - 1]
        low, high = iteration.price.min(), iteration.price.max()
        prices = f"prices of {price_range(low, high)}"
        if high - low < CENT:
            prices = f"a price of {per_mwh(high)}"
        dual = f"The dual value is {money(iteration.dual)}"
        if previous and iteration.dual > max(each.dual for each in previous):
            dual += ", the highest so far"
        text = sentences(
            f"At {prices}, {_mismatch_text(iteration)}.",
            f"{dual}.",
            _primal_text(iteration),
            "This is the iteration that is kept." if number == self.stage.chosen else "",
        )
        commitment = iteration.commitment
        return Moment(
            text=text,
            commitment=commitment,
            power=fleet_of(self.case).curves.supply(iteration.price) * commitment,
            before=previous[-1].commitment if previous else None,
        )

    def reason(self, at: UnitHour) -> tuple[str, int]:
        chosen = self.stage.chosen
        locked = case_lock_text(self.case, at.j, at.k)
        if locked:
            return locked, chosen
        iteration = self.stage.decisions[chosen - 1]
        prices = per_mwh(iteration.price[at.k])
        if iteration.reserve_price[at.k] >= CENT:
            prices += f", plus {money(iteration.reserve_price[at.k])} for each MW of capacity"
        text = sentences(
            f"In iteration {chosen}, the one that is kept, this hour's price is {prices}.",
            _profit_text(self.stage.profit[at.j, at.k], on=self.is_on(at)),
        )
        return text, chosen

    def table(self) -> pd.DataFrame:
        """A row for each iteration. Only a short horizon has a column for each hour's price."""
        rows = []
        for number, iteration in enumerate(self.stage.decisions, 1):
            row: dict[str, float] = {"Iteration": number}
            if self.case.hours <= _MAX_HOURS_LISTED:
                for hour, price in enumerate(iteration.price, 1):
                    row[f"Hour {hour} ($/MWh)"] = price
            row["Dual ($)"] = iteration.dual
            row["Primal ($)"] = np.nan if iteration.primal is None else iteration.primal
            row["Mismatch (MWh)"] = np.abs(iteration.short).sum()
            rows.append(row)
        return pd.DataFrame(rows)


def _mismatch_text(iteration: Iteration) -> str:
    """How far the output that the units offer is from the demand: the subgradient."""
    clauses = []
    for direction, mismatch in (("too little", iteration.short), ("too much", -iteration.short)):
        hours = hours_of(mismatch > _SMALLEST_MISMATCH_MW)
        if hours:
            when = (
                hours_text(hours) if len(hours) <= _MAX_HOURS_LISTED else count(len(hours), "hour")
            )
            clauses.append(f"{worst_mw(mismatch.max(), len(hours))} {direction} in {when}")
    return f"the units offer {', and '.join(clauses) or 'exactly the demand'}"


def _primal_text(iteration: Iteration) -> str:
    if iteration.primal is None:
        return "This commitment leads to no feasible schedule."
    cost = money(iteration.primal)
    if iteration.topped_up:
        added = count(iteration.topped_up, "unit-hour")
        return f"After the priority list adds {added}, the primal cost is {cost}."
    return f"Dispatching this commitment gives a primal cost of {cost}."


def _profit_text(profit: float, *, on: bool) -> str:
    """What running in one hour earns the unit, in $, and whether that explains its choice."""
    if abs(profit) < CENT:
        return "By running, the unit just breaks even."
    coupling = "once start-up costs and minimum up and down times are counted"
    if profit > 0:
        earns = f"By running, the unit makes a profit of {money(profit)}"
        if on:
            return f"{earns}, so it chooses to run."
        return f"{earns}. But {coupling}, no on/off pattern that includes this hour earns more."
    loses = f"By running, the unit loses {money(-profit)}"
    if on:
        return f"{loses}. But {coupling}, this hour is part of its most profitable on/off pattern."
    return f"{loses}, so it chooses to stay off."
