"""The cheapest few legal on/off patterns of a unit, by dynamic programming over its spells."""

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.components.thermal.fleet import Timing
from sfuc.runtime.kernels import Kernel


@Kernel
def rank_patterns(
    timing: Timing, units: Ints, hour_cost: Floats, count: int
) -> tuple[Bools, Floats]:
    """Patterns (ranks by ``units`` by hours) and their costs, infinite where there are no more.

    ``hour_cost[i, state, k]`` is what hour ``k`` costs ``units[i]`` off (0) or on (1), infinite
    where that is forbidden. Starts and stops are added.
    """
    hours = hour_cost.shape[2]
    patterns = np.zeros((count, len(units), hours), dtype=np.bool_)
    totals = np.empty((count, len(units)))
    # best[t, s]: ways to end a spell in state s before hour t. The horizon's end uses s = 0.
    best = np.empty((hours + 1, 2, count))
    came = np.zeros((hours + 1, 2, count, 3), dtype=np.int64)  # the spell's start, state, and rank
    for i in range(len(units)):
        j = units[i]
        history = timing.initial_hours[j]
        for t in range(hours + 1):
            for state in range(2):
                for rank in range(count):
                    best[t, state, rank] = np.inf
            for state in range(2):
                slot = state if t < hours else 0
                needed = timing.min_up[j] if state else timing.min_down[j]
                spell = 0.0
                for first in range(t - 1, -2, -1):  # -1 carries on from before hour 1
                    if first >= 0:
                        spell += hour_cost[i, state, first]
                    if spell == np.inf or (first < 0 and (history > 0) != (state == 1)):
                        break
                    length = t - first if first >= 0 else t + abs(history)
                    if length < needed and t < hours:
                        continue
                    switch = 0.0
                    if t < hours and state:
                        switch = timing.shutdown_cost[j]
                    elif t < hours:
                        for tier in range(timing.startup_lags.shape[1]):
                            if tier == 0 or length >= timing.startup_lags[j, tier]:
                                switch = timing.startup_costs[j, tier]
                    for rank in range(count if first >= 0 else 1):
                        cost = spell + switch + (best[first, 1 - state, rank] if first >= 0 else 0)
                        if cost >= best[t, slot, count - 1]:
                            break
                        at = count - 1
                        while at > 0 and cost < best[t, slot, at - 1]:
                            best[t, slot, at] = best[t, slot, at - 1]
                            for part in range(3):
                                came[t, slot, at, part] = came[t, slot, at - 1, part]
                            at -= 1
                        best[t, slot, at] = cost
                        came[t, slot, at, 0], came[t, slot, at, 1] = first, state
                        came[t, slot, at, 2] = rank
        for place in range(count):
            totals[place, i] = best[hours, 0, place]
            t, slot, rank = hours, 0, place
            while t > 0 and totals[place, i] < np.inf:
                first, state = came[t, slot, rank, 0], came[t, slot, rank, 1]
                for k in range(max(first, 0), t):
                    patterns[place, i, k] = state == 1
                t, slot, rank = first, 1 - state, came[t, slot, rank, 2]
    return patterns, totals
