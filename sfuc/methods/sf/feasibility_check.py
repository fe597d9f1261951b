"""The feasibility check, which follows the hour-based subproblem (Section III-A of the SF paper).

The next step repairs minimum up and down times by switching units on, one unit at a time. If too
many were switched on in the same hour, their minimum outputs would exceed the demand. This check
prevents that:

1. Rank the units by the number of hours that they are on.
2. In each hour, the *committable* units are those at the top whose minimum outputs fit under the
   demand. The next step may switch on only these.
3. A unit that cannot be repaired with its committable hours must give up some of its hours on.
   - If the reserve constraint (5) holds without it, force it off in those hours, and solve the
     hour-based subproblem again.
   - Otherwise promote it to the top of the ranking.
4. Repeat until every unit can be repaired.

Numbers in brackets are the paper's equations. Arrays are (units, hours) unless stated.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Bools, Floats, Ints, hours_of
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.system import fleet_of
from sfuc.components.thermal.fleet import Fleet
from sfuc.methods.sf.hour_based import solve_hours
from sfuc.records import CheckDecision, FeasibilityCheck, HourBased, Lock
from sfuc.records.sf import CheckAction
from sfuc.shared_steps.storage_plan import net_case
from sfuc.subproblems.pattern_search import rank_patterns

# Nothing guarantees that the paper's loop ends. After this many rounds, a last one records the
# units that are still unresolved. Recovery, which follows SF, repairs those.
MAX_ROUNDS = 12


class BlockedUnit(NamedTuple):
    """A unit whose minimum times cannot be repaired by adding committable hours."""

    unit: int
    hours_to_give_up: Bools  # (hours,); none are set if giving up hours cannot repair it either


@dataclass
class _ActionsTaken:
    """What the check has done in its rounds so far."""

    forced_off: Bools
    promoted: list[int] = field(default_factory=list)  # the latest first


def feasibility_check(case: Case, hourly: HourBased) -> FeasibilityCheck:
    """Make sure that minimum up and down times can be repaired by switching units on.

    Args:
        case: The case.
        hourly: The result of its hour-based subproblem.

    Returns:
        The commitment and outputs after any units were forced off, with the final ranking, the
        committable unit-hours and each decision.
    """
    fleet = fleet_of(net_case(case))
    taken = _ActionsTaken(forced_off=hourly.lock == Lock.FORCED_OFF)
    decisions: list[CheckDecision] = []
    for round_number in range(1, MAX_ROUNDS + 2):
        ranking = rank_units(hourly.commitment, taken.promoted)
        committable = committable_units(fleet, ranking, taken.forced_off)
        blocked = blocked_units(fleet, hourly.commitment, committable, ranking)
        of_this_round = _force_off_or_promote(fleet, hourly, blocked, taken, round_number)

        actions = [decision for decision in of_this_round if decision.action != "unresolved"]
        if not actions:
            decisions += of_this_round
            break
        decisions += actions  # the unresolved units get another chance in the next round
        if any(decision.action == "force_off" for decision in actions):
            hourly = _solve_hours_again(fleet, hourly, taken.forced_off)
    return FeasibilityCheck(
        name="feasibility_check",
        commitment=hourly.commitment,
        power=hourly.power,
        blocks=hourly.blocks,
        decisions=tuple(decisions),
        ranking=tuple(fleet.names[j] for j in ranking),
        committable=committable,
        hourly=hourly,
        reading=hourly.reading,
    )


def rank_units(on: Bools, promoted: list[int]) -> Ints:
    """Step 1: the units' indices, with the ``promoted`` first and the rest by most hours ``on``."""
    by_hours_on = np.argsort(-on.sum(axis=1), kind="stable")
    others = by_hours_on[~np.isin(by_hours_on, promoted)]
    return np.concatenate([np.array(promoted, dtype=np.int64), others])


