"""Real kinds of file that are easy to misread: source code, cost curves and workbooks."""

import io
import random
import zipfile
from datetime import timedelta

import openpyxl
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from sfuc import Case, Unit, load_case, save_case
from sfuc.formats.csv_files import case_zip
from tests.importer.support import case, demand, notices, reading, refusal, saved, unit, workbook

PLAIN = "p_min,p_max,cost_linear,hot_start_cost\n20,300,21,700\n10,200,55,90\n"
MATLAB = "% Pmin Pmax cost_linear startup\nunits = [...\n 20 300 21 700\n 10 200 55 90];\n"
GAMS = """$title A small fleet
Sets i / g1*g2 /, t / t1*t3 /;
* Limits first
Table gen(i,*) 'the units'
      Pmin  Pmax
  U1    20   300
  U2    10   200
+     b   startup
  U1  21  700
  U2  55   90 ;
Parameter dem(t) 'demand (MW)' / t1 100, t2*t3 180 /;
"""


def guesses(table):
    return {column.label: column.guess for column in reading(table).unclear("units")}


@pytest.mark.parametrize(
    "code",
    [
        MATLAB,
        MATLAB.replace("\n", "\r\n"),
        "%\tPmin\tPmax\tmc\tstartup\nsys.gen = [\n\t20\t300\t21\t700;\n\t10\t200\t55\t90;\n];",
        "function g = fleet\ng = [\n% Pmin, Pmax, mc, start cost\n20, 300, 21, 700; % coal, 2 of\n"
        "% 1 2 3 4;\n10 200 ... gas\n 55 90 % it's new\n];",
        "Pmin\tPmax\tmc\tstartup\n20\t300\t21\t700;\n10\t200\t55\t90;\n",
        "% Pmin Pmax mc startup\n20 300 21 700 % coal\n10 200 55 90 % gas turbine\n",
        "Pmin = [20 10]';\nPmax = [300; 200];\nmc = [21, 55]; SUC = [700 90];\n",
        "# Pmin Pmax mc startup\ng = np.array([[20, 300,\n 21, 700],  # coal\n [10, 200, 55, 90]])",
        GAMS,
        "Parameters Pmin(i) / U1 20, U2 10 /\n Pmax(i) /U1 300\n U2 200/\n"
        " mc(i) 'cost in $/MWh' / U1 21, U2 55 /, suc(i) / U1 700, U2 90 /;",
    ],
    ids=range(10),
)
def test_tables_in_code(code):
    assert case(code) == case(PLAIN)


def test_load_in_code():
    assert case(both=GAMS).demand == (100, 180, 180)
    assert case(both=MATLAB + "Load = [100 180 ...\n 260];").demand == (100, 180, 260)
    assert demand("/ t1 100\n t2 180 /") == [100, 180]
    assert demand("Parameter d(t) 'load in GW' / 1 0.1, 2 0.18 /;") == [100, 180]


def test_a_blank_in_a_gams_table_is_placed_by_its_column():
    table = "Table g(i,*)\n    Pmin  Pmax  mc\nA          300  21\nB     10   200  55;"
    assert [(u.p_min, u.p_max) for u in case(table).units] == [(0, 300), (10, 200)]


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (MATLAB.replace("90]", "90] * 2"), "code is never run"),
        (MATLAB.replace(" 90", ""), "line 4 has 3 cells"),
        (MATLAB.replace("]", ""), "never closed"),
        (MATLAB.replace("300", "3*100"), "'3*100' is not a number"),
        (GAMS.replace("t2*t3", "t1"), "not a new label"),
        ("set G := a b;\nparam: pmin pmax :=\n a 1 2\n b 3 4;", "AMPL"),
        (b"MATLAB 5.0 MAT-file\0\0", ".mat"),
        (b"PAR1\0\0", "Parquet"),
    ],
    ids=lambda value: repr(value)[-20:],
)
def test_an_unsupported_format_is_named(code, words):
    assert words in refusal(code)


def test_a_later_change_of_an_array_is_pointed_out():
    assert "is not run" in notices(MATLAB + "units(:, 2) = 2 * units(:, 2);")


def test_a_binary_workbook_is_named():
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("[Content_Types].xml", "")
        archive.writestr("xl/workbook.bin", "")
    assert ".xlsb" in refusal(data.getvalue())


@pytest.mark.parametrize("original", [MATLAB + "Load = [1; 2; 3]';", GAMS], ids=["m", "gms"])
def test_damaged_code_gives_a_case_or_an_error(original):
    rng = random.Random(0)
    for _ in range(150):
        text = list(original)
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(text))
            text[at : at + rng.randint(0, 3)] = rng.choice([*"[];'/*+%\n 9(,", "...", ""])
        found = reading(both="".join(text))
        assert found.case or found.faults or found.waiting


