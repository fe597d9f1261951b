"""Set prices, hear the answers, price a schedule made from them, and move the prices."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from sfuc.common.arrays import Bools, Floats
from sfuc.common.phrases import CENT, count
from sfuc.components.thermal.fleet import Fleet
from sfuc.methods.hourly import missed, outputs
from sfuc.methods.lagrangian.answers import answers
from sfuc.methods.priority_list.minimum_times import minimum_times
from sfuc.methods.priority_list.stacking import stacking
from sfuc.methods.settings import Settings
from sfuc.records import Blocks, Stage
from sfuc.records.textbook import Iteration, PriceIterations, StepRule
from sfuc.runtime.control import Control

_UP, _DOWN = 0.01, 0.002  # Wood and Wollenberg's steps, in $/MWh for each MW short or over
_PATIENCE = 10  # iterations with no better dual value, after which the adaptive step is halved
_SETTLED = 1e-4  # $/MWh


def price_iterations(
    fleet: Fleet, blocks: Blocks, settings: Settings, control: Control
) -> PriceIterations:
    """Begin with prices of 0, and keep the iteration that leads to the cheapest schedule."""
    prices, steps = np.zeros((2, fleet.shape[1])), _Steps(settings.step_rule)
    found: list[Iteration] = []
    ranks, cheapest, bound = [], math.inf, -math.inf
    ended: Literal["gap", "settled", "iterations", "time"] = "iterations"
    for number in range(1, settings.iterations + 1):
        on, _, short, dual = answers(fleet, prices)
        mended = topped_up(fleet, blocks, on)[-1]
        cost = fleet.total_cost(mended.commitment, mended.power)
        faults = (
            missed(fleet, mended.commitment).sum() + fleet.violating_units(mended.commitment).sum()
        )
        added, primal = int((mended.commitment != on).sum()), None if faults else cost
        packed = np.packbits(on, axis=1)
        found.append(
            Iteration(prices[0], prices[1], packed, short[0], short[1], dual, primal, added)
        )
        ranks.append((faults, round(cost, 2), added))
        cheapest, bound = min(cheapest, math.inf if faults else cost), max(bound, dual)
        control.report(f"Iteration {number}", None, bound)

        moved = prices + steps.after(found[-1], short, cheapest if cheapest < math.inf else cost)
        moved[1] = moved[1].clip(min=0)  # spare capacity is no burden
        if cheapest - bound <= max(settings.target * abs(bound), CENT):
            ended = "gap"
        elif np.abs(moved - prices).max() < _SETTLED:
            ended = "settled"
        elif not control.remaining and number < settings.iterations:
            ended = "time"
            control.notices.append(f"The search was cut short after {count(number, 'iteration')}.")
        if ended != "iterations":
            break
        prices = moved
    best = found[chosen := ranks.index(min(ranks))]
    on, profit, _, _ = answers(fleet, np.stack([best.price, best.reserve_price]))
    return PriceIterations(
        "price_iterations", on, outputs(fleet, blocks, on), blocks,
        tuple(found), chosen + 1, settings.step_rule, ended, bound, profit,
    )  # fmt: skip


def topped_up(fleet: Fleet, blocks: Blocks, on: Bools) -> tuple[Stage, Stage]:
    """The priority list's two steps, set out from the units' answers."""
    stacked = stacking(fleet, blocks, on, "top_up")
    return stacked, minimum_times(fleet, stacked)


@dataclass
class _Steps:
    """A step rule, with what it remembers."""

    rule: StepRule
    taken: int = 0
    scale: float = 1.0
    highest: float = -math.inf
    stalled: int = 0

    def after(self, last: Iteration, short: Floats, primal: float) -> Floats:
        """How far each price moves, for so many MW short."""
        self.taken += 1
        if self.rule != "adaptive":
            step = short * np.where(short > 0, _UP, _DOWN)
            return step / self.taken if self.rule == "shrinking" else step
        self.stalled = 0 if last.dual > self.highest else self.stalled + 1
        self.highest = max(self.highest, last.dual)
        if self.stalled == _PATIENCE:
            self.scale, self.stalled = self.scale / 2, 0
        # Polyak's step. A price that is at 0 and cannot fall must not shorten it.
        pull = np.stack([short[0], np.where(last.reserve_price > 0, short[1], short[1].clip(0))])
        return self.scale * abs(primal - last.dual) * pull / max((pull**2).sum(), 1e-12)
