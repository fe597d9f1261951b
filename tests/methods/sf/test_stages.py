"""Each SF stage against enumeration or hand-worked numbers."""

import math
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest

import sfuc
from sfuc import Case, Pin, Unit
from sfuc.methods.sf.hour_based import hour_alternative
from sfuc.records import Lock, Stage
from tests.support import brute_force
from tests.support.brute_force import limit
from tests.support.random_cases import random_case


def hour_cost(case, k, on, histories, outputs, charge):
    """(17) for one set of units, given each unit's hours on (+) or off (-) and its last output."""
    cost, loaded, available, pieces = 0.0, 0.0, 0.0, []
    for unit, running, history, last in zip(case.units, on, histories, outputs, strict=True):
        pinned = [pin.on for pin in case.pins if (pin.unit, pin.hour) == (unit.name, k + 1)]
        owed = k + abs(unit.history) < (unit.min_up if unit.history > 0 else unit.min_down)
        held = list(pinned)
        if owed:
            held.append(unit.history > 0)
        if unit.must_run:
            held.append(True)
        if not pinned and history > 0 and (last or 0) > limit(unit.shutdown_limit) + 1e-6:
            held.append(True)
        if any(state != running for state in held):
            return math.inf
        if not running:
            if history > 0:
                cost += unit.shutdown_cost
            continue
        low, high = unit.p_min, unit.p_max
        if history < 0:
            share = {"full": 1, "spread": 1 / unit.min_up, "none": 0}[charge]
            cost += share * brute_force.start_cost(unit, -history)
            high = min(high, limit(unit.startup_limit))
        elif last is not None:
            low, high = (
                max(low, last - limit(unit.ramp_down)),
                min(high, last + limit(unit.ramp_up)),
            )
        corners = brute_force.corners(unit, 10)
        cost += np.interp(low, *zip(*corners, strict=True))
        loaded, available = loaded + low, available + high
        for (x0, y0), (x1, y1) in pairwise(corners):
            pieces.append(((y1 - y0) / (x1 - x0), max(min(x1, high) - max(x0, low), 0)))
    thermal = max(loaded, case.demand[k] - case.renewable_max[k])
    if thermal > min(case.demand[k] - case.renewable_min[k], available - case.reserve[k]) + 1e-6:
        return math.inf
    for slope, width in sorted(pieces):
        cost, loaded = cost + slope * min(width, thermal - loaded), min(loaded + width, thermal)
    return cost


def hours_by_enumeration(case, stage, charge):
    """For each hour that can follow the one before, the cost of every set of units."""
    histories, outputs = [u.history for u in case.units], [u.initial_power for u in case.units]
    for k in range(case.hours):
        sets = product((False, True), repeat=len(case.units))
        costs = {on: hour_cost(case, k, on, histories, outputs, charge) for on in sets}
        if min(costs.values()) == math.inf:
            return
        yield k, costs
        on, outputs = stage.commitment[:, k], stage.power[:, k]
        histories = [
            max(s, 0) + 1 if o else min(s, 0) - 1 for s, o in zip(histories, on, strict=True)
        ]


@pytest.mark.parametrize("charge", ["full", "spread", "none"])
def test_each_hour_is_the_enumerated_minimum(charge):
    compared = 0
    for seed in range(40):
        case = replace(random_case(seed, 3 + seed % 4, 5), pins=())
        if seed % 3 == 0:
            copies = [replace(unit, name=f"{unit.name} copy") for unit in case.units[:2]]
            case = replace(case, units=(*case.units[:4], *copies))
        stage = sfuc.hour_based(case, start_charge=charge)
        for k, costs in hours_by_enumeration(case, stage, charge):
            minimum = pytest.approx(min(costs.values()), abs=1e-6)
            assert costs[tuple(stage.commitment[:, k])] == minimum, (seed, k)
            assert (stage.decisions[k].cost, stage.decisions[k].outcome) == (minimum, "exact")
            compared += 1
    assert compared > 120


def test_an_hours_alternative_is_the_enumerated_one():
    case = sfuc.load_case("four_unit")
    stage = sfuc.hour_based(case, reading="exact")
    for k, costs in hours_by_enumeration(case, stage, "full"):
        for j, name in enumerate(case.unit_names):
            other = min(c for on, c in costs.items() if on[j] != stage.commitment[j, k])
            rise = None if other == math.inf else pytest.approx(other - min(costs.values()))
            assert hour_alternative(case, stage, name, k + 1) == rise


