"""The subgradient method of Lagrangian relaxation, as the textbook teaches it.

Each iteration does three things:

1. It schedules each unit for its own profit at the current prices. That gives a lower bound.
2. It repairs that commitment with the priority list and dispatches it. That gives a primal cost.
3. It moves each hour's prices with the subgradient, which is the hour's shortfall in MW:

       price[k] <- price[k] + step size * shortfall[k]

Prices, shortfalls and steps are (2, hours): a row for energy and a row for reserve.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats
from sfuc.common.phrases import CENT, count
from sfuc.components.thermal.fleet import Fleet
from sfuc.methods.hourly import economic_dispatch, violation_mw
from sfuc.methods.lagrangian.dual_function import evaluate_dual
from sfuc.methods.priority_list.minimum_times import repair_minimum_times
from sfuc.methods.priority_list.stacking import commit_in_priority_order
from sfuc.methods.settings import Settings
from sfuc.records import Blocks
from sfuc.records.textbook import (
    Iteration,
    MinimumTimes,
    PriceIterations,
    Stacking,
    StepRule,
    StopReason,
)
from sfuc.runtime.control import Control

_ENERGY, _RESERVE = 0, 1  # the rows of the prices
# Wood and Wollenberg's step sizes, in $/MWh for each MW of shortfall and of surplus.
_STEP_UP, _STEP_DOWN = 0.01, 0.002
_STALLED_ITERATIONS = 10  # with no higher dual value, after which the adaptive step is halved
_CONVERGED = 1e-4  # $/MWh: the iterations stop once no price moves by this much


class _RepairedSchedule(NamedTuple):
    """How good an iteration's commitment is after its repair."""

    infeasibility: float  # MW of violation, plus the number of units that violate a minimum time
    cost: float  # $
    unit_hours_added: int

    def sort_key(self) -> tuple[float, float, int]:
        """Feasibility counts first, then the cost to the cent, and then the size of the repair."""
        return self.infeasibility, round(self.cost, 2), self.unit_hours_added


def price_iterations(
    fleet: Fleet, blocks: Blocks, settings: Settings, control: Control
) -> PriceIterations:
    """Run the subgradient method from prices of 0.

    Args:
        fleet: The units and the load.
        blocks: The linearised costs, for the dispatch of each commitment.
        settings: The ``step_rule``, the limit on ``iterations``, and the ``gap`` to stop at.
        control: The time limit. It also receives progress reports.

    Returns:
        Every iteration, and the unrepaired commitment of the one that led to the best schedule.
    """
    prices = np.zeros((2, fleet.shape[1]))
    step_sizes = _StepSizes(settings.step_rule)
    iterations: list[Iteration] = []
    schedules: list[_RepairedSchedule] = []
    best_cost, lower_bound = math.inf, -math.inf
    ended: StopReason = "iterations"
    for number in range(1, settings.iterations + 1):
        iteration, schedule = _run_iteration(fleet, blocks, prices)
        iterations.append(iteration)
        schedules.append(schedule)
        if iteration.primal is not None:
            best_cost = min(best_cost, iteration.primal)
        lower_bound = max(lower_bound, iteration.dual)
        control.report(f"Iteration {number}", None, lower_bound)

        primal_estimate = best_cost if best_cost < math.inf else schedule.cost
        new_prices = prices + step_sizes.price_changes(iteration, primal_estimate)
        new_prices[_RESERVE] = new_prices[_RESERVE].clip(min=0)  # it prices an inequality
        if best_cost - lower_bound <= max(settings.target_gap * abs(lower_bound), CENT):
            ended = "gap"
            break
        if np.abs(new_prices - prices).max() < _CONVERGED:
            ended = "settled"
            break
        if not control.remaining and number < settings.iterations:
            ended = "time"
            control.notices.append(f"The search was cut short after {count(number, 'iteration')}.")
            break
        prices = new_prices

    best = min(range(len(schedules)), key=lambda i: schedules[i].sort_key())
    dual = evaluate_dual(fleet, iterations[best].price, iterations[best].reserve_price)
    return PriceIterations(
        name="price_iterations",
        commitment=dual.on,
        power=economic_dispatch(fleet, blocks, dual.on),
        blocks=blocks,
        decisions=tuple(iterations),
        chosen=best + 1,
        step_rule=settings.step_rule,
        ended=ended,
        lower_bound=lower_bound,
        profit=dual.profit,
    )


