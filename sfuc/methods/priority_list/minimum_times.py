"""The textbook's rule for minimum times: a unit that may not stop yet stays on."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from sfuc.common.arrays import Bools
from sfuc.components.thermal.fleet import Fleet
from sfuc.methods.hourly import outputs
from sfuc.records import Change, Stage
from sfuc.records.textbook import MinimumTimes, TimeRepair


def minimum_times(fleet: Fleet, stage: Stage) -> MinimumTimes:
    """Mend by adding hours. What a pin forbids is left for recovery."""
    on, power = stage.commitment.copy(), stage.power
    broken = np.flatnonzero(fleet.violating_units(on)).tolist()
    if repairs := tuple(repair for j in broken for repair in _mend(fleet, j, on[j])):
        power = outputs(fleet, stage.blocks, on)
    return MinimumTimes("minimum_times", on, power, stage.blocks, repairs)


def _mend(fleet: Fleet, j: int, on: Bools) -> Iterator[TimeRepair]:
    """Go through one unit's stops in order, and change its pattern in place."""
    timing, hours = fleet.timing, len(on)
    min_up, min_down = int(timing.min_up[j]), int(timing.min_down[j])
    run = max(int(timing.initial_hours[j]), 0)
    for k in range(hours):
        if run and not on[k]:
            rest = int(on[k:].argmax())  # until it is next wanted; 0 if never
            rule: Literal["min_up", "min_down"]
            if 0 < rest < min_down:
                rule, lasted, minimum, end = "min_down", rest, min_down, k + rest
            else:
                rule, lasted, minimum = "min_up", run, min_up
                end = k + min(min_up - run, rest or hours - k)
            if lasted < minimum and not timing.must_off[j, k:end].any():
                on[k:end] = True
                added = Change(fleet.names[j], tuple(range(k + 1, end + 1)), ())
                yield TimeRepair(added, rule, lasted, minimum)
        run = run + 1 if on[k] else 0
