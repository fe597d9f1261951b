"""One branch-and-bound search by HiGHS, in a thread or in a process of its own."""

import math
import pickle
import subprocess
import sys
import threading
from contextlib import suppress

from sfuc.common.arrays import Floats
from sfuc.lp import worker
from sfuc.optimization.milp.model import UnitCommitmentModel
from sfuc.runtime.control import Control

# HiGHS can run for a minute without checking the clock, so a larger model gets a process, which
# can be killed.
_MAX_THREAD_UNIT_HOURS = 600
# HiGHS's names for how a search ended. No model here is unbounded.
_INFEASIBLE = ("Infeasible", "Primal infeasible or unbounded")
_NORMAL_ENDS = ("Optimal", "Time limit reached", "Interrupted by user", *_INFEASIBLE)


class MilpSearch(threading.Thread):
    """A search, whose best solution and bound can be read while it runs.

    Args:
        model: What to solve.
        control: The time limit.
        max_nodes: Once it has a solution, the search ends after this many nodes.
    """

    def __init__(self, model: UnitCommitmentModel, control: Control, max_nodes: float) -> None:
        self._needs_process = model.fleet.unit_hours > _MAX_THREAD_UNIT_HOURS
        super().__init__(name="sfuc-highs", daemon=self._needs_process)
        self.model = model
        self.control = control
        self.process: subprocess.Popen[bytes] | None = None
        self._calls = list(model.lp.calls)
        self._max_nodes = max_nodes
        self._latest: worker.SearchUpdate = {}
        self._cancelled = False

    @property
    def values(self) -> Floats | None:
        """The column values of the best solution so far, if there is one."""
        return self._latest.get("values")

    @property
    def reached_gap(self) -> bool:
        """Whether the search ended because its solution is within the gap that was asked for."""
        return self._latest.get("status") == "Optimal"

    @property
    def proved_infeasible(self) -> bool:
        """Whether the search proved that the model has no solution."""
        return self._latest.get("status") in _INFEASIBLE

    @property
    def failure(self) -> str | None:
        """What went wrong in HiGHS, if anything did."""
        status = self._latest.get("status")
        return None if status in _NORMAL_ENDS else status

    @property
    def bound(self) -> float:
        """A lower bound on the case's cost in $, or minus infinity if there is no valid one."""
        bound = self._latest.get("bound", -math.inf)
        if self.failure or self.model.restricted or not math.isfinite(bound):
            return -math.inf
        return bound

    def run(self) -> None:
        """The thread's work. Call ``start`` instead."""
        if self._needs_process:
            self.process = _start_worker()
        if self.process is None:
            worker.branch_and_bound(
                self._calls, self._max_nodes, self._latest.update, self._should_stop
            )
        else:
            self._follow(self.process)

    def cancel(self) -> None:
        """End the search. What it has found so far stays readable."""
        self._cancelled = True
        if self.process is not None:
            self.process.kill()

    def _should_stop(self) -> bool:
        return self._cancelled or not self.control.remaining

    def _follow(self, process: "subprocess.Popen[bytes]") -> None:
        """Send the model to the worker process, and read its updates until it ends."""
        with suppress(OSError, EOFError, pickle.UnpicklingError), process:
            assert process.stdin and process.stdout
            if not self._cancelled:
                pickle.dump((self._calls, self._max_nodes), process.stdin, pickle.HIGHEST_PROTOCOL)
                process.stdin.flush()
            while "status" not in self._latest and not self._cancelled:
                self._latest.update(pickle.load(process.stdout))
        if not self._cancelled:
            self._latest.setdefault("status", "Its process was ended, perhaps for lack of memory")


def _start_worker() -> "subprocess.Popen[bytes] | None":
    """A new worker process, or ``None`` on a system that allows none."""
    try:
        return subprocess.Popen(
            [sys.executable, "-P", worker.__file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
    except OSError:
        return None
