"""The reserve-based subproblem, (29) to (33): switch off what the reserve does not need."""

from typing import Literal

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.common.phrases import CENT
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.system import fleet_of
from sfuc.components.thermal.curves import block_curves
from sfuc.components.thermal.fleet import Fleet
from sfuc.components.thermal.output_limits import available_output, hours_ahead, output_limits
from sfuc.optimization.dispatch.merit_order import merit_order
from sfuc.records import ReserveBased, ReserveDecision, Stage
from sfuc.shared_steps.storage_plan import net_case

_Rule = Literal["switched_off", "reserve", "min_up", "locked", "ramp", "cost"]


def reserve_based(case: Case, stage: Stage) -> ReserveBased:
    """Sweep the hours once, switching off as many units as (31) allows, dearest on a tie.

    Only the first or last hour of a run may go (32), and the rest must keep ``min_up`` (33).
    The published reading also keeps a unit without which the hour would cost more to run.
    """
    fleet = fleet_of(net_case(case))
    sweep = _Sweep(fleet, stage)
    decisions = tuple(decision for k in range(case.hours) for decision in sweep.trim(k))
    limits = output_limits(fleet, sweep.on)
    power, _ = merit_order(block_curves(stage.blocks), limits.low, limits.high, fleet.net_load_min)
    return ReserveBased(
        "reserve_based", sweep.on, power, stage.blocks, decisions, reading=stage.reading
    )


class _Sweep:
    """The commitment as the sweep leaves it, with the spare MW of every hour."""

    def __init__(self, fleet: Fleet, stage: Stage) -> None:
        self.fleet, self.on = fleet, stage.commitment.copy()
        self.ahead = hours_ahead(self.on)
        self.behind = fleet.timing.initial_hours.clip(0)
        limits = output_limits(fleet, self.on)
        self.reach = available_output(fleet, self.on, stage.power, limits.max_available)
        self.low, self.blocks = limits.low, stage.blocks
        self.thrifty = stage.reading == "published"
        self.merit = np.argsort(stage.blocks.slopes, axis=None, kind="stable")
        self.cost_change: dict[tuple[int, int], float] = {}
        self.capacity = self.reach.sum(axis=0)
        self.floor = (fleet.p_min[:, None] * self.on).sum(axis=0)
        cost = block_curves(stage.blocks).cost(stage.power)
        self.dearness = cost / stage.power.clip(1.0)  # an idle unit counts as making 1 MW

    def trim(self, k: int) -> list[ReserveDecision]:
        """Decide on every unit that is at an end of a run in hour ``k``."""
        timing, ahead, behind = self.fleet.timing, self.ahead[:, k], self.behind
        runs_out = k + ahead == self.on.shape[1] - 1  # the horizon's end is no stop
        ends = self.on[:, k] & ((behind == 0) | ((ahead == 0) & ~runs_out))
        left = behind + ahead
        too_short = (left > 0) & (left < timing.min_up) & ~runs_out
        kept: dict[int, _Rule] = {}
        for j in np.flatnonzero(ends).tolist():
            kept[j] = "locked" if timing.must_on[j, k] else "min_up" if too_short[j] else "reserve"
        decisions = []
        waiting = np.array([j for j, rule in kept.items() if rule == "reserve"], dtype=np.int64)
        stack = None
        while len(waiting):
            waiting = waiting[np.argsort(-self.dearness[waiting, k], kind="stable")]
            room = self.capacity[k] - self.fleet.net_load_min[k] - self.fleet.reserve[k]
            chosen = _most_that_fit(self.reach[waiting, k], room)
            for j in waiting[chosen].tolist():
                if self._spare(k, self.reach[j, k], self.fleet.p_min[j]) < -EPSILON_MW:
                    continue
                if self.thrifty:
                    stack = stack or _Stack(self, k)
                    self.cost_change[j, k] = stack.change_without(j, self.on[:, k])
                decision = self._record(j, k, "switched_off")
                if self.cost_change.get((j, k), 0.0) >= CENT:
                    kept[j] = "cost"
                elif self._switch_off(j, k):
                    decisions.append(decision)
                    del kept[j]
                else:
                    kept[j] = "ramp"
            waiting = np.delete(waiting, chosen) if len(chosen) else waiting[:0]
        decisions += [self._record(j, k, rule) for j, rule in kept.items()]
        self.behind = np.where(self.on[:, k], behind + 1, 0)
        return decisions

    def _spare(self, k: int, capacity_lost: float = 0.0, floor_lost: float = 0.0) -> float:
        thermal = max(self.fleet.net_load_min[k], self.floor[k] - floor_lost)
        return float(self.capacity[k] - capacity_lost - thermal - self.fleet.reserve[k])

    def _record(self, j: int, k: int, rule: _Rule) -> ReserveDecision:
        reach = float(self.reach[j, k])
        return ReserveDecision(
            hour=k + 1,
            unit=self.fleet.names[j],
            rule=rule,
            available=reach,
            spare_before=self._spare(k),
            spare_after=self._spare(k, reach, self.fleet.p_min[j]),
            cost_per_mwh=float(self.dearness[j, k]),
            run_left=int(self.behind[j] + self.ahead[j, k]),
            cost_change=self.cost_change.get((j, k)),
        )

    def _switch_off(self, j: int, k: int) -> bool:
        """Take the cell out, unless the moved start or stop breaks (31) in another hour."""
        fleet, lost = self.fleet, {}
        if self.behind[j] and k:
            lost[k - 1] = self.reach[j, k - 1] - fleet.shutdown_limit[j]
        for age in range(self.ahead[j, k]):
            limit = fleet.startup_limit[j] + age * fleet.ramp_up[j]
            if limit >= fleet.p_max[j]:
                break
            lost[k + 1 + age] = self.reach[j, k + 1 + age] - limit
        lost = {hour: amount for hour, amount in lost.items() if amount > 0}
        if any(self._spare(hour, amount) < -EPSILON_MW for hour, amount in lost.items()):
            return False
        for hour, amount in (lost | {k: self.reach[j, k]}).items():
            self.reach[j, hour] -= amount
            self.capacity[hour] -= amount
        self.floor[k] -= fleet.p_min[j]
        self.on[j, k] = False
        return True


