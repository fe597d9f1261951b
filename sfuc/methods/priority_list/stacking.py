"""The order of the units, and each hour's stack."""

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.thermal.fleet import Fleet
from sfuc.methods.hourly import outputs
from sfuc.records import Blocks
from sfuc.records.textbook import Stacking


def priority_order(fleet: Fleet) -> tuple[Ints, Floats]:
    """The units' rows, cheapest first, and each unit's average cost at full load."""
    full_load = fleet.curves.cost(fleet.p_max[:, None])[:, 0]
    average = full_load / np.maximum(fleet.p_max, EPSILON_MW)
    return np.argsort(average, kind="stable"), average


def stacking(fleet: Fleet, blocks: Blocks, given: Bools, name: str = "stacking") -> Stacking:
    """Add units to those ``given``, in order, until demand and reserve are covered."""
    order, average = priority_order(fleet)
    on, passed_over, ahead = given.copy(), np.zeros_like(given), np.zeros(given.shape)
    lowest, capacity = fleet.p_min @ on, fleet.p_max @ on

    def need() -> Floats:  # where minimum outputs displace renewables, the reserve is above them
        return np.maximum(fleet.net_load_min, lowest) + fleet.reserve

    for j in order:  # all hours at once, since none looks at another
        ahead[j] = capacity
        wanted = (capacity < need() - EPSILON_MW) & ~on[j]
        fits = lowest + fleet.p_min[j] <= fleet.net_load_max + EPSILON_MW
        joins = wanted & fits & ~fleet.timing.must_off[j]
        on[j] |= joins
        passed_over[j] = wanted & ~joins
        lowest += fleet.p_min[j] * joins
        capacity += fleet.p_max[j] * joins
    power = outputs(fleet, blocks, on)
    return Stacking(name, on, power, blocks, average, order, given, passed_over, ahead, need())
