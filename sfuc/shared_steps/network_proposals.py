"""Which unit to start or stop, where redispatch alone leaves a line overloaded.

The dispatch prices an overload far above any fuel. So its locational marginal prices (LMPs) are
very high where more output would relieve the line, and very low where less would. Scaled to at
most 1, they estimate the MW of relief for each MW of a unit's output.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats
from sfuc.components.thermal.fleet import Fleet
from sfuc.components.thermal.output_limits import output_limits
from sfuc.records import Dispatch
from sfuc.shared_steps.recovery.margins import cost_of_changing, running_loss
from sfuc.subproblems.pattern_search import rank_patterns

_NEGLIGIBLE_RELIEF = 1e-3
_SIGNIFICANT_SHARE = 0.2  # of the most relief that a unit could give in any hour
# A slow unit needs time to ramp, so it is also tried with up to this many more hours on each side.
_MAX_LEAD_HOURS = 2
# One change that does the job is easier to follow than many small ones. To favour it, each proposal
# gets the same fixed charge: this factor, times the mean price, times all MW that need relief.
_CHARGE_FOR_A_CHANGE = 0.5


class _Sensitivity(NamedTuple):
    """The estimated MW of relief for one more MW. It is 0 in hours that need no relief."""

    output: Floats  # (units, hours)
    reserve: Floats  # (hours,)

    def relief(self, fleet: Fleet, on: Bools) -> Floats:
        """The most relief that each unit-hour of the commitment ``on`` can give, in MW."""
        low, high, max_available = output_limits(fleet, on)
        net = self.output - self.reserve  # a MW of output is a MW less of headroom
        return np.maximum(net * low, net * high) + self.reserve * max_available


def propose_changes(
    fleet: Fleet, current: Dispatch, to_relieve: Floats, price: Floats
) -> Iterator[Bools]:
    """Commitments with one unit changed, in order of their cost for each MW of relief.

    Args:
        fleet: The units.
        current: The dispatch under the flow limits.
        to_relieve: The MW of overload, shortage, surplus or shed load, (hours,).
        price: What energy is worth without the flow limits, in $/MWh, (hours,).

    Yields:
        Commitments, (units, hours). The changed unit keeps its minimum up and down times.
    """
    on, sensitivity = current.commitment, _sensitivity(fleet, current, to_relieve)
    relief_now, switching_now = sensitivity.relief(fleet, on), _switching_cost(fleet, on)
    # The $ that each unit-hour would lose at these prices by being in the other state.
    change_cost = cost_of_changing(running_loss(fleet, price), on)
    charge = _CHARGE_FOR_A_CHANGE * abs(price).mean() * to_relieve.sum()

    proposals = {}
    for wanted in _wanted_changes(on, sensitivity, relief_now):
        new = _nearest_feasible(fleet, on, wanted, change_cost)
        relief = np.minimum(sensitivity.relief(fleet, new) - relief_now, to_relieve).sum(axis=1)
        cost = (change_cost * (new != on)).sum(axis=1)
        cost += (_switching_cost(fleet, new) - switching_now).clip(0)
        cost += charge
        for j in np.flatnonzero(relief > _NEGLIGIBLE_RELIEF).tolist():
            proposals[j, new[j].tobytes()] = cost[j] / relief[j], j, new[j]
    for _, j, pattern in sorted(proposals.values(), key=lambda proposal: proposal[:2]):
        changed = on.copy()
        changed[j] = pattern
        yield changed


def _sensitivity(fleet: Fleet, current: Dispatch, to_relieve: Floats) -> _Sensitivity:
    resources, reserve_price = current.resources, current.reserve_price
    assert resources is not None and reserve_price is not None
    highest_price = max(
        np.abs(resources.line_prices).max(), reserve_price.max(), np.abs(current.price).max()
    )
    scale = (to_relieve > 0) / max(highest_price, 1e-9)
    return _Sensitivity(resources.bus_prices[fleet.bus] * scale, reserve_price * scale)


def _wanted_changes(on: Bools, sensitivity: _Sensitivity, relief_now: Floats) -> list[Bools]:
    """Sets of unit-hours to switch, each (units, hours).

    The first sets switch units on where they would give relief, with 0, 1, ... more hours on each
    side. The last switches units off where even their lowest output adds to an overload.
    """
    effect = np.maximum(sensitivity.output, sensitivity.reserve)
    # A unit is wanted in the hours in which it matters, and not wherever it has a slight effect.
    threshold = _SIGNIFICANT_SHARE * effect.max(axis=1, keepdims=True)
    helpful = effect > np.maximum(threshold, _NEGLIGIBLE_RELIEF)
    starts = [_widened(helpful, lead) & ~on for lead in range(_MAX_LEAD_HOURS + 1)]
    return [*starts, on & (relief_now < -_NEGLIGIBLE_RELIEF)]


def _nearest_feasible(fleet: Fleet, on: Bools, wanted: Bools, change_cost: Floats) -> Bools:
    """Each unit's feasible on/off pattern that switches most of ``wanted``, and little else."""
    timing = fleet.timing
    any_cost = change_cost.sum(axis=1) + timing.startup_costs.max(axis=1) + timing.shutdown_cost
    reward = 1e3 * any_cost[:, None]
    # A running hour that was not asked for is dropped only if a wanted change needs that.
    switch_cost = np.where(wanted, -reward, np.where(on, 1e-2 * reward, change_cost))
    # (units, off or on, hours). Off is forbidden where a unit must be on, and the reverse.
    state_cost = np.stack([switch_cost * on, switch_cost * ~on], axis=1)
    state_cost[np.stack([timing.must_on, timing.must_off], axis=1)] = np.inf
    units = np.flatnonzero(wanted.any(axis=1))
    search = rank_patterns.for_size(fleet.unit_hours)  # dynamic programming, unit by unit
    (patterns,), _ = search(timing, units, state_cost[units].copy(), 1)
    new = on.copy()
    new[units] = patterns
    return new


def _switching_cost(fleet: Fleet, on: Bools) -> Floats:
    startup, shutdown = fleet.switching_costs(on)
    return startup + shutdown


def _widened(flags: Bools, hours: int) -> Bools:
    """The ``flags`` (units, hours), with so many ``hours`` on each side of them set too."""
    padded = np.pad(flags, ((0, 0), (hours, hours)))
    shifted = [padded[:, shift : shift + flags.shape[1]] for shift in range(2 * hours + 1)]
    return np.any(shifted, axis=0)
