"""Validation of renewables, storage, prices and the network. Each fault names its cell."""

import math
from dataclasses import replace

import pandas as pd
import pytest

from sfuc import Case, Unit
from sfuc.case import Bus, Line, RenewablePlant, StorageUnit, from_tables, to_tables
from sfuc.case.fields import TABLES
from tests.case.test_validation import faults

CASE = Case(
    [Unit(name="A", p_max=50, cost_linear=20, bus="1")],
    [20, 30],
    renewables=[RenewablePlant(name="Sun", p_max=9, bus="2", profile=[0, 1])],
    storage=[StorageUnit(name="Bat", p_max=5, energy_max=40, bus="3")],
    buses=[Bus(name="1"), Bus(name="2"), Bus(name="3", load_share=1)],
    lines=[Line(name=f"L{k}", from_bus=str(k), to_bus=str(k + 1), reactance=1) for k in (1, 2)],
)


def faults_after_editing_last_row(table, **fields):
    *rest, last = getattr(CASE, table)
    return faults(CASE, build=replace, **{table: [*rest, replace(last, **fields)]})


@pytest.mark.parametrize(
    ("table", "fields", "expected"),
    [
        (
            "storage",
            {"charge_efficiency": 1.2},
            "storage unit Bat, charge_efficiency: 1.2 is above 1",
        ),
        ("storage", {"discharge_efficiency": 0}, "discharge_efficiency: it must be above 0"),
        ("storage", {"initial_energy": 41}, "initial_energy: 41 MWh is above energy_max"),
        ("storage", {"energy_min": 9, "initial_energy": 8}, "8 MWh is below energy_min"),
        ("storage", {"final_energy": 31}, "final_energy: 31 MWh cannot be reached"),
        ("storage", {"bus": "9"}, "storage, row 1, storage unit Bat, bus: no bus is named '9'"),
        ("renewables", {"profile": [0, 1.01]}, "profiles, hour 2, Sun: 1.01 is above 1"),
        ("renewables", {"profile": [-0.1, 1]}, "profiles, hour 1, Sun: -0.1 is negative"),
        ("renewables", {"profile": [math.nan, 1]}, "hour 1, Sun: nan is not a finite"),
        ("renewables", {"profile": [1]}, "Sun: 1 values for 2 hours"),
        ("renewables", {"bus": ""}, "plant Sun, bus: a bus is required"),
        ("units", {"bus": "9"}, "units, row 1, unit A, bus: no bus is named '9'"),
        ("units", {"co2_rate": -1}, "unit A, co2_rate: -1 is negative"),
        ("lines", {"to_bus": "9"}, "lines, row 2, line L2, to_bus: no bus is named '9'"),
        ("lines", {"to_bus": "1"}, "buses, row 3, bus 3, name: an island"),
        ("lines", {"reactance": 0}, "line L2, reactance: it must not be 0"),
        ("lines", {"reactance": -1e-10}, "line L2, reactance: -1e-10 is within 1e-09 of 0"),
        ("lines", {"reactance": 1e-9}, "line L2, reactance: 1e-09 is over 1e+08 times less"),
        ("lines", {"limit": -5}, "line L2, limit: -5 is negative"),
        ("lines", {"name": "L1"}, "row 2, line L1, name: duplicate name"),
        ("buses", {"load_share": 0}, "buses, load_share: the weights must add up"),
        ("buses", {"weights": [1, 0]}, "bus_load, hour 2: the weights must add up"),
    ],
)
def test_a_fault_names_its_cell(table, fields, expected):
    (fault,) = faults_after_editing_last_row(table, **fields)
    assert expected in str(fault)


def test_a_line_from_a_bus_to_itself_is_refused():
    loop = Line(name="L3", from_bus="2", to_bus="2", reactance=1)
    (fault,) = faults(CASE, build=replace, lines=[*CASE.lines, loop])
    assert str(fault) == "lines, row 3, line L3, to_bus: the line runs from bus 2 to itself"


@pytest.mark.parametrize("table", ["profiles", "bus_load"])
def test_an_hourly_column_must_name_a_plant_or_a_bus(table):
    tables = to_tables(CASE) | {table: pd.DataFrame({"hour": [1, 2], "Moon": [1, 1]})}
    (fault,) = faults(tables, build=from_tables)
    assert (fault.table, fault.field) == (table, "Moon")


def test_without_lines_every_bus_is_ignored():
    assert replace(CASE, lines=(), buses=()).bus_names == ("system",)


def test_the_load_tables_renewables_are_refused_on_a_network():
    (fault,) = faults(CASE, build=replace, renewable_max=[0, 4])
    assert (fault.table, fault.field, fault.row) == ("load", "renewable_max", 2)


@pytest.mark.parametrize("field", ["carbon_price", "shedding_cost"])
def test_a_negative_price_is_refused(field):
    assert (
        str(faults(CASE, build=replace, **{field: -1})[0])
        == f"system, row 1, {field}: -1 is negative"
    )


@pytest.mark.parametrize("table", ["renewables", "storage", "buses", "lines"])
def test_a_table_may_reach_its_row_limit_but_not_pass_it(table):
    def case_with_rows(size):
        rows, last = list(getattr(CASE, table)), getattr(CASE, table)[-1]
        added = [replace(last, name=f"n{k}") for k in range(size - len(rows))]
        new_lines = [Line(name=r.name, from_bus="1", to_bus=r.name, reactance=1) for r in added]
        lines = [*CASE.lines, *new_lines] if table == "buses" else CASE.lines
        return replace(CASE, **{"lines": lines, table: rows + added})

    max_rows = TABLES[table].max_rows
    assert len(getattr(case_with_rows(max_rows), table)) == max_rows
    (fault,) = faults(max_rows + 1, build=case_with_rows)
    assert fault.table == table and f"limit of {max_rows:,}" in fault.message
