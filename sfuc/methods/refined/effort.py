"""The order of refinement's steps, and when each is worth its time."""

import numpy as np

from sfuc.common.arrays import Bools
from sfuc.methods import sf
from sfuc.methods.refined import small_milp
from sfuc.methods.refined.bound import Relaxation, relax, sharpen
from sfuc.methods.refined.moves import compile_search, price_search, single_unit_moves
from sfuc.methods.refined.small_milp import (
    MODEST_UNIT_HOURS,
    SMALL_UNIT_HOURS,
    around,
    ends,
    within,
)
from sfuc.methods.settings import Settings
from sfuc.optimization.incumbent import Incumbent
from sfuc.optimization.milp import NODES
from sfuc.optimization.milp.model import UnitCommitmentModel
from sfuc.runtime.control import Control
from sfuc.shared_steps.recovery import recover_and_dispatch
from sfuc.subproblems.levels import levels_of

TINY_UNIT_HOURS = 150  # so few that every cell may count as doubtful
LARGE_UNIT_HOURS = 3000  # from here on, nobody expects an answer at once
_CLOSE, _FAIRLY_CLOSE = 5e-4, 2.5e-3  # proved gaps not worth the dear steps, and the dearest
SMALL_GAP, LARGE_GAP = 1e-5, 1e-4  # at which a MILP ends
FEW_NODES = 30
_WINDOW_HOURS = 12


class Effort:
    """One refinement from nothing."""

    def __init__(self, incumbent: Incumbent, settings: Settings, control: Control) -> None:
        self.incumbent, self.settings, self.control = incumbent, settings, control
        self.fleet = incumbent.fleet

    def run(self) -> None:
        """Improve the incumbent and give it a bound."""
        if not self._go_on("Finding a lower bound"):
            return
        if small_milp.is_small(self.fleet):
            self._small()
        else:
            self._large()

    def _go_on(self, step: str = small_milp.STEP, close: float = 0.0) -> bool:
        incumbent, gap = self.incumbent, max(self.settings.target, close)
        self.control.report(step, incumbent.least_cost, incumbent.lower_bound)
        return bool(self.control.remaining) and not incumbent.within(gap)

    def _decide(
        self, *models: UnitCommitmentModel, gap: float = LARGE_GAP, nodes: int = NODES
    ) -> None:
        gap = max(gap, self.settings.target)
        small_milp.decide(self.incumbent, models, gap, self.control, nodes)

    def _small(self) -> None:
        """MILPs on ever more cells, which need nothing compiled."""
        incumbent, hours, cells = self.incumbent, self.fleet.shape[1], self.fleet.unit_hours
        share = relax(incumbent, self.control, may_wait=False).share_on

        def near() -> UnitCommitmentModel:
            return around(incumbent, ends(incumbent.best.commitment), share=share)

        def half(first: int) -> UnitCommitmentModel:
            return around(incumbent, self._hours(first, first + (hours + 1) // 2), by=2)

        if cells <= SMALL_UNIT_HOURS:
            if cells > TINY_UNIT_HOURS and self._go_on():
                self._decide(near(), gap=SMALL_GAP, nodes=FEW_NODES)
            if self._go_on():
                self._decide(UnitCommitmentModel(self.incumbent.system), gap=0.0)
            return
        for models in (
            lambda: [around(incumbent, self._hours(0, 0), share=share)],
            lambda: [half(0), half(hours // 2)],
            lambda: [near(), half(hours // 4)],
        ):
            if self._go_on():
                self._decide(*models(), gap=2 * SMALL_GAP, nodes=FEW_NODES)

    def _large(self) -> None:
        """The price search; then, as far as the gap calls for it, a sharper bound and MILPs."""
        incumbent, control, fleet = self.incumbent, self.control, self.fleet
        large = fleet.unit_hours > LARGE_UNIT_HOURS
        if not large and self.settings.reading == "published":
            self._set_out_from_exact()
        relaxation, levels = relax(incumbent, control), levels_of(fleet)
        compile_search(control)
        if self._go_on("Moving one unit at a time"):
            single_unit_moves(incumbent, levels, control)
        if not self._go_on("Searching with prices"):
            return
        visited, unseen = price_search(incumbent, levels, relaxation.prices, control)
        if not (large or small_milp.ramps_matter(incumbent, unseen)):
            return
        if fleet.ramped and self._go_on("Sharpening the bound with ramps", _CLOSE):
            relaxation = sharpen(incumbent, relaxation.prices, control)
        for turn in range(1, 5 if large and fleet.unit_hours <= MODEST_UNIT_HOURS else 1):
            if self._go_on("Searching with prices", _FAIRLY_CLOSE):
                visited = price_search(incumbent, levels, relaxation.prices, control, turn)[0]
        if self._go_on(close=_CLOSE):
            self._milps(relaxation, visited, large)

    def _milps(self, relaxation: Relaxation, visited: Bools, large: bool) -> None:
        incumbent = self.incumbent
        doubtful = small_milp.disputed(incumbent, relaxation.share_on)
        if self.fleet.unit_hours > MODEST_UNIT_HOURS:
            self._decide(small_milp.with_outputs_held(incumbent, doubtful, relaxation.prices))
            return
        wider = doubtful | visited | ends(incumbent.best.commitment)
        frees = [doubtful] if incumbent.within(_FAIRLY_CLOSE) else [doubtful, wider]
        self._decide(*(within(incumbent, free) for free in frees))
        if not large and self.fleet.unit_hours > 2 * SMALL_UNIT_HOURS:
            return
        self._windows()
        if large and self._go_on(close=_FAIRLY_CLOSE):
            self._decide(UnitCommitmentModel(self.incumbent.system))

    def _windows(self) -> None:
        """While the gap is wide, free every unit for some hours at a time."""
        incumbent, hours = self.incumbent, self.fleet.shape[1]
        firsts = range(0, hours - _WINDOW_HOURS // 2, _WINDOW_HOURS // 2)
        windows = [self._hours(first, first + _WINDOW_HOURS) for first in firsts]
        apart = (len(windows) + 1) // 2
        for first in range(apart):
            if self._go_on(close=_FAIRLY_CLOSE):
                self._decide(*(within(incumbent, free) for free in windows[first::apart]))

    def _hours(self, first: int, end: int) -> Bools:
        cells = np.zeros(self.fleet.shape, dtype=bool)
        cells[:, first:end] = True
        return cells

    def _set_out_from_exact(self) -> None:
        """Where the search ends hangs on where it began. One origin for both readings keeps the
        choice of reading from moving the answer."""
        incumbent = self.incumbent
        case, blocks = incumbent.case, incumbent.best.blocks
        last = sf.commit(case, blocks, Settings(reading="exact"), Control())[-1]
        _, outputs = recover_and_dispatch(case, last.commitment, blocks, self.control)
        if incumbent.detour(outputs):
            incumbent.dispatch_on_true_curves()
