"""Which states the trellis has, and how many it may have."""

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Bools
from sfuc.common.phrases import count
from sfuc.components.thermal.fleet import Fleet
from sfuc.methods.priority_list.stacking import priority_order
from sfuc.methods.settings import Settings

MAX_NODES = 200_000  # all states times hours
MAX_STACKS = 128  # in a larger fleet, each stack is several units above the last


def _fits(case: Case) -> bool:
    return 2 ** len(case.units) * case.hours <= MAX_NODES


def tries_all(case: Case, settings: Settings) -> bool:
    """Whether every combination of units is a state."""
    return settings.states != "priority" and _fits(case)


def refusal(case: Case, settings: Settings) -> str | None:
    """Why all states cannot be tried, if they were asked for."""
    if settings.states != "all" or _fits(case):
        return None
    units, most = len(case.units), (MAX_NODES // case.hours).bit_length() - 1
    return (
        f"The trellis is too large: {units:,} units have 2^{units} states, and states times hours "
        f"may be at most {MAX_NODES:,}, which over {count(case.hours, 'hour')} allows {most} "
        "units. Set the states to priority order (--states priority)."
    )


def all_states(fleet: Fleet) -> Bools:
    """Every combination, in order of capacity, as the textbook numbers them."""
    units = len(fleet.names)
    states = (np.arange(2**units)[:, None] >> np.arange(units)) & 1 == 1
    return states[np.argsort(states @ fleet.p_max, kind="stable")]


def stacks(fleet: Fleet) -> Bools:
    """No unit, the first of the priority list, the first two, and so on."""
    units, rank = len(fleet.names), np.argsort(priority_order(fleet)[0])
    heights = np.linspace(0, units, min(units, MAX_STACKS) + 1).round()
    return rank < heights[:, None]
