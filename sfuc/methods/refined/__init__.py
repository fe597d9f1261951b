"""The ``refined`` method: improve SF's schedule, and find a lower bound on the optimal cost.

Refinement is not in the SF paper. Its work is limited by counts of steps and nodes, not by seconds,
so the result is the same on every run that the time limit does not cut short.

    strategy.py          which steps run on a case of thermal units, and in what order
    with_components.py   the same for a case with storage, renewables, load shedding or a network
    warm_start.py        refinement from the result of a similar case
    bound.py             the lower bound, by Lagrangian relaxation
    price_search.py      a local search guided by the relaxation's prices; its kernel is in
                         local_search.py and search_state.py
    small_milp.py        MILPs in which only some unit-hours may change
    sizes.py             the case sizes at which the strategy changes
"""

from sfuc.case import Case
from sfuc.components.system import fleet_of, system_of
from sfuc.methods.guide import GAP, TOTAL, Guide
from sfuc.methods.refined.bound import compile_ramped_bound
from sfuc.methods.refined.price_search import compile_local_search
from sfuc.methods.refined.sizes import LARGE_UNIT_HOURS, TINY_UNIT_HOURS, is_small
from sfuc.methods.refined.strategy import ThermalStrategy
from sfuc.methods.refined.warm_start import resume_from_warm_start, try_warm_start_schedule
from sfuc.methods.refined.with_components import ComponentStrategy, refines_units_separately
from sfuc.methods.settings import Settings
from sfuc.optimization.incumbent import Incumbent
from sfuc.records import Improvement
from sfuc.runtime.control import Control

STEPS = {
    "refinement": Guide(
        title="Refinement",
        summary="SF is fast, but it promises nothing about the optimum. Refinement tries changes "
        "to its schedule, keeps only those that are feasible and cheaper, and finds a lower bound "
        "on the cost of any schedule.",
        equations=(TOTAL, GAP),
        in_paper=False,
        noun="move",
    )
}


def prepare(case: Case) -> None:
    """Start to compile the kernels that ``case`` will need, in another process while SF runs."""
    fleet = fleet_of(case)
    if refines_units_separately(system_of(case)) and not is_small(fleet):
        compile_local_search(None)
        if fleet.ramped and fleet.unit_hours > LARGE_UNIT_HOURS:
            compile_ramped_bound(None)


def improve(incumbent: Incumbent, settings: Settings, control: Control) -> list[Improvement]:
    """Lower the incumbent's cost, and raise its lower bound.

    Args:
        incumbent: SF's schedule, with the warm start if there is one. It is changed in place.
        settings: Refinement ends early once their target gap is proved.
        control: The time limit and the progress report.

    Returns:
        One stage, ``refinement``, with the best schedule and the moves that led to it.
    """
    control.report("Dispatching on the true curves", incumbent.least_cost)
    if incumbent.case.units_only:
        _refine_thermal_units(incumbent, settings, control)
    else:
        _refine_with_components(incumbent, settings, control)
    return [incumbent.finish_stage("refinement")]


def _refine_thermal_units(incumbent: Incumbent, settings: Settings, control: Control) -> None:
    warm_start = incumbent.warm_start
    with incumbent.until(control):
        incumbent.dispatch_on_true_curves()
        # A tiny case is solved to optimality at once, so it has no use for a shortcut.
        if (
            warm_start is not None
            and incumbent.fleet.unit_hours > TINY_UNIT_HOURS
            and resume_from_warm_start(incumbent, warm_start, settings.target_gap, control)
        ):
            return
        ThermalStrategy(incumbent, settings, control).run()
        if warm_start is not None:
            try_warm_start_schedule(incumbent, warm_start, control)


def _refine_with_components(incumbent: Incumbent, settings: Settings, control: Control) -> None:
    with incumbent.until(control):
        incumbent.dispatch_on_true_curves()
        if incumbent.warm_start is not None:
            try_warm_start_schedule(incumbent, incumbent.warm_start, control)
        ComponentStrategy(incumbent, settings, control).run(_refine_thermal_units)
