"""The editable grid: every key, click and tap arrives, also on a slow computer during a redraw."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

import sfuc
from sfuc.common.phrases import money
from sfuc.workspace import Draft, editing
from sfuc.workspace.draft import sample_draft

TEN, WINDY = sample_draft("ten_unit"), sample_draft("most_three_bus")
UNITS = "units_table"
NAME, P_MIN, P_MAX, NO_LOAD, LINEAR = 1, 2, 3, 4, 5  # columns of the unit table
MUST_TAKE = 5  # of the renewable plants
TO_BUS = 3  # of the lines


def expect_active(app, row, column, key=UNITS):
    cell = app.cell(key, row, column)
    expect(cell).to_be_in_viewport()
    expect(app.cell_editor(key)).to_have_attribute(
        "aria-activedescendant", cell.get_attribute("id")
    )


@pytest.mark.parametrize("delay", [100, 0])
def test_every_key_of_typed_rows_arrives(app, delay):
    rows = [["Coal", 50, 200, 100, 10], ["Gas r", 20, 40.5, 0.5, 7]]
    app.open("edit").select_cell(UNITS, 0, NAME)
    with app.during_redraw():
        for row in rows:
            app.send_text("".join(f"{cell}\t" for cell in row) + "\n", delay)
            # What was typed is on screen at once, and no redraw takes it back.
            shown = [app.cell(UNITS, rows.index(row), n).text_content() for n in range(1, 6)]
            assert shown == [str(cell) for cell in row]
    units = app.saved_draft().tables["units"]
    assert units.iloc[:2, :5].to_numpy().tolist() == rows
    assert units[2:].equals(TEN.tables["units"][2:])


def test_two_buses_swap_names_and_keep_their_units_loads_and_lines(app):
    app.open_draft(editing.use_hourly_load_weights(WINDY)).click("Network")
    app.select_cell("buses_table", 0, NAME)
    with app.during_redraw():
        app.send_text("3\n")
        expect(app.part("edit_status")).to_contain_text("name: duplicate name")
    app.reload().click("Network").select_cell("buses_table", 2, NAME)
    with app.during_redraw():
        app.send_text("1\n")
    expect(app.part("edit_status")).to_contain_text(money(sfuc.solve(WINDY.case).total_cost))
    case, swapped = app.saved_draft().case, {"1": "3", "2": "2", "3": "1"}
    assert case.bus_names == ("3", "2", "1")
    assert case.units == tuple(replace(unit, bus=swapped[unit.bus]) for unit in WINDY.case.units)
    assert (case.bus_shares() == WINDY.case.bus_shares()).all()


def test_the_keys_of_a_spreadsheet_move_select_and_edit(app):
    app.open("edit").select_cell(UNITS, 0, NAME)
    for keys, row, column in (
        ("End", 0, 12),
        ("Tab", 1, NAME),
        ("Shift+Tab Home PageDown", 9, NAME),
        ("Shift+Enter ArrowRight", 8, P_MIN),
        ("Control+ArrowUp Tab Tab Enter", 1, P_MIN),
        ("Control+End", 9, 12),
        ("Control+Home", 0, NAME),
    ):
        app.send_keys(keys)
        expect_active(app, row, column)

    app.send_keys("F2 ArrowLeft x Enter")  # within the text
    app.send_keys("a ArrowRight 9 Escape ArrowDown")  # to the next cell, where nothing is kept
    app.send_keys("Shift+ArrowDown Shift+ArrowRight 7 Control+Enter")
    expect(app.part(UNITS).get_by_role("gridcell", selected=True)).to_have_count(4)
    app.send_keys("Control+ArrowDown Delete ArrowUp ArrowUp ArrowRight Shift+PageDown Control+d")
    app.send_keys("Control+a Delete Control+z Control+z Control+y")
    expected = {0: {"name": "Ux1"}, 1: {"name": "a"}, 9: {"p_min": None}}
    expected |= {row: {"p_min": 7, "p_max": 7} for row in (2, 3)}
    assert app.saved_draft().same_as(editing.set_cells(TEN, "units", expected))

    app.send_keys("Escape Tab")
    expect(app.cell_editor(UNITS)).not_to_be_focused()


def test_a_range_is_dragged_cut_and_pasted(app):
    app.open("edit").copy_to_clipboard("")
    app.cell(UNITS, 1, P_MIN).drag_to(app.cell(UNITS, 2, P_MAX))
    with app.during_redraw():
        app.send_keys("Control+x")
        assert app.page.evaluate("navigator.clipboard.readText()") == "150\t455\n20\t130\n"
        app.send_keys("Control+ArrowDown ArrowUp Control+v")
    expected = {row: {"p_min": None, "p_max": None} for row in (1, 2)}
    expected |= {8: {"p_min": 150, "p_max": 455}, 9: {"p_min": 20, "p_max": 130}}
    assert app.saved_draft().same_as(editing.set_cells(TEN, "units", expected))


def test_one_pasted_value_fills_the_selection(app):
    app.open("edit").select_cell(UNITS, 0, NO_LOAD).send_keys("Shift+ArrowDown Shift+ArrowRight")
    expected = {row: {"cost_fixed": 2.5, "cost_linear": 2.5} for row in (0, 1)}
    assert app.paste("2.5\r\n").saved_draft().same_as(editing.set_cells(TEN, "units", expected))


def test_typing_goes_on_after_a_question_about_a_paste(app):
    app.open("edit").select_cell(UNITS, 0, P_MAX).paste("460\n470").click("Overwrite these cells")
    expect(app.cell_editor(UNITS)).to_be_focused()
    app.send_text("465\n")
    assert app.saved_draft().tables["units"]["p_max"].tolist()[:3] == [465, 470, 130]


def test_the_table_stays_in_place_as_an_error_comes_and_goes(app):
    app.open("edit").select_cell(UNITS, 0, P_MAX).part(UNITS).evaluate(
        """table => {
            window.tops = new Set();
            const look = () => tops.add(table.getBoundingClientRect().top);
            new MutationObserver(look).observe(document.body, {subtree: true, childList: true});
        }"""
    )
    expect(app.send_text("x\n").idle().part("edit_status")).to_contain_text("not a number")
    expect(app.press("Control+z").part("edit_status")).to_contain_text("Total cost")
    assert app.page.evaluate("tops.size") == 1


def test_an_input_method_composes_a_name_during_a_redraw(app):
    app.open("edit").select_cell(UNITS, 0, NAME)
    devtools = app.page.context.new_cdp_session(app.page)
    with app.during_redraw():
        for text in ("m", "me", "mei"):
            end = {"selectionStart": len(text), "selectionEnd": len(text)}
            devtools.send("Input.imeSetComposition", {"text": text, **end})
        # The Enter that accepts a candidate does not leave the cell.
        enter = {"type": "rawKeyDown", "key": "Enter", "windowsVirtualKeyCode": 229}
        devtools.send("Input.dispatchKeyEvent", enter)
        devtools.send("Input.insertText", {"text": "煤"})
        app.send_text("1\n")
    assert app.saved_draft().case.unit_names[:2] == ("煤1", "U2")


def test_a_sorted_table_is_edited_in_the_row_that_is_shown(app):
    heading = app.open("edit").part(UNITS).get_by_role("columnheader", name="P max")
    heading.click()
    expect(heading).to_have_attribute("aria-sort", "ascending")
    app.type_in_cell(UNITS, 0, P_MAX, 999)
    expect(app.cell(UNITS, 0, NAME)).to_have_text("U8")
    assert app.saved_draft().same_as(editing.set_cells(TEN, "units", {7: {"p_max": 999}}))


def test_typing_reaches_its_row_when_another_row_has_just_come_back(app):
    app.open("edit").choose("chosen_units", "U1").page.keyboard.press("Escape")
    app.click("Delete").select_cell(UNITS, 3, P_MAX)
    with app.during_redraw():
        app.send_keys("Control+z 1 7 0 Enter")
    assert app.saved_draft().same_as(editing.set_cells(TEN, "units", {4: {"p_max": 170}}))


def test_buses_are_chosen_and_flags_ticked_by_keyboard(app):
    app.open_draft(WINDY).click("Network").select_cell("lines_table", 0, TO_BUS)
    app.send_keys("F2")
    expect(app.part("lines_table").get_by_role("option")).to_have_text(["1", "2", "3"])
    app.send_keys("ArrowDown ArrowDown ArrowDown Enter")
    app.click("Renewable plants").select_cell("renewables_table", 0, MUST_TAKE).press("Space")
    case = app.saved_draft().case
    assert (case.lines[0].to_bus, case.renewables[0].must_take) == ("3", True)


def test_a_phone_selects_with_one_tap_and_opens_with_a_second(new_app):
    app = new_app(viewport={"width": 390, "height": 800}, has_touch=True, is_mobile=True)
    cell, editor = app.open("edit").cell(UNITS, 1, P_MAX), app.cell_editor(UNITS)
    with app.during_redraw():
        cell.tap()
        expect(editor).to_have_attribute("inputmode", "none")
        cell.tap()
        expect(editor).to_have_attribute("inputmode", "text")
        app.page.keyboard.insert_text("0")
        app.cell(UNITS, 3, NAME).tap()
    assert app.saved_draft().same_as(editing.set_cells(TEN, "units", {1: {"p_max": 4550}}))
    app.send_keys("End")
    expect_active(app, 3, 12)
    expect(app.cell(UNITS, 3, NAME)).to_be_in_viewport(ratio=1)


def test_the_largest_tables_draw_only_what_is_in_view(app):
    # Without a demand there is nothing to solve.
    draft = editing.with_rows(Draft.blank("Large", units=5000, hours=24), "renewables", 500)
    app.open_draft(draft).select_cell(UNITS, 0, NAME)
    expect(app.part(UNITS).get_by_role("grid")).to_have_attribute("aria-rowcount", "5001")
    app.send_keys("Control+f U 4 9 9 9 Escape Tab Tab 8 Enter")
    expect_active(app, 4999, NAME)
    assert app.part(UNITS).get_by_role("gridcell").count() < 500

    app.click("Renewable plants").select_cell("profiles_table", 0, 2)
    app.send_keys("Control+End . 5 Enter")
    expect_active(app, 23, 501, "profiles_table")
    assert app.part("profiles_table").get_by_role("gridcell").count() < 500
    tables = app.saved_draft().tables
    assert (tables["units"].at[4998, "p_max"], tables["profiles"].at[23, "plant 500"]) == (8, 0.5)
