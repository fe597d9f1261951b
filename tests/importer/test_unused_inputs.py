"""Every column, table and row of an import is used, known to be harmless, or asked about."""

import random

import pytest

from sfuc import CaseError, load_case, save_case
from sfuc.importer.pending import PendingImport
from sfuc.importer.sources import Source
from tests.importer.support import (
    LOAD,
    TEN,
    UNITS,
    case,
    case_of,
    errors_of,
    folder,
    reading,
    refusal,
    text,
    workbook,
)
from tests.importer.test_component_tables import CLEAN, FULL_CASE, UNTIDY, rows

# An unknown heading is one word of each list. The first has words that are harmless on their own.
FIRST_WORDS = ["", "Zone", "CO2", "Year", "Bus", "Outage", "Extra", "Type", "NOx", "Water", "Index"]
LAST_WORDS = ["levy", "surcharge ($/MWh)", "floor (MW)", "quota", "adder", "derating", "penalty"]
VALID_INPUTS = [{name[:-4]: table for name, table in CLEAN.items()}, UNTIDY]
THREE = "Unit,Pmax,Marginal cost\nA,900,20\nB,500,30\nC,400,40\n"


def unknown_heading(rng):
    return f"{rng.choice(FIRST_WORDS)} {rng.choice(LAST_WORDS)}".strip()


def add_column(rng, tables):
    table = rng.choice([table for name, table in tables.items() if name != "Settings"])
    position = rng.randint(1, len(table[0]))
    table[0].insert(position, unknown_heading(rng))
    for row in table[1:]:
        row.insert(position, str(rng.randint(2, 900)))


def add_table(rng, tables):
    key = rng.choice(["Hour", "Unit", "Item"])
    labels = ["1", "2", "3"] if key == "Hour" else ["A", "B", "C"][: rng.randint(1, 3)]
    table = [[key, unknown_heading(rng)], *([label, str(rng.randint(2, 900))] for label in labels)]
    if rng.random() < 0.5:
        tables[rng.choice(["other", "Sheet9", "contracts", "limits"])] = table
    else:
        rng.choice(list(tables.values())).extend([[], *table])


def add_row(rng, tables):
    table = rng.choice(list(tables.values()))
    numbers = [str(rng.randint(2, 900)) for _ in range(4)]
    row = rng.choice(
        [
            [unknown_heading(rng), numbers[0]],
            [";".join(["Z", *numbers])],
            [f"Reserve is {numbers[0]} MW in every hour"],
        ]
    )
    table.insert(rng.choice([0, len(table)]), row)


def as_files(rng, tables):
    if rng.random() < 0.3:
        return {"case.xlsx": workbook(**tables)}
    return {f"{name}.csv": text(table) for name, table in tables.items()}


@pytest.mark.parametrize("add", [add_column, add_table, add_row])
def test_unknown_numbers_are_never_dropped_unasked(add):
    for seed in range(60):
        rng = random.Random(seed)
        tables = {name: rows(table) for name, table in rng.choice(VALID_INPUTS).items()}
        add(rng, tables)
        found = folder(as_files(rng, tables))
        was_asked = found.case is None and (found.waiting or found.faults)
        was_read = found.case is not None and found.case != FULL_CASE
        assert was_asked or was_read, (seed, found.left_out)


@pytest.mark.parametrize(
    "heading",
    ["Area", "Year built", "Latitude", "Qmax (Mvar)", "EFORd", "Capex ($/kW)", "NOx (kg/MWh)"],
)
def test_a_harmless_column_is_listed_with_its_reason(heading):
    found = reading(text([[*UNITS[0], heading], *([*row, 7] for row in UNITS[1:])]))
    assert case_of(found) == TEN
    assert [(item.what, item.is_harmless) for item in found.left_out] == [
        (f"column {heading!r}", True)
    ]


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("Prohibited zone", "100 120 90"),
        ("Carbon cost", "4 5 6"),
        ("CO2 ($/MWh)", "4 5 6"),
        ("Variable cost", "4 5 6"),
        ("Fuel price ($/MMBtu)", "4 5 6"),
        ("In service", "yes no yes"),
        ("Plant status", "operating retired operating"),
        ("Available", "0 0 0"),
    ],
)
def test_a_column_that_could_matter_is_asked_about(heading, values):
    table = [
        [*row, cell] for row, cell in zip(rows(THREE), [heading, *values.split()], strict=True)
    ]
    assert heading in [column.label for column in reading(text(table)).unclear("units")]


