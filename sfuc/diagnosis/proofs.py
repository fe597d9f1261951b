"""Proofs of infeasibility that need no solver.

A unit is impossible if no on/off pattern satisfies its pins and minimum times. An hour is
impossible if the units cannot reach its demand plus reserve, or cannot come down to its demand,
under any commitment.
"""

from typing import NamedTuple

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Floats, hours_of
from sfuc.common.phrases import hours_text, listing, mw
from sfuc.common.tolerances import without_noise
from sfuc.components.system import fleet_of, system_of
from sfuc.components.thermal.fleet import Fleet
from sfuc.components.thermal.output_limits import max_available_output, min_output
from sfuc.optimization.milp.model import LoadChange
from sfuc.records import Lock
from sfuc.result import Problem
from sfuc.subproblems.pattern_search import rank_patterns

_MAX_LISTED_UNITS = 4


class _Reason(NamedTuple):
    constraint: str  # the checker's name for it
    phrase: str  # what it does to a unit


_LOCK_REASONS = {
    Lock.MUST_RUN: _Reason("must_run", "must run"),
    Lock.PINNED_ON: _Reason("pin", "is pinned on"),
    Lock.OWED_UP: _Reason("min_up", "must complete its min_up from before hour 1"),
    Lock.SHUTDOWN_LIMIT: _Reason("shutdown_limit", "cannot yet be down to its shutdown_limit"),
    Lock.PINNED_OFF: _Reason("pin", "is pinned off"),
    Lock.OWED_DOWN: _Reason("min_down", "must complete its min_down from before hour 1"),
}


def impossible_units(case: Case) -> tuple[Problem, ...]:
    """A problem for each unit of ``case`` that has no feasible on/off pattern."""
    fleet = fleet_of(case)
    timing = fleet.timing
    units = np.flatnonzero(timing.must_on.any(axis=1) & timing.must_off.any(axis=1))
    if not len(units):
        return ()
    forbidden = np.stack([timing.must_on[units], timing.must_off[units]], axis=1)
    state_cost = np.ascontiguousarray(np.where(forbidden, np.inf, 0.0))  # (units, off or on, hours)
    _, (least_cost,) = rank_patterns.for_size(fleet.unit_hours)(timing, units, state_cost, 1)
    return tuple(_unit_problem(fleet, j) for j in units[np.isinf(least_cost)].tolist())


def _unit_problem(fleet: Fleet, j: int) -> Problem:
    timing, name = fleet.timing, fleet.names[j]
    facts, constraints = [], []
    for lock, locked in fleet.locks.items():
        if locked[j].any():
            facts.append(f"{_LOCK_REASONS[lock].phrase} in {hours_text(hours_of(locked[j]))}")
            constraints.append(_LOCK_REASONS[lock].constraint)
    hours = hours_of(timing.must_on[j] & timing.must_off[j])
    if hours:
        conflict = f"It cannot be both on and off in {hours_text(hours)}."
    else:
        hours = hours_of(fleet.lock[j] != Lock.FREE)
        constraints += ["min_up", "min_down"]
        times = f"min_up of {timing.min_up[j]} h and min_down of {timing.min_down[j]} h"
        conflict = f"No pattern does that and keeps its {times}."
    message = f"Unit {name} ({mw(fleet.p_max[j])}) {listing(facts)}. {conflict}"
    return Problem(message, hours, (name,), tuple(dict.fromkeys(constraints)))


def hourly_shortfalls(fleet: Fleet) -> LoadChange:
    """The least change in each hour's load that the units of ``fleet`` need, hour by hour.

    A lack of capacity is taken from the reserve first, and then from the demand.
    """
    least_output = min_output(fleet).sum(axis=0)
    capacity_needed = np.maximum(fleet.net_load_min, least_output) + fleet.reserve
    shortfall = capacity_needed - max_available_output(fleet).sum(axis=0)
    from_reserve = shortfall.clip(0, fleet.reserve)
    return LoadChange(
        demand_down=without_noise(shortfall - from_reserve),
        demand_up=without_noise(least_output - fleet.net_load_max),
        reserve_down=without_noise(from_reserve),
    )


