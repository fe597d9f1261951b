"""What is said and drawn of the textbook's methods."""

import pytest

import sfuc
from sfuc import figures
from sfuc.explain import moment, moment_count, why
from sfuc.explain.stages import explainer_for
from tests.support.random_cases import random_case

FOUR = sfuc.load_case("four_unit")


def test_the_list_gives_the_rank_and_then_the_minimum_time():
    result = sfuc.solve(FOUR, "priority_list")
    # U1 at full load: 213 / 80 + 20.88.
    assert "full-load average cost of $23.54/MWh, it ranks 3 of 4" in why(result, "U1", 3).text
    assert "the 550 MW already on is not enough" in why(result, "U1", 3).text
    assert "the 630 MW already on is enough" in why(result, "U4", 3).text
    assert "be off for only 2 h, but its minimum down time is 3 h" in why(result, "U2", 6).text


def test_the_trellis_names_the_best_alternative_state():
    result = sfuc.solve(FOUR, "forward_dp")
    alternative = "The best state with the unit on, 1110, costs $164.98 more to reach."
    assert alternative in why(result, "U1", 3).text
    assert "No state with the unit off can serve the hour." in why(result, "U3", 3).text
    assert "not on the path that is cheapest in the end" in why(result, "U2", 6).text


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({}, "U1 stops after 3 h on, but its minimum up time is 4 h"),
        (
            {"paths": 1},
            "In hour 2 its state is 1110, which ranks 3, and the trellis keeps only 1 path",
        ),
    ],
)
def test_where_the_trellis_loses_the_optimum(settings, said):
    result = sfuc.solve(FOUR, "forward_dp", **settings)
    explainer = explainer_for(result, result.stages[0])
    assert said in explainer.why_missed(sfuc.solve(FOUR, "milp"))
    assert not explainer.why_missed(result)


def test_an_iteration_in_words():
    result = sfuc.solve(
        sfuc.load_case("wood_lagrange"), "lagrangian", step_rule="book", iterations=6
    )
    second = moment(result, result.stages[0], 2)
    assert "up to 520 MW too little in hours 1 to 4" in second.text and "$14,982.00" in second.text
    assert second.power[:, 2].tolist() == [0, 400, 200]
    # At $8.50, 200 MW bring 1,700 and cost 100 + 1,200 + 200.
    assert "makes a profit of $200.00, so it chooses to run." in why(result, "U3", 1).text


@pytest.mark.parametrize("method", ["priority_list", "forward_dp", "lagrangian"])
@pytest.mark.parametrize("seed", range(6))
def test_every_replay_reaches_its_stage_and_every_unit_hour_has_a_reason(seed, method):
    case = random_case(seed, 3, 5)
    result = sfuc.solve(case, method, iterations=8, paths=1 + seed)
    for stage in result.stages:
        moments = [moment(result, stage, n) for n in range(moment_count(stage) + 1)]
        assert all(each.text.endswith(".") for each in moments)
        assert (moments[getattr(stage, "chosen", -1)].commitment == stage.commitment).all()
    for j, unit in enumerate(case.unit_names if result.stages else ()):
        for hour in range(1, case.hours + 1):
            reason = why(result, unit, hour)
            assert reason.on == result.stages[-1].commitment[j, hour - 1]
            assert "No change" not in reason.text and "SF" not in reason.text


def test_the_figures_show_the_records():
    stacks, trellis, prices = (
        sfuc.solve(FOUR, method, iterations=5).stages[0]
        for method in ("priority_list", "forward_dp", "lagrangian")
    )
    stacked, unused = figures.priority_figure(FOUR, stacks, 3).data
    assert (stacked.text, stacked.width, unused.text) == (
        ("U3", "U2", "U1"),
        (300, 250, 80),
        ("U4",),
    )
    labels = [note.text.strip() for note in figures.trellis_figure(trellis, 3).layout.annotations]
    assert len(labels) == 4 + 4 + 3 and "32,307" in labels
    assert figures.duality_figure(prices, 3).data[0].y == tuple(
        i.dual for i in prices.decisions[:3]
    )
    assert figures.mismatch_figure(prices, 1).data[0].y == FOUR.demand