@pytest.mark.parametrize("sample", ["ten_unit", "ten_unit_x4", "ten_unit_x10", "ieee118"])
def test_hours_are_exact_on_the_papers_cases(sample):
    stage = sfuc.hour_based(sfuc.load_case(sample), reading="exact")
    assert {decision.outcome for decision in stage.decisions} == {"exact"}


def test_a_search_that_stops_early_says_by_how_much(monkeypatch):
    case = random_case(3, 60, 4, ramps=False)
    exact = sfuc.hour_based(case, reading="exact").decisions[0]
    monkeypatch.setattr("sfuc.methods.sf.kernels.hour_milp._EXACT_NODES", 1)
    result = sfuc.solve(case, reading="exact")
    rough = result.stage("hour_based").decisions[0]
    assert (exact.outcome, rough.outcome) == ("exact", "within_tolerance")
    assert exact.cost - 1e-6 <= rough.cost <= exact.cost / (1 - rough.tolerance)
    assert "stopped short of a proof" in result.notices[0]


def test_locks_are_fixed_in_the_hours():
    expensive = Unit(
        name="expensive", p_min=10, p_max=50, cost_linear=90, min_up=3, initial_hours=1
    )
    cheap = Unit(name="cheap", p_max=99, cost_linear=9, min_down=2, initial_hours=-1)
    stage = sfuc.hour_based(Case((expensive, cheap), [40] * 4, pins=[Pin("expensive", 4, True)]))
    assert stage.commitment.tolist() == [[1, 1, 0, 1], [0, 1, 1, 1]]
    assert stage.lock[0].tolist() == [Lock.OWED_UP, Lock.OWED_UP, Lock.FREE, Lock.PINNED_ON]


def test_blocks_by_hand():
    unit = Unit(name="A", p_min=10, p_max=30, cost_fixed=5, cost_linear=2, cost_quadratic=0.1)
    blocks = sfuc.linearise(Case((unit,), [20]), 2)
    assert blocks.base_cost.tolist() == [35]
    assert blocks.edges.tolist() == [[10, 20, 30]]
    assert blocks.slopes[0] == pytest.approx([(85 - 35) / 10, (155 - 85) / 10])
    assert blocks.error[0] == pytest.approx(60 - 57.5)


def checked(case):
    return sfuc.feasibility_check(case, sfuc.hour_based(case))


def test_the_check_forces_off_a_unit_that_the_valley_blocks():
    big = Unit(name="big", p_min=90, p_max=200, cost_linear=15, min_up=3, min_down=3)
    small = Unit(name="small", p_min=10, p_max=160, cost_linear=40, cost_fixed=30)
    stage = checked(Case((big, small), [150, 40, 150, 150, 150]))
    assert [(d.unit, d.action, d.hours, d.excess_reserve_without) for d in stage.decisions] == [
        ("big", "force_off", (1,), 10)
    ]
    assert stage.commitment[0].tolist() == [0, 0, 1, 1, 1]


def test_the_check_promotes_a_unit_that_the_peak_needs():
    base = Unit(name="base", p_min=50, p_max=100, cost_linear=10, initial_hours=5)
    peak = Unit(name="peak", p_min=30, p_max=80, cost_linear=30, min_up=2)
    stage = checked(Case((base, peak), [60, 150, 60, 60]))
    assert [(d.unit, d.action, d.excess_reserve_without) for d in stage.decisions] == [
        ("peak", "promote", -50)
    ]
    assert stage.ranking == ("peak", "base")
    assert stage.committable.tolist() == [[0, 1, 0, 0], [1, 1, 1, 1]]


