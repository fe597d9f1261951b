from dataclasses import replace

import numpy as np
import pytest

import sfuc
from sfuc import Case, Pin, Unit
from sfuc.diagnosis import apply_remedy
from tests.methods.test_methods import EDGE
from tests.support.random_cases import random_case

BASE = Unit(name="base", p_min=20, p_max=100, cost_linear=20, initial_hours=5)


def diagnosis(case):
    result = sfuc.solve(case)
    assert (result.status, result.total_cost, result.commitment) == ("infeasible", None, None)
    return result.diagnosis


def test_a_reserve_shortfall_is_named_with_its_hour():
    found = diagnosis(sfuc.load_case(EDGE / "reserve_short"))
    assert [(p.hours, p.rules, p.mw) for p in found.problems] == [((2,), ("reserve",), 4.5)]
    assert "hour 2" in found.problems[0].message and "4.5 MW short" in found.problems[0].message
    assert (found.remedy.reserve_change, found.remedy.smallest) == ((0, -4.5), True)


def test_a_minimum_down_time_across_the_valley():
    found = diagnosis(sfuc.load_case(EDGE / "min_down_blocks_peak"))
    (problem,) = found.problems
    assert (problem.hours, problem.units, problem.rules) == ((2,), ("base",), ("min_down", "p_min"))
    assert found.remedy.demand_change == pytest.approx([0, 30, 0])


def test_a_capacity_shortage_and_an_intertemporal_conflict_are_told_apart():
    case = replace(sfuc.load_case(EDGE / "min_down_blocks_peak"), demand=(100, 20, 200))
    found = diagnosis(case)
    assert [(p.hours, p.mw, p.rules) for p in found.problems] == [
        ((3,), 10, ("balance",)),
        ((2,), pytest.approx(30), ("min_down", "p_min")),
    ]
    assert found.remedy.demand_change == pytest.approx([0, 30, -10])


def test_a_ramp_limit_is_named():
    small = Unit(name="small", p_max=5, cost_linear=50, min_up=2)
    case = Case((replace(BASE, ramp_up=30), small), [40, 90])
    found = diagnosis(case)
    assert {(p.rules, p.units) for p in found.problems} == {(("ramp_up",), ("base",))}
    assert np.abs(found.remedy.demand_change).sum() == pytest.approx(15)


def test_a_remedy_over_many_hours_is_summarised():
    remedy = diagnosis(Case((BASE,), range(100, 110))).remedy
    assert remedy.message.endswith("lower demand by up to 9 MW an hour in hours 2 to 10.")
    assert remedy.demand_change == tuple(range(0, -10, -1))


def test_an_outage_is_named():
    (problem,) = diagnosis(Case((BASE,), [50, 50], pins=[Pin("base", 2, False)])).problems
    assert (problem.hours, problem.units, problem.mw) == ((2,), ("base",), 50)
    assert "base is pinned off" in problem.message


def test_a_must_run_unit_above_the_demand():
    found = diagnosis(Case((replace(BASE, must_run=True),), [50, 5]))
    assert [(p.hours, p.rules, p.mw) for p in found.problems] == [
        ((2,), ("balance", "must_run"), 15)
    ]
    assert found.remedy.demand_change == (0, 15)


def test_pins_that_conflict_with_the_minimum_down_time():
    pins = [Pin("base", 1, False), Pin("base", 2, True)]
    (problem,) = diagnosis(Case((replace(BASE, min_down=3),), [0, 50], pins=pins)).problems
    assert problem.units == ("base",) and "min_down of 3 h" in problem.message


def test_a_restart_that_beats_a_slow_ramp_is_not_called_infeasible():
    slow = replace(BASE, initial_power=20, ramp_up=1)
    assert sfuc.solve(Case((slow,), [0, 100])).total_cost == 2000


def test_finding_nothing_in_time_is_not_a_proof():
    result = sfuc.solve(sfuc.load_case(EDGE / "min_down_blocks_peak"), time_limit=0)
    assert (result.status, result.diagnosis.proved) == ("unknown", False)
    assert "infeasible" not in " ".join(result.problems)


def test_a_remedy_makes_the_case_feasible_and_a_smaller_one_does_not():
    repaired = 0
    for seed in range(30):
        case = random_case(seed, 3, 4)
        found = sfuc.solve(case).diagnosis
        if found is not None and found.remedy is not None:
            assert sfuc.solve(apply_remedy(case, found.remedy)).status == "feasible"
            smaller = replace(
                found.remedy,
                demand_change=0.98 * np.array(found.remedy.demand_change),
                reserve_change=0.98 * np.array(found.remedy.reserve_change),
            )
            assert sfuc.solve(apply_remedy(case, smaller)).status == "infeasible"
            repaired += 1
    assert repaired > 5
