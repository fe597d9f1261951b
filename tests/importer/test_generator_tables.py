"""RTS-GMLC's and GenX's tables of generators, with invented figures and known answers."""

import random

import pytest

from sfuc import Unit
from sfuc.case import RenewablePlant, StorageUnit
from sfuc.importer.reader import read
from sfuc.importer.sources import Source, sources_at
from tests.importer.support import case_of, errors_of, folder, notices_of, text
from tests.importer.test_any_input import scrambled

LOAD = {"load.csv": "hour,demand\n1,100\n2,180\n"}
RTS = {
    "gen.csv": "GEN UID,Bus ID,Unit Type,Fuel,MW Inj,PMax MW,PMin MW,Min Down Time Hr,"
    "Min Up Time Hr,Ramp Rate MW/Min,Start Time Cold Hr,Start Time Warm Hr,Start Time Hot Hr,"
    "Start Heat Cold MBTU,Start Heat Warm MBTU,Start Heat Hot MBTU,Non Fuel Start Cost $,"
    "Fuel Price $/MMBTU,Output_pct_0,Output_pct_1,Output_pct_2,Output_pct_3,HR_avg_0,HR_incr_1,"
    "HR_incr_2,HR_incr_3,VOM,Emissions CO2 Lbs/MMBTU,Pump Load MW,Storage Roundtrip Efficiency\n"
    "1_CC_1,1,CC,NG,90,300,100,4.5,8,2,12,7,1,900,600,300,50,2,0.333333333,0.5,1,NA,"
    "9000,6000,8000,NA,1,120,0,0\n"
    f"1_SYNC_COND_1,1,SYNC_COND,Sync_Cond{',0' * 26}\n"
    f"2_WIND_1,2,WIND,Wind,0,80{',0' * 24}\n"
    f"2_STORAGE_1,2,STORAGE,Storage,0,50{',0' * 22},40,81\n",
    "storage.csv": "GEN UID,Storage,Max Volume GWh,Initial Volume GWh\n"
    "2_STORAGE_1,HEAD,0.15,0.05\n",
    "DAY_AHEAD_wind.csv": "Year,Month,Day,Period,2_WIND_1\n2020,1,1,1,20\n2020,1,1,2,60\n",
    "bus.csv": "Bus ID,Bus Name,BaseKV,MW Load,MVAR Load,lat,lng\n1,Elm,138,0,0,33,-113\n"
    "2,Oak,138,97,20,34,-114\n",
    "branch.csv": "UID,From Bus,To Bus,R,X,B,Cont Rating,LTE Rating,STE Rating,Perm OutRate,"
    "Duration,Tr Ratio,Tran OutRate,Length\nA1,1,2,0.003,0.02,0.4,175,193,200,0.24,16,1.5,0,3\n",
}
GENX = {
    "Thermal.csv": "Resource,Zone,Model,New_Build,Existing_Cap_MW,Max_Cap_MW,Cap_Size,"
    "Fixed_OM_Cost_per_MWyr,Var_OM_Cost_per_MWh,Heat_Rate_MMBTU_per_MWh,Fuel,Start_Cost_per_MW,"
    "Start_Fuel_MMBTU_per_MW,Up_Time,Down_Time,Ramp_Up_Percentage,Ramp_Dn_Percentage,Min_Power\n"
    "CC,1,1,0,500,900,250,9000,3,7,NG,90,2,6,4.5,0.6,0.2,0.4\n"
    "CHP,1,2,0,40,-1,1,9000,5,10,None,90,2,6,6,3.78,3.78,0.5\n"
    "Later,1,1,0,0,-1,100,9000,5,10,H2,90,2,6,6,1,1,0.5\n",
    "Vre.csv": "Resource,Zone,Num_VRE_bins,Existing_Cap_MW,Var_OM_Cost_per_MWh\nPV,1,1,80,0.5\n",
    "Storage.csv": "Resource,Zone,Model,Existing_Cap_MW,Existing_Cap_MWh,Var_OM_Cost_per_MWh,"
    "Self_Disch,Eff_Up,Eff_Down\nBat,1,1,10,40,2,0,0.92,0.9\n",
    "Fuels_data.csv": "Time_Index,NG,None\n0,0.05,0\n1,4,0\n2,4,0\n",
    "Generators_variability.csv": "Time_Index,CC,CHP,PV,Bat\n1,1,1,0,1\n2,1,1,0.5,1\n",
    "Demand_data.csv": "Voll,Demand_Segment,Rep_Periods,Time_Index,Demand_MW_z1\n"
    "50000,1,1,1,100\n,,,2,180\n",
}


