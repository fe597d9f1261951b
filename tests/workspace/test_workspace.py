"""Drafts, their edits, undo, and the cache of results."""

from dataclasses import replace
from threading import Event

import pytest

import sfuc
from sfuc import Pin, whatif
from sfuc.whatif import ReserveRule
from sfuc.workspace import Draft, Options, Workspace, editing, jobs
from sfuc.workspace.draft import sample_draft
from sfuc.workspace.history import MAX_SCENARIOS
from sfuc.workspace.sweep_run import SweepRun
from sfuc.workspace.undo import MAX_STEPS

TEN, FOUR = sample_draft("ten_unit"), sample_draft("four_unit")
OUT = TEN.with_case(whatif.pin_unit(TEN.case, "U3", [1, 2, 5], on=False))


def with_demand(draft, demand):
    return editing.set_cells(draft, "load", {0: {"demand": demand}})


def test_a_faulty_cell_stays_and_is_reported_once():
    draft = editing.set_cells(with_demand(TEN, -5), "units", {2: {"min_up": 2.5, "p_max": None}})
    places = [(fault.table, fault.row, fault.field) for fault in draft.faults]
    assert places == [("units", 3, "p_max"), ("units", 3, "min_up"), ("load", 1, "demand")]
    assert draft.case is None
    assert draft.tables["units"].at[2, "min_up"] == 2.5
    repaired = editing.set_cells(with_demand(draft, 700), "units", {2: {"min_up": 5, "p_max": 130}})
    assert repaired.case == sfuc.load_case("ten_unit")
    assert repaired.same_as(TEN)


def test_reserve_follows_the_largest_unit():
    draft = TEN.with_reserve(ReserveRule("largest_unit"))
    assert set(editing.set_cells(draft, "units", {4: {"p_max": 500}}).case.reserve) == {500}
    assert set(editing.delete_rows(draft, "units", [0, 1]).case.reserve) == {162}


def test_a_constraint_that_is_off_stays_in_the_tables_through_other_edits():
    relaxed = replace(TEN, rules_off=("min_up",))
    edited = relaxed.with_case(whatif.scale_load(relaxed.case_as_entered, 0.9))
    assert (edited.case.units[0].min_up, edited.case_as_entered.units[0].min_up) == (1, 8)


def test_pins_follow_a_renamed_unit_but_not_into_a_duplicate_name():
    renamed = editing.set_cells(OUT, "units", {2: {"name": "Gas"}})
    assert {pin.unit for pin in renamed.case.pins} == {"Gas"}
    clash = editing.set_cells(OUT, "units", {2: {"name": "U1"}})
    assert editing.set_cells(clash, "units", {2: {"name": "U3"}}).case == OUT.case


def test_rows_are_copied_added_and_deleted_under_names_of_their_own():
    unnamed = editing.set_cells(OUT, "units", {3: {"name": None}})
    copied = editing.copy_rows(editing.copy_rows(unnamed, "units", [2]), "units", [2, 0]).case
    assert copied.unit_names[:7] == ("U1", "U1 (2)", "U2", "U3", "U3 (3)", "U3 (2)", "U4")
    assert replace(copied.units[4], name="U3") == TEN.case.units[2]
    smaller = editing.add_row(editing.delete_rows(unnamed, "units", [2]), "units").case
    assert smaller.unit_names == ("U1", "U2", *(f"U{n}" for n in range(4, 12)))
    assert smaller.pins == ()
    empty = editing.delete_rows(FOUR, "units", range(4))
    assert "no units" in str(empty.faults[0])
    assert editing.add_row(empty, "units").case.unit_names == ("U1",)


def test_pins_are_listed_and_removed_in_runs():
    runs = editing.pin_runs(OUT)
    assert runs == [("U3", 1, 2, "off"), ("U3", 5, 5, "off")]
    assert editing.remove_pins(OUT, runs[0]).case.pins == (Pin("U3", 5, False),)
    assert editing.remove_pins(OUT).same_as(TEN)


