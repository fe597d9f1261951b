"""What the stages of the textbook methods return: their schedules and their working.

The methods are the priority list, forward dynamic programming (DP) and Lagrangian relaxation.
Arrays are (units, hours) unless stated.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.records.completion import Change
from sfuc.records.stage import Stage

# Which states the DP tries: chosen by the size of the case, every combination of units, or only
# the combinations that follow the priority list.
States = Literal["auto", "all", "priority"]
# The step size of the subgradient method: Polyak's, the textbook's, or the textbook's divided by
# the number of the iteration.
StepRule = Literal["adaptive", "book", "shrinking"]
# Why the subgradient method stopped: the duality gap closed, the prices converged ("settled"),
# or it reached the iteration limit or the time limit.
StopReason = Literal["gap", "settled", "iterations", "time"]


@dataclass(frozen=True, eq=False)
class Stacking(Stage):
    """Units committed in the order of the priority list until each hour is covered.

    Attributes:
        average_cost: Each unit's full-load average cost in $/MWh, (units,).
        order: The priority list: the units' indices, cheapest first, (units,).
        given: The unit-hours that were on before this stage.
        passed_over: The unit-hours that were needed but skipped, because the unit is held off or
            its minimum output does not fit under the demand.
        ahead: The capacity that was already committed when each unit's turn came, in MW.
        need: The capacity that each hour requires in MW, (hours,).
    """

    average_cost: Floats
    order: Ints
    given: Bools
    passed_over: Bools
    ahead: Floats
    need: Floats


@dataclass(frozen=True)
class TimeRepair:
    """The repair of one period on, or one period off, that was too short.

    Attributes:
        change: The unit, and the hours in which it was switched on.
        rule: The constraint that was violated.
        lasted: The length of the period, in hours.
        minimum: The unit's minimum up or down time, in hours.
    """

    change: Change
    rule: Literal["min_up", "min_down"]
    lasted: int
    minimum: int


@dataclass(frozen=True, eq=False)
class MinimumTimes(Stage):
    """The schedule after hours were added to meet minimum up and down times, with the repairs."""

    decisions: tuple[TimeRepair, ...]


@dataclass(frozen=True, eq=False)
class TrellisColumn:
    """One hour of the DP. The first five arrays list the states reached, cheapest first.

    Attributes:
        state: The state, as a row of ``Trellis.states``.
        came_from: Its predecessor, as a position in the previous hour's column.
        running: Its production cost in this hour, in $.
        switching: The start-up and shutdown costs of the transition into it, in $.
        total: The cost of the cheapest path up to and including it, in $.
        kept: How many of the states, from the cheapest, the next hour continues from.
        tried: The states that can serve the hour, whether or not a path reaches them.
        serves: False if no state can serve the hour. The nearest ones were then tried.
        keeps_minimum_times: False if every transition violates a minimum up or down time. Those
            with the fewest violations were then taken.
    """

    state: Ints
    came_from: Ints
    running: Floats
    switching: Floats
    total: Floats
    kept: int
    tried: Ints
    serves: bool
    keeps_minimum_times: bool

    @property
    def legal(self) -> bool:
        """The name of ``keeps_minimum_times`` in release 0.2.0."""
        return self.keeps_minimum_times


@dataclass(frozen=True, eq=False)
class Trellis(Stage):
    """Forward DP. The commitment is the path to the cheapest state of the last hour.

    Attributes:
        states: Which units are on in each state, in order of capacity, (states, units).
        every_state: Whether these are all combinations, or only those of the priority list.
        held_on: The unit-hours that must be on, whatever the state.
        held_off: The unit-hours that must be off.
        columns: One for each hour.
        cut_short: The hour from which only one state was tried, if time ran out.
    """

    states: Bools
    every_state: bool
    held_on: Bools
    held_off: Bools
    columns: tuple[TrellisColumn, ...]
    cut_short: int | None

    def units_on(self, state: int | Ints, hour: int) -> Bools:
        """The units that run in a state, once those held on or off in that hour are applied.

        Args:
            state: A row of ``states``, or an array of rows.
            hour: The hour, counted from 1.

        Returns:
            (units,) for one state, or (states, units) for an array of them.
        """
        return (self.states[state] | self.held_on[:, hour - 1]) & ~self.held_off[:, hour - 1]

    def places(self, hour: int, place: int = 0) -> list[int]:
        """Trace back the cheapest path to a state.

        Args:
            hour: The hour in which the path ends, counted from 1.
            place: The state's position in that hour's column; 0 is the cheapest.

        Returns:
            The path's position in each column, from hour 1 to ``hour``.
        """
        backwards = [place]
        for column in self.columns[hour - 1 : 0 : -1]:
            backwards.append(int(column.came_from[backwards[-1]]))
        return backwards[::-1]

    def commitment_to(self, hour: int, place: int = 0) -> Bools:
        """The path ``places(hour, place)`` as a commitment, with all units off after ``hour``."""
        on = np.zeros_like(self.commitment)
        for k, position in enumerate(self.places(hour, place)):
            on[:, k] = self.units_on(self.columns[k].state[position], k + 1)
        return on


@dataclass(frozen=True, eq=False)
class Iteration:
    """One iteration of the subgradient method in Lagrangian relaxation.

    Attributes:
        price: The multiplier of the power balance in $/MWh, (hours,).
        reserve_price: The multiplier of the reserve constraint in $/MW, (hours,).
        packed: ``commitment``, stored with eight hours to a byte.
        short: Demand minus the units' output at these prices in MW, (hours,).
        reserve_short: Demand plus reserve minus the committed capacity in MW, (hours,).
        dual: The dual value in $, which is a lower bound on the cost of any schedule.
        primal: The cost of the commitment in $, after the priority list has repaired it and it
            has been dispatched; ``None`` if it is infeasible even then.
        topped_up: The number of unit-hours that this repair added.
    """

    price: Floats
    reserve_price: Floats
    packed: NDArray[np.uint8]
    short: Floats
    reserve_short: Floats
    dual: float
    primal: float | None
    topped_up: int

    @property
    def commitment(self) -> Bools:
        """Each unit's most profitable on/off pattern at these prices, (units, hours)."""
        return np.unpackbits(self.packed, axis=1, count=len(self.price)).astype(bool)


@dataclass(frozen=True, eq=False)
class PriceIterations(Stage):
    """Lagrangian relaxation. The commitment is that of the chosen iteration, before its repair.

    Attributes:
        decisions: The iterations, in order.
        chosen: The iteration that led to the cheapest schedule, counted from 1.
        step_rule: How the step size was set.
        ended: Why the iterations stopped.
        lower_bound: The highest dual value, in $. It ignores ramp limits, and is valid with them.
        profit: What each unit-hour earns if on at the chosen prices, before start-up costs, in $.
    """

    decisions: tuple[Iteration, ...]
    chosen: int
    step_rule: StepRule
    ended: StopReason
    lower_bound: float
    profit: Floats
