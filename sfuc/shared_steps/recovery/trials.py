"""Where the margins mislead, try changes near the troubled hours on the dispatch itself.

Ramps can make the cure lie in another hour: a slow unit reaches the peak only if a neighbour is
off the hour before and leaves it room to climb.
"""

import heapq
from collections.abc import Callable, Iterator

import numpy as np

from sfuc.common.arrays import Bools
from sfuc.components.thermal.fleet import Fleet
from sfuc.records import Dispatch, RecoveryDecision
from sfuc.runtime.control import Control
from sfuc.shared_steps.recovery.margins import decision_for
from sfuc.subproblems.pattern_search import rank_patterns

_TRIAL_UNIT_HOURS = 60_000  # cells dispatched in all, so that a large case gets few trials
_WINDOWS = ((0, 0), (-1, -1), (-1, 0), (1, 1), (0, 1), (-2, -2), (-2, 0), (-3, 0), (0, 2))

_Steps = tuple[RecoveryDecision, ...]


def try_changes(
    fleet: Fleet,
    start: Dispatch,
    dispatched: Callable[[Bools], Dispatch],
    control: Control,
    most: int,
) -> tuple[Dispatch, _Steps]:
    """A best-first search by the MW missed. Returns the best dispatch and the way to it."""
    best: tuple[Dispatch, _Steps] = (start, ())
    queue = [(start.total_violation, 0, *best)]
    seen = {start.commitment.tobytes()}
    trials = min(most, _TRIAL_UNIT_HOURS // fleet.unit_hours)
    while queue:
        _, _, parent, steps = heapq.heappop(queue)
        for j, on in _neighbours(fleet, parent):
            if best[0].feasible or len(seen) > trials or not control.remaining:
                return best
            if on.tobytes() in seen:
                continue
            seen.add(on.tobytes())
            child, change = dispatched(on), fleet.change(j, parent.commitment[j], on[j])
            way = (*steps, decision_for(change, parent.shortage, parent.surplus))
            heapq.heappush(queue, (child.total_violation, len(seen), child, way))
            if child.total_violation < best[0].total_violation:
                best = child, way
    return best


def _neighbours(fleet: Fleet, outputs: Dispatch) -> Iterator[tuple[int, Bools]]:
    """For each unit, the nearest legal pattern that is on, or off, around the worst hour."""
    on, timing, units = outputs.commitment, fleet.timing, np.arange(len(fleet.names))
    worst = int(outputs.violation.argmax())
    distance = np.stack([on, ~on], axis=1).astype(float)
    distance[np.stack([timing.must_on, timing.must_off], axis=1)] = np.inf
    search = rank_patterns.for_size(fleet.unit_hours)
    for first, last in _WINDOWS:
        for banned in (0, 1):
            cost = distance.copy()
            cost[:, banned, max(worst + first, 0) : max(worst + last + 1, 0)] = np.inf
            patterns, totals = search(timing.free_of_charge(), units, cost, 1)
            for j in np.flatnonzero(np.isfinite(totals[0]) & (totals[0] > 0)).tolist():
                changed = on.copy()
                changed[j] = patterns[0, j]
                yield j, changed