def repair_by_priority_list(
    fleet: Fleet, blocks: Blocks, on: Bools
) -> tuple[Stacking, MinimumTimes]:
    """Add units to a commitment until it has enough capacity and meets the minimum times.

    Args:
        fleet: The units and the load.
        blocks: The linearised costs, for the dispatch.
        on: The commitment, (units, hours).

    Returns:
        The stages ``top_up`` and ``minimum_times``.
    """
    topped_up = commit_in_priority_order(fleet, blocks, on, stage_name="top_up")
    return topped_up, repair_minimum_times(fleet, topped_up)


def _run_iteration(
    fleet: Fleet, blocks: Blocks, prices: Floats
) -> tuple[Iteration, _RepairedSchedule]:
    """Steps 1 and 2."""
    dual = evaluate_dual(fleet, prices[_ENERGY], prices[_RESERVE])
    _, repaired = repair_by_priority_list(fleet, blocks, dual.on)
    on = repaired.commitment
    schedule = _RepairedSchedule(
        infeasibility=violation_mw(fleet, on).sum() + fleet.violating_units(on).sum(),
        cost=fleet.total_cost(on, repaired.power),
        unit_hours_added=int((on != dual.on).sum()),
    )
    iteration = Iteration(
        price=prices[_ENERGY],
        reserve_price=prices[_RESERVE],
        packed=np.packbits(dual.on, axis=1),
        short=dual.output_shortfall,
        reserve_short=dual.capacity_shortfall,
        dual=dual.value,
        primal=None if schedule.infeasibility > 0 else schedule.cost,
        topped_up=schedule.unit_hours_added,
    )
    return iteration, schedule


@dataclass
class _StepSizes:
    """Step 3: a rule for the step size, with what it remembers from earlier iterations."""

    rule: StepRule
    steps_taken: int = 0
    theta: float = 1.0
    highest_dual: float = -math.inf
    iterations_stalled: int = 0

    def price_changes(self, iteration: Iteration, primal_cost: float) -> Floats:
        """How far each price moves after ``iteration``, given the best ``primal_cost`` in $."""
        self.steps_taken += 1
        if self.rule == "adaptive":
            return self._polyak_step(iteration, primal_cost)
        shortfall = np.stack([iteration.short, iteration.reserve_short])
        step = shortfall * np.where(shortfall > 0, _STEP_UP, _STEP_DOWN)
        if self.rule == "shrinking":
            return step / self.steps_taken
        return step

    def _polyak_step(self, iteration: Iteration, primal_cost: float) -> Floats:
        """theta * (primal cost - dual value) / |g|^2 * g, where g is the subgradient."""
        self._halve_theta_if_stalled(iteration.dual)
        # A reserve price of 0 cannot fall, so a surplus in its hour must not shorten the step.
        reserve_short = np.where(
            iteration.reserve_price > 0, iteration.reserve_short, iteration.reserve_short.clip(0)
        )
        subgradient = np.stack([iteration.short, reserve_short])
        squared_norm = max((subgradient**2).sum(), 1e-12)
        return self.theta * abs(primal_cost - iteration.dual) * subgradient / squared_norm

    def _halve_theta_if_stalled(self, dual_value: float) -> None:
        if dual_value > self.highest_dual:
            self.highest_dual = dual_value
            self.iterations_stalled = 0
            return
        self.iterations_stalled += 1
        if self.iterations_stalled == _STALLED_ITERATIONS:
            self.theta /= 2
            self.iterations_stalled = 0
