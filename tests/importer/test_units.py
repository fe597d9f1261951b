"""Headings, units of measure and ways of giving costs."""

import pytest

from sfuc.importer.cells.headers import parse_heading
from sfuc.importer.cells.roles import ROLES
from tests.importer.support import FIELDS, ROWS, TEN, case, notices, reading, refusal, text, unit

SPELLINGS = {
    "name": "Unit|Unit No.|GEN #|generator_id|Generator Name|G",
    "p_max": "Pmax|P_MAX|Pg_max [MW]|Max Power (MW)|max_output|Capacity|PMax MW|maxGen P|"
    r"$\overline{P}_j$|P̄|power_output_maximum|P^{max}_i",
    "p_min": "Min Gen|Pmin|P min (MW)|Minimum output|min_gen power|Pgmin|P̲|Min stable level",
    "cost_fixed": "No-load cost ($/h)|Fixed cost|NoLoadCost|a (no load cost)",
    "cost_linear": "Marginal cost [€/MWh]|cost_run|Variable Cost|marginal_cost_usd_per_mwh",
    "min_up": "MUT|min up time|Min Up (h)|tminup|t_min_up|MinUpTime|Min Up Time Hr|UT_j|Ton|"
    "min_operation_time|Minimum uptime",
    "min_down": "MDT|min down time|tmindown|Min. Down-Time [hours]|DT|Toff|MinDn",
    "start_cost": "start-up cost|Startup Cost ($)|cost_start|SUC|StartCost|Start costs ($/start)",
    "hot_start_cost": "hot start cost|Hot start-up cost ($)|hc|hot_cost|Start cost (hot)|HSC",
    "cold_start_cost": "cold start cost|coldcost|CSC ($)|Start_cost_cold",
    "cold_start_hours": "cold start hrs|Cold start time (h)|Tcold|cold_hrs",
    "shutdown_cost": "shut down cost|cost_stop|Shutdown cost ($)",
    "initial_hours": "ini state|Initial status (h)|Init. State|InitialHours|initial condition",
    "initial_power": "P0|Initial output (MW)|Pini",
    "ramp_up": "RU|Ramp-up (MW/h)|Ramp up rate|ramp_limit_up|RampUp [MW/min]",
    "ramp": "Ramp Rate MW/Min|ramp",
    "startup_limit": "start-up ramp|ramp_startup_limit",
    "fuel_price": "Fuel Price $/MMBTU|fuel cost",
    "heat_rate": "Heat_rate_MMBTU_per_MWh|Inc. heat rate (Btu/kWh)",
    "variable_om": "Var_OM_cost_per_MWh|VOM|Variable O&M",
    "a": "a|A|a_i|a ($/h)|α|coef_a",
    "bus": "Bus|Bus ID",
    "fuel": "Fuel|Fuel type",
    None: "Area|Qmax|Max up time|Owner|Start time|CO2 cost|Reserve cost|Min up/down|t_max_up|cost",
}


@pytest.mark.parametrize("role", SPELLINGS)
def test_usual_spellings(role):
    read = {header: parse_heading(header, "units").role for header in SPELLINGS[role].split("|")}
    assert read == dict.fromkeys(read, role)


@pytest.mark.parametrize("table", ROLES)
def test_no_spelling_is_claimed_by_two_roles(table):
    for role in ROLES[table].values():
        for spelling in filter(None, [role.name.upper(), *role.spellings.split(", ")]):
            assert parse_heading(spelling, table).role == role.name, spelling


