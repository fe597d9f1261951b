"""Refinement, which is not in the paper: improve SF's schedule and bound the optimum.

The effort is counted in steps, not seconds, so the result is the same on every run that the
time limit does not cut short.
"""

from sfuc.case import Case
from sfuc.components.system import fleet_of, system_of
from sfuc.methods.guide import GAP, TOTAL, Guide
from sfuc.methods.refined.bound import compile_sharpening
from sfuc.methods.refined.effort import LARGE_UNIT_HOURS, TINY_UNIT_HOURS, Effort
from sfuc.methods.refined.moves import compile_search
from sfuc.methods.refined.small_milp import is_small
from sfuc.methods.refined.warm import resume, take_over
from sfuc.methods.refined.with_components import WiderEffort, by_turns
from sfuc.methods.settings import Settings
from sfuc.optimization.incumbent import Incumbent
from sfuc.records import Improvement
from sfuc.runtime.control import Control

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
    fleet = fleet_of(case)
    if by_turns(system_of(case)) and not is_small(fleet):
        compile_search(None)
        if fleet.ramped and fleet.unit_hours > LARGE_UNIT_HOURS:
            compile_sharpening(None)


def improve(incumbent: Incumbent, settings: Settings, control: Control) -> list[Improvement]:
    """Improve the incumbent and give it a lower bound."""
    control.report("Dispatching on the true curves", incumbent.least_cost)
    if incumbent.case.units_only:
        _refine_units(incumbent, settings, control)
    else:
        with incumbent.until(control):
            incumbent.dispatch_on_true_curves()
            if incumbent.warm_start is not None:
                take_over(incumbent, incumbent.warm_start, control)
            WiderEffort(incumbent, settings, control).run_with(_refine_units)
    return [incumbent.finish_stage("refinement")]


def _refine_units(incumbent: Incumbent, settings: Settings, control: Control) -> None:
    earlier, tiny = incumbent.warm_start, incumbent.fleet.unit_hours <= TINY_UNIT_HOURS
    with incumbent.until(control):
        incumbent.dispatch_on_true_curves()
        if earlier is None or tiny or not resume(incumbent, earlier, settings.target, control):
            Effort(incumbent, settings, control).run()
            if earlier is not None:
                take_over(incumbent, earlier, control)