def test_rts_gmlc():
    case = case_of(folder(RTS | LOAD))
    # 900, 1,200 and 2,400 MMBtu/h at $2, and $1 for each MWh.
    assert case.units == (
        Unit(
            name="1_CC_1", p_min=100, p_max=300, min_up=8, min_down=5, initial_hours=8,
            cost_points=((100, 1900), (150, 2550), (300, 5100)), ramp_up=120, ramp_down=120,
            start_tiers=((5, 650), (7, 1250), (12, 1850)), fuel="gas", bus="1",
            startup_limit=100, shutdown_limit=100, co2_rate=case.units[0].co2_rate,
        ),
    )  # fmt: skip
    assert case.units[0].co2_rate == pytest.approx(8 * 120 / 2204.62, rel=1e-5)
    assert case.renewables == (
        RenewablePlant(name="2_WIND_1", fuel="wind", p_max=80, bus="2", profile=(0.25, 0.75)),
    )
    assert case.storage == (
        StorageUnit(name="2_STORAGE_1", p_max=50, charge_max=40, energy_max=150, initial_energy=50,
              charge_efficiency=0.9, discharge_efficiency=0.9, bus="2"),
    )  # fmt: skip
    assert [(line.reactance, line.limit) for line in case.lines] == [(0.03, 175)]
    assert [(bus.name, bus.load_share) for bus in case.buses] == [("1", 0), ("2", 97)]


def test_rts_gmlc_needs_profiles_for_renewables_and_volumes_for_storage():
    files = {"gen.csv": RTS["gen.csv"]} | LOAD
    message = errors_of(folder(files))
    assert "profiles were not given (2_WIND_1)" in message and "(2_STORAGE_1)" in message
    assert case_of(folder(files, ignore_unclear="yes")) == case_of(
        folder(files, skip="renewables,storage")
    )
    damaged = files | {"gen.csv": RTS["gen.csv"].replace("6000", "?!")}
    assert "line 2, 'HR_incr_1'" in errors_of(folder(damaged))


def test_genx():
    case = case_of(folder(GENX))
    cluster = {
        "p_min": 100, "p_max": 250, "cost_linear": 31, "hot_start_cost": 24500, "min_up": 6,
        "min_down": 4, "initial_hours": 6, "ramp_up": 150, "ramp_down": 50, "startup_limit": 150,
        "shutdown_limit": 100, "fuel": "NG", "co2_rate": 0.35,
    }  # fmt: skip
    must_run = Unit(name="CHP", p_min=20, p_max=40, cost_linear=5, initial_hours=1, must_run=True)
    assert case.units == (Unit(name="CC 1", **cluster), Unit(name="CC 2", **cluster), must_run)
    assert case.renewables == (
        RenewablePlant(name="PV", p_max=80, cost_linear=0.5, profile=(0, 0.5)),
    )
    assert [(s.energy_max, s.discharge_efficiency, s.cost_linear) for s in case.storage] == [
        (40, 0.9, 2)
    ]
    assert case.demand == (100, 180)
    assert case.shedding_cost == 50000


def test_genx_in_one_table_with_a_list_of_fuels():
    table = (
        "Resource,region,cluster,THERM,DISP,Commit,Existing_Cap_MW,Cap_size,Var_OM_cost_per_MWh,"
        "Heat_rate_MMBTU_per_MWh,Fuel,Min_power,PWFU_Fuel_Usage_Zero_Load_MMBTU_per_h,"
        "PWFU_Heat_Rate_MMBTU_per_MWh_1,PWFU_Heat_Rate_MMBTU_per_MWh_2,PWFU_Load_Point_MW_1\n"
        "ct,W,1,1,0,1,100,100,1,10,gas,0.2,0,0,0,0\nct,W,2,1,0,1,130,100,1,10,gas,0.2,50,6,8,60\n"
    )
    files = {"Generators_data.csv": table} | LOAD
    assert "--fuel-price" in errors_of(folder(files))
    files["Fuels_data.csv"] = "Fuel,Cost_per_MMBtu\nNone,0\ngas,2\n"
    assert "one smaller unit (30 MW of W_ct_2)" in errors_of(folder(files))
    first, second, rest = case_of(folder(files, ignore_unclear="yes")).units
    assert (first.name, first.cost_linear) == ("W_ct_1", 21)
    assert second.cost_points == ((20, 360), (60, 880), (100, 1560))
    assert (rest.p_min, rest.p_max) == (6, 30)


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("Thermal.csv", "Later,1,1,0", "Later,1,1,1", "building new capacity (Later)"),
        ("Thermal.csv", "CHP,1", "CHP,2", "between zones"),
        ("Storage.csv", "2,0,0.92", "2,0.01,0.92", "self-discharge (Bat)"),
        ("Vre.csv", "PV,1,1", "PV,1,2", "several bins"),
        ("Demand_data.csv", "50000,1,1", "50000,1,2", "representative periods of 1 hours"),
        ("Fuels_data.csv", "2,4", "2,5", "a fuel's price"),
        ("Generators_variability.csv", "2,1,1", "2,0.9,1", "varies by the hour (CC)"),
    ],
)
def test_leaving_out_unmodelled_genx_features_needs_consent(file, old, new, words):
    files = GENX | {file: GENX[file].replace(old, new)}
    assert words in errors_of(folder(files))
    found = folder(files, ignore_unclear="yes")
    assert case_of(found) and words in notices_of(found)


