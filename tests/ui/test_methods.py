"""Choosing a method on the stepping page, comparing methods, and choosing a sample."""

from threading import Event

import pytest

import sfuc
from sfuc import Case, Unit
from sfuc.explain import moment_count
from sfuc.ui.widgets import solving
from sfuc.ui.widgets.walk import ASK, Position
from sfuc.workspace import Draft, Options, Workspace
from tests.support.pages import patient, run, words  # noqa: F401

ONE_UNIT_HOUR = Case([Unit(name="1", p_min=30, p_max=30, cost_linear=5)], [30])


def working_on(case, **options):
    workspace = Workspace(options=Options(**options))
    workspace.open(Draft.of(case))
    return workspace


@pytest.mark.parametrize("method", ["priority_list", "forward_dp", "lagrangian"])
def test_every_stage_draws(method):
    for case in (sfuc.load_case("four_unit"), ONE_UNIT_HOUR):
        workspace = working_on(case, method=method, iterations=3)
        for stage in sfuc.solve(case, method, iterations=3).stages[:-1]:
            for number in {0, moment_count(stage)}:
                page = run("steps", workspace, position=Position(stage.name, number))
                assert "Cost after this stage" in words(page)
    assert "1 is on in hour 1" in words(
        run("steps", workspace, position=Position("dispatch", tab=ASK))
    )


def test_the_method_is_chosen_on_the_page_and_a_refusal_offers_the_setting():
    page = run("steps", workspace := working_on(sfuc.load_case("ten_unit_x2"), states="all"))
    page.selectbox(key="steps_method").select("forward_dp").run()
    assert workspace.options.method == "forward_dp" and "trellis is too large" in words(page)
    page.segmented_control(key="refused_states").set_value("priority").run()
    assert "21 states from the priority list" in words(page)


def test_a_slow_method_does_not_delay_the_others(monkeypatch):
    release, solve = Event(), sfuc.solve

    def slowed(case, method, **options):
        if method == "priority_list":
            release.wait()
        return solve(case, method, **options)

    monkeypatch.setattr(sfuc.solver, "solve", slowed)
    monkeypatch.setattr(solving, "PATIENCE", 0.05)
    try:
        page = run("compare", working_on(Case([Unit(name="A", p_max=9, cost_linear=7)], [3])))
        for _ in range(500):
            if len(page.run().metric) == 5:
                break
        assert [metric.value.replace("\\", "") for metric in page.metric] == ["$21.00"] * 5
    finally:
        release.set()


def test_the_picker_lists_one_group_and_browsing_keeps_the_case():
    page = run("start", workspace := Workspace())
    page.selectbox(key="sample_group").select("Textbook examples").run()
    samples = page.selectbox[1]
    assert "Ten-unit system" not in samples.options and workspace.draft.sample == "ten_unit"
    samples.select("kirschen").run()
    assert workspace.draft.sample == "kirschen"
    workspace.undo()
    assert page.run().selectbox[0].value == "The paper's systems"
