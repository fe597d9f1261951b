"""Solve small cases so that every kernel is compiled: ``python -m sfuc.core.exercise [STEP]``."""

import os
import sys

from sfuc.case import Case, Unit
from sfuc.io import load_case
from sfuc.kernels import always_compiled
from sfuc.result import Method
from sfuc.solver import solve


def _exercise(case: Case, method: Method) -> None:
    with always_compiled():
        solve(case, method)
        solve(case, reading="exact")


# The slow unit must start early, which takes SF through recovery too.
_SLOW = Unit(name="slow", p_min=1, p_max=3, cost_fixed=1, startup_limit=1, ramp_up=1)
STEPS = {
    "sf": lambda: _exercise(Case((Unit(name="base", p_max=2), _SLOW), (2, 2, 5)), "sf"),
    "refined": lambda: _exercise(load_case("ten_unit"), "refined"),
}

if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)  # pages that are being drawn come first
    for name in sys.argv[1:] or STEPS:
        STEPS[name]()
