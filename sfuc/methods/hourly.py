"""Hours as the textbook's methods see them: each by itself, with no ramps.

A column of ``on`` is one set of running units, and ``hour`` says which hour each is to serve.
"""

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.common.tolerances import without_noise
from sfuc.components.thermal.curves import block_curves
from sfuc.components.thermal.fleet import Fleet
from sfuc.optimization.dispatch.merit_order import merit_order
from sfuc.records import Blocks


def outputs(fleet: Fleet, blocks: Blocks, on: Bools, hour: Ints | slice = slice(None)) -> Floats:
    """The economic dispatch, on the same blocks as the final one."""
    low, high = fleet.p_min[:, None] * on, fleet.p_max[:, None] * on
    return merit_order(block_curves(blocks), low, high, fleet.net_load_min[hour])[0]


def missed(fleet: Fleet, on: Bools, hour: Ints | slice = slice(None)) -> Floats:
    """MW by which the units fall short of demand and reserve, or cannot turn down to demand."""
    lowest, capacity = fleet.p_min @ on, fleet.p_max @ on
    short = np.maximum(fleet.net_load_min[hour], lowest) + fleet.reserve[hour] - capacity
    return without_noise(short) + without_noise(lowest - fleet.net_load_max[hour])
