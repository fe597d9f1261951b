"""Which steps refine a case of thermal units, in what order, and when each is worth its time.

A small case is refined by MILPs alone. Any other gets a Lagrangian bound and a local search, and
then slower steps for as long as the proved gap stays wide: a bound with ramp limits, more local
searches, and MILPs with ever more free unit-hours.
"""

import numpy as np

from sfuc.common.arrays import Bools, Floats
from sfuc.methods import sf
from sfuc.methods.refined.bound import Relaxation, quick_bound, ramped_bound
from sfuc.methods.refined.price_search import (
    PRICE_SEARCH_STEP,
    compile_local_search,
    price_search,
    single_unit_moves,
)
from sfuc.methods.refined.sizes import (
    LARGE_UNIT_HOURS,
    MAX_MILP_UNIT_HOURS,
    SMALL_UNIT_HOURS,
    TINY_UNIT_HOURS,
    is_small,
)
from sfuc.methods.refined.small_milp import (
    MILP_STEP,
    differs_from_relaxation,
    model_with_counts_near,
    model_with_fixed_outputs,
    model_with_free,
    next_to_switches,
    ramps_need_milp,
    solve_and_offer,
)
from sfuc.methods.settings import Settings
from sfuc.optimization.incumbent import Incumbent
from sfuc.optimization.milp import NODES, UnitCommitmentModel
from sfuc.runtime.control import Control
from sfuc.shared_steps.recovery import recover_and_dispatch
from sfuc.subproblems.levels import levels_of

BOUND_STEP = "Finding a lower bound"

# The relative gaps at which a MILP ends. A small model can afford the tight one.
TIGHT_MILP_GAP = 1e-5
USUAL_MILP_GAP = 1e-4
FEW_NODES = 30  # for a MILP that should only improve the schedule; later nodes seldom do

# Once the cost is proved to be this near the optimum, a step is not worth its time.
_SKIP_SLOW_STEPS_GAP = 5e-4
_SKIP_SLOWEST_STEPS_GAP = 2.5e-3

_EXTRA_PRICE_SEARCHES = 4
_WINDOW_HOURS = 12
_MAX_QUICK_WINDOW_UNIT_HOURS = 600  # above this, MILPs on windows are too slow for a quick answer


class RefinementStrategy:
    """The steps that the strategies for all kinds of case share.

    Args:
        incumbent: The best schedule so far, which the steps change in place.
        settings: No step runs once their target gap is proved.
        control: The time limit and the progress report.
    """

    def __init__(self, incumbent: Incumbent, settings: Settings, control: Control) -> None:
        self.incumbent = incumbent
        self.settings = settings
        self.control = control
        self.fleet = incumbent.fleet

    def _should_run(self, step: str = MILP_STEP, *, unless_within: float = 0.0) -> bool:
        """Report the ``step``, and say whether time is left and the gap is still too wide."""
        incumbent = self.incumbent
        self.control.report(step, incumbent.least_cost, incumbent.lower_bound)
        gap = max(self.settings.target_gap, unless_within)
        return bool(self.control.remaining) and not incumbent.within(gap)

    def _solve(
        self, *models: UnitCommitmentModel, gap: float = USUAL_MILP_GAP, nodes: int = NODES
    ) -> None:
        gap = max(gap, self.settings.target_gap)
        solve_and_offer(self.incumbent, models, self.control, gap=gap, nodes=nodes)

    def _solve_windows(self) -> None:
        """Free all units in one window of hours after another. The windows overlap by half.

        Two windows are solved at a time. They lie far apart, so that their changes can be combined.
        """
        hours, stride = self.fleet.shape[1], _WINDOW_HOURS // 2
        windows = [
            self._all_units_in(first, first + _WINDOW_HOURS)
            for first in range(0, hours - stride, stride)
        ]
        pairs = (len(windows) + 1) // 2
        for pair in range(pairs):
            if self._should_run(unless_within=_SKIP_SLOWEST_STEPS_GAP):
                self._solve(*(model_with_free(self.incumbent, w) for w in windows[pair::pairs]))

    def _all_units_in(self, first: int, end: int) -> Bools:
        """The unit-hours from hour ``first`` to just before ``end``, both counted from 0."""
        chosen = np.zeros(self.fleet.shape, dtype=bool)
        chosen[:, first:end] = True
        return chosen


