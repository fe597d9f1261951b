"""The reserve-based subproblem, which is the last of SF's three (Section III-C of the paper).

The earlier steps can leave more capacity on than the reserve needs. For each hour k in turn, with
u the commitment so far and w the new commitment of that hour:

    minimise    sum over units j of (w[j] - u[j, k])                          (29), (30)
    subject to  the remaining units cover demand and reserve                  (31)
                no unit is switched off in the middle of a run                (32)
                the rest of its run still meets its minimum up time           (33)

A run is a stretch of consecutive hours on. Shortening one at either end only lengthens the time
off next to it, so minimum down times need no constraint.

sfuc adds three reasons to keep a unit on. The case may hold it on, as with a must-run unit. A later
start or an earlier stop lowers its available output in the hours next to it, and (31) must still
hold in those. And in the published reading, the hour must not become more expensive.
"""

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.common.phrases import CENT
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.system import fleet_of
from sfuc.components.thermal.curves import block_curves
from sfuc.components.thermal.fleet import Fleet
from sfuc.components.thermal.output_limits import available_output, hours_ahead, output_limits
from sfuc.methods.sf.hour_dispatch import load_blocks
from sfuc.methods.sf.hour_problem import production_cost
from sfuc.optimization.dispatch.merit_order import merit_order
from sfuc.records import Blocks, ReserveBased, ReserveDecision, Stage
from sfuc.records.sf import ReserveOutcome
from sfuc.shared_steps.storage_plan import net_case


def reserve_based(case: Case, stage: Stage) -> ReserveBased:
    """Go through the hours once, and switch off as many units as the reserve allows.

    Args:
        case: The case.
        stage: The schedule to start from, usually the result of the unit-based subproblem.
            Its ``reading`` is followed.

    Returns:
        The new commitment and outputs in MW, (units, hours), with a decision for each unit in
        each hour in which it was at the beginning or the end of a run.
    """
    fleet = fleet_of(net_case(case))
    decommitment = _Decommitment(fleet, stage)
    decisions = []
    for k in range(case.hours):
        decisions += decommitment.decide_hour(k)
    limits = output_limits(fleet, decommitment.on)
    power, _ = merit_order(block_curves(stage.blocks), limits.low, limits.high, fleet.net_load_min)
    return ReserveBased(
        name="reserve_based",
        commitment=decommitment.on,
        power=power,
        blocks=stage.blocks,
        decisions=tuple(decisions),
        reading=stage.reading,
    )


def most_units_to_switch_off(available: Floats, excess: float) -> Ints:
    """Equations (29) and (30): choose as many units as the hour can do without.

        minimise  sum over j of (w[j] - u[j, k])

    Args:
        available: Each candidate's available output in MW, in order of preference, (candidates,).
        excess: The MW that may be lost in total.

    Returns:
        The chosen candidates' positions in ``available``. Where several sets have equally many
        units, those that come earlier in ``available`` are chosen.
    """
    # Taking the smallest units first shows how many can go.
    by_size = np.argsort(available, kind="stable")
    count = int(np.searchsorted(available[by_size].cumsum(), excess + EPSILON_MW, side="right"))
    smallest = by_size[:count].tolist()
    unused_excess = excess + EPSILON_MW - available[smallest].sum()
    # A preferred unit takes the place of the largest of those, if the excess allows the swap.
    chosen = []
    for i, size in enumerate(available.tolist()):
        if i in smallest:
            smallest.remove(i)
            chosen.append(i)
        elif smallest and size - available[smallest[-1]] <= unused_excess:
            unused_excess -= size - available[smallest.pop()]
            chosen.append(i)
    return np.array(chosen, dtype=np.int64)


def excess_reserve(fleet: Fleet, k: int, available: float, minimum_output: float) -> float:
    """The left side of (31) in MW, which must not be negative.

        (sum over j of p_high[j] * w[j]) - D[k] - R[k] >= 0

    Args:
        fleet: The load and the reserve requirement.
        k: The hour, counted from 0.
        available: The committed units' total available output, in MW.
        minimum_output: Their total minimum output, in MW. It takes the place of D if it is more,
            which happens when renewables are curtailed.
    """
    thermal_output = max(fleet.net_load_min[k], minimum_output)
    return float(available - thermal_output - fleet.reserve[k])


def is_at_end_of_run(hours_before: Ints, hours_after: Ints, reaches_horizon: Bools) -> Bools:
    """Equation (32): a unit may be switched off only in the first or last hour of a run.

        (1 - w[j]) * u[j, k-1] * u[j, k] * u[j, k+1] = 0

    Args:
        hours_before: How long each running unit's run has lasted before this hour, (units,).
        hours_after: How long it goes on after this hour, (units,).
        reaches_horizon: Whether it lasts to the end of the horizon, which is not a stop, (units,).
    """
    return (hours_before == 0) | ((hours_after == 0) & ~reaches_horizon)


