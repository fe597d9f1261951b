import json
from dataclasses import replace
from functools import cache, partial
from itertools import count, islice
from threading import Event

import highspy
import numpy as np
import pytest
from pytest import approx

import sfuc
from sfuc import Case, RenewablePlant, StorageUnit, Unit
from sfuc.cli import main
from sfuc.markets import summary
from sfuc.markets.accounts import Market
from sfuc.markets.master_problem import ColumnGenerationModel
from sfuc.markets.prices import Prices
from tests.markets.support import hull_cost
from tests.support.random_cases import random_case, random_full_case

DRAWS = random_case, random_full_case, partial(random_full_case, buses=3)


@cache
def settled(name):
    result = sfuc.solve(sfuc.load_case(name), "milp")
    return sfuc.settle(result), sfuc.settle(result, "convex_hull")


@pytest.mark.parametrize(
    ("name", "rule", "price", "lost"),
    [
        ("hua_baldick_1", 0, [50], [100, 1900]),
        ("hua_baldick_1", 1, [12], [1430, 0]),
        ("hua_baldick_2", 0, [60, 60, 60], [0, 560]),
        ("hua_baldick_2", 1, [60, 60, 65.6], [168, 0]),
    ],
)
def test_hua_and_baldicks_examples(name, rule, price, lost):
    found = settled(name)[rule]
    assert found.price.tolist() == approx(price)
    assert found.units["lost_opportunity"].tolist() == approx(lost)


def test_scarfs_example():
    marginal, hull = settled("scarf_61")
    assert (marginal.price[1], marginal.make_whole) == approx((3, 205))
    assert marginal.consumers_pay == approx(388)
    assert (hull.price[1], hull.uplift, hull.distance) == approx((6.3125, 3.875, 0))
    assert marginal.set_by["energy"][1].startswith("the marginal cost of Smokestack")
    assert hull.set_by["energy"][1] == "the no-load and start-up costs of Smokestack1, partly on"


def test_the_five_buses_have_their_published_prices_and_the_full_line_earns_the_rent():
    for found in settled("pjm5"):  # no unit has a no-load cost, so the rules agree
        prices = found.bus_prices[1].to_numpy()
        assert prices == approx([16.98, 26.38, 30.00, 39.94, 10.00], abs=0.005)
        assert found.congestion_rent == approx(14_957.29, abs=0.01) and found.uplift == approx(0)
        assert found.set_by["energy"][1] == "the marginal cost of G3 and G5; plus congestion on L6"


def test_the_hull_price_of_a_curved_cost_is_its_least_average_cost():
    unit = Unit(name="G", p_max=200, cost_fixed=400, cost_linear=10, cost_quadratic=0.04)
    result = sfuc.solve(Case([unit], [30, 150]))
    assert sfuc.settle(result).price.tolist() == approx([12.4, 22])
    hull = sfuc.settle(result, "convex_hull")  # 400 / P + 10 + 0.04 P is least at 100 MW
    assert hull.price.tolist() == approx([18, 22], abs=1e-3)
    assert hull.uplift == approx(400 + 300 + 36 - 30 * 18, abs=1e-3)


def test_reserve_is_priced_where_an_expensive_unit_must_ramp_up_early():
    # Hour 2 needs 130 MW of available output. Slow can add 20 MW, so it must make 10 MW in hour 1.
    cheap = Unit(name="Cheap", p_max=100, cost_linear=10, must_run=True, initial_hours=1)
    slow = replace(cheap, name="Slow", cost_linear=25, ramp_up=20)
    found = sfuc.settle(sfuc.solve(Case([cheap, slow], [50, 90], [0, 40])))
    assert found.price.tolist() == approx([10, 25])
    assert found.reserve_price.tolist() == approx([0, 15])
    assert found.units["revenue"].tolist() == approx([400 + 90 * 25 + 10 * 15, 100 + 30 * 15])
    assert found.reserve_payment == approx(40 * 15) and found.uplift == approx(0)
    assert found.set_by.loc[2].tolist() == [
        "the marginal cost of Cheap; plus the reserve price",
        "Slow raised an hour early, to have more headroom",
    ]


def test_a_storage_unit_earns_the_spread_and_shed_load_pays_nothing():
    unit = Unit(name="G", p_max=100, cost_linear=10, co2_rate=1)
    store = StorageUnit(
        name="S", p_max=10, energy_max=50, initial_energy=0, discharge_efficiency=0.8
    )
    case = Case([unit], [50, 120], storage=[store], shedding_cost=500, carbon_price=5)
    found = sfuc.settle(sfuc.solve(case))
    assert found.price.tolist() == approx([15, 500])
    assert found.storage.loc["S", "profit"] == approx(8 * 500 - 10 * 15)
    assert found.units.loc["G", "cost"] == approx(160 * 15)
    assert found.energy_payment == approx(50 * 15 + 108 * 500) and found.uplift == approx(0)
    assert found.set_by["energy"][2] == "the cost of shed load"


