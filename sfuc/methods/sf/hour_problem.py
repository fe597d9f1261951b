"""The data of the hour-based subproblem (17) for one hour, and the form of its solutions.

The previous hour decides each unit's output range, (6) to (10), and what it costs to switch, (3).
Those are the hour's ``HourConditions``. Together with the linearised costs, (18) to (23), and the
load, they make the ``HourProblem`` that ``hour_model.py`` or the kernels solve.

Numbers in brackets are the SF paper's equations. Arrays are (units,) unless stated.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.thermal.fleet import Fleet
from sfuc.records import Blocks, Lock, StartCharge

# The values of ``HourProblem.state``: the subproblem decides, or the unit is held off or on.
FREE, OFF, ON = -1, 0, 1


# What one hour passes on to the next


class PreviousHour(NamedTuple):
    """The state in which the units enter an hour."""

    on: Bools
    hours_off: Ints  # how long the unit has been off; 0 if it is on
    ramp_low: Floats  # MW: the lowest output that a running unit can reach, (10)
    ramp_high: Floats  # MW: the highest, (8)
    cannot_stop: Bools  # its output was above its shutdown limit


def before_first_hour(fleet: Fleet) -> PreviousHour:
    """The initial conditions of the units in ``fleet``."""
    initial_hours = fleet.timing.initial_hours  # positive if on, negative if off
    return PreviousHour(
        on=initial_hours > 0,
        hours_off=(-initial_hours).clip(0),
        ramp_low=fleet.first_hour_min,
        ramp_high=fleet.first_hour_max,
        cannot_stop=np.zeros(len(initial_hours), dtype=bool),  # ``fleet.lock`` covers hour 1
    )


def after_hour(fleet: Fleet, previous: PreviousHour, on: Bools, power: Floats) -> PreviousHour:
    """The state that follows ``previous`` after an hour with commitment ``on`` and ``power`` MW."""
    return PreviousHour(
        on=on,
        hours_off=np.where(on, 0, previous.hours_off + 1),
        ramp_low=ramp_down_limit(fleet, power),
        ramp_high=ramp_up_limit(fleet, power),
        cannot_stop=power > fleet.shutdown_limit + EPSILON_MW,
    )


def ramp_up_limit(fleet: Fleet, previous_power: Floats) -> Floats:
    """Equation (8): the highest output in MW of a unit that ran at ``previous_power`` MW.

    p_high[j, k] = min(p[j, k-1] + RU[j], P_max[j])
    """
    return np.minimum(previous_power + fleet.ramp_up, fleet.p_max)


def ramp_down_limit(fleet: Fleet, previous_power: Floats) -> Floats:
    """Equation (10): the lowest output in MW of a unit that ran at ``previous_power`` MW.

    p_low[j, k] = max(p[j, k-1] - RD[j], P_min[j])
    """
    return np.maximum(previous_power - fleet.ramp_down, fleet.p_min)


# The conditions of an hour


class HourConditions(NamedTuple):
    """All that an hour's problem takes from the previous hour and from the feasibility check."""

    was_on: Bools
    lock: Ints  # a ``Lock``: the reason why the unit is held on or off, or ``Lock.FREE``
    low: Floats  # MW: the lowest output if on
    high: Floats  # MW: the highest output if on
    switch_cost: Floats  # $: what being on adds to (17), apart from production


def hour_conditions(
    fleet: Fleet, k: int, previous: PreviousHour, start_charge: StartCharge, forced_off: Bools
) -> HourConditions:
    """The conditions of one hour.

    Args:
        fleet: The units.
        k: The hour, counted from 0.
        previous: The state in which the units enter it.
        start_charge: How much of a start-up cost counts in the hour of the start.
        forced_off: The units that the feasibility check holds off in this hour.
    """
    low, high = output_range(fleet, previous)
    return HourConditions(
        was_on=previous.on,
        lock=_locks(fleet, k, previous, forced_off),
        low=low,
        high=high,
        switch_cost=switching_cost(fleet, previous, start_charge),
    )


