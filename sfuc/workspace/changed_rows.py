"""Describe how the rows of an edited case differ from those of its baseline.

This covers every table but the load table, which ``changes`` compares. Each difference comes with
a function that reverts it alone. Throughout, ``old`` is the baseline and ``new`` the edited case.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from sfuc.case import Case, Pin, RenewablePlant, StorageUnit, Unit
from sfuc.case.fields import AT_A_BUS, FIELDS, SERIES, TABLES
from sfuc.case.headings import field_label
from sfuc.case.matching import match_units
from sfuc.case.schema import Field, Series
from sfuc.case.tables import number_text
from sfuc.common.arrays import Floats, hours_of
from sfuc.common.phrases import count, hours_text, listing, mw
from sfuc.whatif.edits import fit_to_horizon
from sfuc.whatif.resources import is_synthetic_profile, scale_running_cost
from sfuc.workspace.naming import BRANCH_TABLES, NAMED_TABLES
from sfuc.workspace.remarks import RUNNING_COST_FIELDS

Revert = Callable[[Case], Case]
_ValuesByRow = Mapping[str, Mapping[str, Any]]  # by a row's name, then by attribute

_TABLES_OUTSIDE_NETWORK = tuple(
    table for table in NAMED_TABLES if table != "buses" and table not in BRANCH_TABLES
)
# The fields of single-row tables, such as the carbon price, are attributes of the case itself.
_CASE_WIDE_FIELDS = tuple(
    field for spec in TABLES.values() if spec.max_rows == 1 for field in spec.fields
)
_LOAD_TOLERANCE_MW = 1e-4


class CaseChange(NamedTuple):
    """One difference from the baseline: its description, and a function that reverts it."""

    text: str
    revert: Revert


class _SharedChange(NamedTuple):
    """A change that several thermal units can have in common, such as a fuel price rise."""

    subject: str
    outcome: str
    fields: tuple[str, ...]


def row_changes(old: Case, new: Case) -> Iterator[CaseChange]:
    """Every difference between the baseline ``old`` and ``new``, except in the load table."""
    # When buses are added or removed, the lines and the components' buses cannot be reverted one
    # at a time, so the whole network is one change.
    same_buses = {bus.name for bus in old.buses} == {bus.name for bus in new.buses}
    for table in _TABLES_OUTSIDE_NETWORK:
        yield from _table_changes(table, old, new, ignored=() if same_buses else ("bus",))
    yield from _pin_changes(old, new)
    for series in SERIES.values():
        if series.owner in _TABLES_OUTSIDE_NETWORK:
            yield from _series_changes(series, old, new)
    yield from _case_wide_changes(old, new)
    if same_buses:
        yield from _network_changes(old, new)
    else:
        text = f"Network: {_network_summary(old)} → {_network_summary(new)}"
        yield CaseChange(text, partial(_restore_network, old))


def signed_mw(power: float) -> str:
    """A change of ``power`` in MW, with its sign: ``+20 MW`` or ``-20 MW``."""
    return f"+{mw(power)}" if power > 0 else mw(power)


# Finding and describing the changes


def _table_changes(
    table: str, old: Case, new: Case, ignored: Collection[str] = ()
) -> Iterator[CaseChange]:
    """The rows that were edited, added or removed. Edits of ``ignored`` fields are left out."""
    old_rows, new_rows = getattr(old, table), getattr(new, table)
    old_indices = _match_rows(table, old, new)
    matches = list(zip(old_indices, new_rows, strict=True))
    edited = [(old_rows[i], row) for i, row in matches if i is not None and old_rows[i] != row]
    yield from _edited_rows(table, edited, ignored)

    for index, row in matches:
        if index is None:
            text = f"{_row_title(table, row)}: added{_new_row_summary(table, row, new)}"
            yield CaseChange(text, partial(_remove_row, table, row.name))
    for index in sorted(set(range(len(old_rows))).difference(old_indices)):
        text = f"{_row_title(table, old_rows[index])}: removed"
        yield CaseChange(text, partial(_restore_row, table, old, index))


def _match_rows(table: str, old: Case, new: Case) -> list[int | None]:
    """For each row of ``new``, its index in ``old``, or ``None`` if it was added."""
    if table == "units":
        return match_units(old, new)
    old_indices = {row.name: index for index, row in enumerate(getattr(old, table))}
    return [old_indices.get(row.name) for row in getattr(new, table)]


def _edited_rows(
    table: str, edited: list[tuple[Any, Any]], ignored: Collection[str]
) -> Iterator[CaseChange]:
    """The changes within rows, given as (old row, new row) pairs."""
    fields = {f.attribute or f.name: f for f in FIELDS[table] if f.name not in ignored}
    old_values = {
        new_row.name: {
            attribute: getattr(old_row, attribute)
            for attribute in fields
            if getattr(old_row, attribute) != getattr(new_row, attribute)
        }
        for old_row, new_row in edited
    }
    if table == "units":
        # What a shared change covers is taken out of old_values, so that it is listed only once.
        for shared, names in _shared_unit_changes(edited).items():
            covered = {name: _pop_keys(old_values[name], shared.fields) for name in names}
            text = f"{shared.subject} of {listing(names, 4)}: {shared.outcome}"
            yield CaseChange(text, partial(_restore_values, table, covered))

    for old_row, new_row in edited:
        values = old_values[new_row.name]
        if values:
            details = "; ".join(
                _value_change_text(fields[attribute], value, getattr(new_row, attribute))
                for attribute, value in values.items()
            )
            text = f"{_row_title(table, old_row)}: {details}"
            yield CaseChange(text, partial(_restore_values, table, {new_row.name: values}))


def _pop_keys(values: dict[str, Any], keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: values.pop(key) for key in keys if key in values}


def _shared_unit_changes(edited: list[tuple[Unit, Unit]]) -> dict[_SharedChange, list[str]]:
    """The changes that are listed once for a group of units, with the names of those units."""
    groups: dict[_SharedChange, list[Unit]] = defaultdict(list)
    for old_unit, unit in edited:
        factor = _running_cost_factor(old_unit, unit)
        if factor is not None:
            percent = f"{100 * (factor - 1):+.4g}%"
            groups[_SharedChange("Running cost", percent, RUNNING_COST_FIELDS)].append(unit)
        if old_unit.fuel != unit.fuel:
            groups[_SharedChange("Fuel", unit.fuel or "blank", ("fuel",))].append(unit)
        if old_unit.co2_rate != unit.co2_rate:
            outcome = "changed" if old_unit.co2_rate else "added"
            groups[_SharedChange("CO2 rate", outcome, ("co2_rate",))].append(unit)

    shared = {}
    for change, units in groups.items():
        # A change of a fuel's price reads best as a percentage, even if only one unit burns it.
        is_fuel_price = change.fields == RUNNING_COST_FIELDS and units[0].fuel
        if len(units) > 1 or is_fuel_price:
            shared[change] = [unit.name for unit in units]
    return shared


def _running_cost_factor(old_unit: Unit, unit: Unit) -> float | None:
    """The factor by which the whole cost curve was scaled, or ``None`` if it was not."""
    old_size, size = _cost_magnitude(old_unit), _cost_magnitude(unit)
    if len(old_unit.cost_points) != len(unit.cost_points) or old_size in (0, size):
        return None
    factor = size / old_size
    expected = _cost_coefficients(scale_running_cost(old_unit, factor))
    return factor if np.allclose(expected, _cost_coefficients(unit), rtol=1e-9, atol=0) else None


def _cost_coefficients(unit: Unit) -> Floats:
    points = [number for point in unit.cost_points for number in point]
    return np.array([unit.cost_fixed, unit.cost_linear, unit.cost_quadratic, *points])


def _cost_magnitude(unit: Unit) -> float:
    """A number that is proportional to the unit's cost curve."""
    if unit.cost_points:
        _, cost_at_p_max = unit.cost_points[-1]
        return cost_at_p_max
    return float(_cost_coefficients(unit).sum())


