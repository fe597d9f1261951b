"""Tables that look plain but would give wrong numbers if they were read as they stand."""

import pytest

from tests.importer.support import case, demand, reading, refusal, unit


def suggestions(kind, table):
    found = reading(**{kind: table})
    assert found.case is None
    return {f"{kind}:{column.label}": column.guess for column in found.unclear(kind)}


@pytest.mark.parametrize(
    ("header", "cell", "field", "expected"),
    [
        ("Pmin", 0.3, "p_min", 60),
        ("p_min", 0.3, "p_min", 60),
        ("Technical min", 0.3, "p_min", 60),
        ("Min load (%)", 0.3, "p_min", 60),
        ("Ramp up percentage", 0.45, "ramp_up", 90),
        ("RampUp", 0.01, "ramp_up", 120),
        ("Start ramp", 0.5, "startup_limit", 100),
        ("Start cost per MW", 12, "hot_start_cost", 2400),
        ("Ramp up", 0, "ramp_up", ""),
        ("status", 0, "initial_hours", -1),
    ],
)
def test_taking_the_suggestion_for_a_unit_column_gives_the_right_value(
    header, cell, field, expected
):
    second = 1 if header == "status" else cell
    table = f"Plant,Capacity,mc,{header}\nOak,200,7,{cell}\nElm,100,9,{second}\n"
    oak = unit(table, columns=suggestions("units", table))
    assert oak == unit(f"name,p_max,cost_linear,{field}\nOak,200,7,{expected}\n")


@pytest.mark.parametrize(
    ("table", "field", "expected"),
    [
        ("hour,load,reserve\n1,300,0.1\n2,500,0.1\n", "reserve", [30, 50]),
        ("hour,load,Reserve (%)\n1,300,0.1\n2,500,0.1\n", "reserve", [30, 50]),
        ("hour,load,measured in\n1,300,kW\n2,500,kW\n", "demand", [0.3, 0.5]),
        ("hour,load_gw_north\n1,1.5\n2,2.5\n", "demand", [1500, 2500]),
    ],
)
def test_taking_the_suggestion_for_a_load_column_gives_the_right_value(table, field, expected):
    read = case(load=table, columns=suggestions("load", table))
    assert list(getattr(read, field)) == expected


def test_plain_numbers_are_not_questioned():
    assert unit("name,p_min,p_max,cost_linear\nOak,0.3,200,7\n").p_min == 0.3
    assert unit("Plant,Capacity,mc,Min load (%)\nOak,200,7,30\n").p_min == 60
    assert list(case(load="hour,load,Reserve (%)\n1,300,1\n2,500,1\n").reserve) == [3, 5]


def test_columns_without_information_are_not_asked_about():
    table = "Plant,Pmax,mc,a,b,c,zk,capital cost\nOak,200,7,NaN,NaN,NaN,0,5000\n"
    assert unit(table) == unit("name,p_max,cost_linear\nOak,200,7\n")


def test_a_share_is_not_suggested_as_p_max():
    table = "name,p_nom,p_max_pu,mc\nOak,200,0.8,7\n"
    assert suggestions("units", table) == {"units:p_max_pu": None}


def test_a_unit_that_is_not_understood_gets_no_suggestion():
    table = "Plant,Pmax,mc,Ramp (MW/15min)\nOak,200,7,10\n"
    assert suggestions("units", table) == {"units:Ramp (MW/15min)": None}


def test_a_small_c0_is_not_taken_for_the_quadratic_term():
    table = "Plant,Pmax,c2,c1,c0\nOak,200,0,20,0.4\n"
    assert "--quadratic" in refusal(table)
    assert unit(table, quadratic="c").cost_fixed == 0.4


def test_parts_of_a_cost_curve_are_not_ignored():
    table = "name,p_max,cost_linear,cost of segment 2\nOak,200,7,11\n"
    assert list(suggestions("units", table)) == ["units:cost of segment 2"]


def test_q_may_be_output_or_the_quadratic_term():
    table = "Plant,Qmin,Qmax,mc\nOak,20,200,7\n"
    oak = unit(table, columns=suggestions("units", table))
    assert (oak.p_min, oak.p_max) == (20, 200)
    assert list(suggestions("units", "Plant,Pmax,mc,Q,Qmax\nOak,200,7,0.02,9\n")) == ["units:Q"]


def test_units_that_share_a_name_can_be_numbered():
    table = "Station,Pmax,mc\nOak,200,7\nOak,100,9\n"
    assert list(case(table, columns=suggestions("units", table)).unit_names) == ["Oak 1", "Oak 2"]


def test_ten_thousands_of_kilowatts_are_converted():
    assert demand("hour,负荷(万kW)\n1,30\n2,45\n") == [300, 450]


@pytest.mark.parametrize(
    "table",
    [
        "Block,Duration (h),Load\n1,2,300\n2,1,500\n3,3,400\n",
        "Load,Duration (min)\n300,120\n500,60\n400,180\n",
        "Duration,Load\n0-2,300\n2-3,500\n3-6,400\n",
    ],
)
def test_rows_last_as_long_as_they_say(table):
    assert demand(table) == [300, 300, 500, 400, 400, 400]


def test_a_duration_of_zero_is_refused():
    assert "line 3, 'Duration': a row must last" in refusal(load="Duration,Load\n2,300\n0,500\n")


def test_buses_are_not_taken_for_hours():
    table = "Bus,Pd\n1,30\n2,45\n3,20\n"
    assert "a row for each 'Bus'" in refusal(load=table)
    assert demand(table, load_column="Pd") == [30, 45, 20]


def test_a_heading_that_only_mentions_demand_does_not_beat_one_of_its_size():
    assert "Which column" in refusal(load="hour,NAT,southern demand\n1,500,400\n2,520,410\n")
    assert demand("hour,humidity,southern demand\n1,50,400\n2,52,410\n") == [400, 410]


def test_zones_can_be_added_up_where_each_has_every_time():
    table = "hour,zone,load\n1,N,30\n1,S,400\n2,N,35\n2,S,420\n3,N,20\n3,S,380\n"
    assert demand(table, series="sum") == [430, 455, 400]
    assert "--series sum" not in refusal(load=table + "4,N,25\n")


def test_a_day_is_named_by_the_local_clock():
    rows = [f"2024-01-15 0{k + 2}:00,2024-01-15 0{k}:00,{100 + k}\n" for k in range(5)]
    table = "time_utc,time_local,load\n" + "".join(rows)
    assert demand(table, start="2024-01-15 03:00") == [103, 104]


def test_a_date_keeps_its_own_time_of_day():
    rows = "0:00,2024-01-15 22:00,100\n1:00,2024-01-15 23:00,101\n2:00,2024-01-16 00:00,102\n"
    assert demand("local,time_utc,load\n" + rows) == [100, 101, 102]


def test_an_irregular_reading_is_weighted_by_its_duration():
    readings = {"0:00": 60, "0:15": 60, "0:20": 120, "0:30": 60, "0:45": 60, "1:00": 9}
    table = "time,load\n" + "".join(f"{time},{mw}\n" for time, mw in readings.items())
    assert demand(table, hours=1) == [70]


@pytest.mark.parametrize(
    "table",
    [
        ",0\n0,300.0\n1,500.0\n2,400.0\n",
        ",0\n2024-01-15 00:00,300\n2024-01-15 01:00,500\n2024-01-15 02:00,400\n",
        "period,value\n2024-01-15T02,400\n2024-01-15T01,500\n2024-01-15T00,300\n",
    ],
)
def test_series_saved_by_programs(table):
    assert demand(table) == [300, 500, 400]
