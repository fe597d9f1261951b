"""Importing untidy tables of renewable plants, profiles, storage, prices, buses and lines."""

import csv
import io
import random
import zipfile
from dataclasses import replace

import pytest

from sfuc import Case, Unit, load_case, save_case
from sfuc.case import Bus, Line, RenewablePlant, StorageUnit, to_tables
from sfuc.cli import main
from sfuc.formats.csv_files import case_files
from sfuc.importer.reader import read
from sfuc.importer.sources import sources_at
from tests.importer.support import case_of, errors_of, folder, notices_of, text, workbook
from tests.importer.test_any_input import scrambled

FULL_CASE = Case(
    [Unit(name="A", p_max=300, cost_linear=20, fuel="gas", co2_rate=0.4, bus="1")],
    [100, 180, 260],
    renewables=[
        RenewablePlant(name="Sun", fuel="solar", p_max=200, bus="2", profile=[0, 0.5, 0.9])
    ],
    storage=[
        StorageUnit(name="Bat", p_max=50, energy_max=200, charge_efficiency=0.9,
              discharge_efficiency=0.9, initial_energy=50, bus="3")
    ],
    carbon_price=50,
    shedding_cost=5000,
    buses=[Bus(name="1"), Bus(name="2", load_share=30), Bus(name="3", load_share=70)],
    lines=[
        Line(name="1-2", from_bus="1", to_bus="2", reactance=0.1, limit=150),
        Line(name="2-3", from_bus="2", to_bus="3", reactance=0.2),
    ],
)  # fmt: skip
CLEAN = {name: data.decode() for name, data in case_files(FULL_CASE).items()}
UNTIDY = {
    "Generators": "Unit,Pmax,Marginal cost,Fuel type,CO2 (kg/MWh),Node\nA,300,20,gas,400,Bus 1\n",
    "Demand": "Hour,Load (MW)\n1,100\n2,180\n3,260\n",
    "Solar farms": "Site,Type,Capacity (kW),Bus\nSun,solar,200000,2\n",
    "Forecast": "Hour,Sun (MW)\n1,0\n2,100\n3,180\n",
    "Batteries": "Name,Power (MW),Duration (h),Round-trip efficiency (%),Initial SOC (%),Bus\n"
    "Bat,50,4,81,25,3\n",
    "Settings": "Parameter,Value,Unit\nCarbon price,50,$/tCO2\nVOLL,5,$/kWh\n",
    "Bus data": "Bus No,Bus name,Pd (MW),Qd\n1,Elm,0,0\n2,Oak,30,5\n3,Ash,70,9\n",
    "Branch": "From,To,R,X (p.u.),B,Rate A (MVA),Status\n"
    "1,2,0.01,0.1,0.3,150,1\n1,3,0.01,0.1,0.3,150,0\n2,3,0.02,0.2,0.3,0,1\n",
}


def rows(table):
    return list(csv.reader(io.StringIO(table)))


def clean(base=None, columns=None, answers=None, **changed):
    files = CLEAN | {f"{name}.csv": table for name, table in changed.items()}
    files = {name: table for name, table in files.items() if table is not None}
    return folder(files, base=base, columns=(columns or {}) | (answers or {}))


def test_untidy_tables_as_files_sheets_or_an_archive():
    files = {f"{name}.csv": table for name, table in UNTIDY.items()}
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, table in files.items():
            archive.writestr(f"case/{name}", table.replace(",", ";").replace("0.", "0,"))
    book = workbook(**{name: rows(table) for name, table in UNTIDY.items()})
    for given in (files, {"a.zip": data.getvalue()}, {"a.xlsx": book}):
        assert case_of(folder(given)) == FULL_CASE


def test_tables_are_known_by_their_headings_alone():
    tables = list(UNTIDY.values())
    assert case_of(folder({f"t{k}.csv": table for k, table in enumerate(tables)})) == FULL_CASE
    assert case_of(folder({"all.csv": "\n".join(tables)})) == FULL_CASE


def test_names_that_look_like_headings_or_numbers_survive_a_round_trip():
    buses = [Bus(name=name, weights=[k + 1]) for k, name in enumerate(["T", "1", "2", "Total"])]
    original = replace(
        FULL_CASE,
        demand=[100], reserve=(), renewable_min=(), renewable_max=(), storage=(), buses=buses,
        renewables=[
            RenewablePlant(name=n, p_max=9, bus="T", profile=[0.5]) for n in ("time", "load")
        ],
        lines=[Line(name=b.name, from_bus="T", to_bus=b.name, reactance=1) for b in buses[1:]],
    )  # fmt: skip
    assert case_of(folder(case_files(original))) == original


