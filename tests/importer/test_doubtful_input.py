"""Input that could mean two things is asked about, and input that leaves no doubt is read."""

import json
from dataclasses import replace

import openpyxl
import pytest

from sfuc import Case, RenewablePlant, Unit, load_case, save_case
from sfuc.formats.csv_files import case_files
from sfuc.importer.pending import PendingImport
from sfuc.importer.sources import Source
from tests.importer.support import (
    case,
    case_of,
    demand,
    errors_of,
    folder,
    reading,
    refusal,
    saved,
    workbook,
)

UNITS = "Unit,Pmin,Pmax,Marginal cost\nA,40,160,18\nB,20,90,27\nC,5,60,46\n"
LOAD = "hour,demand\n1,120\n2,205\n"
DAY = [100 + 5 * hour for hour in range(24)]


def with_column(heading, *cells):
    lines = zip(UNITS.splitlines(), (heading, *cells), strict=True)
    return "".join(f"{line},{cell}\n" for line, cell in lines)


def summed_unit(name, count):
    """Every number of a unit with a ``count`` of 2 is the sum of those of two with 1."""
    return Unit(name=name, p_max=100 * count, cost_linear=9 * count, min_up=count, min_down=count)


WITH_TOTAL = Case([summed_unit("A", 1), summed_unit("B", 1), summed_unit("Total", 2)], [50])


@pytest.mark.parametrize("file", ["saved", "saved.xlsx", "saved.zip"])
@pytest.mark.parametrize("name", ["", "Winter"])
def test_saved_rows_that_look_like_totals_come_back(tmp_path, file, name):
    sizes = {"East": 10, "West": 20, "Sum": 30}
    plants = [RenewablePlant(name=plant, p_max=mw) for plant, mw in sizes.items()]
    original = replace(WITH_TOTAL, renewables=plants, name=name)
    save_case(original, tmp_path / file)
    loaded = load_case(tmp_path / file)
    assert (loaded.units, loaded.renewables) == (original.units, original.renewables)


def test_a_saved_row_named_total_stays_when_the_load_is_someone_elses():
    files = case_files(WITH_TOTAL) | {"load.csv": "Hour;Load (kW)\n1;50000\n"}
    assert case_of(folder(files)).units == WITH_TOTAL.units


def test_a_complete_row_of_sums_that_sfuc_did_not_save_is_asked_about():
    files = case_files(WITH_TOTAL) | {"sfuc.json": '{"case_name": "Two units"}'}
    assert "--total-row total" in errors_of(folder(files))
    assert case_of(folder(files, total_row="total")).unit_names == ("A", "B")
    assert case_of(folder(files, total_row="data")).units == WITH_TOTAL.units


@pytest.mark.parametrize(
    "times",
    [
        [f"{hour:02}:00" for hour in range(25)],
        [f"2021-07-{15 + hour // 24} {hour % 24:02}:00" for hour in range(25)],
        [f"2021-07-{15 + hour // 24} {hour % 24:02}:00" for hour in range(6, 31)],
        list(range(25)),
    ],
)
def test_an_hourly_row_that_may_only_close_the_day_is_asked_about(times):
    rows = zip(times, [*DAY, 99], strict=True)
    load = "Hour,Load\n" + "".join(f"{time},{mw}\n" for time, mw in rows)
    assert "--hours 24" in refusal(load=load)
    assert demand(load, hours=24) == DAY
    assert demand(load, hours=25) == [*DAY, 99]


def test_hours_numbered_from_1_to_25_leave_no_doubt():
    load = "Hour,Load\n" + "".join(f"{hour},{mw}\n" for hour, mw in enumerate([*DAY, 99], 1))
    assert demand(load) == [*DAY, 99]


def test_a_cost_that_a_curve_replaces_is_asked_about():
    table = "Unit,Pmin,Pmax,Quadratic cost,cost_points\nA,40,160,0.004,40:900 160:3000\n"
    assert "which 'cost_points' replaces: $0.004/MW²h" in refusal(table)
    assert case(table, ignore_unclear="yes").units[0].cost_points == ((40, 900), (160, 3000))
    assert case(table.replace("0.004", "0")).units[0].cost_points == ((40, 900), (160, 3000))


