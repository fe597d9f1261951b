"""A lesson from prediction to replay, and the exercise."""

from playwright.sync_api import expect


def test_a_lesson_opens_at_its_stage_and_never_loses_the_users_case(app):
    app.open("lessons").click("A night valley")
    expect(app.page.get_by_text("Coal is first in SF's ranking.")).to_be_visible()
    expect(app.part("answer")).to_have_count(0)
    app.page.get_by_role("radiogroup", name="Your prediction").get_by_text("Coal").click()
    app.idle().click("Show the answer")
    expect(app.part("answer")).to_contain_text("You predicted: Coal.")
    expect(app.part("answer")).to_contain_text("Lignite, which runs in hours 1 to 9.")
    expect(app.click("See it happen").part("moment_text")).to_contain_text("is promoted")
    expect(app.click("Next decision").part("moment_text")).to_contain_text("is forced off")
    expect(app.part("case_name")).to_contain_text("Ten-unit system")

    expect(app.click("Make this my case").part("case_name")).to_contain_text("A night valley")
    expect(app.part("moment_text")).to_contain_text("is forced off")
    expect(app.click("Undo").part("case_name")).to_contain_text("Ten-unit system")


def test_the_exercise_names_violations_and_costs_only_a_feasible_schedule(app):
    app.open("lessons?lesson=exercise")
    expect(app.part("marking")).to_contain_text("Hour 3: supply is 50 MW below demand.")
    app.click_cell("attempt", 0, 3)
    expect(app.part("marking")).to_contain_text("U1 stops after 1 h on")
    expect(app.metric("Your schedule")).to_have_text("–")
    app.idle().click_cell("attempt", 0, 3)
    expect(app.part("marking")).to_contain_text("Hour 3: supply is 50 MW below demand.")
    app.idle().click_cell("attempt", 3, 3)
    expect(app.part("marking")).to_contain_text("The schedule is feasible.")
    expect(app.metric("Your schedule")).to_have_text("$74,109.90")
    expect(app.metric("The optimum")).to_have_text("$73,804.64")

    expect(app.reload().metric("Your schedule")).to_have_text("$74,109.90")
    expect(app.click("Undo").metric("Your schedule")).to_have_text("–")
    expect(app.click("Redo").metric("Your schedule")).to_have_text("$74,109.90")
