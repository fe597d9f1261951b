"""Searches over commitments in which one unit at a time takes its best pattern.

Alone, such steps soon stick: no unit may leave while the reserve needs it. So the margins are
first only priced, and a breach grows dearer sweep by sweep. Large units settle early and small
ones fill what is left. The seeded shuffles make every run repeatable.
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Floats, Ints
from sfuc.methods.refined.market import Market, assess, assign, choose, respond
from sfuc.runtime.kernels import Kernel, kernel_helper
from sfuc.subproblems.levels import STEADY

_POLISHING_SWEEPS = 20  # at most; they end when nothing moves


class Round(NamedTuple):
    """How one call of ``search`` runs."""

    tries: int
    sweeps: int  # over the units, in each try; with none, a try only polishes
    soft: float  # stiffness of the margins in the first sweep and in the last, $/MW²
    hard: float
    wall: float  # $ for each missing MW while polishing
    shake: bool  # begin each try by turning over a few hours of one unit, and hold it so
    seed: int
    keep: bool = True  # whether the commitment that it begins with competes with the tries


@Kernel
def search(
    market: Market, units: Ints, prices: Floats, plan: Round, halt: Ints
) -> tuple[float, float]:
    """Move ``units``, keeping the best try. Returns its cost and the MW that it misses.

    ``prices`` (hours by margins) are the starting prices of the margins. The search winds up
    as soon as another thread sets ``halt``.
    """
    kept, price = np.empty(market.level.shape, dtype=np.int64), np.empty(prices.shape)
    return _search(market, units, prices, plan, halt, kept, price)


@kernel_helper
def _search(
    market: Market, units: Ints, prices: Floats, plan: Round, halt: Ints, kept: Ints, price: Floats
) -> tuple[float, float]:
    hours, seed = len(prices), plan.seed
    _keep(market, units, kept)
    best, least_missing = assess(market) if plan.keep else (np.inf, 0.0)
    for _ in range(plan.tries):
        if halt[0]:
            break
        held = -1
        if plan.shake:
            seed = _shuffle(units, seed)
            held, seed = units[0], _next(seed)
            first, seed = market.first + seed % (market.end - market.first), _next(seed)
            if not _turn_over(market, held, first, min(first + 1 + seed % 3, hours), plan.wall):
                continue
        for sweep in range(plan.sweeps + _POLISHING_SWEEPS):
            polishing, stiffness = sweep >= plan.sweeps, 0.0
            if not polishing:
                stiffness = plan.soft * (plan.hard / plan.soft) ** (sweep / plan.sweeps)
            for k in range(hours):
                for r in range(4):
                    raised = max(price[k, r] - 0.3 * stiffness * market.margin[k, r], 0.0)
                    price[k, r] = plan.wall if polishing else raised if sweep else prices[k, r]
            seed, moved = _shuffle(units, seed), False
            for j in units:
                if (polishing or j != held) and respond(market, j, price, stiffness) > 1e-6:
                    assign(market, j, market.chosen)
                    moved = True
            if halt[0] or (polishing and not moved):
                break
        cost, missing = assess(market)
        if cost + plan.wall * missing <= best + plan.wall * least_missing:
            best, least_missing = cost, missing
            _keep(market, units, kept)
        for j in units:
            assign(market, j, kept[j])
    return best, least_missing


@kernel_helper
def _keep(market: Market, units: Ints, kept: Ints) -> None:
    for j in units:
        for k in range(kept.shape[1]):
            kept[j, k] = market.level[j, k]


@kernel_helper
def _next(seed: int) -> int:
    return seed * 48271 % 2147483647  # Park and Miller's generator


@kernel_helper
def _shuffle(units: Ints, seed: int) -> int:
    for i in range(len(units) - 1, 0, -1):
        seed = _next(seed)
        other = seed % (i + 1)
        units[i], units[other] = units[other], units[i]
    return seed


@kernel_helper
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
