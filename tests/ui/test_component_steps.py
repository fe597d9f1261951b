"""Stepping, asking why and the exercise, on cases with storage, renewables and lines."""

from dataclasses import replace

import pytest

import sfuc
from sfuc import RenewablePlant, StorageUnit
from sfuc.explain import moment_count
from sfuc.ui.widgets.walk import ASK, Position
from tests.explain.test_true_component_sentences import triangle
from tests.ui.test_steps import page_for, text_at

STORAGE = StorageUnit(name="*S*", p_max=10, energy_max=10, bus="C")
WIND = RenewablePlant(name="W", p_max=200, bus="A")
EVERY_COMPONENT = triangle(storage=[STORAGE], renewables=[WIND], shedding_cost=900)
PAPER_STEPS = [
    "Linearise",
    "Hour-based",
    "Feasibility check",
    "Unit-based",
    "Reserve-based",
    "Dispatch",
]


def boxes(app):
    return [button.label for button in app.button if (button.key or "").startswith("box_")]


@pytest.mark.parametrize(
    ("case", "before", "after"),
    [
        (triangle(lines=()), [], []),
        (triangle(), [], ["Network step"]),
        (triangle(lines=(), renewables=[WIND]), ["Net load"], []),
        (EVERY_COMPONENT, ["Storage plan"], ["Network step"]),
    ],
)
def test_the_flowchart_has_steps_only_for_the_cases_components(case, before, after):
    app = page_for(case, "steps.py")
    text = text_at(app, Position())
    assert boxes(app) == [*before, *PAPER_STEPS, *after, "Refinement", "MILP"]
    assert f"**{boxes(app)[0]}**" in text


def test_the_plan_and_the_network_step_replay():
    app = page_for(EVERY_COMPONENT, "steps.py")
    assert "Hour 2 has 300 MW of demand" in text_at(app, Position("storage_plan", 9))
    assert "MW of net load" in text_at(app, Position("hour_based", 2))
    last = moment_count(sfuc.solve(EVERY_COMPONENT).stage("network"))
    texts = [text_at(app, Position("network", number)) for number in range(last + 1)]
    assert "overloads line AB" in texts[1] and "no violations" not in texts[1]
    assert "Every line is then within its limit" in texts[-1] and "no violations" in texts[-1]


def test_a_link_asks_about_storage_and_a_link_to_a_missing_step_opens_the_first():
    app = page_for(EVERY_COMPONENT, "steps.py")
    app.query_params.update(stage="network", store="*S*", hour="2")
    assert r"**\*S\* discharges 5 MW in hour 2" in text_at(app, Position())  # from full to half
    app = page_for(triangle(lines=()), "steps.py")
    app.query_params.update(stage="storage_plan", store="*S*", hour="2")
    assert "**Linearise**" in text_at(app, Position())


def test_results_answer_for_a_renewable_plant_and_for_load_shedding():
    app = page_for(EVERY_COMPONENT, "results.py")
    for asked, answer in (
        (("plant", "W"), "Line AB is congested"),
        (("shed", "C"), "No load is shed"),
    ):
        app.session_state["results_tab"] = "Schedule and why"
        assert answer in text_at(app, Position(tab=ASK, hour=2, component=asked))


def test_a_case_that_its_lines_make_infeasible_still_shows_its_first_stages():
    app = page_for(replace(EVERY_COMPONENT, shedding_cost=None, demand=[120, 500]), "steps.py")
    assert "Thermal units' cost" in text_at(app, Position("network"))
    assert boxes(app)[0] == "Storage plan" and "Network step" not in boxes(app)


def test_the_exercise_names_the_line_that_an_attempt_overloads():
    app = page_for(triangle(storage=[STORAGE]), "lessons.py")
    app.session_state["lesson"] = "exercise"
    app.session_state["workspace"].exercise.chosen = "Your case"
    text_at(app, Position())
    assert "Line AB, hour 2" in " ".join(error.value for error in app.error).replace("\\", "")
