"""GenX's resources, in ``Generators_data.csv`` or a file for each kind, with ``Fuels_data.csv``.

The fleet is the one that exists. The rules are those of GenX's guide and its ``thermal_commit``.
"""

import math
import statistics
from collections import Counter
from itertools import count, takewhile
from typing import NamedTuple

from sfuc.case.fields import MAX_HOURS
from sfuc.importer.cells.headers import normalize_name
from sfuc.importer.generator_tables.builder import FleetBuilder, Record, has
from sfuc.importer.sheets.raw_table import RawTable
from sfuc.importer.tables.curves import Pairs, curve, pairs_text

_RATE, _UPKEEP = "Heat_Rate_MMBTU_per_MWh", "Var_OM_Cost_per_MWh"
_FLAGS = {
    "VRE_STOR": "vrestor", "ELECTROLYZER": "electrolyzer", "FLEX": "flexdemand",
    "DR": "flexdemand", "STOR": "storage", "HYDRO": "hydro", "THERM": "thermal", "VRE": "vre",
    "DISP": "vre", "MUST_RUN": "mustrun", "NDISP": "mustrun",
}  # fmt: skip
_OTHER_KINDS = {
    "hydro": "hydro reservoirs",
    "flexdemand": "flexible demand",
    "electrolyzer": "electrolysers",
    "vrestor": "plants that share a connection with a store",
}
_BEYOND = {
    "New_Build": "building new capacity",
    "Can_Retire": "retiring capacity",
    "MAINT": "the planning of maintenance",
    "Self_Disch": "self-discharge",
    "Production_Tax_Credit_per_MWh": "production tax credits",
}


class _Fuel(NamedTuple):
    price: float  # $/MMBtu
    carbon: float  # t/MMBtu


def recognises(table: RawTable) -> bool:
    """Whether it has the headings that are GenX's alone."""
    costed = has(table, _UPKEEP) or has(table, _RATE)
    return costed and has(table, "Resource", "Existing_Cap_MW")


def read(tables: list[RawTable], fleet: FleetBuilder) -> None:
    """The units, plants and stores that exist."""
    remarks = fleet.remarks
    remarks.note("read as GenX's resources; its policies and reserve products are not read")
    rows = [(record, normalize_name(t.sheet.name)) for t in tables for record in fleet.records(t)]
    names = _names([record for record, _ in rows])
    existing = [record for record, _ in rows if record.number("Existing_Cap_MW") > 0]
    fuels = _fuels(fleet, existing)
    if len(zones := {record.text("Zone") for record in existing}) > 1:
        remarks.omit("the limits on flows between zones", *sorted(zones))
    for (record, file), name in zip(rows, names, strict=True):
        kind, exists = _kind(record, file), record.number("Existing_Cap_MW") > 0
        for heading, what in _BEYOND.items():
            if record.number(heading, 0) > 0 and (exists or heading == "New_Build"):
                remarks.omit(what, name)
        fuel = fuels.get(record.text("Fuel"), _Fuel(0, 0))
        if not exists:
            remarks.note("resources with no Existing_Cap_MW were left out", name)
        elif kind in _OTHER_KINDS:
            remarks.omit(_OTHER_KINDS[kind], name)
        elif record.number("MULTI_FUELS", 0):
            remarks.omit("units that blend fuels", name)
        elif kind == "thermal":
            _units(fleet, record, name, fuel)
        elif kind == "storage":
            _store(fleet, record, name)
        else:
            cost = record.number(_UPKEEP, 0) + record.number(_RATE, 0) * fuel.price
            size, taken = record.number("Existing_Cap_MW"), kind == "mustrun"
            fleet.add_plant("pu", name=name, p_max=size, cost_linear=cost, must_take=taken)
    if not fleet.rows["units"]:
        remarks.refuse("a fleet that is yet to be built: no thermal resource has Existing_Cap_MW")


def _names(records: list[Record]) -> list[str]:
    """Older tables repeat a resource by region and cluster, and name its hours by all three."""
    keys = ("region", "Resource", "cluster")
    if max(Counter(record.text("Resource") for record in records).values()) == 1:
        return [record.text("Resource") for record in records]
    return ["_".join(filter(None, map(record.text, keys))) for record in records]


def _kind(record: Record, file: str) -> str:
    if flagged := next((kind for flag, kind in _FLAGS.items() if record.number(flag, 0) > 0), None):
        return flagged
    if file in _FLAGS.values():
        return file
    if record.number("Existing_Cap_MWh", 0) > 0:
        return "storage"
    return "vre" if record.number("Num_VRE_bins", 0) > 0 else "thermal"


def _fuels(fleet: FleetBuilder, records: list[Record]) -> dict[str, _Fuel]:
    """The fuels that are burnt: from a list, from a column for each, or from the user."""
    burnt = {record.text("Fuel"): record for record in records if record.has("Fuel")}  # not None
    if table := fleet.beside("Fuel", "Cost_per_MMBtu"):
        known = {
            row.text("Fuel"): _Fuel(
                row.number("Cost_per_MMBtu"), row.number("CO2_content_tons_per_MMBtu", 0)
            )
            for row in fleet.records(table)
        }
    elif burnt and (table := fleet.beside("Time_Index", next(iter(burnt)))):
        carbon, *hours = fleet.records(table)
        known = {
            name: _Fuel(_price(fleet, name, hours or [carbon]), carbon.number(name))
            for name in burnt
            if carbon.has(name)
        }
    elif len(burnt) == 1 or (not burnt and any(_burns_unnamed(record) for record in records)):
        interview, place, name = fleet.work.interview, fleet.remarks.place, next(iter(burnt), "")
        question = f"Without Fuels_data.csv, what is the price of {name or 'fuel'} in $/MMBtu?"
        interview.ask("fuel-price", place, question)
        return {name: _Fuel(interview.number("fuel-price", place, 0, 1e9), 0)}
    else:
        known = {}
    for name, record in burnt.items():
        if name not in known:
            raise record.fault("Fuel", f"no price is given for {name}; add Fuels_data.csv")
    return known


