"""Giving a lecture with a presentation clicker on a projector, and using a phone."""

import pytest
from playwright.sync_api import expect

import sfuc
from sfuc.explain import moment_count, why
from sfuc.methods.table import guide_to

PROJECTOR = {"width": 1366, "height": 768}
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
RESULT = sfuc.solve(sfuc.load_case("ten_unit"))
FOCUS_OUTLINE = """() => {
    const node = document.activeElement;
    return node.matches('button:enabled') && getComputedStyle(node).outlineStyle;
}"""


def in_view(locator):
    expect(locator).to_be_in_viewport(ratio=0.99)


def test_a_clicker_walks_every_stage_with_everything_in_view_and_the_focus_kept(new_app):
    app = new_app(viewport=PROJECTOR).open("steps")
    app.part("stage_next").get_by_role("button").focus()
    keys = ["PageDown", "ArrowRight"] * 3
    for stage, key in zip(RESULT.stages, keys, strict=False):
        expect(app.press(key).part("stage_cost")).to_contain_text(guide_to(stage.name).title)
        has_replay = moment_count(stage) > 0
        if has_replay:
            app.press("ArrowDown")
        text = "moment_text" if has_replay else "outline_text"
        for part in ("stage_cost", f"cells_{stage.name}", "capacity", text, "stage_next"):
            in_view(app.part(part))
        if "Violates a constraint" in app.traces(f"cells_{stage.name}"):
            expect(app.part("stage_cost")).not_to_contain_text("no violations")
        if has_replay:
            app.press("PageUp")
        assert app.page.evaluate(FOCUS_OUTLINE) == "solid"
    app.press("PageUp")
    app.part("stage_all").get_by_role("button").press("Enter")  # which disables that button
    expect(app.part("stage_cost")).to_contain_text("Dispatch")
    assert app.idle().page.evaluate(FOCUS_OUTLINE) == "solid"


def test_keys_stay_with_inputs_tables_and_the_curve_and_undo_works_outside_them(app):
    app.open("steps?stage=reserve_based").click("Ask why").press("ArrowLeft")
    app.part("ask_unit").get_by_role("combobox").focus()
    expect(app.press("ArrowLeft", "PageUp").part("stage_cost")).to_contain_text("Unit-based")

    app.go("What if").drag(17, 30)
    expect(app.part("case_name")).to_contain_text("edited")
    app.click("Scale the load").part("scale_percent").locator("input").focus()
    expect(app.press("Control+z").part("case_name")).to_contain_text("edited")
    expect(app.press("Escape", "Control+z").part("case_name")).not_to_contain_text("edited")
    expect(app.press("Control+y").part("case_name")).to_contain_text("edited")


def test_a_link_restores_the_decision_and_the_question(app, new_app):
    app.open("steps?stage=reserve_based").press("ArrowDown", "ArrowRight", "ArrowRight")
    decision, other = app.part("moment_text").inner_text(), new_app()
    assert "decision=3" in app.page.url
    expect(other.open(app.page.url).part("moment_text")).to_have_text(decision)

    link = app.click_cell("cells_reserve_based", 4, 9).click("Share").part("share_link")
    reason = str(why(RESULT, "U5", 9, "reserve_based"))
    expect(other.open(link.inner_text().strip()).part("reason")).to_have_text(reason)


def test_back_returns_from_a_walk_to_its_lesson(app):
    app.open("lessons").click("A night valley").click("Show the answer").click("See it happen")
    app.press("PageDown", "PageDown").page.go_back()
    expect(app.part("answer")).to_contain_text("Lignite")


@pytest.mark.parametrize(
    ("route", "grid"), [("", "commitment"), ("what_if", "trial_cells"), ("compare", "differences")]
)
def test_every_schedule_answers_a_click(app, route, grid):
    expect(app.open(route).part(grid)).to_be_visible()
    app.idle().click_cell(grid, 0, 12)
    expect(app.part(f"near_{grid}")).to_contain_text("in hour 12.")


def test_a_tap_acts_on_its_own_cell_and_is_answered_next_to_it(new_app):
    app = new_app(**PHONE).open("steps?stage=dispatch")
    for row, hour in ((0, 3), (6, 20), (9, 1)):
        app.page.touchscreen.tap(*app.cell_place("cells_dispatch", row, hour))
        expect(app.part("near_phone")).to_have_text(str(why(RESULT, f"U{row + 1}", hour)))
        in_view(app.idle().part("near_phone"))


def test_a_swipe_over_the_load_scrolls_and_a_tapped_point_can_be_dragged(new_app):
    app = new_app(**PHONE).open("what_if")
    touch, point = app.page.context.new_cdp_session(app.page), app.page.locator("[data-hour='17']")

    def place():
        box = point.first.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def swipe_up():
        x, y = place()
        for step, kind in enumerate(["touchStart", *["touchMove"] * 6, "touchEnd"]):
            points = [] if kind == "touchEnd" else [{"x": x, "y": y - 6 * step}]
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
            app.page.wait_for_timeout(40)
        app.idle()

    before = place()[1]
    swipe_up()
    assert place()[1] < before - 10
    expect(app.part("case_name")).not_to_contain_text("edited")
    app.page.touchscreen.tap(*place())
    swipe_up()
    expect(app.part("case_name")).to_contain_text("edited")


def test_the_phones_menu_closes_on_a_choice(new_app):
    app = new_app(**PHONE).open()
    app.page.get_by_test_id("stExpandSidebarButton").tap()
    app.page.get_by_role("link", name="What if").tap()
    expect(app.page.get_by_role("link", name="Compare")).not_to_be_in_viewport()
