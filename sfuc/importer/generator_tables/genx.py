"""Read the resources of a GenX capacity expansion model as units, renewable plants and storage.

They are in ``Generators_data.csv`` or, in newer versions, in a file for each type of resource.
Only existing capacity is read, since sfuc does not plan investment. The columns are interpreted
as in GenX's user guide and its ``thermal_commit`` module, with the defaults of its
``resources.jl``. ``genx_fuels`` finds the fuel prices, ``genx_system`` reads the settings and the
cost of lost load, and ``genx_allowed`` lists the columns that may be left unread.
"""

import math
from itertools import count, takewhile

from sfuc.importer.cells.headers import normalize_name
from sfuc.importer.cells.numbers import parse_number
from sfuc.importer.generator_tables import genx_allowed
from sfuc.importer.generator_tables.builder import TableBuilder
from sfuc.importer.generator_tables.genx_fuels import HEAT_RATE, Fuel, read_fuels
from sfuc.importer.generator_tables.genx_system import read_demand_settings, read_settings
from sfuc.importer.generator_tables.rows import RawTableRow, has_columns
from sfuc.importer.sheets.raw_table import RawTable
from sfuc.importer.tables.curves import Pairs, curve_points, pairs_text

_CAPACITY = "Existing_Cap_MW"
_VARIABLE_OM = "Var_OM_Cost_per_MWh"
_CHARGING_OM = "Var_OM_Cost_per_MWh_In"

# In a single table, a flag column gives each resource's type, and the first flag that is set
# counts. Otherwise the file's name does. The types here are those names, normalized.
_TYPE_BY_FLAG = {
    "VRE_STOR": "vrestor",
    "ELECTROLYZER": "electrolyzer",
    "FLEX": "flexdemand",
    "DR": "flexdemand",
    "STOR": "storage",
    "HYDRO": "hydro",
    "THERM": "thermal",
    "VRE": "vre",
    "DISP": "vre",
    "MUST_RUN": "mustrun",
    "NDISP": "mustrun",
}
_UNMODELLED_TYPES = {
    "hydro": "hydro reservoirs",
    "flexdemand": "flexible demand",
    "electrolyzer": "electrolysers",
    "vrestor": "renewable plants that share a grid connection with storage",
}
# A positive value under one of these headings lets GenX add capacity, even where there is none.
_ADDS_CAPACITY = {
    "New_Build": "building new capacity",
    "Retrofit": "retrofitting capacity",
    "RETRO": "retrofitting capacity",
}

_NO_FUEL = Fuel(price=0, co2_content=0)
# Cap_Size is often rounded, so whole units miss the capacity a little: by at most these shares.
_ROUNDING_OF_CAPACITY = 0.001
_ROUNDING_OF_ONE_UNIT = 0.1
_MAX_UNITS_IN_CLUSTER = 1e6  # beyond this, Cap_Size is surely a mistake


def is_genx_table(table: RawTable) -> bool:
    """Whether ``table`` has the headings that only GenX's tables of resources have."""
    has_costs = has_columns(table, _VARIABLE_OM) or has_columns(table, HEAT_RATE)
    return has_costs and has_columns(table, "Resource", _CAPACITY)


def read_genx(tables: list[RawTable], builder: TableBuilder) -> None:
    """Add the existing resources in ``tables`` to ``builder``, with remarks on what is left out."""
    remarks = builder.remarks
    remarks.note("this was read as GenX's resources; investment and yearly costs are not counted")
    commits_units = read_settings(builder)
    read_demand_settings(builder)
    rows: list[RawTableRow] = []
    file_names: list[str] = []
    for table in tables:
        rows += builder.take_rows(table)
        file_names += [normalize_name(table.sheet.name) for _ in table.lines]

    existing = [row for row in rows if row.number(_CAPACITY) > 0]
    fuels = read_fuels(builder, existing)
    zones = {row.text("Zone", "") for row in existing}
    if len(zones) > 1:
        remarks.omit("the limits on flows between zones", *sorted(zones))

    for row, name, file_name in zip(rows, _resource_names(rows), file_names, strict=True):
        fuel = fuels.get(row.text("Fuel", ""), _NO_FUEL)
        _report_changes_of_capacity(builder, row, name)
        if row.number(_CAPACITY) > 0:
            resource_type = _resource_type(row, file_name)
            _add_resource(builder, row, name, resource_type, fuel, commits_units=commits_units)
        else:
            remarks.note("resources with no Existing_Cap_MW were left out", name)
    if not builder.rows["units"]:
        remarks.refuse("a fleet that is yet to be built: no thermal resource has Existing_Cap_MW")


