"""Work that outlasts a reload, an Undo or another case, on a slow computer and during a redraw."""

import io
import re

import pandas as pd
from playwright.sync_api import expect


def press(app, label):
    app.page.get_by_role("button", name=label).filter(visible=True).first.click()


def test_the_page_says_that_a_remedy_has_ended_the_reserve_rule(app):
    app.open("what_if?only=1").drag(12, 30)
    with app.during_redraw():
        press(app, "Apply the remedy")
        expect(app.part("notices")).to_contain_text("no longer 10% of demand")
    app.drag(3, 10)
    expect(app.part("case_name")).to_contain_text("Reserve no longer 10% of demand")


def test_reset_on_a_lesson_resets_the_lesson_and_a_reload_does_not(app):
    app.open("what_if?only=1").drag(3, 10).go("Lessons")
    prediction = app.page.get_by_role("radiogroup", name="Your prediction")
    prediction.locator("label").nth(1).click()
    app.idle().reload()
    expect(prediction.get_by_role("radio").nth(1)).to_be_checked()
    app.click("Show the answer").click("See it happen")
    with app.during_redraw():
        press(app, "Reset")
        expect(prediction).to_be_visible()
    expect(prediction.get_by_role("radio", checked=True)).to_have_count(0)
    expect(app.part("case_name")).to_contain_text("edited")


def test_undo_after_make_this_my_case_restores_the_solver_settings(app):
    app.open("lessons").click("A night valley").click("Show the answer").click("See it happen")
    with app.during_redraw():
        press(app, "Make this my case")
        app.page.wait_for_url(re.compile("/steps"))
        expect(app.part("leave_steps")).to_have_count(0)
        expect(app.part("case_name")).to_contain_text("A night valley")
        press(app, "Undo")
        expect(app.part("case_name")).to_contain_text("Ten-unit system")
    expect(app.go("Results").metric("Total cost")).to_contain_text("$563,977")


def test_sweeps_and_the_choice_of_sf_only_outlast_a_reload(app):
    app.open("what_if").click("Sweep").click("SF only")
    with app.during_redraw():
        press(app, "Run the sweep")
        expect(app.part("sweep_csv")).to_be_visible()
    app.choose("sweep_quantity", "Reserve").click("Run the sweep")
    app.open("what_if").click("Sweep")  # an address that does not say "SF only"
    expect(app.part("sweep_method").get_by_role("radio", name="SF only")).to_be_checked()
    expect(app.part("sweep_title")).to_contain_text("Reserve, 0 to 20%")
    title = "Load level, 80 to 120% · Ten-unit system · SF"
    app.click("Refined").choose("shown_sweep", f"1. {title}")
    table = pd.read_csv(io.BytesIO(app.download("sweep_csv")))
    assert (len(table), set(table["sweep"])) == (11, {title})


def test_a_scenario_keeps_its_baseline_and_comes_back_with_undo(app):
    app.open("what_if?only=1").drag(3, 10).click("Scenarios").fill("scenario_keep_name", "Mine")
    card = app.part("scenario_1").get_by_test_id("stMetric").inner_text()
    app.go("Start").choose("sample", "Four-unit textbook case").go("What if").click("Scenarios")
    with app.during_redraw():
        press(app, "Delete")
        expect(app.part("scenario_1")).to_have_count(0)
        press(app, "Undo")
        expect(app.part("scenario_1")).to_contain_text("Mine")
    assert app.part("scenario_1").get_by_test_id("stMetric").inner_text() == card
    expect(app.part("scenario_0")).to_contain_text("Ten-unit system")
