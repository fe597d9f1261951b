"""The "Prices and profit" tab of the Results page, and its figures."""

from dataclasses import replace

import pytest

import sfuc
from sfuc import markets
from sfuc.figures import profit_figure
from sfuc.workspace import Draft, Workspace
from tests.support.pages import patient, run, words  # noqa: F401

TAB = "Prices and profit"


def workspace_with(case):
    workspace = Workspace()
    workspace.open(Draft.of(case))
    return workspace


def test_nothing_is_settled_until_the_tab_is_open(monkeypatch):
    requested, settle = [], markets.settle

    def recording_settle(result, pricing, **options):
        requested.append(pricing)
        return settle(result, pricing, **options)

    monkeypatch.setattr(markets, "settle", recording_settle)
    workspace = workspace_with(sfuc.load_case("hua_baldick_2"))
    run("results", workspace)
    assert requested == []
    page = run("results", workspace, results_tab=TAB, pricing="convex_hull")
    assert requested == ["marginal", "convex_hull"]
    assert "U2 loses money" in words(page) and "$168.00" in words(page)
    assert page.dataframe[1].value["Price ($/MWh)"].tolist() == [60, 60, 65.6]


def test_a_network_with_a_renewable_plant_shows_its_congestion_rent_and_lmps():
    page = run("results", workspace_with(sfuc.load_case("most_three_bus")), results_tab=TAB)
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


def test_for_a_large_fleet_each_chart_shows_its_own_least_profitable_sellers(monkeypatch):
    monkeypatch.setattr("sfuc.figures.profit.MAX_SELLERS_SHOWN", 1)
    result = sfuc.solve(sfuc.load_case("four_unit"))
    pair = sfuc.settle(result), sfuc.settle(result, "convex_hull")
    for own, other in (pair, pair[::-1]):
        layout = profit_figure(own, beside=other).layout
        assert layout.yaxis.ticktext == (own.units["profit"].idxmin(),)
        assert layout.xaxis.title.text.startswith("The 1 least profitable of")
