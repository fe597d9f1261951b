"""Tables that other people published, read from ../shared. Skipped if it is absent."""

from dataclasses import replace

from sfuc import load_case
from tests.importer.support import (
    DEMAND,
    FIELDS,
    TEN,
    case,
    demand,
    notices,
    reading,
    refusal,
    shared,
)


def published_file(name):
    return shared("wild", name).read_bytes()


def test_units_with_no_header_and_a_load_in_one_row():
    units, load = published_file("headerless_units.csv"), published_file("one_row_load.csv")
    assert "--columns" in refusal(units, load)
    found = case(units, load, columns={"columns": ",".join(FIELDS[1:])})
    assert found.units == (*TEN.units, replace(TEN.units[0], name="U11"))
    assert list(found.demand) == DEMAND


def test_heat_rate_formulas_and_two_hour_steps():
    units, load = published_file("formula_units.csv"), published_file("two_hour_load.csv")
    found = case(units, load)
    assert (found.units[0].cost_fixed, found.units[0].cost_linear) == (308, 13.86)
    assert found.demand == (250, 250, 320, 320, 110, 110, 75, 75)
    assert "held for 2 hours" in notices(units, load)


def test_another_applications_headings():
    columns = reading(published_file("app_units.csv")).found["units"].columns
    assert [column.role for column in columns] == [
        "name", "p_min", "p_max", "cost_linear", "start_cost", "shutdown_cost", "min_up",
        "min_down", "ramp_up", "ramp_down",
    ]  # fmt: skip


def test_stacked_tables_with_unclear_headings():
    data = published_file("stacked_tables.xlsx")
    guesses = {f"units:{c.label}": c.guess for c in reading(both=data).unclear("units")}
    found = case(both=data, columns=guesses, load_column="Pd_max")
    assert found.demand == (150, 300, 200)
    assert [(u.cost_linear, u.hot_start_cost, u.min_up, u.initial_hours) for u in found.units] == [
        (10, 1000, 3, 3), (12, 600, 2, -2), (20, 100, 1, -1),
    ]  # fmt: skip


def test_reversed_coefficients():
    found, known = case(both=published_file("reversed_abc.xlsx")), load_case("ieee118")
    for term in ("cost_fixed", "cost_linear", "cost_quadratic"):
        assert [getattr(u, term) for u in found.units] == [getattr(u, term) for u in known.units]
    assert (found.hours, found.demand[0]) == (24, 4620)


def test_a_grid_operators_export():
    load = published_file("entsoe_load.csv")
    assert [q.key for q in reading(load=load).open_questions] == ["load-column", "start"]
    assert demand(load, load_column="actual", start="2021-01-01")[:2] == [3575, 3385]
    message = refusal(load=load, load_column="actual", start="2021-01-26")
    assert "no value for 2021-01-26 04:00 to 2021-01-26 23:00" in message


def test_a_year_of_hours():
    assert "8,760 hours" in refusal(load=published_file("year_load.csv"))
    assert demand(published_file("year_load.csv"), start=8759) == [2195, 2200]
