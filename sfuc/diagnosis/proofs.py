"""Proofs of infeasibility that need no solver: a unit's locks, or one hour's capacity."""

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Floats, hours_of
from sfuc.common.phrases import hours_text, listing, mw
from sfuc.common.tolerances import without_noise
from sfuc.components.system import fleet_of
from sfuc.components.thermal.fleet import Fleet
from sfuc.components.thermal.output_limits import max_available_output, min_output
from sfuc.records import Lock
from sfuc.result import Problem
from sfuc.subproblems.pattern_search import rank_patterns

# The checker's rule behind each lock, and how to say it.
_LOCKS = {
    Lock.MUST_RUN: ("must_run", "must run"),
    Lock.PINNED_ON: ("pin", "is pinned on"),
    Lock.OWED_UP: ("min_up", "still owes min_up from before hour 1"),
    Lock.SHUTDOWN_LIMIT: ("shutdown_limit", "cannot yet be down to its shutdown_limit"),
    Lock.PINNED_OFF: ("pin", "is pinned off"),
    Lock.OWED_DOWN: ("min_down", "still owes min_down from before hour 1"),
}


def impossible_units(case: Case) -> tuple[Problem, ...]:
    """Units that no pattern can take through their pins and minimum times."""
    fleet = fleet_of(case)
    timing = fleet.timing
    units = np.flatnonzero(timing.must_on.any(axis=1) & timing.must_off.any(axis=1))
    if not len(units):
        return ()
    forbidden = np.stack([timing.must_on[units], timing.must_off[units]], axis=1)
    hour_cost = np.ascontiguousarray(np.where(forbidden, np.inf, 0.0))
    _, totals = rank_patterns.for_size(fleet.unit_hours)(timing, units, hour_cost, 1)
    return tuple(_conflict(fleet, j) for j in units[np.isinf(totals[0])].tolist())


def _conflict(fleet: Fleet, j: int) -> Problem:
    timing, name = fleet.timing, fleet.names[j]
    reasons = {lock: hours_of(cells[j]) for lock, cells in fleet.locks.items() if cells[j].any()}
    said = [f"{_LOCKS[lock][1]} in {hours_text(hours)}" for lock, hours in reasons.items()]
    rules = [_LOCKS[lock][0] for lock in reasons]
    hours = hours_of(timing.must_on[j] & timing.must_off[j])
    if hours:
        clash = f"It cannot be both on and off in {hours_text(hours)}."
    else:
        hours, rules = hours_of(fleet.lock[j] != Lock.FREE), [*rules, "min_up", "min_down"]
        times = f"min_up of {timing.min_up[j]} h and min_down of {timing.min_down[j]} h"
        clash = f"No pattern does that and keeps its {times}."
    message = f"Unit {name} ({mw(fleet.p_max[j])}) {listing(said)}. {clash}"
    return Problem(message, hours, (name,), tuple(dict.fromkeys(rules)))


def hourly_shortfalls(fleet: Fleet) -> Floats:
    """The least by which each hour's demand must fall, or rise, and its reserve must fall."""
    floor = min_output(fleet).sum(axis=0)
    short = (
        np.maximum(fleet.net_load_min, floor)
        + fleet.reserve
        - max_available_output(fleet).sum(axis=0)
    )
    from_reserve = short.clip(0, fleet.reserve)
    return without_noise(np.stack([short - from_reserve, floor - fleet.net_load_max, from_reserve]))


def impossible_hours(case: Case, slack: Floats) -> tuple[Problem, ...]:
    """A problem for each hour in which ``hourly_shortfalls`` found something."""
    fleet, offered, problems = fleet_of(case), case.renewable_availability(), []
    ceiling, floor = max_available_output(fleet), min_output(fleet)
    for k in np.flatnonzero(slack.any(axis=0)).tolist():
        if surplus := float(slack[1, k]):
            units = np.flatnonzero(floor[:, k] > 0)
            rules = ["balance", *(_LOCKS[fleet.lock[j, k]][0] for j in units)]
            sources = [f"{fleet.names[j]} ({_LOCKS[fleet.lock[j, k]][1]})" for j in units]
            sources += ["renewable_min"] if case.renewable_min[k] else []
            taken = (p for p, row in zip(case.renewables, offered, strict=True) if row[k])
            sources += [f"{plant.name} (must_take)" for plant in taken if plant.must_take]
            room = sum(store.max_charge for store in case.storage)
            stores = f" and the {mw(room)} that storage can take" if room else ""
            message = (
                f"at least {mw(case.demand[k] + room + surplus)} must be produced, {mw(surplus)} "
                f"more than the demand of {mw(case.demand[k])}{stores}, by {listing(sources, 4)}."
            )
            problems.append(_problem(fleet, k, message, units.tolist(), rules, surplus))
        if short := float(slack[0, k] + slack[2, k]):
            units = np.flatnonzero(ceiling[:, k] < fleet.p_max)
            limits = [_limit(fleet, j, k, ceiling[j, k]) for j in units.tolist()]
            rules = ["balance" if slack[0, k] else "reserve", *(rule for rule, _ in limits)]
            need = case.demand[k] + case.reserve[k]
            message = (
                f"demand plus reserve is {mw(need)}, but at most {mw(need - short)} can be "
                f"available: {mw(short)} short."
            )
            if case.shedding_cost is not None or (case.storage and not slack[0, k]):
                held = case.reserve[k] - short
                message = (
                    f"the reserve is {mw(case.reserve[k])}, which only units can give, and they "
                    f"can hold at most {mw(held)}: {mw(short)} short."
                )
            elif case.storage:
                message += " That counts storage at its full power."
            message += f" Unit {listing([text for _, text in limits], 4)}." if limits else ""
            problems.append(_problem(fleet, k, message, units.tolist(), rules, short))
    return tuple(problems)


def _problem(
    fleet: Fleet, k: int, message: str, units: list[int], rules: list[str], amount: float
) -> Problem:
    names = tuple(fleet.names[j] for j in units)
    return Problem(
        f"In hour {k + 1}, {message}", (k + 1,), names, tuple(dict.fromkeys(rules)), amount
    )


def _limit(fleet: Fleet, j: int, k: int, ceiling: float) -> tuple[str, str]:
    """The rule that keeps a unit below p_max in an hour, and a phrase for it."""
    barred = fleet.timing.must_off[j]
    if barred[k]:
        rule, phrase = _LOCKS[fleet.lock[j, k]]
        return rule, f"{fleet.names[j]} {phrase}"
    if barred[k + 1 : k + 2].any() and ceiling == fleet.shutdown_limit[j]:
        rule = "shutdown_limit"
    else:
        rule = "startup_limit" if ceiling == fleet.startup_limit[j] else "ramp_up"
    return rule, f"{fleet.names[j]} is held to {mw(ceiling)} by its {rule}"