@pytest.mark.parametrize(
    ("headers", "cells", "expected"),
    [
        ("mc,Ramp rate (MW/min)", "7,1.5", {"ramp_up": 90, "ramp_down": 90}),
        ("mc,ramp_up_mw_per_min,ramp", "7,2,30", {"ramp_up": 120, "ramp_down": 30}),
        ("mc,Ramp up (%/min)", "7,0.5", {"ramp_up": 60}),
        ("mc,p_min_pu", "7,0.25", {"p_min": 50}),
        ("mc,Pmin", "7,40 MW", {"p_min": 40}),
        ("mc,MUT (min),MDT", "7,90,2.2", {"min_up": 2, "min_down": 3}),
        ("mc,Start cost (k$)", "7,1.5", {"hot_start_cost": 1500}),
        ("mc,coldcost", "7,40", {"hot_start_cost": 40, "cold_start_cost": 40}),
        ("mc,cold_start_cost", "7,40", {"hot_start_cost": 0, "cold_start_cost": 40}),
        ("mc,RU,RD", "7,-,inf", {"ramp_up": None, "ramp_down": None}),
        ("mc,MUT,Initial status", "7,4,on", {"initial_hours": 4}),
        ("mc,MDT,Initial status", "7,3,0", {"initial_hours": -3}),
        ("mc,U0,Hours off", "7,0,6", {"initial_hours": -6}),
        ("mc,status", "7,-5", {"initial_hours": -5}),
        ("mc,Start up ($),Cold start (h)", "7,40,3", {"hot_start_cost": 40, "cold_start_hours": 3}),
        ("Cost ($/MWh)", "21", {"cost_linear": 21}),
        ("Variable cost (ct/kWh)", "2.1", {"cost_linear": 21}),
        ("Fuel cost ($/MWh),VOM", "21,3", {"cost_linear": 24}),
        ("Heat rate (Btu/kWh),Fuel price ($/MMBtu)", "10440,2", {"cost_linear": 20.88}),
        ("Heat rate,Fuel price,VOM", "10440,2,1", {"cost_linear": 21.88}),
        ("Heat rate (GJ/MWh),Fuel price", "9,3", {"cost_linear": 27}),
        ("Heat rate (GJ/MWh),Fuel price ($/MMBtu)", "1.055056,3", {"cost_linear": 3}),
        ("Efficiency,Fuel price (€/MWh)", "0.4,20", {"cost_linear": 50}),
        ("IHR,No load heat,Fuel cost", "9,100,2", {"cost_fixed": 200, "cost_linear": 18}),
        ("heat rate equation,fuel cost", "100+8P,1.5", {"cost_fixed": 150, "cost_linear": 12}),
        ("Cost function", "0.01P^2 + 8*P + 5", {"cost_fixed": 5, "cost_quadratic": 0.01}),
        ("a (MBtu/h),b (MBtu/MWh),c,fuel price", "500,8,0.002,2", {"cost_quadratic": 0.004}),
        ("a ($/MW^2h),b ($/MWh),c ($/h)", "2,8,3", {"cost_fixed": 3, "cost_quadratic": 2}),
        ("c2,c1,c0", "0.01,8,300", {"cost_fixed": 300, "cost_quadratic": 0.01}),
        ("a,b,c", "0,2,4.8×10⁻⁴", {"cost_fixed": 0, "cost_quadratic": 0.00048}),
    ],
)
def test_conversions(headers, cells, expected):
    found = unit(f"Unit,Pmax,{headers}\nA,200,{cells}\n")
    assert {field: getattr(found, field) for field in expected} == pytest.approx(expected)


@pytest.mark.parametrize("letters", ["abc", "cba"])
def test_the_quadratic_term_is_judged_by_size_and_announced(letters):
    table = text([[*FIELDS[:3], *letters, *FIELDS[6:]], *ROWS])
    assert case(table) == TEN
    assert f"'{letters[2]}' is quadratic" in notices(table)


def test_coefficients_of_like_size_are_asked_about():
    table = "Pmax,a,b,c\n10,0.5,8,2\n"
    assert "--quadratic a" in refusal(table)
    assert (unit(table, quadratic="a").cost_fixed, unit(table, quadratic="c").cost_fixed) == (
        2,
        0.5,
    )


@pytest.mark.parametrize(
    ("headers", "cells", "answers", "field", "value"),
    [
        ("Heat rate", "9", {"fuel_price": 3}, "cost_linear", 27),
        ("a,b,c,Fuel price", "500,8,0.002,2", {"coefficients": "fuel"}, "cost_linear", 16),
        ("a,b,c,Fuel price", "500,8,0.002,2", {"coefficients": "money"}, "cost_linear", 8),
    ],
)
def test_questions_about_fuel(headers, cells, answers, field, value):
    table = f"Pmax,{headers}\n200,{cells}\n"
    assert f"--{next(iter(answers)).replace('_', '-')}" in refusal(table)
    assert getattr(unit(table, **answers), field) == value