def test_a_quadratic_cost_next_to_segments_is_asked_about():
    table = "Unit,Pmin,Pmax,Quadratic cost,End,Slope\nA,40,160,0.02,160,18\n"
    columns = {"units:End": "curve_output", "units:Slope": "curve_price"}
    assert "which the cost curve replaces: $0.02/MW²h" in refusal(table, columns=columns)


def test_a_start_up_cost_that_tiers_replace_is_asked_about():
    table = "Unit,Pmax,Marginal cost,Start cost,start_tiers\nA,160,18,700,1:100 5:200\n"
    assert "which 'start_tiers' replaces: $700" in refusal(table)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Number", (3, 2, 2)),
        ("Base load", (30, 20, 0)),
        ("Prohibited zones", ("[50 60]", "[30 40]", "")),
        ("Outage", ("1-2", "", "3-4")),
        ("Commitment", ("must run", "economic", "economic")),
    ],
)
def test_a_column_that_only_looks_like_a_label_is_asked_about(heading, cells):
    assert f"column {heading!r}" in refusal(with_column(heading, *cells))


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Number", (7, 8, 9)),
        ("Base MVA", (100, 100, 100)),
        ("In use since", ("1990-01-31", "1995-03-01", "2001-12-01")),
    ],
)
def test_a_label_needs_no_question(heading, cells):
    assert case(with_column(heading, *cells)) == case(UNITS)


def test_a_cost_next_to_a_formula_is_not_added_unasked():
    table = with_column("Cost function", "310+18P", "140+27P", "60+46P")
    assert "is it in the formula?" in refusal(table)


@pytest.mark.parametrize("units_file", ["units.csv", "generators.csv"])
@pytest.mark.parametrize(
    ("file", "content"),
    [("must_run.csv", "name\nA\nC\n"), ("outages.csv", "unit,from,to\nA,01:00,03:00\n")],
)
def test_a_table_of_commitments_without_numbers_is_asked_about(units_file, file, content):
    assert file in errors_of(folder({units_file: UNITS, "load.csv": LOAD, file: content}))


def test_a_worksheet_whose_note_sets_the_reserve_is_asked_about():
    sheets = {
        "Plants": [["Unit", "Pmax", "Marginal cost"], ["A", 160, 18]],
        "Demand": [["Hour", "Load"], [1, 120], [2, 130]],
    }
    with_note = workbook(**sheets, Assumptions=[["Spinning reserve is 10% of the load"]])
    assert "Spinning reserve is 10%" in refusal(both=with_note)
    assert case(both=workbook(**sheets, About=[["Made for a course"]])).demand == (120, 130)


ARRAYS = "Pmin = [40 20];\nPmax = [160 90];\nmarginal_cost = [18 27];\nload = [120 205 150];\n"
GAMS = """Table gendata(i,*)
    Pmin Pmax b
g1  40   160  18
g2  20   90   27;
Parameter demand(t) /t1 120, t2 205, t3 150/;
"""


@pytest.mark.parametrize(
    ("code", "statement", "named"),
    [
        (ARRAYS, "reserve = 0.1*load;", "reserve = 0.1*load"),
        (ARRAYS, "carbon_price = 30", "carbon_price = 30"),
        (ARRAYS, "load(3) = 200;", "the code that changes load"),
        (GAMS, "Scalar reserve 'share of load' /0.1/;", "/0.1/"),
        (GAMS, "demand(t) = 1.1*demand(t);", "the code that changes demand"),
    ],
)
def test_code_that_would_change_the_case_is_asked_about(code, statement, named):
    assert case(both=code + "T = 3;\ntotal_price = 0;\n").demand == (120, 205, 150)
    assert refusal(both=code + statement).count(named) == 1
    assert case(both=code + statement, ignore_unclear="yes").demand == (120, 205, 150)


