"""Whole methods against reference costs, enumeration and the outside checker."""

import csv
import math
import random
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from threading import Event

import numpy as np
import pytest

import sfuc
from sfuc import Case, Unit
from sfuc.common.paths import DATA, SAMPLES
from sfuc.components.system import system_of
from sfuc.optimization.milp import any_schedule
from sfuc.runtime.control import Control
from tests.support import brute_force
from tests.support.random_cases import random_case

EDGE = Path(__file__).parents[1] / "data" / "edge"
MULTIPLES = [f"ten_unit_x{n}" for n in (2, 4, 6, 8, 10)]


def table(path):
    with path.open(newline="") as file:
        return {row["case"]: row for row in csv.DictReader(file)}


REFERENCE = table(DATA / "reference.csv")
OPTIMA = {
    name: float(row["optimum"])
    for name, row in table(EDGE / "optima.csv").items()
    if row["optimum"] != "infeasible"
}


def excess(result, row):
    return result.total_cost / float(row["best_known"] or row["lower_bound"]) - 1


@pytest.mark.parametrize("sample", ["four_unit", "ten_unit", *MULTIPLES, "ieee118"])
def test_the_exact_reading_is_close_to_the_best_known(sample):
    result = sfuc.solve(sfuc.load_case(sample), reading="exact")
    assert (result.status, result.used_milp_fallback) == ("feasible", False)
    assert 0 < excess(result, REFERENCE[sample]) < (0.01 if sample == "ten_unit" else 0.006)
    stages = ["hour_based", "feasibility_check", "unit_based", "reserve_based", "dispatch"]
    assert [stage.name for stage in result.stages] == stages


@pytest.mark.parametrize("sample", ["ten_unit", *MULTIPLES, "ieee118"])
def test_refined_reaches_its_targets_under_a_true_bound(sample):
    result = sfuc.solve(sfuc.load_case(sample), "refined")
    assert excess(result, REFERENCE[sample]) < 0.00005
    assert result.total_cost <= {"ten_unit": 563_937.69, "ieee118": 1_643_818}.get(sample, math.inf)
    assert 0.99 < result.lower_bound / float(REFERENCE[sample]["best_known"]) < 1 + 1e-8


def test_refined_moves_replay_from_sf_to_the_result():
    case = sfuc.load_case("ten_unit_x2")
    result, plain = sfuc.solve(case, "refined"), sfuc.solve(case)
    on, moves = plain.commitment.copy(), result.stage("refinement").decisions
    for move in moves:
        for change in move.changes:
            on.loc[change.unit, list(change.added)] += 1
            on.loc[change.unit, list(change.dropped)] -= 1
        found = sfuc.check(case, on, sfuc.dispatch(case, on, exact=True).power)
        assert found.passed and found.total_cost == pytest.approx(move.cost_after, abs=1e-3)
    assert moves[0].cost_before == pytest.approx(plain.total_cost)
    assert all(b.cost_after < b.cost_before == a.cost_after for a, b in pairwise(moves))
    assert on.equals(result.commitment)
    assert sfuc.solve(case, "refined").power.equals(result.power)


@pytest.mark.parametrize("name", OPTIMA)
def test_edge_cases(name):
    case = sfuc.load_case(EDGE / name)
    plain, best = sfuc.solve(case), sfuc.solve(case, "milp")
    assert plain.total_cost >= OPTIMA[name] - 1e-6 and not plain.used_milp_fallback
    assert (best.status, best.total_cost) == ("optimal", pytest.approx(OPTIMA[name]))


@pytest.mark.parametrize("method", ["sf", "refined"])
def test_the_outside_checker_agrees(method, second_opinion):
    samples = [SAMPLES / name for name in ("ten_unit", "ten_unit_x10", "ieee118")]
    for path in [*samples, *(EDGE / name for name in OPTIMA)]:
        second_opinion(sfuc.solve(sfuc.load_case(path), method), path)


@pytest.mark.parametrize(
    "name", ["rts_gmlc_2020-01-27", "ca_Scenario400_reserves_5", "ferc_2015-01-01_lw"]
)
def test_sf_schedules_real_systems(name, shared, second_opinion):
    path = shared / "pglib" / f"{name}.json"
    result = sfuc.solve(sfuc.load_case(path))
    assert not result.used_milp_fallback
    second_opinion(result, path)


def test_refined_is_close_on_a_real_system(shared, second_opinion):
    name = "pglib/ca_2014-09-01_reserves_3.json"
    result = sfuc.solve(sfuc.load_case(shared / name), "refined")
    assert excess(result, table(shared / "reference.csv")[name]) < 0.005
    second_opinion(result, shared / name)


@pytest.mark.parametrize("seed", range(40))
def test_milp_equals_brute_force(seed):
    case = random_case(seed, 3, 4, curved=False)
    optimum, result = brute_force.optimum(case), sfuc.solve(case, "milp")
    if optimum == math.inf:
        assert result.status == "infeasible"
    else:
        assert (result.status, result.total_cost) == ("optimal", pytest.approx(optimum))
        assert all(s.lower_bound <= optimum * (1 + 1e-9) for s in result.stages[-2:])


def test_milp_proves_the_ten_unit_optimum():
    result = sfuc.solve(sfuc.load_case("ten_unit"), "milp")
    assert (result.status, round(result.total_cost, 2)) == ("optimal", 563_937.69)
    assert 563_937.0 < result.lower_bound <= result.total_cost