def test_a_bus_with_no_number_is_still_a_bus():
    for head in ("name,load_share", "Bus,Load"):
        found = clean(
            units="name,p_max,cost_linear,bus\nA,300,20,North\n", renewables=None, storage=None,
            profiles=None, buses=f"{head}\nNorth,\nSouth,5\nWest\n",
            lines="from,to,x\nNorth,South,1\nSouth,West,1\n",
        )  # fmt: skip
        assert case_of(found).bus_names == ("North", "South", "West")


@pytest.mark.parametrize(
    "profiles",
    [
        "Hour,sun [%]\n1,0\n2,50\n3,90\n",
        "Hour,Sun\n1,0%\n2,50%\n3,90%\n",
        "Hour,1,2,3\nSun,0,0.5,0.9\n",
        "Sun\n0\n0.5\n0.9\n",
        "Time,Sun\n0:00,0\n0:30,0\n1:00,0.4\n1:30,0.6\n2:00,0.9\n2:30,0.9\n",
        "Hour,Plant,CF\n1,Sun,0\n2,Sun,0.5\n3,Sun,0.9\n",
    ],
)
def test_layouts_of_a_profile(profiles):
    assert case_of(clean(profiles=profiles)) == FULL_CASE


def test_profiles_above_one_are_asked_about():
    table = "hour,Sun\n1,0\n2,50\n3,90\n"
    assert "'Sun' is 90 in line 4" in errors_of(clean(profiles=table))
    assert case_of(clean(profiles=table, answers={"profile-unit": "percent"})) == FULL_CASE
    in_mw = case_of(clean(profiles=table, answers={"profile-unit": "MW"}))
    assert in_mw.renewables[0].profile == (0, 0.25, 0.45)


def test_a_profile_follows_the_loads_window():
    def dated(heading, first, values):
        times = (f"2024-05-{first + k // 24:02} {k % 24}:00" for k in range(len(values)))
        return text([["Time", heading], *zip(times, values, strict=True)])

    load, sun = dated("Load", 1, range(240)), dated("Sun", 2, [k / 100 for k in range(72)])
    found = case_of(clean(load=load, profiles=sun, answers={"start": "2024-05-03", "hours": "2"}))
    assert (found.demand, found.renewables[0].profile) == ((48, 49), (0.24, 0.25))
    assert "runs from" in errors_of(clean(load=load, profiles=sun, answers={"start": "2024-05-09"}))
    assert case_of(clean(answers={"start": "2"})).renewables[0].profile == (0.5, 0.9)


def test_profiles_may_stand_in_the_loads_table_or_alone():
    both = "Hour,Load,Sun\n1,100,0\n2,180,0.5\n3,260,0.9\n"
    assert case_of(clean(load=both, profiles=None)) == FULL_CASE
    output = "Hour,Wind (MW)\n1,10\n2,40\n3,20\n"
    found = clean(renewables=output, profiles=None, lines=None)
    assert case_of(found).renewables == (
        RenewablePlant(name="Wind", fuel="wind", p_max=40, profile=[0.25, 1, 0.5]),
    )
    assert "no profile is given for Sun" in notices_of(clean(profiles=None))


@pytest.mark.parametrize(
    "load",
    [
        "hour,Bus 2,Bus 3\n1,30,70\n2,80,100\n3,0,260\n",
        "hour,2,3\n1,30,70\n2,80,100\n3,0,260\n",
        "hour,Total,Load at bus 2 (MW),Load at bus 3 (MW)\n"
        "1,100,30,70\n2,180,80,100\n3,260,0,260\n",
        "hour,bus,load\n1,2,30\n1,3,70\n2,2,80\n2,3,100\n3,2,0\n3,3,260\n",
    ],
)
@pytest.mark.parametrize("buses", [CLEAN["buses.csv"], None])
def test_load_by_bus_is_placed(load, buses):
    found = case_of(clean(load=load, buses=buses))
    assert found.demand == FULL_CASE.demand
    placed = found.bus_shares() * found.demand
    assert placed.ravel() == pytest.approx([0, 0, 0, 30, 80, 0, 70, 100, 260])


