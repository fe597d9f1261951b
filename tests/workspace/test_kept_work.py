"""Scenarios, sweeps, lessons and solver settings: through Undo, and through saving."""

import json
import random
from contextlib import suppress
from dataclasses import replace

import pytest

import sfuc
from sfuc import whatif
from sfuc.whatif import ReserveRule
from sfuc.workspace import Draft, Options, Workspace, editing, links, saving
from sfuc.workspace.draft import sample_draft
from sfuc.workspace.history import MAX_SCENARIOS
from sfuc.workspace.kept_sweeps import MAX_SWEEPS, start_sweep
from sfuc.workspace.packing import UnreadableError
from sfuc.workspace.predictions import LessonProgress
from tests.whatif.test_resource_and_network_edits import TWO_BUSES

TEN, FOUR = sample_draft("ten_unit"), sample_draft("four_unit")


def with_demand(draft, demand):
    return editing.set_cells(draft, "load", {0: {"demand": demand}})


def reloaded(workspace):
    return saving.restore(saving.save(workspace))


def run_sweep(workspace, quantity, values, method="sf", **details):
    workspace.sweeps = start_sweep(
        workspace.sweeps,
        workspace.draft,
        baseline=workspace.step.baseline,
        options=Options(method),
        quantity=quantity,
        values=values,
        details=details,
    )
    sweep = workspace.sweeps[-1]
    sweep.run.job.value()
    sweep.collect()
    return sweep


def test_a_scenario_keeps_its_baseline_and_brings_it_back_when_opened():
    workspace = Workspace()
    workspace.edit(with_demand(TEN, 710))
    workspace.keep_scenario("higher")
    workspace.open(FOUR)
    workspace = reloaded(workspace)
    assert workspace.scenarios["higher"].baseline.case == TEN.case
    workspace.open_scenario(workspace.scenarios["higher"])
    assert (workspace.draft.case.demand[0], workspace.step.baseline.case) == (710, TEN.case)
    workspace.reset()
    assert workspace.draft.case == TEN.case


def test_a_scenario_saved_without_a_baseline_gets_that_of_its_own_system():
    workspace = Workspace()
    for draft in (TEN, Draft.of(TWO_BUSES)):
        workspace.open(draft)
        workspace.edit(with_demand(draft, 99))
        workspace.keep_scenario(draft.name)
    workspace.open(FOUR)
    content = json.loads(saving.save(workspace))
    format_2 = {
        key: content[key] for key in ("steps", "position", "scenarios", "options", "drafts")
    }
    scenarios = saving.restore(json.dumps({"format": 2, **format_2})).scenarios
    assert [scenario.baseline.case for scenario in scenarios.values()] == [TEN.case, TWO_BUSES]


def test_deleting_a_scenario_is_undone_in_its_place_also_after_a_reload():
    workspace = Workspace()
    for name in "abc":
        workspace.keep_scenario(name)
    workspace.delete_scenario("b")
    workspace.edit(with_demand(TEN, 710))
    workspace = reloaded(workspace)
    workspace.undo()
    assert list(workspace.scenarios) == ["a", "c"]
    workspace.undo()
    assert list(workspace.scenarios) == ["a", "b", "c"]
    workspace.redo()
    assert list(workspace.scenarios) == ["a", "c"]


def test_undo_loses_no_scenario_that_was_kept_later():
    workspace = Workspace()
    for number in range(MAX_SCENARIOS):
        workspace.keep_scenario(str(number))
    workspace.delete_scenario("0")
    workspace.edit(with_demand(TEN, 710))
    workspace.keep_scenario("0")
    workspace.undo()
    workspace.undo()
    workspace = reloaded(workspace)
    demands = {name: each.draft.case.demand[0] for name, each in workspace.scenarios.items()}
    assert (len(demands), demands["0"], demands["0 (2)"]) == (MAX_SCENARIOS + 1, 710, 700)
    workspace.redo()
    assert "0 (2)" not in workspace.scenarios and "0" in workspace.scenarios


def test_undo_restores_the_settings_that_came_with_a_case_and_no_others():
    workspace = Workspace()
    workspace.open(FOUR, options=Options(reading="exact"))
    workspace.edit(with_demand(FOUR, 440))
    workspace.options = replace(workspace.options, time_limit=7)
    workspace = reloaded(workspace)
    workspace.undo()
    assert workspace.options == Options(reading="exact", time_limit=7)
    workspace.undo()
    assert workspace.options == Options(time_limit=7)
    workspace.redo()
    assert workspace.options == Options(reading="exact", time_limit=7)


def test_undo_restores_the_settings_that_a_link_replaced():
    workspace = Workspace(options=Options(blocks=4))
    links.open_link(workspace, links.link_text(Workspace(options=Options("milp"))))
    assert workspace.options == Options("milp")
    workspace.undo()
    assert workspace.options == Options(blocks=4)