def test_watts_are_not_taken_for_megawatts():
    load = "Hour,Load (W)\n1,120000000\n2,205000000\n"
    assert "column 'Load (W)'" in refusal(load=load)
    assert case(load=load, columns={"load:Load (W)": "demand:watt"}).demand == (120, 205)
    solar = "hour,AC output (W)\n1,0\n2,5000000\n"
    files = {"plants.csv": UNITS, "demand.csv": LOAD, "solar.csv": solar}
    assert "plant_profile:watt" in errors_of(folder(files))
    answer = {"profiles:AC output (W)": "plant_profile:watt"}
    assert case_of(folder(files, columns=answer)).renewables[0].p_max == 5


@pytest.mark.parametrize(
    ("measure", "dollars"), [("thousand $", 2e3), ("$000", 2e3), ("万元", 2e4)]
)
def test_multiples_of_a_currency_are_converted(measure, dollars):
    table = with_column(f"Start cost ({measure})", 2, 1, 0)
    assert case(table).units[0].hot_start_cost == dollars


def test_initial_states_may_list_only_some_units():
    files = {"plants.csv": UNITS, "demand.csv": LOAD, "initial.csv": "name,status,hours\nB,1,2\n"}
    found = case_of(folder(files))
    assert [unit.initial_hours for unit in found.units] == [None, 2, None]
    assert not found.pins


def test_costs_by_type_are_joined_to_the_units():
    limits = "Unit,Type,Pmax\nA,coal,160\nB,gas,90\nC,gas,60\n"
    costs = "Type,No load cost,Marginal cost\ngas,140,27\ncoal,310,18\n"
    units = case(f"{limits}\n{costs}").units
    assert [(unit.cost_fixed, unit.cost_linear) for unit in units] == [(310, 18), *[(140, 27)] * 2]


def test_halves_that_were_copied_from_a_pdf_may_differ_in_length():
    load = "Hour Load Reserve Hour Load Reserve\n1 120 12 4 150 15\n2 205 20 5 100 10\n3 270 27\n"
    found = case(load=load)
    assert (found.demand, found.reserve) == ((120, 205, 270, 150, 100), (12, 20, 27, 15, 10))


def test_names_of_several_words_may_be_as_wide_as_the_headings():
    table = (
        "Unit Pmin (MW) Pmax (MW) No load cost ($) Inc. cost ($/MWh) Start cost ($)\n"
        "Big Coal 40 160 310 18 700\nGas 20 90 140 27 240\nOld Oil Peaker 5 60 60 46 35\n"
    )
    costs = {unit.name: unit.cost_linear for unit in case(table).units}
    assert costs == {"Big Coal": 18, "Gas": 27, "Old Oil Peaker": 46}


MATPOWER = """function mpc = two
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 2 100 0 0 0 1 1 0 230 1 1.1 0.9];
mpc.gen = [1 0 0 99 -99 1 100 1 200 0; 2 0 0 99 -99 1 100 1 0 -30];
mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1 -360 360];
mpc.gencost = [2 0 0 3 0 10 0; 2 0 0 3 0 50 0];
mpc.dcline = [1 2 1 0 0 0 0 1 1 -60 60 0 0 0 0 0 0];
"""
PYPSA = {
    "network.csv": "name,pypsa_version\nNet,1.4.0\n",
    "snapshots.csv": ",snapshot\n0,0\n1,1\n",
    "buses.csv": "name\nb\n",
    "loads.csv": "name,bus,p_set\nl,b,50\n",
    "generators.csv": "name,bus,p_nom,marginal_cost\ng,b,100,10\n",
}


def sizes_left_out(files):
    found = folder(files, ignore_unclear="yes")
    assert found.case is not None
    return sorted(omission.amount for omission in found.left_out)


def test_what_a_matpower_case_leaves_out_has_its_mw():
    assert sizes_left_out({"two.m": MATPOWER}) == ["30 MW", "60 MW"]


def test_what_a_pypsa_network_leaves_out_has_its_mw_and_dollars():
    files = PYPSA | {
        "links.csv": "name,bus0,bus1,p_nom\nk1,b,b,35\nk2,b,b,5\n",
        "generators-marginal_cost.csv": ",g\n0,10\n1,14\n",
        "generators-p_set.csv": ",g\n0,\n1,12\n",
    }
    assert sizes_left_out(files) == ["$10 to $14", "12 MW", "40 MW"]