def _resource_names(rows: list[RawTableRow]) -> list[str]:
    """Older tables repeat a resource's name, and identify it by region, name and cluster."""
    names = [row.text("Resource") for row in rows]
    if len(set(names)) == len(names):
        return names
    parts = ([row.text(key, "") for key in ("region", "Resource", "cluster")] for row in rows)
    return ["_".join(filter(None, name_parts)) for name_parts in parts]


def _resource_type(row: RawTableRow, file_name: str) -> str:
    """From its flags, or else from its file's name, or else from the columns that it fills."""
    flagged = [kind for flag, kind in _TYPE_BY_FLAG.items() if row.number(flag, 0) > 0]
    if flagged:
        return flagged[0]
    if file_name in _TYPE_BY_FLAG.values():
        return file_name
    if row.number("Existing_Cap_MWh", 0) > 0:
        return "storage"
    return "vre" if row.number("Num_VRE_bins", 0) > 0 else "thermal"


def _report_changes_of_capacity(builder: TableBuilder, row: RawTableRow, name: str) -> None:
    for heading, feature in _ADDS_CAPACITY.items():
        if row.number(heading, 0) > 0:
            builder.remarks.omit(feature, name)
    # In a single table without Can_Retire, only a New_Build of -1 forbids retirement.
    is_older_table = row.has("THERM") and row.parse_text("Can_Retire") is None
    if is_older_table and row.number("New_Build", -1) >= 0:
        saves_money = row.number("Fixed_OM_Cost_per_MWyr", 0) > 0
        if saves_money and row.number(_CAPACITY) > 0:
            builder.remarks.omit("retiring capacity", name)


def _add_resource(
    builder: TableBuilder,
    row: RawTableRow,
    name: str,
    resource_type: str,
    fuel: Fuel,
    *,
    commits_units: bool,
) -> None:
    remarks = builder.remarks
    if resource_type in _UNMODELLED_TYPES:
        remarks.omit_capacity(_UNMODELLED_TYPES[resource_type], name, row.number(_CAPACITY))
    elif row.number("MULTI_FUELS", 0):
        remarks.omit_capacity("units that blend fuels", name, row.number(_CAPACITY))
    elif resource_type == "thermal":
        is_committed = _is_committed(row) and commits_units
        _add_thermal_units(builder, row, name, fuel, is_committed=is_committed)
        row.check_unread(genx_allowed.THERMAL, remarks, name)
    elif resource_type == "storage":
        if builder.offer("storage"):
            _add_storage_unit(builder, row, name, fuel)
            row.check_unread(genx_allowed.STORAGE, remarks, name)
    elif builder.offer("renewables"):
        builder.add_renewable_plant(
            profile_unit="pu",
            name=name,
            p_max=row.number(_CAPACITY),
            cost_linear=_variable_cost(row, fuel),
            must_take=resource_type == "mustrun",
        )
        if row.number("Num_VRE_Bins", 0) > 1:
            remarks.omit("renewable resources with several bins, each with its own profile", name)
        row.check_unread(genx_allowed.RENEWABLE, remarks, name)


def _variable_cost(row: RawTableRow, fuel: Fuel) -> float:
    return row.number(_VARIABLE_OM, 0) + row.number(HEAT_RATE, 0) * fuel.price


def _add_thermal_units(
    builder: TableBuilder, row: RawTableRow, name: str, fuel: Fuel, *, is_committed: bool
) -> None:
    """Add a thermal resource.

    One that GenX commits is a cluster of identical units of Cap_Size. Any other becomes a single
    must-run unit.
    """
    remarks = builder.remarks
    sizes = _unit_sizes(builder, row, name) if is_committed else [row.number(_CAPACITY)]
    if not _is_always_available(builder, name):
        remarks.omit("thermal capacity that varies by the hour", name)
    remarks.note(
        "GenX links the last hour to the first; "
        "here every unit is online before hour 1, and free to shut down"
    )
    fields = {
        size: _thermal_fields(row, size, fuel, is_committed=is_committed) for size in set(sizes)
    }
    for number, size in enumerate(sizes, 1):
        unit_name = f"{name} {number}" if len(sizes) > 1 else name
        builder.add_row("units", name=unit_name, **fields[size])


