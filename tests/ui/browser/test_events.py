"""Input is applied once and in order, on a slow computer and while the page is being redrawn."""

from urllib.parse import urlsplit

import pandas as pd
import pytest
from playwright.sync_api import expect

import sfuc
from sfuc.common.paths import SAMPLES
from sfuc.common.phrases import money
from sfuc.explain import moment
from sfuc.lessons.marking import first_attempt
from sfuc.workspace import saving
from tests.ui.browser.driver import serve

TEN = sfuc.load_case("ten_unit")
FOUR = sfuc.load_case("four_unit")
REPLAY = "steps?stage=hour_based&decision=1"
IS_CONNECTED = "document.querySelector('[data-test-connection-state=CONNECTED]')"
NO_SENDING = "() => { window.sfucEvents.send = () => {}; }"


def saved_case(app):
    """The case that a reload would bring back."""
    text = app.page.evaluate("sessionStorage.getItem('sfuc.workspace')")
    return saving.restore(text).draft.case


def type_into(app, key, text):
    """Replace an input's text, and leave the cursor in it."""
    app.part(key).locator("input").click()
    app.page.keyboard.press("Control+a")
    app.page.keyboard.type(text)


def button(app, label):
    return app.page.get_by_role("button", name=label, exact=True)


def decision(app):
    return app.part("replay_hour_based").get_by_role("slider")