def output_range(fleet: Fleet, previous: PreviousHour) -> tuple[Floats, Floats]:
    """Equations (6), (7) and (9): each unit's lowest and highest output in MW if it is on.

        p_low[j, k] <= p[j, k] <= p_high[j, k]     if it was on in the ``previous`` hour
        P_min[j] <= p[j, k] <= startup_limit[j]    if it starts

    As printed, (8) gives a unit that was off no output, so that no unit could ever start.
    """
    low = np.where(previous.on, previous.ramp_low, fleet.p_min)
    high = np.where(previous.on, previous.ramp_high, fleet.startup_limit)
    return low, high


def switching_cost(fleet: Fleet, previous: PreviousHour, start_charge: StartCharge) -> Floats:
    """The terms c_u and c_d of (17), as the cost in $ of being on rather than off.

    A unit that was off in the ``previous`` hour pays its start-up cost, weighted as
    ``start_charge`` says. By (3), that cost depends on the time offline:

        c_u[j, k] = hot start cost     if hours_off[j, k] <= DT[j] + cold_start_hours[j]
                    cold start cost    otherwise

    The paper's two cases overlap at equality, where sfuc takes the start as hot. A unit with
    ``start_tiers`` has more than two such costs.

    A unit that was on avoids its shutdown cost c_d, so its entry is negative.
    """
    start_cost = fleet.start_cost(previous.hours_off[:, None])[:, 0]
    counted = start_cost * _start_cost_weight(fleet, start_charge)
    return np.where(previous.on, -fleet.timing.shutdown_cost, counted)


def _start_cost_weight(fleet: Fleet, start_charge: StartCharge) -> Floats | float:
    if start_charge == "spread":
        return 1.0 / fleet.timing.min_up
    return 1.0 if start_charge == "full" else 0.0


def _locks(fleet: Fleet, k: int, previous: PreviousHour, forced_off: Bools) -> Ints:
    """Why each unit's state is fixed, if it is.

    ``fleet.lock`` has must-run units, pins, and the minimum times that began before hour 1:
    (12), (13), (15) and (16). This subproblem ignores all other minimum times.
    """
    lock = np.where(forced_off, Lock.FORCED_OFF, fleet.lock[:, k])
    lock[previous.cannot_stop & (lock == Lock.FREE)] = Lock.SHUTDOWN_LIMIT
    return lock


def without_ramp_limits(fleet: Fleet, k: int, conditions: HourConditions) -> HourConditions:
    """The ``conditions`` of hour ``k`` (from 0), with no ramp, start-up or shutdown limits."""
    forced_off = conditions.lock == Lock.FORCED_OFF
    return conditions._replace(
        lock=np.where(forced_off, Lock.FORCED_OFF, fleet.lock[:, k]),
        low=fleet.p_min.copy(),
        high=fleet.p_max.copy(),
    )


# The problem of an hour


class MeritOrder(NamedTuple):
    """All blocks of all units, in order of incremental cost. Both arrays are (all blocks,)."""

    unit: Ints  # the block's unit
    block: Ints  # its position in that unit's cost curve


def merit_order_of(blocks: Blocks) -> MeritOrder:
    """Sort the ``blocks``. Those of equal cost stay in the order of the case."""
    order = np.argsort(blocks.slopes, axis=None, kind="stable")
    unit, block = np.divmod(order, blocks.slopes.shape[1])
    exists = block < blocks.count[unit]  # the rest only pad the table
    return MeritOrder(unit=unit[exists], block=block[exists])


