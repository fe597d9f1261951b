"""Groups of identical thermal units, which make a problem smaller.

There are two groupings, because the two uses ask for different things:

* ``identical_price_takers`` groups all units with equal data. At given prices they choose the same
  schedule, so one subproblem serves the group.
* ``identical_units_of`` is stricter. It groups only units that a MILP can count, with one integer
  variable an hour for the group, and whose schedules can be recovered from the counts.

Identical units can also exchange hours at no cost, which a reader would mistake for a real change.
``swap_identical_units`` undoes such exchanges.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sfuc.case import Case
from sfuc.case.matching import parameters_of
from sfuc.common.arrays import Bools, Floats, Ints, hours_of, read_only
from sfuc.common.phrases import spans
from sfuc.components.system import fleet_of
from sfuc.components.thermal.fleet import Fleet

# Checking a swap takes a pass over the whole commitment, so their number is limited.
_MAX_SWAPS_TRIED = 40
_MAX_UNITS_PAIRED = 12  # of one group; the number of pairs grows with its square


@dataclass(frozen=True, eq=False)
class IdenticalUnits:
    """A fleet divided into groups of identical units at one bus. Most groups have only one unit.

    Attributes:
        whole: The fleet with all its units.
        fleet: A fleet with one unit of each group.
        group: The group of each unit, which is its row in ``fleet``, (units,).
        first: The index in ``whole`` of the first unit of each group, (groups,).
        copies: The number of units in each group, (groups,).
    """

    whole: Fleet
    fleet: Fleet
    group: Ints
    first: Ints
    copies: Ints

    def count(self, table: Bools | Floats) -> Any:
        """The sums of a (units, hours) ``table`` over each group, (groups, hours)."""
        sums = np.zeros(self.fleet.shape, dtype=np.result_type(table, np.int64))
        np.add.at(sums, self.group, table)
        return sums

    def spread(self, running: Ints, starts: Ints, stops: Ints) -> Bools:
        """Turn counts of units back into a commitment.

        Args:
            running: How many units of each group are online, (groups, hours).
            starts: How many start up, (groups, hours).
            stops: How many shut down, (groups, hours).

        Returns:
            The commitment, (units, hours).
        """
        on = running[self.group] > 0
        for group in np.flatnonzero(self.copies > 1).tolist():
            on[self.group == group] = self._spread_group(group, starts[group], stops[group])
        return on

    def _spread_group(self, group: int, starts: Ints, stops: Ints) -> Bools:
        """The unit that has run longest stops first. Of the units that have served their minimum
        down time, the one with the cheapest start-up starts first, then the one offline longest."""
        timing = self.fleet.timing
        on = np.zeros((self.copies[group], len(starts)), dtype=bool)
        hours_in_state = np.full(len(on), timing.initial_hours[group])  # negative while offline
        for k in range(len(starts)):
            online = hours_in_state > 0
            if starts[k] or stops[k]:
                hours_off = -hours_in_state
                tier = (timing.startup_lags[group, 1:] <= hours_off[:, None]).sum(axis=1)
                too_soon = hours_off < timing.min_down[group]
                startup_cost = timing.startup_costs[group, tier]
                start_order = np.lexsort((hours_in_state, startup_cost, too_soon))
                stop_order = np.argsort(-hours_in_state, kind="stable")
                online[stop_order[: stops[k]]] = False
                online[start_order[: starts[k]]] = True
            on[:, k] = online
            hours_in_state = np.where(
                online, hours_in_state.clip(0) + 1, hours_in_state.clip(max=0) - 1
            )
        return on


def identical_price_takers(fleet: Fleet) -> IdenticalUnits:
    """The groups of units of ``fleet`` that choose the same schedule at any prices."""
    limits = [
        fleet.timing.must_on,
        fleet.timing.must_off,
        fleet.ramp_up,
        fleet.ramp_down,
        fleet.startup_limit,
        fleet.shutdown_limit,
        fleet.first_hour_min,
        fleet.first_hour_max,
    ]
    return _group_units(fleet, also_equal=limits)


@lru_cache(maxsize=16)
def identical_units_of(fleet: Fleet) -> IdenticalUnits:
    """The groups of units of ``fleet`` that a MILP can count instead of telling them apart.

    Counts determine the cost only for units without ramp limits that have at most a hot and a
    more expensive cold start-up. Any other unit is a group of its own.
    """
    cost_steps = np.diff(fleet.timing.startup_costs)
    hot_and_cold = ((cost_steps != 0).sum(axis=1) <= 1) & (cost_steps >= 0).all(axis=1)
    countable = _unramped(fleet) & hot_and_cold
    index_unless_countable = np.where(countable, -1, np.arange(len(countable)))
    return _group_units(fleet, also_equal=[index_unless_countable, fleet.lock])


def _group_units(fleet: Fleet, also_equal: Sequence[NDArray[Any]]) -> IdenticalUnits:
    """Group the units that agree in bus, costs, times and their rows of ``also_equal``."""
    timing = fleet.timing
    times = [timing.min_up, timing.min_down, timing.initial_hours, timing.startup_lags]
    costs = [*fleet.curves, timing.startup_costs, timing.shutdown_cost]
    data = np.column_stack([fleet.bus, *times, *costs, *also_equal])
    numbers: dict[bytes, int] = {}
    group = np.array([numbers.setdefault(row.tobytes(), len(numbers)) for row in data])
    _, first, copies = np.unique(group, return_index=True, return_counts=True)
    return read_only(
        IdenticalUnits(
            whole=fleet, fleet=fleet.subset(first), group=group, first=first, copies=copies
        )
    )


def _unramped(fleet: Fleet) -> Bools:
    """The units whose ramp, start-up and shutdown limits can never bind."""
    free = np.minimum(fleet.ramp_up, fleet.ramp_down) >= fleet.p_max - fleet.p_min
    return free & (np.minimum(fleet.startup_limit, fleet.shutdown_limit) >= fleet.p_max)


def swap_identical_units(case: Case, on: Bools, like: Bools) -> Bools:
    """Exchange hours between identical units so that a commitment resembles another one.

    Args:
        case: The case of both commitments.
        on: The commitment to change, (units, hours).
        like: The commitment to resemble, (units, hours).

    Returns:
        A new commitment that is as feasible as ``on`` and costs no more.
    """
    fleet, on = fleet_of(case), on.copy()
    unramped, tries_left = _unramped(fleet), _MAX_SWAPS_TRIED
    for a, b in _identical_pairs(case, among=(on != like).any(axis=1)):
        differ = on[a] != on[b]
        # +1 in an hour in which a swap makes both units match, -1 where it makes both mismatch.
        gain = differ * ((on[a] != like[a]).astype(int) + (on[b] != like[b]) - 1)
        if gain.max() <= 0:
            continue
        periods = [(1, case.hours)]
        if unramped[a]:  # with ramp limits, part of a run does not cost the same in another run
            periods += spans(hours_of(differ))
        for first, last in periods:
            hours = slice(first - 1, last)
            if tries_left and gain[hours].sum() > 0:
                tries_left -= 1
                swapped = on.copy()
                swapped[[a, b], hours] = on[[b, a], hours]
                if _is_as_good(fleet, swapped, on):
                    on, gain[hours] = swapped, 0
    return on


def _identical_pairs(case: Case, among: Bools) -> Iterator[tuple[int, int]]:
    lock, groups = fleet_of(case).lock, defaultdict(list)
    for j in np.flatnonzero(among).tolist():
        groups[parameters_of(case.units[j]), lock[j].tobytes()].append(j)
    for units in groups.values():
        yield from combinations(units[:_MAX_UNITS_PAIRED], 2)


def _is_as_good(fleet: Fleet, new: Bools, old: Bools) -> bool:
    costs_more = np.sum(fleet.switching_costs(new)) > np.sum(fleet.switching_costs(old)) + 1e-6
    return not (costs_more or fleet.violating_units(new).any())
