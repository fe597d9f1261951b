"""The What if page: cause and effect on one screen."""

import io
from dataclasses import replace

import pandas as pd
import pytest
from playwright.sync_api import expect

import sfuc
from sfuc.common.phrases import money

TEN = sfuc.load_case("ten_unit")


def cost(case):
    return sfuc.solve(case).total_cost


def test_a_dragged_point_changes_the_cost_the_cells_and_both_curves(app):
    app.open("what_if").drag(17, 35)
    expect(app.metric("Against the baseline")).to_contain_text("+$")
    app.idle()
    level = float(app.page.get_by_role("slider", name="Demand").get_attribute("aria-valuenow"))
    demand = [level if hour == 17 else load for hour, load in enumerate(TEN.demand, 1)]
    dragged = replace(TEN, demand=demand, reserve=[load / 10 for load in demand])
    expect(app.metric("Total cost")).to_have_text(money(cost(dragged)))
    expect(app.metric("Against the baseline")).to_have_text(f"+{money(cost(dragged) - cost(TEN))}")
    curves = app.traces("capacity")
    assert curves["Demand + reserve"]["y"][16] == pytest.approx(1.1 * level)
    assert curves["Baseline need"]["y"][16] == 1100
    assert 17 in app.traces("trial_cells")["Now on"]["x"]

    app.click("Keep").click("Make this the baseline")
    expect(app.metric("Against the baseline")).to_have_text("$0.00")


def test_an_infeasible_edit_is_marked_and_can_be_undone_or_remedied(app):
    app.open("what_if").drag(12, 30)
    expect(app.page.get_by_test_id("stAlert")).to_contain_text("This case is infeasible")
    expect(app.page.get_by_test_id("stMetric")).to_have_count(0)
    expect(app.page.locator("path.trouble[data-hour]")).to_have_attribute("data-hour", "12")
    expect(app.page.locator("path.remedy[data-hour]").first).to_have_attribute("data-hour", "12")

    app.click("Undo the last change")
    expect(app.metric("Total cost")).to_have_text(money(cost(TEN)))
    expect(app.page.locator("path.trouble")).to_have_count(0)
    app.click("Redo").click("Apply the remedy")
    expect(app.metric("Against the baseline")).to_contain_text("+$")


def test_scenarios_stand_side_by_side_and_a_sweep_marks_infeasible_points(app):
    app.open("what_if").click("Rules").part("rule_reserve").get_by_text("Reserve").click()
    relaxed = replace(TEN, reserve=())
    expect(app.metric("Total cost")).to_have_text(money(cost(relaxed)))
    app.page.keyboard.press("Escape")
    app.click("Undo").click("Refined")  # the closed popover must not switch the rule off again
    expect(app.metric("Total cost")).to_have_text("$563,937.69")
    app.part("trial_method").get_by_text("SF").click()
    app.idle().click("Redo").click("Scenarios").fill("scenario_keep_name", "No $reserve$").click(
        "Reset"
    )
    expect(app.part("scenario_1")).to_contain_text("No $reserve$")
    table = pd.read_csv(io.BytesIO(app.download("scenario_csv")))
    assert list(table["Total cost"]) == pytest.approx([cost(TEN), cost(relaxed)])

    app.click("Sweep").click("Run the sweep")
    expect(app.part("sweep_csv")).to_be_visible()
    traces = app.idle().traces("sweep")
    # The peak with its reserve is 1,650 MW of the fleet's 1,662, so 104% cannot be met.
    assert traces["Infeasible"]["x"] == [104, 108, 112, 116, 120]
    assert traces["Total cost"]["y"][5] == pytest.approx(cost(TEN))
