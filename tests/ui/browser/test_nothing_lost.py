"""Work survives a reload, and a shared link gives each browser a copy of its own."""

from dataclasses import replace

import numpy as np
from playwright.sync_api import expect

import sfuc
from sfuc.common.phrases import money
from sfuc.workspace import Draft, Workspace, saving

FOUR = sfuc.load_case("four_unit")
P_MAX = 3  # its column in the unit table


def test_a_link_is_a_private_copy_and_edits_survive_a_reload(new_app):
    teacher, student = new_app(), new_app()
    teacher.open().choose("sample", "Four-unit textbook case").go("What if").drag(1, 20)
    expect(teacher.metric("Against the baseline")).to_contain_text("+$")
    shared_cost = teacher.metric("Total cost").inner_text()
    assert shared_cost != money(sfuc.solve(FOUR).total_cost)
    link = teacher.click("Share").part("share_link").locator("code").text_content()

    student.open(link)
    expect(student.metric("Total cost")).to_have_text(shared_cost)
    student.drag(2, -30)
    expect(student.metric("Total cost")).not_to_have_text(shared_cost)
    own_cost = student.metric("Total cost").inner_text()
    expect(student.reload().metric("Total cost")).to_have_text(own_cost)
    expect(student.click("Undo").metric("Total cost")).to_have_text(shared_cost)
    student.click("Redo")

    expect(teacher.open(link).metric("Total cost")).to_have_text(shared_cost)

    # As in a new tab, which starts afresh but offers the browser's last work.
    student.page.evaluate("sessionStorage.clear()")
    truncated_link = link.replace("what_if", "")[:-9]
    student.open(truncated_link)
    expect(student.page.get_by_test_id("stAlert")).to_contain_text("The link is damaged")
    expect(student.part("case_name")).to_contain_text("Ten-unit system")
    student.click("Continue with Four-unit textbook case (edited)").go("What if")
    expect(student.metric("Total cost")).to_have_text(own_cost)


def test_a_case_too_large_for_a_link_is_kept_and_offered_as_a_file(app, tmp_path):
    ten, random = sfuc.load_case("ten_unit"), np.random.default_rng(1)
    units = [
        replace(unit, name=f"G{j}", cost_linear=unit.cost_linear + random.random())
        for j, unit in enumerate(ten.units * 40)
    ]
    case = sfuc.Case(units, [40 * load for load in ten.demand[:4]], name="Large fleet")
    workspace = Workspace()
    workspace.open(Draft.of(case))
    app.open("edit").page.evaluate(
        "text => sessionStorage.setItem('sfuc.workspace', text)", saving.save(workspace)
    )
    app.reload().type_in_cell("units_table", 0, P_MAX, 456).reload().click("Share")
    expect(app.page.get_by_text("too large for a link")).to_be_visible()
    (tmp_path / "large.xlsx").write_bytes(app.download("share_workbook"))
    edited = replace(case, units=[replace(units[0], p_max=456), *units[1:]])
    assert sfuc.load_case(tmp_path / "large.xlsx") == edited
