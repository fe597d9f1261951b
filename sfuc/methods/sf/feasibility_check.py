"""The feasibility check: make sure that switching units on can mend every minimum time."""

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Bools, Ints, hours_of
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.system import fleet_of
from sfuc.components.thermal.fleet import Fleet
from sfuc.methods.sf.hour_based import solve_hours
from sfuc.records import CheckDecision, FeasibilityCheck, HourBased, Lock
from sfuc.shared_steps.storage_plan import net_case
from sfuc.subproblems.pattern_search import rank_patterns

MAX_ROUNDS = 12  # the paper's loop need not end; what is left then goes to recovery


def feasibility_check(case: Case, hourly: HourBased) -> FeasibilityCheck:
    """Rank units by hours on, find the committable cells, and deal with units they cannot mend.

    Such a unit is forced off in the hours that it must give up, and the hours are solved again.
    If the others cannot cover those hours, it is promoted to the top of the ranking instead.
    """
    fleet = fleet_of(net_case(case))
    forced_off = hourly.lock == Lock.FORCED_OFF
    promoted: list[int] = []
    decisions: list[CheckDecision] = []
    for round_ in range(1, MAX_ROUNDS + 2):
        ranking = _ranking(hourly.commitment, promoted)
        committable = _committable(fleet, ranking, forced_off)
        stuck = _stuck_units(fleet, hourly.commitment, committable, ranking)
        usable = hourly.high * ~(forced_off | fleet.timing.must_off)
        spare = usable.sum(axis=0) - fleet.net_load_min - fleet.reserve
        acted: list[CheckDecision] = []
        unresolved: list[CheckDecision] = []
        for j, give_up in stuck:
            without = float((spare - usable[j])[give_up].min()) if give_up.any() else 0.0
            name, hours = fleet.names[j], hours_of(give_up)
            if round_ <= MAX_ROUNDS and give_up.any() and without >= -EPSILON_MW:
                forced_off[j] |= give_up
                spare -= usable[j] * give_up
                acted.append(CheckDecision(round_, name, "force_off", hours, without))
            elif round_ <= MAX_ROUNDS and j not in promoted:
                promoted.insert(0, j)
                acted.append(CheckDecision(round_, name, "promote", hours, without))
            else:
                unresolved.append(CheckDecision(round_, name, "unresolved", hours, without))
        decisions += acted or unresolved
        if not acted:
            break
        if any(decision.action == "force_off" for decision in acted):
            how = hourly.reading or "exact", hourly.start_charge
            hourly = solve_hours(fleet, hourly.blocks, *how, forced_off, hourly)
    return FeasibilityCheck(
        "feasibility_check",
        hourly.commitment,
        hourly.power,
        hourly.blocks,
        decisions=tuple(decisions),
        ranking=tuple(fleet.names[j] for j in ranking),
        committable=committable,
        hourly=hourly,
        reading=hourly.reading,
    )


def _ranking(on: Bools, promoted: list[int]) -> Ints:
    by_hours = np.argsort(-on.sum(axis=1), kind="stable")
    return np.concatenate([np.array(promoted, np.int64), by_hours[~np.isin(by_hours, promoted)]])


def _committable(fleet: Fleet, ranking: Ints, forced_off: Bools) -> Bools:
    """From the top of the ranking, the units whose minimum outputs together fit the demand."""
    allowed = ~(forced_off | fleet.timing.must_off)
    stacked = np.empty(fleet.shape)
    stacked[ranking] = (fleet.p_min[:, None] * allowed)[ranking].cumsum(axis=0)
    return allowed & (stacked <= fleet.net_load_max + EPSILON_MW)


def _stuck_units(
    fleet: Fleet, on: Bools, committable: Bools, ranking: Ints
) -> list[tuple[int, Bools]]:
    """Units that committable hours cannot mend, lowest rank first, with the fewest hours to drop.

    No hours are given for a unit that dropping cannot mend either.
    """
    units = ranking[::-1][fleet.violating_units(on)[ranking[::-1]]]
    if not len(units):
        return []
    dropping = np.where(fleet.timing.must_on, np.inf, on)[units]
    adding = np.where(on | committable, 0.0, np.inf)[units]
    free_switches = fleet.timing.free_of_charge()
    hour_cost = np.ascontiguousarray(np.stack([dropping, adding], axis=1))
    patterns, dropped = rank_patterns.for_size(fleet.unit_hours)(free_switches, units, hour_cost, 1)
    return [
        (j, on[j] & ~patterns[0, i] & np.isfinite(dropped[0, i]))
        for i, j in enumerate(units.tolist())
        if dropped[0, i] > 0
    ]