class _Stack:
    """One hour's blocks, cheapest first, cut to what each running unit can reach."""

    def __init__(self, sweep: _Sweep, k: int) -> None:
        blocks, self.demand = sweep.blocks, sweep.fleet.net_load_min[k]
        self.low = np.minimum(sweep.low[:, k], sweep.reach[:, k])
        below = np.diff(np.minimum(blocks.edges, self.low[:, None]))
        self.at_low = blocks.base_cost + (below * blocks.slopes).sum(axis=1)
        width = np.diff(np.minimum(blocks.edges, sweep.reach[:, k, None])) - below
        order = sweep.merit[width.ravel()[sweep.merit] > 0]
        self.owner = order // width.shape[1]
        self.width, self.slope = width.ravel()[order], blocks.slopes.ravel()[order]

    def change_without(self, j: int, on: Bools) -> float:
        """What the hour's running cost rises by if unit ``j`` leaves those that are ``on``."""
        width, wanted = self.width * on[self.owner], self.demand - self.low @ on
        without = self._fill(width * (self.owner != j), wanted + self.low[j])
        return float(without - self._fill(width, wanted) - self.at_low[j])

    def _fill(self, width: Floats, wanted: float) -> float:
        return np.minimum(np.maximum(wanted - width.cumsum() + width, 0.0), width) @ self.slope


def _most_that_fit(sizes: Floats, room: float) -> Ints:
    """Indices of as many sizes as fit in ``room`` (29); among such sets, the earliest ones."""
    by_size = np.argsort(sizes, kind="stable")
    count = int(np.searchsorted(sizes[by_size].cumsum(), room + EPSILON_MW, side="right"))
    smallest = by_size[:count].tolist()  # these can always complete the set
    slack = room + EPSILON_MW - sizes[smallest].sum()
    chosen = []
    for i, size in enumerate(sizes.tolist()):
        if i in smallest:
            smallest.remove(i)
            chosen.append(i)
        elif smallest and size - sizes[smallest[-1]] <= slack:
            slack -= size - sizes[smallest.pop()]
            chosen.append(i)
    return np.array(chosen, dtype=np.int64)
