"""Run a parameter sweep in the background, so that a page can draw its points as they arrive."""

from collections.abc import Sequence
from dataclasses import asdict
from threading import Event
from typing import Any

from sfuc.case import Case, CaseError, Fault
from sfuc.methods.options import Options
from sfuc.methods.table import METHODS
from sfuc.result import Result
from sfuc.whatif import ReserveRule, SweepPoint, solve_against_baseline, sweep
from sfuc.whatif.sweeps import QUANTITIES, warm_started_solver
from sfuc.workspace.jobs import Job, cached_solve


class SweepRun:
    """A sweep that starts when it is made.

    Args:
        case: The case to vary.
        options: The method and its settings.
        quantity: What to vary, as a key of ``sfuc.whatif.sweeps.QUANTITIES``.
        percents: The values of that quantity at which to solve.
        reserve: How the reserve follows the demand in a sweep of the load.
        baseline: The what-if baseline; by default ``case`` itself.
        details: Further arguments of ``sfuc.whatif.sweep``.

    Attributes:
        points: The points solved so far, in ascending order.
        job: The running job. Its value is the first fault that made a point's case invalid, if any.
    """

    def __init__(
        self,
        case: Case,
        options: Options,
        quantity: str,
        percents: Sequence[float],
        reserve: ReserveRule | None = None,
        baseline: Case | None = None,
        **details: Any,
    ) -> None:
        self.case = case
        self.options = options
        self.quantity = quantity
        self.percents = percents
        self.reserve = reserve
        self.baseline = baseline or case
        self.details = details
        self.points: list[SweepPoint] = []
        self.job = Job(self._run)

    def _run(self, job: Job[Fault | None]) -> Fault | None:
        warm_start = self._first_warm_start(job.stop)
        first_fault = None
        for percents in self._sequences():
            solve = warm_started_solver(warm_start, **asdict(self.options), stop=job.stop)
            try:
                for point in sweep(
                    self.case,
                    self.quantity,
                    percents,
                    reserve=self.reserve,
                    solve=solve,
                    **self.details,
                ):
                    if job.stop.is_set():  # a solve that was cut short would distort the curve
                        return None
                    self.points = sorted([*self.points, point], key=lambda each: each.percent)
            except CaseError as error:
                first_fault = first_fault or error.faults[0]
        return first_fault

    def _sequences(self) -> list[list[float]]:
        """The order in which to solve. In each sequence, a point warm-starts the next.

        The load is swept upwards and then downwards from the case's own level. Any other quantity
        is swept in the direction that keeps each schedule feasible at the next point, if there is
        one. Then less reserve, or more solar, is never shown as costing more.
        """
        ascending = QUANTITIES[self.quantity].relaxes_case or self.quantity == "moved_load"
        ordered = sorted(self.percents, reverse=not ascending)
        if self.quantity != "load":
            return [ordered]
        upwards = sorted(percent for percent in ordered if percent >= 100)
        downwards = [percent for percent in ordered if percent < 100]
        return [upwards, downwards]

    def _first_warm_start(self, stop: Event) -> Result | None:
        """For a sweep of the load, the result at 100% that the what-if page shows too."""
        if self.quantity != "load" or not METHODS[self.options.method].improve:
            return None
        baseline_result = cached_solve(self.baseline, self.options.in_effect(), stop)
        if self.baseline == self.case:
            return baseline_result
        pair = solve_against_baseline(baseline_result, self.case, **asdict(self.options), stop=stop)
        return pair.result