def _row_title(table: str, row: Any) -> str:
    """Such as ``Line L3``. A thermal unit goes by its name alone."""
    if table == "units":
        return str(row.name)
    noun = TABLES[table].noun
    return f"{noun[:1].upper()}{noun[1:]} {row.name}"


def _new_row_summary(table: str, row: Any, case: Case) -> str:
    """What follows the word "added", such as ``, 80 MW at bus 3``."""
    if table == "units":
        return ""
    if table in BRANCH_TABLES:
        from_bus, to_bus = (getattr(row, column) for column in TABLES[table].bus_columns)
        return f" from bus {from_bus} to bus {to_bus}"
    summary = f", {mw(row.p_max)}" if getattr(row, "p_max", None) is not None else ""
    if table in AT_A_BUS and case.lines:
        summary += f" at bus {row.bus}"
    if isinstance(row, StorageUnit):
        summary += f", with a capacity of {mw(row.energy_max)}h"
    if isinstance(row, RenewablePlant) and is_synthetic_profile(row.profile):
        summary += ", with a synthetic daily profile"
    return summary


def _value_change_text(field: Field, old_value: Any, new_value: Any) -> str:
    return f"{field_label(field)} {_value_text(field, old_value)} → {_value_text(field, new_value)}"


def _value_text(field: Field, value: Any) -> str:
    if value in (None, (), ""):
        return field.default if field.default.startswith("no ") else "blank"  # such as "no limit"
    if isinstance(value, str):
        return value
    if isinstance(value, tuple):
        return "a list"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return number_text(value)


