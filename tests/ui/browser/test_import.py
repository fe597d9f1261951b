"""The Import page: uploads, pasted text, questions, errors and Undo."""

from playwright.sync_api import expect

from sfuc import load_case
from sfuc.formats.workbook import case_workbook


def upload(app, name, data):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    app.part("import_files").locator("input[type=file]").set_input_files(file)
    expect(app.part("import_status")).to_contain_text(name)
    app.idle()


def paste(app, kind, text):
    box = app.part(f"import_paste_{kind}").locator("textarea")
    box.fill(text)
    box.press("Control+Enter")
    expect(app.part("import_status")).to_contain_text(f"Pasted {kind}")
    app.idle()


def name_column(app, number, field):
    box = app.part(f"import_units_{number}").get_by_role("combobox")
    box.click()
    box.fill(f"{field} —")
    app.page.get_by_role("option").first.click()
    app.idle()


def unfold(app, kind):
    app.part(f"import_details_{kind}").locator("summary").click()
    app.idle()


def test_an_upload_is_previewed_imported_and_undone(app):
    app.open("import_case")
    upload(app, "four.xlsx", case_workbook(load_case("four_unit")))
    expect(app.part("import_status")).to_contain_text("4 units and 8 hours of load")
    expect(app.part("case_name")).to_contain_text("10 units, 24 h")
    app.click("Import")
    expect(app.part("case_name")).to_contain_text("4 units, 8 h")
    app.click("Undo")
    expect(app.part("case_name")).to_contain_text("10 units, 24 h")
    expect(app.page.get_by_text("Imported 4 units")).to_have_count(0)


def test_pasted_units_with_no_header_are_named_by_hand(app):
    app.open("import_case")
    paste(app, "units", "900\t20\t7\t1\n800\t10\t9\t1\n")
    expect(app.part("import_status")).to_contain_text("4 questions")
    for number, field in enumerate(["p_max", "p_min", "cost_linear"], 1):
        name_column(app, number, field)
    app.click("Leave the rest out")
    app.fill("import_units_2_unit", "%")
    unfold(app, "units")
    expect(app.cell("import_preview_units", 0, 0)).to_have_text("180")
    paste(app, "load", "500;600;700;650")  # the answers about the units must outlive this
    app.click("Import")
    expect(app.part("case_name")).to_contain_text("2 units, 4 h")


def test_a_day_is_picked_from_a_long_file_and_a_gap_is_refused(app):
    rows = [f"2024-05-{k // 24 + 1:02} {k % 24}:00,1,{k}" for k in range(240)]
    rows[3] = "2024-05-01 3:00,1,"  # a gap in the first day
    app.open("import_case")
    upload(app, "grid.csv", "\n".join(["Time,Load *a*,Load $b$ <i>", *rows]).encode())
    app.choose("ask_load-column", "Load $b$ <i>: 0; 1; 2; …")
    app.fill("ask_start", "2024-05-01")
    expect(app.part("import_errors")).to_contain_text("Load $b$ <i>: there is no value for")
    expect(app.part("import_summary").get_by_role("button", name="Import")).to_be_disabled()
    app.fill("ask_start", "2024-05-02")
    app.fill("ask_hours", 3)
    unfold(app, "load")
    assert app.traces("import_preview_load")["demand"]["y"] == [24, 25, 26]
    expect(app.part("import_status")).to_contain_text("will lose its reserve")
    app.click("Import")
    expect(app.part("case_name")).to_contain_text("10 units, 3 h")


def test_the_figures_lead_and_what_is_left_out_has_its_size(app):
    app.open("import_case")
    paste(app, "units", "Unit,Pmax,Marginal cost\nA,900,10\nB,500,20\n\nSeller,Firm (MW)\nX,300")
    paste(app, "load", "hour,demand\n1,1200\n2,1650")
    figures = {"Units": "2", "Capacity": "1,400 MW", "Hours": "2", "Peak load": "1,650 MW"}
    for label, value in figures.items():
        expect(app.metric(label)).to_have_text(value)
    expect(app.part("import_shortfall")).to_contain_text("hour 2 needs 1,650 MW")
    expect(app.part("import_summary").get_by_role("button", name="Import")).to_be_disabled()
    app.choose("ask_leave-out", "Leave it out")
    expect(app.part("import_left_out")).to_contain_text("300 MW")
    expect(app.part("import_status")).to_contain_text("Too little capacity")


def test_a_load_of_one_or_two_hours_replaces_the_old_one(app):
    paste(app.open("import_case"), "units", "name,p_max,cost_linear\nA,900,10\nB,500,20")
    for load, hours in (("850", "1 hour of load"), ("1050, 1100", "2 hours of load")):
        paste(app, "load", load)
        expect(app.part("import_status")).to_contain_text(hours)
    expect(app.click("Import").part("case_name")).to_contain_text("2 units, 2 h")
