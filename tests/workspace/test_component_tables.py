"""Renewables, storage, prices and the network in a draft: edits, pastes, links and messages."""

import random
from dataclasses import replace

import pytest

from sfuc import whatif
from sfuc.workspace import Draft, Workspace, editing, remarks, saving
from sfuc.workspace.changes import edits
from sfuc.workspace.draft import sample_draft
from sfuc.workspace.links import link_text, open_link
from sfuc.workspace.packing import pack, unpack
from sfuc.workspace.pasting import paste

FOUR, WINDY = sample_draft("four_unit"), sample_draft("most_three_bus")
WIND = WINDY.case.renewables[0].profile


def renamed(draft, table, row, name):
    return editing.set_cells(draft, table, {row: {"name": name}})


def case_edit(change, *arguments, **keywords):
    return lambda draft: draft.with_case(change(draft.case_as_entered, *arguments, **keywords))


def test_every_part_is_valid_as_it_is_added_and_goes_without_a_trace():
    draft = editing.add_network(editing.add_row(FOUR, "renewables"))
    for table in ("storage", "buses", "lines", "units"):
        draft = editing.add_row(draft, table)
    assert draft.case.bus_names == ("1", "2", "3") and len(draft.case.lines) == 3
    draft = editing.remove_network(editing.use_hourly_load_weights(draft))
    for table, row in (("storage", 0), ("renewables", 0), ("units", 4)):
        draft = editing.delete_rows(draft, table, [row])
    assert draft.same_as(FOUR)


def test_a_new_network_keeps_the_buses_that_units_name():
    placed = editing.set_cells(FOUR, "units", {0: {"bus": "3"}, 1: {"bus": "east"}})
    case = editing.add_network(placed).case
    assert [unit.bus for unit in case.units] == ["3", "east", "3", "3"]
    assert case.bus_names == ("3", "east", "4")


@pytest.mark.parametrize("between", ["x", None, "plant 2"])
def test_a_profile_follows_its_plant_even_through_a_faulty_name(between):
    draft = renamed(editing.add_row(WINDY, "renewables"), "renewables", 0, between)
    first, second = renamed(draft, "renewables", 0, "gale").case.renewables
    assert (first.name, first.profile, second.profile) == ("gale", WIND, ())


def test_a_profile_is_copied_and_deleted_with_its_plant():
    copied = editing.copy_rows(WINDY, "renewables", [0])
    (plant,) = editing.delete_rows(copied, "renewables", [0]).case.renewables
    assert (plant.name, plant.profile) == ("wind (2)", WIND)


def test_all_that_names_a_bus_follows_it_and_nothing_moves_when_it_goes():
    case = renamed(editing.use_hourly_load_weights(WINDY), "buses", 1, "north").case
    assert (case.units[2].bus, case.renewables[0].bus, case.lines[0].to_bus) == ("north",) * 3
    assert (case.bus_shares() == WINDY.case.bus_shares()).all()
    faults = editing.delete_rows(WINDY, "buses", [1]).faults
    assert [(fault.unit, fault.field) for fault in faults] == [("G3", "bus"), ("wind", "bus")]


@pytest.mark.parametrize(
    ("table", "row", "cells", "place"),
    [
        ("profiles", 2, {"wind": 80}, "profiles, hour 3, wind: 80 is above 1"),
        ("storage", 0, {"charge_efficiency": 90}, "storage 1, charge_efficiency: 90 is above 1"),
        ("lines", 1, {"to_bus": "9"}, "line L13, to_bus: no bus is named '9'"),
        ("lines", 1, {"reactance": 0}, "line L13, reactance: it must not be 0"),
        ("system", 0, {"shedding_cost": -1}, "shedding_cost: -1 is negative"),
    ],
)
def test_a_bad_cell_is_named_and_outlasts_a_reload(table, row, cells, place):
    workspace = Workspace()
    workspace.open(editing.set_cells(editing.add_row(WINDY, "storage"), table, {row: cells}))
    restored = saving.restore(saving.save(workspace)).draft
    assert restored.same_as(workspace.draft) and place in str(*remarks.mistakes(restored))


@pytest.mark.parametrize(
    "text",
    [
        "0.5\n0.25",
        "0.5\t0.25",
        "50%\n25%",
        "wind\n0.5\n0.25",
        "1\t0.5\n2\t0.25",
        "0\t0.5\n1\t0.25",
        "wind\t0.5\t0.25",
        "Time\tWind\n00:00\t0,5\n01:00\t0,25",
        "Hour,wind\n1,0.5\n2,0.25",
    ],
)
def test_a_profile_is_pasted_in_its_usual_forms(text):
    draft, message, *_ = paste(WINDY, "profiles", 0, ["wind"], text)
    assert draft.case.renewables[0].profile == (0.5, 0.25, *WIND[2:])
    assert "keeps its values in hours 3 to 12" in message


