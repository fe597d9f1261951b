"""UnitCommitment.jl and Egret. The expected fields are worked by hand from their documents."""

import gzip
import json

import pytest

from sfuc import CaseError, Line, Pin, RenewablePlant, StorageUnit, load_case
from sfuc.formats.limits import MAX_BYTES
from tests.formats.peer_files import egret, errors_of, import_files, notices_of, ucjl


def changed(make, path, value, **more):
    data = inner = make()
    *parents, last = path.split("|")
    for key in parents:
        inner = inner[key]
    inner[last] = value
    return import_files({"case.json": data}, **more)


def test_unit_commitment_jl():
    case = import_files({"case.json.gz": gzip.compress(json.dumps(ucjl()).encode())}).case
    cheap, peaker = case.units
    assert (case.demand, case.reserve, case.shedding_cost) == ((60, 100), (5, 6), 1000)
    assert (case.bus_shares() * case.demand).round(9).tolist() == [[10, 10], [50, 90]]
    assert (cheap.must_run, cheap.min_up, cheap.cost_points) == (True, 2, ((10, 100), (100, 1000)))
    assert (peaker.starts, peaker.ramp_up, peaker.history) == (((1, 100), (4, 400)), 95, -3)
    assert case.pins == (Pin("peaker", 1, False),)
    assert case.renewable_availability().round(9).tolist() == [[15, 5], [5, 5]]
    assert [plant.must_take for plant in case.renewables] == [False, True]
    assert case.storage == (
        StorageUnit(name="battery", bus="b", p_max=3, charge_max=4, energy_max=8,
                    charge_efficiency=0.5,
              initial_energy=0, final_energy=0, cost_linear=2),
    )  # fmt: skip
    assert case.lines == (Line(name="ab", from_bus="a", to_bus="b", reactance=0.25, limit=40),)


def test_the_older_reserve_and_wind_of_unit_commitment_jl():
    data = ucjl() | {"Reserves": {"Spinning (MW)": 7}, "Parameters": {"Time (h)": 2}}
    data["Generators"]["wind"] = {
        "Bus": "b", "Production cost curve (MW)": [0, [20, 10]],
        "Production cost curve ($)": [0, 0], "Provides spinning reserves?": False,
    }  # fmt: skip
    case = import_files({"case.json": data}).case
    assert case.reserve == (7, 7)
    assert case.renewables == (RenewablePlant(name="wind", bus="b", p_max=20, profile=(1, 0.5)),)


def test_egret():
    case = import_files({"case.json": egret()}).case
    gas, oil = case.units
    assert (case.demand, case.reserve, case.shedding_cost) == ((60, 100), (5, 5), 1_000_000)
    assert gas.cost_points == ((10, 207), (20, 407), (60, 1207), (100, 2407))
    assert (gas.starts, gas.min_up) == (((1, 21), (3, 41)), 2)
    assert (gas.startup_limit, gas.shutdown_limit) == (40, None)  # the minimum and half a ramp
    assert (oil.cost_linear, oil.hot_start_cost, case.pins) == (40, 50, (Pin("oil", 2, True),))
    battery = case.storage[0]
    assert (
        battery.initial_state_of_charge,
        battery.final_state_of_charge,
        battery.discharge_efficiency,
    ) == (5, 5, 0.5)
    assert (case.lines[0].reactance, case.lines[0].limit) == (0.2, 55)


