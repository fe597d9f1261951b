"""Refinement from an earlier result. It searches only around the hours that were edited, which is
quick, and keeps what it finds elsewhere from passing for the edit's effect."""

import numpy as np

from sfuc.common.arrays import Bools, Floats, hours_of
from sfuc.common.phrases import spans
from sfuc.methods.refined.bound import relax
from sfuc.methods.refined.market import Market, assess, narrowed
from sfuc.methods.refined.moves import Style, compile_search, market_at, round_of
from sfuc.methods.refined.search import search
from sfuc.methods.refined.small_milp import decide, ends, is_small, ramps_matter, within
from sfuc.optimization.incumbent import Incumbent
from sfuc.optimization.warm_start import WarmStart
from sfuc.runtime.control import Control
from sfuc.shared_steps.recovery import recover_and_dispatch
from sfuc.subproblems.identical_units import swap_identical_units
from sfuc.subproblems.levels import Levels, levels_of

_SHAKE: Style = (0, 1.0, 1.0, True)
_POLISH: Style = (0, 1.0, 1.0, False)
# Each round's style, the hours that it frees on both sides of an edit, and the cells it sweeps.
_ROUNDS = (
    (_POLISH, 12, 0),
    (_SHAKE, 5, 110_000),
    ((40, 0.02, 30.0, False), 6, 150_000),
    ((15, 0.05, 30.0, False), 4, 150_000),
    ((15, 0.05, 30.0, False), 2, 80_000),
    (_SHAKE, 5, 110_000),
)
_MARKUP = 0.6
_NEAR, _MOST_PLACES = 3, 3  # edits within twice that many hours are one place


def resume(incumbent: Incumbent, earlier: WarmStart, gap: float, control: Control) -> bool:
    """Search on from a refined result, and say whether that was as good as starting afresh."""
    small = is_small(incumbent.fleet)  # then starting afresh is quicker than compiling
    if earlier.prices is None or earlier.gap is None:
        return False
    if not compile_search(None if small else control) or not _enter(incumbent, earlier, control):
        return False
    if control.remaining:
        control.report("Searching around the edit", incumbent.least_cost)
        levels = levels_of(incumbent.fleet)
        relaxation = relax(incumbent, control, earlier.prices, may_wait=not small)
        if earlier.touched.any() and not incumbent.within(gap):
            _search(incumbent, earlier, levels, relaxation.prices, gap, control)
    beaten = incumbent.cost > incumbent.least_cost + 1e-9 * abs(incumbent.cost)
    incumbent.end_detour()
    return not beaten and incumbent.within(max(2 * earlier.gap + 1e-3, gap))


def take_over(incumbent: Incumbent, earlier: WarmStart, control: Control) -> None:
    """Keep the earlier schedule if, mended and rid of what is plainly wasteful, it is cheaper."""
    incumbent.end_detour()
    entered = _enter(incumbent, earlier, control)
    if entered and incumbent.prices is not None and search.ready and incumbent.case.units_only:
        levels = levels_of(incumbent.fleet)
        market, prices = market_at(incumbent, levels, incumbent.prices, _MARKUP)
        units, plan = np.arange(len(market.level)), round_of(incumbent, _POLISH, 1, 1)
        search.compiled(market, units, prices, plan, np.zeros(1, dtype=np.int64))
        if assess(market)[0] < incumbent.least_cost:
            _offer(incumbent, earlier, market, control)
    incumbent.end_detour()


def _enter(incumbent: Incumbent, earlier: WarmStart, control: Control) -> bool:
    case, blocks = incumbent.case, incumbent.best.blocks
    _, outputs = recover_and_dispatch(case, earlier.commitment, blocks, control, exact=True)
    return incumbent.detour(outputs, "earlier")


def _search(
    incumbent: Incumbent,
    earlier: WarmStart,
    levels: Levels,
    dual: Floats,
    gap: float,
    control: Control,
) -> None:
    fleet, (count, hours) = incumbent.fleet, incumbent.fleet.shape
    market, prices = market_at(incumbent, levels, dual, _MARKUP)
    places, units, cost = _places(earlier.touched), np.arange(count), np.inf
    effort = _MOST_PLACES if earlier.touched.sum() > 4 * _NEAR and len(places) == 1 else 1
    with control.within(0.7 * control.remaining).alarm() as halt:
        for first, end in places:
            for number, (style, more, cells) in enumerate(_ROUNDS, 1):
                low, high = max(first - more, 0), min(end + more, hours)
                # A held hour still costs a quarter of a free one.
                swept = count * (high - low + hours // 4) * (style[0] + 3)
                plan = round_of(incumbent, style, max(effort * cells // swept, 1), number)
                window = narrowed(market, fleet.timing, low, high)
                cost, _ = search.compiled(window, units, prices, plan, halt)
    _offer(incumbent, earlier, market, control)
    if ramps_matter(incumbent, incumbent.cost - cost) and control.remaining:
        on, near = incumbent.best.commitment, _widened(earlier.touched)
        doubtful = ends(on) | (on != earlier.commitment) | (on != (market.level > 0))
        decide(
            incumbent,
            [within(incumbent, (doubtful | (count <= 16)) & near)],
            max(gap, 1e-5),
            control,
        )


def _offer(incumbent: Incumbent, earlier: WarmStart, market: Market, control: Control) -> None:
    case = incumbent.case
    on = swap_identical_units(case, market.level > 0, earlier.commitment)
    if (on != incumbent.best.commitment).any():
        _, outputs = recover_and_dispatch(case, on, incumbent.best.blocks, control, exact=True)
        incumbent.consider("price_search", outputs)


def _widened(touched: Bools) -> Bools:
    return np.convolve(touched, np.ones(2 * _NEAR + 1))[_NEAR:-_NEAR] > 0


def _places(touched: Bools) -> list[tuple[int, int]]:
    """The stretches of edited hours, each as its first and the one after its last, from 0."""
    groups = list(spans(hours_of(_widened(touched))))
    groups = groups if len(groups) <= _MOST_PLACES else [(1, len(touched))]
    edited = (np.flatnonzero(touched[a - 1 : b]) + a - 1 for a, b in groups)
    return [(int(hours[0]), int(hours[-1]) + 1) for hours in edited]
