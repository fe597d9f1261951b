"""The units table of a case, from a table whose columns have their roles."""

import math
import operator
from collections import Counter, defaultdict

import pandas as pd

from sfuc.case.fields import MAX_UNITS, UNIT_FIELDS
from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.numbers import DASHES, is_placeholder, text_of
from sfuc.importer.cells.roles import ROLES
from sfuc.importer.interview import Interview
from sfuc.importer.sheets.table import Column, Table
from sfuc.importer.tables.fuel import Fuel
from sfuc.importer.tables.mapping import CURVE_PARTS
from sfuc.importer.tables.unit_costs import Fields, add_curves, add_tiers, refuse_free_fleet
from sfuc.importer.tables.values import Value, Values, combine, total

_ROLES = ROLES["units"]
_FEEDS = {
    "variable_om": ("cost_linear",),
    "start_cost": ("hot_start_cost",),
    "ramp": ("ramp_up", "ramp_down"),
}
_READ_AS_FUEL = ("heat_rate", "efficiency", "fuel_price", "cost_formula", "heat_formula")
_OWN_UNITS = ("heat_rate", "curve_heat", "curve_start", "co2_rate")
_UNLIMITED = ("inf", "+inf", "infinity", "∞", "unlimited", "no limit")
_ON = ("1", "on", "true", "yes")
_OFF = ("0", "off", "false", "no")


def units_frame(table: Table, interview: Interview) -> pd.DataFrame:
    """The case's columns. Cells that cannot be read stay as text, for validation to name."""
    _drop_empty_rows(table)
    _check_count(table, len(table.lines))
    _settle_unmarked(table, interview)
    values = Values(table, interview)
    fields = _fields(values)
    if "cold_start_cost" in fields and "hot_start_cost" not in fields:
        [cold, *_] = table.having("cold_start_cost")
        if not cold.exact:
            fields["hot_start_cost"] = fields["cold_start_cost"]
        values.tell(
            f"there is no hot start cost; it was taken as {0 if cold.exact else 'the cold one'}"
        )
    add_tiers(fields, table)
    refuse_free_fleet(fields, table)
    if "numbered_name" in fields:
        fields["name"] = numbered(fields["numbered_name"])
    _history(fields, values)
    _tell_blanks(fields, values)
    rows = _copied_rows(fields, table)
    columns = {f.name: [fields[f.name][k] for k in rows] for f in UNIT_FIELDS if f.name in fields}
    if "copies" in fields and "name" in columns:
        seen: dict[int, int] = defaultdict(int)
        for position, k in enumerate(rows):
            seen[k] += 1
            if fields["copies"][k] not in (None, 1) and fields["name"][k]:
                columns["name"][position] = f"{fields['name'][k]} {seen[k]}"
    return pd.DataFrame(columns, index=range(len(rows)), dtype=object)


def numbered(names: list[str]) -> list[str]:
    """The names, with a number after each that is used more than once."""
    uses, last, unique = Counter(names), Counter[str](), []
    for name in names:
        new = name
        while name and uses[name] > 1 and new in uses:
            last[name] += 1
            new = f"{name} {last[name]}"
        unique.append(new)
    return unique


def _check_count(table: Table, count: float) -> None:
    if count > MAX_UNITS:
        raise refusal(table.place, f"{count:,.0f} units are more than the limit of {MAX_UNITS:,}")


def _drop_empty_rows(table: Table) -> None:
    """A longer table beside the units leaves rows that hold nothing of theirs."""
    used = [column for column in table.columns if column.role]
    keep = [k for k in range(len(table.lines)) if any(c.cells[k] != "" for c in used) or not used]
    table.keep_rows(keep)


def _settle_unmarked(table: Table, interview: Interview) -> None:
    """Where p_max is in kW, a ramp or a cost with no unit of its own may be as well."""
    sizes = table.having("p_max")
    measure = measure_of(sizes[0].measure) if sizes else None
    bare = [c for c in table.columns if c.role and not c.measure and "MW" in _ROLES[c.role].unit]
    bare = [column for column in bare if not column.exact and column.role not in _OWN_UNITS]
    if measure and measure.scale != 1 and bare:
        other = "kW" if measure.scale < 1 else "GW"
        question = f"No unit is given for {listing([repr(c.label) for c in bare])}. Which is meant?"
        answer = interview.ask("unmarked", table.place, question, {other: other, "MW": "MW"})
        for column in bare:
            column.measure = _ROLES[str(column.role)].unit.replace("MW", answer)


