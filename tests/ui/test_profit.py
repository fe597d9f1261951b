"""The Prices and profit tab."""

from dataclasses import replace

import pytest

import sfuc
from sfuc import markets
from sfuc.figures import profit_figure
from sfuc.ui.results.profit import TITLE
from sfuc.workspace import Draft, Workspace
from tests.support.pages import patient, run, words  # noqa: F401


def working_on(case):
    workspace = Workspace()
    workspace.open(Draft.of(case))
    return workspace


def test_nothing_is_settled_until_the_tab_is_open(monkeypatch):
    asked, settle = [], markets.settle
    monkeypatch.setattr(markets, "settle", lambda *a, **k: asked.append(a[1]) or settle(*a, **k))
    workspace = working_on(sfuc.load_case("hua_baldick_2"))
    run("results", workspace)
    assert asked == []
    page = run("results", workspace, results_tab=TITLE, pricing="convex_hull")
    assert asked == ["marginal", "convex_hull"]
    assert "U2 loses money" in words(page) and "$168.00" in words(page)
    assert page.dataframe[1].value["Price ($/MWh)"].tolist() == [60, 60, 65.6]


def test_a_network_with_a_plant_shows_its_rent_and_its_buses():
    page = run("results", working_on(sfuc.load_case("most_three_bus")), results_tab=TITLE)
    assert any("congestion rent" in caption.value for caption in page.caption)
    assert page.dataframe[0].value["Kind"].tolist() == ["Unit", "Unit", "Unit", "Plant", ""]
    assert "Highest bus" in page.dataframe[1].value


def test_two_charts_share_their_rows_and_scale_and_names_stay_text():
    case = sfuc.load_case("hua_baldick_1")
    result = sfuc.solve(replace(case, units=[replace(case.units[0], name="<b>"), case.units[1]]))
    marginal, hull = sfuc.settle(result), sfuc.settle(result, "convex_hull")
    left, right = profit_figure(marginal, beside=hull), profit_figure(hull, beside=marginal)
    assert left.layout.yaxis.ticktext == right.layout.yaxis.ticktext == ("&lt;b&gt;", "U2")
    assert left.layout.xaxis.range == right.layout.xaxis.range
    assert (left.data[0].name, left.data[0].x) == ("Loss", (-100,))
    assert right.data[0].x == pytest.approx((-1430,)) and left.data[-1].x == (0, 1900)


def test_of_a_large_fleet_each_chart_shows_its_own_worst(monkeypatch):
    monkeypatch.setattr("sfuc.figures.profit.MOST_SELLERS", 1)
    result = sfuc.solve(sfuc.load_case("four_unit"))
    pair = sfuc.settle(result), sfuc.settle(result, "convex_hull")
    for own, other in (pair, pair[::-1]):
        layout = profit_figure(own, beside=other).layout
        assert layout.yaxis.ticktext == (own.units["profit"].idxmin(),)
        assert layout.xaxis.title.text.startswith("The 1 least profitable of")
