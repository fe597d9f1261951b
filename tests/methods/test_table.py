"""One more row in the table of methods reaches the solver, the command line and every page."""

from dataclasses import asdict, replace

import numpy as np
import pytest

import sfuc
from sfuc import Case, RenewablePlant, StorageUnit, Unit, explain
from sfuc.cli import main
from sfuc.lessons.reading import LIBRARY, read_lesson
from sfuc.methods.guide import COMPLETION, Guide
from sfuc.methods.table import METHODS, Method, base_method, flowchart_steps, improving_method
from sfuc.records import Stage
from sfuc.report import html_report
from sfuc.ui.widgets.walk import Position
from sfuc.workspace import Draft, Options, Workspace, links
from tests.support.pages import patient, run, words  # noqa: F401

CASE = Case(
    [Unit(name="A", p_max=9, cost_linear=1), Unit(name="B", p_max=9, cost_fixed=7, cost_linear=2)],
    [4, 5],
)


@pytest.fixture(autouse=True)
def all_on(monkeypatch):
    def commit(case, blocks, settings, control):
        on = np.ones((len(case.units), case.hours), dtype=bool)
        return [Stage("everyone", on, sfuc.dispatch(case, on).power, blocks)]

    steps = {"everyone": Guide("Everyone", "Every unit runs.", ()), **COMPLETION}
    monkeypatch.setitem(METHODS, "all_on", Method("All on", "a toy", (), steps, commit))


def test_python_and_the_command_line(tmp_path, capsys):
    result = sfuc.solve(CASE, "all_on")
    assert result.total_cost == 4 + 5 + 2 * 7
    assert explain.why(result, "B", 1).text == "Every unit runs."
    assert "by All on" in html_report(result)
    sfuc.save_case(CASE, tmp_path)
    assert main(["solve", str(tmp_path), "--method", "all_on"]) == 0
    assert "$23.00" in capsys.readouterr().out


def test_pages_and_links():
    sender, workspace = Workspace(options=Options(method="all_on")), Workspace()
    sender.open(Draft.of(CASE))
    links.open_link(workspace, links.link_text(sender))
    for page in ("start", "results", "compare"):
        assert "$23.00" in words(run(page, workspace))
    steps = run("steps", workspace, position=Position("everyone"))
    assert "Every unit runs." in words(steps) and "$23.00" in words(steps)


def test_a_lesson(tmp_path):
    text = (LIBRARY / "1-fixed-costs.toml").read_text(encoding="utf-8")
    (tmp_path / "own.toml").write_text(f'{text}\n[runs.toy]\nmethod = "all_on"\n', "utf-8")
    toy = read_lesson(tmp_path / "own.toml").runs["toy"]
    assert sfuc.solve(toy.case, **asdict(toy.options)).stages[0].name == "everyone"


@pytest.mark.parametrize(
    ("name", "base", "improving"),
    [
        ("sf", "sf", "refined"),
        ("refined", "sf", "refined"),
        ("milp", "sf", "milp"),
        ("all_on", "all_on", "all_on"),
    ],
)
def test_the_base_and_the_improving_method(name, base, improving):
    assert (base_method(name), improving_method(name)) == (base, improving)


@pytest.mark.parametrize(
    ("components", "first_step"),
    [
        ({}, "everyone"),
        ({"shedding_cost": 0.0}, "net_load"),
        ({"renewables": [RenewablePlant(name="wind", p_max=2)]}, "net_load"),
        ({"storage": [StorageUnit(name="battery", p_max=1, energy_max=2)]}, "storage_plan"),
    ],
)
def test_a_component_that_injects_power_adds_a_first_step(components, first_step):
    assert next(iter(flowchart_steps("all_on", replace(CASE, **components)))) == first_step
