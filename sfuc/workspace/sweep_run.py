"""A sweep under way in the background."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from sfuc.case import Case, CaseError, Fault
from sfuc.methods.options import Options
from sfuc.methods.table import METHODS
from sfuc.whatif import ReserveRule, SweepPoint, settle, sweep
from sfuc.whatif.sweeps import QUANTITIES, in_turn
from sfuc.workspace.jobs import Job, remembered_solve


class SweepRun:
    """``points`` grows as the ``job`` runs. The job's value is the fault that ended it, if any."""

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
        self.case, self.options, self.quantity, self.percents = case, options, quantity, percents
        self.reserve, self.baseline, self.details = reserve, baseline or case, details
        self.points: list[SweepPoint] = []
        self.job = Job(self._work)

    def _work(self, job: Job[Fault | None]) -> Fault | None:
        # Load moves outwards from the case's own. The rest moves so that each schedule is legal at
        # the next point, where it can: then less reserve, or more solar, never costs more.
        rises = QUANTITIES[self.quantity].loosens or self.quantity == "moved_load"
        arms = [sorted(self.percents, reverse=not rises)]
        own, faults = None, []
        if self.quantity == "load":
            arms = [sorted(p for p in arms[0] if p >= 100), [p for p in arms[0] if p < 100]]
            if METHODS[self.options.method].improve:
                own = remembered_solve(self.baseline, self.options.in_effect(), job.stop)
                if self.baseline != self.case:  # as under "Try a change"
                    own = settle(own, self.case, **asdict(self.options), stop=job.stop).result
        for arm in arms:
            solve = in_turn(own, **asdict(self.options), stop=job.stop)
            try:
                for point in sweep(
                    self.case, self.quantity, arm, reserve=self.reserve, solve=solve, **self.details
                ):
                    if job.stop.is_set():  # a point that was cut short would bend the curve
                        return None
                    self.points = sorted([*self.points, point], key=lambda each: each.percent)
            except CaseError as error:
                faults.append(error.faults[0])
        return next(iter(faults), None)
