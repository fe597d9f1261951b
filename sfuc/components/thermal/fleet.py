"""A case as the arrays that solvers work on, with every default filled in."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Bools, Floats, Ints, hours_of, read_only
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.assets import Assets, assets_of, bus_indices
from sfuc.components.thermal.curves import Curves, true_curves
from sfuc.records import Change, Lock, Resources


class Timing(NamedTuple):
    """What decides whether an on/off pattern is legal and what its switches cost."""

    min_up: Ints
    min_down: Ints
    initial_hours: Ints
    startup_lags: Ints  # units by tiers; the last tier repeats to pad a row
    startup_costs: Floats
    shutdown_cost: Floats
    must_on: Bools
    must_off: Bools

    def free_of_charge(self) -> "Timing":
        """The same rules with starts and stops costing nothing."""
        return read_only(
            self._replace(
                startup_costs=0.0 * self.startup_costs, shutdown_cost=0.0 * self.shutdown_cost
            )
        )


@dataclass(frozen=True, eq=False)
class Fleet:
    """Blank limits become ones that cannot bind, so every number is finite."""

    names: tuple[str, ...]
    p_min: Floats
    p_max: Floats
    ramp_up: Floats
    ramp_down: Floats
    startup_limit: Floats
    shutdown_limit: Floats
    first_hour_min: Floats  # the range in hour 1 of a unit that was running before it
    first_hour_max: Floats
    curves: Curves
    timing: Timing
    locks: dict[Lock, Bools]  # the cells that each reason holds
    lock: Ints  # one reason for each cell
    demand: Floats
    net_load_min: Floats  # thermal output that each hour needs, with all else giving its most
    net_load_max: Floats  # and that it can take, with renewables curtailed and stores charging
    reserve: Floats
    bus: Ints
    assets: Assets | None  # none where there are only units on one bus

    def __post_init__(self) -> None:
        read_only(self)

    @property
    def shape(self) -> tuple[int, int]:
        """Units and hours."""
        return len(self.names), len(self.reserve)

    @property
    def unit_hours(self) -> int:
        """Units times hours."""
        return self.lock.size

    @property
    def ramped(self) -> bool:
        """Whether any unit's ramp can bind."""
        return bool((np.minimum(self.ramp_up, self.ramp_down) < self.p_max - self.p_min).any())

    @property
    def net_load(self) -> Floats:
        """What the units must give in each hour, if stores rest and no load is shed."""
        if self.assets is None:
            return self.net_load_min
        return self.demand - self.assets.free[1] - self.assets.plants.high.sum(axis=0)

    def subset(self, units: Ints) -> "Fleet":
        """Those units alone, under the same load."""
        own = "p_min p_max ramp_up ramp_down startup_limit shutdown_limit lock bus"
        own += " first_hour_min first_hour_max"
        return replace(
            self,
            names=tuple(self.names[j] for j in units),
            curves=self.curves.subset(units),
            timing=Timing._make(table[units] for table in self.timing),
            locks={reason: cells[units] for reason, cells in self.locks.items()},
            **{name: getattr(self, name)[units] for name in own.split()},
        )

    def by_bus(self, power: Floats) -> Floats:
        """A table of units by hours, summed for each bus."""
        sums = np.zeros((len(self.assets.grid.load_share) if self.assets else 1, power.shape[1]))
        np.add.at(sums, self.bus, power)
        return sums

    def was_on(self, on: Bools) -> Bools:
        """Each cell's state an hour earlier."""
        return np.hstack([self.timing.initial_hours[:, None] > 0, on[:, :-1]])

    def hours_in_state(self, on: Bools) -> Ints:
        """How long each unit has been in the state that it had an hour earlier, history too."""
        hour = np.arange(on.shape[1])
        origin = -np.abs(self.timing.initial_hours)[:, None]
        switched = np.maximum.accumulate(np.where(on != self.was_on(on), hour, origin), axis=1)
        return hour - np.hstack([origin, switched[:, :-1]])

    def start_cost(self, hours_off: Ints) -> Floats:
        """What a start costs after so many hours off, by (3); a row for each unit."""
        lags, costs = self.timing.startup_lags, self.timing.startup_costs
        cost = np.broadcast_to(costs[:, :1], hours_off.shape)
        for i in range(1, lags.shape[1]):
            cost = np.where(hours_off >= lags[:, i, None], costs[:, i, None], cost)
        return cost

    def switching_costs(self, on: Bools) -> tuple[Floats, Floats]:
        """Each unit's start costs and its shutdown costs."""
        before = self.was_on(on)
        starts = (self.start_cost(self.hours_in_state(on)) * (on & ~before)).sum(axis=1)
        return starts, self.timing.shutdown_cost * (before & ~on).sum(axis=1)

    def total_cost(self, on: Bools, power: Floats, resources: Resources | None = None) -> float:
        """The true cost of a schedule."""
        others = self.assets.cost(resources) if self.assets and resources else 0.0
        return float(self.curves.cost(power)[on].sum() + np.sum(self.switching_costs(on)) + others)

    def violating_units(self, on: Bools) -> Bools:
        """The units whose pattern breaks a minimum time or a lock."""
        timing, before = self.timing, self.was_on(on)
        needed = np.where(before, timing.min_up[:, None], timing.min_down[:, None])
        early = (on != before) & (self.hours_in_state(on) < needed)
        return (early | np.where(on, timing.must_off, timing.must_on)).any(axis=1)

    def change(self, j: int, old: Bools, new: Bools) -> Change:
        """The difference between two patterns of unit ``j``."""
        return Change(self.names[j], hours_of(new & ~old), hours_of(old & ~new))

    def changes(self, old: Bools, new: Bools) -> tuple[Change, ...]:
        """The difference between two commitments."""
        differing = np.flatnonzero((old != new).any(axis=1)).tolist()
        return tuple(self.change(j, old[j], new[j]) for j in differing)


