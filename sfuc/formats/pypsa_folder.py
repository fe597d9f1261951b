"""Read a folder that PyPSA's ``export_to_csv_folder`` wrote, as PyPSA 1.4 optimises it."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

from sfuc.case import Case, Line, RenewablePlant, StorageUnit, Unit
from sfuc.case.fields import MAX_BUSES, MAX_LINES, MAX_STORAGE_UNITS, MAX_UNITS
from sfuc.formats import costs
from sfuc.formats.assembly import Assembly, limit, tidy
from sfuc.formats.csv_files import unguard
from sfuc.formats.limits import refusal
from sfuc.formats.pypsa_tables import Component, Folder, number_in
from sfuc.formats.remarks import Remarks

SHEDDING = "load shedding"  # the carrier of generators that stand for it
BLOCKS = "generators-marginal_cost-pw.csv"
RAMPS = {
    "ramp_up": "ramp_limit_up",
    "ramp_down": "ramp_limit_down",
    "startup_limit": "ramp_limit_start_up",
    "shutdown_limit": "ramp_limit_shut_down",
}
FLOOR_RULE = "a floor, above the minimum output, in the hour after a start or before a stop"

_UNSET = math.inf  # for PyPSA's NaN, which does not compare
_LABELS = ("network.csv", "meta.json", "crs.json", "carriers.csv", "README.txt")


def read_pypsa(files: Mapping[str, bytes], remarks: Remarks) -> Case:
    """The case in a folder's files, given by name."""
    folder = Folder(files)
    for needed in ("buses.csv", "generators.csv", "loads.csv"):
        if needed not in files:
            raise refusal(remarks.place, f"{needed} is missing; give all the files of the folder")
    parts = Assembly(remarks, _hours(folder, remarks))
    buses = {bus.name: bus for bus in folder.components("buses", MAX_BUSES, parts)}
    parts.add_buses(buses)
    places = {name: (bus.number("x", 0.0), bus.number("y", 0.0)) for name, bus in buses.items()}
    parts.places = places if len(set(places.values())) > 1 else {}
    for load in folder.components("loads", MAX_UNITS, parts):
        sign = load.number("sign", -1.0)
        parts.add_load(load.bus(), [-sign * mw for mw in load.series("p_set", 0.0)])
    if not any(map(any, parts.loads.values())):
        raise refusal(remarks.place, "no load has a p_set; is loads-p_set.csv missing?")
    blocks = _blocks(folder)
    for generator in folder.components("generators", MAX_UNITS + MAX_BUSES, parts):
        _generator(parts, generator, blocks.get(generator.name, []))
    _shedding(parts)
    for store in folder.components("storage_units", MAX_STORAGE_UNITS, parts):
        _store(parts, store)
    volts = max(bus.number("v_nom", 1.0) for bus in buses.values())
    for kind in ("lines", "transformers"):
        for branch in folder.components(kind, MAX_LINES, parts):
            _branch(parts, branch, buses[branch.bus("bus0")] if kind == "lines" else None, volts)
    if len(parts.lines) < len(buses):  # without a loop, flows do not depend on the reactances
        parts.lines = [replace(line, reactance=line.reactance or 1.0) for line in parts.lines]
    for kind in ("links", "processes", "stores", "global_constraints"):
        for other in folder.components(kind, 20 * MAX_UNITS, parts):
            remarks.omit(kind.replace("_", " "), other.name)
    if folder.rows("storage_units-marginal_cost-pw.csv"):
        remarks.omit("piecewise costs of storage_units")
    if unread := [name for name in folder.unread if name not in _LABELS]:
        remarks.note("files and columns that have no part in this model were not used", *unread)
    return parts.case()


def _hours(folder: Folder, remarks: Remarks) -> int:
    snapshots = folder.columns("snapshots.csv")
    if len(folder.rows("investment_periods.csv")) > 1 or "period" in snapshots:
        remarks.refuse("investment periods")
    if len(folder.rows("scenarios.csv")) > 1:
        remarks.refuse("scenarios")
    remarks.check()
    for key in ("objective", "stores", "weightings"):
        weights = {number_in(cell, 1.0, "snapshots.csv", key) for cell in snapshots.get(key, ())}
        if others := sorted(weights - {1.0}):
            remarks.refuse("snapshots that do not weigh one hour", *(f"{w:g} h" for w in others))
    return len(snapshots.get("name", ["now"]))


def _capacity(parts: Assembly, component: Component, key: str) -> float:
    if component.number(f"{key}_extendable", 0.0):
        parts.remarks.refuse("capacity expansion", component.name)
    if component.number("sign", 1.0) != 1:
        parts.remarks.refuse("a sign other than 1", component.name)
    return component.number(key, 0.0)