def _fields(values: Values) -> Fields:
    table, fuel = values.table, Fuel(values)
    parts: dict[str, list[list[Value]]] = defaultdict(list)
    fields: Fields = {}
    for column in sorted(table.columns, key=lambda column: column.role != "p_max"):
        if column.role is None or column.role in _READ_AS_FUEL:
            continue
        if _ROLES[column.role].kind not in ("number", "whole"):
            blank = column.role not in ("name", "numbered_name")
            fields[column.role] = [
                None if blank and _is_dash(c) else text_of(c) for c in column.cells
            ]
            continue
        numbers = _numbers(column, values, fuel, parts["p_max"])
        for name in _FEEDS.get(column.role, (column.role,)):
            if column.role != "ramp" or not table.having(name):
                parts[name].append(numbers)
    for name, term in fuel.terms():
        parts[name].append(term)
    fields |= {
        name: total(part) for name, part in parts.items() if part and name not in CURVE_PARTS
    }
    add_curves(fields, parts, table)
    return fields


def _is_dash(cell: Value) -> bool:
    return isinstance(cell, str) and not cell.strip(DASHES)


def _numbers(column: Column, values: Values, fuel: Fuel, sizes: list[list[Value]]) -> list[Value]:
    role = _ROLES[str(column.role)]
    if role.unit == "MMBtu/MWh":
        return fuel.priced(column, fuel.rate(column))
    numbers = values.read(column, role.unit)
    open_ended = role.default in ("no limit", "unknown") or role.name == "ramp"

    def means_blank(text: str) -> bool:
        if open_ended:
            return text.lower() in _UNLIMITED or (is_placeholder(text) and text.lower() != "nan")
        return _is_dash(text) and role.name != "p_max"

    if blanks := sorted({n for n in numbers if isinstance(n, str) and means_blank(n)}):
        values.tell(f"{listing([repr(b) for b in blanks])} in {column.label!r} was read as a blank")
        numbers = [None if number in blanks else number for number in numbers]
    measure = measure_of(column.measure)
    if measure and sizes and (measure.share or (measure.power == -1 and "MW" not in role.unit)):
        values.tell(f"{column.label!r}, in {column.measure}, was multiplied by p_max")
        numbers = combine(operator.mul, numbers, sizes[0])
    if measure and measure.heat and measure.mass:
        numbers = fuel.burnt(column, numbers)
    elif measure and measure.heat:
        numbers = fuel.priced(column, numbers)
    if role.unit == "h" and not column.exact:
        whole = combine(
            lambda h: math.copysign(math.ceil(abs(h)), h) if abs(h) < 1e9 else h, numbers
        )
        if whole != numbers:
            values.tell(f"{column.label!r} was rounded up to whole hours")
        return whole
    return numbers


def _history(fields: Fields, values: Values) -> None:
    """Make ``initial_hours`` from an on/off flag and from counts of hours on and off."""
    if fields.keys().isdisjoint({"initial_on", "hours_on", "hours_off"}):
        return
    names = ("initial_on", "initial_hours", "hours_on", "hours_off", "min_up", "min_down")
    blank = [None] * len(values.table.lines)
    history: list[Value] = []
    for flag, hours, on, off, up, down in zip(*(fields.get(n, blank) for n in names), strict=True):
        state = (flag or "").lower()
        if unread := next((v for v in (hours, on, off) if isinstance(v, str)), None):
            history.append(unread)
        elif (on and (off or state in _OFF)) or (off and state in _ON):
            history.append("both on and off")
        elif state and state not in _ON + _OFF:
            history.append(f"state {flag}")
        elif not state:
            history.append(hours or on or (-abs(off) if off else None))
        else:
            sign, least = (1, up) if state in _ON else (-1, down)
            if not (stated := hours or on or off):
                values.tell("a unit given only as on or off was taken as free to switch in hour 1")
            history.append(sign * abs(stated or (least if isinstance(least, float) else 0) or 1))
    fields["initial_hours"] = history


def _tell_blanks(fields: Fields, values: Values) -> None:
    """A blank cost among filled ones is allowed, but is more often a slip than a free unit."""
    costs, lines = fields.get("cost_linear", []), values.table.lines
    curves = fields.get("cost_points", [None] * len(costs))
    if blank := [lines[k] for k, cost in enumerate(costs) if cost is None and not curves[k]]:
        values.tell(f"cost_linear is blank in {listing(blank)}, so it is 0")


def _copied_rows(fields: Fields, table: Table) -> list[int]:
    counts = [1.0 if n is None else n for n in fields.get("copies", [None] * len(table.lines))]
    for count, line in zip(counts, table.lines, strict=True):
        if not isinstance(count, float) or count < 0 or not count.is_integer():
            raise refusal(table.place, f"{line}: {count!r} is not a number of units")
    _check_count(table, sum(counts))
    return [k for k, count in enumerate(counts) for _ in range(int(count))]