def impossible_hours(case: Case, shortfalls: LoadChange) -> tuple[Problem, ...]:
    """A problem for each surplus and each shortage in the ``hourly_shortfalls`` of ``case``."""
    fleet, problems = fleet_of(case), []
    least_output, most_available = min_output(fleet), max_available_output(fleet)
    for t in range(case.hours):
        if shortfalls.demand_up[t]:
            surplus = float(shortfalls.demand_up[t])
            problems.append(_surplus_problem(case, t, surplus, least_output[:, t]))
        if shortfalls.demand_down[t] or shortfalls.reserve_down[t]:
            problems.append(_shortage_problem(case, t, shortfalls, most_available[:, t]))
    return tuple(problems)


def _surplus_problem(case: Case, t: int, surplus: float, least_output: Floats) -> Problem:
    system = system_of(case)
    fleet = system.fleet
    units = np.flatnonzero(least_output > 0).tolist()
    reasons = [_LOCK_REASONS[fleet.lock[j, t]] for j in units]
    sources = [f"{fleet.names[j]} ({why.phrase})" for j, why in zip(units, reasons, strict=True)]
    if case.renewable_min[t]:
        sources.append("renewable_min")
    for plant in np.flatnonzero(system.renewables.min_output[:, t]):
        sources.append(f"{case.renewables[plant].name} (must_take)")
    max_charge = sum(storage_unit.max_charge for storage_unit in case.storage)
    takers = f"the demand of {mw(case.demand[t])}"
    if max_charge:
        takers += f" and the {mw(max_charge)} that storage can take"
    message = (
        f"at least {mw(case.demand[t] + max_charge + surplus)} must be produced, {mw(surplus)} "
        f"more than {takers}, by {listing(sources, _MAX_LISTED_UNITS)}."
    )
    constraints = ["balance", *(why.constraint for why in reasons)]
    return _hour_problem(fleet, t, message, units, constraints, surplus)


def _shortage_problem(
    case: Case, t: int, shortfalls: LoadChange, most_available: Floats
) -> Problem:
    fleet = fleet_of(case)
    lacks_energy = bool(shortfalls.demand_down[t])
    shortage = float(shortfalls.demand_down[t] + shortfalls.reserve_down[t])
    if case.shedding_cost is not None or (case.storage and not lacks_energy):
        message = (
            f"the reserve is {mw(case.reserve[t])}, which only units can give, and they "
            f"can hold at most {mw(case.reserve[t] - shortage)}: {mw(shortage)} short."
        )
    else:
        needed = case.demand[t] + case.reserve[t]
        message = (
            f"demand plus reserve is {mw(needed)}, but at most {mw(needed - shortage)} can be "
            f"available: {mw(shortage)} short."
        )
        if case.storage:
            message += " That counts storage at its full power."
    units = np.flatnonzero(most_available < fleet.p_max).tolist()
    reasons = [_why_below_p_max(fleet, j, t, most_available[j]) for j in units]
    if units:
        limited = [f"{fleet.names[j]} {why.phrase}" for j, why in zip(units, reasons, strict=True)]
        message += f" Unit {listing(limited, _MAX_LISTED_UNITS)}."
    constraints = ["balance" if lacks_energy else "reserve", *(why.constraint for why in reasons)]
    return _hour_problem(fleet, t, message, units, constraints, shortage)


def _hour_problem(
    fleet: Fleet, t: int, message: str, units: list[int], constraints: list[str], amount: float
) -> Problem:
    return Problem(
        message=f"In hour {t + 1}, {message}",
        hours=(t + 1,),
        units=tuple(fleet.names[j] for j in units),
        rules=tuple(dict.fromkeys(constraints)),
        mw=amount,
    )


def _why_below_p_max(fleet: Fleet, j: int, t: int, most_available: float) -> _Reason:
    must_off = fleet.timing.must_off[j]
    if must_off[t]:
        return _LOCK_REASONS[fleet.lock[j, t]]
    stops_next = must_off[t + 1 : t + 2].any()
    if stops_next and most_available == fleet.shutdown_limit[j]:
        constraint = "shutdown_limit"
    elif most_available == fleet.startup_limit[j]:
        constraint = "startup_limit"
    else:
        constraint = "ramp_up"
    return _Reason(constraint, f"is held to {mw(most_available)} by its {constraint}")
