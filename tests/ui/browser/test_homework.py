"""A student's homework in a browser: enter a case in blank tables, and download its report."""

import io
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.support.homework import PRICES, UNITS_TEXT

LAPTOP = {"width": 1366, "height": 768}
NAME, P_MAX, LINEAR, DEMAND, RESERVE = 1, 3, 5, 2, 3  # columns of the Edit page's tables


def overflow_px(app, key):
    """By how many pixels the table with this key is wider than its frame."""
    scroller = app.part(key).locator(".dvn-scroller, .cells")
    return scroller.evaluate("n => n.scrollWidth - n.clientWidth")


def test_eight_clicks_lead_from_start_to_the_report(new_app, tmp_path):
    app = new_app(viewport=LAPTOP).open()
    app.page.evaluate("window.clicks = 0; addEventListener('pointerdown', () => clicks++, true)")
    app.click("New case")
    app.page.keyboard.press("Tab")
    for key, value in (("new_units", "1"), ("new_hours", "1")):
        app.part(key).locator("input").fill(value)
    app.fill("new_name", "Homework 3")
    expect(app.part("edit_status")).to_contain_text("Still to fill in")
    expect(app.idle().page.get_by_test_id("stAlert")).to_have_count(0)
    app.select_cell("units_table", 0, NAME).paste(UNITS_TEXT)
    expect(app.cell("units_table", 2, P_MAX)).to_have_text("200")
    app.click("Load and reserve").select_cell("load_table", 0, DEMAND).paste("170\t520\t1100\t330")
    expect(app.part("case_name")).to_contain_text(re.compile("Homework 3.*3 units, 4 h"))
    report = tmp_path / "report.html"
    report.write_bytes(app.go("Results").download("get_report"))
    assert app.page.evaluate("clicks") <= 8

    app.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    app.click("Copy for a spreadsheet")
    table = pd.read_csv(io.StringIO(app.page.evaluate("navigator.clipboard.readText()")), sep="\t")
    assert table["Exact price ($/MWh)"][:4].tolist() == pytest.approx(PRICES)
    assert table["U2"][1:4].tolist() == pytest.approx([320, 400, 130])

    app.page.goto(report.as_uri())
    app.page.emulate_media(media="print")
    expect(app.page.locator("h1")).to_have_text("Homework 3")
    expect(app.page.locator("body")).to_contain_text("0.0025")
    widest = (
        "Math.max(...[...document.querySelectorAll('table, .main-svg')].map(n => n.clientWidth))"
    )
    assert app.page.evaluate(widest) <= app.page.evaluate("document.body.clientWidth")


def test_a_paste_or_edit_is_either_applied_or_reported(app):
    app.open("edit").select_cell("units_table", 8, P_MAX).paste("60\nmany")
    expect(app.part("notices")).to_contain_text("'many', for P max (MW) in row 10")
    expect(app.cell("units_table", 8, P_MAX)).to_have_text("55")

    app.select_cell("units_table", 8, P_MAX).page.keyboard.press("F2")
    expect(app.cell_editor("units_table")).to_be_focused()
    expect(app.cell_editor("units_table")).to_have_css("opacity", "1")
    app.paste("60\n61")  # into a cell that is open for typing
    expect(app.cell("units_table", 9, P_MAX)).to_have_text("61")

    app.click("Load and reserve").type_in_cell("load_table", 0, RESERVE, 5)
    expect(app.page.get_by_test_id("stToast").filter(has_text="Reserve is now")).to_be_visible()
    expect(app.cell("load_table", 0, RESERVE)).to_have_text("5")


def test_cost_points_are_typed_as_numbers_and_the_costs_they_replace_are_named(app):
    app.open("edit").page.get_by_text("Piecewise cost curves and start-up costs").click()
    app.idle()
    app.select_cell("pairs_table", 0, 1).send_text("150\t3000\n455\t")
    expect(app.page.get_by_text("Not applied yet")).to_be_visible()
    app.page.keyboard.type("9000\n")
    expect(app.part("status_unused_inputs")).to_contain_text(
        "Not used for U1: No-load ($/h), Linear"
    )
    app.click("Download")
    units = pd.read_excel(io.BytesIO(app.download("edit_workbook")), sheet_name="units")
    assert units["cost_points"][0] == "150:3000 455:9000"


def test_the_ten_unit_tables_fit_a_laptop_and_the_case_can_be_renamed(new_app):
    app = new_app(viewport=LAPTOP).open("edit")
    assert overflow_px(app, "units_table") == 0
    app.click("Load and reserve").page.get_by_text("Renewable columns").click()
    expect(app.idle().cell("load_table", 0, 5)).to_be_attached()
    assert overflow_px(app, "load_table") == 0
    app.click("Rename").fill("rename", "My $1 fleet").page.keyboard.press("Escape")
    assert overflow_px(app.go("Results"), "by_hour") == 0
    # Streamlit's own export is hidden, because it does not escape spreadsheet formulas.
    export = app.part("by_hour").locator('[aria-label^="Download as CSV"]')
    assert export.evaluate("button => button.offsetParent") is None
    expect(app.reload().part("case_name")).to_contain_text("My $1 fleet")


def test_typed_text_arrives_unchanged_and_an_ambiguous_number_is_marked(app):
    keyboard, editor = app.open("edit").page.keyboard, app.cell_editor("units_table")
    for column, typed, shown in (
        (NAME, "Coal", "Coal"),
        (NAME, "7a", "7a"),
        (LINEAR, ".05", "0.05"),
    ):
        app.select_cell("units_table", 0, column)
        keyboard.type(typed, delay=60)
        expect(editor).to_have_value(typed)
        expect(app.press("Enter").cell("units_table", 0, column)).to_have_text(shown)

    cell = app.type_in_cell("units_table", 1, P_MAX, "1,150").reload().cell("units_table", 1, P_MAX)
    expect(cell).to_have_text("1,150")
    expect(cell).to_have_attribute("aria-invalid", "true")
    expect(app.part("edit_status")).to_contain_text("unit U2, p_max: '1,150' is not a number")
    cell.click()
    expect(app.part("units_table").get_by_role("status")).to_have_text("'1,150' is not a number")
    app.type_in_cell("units_table", 1, P_MAX, 1150)
    expect(cell).to_have_text("1150")
    expect(cell).not_to_have_attribute("aria-invalid", "true")


def test_an_invalid_number_is_marked_in_an_editor_that_has_only_just_opened(app):
    app.open("edit").select_cell("units_table", 1, P_MAX).cell_editor("units_table").evaluate(
        """box => {
            document.execCommand("insertText", false, "1,150");
            box.dispatchEvent(new KeyboardEvent("keydown", {key: "Enter", bubbles: true}));
        }"""
    )
    expect(app.idle().cell("units_table", 1, P_MAX)).to_have_text("1,150")
    expect(app.cell("units_table", 1, P_MAX)).to_have_attribute("title", "'1,150' is not a number")


def test_a_paste_into_a_sorted_table_never_lands_in_other_rows(app):
    app.open("edit").part("units_table").get_by_role("columnheader", name="P max").click()
    expect(app.cell("units_table", 0, NAME)).to_have_text("U8")
    app.cell("units_table", 0, P_MAX).click()
    expect(app.cell("units_table", 0, P_MAX)).to_have_attribute("aria-selected", "true")
    app.paste("460")
    expect(app.part("notices")).to_contain_text("sorted or rearranged")
    expect(app.cell("units_table", 0, P_MAX)).to_have_text("455")