def committable_units(fleet: Fleet, ranking: Ints, forced_off: Bools) -> Bools:
    """Step 2: the unit-hours that may be switched on. Unit j is committable in hour k if

        sum of P_min[i] over j and the units i above it in the ``ranking``  <=  D[k]

    A unit that is ``forced_off``, or held off by the case, is not committable and not in the sum.
    """
    allowed = ~(forced_off | fleet.timing.must_off)
    minimum_output = fleet.p_min[:, None] * allowed
    sum_from_top = np.empty(fleet.shape)
    sum_from_top[ranking] = minimum_output[ranking].cumsum(axis=0)
    return allowed & (sum_from_top <= fleet.net_load_max + EPSILON_MW)


def blocked_units(fleet: Fleet, on: Bools, committable: Bools, ranking: Ints) -> list[BlockedUnit]:
    """Step 3: the units that adding ``committable`` hours to the commitment ``on`` cannot repair.

    They are listed from the bottom of the ``ranking``, each with the fewest hours that it must
    give up to meet its minimum up time (11) and its minimum down time (14). ``ranking`` has the
    indices of the units in ``fleet``, highest rank first.
    """
    from_bottom = ranking[::-1]
    violating = from_bottom[fleet.violating_units(on)[from_bottom]]
    if len(violating) == 0:
        return []
    # Find each unit's cheapest feasible pattern, where only giving up an hour has a cost, of 1.
    cost_if_off = np.where(fleet.timing.must_on, np.inf, on)[violating]
    cost_if_on = np.where(on | committable, 0.0, np.inf)[violating]
    hour_cost = np.ascontiguousarray(np.stack([cost_if_off, cost_if_on], axis=1))
    search = rank_patterns.for_size(fleet.unit_hours)
    (patterns,), (hours_lost,) = search(fleet.timing.free_of_charge(), violating, hour_cost, 1)

    blocked = []
    for j, pattern, lost in zip(violating.tolist(), patterns, hours_lost, strict=True):
        if lost == np.inf:
            blocked.append(BlockedUnit(j, hours_to_give_up=np.zeros_like(pattern)))
        elif lost > 0:
            blocked.append(BlockedUnit(j, hours_to_give_up=on[j] & ~pattern))
    return blocked


def excess_reserve(fleet: Fleet, available: Floats) -> Floats:
    """The slack of the reserve constraint (5) in MW, (hours,), for the units' ``available`` MW.

    (sum over j of available[j, k]) - D[k] - R[k]
    """
    return available.sum(axis=0) - fleet.net_load_min - fleet.reserve


def _force_off_or_promote(
    fleet: Fleet,
    hourly: HourBased,
    blocked: list[BlockedUnit],
    taken: _ActionsTaken,
    round_number: int,
) -> list[CheckDecision]:
    """The two cases of step 3 for each blocked unit in turn. They are added to ``taken``."""
    may_act = round_number <= MAX_ROUNDS
    # Every unit that is not held off counts, since the hours can be solved again with it on.
    available = hourly.high * ~(taken.forced_off | fleet.timing.must_off)
    excess = excess_reserve(fleet, available)
    decisions = []
    for j, hours in blocked:
        excess_without = float((excess - available[j])[hours].min()) if hours.any() else 0.0
        action: CheckAction = "unresolved"
        if may_act and hours.any() and excess_without >= -EPSILON_MW:
            action = "force_off"
            taken.forced_off[j] |= hours
            excess -= available[j] * hours
        elif may_act and j not in taken.promoted:
            action = "promote"
            taken.promoted.insert(0, j)
        decisions.append(
            CheckDecision(
                round=round_number,
                unit=fleet.names[j],
                action=action,
                hours=hours_of(hours),
                spare_without=excess_without,
            )
        )
    return decisions


def _solve_hours_again(fleet: Fleet, hourly: HourBased, forced_off: Bools) -> HourBased:
    return solve_hours(
        fleet,
        hourly.blocks,
        hourly.reading or "exact",
        hourly.start_charge,
        forced_off=forced_off,
        last_run=hourly,
    )