def keeps_minimum_up_time(rest_of_run: Ints, min_up: Ints, reaches_horizon: Bools) -> Bools:
    """Equation (33): what remains of a run must last the minimum up time UT, or be nothing.

          u[j, k+1] * sum for n = 1..UT[j] of (1 - u[j, k+n])
        + u[j, k-1] * sum for n = 1..UT[j] of (1 - u[j, k-n])  =  0

    As printed, it does not contain w. It is applied only to a unit that is switched off.

    Args:
        rest_of_run: The length of each unit's run without this hour, in hours, (units,).
        min_up: The minimum up times in hours, (units,).
        reaches_horizon: Whether the run lasts to the end of the horizon, in which case it may be
            of any length, (units,).
    """
    return (rest_of_run == 0) | (rest_of_run >= min_up) | reaches_horizon


class _Decommitment:
    """The commitment while it is reduced hour by hour. Arrays are (units, hours) unless stated."""

    def __init__(self, fleet: Fleet, stage: Stage) -> None:
        self.fleet = fleet
        self.blocks = stage.blocks
        self.on = stage.commitment.copy()
        # The hours of each unit's run before the current hour, (units,), and after each hour.
        self.hours_before = fleet.timing.initial_hours.clip(0)
        self.hours_after = hours_ahead(self.on)

        # MW, and their totals over the units, (hours,).
        limits = output_limits(fleet, self.on)
        self.low = limits.low
        self.available = available_output(fleet, self.on, stage.power, limits.max_available)
        self.total_available = self.available.sum(axis=0)
        self.total_minimum = (fleet.p_min[:, None] * self.on).sum(axis=0)

        # $/MWh. A unit with no output counts as producing 1 MW.
        self.average_cost = block_curves(stage.blocks).cost(stage.power) / stage.power.clip(1.0)
        self.checks_cost = stage.reading == "published"
        self.blocks_by_cost = np.argsort(stage.blocks.slopes, axis=None, kind="stable")
        # Of the current hour: its supply curve, once needed, and the rise in $ without each unit.
        self.supply_curve: _HourSupplyCurve | None = None
        self.cost_change: dict[int, float] = {}

    def decide_hour(self, k: int) -> list[ReserveDecision]:
        """Solve (29) to (33) for hour k. The hours must be decided in order."""
        self.supply_curve, self.cost_change = None, {}
        staying = self._units_at_end_of_run(k)
        candidates = np.array([j for j in staying if staying[j] == "reserve"], dtype=np.int64)
        decisions = []
        # A chosen unit may have to stay on after all, so the others then get another chance.
        while len(candidates):
            # (29) only counts units. Among equally many, the most expensive go first.
            candidates = candidates[np.argsort(-self.average_cost[candidates, k], kind="stable")]
            excess = self.total_available[k] - self.fleet.net_load_min[k] - self.fleet.reserve[k]
            chosen = most_units_to_switch_off(self.available[candidates, k], excess)
            if len(chosen) == 0:
                break
            for j in candidates[chosen].tolist():
                outcome = self._outcome_for(j, k)
                if outcome == "switched_off":
                    decisions.append(self._record(j, k, outcome))
                    self._switch_off(j, k)
                    del staying[j]
                else:
                    staying[j] = outcome
            candidates = np.delete(candidates, chosen)
        decisions += [self._record(j, k, reason) for j, reason in staying.items()]
        self.hours_before = np.where(self.on[:, k], self.hours_before + 1, 0)
        return decisions

    def _units_at_end_of_run(self, k: int) -> dict[int, ReserveOutcome]:
        """The units that (32) allows to go off, each with the reason why it would stay on.

        The reason is ``reserve`` for a unit that nothing else is known to keep on.
        """
        timing, before, after = self.fleet.timing, self.hours_before, self.hours_after[:, k]
        reaches_horizon = k + after == self.on.shape[1] - 1
        at_end = self.on[:, k] & is_at_end_of_run(before, after, reaches_horizon)
        long_enough = keeps_minimum_up_time(before + after, timing.min_up, reaches_horizon)
        reasons: dict[int, ReserveOutcome] = {}
        for j in np.flatnonzero(at_end).tolist():
            if timing.must_on[j, k]:
                reasons[j] = "locked"
            elif not long_enough[j]:
                reasons[j] = "min_up"
            else:
                reasons[j] = "reserve"
        return reasons

    def _outcome_for(self, j: int, k: int) -> ReserveOutcome:
        """Whether a chosen unit can be switched off, or else the reason why it cannot."""
        if self._excess_without(j, k) < -EPSILON_MW:
            return "reserve"
        if self.checks_cost:
            self.cost_change[j] = self._cost_change_without(j, k)
            if self.cost_change[j] >= CENT:
                return "cost"
        for hour, lost in self._output_lost_in_other_hours(j, k).items():
            if self._excess(hour, available_lost=lost) < -EPSILON_MW:
                return "ramp"
        return "switched_off"

    def _excess(self, k: int, available_lost: float = 0.0, minimum_lost: float = 0.0) -> float:
        """The left side of (31) after losing so many MW of available and of minimum output."""
        available = self.total_available[k] - available_lost
        return excess_reserve(self.fleet, k, available, self.total_minimum[k] - minimum_lost)

    def _excess_without(self, j: int, k: int) -> float:
        return self._excess(k, self.available[j, k], self.fleet.p_min[j])

    def _cost_change_without(self, j: int, k: int) -> float:
        if self.supply_curve is None:
            self.supply_curve = _HourSupplyCurve(
                blocks=self.blocks,
                blocks_by_cost=self.blocks_by_cost,
                low=np.minimum(self.low[:, k], self.available[:, k]),
                high=self.available[:, k],
                demand=self.fleet.net_load_min[k],
            )
        return self.supply_curve.cost_change_without(j, self.on[:, k])

    def _output_lost_in_other_hours(self, j: int, k: int) -> dict[int, float]:
        """The available MW that unit j loses in each other hour if it is off in hour k.

        If it stops sooner, its shutdown limit applies in the hour before. If it starts later, it
        has to ramp up from its start-up limit in the hours after.
        """
        fleet = self.fleet
        lost = {}
        if self.hours_before[j] > 0 and k > 0:
            lost[k - 1] = self.available[j, k - 1] - fleet.shutdown_limit[j]
        for hours_since_start in range(self.hours_after[j, k]):
            limit = fleet.startup_limit[j] + hours_since_start * fleet.ramp_up[j]
            if limit >= fleet.p_max[j]:
                break
            hour = k + 1 + hours_since_start
            lost[hour] = self.available[j, hour] - limit
        return {hour: amount for hour, amount in lost.items() if amount > 0}

    def _switch_off(self, j: int, k: int) -> None:
        lost = self._output_lost_in_other_hours(j, k)
        lost[k] = self.available[j, k]
        for hour, amount in lost.items():
            self.available[j, hour] -= amount
            self.total_available[hour] -= amount
        self.total_minimum[k] -= self.fleet.p_min[j]
        self.on[j, k] = False

    def _record(self, j: int, k: int, outcome: ReserveOutcome) -> ReserveDecision:
        """The decision on a unit that is still on."""
        return ReserveDecision(
            hour=k + 1,
            unit=self.fleet.names[j],
            rule=outcome,
            available=float(self.available[j, k]),
            spare_before=self._excess(k),
            spare_after=self._excess_without(j, k),
            cost_per_mwh=float(self.average_cost[j, k]),
            run_left=int(self.hours_before[j] + self.hours_after[j, k]),
            cost_change=self.cost_change.get(j),
        )