def test_emissions_matter_once_carbon_has_a_price():
    files = {"gens.csv": "Pmax,mc,CO2\n1800,20,950\n", "demand.csv": text(LOAD)}
    assert case_of(folder(files)).units[0].co2_rate == 0
    assert "'CO2' (950) is unclear" in errors_of(folder(files | {"system.csv": "carbon_price\n50"}))


def test_a_cost_that_the_user_maps_does_not_push_out_another():
    table = "Pmax,Marginal cost,Levy\n1800,20,3\n"
    answers = {"units:Levy": "cost_linear"}
    assert "added to 'Levy'" in refusal(table, columns=answers)
    both = case(table, columns=answers | {"units:Marginal cost": "cost_linear"})
    assert both.units[0].cost_linear == 23


def test_zones_that_add_up_to_the_demand_need_no_question():
    table = "Hour,North,South,Total load\n1,40,60,100\n2,80,100,180\n"
    assert case(load=table).demand == (100, 180)
    assert "'North'" in refusal(load=table.replace("40,60", "10,20"))


def test_what_is_left_out_has_its_mw_and_dollars():
    files = {
        "units.csv": "Unit,Pmax,Marginal cost,Levy (cents/kWh)\nA,1500,20,0.4\nB,300,30,1.25\n",
        "load.csv": text(LOAD),
        "contracts.csv": "Seller,Firm (kW),Price ($/MWh)\nX,40000,31\nY,25000,35\n",
    }
    assert "65 MW, $31 to $35/MWh" in errors_of(folder(files))
    found = folder(files, ignore_unclear="yes")
    assert [(item.place, item.amount, item.is_harmless) for item in found.left_out] == [
        ("contracts.csv", "65 MW, $31 to $35/MWh", False),
        ("units.csv", "$4 to $12.50/MWh", False),
    ]


def test_a_further_file_in_a_saved_case_is_asked_about(tmp_path):
    save_case(TEN, tmp_path)
    (tmp_path / "commitment.csv").write_text("unit,1,2\nU1,1,1\n")
    (tmp_path / "todo.txt").write_text("Ask about unit 3 on Monday.\n")
    assert load_case(tmp_path) == TEN
    (tmp_path / "imports.csv").write_text("hour,mw\n1,50\n")
    with pytest.raises(CaseError, match=r"(?s)imports\.csv.*ignore_unclear=True"):
        load_case(tmp_path)
    assert load_case(tmp_path, ignore_unclear=True) == TEN


def test_a_unit_named_total_is_not_dropped_as_a_total():
    assert "labelled as a total" in refusal(THREE + "Total,200,25\n")
    assert len(case(THREE + "Total,1800,90\n").units) == 3


def test_consent_does_not_extend_to_a_file_that_is_added_later():
    files = {"gens.csv": THREE, "demand.csv": text(LOAD), "a.csv": "Item,Quota\nX,5\n"}
    sources = [Source(name, table.encode()) for name, table in files.items()]
    pending = PendingImport()
    pending.use(sources)
    (question,) = pending.reading({}).open_questions
    pending.answer(question.key, "a.csv", "yes")
    assert pending.reading({}).case is not None
    pending.use([*sources, Source("b.csv", b"Item,Levy\nX,5\n")])
    assert "b.csv" in pending.reading({}).open_questions[0].text


@pytest.mark.parametrize(
    "table",
    [
        "Unit,Power (kW),Status,Hours in status\nB,0,off,3\nA,600000,on,5\nC,0,off,2\n",
        "Unit,Output,Hours on,Hours off\nA,600,5,0\nB,0,0,3\nC,0,0,2\n",
    ],
)
def test_a_table_of_initial_states_is_read(table):
    files = {"gens.csv": THREE, "demand.csv": text(LOAD), "Initial conditions.csv": table}
    units = case_of(folder(files)).units
    assert [unit.initial_hours for unit in units] == [5, -3, -2]
    assert units[0].initial_power == 600
