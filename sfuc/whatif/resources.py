"""What-if edits that add or resize a renewable plant or a battery, or reprice fuel and carbon.

Each edit returns a new case, or raises ``CaseError`` if that case would be invalid.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from sfuc.case import Case, CaseError, Fault, RenewablePlant, StorageUnit, Unit
from sfuc.case.fields import AT_A_BUS, FIELDS, ROW_CLASSES
from sfuc.common.phrases import listing
from sfuc.whatif.edits import fit_to_horizon

BATTERY_HOURS = 4.0  # the default duration: MWh of energy capacity for each MW
ROUND_TRIP = 0.85  # the default round-trip efficiency

# The tables of the components that have a capacity for ``resize``: renewables and storage.
RESIZABLE_TABLES = tuple(
    table
    for table in AT_A_BUS
    if table != "units" and any(field.name == "p_max" for field in FIELDS[table])
)
# The tables whose rows can carry a fuel label.
_TABLES_WITH_FUEL = tuple(
    table for table in ROW_CLASSES if any(field.name == "fuel" for field in FIELDS[table])
)


def _solar_availability(hour: int) -> float:
    """The share of ``p_max`` at ``hour`` hours after midnight: a 13-hour day, 0.9 at noon."""
    sun_height = max(math.sin(math.pi * (hour - 5.5) / 13), 0)
    return round(0.9 * sun_height**1.5, 2)


def _wind_availability(hour: int) -> float:
    """The share of ``p_max`` at ``hour`` hours after midnight: 0.5 at 02:00, 0.2 at 14:00."""
    return round(0.35 + 0.15 * math.cos(math.pi * (hour - 2) / 12), 2)


# Synthetic profiles of 24 hours from midnight. They are not measured data.
DAILY_PROFILES = {
    "solar": tuple(_solar_availability(hour) for hour in range(24)),
    "wind": tuple(_wind_availability(hour) for hour in range(24)),
}


def add_plant(case: Case, p_max: float, fuel: str = "solar", *, bus: str = "") -> Case:
    """Add a renewable plant with a synthetic profile, which is the same every day.

    Args:
        case: The case to edit. Its first hour is taken to begin at midnight.
        p_max: The plant's rated output in MW.
        fuel: ``"solar"`` or ``"wind"``.
        bus: The name of the plant's bus, which is required in a case with lines.

    Returns:
        The edited case.
    """
    if fuel not in DAILY_PROFILES:
        raise ValueError(f"there is a daily profile for 'solar' and 'wind', not for {fuel!r}")
    plant = RenewablePlant(
        name=_unused_name(f"new {fuel}", case.row_names("renewables")),
        fuel=fuel,
        p_max=p_max,
        bus=bus,
        profile=tuple(fit_to_horizon(DAILY_PROFILES[fuel], case.hours)),
    )
    return replace(case, renewables=(*case.renewables, plant))


def is_synthetic_profile(profile: Sequence[float]) -> bool:
    """Whether ``profile``, a share of ``p_max`` in each hour, is one that ``add_plant`` gives."""
    synthetic = (fit_to_horizon(daily, len(profile)) for daily in DAILY_PROFILES.values())
    return any(profile) and list(profile) in synthetic


def add_battery(
    case: Case,
    p_max: float,
    *,
    hours: float = BATTERY_HOURS,
    round_trip: float = ROUND_TRIP,
    bus: str = "",
) -> Case:
    """Add a storage unit that starts half full, and must end at least half full.

    Args:
        case: The case to edit.
        p_max: Its maximum charging and discharging power in MW.
        hours: Its duration, so that it holds ``hours * p_max`` MWh.
        round_trip: Its round-trip efficiency, split equally between charging and discharging.
        bus: The name of its bus, which is required in a case with lines.

    Returns:
        The edited case.
    """
    # An impossible efficiency is passed on as it is, for the case's validation to report.
    one_way_efficiency = round(math.sqrt(round_trip), 6) if 0 < round_trip < 1 else round_trip
    battery = StorageUnit(
        name=_unused_name("new battery", case.row_names("storage")),
        p_max=p_max,
        energy_max=_rounded_product(p_max, hours),
        charge_efficiency=one_way_efficiency,
        discharge_efficiency=one_way_efficiency,
        bus=bus,
    )
    return replace(case, storage=(*case.storage, battery))


def resize(case: Case, table: str, name: str, p_max: float) -> Case:
    """Change the ``p_max`` of one row, and scale its other fields in MW or MWh to match.

    A storage unit therefore keeps its duration.

    Args:
        case: The case to edit.
        table: The row's table, such as ``renewables`` or ``storage``.
        name: The row's name.
        p_max: The new value in MW.

    Returns:
        The edited case.
    """
    size_fields = [field.name for field in FIELDS[table] if field.unit in ("MW", "MWh")]

    def resized(row: Any) -> Any:
        sizes = {}
        for field in size_fields:
            size = getattr(row, field)
            if size and row.p_max:  # a blank stays blank
                sizes[field] = _rounded_product(size, p_max / row.p_max)
        sizes["p_max"] = p_max
        return replace(row, **sizes)

    rows: Any = [resized(row) if row.name == name else row for row in getattr(case, table)]
    return replace(case, **{table: rows})


def scale_fuel_cost(case: Case, factor: float, fuel: str, *, units: Iterable[str] = ()) -> Case:
    """Scale the running cost of everything that has one fuel. Start-up costs do not change.

    Args:
        case: The case to edit.
        factor: What the running costs are multiplied by; 0 or more.
        fuel: The label in the ``fuel`` column.
        units: The names of thermal units that are given this label first.

    Returns:
        The edited case.
    """
    case = _set_unit_field(case, "fuel", dict.fromkeys(units, fuel))
    labels = fuels(case)
    if fuel not in labels:
        hint = f"the labels are {listing(labels)}" if labels else "say which units burn it"
        raise CaseError([Fault("units", f"nothing is labelled {fuel!r}; {hint}", "fuel")])
    if not factor >= 0:
        raise CaseError([Fault("units", f"a cost cannot be multiplied by {factor:g}")])
    tables: dict[str, Any] = {}
    for table in _TABLES_WITH_FUEL:
        tables[table] = tuple(
            scale_running_cost(row, factor) if row.fuel == fuel else row
            for row in getattr(case, table)
        )
    return replace(case, **tables)


def set_carbon_price(case: Case, price: float, *, rates: Mapping[str, float] | None = None) -> Case:
    """Put a price on CO2.

    Args:
        case: The case to edit.
        price: $ for each tonne of CO2.
        rates: CO2 rates in t/MWh to set first, by the thermal unit's name.

    Returns:
        The edited case.

    Raises:
        CaseError: If no unit has a CO2 rate, since the price would then have no effect.
    """
    case = _set_unit_field(case, "co2_rate", rates or {})
    if price and not any(unit.co2_rate for unit in case.units):
        message = "no unit has a rate, so a carbon price would do nothing; give the rates"
        raise CaseError([Fault("units", message, "co2_rate")])
    return replace(case, carbon_price=price)


def fuels(case: Case) -> list[str]:
    """The fuel labels in ``case`` whose cost can be scaled, each once.

    Those are the labels of all thermal units, and of other rows that have a cost.
    """
    labels = []
    for table in _TABLES_WITH_FUEL:
        for row in getattr(case, table):
            if row.fuel and (isinstance(row, Unit) or row.cost_linear):
                labels.append(row.fuel)
    return list(dict.fromkeys(labels))


def scale_running_cost(row: Any, factor: float) -> Any:
    """A copy of ``row`` with its running cost multiplied by ``factor``.

    For a thermal unit that is the whole cost curve, including the no-load cost. For any other row,
    such as a renewable plant, it is ``cost_linear``.
    """
    if not isinstance(row, Unit):
        return replace(row, cost_linear=_rounded_product(row.cost_linear, factor))
    return replace(
        row,
        cost_fixed=_rounded_product(row.cost_fixed, factor),
        cost_linear=_rounded_product(row.cost_linear, factor),
        cost_quadratic=_rounded_product(row.cost_quadratic, factor),
        cost_points=tuple(
            (power, _rounded_product(cost, factor)) for power, cost in row.cost_points
        ),
    )


def _rounded_product(value: float, factor: float) -> float:
    """The product to 12 digits, so that a table does not show 21.580000000000002."""
    return float(f"{value * factor:.12g}")


def _unused_name(stem: str, taken: Sequence[str]) -> str:
    """The first of ``stem``, ``stem 2``, ``stem 3``, ... that is not taken."""
    name, number = stem, 1
    while name in taken:
        number += 1
        name = f"{stem} {number}"
    return name


def _set_unit_field(case: Case, field: str, values: Mapping[str, Any]) -> Case:
    """The case with one field of some thermal units set to ``values``, by the unit's name."""
    if not values:
        return case
    unknown = sorted(values.keys() - set(case.unit_names))
    if unknown:
        raise CaseError(
            Fault("units", "no unit has this name", field, unit=name) for name in unknown
        )
    units = tuple(
        replace(unit, **{field: values[unit.name]}) if unit.name in values else unit
        for unit in case.units
    )
    return replace(case, units=units)
