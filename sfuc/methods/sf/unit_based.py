"""The unit-based subproblem, which is the second of SF's three (Section III-B of the paper).

The hour-based commitment v ignores minimum up and down times. Each unit that violates them gets a
new on/off pattern u: the feasible one that adds the least cost, (24) to (28), among those that
only add committable hours, which are the hours that the feasibility check has allowed. The other
units' outputs are then lowered to make room.

Numbers in brackets are the paper's equations. Arrays are (units, hours) unless stated.
"""

from typing import NamedTuple

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.components.system import fleet_of
from sfuc.components.thermal.curves import block_curves
from sfuc.components.thermal.fleet import Fleet
from sfuc.optimization.dispatch.merit_order import merit_order
from sfuc.records import Blocks, FeasibilityCheck, Pattern, PatternDecision, Reading, UnitBased
from sfuc.shared_steps.storage_plan import net_case
from sfuc.subproblems.pattern_search import rank_patterns

RUNNERS_UP = 3  # how many of the next cheapest patterns are recorded, to show what was rejected
# In $ for each added hour. They are too small to matter except between patterns of equal cost.
_SHORTEST_WINS = 1e-7
_LATEST_WINS = 1e-5  # in the first hour; it falls to half of that by the end of the horizon


class RankedPatterns(NamedTuple):
    """The cheapest feasible patterns of some units. Rank 0 is each unit's cheapest."""

    units: Ints  # the units' indices, (violating units,)
    on: Bools  # (ranks, violating units, hours); all off where a pattern does not exist
    exists: Bools  # (ranks, violating units)


def unit_based(case: Case, checked: FeasibilityCheck) -> UnitBased:
    """Repair minimum up and down times by switching units on at the least added cost.

    Args:
        case: The case.
        checked: The result of its feasibility check.

    Returns:
        The new commitment and outputs in MW, with a decision for each unit that violated a
        minimum time. A unit that cannot be repaired keeps its pattern, and is left to recovery.
    """
    fleet = fleet_of(net_case(case))
    before = checked.commitment
    lambda_max = largest_incremental_cost(checked)
    added_hour_cost = cost_of_added_hour(fleet, checked.blocks, lambda_max) * ~before
    ranked = cheapest_patterns(fleet, checked, added_hour_cost)
    on = before.copy()
    on[ranked.units] |= ranked.on[0]
    return UnitBased(
        name="unit_based",
        commitment=on,
        power=redispatch(fleet, checked, on),
        blocks=checked.blocks,
        decisions=_decisions(fleet, before, ranked, added_hour_cost),
        max_slope=lambda_max,
        reading=checked.reading,
    )


def largest_incremental_cost(checked: FeasibilityCheck) -> Floats:
    """Equation (24), as the hour-based subproblem in ``checked`` found it: $/MWh, (hours,).

        lambda_max[k] = max of lambda[j, l] over the committed blocks in hour k

    It is held constant while the units are repaired, so each unit can be repaired by itself.
    """
    return np.array([decision.max_slope for decision in checked.hourly.decisions])


def cost_of_added_hour(fleet: Fleet, blocks: Blocks, lambda_max: Floats) -> Floats:
    """Equation (25): the cost in $ of switching unit j on in hour k.

        A[j] - lambda_max[k] * P_min[j]

    The unit runs at its minimum output, which costs A and displaces as much of the most expensive
    output. ``lambda_max`` is in $/MWh, (hours,).
    """
    return blocks.base_cost[:, None] - lambda_max * fleet.p_min[:, None]


def change_in_switching_costs(fleet: Fleet, before: Bools, after: Bools) -> tuple[Floats, Floats]:
    """Equation (26), summed over the hours, for the patterns v (``before``) and u (``after``).

        u[k] * (1 - u[k-1]) * c_u  -  v[k] * (1 - v[k-1]) * c_u      start-up costs
      + u[k-1] * (1 - u[k]) * c_d  -  v[k-1] * (1 - v[k]) * c_d      shutdown costs

    Returns the two lines separately, in $, each (units,).
    """
    old_starts, old_shutdowns = fleet.switching_costs(before)
    new_starts, new_shutdowns = fleet.switching_costs(after)
    return new_starts - old_starts, new_shutdowns - old_shutdowns


