"""The priority list's repair of minimum up and down times: a unit that may not stop stays on."""

from typing import Literal, NamedTuple

import numpy as np

from sfuc.common.arrays import Bools
from sfuc.components.thermal.fleet import Fleet
from sfuc.methods.hourly import economic_dispatch
from sfuc.records import Change, Stage
from sfuc.records.textbook import MinimumTimes, TimeRepair


class _EarlyStop(NamedTuple):
    """A shutdown that violates a minimum time. All numbers are hours."""

    constraint: Literal["min_up", "min_down"]
    lasted: int  # the period on before the shutdown, or the period off after it
    minimum: int
    hours_to_add: int


def repair_minimum_times(fleet: Fleet, stage: Stage) -> MinimumTimes:
    """Add hours to the commitment of ``stage`` until the units of ``fleet`` meet minimum times.

    A repair that would need a unit while it is held off is left to recovery.

    Returns:
        The new commitment, its outputs in MW, and each repair.
    """
    on = stage.commitment.copy()
    repairs = []
    for j in np.flatnonzero(fleet.violating_units(on)).tolist():
        repairs += _repair_unit(fleet, j, on[j])
    power = economic_dispatch(fleet, stage.blocks, on) if repairs else stage.power
    return MinimumTimes(
        name="minimum_times",
        commitment=on,
        power=power,
        blocks=stage.blocks,
        decisions=tuple(repairs),
    )


def _repair_unit(fleet: Fleet, j: int, pattern: Bools) -> list[TimeRepair]:
    """Go through the shutdowns of unit j in order, and change its on/off ``pattern`` in place."""
    timing = fleet.timing
    min_up, min_down = int(timing.min_up[j]), int(timing.min_down[j])
    hours_on = max(int(timing.initial_hours[j]), 0)
    repairs = []
    for k in range(len(pattern)):
        if hours_on > 0 and not pattern[k]:
            stop = _early_stop(pattern[k:], hours_on, min_up, min_down)
            if stop is not None and not timing.must_off[j, k : k + stop.hours_to_add].any():
                pattern[k : k + stop.hours_to_add] = True
                added = tuple(range(k + 1, k + 1 + stop.hours_to_add))
                change = Change(unit=fleet.names[j], added=added, dropped=())
                repairs.append(TimeRepair(change, stop.constraint, stop.lasted, stop.minimum))
        hours_on = hours_on + 1 if pattern[k] else 0
    return repairs


def _early_stop(from_stop: Bools, hours_on: int, min_up: int, min_down: int) -> _EarlyStop | None:
    """What a shutdown violates, if anything. ``from_stop`` is the pattern from that hour on."""
    first_on = int(from_stop.argmax())
    restarts = first_on > 0
    hours_off = first_on if restarts else len(from_stop)
    if restarts and hours_off < min_down:
        return _EarlyStop("min_down", lasted=hours_off, minimum=min_down, hours_to_add=hours_off)
    if hours_on < min_up:
        hours_to_add = min(min_up - hours_on, hours_off)
        return _EarlyStop("min_up", lasted=hours_on, minimum=min_up, hours_to_add=hours_to_add)
    return None
