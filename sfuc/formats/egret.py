"""Read Egret's ModelData JSON, as its unit commitment model does."""

import math
from collections.abc import Iterator
from typing import Any

from sfuc.case import Case, Line, RenewablePlant, StorageUnit, Unit
from sfuc.case.fields import MAX_BUSES, MAX_LINES, MAX_STORAGE_UNITS, MAX_UNITS
from sfuc.formats import costs
from sfuc.formats.assembly import Assembly, check_count, limit
from sfuc.formats.json_record import Record, text_in
from sfuc.formats.json_tree import Node, parse_json
from sfuc.formats.limits import refusal
from sfuc.formats.remarks import Remarks

_MOST_SHARES = 20_000
_BEYOND_A_UNIT = ("startup_curve", "shutdown_curve", "future_status", "fuel_supply",
                  "aux_fuel_capable", "initial_p_min", "initial_shutdown_capacity")  # fmt: skip


def read_egret(text: str, remarks: Remarks) -> Case:
    """The case in a file. Polynomial costs stay curves, where Egret cuts them into two blocks."""
    data = Node(parse_json(remarks.place, text), remarks.place)
    if (step := data["system"].get("time_period_length_minutes")) and step.number() != 60:
        remarks.refuse(f"time steps of {step.number():g} minutes, not of an hour")
        remarks.check()
    parts = Assembly(remarks, len(data["system"]["time_keys"].items()))
    system, elements = (Record(key, data[key], parts) for key in ("system", "elements"))
    parts.add_buses(bus.name for bus in _in_service(elements, "bus", MAX_BUSES))
    shares = 0
    for load in _in_service(elements, "load", MAX_UNITS):
        shares += _load(load)
        check_count(remarks.place, shares, _MOST_SHARES, "shares of loads at buses")
    for generator in _in_service(elements, "generator", MAX_UNITS):
        _generator(generator)
    for store in _in_service(elements, "storage", MAX_STORAGE_UNITS):
        _store(store)
    for branch in _in_service(elements, "branch", MAX_LINES):
        _branch(branch)
    for shunt in _in_service(elements, "shunt", MAX_UNITS):
        shunt.lacks("gs", "a shunt's")
    for kind in ("area", "zone"):
        for region in _in_service(elements, kind, MAX_BUSES):
            _requirements(region)
    for kind in elements.rest():
        if names := [element.name for element in _in_service(elements, kind, 20 * MAX_UNITS)]:
            remarks.omit(f"elements of the kind {kind[:60]}", *names)
    parts.reserve = system.series("reserve_requirement", 0.0)
    if any(parts.reserve):
        parts.harden("fall short of the reserve", system.number("reserve_shortfall_cost", 1e3))
    _requirements(system)
    parts.shedding_cost = system.number("load_mismatch_cost", 1e4)
    remarks.note(
        f"load may be shed at the mismatch cost, ${parts.shedding_cost:,.10g}/MWh; "
        "unlike Egret, sfuc allows no surplus"
    )
    return parts.case()


def _in_service(elements: Record, kind: str, most: int) -> Iterator[Record]:
    remarks = elements.parts.remarks
    for record in elements.children(kind, most):
        if not record.steady("in_service", 1.0):
            remarks.note("out of service, and so dropped", record.name)
            continue
        yield record
        if kind in ("generator", "load", "storage", "branch") and (unused := record.rest()):
            remarks.note("fields that have no part in this model were not used", *unused)


def _requirements(record: Record) -> None:
    """Egret's other reserves each have rules of their own."""
    for key in record.rest():
        if key.endswith("_requirement"):
            record.lacks(key, "the")


def _load(record: Record) -> int:
    """Add a load, and return the number of buses that share it."""
    parts, load = record.parts, record.series("p_load")
    if record.get("p_price"):
        parts.remarks.omit("price-sensitive loads", record.name)
        return 0
    if not isinstance(record["bus"].value, dict):
        parts.add_load(record.bus("bus"), load)
        return 1
    shares = record["bus"]["values"].members()
    for bus, node in shares.items():
        share = node.number()
        parts.add_load(parts.bus(bus, node.path), [share * mw for mw in load])
    return len(shares)


def _generator(record: Record) -> None:
    parts, kind = record.parts, record.text("generator_type")
    if isinstance(record["bus"].value, dict):
        parts.remarks.omit("generators that are spread over several buses", record.name)
        return
    labels: dict[str, Any] = {
        "name": record.name, "bus": record.bus("bus"), "fuel": record.text("fuel", ""),
    }  # fmt: skip
    if kind in ("renewable", "virtual"):
        plant = RenewablePlant(**labels, p_max=0.0, cost_linear=record.steady("p_cost", 0.0))
        parts.add_plant(plant, record.series("p_min", 0.0), record.series("p_max", 0.0))
        return
    if kind != "thermal":
        parts.remarks.omit(f"generators of the type {kind[:60]!r}", record.name)
        return
    low, high = record.steady("p_min", 0.0), record.steady("p_max")
    rise, fall = record.number("ramp_up_60min"), record.number("ramp_down_60min")
    status = record.number("initial_status")
    unit = Unit(
        **labels,
        p_min=low,
        p_max=high,
        **_running_cost(record, low, high),
        **_start_cost(record),
        shutdown_cost=record.number("shutdown_cost", 0.0),
        min_up=math.ceil(record.number("min_up_time", 0.0)),
        min_down=math.ceil(record.number("min_down_time", 0.0)),
        initial_hours=round(status) or (status > 0) - (status < 0),
        initial_power=record.number("initial_p_output") * (status > 0),
        ramp_up=limit(rise, high),
        ramp_down=limit(fall, high),
        startup_limit=limit(record.steady("startup_capacity", low + rise / 2), high),
        shutdown_limit=limit(record.steady("shutdown_capacity", low + fall / 2), high),
    )
    parts.add_unit(unit, record.states("fixed_commitment"))
    for key in _BEYOND_A_UNIT:
        if (node := record.get(key)) and node.value:
            parts.remarks.omit(f"a unit's {key}", record.name)