def cheapest_patterns(
    fleet: Fleet, checked: FeasibilityCheck, added_hour_cost: Floats
) -> RankedPatterns:
    """Equations (27) and (28): the cheapest patterns u of each unit that needs repair.

        minimise    sum over k of c_A[k]                                                (27)
        c_A[k] = u[k] * (1 - v[k]) * (A - lambda_max[k] * P_min) + the terms of (26)    (28)
        subject to  the minimum up and down times                               (11) to (16)
                    u[k] = 1 if v[k] = 1, and otherwise u[k] = 0 unless k is committable

    The paper compares all feasible patterns. Dynamic programming finds the same minimum without
    listing them. It adds the start-up and shutdown costs of u. Those of v are a constant.

    Args:
        fleet: The units.
        checked: The commitment v and the committable unit-hours.
        added_hour_cost: The cost (25) in $.
    """
    before = checked.commitment
    units = np.flatnonzero(fleet.violating_units(before))
    tie_break = _tie_break(checked.reading, hours=before.shape[1])
    cost_if_added = np.where(checked.committable, added_hour_cost + tie_break, np.inf)
    cost_if_on = np.where(before, 0.0, cost_if_added)
    cost_if_off = np.where(before | fleet.timing.must_on, np.inf, 0.0)
    hour_cost = np.ascontiguousarray(np.stack([cost_if_off[units], cost_if_on[units]], axis=1))
    search = rank_patterns.for_size(fleet.unit_hours)
    patterns, costs = search(fleet.timing, units, hour_cost, 1 + RUNNERS_UP)
    return RankedPatterns(units=units, on=patterns, exists=np.isfinite(costs))


def _tie_break(reading: Reading | None, hours: int) -> Floats | float:
    """The paper does not say which of two equally cheap patterns wins. The readings differ."""
    if reading == "published":
        return _LATEST_WINS * (1 - np.arange(hours) / hours / 2)
    return _SHORTEST_WINS


def redispatch(fleet: Fleet, checked: FeasibilityCheck, on: Bools) -> Floats:
    """The outputs in MW once the commitment in ``checked`` has been extended to ``on``.

    A unit runs at P_min in each added hour. The paper takes those MW off the other units, from the
    most expensive block downwards. Loading their old outputs again in merit order does the same.
    """
    before = checked.commitment
    added_output = fleet.p_min[:, None] * (on & ~before)
    low = checked.hourly.low * before + added_output
    high = checked.power + added_output
    power, _ = merit_order(block_curves(checked.blocks), low, high, fleet.net_load_min)
    return power


def _decisions(
    fleet: Fleet, before: Bools, ranked: RankedPatterns, added_hour_cost: Floats
) -> tuple[PatternDecision, ...]:
    """Record each unit's patterns, cheapest first, with the terms of (28)."""
    patterns_of: dict[int, list[Pattern]] = {j: [] for j in ranked.units.tolist()}
    for on_at_rank, exists in zip(ranked.on, ranked.exists, strict=True):
        after = before.copy()
        after[ranked.units] = on_at_rank
        energy_term = (added_hour_cost * after).sum(axis=1)
        start_term, shutdown_term = change_in_switching_costs(fleet, before, after)
        for j in ranked.units[exists].tolist():
            pattern = Pattern(
                on=tuple(after[j].tolist()),
                energy_term=float(energy_term[j]),
                start_term=float(start_term[j]),
                shutdown_term=float(shutdown_term[j]),
            )
            patterns_of[j].append(pattern)
    return tuple(
        PatternDecision(
            unit=fleet.names[j],
            before=tuple(before[j].tolist()),
            chosen=patterns[0] if patterns else None,
            rivals=tuple(patterns[1:]),
        )
        for j, patterns in patterns_of.items()
    )
