"""What a component provides, so that every method, dispatch and market can use it.

A ``Component`` holds a case's arrays, and is shared between solves. Its ``Formulation`` holds its
variables in one LP or MILP. Together they are all that the rest of the solver knows of it.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from sfuc.case import Case
from sfuc.common.arrays import Floats, Ints
from sfuc.lp.model import Entries, LinearModel
from sfuc.records import Resources


class Objective(NamedTuple):
    """What a model minimises. A limit that has no penalty here is a hard constraint."""

    # Whether the components' costs count. They do not in a search for the cause of infeasibility.
    with_costs: bool = True
    # Add a tiny cost that stops storage from cycling for no gain. The model's optimum is then a
    # little too high, and may not be used as a lower bound.
    avoid_cycling: bool = False
    overload_penalty: float | None = None  # $ for each MW above a line's flow limit
    final_energy_penalty: float | None = None  # $ for each MWh short of a final state of charge

    def cost(self, cost: ArrayLike) -> Floats:
        """The objective coefficients for a component's ``cost``: itself, or zeros."""
        return np.multiply(cost, 1.0 if self.with_costs else 0.0)


class Injection(NamedTuple):
    """Power that columns of a model put into the grid. The four arrays broadcast together."""

    bus: Ints
    hour: Ints
    columns: Ints
    mw: ArrayLike  # for each unit of the column; negative for power that is drawn


class NetCaseShare(NamedTuple):
    """How a component appears in the net case, where thermal units are committed alone.

    Each field is MW in each hour, or one number for all hours.
    """

    fixed: Floats | float = 0.0  # an injection that is taken off the demand
    free_min: Floats | float = 0.0  # the range of an injection that costs nothing,
    free_max: Floats | float = 0.0  # and may be curtailed


class Formulation(ABC):
    """A component's variables in one model. Its constructor adds the columns."""

    def add_constraints(self) -> None:  # noqa: B027 (bounds on the columns may be all it needs)
        """Add the component's own constraints to the model."""

    @abstractmethod
    def injections(self) -> list[Injection]:
        """Its terms in the power balance and in the line flows."""

    def reserve_terms(self) -> list[Entries]:
        """Its terms in the spinning reserve requirement: (hours, columns, MW). Most have none."""
        return []

    @abstractmethod
    def tables(self, values: Floats) -> dict[str, Floats]:
        """Its result tables by name, each (rows, hours), from a solution's column ``values``."""


class Component(ABC):
    """A part of the system that injects or draws power, and has no commitment."""

    @classmethod
    @abstractmethod
    def from_case(cls, case: Case) -> Self:
        """Its arrays for ``case``. They have no rows if the case has no such component."""

    @abstractmethod
    def add_to(self, model: LinearModel, objective: Objective) -> Formulation:
        """Add its variables to ``model``, with the costs that ``objective`` asks for."""

    @abstractmethod
    def injection_range(self) -> tuple[Floats | float, Floats | float]:
        """The least and the most MW that it could inject in each hour, whatever the schedule."""

    @abstractmethod
    def cost(self, schedule: Resources) -> float:
        """What its tables in ``schedule`` cost over the horizon, in $."""

    @abstractmethod
    def energy_costs(self) -> Floats:
        """Every $/MWh that it has in the objective. Penalties are set far above these."""

    @abstractmethod
    def net_case_share(self, schedule: Resources) -> NetCaseShare:
        """The MW that it takes off the thermal units' load, if it follows ``schedule``."""


def column_of(rows: Sequence[object], name: str) -> Floats:
    """The attribute ``name`` of a case's ``rows``, as (rows, 1) to broadcast over the hours."""
    return np.array([getattr(row, name) for row in rows], dtype=float)[:, None]