@lru_cache(maxsize=16)
def fleet_of(case: Case) -> Fleet:
    """The case's arrays. They are shared between callers: never write to them."""

    def column(name: str) -> Floats:
        return np.array([getattr(unit, name) for unit in case.units], dtype=float)

    p_min, p_max = column("p_min"), column("p_max")
    ramp_up, ramp_down = (np.fmin(column(n), p_max - p_min) for n in ("ramp_up", "ramp_down"))
    startup_limit, shutdown_limit = (
        np.fmin(column(name), p_max).clip(p_min) for name in ("startup_limit", "shutdown_limit")
    )
    history = np.array([unit.history for unit in case.units], dtype=np.int64)
    initial = np.where(history > 0, column("initial_power").clip(max=p_max), np.nan)
    min_up, min_down = column("min_up").astype(np.int64), column("min_down").astype(np.int64)

    hour = np.arange(case.hours)
    descent = initial[:, None] - hour * ramp_down[:, None]
    held = {
        Lock.SHUTDOWN_LIMIT: descent > shutdown_limit[:, None] + EPSILON_MW,
        Lock.OWED_UP: hour < np.where(history > 0, min_up - history, 0)[:, None],
        Lock.PINNED_ON: _pinned(case, on=True),
        Lock.MUST_RUN: np.repeat(column("must_run")[:, None] > 0, case.hours, axis=1),
    }
    barred = {
        Lock.OWED_DOWN: hour < np.where(history < 0, min_down + history, 0)[:, None],
        Lock.PINNED_OFF: _pinned(case, on=False),
    }
    lock = np.zeros((len(case.units), case.hours), dtype=np.int64)
    for reason, cells in (held | barred).items():
        lock[cells] = reason

    starts = [unit.starts for unit in case.units]
    width = max(map(len, starts))
    tiers = np.array([s + s[-1:] * (width - len(s)) for s in starts], dtype=float)
    timing = Timing(
        min_up=min_up,
        min_down=min_down,
        initial_hours=history,
        startup_lags=tiers[:, :, 0].astype(np.int64),
        startup_costs=tiers[:, :, 1].copy(),
        shutdown_cost=column("shutdown_cost"),
        must_on=np.logical_or.reduce(list(held.values())),
        must_off=np.logical_or.reduce(list(barred.values())),
    )
    demand, assets = np.array(case.demand), None if case.units_only else assets_of(case)
    low, high = assets.span(demand) if assets else (0.0, 0.0)
    return Fleet(
        names=case.unit_names,
        p_min=p_min,
        p_max=p_max,
        ramp_up=ramp_up,
        ramp_down=ramp_down,
        startup_limit=startup_limit,
        shutdown_limit=shutdown_limit,
        first_hour_min=np.fmax(initial - ramp_down, p_min),
        first_hour_max=np.fmin(initial + column("ramp_up"), p_max).clip(p_min),
        curves=true_curves(case.units, case.carbon_price),
        timing=timing,
        locks=held | barred,
        lock=lock,
        demand=demand,
        net_load_min=demand - np.maximum(case.renewable_max, case.renewable_min) - high,
        net_load_max=demand - np.array(case.renewable_min) - low,
        reserve=np.array(case.reserve),
        bus=bus_indices(case, case.units),
        assets=assets,
    )


def _pinned(case: Case, *, on: bool) -> Bools:
    row = {name: j for j, name in enumerate(case.unit_names)}
    cells = np.zeros((len(row), case.hours), dtype=bool)
    for pin in case.pins:
        cells[row[pin.unit], int(pin.hour) - 1] |= pin.on == on
    return cells
