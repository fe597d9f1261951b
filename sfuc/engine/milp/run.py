"""Run HiGHS on a model, with progress, a time limit and a stop that answers at once."""

import math
import threading
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from sfuc.common.arrays import Bools, Floats
from sfuc.engine.control import Control
from sfuc.engine.incumbent import Incumbent
from sfuc.engine.milp.model import Model

_POLL_SECONDS = 0.2
_GRACE_POLLS = 3  # HiGHS looks up only now and then; after this many it is left to end alone
_NO_SOLUTION = (
    highspy.HighsModelStatus.kInfeasible,
    highspy.HighsModelStatus.kUnboundedOrInfeasible,  # no model here is unbounded
)


@dataclass(frozen=True, eq=False)
class Outcome:
    """What a run found. ``power`` and ``slack`` are zeros where there is no commitment."""

    finished: bool  # the gap was reached
    infeasible: bool  # proved
    commitment: Bools | None
    power: Floats
    slack: Floats
    bound: float


class _Watch:
    """What HiGHS has told its callbacks."""

    def __init__(self, model: Model, control: Control, nodes: float) -> None:
        self.model, self.control, self.nodes = model, control, nodes
        self.cancelled, self.bound = False, -math.inf
        self.values: Floats | None = None

    def improved(self, event: Any) -> None:
        self.values = np.array(event.data_out.mip_solution)

    def looked_up(self, event: Any) -> None:
        searched = 0 if self.values is None else event.data_out.mip_node_count
        # While it completes a starting schedule, HiGHS reports the bound of that subproblem.
        if searched and not self.model.restricted:
            self.bound = event.data_out.mip_dual_bound
        event.interrupt(self.cancelled or searched > self.nodes or not self.control.remaining)

    def report(self, step: str, start: Incumbent | None) -> None:
        """Tell the true cost of the best schedule; HiGHS's own objective lies a little below."""
        if start is None:
            self.control.report(step)
            return
        cost = start.least_cost
        if self.values is not None:
            cost = min(cost, start.fleet.total_cost(*self.model.schedule(self.values)))
        bound = min(max(start.bound, self.bound), cost)
        self.control.report(step, cost, bound if math.isfinite(bound) else None)


def run(
    model: Model,
    control: Control,
    step: str,
    *,
    gap: float,
    start: Incumbent | None = None,
    nodes: float = math.inf,
) -> Outcome:
    """Solve the model to a relative ``gap``, or until it has a solution and searched ``nodes``."""
    highs, status = model.lp.highs, None
    watch = _Watch(model, control, nodes)
    if control.remaining:
        model.lp.set(mip_rel_gap=gap, time_limit=control.remaining)
        if start is not None:
            _suggest(model, start.best.commitment)
        highs.clearCallbacks()
        highs.cbMipImprovingSolution.subscribe(watch.improved)
        highs.cbMipInterrupt.subscribe(watch.looked_up)
        if _wait(threading.Thread(target=highs.run, name="sfuc-highs"), watch, step, start):
            status, info = highs.getModelStatus(), highs.getInfo()
            if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
                watch.values, watch.bound = model.lp.values(), info.mip_dual_bound
    found = watch.values
    # The appended zero is what a missing column reads.
    values = np.append(np.zeros(highs.getNumCol()) if found is None else found, 0.0)
    on, power = model.schedule(values)
    return Outcome(
        finished=status == highspy.HighsModelStatus.kOptimal,
        infeasible=status in _NO_SOLUTION,
        commitment=None if found is None else on,
        power=power,
        slack=values[model.slack],
        bound=watch.bound if math.isfinite(watch.bound) and not model.restricted else -math.inf,
    )


def _suggest(model: Model, on: Bools) -> None:
    before = model.fleet.before(on)
    columns = np.stack([model.on, model.start, model.stop]).ravel().astype(np.int32)
    values = np.stack([on, on & ~before, before & ~on]).ravel().astype(float)
    model.lp.highs.setSolution(len(columns), columns, values)


def _wait(worker: threading.Thread, watch: _Watch, step: str, start: Incumbent | None) -> bool:
    """Report progress until the worker ends, and say whether it did."""
    worker.start()
    late = 0
    try:
        while worker.is_alive() and late <= _GRACE_POLLS:
            worker.join(_POLL_SECONDS)
            late += not watch.control.remaining
            watch.report(step, start)
    finally:
        watch.cancelled = True
    return not worker.is_alive()
