"""Add a plant or a battery, or change what fuel and carbon cost. Each gives a new case."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any, TypeVar

from sfuc.case import Case, CaseError, Fault, RenewablePlant, StorageUnit, Unit
from sfuc.common.phrases import listing
from sfuc.whatif.edits import fitted

Row = TypeVar("Row", Unit, RenewablePlant)

# Invented, and the same every day. Hour 1 is the hour after midnight.
SHAPES = {
    "solar": tuple(
        round(0.9 * max(math.sin(math.pi * (k - 5.5) / 13), 0) ** 1.5, 2) for k in range(24)
    ),
    "wind": tuple(round(0.35 + 0.15 * math.cos(math.pi * (k - 2) / 12), 2) for k in range(24)),
}
BATTERY_HOURS, ROUND_TRIP = 4.0, 0.85
_COST_TERMS = ("cost_fixed", "cost_linear", "cost_quadratic")
_STORE_SIZES = ("charge_max", "energy_min", "energy_max", "initial_energy", "final_energy")


def add_plant(case: Case, p_max: float, fuel: str = "solar", *, bus: str = "") -> Case:
    """With a ``"solar"`` or ``"wind"`` plant of ``p_max`` MW, on an invented daily shape.

    Hour 1 is taken to begin at midnight. A case with lines needs the ``bus``.
    """
    if fuel not in SHAPES:
        raise ValueError(f"there is a daily shape for 'solar' and 'wind', not for {fuel!r}")
    name, profile = _new_name(fuel, case.renewables), tuple(fitted(SHAPES[fuel], case.hours))
    plant = RenewablePlant(name=name, fuel=fuel, p_max=p_max, bus=bus, profile=profile)
    return replace(case, renewables=(*case.renewables, plant))


def is_invented(profile: Sequence[float]) -> bool:
    """Whether a profile is still one that ``add_plant`` gives."""
    shapes = (fitted(shape, len(profile)) for shape in SHAPES.values())
    return any(profile) and list(profile) in shapes


def add_battery(
    case: Case,
    p_max: float,
    *,
    hours: float = BATTERY_HOURS,
    round_trip: float = ROUND_TRIP,
    bus: str = "",
) -> Case:
    """With a battery of ``p_max`` MW that holds ``hours`` times that in MWh.

    It starts and ends half full, and gives back the share ``round_trip`` of what it takes.
    """
    each_way = round(math.sqrt(round_trip), 6) if 0 < round_trip < 1 else round_trip
    battery = StorageUnit(
        name=_new_name("battery", case.storage),
        p_max=p_max,
        energy_max=_times(p_max, hours),
        charge_efficiency=each_way,
        discharge_efficiency=each_way,
        bus=bus,
    )
    return replace(case, storage=(*case.storage, battery))


def resize(case: Case, table: str, name: str, p_max: float) -> Case:
    """With another ``p_max`` for a plant or a store, whose other sizes keep their ratio to it."""

    def resized(row: RenewablePlant | StorageUnit) -> RenewablePlant | StorageUnit:
        sizes: dict[str, Any] = {"p_max": p_max}
        for field in _STORE_SIZES if isinstance(row, StorageUnit) and row.p_max else ():
            sizes[field] = (size := getattr(row, field)) and _times(size, p_max / row.p_max)
        return replace(row, **sizes)

    rows: Any = [resized(row) if row.name == name else row for row in getattr(case, table)]
    return replace(case, **{table: rows})


def scale_fuel_cost(case: Case, factor: float, fuel: str, *, units: Iterable[str] = ()) -> Case:
    """Multiply the running cost of all that is labelled ``fuel``. Start costs stay as they are.

    The ``units`` named get that label first.
    """
    case = _with_cells(case, "fuel", dict.fromkeys(units, fuel))
    if fuel not in (known := fuels(case)):
        has = f"the labels are {listing(known)}" if known else "say which units burn it"
        raise CaseError([Fault("units", f"nothing is labelled {fuel!r}; {has}", "fuel")])
    if not factor >= 0:
        raise CaseError([Fault("units", f"a cost cannot be multiplied by {factor:g}")])
    return replace(
        case,
        units=tuple(scaled(u, factor) if u.fuel == fuel else u for u in case.units),
        renewables=tuple(scaled(p, factor) if p.fuel == fuel else p for p in case.renewables),
    )


def set_carbon_price(case: Case, price: float, *, rates: Mapping[str, float] | None = None) -> Case:
    """Charge ``price`` for each tonne of CO2. ``rates`` first sets units' t/MWh, by their names.

    A price is refused where no unit has a rate, since it would do nothing.
    """
    case = _with_cells(case, "co2_rate", rates or {})
    if price and not any(unit.co2_rate for unit in case.units):
        message = "no unit has a rate, so a carbon price would do nothing; give the rates"
        raise CaseError([Fault("units", message, "co2_rate")])
    return replace(case, carbon_price=price)


def fuels(case: Case) -> list[str]:
    """The labels of the units, and of those plants that have a cost."""
    labels = [u.fuel for u in case.units] + [p.fuel for p in case.renewables if p.cost_linear]
    return list(filter(None, dict.fromkeys(labels)))


def scaled(row: Row, factor: float) -> Row:
    """With its running cost multiplied."""
    if isinstance(row, RenewablePlant):
        return replace(row, cost_linear=_times(row.cost_linear, factor))
    terms: dict[str, Any] = {term: _times(getattr(row, term), factor) for term in _COST_TERMS}
    points = tuple((power, _times(cost, factor)) for power, cost in row.cost_points)
    return replace(row, **terms, cost_points=points)


def _times(value: float, factor: float) -> float:
    """Without the product's last digits, which would show in tables as 21.580000000000002."""
    return float(f"{value * factor:.12g}")


def _new_name(kind: str, rows: Iterable[RenewablePlant | StorageUnit]) -> str:
    taken = {row.name for row in rows}
    wanted = (f"new {kind}" + f" {n}" * (n > 1) for n in count(1))
    return next(name for name in wanted if name not in taken)


def _with_cells(case: Case, field: str, cells: Mapping[str, Any]) -> Case:
    if unknown := sorted(cells.keys() - set(case.unit_names)):
        raise CaseError(Fault("units", "no unit has this name", field, unit=n) for n in unknown)
    units = (replace(u, **{field: cells[u.name]}) if u.name in cells else u for u in case.units)
    return replace(case, units=tuple(units)) if cells else case
