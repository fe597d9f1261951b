"""A sweep under way in the background."""

from collections.abc import Sequence

from sfuc.case import Case, CaseError, Fault
from sfuc.methods.options import Options
from sfuc.whatif import ReserveRule, SweepPoint, sweep
from sfuc.whatif.sweeps import Quantity
from sfuc.workspace.jobs import Job, remembered_solve


class SweepRun:
    """``points`` grows as the ``job`` runs. The job's value is the fault that ended it, if any."""

    def __init__(
        self,
        case: Case,
        options: Options,
        quantity: Quantity,
        percents: Sequence[float],
        reserve: ReserveRule | None = None,
    ) -> None:
        self.case, self.options, self.quantity, self.percents = case, options, quantity, percents
        self.reserve = reserve
        self.points: list[SweepPoint] = []
        self.job = Job(self._work)

    def _work(self, job: Job[Fault | None]) -> Fault | None:
        points = sweep(
            self.case,
            self.quantity,
            self.percents,
            reserve=self.reserve,
            solve=lambda case: remembered_solve(case, self.options, job.stop),
        )
        try:
            for point in points:
                if job.stop.is_set():  # a point that was cut short would bend the curve
                    break
                self.points.append(point)
        except CaseError as error:
            return error.faults[0]
        return None
