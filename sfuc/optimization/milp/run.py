"""Run HiGHS on models, with progress, a time limit and a stop that answers at once."""

import math
import pickle
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from sfuc.common.arrays import Bools, Floats
from sfuc.lp import worker
from sfuc.optimization.incumbent import Incumbent
from sfuc.optimization.milp.model import Model
from sfuc.optimization.power_balance import nearly_full
from sfuc.records import Resources
from sfuc.runtime.control import Control

_POLL_SECONDS = 0.2
_GRACE_POLLS = 2  # for HiGHS to notice that time is up, and to give its last bound
# HiGHS can go a minute without looking up, so a larger model gets a process that can be killed.
_THREAD_UNIT_HOURS = 600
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
    resources: Resources | None

    @property
    def overloaded(self) -> bool:
        """Whether the solution breaks a line's limit, as one that is cut short may."""
        return self.resources is not None and bool((self.resources.overload > 1e-3).any())


class _Search(threading.Thread):
    """One run, and the latest ``news`` of it."""

    def __init__(self, model: Model, control: Control, nodes: float) -> None:
        self.apart = model.on.size > _THREAD_UNIT_HOURS
        super().__init__(name="sfuc-highs", daemon=self.apart)
        self.model, self.control = model, control
        self.order = list(model.lp.calls), nodes
        self.news: worker.News = {}
        self.process: subprocess.Popen[bytes] | None = None
        self.cancelled = False

    def run(self) -> None:
        if self.apart:
            with suppress(OSError):  # where no process can be started, a thread must do
                self.process = subprocess.Popen(
                    [sys.executable, "-P", worker.__file__],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    start_new_session=True,
                )
        if self.process is None:
            worker.search(*self.order, self.news.update, self._halted)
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
        values = np.append(np.zeros(self.model.lp.column_count) if found is None else found, 0.0)
        on, power = self.model.schedule(values)
        return Outcome(
            finished=status == "Optimal",
            infeasible=status in _NO_SOLUTION,
            commitment=None if found is None else on,
            power=power,
            slack=values[self.model.slack],
            bound=self.bound,
            resources=self.model.beside(values),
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
    """Solve the models side by side: to a relative ``gap``, or with a solution after ``nodes``.

    A model whose solution overloads a line that it did not watch is solved again.
    """
    # Time must be left to dispatch what is found.
    control = control.within(control.remaining - (start.dispatch_seconds if start else 0.0))
    outcomes: dict[Model, Outcome] = {}
    waiting = list(models)
    while waiting:
        for model in waiting:
            model.lp.set_options(mip_rel_gap=gap, time_limit=control.remaining)
            if start is not None and model.balance:
                model.balance.watch(start.tight)
            if start is not None:
                model.suggest(start.best.commitment)
        searches, waiting = _side_by_side(waiting, control, step, start, nodes), []
        for search in searches:
            model, outcome = search.model, search.outcome()
            if (earlier := outcomes.get(model)) and not outcome.infeasible:
                kept = earlier if outcome.commitment is None else outcome
                outcome = replace(kept, bound=max(earlier.bound, outcome.bound))
            if _overloads(search, start):
                outcome = replace(outcome, finished=False)
                waiting += [model] if control.remaining else []
            outcomes[model] = outcome
    return [outcomes[model] for model in models]


def _overloads(search: _Search, start: Incumbent | None) -> bool:
    """Whether the solution broke lines that were not watched. They are now, with their like."""
    balance, values = search.model.balance, search.news.get("values")
    if balance is None or values is None or not balance.watch_broken(values):
        return False
    balance.watch(nearly_full(balance.assets, balance.flows(values)))
    if start is not None:
        start.tight |= balance.watched
    return True


def _side_by_side(
    models: list[Model], control: Control, step: str, start: Incumbent | None, nodes: float
) -> list[_Search]:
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
    return searches


def _report(search: _Search, step: str, start: Incumbent | None) -> None:
    """Tell the true cost of the best schedule; HiGHS's own objective lies a little below."""
    if start is None or search.control.progress is None:
        search.control.report(step)
        return
    cost = start.least_cost
    if (values := search.news.get("values")) is not None:
        beside = search.model.beside(values)
        if beside is None or not beside.overload.any():
            cost = min(cost, start.fleet.total_cost(*search.model.schedule(values), beside))
    bound = min(max(start.bound, search.bound), cost)
    search.control.report(step, cost, bound if math.isfinite(bound) else None)