def _unit_sizes(builder: TableBuilder, row: RawTableRow, name: str) -> list[float]:
    """The MW of each unit in a cluster. They add up to its capacity."""
    capacity = row.number(_CAPACITY)
    size = row.number("Cap_Size", 0) or capacity
    if size < 0 or capacity / size > _MAX_UNITS_IN_CLUSTER:
        raise row.fault("Cap_Size", f"{capacity:g} MW cannot be divided into units of {size:g} MW")
    nearest_count = round(capacity / size)
    rounding = min(_ROUNDING_OF_CAPACITY * capacity, _ROUNDING_OF_ONE_UNIT * size)
    if abs(capacity - nearest_count * size) <= rounding:
        return [capacity / nearest_count] * nearest_count

    whole_count, rest = divmod(capacity, size)
    builder.remarks.omit(
        "GenX's rule that only whole units of Cap_Size run; the rest becomes one smaller unit",
        f"{rest:,.10g} MW of {name}",
    )
    return [size] * int(whole_count) + [rest]


def _is_always_available(builder: TableBuilder, name: str) -> bool:
    column = builder.find_hourly_column(name)
    if column is None:
        return True
    shares = (parse_number(column.cells[hour]) for hour in builder.hours_wanted(len(column.cells)))
    return all(share is not None and share.value("point") == 1 for share in shares)


def _is_committed(row: RawTableRow) -> bool:
    """Whether GenX models its commitment. Versions of GenX use different columns to say so."""
    return row.number("Commit", _model(row, "THERM")) == 1


def _model(row: RawTableRow, flag: str) -> float:
    """Which of its type's two models a resource has. A single table gives it under ``flag``."""
    model = row.number("Model", row.number(flag, 0) or 1)
    if model not in (1, 2):
        raise row.fault("Model" if row.has("Model") else flag, f"{model:g} is neither 1 nor 2")
    return model


def _thermal_fields(
    row: RawTableRow, p_max: float, fuel: Fuel, *, is_committed: bool
) -> dict[str, object]:
    """The limits and costs of one unit of ``p_max`` MW, by the names of the case's fields.

    cost(p) = fuel use(p) * (fuel price + captured CO2 * disposal cost) + variable O&M * p
    """
    p_min = row.number("Min_Power", 0) * p_max
    heat_rate = row.number(HEAT_RATE, 0)
    captured_share = row.number("CO2_Capture_Fraction", 0)
    fuel_cost = _cost_of_burning(row, fuel, captured_share)
    fuel_curve = _fuel_curve(row, p_min, p_max) if is_committed else []
    variable_om = row.number(_VARIABLE_OM, 0)

    fields: dict[str, object] = {"p_min": p_min, "p_max": p_max, "initial_hours": 1.0}
    if fuel_curve:
        points = [(power, used * fuel_cost + power * variable_om) for power, used in fuel_curve]
        fields["cost_points"] = pairs_text(points)
        heat_rate = fuel_curve[-1][1] / p_max  # the average at full output, for the CO2 rate
    else:
        fields["cost_linear"] = variable_om + heat_rate * fuel_cost
    fields |= _ramp_fields(row, p_min, p_max)
    if is_committed:
        fields |= _commitment_fields(row, p_max, fuel)
    fields["must_run"] = not is_committed
    fields["fuel"] = row.text("Fuel") if row.has("Fuel") else ""
    if row.number("Biomass", 0):
        fields["co2_rate"] = 0.0
    else:
        fields["co2_rate"] = heat_rate * fuel.co2_content * (1 - captured_share)
    return fields


def _cost_of_burning(row: RawTableRow, fuel: Fuel, captured_share: float) -> float:
    """$/MMBtu: the fuel's price, and the disposal of the share of its CO2 that is captured."""
    disposal_cost = row.number("CCS_Disposal_Cost_per_Metric_Ton", 0)
    return fuel.price + fuel.co2_content * captured_share * disposal_cost


