"""The thermal units as arrays, with a commitment's cost and the constraints that it violates.

A commitment ``on`` is a table of flags, (units, hours). One unit's row of it is a pattern.
Equation numbers are those of the SF paper.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints, hours_of, read_only
from sfuc.components.thermal.curves import Curves
from sfuc.records import Change, Lock


class Timing(NamedTuple):
    """What decides whether an on/off pattern is feasible, and what its starts and stops cost."""

    min_up: Ints  # hours, (units,)
    min_down: Ints  # hours, (units,)
    initial_hours: Ints  # hours on before hour 1, or off if negative, (units,)
    # A start after at least startup_lags[j, i] hours offline costs startup_costs[j, i] dollars.
    # Both are (units, steps), and a unit's last step repeats to fill its row.
    startup_lags: Ints
    startup_costs: Floats
    shutdown_cost: Floats  # $, (units,)
    must_on: Bools  # (units, hours)
    must_off: Bools  # (units, hours)

    def free_of_charge(self) -> "Timing":
        """The same constraints, with starts and stops that cost nothing."""
        free = self._replace(
            startup_costs=np.zeros_like(self.startup_costs),
            shutdown_cost=np.zeros_like(self.shutdown_cost),
        )
        return read_only(free)


# The fields of ``Fleet`` that are plain arrays with a row for each unit.
_UNIT_ARRAYS = (
    "p_min",
    "p_max",
    "ramp_up",
    "ramp_down",
    "startup_limit",
    "shutdown_limit",
    "first_hour_min",
    "first_hour_max",
    "lock",
    "bus",
)


@dataclass(frozen=True, eq=False)
class Fleet:
    """The thermal units of a case, and the load that they must cover. Its arrays are read-only.

    A limit that the case leaves blank becomes one that cannot bind, so every number is finite.
    """

    names: tuple[str, ...]
    # Each of these is (units,).
    p_min: Floats  # MW
    p_max: Floats  # MW
    ramp_up: Floats  # MW/h
    ramp_down: Floats  # MW/h
    startup_limit: Floats  # the most MW in the hour of a start
    shutdown_limit: Floats  # the most MW in the hour before a stop
    first_hour_min: Floats  # the range of MW in hour 1,
    first_hour_max: Floats  # for a unit that was already running
    bus: Ints
    curves: Curves
    timing: Timing
    # A lock is a reason why a unit must be on, or off, whatever the costs: it must run, it is
    # pinned, or its state before hour 1 holds it.
    locks: dict[Lock, Bools]  # the unit-hours to which each reason applies
    lock: Ints  # one reason for each unit-hour, or Lock.FREE
    # Each of these is MW, (hours,).
    demand: Floats
    net_load: Floats  # the demand less all available renewables
    net_load_min: Floats  # the least thermal output, with every other component giving its most
    net_load_max: Floats  # the most thermal output, with renewables curtailed and storage charging
    reserve: Floats  # the spinning reserve requirement

    def __post_init__(self) -> None:
        read_only(self)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of units and of hours."""
        return len(self.names), len(self.reserve)

    @property
    def unit_hours(self) -> int:
        """Units times hours: the size of the problem."""
        return self.lock.size

    @property
    def ramped(self) -> bool:
        """Whether any unit's ramp limit can bind."""
        return bool((np.minimum(self.ramp_up, self.ramp_down) < self.p_max - self.p_min).any())

    def subset(self, units: Ints) -> "Fleet":
        """The units with the indices ``units`` alone, under the same load."""
        return replace(
            self,
            names=tuple(self.names[j] for j in units),
            curves=self.curves.subset(units),
            timing=Timing._make(table[units] for table in self.timing),
            locks={reason: locked[units] for reason, locked in self.locks.items()},
            **{name: getattr(self, name)[units] for name in _UNIT_ARRAYS},
        )

    def was_on(self, on: Bools) -> Bools:
        """Whether each unit of the commitment ``on`` was running an hour before each hour."""
        return np.hstack([self.timing.initial_hours[:, None] > 0, on[:, :-1]])

    def hours_in_state(self, on: Bools) -> Ints:
        """For how many hours each unit of ``on`` has been on, or off, as each hour begins.

        The hours before hour 1 count too.
        """
        hour = np.arange(on.shape[1])
        initial_switch = -np.abs(self.timing.initial_hours)[:, None]
        switches = np.where(on != self.was_on(on), hour, initial_switch)
        last_switch = np.maximum.accumulate(switches, axis=1)
        return hour - np.hstack([initial_switch, last_switch[:, :-1]])

    def start_cost(self, hours_off: Ints) -> Floats:
        """Equation (3): the $ for a start after ``hours_off``, which has a row for each unit."""
        lags, costs = self.timing.startup_lags, self.timing.startup_costs
        cost = np.broadcast_to(costs[:, :1], hours_off.shape)
        for step in range(1, lags.shape[1]):
            cost = np.where(hours_off >= lags[:, step, None], costs[:, step, None], cost)
        return cost

    def switching_costs(self, on: Bools) -> tuple[Floats, Floats]:
        """The start-up costs and the shutdown costs of the commitment ``on``, each $, (units,)."""
        was_on = self.was_on(on)
        starts, stops = on & ~was_on, was_on & ~on
        startup_costs = (self.start_cost(self.hours_in_state(on)) * starts).sum(axis=1)
        return startup_costs, self.timing.shutdown_cost * stops.sum(axis=1)

    def total_cost(self, on: Bools, power: Floats) -> float:
        """Equation (1): the $ for running the units of ``on`` at ``power`` MW, (units, hours)."""
        return float(self.curves.cost(power)[on].sum() + np.sum(self.switching_costs(on)))

    def violating_units(self, on: Bools) -> Bools:
        """The units of ``on`` that violate a minimum up or down time, or a lock, (units,)."""
        timing, was_on = self.timing, self.was_on(on)
        minimum_time = np.where(was_on, timing.min_up[:, None], timing.min_down[:, None])
        switches_early = (on != was_on) & (self.hours_in_state(on) < minimum_time)
        against_lock = np.where(on, timing.must_off, timing.must_on)
        return (switches_early | against_lock).any(axis=1)

    def change(self, j: int, old: Bools, new: Bools) -> Change:
        """The hours that unit ``j`` gains and loses from the pattern ``old`` to ``new``."""
        return Change(self.names[j], added=hours_of(new & ~old), dropped=hours_of(old & ~new))

    def changes(self, old: Bools, new: Bools) -> tuple[Change, ...]:
        """A change for each unit that differs between the commitments ``old`` and ``new``."""
        differing = np.flatnonzero((old != new).any(axis=1)).tolist()
        return tuple(self.change(j, old[j], new[j]) for j in differing)
