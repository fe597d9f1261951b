"""RTS-GMLC's ``gen.csv``, by its README and as Egret and pglib-uc read it."""

import math
from itertools import count, takewhile

from sfuc.formats.limits import refusal
from sfuc.importer.generator_tables.builder import FleetBuilder, Record, has
from sfuc.importer.sheets.raw_table import RawTable
from sfuc.importer.tables.curves import curve, pairs_text, snapped, start_tiers

_PLANTS = {
    "WIND": False,
    "PV": False,
    "RTPV": True,
    "HYDRO": True,
    "ROR": True,
}  # must it be taken?
_FUELS = {"ng": "gas"}
_TONNES_PER_POUND = 0.45359237e-3


def recognises(table: RawTable) -> bool:
    """Whether it has the headings that are RTS-GMLC's alone."""
    return has(table, "GEN UID", "PMax MW", "Output_pct_0", "HR_avg_0", "Fuel Price $/MMBTU")


def read(tables: list[RawTable], fleet: FleetBuilder) -> None:
    """The units, and the plants and stores whose profiles and volumes are given too."""
    if len(tables) > 1:
        raise refusal(tables[1].place, "this is a second table of RTS-GMLC's generators; give one")
    fleet.remarks.note("read as RTS-GMLC's table of generators")
    volumes = fleet.beside("GEN UID", "Max Volume GWh")
    # A store's head reservoir is listed before its tail.
    heads = {r.text("GEN UID"): r for r in reversed(fleet.records(volumes))} if volumes else {}
    for record in fleet.records(tables[0]):
        name, kind = record.text("GEN UID"), record.text("Unit Type").upper()
        fuel, size = record.text("Fuel").lower(), record.number("PMax MW")
        common = {"name": name, "p_max": size, "bus": record.text("Bus ID")}
        if not size:
            fleet.remarks.note("rows that give no power were left out", name)
        elif kind in _PLANTS:
            upkeep = record.number("VOM", 0)
            fleet.add_plant("MW", **common, fuel=fuel, cost_linear=upkeep, must_take=_PLANTS[kind])
        elif kind == "CSP":
            fleet.remarks.omit("solar plants that store heat", name)
        elif "STORAGE" in (kind, fuel.upper()):
            _store(fleet, record, heads.get(name), common)
        else:
            fleet.add("units", **common, fuel=_FUELS.get(fuel, fuel), **_unit(fleet, record))


def _unit(fleet: FleetBuilder, record: Record) -> dict[str, object]:
    low, high = record.number("PMin MW"), record.number("PMax MW")
    price, upkeep = record.number("Fuel Price $/MMBTU"), record.number("VOM", 0)
    steps = list(takewhile(record.has, (f"Output_pct_{k}" for k in count())))
    shares = [record.number(step) for step in steps or ["Output_pct_0"]]
    while shares[1:] and not shares[-1]:
        shares.pop()
    outputs = snapped([share * high for share in shares], low, high)
    rates = [record.number(f"HR_incr_{k}") / 1000 for k in range(1, len(outputs))]  # from Btu/kWh
    burnt = curve(outputs, outputs[0] * record.number("HR_avg_0") / 1000, rates)
    up, down = (max(math.ceil(record.number(f"Min {way} Time Hr", 1)), 1) for way in ("Up", "Down"))
    extra = record.number("Non Fuel Start Cost $", 0)
    starts = [
        (record.number(time), record.number(heat) * price + extra)
        for state in ("Hot", "Warm", "Cold")
        if record.has(time := f"Start Time {state} Hr")
        and record.has(heat := f"Start Heat {state} MBTU")
    ]
    tiers = start_tiers(down, starts or [(0, extra)])
    ramp = 60 * record.number("Ramp Rate MW/Min") if record.has("Ramp Rate MW/Min") else None
    carbon = record.number("Emissions CO2 Lbs/MMBTU", 0) * _TONNES_PER_POUND
    fleet.remarks.note("minimum times were rounded up, and co2_rate is that at full output")
    fleet.remarks.note("a unit with a MW Inj is on before hour 1; any may switch in hour 1")
    return {
        "p_min": low,
        "cost_points": pairs_text([(x, y * price + x * upkeep) for x, y in burnt]),
        "min_up": float(up),
        "min_down": float(down),
        "start_tiers": pairs_text([(down, tiers[0][1]), *tiers[1:]]),
        "shutdown_cost": record.number("Non Fuel Shutdown Cost $", 0.0),
        "initial_hours": float(up if record.number("MW Inj", 0) > 0 else -down),
        "ramp_up": ramp,
        "ramp_down": ramp,
        "co2_rate": carbon * burnt[-1][1] / high,
    }


def _store(
    fleet: FleetBuilder, record: Record, head: Record | None, common: dict[str, object]
) -> None:
    if not fleet.wants("storage"):
        return
    if head is None:
        fleet.remarks.omit(
            "stores whose volumes, in storage.csv, were not given", str(common["name"])
        )
        return
    each_way = math.sqrt(max(record.number("Storage Roundtrip Efficiency", 100), 0) / 100)
    fleet.remarks.note("a store loses as much each way, and must end as full as it began")
    fleet.add(
        "storage",
        **common,
        charge_max=record.number("Pump Load MW", record.number("PMax MW")),
        energy_max=1000 * head.number("Max Volume GWh"),
        initial_energy=1000 * head.number("Initial Volume GWh", 0.0),
        charge_efficiency=each_way,
        discharge_efficiency=each_way,
    )
