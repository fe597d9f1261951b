"""Any valid case, however its rows are named, comes back from every format that sfuc writes."""

import csv
import io
import json
import random
from dataclasses import replace

import pytest

import sfuc
from sfuc import Bus, Case, Line, Pin, RenewablePlant, StorageUnit, Unit, load_case, save_case
from sfuc.case import to_tables
from sfuc.case.fields import FIELDS, TABLES
from sfuc.case.headings import field_label
from sfuc.explain.display import tables_in_use
from sfuc.explain.result_summary import by_hour
from sfuc.formats.csv_files import case_files, case_zip, frame_csv, result_csv
from sfuc.formats.workbook import case_workbook, result_workbook
from sfuc.importer import reader
from sfuc.importer.cells.headers import parse_heading
from sfuc.workspace import Workspace, links, saving
from sfuc.workspace.draft import Draft
from tests.importer.support import TEN, case_of, errors_of, folder, notices_of, reading
from tests.support.random_cases import random_full_case

AWKWARD_NAMES = [
    "Solar 100 MW", "Wind (kW)", "50%", "PV [GW]", "Demand", "demand", "Load", "reserve", "Hour",
    "time", "Date", "Total", "Sum", "Average", "name", "p_max", "MW", "$/MWh", "1", "01", "1.0",
    "Bus 1", "bus 01", "1e3", "1,5", "1.200", "-5", "nan", "inf", "NA", "None", "TRUE", "-", "---",
    "#N/A", "#REF!", "# note", "=1+1", "'=x", "+x", "@x", "''", '"', 'a,"b";c', "a;b;c;d;e", "a|b",
    "a\tb", "two\nlines", "a\rb", "a\n\nb", "2024-01-01", "12:00", "sep=;", "_x000D_", "x005F_",
    "bell\x07", "\ufeffmark", "东站", "Süd", "mpc.version = 2", "x = [1 2; 3 4]", "<table>",
    "Table d(i,j)", "Note: prices are in k$", "a", "A", "a  b", "a b",
]  # fmt: skip


def awkward_case(seed):
    """A random case with every component, in which each name and label is an awkward one."""
    rng = random.Random(seed)
    case = random_full_case(seed, rng.randint(1, 4), rng.randint(1, 5), buses=rng.choice([1, 3]))
    plants = [
        RenewablePlant(
            name="",
            p_max=rng.choice([0, 100, 1e9, rng.random()]),
            cost_linear=rng.choice([0, -1 / 3]),
            bus=case.units[0].bus,
            profile=[rng.choice([0, 1, 1e-7, rng.random()]) for _ in case.demand],
        )
        for _ in range(rng.randint(0, 2))
    ]
    old_buses = sorted({row.bus for row in (*case.units, *case.renewables, *case.storage)})
    old_buses = dict.fromkeys([*old_buses, *(bus.name for bus in case.buses)])
    bus = dict(zip(old_buses, rng.sample(AWKWARD_NAMES, len(old_buses)), strict=True))

    def renamed(rows, **fields):
        names = rng.sample(AWKWARD_NAMES, len(rows))
        return [
            replace(row, name=name, **{field: change(row) for field, change in fields.items()})
            for row, name in zip(rows, names, strict=True)
        ]

    placed = {"bus": lambda row: bus[row.bus]}
    fuelled = placed | {"fuel": lambda row: rng.choice(AWKWARD_NAMES)}
    units = renamed(case.units, **fuelled)
    return replace(
        case,
        name=rng.choice(AWKWARD_NAMES),
        units=units,
        pins=[Pin(unit.name, 1, rng.random() < 0.5) for unit in units if rng.random() < 0.5],
        renewables=renamed([*case.renewables, *plants], **fuelled),
        storage=renamed(case.storage, **placed),
        buses=[replace(row, name=bus[row.name]) for row in case.buses],
        lines=renamed(
            case.lines, from_bus=lambda row: bus[row.from_bus], to_bus=lambda row: bus[row.to_bus]
        ),
    )


