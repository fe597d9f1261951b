"""Searches over commitments in which one unit at a time takes its best pattern.

Alone, such steps soon stick: no unit may leave while the reserve needs it. So the margins are
first only priced, and a breach grows dearer sweep by sweep. Large units settle early and small
ones fill what is left. The seeded shuffles make every run repeatable.
"""

from typing import NamedTuple

import numpy as np

from sfuc.arrays import Floats, Ints
from sfuc.core.levels import STEADY
from sfuc.kernels import Kernel, helper
from sfuc.refinement.market import Market, assess, assign, choose, respond


class Round(NamedTuple):
    """How one call of ``search`` runs."""

    tries: int
    sweeps: int  # over the units, in each try; with none, a try only polishes
    soft: float  # stiffness of the margins in the first sweep and in the last, $/MW²
    hard: float
    wall: float  # $ for each missing MW while polishing
    shake: bool  # begin each try by turning over a few hours of one unit, and hold it so
    seed: int


@Kernel
def search(
    market: Market, units: Ints, prices: Floats, plan: Round, halt: Ints
) -> tuple[float, float]:
    """Move ``units``, keeping each try that is better than the first. Returns cost and MW missing.

    ``prices`` (hours by margins) are the starting prices of the margins. The search winds up
    as soon as another thread sets ``halt``.
    """
    hours, seed = len(prices), plan.seed
    kept, price = market.level.copy(), np.empty_like(prices)
    best, least_missing = assess(market) if plan.shake else (np.inf, 0.0)
    for _ in range(plan.tries):
        if halt[0]:
            break
        held = -1
        if plan.shake:
            seed = _shuffle(units, seed)
            held, seed = units[0], _next(seed)
            first, seed = seed % hours, _next(seed)
            if not _turn_over(market, held, first, min(first + 1 + seed % 3, hours), plan.wall):
                continue
        for k in range(hours):
            for r in range(4):
                price[k, r] = prices[k, r]
        for sweep in range(plan.sweeps):
            if halt[0]:
                break
            stiffness = plan.soft * (plan.hard / plan.soft) ** (sweep / plan.sweeps)
            seed = _shuffle(units, seed)
            _sweep(market, units, held, price, stiffness)
            for k in range(hours):
                for r in range(4):
                    price[k, r] = max(price[k, r] - 0.3 * stiffness * market.margin[k, r], 0.0)
        price.fill(plan.wall)
        for _ in range(20):
            if not _sweep(market, units, -1, price, 0.0) or halt[0]:
                break
        cost, missing = assess(market)
        if cost + plan.wall * missing <= best + plan.wall * least_missing:
            best, least_missing = cost, missing
            for j in units:
                for k in range(hours):
                    kept[j, k] = market.level[j, k]
        for j in units:
            assign(market, j, kept[j])
    return best, least_missing


@Kernel
def best_single_move(market: Market, wall: float) -> bool:
    """Make the one unit's change that saves most, and say whether there was any."""
    price = np.full((len(market.peak), 4), wall)
    best, most = -1, 1e-6
    for j in range(len(market.level)):
        saving = respond(market, j, price, 0.0)
        if saving > most:
            best, most = j, saving
    if best >= 0:
        respond(market, best, price, 0.0)
        assign(market, best, market.chosen)
    return best >= 0


@helper
def _next(seed: int) -> int:
    return seed * 48271 % 2147483647  # Park and Miller's generator


@helper
def _shuffle(units: Ints, seed: int) -> int:
    for i in range(len(units) - 1, 0, -1):
        seed = _next(seed)
        other = seed % (i + 1)
        units[i], units[other] = units[other], units[i]
    return seed


@helper
def _sweep(market: Market, units: Ints, held: int, price: Floats, stiffness: float) -> bool:
    moved = False
    for j in units:
        if j != held and respond(market, j, price, stiffness) > 1e-6:
            assign(market, j, market.chosen)
            moved = True
    return moved


@helper
def _turn_over(market: Market, j: int, first: int, end: int, reward: float) -> bool:
    """Give a unit the legal pattern nearest its own that differs in those hours, if any does."""
    for k in range(len(market.chosen)):
        inside = first <= k < end
        wanted = (market.level[j, first] == 0) if inside else (market.level[j, k] > 0)
        size = reward * (1e4 if inside else 1e2)
        for level in range(STEADY, len(market.cost)):
            market.cost[level, k] = -size if wanted else size
    choose(market, j)
    differs = (market.chosen[first] > 0) != (market.level[j, first] > 0)
    if differs:
        assign(market, j, market.chosen)
    return differs
