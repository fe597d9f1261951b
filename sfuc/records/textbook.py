"""The records of the methods that courses teach."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.records.completion import Change
from sfuc.records.stage import Stage

States = Literal["auto", "all", "priority"]
StepRule = Literal["adaptive", "book", "shrinking"]


@dataclass(frozen=True, eq=False)
class Stacking(Stage):
    """Units switched on from the top of the priority list until each hour is covered."""

    average_cost: Floats  # $/MWh at full load
    order: Ints  # the units' rows, cheapest first
    given: Bools  # on before the stacking began
    passed_over: Bools  # wanted, but held off, or with a minimum output that does not fit
    ahead: Floats  # MW stacked before a cell's turn came
    need: Floats  # MW of capacity, for each hour


@dataclass(frozen=True)
class TimeRepair:
    """A run or a rest that lasted only ``lasted`` of the ``minimum`` hours, and its mending."""

    change: Change
    rule: Literal["min_up", "min_down"]
    lasted: int
    minimum: int


@dataclass(frozen=True, eq=False)
class MinimumTimes(Stage):
    """Short runs made longer, and short rests filled."""

    decisions: tuple[TimeRepair, ...]


@dataclass(frozen=True, eq=False)
class Column:
    """One hour of the trellis. Each array has an entry for each state reached, cheapest first.

    The first ``kept`` go on to the next hour, and ``came_from`` is a place in the hour before.
    """

    state: Ints  # a row of ``Trellis.states``
    came_from: Ints
    running: Floats  # the hour's own cost
    switching: Floats  # starts and stops on the way in
    total: Floats  # the cost to reach it
    kept: int
    tried: Ints  # the states that can serve the hour, reached or not
    serves: bool  # if no state can, those that come nearest are tried
    legal: bool  # if no way in keeps the minimum times, those that break fewest are taken


@dataclass(frozen=True, eq=False)
class Trellis(Stage):
    """Forward dynamic programming. Its commitment is the path to the last hour's cheapest state."""

    states: Bools  # states by units, in order of capacity
    every_state: bool  # or only the stacks of the priority list
    held_on: Bools
    held_off: Bools
    columns: tuple[Column, ...]
    cut_short: int | None  # the hour from which, with no time left, one state was tried

    def units_on(self, state: int | Ints, hour: int) -> Bools:
        """Who runs in a state. In some hours, pins and hours owed overrule a stack."""
        return (self.states[state] | self.held_on[:, hour - 1]) & ~self.held_off[:, hour - 1]

    def places(self, hour: int, place: int = 0) -> list[int]:
        """The surviving path to a place in that hour's column, from hour 1."""
        found = [place]
        for column in self.columns[hour - 1 : 0 : -1]:
            found.append(int(column.came_from[found[-1]]))
        return found[::-1]

    def commitment_to(self, hour: int, place: int = 0) -> Bools:
        """That path as a commitment, with nothing on in later hours."""
        on = np.zeros_like(self.commitment)
        for k, at in enumerate(self.places(hour, place)):
            on[:, k] = self.units_on(self.columns[k].state[at], k + 1)
        return on


@dataclass(frozen=True, eq=False)
class Iteration:
    """One round of Lagrangian relaxation. The arrays of numbers have an entry for each hour.

    ``primal`` is the cost of the answers once dispatched, after the priority list has added
    ``topped_up`` cells to them; ``None`` if even then they cannot serve the load.
    """

    price: Floats
    reserve_price: Floats
    packed: NDArray[np.uint8]  # ``commitment``, eight hours to a byte
    short: Floats  # demand less the output that is offered
    reserve_short: Floats  # demand and reserve less the capacity that is on
    dual: float
    primal: float | None
    topped_up: int

    @property
    def commitment(self) -> Bools:
        """Each unit's own answer to the prices."""
        return np.unpackbits(self.packed, axis=1, count=len(self.price)).astype(bool)


@dataclass(frozen=True, eq=False)
class PriceIterations(Stage):
    """Lagrangian relaxation. Its commitment is that of iteration number ``chosen``, from 1.

    ``lower_bound`` is the highest dual value. Ramps are left out, which can only lower it.
    """

    decisions: tuple[Iteration, ...]
    chosen: int
    step_rule: StepRule
    ended: Literal["gap", "settled", "iterations", "time"]
    lower_bound: float
    profit: Floats  # what running earns in each cell at the chosen prices, starts aside