def test_load_is_never_reassigned_to_buses_without_a_notice():
    summed = {"load-column": "sum"}
    stray = "hour,Bus 2,Bus 9\n1,30,70\n2,80,100\n3,0,260\n"
    assert "Which column" in errors_of(clean(load=stray))
    assert "Bus 9: no row of buses has this name" in errors_of(clean(load=stray, answers=summed))
    assert "Bus 9: no row of buses" in errors_of(clean(bus_load=stray))
    zones = clean(load=stray.replace("Bus ", "Zone "), answers=summed)
    assert case_of(zones) and "divided by the buses' load_share" in notices_of(zones)
    short = clean(load="hour,Load,Bus 2,Bus 3\n1,400,130,270\n2,500,180,100\n3,260,0,260\n")
    assert case_of(short) and "do not add up to the demand in hour 2" in notices_of(short)
    assert "says where the load is" in errors_of(clean(buses=None))


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"profiles": "hour,Sun\n1,0\n2,1.2\n3,0\n"}, "profiles, hour 2, Sun: 1.2 is above 1"),
        ({"profiles": "hour,Moon\n1,0\n2,1\n3,0\n"}, "Moon: no row of renewables"),
        ({"profiles": "hour,Sun\n1,0\n2,1\n"}, "2 hours, but the load has 3"),
        ({"profiles": "hour,Sun\n1,0\n2,x\n3,1\n"}, "line 3, hour 2: 'x' is not a number"),
        ({"profiles": "hour,Sun (MW)\n1,0\n2,240\n3,1\n"}, "hour 2: 240 MW is above"),
        ({"storage": "Name,Power,Energy,RTE,Bus\nB,5,9,1.2,1\n"}, "line 2, column 'RTE'"),
        ({"storage": "Name,Power,Energy,Initial SOC,Bus\nB,5,90,50,1\n"}, "MWh, or a share"),
        ({"storage": "Name,Power,Energy,Self discharge,Bus\nB,5,9,0.01,1\n"}, "outside the model"),
        ({"storage": "name,p_max,bus\nB,5,1\n"}, "energy_max: this column is required"),
        ({"lines": "From,To,X\n1,2,0\n2,3,1\n"}, "not be 0 (lines.csv, line 2, column 'X')"),
        ({"lines": "From,To,X\n1,2,1\n2,7,1\n"}, "no bus is named '7'"),
        ({"lines": "From,To,X,Limit (pu)\n1,2,1,2\n2,3,1,2\n"}, "but says pu"),
        ({"lines": "From,To,X (ohm/km)\n1,2,1\n2,3,1\n"}, "'ohm/km'"),
        ({"units": "name,p_max,cost_linear\nA,300,20\n"}, "a bus is required"),
        ({"system": "carbon_price\n5\n6\n"}, "only one row"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_faults_name_the_cell(changed, words):
    assert words in errors_of(clean(**changed))


def test_taps_and_susceptances():
    taps = case_of(clean(lines="fbus,tbus,x,ratio\n1,2,0.1,0\n2,3,0.2,1.05\n"))
    assert [line.reactance for line in taps.lines] == [0.1, 0.21]
    inverse = case_of(clean(lines="from,to,susceptance\n1,2,10\n1,2,5\n2,3,5\n"))
    assert [(line.name, line.reactance) for line in inverse.lines[:2]] == [
        ("1-2", 0.1),
        ("1-2 (2)", 0.2),
    ]


def test_the_command_line_maps_and_skips(tmp_path, capsys):
    save_case(FULL_CASE, tmp_path / "a")
    table = "name,p_max,energy_max,Efficiency,initial_energy,bus\nBat,50,200,81,50,3\n"
    (tmp_path / "a/storage.csv").write_text(table)
    command = ["convert", str(tmp_path / "a"), str(tmp_path / "b")]
    assert main(command) == 2
    assert '--map "Efficiency=storage.round_trip:%"' in capsys.readouterr().err
    assert main([*command, "--map", "Efficiency=storage.round_trip:%"]) == 0
    assert load_case(tmp_path / "b") == FULL_CASE
    assert main([*command, "--skip", "storage,lines"]) == 0
    assert load_case(tmp_path / "b") == replace(FULL_CASE, storage=(), lines=(), buses=())


def test_an_unused_table_in_a_case_gets_a_notice(tmp_path):
    save_case(FULL_CASE, tmp_path / "a")
    for name in ("storage_old.csv", "storage.xlsx", "README.txt"):
        (tmp_path / "a" / name).write_bytes(b"\0")
    found = read(sources_at(tmp_path / "a"))
    assert case_of(found) == FULL_CASE
    assert [notice.place for notice in found.notices] == ["storage.xlsx", "storage_old.csv"]
    sheets = {name[:-4]: rows(table) for name, table in CLEAN.items()}
    book = folder({"a.xlsx": workbook(**sheets, hydro=[["name"], ["Dam"]])})
    assert case_of(book) == FULL_CASE and "sheet hydro: this was not used" in notices_of(book)


def test_lines_under_another_name_do_not_stop_a_case_that_has_no_buses():
    found = clean(
        units="p_max,cost_linear\n300,20\n", lines=None, buses=None, branch=CLEAN["lines.csv"]
    )
    assert not case_of(found).lines and "no unit has a bus" in notices_of(found)


def test_the_current_case_supplies_the_rest():
    base = to_tables(replace(FULL_CASE, storage=()))
    assert case_of(folder({"b.csv": UNTIDY["Batteries"]}, base=base)) == FULL_CASE
    dim = case_of(folder({"f.csv": "Hour,Sun\n1,0\n2,0.1\n3,0.2\n"}, base=base))
    assert (dim.renewables[0].profile, dim.demand) == ((0, 0.1, 0.2), FULL_CASE.demand)
    assert "as the current case's is" in notices_of(folder({"d.csv": UNTIDY["Demand"]}, base=base))
    longer = {"d.csv": UNTIDY["Demand"] + "4,90\n"}
    assert "may be skipped" in errors_of(folder(longer, base=base))
    assert case_of(folder(longer, base=base, skip="renewables")).hours == 4
    new = case_of(folder({"g.csv": "Pmax,mc\n9,7\n", "d.csv": "Hour,Sun\n1,5\n2,6\n"}, base=base))
    assert new.units_only and new.demand == (5, 6)


@pytest.mark.parametrize("seed", range(3))
def test_scrambled_tables_give_a_case_or_an_error(seed):
    rng = random.Random(seed)
    for _ in range(50):
        files = dict(rng.choice([CLEAN, {f"{name}.csv": table for name, table in UNTIDY.items()}]))
        for name in rng.sample(list(files), 2):
            files[name] = text(scrambled(rng, rows(files[name])))
        del files[rng.choice(list(files))]
        answers = rng.choice([{}, {"ignore_unclear": "yes"}])
        found = folder(files, base=rng.choice([None, to_tables(FULL_CASE)]), **answers)
        assert found.case or found.faults or found.waiting


def test_a_reservoir_is_no_renewable_plant():
    dam = "name,p_max,energy_max,bus\npumped hydro,5,9,1\n"
    for name in ("storage", "x"):
        found = case_of(clean(**{"renewables": None, "profiles": None, "storage": None, name: dam}))
        assert (len(found.storage), len(found.renewables)) == (1, 0)


def test_tables_keep_their_numbers_and_the_user_may_overrule_a_kind():
    green = [["Plant", "Pmax", "mc"], ["Hydro", 300, 7]]
    book = workbook(
        a=green, b=rows(CLEAN["lines.csv"]), c=[["Pmax", "mc"], [9, 7]], d=rows(UNTIDY["Demand"])
    )
    assert case_of(folder({"x.xlsx": book}, load_table=4)).renewables[0].name == "Hydro"
    assert case_of(folder({"x.xlsx": book}, units_table=1)).unit_names == ("Hydro",)


def test_a_misspelt_plant_is_not_left_without_its_profile():
    plants = CLEAN["renewables.csv"] + "Gale,wind,9,0,0,1\n"
    table = "Hour,Sun,Gael\n1,0,1\n2,1,0\n3,1,0\n"
    found = clean(renewables=plants, profiles=None, availability=table)
    assert "Gael: no row of renewables" in errors_of(found)


def test_a_column_of_comments_and_an_empty_table_get_notices():
    found = clean(profiles="hour,Sun,note\n1,0,dark\n2,0.5,\n3,0.9,noon\n", batteries="")
    assert case_of(found) == FULL_CASE
    assert "not used: 'note'" in notices_of(
        found
    ) and "batteries.csv: this table has no rows" in notices_of(found)