def _case_wide_changes(old: Case, new: Case) -> Iterator[CaseChange]:
    for field in _CASE_WIDE_FIELDS:
        old_value, new_value = getattr(old, field.name), getattr(new, field.name)
        if old_value != new_value:
            text = _value_change_text(field, old_value, new_value)
            yield CaseChange(text, partial(replace, **{field.name: old_value}))


def _pin_changes(old: Case, new: Case) -> Iterator[CaseChange]:
    """The pins that were added or removed, grouped by unit and state."""
    new_names = {
        old.unit_names[index]: name
        for name, index in zip(new.unit_names, match_units(old, new), strict=True)
        if index is not None
    }
    old_pins = {replace(pin, unit=new_names[pin.unit]) for pin in old.pins if pin.unit in new_names}
    groups = defaultdict(set)
    for pin in old_pins.symmetric_difference(new.pins):
        if pin.hour <= new.hours:
            groups[pin.unit, pin.on, pin in old_pins].add(pin)

    for (unit, on, was_removed), pins in sorted(groups.items()):
        state = "forced on" if on else "forced off"
        if was_removed:
            state = f"no longer {state}"
        text = f"{unit}: {state} in {hours_text(pin.hour for pin in pins)}"
        yield CaseChange(text, partial(_toggle_pins, pins))


def _series_changes(series: Series, old: Case, new: Case) -> Iterator[CaseChange]:
    """The changes of an hourly series, such as the profile of each renewable plant."""
    old_series = {row.name: getattr(row, series.attribute) for row in getattr(old, series.owner)}
    hours = min(old.hours, new.hours)
    default = [float(series.cell.default)] * hours
    for row in getattr(new, series.owner):
        if row.name not in old_series:
            continue
        before = np.array(old_series[row.name][:hours] or default)
        after = np.array(getattr(row, series.attribute)[:hours] or default)
        changed_hours = hours_of(before != after)
        if not changed_hours:
            continue
        text = f"{_row_title(series.owner, row)}: {series.attribute} in {hours_text(changed_hours)}"
        if len(changed_hours) == 1:
            index = changed_hours[0] - 1
            text += f", {before[index]:.3g} → {after[index]:.3g}"
        old_values = {row.name: {series.attribute: fit_to_horizon(old_series[row.name], new.hours)}}
        yield CaseChange(text, partial(_restore_values, series.owner, old_values))


def _network_changes(old: Case, new: Case) -> Iterator[CaseChange]:
    """The changes in a network whose buses are the same."""
    for table in BRANCH_TABLES:
        yield from _table_changes(table, old, new)
    if old.lines and new.lines:
        yield from _table_changes("buses", old, new, ignored=("load_share",))
        yield from _moved_load(old, new)
    else:
        yield from _table_changes("buses", old, new)


