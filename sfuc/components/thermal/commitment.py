"""The commitment block of the MILP: which units are on, and when they start and stop.

It has three binary variables for each unit j and hour t. It knows nothing of output, so one
commitment can be shared by several dispatch blocks.

Identical units may share a row. The variables then count how many of the row's ``copies[j]``
units are on, start and stop. For a single unit, ``copies[j]`` is 1.
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Ints
from sfuc.components.thermal.fleet import Fleet
from sfuc.lp.model import LinearModel, Term, lagged


class CommitmentColumns(NamedTuple):
    """The variables as column indices, each (units, hours)."""

    on: Ints
    start: Ints  # 1 in the first hour of a run
    stop: Ints  # 1 in the first hour after a run
    copies: Ints  # not a variable: the number of units in each row, (units, 1)

    @property
    def stacked(self) -> Ints:
        """``on``, ``start`` and ``stop`` as one array, (3, units, hours)."""
        return np.stack([self.on, self.start, self.stop])


def add_commitment(
    model: LinearModel, fleet: Fleet, copies: Ints, *, integer: bool = True
) -> CommitmentColumns:
    """Add the commitment variables and their constraints.

    Must-run units, pins and the initial conditions are bounds on ``on``.

    Args:
        model: The model to add them to.
        fleet: One unit for each row.
        copies: The number of identical units in each row, (units, 1).
        integer: If false, the LP relaxation, in which any fraction of a unit may be on.
    """
    no_cost, timing = np.zeros(fleet.shape), fleet.timing
    columns = CommitmentColumns(
        on=model.add_columns(no_cost, copies * timing.must_on, copies * ~timing.must_off),
        start=model.add_columns(no_cost, 0.0, copies),
        stop=model.add_columns(no_cost, 0.0, copies),
        copies=copies,
    )
    if integer:
        model.make_integer(columns.stacked)
    add_state_transition(model, fleet, columns)
    add_minimum_up_time(model, fleet, columns)
    add_minimum_down_time(model, fleet, columns)
    return columns


def add_state_transition(model: LinearModel, fleet: Fleet, columns: CommitmentColumns) -> None:
    """A unit changes state only by starting or stopping (Garver's three-binary formulation).

        on[j, t] - on[j, t-1] = start[j, t] - stop[j, t]

    Before the first hour, ``on`` is the unit's initial state.
    """
    initial_state = np.zeros(fleet.shape)
    initial_state[:, 0] = np.where(fleet.timing.initial_hours > 0, columns.copies[:, 0], 0)
    model.add_constraints(
        [(columns.on, 1.0), (lagged(columns.on), -1.0), (columns.start, -1.0), (columns.stop, 1.0)],
        at_least=initial_state,
        at_most=initial_state,
    )


def add_minimum_up_time(model: LinearModel, fleet: Fleet, columns: CommitmentColumns) -> None:
    """A unit that started within its minimum up time is still on (Rajan and Takriti).

        sum over the last min_up[j] hours k, up to t, of start[j, k] <= on[j, t]

    This is a linear form of (11) of the SF paper. Its (12) and (13), for a run that began before
    hour 1, are bounds on ``on``.
    """
    min_up = fleet.timing.min_up
    # Units are grouped by minimum time, so that each group's rows have only the terms they need.
    for hours in np.unique(min_up):
        terms = [(columns.on, -1.0), *_recent(columns.start, hours)]
        model.add_constraints(terms, at_most=0.0, where=min_up[:, None] == hours)


def add_minimum_down_time(model: LinearModel, fleet: Fleet, columns: CommitmentColumns) -> None:
    """A unit that stopped within its minimum down time is still off (Rajan and Takriti).

        sum over the last min_down[j] hours k, up to t, of stop[j, k] <= copies[j] - on[j, t]

    This is a linear form of (14) of the SF paper. Its (15) and (16), for a unit that stopped
    before hour 1, are bounds on ``on``.
    """
    min_down = fleet.timing.min_down
    for hours in np.unique(min_down):
        terms = [(columns.on, 1.0), *_recent(columns.stop, hours)]
        model.add_constraints(terms, at_most=columns.copies, where=min_down[:, None] == hours)


def _recent(columns: Ints, hours: int) -> list[Term]:
    """The sum of a variable over this hour and the ``hours - 1`` before it."""
    return [(lagged(columns, lag), 1.0) for lag in range(min(hours, columns.shape[1]))]
