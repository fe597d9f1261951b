"""Read an instance of UnitCommitment.jl, in the formats of its versions 0.2 to 0.5."""

import math
import re
from dataclasses import replace
from typing import Any

from sfuc.case import Case, Line, RenewablePlant, StorageUnit, Unit
from sfuc.case.fields import MAX_BUSES, MAX_LINES, MAX_STORAGE_UNITS, MAX_UNITS
from sfuc.formats import costs
from sfuc.formats.assembly import Assembly, limit
from sfuc.formats.json_record import Record, text_in
from sfuc.formats.json_tree import Node, parse_json
from sfuc.formats.limits import refusal
from sfuc.formats.remarks import Remarks

_MW, _COST = "Production cost curve (MW)", "Production cost curve ($)"
_LIMITS = {
    "ramp_up": "Ramp up limit (MW)",
    "ramp_down": "Ramp down limit (MW)",
    "startup_limit": "Startup limit (MW)",
    "shutdown_limit": "Shutdown limit (MW)",
}
_ALTERNATING = r"\((MVAr?|p\.u\.)\)"  # the units of what only an AC flow uses
_BUILDING = "the choice of whether to build, at an"
_OLD_RESERVE = "Spinning (MW)"  # before 0.3 there was one product, and no name


def read_ucjl(text: str, remarks: Remarks) -> Case:
    """The case in one scenario's file."""
    data = Node(parse_json(remarks.place, text), remarks.place)
    parts = Assembly(remarks, _hours(data["Parameters"], remarks))
    top = Record("", data, parts)
    settings = Record("Parameters", top["Parameters"], parts)
    parts.shedding_cost = settings.steady("Power balance penalty ($/MW)", 1000.0)
    for bus in top.children("Buses", MAX_BUSES):
        parts.loads[bus.name] = bus.series("Load (MW)")
        _finish(bus)
    products, penalties = _reserves(top, settings)
    for generator in top.children("Generators", MAX_UNITS):
        _generator(generator, products)
    for store in top.children("Storage units", MAX_STORAGE_UNITS):
        _store(store)
    for line in top.children("Transmission lines", MAX_LINES):
        _line(line)
    for penalty in penalties:
        parts.harden("fall short of the reserve", penalty)
    for key, section in top.rest("SOURCE", "LICENSE").items():
        remarks.omit(key[:60], *(section.members() if isinstance(section.value, dict) else ()))
    _finish(settings, "Version", "Time (h)", "Time horizon (h)", "Time horizon (min)",
            "Time step (min)", "Scenario name", "Scenario weight", "Investment cost weight",
            "Flexiramp penalty ($/MW)")  # fmt: skip
    remarks.note(f"load may be shed at the power balance penalty, ${parts.shedding_cost:,.10g}/MWh")
    return parts.case(one_balance=True)


def _hours(settings: Node, remarks: Remarks) -> int:
    if (step := settings.get("Time step (min)")) and step.number() != 60:
        remarks.refuse(f"time steps of {step.number():g} minutes, not of an hour")
    if minutes := settings.get("Time horizon (min)"):
        if minutes.number() % 60:
            remarks.refuse("a horizon that is not a whole number of hours")
        hours = minutes.whole() // 60
    else:
        hours = (settings.get("Time (h)") or settings["Time horizon (h)"]).whole()
    remarks.check()
    return hours


def _finish(record: Record, *known: str) -> None:
    """A key that is not known here may belong to a later version, and so may matter."""
    for key in record.rest(*known):
        if re.search(_ALTERNATING, key):
            record.parts.remarks.note("not used, since flows are DC", key)
        else:
            record.parts.remarks.omit(f"the field {key[:60]!r}", record.name)


def _reserves(top: Record, settings: Record) -> tuple[set[str], list[float]]:
    """Add up the spinning reserves. Returns their names, and the prices of falling short."""
    parts, section = top.parts, top.get("Reserves")
    amounts, penalties = {}, [settings.steady("Reserve shortfall penalty ($/MW)", -1.0)]
    if section and any(key.endswith("(MW)") for key in section.members()):
        old = Record("Reserves", section, parts)
        amounts[_OLD_RESERVE] = old.series(_OLD_RESERVE, 0.0)
        _finish(old)
    else:
        for product in top.children("Reserves", MAX_STORAGE_UNITS):
            if (kind := product.text("Type").lower()) != "spinning":
                parts.remarks.omit(f"{kind[:60]} reserve", product.name)
                continue
            amounts[product.name] = product.series("Amount (MW)")
            penalties.append(product.steady("Shortfall penalty ($/MW)", -1.0))
            _finish(product)
    parts.reserve = [sum(hour) for hour in zip(*amounts.values(), strict=True)]
    needed = {name for name, amount in amounts.items() if any(amount)}
    return needed, [penalty for penalty in penalties if penalty >= 0 and needed]


def _generator(record: Record, products: set[str]) -> None:
    parts, kind = record.parts, record.text("Type", "Thermal").lower()
    record.lacks("Investment cost ($)", _BUILDING)
    if kind == "profiled":
        cost = record.steady("Cost ($/MW)")
        plant = RenewablePlant(name=record.name, p_max=0.0, cost_linear=cost, bus=record.bus("Bus"))
        low, high = record.series("Minimum power (MW)", 0.0), record.series("Maximum power (MW)")
        parts.add_plant(plant, low, high)
    elif kind == "thermal":
        _thermal(record, products)
    else:
        raise refusal(parts.remarks.place, f"{record['Type'].path} must be Thermal or Profiled")
    _finish(record, "Non-spinning reserve capacity (MW)", "Provides flexible capacity?")


