"""The stepping page on awkward cases, without a browser."""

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


def opened(case, page):
    app = AppTest.from_file(str(ROOT / "pages" / page), default_timeout=60)
    app.session_state["workspace"] = workspace = Workspace()
    workspace.open(Draft.of(case))
    return app


def shown(app, position):
    app.session_state["position"] = position
    app.run()
    while app.get("progress"):
        app.run()
    assert not app.exception
    return " ".join(element.value for element in app.markdown)


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_every_stage_draws_and_the_case_is_solved_once(case, monkeypatch):
    result, calls, solve = sfuc.solve(case), [], sfuc.solve
    monkeypatch.setattr(sfuc.solver, "solve", lambda *a, **k: calls.append(k) or solve(*a, **k))
    app = opened(case, "steps.py")
    assert "**Linearise**" in shown(app, Position())
    for stage in result.stages:
        assert "Cost after this stage" in shown(app, Position(stage.name, moment_count(stage)))
    for tab in TABS[1:]:
        text = shown(app, Position("unit_based", tab=tab))
        assert ("in hour 1" in text) == (tab == "Ask why")
    assert len(calls) <= 1
    assert any(button.label == "Dispatch" for button in app.button) == (result.verdict is not None)


@pytest.mark.parametrize("case", list(CASES.values())[:2], ids=list(CASES)[:2])
def test_the_report_and_the_cost_figures_draw(case):
    result = sfuc.solve(replace(case, name="Odd"))
    assert "<h1>Odd</h1>" in html_report(result)
    drawn = sum(sum(trace.y) for trace in figures.unit_cost_figure(result).data)
    assert drawn == result.total_cost


def test_a_large_fleet_opens_on_the_mended_units_and_its_rows_stay_put(monkeypatch):
    monkeypatch.setattr(heatmap, "PAGE_ROWS", 20)  # room for all 18, so the page need not turn
    case = sfuc.load_case("ieee118")
    mended = {each.unit for each in sfuc.solve(case).stage("unit_based").decisions}
    app = opened(case, "steps.py")

    def rows(moment):
        shown(app, Position("unit_based", moment))
        return json.loads(app.get("plotly_chart")[0].proto.spec)["data"][0]["y"]

    first = rows(0)
    assert len(first) == heatmap.PAGE_ROWS
    assert set(first[: len(mended)]) == mended
    assert rows(1) == rows(len(mended) - 1) == first
