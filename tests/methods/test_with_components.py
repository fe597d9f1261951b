"""Renewables, storage, carbon, shedding and lines, against enumeration and published answers."""

import csv
import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import sfuc
from sfuc import Case, StorageUnit, Unit
from sfuc.common.paths import DATA
from sfuc.diagnosis import apply_remedy
from sfuc.formats.result_json import read_schedule, result_json
from sfuc.methods.refined import with_components
from sfuc.methods.table import METHODS
from tests.support import brute_force
from tests.support.random_cases import random_full_case

TESTS = Path(__file__).parents[1] / "data"


def rows(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


EDGE = {
    f"{folder}/{row['case']}": row["optimum"]
    for folder in ("edge_resources", "edge_network")
    for row in rows(TESTS / folder / "optima.csv")
}
BEST = {row["case"]: float(row["best_known"]) for row in rows(DATA / "reference.csv")}


def agree_with(case, optimum):
    """Every method has a schedule just where one exists, and the exact ones have the best."""
    for method in METHODS:
        result = sfuc.solve(case, method)
        if optimum == math.inf:
            assert result.status == "infeasible", method
            continue
        assert result.total_cost > optimum - 1e-3, method
        assert result.lower_bound is None or result.lower_bound < optimum + 1e-3, method
        if method in ("refined", "milp"):
            assert (result.status, result.total_cost) == ("optimal", pytest.approx(optimum))


@pytest.mark.parametrize("name", EDGE)
def test_edge_cases(name):
    agree_with(sfuc.load_case(TESTS / name), float(EDGE[name].replace("infeasible", "inf")))


@pytest.mark.parametrize("seed", range(36))
def test_seeded_cases_against_enumeration(seed):
    case = random_full_case(seed, 2 + seed % 2, 3, buses=(1, 1, 2, 4)[seed // 2 % 4], curved=False)
    agree_with(case, brute_force.optimum(case))


@pytest.mark.parametrize("seed", range(8))
def test_the_outside_checker_agrees(seed, second_opinion):
    case = replace(random_full_case(seed, 6, 10, buses=1 + seed % 2 * 4), shedding_cost=300)
    if (result := sfuc.solve(case, list(METHODS)[seed % len(METHODS)])).status != "infeasible":
        second_opinion(result)
    else:
        assert sfuc.solve(case, "milp").status == "infeasible"


def test_bus_prices_lie_between_the_finite_differences():
    congested = 0
    for seed in range(24):
        case = random_full_case(seed, 4, 3, buses=4, curved=False)
        if (result := sfuc.solve(case)).total_cost is None:
            continue
        on, prices = result.stages[-1].commitment, result.bus_prices
        congested += np.ptp(prices.to_numpy(), axis=0).max() > 1
        cost, k = brute_force.dispatch_cost(case, on), seed % 3
        for bus in case.bus_names:
            up, down = (
                brute_force.dispatch_cost(case, on, extra_demand={(bus, k): d})
                for d in (0.01, -0.01)
            )
            assert (cost - down) / 0.01 - 0.01 < prices.loc[bus, k + 1] < (up - cost) / 0.01 + 0.01
    assert congested >= 3


def test_pjm5_gives_the_published_prices():
    result = sfuc.solve(sfuc.load_case("pjm5"))
    assert result.total_cost == pytest.approx(17_479.90, abs=0.005)
    assert result.bus_prices[1].round(2).tolist() == [16.98, 26.38, 30.00, 39.94, 10.00]
    step = result.stage("network")
    assert step.one_bus.resources.overload.any() and not step.decisions


def test_most_three_bus_gives_the_published_dispatch_and_prices(shared):
    result = sfuc.solve(sfuc.load_case("most_three_bus"), "milp")
    assert result.total_cost == pytest.approx(127_679.49, abs=0.005)
    answer = [list(row.values())[1:] for row in rows(shared / "textbook/most_three_bus_answer.csv")]
    found = np.vstack([result.power, result.bus_prices]).T
    assert found == pytest.approx(np.array(answer, dtype=float), abs=0.005)


@pytest.mark.parametrize("sample", ["sdge_storage", "ieee118_congested"])
def test_refined_is_within_a_thousandth_of_the_best_known(sample):
    result = sfuc.solve(sfuc.load_case(sample), "refined", time_limit=600)
    assert result.lower_bound < BEST[sample] + 0.01 and result.total_cost < 1.001 * BEST[sample]
    assert not result.used_milp_fallback


def test_the_network_step_replays_from_the_one_bus_schedule():
    result = sfuc.solve(sfuc.load_case("ieee118_congested"))
    step, on = result.stage("network"), result.stage("dispatch").commitment.copy()
    assert {v.rule for v in result.check(result.stage("dispatch")).violations} == {"line"}
    assert step.one_bus.total_violation > step.redispatch.total_violation > 0 and not step.used_milp
    for decision in step.decisions:
        j, change = result.case.unit_names.index(decision.change.unit), decision.change
        on[j, [k - 1 for k in change.added]], on[j, [k - 1 for k in change.dropped]] = True, False
        line = [line.name for line in result.case.lines].index(decision.line)
        assert step.redispatch.resources.overload[line].any()
    assert (on == step.commitment).all()
    assert result.verdict.flows == pytest.approx(result.flows.to_numpy(), abs=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_refining_the_units_separately_keeps_a_true_bound(seed, monkeypatch):
    case = replace(random_full_case(seed, 5, 8, buses=1 + seed % 2 * 3), shedding_cost=90)
    exact = sfuc.solve(case, "milp")
    monkeypatch.setattr(with_components, "MAX_MILP_UNIT_HOURS", 0)
    result = sfuc.solve(case, "refined")
    assert (result.status == "infeasible") == (exact.status == "infeasible")
    if exact.total_cost is not None:
        assert result.lower_bound - 1e-3 < exact.total_cost < result.total_cost + 1e-3


def test_the_stages_see_the_net_load_when_called_alone():
    case = sfuc.load_case("ten_unit_solar")
    result, plan = sfuc.solve(case), sfuc.solve(case).plan.resources
    assert (sfuc.hour_based(case).commitment == result.stage("hour_based").commitment).all()
    moved = (plan.charge - plan.discharge).sum(axis=0)
    assert moved.any() and result.net_case.demand == pytest.approx(case.demand + moved)


def test_a_thermal_result_has_no_component_tables():
    result = sfuc.solve(sfuc.load_case("four_unit"))
    assert result.plan is result.flows is result.shed is result.emissions is None
    assert not {"storage", "shed", "emissions", "bus_prices"} & result.to_dict().keys()


@pytest.mark.parametrize("seed", range(40))
def test_a_remedy_makes_the_case_feasible(seed):
    case = random_full_case(seed, 3, 5, buses=1 + seed % 2 * 3)
    result = sfuc.solve(case)
    assert result.status in ("feasible", "infeasible")
    if result.diagnosis and result.diagnosis.remedy:
        assert sfuc.solve(apply_remedy(case, result.diagnosis.remedy)).status == "feasible"
    if result.diagnosis and result.diagnosis.shedding_helps:
        assert sfuc.solve(replace(case, shedding_cost=500)).notices[0].startswith("Load is shed")


def test_a_diagnosis_names_the_line_and_the_storage_unit():
    (line, *_) = sfuc.solve(
        sfuc.load_case(TESTS / "edge_network/pocket_unserved")
    ).diagnosis.problems
    assert (line.hours, line.mw) == ((2,), pytest.approx(30)) and "line A-B" in line.message
    # The unit has 2 x 10 MWh of headroom, and the storage unit needs 50.
    store = StorageUnit(name="B", p_max=40, energy_max=60, initial_energy=0, final_energy=50)
    case = Case([Unit(name="G", p_max=100, cost_linear=9)], [90, 90], storage=[store])
    problem = sfuc.solve(case).diagnosis.problems[-1]
    assert (problem.rules, problem.mw) == (("final_energy",), pytest.approx(30))


TAMPERED = {
    "plant_output": lambda content: next(iter(content["renewable_power"].values())).__setitem__(
        0, 1e4
    ),
    "store_power": lambda content: next(iter(content["storage"].values()))["charge"].__setitem__(
        0, 1e4
    ),
    "energy_max": lambda content: next(iter(content["storage"].values())).update(
        discharge=[-30] * 24
    ),
    "energy_min": lambda content: next(iter(content["storage"].values())).update(charge=[0] * 24),
    "final_energy": lambda content: next(iter(content["storage"].values())).update(charge=[0] * 24),
    "shed": lambda content: content.update(shed={"system": [1] * 24}),
}


@pytest.mark.parametrize("rule", TAMPERED)
def test_the_checker_finds_violations_in_a_result_file(rule):
    case = sfuc.load_case("sdge_storage")
    content = json.loads(result_json(sfuc.solve(case)))

    def violated():
        schedule = read_schedule("r.json", json.dumps(content).encode(), case)
        return {
            v.rule for v in sfuc.check(case, *schedule[:2], **schedule.component_tables).violations
        }

    assert not violated()
    TAMPERED[rule](content)
    assert rule in violated()
    del content["storage"]
    with pytest.raises(sfuc.CaseError, match="storage is missing"):
        violated()


def test_a_unit_at_the_load_is_started_for_the_line_that_it_relieves():
    decisions = sfuc.solve(sfuc.load_case("most_three_bus")).stage("network").decisions
    assert decisions and all(decision.line and decision.mw > 0 for decision in decisions)
