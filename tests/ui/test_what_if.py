"""The What if page's menus, and the Edit page's tabs for components, without a browser."""

from dataclasses import replace

import pytest

from sfuc.case.fields import TABLES
from sfuc.workspace import Draft, Workspace, editing
from sfuc.workspace.draft import sample_draft
from tests.support.pages import patient, run, words  # noqa: F401
from tests.whatif.test_resource_and_network_edits import PAIR, TWO_BUSES


def workspace_with(case):
    workspace = Workspace()
    workspace.open(Draft.of(case))
    return workspace


def run_with_menu_open(workspace, *, menu, edit):
    """A menu is named after its first edit."""
    key = f"ask_{menu}_menu"
    return run("what_if", workspace, **{key: True, f"{key}_edit": edit})


def metrics(page):
    """Each metric's value by its label, without the Markdown escapes."""
    return {each.label.replace("\\", ""): each.value.replace("\\", "") for each in page.metric}


def test_a_thermal_case_shows_no_tabs_or_metrics_of_other_components():
    workspace = workspace_with(sample_draft("wood_lagrange").case)
    assert len(run("edit", workspace).tabs) == 3
    assert list(metrics(run("what_if", workspace))) == [
        "Total cost",
        "Against the baseline",
        "Unit-hours changed",
    ]


def test_a_battery_is_added_and_then_resized_with_the_slider():
    workspace = workspace_with(PAIR)
    page = run_with_menu_open(workspace, menu="solar", edit="battery")
    page.number_input("ask_battery_efficiency").set_value(80.0)
    page.button("ask_apply").click().run()
    (capacity,) = (slider for slider in page.slider if slider.label == "Capacity")
    shown = metrics(capacity.set_value(25.0).run())
    assert (shown["Against the baseline"], shown["CO2"]) == ("-$500.00", "187 t")
    assert workspace.draft.case.storage[0].energy_max == 100


@pytest.mark.parametrize("edit", ["fuel_cost", "carbon_price"])
def test_a_price_cannot_be_applied_without_fuel_labels_or_co2_rates(edit):
    without_rates = replace(PAIR, units=[replace(unit, co2_rate=0) for unit in PAIR.units])
    page = run_with_menu_open(workspace_with(without_rates), menu="fuel_cost", edit=edit)
    assert page.button("ask_apply").disabled


def test_congestion_has_a_cost_and_an_outage_that_leaves_an_island_is_refused():
    workspace = workspace_with(TWO_BUSES)
    page = run_with_menu_open(workspace, menu="line_limit", edit="line_outage")
    assert metrics(page)["Congestion cost"] == "$1,500.00"
    assert "line tie: an island" in words(page.button("ask_apply").click().run())
    assert workspace.draft.case == TWO_BUSES


def test_an_infeasible_case_offers_load_shedding_and_then_shows_an_alert():
    workspace = workspace_with(replace(PAIR, demand=(50, 230)))
    alert = "Load is shed: 30 MWh in hour 2, which costs $300,000."
    assert alert in words(run("what_if", workspace).button("failure_shedding").click().run())
    assert alert in words(run("edit", workspace))


@pytest.mark.parametrize(
    "tab", [TABLES["renewables"].title, TABLES["storage"].title, TABLES["system"].title, "Network"]
)
def test_each_components_tab_opens_while_its_tables_are_unfinished(tab):
    draft = editing.use_hourly_load_weights(editing.add_network(Draft.blank("New", 1, 2)))
    draft = editing.add_row(editing.add_row(draft, "renewables"), "storage")
    draft = editing.set_cells(draft, "system", {0: {"carbon_price": 5}})
    draft = editing.set_cells(draft, "storage", {0: {"name": None, "energy_max": None}})
    workspace = Workspace()
    workspace.open(draft)
    page = run("edit", workspace, edit_tab=tab)
    assert "Energy max (MWh) of row 1" in words(page)
    assert page.session_state["edit_tab"] == tab
