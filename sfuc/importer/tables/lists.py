"""The plants, stores, prices, buses or lines of a case, from a table whose columns have roles."""

import math
import operator
from itertools import count
from typing import Any

import pandas as pd

from sfuc.case.fields import FIELDS, TABLES
from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.numbers import is_placeholder, text_of
from sfuc.importer.cells.roles import ROLES
from sfuc.importer.interview import Interview
from sfuc.importer.sheets.table import Column, Table
from sfuc.importer.tables.list_columns import ENERGIES
from sfuc.importer.tables.values import Value, Values, combine

_Fields = dict[str, list[Any]]

_UNLIMITED = ("inf", "+inf", "infinity", "∞", "unlimited", "no limit")
_OUT = ("0", "off", "false", "no", "n", "open", "out")
_IN = ("", "1", "on", "true", "yes", "y", "closed", "in")


def list_frame(table: Table, kind: str, interview: Interview) -> pd.DataFrame:
    """The case's columns. Cells that cannot be read stay as text, for validation to name."""
    if len(table.lines) > (most := TABLES[kind].max_rows) > 1:
        raise refusal(table.place, f"{len(table.lines):,} rows are more than the limit of {most:,}")
    values = Values(table, interview)
    if kind == "lines":
        _drop_open_lines(values)
    fields = {c.role: _cells(c, kind, values) for c in table.columns if c.role}
    if kind == "storage":
        _size_stores(fields, values)
    if kind == "lines":
        _complete_lines(fields, values)
    if kind in ("renewables", "storage") and "name" not in fields:
        fields["name"] = _distinct(fields.get("fuel") or [kind] * len(table.lines))
        values.tell(f"the rows have no names, so they are {listing(fields['name'], 3)}")
    columns = {field.name: fields[field.name] for field in FIELDS[kind] if field.name in fields}
    return pd.DataFrame(columns, index=range(len(table.lines)), dtype=object)


def _cells(column: Column, kind: str, values: Values) -> list[Any]:
    role = ROLES[kind][str(column.role)]
    if role.kind != "number":
        blank = not role.required and role.name != "bus"
        return [
            "" if blank and is_placeholder(c) and not column.exact else text_of(c)
            for c in column.cells
        ]
    numbers = values.read(column, role.unit if role.unit != "%" else "pu")
    texts = {n for n in numbers if isinstance(n, str) and not role.required}
    unlimited = _UNLIMITED if role.default in ("no limit", "no shedding") else ()
    if blanks := sorted(t for t in texts if t.lower() in unlimited or _is_blank(t, column)):
        values.tell(f"{listing([repr(b) for b in blanks])} in {column.label!r} was read as a blank")
    return [None if number in blanks else number for number in numbers]


def _is_blank(text: str, column: Column) -> bool:
    return is_placeholder(text) and text.lower() not in ("#n/a", "?", "nan" * column.exact)


def _size_stores(fields: _Fields, values: Values) -> None:
    table, blank = values.table, [None] * len(values.table.lines)

    def fill(name: str, cells: list[Value]) -> None:
        own = fields.get(name, blank)
        fields[name] = [new if old is None else old for old, new in zip(own, cells, strict=True)]

    if "storage_hours" in fields:
        fill(
            "energy_max", combine(operator.mul, fields["storage_hours"], fields.get("p_max", blank))
        )
    size = fields.get("energy_max", blank)
    for column in table.having(*ENERGIES):
        if (measure := measure_of(column.measure)) and measure.share:
            if column.role == "energy_max":
                raise refusal(table.place, f"{column.label!r} is a share; map it as usable_max")
            fields[str(column.role)] = combine(operator.mul, fields[str(column.role)], size)
            values.tell(f"{column.label!r}, in {column.measure}, was multiplied by energy_max")
    if "usable_max" in fields:
        shares = [1.0 if share is None else share for share in fields["usable_max"]]
        for share, line in zip(shares, table.lines, strict=True):
            if isinstance(share, float) and share > 1:
                label = table.having("usable_max")[0].label
                raise refusal(table.place, f"{line}, {label!r}: a share cannot be above 100%")
        fields["energy_max"] = combine(operator.mul, shares, size)
    if "round_trip" in fields and fields.keys().isdisjoint(
        {"charge_efficiency", "discharge_efficiency"}
    ):
        # A number that is no efficiency is passed on as it is, for validation to name.
        each = combine(lambda e: math.sqrt(e) if 0 < e <= 1 else e, fields["round_trip"])
        fields["charge_efficiency"] = fields["discharge_efficiency"] = each
        values.tell("charge and discharge each have the square root of the round trip's efficiency")
    elif "round_trip" in fields:
        for name, other in (("charge", "discharge"), ("discharge", "charge")):
            known = fields.get(f"{other}_efficiency", blank)
            fill(
                f"{name}_efficiency",
                combine(lambda a, b: a / (b or 1), fields["round_trip"], known),
            )


def _drop_open_lines(values: Values) -> None:
    table = values.table
    for column in table.having("in_service"):
        states = [text_of(cell).lower() for cell in column.cells]
        for state, line in zip(states, table.lines, strict=True):
            if state not in _IN + _OUT:
                raise refusal(table.place, f"{line}, {column.label!r}: {state!r} is not 0 or 1")
        if out := [line for state, line in zip(states, table.lines, strict=True) if state in _OUT]:
            values.tell(f"left out as out of service: {listing(out)}")
            table.keep_rows([k for k, state in enumerate(states) if state not in _OUT])


def _complete_lines(fields: _Fields, values: Values) -> None:
    if "susceptance" in fields and "reactance" not in fields:
        sizes = [b if b != 0 else "a susceptance of 0" for b in fields["susceptance"]]
        fields["reactance"] = combine(lambda b: 1 / abs(b), sizes)
        values.tell("each reactance is one over the susceptance")
    if "reactance" in fields and any(
        tap not in (None, 0, 1) for tap in fields.get("tap_ratio", ())
    ):
        taps = [tap or 1.0 for tap in fields["tap_ratio"]]
        fields["reactance"] = combine(operator.mul, fields["reactance"], taps)
        values.tell("each transformer's reactance was multiplied by its tap ratio")
    for column in values.table.having("limit"):
        if not column.exact and 0 in fields["limit"]:
            fields["limit"] = [limit or None for limit in fields["limit"]]
            values.tell(f"0 in {column.label!r} was read as no limit, as power flow tables mean it")
    if "name" not in fields and fields.keys() >= {"from_bus", "to_bus"}:
        ends = zip(fields["from_bus"], fields["to_bus"], strict=True)
        fields["name"] = _distinct([f"{a}-{b}" for a, b in ends])
    elif "name" in fields:
        # Parallel lines are often named alike, and no other table refers to a line.
        given, fields["name"] = fields["name"], _distinct(fields["name"])
        if changed := [new for old, new in zip(given, fields["name"], strict=True) if old != new]:
            values.tell(f"lines that shared a name were numbered: {listing(changed)}")


def _distinct(names: list[str]) -> list[str]:
    taken, seen, unique = set(names), set(), []
    for name in names:
        new = name
        if name and name in seen:
            taken.add(new := next(n for k in count(2) if (n := f"{name} ({k})") not in taken))
        seen.add(name)
        unique.append(new)
    return unique
