"""Whatever a release wrote still opens, and gives that release's numbers."""

import json
from dataclasses import asdict
from pathlib import Path

import pytest

import sfuc
from sfuc.cli import main
from sfuc.lessons.facts import work_out
from sfuc.lessons.reading import read_lesson
from sfuc.workspace import Options, Workspace, links, saving

FORMAT_1 = Path(__file__).parent / "data" / "format_1"  # written by dfc975d: never change them
WORKSPACES = json.loads((FORMAT_1 / "workspaces.json").read_text())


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
    assert "0.90% above, or $5,079.01" in work_out(lesson, runs).text


@pytest.mark.parametrize("case", ["case", "case.xlsx"])
def test_cases_and_results_open(case, capsys):
    assert main(["check", str(FORMAT_1 / case), str(FORMAT_1 / "result.json")]) == 0
    assert "$74,477.90, which agrees" in capsys.readouterr().out