def with_one_name(name):
    """The last row of every table has this name."""
    buses = [Bus(name="north", weights=[1, 2]), Bus(name=name, weights=[3, 0.5])]
    return Case(
        [Unit(name=name, p_max=200, cost_linear=30, fuel=name, bus=name)],
        [100, 150],
        pins=[Pin(name, 1, True)],
        renewables=[RenewablePlant(name=name, p_max=100, profile=[0.5, 0.8], bus=name)],
        storage=[StorageUnit(name=name, p_max=5, energy_max=10, bus=name)],
        buses=buses,
        lines=[Line(name=name, from_bus="north", to_bus=name, reactance=0.1)],
    )


@pytest.fixture
def no_guessing(monkeypatch):
    monkeypatch.setattr(reader, "_read_tables", lambda *_, **__: pytest.fail("it was guessed"))


@pytest.mark.usefixtures("no_guessing")
@pytest.mark.parametrize("seed", range(30))
def test_any_case_comes_back_from_its_files_with_its_name(seed, tmp_path):
    case = awkward_case(seed)
    for target in ("folder", "book.xlsx", "archive.zip"):
        save_case(case, tmp_path / target)
        back = load_case(tmp_path / target)
        assert (back, back.name) == (case, case.name)


@pytest.mark.parametrize("seed", range(10))
def test_any_case_comes_back_from_a_link_and_from_saved_work(seed):
    case, workspace, linked = awkward_case(seed), Workspace(), Workspace()
    workspace.open(Draft.of(case))
    links.open_link(linked, links.link_text(workspace))
    assert linked.draft.case == saving.restore(saving.save(workspace)).draft.case == case


@pytest.mark.usefixtures("no_guessing")
@pytest.mark.parametrize("seed", range(3))
def test_any_case_comes_back_from_its_results_workbook(seed):
    case = awkward_case(seed)
    back = case_of(folder({"result.xlsx": result_workbook(sfuc.solve(case, "milp"))}))
    assert (back, back.name) == (case, case.name)


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_a_name_is_only_a_name_in_every_table(name):
    case = with_one_name(name)
    assert case_of(folder(case_files(case))) == case
    # A window is cut by the importer's other steps.
    assert case_of(folder(case_files(case), hours=2)) == case


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_a_name_does_not_change_the_export_to_pypsa(name, tmp_path):
    case = with_one_name(name)
    case = replace(case, pins=[], storage=[replace(case.storage[0], final_energy=0)])
    curve = [(0, 0), (50, 1000), (200, 7000)]
    case = replace(case, units=[replace(case.units[0], cost_linear=0, cost_points=curve)])
    sfuc.save_pypsa(case, tmp_path)
    back = load_case(tmp_path)
    assert back.units[0].cost_points == tuple(curve)
    assert back.renewable_availability() == pytest.approx(case.renewable_availability())
    assert back.bus_shares() * back.demand == pytest.approx(case.bus_shares() * case.demand)


def edited(data, *, separator=",", change=lambda rows: rows):
    rows = list(csv.reader(io.StringIO(data.decode(), newline="")))
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator).writerows(change(rows))
    return buffer.getvalue()


@pytest.mark.parametrize("name", ["Solar 100 MW", "Wind (kW)", "Demand", "50%", "Hour", "Total"])
def test_a_copy_that_was_edited_by_hand_gives_the_same_case(name):
    case = with_one_name(name)
    files = case_files(case)
    with_semicolons = {file: edited(data, separator=";") for file, data in files.items()}
    assert case_of(folder(with_semicolons)) == case
    renamed = files["units.csv"].replace(b"p_max", b"Capacity (MW)")
    assert case_of(folder(files | {"units.csv": renamed})) == case
    noted = edited(files["units.csv"], change=lambda rows: [[*row, "comment"] for row in rows])
    assert case_of(folder(files | {"units.csv": noted})) == case


@pytest.mark.parametrize(
    ("name", "heading", "cells"),
    [
        ("Solar 100 MW", "SOLAR 100 MW", (0.5, 0.8)),
        ("Solar 100 MW", "solar_100_mw", (0.5, 0.8)),
        ("Solar\xa0100\xa0MW", "Solar 100 MW", (0.5, 0.8)),
        ("Solar 100 MW", "Solar 100 MW (MW)", (50, 80)),
        ("Solar 100 MW", "Solar 100 MW (%)", (50, 80)),
        ("Farmwood", "Farmwood MW", (50, 80)),
        ("Süd", "Su\u0308d", (0.5, 0.8)),
    ],
)
def test_a_profiles_unit_of_measure_is_only_what_follows_the_plants_name(name, heading, cells):
    case = with_one_name(name)
    profiles = f"hour,{heading}\n1,{cells[0]}\n2,{cells[1]}\n"
    assert case_of(folder(case_files(case) | {"profiles.csv": profiles})) == case


