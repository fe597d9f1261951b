"""The kernels against the plain LP and MILP of an hour, and interpreted against compiled."""

from dataclasses import replace

import numpy as np
import pytest

import sfuc
from sfuc import Case, Unit
from sfuc.components.system import fleet_of
from sfuc.methods.sf import hour_dispatch, hour_model
from sfuc.methods.sf.hour_based import recorded_problem, solve_hours
from sfuc.methods.sf.hour_model import PLAIN_SOLVER
from sfuc.methods.sf.hour_problem import FREE
from sfuc.methods.sf.kernels import kernel_solver
from sfuc.methods.sf.kernels.merge_sort import merge_sort
from sfuc.runtime.control import Control
from sfuc.runtime.kernels import Kernel
from tests.support.random_cases import random_case

SAMPLES = ["four_unit", "kirschen", "wood_lagrange", "ten_unit", "ten_unit_x2", "ieee118"]
SEEDS = range(40)


def random_case_of(seed):
    """Ramps, pins and renewables by chance. Every fourth case has pairs of identical units."""
    case = random_case(seed, 3 + seed % 7, 6)
    if seed % 4:
        return case
    copies = [replace(unit, name=f"{unit.name} copy") for unit in case.units]
    return replace(case, units=(*case.units, *copies), demand=np.multiply(case.demand, 2))


def problems_of(case, reading, start_charge=None):
    stage = sfuc.hour_based(case, reading=reading, start_charge=start_charge)
    return [recorded_problem(fleet_of(case), stage, k) for k in range(case.hours)]


def random_problems(reading):
    for seed in SEEDS:
        start_charge = ("full", "spread", "none")[seed % 3]
        for problem in problems_of(random_case_of(seed), reading, start_charge):
            yield problem
            yield problem._replace(reserve=0.4 * float(problem.high.sum()))  # often infeasible


def lp_cost_with_shares(problem, share):
    model, variables, _, _ = hour_model.build_model(problem)
    model.set_bounds(variables.on, (share - 1e-9).clip(0), share + 1e-9)
    model.solve(Control())
    return problem.cost_if_all_off + model.objective


def lp_dual_value(problem, lp):
    """Equal to the LP's cost only if its prices are optimal. They need not be unique."""
    profit = np.where(problem.state == FREE, lp.profit.clip(min=0), lp.profit * problem.state)
    net_load = problem.net_load_min if lp.energy_price >= 0 else problem.net_load_max
    payments = lp.energy_price * net_load + lp.reserve_price * problem.reserve
    return problem.cost_if_all_off + payments - profit.sum()


def assert_same_lp_minimum(problem):
    """Returns whether the LP is feasible."""
    plain, fast = PLAIN_SOLVER.solve_lp(problem), kernel_solver(0).solve_lp(problem)
    assert (plain is None) == (fast is None)
    if plain is None:
        return False
    minimum = pytest.approx(plain.cost, rel=1e-6, abs=1e-3)
    assert fast.cost == minimum
    assert lp_cost_with_shares(problem, fast.share) == minimum
    assert lp_dual_value(problem, fast) == minimum
    assert lp_dual_value(problem, plain) == minimum
    profit = hour_model.profit_if_on(problem, fast.energy_price, fast.reserve_price)
    assert fast.profit == pytest.approx(profit, abs=1e-6)
    return True


def assert_same_milp_minimum(problem):
    """Returns whether the MILP is feasible."""
    plain, fast = PLAIN_SOLVER.solve_milp(problem), kernel_solver(0).solve_milp(problem)
    assert (plain is None) == (fast is None)
    if plain is None:
        return False
    minimum = pytest.approx(plain.cost, rel=1e-7, abs=1e-3)
    assert (fast.cost, fast.tolerance) == (minimum, 0)
    for on in (plain.on, fast.on):
        block_output = hour_dispatch.block_outputs(problem, on)
        assert hour_dispatch.hour_cost(problem, on, block_output) == minimum
    return True


@pytest.mark.parametrize("sample", SAMPLES)
def test_the_lp_kernel_finds_the_plain_minimum_on_samples(sample):
    assert all(map(assert_same_lp_minimum, problems_of(sfuc.load_case(sample), "published")))


@pytest.mark.parametrize("sample", SAMPLES)
def test_the_milp_kernel_finds_the_plain_minimum_on_samples(sample):
    assert all(map(assert_same_milp_minimum, problems_of(sfuc.load_case(sample), "exact")))


def test_the_lp_kernel_finds_the_plain_minimum_on_random_cases():
    feasible = [assert_same_lp_minimum(problem) for problem in random_problems("published")]
    assert feasible.count(True) > 300 and feasible.count(False) > 20


def test_the_milp_kernel_finds_the_plain_minimum_on_random_cases():
    feasible = [assert_same_milp_minimum(problem) for problem in random_problems("exact")]
    assert feasible.count(True) > 300 and feasible.count(False) > 20


@pytest.mark.parametrize(("reading", "start_charge"), [("published", "none"), ("exact", "full")])
def test_the_whole_stage_is_the_same_on_the_plain_model(reading, start_charge):
    """No two units of these cases are identical, so each hour has one cheapest commitment."""
    cases = [sfuc.load_case("ten_unit"), sfuc.load_case("four_unit")]
    cases += [random_case_of(seed) for seed in range(1, 20, 2)]
    for case in cases:
        fast = sfuc.hour_based(case, reading=reading)
        plain = solve_hours(fleet_of(case), fast.blocks, reading, start_charge, solver=PLAIN_SOLVER)
        assert (plain.commitment == fast.commitment).all()
        assert plain.power == pytest.approx(fast.power)
        assert [d.outcome for d in plain.decisions] == [d.outcome for d in fast.decisions]


def test_the_plain_lp_by_hand():
    coal = Unit(name="coal", p_max=400, cost_linear=16)
    gas = Unit(name="gas", p_min=20, p_max=150, cost_fixed=600, cost_linear=20)
    (problem,) = problems_of(Case((coal, gas), [430], [15]), "published")
    lp = hour_model.solve_lp(problem)
    # 30 MW of output and 15 MW of reserve need 0.3 of the gas unit, at 600 / 150 = $4 a MW.
    assert lp.share == pytest.approx([1, 0.3])
    assert (lp.cost, lp.energy_price, lp.reserve_price) == pytest.approx((7180, 24, 4))
    assert lp.profit == pytest.approx([400 * (24 - 16), 0])


@pytest.mark.parametrize("reading", ["published", "exact"])
def test_the_kernels_give_the_same_bits_interpreted(reading, monkeypatch):
    cases = [sfuc.load_case("ten_unit_x2"), *map(random_case_of, range(12))]
    compiled = [sfuc.hour_based(case, reading=reading) for case in cases]
    monkeypatch.setattr(Kernel, "for_size", lambda kernel, unit_hours: kernel.interpreted)
    for case, expected in zip(cases, compiled, strict=True):
        stage = sfuc.hour_based(case, reading=reading)
        assert stage.decisions == expected.decisions
        for table in ("commitment", "power", "share", "profit"):
            assert np.array_equal(getattr(stage, table), getattr(expected, table))


@pytest.mark.parametrize("count", [0, 1, 2, 3, 4, 5, 8, 9, 16, 17, 100])
def test_the_merge_sort_is_stable(count):
    keys = np.random.default_rng(count).integers(0, 6, 100).astype(float)
    order, buffer = np.zeros(100, dtype=np.int64), np.zeros(100, dtype=np.int64)
    merge_sort(keys, count, order, buffer)
    assert order[:count].tolist() == np.argsort(keys[:count], kind="stable").tolist()
