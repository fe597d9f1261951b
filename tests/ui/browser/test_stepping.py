"""Stepping through SF, and asking why."""

import re
from dataclasses import replace

from playwright.sync_api import expect

import sfuc
from sfuc.common.phrases import money
from sfuc.explain import why
from sfuc.methods.table import guide_to
from sfuc.whatif import pin_unit
from sfuc.workspace import Draft, Workspace, links

TEN = sfuc.load_case("ten_unit")
ODD_NAME = "**a** <b>b</b> $1 $2 ![x](/x.png)"


def link_to(case, route):
    workspace = Workspace()
    workspace.open(Draft.of(case))
    return f"{route}{'&' if '?' in route else '?'}{links.PARAMETER}={links.link_text(workspace)}"


def at_stage(app, name):
    expect(app.part("stage_cost")).to_contain_text(guide_to(name).title)
    app.idle()


def marked_unit_hours(trace):
    return set(zip(trace["y"], trace["x"], strict=True))


def test_every_stage_shows_its_cost_marks_and_decisions(app):
    result = sfuc.solve(TEN)
    app.open("steps")
    assert len(app.traces("curve")["Blocks"]["x"]) == 11
    app.part("steps_blocks").get_by_role("slider").press("ArrowLeft")
    expect(app.part("moment_text")).to_contain_text("9 blocks")
    app.idle().part("steps_blocks").get_by_role("slider").press("ArrowRight")
    expect(app.part("moment_text")).to_contain_text("10 blocks")

    replay_figure = {"hour_based": "stack", "unit_based": "patterns", "dispatch": "dispatch"}
    before = result.stages[0].commitment
    for stage in result.stages:
        at_stage(app.click("Next stage"), stage.name)
        verdict = sfuc.check(TEN, stage.commitment, stage.power)
        expect(app.part("stage_cost")).to_contain_text(money(verdict.total_cost))
        expect(app.part("capacity").locator(".main-svg").first).to_be_visible()
        marks = app.traces(f"cells_{stage.name}")
        assert ("Violates a constraint" in marks) == (not verdict.passed)
        for label, changed in (
            ("on", stage.commitment > before),
            ("off", stage.commitment < before),
        ):
            shown = marked_unit_hours(marks.get(f"Switched {label}", {"x": [], "y": []}))
            assert shown == {(f"U{j + 1}", k + 1) for j, k in zip(*changed.nonzero(), strict=True)}
        if stage.name in replay_figure:
            expect(app.click("Replay").part(replay_figure[stage.name])).to_be_visible()
        if stage.name == "reserve_based":
            app.click("Skip to the next unit switched off")
            expect(app.part("moment_text")).to_contain_text("is switched off")
            assert len(app.idle().traces("cells_reserve_based")["Switched off"]["x"]) == 1
        before = stage.commitment

    app.click("Go beyond the paper")
    expect(app.part("outline_text")).to_contain_text(re.compile("above the best|proved optimal"))
    expect(app.click("Replay").part("moment_text")).to_contain_text("The cost falls by $")
    at_stage(app.click("Equations").click("Back"), "dispatch")
    at_stage(app.click("Back"), "reserve_based")
    expect(app.page.locator(".katex")).to_have_count(4)
    expect(app.page.locator(".katex-error")).to_have_count(0)
    at_stage(app.reload(), "reserve_based")
    expect(app.click("Run all").part("stage_cost")).to_contain_text(money(result.total_cost))


def test_a_click_gives_the_reason_and_one_more_forces_the_opposite(app):
    units = list(TEN.units)
    units[2] = replace(units[2], name=ODD_NAME)
    case = replace(TEN, units=units)
    result = sfuc.solve(case)
    app.open(link_to(case, "steps?stage=dispatch")).click_cell("cells_dispatch", 2, 17)
    expect(app.part("reason")).to_have_text(str(why(result, ODD_NAME, 17)))
    expect(app.part("history").get_by_role("listitem")).to_have_count(len(result.stages))

    forced = sfuc.solve(pin_unit(case, ODD_NAME, [17], on=False)).total_cost
    app.click("Force it off")
    expect(app.part("forced")).to_contain_text(f"{money(forced - result.total_cost)} more")
    expect(app.page.locator("img[src='/x.png']")).to_have_count(0)
    at_stage(app.click("Replay that decision"), "unit_based")
    expect(app.part("moment_text")).to_contain_text(f"Before the repair, {ODD_NAME} starts")

    app.click("Ask why").choose("ask_unit", "U1").choose("ask_hour", "Hour 12")
    expect(app.part("reason")).to_contain_text("U1 is on in hour 12.")
    app.idle().click("Force it off")
    expect(app.part("forced")).to_contain_text("the case is infeasible")


def test_a_case_with_no_schedule_shows_no_dispatch(app):
    app.open(link_to(replace(TEN, demand=[5000] * 24), "steps?stage=dispatch"))
    expect(app.page.get_by_test_id("stAlert")).to_contain_text("This case is infeasible")
    expect(app.part("box_dispatch")).to_have_count(0)


def test_another_method_is_stepped_through_on_the_same_route(app):
    app.open().choose("sample", "Four-unit textbook case").go("Step through SF")
    app.choose("steps_method", "Method: Forward DP")
    expect(app.part("lost")).to_contain_text("A schedule exists that costs $73,804.64")
    app.click_cell("cells_trellis", 3, 3)
    expect(app.part("reason")).to_contain_text("passes through the state 0111 in this hour")
    app.open("steps?stage=price_iterations&decision=2")
    expect(app.part("case_bar")).to_contain_text("Step through Lagrangian")
    assert len(app.traces("duality")["Dual"]["y"]) == 2
