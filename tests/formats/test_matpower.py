"""Reading MATPOWER case files."""

import math

import pytest

from sfuc import Line
from sfuc.importer.reader import read
from sfuc.importer.sources import Source
from tests.formats.peer_files import TRIANGLE, errors_of, import_files, notices_of


def changed(old, new, **more):
    assert old in TRIANGLE
    return import_files({"case.m": TRIANGLE.replace(old, new, 1)}, **more)


def test_a_case_is_one_hour_with_the_units_in_service_on():
    found = import_files({"case.m": TRIANGLE.replace("\n", "\r\n")})
    coal, gas = found.case.units
    assert found.case.demand == (150,)
    assert (coal.cost_fixed, coal.cost_linear, coal.must_run, coal.bus) == (5, 10, True, "1")
    assert gas.cost_points == ((20, 600), (50, 1500), (100, 3000), (200, 6000))
    assert (gas.hot_start_cost, gas.shutdown_cost, gas.fuel) == (70, 7, "gas; 100%")
    assert found.case.lines[1:] == (
        Line(name="2-3", from_bus="2", to_bus="3", reactance=0.1),
        Line(name="1-3", from_bus="1", to_bus="3", reactance=0.1, limit=80),
    )
    assert "out of service were dropped (G3)" in notices_of(found)


def test_the_first_version_of_the_format_reads_alike():
    old = TRIANGLE.replace("mpc.version = '2';", "").replace("mpc.", "")
    assert import_files({"case.m": old}).case == import_files({"case.m": TRIANGLE}).case is not None


@pytest.mark.parametrize("ending", ["return;", "end", "function mpc = older"])
def test_nothing_after_the_end_of_the_function_counts(ending):
    longer = f"{TRIANGLE}{ending}\nmpc.baseMVA = 0;\nmpc.bus(:, 3) = 0;\n"
    assert import_files({"case.m": longer}).case.demand == (150,)


def test_a_steep_block_below_pmin_is_named_since_matpower_extends_it():
    costs = "[2 0 0 1 5 0 0 0 0 0; 1 0 0 3 0 0 20 900 200 2700; 2 0 0 1 0 0 0 0 0 0]"
    found = import_files({"case.m": f"{TRIANGLE}mpc.gencost = {costs};"})
    assert "concave part beyond PMIN or PMAX (G2)" in errors_of(found)


def test_a_given_load_is_shared_by_the_buses_and_frees_the_units():
    case = import_files({"case.m": TRIANGLE, "load.csv": "hour,demand\n1,50\n2,150\n"}).case
    assert case.demand == (50, 150)
    assert case.bus_shares().tolist() == [[0, 0], [0, 0], [1, 1]]
    assert not any(unit.must_run for unit in case.units)


@pytest.mark.parametrize(("ten", "ramp"), [(10, 60), (30, None)])
def test_ramps_are_twice_ramp_30_unless_they_contradict_ramp_10(ten, ramp):
    text = TRIANGLE.replace("200, 0\n", "200, 0 0 0 0 0 0 0 0 0 0\n")
    text = text.replace("200, 20", f"200, 20 0 0 0 0 0 0 0 {ten} 30")
    found = import_files({"case.m": text, "load.csv": "hour,demand\n1,50\n"}, leave_out=True)
    assert found.case.units[1].ramp_up == ramp
    assert ("left out: ramps" in notices_of(found)) == (ramp is None)


def test_a_limit_on_the_angle_is_a_limit_on_the_flow():
    line = changed("1 -360 360", "1 -3 3").case.lines[0]
    assert line.limit == pytest.approx(100 * math.pi / 60 / 0.1)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("2 0 1 -360", "2 5 1 -360", "phase shifts (2-3)"),
        ("200, 20", "200, -20", "dispatchable load"),
        ("1 -360 360", "1 -3 4", "unequal limits"),
        ("mpc.genfuel", "mpc.dcline = [1 3 1];mpc.genfuel", "DC lines (1-3)"),
        ("mpc.genfuel", "mpc.reserves.req = 50;mpc.genfuel", "zonal reserves"),
        ("mpc.genfuel", "mpc.A = [1 0];mpc.genfuel", "mpc.A"),
        ("  2 2 0 ", "  2 3 0 ", "several reference buses"),
        ("0 0 1 -360", "0 0 2 -360", "BR_STATUS other than 0 or 1"),
    ],
)
def test_what_is_outside_the_model_is_left_out_only_on_request(old, new, named):
    assert named in errors_of(changed(old, new))
    agreed = changed(old, new, leave_out=True)
    assert agreed.case is not None
    assert named in notices_of(agreed)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("mpc.genfuel", "mpc.bus(:, 3) = 0;\nmpc.genfuel", "line 25 (mpc.bus(:, 3) = 0;) is code"),
        ("= 100;", "= 100 * 2;", "line 3"),
        ("0 0 0];", "0 0 0]';", "is code"),
        ("3 1 140", "3 1 280/2", "line 7, in mpc.bus: '280/2' is not a plain number"),
        ("200, 20", "200", "line 11, in mpc.gen: this row has 9 numbers, but the first has 10"),
        ("2 0 0 2 10 5 0 0", "2 0 0 4 1 0 10 5", "a cubic or higher term (G1)"),
        ("version = '2'", "version = '3'", "mpc.version must be '1' or '2'"),
        ("mpc.gencost", "mpc.other", "has no costs"),
        ("  2, 0", "  9, 0", "G2: no bus is named '9'"),
        ("  2 2 0 ", "  1 2 0 ", "two buses have the number 1"),
    ],
)
def test_faults_are_named_whatever_the_user_says(old, new, named):
    assert named in errors_of(changed(old, new, leave_out=True))


def test_a_window_that_cannot_apply_gets_a_notice():
    found = read([Source("case.m", TRIANGLE.encode())], {"hours": "3"})
    assert "apply only to a table of load (hours)" in notices_of(found)
