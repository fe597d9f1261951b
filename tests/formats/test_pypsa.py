"""Reading PyPSA folders, and exporting a case to one."""

import io
import zipfile
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import sfuc
from sfuc.cli import main
from sfuc.formats import pypsa_export
from sfuc.formats.pypsa_conventions import PIECEWISE_COSTS_FILE
from sfuc.formats.pypsa_export import pypsa_files
from tests.formats.peer_files import PYPSA, errors_of, import_files, notices_of, random_case


def with_column(file, heading, cell):
    header, *rows = PYPSA[file].splitlines()
    return {file: "\n".join([f"{header},{heading}", *(f"{row},{cell}" for row in rows)])}


def test_a_folder():
    case = import_files(PYPSA).case
    coal, oil = case.units
    assert case.demand == (60, 100)
    assert (coal.p_min, coal.history, coal.hot_start_cost, coal.must_run) == (20, -2, 30, False)
    assert (oil.must_run, oil.hot_start_cost) == (True, 0)
    assert case.renewable_availability().tolist() == [[10, 20]]
    battery = case.storage[0]
    assert (
        battery.max_charge,
        battery.energy_max,
        battery.initial_state_of_charge,
        battery.final_state_of_charge,
    ) == (2, 8, 0, 0)
    # 0.5 p.u. on 50 MVA is 4 ohms at 20 kV.
    assert [(line.reactance, line.limit) for line in case.lines] == [(8, 100), (4, 50)]


def test_a_zipped_folder_with_its_results_reads_alike():
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, text in (PYPSA | {f"buses-result{n}.csv": "," for n in range(50)}).items():
            archive.writestr(f"export/{name}", text)
    found = import_files({"export.zip": data.getvalue()})
    assert found.case == import_files(PYPSA).case
    assert "were not used (buses-result" in notices_of(found)


def as_workbook(files):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in files.items():
        sheet = book.create_sheet(name.removesuffix(".csv"))
        for line in text.splitlines():
            sheet.append([cell or None for cell in line.split(",")])
    data = io.BytesIO()
    book.save(data)
    return {"network.xlsx": data.getvalue()}


def test_a_workbook_reads_as_the_folder_does_and_errors_name_its_sheets():
    at_end = ",battery\n0,\n1,2\n"
    folder = import_files(PYPSA | {"storage_units-state_of_charge_set.csv": at_end}).case
    assert import_files(as_workbook(PYPSA | {"storage_units-soc_set.csv": at_end})).case == folder
    assert folder.storage[0].final_energy == 2
    short = import_files(as_workbook(PYPSA | {"loads-p_set.csv": ",town\n0,50\n"}))
    assert "sheet loads-p_set: this has 1 rows, but sheet snapshots has 2" in errors_of(short)


def test_tables_that_only_share_the_names_are_not_taken_for_a_folder():
    files = {"generators.csv": "name,pmax,marginal cost\nA,90,5\n", "buses.csv": "name\na\n"}
    assert import_files(files | {"load.csv": "hour,demand\n1,50\n"}).case.unit_names == ("A",)


@pytest.mark.parametrize(
    ("files", "named"),
    [
        ({"links.csv": "name,bus0,bus1\ncable,a,c\n"}, "links (cable)"),
        ({"global_constraints.csv": "name,constant\nco2,5\n"}, "global constraints (co2)"),
        ({"generators-marginal_cost.csv": ",oil\n0,5\n1,6\n"}, "changes in marginal_cost"),
        ({"generators-p_max_pu.csv": ",coal\n0,1\n1,0.5\n"}, "changes in p_max_pu"),
        ({"generators-p_set.csv": ",oil\n0,\n1,0\n"}, "p_set of generators (oil)"),
        (with_column("generators.csv", "e_sum_max", 9), "e_sum_max"),
        (with_column("generators.csv", "ramp_limit_up", 0.1), "before a shutdown (coal)"),
        (with_column("storage_units.csv", "standing_loss", 0.1), "standing_loss"),
        (with_column("storage_units.csv", "cyclic_state_of_charge", True), "cyclic"),
        (with_column("transformers.csv", "phase_shift", 3), "phase_shift"),
        (with_column("generators.csv", "max_starts", 0), "'max_starts' of generators (coal, oil"),
        (with_column("buses.csv", "demand", 5), "'demand' of buses"),
        ({"generators-p_nom.csv": ",oil\n0,5\n1,6\n"}, "'p_nom' of generators (oil)"),
        ({"reserves.csv": "name,amount\nspinning,5\n"}, "does not have (reserves.csv)"),
        (
            {"storage_units-marginal_cost-pw.csv": "name,battery\nattribute,p_pu\n"},
            "piecewise costs of storage_units (battery)",
        ),
        (
            {PIECEWISE_COSTS_FILE: "name,oil,oil\n,p_pu,marginal_cost\n0,0,0\n1,0.5,40\n"},
            "ends of a piecewise cost curve (oil)",
        ),
    ],
)
def test_what_is_outside_the_model_is_left_out_only_on_request(files, named):
    assert named in errors_of(import_files(PYPSA | files))
    agreed = import_files(PYPSA | files, leave_out=True)
    assert agreed.case is not None
    assert named in notices_of(agreed)


