"""Saved files read back exactly, hold no formulas, and never overwrite a user's own files."""

import csv
import io
import json
import os
from dataclasses import replace
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sfuc import Case, CaseError, Pin, StorageUnit, Unit, load_case, save_case, save_pypsa, solve
from sfuc.case import to_tables
from sfuc.formats.csv_files import case_files, case_zip, frame_csv, result_csv
from sfuc.formats.saving import save_result
from sfuc.formats.workbook import case_workbook, result_workbook
from tests.importer.support import TEN, case, refusal, saved

AWKWARD = [
    "=SUM(A1)", "+x", "-2+3", "@cmd", "'=x", "''", "007", "1.0", "-5", "NA", "Total", "demand",
    "p_max", "hour", 'a,"b";c', "two\nlines", "a\rb", "_x000D_", "bell\x07", "#N/A",
    "东站", "12:00",
]  # fmt: skip
PINNED = replace(TEN, pins=(Pin("U3", 12, False),))

letters = st.characters(exclude_characters="\0", codec="utf-8")
names = st.sampled_from(AWKWARD) | st.text(letters, min_size=1, max_size=8).map(str.strip).filter(
    bool
)
amounts = st.floats(0, 1e6) | st.integers(0, 2000).map(lambda n: n / 1000)


@st.composite
def units(draw, name):
    low, width, cost = draw(amounts), draw(amounts), draw(amounts) + 1
    costs = draw(
        st.sampled_from(
            [
                {"cost_linear": cost, "cost_quadratic": draw(amounts)},
                {
                    "cost_points": ((low, cost), (low + width + 1, 3 * cost)),
                    "start_tiers": ((1, cost),),
                },
            ]
        )
    )
    return Unit(
        name=name,
        p_min=low,
        p_max=low + width + 1,
        cold_start_cost=draw(st.none() | amounts),
        ramp_up=draw(st.none() | amounts),
        initial_hours=draw(st.sampled_from([None, -3, 1])),
        must_run=draw(st.booleans()),
        **costs,
    )


@st.composite
def cases(draw):
    thermal_units = [
        draw(units(name)) for name in draw(st.lists(names, min_size=1, max_size=4, unique=True))
    ]
    demand = draw(st.lists(amounts, min_size=1, max_size=5))
    pins = [Pin(unit.name, 1, draw(st.booleans())) for unit in thermal_units if draw(st.booleans())]
    return Case(thermal_units, demand, [draw(amounts) for _ in demand], pins=pins)


@settings(max_examples=30, derandomize=True, deadline=None, database=None)
@given(cases())
def test_any_case_comes_back_exactly(original):
    assert case(both=case_zip(original)) == original
    assert case(both=case_workbook(original)) == original


@pytest.mark.parametrize("target", ["folder", "book.xlsx", "archive.zip"])
def test_awkward_names_come_back_unchanged(tmp_path, target):
    thermal_units = [replace(TEN.units[0], name=name) for name in AWKWARD]
    original = Case(thermal_units, [0.1 + 0.2], pins=[Pin(name, 1, True) for name in AWKWARD])
    save_case(original, tmp_path / target)
    assert load_case(tmp_path / target) == original


@pytest.fixture(scope="module")
def result():
    return solve(Case([Unit(name="=1+1", p_max=9, cost_linear=0.1)], [1 / 3, 2]))


def test_no_cell_of_a_csv_file_is_a_formula(result):
    files = [result_csv(result, "power"), case_files(result.case)["units.csv"]]
    for data in files:
        assert list(csv.reader(io.StringIO(data.decode())))[1][0] == "'=1+1"
    frame = pd.DataFrame({"@head": ["-x", -5, None]})
    assert frame_csv(frame).decode().split() == ["'@head", "'-x", "-5", '""']


def test_a_result_workbook_holds_the_schedule_and_its_case(result):
    data = result_workbook(result)
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {
        "s",
        "n",
        "inlineStr",
    }
    assert list(book["power"].values) == [("unit", 1, 2), ("=1+1", *result.power.iloc[0])]
    assert dict(book["summary"].values)["total_cost"] == result.total_cost
    assert case(both=data) == result.case


def test_a_result_folder(result, tmp_path):
    for _ in range(2):
        save_result(result, tmp_path / "out")
    assert json.loads((tmp_path / "out/result.json").read_text()) == result.to_dict()
    hours = pd.read_csv(tmp_path / "out/hours.csv")
    assert hours["running_cost"].sum() == pytest.approx(0.1 * (1 / 3 + 2))


def test_an_invalid_draft_is_saved_as_it_stands():
    tables = to_tables(TEN)
    tables["units"].loc[2, "p_min"] = 999
    assert "unit U3, p_min: 999 MW is above" in refusal(both=case_workbook(tables))


