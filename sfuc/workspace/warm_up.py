"""Compile every kernel by solving small cases: ``python -m sfuc.workspace.warm_up [STEP]``."""

import os
import subprocess
import sys
import threading
from functools import cache

from sfuc.case import Case, Unit
from sfuc.common.paths import PACKAGE
from sfuc.importer import load_case
from sfuc.markets import settle
from sfuc.methods.refined.bound import compile_sharpening
from sfuc.methods.refined.moves import compile_search
from sfuc.runtime.control import Control
from sfuc.runtime.kernels import always_compiled
from sfuc.solver import solve


def _exercise(case: Case, method: str) -> None:
    with always_compiled():
        solve(case, method)
        solve(case, reading="exact")


def _refined() -> None:
    _exercise(load_case("four_unit"), "refined")
    with always_compiled():
        compile_search(Control())
        compile_sharpening(Control())


def _prices() -> None:
    with always_compiled():
        settle(solve(load_case("four_unit")))


# The slow unit must start early, which takes SF through recovery too.
_SLOW = Unit(name="slow", p_min=1, p_max=3, cost_fixed=1, startup_limit=1, ramp_up=1)
STEPS = {
    "sf": lambda: _exercise(Case((Unit(name="base", p_max=2), _SLOW), (2, 2, 5)), "sf"),
    "refined": _refined,
    "prices": _prices,
}


@cache
def warm_up() -> None:
    """Get every kernel ready in the background. Returns at once; later calls do nothing."""
    threading.Thread(target=_warm, name="sfuc-warm-up", daemon=True).start()


def _warm() -> None:
    for name, step in STEPS.items():
        # Another process fills the cache, since compiling here would stall every page.
        command = [sys.executable, "-m", "sfuc.workspace.warm_up", name]
        subprocess.run(command, cwd=PACKAGE.parent, capture_output=True, check=False)
        step()


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)  # pages that are being drawn come first
    for name in sys.argv[1:] or STEPS:
        STEPS[name]()
