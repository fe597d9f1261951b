"""Tests that test_recipe.py runs on a copy of the package that has the manual's imports."""

from dataclasses import replace

import numpy as np
import pytest
from page_runner import *  # noqa: F403 (its fixture as well)
from page_runner import run, words

import sfuc
from sfuc import Bus, Case, CaseError, Line, Unit
from sfuc.case.fields import TABLES
from sfuc.case.rows import Import
from sfuc.formats.result_json import read_schedule, result_json
from sfuc.importer.sources import Source
from sfuc.methods.table import METHODS
from sfuc.report import html_report
from sfuc.workspace import Draft, Workspace, links, saving

# The unit cannot meet hour 2 alone. All 150 MWh are bought: 340 * $30 + 150 * $10.
ONE_BUS = Case(
    units=(Unit(name="coal", p_max=200, cost_linear=30, bus="town"),),
    demand=(100, 240, 150),
    imports=(Import(name="north", p_max=60, energy_max=150, cost_linear=10, bus="border"),),
)
# The line carries 45 MW in each of 3 hours: 355 * $30 + 135 * $10.
CONGESTED = replace(
    ONE_BUS,
    buses=(Bus(name="town", load_share=1), Bus(name="border")),
    lines=(Line(name="tie", from_bus="border", to_bus="town", reactance=1, limit=45),),
)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("case", "cost", "bought"), [(ONE_BUS, 11700, 150), (CONGESTED, 12000, 135)]
)
def test_every_method_finds_the_hand_worked_cost(method, case, cost, bought):
    result = sfuc.solve(case, method)
    assert result.total_cost == pytest.approx(cost)
    assert result.table("imported").loc["north"].sum() == pytest.approx(bought)
    assert result.verdict.other_costs["imports"].sum() == pytest.approx(10 * bought)


def test_too_little_energy_is_proved_infeasible():
    short = replace(ONE_BUS, imports=(replace(ONE_BUS.imports[0], energy_max=30),))
    assert sfuc.solve(short).status == "infeasible"


def test_the_checker_finds_each_violation():
    imported = np.array([[70, 60, 30]])
    power = np.array([ONE_BUS.demand]) - imported
    verdict = sfuc.check(ONE_BUS, [[1, 1, 1]], power, imported=imported)
    assert [str(violation) for violation in verdict.violations] == [
        "import north, hour 1: power is 10 MW outside its limits",
        "import north, hour 3: the energy so far is 10 MWh above energy_max",
    ]
    unbalanced = sfuc.check(ONE_BUS, [[1, 1, 1]], power)
    assert {violation.rule for violation in unbalanced.violations} == {"balance"}


def test_a_bad_cell_is_refused_by_name():
    with pytest.raises(CaseError, match=r"north.*p_max"):
        replace(ONE_BUS, imports=(replace(ONE_BUS.imports[0], p_max=-1),))
    with pytest.raises(CaseError, match=r"north.*nowhere"):
        replace(CONGESTED, imports=(replace(ONE_BUS.imports[0], bus="nowhere"),))


@pytest.mark.parametrize("name", ["folder", "case.zip", "case.xlsx"])
def test_a_saved_case_opens_whole(name, tmp_path):
    sfuc.save_case(CONGESTED, tmp_path / name)
    assert sfuc.load_case(tmp_path / name) == CONGESTED


def test_a_saved_result_can_be_checked_again():
    result = sfuc.solve(CONGESTED)
    assert result.to_dict()["imported"] == {"north": pytest.approx([45, 45, 45])}
    schedule = read_schedule("result.json", result_json(result), CONGESTED)
    verdict = sfuc.check(
        CONGESTED, schedule.commitment, schedule.power, **schedule.component_tables
    )
    assert verdict.passed and verdict.total_cost == pytest.approx(12000)


def test_what_has_no_place_for_it_refuses_it_by_name(tmp_path):
    with pytest.raises(ValueError, match="imports"):
        sfuc.save_pypsa(CONGESTED, tmp_path / "network")
    with pytest.raises(ValueError, match="imports"):
        sfuc.settle(sfuc.solve(CONGESTED))


@pytest.fixture
def workspace():
    workspace = Workspace()
    workspace.open(Draft.of(CONGESTED))
    return workspace


def test_links_and_saved_work_keep_it(workspace):
    assert saving.restore(saving.save(workspace)).draft.case == CONGESTED
    opened = Workspace()
    links.open_link(opened, links.link_text(workspace))
    assert opened.draft.case == CONGESTED


@pytest.mark.parametrize("page", ["start", "edit", "steps", "results", "what_if", "compare"])
def test_every_page_opens(page, workspace):
    assert not run(page, workspace).error


def test_its_cost_and_power_are_shown(workspace):
    costs = run("results", workspace, results_tab="Costs")
    by_component = next(each.value for each in costs.dataframe if "north" in each.value.to_numpy())
    assert by_component["Cost"].tolist() == [pytest.approx(1350)]
    report = html_report(sfuc.solve(CONGESTED))
    assert "Imported power" in report and "1,350" in report and "north" in report


def test_it_is_added_and_edited_on_a_tab_of_its_own():
    workspace = Workspace()
    title = TABLES["imports"].title
    page = run("edit", workspace).button(f"add_{title}").click().run()
    assert not page.exception
    assert len(workspace.draft.case.imports) == 1
    assert title in [tab.label for tab in page.tabs]
    assert page.multiselect("chosen_imports").options == [workspace.draft.case.imports[0].name]


def test_the_import_page_previews_it(tmp_path):
    sfuc.save_case(CONGESTED, tmp_path / "case.xlsx")
    upload = Source("case.xlsx", (tmp_path / "case.xlsx").read_bytes())
    page = run("import_case", Workspace(), import_uploads=[upload])
    assert TABLES["imports"].count_text(1) in words(page)
    (panel,) = [each for each in page.expander if each.label == TABLES["imports"].title]
    assert list(panel.dataframe[0].value["name"]) == ["north"]