def small_case(seed):
    rng = random.Random(seed)
    return random_case(seed, rng.randint(3, 6), rng.randint(6, 12))


def test_sf_schedules_whatever_the_milp_can_and_rarely_needs_it():
    results = [
        sfuc.solve(case)
        for case in map(small_case, range(70))
        if any_schedule(system_of(case), Control()).commitment is not None
    ]
    assert len(results) > 35 and all(result.verdict.passed for result in results)
    assert sum(any(s.name == "recovery" for s in result.stages) for result in results) > 5
    assert sum(result.used_milp_fallback for result in results) <= len(results) / 10


def test_refined_averages_within_a_thousandth_of_the_optimum():
    # Larger than the cases that refinement hands to the MILP whole.
    excesses = []
    for seed in range(7):
        case = random_case(seed, 7, 22, ramps=seed % 3 == 0)
        best = sfuc.solve(case, "milp", gap=2e-4)
        if best.total_cost is not None:
            refined = best.stage("refinement")
            assert refined.lower_bound <= best.total_cost * (1 + 1e-9)
            cost = sfuc.check(case, refined.commitment, refined.power).total_cost
            excesses.append(cost / best.lower_bound - 1)
    assert len(excesses) > 3 and np.mean(excesses) < 0.001


def test_recovery_starts_a_slow_unit_early():
    recovery = sfuc.solve(sfuc.load_case(EDGE / "start_early_to_ramp")).stage("recovery")
    assert recovery.commitment[1].tolist() == [0, 1, 1, 1, 1, 1, 0]  # 20, 60, then 90 MW
    assert [(d.change.unit, d.trouble) for d in recovery.decisions] == [("slow", "shortage")]


def test_the_use_of_the_fallback_is_reported(monkeypatch):
    monkeypatch.setattr("sfuc.solver._RECOVERY_SECONDS", 0.0)
    monkeypatch.setattr(
        "sfuc.solver.any_schedule", lambda system, *_: any_schedule(system, Control())
    )
    result = sfuc.solve(sfuc.load_case(EDGE / "start_early_to_ramp"), time_limit=0)
    assert result.used_milp_fallback and result.stage("recovery").used_milp
    assert result.total_cost == pytest.approx(14_400)


@pytest.mark.parametrize("method", ["refined", "milp"])
def test_no_time_gives_sf_and_says_so(method):
    case = sfuc.load_case("ten_unit")
    result = sfuc.solve(case, method, time_limit=0)
    assert (result.status, result.total_cost) == ("feasible", sfuc.solve(case).total_cost)
    assert "time limit" in result.notices[-1]


def test_a_stop_keeps_the_best_so_far():
    stop, seen = Event(), []

    def listen(progress):
        seen.append(progress)
        if progress.step == "Branch and bound":
            stop.set()

    case = sfuc.load_case("ten_unit_x10")
    result = sfuc.solve(case, "milp", time_limit=600, progress=listen, stop=stop)
    assert result.status == "feasible" and result.notices[-1].startswith("Stopped")
    assert seen[-1].lower_bound <= result.total_cost < sfuc.solve(case).total_cost


def test_a_schedule_that_the_checker_refuses_is_never_shown(monkeypatch):
    case = sfuc.load_case("four_unit")
    heavier = replace(case, demand=np.add(case.demand, 1))
    monkeypatch.setattr(
        "sfuc.solver.results.check", lambda _, on, power: sfuc.check(heavier, on, power)
    )
    result = sfuc.solve(case)
    assert (result.status, result.commitment) == ("unknown", None)
    assert "checker refused" in result.problems[0]


@pytest.mark.parametrize("method", ["sf", "refined", "milp"])
@pytest.mark.parametrize("hours", [1, 200])
@pytest.mark.parametrize(
    ("fields", "demand", "cost"),
    [
        ({"p_max": 0, "cost_fixed": 1}, 0, 0),
        ({"p_max": 9, "cost_linear": 2}, 0, 0),
        ({"p_min": 5, "p_max": 5, "cost_quadratic": 2}, 5, 50),
        ({"p_min": 5, "p_max": 5, "cost_points": [(5, 7)]}, 5, 7),
        ({"p_max": 9, "cost_linear": 2, "ramp_up": 0, "ramp_down": 0}, 4, 8),
        ({"p_max": 9, "cost_linear": 2, "min_up": 10**9, "initial_hours": -(10**9)}, 4, 8),
        ({"p_min": 5, "p_max": 6, "cost_linear": 2, "initial_hours": 1, "initial_power": 0}, 6, 12),
        ({"p_max": 1e9, "cost_linear": 1e9}, 1e9, 1e18),
        ({"p_max": 1e-3, "cost_linear": 1e-3}, 1e-3, 1e-6),
    ],
)
def test_degenerate_cases(method, hours, fields, demand, cost):
    result = sfuc.solve(Case((Unit(name="A", **fields),), [demand] * hours), method)
    assert result.total_cost == pytest.approx(cost * hours)


@pytest.mark.parametrize(
    "options",
    [
        {"method": "ga"},
        {"time_limit": math.nan},
        {"gap": -1},
        {"blocks": 0},
        {"start_charge": "x"},
        {"reading": "x"},
    ],
)
def test_a_bad_option_is_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        sfuc.solve(sfuc.load_case("four_unit"), **options)
