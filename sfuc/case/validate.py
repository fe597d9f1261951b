"""Validate a whole case. Every fault is collected, so that all can be reported at once."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from sfuc.case.faults import Fault
from sfuc.case.fields import FIELDS, LOAD_SERIES, MAX_HOURS, ROW_CLASSES, SERIES, TABLES
from sfuc.case.network_rules import power_flow_faults, topology_faults
from sfuc.case.schema import MAX_VALUE
from sfuc.case.storage_rules import storage_row_faults, unreachable_energy_faults
from sfuc.case.unit_rules import no_cost_faults, unit_row_faults
from sfuc.case.value_rules import NOISE, Parts, RowFaults, cell_fault, number_fault, text_fault


def case_faults(parts: Parts) -> list[Fault]:
    """Every fault in every table. ``parts`` are the case's attributes, by name."""
    faults: list[Fault] = []
    for table in TABLES:
        if table in ROW_CLASSES:
            faults += _row_faults(table, parts[table])
        if table in _TABLE_RULES:
            faults += _TABLE_RULES[table](parts)
        if table in SERIES:
            faults += _series_faults(table, parts)
    if faults:
        return faults
    # These compute with the case's numbers, so they wait until all of those are valid.
    return [*power_flow_faults(parts), *unreachable_energy_faults(parts)]


def _row_faults(table: str, rows: Sequence[Any]) -> Iterator[Fault]:
    """The table's size, and each row's name, text, numbers and own rules."""
    spec = TABLES[table]
    if spec.required and not rows:
        yield Fault(table, f"the table has no {table}")
    if len(rows) > spec.max_rows:
        yield Fault(table, f"{len(rows):,} {table} are more than the limit of {spec.max_rows:,}")
        return
    numeric = [field for field in spec.fields if field.kind in ("number", "whole")]
    text_columns = [field.name for field in spec.fields[1:] if field.kind == "text"]
    first_row_named: dict[str, int] = {}
    for number, row in enumerate(rows, 1):
        name = getattr(row, spec.fields[0].name)
        if hasattr(row, "name"):
            yield from _name_faults(table, number, name, first_row_named)
        for column in text_columns:
            text = getattr(row, column)
            if text != "" and (message := text_fault(text)):
                yield Fault(table, message, column, number, name)
        valid: dict[str, float] = {}
        for field in numeric:
            value = getattr(row, field.name)
            if value is None and getattr(spec.row, field.name, 0) is None:
                continue  # blank, which is this field's default
            if message := cell_fault(value, field):
                yield Fault(table, message, field.name, number, name)
            else:
                valid[field.name] = value
        if table in _ROW_RULES:
            for column, message in _ROW_RULES[table](row, valid):
                yield Fault(table, message, column, number, name)


def _name_faults(
    table: str, number: int, name: object, first_row_named: dict[str, int]
) -> Iterator[Fault]:
    """A name must be unique text. ``first_row_named`` remembers the names seen so far."""
    if not isinstance(name, str) or not name.strip():
        yield Fault(table, "a name must be text that is not blank", "name", number)
    elif message := text_fault(name):
        yield Fault(table, message, "name", number)
    elif first_row_named.setdefault(name, number) != number:
        message = f"duplicate name, first used in row {first_row_named[name]}"
        yield Fault(table, message, "name", number, name)


def _load_faults(load: Parts) -> Iterator[Fault]:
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
            if message := number_fault(value):
                yield Fault("load", message, name, hour)
    bounds = zip(load["renewable_min"], load["renewable_max"], strict=False)
    for hour, (low, high) in enumerate(bounds, 1):
        if low > high + NOISE and high >= 0:
            message = f"{low:g} MW is above renewable_max, {high:g} MW"
            yield Fault("load", message, "renewable_min", hour)


def _pin_faults(parts: Parts) -> Iterator[Fault]:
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


def _series_faults(name: str, parts: Parts) -> Iterator[Fault]:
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
            if not low <= value <= series.cell.maximum:
                yield Fault(name, cell_fault(value, series.cell) or "", row.name, hour)


def _system_faults(parts: Parts) -> Iterator[Fault]:
    for field in FIELDS["system"]:
        blank = parts[field.name] is None and field.name == "shedding_cost"
        if not blank and (message := cell_fault(parts[field.name], field)):
            yield Fault("system", message, field.name, 1)


# Rules beyond those of the fields: between the cells of a row, and between rows or tables.
_ROW_RULES: dict[str, Callable[..., RowFaults]] = {
    "units": unit_row_faults,
    "storage": storage_row_faults,
}
_TABLE_RULES = {
    "units": no_cost_faults,
    "load": _load_faults,
    "pins": _pin_faults,
    "system": _system_faults,
    "lines": topology_faults,
}
