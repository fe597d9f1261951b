"""The textbook's methods against published answers, enumeration and the checker."""

from dataclasses import replace
from itertools import product
from threading import Event

import pytest

import sfuc
from sfuc import Case, Pin, Unit
from tests.support import brute_force
from tests.support.random_cases import random_case

METHODS = ("priority_list", "forward_dp", "lagrangian")
TEN_UNIT_OPTIMUM, HUNDRED_UNIT_BOUND = 563_937.69, 5_597_381.13

# Wood and Wollenberg's iterations, recomputed: the prices, the dual value, and each hour's units.
BOOK = [
    ((0, 0, 0, 0), 0, "000 000 000 000"),
    ((1.7, 5.2, 11, 3.3), 14982, "000 000 011 000"),
    ((3.4, 10.4, 16, 6.6), 18344, "000 011 111 000"),
    ((5.1, 10.24, 15.8, 9.9), 19213.8, "000 011 111 011"),
    ((6.8, 10.08, 15.6, 9.4), 19531.6, "000 011 111 001"),
    ((8.5, 9.92, 15.4, 10.7), 19441.76, "001 011 111 011"),
    ((8.44, 9.792, 15.2, 10.16), 19615.91, "001 011 111 011"),
    ((8.38, 9.7152, 15, 9.62), 19728.06, "001 001 111 001"),
    ((8.32, 12.9152, 14.8, 10.92), 18679.66, "001 111 111 011"),
    ((8.26, 11.5552, 14.6, 10.38), 19485.18, "001 011 111 011"),
]


def solved(sample, method, **settings):
    return sfuc.solve(sfuc.load_case(sample), method, **settings)


@pytest.mark.parametrize(
    ("sample", "method", "settings", "cost"),
    [
        ("wood_dp_simplified", "priority_list", {}, 73_438.84),
        ("wood_dp_simplified", "forward_dp", {}, 73_273.86),
        ("wood_dp_simplified", "forward_dp", {"states": "priority"}, 73_438.84),
        ("four_unit", "forward_dp", {}, 74_109.90),
        ("kirschen", "forward_dp", {}, 7_100),
        ("wood_lagrange", "lagrangian", {}, 20_162.75),
    ],
)
def test_the_worked_examples(sample, method, settings, cost):
    assert solved(sample, method, **settings).total_cost == pytest.approx(cost, abs=0.005)


@pytest.mark.parametrize(("method", "within"), [*zip(METHODS, (0.01, 0.01, 0.005), strict=True)])
def test_the_papers_systems_need_no_recovery(method, within):
    for sample, best in (("ten_unit", TEN_UNIT_OPTIMUM), ("ten_unit_x10", HUNDRED_UNIT_BOUND)):
        result = solved(sample, method)
        assert best - 0.01 <= result.total_cost <= best * (1 + within)
        assert "recovery" not in [stage.name for stage in result.stages]


def test_the_books_steps_give_its_iterations():
    result = solved("wood_lagrange", "lagrangian", step_rule="book", iterations=10)
    for found, (prices, dual, hours) in zip(result.stages[0].decisions, BOOK, strict=True):
        assert found.price == pytest.approx(prices) and found.dual == pytest.approx(dual, abs=0.005)
        assert " ".join("".join(map(str, on)) for on in found.commitment.T.astype(int)) == hours
    assert result.stages[0].chosen == 6 and result.lower_bound == pytest.approx(19728.06, abs=0.005)


def test_shrinking_steps_are_the_books_over_the_iterations_number():
    stage = solved("wood_lagrange", "lagrangian", step_rule="shrinking", iterations=3).stages[0]
    assert stage.decisions[2].price[0] == pytest.approx(1.7 + 1.7 / 2)


def test_the_list_fills_a_short_time_off_and_lengthens_a_short_run():
    repairs = solved("four_unit", "priority_list").stage("minimum_times").decisions
    found = [(r.change.unit, r.rule, r.lasted, r.change.added) for r in repairs]
    assert found == [("U1", "min_up", 1, (4, 5, 6)), ("U2", "min_down", 2, (6, 7))]


