"""What-ifs on renewable plants, batteries, prices and lines, against hand calculations."""

from dataclasses import replace

import numpy as np
import pytest

import sfuc
from sfuc import Case, CaseError, Unit, figures, whatif
from sfuc.case import Bus, Line
from sfuc.explain.cost_changes import cost_changes
from sfuc.whatif.resources import DAILY_PROFILES, resize

COAL = Unit(name="coal", p_max=100, cost_linear=20, co2_rate=1.0, initial_hours=1)
GAS = Unit(name="gas", p_max=100, cost_linear=50, co2_rate=0.4, initial_hours=1)
PAIR = Case((COAL, GAS), (50, 150))
TWO_BUSES = Case(
    (replace(COAL, bus="a"), replace(GAS, bus="b")),
    (80,),
    buses=(Bus(name="a"), Bus(name="b", load_share=1)),
    lines=(Line(name="tie", from_bus="a", to_bus="b", reactance=1, limit=30),),
)


def costs(points):
    return [point.total_cost for point in points]


def test_each_further_mw_of_battery_is_worth_less():
    # It takes coal's 50 MW of headroom in hour 1, and gives 80% of that in place of gas.
    points = list(whatif.sweep(PAIR, "battery", [0, 25, 50, 75], method="milp", round_trip=0.8))
    assert costs(points) == pytest.approx([5500, 5000, 4500, 4500], abs=0.01)
    assert points[2].emissions == pytest.approx(200 + 0.4 * 10, abs=0.01)
    (bars,) = figures.sweep_figure(points, "battery", show="worth").data
    assert bars.x == (12.5, 37.5, 62.5) and bars.y == pytest.approx([20, 20, 0], abs=0.001)


def test_solar_replaces_coal_until_it_is_curtailed():
    day, shape = Case((COAL,), (60,) * 24), np.array(DAILY_PROFILES["solar"])
    for point in whatif.sweep(day, "solar", [0, 50, 200]):
        left = 60 - point.size * shape
        assert point.total_cost == pytest.approx(20 * left.clip(min=0).sum())
        assert point.emissions == pytest.approx(left.clip(min=0).sum())
        assert point.curtailed == pytest.approx(-left.clip(max=0).sum(), abs=0.01)


def test_coal_and_gas_swap_at_50_dollars_a_tonne():
    points = list(whatif.sweep(PAIR, "carbon_price", [49, 51], method="milp"))
    assert [point.emissions for point in points] == pytest.approx([150 + 20, 50 + 60])


def test_rates_and_fuels_are_asked_for_and_never_guessed():
    bare = Case([replace(unit, co2_rate=0) for unit in PAIR.units], PAIR.demand)
    with pytest.raises(CaseError, match="co2_rate: no unit has a rate"):
        whatif.set_carbon_price(bare, 10)
    with pytest.raises(CaseError, match="nothing is labelled 'gas'"):
        whatif.scale_fuel_cost(bare, 1.3, "gas")
    with pytest.raises(CaseError, match="unit oil, fuel: no unit has this name"):
        whatif.scale_fuel_cost(bare, 1.3, "gas", units=["oil"])
    priced = whatif.set_carbon_price(bare, 60, rates={"coal": 1, "gas": 0.4})
    found = whatif.difference(sfuc.solve(bare, "milp"), sfuc.solve(priced, "milp"))
    assert found.emissions_change == pytest.approx(110 - 170)


def test_a_fuel_cost_scales_every_form_of_running_cost_and_no_start():
    curved = replace(GAS, cost_fixed=10, cost_quadratic=0.1, hot_start_cost=7, fuel="gas")
    points = replace(GAS, name="points", cost_points=((0, 10), (100, 900)))
    case = whatif.scale_fuel_cost(Case((COAL, curved, points), (1,)), 1.3, "gas", units=["points"])
    assert case.units[:2] == (
        COAL,
        replace(curved, cost_fixed=13, cost_linear=65, cost_quadratic=0.13),
    )
    assert case.units[2].cost_points == ((0, 13), (100, 1170))


def test_a_storage_unit_keeps_its_duration_when_it_is_resized():
    small, large = (whatif.add_battery(PAIR, power, hours=2) for power in (10, 35))
    assert resize(small, "storage", "new battery", 35) == large


def test_shed_load_is_counted():
    short = replace(PAIR, demand=(50, 230), shedding_cost=900)
    found = whatif.difference(sfuc.solve(PAIR), sfuc.solve(short))
    assert (found.shed_change, found.curtailed_change) == (pytest.approx(30), None)


def test_the_breakdown_of_a_cost_change_includes_renewables_storage_and_shedding():
    case = whatif.add_battery(whatif.add_plant(replace(PAIR, demand=(50, 250)), 20, "wind"), 10)
    wind, battery = (
        replace(case.renewables[0], cost_linear=-3),
        replace(case.storage[0], cost_linear=2),
    )
    after = sfuc.solve(replace(case, renewables=[wind], storage=[battery], shedding_cost=900))
    breakdown = dict(cost_changes(sfuc.solve(PAIR), after))
    assert sum(breakdown.values()) == pytest.approx(after.total_cost - 5500)
    # Hour 2 lacks 50 MW, less 9.8 of wind and the 8.5 that the battery can take back in hour 1.
    assert breakdown["load shedding covers 31.7 MWh more"] == pytest.approx(31.7 * 900, abs=0.1)


def test_carbon_is_reported_apart_from_fuel():
    case = replace(PAIR, units=[replace(unit, must_run=True) for unit in PAIR.units])
    assert dict(
        cost_changes(sfuc.solve(case), sfuc.solve(whatif.set_carbon_price(case, 60)))
    ) == pytest.approx(
        {
            "carbon is paid on 110 t": 6600,
            "gas produces 100 MWh more": 5000,
            "coal produces 100 MWh less": -2000,
        }
    )


def test_a_line_is_worth_the_difference_in_lmp_until_it_is_no_longer_congested():
    points = list(whatif.sweep(TWO_BUSES, "line_limit", [30, 80, 90], line="tie"))
    assert costs(points) == pytest.approx([3100, 1600, 1600])
    assert costs(whatif.sweep(TWO_BUSES, "moved_load", [20], to_bus="a")) == pytest.approx([2500])
    assert sfuc.solve(whatif.switch_off(TWO_BUSES, ["network"])).total_cost == pytest.approx(1600)


def test_an_outage_that_leaves_an_island_is_refused_by_name():
    with pytest.raises(CaseError, match="line tie: an island"):
        whatif.take_line_out(TWO_BUSES, "tie")
    chain = whatif.take_line_out(sfuc.load_case("most_three_bus"), "L13")
    with pytest.raises(CaseError, match="an island: no line joins bus 3"):
        whatif.take_line_out(chain, "L23")


@pytest.mark.parametrize("seed", range(10))
def test_exactly_the_load_asked_for_moves_in_every_hour(seed):
    rng, five = np.random.default_rng(seed), sfuc.load_case("pjm5")
    case = replace(
        five, demand=rng.uniform(500, 900, 4), reserve=(), renewable_min=(), renewable_max=()
    )
    for source in ("2", None):
        power, before = rng.uniform(1, 100), case.bus_shares() * case.demand
        case = whatif.move_load(case, power, "5", from_bus=source)
        moved = case.bus_shares() * case.demand - before
        assert moved[4] == pytest.approx([power] * 4)
        assert source is None or moved[1] == pytest.approx([-power] * 4)
    with pytest.raises(CaseError, match="bus 1 has less than 5 MW of load in hours 1 to 4"):
        whatif.move_load(case, 5, "2", from_bus="1")
