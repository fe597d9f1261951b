"""Names for NumPy array types. Tables are units by hours unless they say otherwise."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def hours_of(flags: Bools) -> tuple[int, ...]:
    """The hours, counted from 1, in which a flag is set."""
    return tuple((np.flatnonzero(flags) + 1).tolist())
