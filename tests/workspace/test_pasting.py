"""Pastes into the editor's tables, and the remarks on missing values and unused inputs."""

import random
from dataclasses import replace

import pytest

from sfuc import whatif
from sfuc.importer.pasted import MAX_CHARACTERS
from sfuc.importer.reader import read
from sfuc.importer.sources import Source
from sfuc.workspace import Draft, editing, remarks
from sfuc.workspace.draft import sample_draft
from sfuc.workspace.pasting import EXTENT, OVERWRITE, REPLACE, paste
from tests.support.homework import CASE, FIELDS, UNITS_TEXT

TEN = sample_draft("ten_unit")
BLANK = Draft.blank("Homework", 1, 1)
LOAD = ["demand", "reserve"]
HEADED = "Unit\tPmin\tPmax\tFixed ($/h)\tLinear ($/MWh)\tQuadratic\n" + UNITS_TEXT


def demand(draft):
    return column(draft, "load", "demand")


def column(draft, table, name):
    return draft.tables[table][name].to_numpy(object, na_value=None).tolist()


def overwritten(draft, table, row, columns, text, **answers):
    """The outcome of a paste that raises no question but those answered."""
    answers = {key.replace("_", " "): answer for key, answer in answers.items()}
    outcome = paste(draft, table, row, list(columns), text, {EXTENT: OVERWRITE, **answers})
    assert outcome.question is None, outcome.question.text
    return outcome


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
    outcome = paste(BLANK, "units", 0, list(FIELDS), units)
    draft = paste(outcome.draft, "load", 0, LOAD, "170\t520\t1100\t330").draft
    assert draft.case == CASE and outcome.summary == "Pasted 3 rows."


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
        "0\t170\n1\t520\n2\t1100\n3\t330",
        "Hour\tLoad\n0\t170\n1\t520\n2\t1100\n3\t330",
        "0\t1\t2\t3\n170\t520\t1100\t330",
        "00:00\t170\n01:00\t520\n02:00\t1100\n03:00\t330",
        "Hour\tLoad\tHour\tLoad\n1\t170\t3\t1100\n2\t520\t4\t330",
        "H1\t170\nH2\t520\nH3\t1100\nH4\t330",
        "1\t170\n2\t520\n3\t1100\n4\t330\nTotal\t2120",
        "Hour\t1\t2\t3\t4\tTotal\nLoad\t170\t520\t1100\t330\t2120",
        "170\r\n520\r\n1.100\r\n330\r\n",
        "Stunde;Last\n1;170,0\n2;520\n3;1.100\n4;330",
        "Load (GW)\n0.17\n0.52\n1.1\n0.33",
        "Winter day\nHour\tLoad\n\tMW\n1\t170\n2\t520\n3\t1100\n4\t330",
        "| Hour | Load |\n|---|---|\n| 1 | 170 |\n| 2 | 520 |\n| 3 | 1100 |\n| 4 | 330 |",
        "Time,Load\n"
        + "".join(
            f"2024-01-01 0{hour}:00,{mw - 10}\n2024-01-01 0{hour}:30,{mw + 10}\n"
            for hour, mw in enumerate([170, 520, 1100, 330])
        ),
        "Hour\tDemand (MW)\n1\t170\n2\t520\n3\t1100\n4\t330",
    ],
)
@pytest.mark.parametrize("columns", [LOAD, ["hour", *LOAD]])
def test_a_load_is_taken_as_a_row_or_a_column(text, columns):
    assert demand(paste(BLANK, "load", 0, columns, text).draft) == [170, 520, 1100, 330]


def test_any_block_lands_where_it_was_put_and_nothing_else_moves():
    rng, ten = random.Random(5), sample_draft("ten_unit")
    for _ in range(25):
        row, first = rng.randrange(11), rng.randrange(1, 6)
        names = list(FIELDS[first : first + rng.randint(1, 3)])
        block = [[rng.randrange(1, 9999) / 8 for _ in names] for _ in range(rng.randint(1, 4))]
        text = "\n".join("\t".join(map(str, line)) for line in block)
        units = overwritten(ten, "units", row, FIELDS[first:], text, decimal="point").draft.tables[
            "units"
        ]
        assert units[names][row : row + len(block)].to_numpy().tolist() == block
        assert units.drop(columns=names)[:10].equals(ten.tables["units"].drop(columns=names))


