"""Recovery, which is not in the paper: mend a commitment that has no feasible dispatch.

The dispatch says which hours are short or have a surplus. One unit after another then starts
earlier, stays longer or drops out, each time the change that costs least for each MW mended.
"""

import heapq
from typing import NamedTuple

import numpy as np

from sfuc.arrays import Bools, Floats, Ints, hours_of
from sfuc.case import Case
from sfuc.control import Control
from sfuc.core.curves import block_curves
from sfuc.core.fleet import EPSILON_MW, Fleet, fleet_of
from sfuc.core.levels import (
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
from sfuc.core.ranges import ranges
from sfuc.dispatching import dispatch
from sfuc.dispatching.merit_order import merit_order
from sfuc.records import Blocks, Change, Dispatch, Recovery, RecoveryDecision, Stage

_ROUNDS = 30  # dispatches
_ESCAPES = 20  # times in a round that stubborn hours are made to weigh more


def recover(case: Case, stage: Stage) -> Recovery:
    """Mend the stage's commitment, with no MILP. If that fails, the result is the last attempt."""
    return recover_and_dispatch(case, stage.commitment, stage.blocks, Control())[0]


def recover_and_dispatch(
    case: Case, commitment: Bools, blocks: Blocks, control: Control, *, exact: bool = False
) -> tuple[Recovery, Dispatch]:
    """The recovery, with no decisions if none was needed, and its commitment's dispatch."""
    fleet = fleet_of(case)
    outputs = dispatch(case, commitment, blocks, exact=exact)
    decisions: list[RecoveryDecision] = []
    if not outputs.feasible or fleet.illegal(commitment).any():
        # A failed dispatch's prices are penalties; the merit order's say what energy is worth.
        limits = ranges(fleet, commitment)
        _, price = merit_order(block_curves(blocks), limits.low, limits.high, fleet.least)
        repair = _Repair(fleet, commitment, price, decisions)
        repair.legalise()
        for _ in range(_ROUNDS):
            settled = repair.settle(control)
            if (repair.on != outputs.commitment).any():
                outputs = dispatch(case, repair.on, blocks, exact=exact)
            if outputs.feasible or not settled or not control.remaining:
                break
            repair.learn(outputs)
    schedule = outputs.commitment, outputs.power, blocks
    return Recovery("recovery", *schedule, tuple(decisions), used_milp=False), outputs


class _Proposal(NamedTuple):
    price: float  # $ for each weighted MW mended
    unit: int
    level: Ints


class _Repair:
    """A commitment with its hourly margins, which leave out ramps within runs until told."""

    def __init__(
        self, fleet: Fleet, on: Bools, price: Floats, decisions: list[RecoveryDecision]
    ) -> None:
        self.fleet, self.levels, self.decisions = fleet, levels_of(fleet), decisions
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
        for j in np.flatnonzero(self.fleet.illegal(self.on)).tolist():
            change = self._apply(j, self._propose(j).level)
            hours = tuple(sorted(change.added + change.dropped))
            self.decisions.append(RecoveryDecision(change, "minimum_time", hours, 0.0))

    def settle(self, control: Control) -> bool:
        """Change units until no margin is negative, and say whether that was reached."""
        for _ in range(_ESCAPES):
            if not self._missing().any() or not control.remaining:
                break
            self._descend()
            self.weight[self._missing() > 0] *= 2
        return not self._missing().any()

    def learn(self, outputs: Dispatch) -> None:
        """Take on the shortfalls that only the dispatch could see."""
        curtailing = outputs.power.sum(axis=0) > self.fleet.least + 100 * EPSILON_MW
        for k in np.flatnonzero(outputs.shortage):
            self.margin[k, HEADROOM if curtailing[k] else CAPACITY] = -outputs.shortage[k]
        for k in np.flatnonzero(outputs.surplus):
            self.margin[k, ROOM_BELOW] = -outputs.surplus[k]

    def _missing(self) -> Floats:
        return np.where(self.margin < -10 * EPSILON_MW, -self.margin, 0.0)

    def _descend(self) -> None:
        """Apply the best proposal again and again; one that has gone stale is made anew first."""
        queue = [self._propose(j)[:2] for j in range(len(self.level))]
        heapq.heapify(queue)
        while queue and queue[0][0] < np.inf and self._missing().any():
            proposal = self._propose(heapq.heappop(queue)[1])
            if queue and proposal.price > queue[0][0]:
                heapq.heappush(queue, proposal[:2])
            elif proposal.price < np.inf:
                before = self._missing()
                change = self._apply(proposal.unit, proposal.level)
                self.decisions.append(_decision(change, before * (self._missing() < before)))

    def _propose(self, j: int) -> _Proposal:
        """The pattern of unit ``j`` that mends most, at the least cost among those."""
        timing, level, loss = self.fleet.timing, self.level[j], self.loss[j]
        gives = self.gives[j, : level_count(self.levels, j)]
        margins = (self.margin - gives[level]) + gives[:, None, :]
        broken = (np.maximum(-margins, 0.0) * self.weight).sum(axis=2)  # levels by hours
        # Every changed hour costs something, and no run is dropped merely to save its start.
        was, cycle = level > 0, timing.tier_costs[j].max() + timing.stop_cost[j]
        outlay = np.where(was, -loss, loss).clip(0) + 1e-3 * (np.abs(loss).max() + 1e-6)
        effort = np.where(was, -outlay - cycle, outlay)
        cost = effort + 1e4 * (outlay.max() + cycle) * (broken - broken[0])
        new, total = best_levels.sized(self.fleet.cells)(timing, self.levels, j, cost)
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


def _decision(change: Change, helped: Floats) -> RecoveryDecision:
    """``helped`` holds the MW that were missing wherever the change made them fewer."""
    surplus, shortage = helped[:, ROOM_BELOW], helped[:, :ROOM_BELOW].max(axis=1)
    if surplus.max() > shortage.max():
        return RecoveryDecision(change, "surplus", hours_of(surplus > 0), float(surplus.max()))
    return RecoveryDecision(change, "shortage", hours_of(shortage > 0), float(shortage.max()))
