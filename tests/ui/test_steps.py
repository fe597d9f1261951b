"""The stepping page on edge cases and a large fleet, without a browser."""

import json
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

import sfuc
from sfuc import Case, Unit, figures
from sfuc.common.paths import ROOT
from sfuc.explain import moment_count
from sfuc.report import html_report
from sfuc.ui.widgets import heatmap
from sfuc.ui.widgets.walk import TABS, Position
from sfuc.workspace import Draft, Workspace

FIXED = Unit(name="1", p_min=30, p_max=30, cost_linear=5)
SLOW = Unit(name="big", p_min=90, p_max=200, cost_linear=15, min_up=3, min_down=3)
CASES = {
    "one fixed unit for one hour": Case([FIXED], [30]),
    "wind alone": Case([FIXED], [20, 0], renewable_max=[50, 50]),
    "no schedule after the stages": Case([SLOW], [150, 0, 150]),
}


def page_for(case, page):
    app = AppTest.from_file(str(ROOT / "pages" / page), default_timeout=60)
    app.session_state["workspace"] = workspace = Workspace()
    workspace.open(Draft.of(case))
    return app


def text_at(app, position):
    """Run the page at that position until nothing is being solved, and return its text."""
    app.session_state["position"] = position
    app.run()
    while app.get("progress"):
        app.run()
    assert not app.exception
    return " ".join(element.value for element in app.markdown)


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_every_stage_draws_and_the_case_is_solved_once(case, monkeypatch):
    result, calls = sfuc.solve(case), []

    def counted_solve(*arguments, **options):
        calls.append(options)
        return sfuc.solve(*arguments, **options)

    monkeypatch.setattr(sfuc.solver, "solve", counted_solve)
    app = page_for(case, "steps.py")
    assert "**Linearise**" in text_at(app, Position())
    for stage in result.stages:
        assert "Cost after this stage" in text_at(app, Position(stage.name, moment_count(stage)))
    for tab in TABS[1:]:
        text = text_at(app, Position("unit_based", tab=tab))
        assert ("in hour 1" in text) == (tab == "Ask why")
    assert len(calls) <= 1
    assert any(button.label == "Dispatch" for button in app.button) == (result.verdict is not None)


@pytest.mark.parametrize("case", list(CASES.values())[:2], ids=list(CASES)[:2])
def test_the_report_and_the_cost_figures_draw(case):
    result = sfuc.solve(replace(case, name="Odd"))
    assert "<h1>Odd</h1>" in html_report(result)
    drawn = sum(sum(trace.y) for trace in figures.unit_cost_figure(result).data)
    assert drawn == result.total_cost


def test_a_large_fleet_opens_on_the_repaired_units_and_its_rows_stay_in_place(monkeypatch):
    monkeypatch.setattr(heatmap, "PAGE_ROWS", 20)  # room for all 18, so the page need not turn
    case = sfuc.load_case("ieee118")
    repaired = {each.unit for each in sfuc.solve(case).stage("unit_based").decisions}
    app = page_for(case, "steps.py")

    def rows(moment):
        text_at(app, Position("unit_based", moment))
        return json.loads(app.get("plotly_chart")[0].proto.spec)["data"][0]["y"]

    first = rows(0)
    assert len(first) == heatmap.PAGE_ROWS
    assert set(first[: len(repaired)]) == repaired
    assert rows(1) == rows(len(repaired) - 1) == first
