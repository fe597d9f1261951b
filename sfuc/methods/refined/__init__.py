"""Refinement, which is not in the paper: improve SF's schedule and bound the optimum.

The effort is counted in steps, not seconds, so the result is the same on every run that the
time limit does not cut short.
"""

import numpy as np

from sfuc.common.arrays import Bools
from sfuc.engine.control import Control
from sfuc.engine.incumbent import Incumbent
from sfuc.engine.levels import levels_of
from sfuc.engine.recovery import recover_and_dispatch
from sfuc.methods import sf
from sfuc.methods.guide import GAP, TOTAL, Guide
from sfuc.methods.refined.bound import relax
from sfuc.methods.refined.moves import compile_search, price_search, single_unit_moves
from sfuc.methods.refined.small_milp import STEP, ends, improve_cells, ramps_matter
from sfuc.methods.refined.warm import resume, take_over
from sfuc.methods.settings import Settings
from sfuc.records import Improvement

_TINY_CELLS = 150  # so few that every cell may count as doubtful
_SMALL_CELLS = 300  # a small MILP is quick here, so it always runs
_WINDOW_CELLS, _LEAST_WINDOW_HOURS = 100, 6


STEPS = {
    "refinement": Guide(
        "Refinement",
        "SF is fast, but it promises nothing about the optimum. Refinement tries changes to its "
        "schedule, keeps only those that are legal and cheaper, and works out a bound below which "
        "no schedule can cost.",
        (TOTAL, GAP),
        in_paper=False,
        noun="move",
    )
}


def improve(incumbent: Incumbent, settings: Settings, control: Control) -> list[Improvement]:
    """Improve the incumbent and give it a lower bound."""
    control.report("Dispatching on the true curves", incumbent.least_cost)
    incumbent.leave_blocks()
    earlier, tiny = incumbent.earlier, incumbent.fleet.cells <= _TINY_CELLS
    if earlier is None or tiny or not resume(incumbent, earlier, settings.target, control):
        _refine(incumbent, settings, control)
        if earlier is not None:
            take_over(incumbent, earlier, control)
    return [incumbent.close("refinement")]


def _refine(incumbent: Incumbent, settings: Settings, control: Control) -> None:
    fleet, gap = incumbent.fleet, settings.target

    def go_on(step: str) -> bool:
        control.report(step, incumbent.least_cost, incumbent.lower_bound)
        return bool(control.remaining) and not incumbent.within(gap)

    if fleet.cells > _TINY_CELLS and control.remaining and settings.reading == "published":
        _set_out_from_exact(incumbent, control)
    if fleet.cells > _TINY_CELLS and control.remaining:
        compile_search(control)
    if not go_on("Finding a lower bound"):
        return
    levels = levels_of(fleet)
    relaxation = relax(incumbent, levels, control)
    incumbent.bound, incumbent.prices = relaxation.bound, relaxation.prices
    doubtful = (relaxation.share_on > 0.02) & (relaxation.share_on < 0.98)
    unseen = 0.0
    if fleet.cells > _TINY_CELLS and go_on("Moving one unit at a time"):
        single_unit_moves(incumbent, levels, control)
    if fleet.cells > _TINY_CELLS and go_on("Searching with prices"):
        visited, unseen = price_search(incumbent, levels, relaxation, control)
        doubtful |= visited | ((relaxation.share_on > 0.5) != incumbent.best.commitment)
    ramps = ramps_matter(incumbent, unseen)
    if fleet.cells <= _TINY_CELLS:
        neighbourhoods = [np.ones(fleet.shape, dtype=bool)]
    elif ramps or fleet.cells <= _SMALL_CELLS:
        neighbourhoods = [doubtful | ends(incumbent.best.commitment)]
        neighbourhoods += _windows(*fleet.shape) if ramps else []
    else:
        neighbourhoods = []
    for free in neighbourhoods:
        if go_on(STEP):
            improve_cells(incumbent, free, gap, control)


def _set_out_from_exact(incumbent: Incumbent, control: Control) -> None:
    """Where the search ends hangs on where it began. One origin for both readings keeps the choice
    of reading from moving the answer."""
    case, blocks = incumbent.case, incumbent.best.blocks
    last = sf.draft(case, blocks, Settings(reading="exact"), Control())[-1]
    _, outputs = recover_and_dispatch(case, last.commitment, blocks, control)
    if incumbent.detour(outputs):
        incumbent.leave_blocks()


def _windows(units: int, hours: int) -> list[Bools]:
    """Overlapping stretches of hours with every unit free, where such a stretch is long enough."""
    length, hour = _WINDOW_CELLS // units, np.arange(hours)
    if length < _LEAST_WINDOW_HOURS or units * hours > 2 * _SMALL_CELLS:
        return []
    firsts = range(0, hours - length // 2, length // 2)
    return [np.tile((first <= hour) & (hour < first + length), (units, 1)) for first in firsts]
