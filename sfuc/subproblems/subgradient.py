"""The subgradient method for the Lagrangian relaxation of the power balance and the reserve.

With a price on energy and on reserve in each hour, every unit can schedule itself alone. The dual
function

    L(prices) = the units' least cost less revenue + sum of prices * requirements

is a lower bound on the cost of any schedule, and this module searches for the prices that maximise
it. The variant is Barahona and Anbil's volume algorithm. It steps from the best prices so far along
the shortfall of a running average of the units' schedules. That zigzags less than the latest
shortfall does, and the average approaches a solution of the convexified problem.

The refined method uses it for its lower bound, and convex hull pricing for its starting prices.
Each brings its own subproblem and its own ``SubgradientTuning``.

Prices and quantities are (2, hours): row 0 is energy and row 1 is reserve.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Floats
from sfuc.runtime.control import Control

ENERGY_ROW, RESERVE_ROW = 0, 1

# A step factor of 1 would just reach the target if the dual function were linear.
_FIRST_STEP_FACTOR = 0.1
_MAX_STEP_FACTOR = 2.0


class UnitResponse(NamedTuple):
    """What the units choose at some prices, or an average of such choices.

    Attributes:
        net_cost: Their total cost less revenue in $.
        supplied: Their total output and total headroom in MW, (2, hours).
        details: Any further arrays of which the caller wants the running average.
    """

    net_cost: float
    supplied: Floats
    details: tuple[Floats, ...]


class DualPoint(NamedTuple):
    """Prices, the ``value`` in $ of the dual function there, and a ``response`` of the units."""

    prices: Floats
    value: float
    response: UnitResponse


class LagrangianDual(NamedTuple):
    """The dual function.

    Attributes:
        solve_units: Gives the units' response to prices.
        net_load_min: MW that the units must supply with all renewable output in use, (hours,).
        net_load_max: MW that they can supply with renewable output curtailed, (hours,).
        reserve: The reserve requirement in MW, (hours,).
    """

    solve_units: Callable[[Floats], UnitResponse]
    net_load_min: Floats
    net_load_max: Floats
    reserve: Floats

    def evaluate(self, prices: Floats) -> DualPoint:
        """Solve the units' subproblems at ``prices``, and return the point with its value."""
        response = self.solve_units(prices)
        payment = (prices * self.required(prices, response.supplied)).sum()
        return DualPoint(prices=prices, value=response.net_cost + payment, response=response)

    def required(self, prices: Floats, supplied: Floats) -> Floats:
        """The MW of output and headroom required of units that have ``supplied`` at ``prices``.

        Free renewable output is all used at a positive energy price and curtailed at a negative
        one. At a price of 0 it fills in whatever the units leave.
        """
        price = prices[ENERGY_ROW]
        at_limit = np.where(price > 0, self.net_load_min, self.net_load_max)
        filled_in = supplied[ENERGY_ROW].clip(self.net_load_min, self.net_load_max)
        return np.stack([np.where(price == 0, filled_in, at_limit), self.reserve])

    def shortfall(self, prices: Floats, supplied: Floats) -> Floats:
        """The subgradient at ``prices``: MW required less MW ``supplied``."""
        return self.required(prices, supplied) - supplied


class SubgradientTuning(NamedTuple):
    """How long the method runs, and how it averages and adapts its step.

    Attributes:
        steps: The most steps to take.
        averaging_weight: For each step, counted from 0, the newest response's share of the average.
        growth: Multiplies the step factor after a step that raises the dual value.
        grow_only_if_short: Whether growth also needs the dual to be still rising at the new prices.
        shrinkage: Multiplies the step factor after every ``patience`` failed steps in a row.
        patience: See ``shrinkage``.
        converged: The sum of squared shortfalls, in MW², below which the method stops.
    """

    steps: int
    averaging_weight: Callable[[int], float]
    growth: float
    grow_only_if_short: bool
    shrinkage: float
    patience: int
    converged: float


def maximise_dual(
    dual: LagrangianDual,
    start: DualPoint,
    target: float,
    tuning: SubgradientTuning,
    control: Control,
) -> DualPoint:
    """Raise the dual function by the volume algorithm. Each step tries

        prices + step_factor * (target - value) / |direction|² * direction

    Args:
        dual: The function to maximise.
        start: The point to start from, as ``dual.evaluate`` gives it.
        target: An upper bound in $ on the maximum, such as the cost of a feasible schedule.
        tuning: The number of steps and the rules for their length.
        control: The time limit. The value is a valid bound after any number of steps.

    Returns:
        The best prices and their value, with the running average of the units' responses.
    """
    prices, value, average = start
    step_factor, failures = _FIRST_STEP_FACTOR, 0
    for step in range(tuning.steps):
        direction = dual.shortfall(prices, average.supplied)
        # A reserve price of 0 cannot fall, so a surplus there is no direction to move in.
        direction[RESERVE_ROW, (prices[RESERVE_ROW] <= 0) & (direction[RESERVE_ROW] < 0)] = 0.0
        squared_norm = (direction**2).sum()
        if squared_norm < tuning.converged or not -np.inf < value < target or not control.remaining:
            break
        length = step_factor * (target - value) / squared_norm
        trial = dual.evaluate(_moved(dual, prices, length * direction))
        average = _averaged(average, trial.response, tuning.averaging_weight(step))
        if trial.value > value:
            slope = (dual.shortfall(trial.prices, trial.response.supplied) * direction).sum()
            if slope > 0 or not tuning.grow_only_if_short:
                step_factor = min(tuning.growth * step_factor, _MAX_STEP_FACTOR)
            prices, value, failures = trial.prices, trial.value, 0
        else:
            failures += 1
            if failures % tuning.patience == 0:
                step_factor *= tuning.shrinkage
    return DualPoint(prices=prices, value=value, response=average)


def _moved(dual: LagrangianDual, prices: Floats, change: Floats) -> Floats:
    """The changed prices, with no negative price of reserve.

    Where renewable output can be curtailed, the dual function has a kink at an energy price of 0.
    A price that would cross the kink stops there.
    """
    moved = prices + change
    moved[RESERVE_ROW] = moved[RESERVE_ROW].clip(0)
    crosses_zero = moved[ENERGY_ROW] * prices[ENERGY_ROW] < 0
    moved[ENERGY_ROW, crosses_zero & (dual.net_load_max > dual.net_load_min)] = 0.0
    return moved


def _averaged(average: UnitResponse, newest: UnitResponse, weight: float) -> UnitResponse:
    details = zip(average.details, newest.details, strict=True)
    return UnitResponse(
        net_cost=average.net_cost + weight * (newest.net_cost - average.net_cost),
        supplied=average.supplied + weight * (newest.supplied - average.supplied),
        details=tuple(old + weight * (new - old) for old, new in details),
    )
