"""Convert a component's table, whose columns have their roles, into one of the case's tables.

Every table is converted field by field. Storage and lines also have fields that are computed
from others, such as a reactance from a susceptance.
"""

import math
import operator
from typing import Any

import pandas as pd

from sfuc.case.fields import AT_A_BUS, FIELDS, TABLES
from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.numbers import is_placeholder, text_of
from sfuc.importer.cells.roles import ROLES
from sfuc.importer.questions import ImportDialog
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.tables.component_columns import ENERGY_ROLES
from sfuc.importer.tables.values import UNLIMITED_WORDS, CellsByRole, NumberReader, Value, combine

_OUT_OF_SERVICE = ("0", "off", "false", "no", "n", "open", "out")
_IN_SERVICE = ("", "1", "on", "true", "yes", "y", "closed", "in")


def component_frame(table: RawTable, kind: str, dialog: ImportDialog) -> pd.DataFrame:
    """Convert a component's table.

    Args:
        table: The table found, with a role for each column that is to be read.
        kind: The name of the case's table that it holds, such as "storage".
        dialog: Takes questions and notices.

    Returns:
        The case's table. Cells that cannot be read stay as text, for validation to report.
    """
    row_count, max_rows = len(table.lines), TABLES[kind].max_rows
    if max_rows > 1 and row_count > max_rows:  # validation reports a second row of prices
        raise refusal(table.place, f"{row_count:,} rows are more than the limit of {max_rows:,}")
    numbers = NumberReader(table, dialog)
    if kind == "lines":
        _drop_lines_out_of_service(numbers)
    cells = {
        column.role: _read_column(column, kind, numbers) for column in table.columns if column.role
    }
    if kind == "storage":
        _derive_energies(cells, numbers)
        _derive_efficiencies(cells, numbers)
    if kind == "lines":
        _derive_reactances(cells, numbers)
        _read_zero_limits_as_none(cells, numbers)
        _name_lines(cells, numbers)
    if kind in AT_A_BUS and "name" not in cells:
        cells["name"] = _made_distinct(cells.get("fuel") or [kind for _ in table.lines])
        numbers.notify(f"the rows have no names, so they are {listing(cells['name'], 3)}")
    columns = {field.name: cells[field.name] for field in FIELDS[kind] if field.name in cells}
    return pd.DataFrame(columns, index=range(len(table.lines)), dtype=object)


def _read_column(column: RawColumn, kind: str, numbers: NumberReader) -> list[Any]:
    field = ROLES[kind][str(column.role)]
    if field.kind != "number":
        # A name may well be "NA".
        if field.required or field.name == "bus" or column.has_exact_name:
            return [text_of(cell) for cell in column.cells]
        return ["" if is_placeholder(cell) else text_of(cell) for cell in column.cells]

    def means_blank(text: str) -> bool:
        word = text.lower()
        if word in UNLIMITED_WORDS:
            return field.default in ("no limit", "no shedding")
        is_error = word in ("#n/a", "?") or (word == "nan" and column.has_exact_name)
        return is_placeholder(text) and not is_error

    values = numbers.read(column, "pu" if field.unit == "%" else field.unit)
    return values if field.required else numbers.blank_out(column, values, means_blank)


def _column_or_blanks(cells: CellsByRole, role: str, table: RawTable) -> list[Value]:
    return cells.get(role, [None] * len(table.lines))


def _fill_blanks(cells: CellsByRole, role: str, computed: list[Value]) -> None:
    given = cells.get(role, computed)
    cells[role] = [new if old is None else old for old, new in zip(given, computed, strict=True)]


def _derive_energies(cells: CellsByRole, numbers: NumberReader) -> None:
    """Turn a storage duration, and states of charge that are given as shares, into MWh."""
    table = numbers.table
    if "storage_hours" in cells:
        p_max = _column_or_blanks(cells, "p_max", table)
        _fill_blanks(cells, "energy_max", combine(operator.mul, cells["storage_hours"], p_max))
    capacity = _column_or_blanks(cells, "energy_max", table)

    for column in table.columns_with_role(*ENERGY_ROLES):
        role, measure = str(column.role), measure_of(column.measure)
        if measure and measure.share:
            if role == "energy_max":
                raise refusal(table.place, f"{column.label!r} is a share; map it as usable_max")
            cells[role] = combine(operator.mul, cells[role], capacity)
            numbers.notify(f"{column.label!r}, in {column.measure}, was multiplied by energy_max")

    if "usable_max" in cells:
        shares = [1.0 if share is None else share for share in cells["usable_max"]]
        for share, line in zip(shares, table.lines, strict=True):
            if isinstance(share, float) and share > 1:
                label = table.columns_with_role("usable_max")[0].label
                raise refusal(table.place, f"{line}, {label!r}: a share cannot be above 100%")
        cells["energy_max"] = combine(operator.mul, shares, capacity)


