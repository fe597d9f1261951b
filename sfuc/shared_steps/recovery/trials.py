"""Repair a commitment by trial: change one unit near the worst hour, and dispatch the result.

This is for cases where the hourly margins mislead. Ramps can put the cure in another hour: a slow
unit may reach the peak only if another unit is off the hour before, and leaves it room to ramp up.
"""

import heapq
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools
from sfuc.components.thermal.fleet import Fleet
from sfuc.records import Dispatch, RecoveryDecision
from sfuc.runtime.control import Control
from sfuc.shared_steps.recovery.margins import decision_for
from sfuc.subproblems.pattern_search import rank_patterns

_BUDGET_UNIT_HOURS = 60_000  # dispatched in all, so that a large case gets few trials
# The first and last hour in which a unit is forced on or off, counted from the worst hour.
_WINDOWS = ((0, 0), (-1, -1), (-1, 0), (1, 1), (0, 1), (-2, -2), (-2, 0), (-3, 0), (0, 2))
_OFF, _ON = 0, 1


class Trial(NamedTuple):
    """A dispatch, and the changes that led to its commitment."""

    dispatched: Dispatch
    decisions: tuple[RecoveryDecision, ...]


def try_changes(
    fleet: Fleet,
    start: Dispatch,
    dispatch: Callable[[Bools], Dispatch],
    control: Control,
    max_trials: int,
) -> Trial:
    """Search best-first for the commitment with the fewest MW of violation.

    Args:
        fleet: The units.
        start: The infeasible dispatch to start from.
        dispatch: Dispatches a commitment, (units, hours).
        control: The time limit.
        max_trials: The most commitments to dispatch. A large case gets fewer.
    """
    max_trials = min(max_trials, _BUDGET_UNIT_HOURS // fleet.unit_hours)
    best = Trial(start, ())
    queue = [(start.total_violation, 0, best)]
    seen = {start.commitment.tobytes()}
    while queue:
        _, _, (parent, decisions) = heapq.heappop(queue)
        for j, on in _neighbours(fleet, parent):
            if best.dispatched.feasible or len(seen) > max_trials or not control.remaining:
                return best
            if on.tobytes() in seen:
                continue
            seen.add(on.tobytes())
            change = fleet.change(j, parent.commitment[j], on[j])
            decision = decision_for(change, parent.shortage, parent.surplus)
            trial = Trial(dispatch(on), (*decisions, decision))
            heapq.heappush(queue, (trial.dispatched.total_violation, len(seen), trial))
            if trial.dispatched.total_violation < best.dispatched.total_violation:
                best = trial
    return best


def _neighbours(fleet: Fleet, parent: Dispatch) -> Iterator[tuple[int, Bools]]:
    """Each unit with its nearest feasible pattern that is on, or off, around the worst hour."""
    on, timing = parent.commitment, fleet.timing
    units, worst_hour = np.arange(len(fleet.names)), int(parent.violation.argmax())
    # The cost of a state, (units, off or on, hours), is 1 where it is a change.
    distance = np.stack([on, ~on], axis=1).astype(float)
    distance[np.stack([timing.must_on, timing.must_off], axis=1)] = np.inf
    search = rank_patterns.for_size(fleet.unit_hours)
    for first, last in _WINDOWS:
        window = slice(max(worst_hour + first, 0), max(worst_hour + last + 1, 0))
        for forbidden_state in (_OFF, _ON):
            cost = distance.copy()
            cost[:, forbidden_state, window] = np.inf
            (patterns,), (hours_changed,) = search(timing.free_of_charge(), units, cost, 1)
            for j in np.flatnonzero(np.isfinite(hours_changed) & (hours_changed > 0)).tolist():
                changed = on.copy()
                changed[j] = patterns[j]
                yield j, changed
