"""How much rounding error the solvers ignore. The checker has a tolerance of its own."""

import numpy as np

from sfuc.common.arrays import Floats

EPSILON_MW = 1e-6  # a thousandth of the checker's tolerance


def without_noise(amount: Floats) -> Floats:
    """The amounts in MW, with negative ones and those up to 0.0001 MW set to 0."""
    return np.where(amount > 100 * EPSILON_MW, amount, 0.0)
