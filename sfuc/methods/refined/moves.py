"""Run the searches, and offer what they find to the incumbent."""

import numpy as np

from sfuc.case import Case, Unit
from sfuc.common.arrays import Bools, Floats
from sfuc.engine.control import Control
from sfuc.engine.fleet import fleet_of
from sfuc.engine.incumbent import Incumbent
from sfuc.engine.levels import CAPACITY, HEADROOM, Levels, levels_of
from sfuc.engine.recovery import recover_and_dispatch
from sfuc.methods.refined.bound import Relaxation
from sfuc.methods.refined.market import Market, open_market
from sfuc.methods.refined.search import Round, search

_SINGLE_MOVES = 10  # each needs a dispatch, and the price search finds the rest
_CLOSE_ENOUGH = 1e-4  # a proved gap that no further chain is worth
# A large case gets few shakes, so its chains run a second time unless the gap is this small.
_LARGE_CELLS, _CLOSE_ENOUGH_AGAIN = 3000, 2.5e-3
_WALL = 1e3  # a missing MW costs this many average MWh
_CELLS_A_ROUND = 600_000  # cells swept: about 30 ms without ramps

# Reserve hangs on last hour's output, which the search can only guess from prices. Each chain
# guesses with another markup, in average MWh, on what it pays to hold a unit higher for reserve.
_MARKUPS = (0.2, 0.6, 3.0)

# Sweeps, first and last stiffness (average price over average unit size), and whether to shake.
_ROUNDS = (
    (160, 0.005, 30.0, False),
    (10, 0.1, 10.0, True),
    (10, 1.0, 30.0, True),
    (4, 0.3, 10.0, True),
)


def compile_search(control: Control) -> None:
    """Wait, no longer than the control allows, until the search is compiled."""

    def compile_now() -> None:
        fleet = fleet_of(Case((Unit(name="any", p_max=1.0, cost_linear=1.0),), (1.0,)))
        market = open_market(fleet, levels_of(fleet), fleet.lock == 0, fleet.demand, fleet.demand)
        _polish(market, 0, 1.0)

    if not search.ready:
        control.wait_for(compile_now, "Compiling the search, once after an install")


def single_unit_moves(incumbent: Incumbent, levels: Levels, control: Control) -> None:
    """Give one unit after another its best pattern, the largest first, if no ramp binds."""
    best, fleet, moves = incumbent.best, incumbent.fleet, 0
    if best.solver != "merit_order":
        return
    market = open_market(fleet, levels, best.commitment, best.price, 0 * best.price)
    wall = _WALL * _average(incumbent)
    for j in np.argsort(-fleet.p_max, kind="stable").tolist():
        _polish(market, j, wall)
        if ((market.level[j] > 0) != incumbent.best.commitment[j]).any():
            cost, moves = incumbent.cost, moves + 1
            incumbent.offer("one_unit", market.level > 0)
            if incumbent.cost == cost or moves == _SINGLE_MOVES or not control.remaining:
                return


def _polish(market: Market, j: int, wall: float) -> None:
    plan = Round(tries=1, sweeps=0, soft=1.0, hard=1.0, wall=wall, shake=False, seed=1)
    search.compiled(market, np.array([j]), market.margin, plan, np.zeros(1, dtype=np.int64))


def price_search(
    incumbent: Incumbent, levels: Levels, relaxation: Relaxation, control: Control
) -> tuple[Bools, float]:
    """Chains of rounds, each ending in an offer. Returns the cells on which they disagree, and
    the least that ramps added to a chain's searched cost."""
    energy = relaxation.energy_price - relaxation.reserve_price
    prices = np.zeros((len(energy), 4))
    curtailing = relaxation.energy_price <= 0
    prices[:, CAPACITY] = relaxation.reserve_price * ~curtailing
    prices[:, HEADROOM] = relaxation.reserve_price * curtailing
    found: list[Bools] = []
    unseen = np.inf
    large = incumbent.fleet.cells > _LARGE_CELLS
    for chain, markup in enumerate(_MARKUPS * (2 if large else 1)):
        close = _CLOSE_ENOUGH if chain < len(_MARKUPS) else _CLOSE_ENOUGH_AGAIN
        if not control.remaining or incumbent.within(close):
            break
        premium = relaxation.reserve_price + markup * _average(incumbent)
        market = open_market(incumbent.fleet, levels, incumbent.best.commitment, energy, premium)
        searched = _run_chain(incumbent, market, prices, chain, control)
        found.append(on := market.level > 0)
        if searched < incumbent.cost:
            blocks = incumbent.best.blocks
            _, outputs = recover_and_dispatch(incumbent.case, on, blocks, control, exact=True)
            incumbent.consider("price_search", outputs)
            unseen = min(unseen, incumbent.cost - searched)
        control.report("Searching with prices", incumbent.least_cost, incumbent.lower_bound)
    found.append(incumbent.best.commitment)
    return np.any(found, axis=0) & ~np.all(found, axis=0), unseen


def _run_chain(
    incumbent: Incumbent, market: Market, prices: Floats, chain: int, control: Control
) -> float:
    fleet, average = incumbent.fleet, _average(incumbent)
    units = np.arange(len(fleet.names))
    scale = average / max(float(fleet.p_max.mean()), 1e-6)
    # Some of the time must be left to dispatch what is found.
    with control.within(0.7 * control.remaining).alarm() as halt:
        for i, (sweeps, soft, hard, shake) in enumerate(_ROUNDS):
            tries = _CELLS_A_ROUND // (fleet.cells * (sweeps + 3)) if shake else 1
            seed = 7919 * (1 + i + chain * len(_ROUNDS))
            plan = Round(tries, sweeps, soft * scale, hard * scale, _WALL * average, shake, seed)
            cost, _ = search.compiled(market, units, prices, plan, halt)
    return cost


def _average(incumbent: Incumbent) -> float:
    """The average cost of a MWh, which gives every other price its scale."""
    return max(abs(incumbent.cost), 1e-6) / max(float(incumbent.best.power.sum()), 1.0)
