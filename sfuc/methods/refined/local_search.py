"""The local search kernel: one unit at a time takes its best pattern, given all the others.

Such moves alone soon get stuck, because no unit may shut down while the reserve needs it. So the
hourly margins are at first only penalised, as in an augmented Lagrangian, and the penalty for a
shortfall rises with each sweep over the units. Large units find their place early and small ones
fill what is left. A *polishing* phase then makes every shortfall prohibitive and sweeps until no
unit moves.

A try can begin with a random *perturbation*, which forces one unit on or off for a few hours. The
random numbers are seeded, so every run gives the same result.
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Floats, Ints
from sfuc.methods.refined.search_state import (
    SearchState,
    assign_pattern,
    best_response,
    cost_and_shortfall,
    find_candidate,
)
from sfuc.runtime.kernels import Kernel, kernel_helper
from sfuc.subproblems.levels import MARGIN_COUNT, OFF_LEVEL, STEADY

_MAX_POLISHING_SWEEPS = 20
_MAX_PERTURBED_HOURS = 3
_MIN_SAVING = 1e-6  # $; a move that saves less is rounding noise
_PRICE_DAMPING = 0.3  # the share of the augmented Lagrangian's full price update in each sweep
_NO_UNIT = -1

# Rewards, as multiples of the shortfall cost, that steer a perturbed unit's pattern. Switching the
# chosen hours outweighs keeping the other hours, and both outweigh any start-up cost.
_SWITCH_REWARD, _KEEP_REWARD = 1e4, 1e2


class SearchRound(NamedTuple):
    """The settings of one call of ``local_search``.

    Attributes:
        tries: How many times to search. Each try begins at the best commitment so far.
        sweeps: Sweeps with a rising penalty in each try. With 0, a try only polishes.
        first_stiffness: The quadratic penalty on the margins in the first sweep, $/MW².
        last_stiffness: The value that the penalty rises to geometrically, $/MW².
        shortfall_cost: $ for each MW of negative margin, in polishing and in comparing tries.
        perturb: Whether each try begins with a perturbation.
        seed: For the random numbers; a positive integer.
        keep_start: Whether the starting commitment competes with the tries.
    """

    tries: int
    sweeps: int
    first_stiffness: float
    last_stiffness: float
    shortfall_cost: float
    perturb: bool
    seed: int
    keep_start: bool = True


@Kernel
def local_search(
    state: SearchState, units: Ints, margin_price: Floats, settings: SearchRound, halt: Ints
) -> tuple[float, float]:
    """Run one round of tries, and leave the best commitment in ``state``.

    Args:
        state: The commitment to improve.
        units: The indices of the units that may move. The array is shuffled in place.
        margin_price: The prices of the margins at the start of each try, $/MW, (hours, margins).
        settings: The number of tries and sweeps, and the penalties.
        halt: A flag, (1,), that another thread sets to end the search early.

    Returns:
        The estimated cost of the best commitment in $, and its shortfall in MW.
    """
    best_level = np.empty(state.level.shape, dtype=np.int64)
    price = np.empty(margin_price.shape)
    return _run_tries(state, units, margin_price, settings, halt, best_level, price)


@kernel_helper
def _run_tries(
    state: SearchState,
    units: Ints,
    first_price: Floats,
    settings: SearchRound,
    halt: Ints,
    best_level: Ints,
    price: Floats,
) -> tuple[float, float]:
    """The body of ``local_search``. As a helper it runs without numba's reference counting."""
    seed, penalty = settings.seed, settings.shortfall_cost
    _copy_levels(state, units, best_level)
    best_cost, best_shortfall = cost_and_shortfall(state) if settings.keep_start else (np.inf, 0.0)
    for _ in range(settings.tries):
        if halt[0]:
            break
        perturbed_unit = _NO_UNIT
        if settings.perturb:
            perturbed_unit, seed = _perturb(state, units, penalty, seed)
            if perturbed_unit == _NO_UNIT:
                continue
        for sweep in range(settings.sweeps + _MAX_POLISHING_SWEEPS):
            polishing = sweep >= settings.sweeps
            stiffness = _set_penalties(state.margin, first_price, settings, sweep, price)
            seed, moved = _shuffle(units, seed), False
            for j in units:
                if j == perturbed_unit and not polishing:
                    continue  # it would simply move back
                if best_response(state, j, price, stiffness) > _MIN_SAVING:
                    assign_pattern(state, j, state.candidate)
                    moved = True
            if halt[0] or (polishing and not moved):
                break
        cost, shortfall = cost_and_shortfall(state)
        if cost + penalty * shortfall <= best_cost + penalty * best_shortfall:
            best_cost, best_shortfall = cost, shortfall
            _copy_levels(state, units, best_level)
        for j in units:
            assign_pattern(state, j, best_level[j])
    return best_cost, best_shortfall


@kernel_helper
def _set_penalties(
    margin: Floats, first_price: Floats, settings: SearchRound, sweep: int, price: Floats
) -> float:
    """Update the margins' ``price`` for a sweep, and return its stiffness: 0 while polishing."""
    polishing, stiffness = sweep >= settings.sweeps, 0.0
    if not polishing:
        growth = settings.last_stiffness / settings.first_stiffness
        stiffness = settings.first_stiffness * growth ** (sweep / settings.sweeps)
    for k in range(len(price)):
        for m in range(MARGIN_COUNT):
            if polishing:
                price[k, m] = settings.shortfall_cost
            elif sweep == 0:
                price[k, m] = first_price[k, m]
            else:
                price[k, m] = max(price[k, m] - _PRICE_DAMPING * stiffness * margin[k, m], 0.0)
    return stiffness


@kernel_helper
def _perturb(state: SearchState, units: Ints, shortfall_cost: float, seed: int) -> tuple[int, int]:
    """Switch a random unit in a few random hours, and change its other hours as little as possible.

    Returns the unit, or ``_NO_UNIT`` if it cannot be switched there, and the new seed.
    """
    seed = _next_random(_shuffle(units, seed))
    j, first = units[0], state.first_hour + seed % (state.end_hour - state.first_hour)
    seed = _next_random(seed)
    end = first + 1 + seed % _MAX_PERTURBED_HOURS
    was_on = state.level[j, first] != OFF_LEVEL
    for k in range(len(state.candidate)):
        if first <= k < end:
            wanted_on, reward = not was_on, shortfall_cost * _SWITCH_REWARD
        else:
            wanted_on, reward = state.level[j, k] != OFF_LEVEL, shortfall_cost * _KEEP_REWARD
        for level in range(STEADY, len(state.level_cost)):
            state.level_cost[level, k] = -reward if wanted_on else reward
    find_candidate(state, j)
    if (state.candidate[first] != OFF_LEVEL) == was_on:
        return _NO_UNIT, seed
    assign_pattern(state, j, state.candidate)
    return j, seed


@kernel_helper
def _copy_levels(state: SearchState, units: Ints, copy: Ints) -> None:
    for j in units:
        for k in range(copy.shape[1]):
            copy[j, k] = state.level[j, k]


@kernel_helper
def _next_random(seed: int) -> int:
    """Park and Miller's generator, which gives the same numbers interpreted and compiled."""
    return seed * 48271 % 2147483647


@kernel_helper
def _shuffle(units: Ints, seed: int) -> int:
    """Shuffle ``units`` in place, and return the new seed."""
    for i in range(len(units) - 1, 0, -1):
        seed = _next_random(seed)
        other = seed % (i + 1)
        units[i], units[other] = units[other], units[i]
    return seed