def _blocks(folder: Folder) -> dict[str, list[tuple[float, float]]]:
    """For each generator, the shares of p_nom at which its blocks end, and their prices."""
    rows = folder.rows(BLOCKS)
    cells = {tuple(column[:2]): column[2:] for column in list(zip(*rows, strict=True))[1:]}
    found = {}
    for name in dict.fromkeys(key[0] for key in cells):
        if not {(name, "p_pu"), (name, "marginal_cost")} <= cells.keys():
            raise refusal(BLOCKS, f"{name[:60]} needs the columns p_pu and marginal_cost")
        pairs = zip(cells[name, "p_pu"], cells[name, "marginal_cost"], strict=True)
        found[unguard(name)] = sorted(
            (number_in(x, None, BLOCKS, name), number_in(y, None, BLOCKS, name))
            for x, y in pairs if x or y
        )  # fmt: skip
    return found


def _generator(parts: Assembly, row: Component, blocks: list[tuple[float, float]]) -> None:
    size, committable = _capacity(parts, row, "p_nom"), row.number("committable", 0.0)
    row.lacks(p_set=_UNSET, e_sum_min=-math.inf, e_sum_max=math.inf, maintainable=0)
    low, high = (
        [tidy(size * share) for share in row.series(key, default)]
        for key, default in (("p_min_pu", 0.0), ("p_max_pu", 1.0))
    )
    cost, hourly = row.steady("marginal_cost", 0.0), row.is_hourly("p_max_pu") or len(set(low)) > 1
    free = cost <= 0 and not (blocks or row.steady("marginal_cost_quadratic", 0.0))
    ramped = min(row.steady("ramp_limit_up", _UNSET), row.steady("ramp_limit_down", _UNSET)) < 1
    if committable or not (hourly or (free and not ramped)):
        _unit(parts, row, low, high, blocks)
        return
    if ramped or blocks:
        parts.remarks.omit("ramps and piecewise costs of generators with hourly limits", row.name)
    row.lacks(marginal_cost_quadratic=0)
    fuel = row.text("carrier")
    plant = RenewablePlant(name=row.name, bus=row.bus(), fuel=fuel, p_max=size, cost_linear=cost)
    parts.add_plant(plant, low, high)


def _unit(
    parts: Assembly,
    row: Component,
    lows: list[float],
    highs: list[float],
    blocks: list[tuple[float, float]],
) -> None:
    """One that is not committable always runs."""
    size, committable = row.number("p_nom", 0.0), row.number("committable", 0.0)
    # An hour whose limits leave no output is an outage.
    out = [bool(committable) and low > high for low, high in zip(lows, highs, strict=True)]
    hours = [t for t, off in enumerate(out) if not off] or [0]
    low = parts.steady([lows[t] for t in hours], "p_min_pu", row.name)
    high = parts.steady([highs[t] for t in hours], "p_max_pu", row.name)
    if low < 0:
        parts.remarks.omit("the power that a generator may consume", row.name)
    low = max(min(low, high) if all(out) else low, 0.0)
    idle = row.steady("stand_by_cost", 0.0) if committable else 0.0
    if blocks:
        row.lacks(marginal_cost_quadratic=0)
        points = [(0.0, idle)]
        for (start, _), (end, price) in pairwise(blocks):
            points.append((end * size, points[-1][1] + price * (end - start) * size))
        cost = costs.piecewise(low, high, points)
    else:
        terms = (row.steady(key, 0.0) for key in ("marginal_cost", "marginal_cost_quadratic"))
        cost = costs.polynomial(low, high, idle, *terms)
    ramps: dict[str, Any] = {
        name: limit(tidy(size * row.steady(key, _UNSET)), high) for name, key in RAMPS.items()
    }
    unit = Unit(name=row.name, bus=row.bus(), fuel=row.text("carrier"), p_min=low, p_max=high,
                initial_hours=1, must_run=not committable, **cost | ramps)  # fmt: skip
    if committable:
        row.lacks(p_nom_mod=0)
        up, down = row.whole("up_time_before", 1), row.whole("down_time_before", 0)
        unit = replace(
            unit,
            hot_start_cost=row.steady("start_up_cost", 0.0),
            shutdown_cost=row.steady("shut_down_cost", 0.0),
            min_up=row.whole("min_up_time", 0),
            min_down=row.whole("min_down_time", 0),
            initial_hours=-down if down > 0 else up or None,
        )
        if has_floor(unit, size, parts.hours):
            parts.remarks.omit(f"what PyPSA's ramp limits also imply: {FLOOR_RULE}", row.name)
    if unit.history > 0:
        unit = replace(unit, initial_power=limit(row.number("p_init", _UNSET)))
    parts.add_unit(unit, [False if off else None for off in out])


