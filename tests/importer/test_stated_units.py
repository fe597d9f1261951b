"""A unit of measure, a local time or a label that the file states outranks a default."""

import openpyxl
import pytest

from tests.importer.support import case, case_of, errors_of, folder, refusal, saved, text

UNITS = "name,p_max,cost_linear\nA,300,20\n"
LOAD = "hour,demand\n1,100\n2,180\n"


def solar_mw(solar, load=LOAD):
    (plant,) = case_of(
        folder({"units.csv": UNITS, "load.csv": load, "solar.csv": solar})
    ).renewables
    return [plant.p_max * share for share in plant.profile]


@pytest.mark.parametrize(
    "solar",
    [
        "# Units: time in h, electricity in kW\nhour,electricity\n1,20000\n2,40000\n",
        "All values in kW\nhour,Farm\n1,20000\n2,40000\n",
        "Unit: GW\nhour,Farm\n1,0.02\n2,0.04\n",
        "hour,Farm\n1,20000\n2,40000\n\nNote: output is in kW\n",
        "hour,Farm,unit\n1,20000,kW\n2,40000,kW\n",
        "hour,Farm (MW),temperature,wind_speed\n1,20,14,6\n2,40,18,7\n",
    ],
)
def test_a_profile_is_read_in_its_stated_unit(solar):
    assert solar_mw(solar) == pytest.approx([20, 40])


def test_a_unit_that_may_apply_is_asked_about():
    files = {"units.csv": UNITS, "load.csv": LOAD}
    solar = "Metered at the 50000 kW site\nhour,Farm\n1,20000\n2,40000\n"
    assert "mentions kW" in errors_of(folder(files | {"solar.csv": solar}))
    assert "ramp_up:MW/min" in refusal("Ramps are in MW/min\nPmax,mc,Ramp up\n1800,20,150\n")


def test_the_output_of_one_kw_may_be_a_share():
    files = {"units.csv": UNITS, "load.csv": LOAD, "renewables.csv": "name,p_max\nSun,50\n"}
    files["solar.csv"] = "# electricity in kW\nhour,electricity\n1,0.2\n2,0.8\n"
    assert "plant_profile:pu" in errors_of(folder(files))
    found = folder(files, columns={"profiles:electricity": "plant_profile:pu"})
    assert case_of(found).renewables[0].profile == (0.2, 0.8)


def timed(headings, hours, value):
    """Local time is three hours ahead of UTC, and ``hours`` are in UTC."""
    offsets = [3 if "local" in heading else 0 for heading in headings[:-1]]
    body = [
        [*(f"2021-07-15 {hour + offset:02}:00" for offset in offsets), value(hour)]
        for hour in hours
    ]
    return text([headings, *body])


@pytest.mark.parametrize(
    ("load_times", "solar_times"),
    [
        (["local time"], ["time", "local_time"]),
        (["time (UTC)"], ["local_time", "utc_time"]),
        (["utc_time", "local_time"], ["time (UTC)"]),
    ],
)
def test_tables_are_matched_on_a_clock_that_both_have(load_times, solar_times):
    load = timed([*load_times, "demand"], range(6, 9), lambda hour: 200)
    solar = timed([*solar_times, "Farm (MW)"], range(15), lambda hour: 10 * hour)
    assert solar_mw(solar, load) == pytest.approx([60, 70, 80])


@pytest.mark.parametrize(
    ("number_format", "reserve"),
    [("0.0_%", 0.2), ("0.0*%", 0.2), ("0.0;0%", 0.2), ('0.0"%"', 0.2), ("0%_)", 20)],
)
def test_only_a_true_percent_format_makes_a_percentage(number_format, reserve):
    book = openpyxl.Workbook()
    book.active.append(["hour", "demand", "reserve"])
    book.active.append([1, 100, 0.2])
    book.active["C2"].number_format = number_format
    assert case(load=saved(book)).reserve == (reserve,)


def test_rows_of_load_are_placed_by_their_bus_and_not_by_their_number():
    files = {
        "gens.csv": "name,p_max,cost_linear,bus\nA,300,20,1\n",
        "lines.csv": "from_bus,to_bus,reactance\n1,2,0.1\n2,12,0.1\n",
        "demand.csv": "Load no.,Bus,1,2,3,4\n1,2,10,10,10,10\n2,1,5,5,5,5\n3,2,30,30,30,30\n",
    }
    found = case_of(folder(files))
    assert found.demand == (45, 45, 45, 45)
    assert {bus.name: bus.weights[0] for bus in found.buses if any(bus.weights or ())} == {
        "1": 5,
        "2": 40,
    }