def _burns_unnamed(record: Record) -> bool:
    return not record.text("Fuel") and record.number(_RATE, 0) > 0


def _price(fleet: FleetBuilder, name: str, hours: list[Record]) -> float:
    answers = fleet.work.interview.answers
    start, length = answers.get("start", ""), answers.get("hours", "")
    if start.isdecimal() or length.isdecimal():
        first = int(start[:9]) - 1 if start.isdecimal() else 0
        usual = 24 if len(hours) > MAX_HOURS else len(hours)
        hours = hours[max(first, 0) :][: int(length[:9]) if length.isdecimal() else usual] or hours
    prices = [hour.number(name) for hour in hours]
    if len(set(prices)) > 1:
        fleet.remarks.omit("changes of a fuel's price from its mean over the hours", name)
    return statistics.fmean(prices) if len(set(prices)) > 1 else prices[0]


def _units(fleet: FleetBuilder, record: Record, name: str, fuel: _Fuel) -> None:
    """A committed cluster is so many units of Cap_Size. Any other is one unit that never stops."""
    total, remarks = record.number("Existing_Cap_MW"), fleet.remarks
    committed = record.number("Commit", record.number("Model", record.number("THERM", 1))) == 1
    size = (record.number("Cap_Size", 0) if committed else 0) or total
    if size < 0 or total / size > 1e6:
        raise record.fault("Cap_Size", f"{total:g} MW cannot be made of units of {size:g} MW")
    copies = math.floor(total / size * 1.001)  # sizes are often rounded
    if total > copies * size * 1.001:
        remarks.note("capacity that makes no whole unit of Cap_Size cannot run", name)
    if (hours := fleet.series(name)) and set(hours.numbers) != {1}:
        remarks.omit("thermal capacity that varies by the hour", name)
    low, rate = record.number("Min_Power", 0) * size, record.number(_RATE, 0)
    captured = record.number("CO2_Capture_Fraction", 0)
    price = fuel.price + fuel.carbon * captured * record.number(
        "CCS_Disposal_Cost_per_Metric_Ton", 0
    )
    cells: dict[str, object] = {"p_min": low, "p_max": size, "initial_hours": 1.0}
    if committed and (burnt := _segments(record, low, size)):
        upkeep, rate = record.number(_UPKEEP, 0), burnt[-1][1] / size
        cells["cost_points"] = pairs_text([(x, y * price + x * upkeep) for x, y in burnt])
    else:
        cells["cost_linear"] = record.number(_UPKEEP, 0) + rate * price
    for way, heading, edge in (("up", "Up", "startup"), ("down", "Dn", "shutdown")):
        if (ramp := record.number(f"Ramp_{heading}_Percentage", 1) * size) < size:
            cells |= {f"ramp_{way}": ramp, f"{edge}_limit": max(low, ramp)}
    if committed:
        up, down = (max(math.floor(record.number(f"{way}_Time", 1)), 1) for way in ("Up", "Down"))
        start = (
            record.number("Start_Cost_per_MW", 0)
            + record.number("Start_Fuel_MMBTU_per_MW", 0) * fuel.price
        )
        cells |= {"min_up": float(up), "min_down": float(down), "initial_hours": float(up)}
        cells["hot_start_cost"] = start * size
    cells["must_run"] = not committed
    cells["fuel"] = record.text("Fuel") if record.has("Fuel") else ""
    cells["co2_rate"] = 0.0 if record.number("Biomass", 0) else rate * fuel.carbon * (1 - captured)
    remarks.note("GenX joins the last hour to the first; here units begin on, and free to stop")
    for k in range(1, copies + 1):
        fleet.add("units", name=f"{name} {k}" if copies > 1 else name, **cells)


def _segments(record: Record, low: float, high: float) -> Pairs:
    """Fuel burnt from the least output to the greatest, where it is given in segments."""
    steps = list(takewhile(lambda k: record.number(f"PWFU_{_RATE}_{k}", 0) > 0, count(1)))
    if not steps:
        return []
    ends = [0.0, *(record.number(f"PWFU_Load_Point_MW_{k}") for k in steps[:-1]), high]
    rates = [record.number(f"PWFU_{_RATE}_{k}") for k in steps]
    idle = record.number("PWFU_Fuel_Usage_Zero_Load_MMBTU_per_h", 0)
    first = curve([min(end, low) for end in ends], idle, rates)[-1][1]
    return curve([min(max(end, low), high) for end in ends], first, rates)


def _store(fleet: FleetBuilder, record: Record, name: str) -> None:
    if not fleet.wants("storage"):
        return
    size, ratio = record.number("Existing_Cap_MW"), record.number("Ratio_power_to_energy", 0)
    energy = record.number("Existing_Cap_MWh", 0) or (size / ratio if ratio > 0 else 0.0)
    up, down = record.number("Eff_Up", 1.0), record.number("Eff_Down", 1.0)
    if record.number(f"{_UPKEEP}_In", 0):
        fleet.remarks.note("the cost of charging is counted as the energy is given back", name)
    fleet.remarks.note("a store begins half full, and must end so")
    fleet.add(
        "storage",
        name=name,
        p_max=size,
        charge_max=record.number("Existing_Charge_Cap_MW", 0) or size,
        energy_max=energy,
        charge_efficiency=up,
        discharge_efficiency=down,
        cost_linear=record.number(_UPKEEP, 0)
        + record.number(f"{_UPKEEP}_In", 0) / (up * down or 1),
    )