def test_a_ramp_and_a_curtailed_plant_are_named_where_they_set_the_price():
    # A MW more in hour 1 lets Base replace a MW of Peak in hour 2: 20 + 20 - 70.
    base = Unit(name="Base", p_max=200, cost_linear=20, ramp_up=30, initial_hours=1, must_run=True)
    case = Case([base, replace(base, name="Peak", cost_linear=70, ramp_up=None)], [50, 120, 10])
    sun = RenewablePlant(name="sun", p_max=40, cost_linear=-3, profile=[0, 0, 1])
    found = sfuc.settle(sfuc.solve(replace(case, renewables=[sun])))
    assert found.price.tolist() == approx([-30, 70, -3])
    assert found.set_by["energy"].tolist() == [
        "the ramp of Base, tied to other hours",
        "the marginal cost of Peak",
        "curtailed sun",
    ]
    assert found.plants.loc["sun"].tolist() == approx([-30, -30, 0, 0, 0])


def test_of_equally_good_hull_prices_the_nearest_to_the_marginal_ones_win():
    peaker = Unit(name="Peaker", p_min=10, p_max=50, cost_fixed=100, cost_linear=50)
    result = sfuc.solve(Case([peaker], [0, 35, 0]))  # any price up to 52 suits an hour with no load
    assert sfuc.settle(result, "convex_hull").price.tolist() == approx([0, 52, 0])


def test_reserve_that_nobody_asks_for_has_no_price():
    case = random_full_case(9, 3, 4, buses=3, curved=False)  # an hour with no headroom
    assert not any(case.reserve) and not sfuc.settle(sfuc.solve(case)).reserve_price.any()


@pytest.mark.parametrize("case", [random_case(105, 5, 8), random_full_case(224, 5, 8)])
def test_schedules_that_are_nearly_alike_do_not_end_the_search(case):
    assert sfuc.settle(sfuc.solve(case), "convex_hull").distance == 0


def scheduled(draw, number, *size, **options):
    """SF's schedules. No time is spent on the cases for which it finds none."""
    results = (sfuc.solve(draw(seed, *size, **options), time_limit=0) for seed in count())
    return islice((result for result in results if result.total_cost is not None), number)


def assert_the_books_balance(result, found):
    sellers, shed = found.sellers, 0 if result.shed is None else result.shed.to_numpy().sum()
    paid = found.energy_payment + found.reserve_payment
    assert paid == approx(sellers["revenue"].sum() + found.congestion_rent, abs=0.01)
    unserved = shed * (result.case.shedding_cost or 0)
    assert sellers["cost"].sum() + unserved == approx(result.total_cost)
    at_bus = found.price.to_numpy()
    if result.case.lines:
        at_bus = found.bus_prices.loc[[unit.bus for unit in result.case.units]].to_numpy()
    power = result.power.to_numpy()
    earned = (at_bus * power + (result.verdict.available - power) * found.reserve_price.values).T
    assert found.units["revenue"].to_numpy() == approx(earned.sum(axis=0), abs=0.01)


@pytest.mark.parametrize("draw", DRAWS)
def test_hull_prices_leave_just_the_gap_to_the_enumerated_hull(draw, monkeypatch):
    for i, result in enumerate(scheduled(draw, 6, 3, 4, curved=False)):
        monkeypatch.setattr(
            "sfuc.markets.convex_hull._SUBGRADIENT_UNIT_HOURS", 0 if i == 2 else 100
        )
        hull = sfuc.settle(result, "convex_hull")
        assert hull.distance == 0
        assert hull.uplift == approx(result.total_cost - hull_cost(result.case), abs=0.01)


@pytest.mark.parametrize("draw", DRAWS)
def test_payments_balance_and_hull_prices_leave_no_more_uplift(draw):
    for result in scheduled(draw, 4, 4, 5):
        marginal, hull = (sfuc.settle(result, rule) for rule in ("marginal", "convex_hull"))
        assert_the_books_balance(result, marginal)
        assert_the_books_balance(result, hull)
        assert hull.distance == 0 and hull.uplift <= marginal.uplift + 1e-6


