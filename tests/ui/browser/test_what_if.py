"""The What if page in a browser: dragging the load, scenarios and sweeps."""

import io
import re
from dataclasses import replace

import pandas as pd
import pytest
from playwright.sync_api import expect

import sfuc
from sfuc.common.phrases import money

TEN_UNIT = sfuc.load_case("ten_unit")


def optimal_cost(case):
    return sfuc.solve(case, "milp").total_cost


def test_a_dragged_point_changes_the_cost_the_commitment_and_both_curves(app):
    app.open("what_if").drag(17, 35)
    expect(app.metric("Against the baseline")).to_contain_text("+$")
    app.idle()
    level = float(app.page.get_by_role("slider", name="Demand").get_attribute("aria-valuenow"))
    demand = [level if hour == 17 else load for hour, load in enumerate(TEN_UNIT.demand, 1)]
    dragged = replace(TEN_UNIT, demand=demand, reserve=[load / 10 for load in demand])
    total, change = (
        float(re.sub("[$,]", "", app.metric(label).inner_text()))
        for label in ("Total cost", "Against the baseline")
    )
    assert change == pytest.approx(optimal_cost(dragged) - optimal_cost(TEN_UNIT), rel=0.02)
    assert total - change == pytest.approx(optimal_cost(TEN_UNIT), abs=0.02)
    curves = app.traces("capacity")
    assert curves["Demand + reserve"]["y"][16] == pytest.approx(1.1 * level)
    assert curves["Baseline requirement"]["y"][16] == 1100
    assert 17 in app.traces("trial_cells")["Now on"]["x"]

    expect(app.part("status_edits")).to_contain_text(f"Demand in hour 17: 1,000 → {level:,.0f} MW")
    expect(app.part("status_spending")).to_contain_text("MWh more")
    expect(app.part("status_trial")).to_contain_text("the optimal cost changes by between")
    expect(app.click("Revert").metric("Against the baseline")).to_have_text("$0.00")

    app.click("Undo").click("SF only").reload()
    expect(app.metric("Total cost")).to_have_text(money(sfuc.solve(dragged).total_cost))
    app.click("Keep").click("Make this the baseline")
    expect(app.metric("Against the baseline")).to_have_text("$0.00")


def test_an_infeasible_edit_is_marked_and_can_be_undone_or_remedied(app):
    app.open("what_if").drag(12, 30)
    expect(app.page.get_by_test_id("stAlert")).to_contain_text("This case is infeasible")
    expect(app.page.get_by_test_id("stMetric")).to_have_count(0)
    expect(app.page.locator("path.infeasible[data-hour]")).to_have_attribute("data-hour", "12")
    expect(app.page.locator("path.remedy[data-hour]").first).to_have_attribute("data-hour", "12")

    app.click("Undo the last change")
    expect(app.metric("Total cost")).to_have_text(money(optimal_cost(TEN_UNIT)))
    expect(app.page.locator("path.infeasible")).to_have_count(0)
    app.click("Redo").click("Apply the remedy")
    expect(app.metric("Against the baseline")).to_contain_text("+$")


def test_scenarios_stand_side_by_side_and_a_sweep_marks_infeasible_points(app):
    app.open("what_if").click("Constraints").part("rule_reserve").get_by_text("Reserve").click()
    relaxed = replace(TEN_UNIT, reserve=())
    expect(app.metric("Total cost")).to_have_text(money(optimal_cost(relaxed)))
    app.page.keyboard.press("Escape")
    app.click("Undo").click("MILP")  # the closed popover must not switch the reserve off again
    expect(app.metric("Total cost")).to_have_text("$563,937.69")
    app.part("trial_method").get_by_text("Refined").click()
    app.idle().click("Redo").click("Scenarios")
    app.fill("scenario_keep_name", "No $reserve$").click("Reset")
    expect(app.part("scenario_1")).to_contain_text("No $reserve$")
    table = pd.read_csv(io.BytesIO(app.download("scenario_csv")))
    assert list(table["Total cost"]) == pytest.approx(
        [optimal_cost(TEN_UNIT), optimal_cost(relaxed)]
    )
    assert {"Cells changed", "Start costs"} < set(table)  # the file's released headings

    app.click("Sweep").click("Run the sweep")
    expect(app.part("sweep_csv")).to_be_visible()
    traces = app.idle().traces("sweep")
    # The peak with its reserve is 1,650 MW of the fleet's 1,662, so 104% cannot be met.
    assert traces["Infeasible"]["x"] == [104, 108, 112, 116, 120]
    assert traces["Total cost"]["y"][5] == pytest.approx(optimal_cost(TEN_UNIT))


def test_the_result_is_provisional_during_a_drag_and_the_drag_is_one_undo_step(app):
    point = app.open("what_if").page.locator("circle[data-hour='5']").bounding_box()
    mouse, x, y = app.page.mouse, point["x"] + 5, point["y"] + 5
    mouse.move(x, y)
    mouse.down()
    for pixels in (8, 16):
        before = app.metric("Total cost").inner_text()
        mouse.move(x, y - pixels)
        expect(app.metric("Total cost")).not_to_have_text(before)
        expect(app.page.get_by_test_id("stMetric").first).to_contain_text("provisional, by SF")
    mouse.up()
    expect(app.page.get_by_test_id("stMetric").first).to_contain_text("by Refined")
    expect(app.idle().click("Undo").part("case_name")).not_to_contain_text("edited")


def test_results_offers_the_cheaper_schedule_and_compare_leads_to_scenarios(app):
    app.open("results").click("Refined is $39.33 cheaper (0.01%): show it")
    expect(app.metric("Total cost")).to_have_text("$563,937.69")
    app.go("Compare").click("Scenarios, under What if")
    expect(app.part("scenario_keep_name")).to_be_visible()