@pytest.mark.usefixtures("no_guessing")
def test_a_users_own_files_in_the_documented_format_are_exact():
    found = folder(
        {
            "units.csv": "cost_linear, p_max, name\n30, 200, Gas\n10, 1.200, Total\n",
            "load.csv": "reserve,demand\n,100\n5,150\n",
            "renewables.csv": "name,p_max\nDemand (kW),100\n",
            "profiles.csv": "Demand (kW),hour\n0.5,1\n,2\n",
        }
    )
    units = [
        Unit(name="Gas", p_max=200, cost_linear=30),
        Unit(name="Total", p_max=1.2, cost_linear=10),
    ]
    plant = RenewablePlant(name="Demand (kW)", p_max=100, profile=[0.5, 1])
    assert case_of(found) == Case(units, [100, 150], [0, 5], renewables=[plant])
    assert "blanks in 'Demand (kW)' are 1" in notices_of(found)


@pytest.mark.parametrize("row", ["Total,300,", "Total,300,40", ",300,40", "Average,150,20"])
def test_a_total_that_was_added_by_hand_is_not_a_unit(row):
    units = f"name,p_max,cost_linear\nA,100,10\nB,200,30\n{row}\n"
    found = folder({"units.csv": units, "load.csv": "hour,demand\n1,50\n"})
    assert case_of(found).unit_names == ("A", "B")


def test_a_saved_unit_named_total_stays_though_its_capacity_is_the_sum_of_the_others():
    sizes = {"A": 100, "B": 200, "Total": 300}
    case = Case([Unit(name=name, p_max=mw, cost_linear=9) for name, mw in sizes.items()], [50])
    assert case_of(folder(case_files(case))) == case


def test_only_the_whole_case_brings_its_name(tmp_path):
    named = replace(TEN, name="Winter peak")
    assert case_of(folder({"x.xlsx": case_workbook(to_tables(TEN), "Edited")})).name == "Edited"
    assert case_of(reading(load=case_zip(named))).name == ""
    save_case(named, tmp_path / "mine")
    save_case(TEN, tmp_path / "mine")
    assert load_case(tmp_path / "mine").name == "mine"


@pytest.mark.parametrize("content", ["", "{", "[1]", json.dumps({"case_name": 5})])
def test_a_damaged_name_does_not_keep_the_case_from_opening(tmp_path, content):
    save_case(TEN, tmp_path / "mine")
    (tmp_path / "mine" / "sfuc.json").write_text(content)
    assert load_case(tmp_path / "mine").name == "mine"


def test_a_cell_that_a_workbook_would_cut_short_is_refused():
    with pytest.raises(sfuc.CaseError, match="32,767 characters"):
        case_workbook(replace(TEN, units=[replace(TEN.units[0], name="x" * 40_000)]))


