from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import sfuc
from sfuc import Case, CaseError, Pin, Unit
from sfuc.common.paths import DATA

A = Unit(name="A", p_min=20, p_max=100, cost_fixed=5, cost_linear=10, initial_hours=2)
B = Unit(name="B", p_max=200, cost_linear=30, initial_hours=1)


def verdict(a_power, *, a_on=None, case_fields=None, **a_fields):
    """Check a schedule in which A produces ``a_power`` and B supplies the rest of 100 MW."""
    case = Case((replace(A, **a_fields), B), [100] * len(a_power), **(case_fields or {}))
    on = [a_on or [p > 0 for p in a_power], [1] * len(a_power)]
    return sfuc.check(case, on, [a_power, [max(100 - p, 0) for p in a_power]])


def violations(found):
    return [(v.rule, v.unit, v.hours, pytest.approx(v.amount)) for v in found.violations]


@pytest.mark.parametrize(
    ("sample", "table", "cost"), [("ten_unit", "iii", 563_977.02), ("ieee118", "iv", 1_643_818.96)]
)
def test_the_papers_tables_pass_at_their_known_cost(sample, table, cost):
    power = pd.read_csv(DATA / f"table_{table}_dispatch.csv", index_col=0)
    found = sfuc.check(sfuc.load_case(sample), power > 0, power)
    assert found.passed
    assert found.total_cost == pytest.approx(cost, abs=0.005)


@pytest.mark.parametrize(
    ("power", "fields", "expected"),
    [
        ([50, 15], {}, ("p_min", (2,), 5)),
        ([50, 90], {"p_max": 80}, ("p_max", (2,), 10)),
        ([50, 30], {"a_on": [1, 0]}, ("off_output", (2,), 30)),
        ([50, 90], {"ramp_up": 30}, ("ramp_up", (2,), 10)),
        ([90, 90], {"ramp_up": 30, "initial_power": 40}, ("ramp_up", (1,), 20)),
        ([90, 50], {"ramp_down": 30}, ("ramp_down", (2,), 10)),
        ([40, 40], {"ramp_down": 30, "initial_power": 90}, ("ramp_down", (1,), 20)),
        ([0, 60], {"startup_limit": 25}, ("startup_limit", (2,), 35)),
        ([60, 0], {"shutdown_limit": 25}, ("shutdown_limit", (1,), 35)),
        ([0, 0], {"shutdown_limit": 25, "initial_power": 40}, ("shutdown_limit", (1,), 15)),
        ([50, 0], {"min_up": 4}, ("min_up", (1,), 1)),
        ([0, 50, 50, 0], {"min_up": 5, "initial_hours": -1}, ("min_up", (2, 3), 3)),
        ([50, 0, 0, 50], {"min_down": 3}, ("min_down", (2, 3), 1)),
        ([50], {"min_down": 3, "initial_hours": -2}, ("min_down", (1,), 1)),
        ([50, 0], {"must_run": True}, ("must_run", (2,), 1)),
        ([50, 50], {"case_fields": {"pins": [Pin("A", 2, False)]}}, ("pin", (2,), 1)),
    ],
)
def test_each_violated_constraint_of_a_unit_is_reported(power, fields, expected):
    rule, hours, amount = expected
    assert violations(verdict(power, **fields)) == [(rule, "A", hours, amount)]


def test_balance_allows_renewables_only_within_their_range():
    case = Case((A,), [100] * 4, renewable_min=[10] * 4, renewable_max=[30] * 4)
    found = sfuc.check(case, [[1] * 4], [[70, 90, 65, 92]])
    assert violations(found) == [("balance", None, (3,), 5), ("balance", None, (4,), -2)]


def test_reserve_counts_only_what_a_ramp_can_reach():
    reserve = {"reserve": [200, 160]}  # A can reach 100, then 60; B has 150 MW of headroom
    assert verdict([50, 50], ramp_up=10, case_fields=reserve).passed
    assert violations(verdict([50, 50], ramp_up=9, case_fields=reserve)) == [
        ("reserve", None, (2,), 1)
    ]


def test_the_horizon_may_cut_a_run_short_and_is_no_shutdown():
    found = verdict([0, 90], min_up=5, initial_hours=-1, shutdown_limit=20)
    assert found.passed
    assert found.owed_hours.tolist() == [4, 0]


@pytest.mark.parametrize(("hours_off", "cost"), [(3, 100), (4, 900)])
def test_a_start_is_hot_up_to_min_down_plus_cold_hours(hours_off, cost):
    fields = {"min_down": 2, "cold_start_hours": 1, "hot_start_cost": 100, "cold_start_cost": 900}
    found = verdict([0, 100, 0], initial_hours=1 - hours_off, shutdown_cost=7, **fields)
    assert found.start_cost[0].tolist() == [0, cost, 0]
    assert found.total_cost == 3000 + 1005 + cost + 3000 + 7


@pytest.mark.parametrize(
    ("on", "power"), [([[1]], [[np.nan]]), ([[2]], [[50]]), ([[1, 1]], [[50]]), ([["x"]], [[50]])]
)
def test_a_malformed_schedule_is_refused(on, power):
    with pytest.raises(CaseError, match="result"):
        sfuc.check(Case((A,), [50]), on, power)