def test_a_reserve_rule_that_a_remedy_ended_is_remembered():
    workspace = Workspace()
    workspace.edit(editing.set_cells(TEN, "load", {11: {"demand": 1600}}))
    assert workspace.ended_reserve_rule is None
    case = workspace.draft.case
    remedied = whatif.apply_remedy(case, sfuc.solve(case).diagnosis.remedy)
    workspace.edit(workspace.draft.with_case(remedied))
    workspace.edit(with_demand(workspace.draft, 800))
    assert reloaded(workspace).ended_reserve_rule == ReserveRule("percent", 10)
    workspace.edit(workspace.draft.with_reserve(ReserveRule("percent", 1)))
    assert workspace.ended_reserve_rule is None


def test_the_last_sweeps_are_kept_through_edits_and_saving():
    workspace = Workspace()
    workspace.open(FOUR)
    for last in range(101, 102 + MAX_SWEEPS):
        run_sweep(workspace, "load", [100, last, 500])
    restored = reloaded(workspace)
    assert restored.sweeps == workspace.sweeps
    assert [sweep.number for sweep in restored.sweeps] == list(range(2, MAX_SWEEPS + 2))
    first, _, last = restored.sweeps[0].points
    assert (first.total_cost, last.status) == (sfuc.solve(FOUR.case).total_cost, "infeasible")
    assert restored.sweeps[0].is_of(restored.draft)
    assert not restored.sweeps[0].is_of(with_demand(FOUR, 440))


def test_a_sweep_is_titled_with_all_that_it_varied():
    workspace = Workspace()
    workspace.open(Draft.of(replace(TWO_BUSES, name="Two")))
    source, target = TWO_BUSES.bus_names
    unit = TWO_BUSES.unit_names[0]
    titles = [
        run_sweep(workspace, "line_limit", [10, 90.5], "milp", line="tie").title,
        run_sweep(workspace, "moved_load", [0, 5], to_bus=source, from_bus=target).title,
        run_sweep(workspace, "battery", [1, 5], hours=2.0, round_trip=0.8, bus=target).title,
        run_sweep(workspace, "wind", [1, 5], bus=source).title,
        run_sweep(workspace, "fuel_cost", [50, 150], fuel="oil", units=[unit]).title,
    ]
    assert titles == [
        "Limit of line tie, 10 to 90.5 MW · Two · MILP",
        f"Load moved from bus {target} to bus {source}, 0 to 5 MW · Two · SF",
        f"Battery at bus {target} (2 h, 80% round trip), 1 to 5 MW · Two · SF",
        f"Wind at bus {source}, 1 to 5 MW · Two · SF",
        f"Cost of oil, burnt by {unit}, 50 to 150% · Two · SF",
    ]


def test_a_prediction_is_saved_but_is_not_work_on_the_case():
    progress = LessonProgress()
    progress.predict(2)
    progress.reveal()
    progress.reset()
    workspace = reloaded(Workspace(lessons={"key": progress}, heuristic_only=True))
    assert workspace.untouched and workspace.has_choices and workspace.heuristic_only
    workspace.lessons["key"].undo()
    assert workspace.lessons["key"].step == (2, True)


def test_any_damage_to_saved_work_gives_a_usable_workspace_or_a_refusal():
    workspace = Workspace(lessons={"key": LessonProgress()})
    workspace.lessons["key"].predict(1)
    workspace.open(FOUR, options=Options(blocks=4))
    run_sweep(workspace, "load", [90, 500])
    for name in "ab":
        workspace.keep_scenario(name)
    workspace.delete_scenario("a")
    text, rng, opened = saving.save(workspace), random.Random(1), 0
    odd = [None, True, -1, 10**400, 1.5, "x", "\ud800", [], [[]], {}]
    for _ in range(80):
        content = json.loads(text)
        holder, key = content, rng.choice(["baselines", "other_changes", "sweeps", "lessons"])
        while isinstance(holder[key], list | dict) and holder[key] and rng.random() < 0.85:
            holder = holder[key]
            key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        holder[key] = rng.choice(odd)
        with suppress(UnreadableError):
            damaged = saving.restore(json.dumps(content))
            opened += 1
            damaged.undo()
            damaged.undo()
            assert all(sweep.title.encode() for sweep in damaged.sweeps)
            assert saving.save(damaged).startswith('{"format": 3')
    assert 0 < opened < 80


def test_a_sweep_needs_a_valid_case():
    workspace = Workspace()
    workspace.open(Draft.blank("New", 1, 1))
    with pytest.raises(ValueError, match="valid case"):
        run_sweep(workspace, "load", [100])