def _thermal(record: Record, products: set[str]) -> None:
    parts, name = record.parts, record.name
    outputs = record[_MW].items()
    if not outputs:
        raise refusal(parts.remarks.place, f"{record[_MW].path} is empty")
    mw, cost = (
        [[entry.number() for entry in record.each_hour(point)] for point in curve]
        for curve in (outputs, record[_COST].items(len(outputs)))
    )
    states = record.states("Commitment status")
    states = [must or state for must, state in zip(record.states("Must run?"), states, strict=True)]
    eligible = (
        {text_in(n) for n in node.items()} if (node := record.get("Reserve eligibility")) else set()
    )
    if all(record.series("Provides spinning reserves?", 1.0)):
        eligible.add(_OLD_RESERVE)
    fields = _commitment(record, max(mw[-1]))
    unit = Unit(name=name, p_min=mw[0][0], p_max=mw[-1][0], bus=record.bus("Bus"), **fields)
    if any(len(set(point)) > 1 for point in mw) and _is_plant(
        unit, cost, states, eligible & products
    ):
        low = [least if on else 0.0 for least, on in zip(record.spread(mw[0]), states, strict=True)]
        if all(states) or not any(mw[0]):
            parts.remarks.note("free units with hourly limits were read as plants", name)
            parts.add_plant(
                RenewablePlant(name=name, p_max=0.0, bus=unit.bus), low, record.spread(mw[-1])
            )
            return
    points = [
        (parts.steady(x, _MW, name), parts.steady(y, _COST, name))
        for x, y in zip(mw, cost, strict=True)
    ]
    parts.add_unit(replace(unit, cost_points=tuple(points)), states)
    if not eligible >= products and unit.p_max > unit.p_min:
        parts.remarks.omit("the rule that some units give no reserve", name)
    ends = ((unit.ramp_up, unit.startup_limit), (unit.ramp_down, unit.shutdown_limit))
    if any(ramp is not None and unit.p_min + ramp < (end or unit.p_max) for ramp, end in ends):
        parts.remarks.note(
            "start-up and shutdown limits are read as documented; UnitCommitment.jl's default "
            "formulation also holds those hours within one ramp of the minimum output", name
        )  # fmt: skip


def _commitment(record: Record, p_max: float) -> dict[str, Any]:
    """The fields of a unit that do not change with the hour."""
    delays = node.items() if (node := record.get("Startup delays (h)")) else None
    prices = node.items(len(delays or [1])) if (node := record.get("Startup costs ($)")) else []
    lags = [delay.whole() for delay in delays] if delays else [1]
    status, power = record.get("Initial status (h)"), record.get("Initial power (MW)")
    return {
        **costs.starts([(lag, price.number()) for lag, price in zip(lags, prices, strict=False)]),
        **{name: limit(record.number(key, math.inf), p_max) for name, key in _LIMITS.items()},
        "shutdown_cost": record.number("Shutdown cost ($)", 0.0),
        "min_up": node.whole() if (node := record.get("Minimum uptime (h)")) else 1,
        "min_down": node.whole() if (node := record.get("Minimum downtime (h)")) else 1,
        "initial_hours": status.whole() if status else None,
        "initial_power": power.number() if power else None,
    }


def _is_plant(
    unit: Unit, cost: list[list[float]], states: list[bool | None], reserves: set[str]
) -> bool:
    """Before 0.4, wind and sun were written as thermal units that cost nothing."""
    limited = any(getattr(unit, name) is not None for name in _LIMITS) or unit.min_down > 1
    priced = any(map(any, cost)) or unit.shutdown_cost or any(c for _, c in unit.starts)
    return not (limited or priced or reserves or False in states)


def _store(record: Record) -> None:
    low, high = record.steady("Minimum level (MWh)", 0.0), record.steady("Maximum level (MWh)")
    initial = record.number("Initial level (MWh)", 0.0)
    if initial < low:
        record.parts.remarks.omit("a store's start below its minimum level", record.name)
    store = StorageUnit(
        name=record.name,
        bus=record.bus("Bus"),
        p_max=record.steady("Maximum discharge rate (MW)"),
        charge_max=record.steady("Maximum charge rate (MW)"),
        energy_min=low,
        energy_max=high,
        charge_efficiency=record.steady("Charge efficiency", 1.0),
        discharge_efficiency=record.steady("Discharge efficiency", 1.0),
        initial_energy=max(initial, low),
        final_energy=record.number("Last period minimum level (MWh)", low),
        cost_linear=record.steady("Discharge cost ($/MW)"),
    )
    record.parts.stores.append(store)
    for key in ("Charge cost ($/MW)", "Loss factor", "Minimum charge rate (MW)",
                "Minimum discharge rate (MW)", "Investment cost ($)"):  # fmt: skip
        record.lacks(key, "a store's")
    if record.number(key := "Last period maximum level (MWh)", high) < high:
        record.parts.remarks.omit(f"a store's {key}", record.name)
    _finish(record, "Allow simultaneous charging and discharging")


def _line(record: Record) -> None:
    # The package's flows follow the susceptance; the reactance beside it is not used.
    susceptance = record.number("Susceptance (S)")
    line = Line(
        name=record.name,
        from_bus=record.bus("Source bus"),
        to_bus=record.bus("Target bus"),
        reactance=1 / susceptance if susceptance else math.inf,
        limit=limit(record.steady("Normal flow limit (MW)", math.inf), 1e8),
    )
    record.parts.lines.append(line)
    penalty = min(record.series("Flow limit penalty ($/MW)", 5000.0))
    if line.limit is not None:
        record.parts.harden("overload a line", penalty, line.name)
    record.lacks("Investment cost ($)", _BUILDING)
    _finish(
        record, "Reactance (ohms)", "Emergency flow limit (MW)", "Max number of parallel circuits"
    )
