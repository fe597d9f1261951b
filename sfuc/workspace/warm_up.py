"""Compile the numba kernels ahead of time, by solving small cases that use all of them.

The dashboard does this in the background when it starts, so that no user's solve waits for the
compiler. To fill the kernel cache by hand, run ``python -m sfuc.workspace.warm_up [STEP ...]``.
"""

import logging
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from dataclasses import replace
from functools import cache

from sfuc.case import Case, Unit
from sfuc.common.paths import PACKAGE
from sfuc.importer import load_case
from sfuc.markets import settle
from sfuc.runtime.kernels import always_compiled
from sfuc.solver import solve

_log = logging.getLogger("sfuc")


def _compile_sf() -> None:
    # The slow unit must start before it is needed, which takes SF through its recovery step too.
    base = Unit(name="base", p_max=2)
    slow = Unit(name="slow", p_min=1, p_max=3, cost_fixed=1, startup_limit=1, ramp_up=1)
    case = Case(units=(base, slow), demand=(2, 2, 5))
    with always_compiled():
        solve(case, reading="published")
        solve(case, reading="exact")


def _compile_refinement() -> None:
    # Refinement uses its local search only on a case that is too large for MILPs alone, hence the
    # long horizon. It computes its lower bound with ramp limits only where those cost a lot, hence
    # a demand that the cheap unit cannot follow. Must-run units keep the solve short.
    flexible = Unit(name="flexible", p_max=3, cost_linear=10, initial_hours=1, must_run=True)
    cheap = replace(flexible, name="cheap", cost_linear=1, ramp_up=1, ramp_down=1)
    case = Case(units=(cheap, flexible), demand=(1, 3) * 84)
    with always_compiled():
        solve(case, "refined")


def _compile_pricing() -> None:
    with always_compiled():
        settle(solve(load_case("four_unit")))


# In the order in which a user is likely to need them.
STEPS: dict[str, Callable[[], None]] = {
    "sf": _compile_sf,
    "refined": _compile_refinement,
    "prices": _compile_pricing,
}


@cache
def warm_up() -> None:
    """Start to prepare every kernel in the background. Later calls do nothing.

    A failure is logged with its cause, and does not stop the dashboard.
    """
    threading.Thread(target=_run_all_steps, name="sfuc-warm-up", daemon=True).start()


def _run_all_steps() -> None:
    for name, step in STEPS.items():
        _compile_in_subprocess(name)
        try:
            step()  # loads the compiled kernels from the cache into this process
        except Exception:
            _log.exception("The solver's kernels for %r could not be compiled or loaded.", name)


def _compile_in_subprocess(name: str) -> None:
    """Fill the kernel cache from another process, since compiling here would stall every page."""
    command = [sys.executable, "-m", "sfuc.workspace.warm_up", name]
    try:
        subprocess.run(command, cwd=PACKAGE.parent, capture_output=True, check=True)
    except subprocess.CalledProcessError as error:
        if error.returncode == -signal.SIGINT:  # Ctrl+C is no failure
            return
        cause = f"{error}\n{error.stderr.decode(errors='replace')}".strip()
    except OSError as error:
        cause = str(error)
    else:
        return
    _log.warning("Compiling the solver's kernels for %r in the background failed: %s", name, cause)


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)  # pages that are being drawn come first
    for step_name in sys.argv[1:] or STEPS:
        STEPS[step_name]()
