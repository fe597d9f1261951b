"""Run the searches, and offer what they find to the incumbent."""

from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace

import numpy as np

from sfuc.case import Case, Unit
from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.components.system import fleet_of
from sfuc.methods.refined.market import Market, open_market
from sfuc.methods.refined.search import Round, search
from sfuc.optimization.incumbent import Incumbent
from sfuc.records import Dispatch
from sfuc.runtime.control import Control
from sfuc.shared_steps.recovery import recover_and_dispatch
from sfuc.subproblems.levels import CAPACITY, HEADROOM, Levels, levels_of

_SINGLE_MOVES = 10  # each needs a dispatch, and the price search finds the rest
_CLOSE_ENOUGH = 1e-4  # a proved gap that no further chain is worth
_WALL = 1e3  # a missing MW costs this many average MWh
_CELLS_A_ROUND = 600_000  # cells swept: about 30 ms without ramps

# Reserve hangs on last hour's output, which the search can only guess from prices. Each chain
# guesses with another markup, in average MWh, on what it pays to hold a unit higher for reserve.
_MARKUPS = (0.2, 0.6, 3.0, 1.2)

# Sweeps, first and last stiffness (average price over average unit size), and whether to shake.
Style = tuple[int, float, float, bool]
_ROUNDS = (
    (160, 0.005, 30.0, False),
    (10, 0.1, 10.0, True),
    (10, 1.0, 30.0, True),
    (4, 0.3, 10.0, True),
)


def compile_search(control: Control | None) -> bool:
    """Wait, no longer than the control allows, until it is compiled; with none, only send for it.

    Says whether it can be used without a wait.
    """
    if search.ready:
        return True
    fleet = fleet_of(Case((Unit(name="any", p_max=1.0, cost_linear=1.0),), (1.0,)))
    market = open_market(fleet, levels_of(fleet), fleet.lock == 0, fleet.demand, fleet.demand)
    args = _polishing(market, 0, 1.0)
    if control:
        search.wait_for(control, args)
    return search.send_for(*args)


def single_unit_moves(incumbent: Incumbent, levels: Levels, control: Control) -> None:
    """Give one unit after another its best pattern, the largest first, if no ramp binds."""
    best, fleet, moves = incumbent.best, incumbent.fleet, 0
    if best.solver != "merit_order":
        return
    market = open_market(fleet, levels, best.commitment, best.price, 0 * best.price)
    wall = _WALL * _average(incumbent)
    for j in np.argsort(-fleet.p_max, kind="stable").tolist():
        search.compiled(*_polishing(market, j, wall))
        if ((market.level[j] > 0) != incumbent.best.commitment[j]).any():
            cost, moves = incumbent.cost, moves + 1
            incumbent.offer("one_unit", market.level > 0)
            if incumbent.cost == cost or moves == _SINGLE_MOVES or not control.remaining:
                return


def _polishing(market: Market, j: int, wall: float) -> tuple[Market, Ints, Floats, Round, Ints]:
    plan = Round(tries=1, sweeps=0, soft=1.0, hard=1.0, wall=wall, shake=False, seed=1, keep=False)
    return market, np.array([j]), market.margin, plan, np.zeros(1, dtype=np.int64)


def price_search(
    incumbent: Incumbent, levels: Levels, dual: Floats, control: Control, turn: int = 0
) -> tuple[Bools, float]:
    """Chains of rounds, two at a time, each ending in an offer. Each ``turn`` has seeds of its own.

    Returns the cells on which they disagree, and the least that ramps added to a searched cost.
    """

    def run(chain: int) -> tuple[Bools, float, Dispatch | None]:
        market, prices = market_at(incumbent, levels, dual, _MARKUPS[chain % len(_MARKUPS)])
        searched = _run_chain(incumbent, market, prices, chain, control)
        on, case, blocks = market.level > 0, incumbent.case, incumbent.best.blocks
        if searched >= incumbent.cost:
            return on, searched, None
        quiet = replace(control, progress=None)  # a listener hears only from the calling thread
        return on, searched, recover_and_dispatch(case, on, blocks, quiet, exact=True)[1]

    found: list[Bools] = []
    unseen, first = np.inf, turn * len(_MARKUPS)
    with ThreadPoolExecutor(2) as pool:
        for chain in range(first, first + len(_MARKUPS), 2):
            if not control.remaining or incumbent.within(_CLOSE_ENOUGH):
                break
            runs = [pool.submit(run, number) for number in (chain, chain + 1)]
            wait(runs)  # both read the incumbent
            for each in sorted(runs, key=lambda each: each.exception() is not None):
                on, searched, outputs = each.result()
                found.append(on)
                if outputs is not None:
                    incumbent.consider("price_search", outputs)
                    unseen = min(unseen, incumbent.cost - searched)
            control.report("Searching with prices", incumbent.least_cost, incumbent.lower_bound)
    found.append(incumbent.best.commitment)
    return np.any(found, axis=0) & ~np.all(found, axis=0), unseen


def market_at(
    incumbent: Incumbent, levels: Levels, dual: Floats, markup: float
) -> tuple[Market, Floats]:
    """The incumbent's market at the bound's prices, and the prices of its margins."""
    energy, reserve = dual
    prices = np.zeros((len(energy), 4))
    prices[:, CAPACITY], prices[:, HEADROOM] = reserve * (energy > 0), reserve * (energy <= 0)
    on, premium = incumbent.best.commitment, reserve + markup * _average(incumbent)
    return open_market(incumbent.fleet, levels, on, energy - reserve, premium), prices


def round_of(incumbent: Incumbent, style: Style, tries: int, number: int) -> Round:
    """A round in the case's own scale of prices. Its ``number`` seeds it."""
    average, (sweeps, soft, hard, shake) = _average(incumbent), style
    scale = average / max(float(incumbent.fleet.p_max.mean()), 1e-6)
    return Round(tries, sweeps, soft * scale, hard * scale, _WALL * average, shake, 7919 * number)


def _run_chain(
    incumbent: Incumbent, market: Market, prices: Floats, chain: int, control: Control
) -> float:
    fleet = incumbent.fleet
    units = np.arange(len(fleet.names))
    # Some of the time must be left to dispatch what is found.
    with control.within(0.7 * control.remaining).alarm() as halt:
        for i, style in enumerate(_ROUNDS):
            sweeps, *_, shake = style
            tries = _CELLS_A_ROUND // (fleet.unit_hours * (sweeps + 3)) if shake else 1
            plan = round_of(incumbent, style, tries, 1 + i + chain * len(_ROUNDS))
            cost, _ = search.compiled(market, units, prices, plan._replace(keep=shake), halt)
    return cost


def _average(incumbent: Incumbent) -> float:
    """The average cost of a MWh, which gives every other price its scale."""
    return max(abs(incumbent.cost), 1e-6) / max(float(incumbent.best.power.sum()), 1.0)