@pytest.mark.parametrize(
    ("table", "column", "text", "cause"),
    [
        ("profiles", "wind", "0.5\n" * 13, "hour 13, and the load has 12 hours"),
        ("system", "carbon_price", "5\n6", "limit of 1 row"),
    ],
)
def test_a_paste_without_a_place_is_refused(table, column, text, cause):
    with pytest.raises(ValueError, match=cause):
        paste(WINDY, table, 0, [column], text)


def test_a_heading_that_names_no_plant_is_asked_about():
    question = paste(WINDY, "profiles", 0, ["wind"], "sun\n0.5").question
    assert "'sun' could not be matched" in question.text and "wind" in question.options


def test_lines_and_bus_loads_are_pasted_under_their_headings():
    draft, *_ = paste(WINDY, "lines", 3, ["name"], "From\tTo\tx\tLimit (MW)\n3\t1\t0.02\t55")
    draft, *_ = paste(draft, "bus_load", 0, ["1", "2", "3"], "3\t1\n" + "30\t10\n" * 12)
    line = draft.case.lines[3]
    assert (line.from_bus, line.to_bus, line.reactance, line.limit) == ("3", "1", 0.02, 55)
    assert draft.case.bus_shares()[:, 11].tolist() == [0.25, 0, 0.75]
    assert "load shares are not used" in " ".join(remarks.unused_input_warnings(draft))


def test_series_follow_a_longer_load():
    draft, message, *_ = paste(
        editing.use_hourly_load_weights(WINDY), "load", 12, ["demand"], "400\n410"
    )
    assert draft.case.renewables[0].profile == WIND + WIND[:2] and "Profiles" in message
    assert draft.case.buses[2].weights == (1,) * 14


@pytest.mark.parametrize("name", ["@", "name", "fault", "_index", "1"])
@pytest.mark.parametrize("base", [WINDY, Draft.of(WINDY.case)])
def test_a_link_carries_a_series_under_any_name(base, name):
    draft = editing.set_cells(renamed(base, "renewables", 0, name), "profiles", {3: {name: None}})
    assert unpack(pack(draft))[0].same_as(draft) and draft.case.renewables[0].profile[3] == 1


EDITS = {
    "Renewable plant new solar: added, 80 MW at bus 3, with a synthetic daily profile": case_edit(
        whatif.add_plant, 80, bus="3"
    ),
    "Storage unit new battery: added, 20 MW at bus 1, with a capacity of 80 MWh": case_edit(
        whatif.add_battery, 20, bus="1"
    ),
    "Renewable plant wind: P max (MW) 110 → 90": lambda d: editing.set_cells(
        d, "renewables", {0: {"p_max": 90}}
    ),
    "Renewable plant wind: profile in hour 2, 0.591 → 0.1": lambda d: editing.set_cells(
        d, "profiles", {1: {"wind": 0.1}}
    ),
    "Shedding cost ($/MWh) no shedding → 900": case_edit(replace, shedding_cost=900),
    "Line L12: Limit (MW) 300 → no limit": case_edit(whatif.set_line_limit, None, "L12"),
    "Line L23: removed": case_edit(whatif.take_line_out, "L23"),
    "Load moved: +50 MW at bus 1 and -50 MW at bus 3": case_edit(whatif.move_load, 50, "1"),
    "Horizon: 12 → 9 hours": case_edit(whatif.set_horizon, 9),
    "Horizon: 12 → 15 hours": case_edit(whatif.set_horizon, 15),
    "Network: switched off": lambda d: replace(d, rules_off=("network",)),
}


@pytest.mark.parametrize("text", EDITS)
def test_each_edit_is_named_and_can_be_reverted(text):
    (edit,) = edits(WINDY, EDITS[text](WINDY))
    assert edit.text == text and edit.reverted().same_as(WINDY)


def test_what_is_done_to_many_units_is_one_edit():
    case = whatif.scale_fuel_cost(FOUR.case, 1.3, "gas", units=["U1", "U2"])
    case = whatif.set_carbon_price(case, 40, rates={"U1": 0.4, "U3": 0.9})
    draft = editing.add_network(FOUR.with_case(case))
    assert [edit.text for edit in edits(FOUR, draft)] == [
        "Running cost of U1 and U2: +30%",
        "Fuel of U1 and U2: gas",
        "CO2 rate of U1 and U3: added",
        "Carbon price ($/t) 0 → 40",
        "Network: none → 2 buses (1 and 2), 1 line",
    ]
    while listed := edits(FOUR, draft):
        draft = listed[-1].reverted()
    assert draft.same_as(FOUR)


@pytest.mark.parametrize("seed", range(8))
def test_any_edits_travel_in_a_link_and_can_be_reverted_in_any_order(seed):
    rng, sender, receiver = random.Random(seed), Workspace(), Workspace()
    sender.open(WINDY)
    for change in rng.sample(list(EDITS.values()), 6):
        sender.edit(change(sender.draft))
    open_link(receiver, link_text(sender))
    draft = receiver.draft
    assert draft.same_as(sender.draft)
    for _ in range(20):
        if listed := edits(WINDY, draft):
            draft = rng.choice(listed).reverted()
    assert draft.case == WINDY.case
