"""Negative cost terms and series capacitors, against hand-worked numbers and enumeration."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

import sfuc
from sfuc import Bus, Case, CaseError, Line, Unit
from sfuc.methods.table import METHODS
from tests.support.brute_force import optimum
from tests.support.random_cases import random_case, random_full_case


def parallel_lines(*reactances, limit=None):
    return Case(
        units=(
            Unit(name="far", p_max=200, cost_linear=10, bus="a"),
            Unit(name="near", p_max=200, cost_linear=50, bus="b"),
        ),
        demand=(100,),
        buses=(Bus(name="a"), Bus(name="b", load_share=1)),
        lines=[
            Line(name=f"L{n}", from_bus="a", to_bus="b", reactance=reactance, limit=limit)
            for n, reactance in enumerate(reactances, 1)
        ],
    )


def test_a_series_capacitor_drives_a_loop_flow():
    # Susceptances of 10 and -5 carry 2 MW and -1 MW for each MW that is sent.
    assert sfuc.solve(parallel_lines(0.1, -0.2)).flows[1].tolist() == pytest.approx([200, -100])
    limited = sfuc.solve(parallel_lines(0.1, -0.2, limit=120))
    assert limited.total_cost == pytest.approx(60 * 10 + 40 * 50)


@pytest.mark.parametrize("reactances", [(0.1, -0.1), (0.2, -0.1, 0.2), (0.1, -0.2, -0.2)])
def test_reactances_that_cancel_are_refused(reactances):
    with pytest.raises(CaseError, match=r"line L[23], reactance: -0.\d cancels the reactance"):
        parallel_lines(*reactances)


def test_a_unit_that_is_paid_to_run_is_committed():
    paid = Unit(name="paid", p_max=50, cost_fixed=-30, cost_linear=20)
    subsidised = Unit(name="subsidised", p_max=50, cost_linear=-5)
    result = sfuc.solve(Case((paid, subsidised), (40, 60)), "refined")
    assert result.total_cost == pytest.approx(2 * -30 + 90 * -5 + 10 * 20)


def with_negative_costs(case, rng):
    units = [
        replace(
            unit,
            cost_fixed=unit.cost_fixed - rng.choice([0, 500]),
            cost_linear=unit.cost_linear - rng.choice([0, 50]),
        )
        for unit in case.units
    ]
    return replace(case, units=units)


def with_series_capacitor(case, rng):
    *lines, last = case.lines
    return replace(case, lines=[*lines, replace(last, reactance=-rng.uniform(0.02, 0.4))])


def assert_agrees_with_enumeration(case):
    best = optimum(case)
    exact = sfuc.solve(case, "milp", gap=0)
    if best == math.inf:
        assert exact.status == "infeasible"
        return
    assert exact.total_cost == pytest.approx(best, abs=0.01)
    for method in METHODS:
        result = sfuc.solve(case, method)
        assert result.total_cost >= best - 0.01, method
        assert result.lower_bound is None or result.lower_bound <= best + 0.01, method
    settled = sfuc.settle(exact, "convex_hull")
    assert np.isfinite(settled.price).all() and settled.uplift >= -0.01


@pytest.mark.parametrize("seed", range(12))
def test_negative_cost_terms_against_enumeration(seed):
    case = random_case(seed, units=3, hours=3, curved=False)
    assert_agrees_with_enumeration(with_negative_costs(case, random.Random(seed)))


@pytest.mark.parametrize("seed", range(12))
def test_a_series_capacitor_against_enumeration(seed):
    case = random_full_case(seed, units=3, hours=2, buses=4, curved=False)
    assert_agrees_with_enumeration(with_series_capacitor(case, random.Random(seed)))
