"""The limits on each unit's output that follow from a commitment.

These are (6) to (10) of the SF paper, with start-up and shutdown limits. A run is an unbroken
stretch of hours in which a unit is on. Every array is (units, hours), and outputs are in MW.
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.components.thermal.fleet import Fleet


class OutputLimits(NamedTuple):
    """Limits that hold whatever the dispatch. All are 0 where a unit is off."""

    low: Floats
    high: Floats
    # The most that counts towards reserve. It is above ``high`` while a unit ramps down to a stop.
    max_available: Floats


def run_starts(fleet: Fleet, on: Bools) -> Ints:
    """Where a unit is ``on``, the hour (from 0) in which its run began; -1 if before hour 1."""
    starts = np.where(on & ~fleet.was_on(on), np.arange(on.shape[1]), -1)
    return np.maximum.accumulate(starts, axis=1)


def hours_ahead(on: Bools) -> Ints:
    """Where a unit is ``on``, how many more hours its run lasts within the horizon."""
    hour = np.arange(on.shape[1])
    off_hours = np.where(on, len(hour), hour)
    next_off = np.minimum.accumulate(off_hours[:, ::-1], axis=1)[:, ::-1]
    return next_off - hour - 1


def output_limits(fleet: Fleet, on: Bools) -> OutputLimits:
    """The limits of the units in ``fleet`` under the commitment ``on``.

    Each run ramps up from its start, and down to its stop, as fast as the unit can:

        high[j, t] = min(p_max[j],
                         startup_limit[j] + ramp_up[j] * hours since the start,
                         shutdown_limit[j] + ramp_down[j] * hours until the last one)

    A run that began before hour 1 ramps from the unit's initial output instead.
    """
    hour = np.arange(on.shape[1])
    start = run_starts(fleet, on)
    began_before = start < 0
    hours_since_start, hours_left = hour - start.clip(0), hours_ahead(on)

    first_max = np.where(began_before, fleet.first_hour_max[:, None], fleet.startup_limit[:, None])
    ramping_up = first_max + hours_since_start * fleet.ramp_up[:, None]
    ramping_up = np.minimum(ramping_up, fleet.p_max[:, None])
    ramping_down = fleet.shutdown_limit[:, None] + hours_left * fleet.ramp_down[:, None]
    stops_within_horizon = hour + hours_left < hour[-1]
    high = np.where(stops_within_horizon, np.minimum(ramping_up, ramping_down), ramping_up)

    from_initial_output = fleet.first_hour_min[:, None] - hour * fleet.ramp_down[:, None]
    low = np.maximum(np.where(began_before, from_initial_output, 0.0), fleet.p_min[:, None])
    return OutputLimits(
        low=np.minimum(low, high) * on,
        high=high * on,
        max_available=np.where(hours_left == 0, high, ramping_up) * on,
    )


def available_output(fleet: Fleet, on: Bools, power: Floats, ceiling: Floats) -> Floats:
    """Each unit's term on the left side of the reserve constraint (5), for the outputs ``power``.

        available[j, t] = min(ceiling[j, t], power[j, t-1] + ramp_up[j])

    ``ceiling`` is the ``max_available`` of the commitment ``on``.
    """
    after_one_ramp = np.where(on[:, :-1], power[:, :-1] + fleet.ramp_up[:, None], np.inf)
    return np.hstack([ceiling[:, :1], np.minimum(ceiling[:, 1:], after_one_ramp)])


def max_available_output(fleet: Fleet) -> Floats:
    """An upper bound on the available output of each unit in ``fleet``, under any commitment."""
    allowed = ~fleet.timing.must_off
    always_on = output_limits(fleet, allowed).max_available
    # A unit that ramps slowly from a low initial output may get higher by stopping and restarting.
    hours_since_restart = np.arange(fleet.shape[1]) - fleet.timing.min_down[:, None]
    restarted = fleet.startup_limit[:, None] + hours_since_restart * fleet.ramp_up[:, None]
    restarted = np.minimum(restarted, fleet.p_max[:, None])
    initially_on = fleet.timing.initial_hours[:, None] > 0
    in_first_run = np.logical_and.accumulate(allowed, axis=1) & initially_on
    return np.maximum(always_on, restarted * (in_first_run & (hours_since_restart >= 0)))


def min_output(fleet: Fleet) -> Floats:
    """A lower bound on the output of each unit in ``fleet``, under any commitment."""
    return output_limits(fleet, fleet.timing.must_on).low
