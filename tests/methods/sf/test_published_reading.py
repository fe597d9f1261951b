"""The published reading against the paper's tables, a general LP solver and hand-worked numbers."""

import random
from dataclasses import replace

import numpy as np
import pytest

import sfuc
from sfuc import Case, Unit
from sfuc.paper import comparison_with_paper, paper_systems
from sfuc.records import Stage
from tests.support.brute_force import solve_hour_lp
from tests.support.random_cases import random_case

TEN = sfuc.load_case("ten_unit")


@pytest.mark.parametrize("seed", range(6))
def test_the_ten_units_give_table_iii_in_any_order_and_under_any_names(seed):
    order = random.Random(seed).sample(range(10), 10) if seed else list(range(10))
    units = [replace(TEN.units[j], name=f"plant {place}") for place, j in enumerate(order)]
    result = sfuc.solve(replace(TEN, units=units))
    assert result.power.to_numpy() == pytest.approx(paper_systems()["ten_unit"].printed[order])
    assert (result.reading, round(result.total_cost)) == ("published", 563_977)


@pytest.mark.parametrize("name", paper_systems())
def test_costs_are_close_to_those_in_the_paper(name):
    system = paper_systems()[name]
    result = sfuc.solve(system.case)
    assert -0.0015 < result.total_cost / system.reported_cost - 1 < 0.0003
    assert "recovery" not in [stage.name for stage in result.stages]


def test_table_iii_is_claimed_only_where_the_solve_gives_it():
    assert "This is the paper's Table III" in comparison_with_paper(sfuc.solve(TEN))
    assert "in 23 of its 240 unit-hours" in comparison_with_paper(sfuc.solve(TEN, reading="exact"))
    assert comparison_with_paper(sfuc.solve(replace(TEN, reserve=[0] * 24))) == ""


def test_an_expensive_shedding_unit_is_not_left_to_carry_the_load():
    shedding = Unit(name="shed", p_max=1000, cost_linear=10_000)
    result = sfuc.solve(replace(TEN, units=(*TEN.units, shedding)))
    assert result.total_cost < 575_000
    assert "cost" in {decision.rule for decision in result.stage("reserve_based").decisions}


def test_each_hour_is_an_optimal_vertex_of_its_lp():
    compared = 0
    for seed in range(70):
        case = random_case(seed, 3 + seed % 5, 6)
        if seed % 2:
            copies = [replace(u, name=f"{u.name} {n}") for u in case.units for n in range(3)]
            demand = np.multiply(case.demand, 4)
            case = replace(case, units=(*case.units, *copies), demand=demand)
        stage = sfuc.hour_based(
            case, reading="published", start_charge=["none", "full"][seed % 7 == 0]
        )
        was_on = np.array([unit.history > 0 for unit in case.units])
        for k, decision in enumerate(stage.decisions):
            general, share = solve_hour_lp(case, stage, k), stage.share[:, k]
            assert (general.status == 0) == (decision.lp is not None), (seed, k)
            if decision.lp is not None:
                stops = was_on @ [unit.shutdown_cost for unit in case.units]
                minimum = pytest.approx(general.fun, rel=1e-6, abs=1e-4)
                assert decision.lp.cost - stops == minimum, (seed, k)
                assert solve_hour_lp(case, stage, k, share).fun == minimum, (seed, k)
                in_part = decision.lp.in_part
                assert len(in_part) == np.count_nonzero((share > 0) & (share < 1)) <= 2
                if decision.lp.rounded:
                    assert (stage.commitment[:, k] == (share > 0)).all()
                compared += 1
            was_on = stage.commitment[:, k]
    assert compared > 350


