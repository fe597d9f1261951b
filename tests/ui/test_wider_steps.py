"""Stepping, asking why and the exercise, on cases with more than units on one bus."""

from dataclasses import replace

import pytest

import sfuc
from sfuc import RenewablePlant, StorageUnit
from sfuc.explain import moment_count
from sfuc.ui.widgets.walk import ASK, Position
from tests.explain.test_true_wider_sentences import triangle
from tests.ui.test_steps import opened, shown

STORE = StorageUnit(name="*S*", p_max=10, energy_max=10, bus="C")
WIND = RenewablePlant(name="W", p_max=200, bus="A")
ALL = triangle(storage=[STORE], renewables=[WIND], shedding_cost=900)
PAPER = ["Linearise", "Hour-based", "Feasibility check", "Unit-based", "Reserve-based", "Dispatch"]


def boxes(app):
    return [button.label for button in app.button if (button.key or "").startswith("box_")]


@pytest.mark.parametrize(
    ("case", "before", "after"),
    [
        (triangle(lines=()), [], []),
        (triangle(), [], ["Network step"]),
        (triangle(lines=(), renewables=[WIND]), ["Net load"], []),
        (ALL, ["Storage plan"], ["Network step"]),
    ],
)
def test_the_flowchart_gains_only_what_the_case_calls_for(case, before, after):
    app = opened(case, "steps.py")
    text = shown(app, Position())
    assert boxes(app) == [*before, *PAPER, *after, "Refinement", "MILP"]
    assert f"**{boxes(app)[0]}**" in text


def test_the_plan_and_the_network_step_replay():
    app = opened(ALL, "steps.py")
    assert "Hour 2 has 300 MW of demand" in shown(app, Position("storage_plan", 9))
    assert "MW of net load" in shown(app, Position("hour_based", 2))
    last = moment_count(sfuc.solve(ALL).stage("network"))
    texts = [shown(app, Position("network", number)) for number in range(last + 1)]
    assert "overloads line AB" in texts[1] and "keeps every rule" not in texts[1]
    assert "Every line then keeps its limit" in texts[-1] and "keeps every rule" in texts[-1]


def test_a_link_asks_about_a_store_and_one_to_a_missing_step_opens_the_first():
    app = opened(ALL, "steps.py")
    app.query_params.update(stage="network", store="*S*", hour="2")
    assert r"**\*S\* discharges 5 MW in hour 2" in shown(app, Position())  # from full to half
    app = opened(triangle(lines=()), "steps.py")
    app.query_params.update(stage="storage_plan", store="*S*", hour="2")
    assert "**Linearise**" in shown(app, Position())


def test_results_answer_for_a_plant_and_for_shed_load():
    app = opened(ALL, "results.py")
    for asked, answer in ((("plant", "W"), "Line AB is full"), (("shed", "C"), "No load is shed")):
        app.session_state["results_tab"] = "Schedule and why"
        assert answer in shown(app, Position(tab=ASK, hour=2, beside=asked))


def test_a_case_that_its_lines_make_infeasible_still_shows_its_first_stages():
    app = opened(replace(ALL, shedding_cost=None, demand=[120, 500]), "steps.py")
    assert "Units' cost" in shown(app, Position("network"))
    assert boxes(app)[0] == "Storage plan" and "Network step" not in boxes(app)


def test_the_exercise_names_the_line_that_an_attempt_overloads():
    app = opened(triangle(storage=[STORE]), "lessons.py")
    app.session_state["lesson"] = "exercise"
    app.session_state["workspace"].exercise.chosen = "Your case"
    shown(app, Position())
    assert "Line AB, hour 2" in " ".join(error.value for error in app.error).replace("\\", "")
