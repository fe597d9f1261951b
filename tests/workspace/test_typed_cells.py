"""Typing into a draft: text in place of a number is kept, and references follow their row."""

import io
import random

import pandas as pd
import pytest

from sfuc import whatif
from sfuc.case.fields import FIELDS, TABLES, fields_of
from sfuc.formats.workbook import case_workbook
from sfuc.workspace import editing, remarks
from sfuc.workspace.draft import sample_draft
from sfuc.workspace.packing import pack, unpack

UNIT_FIELDS = {field.name: field for field in FIELDS["units"]}


def full_draft():
    """Three buses, with two plants and a row in every table. No two rows have the same series."""
    draft = editing.add_row(
        editing.add_row(sample_draft("most_three_bus"), "storage"), "renewables"
    )
    draft = editing.use_synthetic_profile(draft, "plant 2", "solar")
    draft = editing.set_cells(draft, "system", {0: {"shedding_cost": 900}})
    draft = editing.set_cells(draft, "buses", {0: {"load_share": 2}})
    draft = editing.use_hourly_load_weights(draft)
    case = whatif.pin_unit(whatif.pin_unit(draft.case, "G1", [1], on=True), "G3", [2], on=False)
    return draft.with_case(case)


FULL = full_draft()


@pytest.mark.parametrize(
    ("column", "text", "value"),
    [
        ("p_max", " .5 ", 0.5),
        ("p_max", "1e3", 1000),
        ("p_max", "１５０", 150),
        ("p_max", " ", None),
        *(("p_max", text, text) for text in ("1,150", "1 150", "1_0", "5 MW", "nan", "1e999")),
        ("must_run", "Yes", True),
        ("must_run", "0", False),
        ("must_run", "maybe", "maybe"),
        ("name", "007", "007"),
    ],
)
def test_typed_text_is_a_value_only_if_it_is_plainly_one(column, text, value):
    assert editing.typed_value(UNIT_FIELDS[column], text) == value


@pytest.mark.parametrize("table", [table for table in TABLES if table != "pins"])
def test_text_in_any_number_is_kept_reported_saved_and_corrected(table):
    frame = editing.grid(FULL, table)
    for field in fields_of(table, frame):
        if field.kind not in ("number", "whole", "flag") or field.name == "hour":
            continue
        draft = editing.set_cells(FULL, table, {0: {field.name: "1,5"}})
        fault = next(fault for fault in draft.faults if fault.field == field.name)
        assert (fault.table, fault.row) == (table, 1) and "'1,5' is not" in fault.message
        assert unpack(pack(draft))[0].same_as(draft)
        corrected = editing.set_cells(draft, table, {0: {field.name: frame.at[0, field.name]}})
        assert corrected.case == FULL.case
        assert corrected.tables[table].dtypes.equals(FULL.tables[table].dtypes)


def test_text_in_a_number_moves_and_goes_with_its_row():
    draft = editing.set_cells(FULL, "units", {1: {"p_max": "big", "must_run": "so"}})
    longer = editing.add_row(editing.copy_rows(draft, "units", [0, 1]), "units")
    assert [fault.row for fault in longer.faults] == [3, 3, 4, 4]
    sheet = pd.read_excel(io.BytesIO(case_workbook(longer.tables)), sheet_name="units")
    assert sheet["p_max"].tolist()[2:4] == ["big", "big"]
    assert editing.delete_rows(draft, "units", [1]).same_as(editing.delete_rows(FULL, "units", [1]))


def links_by_position(case):
    """What refers to what, without the names."""
    bus, unit = case.bus_names.index, case.unit_names.index
    return (
        [bus(row.bus) for row in (*case.units, *case.renewables, *case.storage)],
        [(bus(line.from_bus), bus(line.to_bus)) for line in case.lines],
        [(unit(pin.unit), pin.hour) for pin in case.pins],
        [plant.profile for plant in case.renewables],
        [each.weights for each in case.buses],
    )


@pytest.mark.parametrize("table", ["buses", "units", "renewables"])
@pytest.mark.parametrize("seed", range(3))
def test_references_follow_their_rows_through_any_names_and_reloads(table, seed):
    rng, names, draft = random.Random(seed), editing.names_in(FULL, table), FULL
    awkward = [*names, None, "hour", "U2", f"{names[0]} (row 2)"]
    renames = [(rng.randrange(len(names)), rng.choice(awkward)) for _ in range(12)]
    for row, name in [*renames, *enumerate(rng.sample(names, len(names)))]:
        draft = unpack(pack(editing.set_cells(draft, table, {row: {"name": name}})))[0]
    assert links_by_position(draft.case) == links_by_position(FULL.case)


def test_a_repeated_name_is_reported_once():
    draft = editing.set_cells(FULL, "buses", {0: {"name": "3"}})
    assert [(fault.table, fault.field) for fault in remarks.mistakes(draft)] == [("buses", "name")]


def test_references_stay_with_a_row_of_a_repeated_name_when_rows_are_copied_and_deleted():
    draft = editing.set_cells(FULL, "units", {2: {"name": "G1"}})
    draft = editing.delete_rows(editing.copy_rows(draft, "units", [1]), "units", [0])
    assert draft.case.unit_names == ("G2", "G2 (2)", "G1")
    assert [(pin.unit, pin.hour) for pin in draft.case.pins] == [("G1", 2)]


def test_units_do_not_move_to_a_bus_that_shares_the_name_of_a_deleted_one():
    draft = editing.delete_rows(editing.set_cells(FULL, "buses", {2: {"name": "1"}}), "buses", [0])
    assert {fault.unit for fault in draft.faults} == {"G1", "G2", "storage 1", "plant 2"}


def test_whole_rows_that_are_written_in_another_order_keep_their_references():
    rows = FULL.tables["buses"][["name", "load_share"]].to_dict("records")
    case = editing.set_cells(FULL, "buses", dict(enumerate(reversed(rows)))).case
    assert (case.buses, case.units) == (FULL.case.buses[::-1], FULL.case.units)