def test_columns_with_no_unit_are_asked_about_if_p_max_is_in_kw():
    table = "Pmax (kW),Pmin,Marginal cost\n2000,500,0.2\n"
    assert "--unmarked kW" in refusal(table)
    found = unit(table, unmarked="kW")
    assert (found.p_max, found.p_min, found.cost_linear) == (2, 0.5, 200)


@pytest.mark.parametrize(
    ("header", "cell", "answer", "field", "value"),
    [
        ("T_UP [€/MW]", 3, "min_up", "min_up", 3),
        ("Mindestlaufzeit", 3, "min_up", "min_up", 3),
        ("min_dwon", 3, "min_down", "min_down", 3),
        ("Ramp up", 0.4, "ramp_up:pu", "ramp_up", 80),
        ("Start cost per MW", 5, "start_cost:$/MW", "hot_start_cost", 1000),
        ("Quadratic cost (x10^-3)", 2, "ignore", "cost_quadratic", 0),
        ("Fixed cost ($/MW-yr)", 9000, "ignore", "cost_fixed", 0),
        ("initial", 150, "ignore", "initial_hours", None),
        ("U0", 2, "hours_on", "initial_hours", 2),
        ("status", 1, "initial_on", "initial_hours", 1),
        ("Fuel cost ($/MWh)", 3, "variable_om", "cost_linear", 10),
        ("a", 30, "cost_fixed", "cost_fixed", 30),
    ],
)
def test_an_unclear_column_is_asked_about_and_then_obeyed(header, cell, answer, field, value):
    table = f"Pmax,Marginal cost,{header}\n200,7,{cell}\n"
    assert [column.label for column in reading(table).unclear("units")] == [header]
    assert "--map" in refusal(table)
    assert getattr(unit(table, columns={f"units:{header}": answer}), field) == value
    assert unit(table, ignore_unclear="yes") == unit("Pmax,Marginal cost\n200,7\n")


def test_two_columns_for_one_field_are_asked_about():
    table = "Pmax,Capacity,mc\n200,180,7\n"
    assert len(reading(table).unclear("units")) == 2
    assert unit(table, columns={"units:capacity": "p_max"}).p_max == 180


def test_a_row_can_stand_for_several_units():
    table = "Unit,Pmax,mc,Number of units\nCT,20,7,2\nST,90,5,1\n"
    assert "this many units" in refusal(table)
    assert case(table, columns={"units:4": "copies"}).unit_names == ("CT 1", "CT 2", "ST")


def test_columns_that_are_not_used_are_listed():
    table = text(
        [[*FIELDS, "Area", "Owner", "Water use"], *([*row, 4, "coal", 2.5] for row in ROWS)]
    )
    assert [column.label for column in reading(table).unclear("units")] == ["Water use"]
    assert case(table, ignore_unclear="yes") == TEN
    assert "not used: 'Area', 'Owner' and 'Water use'" in notices(table, ignore_unclear="yes")


def test_a_wrong_name_in_an_answer_is_refused():
    assert "'Pmax' and 'mc'" in refusal("Pmax,mc\n9,7\n", columns={"units:size": "p_max"})
    assert "no column is named 'size'" in refusal(columns={"any:size": "ignore"})


def test_every_fault_is_reported_at_once():
    units = "name,p_min,p_max,cost_linear,initial_hours,min_up\nA,9,5,7,0,1\nA,0,5,nan,1,1.5\n"
    said = refusal(units, "hour,demand\n1,5\n2,\n")
    for words in ("above p_max", "neither on nor off", "duplicate", "finite", "whole", "hour 2"):
        assert words in said


def test_an_initial_output_without_initial_hours_means_online():
    table = "name,p_max,cost_linear,min_up,initial_power\nA,90,7,4,50\nB,90,7,4,0\nC,90,7,4,\n"
    assert [each.initial_hours for each in case(table).units] == [4, None, None]
    offline = "name,p_max,cost_linear,initial_hours,initial_power\nA,90,7,-2,50\n"
    assert "the unit is off" in refusal(offline)


def test_minimum_is_not_taken_for_initial():
    assert "initial" not in refusal("Pmax,mc,Bid above minimum output\n90,7,3\n80,9,4\n")