@pytest.mark.parametrize(
    ("make", "path", "value", "named"),
    [
        (ucjl, "Contingencies", {"c1": {"Affected lines": ["ab"]}}, "Contingencies (c1)"),
        (ucjl, "Price-sensitive loads", {"p": {"Bus": "a"}}, "Price-sensitive loads (p)"),
        (ucjl, "Reserves|f", {"Type": "flexiramp"}, "flexiramp reserve (f)"),
        (ucjl, "Reserves|r|Shortfall penalty ($/MW)", 3, "reserve at $3/MWh"),
        (ucjl, "Generators|peaker|Reserve eligibility", [], "give no reserve (peaker)"),
        (
            ucjl,
            "Generators|peaker|Maximum daily starts",
            1,
            "'Maximum daily starts' of generators (peaker)",
        ),
        (ucjl, "Generators|peaker|Investment cost ($)", 5, "whether to build"),
        (ucjl, "Generators|peaker|Production cost curve (MW)", [10, [100, 90]], "hourly changes"),
        (ucjl, "Storage units|battery|Loss factor", 0.1, "Loss factor (battery)"),
        (ucjl, "Transmission lines|ab|Flow limit penalty ($/MW)", 2, "a line at $2/MWh (ab)"),
        (egret, "elements|branch|ab|violation_penalty", 2, "soft limit"),
        (egret, "elements|branch|ab|transformer_phase_shift", 2, "phase_shift (ab)"),
        (egret, "elements|dc_branch", {"cable": {}}, "dc_branch (cable)"),
        (egret, "elements|zone", {"z": {"regulation_up_requirement": 4}}, "regulation_up"),
        (egret, "system|spinning_reserve_requirement", 4, "spinning_reserve_requirement"),
        (egret, "elements|load|p", {"bus": "a", "p_load": 1, "p_price": 0}, "price-sensitive"),
        (egret, "elements|generator|gas|startup_curve", [5], "startup_curve (gas)"),
        (egret, "elements|storage|battery|ramp_up_input_60min", 1, "ramp limits (battery)"),
        (egret, "elements|generator|gas|max_starts", 0, "'max_starts' of generators (gas)"),
        (egret, "elements|bus|a|load", 5, "'load' of buses (a)"),
        (egret, "system|carbon_price", 5, "'carbon_price' of the system"),
        (egret, "elements|generator|gas|must_run", 1, "must_run, which Egret ignores"),
        (egret, "elements|generator|gas|initial_status", -0.4, "fractional initial_status"),
        (egret, "elements|generator|gas|startup_fuel", [[1, 9], [3, 2]], "costs that fall"),
        (egret, "elements|generator|gas|startup_fuel", [[1, 2], [1.2, 9]], "an hour apart"),
        (egret, "elements|storage|battery|discharge_efficiency", 0.9, "Egret's ignoring"),
        (egret, "elements|shunt", {"s": {"bus": "a", "gs": 2}}, "conductance, gs (s)"),
        (egret, "elements|branch|ab|violation_penalty", 9000, "a line at $9,000/MWh (ab)"),
        (egret, "system|reserve_requirement", 90, "reserve at $100,000/MWh"),
        (egret, "elements|load|town|p_load", 8, "generate more than the load"),
        (egret, "elements|generator|sun|p_cost", -5, "discharging at once"),
        (ucjl, "Generators|peaker|Ramp up limit (MW)", 20, "one ramp above the minimum"),
        (ucjl, "Generators|peaker|Initial status (h)", None, "left to be generated"),
        (ucjl, "Buses|a|Shunt (MW)", 3, "'Shunt (MW)' of buses (a)"),
    ],
)
def test_what_is_outside_the_model_is_left_out_only_on_request(make, path, value, named):
    assert named in errors_of(changed(make, path, value))
    agreed = changed(make, path, value, leave_out=True)
    assert agreed.case is not None
    assert named in notices_of(agreed)


@pytest.mark.parametrize(
    ("make", "path", "value", "named"),
    [
        (ucjl, "Parameters|Time step (min)", 15, "time steps of 15 minutes"),
        (ucjl, "Parameters|Time horizon (h)", 1e12, "more than the limit of 744"),
        (ucjl, "Buses|b|Load (MW)", [1], "Buses.b.Load (MW) has 1 entries, not 2"),
        (ucjl, "Generators|peaker|Bus", "x", "Generators.peaker.Bus: no bus is named 'x'"),
        (egret, "system|time_period_length_minutes", 30, "time steps of 30 minutes"),
        (egret, "elements|branch", {}, "buses that no line joins (a and b)"),
        (egret, "elements|generator|oil|p_cost|values", {"3": 1}, "of degree 2 at most"),
    ],
)
def test_faults_are_named_whatever_the_user_says(make, path, value, named):
    assert named in errors_of(changed(make, path, value, leave_out=True))


@pytest.mark.parametrize(
    ("make", "path", "value"),
    [
        (egret, "elements|generator|gas|must_run", 0),
        (egret, "elements|generator|gas|pg", {"data_type": "time_series", "values": [1, 2]}),
        (egret, "elements|generator|gas|startup_curve", []),
        (egret, "elements|shunt", {"s": {"bus": "a", "gs": 0, "bs": 4, "shunt_type": "fixed"}}),
        (egret, "elements|area", {"north": {"spinning_reserve_requirement": 0}}),
        (ucjl, "Parameters|Base MVA", 100),
        (ucjl, "Buses|a|Load (MVAr)", 3),
    ],
)
def test_a_field_that_cannot_change_the_answer_raises_no_question(make, path, value):
    assert changed(make, path, value).case == import_files({"case.json": make()}).case is not None


def test_python_asks_and_takes_the_answer(tmp_path, caplog):
    path = tmp_path / "day.json.gz"
    path.write_bytes(gzip.compress(json.dumps(ucjl() | {"Contingencies": {"c": {}}}).encode()))
    with pytest.raises(CaseError, match=r"(?s)Contingencies.*ignore_unclear=True"):
        load_case(path)
    assert load_case(path, ignore_unclear=True).name == "day"
    assert "left out: Contingencies (c)" in caplog.text


def test_gzip_is_unpacked_only_within_the_limit():
    packed = gzip.compress(bytes(MAX_BYTES + 1), 1)
    assert "unpacks to more than the limit" in errors_of(import_files({"a.json.gz": packed}))
    assert "cut short" in errors_of(import_files({"a.json.gz": packed[:99]}))
