"""The lessons on lines, solar, storage and carbon, against figures worked by hand."""

import pytest

import sfuc
from sfuc.explain import why_component
from tests.lessons.test_library import solved_lesson


@pytest.mark.parametrize("number", range(13, 18))
def test_sf_is_at_the_optimum_so_a_lesson_may_call_it_cheapest(number):
    for result in solved_lesson(number)[1].values():
        assert result.total_cost == pytest.approx(sfuc.solve(result.case, "milp").total_cost)


def test_a_third_of_the_flow_takes_the_weak_path():
    _, runs, right, text = solved_lesson(13)
    assert right == "About half" and "limit of 50 MW, the direct line carries just 100 MW" in text
    assert "Expensive must run in hours 2 to 3" in text and f"${(60 + 150) * 30:,}.00 more" in text
    assert "out of service, Cheap supplies 300 MW" in text
    assert runs["open"].total_cost == pytest.approx(runs["copper"].total_cost)


def test_one_more_mw_at_the_load_costs_more_than_either_unit():
    _, runs, right, text = solved_lesson(14)
    hourly = runs["sf"].verdict.running_cost.sum(axis=0)
    assert hourly[2] - hourly[1] == pytest.approx(2 * 50 - 20)
    assert right.startswith("More than") and "It is $80.00/MWh" in text
    assert "from 180 MW to 179 MW" in text and "from 120 MW to 122 MW" in text
    assert runs["sf"].flows.loc["AC"].tolist() == pytest.approx([140, 160, 160])


def test_solar_is_curtailed_while_coal_ramps_up():
    lesson, runs, right, text = solved_lesson(15)
    net = lesson.case.demand - lesson.case.renewable_availability()[0]
    assert net.min() >= lesson.case.units[0].p_min and lesson.case.units[0].ramp_up == 80
    # Back from the 400 MW of hour 5 in steps of 80, over net loads of 100, 130 and 250.
    assert runs["sf"].curtailed.loc["Solar"].tolist() == pytest.approx([0, 60, 110, 70, 0, 0, 0])
    assert right.startswith("No") and "240 MWh, in hours 2 to 4" in text and "$4,800.00" in text
    assert (
        "price is $0.00/MWh, and in hour 5 it is $80.00/MWh" in text and "limit, 0 MWh is" in text
    )
    explanation = why_component(runs["sf"], lesson.opening.kind, *lesson.opening.subject)
    assert "Coal is ramping up at its limit of 80 MW an hour" in explanation.text


def test_the_battery_skips_the_peak_that_does_not_repay_its_losses():
    _, runs, right, text = solved_lesson(16)
    assert right == "Only in the evening" and "Only in hours 7 to 8" in text
    assert "buys 60 MWh at $20.00/MWh and has 48.6 MWh" in text
    assert f"${20 / 0.81:.2f}/MWh to break even" in text and "$24.00/MWh is below that" in text
    assert runs["none"].total_cost - runs["sf"].total_cost == pytest.approx(48.6 * 60 - 60 * 20)
    assert "would discharge in hours 3 to 4 and 7 to 8" in text


def test_emissions_fall_only_past_the_price_at_which_the_units_swap():
    lesson, runs, right, text = solved_lesson(17)
    assert right.startswith("Between") and f"Above ${(35 - 20) / (1 - 0.4):.2f}/t" in text
    for name in ("below", "above"):
        assert lesson.runs[name].label == f"At ${runs[name].case.carbon_price:g}/t"
    # Of 1,350 MWh, the second unit makes what lies above 200 MW: 260 MWh.
    tonnes = [runs[name].emissions.sum() for name in ("free", "below", "above")]
    assert tonnes == pytest.approx([1090 + 0.4 * 260] * 2 + [260 + 0.4 * 1090])
    assert "Coal runs only in hours 3 to 5" in text and "fall to 696 t" in text
