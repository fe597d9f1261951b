import math
import random
from dataclasses import replace

import numpy as np
import pytest

import sfuc
from sfuc import Case, Unit
from tests.support import brute_force
from tests.support.random_cases import random_case


def commitments(seeds):
    """Random cases, each with a commitment that keeps the minimum times and is mostly on."""
    for seed in seeds:
        case, rng = random_case(seed, 4, 5), random.Random(seed)
        choices = [
            sorted(brute_force.feasible_patterns(case, unit), key=sum) for unit in case.units
        ]
        if all(choices):
            yield case, np.array([rng.choice(patterns[-2:]) for patterns in choices])


def block_cost(case, outputs):
    return sum(
        np.interp(outputs.power[j], *zip(*brute_force.corners(unit, 10), strict=True))
        @ outputs.commitment[j]
        for j, unit in enumerate(case.units)
    )


def test_dispatch_equals_an_independent_lp():
    solvers = []
    for case, on in commitments(range(150)):
        outputs, expected = sfuc.dispatch(case, on), brute_force.dispatch_cost(case, on)
        assert (
            outputs.feasible == (expected < math.inf) == sfuc.check(case, on, outputs.power).passed
        )
        if outputs.feasible:
            assert block_cost(case, outputs) == pytest.approx(expected, rel=1e-8)
            solvers.append(outputs.solver)
    assert min(map(solvers.count, ["merit_order", "linear_programme"])) > 8


def test_exact_dispatch_is_the_limit_of_ever_finer_blocks():
    compared = 0
    for case, on in commitments(range(80)):
        outputs = sfuc.dispatch(case, on, exact=True)
        if outputs.feasible:
            found = sfuc.check(case, on, outputs.power)
            fine = brute_force.dispatch_cost(case, on, blocks=150)
            assert found.passed
            # The most by which a block's chord lies above the quadratic, in $/h.
            error = [u.cost_quadratic * ((u.p_max - u.p_min) / 150) ** 2 / 4 for u in case.units]
            assert fine - (error @ on).sum() - 1e-6 <= found.running_cost.sum() <= fine * (1 + 3e-7)
            compared += 1
    assert compared > 10


def test_a_price_lies_between_the_cost_of_one_mw_less_and_one_more():
    compared = 0
    for case, on in commitments(range(60)):
        outputs = sfuc.dispatch(case, on)
        if not outputs.feasible:
            continue
        for k in range(case.hours):
            less, same, more = (
                brute_force.dispatch_cost(
                    replace(case, demand=case.demand + step * np.eye(case.hours)[k]), on
                )
                for step in (-0.01, 0, 0.01)
            )
            assert (same - less) / 0.01 - 1e-3 <= outputs.price[k] <= (more - same) / 0.01 + 1e-3
            compared += 1
    assert compared > 40


def test_equal_marginal_cost_by_hand():
    units = [
        Unit(name=name, p_max=100, cost_linear=linear, cost_quadratic=0.05)
        for name, linear in (("A", 10), ("B", 12))
    ]
    outputs = sfuc.dispatch(Case(units, [100]), [[1], [1]], exact=True)
    assert outputs.power[:, 0] == pytest.approx([60, 40])
    assert outputs.price == pytest.approx([16])


def test_curtailed_wind_sets_a_price_of_zero():
    unit = Unit(name="A", p_min=50, p_max=100, cost_linear=20)
    outputs = sfuc.dispatch(Case((unit,), [80, 80], renewable_max=[60, 10]), [[1, 1]])
    assert (outputs.power.tolist(), outputs.price.tolist()) == ([[50, 70]], [0, 20])


def test_output_with_a_negative_marginal_cost_displaces_wind():
    unit = Unit(name="A", p_max=100, cost_points=((0, 0), (60, -60), (100, 340)))
    assert sfuc.solve(Case((unit,), [80], renewable_max=[70])).total_cost == pytest.approx(-60)