def upload(app, name, text):
    file = {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    app.part("import_files").locator("input[type=file]").set_input_files(file)


def load_csv(demand):
    return pd.DataFrame({"hour": range(1, len(demand) + 1), "demand": demand}).to_csv(index=False)


def test_a_component_s_event_reaches_its_handler(app):
    app.open("steps?stage=dispatch")
    with app.during_redraw():
        app.part("cells_dispatch").evaluate(
            """node => node.dispatchEvent(new CustomEvent(
                'sfuc-event', {bubbles: true, composed: true, detail: {label: 'U3', hour: 17}}))"""
        )
    expect(app.part("reason")).to_contain_text("U3 is on in hour 17")


def test_every_page_down_and_every_click_moves_the_replay(app):
    app.open(REPLAY)
    with app.during_redraw():
        for _ in range(10):
            app.page.keyboard.press("PageDown", delay=120)
    expect(decision(app)).to_have_value("11")
    with app.during_redraw():
        button(app, "Previous").click(click_count=3)
    expect(decision(app)).to_have_value("8")


def test_the_next_decision_and_a_switched_cell_show_before_the_server_answers(app):
    result = sfuc.solve(TEN)
    next_text = moment(result, result.stage("hour_based"), 2).text
    app.open(REPLAY)
    expect(app.part("upcoming_text")).to_be_hidden()
    app.page.evaluate(NO_SENDING)
    app.page.keyboard.press("PageDown")
    expect(app.part("upcoming_text").filter(visible=True)).to_have_text(next_text)
    expect(app.part("moment_text")).to_be_hidden()

    app.open("lessons?lesson=exercise").page.evaluate(NO_SENDING)
    starts_on = first_attempt(FOUR)[0, 0]
    for on in (not starts_on, starts_on):
        app.page.mouse.click(*app.cell_place("attempt", 0, 1))
        expect(app.page.locator(".switched-cell")).to_have_attribute("data-on", str(on).lower())


def test_keys_pressed_past_the_end_of_a_replay_go_on_in_order(app):
    app.open(f"steps?stage=hour_based&decision={TEN.hours - 1}")
    with app.during_redraw():
        for key in (
            "PageDown",
            "PageDown",
            "PageDown",
            "ArrowDown",
            "PageDown",
            "PageDown",
            "PageUp",
        ):
            app.page.keyboard.press(key)
    assert urlsplit(app.page.url).query == "stage=unit_based&decision=2"


def test_page_down_goes_forwards_from_the_slider_and_from_the_method_box(app):
    app.open(REPLAY)
    with app.during_redraw():
        box = app.part("replay_hour_based").bounding_box()
        app.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        app.page.keyboard.press("PageDown")
    expect(decision(app)).to_have_value(str(TEN.hours // 2 + 1))
    with app.during_redraw():
        app.part("steps_method").get_by_role("combobox").click()
        app.page.keyboard.press("PageDown")
    expect(decision(app)).to_have_value(str(TEN.hours // 2 + 2))
    expect(app.page.get_by_role("listbox")).to_have_count(0)


def test_every_click_in_the_exercise_switches_its_cell(app):
    app.open("lessons?lesson=exercise")
    cells = [(0, 1), (1, 2), (2, 3), (3, 4), (0, 5), (1, 6), (2, 7), (3, 8), (3, 1)]
    places = [app.cell_place("attempt", row, hour) for row, hour in cells]
    with app.during_redraw():
        for place in places:
            app.page.mouse.click(*place, delay=100)
    expected = first_attempt(FOUR)
    for row, hour in cells:
        expected[row, hour - 1] ^= True
    shown = app.part("attempt").locator(".js-plotly-plot").evaluate("plot => plot.calcdata[0][0].z")
    assert [[value > 0 for value in row] for row in shown] == expected.tolist()


def test_apply_acts_once_on_the_typed_value_and_refuses_one_out_of_range(app):
    app.open("what_if").click("Scale the load")
    with app.during_redraw():
        type_into(app, "scale_percent", "90")
        app.part("scale_apply").get_by_role("button").dblclick()
    scaled = pytest.approx([0.9 * demand for demand in TEN.demand])
    assert saved_case(app).demand == scaled
    with app.during_redraw():
        type_into(app, "scale_percent", "-20")
        app.part("scale_apply").get_by_role("button").click()
    expect(app.part("notices")).to_contain_text("“Scale to (%)” must be from 0 to 1,000")
    assert saved_case(app).demand == scaled


def test_input_made_while_the_connection_is_down_is_applied_in_order_afterwards(app):
    sockets, dead = [], []

    def connect(socket):
        sockets.append(socket)
        server = socket.connect_to_server()
        socket.on_message(lambda message: None if socket in dead else server.send(message))

    app.page.route_web_socket("**/stream", connect)
    app.open("what_if").click("Scale the load")
    dead.append(sockets[0])
    with app.slowed():
        for percent in ("50", "120"):
            type_into(app, "scale_percent", percent)
            app.part("scale_apply").get_by_role("button").click()
        app.page.keyboard.press("Control+z")
        type_into(app, "scale_percent", "150")
        app.part("scale_apply").get_by_role("button").click()
        type_into(app, "scale_percent", "70")
        app.page.keyboard.press("Enter")
        sockets[0].close()
    app.idle()
    assert saved_case(app).demand == pytest.approx([0.5 * 1.5 * demand for demand in TEN.demand])


def test_a_number_typed_after_a_click_stays_when_the_click_is_applied(app):
    app.open("what_if").click("Scale the load")
    app.page.evaluate(NO_SENDING)
    with app.slowed():
        type_into(app, "scale_percent", "50")
        app.part("scale_apply").get_by_role("button").click()
        type_into(app, "scale_percent", "70")
        app.page.keyboard.press("Enter")
        app.page.evaluate("delete window.sfucEvents.send")
    app.idle()
    assert saved_case(app).demand == pytest.approx([0.5 * demand for demand in TEN.demand])
    expect(app.part("scale_percent").locator("input")).to_have_value("70")


def test_a_click_just_before_a_reload_is_applied_once(app):
    app.open("lessons?lesson=exercise")
    before = app.part("marking").inner_text()
    place = app.cell_place("attempt", 0, 1)
    with app.during_redraw():
        app.page.mouse.click(*place)
        app.page.reload()
    expect(app.part("marking")).not_to_have_text(before, use_inner_text=True)
    expect(app.reload().click("Undo").part("marking")).to_have_text(before, use_inner_text=True)
    expect(app.part("bar_undo").get_by_role("button")).to_be_disabled()


def test_typing_and_downloading_work_after_a_restart_of_the_server(new_app, tmp_path):
    with serve(tmp_path) as url:
        typist, slow_typist, reader = new_app(url), new_app(url), new_app(url)
        typist.open("what_if").click("Reserve")
        slow_typist.open("what_if").click("Reserve")
        reader.open().choose("sample", "Four-unit textbook case").go("Results")
    slow_typist.page.evaluate(NO_SENDING)
    for app in (typist, slow_typist, reader):
        expect(app.part("bar_solver").get_by_role("button")).to_be_visible()
        app.page.wait_for_function("window.sfucEvents.reconnecting")
    with serve(tmp_path, port=urlsplit(url).port), typist.slowed(), reader.slowed():
        type_into(typist, "reserve_percent", "5")
        typist.page.keyboard.press("Enter")
        report = reader.download("get_report").decode()
        typist.idle()
        # This one's number is half typed when the new server first draws the page.
        slow_typist.page.wait_for_function(IS_CONNECTED)
        type_into(slow_typist, "reserve_percent", "1")
        slow_typist.page.evaluate("delete window.sfucEvents.send")
        slow_typist.page.wait_for_function("!window.sfucEvents.reconnecting")
        slow_typist.idle().page.keyboard.type("5\n")
        slow_typist.idle()
    assert money(sfuc.solve(FOUR).total_cost) in report
    for app, share in ((typist, 0.05), (slow_typist, 0.15)):
        assert saved_case(app).reserve == pytest.approx([share * mw for mw in TEN.demand])


def test_import_uses_the_reserve_and_the_hours_that_were_typed_just_before(app):
    app.open("import_case")
    upload(app, "load.csv", load_csv(TEN.demand * 365))
    app.fill("ask_start", 1)
    with app.during_redraw():
        type_into(app, "ask_hours", "6")
        type_into(app, "import_reserve", "7")
        button(app, "Import").click()
    case = saved_case(app)
    assert case.demand == TEN.demand[:6]
    assert case.reserve == pytest.approx([0.07 * demand for demand in case.demand])


def test_uploaded_files_stay_in_use_and_listed_after_a_visit_to_another_page(app):
    app.open("import_case")
    upload(app, "units.csv", (SAMPLES / "four_unit" / "units.csv").read_text())
    expect(app.part("import_status")).to_contain_text("units.csv")
    app.go("Start").go("Import")
    with app.during_redraw():
        upload(app, "load.csv", load_csv([300, 400]))
        expect(app.part("import_status")).to_contain_text("load.csv")
    expect(app.part("import_files")).to_contain_text("units.csv")
    expect(app.part("import_status")).to_contain_text("4 units and 2 hours of load")
    app.click("units.csv")
    expect(app.part("import_files")).not_to_contain_text("units.csv")
    expect(app.part("import_status")).to_contain_text("The case keeps its units")


def test_a_click_on_import_is_applied_though_the_user_leaves_the_page_at_once(app):
    app.open("import_case")
    upload(app, "load.csv", load_csv([700, 800]))
    expect(button(app, "Import")).to_be_enabled()
    with app.during_redraw():
        app.page.evaluate(
            """() => {
                document.querySelector('.st-key-import_summary button').click();
                document.querySelector('[data-testid="stTopNavLink"][href$="results"]').click();
            }"""
        )
    expect(app.part("case_bar")).to_contain_text("Results")
    assert saved_case(app).demand == (700, 800)


def test_on_a_phone_the_point_that_was_tapped_last_is_dragged(new_app):
    app = new_app(viewport={"width": 390, "height": 844}, has_touch=True, is_mobile=True)
    app.open("what_if")
    expect(app.page.get_by_text("Tap a point to select it")).to_be_in_viewport()
    devtools = app.page.context.new_cdp_session(app.page)

    def place(hour):
        return app.page.locator("svg[role=slider]").evaluate(
            """(svg, hour) => {
                const point = svg.querySelector(`circle[data-hour="${hour}"]`);
                const box = point.getBoundingClientRect();
                return [box.x + box.width / 2, box.y + box.height / 2];
            }""",
            hour,
        )

    with app.during_redraw():
        app.page.touchscreen.tap(*place(17))
        app.page.touchscreen.tap(*place(16))
        x, y = place(16)
        for kind, points in (
            ("touchStart", [{"x": x, "y": y}]),
            ("touchMove", [{"x": x, "y": y - 10}]),
            ("touchMove", [{"x": x, "y": y - 20}]),
            ("touchEnd", []),
        ):
            devtools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    pairs = enumerate(zip(TEN.demand, saved_case(app).demand, strict=True), 1)
    assert [hour for hour, (before, after) in pairs if after != before] == [16]
