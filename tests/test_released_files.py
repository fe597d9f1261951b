"""Whatever a release wrote still opens, and gives that release's numbers."""

import json
import shutil
from dataclasses import asdict
from pathlib import Path

import pandas as pd
import pytest

import sfuc
from sfuc.cli import main
from sfuc.formats.saving import save_result
from sfuc.lessons.placeholders import compute_answer
from sfuc.lessons.reading import read_lesson
from sfuc.workspace import Options, Workspace, links, saving

# Each folder was written by that release's own code. Never change them.
FORMAT_1 = Path(__file__).parent / "data" / "release_0.1.0"
FORMAT_2 = Path(__file__).parent / "data" / "release_0.2.0"
WORKSPACES = json.loads((FORMAT_1 / "workspaces.json").read_text())
WORKSPACES_2 = json.loads((FORMAT_2 / "workspaces.json").read_text())


def opened(link):
    workspace = Workspace()
    links.open_link(workspace, link)
    return workspace


@pytest.mark.parametrize("kind", WORKSPACES)
def test_links_and_saved_work_keep_their_costs_also_when_passed_on(kind):
    for written in WORKSPACES[kind]:
        first = (opened if kind == "links" else saving.restore)(written["text"])
        for each in (first, opened(links.link_text(first)), saving.restore(saving.save(first))):
            result = sfuc.solve(each.draft.case, **asdict(each.options))
            assert (result.reading, round(result.total_cost, 2)) == ("exact", written["cost"])


def test_old_work_moved_to_the_published_reading_stays_there():
    workspace = saving.restore(WORKSPACES["saved"][1]["text"])
    workspace.options = Options()
    assert opened(links.link_text(workspace)).options.reading == "published"
    assert saving.restore(saving.save(workspace)).options.reading == "published"


def test_a_lesson_that_names_no_reading_keeps_its_figures():
    lesson = read_lesson(FORMAT_1 / "lesson.toml")
    runs = {name: sfuc.solve(run.case, **asdict(run.options)) for name, run in lesson.runs.items()}
    assert "0.90% above, or $5,079.01" in compute_answer(lesson, runs).text


@pytest.mark.parametrize("case", ["case", "case.xlsx"])
def test_cases_and_results_open(case, capsys):
    assert main(["check", str(FORMAT_1 / case), str(FORMAT_1 / "result.json")]) == 0
    assert "$74,477.90, which agrees" in capsys.readouterr().out


@pytest.mark.parametrize("kind", WORKSPACES_2)
def test_format_2_links_and_saved_work_keep_their_case_and_settings(kind):
    for written in WORKSPACES_2[kind]:
        assert written["text"].startswith("2." if kind == "links" else '{"format": 2')
        first = (opened if kind == "links" else saving.restore)(written["text"])
        for each in (first, opened(links.link_text(first)), saving.restore(saving.save(first))):
            result = sfuc.solve(each.draft.case, **asdict(each.options))
            assert (each.draft.name, result.method) == (written["name"], written["method"])
            assert each.options.reading == written["reading"]
            assert round(result.total_cost, 2) == written["cost"]


def test_format_2_saved_work_keeps_its_history_scenarios_and_exercise():
    for written in WORKSPACES_2["saved"]:
        before = json.loads(written["text"])
        workspace = saving.restore(written["text"])
        assert list(workspace.scenarios) == written["scenarios"]
        after = json.loads(saving.save(workspace))
        for key in ("steps", "position", "scenarios", "options", "exercise"):
            assert after[key] == before[key], key
    attempt = workspace.exercise.attempt_at(sfuc.load_case("four_unit"))
    assert attempt.switched((4, 8)).nonzero()[1].tolist() == [2] and attempt.can_redo


@pytest.mark.parametrize("name", ["case", "case.xlsx", "case.zip", "result.xlsx"])
def test_a_case_with_every_component_opens_whole(name, capsys):
    linked = opened(WORKSPACES_2["links"][-1]["text"]).draft.case
    assert sfuc.load_case(FORMAT_2 / name) == linked
    assert linked.renewables and linked.storage and linked.lines and linked.shedding_cost
    assert main(["check", str(FORMAT_2 / name), str(FORMAT_2 / "result.json")]) == 0
    assert "$63,464.63, which agrees" in capsys.readouterr().out


def test_a_result_with_every_component_is_written_as_the_release_wrote_it(tmp_path):
    result = sfuc.solve(sfuc.load_case(FORMAT_2 / "case"))
    # Saving over the release's own folder also shows that its files are still recognised.
    save_result(result, shutil.copytree(FORMAT_2 / "result", tmp_path / "result"))
    tables = sorted(path.name for path in (FORMAT_2 / "result").glob("*.csv"))
    assert len(tables) == 11 and tables == sorted(path.name for path in tmp_path.glob("*/*.csv"))
    for name in tables:
        old, new = (pd.read_csv(folder / "result" / name) for folder in (FORMAT_2, tmp_path))
        pd.testing.assert_frame_equal(new, old, check_dtype=False, atol=1e-6)

    old, new = json.loads((FORMAT_2 / "result.json").read_text()), result.to_dict()
    assert old.keys() <= new.keys()
    for key in old.keys() - {"seconds", "notices"}:
        assert rounded(new[key]) == rounded(old[key]), key


def rounded(value):
    return json.loads(json.dumps(value), parse_float=lambda text: round(float(text), 4))
