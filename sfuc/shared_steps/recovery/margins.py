"""Repair a commitment by its hourly margins, always by the change that costs least for each MW.

A margin is the MW by which an hour's committed units exceed what it needs, such as capacity over
demand plus reserve. A negative margin is a violation.

A unit's range of output is narrow just after a start and just before a stop. Each range that it can
have is a *level* of the unit (``subproblems/levels.py``), and the margins add up these ranges. They
leave out the ramp limits in the middle of a run, which only the dispatch can see.
"""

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

_MAX_PASSES = 20  # after each one, the margins that are still negative weigh twice as much
_VIOLATION_WEIGHT = 1e4  # a MW of violation outweighs this many of the costliest changes


class _Proposal(NamedTuple):
    cost_per_mw: float  # $ for each weighted MW repaired; infinite if it repairs nothing
    unit: int
    level: Ints  # the unit's new level in each hour


class MarginRepair:
    """A commitment that is being repaired, with its margins and the changes so far.

    Args:
        fleet: The units and their load.
        on: The commitment to start from, (units, hours).
        price: What energy is worth in $/MWh, (hours,).
    """

    def __init__(self, fleet: Fleet, on: Bools, price: Floats) -> None:
        self.decisions: list[RecoveryDecision] = []
        self._fleet = fleet
        self._levels = levels_of(fleet)
        self._level = levels_in(fleet, self._levels, on)  # (units, hours); 0 is off
        self._contribution = contributions(self._levels)  # MW, (units, levels, margins)
        self._margin = self._contribution[np.arange(len(on))[:, None], self._level].sum(axis=0)
        self._margin -= requirements(fleet)  # MW, (hours, margins)
        self._weight = np.ones(self._margin.shape)
        self._running_loss = running_loss(fleet, price)

    @property
    def on(self) -> Bools:
        """The commitment as it stands, (units, hours)."""
        return self._level > 0

    def repair_minimum_times(self) -> None:
        """Give a feasible pattern to every unit that violates a minimum up or down time."""
        for j in np.flatnonzero(self._fleet.violating_units(self.on)).tolist():
            change = self._apply(self._propose(j))
            self.decisions.append(RecoveryDecision(change, "minimum_time", change.hours, mw=0.0))

    def repair_margins(self, control: Control) -> bool:
        """Change units until no margin is negative or ``control`` ends. Say whether all hold."""
        for _ in range(_MAX_PASSES):
            if not self._violation().any() or not control.remaining:
                break
            self._apply_best_proposals(control)
            self._weight[self._violation() > 0] *= 2
        return not self._violation().any()

    def correct_margins(self, dispatched: Dispatch) -> None:
        """Make the margins negative by the shortages and surpluses that ``dispatched`` found."""
        curtailing = dispatched.power.sum(axis=0) > self._fleet.net_load_min + 100 * EPSILON_MW
        for hour in np.flatnonzero(dispatched.shortage):
            margin = HEADROOM if curtailing[hour] else CAPACITY
            self._margin[hour, margin] = -dispatched.shortage[hour]
        for hour in np.flatnonzero(dispatched.surplus):
            self._margin[hour, ROOM_BELOW] = -dispatched.surplus[hour]

    def _violation(self) -> Floats:
        """The MW by which each margin is negative, (hours, margins)."""
        return np.where(self._margin < -10 * EPSILON_MW, -self._margin, 0.0)

    def _apply_best_proposals(self, control: Control) -> None:
        """Apply the best proposal again and again.

        Each change outdates the other proposals. So the best one is worked out again before it is
        applied, and goes back into the queue if it is no longer the best.
        """
        units = self._units_that_could_help()
        queue = [(self._propose(j).cost_per_mw, j) for j in units if control.remaining]
        heapq.heapify(queue)
        while queue and queue[0][0] < np.inf and self._violation().any() and control.remaining:
            _, j = heapq.heappop(queue)
            proposal = self._propose(j)
            if queue and proposal.cost_per_mw > queue[0][0]:
                heapq.heappush(queue, (proposal.cost_per_mw, j))
            elif proposal.cost_per_mw < np.inf:
                before = self._violation()
                change = self._apply(proposal)
                helped = np.where(self._violation() < before, before, 0.0)
                shortage, surplus = helped[:, :ROOM_BELOW].max(axis=1), helped[:, ROOM_BELOW]
                self.decisions.append(decision_for(change, shortage, surplus))

    def _units_that_could_help(self) -> list[int]:
        """The units that would add more to a negative margin at another level."""
        hour, margin = np.argwhere(self._violation()).T
        unit = np.arange(len(self._level))[:, None]
        now = self._contribution[unit, self._level[:, hour], margin]
        at_best = self._contribution.max(axis=1)[:, margin]
        return np.flatnonzero((at_best > now).any(axis=1)).tolist()

    def _propose(self, j: int) -> _Proposal:
        """The pattern of unit ``j`` that repairs most, and of those the one that costs least."""
        timing, level = self._fleet.timing, self._level[j]
        was_on = level > 0
        contribution = self._contribution[j, : level_count(self._levels, j)]
        margins = (self._margin - contribution[level]) + contribution[:, None, :]
        violation = (np.maximum(-margins, 0.0) * self._weight).sum(axis=2)  # (levels, hours)

        change_cost = cost_of_changing(self._running_loss[j], was_on)
        cycle_cost = timing.startup_costs[j].max() + timing.shutdown_cost[j]
        # Keeping an hour earns a start's cost too, so no run is dropped merely to save its start.
        cost_if_on = np.where(was_on, -change_cost - cycle_cost, change_cost)
        penalty = _VIOLATION_WEIGHT * (change_cost.max() + cycle_cost)
        level_cost = cost_if_on + penalty * (violation - violation[0])
        search = best_levels.for_size(self._fleet.unit_hours)
        new_level, total = search(timing, self._levels, j, level_cost)
        if not np.isfinite(total):
            return _Proposal(np.inf, j, level)

        hour, is_on = np.arange(len(level)), new_level > 0
        repaired_mw = (violation[level, hour] - violation[new_level, hour]).sum()
        if repaired_mw <= EPSILON_MW:
            return _Proposal(np.inf, j, new_level)
        more_switches = np.count_nonzero(np.diff(is_on)) - np.count_nonzero(np.diff(was_on))
        more_cycles = max((more_switches + 1) // 2, 0)
        cost = change_cost[is_on != was_on].sum() + cycle_cost * more_cycles
        return _Proposal(cost / repaired_mw, j, new_level)

    def _apply(self, proposal: _Proposal) -> Change:
        j, level = proposal.unit, proposal.level
        change = self._fleet.change(j, self._level[j] > 0, level > 0)
        self._margin += self._contribution[j, level] - self._contribution[j, self._level[j]]
        self._level[j] = level
        return change


def running_loss(fleet: Fleet, price: Floats) -> Floats:
    """The $ that each unit loses by running each hour at ``price`` $/MWh; negative if it gains."""
    output = fleet.curves.supply(price)
    return fleet.curves.cost(output) - price * output


def cost_of_changing(loss: Floats, on: Bools) -> Floats:
    """The $ that it costs to switch each unit-hour of ``on``, given its running ``loss``.

    A change that would gain money counts as almost free, but never as quite free, so that nothing
    is changed without need.
    """
    return np.where(on, -loss, loss).clip(0) + 1e-3 * (np.abs(loss).max() + 1e-6)


def decision_for(change: Change, shortage: Floats, surplus: Floats) -> RecoveryDecision:
    """The record of a ``change`` made for the larger of two violations, each MW by hour."""
    if surplus.max() > shortage.max():
        return RecoveryDecision(change, "surplus", hours_of(surplus > 0), float(surplus.max()))
    return RecoveryDecision(change, "shortage", hours_of(shortage > 0), float(shortage.max()))