def with_column(files, name, heading, value):
    first, *rows = files[name].splitlines()
    return files | {name: f"{first},{heading}\n" + "".join(f"{row},{value}\n" for row in rows)}


@pytest.mark.parametrize(
    ("name", "generator"),
    [
        ("gen.csv", "1_CC_1, 2_WIND_1"),
        ("storage.csv", "2_STORAGE_1"),
        ("Thermal.csv", "CC"),
        ("Vre.csv", "PV"),
        ("Storage.csv", "Bat"),
    ],
)
def test_a_column_that_no_reader_knows_is_named(name, generator):
    files = RTS | LOAD if name in RTS else GENX
    extended = with_column(files, name, "Future_Feature", 3)
    message = errors_of(folder(extended))
    assert "'Future_Feature'" in message
    assert all(each in message for each in generator.split(", "))
    assert case_of(folder(extended, ignore_unclear="yes")) == case_of(folder(files))


@pytest.mark.parametrize(
    ("name", "heading", "value"),
    [
        ("gen.csv", "Emissions SO2 Lbs/MMBTU", "Unit-specific"),
        ("gen.csv", "MTTF Hr", 450),
        ("storage.csv", "Inflow Limit GWh", 0.1),
        ("Thermal.csv", "FUSION", 0),
        ("Thermal.csv", "Inv_Cost_per_MWyr", 65400),
        ("Thermal.csv", "Self_Disch", 0.1),
        ("Vre.csv", "Min_Power", 0.4),
        ("Storage.csv", "Existing_Charge_Cap_MW", 3),
    ],
)
def test_a_column_without_effect_raises_no_question(name, heading, value):
    files = RTS | LOAD if name in RTS else GENX
    assert case_of(folder(with_column(files, name, heading, value))) == case_of(folder(files))


def test_asymmetric_genx_storage_has_its_own_charger():
    files = with_column(GENX, "Storage.csv", "Existing_Charge_Cap_MW", 3)
    files["Storage.csv"] = files["Storage.csv"].replace("Bat,1,1", "Bat,1,2")
    assert case_of(folder(files)).storage[0].charge_max == 3


def test_a_rounded_cap_size_keeps_the_capacity():
    files = GENX | {"Thermal.csv": GENX["Thermal.csv"].replace("900,250", "900,166.67")}
    sizes = [unit.p_max for unit in case_of(folder(files)).units]
    assert sizes == pytest.approx([500 / 3, 500 / 3, 500 / 3, 40])


def test_cheaper_segments_of_genx_demand_are_named():
    demand = (
        "Voll,Demand_Segment,Cost_of_Demand_Curtailment_per_MW,Max_Demand_Curtailment,"
        "Time_Index,Demand_MW_z1\n9000,1,0.5,1,1,100\n,2,0.1,0.04,2,180\n"
    )
    files = GENX | {"Demand_data.csv": demand}
    assert "4% at $900/MWh" in errors_of(folder(files))
    assert case_of(folder(files, ignore_unclear="yes")).shedding_cost == 4500


def test_genx_settings(tmp_path):
    def with_settings(settings):
        (tmp_path / "settings" / "genx_settings.yml").write_text(settings)
        return read(sources_at(tmp_path))

    (tmp_path / "settings").mkdir()
    for name, table in GENX.items():
        (tmp_path / name).write_text(table)
    plain = "UCommit: 1 # integer\nCO2Cap: 0\nParameterScale: 1\nWriteShadowPrices: 1\n"
    assert case_of(with_settings(plain)) == case_of(folder(GENX))
    assert "CO2Cap" in errors_of(with_settings("UCommit: 1\nCO2Cap: 2\n"))
    assert "'CO2Tax'" in errors_of(with_settings("UCommit: 1\nCO2Tax: 1\n"))
    assert "UCommit 2" in errors_of(with_settings("UCommit: 2\n"))
    uncommitted = case_of(with_settings("CO2Cap: 0\n")).units
    assert [(unit.p_max, unit.must_run) for unit in uncommitted] == [(500, True), (40, True)]


@pytest.mark.parametrize("files", [RTS | LOAD, GENX], ids=["rts", "genx"])
def test_damaged_tables_give_a_case_or_an_error(files):
    rng = random.Random(0)
    for _ in range(40):
        name = rng.choice(list(files)[:4])
        table = text(scrambled(rng, [line.split(",") for line in files[name].splitlines()]))
        found = folder(files | {name: table}, ignore_unclear="yes")
        assert found.case or found.faults or found.waiting


def test_a_folder_given_as_the_units_brings_its_profiles(tmp_path):
    for name, table in GENX.items():
        part = tmp_path / ("system" if "_" in name else "resources")
        part.mkdir(exist_ok=True)
        (part / name).write_text(table)
    load = Source("day.csv", LOAD["load.csv"].encode(), "load")
    expected = case_of(folder(GENX))
    assert case_of(read(sources_at(tmp_path))) == expected
    assert case_of(read([*sources_at(tmp_path, "units"), load])) == expected