def _ramp_fields(row: RawTableRow, p_min: float, p_max: float) -> dict[str, float]:
    """Ramp limits, given as shares of p_max. They also limit start-up and shutdown output."""
    fields = {}
    ramp_up = row.number("Ramp_Up_Percentage", 1) * p_max
    if ramp_up < p_max:
        fields["ramp_up"] = ramp_up
        fields["startup_limit"] = max(p_min, ramp_up)
    ramp_down = row.number("Ramp_Dn_Percentage", 1) * p_max
    if ramp_down < p_max:
        fields["ramp_down"] = ramp_down
        fields["shutdown_limit"] = max(p_min, ramp_down)
    return fields


def _commitment_fields(row: RawTableRow, p_max: float, fuel: Fuel) -> dict[str, float]:
    """Minimum up and down times, which GenX rounds down, and the start-up cost."""
    min_up = float(max(math.floor(row.number("Up_Time", 1)), 1))
    min_down = float(max(math.floor(row.number("Down_Time", 1)), 1))
    non_fuel_cost_per_mw = row.number("Start_Cost_per_MW", 0)
    captures_co2 = row.number("CO2_Capture_Fraction", 0) > 0
    captured_share = row.number("CO2_Capture_Fraction_Startup", 0) if captures_co2 else 0.0
    fuel_cost = _cost_of_burning(row, fuel, captured_share)
    fuel_cost_per_mw = row.number("Start_Fuel_MMBTU_per_MW", 0) * fuel_cost
    return {
        "min_up": min_up,
        "min_down": min_down,
        "initial_hours": min_up,  # online long enough to be free to shut down
        "hot_start_cost": (non_fuel_cost_per_mw + fuel_cost_per_mw) * p_max,
    }


def _fuel_curve(row: RawTableRow, p_min: float, p_max: float) -> Pairs:
    """Points of (output in MW, fuel use in MMBtu/h) from p_min to p_max; none if not given.

    GenX's piecewise fuel usage (PWFU) starts at zero output, so it is cut off at p_min.
    """
    given_rates = (row.number(f"PWFU_{HEAT_RATE}_{segment}", 0) for segment in count(1))
    heat_rates = list(takewhile(lambda rate: rate > 0, given_rates))
    if not heat_rates:
        return []
    inner_points = [
        row.number(f"PWFU_Load_Point_MW_{point}") for point in range(1, len(heat_rates))
    ]
    breakpoints = [0.0, *inner_points, p_max]
    no_load_fuel = row.number("PWFU_Fuel_Usage_Zero_Load_MMBTU_per_h", 0)

    up_to_p_min = [min(power, p_min) for power in breakpoints]
    fuel_at_p_min = curve_points(up_to_p_min, no_load_fuel, heat_rates)[-1][1]
    within_limits = [min(max(power, p_min), p_max) for power in breakpoints]
    return curve_points(within_limits, fuel_at_p_min, heat_rates)


def _add_storage_unit(builder: TableBuilder, row: RawTableRow, name: str, fuel: Fuel) -> None:
    p_max = row.number(_CAPACITY)
    power_to_energy = row.number("Ratio_power_to_energy", 0)
    energy_from_ratio = p_max / power_to_energy if power_to_energy > 0 else 0.0
    energy_max = row.number("Existing_Cap_MWh", 0) or energy_from_ratio
    charge_efficiency = row.number("Eff_Up", 1.0)
    discharge_efficiency = row.number("Eff_Down", 1.0)

    # A case prices only discharging. Each MWh discharged took 1 / round_trip MWh of charging.
    round_trip = charge_efficiency * discharge_efficiency or 1
    charging_cost = row.number(_CHARGING_OM, 0)
    if charging_cost:
        builder.remarks.note("the cost of charging is counted when the energy is discharged", name)
    builder.remarks.note("a storage unit starts half full, and must end at least half full")
    builder.add_row(
        "storage",
        name=name,
        p_max=p_max,
        charge_max=_charging_limit(row),
        energy_max=energy_max,
        charge_efficiency=charge_efficiency,
        discharge_efficiency=discharge_efficiency,
        cost_linear=_variable_cost(row, fuel) + charging_cost / round_trip,
    )


def _charging_limit(row: RawTableRow) -> float:
    """MW. Only asymmetric storage, which is model 2, has a charger of its own."""
    charger = row.number("Existing_Charge_Cap_MW", 0)
    # The oldest tables have a ratio of power to energy, and no asymmetric storage.
    is_asymmetric = _model(row, "STOR") == 2 and not row.has("Ratio_power_to_energy")
    return charger if is_asymmetric else row.number(_CAPACITY)
