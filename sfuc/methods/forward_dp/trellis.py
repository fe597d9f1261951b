"""The forward recursion, and the trace back.

Each path carries its units' clocks: +3 is on for three hours, -2 is off for two. A state keeps one
path, whatever its clocks, so the result is the optimum only where clocks do not matter.
"""

from dataclasses import replace

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.thermal.fleet import Fleet
from sfuc.methods.forward_dp.states import all_states, stacks
from sfuc.methods.hourly import missed, outputs
from sfuc.records import Blocks
from sfuc.records.textbook import Trellis, TrellisColumn
from sfuc.runtime.control import Control

_BATCH = 1024  # states handled at once, which bounds the memory


def trellis(
    fleet: Fleet, blocks: Blocks, paths: int, control: Control, *, every_state: bool
) -> Trellis:
    """Go forward through the hours, keeping the ``paths`` cheapest states of each."""
    timing, hours = fleet.timing, fleet.shape[1]
    states = all_states(fleet) if every_state else stacks(fleet)
    clocks, totals, columns, hurried = timing.initial_hours[None, :], np.zeros(1), [], []
    for k in range(hours):
        control.report(f"Trellis, hour {k + 1}")
        on = (states | timing.must_on[:, k]) & ~timing.must_off[:, k]
        tried, serves = _candidates(fleet, states, on, k, every_state=every_state)
        if not control.remaining and len(tried) > 1:
            tried = tried[:1]
            hurried.append(k + 1)
        batches = np.split(tried, range(_BATCH, len(tried), _BATCH))
        ways = [_ways_in(fleet, clocks, totals, on[batch]) for batch in batches]
        came_from, switching, breaches = map(np.concatenate, zip(*ways, strict=True))
        running = np.concatenate([_running(fleet, blocks, on[batch], k) for batch in batches])
        total = totals[came_from] + switching + running

        reached = np.flatnonzero(breaches == breaches.min())
        reached = reached[np.argsort(total[reached], kind="stable")]
        kept, legal = reached[:paths], not breaches.min()
        costs = running[reached], switching[reached], total[reached]
        columns.append(
            TrellisColumn(
                tried[reached], came_from[reached], *costs, len(kept), tried, serves, legal
            )
        )
        before, totals = clocks[came_from[kept]], total[kept]
        clocks = np.where(on[tried[kept]], before.clip(min=0) + 1, before.clip(max=0) - 1)
    if hurried:
        control.notices.append(
            f"The search was cut short, so from hour {hurried[0]} the trellis tried only the "
            "smallest state that serves each hour."
        )
    held, nothing = (timing.must_on, timing.must_off), np.zeros(fleet.shape)
    stage = Trellis(
        "trellis", nothing > 0, nothing, blocks, states, every_state, *held, tuple(columns),
        min(hurried, default=None),
    )  # fmt: skip
    on = stage.commitment_to(hours)
    return replace(stage, commitment=on, power=outputs(fleet, blocks, on))


def _candidates(
    fleet: Fleet, states: Bools, on: Bools, k: int, *, every_state: bool
) -> tuple[Ints, bool]:
    """The states that can serve hour ``k``; or, with ``False``, those that come nearest."""
    if every_state:
        distinct = np.flatnonzero((on == states).all(axis=1))
    else:  # units that are held can make two stacks the same
        distinct = np.unique(on.sum(axis=1), return_index=True)[1]
    miss = missed(fleet, on[distinct].T, np.full(len(distinct), k))
    return distinct[miss <= miss.min() + EPSILON_MW], not miss.min()


def _ways_in(fleet: Fleet, clocks: Ints, totals: Floats, on: Bools) -> tuple[Ints, Floats, Floats]:
    """For each state, its best path so far, the cost of switching, and the minimum times broken."""
    timing, was_on = fleet.timing, clocks > 0
    starts = fleet.start_cost(-clocks.T).T * ~was_on
    stops = timing.shutdown_cost * was_on
    may_not_start = ~was_on & (-clocks < timing.min_down)
    may_not_stop = was_on & (clocks < timing.min_up)
    # Each product is a table of states by paths.
    wanted = np.hstack([on, ~on]).astype(float)
    switching = wanted @ np.hstack([starts, stops]).T
    breaches = wanted @ np.hstack([may_not_start, may_not_stop]).T
    fewest = breaches.min(axis=1)
    best = np.where(breaches > fewest[:, None], np.inf, totals + switching).argmin(axis=1)
    return best, switching[np.arange(len(on)), best], fewest


def _running(fleet: Fleet, blocks: Blocks, on: Bools, k: int) -> Floats:
    """What each state costs in hour ``k``."""
    power = outputs(fleet, blocks, on.T, np.full(len(on), k))
    return (fleet.curves.cost(power) * on.T).sum(axis=0)
