"""The first screen, links to each page, and solves that take long."""

import re

from playwright.sync_api import expect

import sfuc
from sfuc.common.phrases import money
from sfuc.ui.navigation import PAGES


def test_a_link_opens_each_page_even_for_a_servers_first_visitor(new_app, fresh_server):
    app = new_app(fresh_server, color_scheme="dark")
    # Compare comes last, since the searches that it starts would slow down the others.
    for route in sorted(PAGES, key=lambda route: (route == "compare", route)):
        app.page.goto(f"{app.url}/{route}")
        expect(app.part("case_name")).to_contain_text("Ten-unit system")
        menu = app.page.get_by_test_id("stTopNavLink").filter(visible=True)
        expect(menu).to_have_text(list(PAGES.values()))
        app.page.wait_for_selector('[data-test-script-state="notRunning"]')
        expect(app.page.locator('[role="dialog"], [data-testid="stException"]')).to_have_count(0)


def test_the_first_screen_is_solved_and_a_cell_leads_to_its_reason(app):
    first = money(sfuc.solve(sfuc.load_case("ten_unit")).total_cost)
    expect(app.open().metric("Total cost")).to_have_text(first)
    expect(app.part("printed")).to_contain_text("This is the paper's Table III")
    app.click("Solver").part("bar_reading").get_by_text("Exact").click()
    expect(app.part("printed")).to_contain_text("in 23 of its 240 unit-hours")
    app.page.keyboard.press("Escape")
    app.idle().click_cell("commitment", 2, 5)
    expect(app.part("near_commitment")).to_contain_text("U3 is off in hour 5")
    expect(app.click("See it stage by stage").page).to_have_url(re.compile("/steps"))
    expect(app.part("reason")).to_contain_text("U3 is off in hour 5")


def test_a_long_solve_shows_progress_blocks_no_other_user_and_can_be_stopped(new_app):
    solving_user, other_user = new_app(), new_app()
    other_user.open("what_if")
    solving_user.open().choose("sample", "Ten-unit system × 10")
    solving_user.fill("commitment_search", "u10-")
    expect(solving_user.part("commitment").locator(".ytick")).to_have_count(10)
    solving_user.click("Solver").fill("bar_limits_gap", 0).fill("bar_limits_seconds", 600)
    solving_user.part("bar_method").get_by_text("MILP").click()
    solving_user.page.keyboard.press("Escape")
    expect(solving_user.part("busy_result")).to_contain_text("best so far $")
    expect(solving_user.page.get_by_test_id("stMetric")).to_have_count(0)

    expect(other_user.drag(17, 35).metric("Against the baseline")).to_contain_text("+$")
    expect(other_user.part("case_name")).to_contain_text("10 units")

    solving_user.part("stop_result").get_by_role("button").click()
    expect(
        solving_user.page.get_by_text("Stopped early. This is the best that was found so far.")
    ).to_be_visible()
    kept = float(re.sub("[$,]", "", solving_user.metric("Total cost").inner_text()))
    assert kept <= sfuc.solve(sfuc.load_case("ten_unit_x10")).total_cost + 0.01