def test_every_change_can_be_undone_and_redone():
    workspace, higher = Workspace(), with_demand(TEN, 710)
    workspace.edit(with_demand(TEN, 700))
    assert workspace.untouched
    workspace.edit(higher)
    workspace.keep_baseline()
    workspace.reset()
    assert (workspace.draft, workspace.step.baseline, workspace.edited) == (TEN, higher, False)
    workspace.open(FOUR)
    assert workspace.step.baseline is FOUR
    for _ in range(9):
        workspace.undo()
    workspace.redo()
    assert (workspace.draft, workspace.step.baseline, workspace.edited) == (higher, TEN, True)
    workspace.edit(OUT)
    assert not workspace.can_redo


def test_history_and_scenarios_are_bounded():
    workspace = Workspace()
    for _ in range(MAX_STEPS):
        workspace.keep_baseline()
    assert len(workspace.steps) == MAX_STEPS
    for number in range(MAX_SCENARIOS):
        workspace.keep_scenario(str(number))
    for name, reason in ((" ", "a name"), ("0 ", "already"), ("more", "Delete one")):
        with pytest.raises(ValueError, match=reason):
            workspace.keep_scenario(name)


@pytest.fixture
def solves(monkeypatch):
    """The cases that reach the solver. A ``milp`` solve lasts until it is stopped."""
    asked, real = [], sfuc.solve

    def solve(case, method, stop, **_):
        asked.append(case)
        if method == "milp":
            stop.wait(60)
        return real(case)

    monkeypatch.setattr(sfuc.solver, "solve", solve)
    monkeypatch.setattr(jobs, "_shared_results", {})
    return asked


def test_a_case_is_solved_once_and_its_name_stays_private(solves):
    mine, theirs = replace(FOUR.case, name="mine"), replace(FOUR.case, name="theirs")
    jobs.UserJobs().solve(mine, Options()).value()
    assert jobs.UserJobs().solve(theirs, Options(gap=0.01)).value().case.name == "theirs"
    assert len(solves) == 1
    jobs.UserJobs().solve(mine, Options(blocks=3)).value()
    assert len(solves) == 2


def test_stopping_is_private_and_unwanted_work_is_stopped(solves):
    solver = jobs.UserJobs()
    mine, theirs = (each.solve(FOUR.case, Options("milp")) for each in (solver, jobs.UserJobs()))
    solver.drop_unused(TEN.case)  # asked for on this run
    solver.drop_unused(FOUR.case)  # not asked for, but about the current case
    assert not mine.stop.is_set()
    solver.drop_unused(TEN.case)
    assert mine.wait(60) and not theirs.wait()
    theirs.stop.set()
    assert theirs.value().total_cost is not None
    assert jobs._shared_results == {}


def test_old_results_make_room(solves, monkeypatch):
    monkeypatch.setattr(jobs, "SHARED_CACHE_UNIT_HOURS", 2 * 4 * 8)
    first, second, third = (with_demand(FOUR, demand).case for demand in (440, 450, 460))
    for case in (first, second, first, third, first, second):
        jobs.cached_solve(case, Options(), Event())
    assert solves == [first, second, third, second]


def test_an_error_in_a_job_reaches_whoever_waits_for_it():
    with pytest.raises(ZeroDivisionError):
        jobs.Job(lambda _: 1 / 0).value()


def test_a_sweep_drops_a_point_that_was_cut_short_and_ends_at_a_limit(solves):
    stopped = SweepRun(FOUR.case, Options("milp"), "load", [90, 100])
    stopped.job.stop.set()
    assert stopped.job.value() is None and stopped.points == []
    huge = SweepRun(FOUR.case, Options(), "load", [100, 1e12])
    assert "beyond the limit" in str(huge.job.value())
    assert len(huge.points) == 1


def test_a_real_benchmark_passes_through_a_draft_unchanged(shared):
    case = sfuc.load_case(shared / "pglib" / "rts_gmlc_2020-01-27.json")
    assert Draft.of(case).case == case
