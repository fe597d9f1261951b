"""Run the local search on the incumbent, dispatch what it finds, and keep what is cheaper.

``single_unit_moves`` improves one unit at a time while every constraint holds. ``price_search``
lets all units respond to prices on the hourly margins, starting from those of the Lagrangian
relaxation. It runs several independent *chains*, each a fixed sequence of rounds of the kernel in
``local_search``.
"""

from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sfuc.case import Case, Unit
from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.components.system import fleet_of
from sfuc.methods.refined.local_search import SearchRound, local_search
from sfuc.methods.refined.search_state import SearchState, search_state
from sfuc.optimization.incumbent import Incumbent
from sfuc.records import Dispatch
from sfuc.runtime.control import Control
from sfuc.shared_steps.recovery import recover_and_dispatch
from sfuc.subproblems.levels import CAPACITY, HEADROOM, MARGIN_COUNT, OFF_LEVEL, Levels, levels_of

PRICE_SEARCH_STEP = "Searching with prices"
SEARCH_TIME_SHARE = 0.7  # of the time left; the rest is for dispatching what the search finds
TYPICAL_POLISHING_SWEEPS = 3  # that end a try; used to estimate its work

_MAX_SINGLE_MOVES = 10  # each needs a dispatch, and the price search finds the rest
_GAP_NOT_WORTH_A_CHAIN = 1e-4
_SHORTFALL_COST = 1e3  # of a MW of negative margin, in multiples of the average cost of a MWh
_UNIT_HOURS_PER_ROUND = 600_000  # swept in a round with perturbations: about 30 ms without ramps
_SEED_SPACING = 7919  # a prime, which keeps the seeds of consecutive rounds far apart
_THREADS = 2

# Available output depends on the output an hour before, which the search can only guess from
# prices. Each chain guesses with another markup on what it pays to hold a unit higher for reserve.
# The markups are multiples of the average cost of a MWh.
_CHAIN_MARKUPS = (0.2, 0.6, 3.0, 1.2)


class RoundStyle(NamedTuple):
    """The fields of a ``SearchRound`` that do not depend on the case.

    Stiffness is in multiples of the average cost of a MWh divided by the average unit size.
    """

    sweeps: int
    first_stiffness: float = 1.0
    last_stiffness: float = 1.0
    perturb: bool = False


# One long round with a very soft penalty rebuilds the commitment. Many short tries with
# perturbations then look for improvements near it.
_CHAIN_ROUNDS = (
    RoundStyle(sweeps=160, first_stiffness=0.005, last_stiffness=30.0),
    RoundStyle(sweeps=10, first_stiffness=0.1, last_stiffness=10.0, perturb=True),
    RoundStyle(sweeps=10, first_stiffness=1.0, last_stiffness=30.0, perturb=True),
    RoundStyle(sweeps=4, first_stiffness=0.3, last_stiffness=10.0, perturb=True),
)


class PriceSearchOutcome(NamedTuple):
    """What the price search learned, apart from the schedules that it offered.

    Attributes:
        disagreement: Where the chains and the best schedule do not all agree, (units, hours).
        hidden_ramp_cost: The least amount in $ by which the best schedule cost more than a chain's
            estimate, which ignores most ramp limits. It is infinite if no chain promised a saving.
    """

    disagreement: Bools
    hidden_ramp_cost: float


class _ChainResult(NamedTuple):
    commitment: Bools
    estimated_cost: float
    dispatch: Dispatch | None  # only if the estimate is below the incumbent's cost


def compile_local_search(control: Control | None) -> bool:
    """Have the local search kernel compiled, and return whether it can be used without a wait.

    With a ``control``, wait for it as long as the time limit allows. With ``None``, only start
    the compilation in another process.
    """
    if local_search.ready:
        return True
    fleet = fleet_of(Case((Unit(name="any", p_max=1.0, cost_linear=1.0),), (1.0,)))
    on = np.ones(fleet.shape, dtype=bool)
    state = search_state(fleet, levels_of(fleet), on, price=np.ones(1), premium=np.ones(1))
    arguments = _arguments_to_polish_unit(state, 0, shortfall_cost=1.0)
    if control:
        local_search.wait_for(control, arguments)
    return local_search.request_compiled(*arguments)


def single_unit_moves(incumbent: Incumbent, levels: Levels, control: Control) -> None:
    """Give one unit after another its best pattern, the largest unit first.

    Nothing is done if ramp limits bind in the dispatch, since the search would misjudge the moves.

    Args:
        incumbent: The best schedule so far. It is offered each move.
        levels: The levels of its fleet.
        control: The time limit.
    """
    best, fleet = incumbent.best, incumbent.fleet
    if best.solver != "merit_order":
        return
    state = search_state(fleet, levels, best.commitment, best.price, premium=0 * best.price)
    shortfall_cost, moves = _SHORTFALL_COST * _average_cost(incumbent), 0
    for j in np.argsort(-fleet.p_max, kind="stable").tolist():
        local_search.compiled(*_arguments_to_polish_unit(state, j, shortfall_cost))
        if ((state.level[j] != OFF_LEVEL) != incumbent.best.commitment[j]).any():
            cost_before = incumbent.cost
            incumbent.offer("one_unit", state.level != OFF_LEVEL)
            moves += 1
            if incumbent.cost == cost_before or moves == _MAX_SINGLE_MOVES or not control.remaining:
                return


