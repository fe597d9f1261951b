"""Default values and limits for the sizes of edits, in proportion to the case."""

import math

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Floats

_SMALLEST_ROUND_SIZE = 1e-3


def round_up(size: float) -> float:
    """The smallest number that is at least ``size`` and is 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(max(size, _SMALLEST_ROUND_SIZE)))
    return next(factor * power for factor in (1, 2, 5, 10) if factor * power >= size)


def line_limit(case: Case, name: str) -> float | None:
    """The flow limit in MW of the line of ``case`` with that ``name``; ``None`` if it has none."""
    return next(line.limit for line in case.lines if line.name == name)


def bus_loads(case: Case) -> Floats:
    """The load of ``case`` in MW, (buses, hours)."""
    return case.bus_shares() * case.demand


def movable_load(case: Case, to_bus: str, from_bus: str | None) -> float:
    """The MW that can be moved between buses in every hour, rounded down to two decimals.

    Args:
        case: A case with a network.
        to_bus: The bus that receives the load.
        from_bus: The bus that gives it up; ``None`` for all the others together.
    """
    names = np.array(case.bus_names)
    is_source = names != to_bus if from_bus is None else names == from_bus
    lowest = bus_loads(case)[is_source].clip(min=0).sum(axis=0).min()
    return math.floor(100 * lowest + 1e-6) / 100  # the 1e-6 absorbs floating-point error
