"""How the rows of one case differ from another's, in words, each with the way to undo it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from sfuc.case import Case, Pin, RenewablePlant, Unit
from sfuc.case.fields import FIELDS, SERIES
from sfuc.case.matching import match_units
from sfuc.case.schema import Field
from sfuc.case.tables import number_text
from sfuc.common.arrays import Floats, hours_of
from sfuc.common.phrases import count, hours_text, listing, mw
from sfuc.explain.words import field_label
from sfuc.whatif.edits import fitted
from sfuc.whatif.resources import is_invented, scaled
from sfuc.workspace.naming import AT_A_BUS

Undo = Callable[[Case], Case]
Found = Iterator[tuple[str, Undo]]
_Cells = Mapping[str, Mapping[str, Any]]  # by a row's name, then by field

_NOUNS = {
    "units": "",
    "renewables": "Plant ",
    "storage": "Store ",
    "lines": "Line ",
    "buses": "Bus ",
}
_COSTS = ("cost_fixed", "cost_linear", "cost_quadratic", "cost_points")
_SAME_MW = 1e-4


def row_changes(old: Case, new: Case) -> Found:
    """Of everything but the load table."""
    # Other buses mean other lines and places too, and none of these can go back alone.
    rebuilt = {bus.name for bus in old.buses} != {bus.name for bus in new.buses}
    skipped = ["bus"] * rebuilt
    for table in AT_A_BUS:
        yield from _rows(table, old, new, skipped)
    yield from _pins(old, new)
    yield from _profiles(old, new)
    for field in FIELDS["system"]:
        if (was := getattr(old, field.name)) != (now := getattr(new, field.name)):
            yield _cell_text(field, was, now), partial(_with, field.name, was)
    if rebuilt:
        yield f"Network: {_size(old)} → {_size(new)}", partial(_with_network, old)
    else:
        yield from _rows("lines", old, new, [])
        yield from _rows("buses", old, new, ["load_share"] * bool(old.lines and new.lines))
        yield from _bus_loads(old, new)


def _rows(table: str, old: Case, new: Case, skipped: Sequence[str]) -> Found:
    before, after, noun = getattr(old, table), getattr(new, table), _NOUNS[table]
    places = {row.name: j for j, row in enumerate(before)}
    rows = match_units(old, new) if table == "units" else [places.get(r.name) for r in after]
    pairs = [(before[j], row) for row, j in zip(after, rows, strict=True) if j is not None]
    pairs = [(was, row) for was, row in pairs if was != row]
    fields = {field.name: field for field in FIELDS[table] if field.name not in skipped}
    cells = {
        row.name: {f: getattr(was, f) for f in fields if getattr(was, f) != getattr(row, f)}
        for was, row in pairs
    }
    for text, names, shared in _in_common(pairs) if table == "units" else ():
        taken = {n: {f: cells[n].pop(f) for f in shared if f in cells[n]} for n in names}
        yield text, partial(_with_cells, table, taken)
    for was, row in pairs:
        if own := cells[row.name]:
            told = (_cell_text(fields[f], value, getattr(row, f)) for f, value in own.items())
            undo = partial(_with_cells, table, {row.name: own})
            yield f"{noun}{was.name}: {'; '.join(told)}", undo
    for row in (row for row, j in zip(after, rows, strict=True) if j is None):
        yield f"{noun}{row.name}: added{_outline(row, new)}", partial(_without, table, row.name)
    for j in sorted(set(range(len(before))).difference(rows)):
        yield f"{noun}{before[j].name}: removed", partial(_with_row_back, table, old, j)


def _in_common(pairs: list[tuple[Unit, Unit]]) -> Iterator[tuple[str, list[str], Sequence[str]]]:
    """What was done to several units at once: its words, the units, and the fields."""
    groups: dict[tuple[str, str, Sequence[str]], list[Unit]] = defaultdict(list)
    for was, unit in pairs:
        if (factor := _cost_factor(was, unit)) is not None:
            groups["Running cost", f"{100 * (factor - 1):+.4g}%", _COSTS].append(unit)
        if was.fuel != unit.fuel:
            groups["Fuel", unit.fuel or "blank", ("fuel",)].append(unit)
        if was.co2_rate != unit.co2_rate:
            groups["CO2 rate", "changed" if was.co2_rate else "given", ("co2_rate",)].append(unit)
    for (what, change, fields), units in groups.items():
        if len(names := [unit.name for unit in units]) > 1 or (fields == _COSTS and units[0].fuel):
            yield f"{what} of {listing(names, 4)}: {change}", names, fields


def _cost_factor(was: Unit, unit: Unit) -> float | None:
    """The number by which its whole running cost was multiplied, if there is one."""

    def terms(u: Unit) -> Floats:
        return np.array([u.cost_fixed, u.cost_linear, u.cost_quadratic, *sum(u.cost_points, ())])

    def size(u: Unit) -> float:
        return u.cost_points[-1][1] if u.cost_points else float(terms(u).sum())

    if len(was.cost_points) != len(unit.cost_points) or size(was) in (0, size(unit)):
        return None
    factor = size(unit) / size(was)
    return factor if np.allclose(terms(scaled(was, factor)), terms(unit), 1e-9, 0) else None


def _outline(row: Any, case: Case) -> str:
    if isinstance(row, Unit):
        return ""
    if not hasattr(row, "p_max"):
        return f" from bus {row.from_bus} to bus {row.to_bus}"
    size = f", {mw(row.p_max)}" + f" at bus {row.bus}" * bool(case.lines)
    if not isinstance(row, RenewablePlant):
        return f"{size}, holding {mw(row.energy_max)}h"
    return size + ", on the invented daily shape" * is_invented(row.profile)


def _cell_text(field: Field, was: Any, now: Any) -> str:
    def text(value: Any) -> str:
        if value in (None, ()) or isinstance(value, str | tuple):
            blank = field.default if field.default.startswith("no ") else "blank"
            return "a list" if value and isinstance(value, tuple) else value or blank
        return ("no", "yes")[value] if isinstance(value, bool) else number_text(value)

    return f"{field_label(field)} {text(was)} → {text(now)}"


def _pins(old: Case, new: Case) -> Found:
    rows = zip(new.unit_names, match_units(old, new), strict=True)
    names = {old.unit_names[j]: name for name, j in rows if j is not None}
    before = {replace(p, unit=names[p.unit]) for p in old.pins if p.unit in names}
    changed = defaultdict(set)
    for pin in before.symmetric_difference(new.pins):
        if pin.hour <= new.hours:
            changed[pin.unit, pin.on, pin in before].add(pin)
    for (name, on, gone), pins in sorted(changed.items()):
        held = f"{'no longer ' * gone}{'forced on' if on else 'out'}"
        yield f"{name}: {held} in {hours_text(p.hour for p in pins)}", partial(_with_pins, pins)


def _profiles(old: Case, new: Case) -> Found:
    before, shared = {p.name: p.profile for p in old.renewables}, min(old.hours, new.hours)
    for plant in (plant for plant in new.renewables if plant.name in before):
        was = before[plant.name]
        a, b = (np.array(series[:shared] or [1.0] * shared) for series in (was, plant.profile))
        if hours := hours_of(a != b):
            values = f", {a[a != b][0]:.3g} → {b[a != b][0]:.3g}" * (len(hours) == 1)
            undo = partial(
                _with_cells, "renewables", {plant.name: {"profile": fitted(was, new.hours)}}
            )
            yield f"Plant {plant.name}: profile in {hours_text(hours)}{values}", undo


def _bus_loads(old: Case, new: Case) -> Found:
    """The load that has moved between buses, whatever became of the demand itself."""
    if not (old.lines and new.lines):
        return
    shared, order = min(old.hours, new.hours), list(map(old.bus_names.index, new.bus_names))
    shift = new.bus_shares()[:, :shared] - old.bus_shares()[order, :shared]
    moved = shift * new.demand[:shared]
    if not (rows := np.flatnonzero(abs(moved).max(axis=1) > _SAME_MW).tolist()):
        return
    told = []
    for i in sorted(rows, key=lambda i: (-round(abs(moved[i]).sum(), 3), -moved[i].sum())):
        most = moved[i, abs(moved[i]).argmax()]
        amount = "up to " * bool(np.ptp(moved[i]) > _SAME_MW) + "+" * bool(most > 0) + mw(most)
        told.append(f"{amount} at bus {new.bus_names[i]}")
    cells = {
        bus.name: {"load_share": bus.load_share, "weights": fitted(bus.weights, new.hours)}
        for bus in old.buses
    }
    yield f"Load moved: {listing(told, 3)}", partial(_with_cells, "buses", cells)


def _size(case: Case) -> str:
    buses = f"{len(case.buses)} bus{'es' * (len(case.buses) != 1)}"
    named = f" ({listing([bus.name for bus in case.buses], 4)})"
    return f"{buses}{named}, {count(len(case.lines), 'line')}" if case.buses else "none"


def _with(name: str, value: Any, case: Case) -> Case:
    return replace(case, **{name: value})


def _with_cells(table: str, cells: _Cells, case: Case) -> Case:
    """A unit that is renamed keeps its pins."""
    rows = [replace(r, **cells[r.name]) if r.name in cells else r for r in getattr(case, table)]
    names = {name: own["name"] for name, own in cells.items() if "name" in own}
    pins = [replace(pin, unit=names.get(pin.unit, pin.unit)) for pin in case.pins]
    parts: dict[str, Any] = {table: rows, "pins": pins}
    return replace(case, **parts)


def _without(table: str, name: str, case: Case) -> Case:
    pins = [pin for pin in case.pins if (table, pin.unit) != ("units", name)]
    parts: dict[str, Any] = {table: [r for r in getattr(case, table) if r.name != name]}
    return replace(case, **parts, pins=tuple(pins))


def _with_row_back(table: str, old: Case, row: int, case: Case) -> Case:
    before, rows = getattr(old, table), list(getattr(case, table))
    back, earlier = _fitted_row(table, before[row], case), {r.name for r in before[:row]}
    rows.insert(sum(each.name in earlier for each in rows), back)
    pins = (p for p in old.pins if (table, p.unit) == ("units", back.name) and p.hour <= case.hours)
    parts: dict[str, Any] = {table: rows, "pins": (*case.pins, *pins)}
    return replace(case, **parts)


def _fitted_row(table: str, row: Any, case: Case) -> Any:
    held = (series.attribute for series in SERIES.values() if series.owner == table)
    return replace(row, **{name: fitted(getattr(row, name), case.hours) for name in held})


def _with_network(old: Case, case: Case) -> Case:
    parts: dict[str, Any] = {"buses": [_fitted_row("buses", bus, case) for bus in old.buses]}
    for table in AT_A_BUS:
        places = {row.name: row.bus for row in getattr(old, table)}
        parts[table] = [
            replace(row, bus=places.get(row.name, row.bus if old.buses else ""))
            for row in getattr(case, table)
        ]
    return replace(case, **parts, lines=old.lines)


def _with_pins(pins: set[Pin], case: Case) -> Case:
    """Without those pins if it has them, else with them in place of any in their cells."""
    cells = {(pin.unit, pin.hour) for pin in pins}
    kept = [pin for pin in case.pins if (pin.unit, pin.hour) not in cells]
    return replace(case, pins=(*kept, *sorted(pins.difference(case.pins), key=lambda p: p.hour)))
