"""Mend the hourly margins, each time by the change that costs least for each MW mended."""

import heapq
from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints, hours_of
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.thermal.fleet import Fleet
from sfuc.records import Change, Dispatch, RecoveryDecision
from sfuc.runtime.control import Control
from sfuc.subproblems.levels import (
    CAPACITY,
    HEADROOM,
    ROOM_BELOW,
    best_levels,
    contributions,
    level_count,
    levels_in,
    levels_of,
    requirements,
)

_ESCAPES = 20  # times in a round that stubborn hours are made to weigh more


class _Proposal(NamedTuple):
    price: float  # $ for each weighted MW mended
    unit: int
    level: Ints


class Repair:
    """A commitment with its hourly margins, which leave out ramps within runs until told."""

    def __init__(self, fleet: Fleet, on: Bools, price: Floats) -> None:
        self.fleet, self.levels = fleet, levels_of(fleet)
        self.decisions: list[RecoveryDecision] = []
        self.level = levels_in(fleet, self.levels, on)
        self.gives = contributions(self.levels)
        self.margin = self.gives[np.arange(len(on))[:, None], self.level].sum(axis=0)
        self.margin -= requirements(fleet)
        self.weight = np.ones(self.margin.shape)
        output = fleet.curves.supply(price)
        self.loss = fleet.curves.cost(output) - price * output  # of running in an hour

    @property
    def on(self) -> Bools:
        """The commitment."""
        return self.level > 0

    def legalise(self) -> None:
        """Replace every pattern that breaks a minimum time."""
        for j in np.flatnonzero(self.fleet.violating_units(self.on)).tolist():
            change = self._apply(j, self._propose(j).level)
            hours = tuple(sorted(change.added + change.dropped))
            self.decisions.append(RecoveryDecision(change, "minimum_time", hours, 0.0))

    def settle(self, control: Control) -> bool:
        """Change units until no margin is negative, and say whether that was reached."""
        for _ in range(_ESCAPES):
            if not self._missing().any() or not control.remaining:
                break
            self._descend(control)
            self.weight[self._missing() > 0] *= 2
        return not self._missing().any()

    def learn(self, outputs: Dispatch) -> None:
        """Take on the shortfalls that only the dispatch could see."""
        curtailing = outputs.power.sum(axis=0) > self.fleet.net_load_min + 100 * EPSILON_MW
        for k in np.flatnonzero(outputs.shortage):
            self.margin[k, HEADROOM if curtailing[k] else CAPACITY] = -outputs.shortage[k]
        for k in np.flatnonzero(outputs.surplus):
            self.margin[k, ROOM_BELOW] = -outputs.surplus[k]

    def _missing(self) -> Floats:
        return np.where(self.margin < -10 * EPSILON_MW, -self.margin, 0.0)

    def _descend(self, control: Control) -> None:
        """Apply the best proposal again and again; one that has gone stale is made anew first."""
        hour, margin = np.argwhere(self._missing()).T
        given = self.gives[np.arange(len(self.level))[:, None], self.level[:, hour], margin]
        could_help = (self.gives.max(axis=1)[:, margin] > given).any(axis=1)
        helpers = np.flatnonzero(could_help).tolist()
        queue = [self._propose(j)[:2] for j in helpers if control.remaining]
        heapq.heapify(queue)
        while queue and queue[0][0] < np.inf and self._missing().any() and control.remaining:
            proposal = self._propose(heapq.heappop(queue)[1])
            if queue and proposal.price > queue[0][0]:
                heapq.heappush(queue, proposal[:2])
            elif proposal.price < np.inf:
                before = self._missing()
                change = self._apply(proposal.unit, proposal.level)
                helped = before * (self._missing() < before)
                shortage, surplus = helped[:, :ROOM_BELOW].max(axis=1), helped[:, ROOM_BELOW]
                self.decisions.append(decision_for(change, shortage, surplus))

    def _propose(self, j: int) -> _Proposal:
        """The pattern of unit ``j`` that mends most, at the least cost among those."""
        timing, level, loss = self.fleet.timing, self.level[j], self.loss[j]
        gives = self.gives[j, : level_count(self.levels, j)]
        margins = (self.margin - gives[level]) + gives[:, None, :]
        broken = (np.maximum(-margins, 0.0) * self.weight).sum(axis=2)  # levels by hours
        # Every changed hour costs something, and no run is dropped merely to save its start.
        was, cycle = level > 0, timing.startup_costs[j].max() + timing.shutdown_cost[j]
        outlay = np.where(was, -loss, loss).clip(0) + 1e-3 * (np.abs(loss).max() + 1e-6)
        effort = np.where(was, -outlay - cycle, outlay)
        cost = effort + 1e4 * (outlay.max() + cycle) * (broken - broken[0])
        new, total = best_levels.for_size(self.fleet.unit_hours)(timing, self.levels, j, cost)
        if not np.isfinite(total):
            return _Proposal(np.inf, j, level)
        hour, now = np.arange(len(level)), new > 0
        mended = (broken[level, hour] - broken[new, hour]).sum()
        more_switches = np.count_nonzero(np.diff(now)) - np.count_nonzero(np.diff(was))
        price = outlay[now != was].sum() + cycle * max((more_switches + 1) // 2, 0)
        return _Proposal(price / mended if mended > EPSILON_MW else np.inf, j, new)

    def _apply(self, j: int, level: Ints) -> Change:
        change = self.fleet.change(j, self.level[j] > 0, level > 0)
        self.margin += self.gives[j, level] - self.gives[j, self.level[j]]
        self.level[j] = level
        return change


def decision_for(change: Change, shortage: Floats, surplus: Floats) -> RecoveryDecision:
    """The record of a change made for these hourly MW; the larger trouble gives it its name."""
    if surplus.max() > shortage.max():
        return RecoveryDecision(change, "surplus", hours_of(surplus > 0), float(surplus.max()))
    return RecoveryDecision(change, "shortage", hours_of(shortage > 0), float(shortage.max()))