def test_no_nudge_improves_on_hull_prices_for_curved_costs():
    rng = np.random.default_rng(0)
    for result in scheduled(random_case, 3, 4, 6):
        hull, market = sfuc.settle(result, "convex_hull"), Market(result.case, result.stages[-1])
        for step in rng.normal(0, 0.02, (10, 2, 6)) * (rng.random((10, 2, 6)) < 0.3):
            energy, reserve = hull.price.values + step[0], hull.reserve_price.values + step[1]
            nudged = market.payments_at(Prices(energy[None], reserve.clip(0), np.zeros((0, 6))))
            assert nudged.uplift >= hull.uplift - 1e-3


@pytest.mark.parametrize("rounds", [0, 3, 7])
def test_a_search_that_is_cut_short_proves_a_true_distance(rounds):
    result, stop, reports = sfuc.solve(sfuc.load_case("four_unit")), Event(), count()
    exact = sfuc.settle(result, "convex_hull")
    cut = sfuc.settle(
        result, "convex_hull", stop=stop, progress=lambda _: next(reports) == rounds and stop.set()
    )
    assert cut.uplift - cut.distance <= exact.uplift + 1e-6 < cut.uplift
    assert cut.uplift <= sfuc.settle(result).uplift and "at most" in summary.proof_text(cut)


def fail_master_problem(monkeypatch, *, after_solves):
    """Make HiGHS report an error in every later solve of the restricted master problem."""
    real_solve, solves = ColumnGenerationModel.solve, count()

    def solve(model, control):
        with monkeypatch.context() as patch:
            if next(solves) >= after_solves:
                error = highspy.HighsModelStatus.kSolveError
                patch.setattr(highspy.Highs, "getModelStatus", lambda _: error)
            return real_solve(model, control)

    monkeypatch.setattr(ColumnGenerationModel, "solve", solve)


@pytest.mark.parametrize("after_solves", [0, 5])
def test_a_failure_of_highs_is_reported_with_the_best_prices_so_far(after_solves, monkeypatch):
    result = sfuc.solve(sfuc.load_case("four_unit"))
    exact = sfuc.settle(result, "convex_hull")
    assert exact.notices == ()
    fail_master_problem(monkeypatch, after_solves=after_solves)
    failed = sfuc.settle(result, "convex_hull")
    (notice,) = failed.notices
    assert "HiGHS" in notice and "Solve error" in notice
    assert summary.proof_text(failed).startswith(f"{notice} Exact prices would leave at most")
    assert failed.uplift - failed.distance <= exact.uplift + 1e-6 < failed.uplift
    assert failed.uplift <= sfuc.settle(result).uplift


def test_the_command_reports_a_failure_of_highs(capsys, monkeypatch):
    fail_master_problem(monkeypatch, after_solves=0)
    command = ["settle", "four_unit", "--pricing", "convex_hull"]
    assert main(command) == 0
    assert "search for convex hull prices failed" in " ".join(capsys.readouterr().out.split())
    assert main([*command, "--json"]) == 0
    assert "HiGHS" in json.loads(capsys.readouterr().out)["notices"][-1]


def test_running_out_of_time_is_not_reported_as_a_failure():
    cut = sfuc.settle(sfuc.solve(sfuc.load_case("four_unit")), "convex_hull", time_limit=0)
    assert cut.distance > 0 and cut.notices == ()


def test_what_cannot_be_settled_is_refused():
    case = sfuc.load_case("hua_baldick_1")
    with pytest.raises(TypeError, match="a result of solve, not Case"):
        sfuc.settle(case)
    with pytest.raises(ValueError, match="marginal or convex_hull, not 'hull'"):
        sfuc.settle(sfuc.solve(case), "hull")
    with pytest.raises(ValueError, match="time"):
        sfuc.settle(sfuc.solve(case), time_limit=-1)
    with pytest.raises(ValueError, match="no schedule to settle: the result is infeasible"):
        sfuc.settle(sfuc.solve(replace(case, demand=[500])))


def test_the_command_prints_each_units_account_as_json(capsys, tmp_path):
    assert main(["settle", "hua_baldick_1", "--pricing", "convex_hull", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["units"] == ["U1", "U2"] and printed["reserve_price"] == [0]
    for key, amount in {"revenue": 420, "cost": 1850, "profit": -1430, "make_whole": 1430}.items():
        assert printed[key] == approx([amount, 0])
    sfuc.save_case(replace(sfuc.load_case("hua_baldick_1"), demand=[500]), tmp_path / "short")
    assert main(["settle", str(tmp_path / "short"), "--json"]) == 1
    printed = json.loads(capsys.readouterr().out)
    assert (printed["status"], printed["price"]) == ("infeasible", None) and printed["problems"]
