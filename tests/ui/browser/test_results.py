"""The Results and Compare pages in a browser."""

import io

import pandas as pd
from playwright.sync_api import expect

import sfuc
from sfuc.common.phrases import money


def test_results_can_be_read_and_downloaded_and_the_report_opens_offline(app, tmp_path):
    result = sfuc.solve(sfuc.load_case("ten_unit"))
    expect(app.open("results").metric("Total cost")).to_have_text(money(result.total_cost))
    prices = app.click("Output and prices").traces("price")
    assert prices["Incremental cost"]["y"] == result.price.tolist()
    assert app.click("Costs").traces("stage_costs")["Feasible"]["x"][-1] == "Dispatch"
    expect(app.click("Checks").page.get_by_test_id("stAlert")).to_contain_text("passed")
    app.click("Schedule and why").click_cell("commitment", 4, 3)
    expect(app.part("reason")).to_contain_text("U5 is on in hour 3.")

    app.click("Download")
    power = pd.read_csv(io.BytesIO(app.download("get_power")), index_col=0)
    assert abs(power.to_numpy() - result.power.to_numpy()).max() < 1e-9
    assert "commitment" in pd.read_excel(io.BytesIO(app.download("get_xlsx")), sheet_name=None)
    app.page.keyboard.press("Escape")
    (tmp_path / "report.html").write_bytes(app.download("get_report"))
    app.page.context.set_offline(True)
    app.page.goto((tmp_path / "report.html").as_uri())
    expect(app.page.locator("strong")).to_have_text(money(result.total_cost))
    expect(app.page.locator("figure .cartesianlayer")).to_have_count(5)


def test_the_methods_are_compared_with_each_other_and_with_the_paper(app):
    app.open("compare")
    expect(app.part("card_milp")).to_contain_text("$563,937.69")
    expect(app.part("card_milp")).to_contain_text("Proved optimal")
    expect(app.part("card_sf")).to_contain_text("% above the best possible")
    marks = app.idle().traces("differences")
    differing = len(marks["On only in Refined"]["x"]) + len(marks["On only in SF"]["x"])
    expect(app.part("difference")).to_contain_text(f"differs in {differing} unit-hours")

    dots = app.click("The paper's tables").traces("published")
    assert dots["Published, below the optimum"]["x"] == ["SF (paper)"]
    assert len(dots["Computed now"]["x"]) == 7
    expect(app.part("printed")).to_contain_text("feasible, with a cost of $563,977.02")
    expect(app.part("printed")).to_contain_text("runs the same units in the same hours")
    expect(app.cell("readings", 0, 4)).to_contain_text("569016.69")


def test_the_two_pricing_rules_give_the_published_uplift(app):
    app.open().choose("sample", "Prices: a slow ramp").go("Results").click("MILP")
    app.click("Prices and profit")
    uplift = app.page.get_by_test_id("stMetric").filter(has_text="Uplift")
    expect(uplift.get_by_test_id("stMetricValue")).to_have_text(["$560.00", "$168.00"])
