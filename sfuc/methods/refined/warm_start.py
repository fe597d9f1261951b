"""Refinement from a warm start: the result of the same case before an edit.

The local search frees only the hours around the edit. That is quick, and it keeps a chance saving
in other hours from being mistaken for the effect of the edit.
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints, hours_of
from sfuc.common.phrases import spans
from sfuc.methods.refined.bound import quick_bound
from sfuc.methods.refined.local_search import local_search
from sfuc.methods.refined.price_search import (
    SEARCH_TIME_SHARE,
    TYPICAL_POLISHING_SWEEPS,
    RoundStyle,
    compile_local_search,
    scaled_round,
    state_at_prices,
)
from sfuc.methods.refined.search_state import SearchState, cost_and_shortfall, restricted_to_hours
from sfuc.methods.refined.sizes import is_small
from sfuc.methods.refined.small_milp import (
    model_with_free,
    next_to_switches,
    ramps_need_milp,
    solve_and_offer,
)
from sfuc.methods.refined.strategy import TIGHT_MILP_GAP
from sfuc.optimization.incumbent import Incumbent
from sfuc.optimization.warm_start import WarmStart
from sfuc.runtime.control import Control
from sfuc.shared_steps.recovery import recover_and_dispatch
from sfuc.subproblems.identical_units import swap_identical_units
from sfuc.subproblems.levels import OFF_LEVEL, levels_of


class _WindowRound(NamedTuple):
    """One round of the local search around a stretch of edited hours."""

    style: RoundStyle
    extra_hours: int  # that are freed on each side of the stretch
    work: int  # unit-hours to sweep, which sets the number of tries; there is always one


_POLISH = RoundStyle(sweeps=0)
_PERTURB = RoundStyle(sweeps=0, perturb=True)
_LONG_REBUILD = RoundStyle(sweeps=40, first_stiffness=0.02, last_stiffness=30.0)
_SHORT_REBUILD = RoundStyle(sweeps=15, first_stiffness=0.05, last_stiffness=30.0)
# First remove what the edit made plainly wasteful. Then rebuild the commitment in ever narrower
# windows, with random perturbations before and after.
_ROUNDS = (
    _WindowRound(_POLISH, extra_hours=12, work=0),
    _WindowRound(_PERTURB, extra_hours=5, work=110_000),
    _WindowRound(_LONG_REBUILD, extra_hours=6, work=150_000),
    _WindowRound(_SHORT_REBUILD, extra_hours=4, work=150_000),
    _WindowRound(_SHORT_REBUILD, extra_hours=2, work=80_000),
    _WindowRound(_PERTURB, extra_hours=5, work=110_000),
)
_RESERVE_MARKUP = 0.6  # see ``state_at_prices``; a middle value of those that a cold start tries
_NEARBY_HOURS = 3  # edits with up to twice this many hours between them form one stretch
_MAX_STRETCHES = 3  # more are searched as one
_LONG_EDIT_HOURS = 12  # a single stretch with more edited hours gets the work of _MAX_STRETCHES
_MAX_UNITS_ALL_FREE = 16  # in a fleet this small, the MILP frees every unit near the edit

# A warm start has failed if it ends with a gap above _GAP_GROWTH * the old gap + _GAP_ALLOWANCE.
_GAP_GROWTH = 2
_GAP_ALLOWANCE = 1e-3
_COST_ROUNDING = 1e-9  # as a fraction of the cost


def resume_from_warm_start(
    incumbent: Incumbent, warm_start: WarmStart, gap: float, control: Control
) -> bool:
    """Continue the search from a refined result's schedule and prices.

    Args:
        incumbent: SF's schedule for the edited case. It is changed in place.
        warm_start: The result before the edit.
        gap: The relative gap that is good enough.
        control: The time limit and the progress report.

    Returns:
        Whether the outcome is about as good as a cold start's would be, so that none is needed.
    """
    if warm_start.prices is None or warm_start.gap is None:
        return False
    small = is_small(incumbent.fleet)  # then a cold start is quicker than waiting to compile
    if not compile_local_search(None if small else control):
        return False
    if not _detour_to(warm_start, incumbent, control):
        return False
    if control.remaining:
        control.report("Searching around the edit", incumbent.least_cost)
        relaxation = quick_bound(incumbent, control, warm_start.prices, may_wait=not small)
        if warm_start.touched.any() and not incumbent.within(gap):
            _search_around_edit(incumbent, warm_start, relaxation.prices, gap, control)
    worse_than_sf = incumbent.cost > incumbent.least_cost + _COST_ROUNDING * abs(incumbent.cost)
    incumbent.end_detour()
    acceptable_gap = max(_GAP_GROWTH * warm_start.gap + _GAP_ALLOWANCE, gap)
    return not worse_than_sf and incumbent.within(acceptable_gap)


def try_warm_start_schedule(incumbent: Incumbent, warm_start: WarmStart, control: Control) -> None:
    """Repair and polish the schedule of ``warm_start``, and keep it if it is then the cheapest.

    Args:
        incumbent: The best schedule so far. It is changed in place.
        warm_start: The result of a similar case.
        control: The time limit.
    """
    incumbent.end_detour()
    feasible = _detour_to(warm_start, incumbent, control)
    can_polish = local_search.ready and incumbent.case.units_only
    if feasible and can_polish and incumbent.prices is not None:
        state, margin_price = _search_state(incumbent, incumbent.prices)
        polish = scaled_round(incumbent, _POLISH, tries=1, number=1)
        never_halt = np.zeros(1, dtype=np.int64)
        local_search.compiled(state, _all_units(incumbent), margin_price, polish, never_halt)
        estimated_cost, _ = cost_and_shortfall(state)
        if estimated_cost < incumbent.least_cost:
            _offer(state, incumbent, warm_start, control)
    incumbent.end_detour()


def _detour_to(warm_start: WarmStart, incumbent: Incumbent, control: Control) -> bool:
    """Repair the warm start's commitment and search on from it. Say whether it is feasible."""
    case, blocks = incumbent.case, incumbent.best.blocks
    _, outputs = recover_and_dispatch(case, warm_start.commitment, blocks, control, exact=True)
    return incumbent.detour(outputs, "earlier")


