"""Identical units. Counting them instead of telling them apart makes a far smaller problem, and
they can trade hours at no cost, which a reader would take for a change."""

from collections import defaultdict
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np

from sfuc.case import Case
from sfuc.case.matching import parameters_of
from sfuc.common.arrays import Bools, Floats, Ints, hours_of
from sfuc.common.phrases import spans
from sfuc.components.system import fleet_of
from sfuc.components.thermal.fleet import Fleet

_MOST_TRADES = 40  # that are priced


class IdenticalUnits:
    """Groups of units whose sums say all that matters; most groups have only one.

    That holds for identical units at one bus, without ramps, whose start is hot or, dearer, cold.
    ``fleet`` has one unit of each group, and ``group`` gives each unit's row there.
    """

    def __init__(self, whole: Fleet) -> None:
        timing, steps = whole.timing, np.diff(whole.timing.startup_costs)
        simple = _unramped(whole) & ((steps != 0).sum(axis=1) <= 1) & (steps >= 0).all(axis=1)
        own = np.where(simple, -1, np.arange(len(simple)))
        figures = np.column_stack([own, whole.bus, *whole.curves, *timing[:-2]])
        rows: dict[bytes, int] = {}
        keys = (a.tobytes() + b.tobytes() for a, b in zip(figures, whole.lock, strict=True))
        self.group = np.array([rows.setdefault(key, len(rows)) for key in keys])
        _, first, self.copies = np.unique(self.group, return_index=True, return_counts=True)
        self.whole, self.fleet = whole, whole.subset(first)

    def count(self, cells: Bools | Floats) -> Any:
        """Each group's sums of a table of units by hours."""
        sums = np.zeros(self.fleet.shape, dtype=np.result_type(cells, np.int64))
        np.add.at(sums, self.group, cells)
        return sums

    def spread(self, running: Ints, starts: Ints, stops: Ints) -> Bools:
        """A commitment with these counts. The hot unit that is nearest to cold starts first."""
        on, timing = running[self.group] > 0, self.fleet.timing
        for g in np.flatnonzero(self.copies > 1).tolist():
            units = np.flatnonzero(self.group == g)
            spell = np.full(len(units), timing.initial_hours[g])
            for k in range(on.shape[1]):
                now = spell > 0
                if starts[g, k] or stops[g, k]:
                    tier = (timing.startup_lags[g, 1:] <= -spell[:, None]).sum(axis=1)
                    rested = -spell >= timing.min_down[g]
                    order = np.lexsort((spell, timing.startup_costs[g, tier], ~rested))
                    now[np.argsort(-spell, kind="stable")[: stops[g, k]]] = False
                    now[order[: starts[g, k]]] = True
                on[units, k] = now
                spell = np.where(now, spell.clip(0) + 1, spell.clip(max=0) - 1)
        return on


identical_units_of = lru_cache(maxsize=16)(IdenticalUnits)


def _unramped(fleet: Fleet) -> Bools:
    free = np.minimum(fleet.ramp_up, fleet.ramp_down) >= fleet.p_max - fleet.p_min
    return free & (np.minimum(fleet.startup_limit, fleet.shutdown_limit) >= fleet.p_max)


def swap_identical_units(case: Case, on: Bools, like: Bools) -> Bools:
    """A commitment that costs what ``on`` does, with twins' hours traded to be nearer ``like``."""
    fleet, on, twins = fleet_of(case), on.copy(), defaultdict(list)
    for j in np.flatnonzero((on != like).any(axis=1)).tolist():
        twins[parameters_of(case.units[j]), fleet.lock[j].tobytes()].append(j)
    free, trials = _unramped(fleet), _MOST_TRADES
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
    return not (dearer or fleet.violating_units(new).any())
