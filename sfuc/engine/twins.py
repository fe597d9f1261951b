"""Identical units can trade hours at no cost, which a reader would take for a change."""

from collections import defaultdict
from itertools import combinations

import numpy as np

from sfuc.case import Case
from sfuc.case.matching import figures_of
from sfuc.common.arrays import Bools, hours_of
from sfuc.common.phrases import spans
from sfuc.engine.fleet import Fleet, fleet_of

_MOST_TRADES = 40  # that are priced


def untangled(case: Case, on: Bools, like: Bools) -> Bools:
    """A commitment that costs what ``on`` does, with twins' hours traded to be nearer ``like``."""
    fleet, on, twins = fleet_of(case), on.copy(), defaultdict(list)
    for j in np.flatnonzero((on != like).any(axis=1)).tolist():
        twins[figures_of(case.units[j]), fleet.lock[j].tobytes()].append(j)
    span = fleet.p_max - fleet.p_min
    free = np.minimum(fleet.ramp_up, fleet.ramp_down) >= span
    free &= np.minimum(fleet.start_limit, fleet.stop_limit) >= fleet.p_max
    trials = _MOST_TRADES
    for a, b in (pair for rows in twins.values() for pair in combinations(rows[:12], 2)):
        gain = (on[a] != on[b]) * ((on[a] != like[a]).astype(int) + (on[b] != like[b]) - 1)
        if gain.max() <= 0:
            continue
        # With ramps, part of a run does not cost the same in another run.
        parts = spans(hours_of(on[a] != on[b])) if free[a] else []
        for first, last in [(1, case.hours), *parts]:
            if trials and gain[first - 1 : last].sum() > 0:
                trials, traded = trials - 1, on.copy()
                traded[[a, b], first - 1 : last] = on[[b, a], first - 1 : last]
                if _as_good(fleet, traded, on):
                    on, gain[first - 1 : last] = traded, 0
    return on


def _as_good(fleet: Fleet, new: Bools, old: Bools) -> bool:
    dearer = np.sum(fleet.switching_costs(new)) > np.sum(fleet.switching_costs(old)) + 1e-6
    return not (dearer or fleet.illegal(new).any())