def test_a_short_paste_says_which_hours_stay_and_how_a_mark_was_read():
    outcome = overwritten(sample_draft("four_unit"), "load", 0, LOAD, "1,050\n400")
    assert demand(outcome.draft)[:3] == [1050, 400, 600]
    assert "keeps its values in hours 3 to 8" in outcome.summary
    assert outcome.notes == ["Read '1,050' as 1050."]


@pytest.mark.parametrize("line_break", ["\n", "\r\n"])
def test_blanks_keep_their_place_on_every_side_of_a_block(line_break):
    rng = random.Random(22)
    for _ in range(60):
        row, names = rng.randrange(1, 6), list(FIELDS[1 : 1 + rng.randint(1, 3)])
        block = [[rng.choice([None, rng.randrange(2, 999)]) for _ in names] for _ in range(4)]
        block[rng.randrange(4)][rng.randrange(len(names))] = 1000
        text = "".join("\t".join(str(cell or "") for cell in line) + line_break for line in block)
        outcome = paste(TEN, "units", row, list(FIELDS[1:]), text)
        for name, cells in zip(names, zip(*block, strict=True), strict=True):
            old = column(TEN, "units", name)
            assert column(outcome.draft, "units", name) == [*old[:row], *cells, *old[row + 4 :]]
        assert outcome.notes == []


def test_blanks_keep_their_place_in_the_load_but_add_no_hours():
    assert demand(paste(TEN, "load", 1, LOAD, "\n500\n80\n").draft)[:5] == [
        700,
        None,
        500,
        80,
        1000,
    ]
    assert demand(paste(TEN, "load", 22, LOAD, "500\n\n\n\n").draft)[22:] == [500, None]


@pytest.mark.parametrize(
    "text", ["950\n1.150\n1.200", "950\t1.150\t1.200", "950, 1.150, 1.200", "1.150\n1.200"]
)
def test_a_german_thousand_is_never_taken_for_one_megawatt(text):
    outcome = paste(TEN, "load", 4, LOAD, text)
    if outcome.question:
        assert outcome.draft is TEN and "'1.150'" in outcome.question.text
        outcome = paste(TEN, "load", 4, LOAD, text, {outcome.question.key: "comma"})
    assert outcome.cells.columns["demand"][-2:] == [1150, 1200]
    assert "'1.150' as 1150" in " ".join(outcome.notes)


def test_three_decimals_that_suit_their_column_need_no_question():
    mistyped = editing.set_cells(TEN, "units", {3: {"cost_linear": "17x"}})
    outcome = paste(mistyped, "units", 3, ["cost_linear"], "17.925")
    assert outcome.draft.case.units[3].cost_linear == 17.925 and outcome.notes == []


@pytest.mark.parametrize("columns", [LOAD, ["hour", *LOAD]])
def test_one_row_of_the_load_is_not_three_demands(columns):
    def hour_3(draft):
        assert demand(draft)[:2] + demand(draft)[3:] == demand(TEN)[:2] + demand(TEN)[3:]
        return draft.case.demand[2], draft.case.reserve[2]

    assert hour_3(paste(TEN, "load", 2, columns, "3\t300\t30").draft) == (300, 30)
    assert hour_3(paste(TEN, "load", 2, columns, "300\t30").draft) == (300, 30)
    assert paste(TEN, "load", 7, columns, "3\t300\t30").question.options == {
        "hour": "Hour 3, with Demand (MW) 300 and Reserve (MW) 30",
        "down": "Demand (MW) in hours 8 to 10",
    }
    answers = {"single_line": "hour", "first_hour": "own"}
    assert hour_3(overwritten(TEN, "load", 7, columns, "3\t300\t30", **answers).draft) == (300, 30)


def test_numbers_between_spaces_are_separate_hours():
    outcome = paste(TEN, "load", 1, LOAD, "150 260 330")
    assert demand(outcome.draft)[:5] == [700, 150, 260, 330, 1000]
    assert "split at spaces into 3 columns" in outcome.notes[0]
    assert "one number or two" in paste(TEN, "load", 1, LOAD, "150 260").question.text