def _derive_efficiencies(cells: CellsByRole, numbers: NumberReader) -> None:
    """round_trip = charge_efficiency * discharge_efficiency"""
    if "round_trip" not in cells:
        return
    if "charge_efficiency" not in cells and "discharge_efficiency" not in cells:
        one_way = combine(_one_way_efficiency, cells["round_trip"])
        cells["charge_efficiency"] = cells["discharge_efficiency"] = one_way
        numbers.notify(
            "charge and discharge each have the square root of the round trip's efficiency"
        )
        return
    for role, other_role in (
        ("charge_efficiency", "discharge_efficiency"),
        ("discharge_efficiency", "charge_efficiency"),
    ):
        other = _column_or_blanks(cells, other_role, numbers.table)
        rest = combine(lambda whole, part: whole / (part or 1), cells["round_trip"], other)
        _fill_blanks(cells, role, rest)


def _one_way_efficiency(round_trip: float) -> float:
    """A number that is not an efficiency is passed on as it is, for validation to report."""
    return math.sqrt(round_trip) if 0 < round_trip <= 1 else round_trip


def _drop_lines_out_of_service(numbers: NumberReader) -> None:
    table = numbers.table
    for column in table.columns_with_role("in_service"):
        in_service, left_out = [], []
        for row, (cell, line) in enumerate(zip(column.cells, table.lines, strict=True)):
            status = text_of(cell).lower()
            if status in _IN_SERVICE:
                in_service.append(row)
            elif status in _OUT_OF_SERVICE:
                left_out.append(line)
            else:
                raise refusal(table.place, f"{line}, {column.label!r}: {status!r} is not 0 or 1")
        if left_out:
            numbers.notify(f"left out as out of service: {listing(left_out)}")
            table.keep_rows(in_service)


def _derive_reactances(cells: CellsByRole, numbers: NumberReader) -> None:
    """reactance = tap_ratio / susceptance, where a tap ratio of 0 means 1.

    Some files give every ordinary line a negative susceptance. So the sign of most lines counts as
    positive, and a line with the other sign is a series capacitor.
    """
    if "susceptance" in cells and "reactance" not in cells:
        # The text takes the place of a number, so that validation reports it in its row.
        susceptances = [
            "a susceptance of 0" if value == 0 else value for value in cells["susceptance"]
        ]
        numeric = [value for value in susceptances if isinstance(value, int | float)]
        mostly_negative = 2 * sum(value < 0 for value in numeric) > len(numeric)
        sign = -1 if mostly_negative else 1
        cells["reactance"] = combine(lambda susceptance: sign / susceptance, susceptances)
        numbers.notify("each reactance is one over the susceptance")
    has_transformers = any(tap not in (None, 0, 1) for tap in cells.get("tap_ratio", ()))
    if "reactance" in cells and has_transformers:
        taps = [tap or 1.0 for tap in cells["tap_ratio"]]
        cells["reactance"] = combine(operator.mul, cells["reactance"], taps)
        numbers.notify("each transformer's reactance was multiplied by its tap ratio")


def _read_zero_limits_as_none(cells: CellsByRole, numbers: NumberReader) -> None:
    for column in numbers.table.columns_with_role("limit"):
        if not column.has_exact_name and 0 in cells["limit"]:
            cells["limit"] = [limit or None for limit in cells["limit"]]
            numbers.notify(
                f"0 in {column.label!r} was read as no limit, as power flow tables mean it"
            )


def _name_lines(cells: CellsByRole, numbers: NumberReader) -> None:
    """Parallel lines often share a name. No other table refers to a line, so they are numbered."""
    if "name" in cells:
        given = cells["name"]
        cells["name"] = _made_distinct(given)
        changed = [new for old, new in zip(given, cells["name"], strict=True) if old != new]
        if changed:
            numbers.notify(f"lines that shared a name were numbered: {listing(changed)}")
    elif "from_bus" in cells and "to_bus" in cells:
        ends = zip(cells["from_bus"], cells["to_bus"], strict=True)
        cells["name"] = _made_distinct([f"{from_bus}-{to_bus}" for from_bus, to_bus in ends])


def _made_distinct(names: list[str]) -> list[str]:
    """The names, with "(2)", "(3)" and so on after each repeat."""
    taken, seen = set(names), set()
    distinct = []
    for name in names:
        new_name, number = name, 1
        while name and name in seen and new_name in taken:
            number += 1
            new_name = f"{name} ({number})"
        taken.add(new_name)
        seen.add(name)
        distinct.append(new_name)
    return distinct
