"""The recursion of forward dynamic programming. A state is a set of running units.

    F(k, I) = P(k, I) + min over the states L kept in hour k-1 of  F(k-1, L) + S(L -> I)

F is the cost of the cheapest path to state I in hour k, P is that state's production cost, and S
is the start-up and shutdown cost of the transition. The schedule is traced back from the cheapest
state of the last hour.

Minimum up and down times and start-up costs depend on how long each unit has been on or off. A
state does not say that, so each path carries it along. Only one path is kept for each state. The
result is therefore sure to be optimal only if those times do not matter.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.thermal.fleet import Fleet
from sfuc.methods.forward_dp.states import all_states, priority_states
from sfuc.methods.hourly import economic_dispatch, violation_mw
from sfuc.records import Blocks
from sfuc.records.textbook import Trellis, TrellisColumn
from sfuc.runtime.control import Control

_BATCH_SIZE = 1024  # states that are handled at once, which limits the memory needed


class _KeptPaths(NamedTuple):
    """The paths from which the next hour continues."""

    cost: Floats  # F in $, (paths,)
    hours_in_state: Ints  # +3 for on for three hours, -2 for off for two, (paths, units)


class _Transitions(NamedTuple):
    """The best transition into each of some states. Arrays are (states,)."""

    came_from: Ints  # a position among the kept paths
    cost: Floats  # S in $
    violations: Floats  # how many minimum up and down times it violates


def build_trellis(
    fleet: Fleet, blocks: Blocks, max_paths: int, control: Control, *, every_state: bool
) -> Trellis:
    """Run the recursion through all hours, and trace back the cheapest path.

    Args:
        fleet: The units and the load.
        blocks: The linearised costs, for the dispatch of each state.
        max_paths: How many of each hour's cheapest states the next hour continues from.
        control: The time limit. Once it has passed, each hour tries only its smallest state.
        every_state: Whether to try all combinations of units, or only those of the priority list.

    Returns:
        The cheapest path's commitment and outputs in MW, with a column of states for each hour.
    """
    timing, hours = fleet.timing, fleet.shape[1]
    states = all_states(fleet) if every_state else priority_states(fleet)
    paths = _KeptPaths(cost=np.zeros(1), hours_in_state=timing.initial_hours[None, :])
    columns = []
    cut_short_from = None
    for k in range(hours):
        control.report(f"Trellis, hour {k + 1}")
        on = (states | timing.must_on[:, k]) & ~timing.must_off[:, k]
        tried, serves = _states_to_try(fleet, states, on, k, every_state=every_state)
        if not control.remaining and len(tried) > 1:
            tried = tried[:1]
            if cut_short_from is None:
                cut_short_from = k + 1
        column = _next_column(fleet, blocks, k, paths, on, tried, max_paths, serves=serves)
        columns.append(column)
        paths = _extend_paths(paths, column, on)
    if cut_short_from is not None:
        control.notices.append(
            f"The search was cut short, so from hour {cut_short_from} the trellis tried only the "
            "smallest state that serves each hour."
        )
    untraced = Trellis(
        name="trellis",
        commitment=np.zeros(fleet.shape, dtype=bool),
        power=np.zeros(fleet.shape),
        blocks=blocks,
        states=states,
        every_state=every_state,
        held_on=timing.must_on,
        held_off=timing.must_off,
        columns=tuple(columns),
        cut_short=cut_short_from,
    )
    commitment = untraced.commitment_to(hours)
    power = economic_dispatch(fleet, blocks, commitment)
    return replace(untraced, commitment=commitment, power=power)


def _states_to_try(
    fleet: Fleet, states: Bools, on: Bools, k: int, *, every_state: bool
) -> tuple[Ints, bool]:
    """The states that can serve hour k, and ``True``; or the nearest ones, and ``False``.

    ``on`` is ``states`` after the units that are held on or off in this hour have been applied.
    That can make two states the same, and only one of them is then tried.
    """
    if every_state:
        distinct = np.flatnonzero((on == states).all(axis=1))
    else:
        _, distinct = np.unique(on.sum(axis=1), return_index=True)
    violation = violation_mw(fleet, on[distinct].T, np.full(len(distinct), k))
    smallest = violation.min()
    return distinct[violation <= smallest + EPSILON_MW], bool(smallest == 0)


def _next_column(
    fleet: Fleet,
    blocks: Blocks,
    k: int,
    paths: _KeptPaths,
    on: Bools,
    tried: Ints,
    max_paths: int,
    *,
    serves: bool,
) -> TrellisColumn:
    """One step of the recursion: F(k, I) for the ``tried`` rows of ``on``, cheapest first."""
    batches = [on[rows] for rows in np.split(tried, range(_BATCH_SIZE, len(tried), _BATCH_SIZE))]
    transitions = [_best_transitions(fleet, paths, batch) for batch in batches]
    came_from = np.concatenate([each.came_from for each in transitions])
    switching = np.concatenate([each.cost for each in transitions])
    violations = np.concatenate([each.violations for each in transitions])
    production = np.concatenate([_production_cost(fleet, blocks, batch, k) for batch in batches])
    total = paths.cost[came_from] + switching + production

    # If every state violates a minimum time, those with the fewest violations go on to recovery.
    reached = np.flatnonzero(violations == violations.min())
    reached = reached[np.argsort(total[reached], kind="stable")]
    return TrellisColumn(
        state=tried[reached],
        came_from=came_from[reached],
        running=production[reached],
        switching=switching[reached],
        total=total[reached],
        kept=len(reached[:max_paths]),
        tried=tried,
        serves=serves,
        keeps_minimum_times=bool(violations.min() == 0),
    )


def _best_transitions(fleet: Fleet, paths: _KeptPaths, on: Bools) -> _Transitions:
    """For each state in ``on``, (states, units), the path L that minimises F(k-1, L) + S(L -> I).

    Only the paths that violate the fewest minimum times are considered.
    """
    timing, hours_in_state = fleet.timing, paths.hours_in_state
    # These are (paths, units).
    was_on = hours_in_state > 0
    cost_if_on = fleet.start_cost(-hours_in_state.T).T * ~was_on
    cost_if_off = timing.shutdown_cost * was_on
    may_not_start = ~was_on & (-hours_in_state < timing.min_down)
    may_not_stop = was_on & (hours_in_state < timing.min_up)
    # A matrix product sums over the units for every pair at once. These are (states, paths).
    on_and_off = np.hstack([on, ~on]).astype(float)
    cost = on_and_off @ np.hstack([cost_if_on, cost_if_off]).T
    violations = on_and_off @ np.hstack([may_not_start, may_not_stop]).T

    fewest = violations.min(axis=1)
    best = np.where(violations > fewest[:, None], np.inf, paths.cost + cost).argmin(axis=1)
    return _Transitions(came_from=best, cost=cost[np.arange(len(on)), best], violations=fewest)


def _production_cost(fleet: Fleet, blocks: Blocks, on: Bools, k: int) -> Floats:
    """P(k, I) in $ for each state in ``on``, (states, units)."""
    power = economic_dispatch(fleet, blocks, on.T, np.full(len(on), k))
    return (fleet.curves.cost(power) * on.T).sum(axis=0)


def _extend_paths(paths: _KeptPaths, column: TrellisColumn, on: Bools) -> _KeptPaths:
    """The paths to the states that ``column`` keeps."""
    kept = slice(column.kept)
    before = paths.hours_in_state[column.came_from[kept]]
    if_on, if_off = before.clip(min=0) + 1, before.clip(max=0) - 1
    return _KeptPaths(
        cost=column.total[kept], hours_in_state=np.where(on[column.state[kept]], if_on, if_off)
    )
