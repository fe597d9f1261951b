"""The one-step questions and the further tabs of Edit, without a browser."""

from dataclasses import replace

import pytest

from sfuc.workspace import Draft, Workspace, editing
from sfuc.workspace.draft import sample_draft
from tests.support.pages import patient, run, words  # noqa: F401
from tests.whatif.test_questions import PAIR, TWO_BUSES


def opened(case):
    workspace = Workspace()
    workspace.open(Draft.of(case))
    return workspace


def asking(workspace, menu, question):
    key = f"ask_{menu}_menu"
    return run("what_if", workspace, **{key: True, f"{key}_question": question})


def metrics(test):
    return {metric.label: metric.value.replace("\\", "") for metric in test.metric}


def test_a_thermal_case_shows_nothing_of_the_rest():
    workspace = opened(sample_draft("wood_lagrange").case)
    assert len(run("edit", workspace).tabs) == 3
    assert list(metrics(run("what_if", workspace))) == [
        "Total cost",
        "Against the baseline",
        "Cells changed",
    ]


def test_a_battery_is_added_and_its_size_dragged():
    workspace = opened(PAIR)
    test = asking(workspace, "solar", "battery")
    test.number_input("ask_battery_trip").set_value(80.0)
    test.button("ask_apply").click().run()
    (size,) = (slider for slider in test.slider if slider.label == "Size")
    shown = metrics(size.set_value(25.0).run())
    assert (shown["Against the baseline"], shown["CO2"]) == ("-$500.00", "187 t")
    assert workspace.draft.case.storage[0].energy_max == 100


@pytest.mark.parametrize("question", ["fuel_cost", "carbon_price"])
def test_a_price_waits_for_the_labels_or_rates_that_it_needs(question):
    bare = replace(PAIR, units=[replace(unit, co2_rate=0) for unit in PAIR.units])
    assert asking(opened(bare), "fuel_cost", question).button("ask_apply").disabled


def test_congestion_has_a_cost_and_an_island_is_refused():
    workspace = opened(TWO_BUSES)
    test = asking(workspace, "line_limit", "line_out")
    assert metrics(test)["Congestion costs"] == "$1,500.00"
    assert "line tie: an island" in words(test.button("ask_apply").click().run())
    assert workspace.draft.case == TWO_BUSES


def test_the_remedy_offers_shedding_and_shed_load_is_then_an_alert():
    workspace = opened(replace(PAIR, demand=(50, 230)))
    for test in (
        run("what_if", workspace).button("failure_shedding").click().run(),
        run("edit", workspace),
    ):
        assert "Load is shed: 30 MWh in hour 2, which costs $300,000." in words(test)


@pytest.mark.parametrize("tab", ["Renewable plants", "Storage", "Carbon and shedding", "Network"])
def test_each_further_tab_stands_on_unfinished_tables(tab):
    draft = editing.weigh_by_hour(editing.add_network(Draft.blank("New", 1, 2)))
    draft = editing.add_row(editing.add_row(draft, "renewables"), "storage")
    draft = editing.set_cells(draft, "system", {0: {"carbon_price": 5}})
    draft = editing.set_cells(draft, "storage", {0: {"name": None, "energy_max": None}})
    workspace = Workspace()
    workspace.open(draft)
    test = run("edit", workspace, edit_tab=tab)
    assert "Energy max (MWh) of row 1" in words(test) and test.session_state["edit_tab"] == tab