def test_pypsa_ramps_are_shares_even_above_one():
    table = "name,p_nom,marginal_cost,ramp_limit_up\nA,300,20,0.4\nB,200,60,6\n"
    assert [u.ramp_up for u in case(table).units] == [120, 1200]
    assert guesses("name,Pmax,mc,Ramp up\nA,300,20,0.4\nB,200,60,6\n") == {"Ramp up": None}


def test_a_cold_time_may_count_from_the_shutdown():
    head = "Pmax,mc,MDT,Hot start cost,Cold start cost,"
    assert unit(head + "Start Time Cold Hr\n9,7,4,5,20,10\n").starts == ((4, 5), (10, 20))
    assert unit(head + "Time to cold\n9,7,4,5,20,2.5\n").starts == ((4, 20),)
    warm = head + "Time to cold,Warm start cost,Time to warm\n9,7,4,5,20,10,8,6\n"
    assert unit(warm).starts == ((4, 5), (6, 8), (10, 20))
    assert "from the shutdown" in refusal(head + "Cold start time\n9,7,4,5,20,10\n")
    assert unit(head + "Cold start time\n9,7,4,5,20,2\n").starts == ((4, 5), (7, 20))


def test_an_investment_limit_is_not_read_as_p_max():
    table = "Plant,Existing capacity,Max capacity,mc\nA,200,900,20\n"
    assert guesses(table) == {"Max capacity": "ignore"}
    assert unit(table, ignore_unclear="yes").p_max == 200
    assert "p_max" in refusal("Plant,Max_Cap_MW,New_Build,mc\nA,900,1,20\n", ignore_unclear="yes")


@pytest.mark.parametrize(
    ("header", "cell", "guess"),
    [
        ("Ramp_Dn_Percentage", 0.5, "ramp_down:pu"),
        ("Gradient (%)", 0.5, "ramp_up:pu"),
        ("Fixed_OM_Cost_per_MWyr", 9000, "ignore"),
        ("Fixed O&M", 30, "ignore"),
        ("Annual fixed cost", 9000, "ignore"),
        ("Fixed cost ($/MW)", 30, None),
        ("Quadratic cost (x10^-3)", 2, None),
        ("Starting fee per kW", 0.02, "start_cost:per kW"),
        ("Gradient per 15 min", 20, None),
    ],
)
def test_a_suggestion_keeps_what_the_heading_says(header, cell, guess):
    assert guesses(f"Plant,Pmax,mc,{header}\nA,300,7,{cell}\n") == {header: guess}


@pytest.mark.parametrize(
    "columns",
    [
        "Fuel price,Output 0,Output 1,Output 2,Avg heat rate 0,IHR 1,IHR 2\n2,.4,.7,1,12e3,8e3,9e3",
        "Fuel price,Load point 1,Load point 2,IHR 1,IHR 2,No load heat\n2,70,100,8,9,160",
        "No load cost,Breakpoint 1,Incremental cost 1,Breakpoint 2,Incremental cost 2\n"
        "320,70,16,100,18",
    ],
)
def test_segments_make_a_curve(columns):
    table = "Pmin,Pmax," + columns.replace("\n", "\n40,100,")
    assert unit(table).cost_points == ((40, 960), (70, 1440), (100, 1980))


def test_ignoring_columns_is_refused_if_units_lose_their_running_cost():
    table = "Plant,Pmax,VOM,Verbrauch\nA,90,0,9\nB,90,0,8\nC,90,2,7\n"
    assert "2 of the 3 units have no running cost" in refusal(table, ignore_unclear="yes")
    only_om = "Plant,Pmax,VOM,HR part 1\nA,90,3,9\n"
    assert "only running cost is variable O&M" in refusal(only_om, ignore_unclear="yes")


def test_costs_under_unknown_headings_are_joined_and_asked_about():
    data = workbook(
        limits=[["Unit", "Pmax"], ["A", 90], ["B", 80]],
        preise=[["Kraftwerk", "Grenzkosten"], ["B", 9], ["A", 7]],
    )
    assert list(guesses(data)) == ["Grenzkosten"]
    found = case(data, columns={"units:Grenzkosten": "cost_linear"})
    assert [u.cost_linear for u in found.units] == [7, 9]


def test_repeated_names_can_be_numbered():
    table = "name,p_max,cost_linear\nCT,9,7\nCT 1,9,7\nCT,9,7\n"
    assert "numbered_name" in refusal(table)
    found = case(table, columns={"units:name": "numbered_name"})
    assert found.unit_names == ("CT 2", "CT 1", "CT 3")


