import math
from dataclasses import replace

import pandas as pd
import pytest

from sfuc import Case, CaseError, Pin, Unit
from sfuc.case import from_tables, to_tables
from tests.support.random_cases import random_case

UNIT = Unit(name="A", p_min=10, p_max=50, cost_linear=20)


def faults(*args, build=Case, **kwargs):
    with pytest.raises(CaseError) as caught:
        build(*args, **kwargs)
    return caught.value.faults


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"p_min": 60}, "p_min", "above p_max"),
        ({"shutdown_cost": -1}, "shutdown_cost", "negative"),
        ({"ramp_up": math.inf}, "ramp_up", "finite"),
        ({"p_max": math.nan}, "p_max", "finite"),
        ({"p_max": 1e12}, "p_max", "limit"),
        ({"p_min": None}, "p_min", "not a number"),
        ({"cost_quadratic": -0.1}, "cost_quadratic", "concave"),
        ({"cost_points": [(10, 0), (30, 500), (50, 600)]}, "cost_points", "concave at 30"),
        ({"cost_points": [(10, 0), (40, 500)]}, "cost_points", "end at p_max"),
        ({"cost_points": [(10, 0), (40, 1), (30, 2), (50, 9)]}, "cost_points", "must rise"),
        ({"start_tiers": [(4, 10), (2, 20)]}, "start_tiers", "must rise"),
        ({"startup_limit": 5}, "startup_limit", "below p_min"),
        ({"shutdown_limit": 0}, "shutdown_limit", "below p_min"),
        ({"initial_hours": 0}, "initial_hours", "neither"),
        ({"min_up": 2.5}, "min_up", "whole"),
        ({"initial_power": 20}, "initial_power", "off"),
        ({"initial_power": 70, "initial_hours": 3}, "initial_power", "above p_max"),
        ({"initial_power": 2, "initial_hours": 3, "ramp_up": 5}, "initial_power", "below p_min"),
    ],
)
def test_a_fault_names_table_unit_and_field(fields, field, words):
    (fault,) = faults([replace(UNIT, **fields)], [20])
    assert (fault.table, fault.unit, fault.field) == ("units", "A", field)
    assert words in fault.message


def test_all_faults_are_reported_at_once():
    units = pd.DataFrame(
        {"name": ["A", "A"], "p_min": [9, 1], "p_max": ["5", "lots"], "cost_linear": [1, 1]}
    )
    load = pd.DataFrame({"demand": [5, -1], "renewable_min": [3, 0]})
    pins = pd.DataFrame({"unit": ["Z"], "hour": [9], "state": ["maybe"]})
    tables = {"units": units, "load": load, "pins": pins}
    assert {(f.table, f.row, f.field) for f in faults(tables, build=from_tables)} == {
        ("units", 1, "p_min"),
        ("units", 2, "name"),
        ("units", 2, "p_max"),
        ("load", 1, "renewable_min"),
        ("load", 2, "demand"),
        ("pins", 1, "unit"),
        ("pins", 1, "hour"),
        ("pins", 1, "state"),
    }


def test_a_flag_may_be_a_word_or_a_letter():
    units = pd.DataFrame({"p_max": 5, "cost_linear": 1, "must_run": ["Y", "n", "TRUE", "no", "1"]})
    case = from_tables({"units": units, "load": pd.DataFrame({"demand": [1]})})
    assert [unit.must_run for unit in case.units] == [True, False, True, False, True]


def test_a_fleet_needs_some_running_cost():
    assert "running cost" in faults([Unit(name="A", p_max=5)], [1])[0].message


def test_opposite_pins_are_refused():
    pins = [Pin("A", 1, True), Pin("A", 1, False)]
    assert "both on and off" in faults([UNIT], [20], pins=pins)[0].message


def test_rounding_noise_in_a_curve_is_accepted():
    points = (10 - 4e-7, 100.0), (30.0, 300 + 9e-7), (50 + 8e-7, 500.0)
    assert Case([replace(UNIT, cost_points=points)], [20]).units[0].cost_points == points


@pytest.mark.parametrize("seed", range(20))
def test_a_case_survives_a_round_trip_through_tables(seed):
    case = random_case(seed, 5, 6)
    assert from_tables(to_tables(case)) == case