def test_hours_that_differ_from_the_selection_are_asked_about():
    text = "Hour\tLoad\n3\t5\n4\t6"
    assert (
        "begins at hour 3, but hour 1 is selected"
        in paste(TEN, "load", 0, LOAD, text).question.text
    )
    for answer, expected in (("own", [700, 750, 5, 6]), ("selected", [5, 6, 850, 950])):
        outcome = overwritten(TEN, "load", 0, LOAD, text, first_hour=answer)
        assert demand(outcome.draft)[:4] == expected


def test_hours_with_a_gap_or_a_blank_row_are_not_taken_for_demand():
    assert "first column" in paste(TEN, "load", 0, LOAD, "1\t500\n3\t600\n7\t700").question.text
    outcome = overwritten(TEN, "load", 0, LOAD, "1\t500\n2\t600\n\t\n4\t700")
    assert demand(outcome.draft)[:5] == [500, 600, None, 700, 1000]


def test_long_lines_are_asked_about():
    text = "500\t600\t700\n50\t60\t70"
    case = overwritten(TEN, "load", 0, LOAD, text, long_lines="stacked").draft.case
    assert (case.demand[:3], case.reserve[:3]) == ((500, 600, 700), (50, 60, 70))
    wrapped = overwritten(TEN, "load", 0, LOAD, text, long_lines="wrapped")
    assert demand(wrapped.draft)[:6] == [500, 600, 700, 50, 60, 70]


@pytest.mark.parametrize("headings", ["", "Name\tP min (MW)\tP max (MW)\n", "Unit\tPmin\tPmax\n"])
@pytest.mark.parametrize("total", ["Total\t30\t300", "Summe\t\t300", "\t30\t300"])
def test_a_total_is_no_unit(headings, total):
    outcome = paste(BLANK, "units", 0, list(FIELDS), f"{headings}A\t10\t100\nB\t20\t200\n{total}")
    assert column(outcome.draft, "units", "name") == ["A", "B"]
    assert "total" in " ".join(outcome.notes)


def test_a_total_that_does_not_add_up_is_asked_about():
    text = "A\t10\t100\nTotal\t5\t50\nB\t20\t200"
    assert "'Total' a total" in paste(BLANK, "units", 0, list(FIELDS), text).question.text
    for answer, names in (("total", ["A", "B"]), ("data", ["A", "Total", "B"])):
        draft = overwritten(BLANK, "units", 0, FIELDS, text, total=answer).draft
        assert column(draft, "units", "name") == names


@pytest.mark.parametrize(
    "names", [["North Gas 1", "Big Coal Plant"], ["Unit", "2"], ["Coal, old"], ['6" pipe', "B"]]
)
def test_a_column_of_names_stays_as_it_is(names):
    draft = paste(TEN, "units", 1, list(FIELDS), "\n".join(names)).draft
    assert column(draft, "units", "name")[1 : 1 + len(names)] == names


def test_an_unknown_heading_is_asked_about_and_a_unit_of_measure_is_converted():
    text = "Name\tColour\nA\tred"
    assert "'Colour' could not be matched" in paste(BLANK, "units", 0, ["name"], text).question.text
    draft = overwritten(BLANK, "units", 0, FIELDS, text, column_2="fuel").draft
    assert column(draft, "units", "fuel") == ["red"]
    outcome = paste(BLANK, "units", 0, ["p_max"], "5 GW")
    assert (
        column(outcome.draft, "units", "p_max") == [5000] and "'5 GW' as 5000" in outcome.notes[0]
    )


@pytest.mark.parametrize(
    "text",
    [
        "Unit\tPmax (kW)\tMarginal cost ($/kWh)\nA\t100000\t0.02\nB\t200000\t0.03",
        "Unit\tA\tB\nPmax (MW)\t100\t200\nMarginal cost\t20\t30",
        "Unit,Pmax,Heat rate (MMBtu/MWh),Fuel price ($/MMBtu)\nA,100,10,2\nB,200,10,3",
        "Table 1\nUnit\tPmax\tVariable cost\n\tMW\t$/MWh\nA\t100\t20\nB\t200\t30",
    ],
)
def test_units_are_pasted_as_they_are_imported(text):
    draft = paste(TEN, "units", 0, list(FIELDS), text, {EXTENT: REPLACE}).draft
    source = Source(name="units", data=text.encode(), table="units")
    assert draft.case.units == read([source], base=TEN.tables, take=["units"]).case.units
    assert [(unit.p_max, unit.cost_linear) for unit in draft.case.units] == [(100, 20), (200, 30)]


