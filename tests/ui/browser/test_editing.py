"""The Edit page, with a real keyboard and mouse."""

import io
from dataclasses import replace

import pandas as pd
import pytest
from playwright.sync_api import expect

import sfuc
from sfuc.common.phrases import money

TEN = sfuc.load_case("ten_unit")
NAME, P_MIN, P_MAX, NO_LOAD, LINEAR = 1, 2, 3, 4, 5  # columns of the unit table
DEMAND, RESERVE = 2, 3  # of the load table
CHARGE_EFFICIENCY = 6  # of the storage table
MARKDOWN_NAME = "**a** <b>b</b> $1 $2 ![x](/x.png) :smile: www.example.invalid `c` &lt;"


def cost_text(case):
    return money(sfuc.solve(case).total_cost)


def downloaded_sheets(app):
    """The sheets of the case as downloaded."""
    app.click("Download")
    sheets = pd.read_excel(io.BytesIO(app.download("edit_workbook")), sheet_name=None)
    app.page.keyboard.press("Escape")
    return sheets


def test_four_table_edits_in_a_row_are_kept_and_can_be_undone(app):
    app.open("edit")
    units = list(TEN.units)
    edits = [(0, P_MAX, "p_max", 470), (1, NO_LOAD, "cost_fixed", 990.5)]
    edits += [(2, LINEAR, "cost_linear", 15.25), (0, P_MIN, "p_min", 140)]
    for row, column, field, value in edits:
        app.type_in_cell("units_table", row, column, value)
        units[row] = replace(units[row], **{field: value})
    expect(app.part("edit_status")).to_contain_text(cost_text(replace(TEN, units=units)))
    sheet = downloaded_sheets(app)["units"]
    assert [sheet.at[row, field] for row, _, field, _ in edits] == [470, 990.5, 15.25, 140]

    app.click("Undo")
    expect(app.cell("units_table", 0, P_MIN)).to_have_text("150")
    expect(app.cell("units_table", 2, LINEAR)).to_have_text("15.25")
    app.click("Redo")
    expect(app.cell("units_table", 0, P_MIN)).to_have_text("140")
    app.click("Reset")
    expect(app.cell("units_table", 0, P_MAX)).to_have_text("455")
    expect(app.part("edit_status")).to_contain_text(cost_text(TEN))


def test_an_invalid_edit_is_kept_and_reported_as_plain_text_in_place_of_the_result(app):
    app.open("edit").type_in_cell("units_table", 1, NAME, MARKDOWN_NAME)
    app.type_in_cell("units_table", 1, P_MIN, 999)
    fault = f"unit {MARKDOWN_NAME}, p_min: 999 MW is above p_max, 455 MW"
    expect(app.part("edit_status")).to_contain_text(fault)

    app.go("Start").reload()
    alert = app.page.get_by_test_id("stAlert")
    expect(alert).to_contain_text(fault)
    expect(alert.locator("a, img, b, code, .katex")).to_have_count(0)
    expect(app.page.get_by_test_id("stMetric")).to_have_count(0)

    app.go("Edit")
    expect(app.cell("units_table", 1, P_MIN)).to_have_text("999")
    app.type_in_cell("units_table", 1, P_MIN, 150).go("Start")
    expect(app.metric("Total cost")).to_have_text(cost_text(TEN))
    assert MARKDOWN_NAME[:21] + "…" in app.part("commitment").locator(".ytick").all_text_contents()


def test_units_are_added_copied_and_deleted_with_their_pins(app):
    app.open("edit").click("Add a unit")
    app.choose("chosen_units", "U3").page.keyboard.press("Escape")
    app.click("Copy").click("Outages and pins").click_cell("pin_board", 2, 2)
    expect(app.page.get_by_text("U3: on in hour 2")).to_be_visible()
    assert app.traces("pin_board")["Pinned"]["y"] == ["U3"]

    app.click("Units").choose("chosen_units", "U3").page.keyboard.press("Escape")
    sheets = downloaded_sheets(app.click("Delete"))
    assert list(sheets["units"]["name"]) == ["U1", "U2", "U3 (2)", *(f"U{n}" for n in range(4, 12))]
    assert sheets["pins"].empty


def test_the_load_table_the_curve_and_the_menus_all_edit_the_same_load(app):
    app.open("edit").click("Load and reserve").type_in_cell("load_table", 0, DEMAND, 720)
    expect(app.cell("load_table", 0, RESERVE)).to_have_text("72")
    app.drag(1, 20)
    expect(app.cell("load_table", 0, DEMAND)).not_to_have_text("720")
    dragged = float(app.cell("load_table", 0, DEMAND).text_content())
    app.page.keyboard.press("ArrowRight")
    app.page.keyboard.press("ArrowUp")
    expect(app.cell("load_table", 1, DEMAND)).to_have_text("755")

    app.click("Horizon").fill("horizon", 3).page.keyboard.press("Escape")
    app.click("Scale or shift").fill("scale_percent", 50).click("Apply")
    app.page.keyboard.press("Escape")
    app.click("Reserve").click("Largest unit").page.keyboard.press("Escape")
    load = downloaded_sheets(app)["load"]
    assert dragged > 720
    assert list(load["demand"]) == [dragged / 2, 377.5, 425]
    assert list(load["reserve"]) == [455] * 3


def test_a_renewable_plant_and_a_storage_unit_are_added_pasted_into_and_dragged(app):
    app.open("edit").click("New case").click("Create")
    app.select_cell("units_table", 0, P_MAX).paste("200\t0\t10\n200\t0\t30\n200\t0\t50")
    app.click("Load and reserve").select_cell("load_table", 0, DEMAND).paste("100\n300\n300\n100")
    app.click("Add").click("Renewable plants")
    app.select_cell("profiles_table", 0, 2).paste("0\n50%\n100%\n0")
    expect(app.part("edit_status")).to_contain_text("$7,500.00")  # 600 MWh at 10, and 50 at 30
    app.drag(2, 200)
    expect(app.part("edit_status")).to_contain_text("$6,000.00")
    app.click("Add").click("Storage").type_in_cell("storage_table", 0, CHARGE_EFFICIENCY, 90)
    expect(app.reload().part("edit_status")).to_contain_text("storage 1, charge_efficiency: 90 is")


@pytest.mark.parametrize("width", [800, 1280])
def test_the_table_stays_still_as_errors_badges_and_notices_come_and_go(new_app, width):
    app = new_app(viewport={"width": width, "height": 720}).open("edit")
    app.select_cell("units_table", 2, 1)
    with app.table_at_rest("units_table"):
        app.send_text("Coal unit\t1,150\t").idle()
        expect(app.part("case_name")).to_contain_text("has errors")
        app.paste("1.150,5\n400\n")
        expect(app.part("notices").get_by_text("as 1150.5")).to_be_in_viewport(ratio=1)
        app.paste("140\n150\n")
        expect(app.page.get_by_test_id("stToast")).to_contain_text("Pasted 2 rows")
        app.press("Control+z", "Control+z", "Control+z")
        expect(app.part("edit_status")).to_contain_text("Total cost")


def test_a_scrolled_page_stays_still_when_its_list_of_errors_goes(app):
    app.open("edit").select_cell("units_table", 8, 2).send_text("x\ty\t").idle()
    expect(app.page.get_by_text("Correct these errors")).to_be_visible()
    app.page.get_by_test_id("stMain").evaluate("main => main.scrollTo(0, main.scrollHeight)")
    with app.idle().table_at_rest("units_table"):
        app.press("Control+z", "Control+z")
        expect(app.part("edit_status")).to_contain_text("Total cost")