def test_a_fault_names_the_users_heading():
    said = refusal("Plant,Pmax,mc,Untergrenze\nA,9,7,20\n", columns={"units:4": "p_min"})
    assert "above p_max" in said and "line 2, column 'Untergrenze'" in said


def test_the_sum_of_the_columns_is_offered():
    table = "hour,Bus 1,Bus 2,Bus 3\n1,20,30,50\n2,40,60,80\n"
    assert "--load-column sum" in refusal(load=table)
    assert demand(table, load_column="sum") == [100, 180]
    assert "sum" not in refusal(load="hour,N,S,All\n1,20,30,50\n2,40,60,100\n")


def rewritten(data, old, new):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(out, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return out.getvalue()


def test_a_stored_zero_counts_only_if_it_was_calculated():
    data = workbook(a=[["name", "p_min", "p_max", "cost_linear"], ["A", "=C2/10", 90, 7]])
    data = rewritten(rewritten(data, b"<v></v>", b"<v>0</v>"), b"<v />", b"<v>0</v>")
    assert "no saved value, in cell B2" in refusal(data)
    assert unit(rewritten(data, b'fullCalcOnLoad="1"', b"")).p_min == 0


def test_uncalculated_cells_are_refused_only_where_they_are_read():
    head = ["name", "p_max", "cost_linear", "Owner"]
    assert "in cell A2" in refusal(workbook(a=[head, ["=D2", 90, 7, "x"]]))
    assert unit(workbook(a=[head, ["A", 90, 7, "=A2"]])).name == "A"
    assert "in cell B3" in refusal(load=workbook(a=[["hour", "Load"], [1, "=1"], [2, "=2"]]))
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    for k, cells in enumerate(
        zip(["p_max", "mc", "Pmin"], [90, 7, xlwt.Formula("A2/9")], strict=True)
    ):
        for row, cell in enumerate(cells):
            sheet.write(row, k, cell)
    assert "in cell C2" in refusal(saved(book))


def test_hidden_cells_are_announced():
    book = openpyxl.load_workbook(io.BytesIO(workbook(a=[["Pmax", "mc"], [9, 7], [8, 6]])))
    book.active.row_dimensions[3].hidden = book.active.column_dimensions["B"].hidden = True
    said = notices(saved(book))
    assert "rows were read like the others: 3" in said and "the others: B" in said


def test_midnight_in_a_1904_workbook():
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    book.active.append(["Time", "Load"])
    for hour in range(1, 25):
        book.active.append([timedelta(hours=hour) / timedelta(days=1), hour])
        book.active.cell(hour + 1, 1).number_format = "h:mm"
    assert demand(saved(book)) == list(range(1, 25))


def test_accents_are_marked_for_excel_in_downloads_but_not_in_a_folder(tmp_path):
    original = Case([Unit(name="Süd", p_max=9, cost_linear=7)], [5])
    with zipfile.ZipFile(io.BytesIO(case_zip(original))) as archive:
        assert archive.read("units.csv").startswith(b"\xef\xbb\xbfname")
        assert archive.read("load.csv").startswith(b"hour")
    save_case(original, tmp_path / "a")
    assert (tmp_path / "a/units.csv").read_bytes().startswith(b"name")
    assert case(both=case_zip(original)) == load_case(tmp_path / "a") == original


@pytest.mark.parametrize(
    ("headers", "cells", "rate"),
    [
        ("mc,CO2 (kg/MWh)", "7,400", 0.4),
        ("mc,Emission factor [tCO2/MWh]", "7,0.4", 0.4),
        ("mc,co2_g_per_kwh", "7,400", 0.4),
        ("Heat rate,Fuel price,CO2 (kg/MMBtu)", "8,3,50", 0.4),
        ("mc,CO2", "7,400", 0),
    ],
)
def test_emission_rates(headers, cells, rate):
    table = f"Pmax,Fuel,Bus ID,Bus name,{headers}\n90,gas,4,Elm,{cells}\n"
    found = unit(table)
    assert (found.fuel, found.bus, found.co2_rate) == ("gas", "4", pytest.approx(rate))
    assert bool(rate) != ("not read as co2_rate" in notices(table))


def test_a_title_or_a_heading_is_not_taken_for_gams():
    assert case("Table III (units,costs)\n" + PLAIN.replace(",", ";")) == case(PLAIN)
    table = "Parameter\tA\nPmax (MW)\t90\nRamp (up) (MW/h)\t30\nCost ($/MWh)\t7\n"
    assert unit(table).ramp_up == 30