def test_a_shorter_load_replaces_the_table_or_overwrites_its_first_hours():
    hours = [400 + 10 * hour for hour in range(8)]
    text = "\n".join(map(str, hours))
    asked = paste(TEN, "load", 0, LOAD, text)
    assert asked.draft is TEN and "8 hours over 24" in asked.question.text
    assert list(asked.question.options.values()) == ["Replace the table", "Overwrite these cells"]
    assert demand(overwritten(TEN, "load", 0, LOAD, text).draft) == hours + demand(TEN)[8:]
    replaced = paste(TEN, "load", 0, LOAD, text, {EXTENT: REPLACE}).draft
    assert demand(replaced) == hours and replaced.case.reserve == tuple(mw / 10 for mw in hours)


def test_replaced_units_keep_no_old_value_and_only_the_pins_of_their_own_names():
    pinned = whatif.pin_unit(whatif.pin_unit(TEN.case, "U1", [9], on=True), "U3", [9], on=True)
    text = "Coal\t0\t900\t0\t10\nU1\t0\t800\t0\t20"
    case = paste(
        TEN.with_case(pinned), "units", 0, list(FIELDS), text, {EXTENT: REPLACE}
    ).draft.case
    assert case.unit_names == ("Coal", "U1") and [pin.unit for pin in case.pins] == ["U1"]
    assert {(unit.hot_start_cost, unit.cost_quadratic, unit.min_up) for unit in case.units} == {
        (0, 0, 1)
    }


def test_new_names_over_old_costs_are_asked_about_at_any_length():
    text = "\n".join(f"G{number}\t0\t100" for number in range(12))
    assert "present values of No-load" in paste(TEN, "units", 0, list(FIELDS), text).question.text


@pytest.mark.parametrize(
    ("row", "first", "text"), [(0, 2, "400"), (0, 4, "20\n30"), (1, 0, "A\t1\t99\nB\t2\t99")]
)
def test_a_correction_of_some_cells_needs_no_question(row, first, text):
    outcome = paste(TEN, "units", row, list(FIELDS[first:]), text)
    assert outcome.question is None and len(outcome.draft.case.units) == 10


def test_any_text_is_pasted_asked_about_or_refused():
    rng = random.Random(3)
    words = ["", "0", "1", "2", "1.200", "4,5", "Total", "Hour", "Load", "Pmax", "Unit", "x y", '"']
    words += ["01:00", "-", "5%", "MW", "---", "1e999"]
    for _ in range(150):
        table, draft = rng.choice(["units", "load"]), TEN
        names = list(TEN.tables[table])
        separator, width = rng.choice("\t\t,; "), rng.randint(1, 4)
        lines = [separator.join(rng.choices(words, k=width)) for _ in range(rng.randint(1, 4))]
        place = (rng.randrange(3), names[rng.randrange(3) :], "\n".join(lines))
        answers = {}
        try:
            while (outcome := paste(draft, table, *place, answers)).question:
                assert outcome.question.key not in answers and outcome.draft is draft, place
                answers[outcome.question.key] = rng.choice([*outcome.question.options] or ["60"])
        except ValueError as error:
            assert type(error) is ValueError and "zip" not in str(error), place
        else:
            assert outcome.summary and outcome.cells.row_count > 0, place


@pytest.mark.parametrize(
    ("table", "columns", "text", "cause"),
    [
        ("units", FIELDS[4:], "1\t2\t3", "3 cells wide, and there is room for 2 columns"),
        ("units", FIELDS[1:], "1\t2\n3\tmany", "'many', for P max .MW. in row 2"),
        ("units", FIELDS[2:], "5 h", "not a number in MW"),
        ("units", FIELDS, "\t\n", "no cells"),
        ("load", LOAD, "Hour\tLoad\n3\t5\n4\t6\n7\t6", "do not count up in ones"),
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
