"""Run HiGHS on models, with progress, a time limit and a stop that answers at once."""

import math
import pickle
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from sfuc.common.arrays import Bools, Floats
from sfuc.engine import highs_worker
from sfuc.engine.control import Control
from sfuc.engine.incumbent import Incumbent
from sfuc.engine.milp.model import Model

_POLL_SECONDS = 0.2
_GRACE_POLLS = 2  # for HiGHS to notice that time is up, and to give its last bound
# HiGHS can go a minute without looking up, so a larger model gets a process that can be killed.
_THREAD_CELLS = 600
_NO_SOLUTION = ("Infeasible", "Primal infeasible or unbounded")  # no model here is unbounded
_NO_FAULT = ("Optimal", "Time limit reached", "Interrupted by user", *_NO_SOLUTION)


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a run found. ``power`` and ``slack`` are zeros where there is no commitment."""

    finished: bool  # the gap was reached
    infeasible: bool  # proved
    commitment: Bools | None
    power: Floats
    slack: Floats
    bound: float


class _Search(threading.Thread):
    """One run, and the latest ``news`` of it."""

    def __init__(self, model: Model, control: Control, nodes: float) -> None:
        self.apart = model.on.size > _THREAD_CELLS
        super().__init__(name="sfuc-highs", daemon=self.apart)
        self.model, self.control = model, control
        self.order = list(model.lp.calls), nodes
        self.news: highs_worker.News = {}
        self.process: subprocess.Popen[bytes] | None = None
        self.cancelled = False

    def run(self) -> None:
        if self.apart:
            with suppress(OSError):  # where no process can be started, a thread must do
                self.process = subprocess.Popen(
                    [sys.executable, "-P", highs_worker.__file__],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    start_new_session=True,
                )
        if self.process is None:
            highs_worker.search(*self.order, self.news.update, self._halted)
            return
        with suppress(OSError, EOFError, pickle.UnpicklingError), self.process as process:
            assert process.stdin and process.stdout
            if not self.cancelled:
                pickle.dump(self.order, process.stdin, pickle.HIGHEST_PROTOCOL)
                process.stdin.flush()
            while "status" not in self.news and not self.cancelled:
                self.news.update(pickle.load(process.stdout))
        if not self.cancelled:
            self.news.setdefault("status", "Its process was ended, perhaps for want of memory")

    def _halted(self) -> bool:
        return self.cancelled or not self.control.remaining

    def cancel(self) -> None:
        self.cancelled = True
        if self.process is not None:
            self.process.kill()

    @property
    def bound(self) -> float:
        bound = self.news.get("bound", -math.inf)
        sound = self.news.get("status", "Optimal") in _NO_FAULT and not self.model.restricted
        return bound if sound and math.isfinite(bound) else -math.inf

    def outcome(self) -> Outcome:
        status, found = self.news.get("status"), self.news.get("values")
        if status not in (None, *_NO_FAULT):
            self.control.notices.append(f"HiGHS failed, and the MILP was cut short: {status}.")
        # The appended zero is what a missing column reads.
        values = np.append(np.zeros(self.model.lp.width) if found is None else found, 0.0)
        on, power = self.model.schedule(values)
        return Outcome(
            finished=status == "Optimal",
            infeasible=status in _NO_SOLUTION,
            commitment=None if found is None else on,
            power=power,
            slack=values[self.model.slack],
            bound=self.bound,
        )


def run(
    models: Sequence[Model],
    control: Control,
    step: str,
    *,
    gap: float,
    start: Incumbent | None = None,
    nodes: float = math.inf,
) -> list[Outcome]:
    """Solve the models side by side: to a relative ``gap``, or with a solution after ``nodes``."""
    # Time must be left to dispatch what is found.
    control = control.within(control.remaining - (start.dispatch_seconds if start else 0.0))
    for model in models:
        model.lp.set(mip_rel_gap=gap, time_limit=control.remaining)
        if start is not None:
            model.suggest(start.best.commitment)
    searches, late = [_Search(model, control, nodes) for model in models], 0
    try:
        for search in searches if control.remaining else ():
            search.start()
        for search in searches:
            while search.is_alive() and late < _GRACE_POLLS:
                search.join(_POLL_SECONDS)
                late += not control.remaining
                _report(search, step, start)
    finally:
        for search in searches:
            search.cancel()
    return [search.outcome() for search in searches]


def _report(search: _Search, step: str, start: Incumbent | None) -> None:
    """Tell the true cost of the best schedule; HiGHS's own objective lies a little below."""
    if start is None or search.control.progress is None:
        search.control.report(step)
        return
    cost = start.least_cost
    if (values := search.news.get("values")) is not None:
        cost = min(cost, start.fleet.total_cost(*search.model.schedule(values)))
    bound = min(max(start.bound, search.bound), cost)
    search.control.report(step, cost, bound if math.isfinite(bound) else None)