@pytest.mark.parametrize("copies", [4, 3000])
def test_identical_units_fill_up_one_by_one(copies):
    unit = Unit(name="", p_min=20, p_max=100, cost_fixed=500, cost_linear=20, cost_quadratic=0.01)
    units = [replace(unit, name=f"U{j}") for j in range(copies)]
    stage = sfuc.hour_based(Case(units, [50 * copies + 30], [40]))
    assert stage.share[:, 0] == pytest.approx([1] * (copies // 2) + [0.7] + [0] * (copies // 2 - 1))


def test_a_share_its_prices_and_its_rounding_by_hand():
    coal = Unit(name="coal", p_max=400, cost_linear=16)
    gas = Unit(name="gas", p_min=20, p_max=150, cost_fixed=600, cost_linear=20, hot_start_cost=9e3)
    hour = sfuc.hour_based(Case((coal, gas), [430], [15])).decisions[0]
    # 45 MW of gas are 0.3 of it, at 600 / 150 = $4 for each MW.
    lp = hour.lp
    assert (hour.outcome, lp.in_part) == ("rounded", ("gas",))
    assert (lp.cost, hour.cost) == pytest.approx((6400 + 600 + 180, 6400 + 600 + 600))
    assert (lp.energy_price, lp.reserve_price) == pytest.approx((24, 4))


def test_an_hour_in_surplus_after_rounding_is_solved_with_binary_commitments():
    big = Unit(name="big", p_min=90, p_max=200, cost_linear=15)
    small = Unit(name="small", p_max=60, cost_linear=40)
    stage = sfuc.hour_based(Case((big, small), [40]))
    assert stage.share[:, 0] == pytest.approx([0.2, 0])
    assert stage.commitment[:, 0].tolist() == [False, True]
    assert (stage.decisions[0].outcome, stage.decisions[0].lp.rounded) == ("exact", False)


def test_the_largest_incremental_cost_counts_a_unit_at_its_minimum():
    cheap = Unit(name="cheap", p_max=100, cost_linear=10)
    expensive = Unit(name="expensive", p_min=10, p_max=50, cost_linear=70, must_run=True)
    hours = (
        sfuc.hour_based(Case((cheap, expensive), [60]), reading=r) for r in ("published", "exact")
    )
    found = [(h.decisions[0].max_slope, h.decisions[0].idle_unit) for h in hours]
    assert found == [(70, "expensive"), (10, None)]


def test_of_equal_patterns_the_later_wins():
    base = Unit(name="base", p_max=100, cost_linear=10, initial_hours=1)
    peak = Unit(name="peak", p_min=10, p_max=50, cost_linear=50, min_up=3)
    result = sfuc.solve(Case((base, peak), [50, 50, 50, 120, 50, 50, 50]))
    assert result.commitment.loc["peak"].tolist() == [0, 0, 0, 1, 1, 1, 0]


@pytest.mark.parametrize("reading", ["published", "exact", None])
def test_the_reserve_stage_follows_its_records_reading(reading):
    cheap, expensive = (
        Unit(name=f"at {cost}", p_max=50 + cost, cost_linear=cost) for cost in (10, 90)
    )
    case, on = (
        Case((cheap, expensive), [40], pins=[sfuc.Pin("at 90", 1, True)]),
        np.ones((2, 1), bool),
    )
    given = Stage("any", on, np.array([[40.0], [0.0]]), sfuc.linearise(case), reading=reading)
    stage = sfuc.reserve_based(case, given)
    decision = next(d for d in stage.decisions if d.unit == "at 10")
    kept = ("cost", 40 * 80) if reading == "published" else ("switched_off", None)
    assert (decision.rule, decision.cost_change, stage.reading) == (*kept, reading)


def test_the_stages_one_by_one_give_what_solve_gives():
    for reading in ("published", "exact"):
        stage = sfuc.hour_based(TEN, reading=reading)
        for step in (sfuc.feasibility_check, sfuc.unit_based, sfuc.reserve_based, sfuc.recover):
            stage = step(TEN, stage)
        assert stage.reading == reading
        assert (stage.commitment == sfuc.solve(TEN, reading=reading).commitment).all(axis=None)


def test_a_start_charge_alone_means_the_exact_reading():
    result = sfuc.solve(TEN, start_charge="full")
    assert (result.reading, round(result.total_cost)) == ("exact", 569_017)
    both = sfuc.solve(TEN, reading="published", start_charge="full")
    assert (both.reading, both.stages[0].start_charge) == ("published", "full")


def test_refined_gives_the_same_result_in_both_readings():
    case = sfuc.load_case("ten_unit_x2")
    published, exact = (sfuc.solve(case, "refined", reading=r) for r in ("published", "exact"))
    assert published.power.equals(exact.power)