# Every field differs from its default in some row.
# fmt: off
EVERY_FIELD = Case(
    [
        Unit(name="coal", p_min=1, p_max=90, cost_fixed=100, cost_linear=20, cost_quadratic=0.01,
             min_up=3, min_down=2, hot_start_cost=50, cold_start_cost=80, cold_start_hours=7,
             shutdown_cost=5, initial_hours=1, initial_power=40, ramp_up=0, ramp_down=0.5,
             startup_limit=30, shutdown_limit=35, must_run=True, fuel="coal", co2_rate=3, bus="1"),
        Unit(name="gas", p_min=0.5, p_max=50, cost_points=[(0.5, 300), (50, 1200)],
             start_tiers=[(1, 10), (4, 20)], cold_start_hours=9, initial_hours=1, bus="2"),
    ],
    [60, 70],
    [5, 6],
    pins=[Pin("gas", 2, False)],
    renewables=[RenewablePlant(name="Solar 100 MW", fuel="solar", p_max=100, cost_linear=-2,
                               must_take=True, bus="2", profile=[0.1, 0.2])],
    storage=[StorageUnit(name="battery", p_max=1, charge_max=0.8, energy_min=0.1, energy_max=0.9,
                         charge_efficiency=0.9, discharge_efficiency=0.8, initial_energy=0.5,
                         final_energy=0.4, cost_linear=2, bus="1")],
    carbon_price=10,
    shedding_cost=900,
    buses=[Bus(name="1", load_share=2, x=1, y=2, weights=[1, 2]), Bus(name="2", weights=[3, 1])],
    lines=[Line(name="a", from_bus="1", to_bus="2", reactance=0.1, limit=40),
           Line(name="b", from_bus="1", to_bus="2", reactance=0.2, limit=0)],
)
# fmt: on
LOAD_TABLE_RENEWABLES = replace(TEN, renewable_min=[1] * 24, renewable_max=[9] * 24)
ONLY_COLD_STARTS = Case([Unit(name="A", p_max=9, cost_linear=1, cold_start_cost=7)], [5, 6])
SHOWN_CASES = [EVERY_FIELD, LOAD_TABLE_RENEWABLES, ONLY_COLD_STARTS]


def as_reported(case):
    table_titled = {spec.title: table for table, spec in TABLES.items()}
    return {
        f"{table_titled[title]}.csv": frame.to_csv(sep="\t", index=False)
        for title, frame in tables_in_use(case).items()
    }


def test_these_cases_show_every_field():
    for table, fields in FIELDS.items():
        text = "".join(as_reported(case).get(f"{table}.csv", "") for case in SHOWN_CASES)
        assert all(field_label(field) in text or field.name == "hour" for field in fields), table


@pytest.mark.parametrize("case", [*SHOWN_CASES, with_one_name("Demand")])
def test_the_reports_tables_import_with_the_same_meaning(case):
    assert case_of(folder(as_reported(case))) == case


@pytest.mark.parametrize("no_load", ["No-load ($/h)", "Fixed ($/h)"], ids=["today", "0.2.0"])
@pytest.mark.parametrize("case", SHOWN_CASES)
def test_the_editors_tables_import_with_the_same_meaning(case, no_load):
    files = {}
    for table, frame in to_tables(case).items():
        labels = {field.name: field_label(field) for field in FIELDS[table]}
        if table == "units":
            labels["cost_fixed"] = no_load
        if len(frame):
            files[f"{table}.csv"] = frame.rename(columns=labels).to_csv(sep="\t", index=False)
    assert case_of(folder(files)) == case


@pytest.mark.parametrize("heading", ["Cold after (h)", "cold after", "Cold After [hours]"])
def test_cold_after_counts_from_the_end_of_the_minimum_down_time_in_any_table(heading):
    units = f"Unit,Pmax,Marginal cost,MDT,Hot start,Cold start,{heading}\nA,900,10,4,5,9,"
    assert case_of(reading(units + "3")).units[0].starts == ((4, 5), (8, 9))
    assert "Is it counted from the shutdown" in errors_of(reading(units + "12"))


@pytest.mark.parametrize("respell", [str.upper, lambda text: text.replace("(", "\uff08")])
def test_the_shown_headings_are_known_in_another_case_or_width(respell):
    for table, fields in FIELDS.items():
        for field in fields:
            assert parse_heading(respell(field_label(field)), table).role == field.name


def test_an_empty_row_does_not_end_a_shown_table():
    case = with_one_name("Demand")
    case = replace(
        case, renewables=[RenewablePlant(name="W", p_max=9, bus="north"), *case.renewables]
    )
    files = as_reported(case)
    files["renewables.csv"] = files["renewables.csv"].replace("\nDemand", "\n\nDemand")
    assert case_of(folder(files)) == case


def test_a_schedule_gives_its_demand_and_reserve_but_not_the_renewables_available():
    case = Case(TEN.units[:1], [200, 300], [5, 6], renewable_max=[90, 400])
    result = sfuc.solve(case)
    for table in (frame_csv(by_hour(result)), result_csv(result, "hours")):
        assert "the output that was used" in errors_of(reading(load=table))
        back = case_of(reading(load=table, ignore_unclear="yes"))
        assert (back.demand, back.reserve) == (case.demand, case.reserve)
        assert back.renewable_max == (0, 0)
