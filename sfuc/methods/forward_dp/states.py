"""The states of forward dynamic programming. A state is a set of running units.

With n units there are 2^n states, which is too many for all but small cases. Larger cases use only
the states that follow the priority list.
"""

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Bools
from sfuc.common.phrases import count
from sfuc.components.thermal.fleet import Fleet
from sfuc.methods.priority_list.stacking import priority_order
from sfuc.methods.settings import Settings

MAX_STATE_HOURS = 200_000  # states times hours, if every combination of units is tried
MAX_PRIORITY_STATES = 128  # with more units than this, each state adds several units to the last


def _all_states_fit(case: Case) -> bool:
    return 2 ** len(case.units) * case.hours <= MAX_STATE_HOURS


def tries_all_states(case: Case, settings: Settings) -> bool:
    """Whether the ``settings`` and the size of ``case`` let every combination of units be tried."""
    return settings.states != "priority" and _all_states_fit(case)


def refusal(case: Case, settings: Settings) -> str | None:
    """A message if the ``settings`` ask for all states and ``case`` has too many; else ``None``."""
    if settings.states != "all" or _all_states_fit(case):
        return None
    units = len(case.units)
    max_units = (MAX_STATE_HOURS // case.hours).bit_length() - 1  # log2, rounded down
    return (
        f"The trellis is too large: {units:,} units have 2^{units} states. States times hours may "
        f"be at most {MAX_STATE_HOURS:,}, which over {count(case.hours, 'hour')} allows "
        f"{max_units} units. Set the states to priority order (--states priority)."
    )


def all_states(fleet: Fleet) -> Bools:
    """Every combination of the units of ``fleet``, (2^units, units).

    They are in order of capacity, as the textbook numbers them.
    """
    units = len(fleet.names)
    numbers = np.arange(2**units)[:, None]
    states = ((numbers >> np.arange(units)) & 1) == 1  # bit j of a state's number is unit j
    return states[np.argsort(states @ fleet.p_max, kind="stable")]


def priority_states(fleet: Fleet) -> Bools:
    """No unit of ``fleet``, the first in its priority list, the first two, ..., (states, units)."""
    units = len(fleet.names)
    rank = np.argsort(priority_order(fleet))
    units_on = np.linspace(0, units, min(units, MAX_PRIORITY_STATES) + 1).round()
    return rank < units_on[:, None]
