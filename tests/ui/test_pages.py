"""The pages on empty, invalid and infeasible cases, run without a browser."""

from dataclasses import replace

import pytest

import sfuc
from sfuc import Case, Unit
from sfuc.case.fields import TABLES, fields_of
from sfuc.workspace import Draft, Workspace, editing, jobs
from sfuc.workspace.draft import sample_draft
from tests.support.pages import patient, run, words  # noqa: F401

FOUR, WINDY = sample_draft("four_unit"), sample_draft("most_three_bus")
ONE_HOUR = Case(units=(Unit(name="only", p_max=10, cost_linear=1),), demand=(0,))
# Each draft, and a text that every page must show for it.
EDGE_CASES = {
    "one hour without demand": (Draft.of(ONE_HOUR), "$0.00"),
    "no units": (editing.delete_rows(FOUR, "units", range(4)), "the table has no units"),
    "blank demand": (editing.set_cells(FOUR, "load", {1: {"demand": None}}), "(MW) in hour 2"),
    "bad demand": (editing.set_cells(FOUR, "load", {1: {"demand": -1}}), "hour 2, demand"),
    "infeasible": (Draft.of(replace(ONE_HOUR, demand=(11,))), "This case is infeasible"),
}
# Each page, and the session state that opens one of its tabs.
VIEWS = [
    ("start", {}),
    ("edit", {"edit_tab": "Units"}),
    ("edit", {"edit_tab": "Load and reserve"}),
    ("edit", {"edit_tab": "Outages and pins"}),
    ("what_if", {"what_if_tab": "Try a change"}),
    ("what_if", {"what_if_tab": "Scenarios"}),
]


@pytest.mark.parametrize("name", EDGE_CASES)
def test_every_view_shows_the_status_of_an_edge_case(name):
    draft, expected = EDGE_CASES[name]
    workspace = Workspace()
    workspace.open(draft, baseline=FOUR)
    workspace.keep_scenario("kept")
    for page, session in VIEWS:
        assert expected in words(run(page, workspace, **session)), (page, session)


def test_every_view_reports_text_in_place_of_every_number():
    draft = editing.use_hourly_load_weights(editing.add_row(WINDY, "storage"))
    for table in TABLES:
        fields = fields_of(table, editing.grid(draft, table))
        numeric = [f.name for f in fields if f.kind in ("number", "whole", "flag")]
        if cells := dict.fromkeys(set(numeric) - {"hour"}, "1,5"):
            draft = editing.set_cells(draft, table, {0: cells})
    workspace = Workspace()
    workspace.open(draft, baseline=WINDY)
    tabs = ("Renewable plants", "Storage", "Carbon and shedding", "Network")
    for page, session in [*VIEWS, *(("edit", {"edit_tab": tab}) for tab in tabs)]:
        assert "'1,5' is not a number" in words(run(page, workspace, **session)), (page, session)


def test_no_schedule_found_is_not_called_infeasible(monkeypatch):
    workspace = Workspace()
    workspace.open(EDGE_CASES["infeasible"][0])
    unproved = replace(sfuc.solve(workspace.draft.case), status="unknown")
    monkeypatch.setattr(jobs, "cached_solve", lambda *_, **__: unproved)
    for page in ("start", "edit", "what_if"):
        shown = words(run(page, workspace))
        assert "No schedule was found" in shown and "infeasible" not in shown.lower()


def test_a_refused_change_says_why_and_changes_nothing():
    workspace = Workspace()
    test = run("what_if", workspace)
    test.number_input("scale_add").set_value(-720)
    assert "hour 1, demand: -20 is negative" in words(test.button("scale_apply").click().run())
    assert workspace.untouched


def test_an_outage_is_pinned_for_the_chosen_hours():
    workspace = Workspace()
    test = run("what_if", workspace)
    test.selectbox[0].set_value("U4")
    test.slider("pin_hours_24").set_range(5, 6)
    assert "U4: off in hours 5 to 6" in words(test.button("pin_apply").click().run())
    assert workspace.draft.case.pins == (sfuc.Pin("U4", 5, False), sfuc.Pin("U4", 6, False))


def test_the_remedy_is_named_however_many_hours_fail():
    overloaded = Case(ONE_HOUR.units, (11,) * 7)
    workspace = Workspace()
    workspace.open(Draft.of(overloaded))
    shown = words(run("what_if", workspace))
    assert "and 4 more in hours 4 to 7" in shown
    assert sfuc.solve(overloaded).diagnosis.remedy.message in shown
    assert "in hours 1 to 7: the reasons are below" in words(run("edit", workspace))


def test_compare_explains_an_infeasible_case_once():
    workspace = Workspace()
    workspace.open(EDGE_CASES["infeasible"][0])
    test = run("compare", workspace)
    assert words(test).count("This case is infeasible") == 1
    assert "Apply the remedy" in [button.label for button in test.button]


@pytest.mark.parametrize(
    ("sample", "size", "caption"),
    [
        ("four_unit", "[4 units, 8 h]", "Fig. 3"),
        ("most_three_bus", "[3 units, 1 renewable plant, 3 lines, 12 h]", "prices** in hour 2"),
    ],
)
def test_start_shows_the_size_of_the_case_and_a_figure_that_suits_it(sample, size, caption):
    workspace = Workspace()
    workspace.open(sample_draft(sample))
    shown = words(run("start", workspace))
    assert size in shown and caption in shown