def test_saving_again_leaves_other_files_and_no_stale_pins(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    save_case(PINNED, tmp_path)
    save_case(TEN, tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "load.csv",
        "notes.txt",
        "units.csv",
    ]
    assert load_case(tmp_path) == TEN


@pytest.mark.parametrize("name", ["units.csv", "pins.csv", "a.xlsx", "a.zip"])
def test_someone_elses_file_is_replaced_only_on_request(tmp_path, name):
    theirs = saved(openpyxl.Workbook()) if name[0] == "a" else b"Unit,Pmax\nmine,9\n"
    (tmp_path / name).write_bytes(theirs)
    target = tmp_path / name if name[0] == "a" else tmp_path
    with pytest.raises(FileExistsError):
        save_case(TEN, target)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [theirs]
    save_case(TEN, target, overwrite=True)
    assert load_case(target) == TEN


def test_a_result_never_replaces_its_case(result, tmp_path):
    save_case(TEN, tmp_path / "case.xlsx")
    with pytest.raises(FileExistsError):
        save_result(result, tmp_path / "case.xlsx")


def test_a_full_disk_leaves_everything_as_it_was(tmp_path, monkeypatch):
    save_case(PINNED, tmp_path / "old")
    write = Path.write_bytes

    def fill_up(path, data):
        write(path, data[:5])
        if data.startswith(b"hour"):
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    for target in ("old", "new/deep"):
        with pytest.raises(OSError, match="No space") as error:
            save_case(TEN, tmp_path / target)
        assert error.value.filename == str(tmp_path / target / "load.csv")
    assert len(list(tmp_path.rglob("*"))) == 4
    assert load_case(tmp_path / "old") == PINNED


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def hold_open(monkeypatch, name):
    """As on Windows, where a file that Excel holds open can be neither replaced nor removed."""

    def guarded(operation):
        def refuse(*paths):
            if name in (Path(path).name for path in paths):
                raise PermissionError(13, "Access is denied", str(paths[0]))
            return operation(*paths)

        return refuse

    monkeypatch.setattr(os, "replace", guarded(os.replace))
    monkeypatch.setattr(os, "unlink", guarded(os.unlink))


@pytest.mark.parametrize("held", ["units.csv", "load.csv", "pins.csv", "system.csv"])
def test_a_file_that_is_held_open_leaves_the_whole_folder_as_it_was(tmp_path, monkeypatch, held):
    save_case(replace(PINNED, carbon_price=5), tmp_path)
    before = contents(tmp_path)
    battery = StorageUnit(name="S", p_max=1, energy_max=2)
    hold_open(monkeypatch, held)
    with pytest.raises(PermissionError, match="open in another program") as error:
        save_case(Case(TEN.units[:2], [500], storage=[battery]), tmp_path)
    assert error.value.filename == str(tmp_path / held)
    assert contents(tmp_path) == before


def test_a_result_and_an_export_are_replaced_whole_or_not_at_all(result, tmp_path, monkeypatch):
    save_result(result, tmp_path / "result")
    save_pypsa(TEN, tmp_path / "pypsa")
    before = [contents(folder) for folder in tmp_path.iterdir()]
    hold_open(monkeypatch, "hours.csv")
    hold_open(monkeypatch, "loads-p_set.csv")
    with pytest.raises(PermissionError, match=r"hours\.csv"):
        save_result(solve(replace(result.case, demand=[3, 4])), tmp_path / "result")
    with pytest.raises(PermissionError, match=r"loads-p_set\.csv"):
        save_pypsa(result.case, tmp_path / "pypsa")
    assert [contents(folder) for folder in tmp_path.iterdir()] == before


def test_an_old_file_that_cannot_be_put_back_is_kept_and_named(tmp_path, monkeypatch):
    save_case(TEN, tmp_path)
    old_units, replace_file = (tmp_path / "units.csv").read_bytes(), os.replace

    def replace_only_once(source, target):
        replace_file(source, target)
        hold_open(monkeypatch, "units.csv")
        hold_open(monkeypatch, "load.csv")

    monkeypatch.setattr(os, "replace", replace_only_once)
    with pytest.raises(OSError, match=r"the old units\.csv is in") as error:
        save_case(Case(TEN.units[:2], [500]), tmp_path)
    assert (tmp_path / error.value.strerror.split()[-1]).read_bytes() == old_units


@pytest.mark.parametrize("name", ["t.tex", "t.PDF", "t.m", "t.h5", "t.parquet", "t.tar.gz"])
def test_an_unsupported_ending_is_refused_unless_it_is_plainly_a_folder(result, tmp_path, name):
    savers = [(save_case, TEN), (save_result, result), (save_pypsa, TEN)]
    for number, (save, subject) in enumerate(savers):
        path = tmp_path / str(number) / name
        with pytest.raises(OSError, match=f"not as {path.suffix.lower()}"):
            save(subject, path)
        assert not path.parent.exists()
        save(subject, f"{path}/")
        save(subject, path)  # the folder exists by now
        assert path.is_dir()


@pytest.mark.parametrize("name", ["run.v2", "gap_0.5", "2024.01.31", "case.summer", "St. Louis"])
def test_a_dot_in_an_ordinary_name_still_gives_a_folder(tmp_path, name):
    save_case(TEN, tmp_path / name)
    assert (tmp_path / name / "units.csv").is_file()


def test_a_missing_case_suggests_a_sample():
    with pytest.raises(CaseError, match="did you mean ten_unit"):
        load_case("ten-unit")