class _HourSupplyCurve:
    """One hour's blocks in merit order, for pricing the hour with and without a unit.

    Args:
        blocks: The units' linearised costs.
        blocks_by_cost: Indices into the flattened table of blocks, cheapest first.
        low: Each unit's lowest output in MW, (units,).
        high: Its highest output in MW, (units,).
        demand: The net load in MW.
    """

    def __init__(
        self, blocks: Blocks, blocks_by_cost: Ints, low: Floats, high: Floats, demand: float
    ) -> None:
        self.low, self.demand = low, demand
        self.cost_at_low = production_cost(blocks, low)
        width_below_low = np.diff(np.minimum(blocks.edges, low[:, None]))
        width = np.diff(np.minimum(blocks.edges, high[:, None])) - width_below_low
        usable = blocks_by_cost[width.ravel()[blocks_by_cost] > 0]
        # These three have an entry for each usable block.
        self.unit = usable // width.shape[1]
        self.width = width.ravel()[usable]
        self.incremental_cost = blocks.slopes.ravel()[usable]

    def cost_change_without(self, j: int, on: Bools) -> float:
        """The rise in production cost, in $, if unit j leaves the units that are ``on``."""
        width = self.width * on[self.unit]
        from_blocks = float(self.demand - self.low @ on)
        cost_with = self._cost_of_blocks(width, from_blocks)
        cost_without = self._cost_of_blocks(width * (self.unit != j), from_blocks + self.low[j])
        return float(cost_without - cost_with - self.cost_at_low[j])

    def _cost_of_blocks(self, width: Floats, demand: float) -> float:
        return float(load_blocks(width, demand) @ self.incremental_cost)