def test_patterns_and_runners_up_are_the_enumerated_best():
    compared = 0
    for seed in range(80):
        case = random_case(seed, 5, 8, ramps=False)
        before = checked(case)
        stage = sfuc.unit_based(case, before)
        changed = {decision.unit: decision for decision in stage.decisions}
        for j, unit in enumerate(case.units):
            old, feasible = before.commitment[j], brute_force.feasible_patterns(case, unit)
            assert (unit.name in changed) == (tuple(old) not in feasible)
            if unit.name not in changed:
                assert (stage.commitment[j] == old).all()
                continue
            energy = brute_force.running_cost(unit, unit.p_min) - stage.max_slope * unit.p_min
            costs = {
                new: energy @ (new & ~old)
                + brute_force.switching_cost(unit, new)
                - brute_force.switching_cost(unit, old)
                for new in feasible
                if (new >= old).all() and (new <= old | before.committable[j]).all()
            }
            decision = changed[unit.name]
            offered = [decision.chosen, *decision.rivals] if decision.chosen else []
            assert [p.added_cost for p in offered] == pytest.approx(sorted(costs.values())[:4])
            assert [p.added_cost for p in offered] == pytest.approx([costs[p.on] for p in offered])
            assert tuple(stage.commitment[j]) == (offered[0].on if offered else tuple(old))
            compared += bool(offered)
    assert compared > 40


def test_redispatch_takes_from_the_most_expensive_block():
    cheap = Unit(name="cheap", p_max=50, cost_linear=10, initial_hours=1)
    expensive = Unit(name="expensive", p_min=5, p_max=30, cost_linear=20, initial_hours=1)
    peak = Unit(name="peak", p_min=15, p_max=40, cost_linear=50, min_up=2)
    case = Case((cheap, expensive, peak), [100, 62])
    stage = sfuc.unit_based(case, checked(case))
    assert stage.max_slope.tolist() == [50, 20]
    assert stage.decisions[0].chosen.energy_term == 15 * 50 - 20 * 15
    assert stage.power[:, 1].tolist() == [42, 5, 15]  # 7 MW off "expensive", then 8 off "cheap"


def decommitted(sizes_and_costs, on, demand, **fields):
    units = [
        Unit(name=f"U{j}", p_min=1, p_max=size, cost_linear=cost, **fields)
        for j, (size, cost) in enumerate(sizes_and_costs)
    ]
    case, on = Case(units, demand), np.array(on, dtype=bool)
    power = sfuc.dispatch(case, on).power
    return sfuc.reserve_based(case, Stage("unit_based", on, power, sfuc.linearise(case)))


def test_reserve_switches_off_the_most_units_and_the_most_expensive_on_a_tie():
    stage = decommitted([(100, 1), (50, 90), (20, 30), (20, 20), (30, 40)], [[1]] * 5, [165])
    first_two = stage.decisions[:2]
    assert [
        (d.unit, d.rule, d.excess_reserve_before, d.excess_reserve_after) for d in first_two
    ] == [
        ("U4", "switched_off", 55, 25),
        ("U2", "switched_off", 25, 5),
    ]
    assert stage.commitment[:, 0].tolist() == [1, 1, 0, 1, 0]


def test_reserve_keeps_the_middle_of_a_run_and_its_minimum_time():
    on, demand = [[1] * 6, [1, 1, 1, 1, 1, 0]], [50, 150, 50, 150, 50, 50]
    stage = decommitted([(100, 1), (60, 9)], on, demand, min_up=4)
    assert stage.commitment[1].tolist() == [0, 1, 1, 1, 1, 0]
    rules = {d.hour: d.rule for d in stage.decisions if d.unit == "U1"}
    assert rules == {1: "switched_off", 2: "min_up", 5: "min_up"}


def test_reserve_keeps_an_early_start_that_a_ramp_needs():
    on = [[1, 1, 1], [0, 1, 1]]
    stage = decommitted([(100, 1), (60, 9)], on, [1, 50, 140], startup_limit=1)
    assert next(d.rule for d in stage.decisions if d.unit == "U1") == "ramp"


def test_stages_leave_their_input_alone():
    case = sfuc.load_case("ten_unit")
    first = checked(case)
    commitment, power = first.commitment.copy(), first.power.copy()
    second = sfuc.unit_based(case, first)
    repaired = second.commitment.copy()
    last = sfuc.recover(case, sfuc.reserve_based(case, second))
    assert (first.commitment == commitment).all() and (first.power == power).all()
    assert (second.commitment == repaired).all()
    assert (last.commitment == sfuc.solve(case).commitment).all(axis=None)
