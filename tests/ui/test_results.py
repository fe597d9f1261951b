"""The Results page and the report take their result tables from the registry."""

from dataclasses import replace

import pytest

import sfuc
from sfuc.case.fields import RESULTS
from sfuc.report import html_report
from sfuc.workspace import Workspace
from sfuc.workspace.draft import sample_draft
from tests.support.pages import patient, run, words  # noqa: F401


def results_page(sample, **session):
    workspace = Workspace()
    workspace.open(sample_draft(sample))
    return run("results", workspace, **session)


def test_a_result_table_with_an_hourly_total_is_a_column_of_the_schedule(monkeypatch):
    monkeypatch.setitem(RESULTS, "charge", replace(RESULTS["charge"], title="Pumping"))
    result = sfuc.solve(sfuc.load_case("ten_unit_solar"))
    (schedule,) = results_page("ten_unit_solar").dataframe
    assert schedule.value["Pumping"].iloc[-1] == pytest.approx(result.charge.to_numpy().sum())
    assert "<th>Pumping</th>" in html_report(result)


def test_a_result_table_without_an_hourly_total_is_shown_in_full(monkeypatch):
    level = replace(RESULTS["energy"], title="Level <1>", hourly_total=False)
    monkeypatch.setitem(RESULTS, "energy", level)
    result = sfuc.solve(sfuc.load_case("ten_unit_solar"))
    name = result.case.storage[0].name
    page = results_page("ten_unit_solar")
    assert "Level <1> (MWh)" in words(page)
    assert page.dataframe[1].value[name].tolist() == pytest.approx(result.energy.loc[name].tolist())
    assert "<h2>Level &lt;1&gt; (MWh)</h2>" in html_report(result)


def test_flows_and_lmps_are_left_to_the_network_tab():
    assert len(results_page("pjm5").dataframe) == 1
