"""Names for NumPy array types, and small tools for arrays.

An array has the shape (units, hours) unless its documentation says otherwise. Indices of hours
count from 0 in arrays; hours count from 1 wherever a user sees them.
"""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

T = TypeVar("T")


def hours_of(flags: Bools) -> tuple[int, ...]:
    """The hours, counted from 1, in which a flag is set. ``flags`` is (hours,)."""
    return tuple((np.flatnonzero(flags) + 1).tolist())


def read_only(value: T) -> T:
    """Make every array in ``value`` read-only, and return ``value``.

    It looks inside dataclasses, tuples and mappings. Whatever a cache hands out goes through
    this, since one caller's write would otherwise reach every later caller.
    """
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
    elif isinstance(value, Mapping):
        read_only(tuple(value.values()))
    elif isinstance(value, tuple):
        for item in value:
            read_only(item)
    elif is_dataclass(value):
        read_only(tuple(getattr(value, field.name) for field in fields(value)))
    return value


def sum_by_group(table: Floats, group: Ints, group_count: int) -> Floats:
    """Sum the rows of ``table`` (rows, hours) by each row's ``group``: (group_count, hours)."""
    sums = np.zeros((group_count, table.shape[1]))
    np.add.at(sums, group, table)
    return sums
