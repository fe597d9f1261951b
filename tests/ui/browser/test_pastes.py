"""Pastes that need interpreting or a choice, on a slow computer and during a redraw."""

from playwright.sync_api import expect

from sfuc.workspace.draft import sample_draft

TEN = sample_draft("ten_unit")
DEMAND = list(TEN.case.demand)
UNITS, LOAD = "units_table", "load_table"
NAME_COLUMN, DEMAND_COLUMN = 1, 2


def paste(app, text):
    app.copy_to_clipboard(text).page.keyboard.press("Control+v")


def answer(app, label):
    app.part("paste_dialog").get_by_role("button", name=label).click()


def saved(app, table, column):
    return app.saved_draft().tables[table][column].to_numpy(object, na_value=None).tolist()


def test_blanks_keep_their_place_at_both_ends(app):
    app.open("edit").click("Load and reserve").select_cell(LOAD, 1, DEMAND_COLUMN)
    with app.during_redraw():
        paste(app, "\r\n500\r\n80\r\n\r\n")
        expect(app.cell(LOAD, 3, DEMAND_COLUMN)).to_have_text("80")
    assert saved(app, "load", "demand") == [700, None, 500, 80, None, *DEMAND[5:]]


def test_a_paste_that_was_interpreted_says_how(app):
    app.open("edit").click("Load and reserve").select_cell(LOAD, 2, DEMAND_COLUMN)
    with app.during_redraw():
        paste(app, "3\t300\t30")
        expect(app.part("notices")).to_contain_text("first column was read as the hours")
        app.page.keyboard.press("ArrowDown")
        paste(app, "950\n1.150\n1.200\n")
        expect(app.part("notices")).to_contain_text("'1.150' as 1150")
        app.select_cell(LOAD, 6, DEMAND_COLUMN)
        paste(app, "150 260 330")
        expect(app.part("notices")).to_contain_text("split at spaces into 3 columns")
    assert saved(app, "load", "demand") == [
        *(700, 750, 300, 950, 1150, 1200, 150, 260, 330),
        *DEMAND[9:],
    ]
    assert saved(app, "load", "reserve")[2] == 30


def test_a_paste_in_doubt_is_asked_about_and_can_be_cancelled(app):
    app.open("edit").click("Load and reserve").select_cell(LOAD, 3, DEMAND_COLUMN)
    with app.during_redraw():
        paste(app, "150 260")
        answer(app, "Cancel")
        expect(app.part("paste_dialog")).to_have_count(0)
        app.select_cell(LOAD, 3, DEMAND_COLUMN)
        app.page.keyboard.press("Shift+ArrowDown")  # one value fills the selection
        paste(app, "1.150\n")
        answer(app, "1150 (a decimal comma)")
        expect(app.cell(LOAD, 4, DEMAND_COLUMN)).to_have_text("1150")
    assert saved(app, "load", "demand") == [*DEMAND[:3], 1150, 1150, *DEMAND[5:]]


def test_eight_hours_from_0_replace_the_load_or_overwrite_its_beginning(app):
    hours = [400 + 10 * hour for hour in range(8)]
    text = "".join(f"{hour}\t{mw}\n" for hour, mw in enumerate(hours))
    app.open("edit").click("Load and reserve")
    for choice, expected in (
        ("Overwrite these cells", hours + DEMAND[8:]),
        ("Replace the table", hours),
    ):
        app.select_cell(LOAD, 0, DEMAND_COLUMN)
        with app.during_redraw():
            paste(app, text)
            expect(app.part("paste_dialog")).to_contain_text("Its hour 0 is hour 1 of the case.")
            answer(app, choice)
            expect(app.part("paste_dialog")).to_have_count(0)
        assert saved(app, "load", "demand") == expected


def test_four_units_and_their_total_replace_ten_in_one_undo_step(app):
    text = "".join(f"G{n}\t10\t500\t0\t{n}0\n" for n in range(1, 5)) + "Total\t40\t2000\t\t\n"
    app.open("edit").select_cell(UNITS, 0, NAME_COLUMN)
    with app.during_redraw():
        paste(app, text)
        expect(app.part("paste_dialog")).to_contain_text("You pasted 4 units over 10.")
        answer(app, "Replace the table")
        expect(app.part("case_name")).to_contain_text("4 units")
    assert saved(app, "units", "name") == ["G1", "G2", "G3", "G4"]
    assert saved(app, "units", "hot_start_cost") == [None] * 4
    assert app.click("Undo").saved_draft().same_as(TEN)
