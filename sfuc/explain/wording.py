"""Phrases that several explanations share: prices, gaps, loads and changes of commitment."""

import math
from collections.abc import Iterable

from sfuc.case import Case
from sfuc.common.arrays import Bools
from sfuc.common.phrases import CENT, count, hours_text, listing, money, mw
from sfuc.components.system import fleet_of
from sfuc.records import Change
from sfuc.result import Problem

_OPTIMAL_GAP = 1.01e-6  # the solvers' default relative gap, with room for rounding


def sentences(*parts: str) -> str:
    """Join the ``parts`` that are not empty, with a space between them."""
    return " ".join(part for part in parts if part)


def on_or_off(on: object) -> str:
    """``on`` if the argument is true, and ``off`` if not."""
    return "on" if on else "off"


def mwh(energy: float) -> str:
    """An ``energy`` in MWh, such as ``1,250 MWh``."""
    return f"{mw(energy)}h"


def per_mwh(price: float) -> str:
    """A ``price`` in $/MWh, such as ``$17.45/MWh``."""
    return f"{money(price)}/MWh"


def price_range(low: float, high: float) -> str:
    """The prices from ``low`` to ``high`` in $/MWh, such as ``$17.45 to $20.10/MWh``."""
    return f"{money(low)} to {per_mwh(high)}"


def worst_mw(largest: float, hours: int) -> str:
    """The ``largest`` MW in so many ``hours``: ``20 MW`` for one hour, else ``up to 20 MW``."""
    return f"up to {mw(largest)}" if hours > 1 else mw(largest)


def more_or_less(change: float) -> str:
    """A ``change`` of cost in $, as ``$12.00 more``, ``$3.50 less`` or ``the same``."""
    if abs(change) < CENT:
        return "the same"
    return f"{money(abs(change))} {'more' if change > 0 else 'less'}"


def percent_rounded_up(fraction: float) -> str:
    """A ``fraction`` as a percentage, rounded up so that "at most" stays true."""
    decimals = 2 if fraction >= 1e-4 else 4
    scale = 10**decimals
    percent = math.ceil(round(fraction * 100 * scale, 9)) / scale
    return f"{percent:.{decimals}f}%"


def gap_text(cost: float, bound: float | None) -> str:
    """What a lower ``bound`` proves about a schedule's ``cost``. Both are in $."""
    if bound is None:
        return "no bound on the best possible is known"
    if cost - bound <= max(_OPTIMAL_GAP * abs(bound), CENT):
        return "proved optimal"
    if bound <= 0:
        return f"at most {money(cost - bound + CENT)} above the best possible"
    return f"at most {percent_rounded_up((cost - bound) / bound)} above the best possible"


def net_demand(case: Case, hour: int) -> float:
    """The MW of demand left in ``hour`` (from 1) once the load table's renewables are all used."""
    k = hour - 1
    return max(case.demand[k] - max(case.renewable_max[k], case.renewable_min[k]), 0.0)


def requirement_text(case: Case, hour: int, *, net: bool = False) -> str:
    """What the thermal units must cover, such as ``700 MW of demand and 70 MW of reserve``.

    Args:
        case: The case that the stage worked on.
        hour: Counted from 1.
        net: Whether the case's demand is the net load that the storage plan left.
    """
    k = hour - 1
    if net:
        load = "net load"
    elif case.renewable_max[k] or case.renewable_min[k]:
        load = "demand after renewables"
    else:
        load = "demand"
    text = f"{mw(net_demand(case, hour))} of {load}"
    if case.reserve[k]:
        text += f" and {mw(case.reserve[k])} of reserve"
    return text


def units_on_text(commitment: Bools) -> str:
    """A sentence on how many units run in each hour of a ``commitment``, (units, hours)."""
    running = commitment.sum(axis=0)
    units = count(running.max(), "unit")
    if running.min() < running.max():
        units = f"{running.min():,} to {units}"
    return f"Each hour has {units} on."


def changes_between(case: Case, old: Bools, new: Bools) -> tuple[Change, ...]:
    """The hours in which each unit of ``case`` is switched on or off from ``old`` to ``new``.

    Both commitments are (units, hours).
    """
    return fleet_of(case).changes(old, new)


def changes_text(changes: Iterable[Change], most: int = 4) -> str:
    """The ``changes`` as a clause, such as ``U3 is switched on in hours 4 to 5``.

    The first ``most`` units are named, and the rest are counted.
    """
    changed = [change for change in changes if change.added or change.dropped]
    clauses = [_change_text(change) for change in changed[:most]]
    if len(changed) > most:
        clauses.append(f"and so on for {count(len(changed) - most, 'more unit')}")
    return "; ".join(clauses) or "no unit is switched on or off"


def _change_text(change: Change) -> str:
    switches = []
    if change.added:
        switches.append(f"on in {hours_text(change.added)}")
    if change.dropped:
        switches.append(f"off in {hours_text(change.dropped)}")
    return f"{change.unit} is switched {listing(switches)}"


def where_text(problems: Iterable[Problem]) -> str:
    """The hours of the ``problems``, as `` in hours 3 to 5``; empty if they name none."""
    hours = {hour for problem in problems for hour in problem.hours}
    return f" in {hours_text(hours)}" if hours else ""