def price_search(
    incumbent: Incumbent, levels: Levels, prices: Floats, control: Control, repeat: int = 0
) -> PriceSearchOutcome:
    """Run the chains, two at a time, and offer the result of each to the incumbent.

    Args:
        incumbent: The best schedule so far, from which the chains start.
        levels: The levels of its fleet.
        prices: The relaxation's prices of energy and reserve, (2, hours).
        control: The time limit and the progress report.
        repeat: How many price searches came before. Each gets seeds of its own.
    """
    commitments: list[Bools] = []
    hidden_ramp_cost = np.inf
    first_chain = repeat * len(_CHAIN_MARKUPS)
    with ThreadPoolExecutor(_THREADS) as pool:
        for batch in range(first_chain, first_chain + len(_CHAIN_MARKUPS), _THREADS):
            if not control.remaining or incumbent.within(_GAP_NOT_WORTH_A_CHAIN):
                break
            futures = [
                pool.submit(_run_chain, incumbent, levels, prices, chain, control)
                for chain in range(batch, batch + _THREADS)
            ]
            wait(futures)  # the incumbent must not change while a chain reads it
            # A chain that failed comes last, so that the other one's schedule is not lost.
            for future in sorted(futures, key=lambda future: future.exception() is not None):
                result = future.result()
                commitments.append(result.commitment)
                if result.dispatch is not None:
                    incumbent.consider("price_search", result.dispatch)
                    hidden_ramp_cost = min(hidden_ramp_cost, incumbent.cost - result.estimated_cost)
            control.report(PRICE_SEARCH_STEP, incumbent.least_cost, incumbent.lower_bound)
    commitments.append(incumbent.best.commitment)
    disagreement = np.any(commitments, axis=0) & ~np.all(commitments, axis=0)
    return PriceSearchOutcome(disagreement=disagreement, hidden_ramp_cost=hidden_ramp_cost)


def state_at_prices(
    incumbent: Incumbent, levels: Levels, prices: Floats, markup: float
) -> tuple[SearchState, Floats]:
    """Set up a search at the incumbent's commitment and the relaxation's prices.

    Args:
        incumbent: The best schedule so far.
        levels: The levels of its fleet.
        prices: The prices of energy and reserve, (2, hours).
        markup: Added to the reserve price in the guess of each unit's available output, in
            multiples of the average cost of a MWh.

    Returns:
        The state, and the starting prices of its margins in $/MW, (hours, margins).
    """
    energy, reserve = prices
    # While renewable output is curtailed, it is the units' range that limits the reserve.
    margin_price = np.zeros((len(energy), MARGIN_COUNT))
    margin_price[:, CAPACITY] = reserve * (energy > 0)
    margin_price[:, HEADROOM] = reserve * (energy <= 0)
    premium = reserve + markup * _average_cost(incumbent)
    on = incumbent.best.commitment
    return search_state(incumbent.fleet, levels, on, energy - reserve, premium), margin_price


def scaled_round(incumbent: Incumbent, style: RoundStyle, tries: int, number: int) -> SearchRound:
    """A round of ``tries`` in that ``style``, scaled to the costs of the ``incumbent``'s case.

    Its ``number``, from 1, determines the seed.
    """
    average_cost = _average_cost(incumbent)
    stiffness_scale = average_cost / max(float(incumbent.fleet.p_max.mean()), 1e-6)
    return SearchRound(
        tries=tries,
        sweeps=style.sweeps,
        first_stiffness=style.first_stiffness * stiffness_scale,
        last_stiffness=style.last_stiffness * stiffness_scale,
        shortfall_cost=_SHORTFALL_COST * average_cost,
        perturb=style.perturb,
        seed=_SEED_SPACING * number,
    )


def _run_chain(
    incumbent: Incumbent, levels: Levels, prices: Floats, chain: int, control: Control
) -> _ChainResult:
    """Run the rounds of one chain, and dispatch its commitment if that promises a saving."""
    fleet, markup = incumbent.fleet, _CHAIN_MARKUPS[chain % len(_CHAIN_MARKUPS)]
    state, margin_price = state_at_prices(incumbent, levels, prices, markup)
    units = np.arange(len(fleet.names))
    with control.within(SEARCH_TIME_SHARE * control.remaining).alarm() as halt:
        for number, style in enumerate(_CHAIN_ROUNDS, start=1 + chain * len(_CHAIN_ROUNDS)):
            work_per_try = fleet.unit_hours * (style.sweeps + TYPICAL_POLISHING_SWEEPS)
            tries = _UNIT_HOURS_PER_ROUND // work_per_try if style.perturb else 1
            settings = scaled_round(incumbent, style, tries, number)
            # The rebuilt commitment is kept even if it is worse, so that the chains differ.
            settings = settings._replace(keep_start=style.perturb)
            cost, _ = local_search.compiled(state, units, margin_price, settings, halt)
    on, outputs = state.level != OFF_LEVEL, None
    if cost < incumbent.cost:
        quiet = replace(control, progress=None)  # only the calling thread may report progress
        case, blocks = incumbent.case, incumbent.best.blocks
        _, outputs = recover_and_dispatch(case, on, blocks, quiet, exact=True)
    return _ChainResult(commitment=on, estimated_cost=cost, dispatch=outputs)


def _arguments_to_polish_unit(
    state: SearchState, j: int, shortfall_cost: float
) -> tuple[SearchState, Ints, Floats, SearchRound, Ints]:
    settings = SearchRound(
        tries=1,
        sweeps=0,
        first_stiffness=1.0,
        last_stiffness=1.0,
        shortfall_cost=shortfall_cost,
        perturb=False,
        seed=1,
        keep_start=False,
    )
    unused_prices, never_halt = np.zeros(state.margin.shape), np.zeros(1, dtype=np.int64)
    return state, np.array([j]), unused_prices, settings, never_halt


def _average_cost(incumbent: Incumbent) -> float:
    """The average cost of a MWh in $, which sets the scale of every penalty."""
    return max(abs(incumbent.cost), 1e-6) / max(float(incumbent.best.power.sum()), 1.0)
