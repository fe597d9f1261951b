"""Decide whether a rule in which another program differs from sfuc could change a case's answer.

Egret and UnitCommitment.jl let some limits be violated at a penalty, and PyPSA lets a storage unit
charge and discharge at full power at once. Nearly every file has such a rule, and in most it has no
effect. Only solving could prove that, so these functions judge from the case's costs and limits.
If the rule may take effect, it is an omission, to which the user must agree; if not, it is a note.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from sfuc.case import Case, Unit
from sfuc.common.arrays import Floats
from sfuc.formats.costs import cost_of_shortest_run, highest_cost_per_mwh, lowest_incremental_cost
from sfuc.formats.remarks import Remarks

_ROUNDING_MW = 1e-6
# A unit that starts for the reserve's sake is seldom needed for all its headroom. A smaller share
# asks about more files; at 0, every soft reserve would raise a question.
_SHARE_OF_HEADROOM_NEEDED = 1 / 3


def report_soft_reserve(remarks: Remarks, case: Case, penalty: float) -> None:
    """Report that the file lets the reserve fall short at ``penalty``, in $/MWh.

    The penalty may be paid if it is no more than generating costs, or than it costs to run a unit
    for the reserve alone. It is paid if the units cannot cover both the load and the reserve.
    """
    reserve = np.array(case.reserve)
    if not reserve.any():
        return
    needed = _net_load(case, must_take_only=False).clip(min=0) + reserve
    is_short = (reserve > 0) & (needed > _thermal_capacity(case) + _ROUNDING_MW)
    cost_of_holding = max(_highest_generation_cost(case), _cost_of_headroom(case))
    may_be_paid = bool(is_short.any()) or penalty <= cost_of_holding
    _report_soft_limit(remarks, "fall short of the reserve", penalty, may_be_paid)


def report_soft_flow_limits(remarks: Remarks, case: Case, penalties: dict[str, float]) -> None:
    """Report lines that the file lets be overloaded, at ``penalties`` in $/MWh by name.

    A penalty may be paid if it is no more than the alternative: other generation, or shedding.
    """
    alternative = max(_highest_generation_cost(case), case.shedding_cost or 0.0)
    for name, penalty in penalties.items():
        may_be_paid = penalty <= alternative
        _report_soft_limit(remarks, "overload a line", penalty, may_be_paid, name)


def report_soft_balance(remarks: Remarks, case: Case, penalty: float) -> None:
    """Report that the file lets generation exceed the load at ``penalty``, in $/MWh."""
    is_cheap = penalty <= _highest_generation_cost(case)
    may_be_paid = _surplus_is_forced(case) or (is_cheap and _surplus_is_likely(case))
    _report_soft_limit(remarks, "generate more than the load", penalty, may_be_paid)


def report_storage_losses(remarks: Remarks, case: Case) -> None:
    """Report the storage units whose losses the two programs could use differently.

    Charging and discharging at once wastes energy. In sfuc the two must share the hour, whereas
    other programs either forbid doing both or allow both at full power.
    """
    lossy = [
        unit.name for unit in case.storage if unit.charge_efficiency * unit.discharge_efficiency < 1
    ]
    if lossy and surplus_has_a_use(case):
        feature = "the file's rule on charging and discharging at once, which here may pay"
        remarks.omit(feature, *lossy)
    elif lossy:
        remarks.note(
            "in sfuc a storage unit may divide an hour between charging and discharging; the "
            "file's constraint gives a different answer only where it pays to waste energy"
        )


def surplus_has_a_use(case: Case) -> bool:
    """Whether it may pay to generate energy that no load needs, and to store or waste it."""
    thermal = [lowest_incremental_cost(unit) for unit in case.units]
    renewable = [plant.cost_linear for plant in case.renewables if not plant.must_take]
    return min([0.0, *thermal, *renewable]) < 0 or _surplus_is_forced(case)


def check_start_up_costs(
    remarks: Remarks, name: str, by_time_offline: Sequence[tuple[float, float]], min_down: float
) -> None:
    """Name start-up costs that the usual formulation prices differently from sfuc.

    That formulation lets a start-up choose any cost that its time offline allows, and always the
    last. It agrees with sfuc if the costs never fall, and if no start can precede the first.

    Args:
        remarks: Takes the omissions.
        name: The unit's name.
        by_time_offline: Pairs of (hours offline, $).
        min_down: The unit's minimum down time in hours.
    """
    costs = [cost for _, cost in by_time_offline]
    if any(later < earlier for earlier, later in pairwise(costs)):
        feature = "the file's own rule for start-up costs that fall with time offline"
        remarks.omit_costs(feature, name, costs)
    if len(set(costs)) > 1 and by_time_offline[0][0] > max(min_down, 1):
        remarks.omit_costs(
            "the file's own rule for a start-up before the first delay, which is longer than the "
            "minimum down time; sfuc charges the first cost",
            name,
            costs,
        )


def _report_soft_limit(
    remarks: Remarks, violation: str, penalty: float, may_be_paid: bool, *names: str
) -> None:
    allowed = f"{violation} at ${penalty:,.10g}/MWh"
    if may_be_paid:
        remarks.omit(f"a soft limit, which lets the schedule {allowed}", *names)
    else:
        text = f"a soft limit is enforced strictly, although the file lets a schedule {allowed}"
        remarks.note(text, *names)


def _highest_generation_cost(case: Case) -> float:
    thermal = [highest_cost_per_mwh(unit) for unit in case.units]
    renewable = [plant.cost_linear for plant in case.renewables]
    return max([0.0, *thermal, *renewable])


def _cost_of_headroom(case: Case) -> float:
    """$ for each MW of reserve from starting the unit that gives it most cheaply.

    Units that are on initially count only if none is off.
    """
    free = [u for u in case.units if u.p_max > u.p_min and not u.must_run]
    candidates = [unit for unit in free if unit.history < 0] or free
    requirement = max(case.reserve)
    costs = [
        cost_of_shortest_run(unit) / min(unit.p_max - unit.p_min, requirement)
        for unit in candidates
    ]
    return min(costs, default=0.0) / _SHARE_OF_HEADROOM_NEEDED


def _net_load(case: Case, *, must_take_only: bool) -> Floats:
    """The load less the renewable output, MW in each hour."""
    load = np.array(case.demand)
    for plant in case.renewables:
        if plant.must_take or not must_take_only:
            load = load - plant.p_max * np.array(plant.profile or 1.0)
    return load


def _thermal_capacity(case: Case) -> Floats:
    """The most that the units can give in each hour, MW, if all start as early as they may."""
    capacity = np.zeros(case.hours)
    held_off = _pinned_hours(case, on=False)
    for unit in case.units:
        available = _fastest_rise(unit, case.hours)
        available[held_off.get(unit.name, [])] = 0.0
        capacity += available
    return capacity


def _fastest_rise(unit: Unit, hours: int) -> Floats:
    ramp = unit.p_max if unit.ramp_up is None else unit.ramp_up
    if unit.history < 0:
        first_hour = min(max(unit.min_down + unit.history, 0), hours)
        first_output = unit.p_max if unit.startup_limit is None else unit.startup_limit
    else:
        first_hour = 0
        first_output = unit.p_max if unit.initial_power is None else unit.initial_power + ramp
    output = np.zeros(hours)
    output[first_hour:] = first_output + ramp * np.arange(hours - first_hour)
    return output.clip(max=unit.p_max)


def _surplus_is_forced(case: Case) -> bool:
    """Whether, in some hour, the output that cannot be avoided is above the load.

    That includes an hour that needs a unit, but whose load is below every unit's minimum output.
    """
    units = case.units
    held_on = _pinned_hours(case, on=True)
    forced = np.zeros(case.hours)
    for unit in units:
        output = _fastest_fall(unit, case.hours)
        hours = held_on.get(unit.name, [])
        output[hours] = output[hours].clip(min=unit.p_min)
        forced += output
    smallest = min((unit.p_min for unit in units if unit.p_max > 0), default=0.0)
    needs_a_unit = _net_load(case, must_take_only=False) > _ROUNDING_MW
    forced[needs_a_unit] = forced[needs_a_unit].clip(min=smallest)
    return bool((forced > _net_load(case, must_take_only=True) + _ROUNDING_MW).any())


def _fastest_fall(unit: Unit, hours: int) -> Floats:
    """The least that the unit gives in each hour, MW, if it stops as early as it may."""
    output = np.zeros(hours)
    if unit.history > 0:
        ramp = np.inf if unit.ramp_down is None else unit.ramp_down
        stops_from = np.inf if unit.shutdown_limit is None else unit.shutdown_limit
        previous = unit.initial_power or 0.0
        for hour in range(hours):
            if unit.history + hour >= unit.min_up and previous <= stops_from:
                break
            output[hour] = previous = max(previous - ramp, unit.p_min)
    return output.clip(min=unit.p_min) if unit.must_run else output


def _surplus_is_likely(case: Case) -> bool:
    """Whether the units' minimum outputs together are above the load in some hour."""
    total_minimum = sum(unit.p_min for unit in case.units)
    return bool(total_minimum > _net_load(case, must_take_only=True).min())


def _pinned_hours(case: Case, *, on: bool) -> dict[str, list[int]]:
    """The hours, from 0, in which each unit is held in that state."""
    hours: dict[str, list[int]] = {}
    for pin in case.pins:
        if pin.on == on:
            hours.setdefault(pin.unit, []).append(pin.hour - 1)
    return hours