def test_the_list_passes_over_a_unit_that_is_out_or_does_not_fit():
    sizes = {"out": 0, "big": 80, "small": 0}
    units = [
        Unit(name=n, p_min=p, p_max=99, cost_linear=c) for c, (n, p) in enumerate(sizes.items(), 1)
    ]
    case = Case(units, [50, 90], pins=[Pin("out", 1, False)])
    stage = sfuc.solve(case, "priority_list").stages[0]
    assert stage.commitment.tolist() == [[0, 1], [0, 0], [1, 0]]
    assert stage.passed_over.tolist() == [[1, 0], [1, 0], [0, 0]]


def without_memory(case):
    """Minimum times of one hour, and one start-up cost."""
    plain = {"min_up": 1, "min_down": 1, "start_tiers": (), "cold_start_cost": None}
    return replace(case, units=[replace(unit, **plain) for unit in case.units])


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 6, 7])
def test_the_trellis_is_exact_where_time_on_and_off_does_not_matter(seed):
    case = without_memory(random_case(seed, 2, 3, ramps=False, curved=False))
    result, best = sfuc.solve(case, "forward_dp"), brute_force.optimum(case)
    assert result.total_cost == pytest.approx(best) and len(result.stages) == 2
    assert result.stages[0].columns[-1].total[0] == pytest.approx(best)


def test_one_path_is_short_sighted():
    costly_start = Unit(name="steam", p_max=10, cost_linear=1, hot_start_cost=30)
    case = Case([costly_start, Unit(name="oil", p_max=10, cost_fixed=1, cost_linear=3)], [10] * 4)
    assert sfuc.solve(case, "forward_dp", paths=1).total_cost == 4 * 31
    assert sfuc.solve(case, "forward_dp", paths=2).total_cost == 30 + 4 * 10


def test_all_states_are_refused_past_the_limit_and_the_named_setting_works():
    def case_with(units):
        return Case(
            [Unit(name=f"G{j}", p_max=9, cost_linear=j + 1) for j in range(units)], [5] * 24
        )

    refused = sfuc.solve(case_with(14), "forward_dp", states="all")
    assert refused.status == "unknown" and not refused.stages
    assert "allows 13 units" in refused.problems[0] and "--states priority" in refused.problems[0]
    assert sfuc.solve(case_with(14), "forward_dp", states="priority").total_cost == 5 * 24
    assert sfuc.solve(case_with(13), "forward_dp", states="all", paths=1).stages[0].every_state
    assert len(sfuc.solve(case_with(300), "forward_dp").stages[0].states) == 129


@pytest.mark.parametrize("method", METHODS[1:])
def test_a_stopped_search_says_so_and_still_gives_a_schedule(method):
    (stop := Event()).set()
    result = solved("four_unit", method, stop=stop)
    assert result.verdict.passed and "cut short" in result.notices[0]


@pytest.mark.parametrize("settings", [{"paths": 0}, {"iterations": 1001}, {"states": "some"}])
def test_a_setting_beyond_its_range_is_named(settings):
    with pytest.raises(ValueError, match=f"{next(iter(settings))} must be"):
        solved("four_unit", "forward_dp", **settings)


@pytest.mark.parametrize("seed", range(8))
def test_they_agree_with_the_milp_on_feasibility_and_the_dual_value_is_a_lower_bound(seed):
    case = random_case(seed, 4, 6, ramps=seed % 2 == 0)
    best = sfuc.solve(case, "milp")
    for method in METHODS:
        result = sfuc.solve(case, method, iterations=30)
        if best.total_cost is None:
            assert result.status == "infeasible"
            continue
        assert result.verdict.passed and result.total_cost >= best.lower_bound - 1e-6
        assert getattr(result.stages[0], "lower_bound", 0) <= best.total_cost + 1e-6


def test_each_commitment_is_the_units_best_feasible_pattern():
    case = replace(random_case(4, 3, 5, ramps=False), pins=())
    stage = sfuc.solve(case, "lagrangian", iterations=20).stages[0]
    for j, unit in enumerate(case.units):
        earned = {
            on: stage.profit[j] @ on - brute_force.switching_cost(unit, on)
            for on in product((False, True), repeat=case.hours)
            if brute_force.keeps_minimum_times(unit, on) and (all(on) or not unit.must_run)
        }
        assert earned[tuple(stage.commitment[j].tolist())] == pytest.approx(max(earned.values()))