def has_floor(unit: Unit, size: float, hours: int) -> bool:
    """Whether PyPSA's ramp rows forbid something that the ramps themselves allow.

    Its row for ramping up also holds across a stop, where it asks for an output of at least the
    start-up limit less the ramp; the row for ramping down does the like across a start.
    """
    ends = ((unit.ramp_up, unit.startup_limit), (unit.ramp_down, unit.shutdown_limit))
    held_on = 0 < unit.history <= unit.min_up - hours
    return not held_on and any(
        ramp is not None and (size if end is None else end) - ramp > unit.p_min + 1e-9
        for ramp, end in ends
    )


def _shedding(parts: Assembly) -> None:
    """Generators that can stand in for just the load of every bus, at one price, are shedding."""
    found = [plant for plant in parts.plants if plant.fuel == SHEDDING and not plant.must_take]
    offers = {p.bus: [p.p_max * s for s in p.profile or [1] * parts.hours] for p in found}
    if len({plant.cost_linear for plant in found}) == 1 and len(offers) == len(found) and all(
        math.isclose(offer, max(mw, 0.0), rel_tol=1e-9)
        for bus, load in parts.loads.items()
        for offer, mw in zip(offers.get(bus, [0.0] * parts.hours), load, strict=True)
    ):  # fmt: skip
        parts.shedding_cost = found[0].cost_linear
        parts.plants = [plant for plant in parts.plants if plant not in found]


def _store(parts: Assembly, row: Component) -> None:
    size = _capacity(parts, row, "p_nom")
    energy = tidy(size * row.number("max_hours", 1.0))
    row.lacks(standing_loss=0, inflow=0, marginal_cost_quadratic=0, marginal_cost_storage=0)
    row.lacks(p_set=_UNSET, p_dispatch_set=_UNSET, p_store_set=_UNSET)
    *earlier, last = row.series("state_of_charge_set", _UNSET)
    initial, final = row.number("state_of_charge_initial", 0.0), 0.0
    if set(earlier) - {_UNSET}:
        parts.remarks.omit("state_of_charge_set before the last hour", row.name)
    if last != _UNSET:
        parts.remarks.note("a store ends with at least its state_of_charge_set", row.name)
        final = last
    if row.number("cyclic_state_of_charge", 0.0):
        if last == _UNSET:
            parts.remarks.omit("a cyclic store's choice of level; it starts half full", row.name)
        initial = final = energy / 2 if last == _UNSET else last
    store = StorageUnit(
        name=row.name,
        bus=row.bus(),
        p_max=size * row.steady("p_max_pu", 1.0),
        charge_max=-size * row.steady("p_min_pu", -1.0) + 0.0,
        energy_max=energy,
        charge_efficiency=row.steady("efficiency_store", 1.0),
        discharge_efficiency=row.steady("efficiency_dispatch", 1.0),
        initial_energy=initial,
        final_energy=final,
        cost_linear=row.steady("marginal_cost", 0.0),
    )
    parts.stores.append(store)


def _branch(parts: Assembly, row: Component, bus: Component | None, volts: float) -> None:
    """A line from ``bus``, or a transformer. Reactances become ohms at the highest voltage."""
    size = _capacity(parts, row, "s_nom")
    if row.text("type") and not row.number("x_pu_eff", 0.0):
        text = "standard types of branch; call calculate_dependent_values() before exporting"
        parts.remarks.refuse(text, row.name)
    if bus:
        own = bus.number("v_nom", 1.0)
        given, base = row.number("r" if bus.text("carrier") == "DC" else "x", 0.0), own * own
    else:
        given, base = row.number("x", 0.0) * row.number("tap_ratio", 1.0), size
        row.lacks(phase_shift=0, phase_shift_min=0, phase_shift_max=0)
    per_unit = given / base if base else math.inf
    most = size * row.steady("s_max_pu", 1.0)
    if per_unit > 0:
        most = min(most, math.radians(row.number("v_ang_max", math.inf)) / per_unit)
    taken = not bus and any(line.name == row.name for line in parts.lines)
    line = Line(
        name=row.name + " (transformer)" * taken,
        from_bus=row.bus("bus0"),
        to_bus=row.bus("bus1"),
        reactance=per_unit * volts * volts,
        limit=limit(most),
    )
    parts.lines.append(line)
