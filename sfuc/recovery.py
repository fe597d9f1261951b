"""Recovery, which is not in the paper: mend a commitment that has no feasible dispatch.

The dispatch says which hours are short or have a surplus. One unit after another then starts
earlier, stays longer or drops out, each time the change that costs least for each MW mended.
"""

import heapq
from typing import Literal, NamedTuple

import numpy as np

from sfuc.arrays import Bools, Floats, Ints, hours_of
from sfuc.case import Case
from sfuc.control import Control
from sfuc.core.curves import block_curves
from sfuc.core.fleet import EPSILON_MW, Fleet, fleet_of
from sfuc.core.levels import best_levels, level_count, levels_in, levels_of
from sfuc.core.ranges import ranges
from sfuc.dispatching import dispatch
from sfuc.dispatching.merit_order import merit_order
from sfuc.records import Blocks, Dispatch, Recovery, RecoveryDecision, Stage

_ROUNDS = 40  # dispatches
_ESCAPES = 40  # times in a round that stubborn hours are made to weigh more

# The four margins that every hour must keep at 0 MW or more.
_CAPACITY, _HEADROOM, _ENERGY, _ROOM_BELOW = range(4)


def recover(case: Case, stage: Stage) -> Recovery:
    """Mend the stage's commitment, with no MILP. If that fails, the result is the last attempt."""
    return recover_and_dispatch(case, stage.commitment, stage.blocks, Control())[0]


def recover_and_dispatch(
    case: Case, commitment: Bools, blocks: Blocks, control: Control
) -> tuple[Recovery, Dispatch]:
    """The recovery, with no decisions if none was needed, and its commitment's dispatch."""
    fleet = fleet_of(case)
    limits = ranges(fleet, commitment)
    _, price = merit_order(block_curves(blocks), limits.low, limits.high, fleet.least)
    repair = _Repair(fleet, commitment, price)
    repair.legalise()
    for _ in range(_ROUNDS):
        settled = repair.settle(control)
        outputs = dispatch(case, repair.on, blocks)
        if outputs.feasible or not settled or not control.remaining:
            break
        repair.learn(outputs)
    decisions = tuple(repair.decisions)
    recovery = Recovery("recovery", outputs.commitment, outputs.power, blocks, decisions, False)
    return recovery, outputs


class _Proposal(NamedTuple):
    price: float  # $ for each weighted MW mended
    unit: int
    level: Ints


class _Repair:
    """A commitment with its hourly margins, which leave out ramps within runs until told."""

    def __init__(self, fleet: Fleet, on: Bools, price: Floats) -> None:
        self.fleet, self.levels = fleet, levels_of(fleet)
        self.level = levels_in(fleet, self.levels, on)
        low, high, ceiling = self.levels[:3]
        self.gives = np.stack(
            [ceiling, ceiling - low, high, -low], axis=2
        )  # units, levels, margins
        self.margin = self.gives[np.arange(len(on))[:, None], self.level].sum(axis=0)
        needs = [fleet.least + fleet.reserve, fleet.reserve, fleet.least, -fleet.most]
        self.margin -= np.stack(needs, axis=1)
        self.weight = np.ones(self.margin.shape)
        self.price = price
        self.decisions: list[RecoveryDecision] = []

    @property
    def on(self) -> Bools:
        """The commitment."""
        return self.level > 0

    def legalise(self) -> None:
        """Replace every pattern that breaks a minimum time."""
        for j in np.flatnonzero(self.fleet.illegal(self.on)).tolist():
            self._apply(j, self._propose(j, self._loss()).level, "minimum_time")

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
            self.margin[k, _HEADROOM if curtailing[k] else _CAPACITY] = -outputs.shortage[k]
        for k in np.flatnonzero(outputs.surplus):
            self.margin[k, _ROOM_BELOW] = -outputs.surplus[k]

    def _missing(self) -> Floats:
        return np.where(self.margin < -10 * EPSILON_MW, -self.margin, 0.0)

    def _loss(self) -> Floats:
        """What each unit loses in each hour that it runs at the hour's price."""
        output = self.fleet.curves.supply(self.price)
        return self.fleet.curves.cost(output) - self.price * output

    def _descend(self) -> None:
        """Apply the best proposal again and again; one that has gone stale is made anew first."""
        loss = self._loss()
        queue = [self._propose(j, loss)[:2] for j in range(len(self.level))]
        heapq.heapify(queue)
        while queue and queue[0][0] < np.inf and self._missing().any():
            proposal = self._propose(heapq.heappop(queue)[1], loss)
            if queue and proposal.price > queue[0][0]:
                heapq.heappush(queue, proposal[:2])
            elif proposal.price < np.inf:
                self._apply(proposal.unit, proposal.level)

    def _propose(self, j: int, loss: Floats) -> _Proposal:
        """The pattern of unit ``j`` that mends most, at the least cost among those."""
        timing, level, hour = self.fleet.timing, self.level[j], np.arange(self.level.shape[1])
        gives = self.gives[j, : level_count(self.levels, j)]
        margins = (self.margin - gives[level]) + gives[:, None, :]
        broken = (np.maximum(-margins, 0.0) * self.weight).sum(axis=2)  # levels by hours
        # Every changed hour costs something, so nothing changes that need not.
        switching = timing.tier_costs[j].max() + timing.stop_cost[j]
        nudge = 1e-3 * (np.abs(loss[j]).max() + 1e-6)
        effort = np.where(
            level > 0, -(-loss[j]).clip(0) - switching - nudge, loss[j].clip(0) + nudge
        )
        urgency = 1e4 * (np.abs(effort).max() + switching)
        cost = effort + urgency * (broken - broken[0])
        new, total = best_levels.sized(self.fleet.cells)(timing, self.levels, j, cost)
        if not np.isfinite(total):
            return _Proposal(np.inf, j, level)
        mended = (broken[level, hour] - broken[new, hour]).sum()
        if mended <= EPSILON_MW:
            return _Proposal(np.inf, j, new)
        was, now = level > 0, new > 0
        extra_starts = np.count_nonzero(np.diff(now)) - np.count_nonzero(np.diff(was))
        outlay = loss[j][now & ~was].clip(0).sum() + (-loss[j][was & ~now]).clip(0).sum()
        return _Proposal(
            (outlay + switching * max(extra_starts + 1, 0) // 2 + nudge) / mended, j, new
        )

    def _apply(self, j: int, level: Ints, trouble: Literal["minimum_time"] | None = None) -> None:
        change, before = self.fleet.change(j, self.level[j] > 0, level > 0), self._missing()
        self.margin += self.gives[j, level] - self.gives[j, self.level[j]]
        self.level[j] = level
        if trouble:
            hours = tuple(sorted(change.added + change.dropped))
            self.decisions.append(RecoveryDecision(change, trouble, hours, 0.0))
            return
        helped = np.where(self._missing() < before, before, 0.0)
        surplus, shortage = helped[:, _ROOM_BELOW], helped[:, :_ROOM_BELOW].max(axis=1)
        amounts = surplus if surplus.max() > shortage.max() else shortage
        kind: Literal["shortage", "surplus"] = "surplus" if amounts is surplus else "shortage"
        hours, worst = hours_of(amounts > 0), float(amounts.max())
        self.decisions.append(RecoveryDecision(change, kind, hours, worst))
