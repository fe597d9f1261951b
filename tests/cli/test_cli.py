"""The command line: its output, its exit status, and no traceback."""

import io
import json
import os
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import sfuc
from sfuc.cli import commands, main
from sfuc.cli.arguments import ANSWER_FLAGS
from sfuc.common.paths import ROOT
from tests.importer.support import shared

UNITS = "name,p_min,p_max,cost_linear,hot_start_cost\nbase,10,100,10,0\n峰,5,50,30,7\n"
LOAD = "hour,demand\n1,80\n2,120\n"
BY_HAND = {"units": ["峰", "base"], "commitment": [[0, 1], [1, 1]], "power": [[0, 20], [80, 100]]}
COST = 80 * 10 + 100 * 10 + 20 * 30 + 7


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command in a folder that holds the case ``tiny``; give status, output and errors."""
    monkeypatch.chdir(tmp_path)
    Path("tiny").mkdir()
    Path("tiny/units.csv").write_text(UNITS, encoding="utf-8")
    Path("tiny/load.csv").write_text(LOAD)

    def command(line, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        return main(shlex.split(line)), *capsys.readouterr()

    return command


def test_json_is_all_that_goes_to_standard_output(run):
    status, out, err = run("solve --units tiny/units.csv --load - --json", "80;120;90")
    result = json.loads(out)
    assert (status, result["total_cost"]) == (0, pytest.approx(COST + 900))
    assert result["commitment"] == [[1, 1, 1], [0, 1, 0]]
    assert "notice: standard input" in err


def test_the_summary_has_stages_bound_and_grid(run):
    status, out, err = run("solve tiny --method milp")
    assert (status, err) == (0, "")
    for line in (
        r"Total cost: +\$2,407.00",
        r"Lower bound: \$2,40",
        r"hour_based +\$2,407.00 +3 +0",
    ):
        assert re.search(line, out)
    assert out.endswith("hour   1  2\nbase   #  #\n峰      .  #\n")


def test_the_summary_gives_the_energy_of_each_component(run):
    Path("tiny/storage.csv").write_text("name,p_max,energy_max\nbattery,20,40\n")
    Path("tiny/renewables.csv").write_text("name,p_max\nwind,5\n")
    out = run("solve tiny --method milp")[1]
    assert "\nRenewables:  renewable output 10 MWh\n" in out
    assert re.search(r"\nStorage: +charging (\d+) MWh, discharging \1 MWh\n", out)


def test_a_large_fleet_shares_rows(run):
    Path("tiny/units.csv").write_text("p_min,p_max,cost_linear\n" + "1,1,5\n" * 300)
    Path("tiny/load.csv").write_text("demand\n" + "100\n" * 50)
    grid = run("solve tiny")[1].partition("On (#)")[2]
    assert re.findall(r"\+(\d+) +([#.]+)", grid) == [
        ("99", "#" * 48), ("199", "." * 48), ("99", "##"), ("199", ".."),
    ]  # fmt: skip


def test_no_schedule_is_status_1_with_the_hours(run):
    status, out, _ = run("solve tiny --reserve-percent 50")
    assert status == 1 and "infeasible" in out and "hour 2" in out
    status, out, _ = run("solve tiny --reserve-percent 50 --json --out none")
    assert status == 1 and json.loads(out)["problems"]
    assert run("check tiny none/result.json")[:2] == (1, "The result holds no schedule.\n")


def test_options_reach_the_solver(run):
    out = run("solve ten_unit --json --blocks 2 --start-charge spread")[1]
    wanted = sfuc.solve(sfuc.load_case("ten_unit"), blocks=2, start_charge="spread")
    assert json.loads(out)["total_cost"] == wanted.total_cost


@pytest.mark.parametrize(
    ("changes", "status", "words"),
    [
        ({}, 0, "True cost:   $2,407.00"),
        ({"total_cost": COST}, 0, "which agrees"),
        ({"total_cost": COST - 5}, 1, "is wrong by $5.00"),
        ({"power": [[0, 10], [80, 110]]}, 1, "unit base, hour 2: output is 10 MW above p_max"),
        ({"units": ["base", "base"]}, 2, "峰 missing; base listed twice"),
        ({"power": [[0], [80]]}, 2, "power[1] has 1 entries, not 2"),
        ({"power": [[0, None], [80, 100]]}, 2, "power[0][1] must be a number"),
        ({"commitment": [[0, 2], [1, 1]]}, 2, "0 or 1"),
        ({"total_cost": float("nan")}, 2, "total_cost is not a finite number"),
        ({"units": [[], {}], "status": []}, 2, "units[0] must be"),
    ],
)
def test_checking_anyones_schedule(run, changes, status, words):
    found, out, err = run("check tiny -", json.dumps(BY_HAND | changes))
    assert found == status and words in out + err


@pytest.mark.parametrize("text", ["", "[1]", "{", "[" * 100_000, "{}", "\0"], ids=lambda t: t[:3])
def test_a_malformed_result_is_bad_input(run, text):
    status, out, err = run("check tiny -", text)
    assert (status, out) == (2, "") and err.startswith("error: standard input")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve", "give a CASE"),
        ("solve --units tiny/units.csv", "give a CASE"),
        ("solve nowhere", "no such file"),
        ("solve ''", "no such file"),
        ("solve " + "x" * 5000, "error"),
        ("solve .", "no units.csv"),
        ("solve tiny/units.csv", "no load table"),
        ("solve tiny --time-limit nan", "not a number from 0"),
        ("solve tiny --gap -1", "not a number from 0"),
        ("solve tiny --blocks 0", "blocks must be"),
        ("solve tiny --reserve-percent -5", "reserve-percent must be"),
        ("solve tiny --hours 0", "hours must be"),
        ("solve tiny --start ²", "start must be"),
        ("solve tiny --map p_max", "not COLUMN=FIELD"),
        ("solve tiny --map nothing=p_max", "'nothing' is not the name of one column"),
        ("solve tiny --units-table 9", "not a valid answer for units-table"),
        ("solve tiny --out tiny/units.csv", "--overwrite"),
        ("solve tiny --out tiny/units.csv/deeper", "not a folder"),
        ("convert ten_unit tiny", "--overwrite"),
        ("convert tiny case.json", "saved as a folder or as .xlsx"),
        ("convert tiny t.tex", "not as .tex"),
        ("convert tiny t.tex --to pypsa", "not as .tex"),
        ("solve tiny --out t.tex", "t.tex: a result is saved as a folder or as .json"),
        ("check tiny tiny", "cannot be read"),
        ("app --port 70000", "1 to 65535"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_input_is_status_2_and_changes_nothing(run, line, words):
    status, out, err = run(line)
    assert (status, out) == (2, "") and words in err
    assert Path("tiny/units.csv").read_text(encoding="utf-8") == UNITS


def test_the_flags_that_a_message_offers_resolve_it(run):
    Path("u.csv").write_text("Pmax,mc,T_UP [$/MW]\n200,7,3\n")
    Path("l.csv").write_text("Hour,North zone,South zone\n1,5,6\n2,7,8\n")
    status, _, err = run("convert --units u.csv --load l.csv out")
    offered = re.findall(r"(?m)(--map '.*'|--load-column \"South zone\")", err)
    assert status == 2 and len(offered) == 2
    assert run(f"convert --units u.csv {' '.join(offered)} --load l.csv out")[0] == 0
    case = sfuc.load_case("out")
    assert (case.units[0].min_up, case.demand) == (3, (6, 8))


def test_every_question_of_the_importer_has_a_flag():
    # A paste into a grid has questions of its own, but cannot come from the command line.
    paths = [
        path for path in (ROOT / "sfuc/importer").rglob("*.py") if path.parent.name != "pasted"
    ]
    code = "".join(path.read_text(encoding="utf-8") for path in paths)
    asked = set(re.findall(r'dialog\.(?:ask|numeric_answer)\(\s*"([\w-]+)"', code))
    assert asked | {"units-table", "load-table", "columns", "skip"} == set(ANSWER_FLAGS)


def test_flags_may_stand_between_the_case_and_the_path(run):
    assert run("convert tiny --hours 1 out.xlsx")[:2] == (0, "Wrote out.xlsx: 2 units, 1 hour.\n")


def test_samples_version_and_dashboard(run, monkeypatch):
    monkeypatch.setattr("sfuc.cli.launch.run_dashboard", lambda port: port or 7)
    assert (run("")[0], run("app --port 9")[0]) == (7, 9)
    assert run("samples")[1].startswith("ten_unit ")
    assert run("--version")[1].startswith("sfuc ")


def test_ctrl_c_keeps_the_best_schedule_so_far(run, monkeypatch):
    def interrupted(*args, **settings):
        signal.raise_signal(signal.SIGINT)
        return sfuc.solve(*args, **settings)

    monkeypatch.setattr(commands, "solve", interrupted)
    status, out, err = run("solve ten_unit --method milp --json")
    assert (status, json.loads(out)["status"]) == (0, "feasible") and "Stopped" in err


def test_a_console_that_cannot_show_a_name(run, monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), encoding="cp437")
    monkeypatch.setattr(sys, "stdout", console)
    assert main(["solve", "tiny"]) == 0
    assert rb"\u5cf0" in console.buffer.getvalue()


def test_a_closed_pipe_is_no_traceback():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "sfuc", "samples"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, cwd=ROOT, check=False)
    os.close(writer)
    assert b"Traceback" not in done.stderr and b"Exception" not in done.stderr


def test_a_slash_marks_a_folder(run):
    assert run("solve tiny --out run.old/")[0] == run("convert tiny case.old/")[0] == 0
    assert Path("run.old/result.json").is_file() and Path("case.old/units.csv").is_file()


@pytest.mark.parametrize("out", ["result.json", "result.xlsx"])
def test_a_piped_result_survives_a_full_disk(run, out):
    pytest.importorskip("resource", reason="only Unix can limit the size of files")
    script = (
        "import resource, sys; from sfuc.cli import main; "
        "resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)); sys.exit(main())"
    )
    command = [sys.executable, "-Bc", script, "solve", "tiny", "--method", "milp", "--json"]
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUNBUFFERED": ""}
    done = subprocess.run([*command, "--out", out], capture_output=True, env=environment)
    assert done.returncode == 2 and f"error: {out}: File too large" in done.stderr.decode()
    assert b"Traceback" not in done.stderr
    assert json.loads(done.stdout)["total_cost"] == pytest.approx(COST)
    assert list(Path().iterdir()) == [Path("tiny")]


def test_the_independent_checker_reads_a_converted_case(run):
    run(f"convert '{shared('pglib', 'rts_gmlc_2020-07-06.json')}' rts")
    assert run("solve rts --out result.json")[0] == 0
    command = [sys.executable, shared("check_schedule.py"), "rts", "result.json"]
    assert subprocess.run(command, capture_output=True, check=False).returncode == 0


def test_a_gap_in_the_load_hides_no_other_fault(run):
    Path("tiny/load.csv").write_text("hour,demand\n1,-80\n2,\n")
    Path("tiny/pins.csv").write_text("unit,hour,state\nnobody,1,on\n")
    status, _, err = run("solve tiny")
    assert status == 2
    assert all(fault in err for fault in ("no value for hour 2", "-80", "nobody"))


@pytest.mark.parametrize(("state", "status"), [(0.9999999, 0), (0.5, 2)])
def test_check_takes_a_binary_to_a_solvers_tolerance(run, state, status):
    result = BY_HAND | {"commitment": [[1e-9, state], [1, 1]]}
    found, _, err = run("check tiny -", json.dumps(result))
    assert found == status
    assert ("commitment[0][1] must be 0 or 1, not 0.5" in err) == bool(status)


def test_a_fault_in_sfuc_is_not_blamed_on_the_input(run, monkeypatch):
    monkeypatch.setattr(commands, "solve", lambda *_, **__: 1 / 0)
    status, _, err = run("solve tiny")
    assert status == 3
    assert "sfuc itself failed" in err
