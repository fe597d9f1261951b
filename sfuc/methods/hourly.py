"""Dispatch and feasibility of single hours, with no ramp limits, for the textbook methods.

Both functions take ``on``, in which each column is one set of running units. By default column k
serves hour k, so that ``on`` is a commitment. Dynamic programming passes ``hour`` instead, to
evaluate many sets of units for the same hour.
"""

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.common.tolerances import without_noise
from sfuc.components.thermal.curves import block_curves
from sfuc.components.thermal.fleet import Fleet
from sfuc.optimization.dispatch.merit_order import merit_order
from sfuc.records import Blocks

_EVERY_HOUR = slice(None)


def economic_dispatch(
    fleet: Fleet, blocks: Blocks, on: Bools, hour: Ints | slice = _EVERY_HOUR
) -> Floats:
    """The cheapest outputs of each set of running units.

    Args:
        fleet: The units and the load.
        blocks: The linearised costs, which the final dispatch uses too.
        on: The running units, (units, sets).
        hour: The hour that each set serves, counted from 0, (sets,).

    Returns:
        The outputs in MW, (units, sets).
    """
    low, high = fleet.p_min[:, None] * on, fleet.p_max[:, None] * on
    power, _ = merit_order(block_curves(blocks), low, high, fleet.net_load_min[hour])
    return power


def violation_mw(fleet: Fleet, on: Bools, hour: Ints | slice = _EVERY_HOUR) -> Floats:
    """The MW by which each set of running units violates these two constraints, added together.

        sum of p_max >= thermal output + reserve
        sum of p_min <= net_load_max

    Args:
        fleet: The units and the load.
        on: The running units, (units, sets).
        hour: The hour that each set serves, counted from 0, (sets,).

    Returns:
        MW, (sets,). It is 0 for a set that can serve its hour.
    """
    minimum_output, capacity = fleet.p_min @ on, fleet.p_max @ on
    thermal_output = np.maximum(fleet.net_load_min[hour], minimum_output)
    shortfall = thermal_output + fleet.reserve[hour] - capacity
    surplus = minimum_output - fleet.net_load_max[hour]
    return without_noise(shortfall) + without_noise(surplus)