def _running_cost(record: Record, low: float, high: float) -> dict[str, Any]:
    """A fuel curve overrules a cost curve."""
    place, idle = record.node.place, record.steady("non_fuel_no_load_cost", 0.0)
    key, kind = ("p_fuel", "fuel") if record.get("p_fuel") else ("p_cost", "cost")
    if not (given := record.get(key)):
        return costs.polynomial(low, high, idle, 0.0, 0.0)
    price = record.steady("fuel_cost") if kind == "fuel" else 1.0
    curve, *later = record.each_hour(given)
    if any(other.value != curve.value for other in later):
        record.parts.steady([0, 1], key, record.name)
    shape = text_in(node) if (node := curve.get(f"{kind}_curve_type")) else "piecewise"
    if shape == "piecewise":
        points = [point.numbers(2) for point in curve["values"].items()]
        scaled = [(mw, idle + price * cost) for mw, cost in points]
        return costs.piecewise(low, high, scaled or [(low, idle), (high, idle)])
    terms = {power: node.number() for power, node in curve["values"].members().items()}
    if shape != "polynomial" or not terms.keys() <= {"0", "1", "2"}:
        raise refusal(place, f"{curve.path} must be piecewise, or a polynomial up to the square")
    a, b, c = (price * terms.get(power, 0.0) for power in "012")
    if c:
        record.parts.remarks.note("quadratic costs stay curves; Egret prices them on two blocks")
    return costs.polynomial(low, high, idle + a, b, c)


def _start_cost(record: Record) -> dict[str, Any]:
    """Here it is the cost that overrules the fuel."""
    extra, price = record.number("non_fuel_startup_cost", 0.0), 1.0
    if not (node := record.get("startup_cost")) and (node := record.get("startup_fuel")):
        price = record.steady("fuel_cost")
    if node and isinstance(node.value, list):
        tiers = [tier.numbers(2) for tier in node.items()]
    else:
        tiers = [[1, node.number() if node else 0.0]]
    # Lags of less than an hour apart fall together, and the dearer start stands.
    by_lag = {max(round(lag), 1): extra + price * cost for lag, cost in tiers}
    return costs.starts(list(by_lag.items()))


def _store(record: Record) -> None:
    remarks, size = record.parts.remarks, record.number("energy_capacity")
    initial = record.number("initial_state_of_charge", 0.5)
    efficiency = record.number("discharge_efficienty", 1.0)  # so spelt in Egret
    if record.number("discharge_efficiency", efficiency) != efficiency:
        efficiency = record.number("discharge_efficiency")
        text = "discharge_efficiency was used, though Egret looks only for discharge_efficienty"
        remarks.note(text, record.name)
    store = StorageUnit(
        name=record.name,
        bus=record.bus("bus"),
        p_max=record.number("max_discharge_rate", 0.0),
        charge_max=record.number("max_charge_rate", 0.0),
        energy_min=size * record.number("minimum_state_of_charge", 0.0),
        energy_max=size,
        charge_efficiency=record.number("charge_efficiency", 1.0),
        discharge_efficiency=efficiency,
        initial_energy=size * initial,
        final_energy=size * record.number("end_state_of_charge", initial),
        cost_linear=record.number("discharge_cost", 0.0),
    )
    record.parts.stores.append(store)
    for key in ("min_discharge_rate", "min_charge_rate", "charge_cost"):
        record.lacks(key, "a store's")
    record.lacks("retention_rate_60min", "a store's", 1.0)
    for side, most in (("output", store.p_max), ("input", store.max_charge)):
        if min(record.number(f"ramp_{way}_{side}_60min", most) for way in ("up", "down")) < most:
            remarks.omit("a store's ramp limits", record.name)


def _branch(record: Record) -> None:
    parts, tap = record.parts, 1.0
    outage = record.series("planned_outage", 0.0)
    if all(outage):
        parts.remarks.note("out of service, and so dropped", record.name)
        return
    if any(outage):
        parts.remarks.omit("a line's planned_outage", record.name)
    if record.text("branch_type", "line") == "transformer":
        tap = record.number("transformer_tap_ratio", 1.0)
        record.lacks("transformer_phase_shift", "the")
    line = Line(
        name=record.name,
        from_bus=record.bus("from_bus"),
        to_bus=record.bus("to_bus"),
        reactance=record.number("reactance") * tap,
        limit=limit(record.steady("rating_long_term", math.inf)),
    )
    parts.lines.append(line)
    if (penalty := record.get("violation_penalty")) and line.limit is not None:
        parts.harden("overload a line", penalty.number(), line.name)
