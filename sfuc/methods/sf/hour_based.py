"""The hour-based subproblem (17): each hour at its cheapest, given the hour before."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.linearise import linearise
from sfuc.components.system import fleet_of
from sfuc.components.thermal.fleet import Fleet
from sfuc.methods.settings import settings_from
from sfuc.methods.sf.hour_search import FREE, OFF, ON, Hour, search_hour
from sfuc.methods.sf.hour_shares import share_hour
from sfuc.records import Blocks, HourBased, HourDecision, HourLP, Lock, Reading, StartCharge
from sfuc.shared_steps.storage_plan import net_case

# Up to this many units an hour is always solved exactly; beyond, for a budget of nodes.
_ALWAYS_EXACT_UNITS = 20
_EXACT_NODES = 30_000
_FULL_BUDGET_UNITS = 200  # in larger fleets a proof is rare and one unit matters little


class _Choice(NamedTuple):
    """The units for one hour; ``None`` where no set was found."""

    on: Bools | None
    tolerance: float = 0.0
    programme: HourLP | None = None
    share: Floats | float = 0.0
    profit: Floats | float = 0.0


def hour_based(
    case: Case,
    blocks: Blocks | None = None,
    start_charge: StartCharge | None = None,
    *,
    reading: Reading | None = None,
) -> HourBased:
    """Answer (17) hour after hour, ignoring minimum up and down times.

    The ``published`` reading solves each hour in shares of units and rounds them up; ``exact``
    finds its minimum in whole units. A start is charged to its hour in ``full``, ``spread`` over
    ``min_up`` hours, or not at all. ``start_charge`` without ``reading`` means ``exact``.
    """
    fleet, settings = (
        fleet_of(net_case(case)),
        settings_from(reading=reading, start_charge=start_charge),
    )
    how = settings.reading, settings.charge
    return solve_hours(fleet, blocks or linearise(case), *how, np.zeros(fleet.shape, bool))


def hour_alternative(case: Case, stage: HourBased, unit: str, hour: int) -> float | None:
    """What (17) rises by if a free cell is held the other way; ``None`` if the hour then fails."""
    fleet, j, k = fleet_of(net_case(case)), case.unit_names.index(unit), hour - 1
    if stage.lock[j, k] != Lock.FREE:
        return None
    ranges = stage.low[:, k].copy(), stage.high[:, k].copy()
    switching = stage.switch_cost[:, k], fleet.was_on(stage.commitment)[:, k]
    merit = _merit(stage.blocks)
    problem = _pose(fleet, stage.blocks, merit, k, stage.lock[:, k], *ranges, *switching)
    problem.state[j] = OFF if stage.commitment[j, k] else ON
    _, cost, _ = _search(fleet, problem)
    return float(cost) - stage.decisions[k].cost if np.isfinite(cost) else None


def solve_hours(
    fleet: Fleet,
    blocks: Blocks,
    reading: Reading,
    start_charge: StartCharge,
    forced_off: Bools,
    earlier: HourBased | None = None,
) -> HourBased:
    """The stage with some cells forced off. Hours posed as in ``earlier`` keep their answer."""
    timing = fleet.timing
    # Hours by units while solving, so that an hour's values lie together in memory.
    lock = np.where(forced_off, Lock.FORCED_OFF, fleet.lock).T.copy()
    on = np.zeros(lock.shape, dtype=bool)
    power, low, high, switch_cost, share, profit = (np.zeros(lock.shape) for _ in range(6))
    merit = _merit(blocks)
    charged = 1.0 / timing.min_up if start_charge == "spread" else float(start_charge == "full")
    was_on, hours_off = timing.initial_hours > 0, (-timing.initial_hours).clip(0)
    floor, top = fleet.first_hour_min, fleet.first_hour_max
    choose = _rounded_up if reading == "published" else _whole_units
    decisions = []
    for k in range(len(lock)):
        low[k] = np.where(was_on, floor, fleet.p_min)
        high[k] = np.where(was_on, top, fleet.startup_limit)
        start_cost = fleet.start_cost(hours_off[:, None])[:, 0] * charged
        switch_cost[k] = np.where(was_on, -timing.shutdown_cost, start_cost)
        if k:
            too_high = power[k - 1] > fleet.shutdown_limit + EPSILON_MW
            lock[k, too_high & (lock[k] == Lock.FREE)] = Lock.SHUTDOWN_LIMIT
        posed = lock[k], low[k], high[k], switch_cost[k]
        if earlier is not None and _posed_alike(fleet, earlier, k, posed, was_on):
            on[k], power[k] = earlier.commitment[:, k], earlier.power[:, k]
            decisions.append(earlier.decisions[k])
            if earlier.share is not None and earlier.profit is not None:
                share[k], profit[k] = earlier.share[:, k], earlier.profit[:, k]
        else:
            problem = _pose(fleet, blocks, merit, k, *posed, was_on)
            choice = choose(fleet, problem)
            if relaxed := choice.on is None:
                # The paper takes every hour to be solvable; with ramps it may not be.
                unlocked = np.where(lock[k] == Lock.FORCED_OFF, lock[k], fleet.lock[:, k])
                lock[k], low[k], high[k] = unlocked, fleet.p_min, fleet.p_max
                problem = _pose(fleet, blocks, merit, k, *posed, was_on)
                choice = choose(fleet, problem)
            on[k] = _closest(problem) if choice.on is None else choice.on
            share[k], profit[k] = choice.share, choice.profit
            power[k], decision = _describe(fleet, problem, k, on[k], was_on, choice)
            if relaxed:
                decision = replace(
                    decision, outcome="unmet" if choice.on is None else "ramps_relaxed"
                )
            if reading == "published":
                decision = _with_first_blocks(fleet, blocks, on[k], decision)
            decisions.append(decision)
        was_on, hours_off = on[k], np.where(on[k], 0, hours_off + 1)
        floor = np.maximum(power[k] - fleet.ramp_down, fleet.p_min)
        top = np.minimum(power[k] + fleet.ramp_up, fleet.p_max)
    schedule = on.T.copy(), power.T.copy(), blocks, tuple(decisions)
    tables = low.T, high.T, lock.T, switch_cost.T
    shares = (share.T, profit.T) if reading == "published" else (None, None)
    return HourBased("hour_based", *schedule, start_charge, *tables, *shares, reading=reading)


def _merit(blocks: Blocks) -> Ints:
    order = np.argsort(blocks.slopes, axis=None, kind="stable")
    owner, block = np.divmod(order, blocks.slopes.shape[1])
    return np.ascontiguousarray(np.stack([owner, block])[:, block < blocks.count[owner]])


def _posed_alike(
    fleet: Fleet,
    earlier: HourBased,
    k: int,
    posed: tuple[Ints, Floats, Floats, Floats],
    was_on: Bools,
) -> bool:
    tables = earlier.lock, earlier.low, earlier.high, earlier.switch_cost
    same = all((old[:, k] == new).all() for old, new in zip(tables, posed, strict=True))
    return same and (k == 0 or bool((earlier.commitment[:, k - 1] == was_on).all()))


def _pose(
    fleet: Fleet,
    blocks: Blocks,
    merit: Ints,
    k: int,
    lock: Ints,
    low: Floats,
    high: Floats,
    switch_cost: Floats,
    was_on: Bools,
) -> Hour:
    below = np.minimum(blocks.edges, low[:, None])
    within = np.minimum(np.maximum(blocks.edges, low[:, None]), high[:, None])
    at_low = blocks.base_cost + ((below[:, 1:] - below[:, :-1]) * blocks.slopes).sum(axis=1)
    return Hour(
        state=np.where(lock == Lock.FREE, FREE, np.where(lock >= Lock.PINNED_OFF, OFF, ON)),
        fixed=at_low + switch_cost,
        low=low,
        high=high,
        width=np.ascontiguousarray(within[:, 1:] - within[:, :-1]),
        slope=np.ascontiguousarray(blocks.slopes),
        merit=merit,
        all_off=float(fleet.timing.shutdown_cost[was_on].sum()),
        least=float(fleet.net_load_min[k]),
        most=float(fleet.net_load_max[k]),
        reserve=float(fleet.reserve[k]),
    )


def _rounded_up(fleet: Fleet, problem: Hour) -> _Choice:
    share, profit, cost, *prices = share_hour.for_size(fleet.unit_hours)(problem)
    if not np.isfinite(cost):
        return _Choice(None)
    on = share > 0
    in_part = tuple(fleet.names[j] for j in np.flatnonzero(on & (share < 1)))
    # A surplus that comes only from ramps is left to the dispatch, which can come down sooner.
    fits = bool(fleet.p_min @ on <= problem.most + EPSILON_MW)
    choice = _Choice(on) if fits else _whole_units(fleet, problem)
    programme = HourLP(float(cost), float(prices[0]), float(prices[1]), in_part, fits)
    return choice._replace(programme=programme, share=share, profit=profit)


def _whole_units(fleet: Fleet, problem: Hour) -> _Choice:
    on, cost, tolerance = _search(fleet, problem)
    return _Choice(on if np.isfinite(cost) else None, float(tolerance))


def _search(fleet: Fleet, problem: Hour) -> tuple[Bools, float, float]:
    units = len(fleet.names)
    nodes = min(_EXACT_NODES, _EXACT_NODES * _FULL_BUDGET_UNITS // units)
    nodes = 2 ** (_ALWAYS_EXACT_UNITS + 4) if units <= _ALWAYS_EXACT_UNITS else nodes
    return search_hour.for_size(fleet.unit_hours)(problem, nodes)


def _closest(problem: Hour) -> Bools:
    """For an hour that cannot be met: as much capacity as fits under the demand."""
    free = np.flatnonzero(problem.state == FREE)
    free = free[np.argsort(problem.low[free] / problem.high[free].clip(EPSILON_MW), kind="stable")]
    on = problem.state == ON
    on[free] = problem.low[on].sum() + problem.low[free].cumsum() <= problem.most
    return on


def _describe(
    fleet: Fleet, problem: Hour, k: int, on: Bools, was_on: Bools, choice: _Choice
) -> tuple[Floats, HourDecision]:
    """The hour's outputs, cheapest block first, and its record."""
    owner, block = problem.merit
    width = problem.width[owner, block] * on[owner]
    slope = problem.slope[owner, block]
    wanted = problem.least - problem.low[on].sum()
    used = np.minimum(np.maximum(wanted - width.cumsum() + width, 0.0), width)
    power = problem.low * on + np.bincount(owner, used, len(on))
    last = np.flatnonzero(used > EPSILON_MW)[-1:]
    rounded = choice.programme is not None and choice.programme.rounded
    return power, HourDecision(
        hour=k + 1,
        outcome="rounded" if rounded else "within_tolerance" if choice.tolerance else "exact",
        tolerance=choice.tolerance,
        cost=float(problem.all_off + problem.fixed[on].sum() + (used * slope).sum()),
        thermal=float(power.sum()),
        available=float(problem.high[on].sum()),
        max_slope=float(slope[last[0]]) if len(last) else 0.0,
        marginal_unit=fleet.names[owner[last[0]]] if len(last) else None,
        marginal_block=int(block[last[0]]) + 1 if len(last) else None,
        started=tuple(fleet.names[j] for j in np.flatnonzero(on & ~was_on)),
        stopped=tuple(fleet.names[j] for j in np.flatnonzero(was_on & ~on)),
        programme=choice.programme,
    )


def _with_first_blocks(
    fleet: Fleet, blocks: Blocks, on: Bools, decision: HourDecision
) -> HourDecision:
    """Let (24) count the first block of every running unit, even one at its minimum."""
    first = np.where(on & (blocks.count > 0), blocks.slopes[:, 0], -np.inf)
    j = int(first.argmax())
    if first[j] <= (decision.max_slope if decision.marginal_unit else -np.inf):
        return decision
    return replace(decision, max_slope=float(first[j]), idle_unit=fleet.names[j])
