"""What a commitment lets each unit produce: (6) to (10) with start-up and shutdown limits."""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.components.thermal.fleet import Fleet


class OutputLimits(NamedTuple):
    """Bounds that hold whatever the dispatch; all are 0 where a unit is off."""

    low: Floats
    high: Floats
    max_available: Floats  # on available output; above ``high`` while a unit comes down to stop


def run_starts(fleet: Fleet, on: Bools) -> Ints:
    """For each running cell, the hour (from 0) in which its run began; -1 if before hour 1."""
    starts = np.where(on & ~fleet.was_on(on), np.arange(on.shape[1]), -1)
    return np.maximum.accumulate(starts, axis=1)


def hours_ahead(on: Bools) -> Ints:
    """For each running cell, how many more hours the run lasts within the horizon."""
    hour = np.arange(on.shape[1])
    next_off = np.minimum.accumulate(np.where(on, len(hour), hour)[:, ::-1], axis=1)[:, ::-1]
    return next_off - hour - 1


def output_limits(fleet: Fleet, on: Bools) -> OutputLimits:
    """Follow each run up from its start, and down to its stop, as fast as its ramps allow."""
    hour = np.arange(on.shape[1])
    start = run_starts(fleet, on)
    carried, age = start < 0, hour - start.clip(0)
    first = np.where(carried, fleet.first_hour_max[:, None], fleet.startup_limit[:, None])
    rising = np.minimum(first + age * fleet.ramp_up[:, None], fleet.p_max[:, None])
    ahead = hours_ahead(on)
    falling = fleet.shutdown_limit[:, None] + ahead * fleet.ramp_down[:, None]
    high = np.where(hour + ahead < hour[-1], np.minimum(rising, falling), rising)
    descent = np.where(
        carried, fleet.first_hour_min[:, None] - hour * fleet.ramp_down[:, None], 0.0
    )
    low = np.minimum(np.maximum(descent, fleet.p_min[:, None]), high)
    return OutputLimits(low * on, high * on, np.where(ahead == 0, high, rising) * on)


def available_output(fleet: Fleet, on: Bools, power: Floats, ceiling: Floats) -> Floats:
    """The left side of (5), cell by cell, for one dispatch."""
    reach = np.where(on[:, :-1], power[:, :-1] + fleet.ramp_up[:, None], np.inf)
    return np.hstack([ceiling[:, :1], np.minimum(ceiling[:, 1:], reach)])


def max_available_output(fleet: Fleet) -> Floats:
    """An upper bound on each cell's available output, whatever the schedule."""
    allowed = ~fleet.timing.must_off
    # A unit that crawls up from before hour 1 may do better to stop and start again.
    age = np.arange(fleet.shape[1]) - fleet.timing.min_down[:, None]
    anew = np.minimum(
        fleet.startup_limit[:, None] + age * fleet.ramp_up[:, None], fleet.p_max[:, None]
    )
    unbroken = (
        np.logical_and.accumulate(allowed, axis=1) & (fleet.timing.initial_hours > 0)[:, None]
    )
    return np.maximum(output_limits(fleet, allowed).max_available, anew * (unbroken & (age >= 0)))


def min_output(fleet: Fleet) -> Floats:
    """A lower bound on each cell's output, whatever the schedule."""
    return output_limits(fleet, fleet.timing.must_on).low