class ThermalStrategy(RefinementStrategy):
    """The refinement of a case of thermal units on one bus, without a warm start."""

    def run(self) -> None:
        """Lower the incumbent's cost, and raise its lower bound."""
        if not self._should_run(BOUND_STEP):
            return
        if not is_small(self.fleet):
            self._refine_by_local_search()
            return
        share_on = quick_bound(self.incumbent, self.control, may_wait=False).share_on
        if self.fleet.unit_hours <= SMALL_UNIT_HOURS:
            self._refine_few_units(share_on)
        else:
            self._refine_many_identical_units(share_on)

    def _refine_few_units(self, share_on: Floats) -> None:
        """Solve the whole MILP, after a restricted one that gives it a good start."""
        if self.fleet.unit_hours > TINY_UNIT_HOURS and self._should_run():
            self._solve(self._model_near_switches(share_on), gap=TIGHT_MILP_GAP, nodes=FEW_NODES)
        if self._should_run():
            self._solve(UnitCommitmentModel(self.incumbent.system), gap=0.0)

    def _refine_many_identical_units(self, share_on: Floats) -> None:
        """Solve restricted MILPs only. The whole one is small, but its counts make a proof slow."""
        hours, gap = self.fleet.shape[1], 2 * TIGHT_MILP_GAP
        if self._should_run():
            nothing_free = np.zeros(self.fleet.shape, dtype=bool)
            to_relaxation = model_with_counts_near(self.incumbent, nothing_free, share_on=share_on)
            self._solve(to_relaxation, gap=gap, nodes=FEW_NODES)
        if self._should_run():
            first_half, second_half = self._model_of_half(0), self._model_of_half(hours // 2)
            self._solve(first_half, second_half, gap=gap, nodes=FEW_NODES)
        if self._should_run():
            near_switches = self._model_near_switches(share_on)
            middle_half = self._model_of_half(hours // 4)
            self._solve(near_switches, middle_half, gap=gap, nodes=FEW_NODES)

    def _model_near_switches(self, share_on: Floats) -> UnitCommitmentModel:
        free = next_to_switches(self.incumbent.best.commitment)
        return model_with_counts_near(self.incumbent, free, share_on=share_on)

    def _model_of_half(self, first_hour: int) -> UnitCommitmentModel:
        """In half of the horizon, two units more or fewer of each group may run."""
        free = self._all_units_in(first_hour, first_hour + (self.fleet.shape[1] + 1) // 2)
        return model_with_counts_near(self.incumbent, free, max_change=2)

    @property
    def _is_large(self) -> bool:
        return self.fleet.unit_hours > LARGE_UNIT_HOURS

    def _refine_by_local_search(self) -> None:
        incumbent, control = self.incumbent, self.control
        if not self._is_large and self.settings.reading == "published":
            self._start_from_exact_reading()
        relaxation, levels = quick_bound(incumbent, control), levels_of(self.fleet)
        compile_local_search(control)
        if self._should_run("Moving one unit at a time"):
            single_unit_moves(incumbent, levels, control)
        if not self._should_run(PRICE_SEARCH_STEP):
            return
        search = price_search(incumbent, levels, relaxation.prices, control)
        if not (self._is_large or ramps_need_milp(incumbent, search.hidden_ramp_cost)):
            return

        step = "Tightening the bound with ramp limits"
        if self.fleet.ramped and self._should_run(step, unless_within=_SKIP_SLOW_STEPS_GAP):
            relaxation = ramped_bound(incumbent, relaxation.prices, control)
        if LARGE_UNIT_HOURS < self.fleet.unit_hours <= MAX_MILP_UNIT_HOURS:
            for repeat in range(1, _EXTRA_PRICE_SEARCHES + 1):
                if self._should_run(PRICE_SEARCH_STEP, unless_within=_SKIP_SLOWEST_STEPS_GAP):
                    search = price_search(incumbent, levels, relaxation.prices, control, repeat)
        if self._should_run(unless_within=_SKIP_SLOW_STEPS_GAP):
            self._finish_with_milps(relaxation, search.disagreement)

    def _finish_with_milps(self, relaxation: Relaxation, search_disagreement: Bools) -> None:
        incumbent, unit_hours = self.incumbent, self.fleet.unit_hours
        uncertain = differs_from_relaxation(incumbent, relaxation.share_on)
        if unit_hours > MAX_MILP_UNIT_HOURS:
            self._solve(model_with_fixed_outputs(incumbent, uncertain, relaxation.prices))
            return

        models = [model_with_free(incumbent, uncertain)]
        if not incumbent.within(_SKIP_SLOWEST_STEPS_GAP):
            more = uncertain | search_disagreement | next_to_switches(incumbent.best.commitment)
            models.append(model_with_free(incumbent, more))
        self._solve(*models)
        if self._is_large or unit_hours <= _MAX_QUICK_WINDOW_UNIT_HOURS:
            self._solve_windows()
        if self._is_large and self._should_run(unless_within=_SKIP_SLOWEST_STEPS_GAP):
            self._solve(UnitCommitmentModel(incumbent.system))

    def _start_from_exact_reading(self) -> None:
        """Search from the schedule that SF gives under the exact reading of the paper.

        Where a local search ends depends on where it starts. With one start for both readings, the
        choice of reading does not change the refined answer.
        """
        incumbent = self.incumbent
        case, blocks = incumbent.case, incumbent.best.blocks
        last_stage = sf.commit(case, blocks, Settings(reading="exact"), Control())[-1]
        _, outputs = recover_and_dispatch(case, last_stage.commitment, blocks, self.control)
        if incumbent.detour(outputs):
            incumbent.dispatch_on_true_curves()
