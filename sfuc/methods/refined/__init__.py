"""Refinement, which is not in the paper: improve SF's schedule and bound the optimum.

The effort is counted in steps, not seconds, so the result is the same on every run that the
time limit does not cut short.
"""

from sfuc.case import Case
from sfuc.engine.control import Control
from sfuc.engine.fleet import fleet_of
from sfuc.engine.incumbent import Incumbent
from sfuc.methods.guide import GAP, TOTAL, Guide
from sfuc.methods.refined.bound import compile_sharpening
from sfuc.methods.refined.effort import LARGE_CELLS, TINY_CELLS, Effort
from sfuc.methods.refined.moves import compile_search
from sfuc.methods.refined.small_milp import is_small
from sfuc.methods.refined.warm import resume, take_over
from sfuc.methods.refined.wider import WiderEffort, by_turns
from sfuc.methods.settings import Settings
from sfuc.records import Improvement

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


def prepare(case: Case) -> None:
    """Have another core compile what the search will need, while SF runs."""
    if by_turns(fleet := fleet_of(case)) and not is_small(fleet):
        compile_search(None)
        if fleet.ramped and fleet.cells > LARGE_CELLS:
            compile_sharpening(None)


def improve(incumbent: Incumbent, settings: Settings, control: Control) -> list[Improvement]:
    """Improve the incumbent and give it a lower bound."""
    control.report("Dispatching on the true curves", incumbent.least_cost)
    if incumbent.fleet.assets is None:
        _refine_units(incumbent, settings, control)
    else:
        with incumbent.until(control):
            incumbent.leave_blocks()
            if incumbent.earlier is not None:
                take_over(incumbent, incumbent.earlier, control)
            WiderEffort(incumbent, settings, control).run_with(_refine_units)
    return [incumbent.close("refinement")]


def _refine_units(incumbent: Incumbent, settings: Settings, control: Control) -> None:
    earlier, tiny = incumbent.earlier, incumbent.fleet.cells <= TINY_CELLS
    with incumbent.until(control):
        incumbent.leave_blocks()
        if earlier is None or tiny or not resume(incumbent, earlier, settings.target, control):
            Effort(incumbent, settings, control).run()
            if earlier is not None:
                take_over(incumbent, earlier, control)
