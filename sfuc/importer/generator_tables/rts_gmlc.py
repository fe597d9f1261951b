"""Read ``gen.csv``, the table of generators of the RTS-GMLC test system.

Each row becomes a thermal unit, a renewable plant or a storage unit, according to its Unit Type.
The columns are interpreted as in the test system's README, and as Egret and pglib-uc read them.
Storage units also need ``storage.csv``, and renewable plants need their hourly profiles.
``rts_gmlc_allowed`` lists the columns that may be left unread.
"""

import math
from itertools import count, takewhile

from sfuc.formats.limits import refusal
from sfuc.importer.cells.measures import TONNES_PER_POUND
from sfuc.importer.generator_tables import rts_gmlc_allowed
from sfuc.importer.generator_tables.builder import TableBuilder
from sfuc.importer.generator_tables.rows import RawTableRow, has_columns
from sfuc.importer.sheets.raw_table import RawTable
from sfuc.importer.tables.curves import Pairs, curve_points, pairs_text, snap_to_limits, start_tiers

_CURTAILABLE_TYPES = ("WIND", "PV")
_MUST_TAKE_TYPES = ("RTPV", "HYDRO", "ROR")  # RTPV is rooftop solar; ROR is run-of-river hydro
_FUEL_NAMES = {"ng": "gas"}
_MWH_PER_GWH = 1000
_HEAT_RATE_DIVISOR = 1000  # from Btu/kWh, as in the table, to MMBtu/MWh


def is_rts_gmlc_table(table: RawTable) -> bool:
    """Whether ``table`` has the headings that only RTS-GMLC's table of generators has."""
    return has_columns(
        table, "GEN UID", "PMax MW", "Output_pct_0", "HR_avg_0", "Fuel Price $/MMBTU"
    )


def read_rts_gmlc(tables: list[RawTable], builder: TableBuilder) -> None:
    """Add the generators in ``tables``, of which there must be only one, to ``builder``."""
    if len(tables) > 1:
        message = "this is a second table of RTS-GMLC's generators; give only one"
        raise refusal(tables[1].place, message)
    remarks = builder.remarks
    remarks.note("this was read as RTS-GMLC's table of generators")
    reservoirs = _upper_reservoirs(builder)

    for row in builder.take_rows(tables[0]):
        name = row.text("GEN UID")
        unit_type = row.text("Unit Type", "").upper()
        fuel = row.text("Fuel", "").lower()
        p_max = row.number("PMax MW")
        common_fields = {"name": name, "p_max": p_max, "bus": row.text("Bus ID", "")}
        if p_max == 0:  # such as a synchronous condenser
            remarks.note("generators with a PMax of 0 were left out", name)
        elif unit_type in _CURTAILABLE_TYPES or unit_type in _MUST_TAKE_TYPES:
            builder.add_renewable_plant(
                profile_unit="MW",
                **common_fields,
                fuel=fuel,
                cost_linear=row.number("VOM", 0),
                must_take=unit_type in _MUST_TAKE_TYPES,
            )
            row.check_unread(rts_gmlc_allowed.RENEWABLE, remarks, name)
        elif unit_type == "CSP":
            what = "concentrating solar plants with thermal storage"
            remarks.omit_capacity(what, name, row.number("PMax MW"))
        elif "STORAGE" in (unit_type, fuel.upper()):
            _add_storage_unit(builder, row, reservoirs.get(name), common_fields)
        else:
            fuel = _FUEL_NAMES.get(fuel, fuel)
            builder.add_row("units", **common_fields, fuel=fuel, **_thermal_fields(row))
            row.check_unread(rts_gmlc_allowed.THERMAL, remarks, name)
            remarks.note(
                "minimum up and down times were rounded up to whole hours, "
                "and co2_rate is the rate at full output"
            )
            remarks.note("a unit starts up to its PMin and shuts down from it, as in Egret")
            remarks.note(
                "a unit with a positive MW Inj is online before hour 1, "
                "and every unit may start up or shut down in hour 1"
            )


def _upper_reservoirs(builder: TableBuilder) -> dict[str, RawTableRow]:
    """Each generator's row in ``storage.csv`` whose position is "head", or else its first."""
    table = builder.find_table("GEN UID", "Max Volume GWh")
    if table is None:
        return {}
    rows = sorted(builder.take_rows(table), key=lambda row: row.text("position", "") != "head")
    return {row.text("GEN UID"): row for row in reversed(rows)}