def _moved_load(old: Case, new: Case) -> Iterator[CaseChange]:
    """The load that has moved between buses, apart from any change of the total demand."""
    hours = min(old.hours, new.hours)
    old_indices = [old.bus_names.index(bus) for bus in new.bus_names]
    share_change = new.bus_shares()[:, :hours] - old.bus_shares()[old_indices, :hours]
    moved = share_change * new.demand[:hours]  # MW, (buses, hours)
    buses = np.flatnonzero(abs(moved).max(axis=1) > _LOAD_TOLERANCE_MW).tolist()
    if not buses:
        return

    # The largest movement comes first, and a gain before an equal loss.
    buses.sort(key=lambda bus: (-round(abs(moved[bus]).sum(), 3), -moved[bus].sum()))
    parts = [f"{_movement_text(moved[bus])} at bus {new.bus_names[bus]}" for bus in buses]
    old_values = {
        bus.name: {"load_share": bus.load_share, "weights": fit_to_horizon(bus.weights, new.hours)}
        for bus in old.buses
    }
    text = f"Load moved: {listing(parts, 3)}"
    yield CaseChange(text, partial(_restore_values, "buses", old_values))


def _movement_text(moved: Floats) -> str:
    """``+50 MW`` if one bus gains that in every hour, or ``up to +50 MW`` if the hours differ."""
    largest = signed_mw(moved[abs(moved).argmax()])
    return f"up to {largest}" if np.ptp(moved) > _LOAD_TOLERANCE_MW else largest


def _network_summary(case: Case) -> str:
    if not case.buses:
        return "none"
    names = [bus.name for bus in case.buses]
    noun = "bus" if len(names) == 1 else "buses"
    return f"{len(names)} {noun} ({listing(names, 4)}), {count(len(case.lines), 'line')}"


# Reverting the changes. Each function takes the edited case as its last argument.


def _restore_values(table: str, old_values: _ValuesByRow, case: Case) -> Case:
    rows = [
        replace(row, **old_values[row.name]) if row.name in old_values else row
        for row in getattr(case, table)
    ]
    changed: dict[str, Any] = {table: rows}
    if table == "units":  # a unit that gets its old name back keeps its pins
        old_names = {name: values.get("name", name) for name, values in old_values.items()}
        changed["pins"] = [
            replace(pin, unit=old_names.get(pin.unit, pin.unit)) for pin in case.pins
        ]
    return replace(case, **changed)


def _remove_row(table: str, name: str, case: Case) -> Case:
    changed: dict[str, Any] = {table: [row for row in getattr(case, table) if row.name != name]}
    if table == "units":
        changed["pins"] = [pin for pin in case.pins if pin.unit != name]
    return replace(case, **changed)


def _restore_row(table: str, old: Case, index: int, case: Case) -> Case:
    """Put the baseline's row at ``index`` back, after the rows that came before it there."""
    old_rows, rows = getattr(old, table), list(getattr(case, table))
    restored = _with_series_resized(table, old_rows[index], case.hours)
    names_before = {row.name for row in old_rows[:index]}
    rows.insert(sum(row.name in names_before for row in rows), restored)
    changed: dict[str, Any] = {table: rows}
    if table == "units":
        its_pins = [pin for pin in old.pins if pin.unit == restored.name and pin.hour <= case.hours]
        changed["pins"] = [*case.pins, *its_pins]
    return replace(case, **changed)


def _with_series_resized(table: str, row: Any, hours: int) -> Any:
    attributes = [series.attribute for series in SERIES.values() if series.owner == table]
    return replace(row, **{name: fit_to_horizon(getattr(row, name), hours) for name in attributes})


def _restore_network(old: Case, case: Case) -> Case:
    """Put back the baseline's buses and lines, and each component at its baseline bus."""
    changed: dict[str, Any] = {
        table: [_with_series_resized(table, row, case.hours) for row in getattr(old, table)]
        for table in ("buses", *BRANCH_TABLES)
    }
    for table in AT_A_BUS:
        old_buses = {row.name: row.bus for row in getattr(old, table)}
        rows = []
        for row in getattr(case, table):
            bus_if_added = row.bus if old.buses else ""
            rows.append(replace(row, bus=old_buses.get(row.name, bus_if_added)))
        changed[table] = rows
    return replace(case, **changed)


def _toggle_pins(pins: set[Pin], case: Case) -> Case:
    """Remove the ``pins`` that the case has. Add the others, replacing any in their unit-hours."""
    unit_hours = {(pin.unit, pin.hour) for pin in pins}
    kept = [pin for pin in case.pins if (pin.unit, pin.hour) not in unit_hours]
    added = sorted(pins.difference(case.pins), key=lambda pin: pin.hour)
    return replace(case, pins=(*kept, *added))