def _search_around_edit(
    incumbent: Incumbent, warm_start: WarmStart, prices: Floats, gap: float, control: Control
) -> None:
    """Run the local search near the edited hours, and then a MILP there if ramp limits bind."""
    state, margin_price = _search_state(incumbent, prices)
    estimated_cost = _run_rounds(incumbent, state, margin_price, warm_start.touched, control)
    _offer(state, incumbent, warm_start, control)
    if not (ramps_need_milp(incumbent, incumbent.cost - estimated_cost) and control.remaining):
        return
    on = incumbent.best.commitment
    if len(on) <= _MAX_UNITS_ALL_FREE:
        uncertain = np.ones_like(on)
    else:
        searched = state.level != OFF_LEVEL
        uncertain = next_to_switches(on) | (on != warm_start.commitment) | (on != searched)
    model = model_with_free(incumbent, uncertain & _with_nearby_hours(warm_start.touched))
    solve_and_offer(incumbent, [model], control, gap=max(gap, TIGHT_MILP_GAP))


def _run_rounds(
    incumbent: Incumbent, state: SearchState, margin_price: Floats, edited: Bools, control: Control
) -> float:
    """Run ``_ROUNDS`` on each stretch of ``edited`` hours. Return the estimated cost in $."""
    units, hours = _all_units(incumbent), len(edited)
    stretches = _edited_stretches(edited)
    is_one_long_edit = len(stretches) == 1 and edited.sum() > _LONG_EDIT_HOURS
    work_factor = _MAX_STRETCHES if is_one_long_edit else 1
    cost = np.inf
    with control.within(SEARCH_TIME_SHARE * control.remaining).alarm() as halt:
        for stretch in stretches:
            for number, (style, extra_hours, work) in enumerate(_ROUNDS, start=1):
                first = max(stretch.start - extra_hours, 0)
                end = min(stretch.stop + extra_hours, hours)
                hours_per_sweep = end - first + hours // 4  # a fixed hour takes a quarter as long
                sweeps = style.sweeps + TYPICAL_POLISHING_SWEEPS
                tries = max(work_factor * work // (len(units) * hours_per_sweep * sweeps), 1)
                settings = scaled_round(incumbent, style, tries, number)
                window = restricted_to_hours(state, first, end)
                cost, _ = local_search.compiled(window, units, margin_price, settings, halt)
    return cost


def _search_state(incumbent: Incumbent, prices: Floats) -> tuple[SearchState, Floats]:
    return state_at_prices(incumbent, levels_of(incumbent.fleet), prices, _RESERVE_MARKUP)


def _all_units(incumbent: Incumbent) -> Ints:
    return np.arange(len(incumbent.fleet.names))


def _offer(
    state: SearchState, incumbent: Incumbent, warm_start: WarmStart, control: Control
) -> None:
    """Dispatch the search's commitment, with identical units kept in their warm start's places."""
    case = incumbent.case
    on = swap_identical_units(case, state.level != OFF_LEVEL, warm_start.commitment)
    if (on != incumbent.best.commitment).any():
        _, outputs = recover_and_dispatch(case, on, incumbent.best.blocks, control, exact=True)
        incumbent.consider("price_search", outputs)


def _with_nearby_hours(edited: Bools) -> Bools:
    edits_nearby = np.convolve(edited, np.ones(2 * _NEARBY_HOURS + 1))
    return edits_nearby[_NEARBY_HOURS:-_NEARBY_HOURS] > 0


def _edited_stretches(edited: Bools) -> list[range]:
    """The hours, counted from 0, from the first to the last edit of each cluster of edits."""
    clusters = spans(hours_of(_with_nearby_hours(edited)))  # first and last hour, counted from 1
    if len(clusters) > _MAX_STRETCHES:
        clusters = [(1, len(edited))]
    stretches = []
    for first, last in clusters:
        hours = np.flatnonzero(edited[first - 1 : last]) + first - 1
        stretches.append(range(int(hours[0]), int(hours[-1]) + 1))
    return stretches
