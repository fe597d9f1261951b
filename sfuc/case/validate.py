"""The rules that a case must keep. Each function returns all the faults that it finds."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from numbers import Real
from typing import Any

from sfuc.case.faults import Fault
from sfuc.case.fields import FIELDS, LISTS, LOAD_SERIES, MAX_HOURS, MAX_VALUE, SERIES, TABLES, Field
from sfuc.case.network_rules import figure_faults, network_faults
from sfuc.case.rows import Store, Unit

# Published benchmark files carry rounding noise of this size in their curves and limits.
NOISE = 1e-6
NO_COST = "no unit has a running cost; give cost_fixed, cost_linear or cost_points"

_Parts = Mapping[str, Any]  # a case's attributes, by name
_Findings = Iterator[tuple[str, str]]  # (field, message)


def case_faults(parts: _Parts) -> list[Fault]:
    """Every fault in every table."""
    faults: list[Fault] = []
    for name in TABLES:
        faults += _row_faults(name, parts[name]) if name in LISTS else ()
        faults += _TABLE_RULES[name](parts) if name in _TABLE_RULES else ()
        faults += _series_faults(name, parts) if name in SERIES else ()
    return faults or [*figure_faults(parts), *_unreachable_energy(parts)]


def _number_fault(value: object, *, whole: bool = False, signed: bool = False) -> str | None:
    if not isinstance(value, float | int | Real):
        return f"{value!r} is not a number"
    number = float(value)
    if not math.isfinite(number):
        return f"{number} is not a finite number"
    if number < 0 and not signed:
        return f"{number:g} is negative"
    if abs(number) > MAX_VALUE:
        return f"{number:g} is beyond the limit of {MAX_VALUE:g}"
    if whole and not number.is_integer():
        return f"{number:g} is not a whole number of hours"
    return None


def _cell_fault(value: Any, field: Field) -> str | None:
    if fault := _number_fault(value, whole=field.kind == "whole", signed=field.signed):
        concave = field.name == "cost_quadratic" and fault.endswith("negative")
        return fault + ", which makes the cost concave" * concave
    if value > field.most:
        return f"{value:g} is above {field.most:g}; write a share as a fraction, 0.9 for 90%"
    if field.least and value < field.least:
        return f"{value:g} is below {field.least:g}" if value else "it must be above 0"
    return None


def _text_fault(text: object) -> str | None:
    if not isinstance(text, str):
        return f"{text!r} is not text"
    if text != text.strip() or re.search("[\0\ud800-\udfff]", text):
        return f"{text!r} has a space at one end, or a character that no file can hold"
    return None


def _row_faults(name: str, rows: Sequence[Any]) -> Iterator[Fault]:
    """What follows from a table's entry, its size, names and numbers, and then its rows' rules."""
    if TABLES[name].required and not rows:
        yield Fault(name, f"the table has no {name}")
    if len(rows) > (most := TABLES[name].most_rows):
        yield Fault(name, f"{len(rows):,} {name} are more than the limit of {most:,}")
        return
    numeric = [field for field in FIELDS[name] if field.kind in ("number", "whole")]
    labels = [field.name for field in FIELDS[name][1:] if field.kind == "text"]
    first_row: dict[str, int] = {}
    for number, row in enumerate(rows, 1):
        label = getattr(row, FIELDS[name][0].name)
        if not hasattr(row, "name"):
            pass
        elif not isinstance(label, str) or not label.strip():
            yield Fault(name, "a name must be text that is not blank", "name", number)
        elif message := _text_fault(label):
            yield Fault(name, message, "name", number)
        elif first_row.setdefault(label, number) != number:
            message = f"duplicate name, first used in row {first_row[label]}"
            yield Fault(name, message, "name", number, label)
        for column in labels:
            if (text := getattr(row, column)) != "" and (message := _text_fault(text)):
                yield Fault(name, message, column, number, label)
        sound: dict[str, float] = {}
        for field in numeric:
            value = getattr(row, field.name)
            if value is None and getattr(LISTS[name], field.name, 0) is None:
                continue  # blank, as it is by default
            if fault := _cell_fault(value, field):
                yield Fault(name, fault, field.name, number, label)
            else:
                sound[field.name] = value
        for column, message in _ROW_RULES[name](row, sound) if name in _ROW_RULES else ():
            yield Fault(name, message, column, number, label)


def _fleet_faults(parts: _Parts) -> Iterator[Fault]:
    costs = (
        u.cost_fixed or u.cost_linear or u.cost_quadratic or u.cost_points for u in parts["units"]
    )
    if parts["units"] and not any(costs):
        yield Fault("units", NO_COST, "cost_linear")


def _unit_findings(unit: Unit, sound: Mapping[str, float]) -> _Findings:
    yield from _limit_findings(sound, running=sound.get("initial_hours", -1) > 0)
    if unit.cost_points:
        yield from (("cost_points", text) for text in _curve_faults(unit.cost_points, sound))
    if unit.start_tiers:
        yield from (("start_tiers", text) for text in _tier_faults(unit.start_tiers))


def _limit_findings(sound: Mapping[str, float], *, running: bool) -> _Findings:
    low, high = sound.get("p_min", 0.0), sound.get("p_max", math.inf)
    if low > high:
        yield "p_min", f"{low:g} MW is above p_max, {high:g} MW"
    for name in ("startup_limit", "shutdown_limit"):
        if sound.get(name, math.inf) < low - NOISE:
            yield name, f"{sound[name]:g} MW is below p_min, {low:g} MW"
    if sound.get("initial_hours") == 0:
        yield "initial_hours", "0 is neither on nor off; use 1 for just started, -1 for stopped"
    elif (power := sound.get("initial_power")) is not None:
        if running and power > high + NOISE:
            yield "initial_power", f"{power:g} MW is above p_max, {high:g} MW"
        elif running and power + sound.get("ramp_up", math.inf) < low - NOISE:
            yield "initial_power", f"{power:g} MW is more than ramp_up below p_min, {low:g} MW"
        elif not running and power > NOISE:
            yield "initial_power", f"{power:g} MW, but initial_hours says that the unit is off"


def _curve_faults(
    points: Sequence[tuple[float, float]], sound: Mapping[str, float]
) -> Iterator[str]:
    # Market offers can be negative, so a curve's cost may be too.
    bad = [m for x, y in points if (m := _number_fault(x) or _number_fault(y, signed=True))]
    if bad:
        yield bad[0]
        return
    for name, end, (x, _) in (("p_min", "start", points[0]), ("p_max", "end", points[-1])):
        if name in sound and abs(x - sound[name]) > NOISE * max(1.0, x):
            yield f"the curve must {end} at {name}, {sound[name]:g} MW, not at {x:g} MW"
    for (x0, y0), (x1, y1) in pairwise(points):
        if x1 < x0 - NOISE or (x1 <= x0 and abs(y1 - y0) > NOISE * max(1.0, abs(y0))):
            yield f"the MW must rise from point to point, but {x1:g} follows {x0:g}"
            return
    distinct = [points[0], *(b for a, b in pairwise(points) if b[0] > a[0])]
    for (x0, y0), (x1, y1), (x2, y2) in zip(distinct, distinct[1:], distinct[2:], strict=False):
        if x2 > x0 and y1 - y0 - (y2 - y0) * (x1 - x0) / (x2 - x0) > NOISE * max(1.0, abs(y1)):
            yield f"the curve is concave at {x1:g} MW; its slope must never fall"
            return


def _tier_faults(tiers: Sequence[tuple[float, float]]) -> Iterator[str]:
    bad = [m for x, y in tiers if (m := _number_fault(x, whole=True) or _number_fault(y))]
    if bad:
        yield bad[0]
    elif any(later <= earlier for (earlier, _), (later, _) in pairwise(tiers)):
        yield "the hours off must rise from tier to tier"


def _load_faults(load: _Parts) -> Iterator[Fault]:
    hours = len(load["demand"])
    if not hours:
        yield Fault("load", "the table has no hours")
        return
    if hours > MAX_HOURS:
        yield Fault("load", f"{hours:,} hours are more than the limit of {MAX_HOURS}")
        return
    for name in LOAD_SERIES:
        if len(series := load[name]) != hours:
            yield Fault("load", f"{len(series)} values for {hours} hours of demand", name)
        for hour, value in enumerate(series, 1):
            if message := _number_fault(value):
                yield Fault("load", message, name, hour)
    bounds = zip(load["renewable_min"], load["renewable_max"], strict=False)
    for hour, (low, high) in enumerate(bounds, 1):
        if low > high + NOISE and high >= 0:
            message = f"{low:g} MW is above renewable_max, {high:g} MW"
            yield Fault("load", message, "renewable_min", hour)


def _pin_faults(parts: _Parts) -> Iterator[Fault]:
    names, hours = {unit.name for unit in parts["units"]}, len(parts["demand"])
    seen: dict[tuple[str, int], bool] = {}
    for row, pin in enumerate(parts["pins"], 1):
        if pin.unit not in names:
            yield Fault("pins", "no unit has this name", "unit", row, pin.unit)
        if pin.hour not in range(1, hours + 1):
            message = f"hour {pin.hour} is outside the horizon, 1 to {hours}"
            yield Fault("pins", message, "hour", row, pin.unit)
        if seen.setdefault((pin.unit, pin.hour), pin.on) != pin.on:
            message = f"pinned both on and off in hour {pin.hour}"
            yield Fault("pins", message, "state", row, pin.unit)


def _series_faults(name: str, parts: _Parts) -> Iterator[Fault]:
    series, hours = SERIES[name], len(parts["demand"])
    low = -MAX_VALUE if series.cell.signed else 0.0
    for number, row in enumerate(parts[series.owner], 1):
        if not (values := getattr(row, series.attribute)):
            continue
        if row.name == "hour":
            message = f"in {name}, this heading is the hours'; choose another name"
            yield Fault(series.owner, message, "name", number, row.name)
        if len(values) != hours:
            yield Fault(name, f"{len(values)} values for {hours} hours of demand", row.name)
        for hour, value in enumerate(values, 1):
            if not low <= value <= series.cell.most:
                yield Fault(name, _cell_fault(value, series.cell) or "", row.name, hour)


def _system_faults(parts: _Parts) -> Iterator[Fault]:
    for field in FIELDS["system"]:
        blank = parts[field.name] is None and field.name == "shedding_cost"
        if not blank and (message := _cell_fault(parts[field.name], field)):
            yield Fault("system", message, field.name, 1)


def _store_findings(store: Store, sound: Mapping[str, float]) -> _Findings:
    low, high = sound.get("energy_min", 0.0), sound.get("energy_max", math.inf)
    for name in ("energy_min", "initial_energy", "final_energy"):
        if sound.get(name, 0.0) > high:
            yield name, f"{sound[name]:g} MWh is above energy_max, {high:g} MWh"
    if sound.get("initial_energy", low) < low:
        yield "initial_energy", f"{store.opening:g} MWh is below energy_min, {low:g} MWh"


def _unreachable_energy(parts: _Parts) -> Iterator[Fault]:
    hours = len(parts["demand"])
    for number, store in enumerate(parts["storage"], 1):
        reach = store.opening + hours * store.most_charge * store.charge_efficiency
        if store.closing > reach + NOISE / 100:
            message = (
                f"{store.closing:g} MWh cannot be reached: from {store.opening:g} MWh, "
                f"charging in every hour gives {reach:g} MWh"
            )
            yield Fault("storage", message, "final_energy", number, store.name)


# Rules beyond those of the fields: between the cells of a row, and between rows or tables.
_ROW_RULES: dict[str, Callable[..., _Findings]] = {
    "units": _unit_findings,
    "storage": _store_findings,
}
_TABLE_RULES = {
    "units": _fleet_faults,
    "load": _load_faults,
    "pins": _pin_faults,
    "system": _system_faults,
    "lines": network_faults,
}
