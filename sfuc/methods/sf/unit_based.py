"""The unit-based subproblem, (24) to (28): mend minimum times by adding the cheapest hours."""

import numpy as np

from sfuc.case import Case
from sfuc.components.system import fleet_of
from sfuc.components.thermal.curves import block_curves
from sfuc.optimization.dispatch.merit_order import merit_order
from sfuc.records import FeasibilityCheck, Pattern, PatternDecision, UnitBased
from sfuc.shared_steps.storage_plan import net_case
from sfuc.subproblems.pattern_search import rank_patterns

RIVALS = 3
_TIE_BREAK = 1e-7  # $ for each added hour, so that of equal patterns the shortest wins
_LATE_TIE_BREAK = 1e-5  # the same, falling to half over the horizon


def unit_based(case: Case, checked: FeasibilityCheck) -> UnitBased:
    """Give each violating unit the legal pattern that minimises (27), then redispatch.

    A pattern keeps every hour that the unit had, and adds only committable ones. In the
    published reading, of patterns that cost the same, the one that adds later hours wins.
    """
    fleet, blocks, before = fleet_of(net_case(case)), checked.blocks, checked.commitment
    max_slope = np.array([decision.max_slope for decision in checked.hourly.decisions])
    energy = (blocks.base_cost[:, None] - max_slope * fleet.p_min[:, None]) * ~before  # (25)
    units = np.flatnonzero(fleet.violating_units(before))
    off_cost = np.where(before | fleet.timing.must_on, np.inf, 0.0)
    late = _LATE_TIE_BREAK * (1 - np.arange(case.hours) / case.hours / 2)
    tie_break = late if checked.reading == "published" else _TIE_BREAK
    on_cost = np.where(before, 0.0, np.where(checked.committable, energy + tie_break, np.inf))
    hour_cost = np.ascontiguousarray(np.stack([off_cost[units], on_cost[units]], axis=1))
    search = rank_patterns.for_size(fleet.unit_hours)
    patterns, totals = search(fleet.timing, units, hour_cost, 1 + RIVALS)

    old_starts, old_stops = fleet.switching_costs(before)
    ranked: list[list[Pattern]] = [[] for _ in units]
    for rows, found in zip(patterns, np.isfinite(totals), strict=True):
        trial = before.copy()
        trial[units] = rows
        starts, stops = fleet.switching_costs(trial)
        terms = np.stack([(energy * trial).sum(axis=1), starts - old_starts, stops - old_stops])
        for i in np.flatnonzero(found):
            ranked[i].append(Pattern(tuple(rows[i].tolist()), *terms[:, units[i]].tolist()))
    decisions = tuple(
        PatternDecision(
            fleet.names[j], tuple(before[j].tolist()), next(iter(best), None), tuple(best[1:])
        )
        for j, best in zip(units, ranked, strict=True)
    )

    on = before.copy()
    on[units] |= patterns[0]
    # Added hours run at p_min. Refilling the old outputs cheapest first takes the same MW off
    # the dearest blocks as the paper's redispatch does.
    added = fleet.p_min[:, None] * (on & ~before)
    low, high = checked.hourly.low * before + added, checked.power + added
    power, _ = merit_order(block_curves(blocks), low, high, fleet.net_load_min)
    return UnitBased("unit_based", on, power, blocks, decisions, max_slope, reading=checked.reading)