def test_what_a_json_case_leaves_out_has_its_mw():
    generator = {
        "Bus": "b",
        "Production cost curve (MW)": [10, 100],
        "Production cost curve ($)": [100, 1000],
        "Initial status (h)": -1,
        "Initial power (MW)": 0,
    }
    instance = {
        "Parameters": {"Version": "0.3", "Time horizon (h)": 2},
        "Buses": {"b": {"Load (MW)": [50, 60]}},
        "Generators": {"A": generator},
        "Price-sensitive loads": {"p": {"Bus": "b", "Demand (MW)": [17, 11]}},
        "Reserves": {"r": {"Type": "flexiramp", "Amount (MW)": 9}},
    }
    assert sizes_left_out({"case.json": json.dumps(instance)}) == ["17 MW", "9 MW"]


def test_agreeing_to_one_list_of_omissions_answers_no_other_question():
    pending = PendingImport()
    load = b"Hour,Load,Exports\n1,120,5\n2,130,7\n"
    pending.use([Source("two.m", MATPOWER.encode()), Source("day.csv", load, "load")])
    (question,) = pending.reading({}).open_questions
    pending.answer(question.key, question.place, "yes")
    assert [column.label for column in pending.reading({}).unclear("load")] == ["Exports"]


def test_each_files_omissions_need_their_own_consent():
    other = MATPOWER.replace("-60 60", "-70 70")
    first, second = reading(MATPOWER, other).open_questions
    assert reading(MATPOWER, other, columns={first.key: "yes"}).open_questions == [second]


@pytest.mark.parametrize(
    ("position", "row"),
    [
        (1, "Total,65,310,"),
        (3, "Subtotal,60,250,"),
        (3, "Total coal,60,250,45"),
        (4, "System total,65,310,"),
        (4, "All units,,310,"),
    ],
)
def test_a_total_is_no_unit_wherever_it_stands(position, row):
    lines = UNITS.splitlines()
    lines.insert(position, row)
    assert case("\n".join(lines)) == case(UNITS)


@pytest.mark.parametrize("row", ["Thermal,65,310,", "Total oil,5,60,"])
def test_a_row_without_a_cost_that_may_be_a_total_is_asked_about(row):
    assert "line 5, which looks like a total" in refusal(f"{UNITS}{row}\n")


@pytest.mark.parametrize("row", ["Hydro,0,310,", "Hydro,65,310,0", "Total Energies 1,10,70,30"])
def test_a_unit_that_only_resembles_a_total_stays(row):
    assert len(case(f"{UNITS}{row}\n").units) == 4


def test_a_unit_in_a_cells_number_format_is_read():
    book = openpyxl.Workbook()
    for row in (["Hour", "Load"], [1, 120_000], [2, 205_500]):
        book.active.append(row)
    for cell in ("B2", "B3"):
        book.active[cell].number_format = '#,##0 "kW"'
    assert demand(saved(book)) == [120, 205.5]


def test_a_percent_sign_that_a_number_format_appends_is_read():
    book = openpyxl.Workbook()
    for row in (["Hour", "Load", "Reserve"], [1, 300, 10]):
        book.active.append(row)
    book.active["C2"].number_format = '0"%"'
    assert case(load=saved(book)).reserve == (30,)


def test_code_that_only_reshapes_an_array_needs_no_question():
    code = ARRAYS + "load = load';\nPmax = np.array(Pmax)\nsolve(load=load)\n"
    assert case(both=code) == case(both=ARRAYS)


def test_a_loads_number_is_not_taken_for_its_bus():
    files = {
        "plants.csv": with_column("Bus", 1, 2, 3),
        "branches.csv": "From,To,X\n1,2,0.1\n2,3,0.1\n",
        "demand.csv": "Hour,Load 1 (bus 3),Load 2 (bus 1)\n1,70,50\n2,105,100\n",
    }
    buses = case_of(folder(files, load_column="sum")).buses
    assert {bus.name: bus.weights for bus in buses} == {"1": (50, 100), "2": (), "3": (70, 105)}