@pytest.mark.parametrize(
    ("files", "named"),
    [
        (with_column("lines.csv", "s_nom_extendable", True), "capacity expansion (ab)"),
        (with_column("lines.csv", "type", "Al/St"), "standard types"),
        (with_column("snapshots.csv", "stores", 3), "weighting is not one hour (3 h)"),
        ({"investment_periods.csv": "period\n2030\n"}, "investment periods"),
        (
            {"loads-p_set.csv": ",town\n0,50\n"},
            "loads-p_set.csv: this has 1 rows, but snapshots.csv has 2",
        ),
        ({"loads-p_set.csv": ",town\n0,50\n1,\n"}, "row 2, town: the value is missing"),
        ({"loads-p_set.csv": ",city\n0,50\n1,9\n"}, "'city' is not in loads.csv"),
    ],
)
def test_faults_are_named_whatever_the_user_says(files, named):
    assert named in errors_of(import_files(PYPSA | files, leave_out=True))


def running_cost(unit, mw):
    if unit.cost_points:
        return np.interp(mw, *zip(*unit.cost_points, strict=True))
    return np.polyval((unit.cost_quadratic, unit.cost_linear, unit.cost_fixed), mw)


@pytest.mark.parametrize("seed", range(25))
def test_an_export_reads_back_as_the_same_case(seed):
    case = random_case(seed)
    back = import_files(pypsa_files(case)[0]).case
    for unit, other in zip(case.units, back.units, strict=True):
        mw = np.linspace(unit.p_min, unit.p_max, 7)
        assert running_cost(other, mw) == pytest.approx(running_cost(unit, mw))
        assert replace(other, cost_points=unit.cost_points, bus=unit.bus) == unit
    assert (back.demand, back.pins, back.lines) == (case.demand, case.pins, case.lines)
    assert back.bus_shares() == pytest.approx(case.bus_shares())
    assert back.renewable_availability() == pytest.approx(case.renewable_availability())
    assert [replace(row, bus="") for row in back.storage] == [
        replace(row, bus="") for row in case.storage
    ]
    assert back.shedding_cost == case.shedding_cost


def test_convert_says_what_pypsa_cannot_represent(tmp_path, capsys):
    assert main(["convert", "ten_unit", str(tmp_path), "--to", "pypsa"]) == 0
    for text in (capsys.readouterr().err, (tmp_path / "README.txt").read_text()):
        assert "PyPSA cannot represent the reserve" in text
        assert "more than one start-up cost" in text
        assert "8 blocks" in text
    case, back = sfuc.load_case("ten_unit"), sfuc.load_case(tmp_path)
    worst = 0
    for unit, other in zip(case.units, back.units, strict=True):
        mw = np.linspace(unit.p_min, unit.p_max, 17)
        worst += case.hours * max(running_cost(other, mw) - running_cost(unit, mw))
    assert f"add at most ${np.ceil(worst * 100) / 100:.2f}" in text


def test_a_table_that_the_export_does_not_know_is_refused_by_name(monkeypatch, tmp_path):
    case = sfuc.load_case("sdge_storage")
    known = pypsa_export.EXPORTED_TABLES - {"storage", "lines"}
    monkeypatch.setattr(pypsa_export, "EXPORTED_TABLES", known)
    with pytest.raises(sfuc.CaseError, match="cannot be exported to PyPSA") as refused:
        sfuc.save_pypsa(case, tmp_path / "network")
    assert [fault.table for fault in refused.value.faults] == ["storage"]  # it has no lines
    assert not list(tmp_path.iterdir())


def test_names_that_pandas_would_mangle_or_that_clash_are_changed():
    units = [sfuc.Unit(name=name, p_max=9, cost_linear=1) for name in ("NA", "01", "7", "sun")]
    files, notes = pypsa_files(
        sfuc.Case(units, (5,), renewables=[sfuc.RenewablePlant(name="sun", p_max=1)])
    )
    back = import_files(files).case
    assert (*back.unit_names, back.renewables[0].name) == ("_NA", "_01", "7", "sun", "sun (2)")
    assert "NA to _NA" in notes[0]


def test_only_a_previous_export_is_replaced(tmp_path):
    thermal = sfuc.load_case("four_unit")
    for path in (tmp_path / "out", tmp_path / "out.zip"):
        sfuc.save_pypsa(sfuc.load_case("pjm5"), path)
        sfuc.save_pypsa(thermal, path)
        assert not sfuc.load_case(path).lines
    (tmp_path / "links.csv").write_text("mine")
    with pytest.raises(FileExistsError):
        sfuc.save_pypsa(thermal, tmp_path)
    sfuc.save_case(thermal, tmp_path / "own")
    with pytest.raises(OSError, match="holds an sfuc case"):
        sfuc.save_pypsa(thermal, tmp_path / "own", overwrite=True)
    assert (tmp_path / "links.csv").read_text() == "mine"
