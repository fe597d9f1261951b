"""Pastes into the editor's tables, and the remarks on missing values and unused inputs."""

import random
from dataclasses import replace

import pytest

from sfuc.workspace import Draft, editing, remarks
from sfuc.workspace.draft import sample_draft
from sfuc.workspace.pasting import MAX_CHARACTERS, paste
from tests.support.homework import CASE, FIELDS, UNITS_TEXT

BLANK = Draft.blank("Homework", 1, 1)
LOAD = ["demand", "reserve"]
HEADED = "Unit\tPmin\tPmax\tFixed ($/h)\tLinear ($/MWh)\tQuadratic\n" + UNITS_TEXT


def demand(draft):
    return draft.tables["load"]["demand"].tolist()


@pytest.mark.parametrize(
    "units",
    [
        UNITS_TEXT,
        UNITS_TEXT.replace("\n", "\r\n") + "\r\n",
        UNITS_TEXT.replace(".", ","),
        UNITS_TEXT.replace("\t", ","),
        UNITS_TEXT.replace("\t", " "),
        HEADED,
        HEADED.replace("Fixed", "No-load"),
    ],
)
def test_a_paste_grows_the_unit_table(units):
    draft, message = paste(BLANK, "units", 0, list(FIELDS), units)
    draft, _ = paste(draft, "load", 0, LOAD, "170\t520\t1100\t330")
    assert draft.case == CASE and message == "Pasted 3 rows."


@pytest.mark.parametrize(
    "text",
    [
        "170\t520\t1100\t330",
        "170\n520\n1100\n330\n",
        "170, 520, 1100, 330",
        "170 520 1100 330",
        "[170, 520, 1100, 330]",
        "170\n520\n1,100\n330",
        "Load\t170\t520\t1100\t330",
        "Hour\t1\t2\t3\t4\nLoad\t170\t520\t1100\t330",
        "1\t170\n2\t520\n3\t1100\n4\t330",
        "Hour\tDemand (MW)\n1\t170\n2\t520\n3\t1100\n4\t330",
    ],
)
@pytest.mark.parametrize("columns", [LOAD, ["hour", *LOAD]])
def test_a_load_is_taken_as_a_row_or_a_column(text, columns):
    assert demand(paste(BLANK, "load", 0, columns, text)[0]) == [170, 520, 1100, 330]


def test_any_block_lands_where_it_was_put_and_nothing_else_moves():
    rng, ten = random.Random(5), sample_draft("ten_unit")
    for _ in range(25):
        row, first = rng.randrange(11), rng.randrange(1, 6)
        names = list(FIELDS[first : first + rng.randint(1, 3)])
        block = [[rng.randrange(1, 9999) / 8 for _ in names] for _ in range(rng.randint(1, 4))]
        text = "\n".join("\t".join(map(str, line)) for line in block)
        units = paste(ten, "units", row, list(FIELDS[first:]), text)[0].tables["units"]
        assert units[names][row : row + len(block)].to_numpy().tolist() == block
        assert units.drop(columns=names)[:10].equals(ten.tables["units"].drop(columns=names))


def test_a_short_paste_says_which_hours_stay_and_how_a_mark_was_read():
    draft, message = paste(sample_draft("four_unit"), "load", 0, LOAD, "1,050\t400")
    assert demand(draft)[:3] == [1050, 400, 600]
    assert "keeps its values in hours 3 to 8" in message and "1,050 was read as 1050" in message


@pytest.mark.parametrize(
    ("table", "columns", "text", "cause"),
    [
        ("units", FIELDS[4:], "1\t2\t3", "3 cells wide, and there is room for 2 columns"),
        ("units", FIELDS[1:], "1\t2\n3\tmany", "'many', for P max .MW. in row 2"),
        ("units", FIELDS[2:], "5 GW", "not a plain number"),
        ("units", FIELDS, "Name\tColour\nA\tred", "which column is meant by 'Colour'"),
        ("units", FIELDS, "\t\n", "no cells"),
        ("load", LOAD, "Hour\tLoad\n3\t5\n4\t6", "hour 3 would go into the row of hour 1"),
        ("load", LOAD, "5\n" * 745, "limit of 744 rows"),
        ("load", LOAD, "5" * (MAX_CHARACTERS + 1), "limit of 2,000,000 characters"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_does_not_fit_is_refused_with_its_place(table, columns, text, cause):
    with pytest.raises(ValueError, match=cause):
        paste(BLANK, table, 0, list(columns), text)


def test_a_blank_case_has_things_to_do_but_no_mistake():
    draft = Draft.blank("Homework", 2, 3)
    assert draft.case is None and remarks.mistakes(draft) == []
    assert "P max (MW) of U1 and U2" in remarks.missing_values_text(draft)
    assert "Demand (MW) in hours 1 to 3" in remarks.missing_values_text(draft)
    assert len(remarks.mistakes(editing.set_cells(draft, "units", {0: {"p_max": -1}}))) == 1


def test_a_cell_that_another_replaces_is_named():
    points = editing.set_cells(Draft.of(CASE), "units", {1: {"cost_points": "100:900 400:4000"}})
    assert "Not used for U2: No-load ($/h), Linear ($/MWh)" in " ".join(
        remarks.unused_input_warnings(points)
    )
    assert remarks.unused_input_warnings(Draft.of(CASE)) == []


def test_typed_reserve_is_not_overwritten_by_a_rule():
    typed = editing.set_cells(sample_draft("ten_unit"), "load", {0: {"reserve": 5}})
    assert typed.case.reserve[:2] == (5, 75)


def test_a_sample_is_credited_only_while_it_is_that_sample():
    ten = sample_draft("ten_unit")
    edited = editing.set_cells(ten, "load", {0: {"demand": 701}})
    assert ten.is_sample and not edited.is_sample
    assert (ten.case.name, edited.case.name) == ("Ten-unit system", "Ten-unit system (edited)")
    assert replace(edited, name="Mine").case.name == "Mine"
