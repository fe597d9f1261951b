"""Solve a sample so that every kernel is compiled: ``python -m sfuc.core.exercise [STEP]``."""

import sys
from functools import partial

from sfuc.io import load_case
from sfuc.kernels import always_compiled
from sfuc.result import Method
from sfuc.solver import solve


def _exercise(sample: str, method: Method) -> None:
    with always_compiled():
        solve(load_case(sample), method)


# The 118-bus units have ramps, so they reach recovery. SF comes first, as it is needed first.
STEPS = {
    "sf": partial(_exercise, "ieee118", "sf"),
    "refined": partial(_exercise, "ten_unit", "refined"),
}

if __name__ == "__main__":
    for name in sys.argv[1:] or STEPS:
        STEPS[name]()