class HourProblem(NamedTuple):
    """The data of (17) for one hour. It is a named tuple so that compiled code can take it.

    Attributes:
        state: ``FREE``, ``OFF`` or ``ON``.
        low: The lowest output if on, in MW.
        high: The highest output if on, in MW. It is also the available output in (5).
        commitment_cost: The cost of being on at ``low`` rather than off, in $.
        block_width: The MW of each block between ``low`` and ``high``, (units, blocks).
        incremental_cost: Each block's cost in $/MWh, (units, blocks).
        merit_order: The blocks, cheapest first.
        cost_if_all_off: The shutdown costs of all units that were on, in $. ``commitment_cost``
            gives them back to the units that stay on.
        net_load_min: The demand less all available renewable output, in MW.
        net_load_max: The demand less the renewable output that cannot be curtailed, in MW.
        reserve: The spinning reserve requirement, in MW.
    """

    state: Ints
    low: Floats
    high: Floats
    commitment_cost: Floats
    block_width: Floats
    incremental_cost: Floats
    merit_order: MeritOrder
    cost_if_all_off: float
    net_load_min: float
    net_load_max: float
    reserve: float


def hour_problem(
    fleet: Fleet, blocks: Blocks, merit_order: MeritOrder, k: int, conditions: HourConditions
) -> HourProblem:
    """The problem of one hour.

    Args:
        fleet: The units and the load.
        blocks: The units' linearised costs.
        merit_order: ``merit_order_of(blocks)``, which is the same in every hour.
        k: The hour, counted from 0.
        conditions: That hour's conditions.
    """
    held_state = np.where(conditions.lock >= Lock.PINNED_OFF, OFF, ON)
    return HourProblem(
        state=np.where(conditions.lock == Lock.FREE, FREE, held_state),
        low=conditions.low,
        high=conditions.high,
        commitment_cost=production_cost(blocks, conditions.low) + conditions.switch_cost,
        block_width=block_widths(blocks, conditions.low, conditions.high),
        incremental_cost=np.ascontiguousarray(blocks.slopes),
        merit_order=merit_order,
        cost_if_all_off=float(fleet.timing.shutdown_cost[conditions.was_on].sum()),
        net_load_min=float(fleet.net_load_min[k]),
        net_load_max=float(fleet.net_load_max[k]),
        reserve=float(fleet.reserve[k]),
    )


def production_cost(blocks: Blocks, power: Floats) -> Floats:
    """Equation (18): each unit's cost in $/h on its ``blocks``, if it is on at ``power`` MW.

    c_p[j] = A[j] + sum over l of lambda[j, l] * delta[j, l]
    """
    filled_to = np.minimum(blocks.edges, power[:, None])
    block_output = filled_to[:, 1:] - filled_to[:, :-1]
    return blocks.base_cost + (block_output * blocks.slopes).sum(axis=1)


def block_widths(blocks: Blocks, low: Floats, high: Floats) -> Floats:
    """The right sides of (20) to (22): the MW in each of the ``blocks``, (units, blocks).

        width[j, l] = T[j, l] - T[j, l-1],    with T[j, 0] = P_min[j] and T[j, last] = P_max[j]

    Every T is first clipped to the range from ``low`` to ``high`` MW, which imposes the ramp
    limits (7) and (9).
    """
    edges = np.minimum(np.maximum(blocks.edges, low[:, None]), high[:, None])
    return np.ascontiguousarray(edges[:, 1:] - edges[:, :-1])


# The solutions of an hour


class HourLPSolution(NamedTuple):
    """The minimum of (17) when each commitment v may be any share from 0 to 1."""

    share: Floats
    profit: Floats  # $: what each unit would earn at the two prices if it were fully on
    cost: float  # $
    energy_price: float  # $/MWh: the shadow price of the power balance (4)
    reserve_price: float  # $/MW: the shadow price of the reserve constraint (5)


class HourMILPSolution(NamedTuple):
    """The minimum of (17) when each commitment v is 0 or 1."""

    on: Bools
    cost: float  # $
    tolerance: float  # the fraction of the minimum within which the cost is proved; 0 if exact


class HourSolver(NamedTuple):
    """A way to solve an hour's LP and its MILP. Each gives ``None`` if it finds no solution."""

    solve_lp: Callable[[HourProblem], HourLPSolution | None]
    solve_milp: Callable[[HourProblem], HourMILPSolution | None]