def _thermal_fields(row: RawTableRow) -> dict[str, object]:
    """A thermal unit's limits and costs, by the names of the case's fields.

    cost(p) = fuel price * fuel use(p) + VOM * p
    """
    p_min, p_max = row.number("PMin MW"), row.number("PMax MW")
    fuel_price = row.number("Fuel Price $/MMBTU")
    variable_om = row.number("VOM", 0)
    fuel_curve = _fuel_curve(row, p_min, p_max)
    cost_points = [(power, fuel * fuel_price + power * variable_om) for power, fuel in fuel_curve]
    fuel_at_full_output = fuel_curve[-1][1]

    min_up = _whole_hours(row, "Min Up Time Hr")
    min_down = _whole_hours(row, "Min Down Time Hr")
    start_costs = _start_costs(row, fuel_price, min_down)
    ramp = 60 * row.number("Ramp Rate MW/Min") if row.has("Ramp Rate MW/Min") else None
    co2_per_mmbtu = row.number("Emissions CO2 Lbs/MMBTU", 0) * TONNES_PER_POUND
    return {
        "p_min": p_min,
        "cost_points": pairs_text(cost_points),
        "min_up": float(min_up),
        "min_down": float(min_down),
        "start_tiers": pairs_text(start_costs),
        "shutdown_cost": row.number("Non Fuel Shutdown Cost $", 0.0),
        "initial_hours": float(min_up if row.number("MW Inj", 0) > 0 else -min_down),
        "ramp_up": ramp,
        "ramp_down": ramp,
        "startup_limit": p_min,
        "shutdown_limit": p_min,
        "co2_rate": co2_per_mmbtu * fuel_at_full_output / p_max,
    }


def _fuel_curve(row: RawTableRow, p_min: float, p_max: float) -> Pairs:
    """Points of (output in MW, fuel use in MMBtu/h).

    output[k] = Output_pct_k * p_max
    fuel[0] = HR_avg_0 * output[0]
    fuel[k] = fuel[k-1] + HR_incr_k * (output[k] - output[k-1])
    """
    further_headings = takewhile(row.has, (f"Output_pct_{point}" for point in count(1)))
    shares = [row.number("Output_pct_0"), *map(row.number, further_headings)]
    while len(shares) > 1 and shares[-1] == 0:  # unused points may be filled with zeros
        shares.pop()
    outputs = snap_to_limits([share * p_max for share in shares], p_min, p_max)
    incremental_heat_rates = [
        row.number(f"HR_incr_{point}") / _HEAT_RATE_DIVISOR for point in range(1, len(outputs))
    ]
    first_fuel = outputs[0] * row.number("HR_avg_0") / _HEAT_RATE_DIVISOR
    return curve_points(outputs, first_fuel, incremental_heat_rates)


def _whole_hours(row: RawTableRow, heading: str) -> int:
    return max(math.ceil(row.number(heading, 1)), 1)


def _start_costs(row: RawTableRow, fuel_price: float, min_down: int) -> Pairs:
    """Pairs of (hours offline, start-up cost in $). The first applies from the minimum down time.

    start-up cost = Start Heat * fuel price + Non Fuel Start Cost
    """
    non_fuel_cost = row.number("Non Fuel Start Cost $", 0)
    starts: Pairs = []
    for state in ("Hot", "Warm", "Cold"):
        hours, heat = f"Start Time {state} Hr", f"Start Heat {state} MBTU"
        if row.has(hours) and row.has(heat):
            starts.append((row.number(hours), row.number(heat) * fuel_price + non_fuel_cost))
    (_, hottest_cost), *colder_tiers = start_tiers(min_down, starts or [(0, non_fuel_cost)])
    return [(min_down, hottest_cost), *colder_tiers]


def _add_storage_unit(
    builder: TableBuilder,
    row: RawTableRow,
    reservoir: RawTableRow | None,
    common_fields: dict[str, object],
) -> None:
    if not builder.offer("storage"):
        return
    if reservoir is None:
        what = "storage units whose volumes, in storage.csv, were not given"
        builder.remarks.omit_capacity(what, row.text("GEN UID"), row.number("PMax MW"))
        return
    round_trip_percent = max(row.number("Storage Roundtrip Efficiency", 100), 0)
    one_way_efficiency = math.sqrt(round_trip_percent / 100)
    builder.remarks.note(
        "a storage unit charges and discharges with equal efficiency, "
        "and must end with at least its initial state of charge"
    )
    name, p_max = row.text("GEN UID"), row.number("PMax MW")
    charge_max = row.number("Pump Load MW", p_max)
    builder.add_row(
        "storage",
        **common_fields,
        charge_max=charge_max,
        cost_linear=row.number("VOM", 0),
        energy_max=_MWH_PER_GWH * reservoir.number("Max Volume GWh"),
        initial_energy=_MWH_PER_GWH * reservoir.number("Initial Volume GWh", 0.0),
        charge_efficiency=one_way_efficiency,
        discharge_efficiency=one_way_efficiency,
    )
    inflow_limit = _MWH_PER_GWH * reservoir.number("Inflow Limit GWh", math.inf)
    if inflow_limit < charge_max or reservoir.number("Rating MVA", math.inf) < p_max:
        builder.remarks.omit("a reservoir's Inflow Limit or Rating below its unit's power", name)
    row.check_unread(rts_gmlc_allowed.STORAGE, builder.remarks, name)
    reservoir.check_unread(rts_gmlc_allowed.RESERVOIR, builder.remarks, name)
