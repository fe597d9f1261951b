"""Convert a table of thermal units, whose columns have their roles, into the case's table."""

import math
import operator
from collections import Counter, defaultdict

import pandas as pd

from sfuc.case.fields import MAX_UNITS, UNIT_FIELDS
from sfuc.case.schema import MAX_VALUE
from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.numbers import DASHES, is_placeholder, text_of
from sfuc.importer.cells.roles import ROLES
from sfuc.importer.questions import ImportDialog
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.tables.fuel import FuelCosts
from sfuc.importer.tables.mapping import CURVE_ROLES
from sfuc.importer.tables.subtotals import drop_subtotals
from sfuc.importer.tables.unit_costs import (
    add_cost_curves,
    add_start_tiers,
    refuse_lost_costs,
    report_overridden_costs,
)
from sfuc.importer.tables.values import (
    UNLIMITED_WORDS,
    CellsByRole,
    NumberReader,
    Value,
    combine,
    sum_columns,
)

_UNIT_ROLES = ROLES["units"]
# Roles whose numbers are added to a field of another name.
_ADDED_TO = {"variable_om": "cost_linear", "start_cost": "hot_start_cost"}
# The roles that ``FuelCosts`` reads.
_FUEL_ROLES = ("heat_rate", "efficiency", "fuel_price", "cost_formula", "heat_formula")
# Roles whose usual units do not depend on whether p_max is in kW or MW.
_INDEPENDENT_OF_POWER_UNIT = ("heat_rate", "curve_heat", "curve_start", "co2_rate")
_ON = ("1", "on", "true", "yes")
_OFF = ("0", "off", "false", "no")


def units_frame(table: RawTable, dialog: ImportDialog) -> pd.DataFrame:
    """Convert the thermal units.

    Args:
        table: The table found, with a role for each column that is to be read.
        dialog: Takes questions and notices.

    Returns:
        The case's table. Cells that cannot be read stay as text, for validation to report.
    """
    _drop_empty_rows(table)
    _check_unit_count(table, len(table.lines))
    drop_subtotals(table, dialog)
    _ask_for_missing_power_unit(table, dialog)
    numbers = NumberReader(table, dialog)
    cells = _read_columns(numbers)
    report_overridden_costs(cells, table)
    _default_hot_start_cost(cells, numbers)
    add_start_tiers(cells, table)
    refuse_lost_costs(cells, table)
    if "numbered_name" in cells:
        cells["name"] = _number_repeated_names(cells["numbered_name"])
    _derive_initial_hours(cells, numbers)
    _take_generating_units_as_online(cells, numbers)
    _report_blank_costs(cells, numbers)
    return _frame_with_copies(cells, table)


def _check_unit_count(table: RawTable, count: float) -> None:
    if count > MAX_UNITS:
        raise refusal(table.place, f"{count:,.0f} units are more than the limit of {MAX_UNITS:,}")


def _drop_empty_rows(table: RawTable) -> None:
    """A longer table next to the units leaves rows that are empty in every column that is read."""
    used = [column for column in table.columns if column.role]
    if used:
        rows = range(len(table.lines))
        table.keep_rows([row for row in rows if any(column.cells[row] != "" for column in used)])


def _ask_for_missing_power_unit(table: RawTable, dialog: ImportDialog) -> None:
    """If p_max is in kW or GW, a ramp limit or a cost with no unit of its own may be too."""
    p_max_columns = table.columns_with_role("p_max")
    measure = measure_of(p_max_columns[0].measure) if p_max_columns else None
    without_unit = [
        column
        for column in table.columns
        if column.role
        and column.role not in _INDEPENDENT_OF_POWER_UNIT
        and "MW" in _UNIT_ROLES[column.role].unit
        and not column.measure
        and not column.has_exact_name
    ]
    if not measure or measure.scale == 1 or not without_unit:
        return
    p_max_unit = "kW" if measure.scale < 1 else "GW"
    labels = listing([repr(column.label) for column in without_unit])
    question = f"No unit is given for {labels}. Which is meant?"
    answer = dialog.ask("unmarked", table.place, question, {p_max_unit: p_max_unit, "MW": "MW"})
    for column in without_unit:
        column.measure = _UNIT_ROLES[str(column.role)].unit.replace("MW", answer)


def _read_columns(numbers: NumberReader) -> CellsByRole:
    """Read every column in the case's units, and add up those that belong to one field."""
    table, fuel = numbers.table, FuelCosts(numbers)
    cells: CellsByRole = {}
    parts: dict[str, list[list[Value]]] = defaultdict(list)
    # p_max is read first, since other columns may be shares of it.
    for column in sorted(table.columns, key=lambda column: column.role != "p_max"):
        if column.role is None or column.role in _FUEL_ROLES:
            continue
        if _UNIT_ROLES[column.role].kind not in ("number", "whole"):
            cells[column.role] = _read_texts(column)
            continue
        p_max = parts["p_max"][0] if parts["p_max"] else None
        values = _read_numbers(column, numbers, fuel, p_max)
        for field in _fields_fed_by(column.role, table):
            parts[field].append(values)
    for field, amounts in fuel.cost_terms():
        parts[field].append(amounts)

    for field, columns in parts.items():
        if columns and field not in CURVE_ROLES:
            cells[field] = sum_columns(columns)
    rates = parts["curve_heat"] + parts["curve_price"]
    add_cost_curves(cells, parts["curve_output"], rates, table)
    return cells


def _fields_fed_by(role: str, table: RawTable) -> list[str]:
    if role == "ramp":  # for each direction that has no column of its own
        return [field for field in ("ramp_up", "ramp_down") if not table.columns_with_role(field)]
    return [_ADDED_TO.get(role, role)]


def _is_dash_or_empty(cell: Value) -> bool:
    return isinstance(cell, str) and not cell.strip(DASHES)


def _read_texts(column: RawColumn) -> list[str | None]:
    is_exact_label = column.role in ("bus", "fuel") and column.has_exact_name
    if column.role in ("name", "numbered_name") or is_exact_label:
        return [text_of(cell) for cell in column.cells]
    return [None if _is_dash_or_empty(cell) else text_of(cell) for cell in column.cells]


def _read_numbers(
    column: RawColumn, numbers: NumberReader, fuel: FuelCosts, p_max: list[Value] | None
) -> list[Value]:
    """A column in its field's unit, from shares of p_max, costs per MW or amounts of fuel too."""
    field = _UNIT_ROLES[str(column.role)]
    if field.unit == "MMBtu/MWh":
        return fuel.cost_of_fuel(column, fuel.heat_rates(column))

    def means_blank(text: str) -> bool:
        if field.default in ("no limit", "unknown") or field.name == "ramp":
            word = text.lower()
            return word in UNLIMITED_WORDS or (is_placeholder(text) and word != "nan")
        return _is_dash_or_empty(text) and field.name != "p_max"

    values = numbers.blank_out(column, numbers.read(column, field.unit), means_blank)
    measure = measure_of(column.measure)
    if measure:
        is_per_mw = measure.power == -1 and "MW" not in field.unit
        if p_max is not None and (measure.share or is_per_mw):
            numbers.notify(f"{column.label!r}, in {column.measure}, was multiplied by p_max")
            values = combine(operator.mul, values, p_max)
        if measure.heat and measure.mass:
            values = fuel.emissions_per_mwh(column, values)
        elif measure.heat:
            values = fuel.cost_of_fuel(column, values)

    if field.unit == "h" and not column.has_exact_name:
        whole_hours = combine(_round_away_from_zero, values)
        if whole_hours != values:
            numbers.notify(f"{column.label!r} was rounded up to whole hours")
        return whole_hours
    return values


def _round_away_from_zero(hours: float) -> float:
    if abs(hours) < MAX_VALUE:
        return math.copysign(math.ceil(abs(hours)), hours)
    return hours  # for validation to report


def _default_hot_start_cost(cells: CellsByRole, numbers: NumberReader) -> None:
    """If only a cold start-up cost is given, every start costs that, except in the case format."""
    if "cold_start_cost" not in cells or "hot_start_cost" in cells:
        return
    if numbers.table.columns_with_role("cold_start_cost")[0].has_exact_name:
        numbers.notify("there is no hot start cost; it was taken as 0")
    else:
        cells["hot_start_cost"] = cells["cold_start_cost"]
        numbers.notify("there is no hot start cost; it was taken as the cold one")


def _number_repeated_names(names: list[str]) -> list[str]:
    """The names, with a number after each that is used more than once."""
    uses = Counter(names)
    last_number: Counter[str] = Counter()
    distinct = []
    for name in names:
        new_name = name
        while name and uses[name] > 1 and new_name in uses:
            last_number[name] += 1
            new_name = f"{name} {last_number[name]}"
        distinct.append(new_name)
    return distinct


def _derive_initial_hours(cells: CellsByRole, numbers: NumberReader) -> None:
    """Make ``initial_hours`` from an on/off flag, and from counts of hours on and hours off."""
    if cells.keys().isdisjoint({"initial_on", "hours_on", "hours_off"}):
        return
    cells["initial_hours"] = [
        _initial_hours_of({role: values[row] for role, values in cells.items()}, numbers)
        for row in range(len(numbers.table.lines))
    ]


def _initial_hours_of(unit: dict[str, Value], numbers: NumberReader) -> Value:
    """Positive for on and negative for off. A contradiction is text, for validation to report."""
    counts = []
    for role in ("initial_hours", "hours_on", "hours_off"):
        value = unit.get(role)
        if isinstance(value, str):
            return value
        counts.append(value)
    hours, hours_on, hours_off = counts
    flag = str(unit.get("initial_on") or "")
    is_on, is_off = flag.lower() in _ON, flag.lower() in _OFF

    if (hours_on and (hours_off or is_off)) or (hours_off and is_on):
        return "both on and off"
    if not flag:
        return hours or hours_on or (-abs(hours_off) if hours_off else None)
    if not is_on and not is_off:
        return f"state {flag}"
    duration = hours or hours_on or hours_off
    if not duration:
        numbers.notify("a unit given only as on or off was taken as free to switch in hour 1")
        minimum_time = unit.get("min_up" if is_on else "min_down")
        duration = minimum_time if minimum_time and isinstance(minimum_time, float) else 1
    return abs(duration) if is_on else -abs(duration)


def _take_generating_units_as_online(cells: CellsByRole, numbers: NumberReader) -> None:
    """A unit with an initial output and no initial hours is online, and free to shut down."""
    outputs = cells.get("initial_power", [])
    blanks = [None] * len(outputs)
    hours = list(cells.get("initial_hours", blanks))
    for row, min_up in enumerate(cells.get("min_up", blanks)[: len(outputs)]):
        output = outputs[row]
        if hours[row] is None and isinstance(output, float) and output > 0:
            hours[row] = max(min_up, 1.0) if isinstance(min_up, float) else 1.0
            cells["initial_hours"] = hours
            numbers.notify(
                "a unit with an initial output and no initial hours was taken as online, "
                "and free to shut down in hour 1"
            )


def _report_blank_costs(cells: CellsByRole, numbers: NumberReader) -> None:
    """A blank cost is allowed, but is more often a mistake than a unit that runs for free."""
    costs = cells.get("cost_linear", [])
    curves = cells.get("cost_points", [None] * len(costs))
    lines = [
        numbers.table.lines[row]
        for row, cost in enumerate(costs)
        if cost is None and not curves[row]
    ]
    if lines:
        numbers.notify(f"cost_linear is blank in {listing(lines)}, so it is 0")


def _frame_with_copies(cells: CellsByRole, table: RawTable) -> pd.DataFrame:
    """The case's table, with a numbered row for each identical unit that a row stands for."""
    counts = _copy_counts(cells, table)
    rows = [row for row, count in enumerate(counts) for _ in range(count)]
    columns = {
        field.name: [cells[field.name][row] for row in rows]
        for field in UNIT_FIELDS
        if field.name in cells
    }
    if "name" in columns:
        columns["name"] = [
            f"{name} {number}" if name and count > 1 else name
            for name, count in zip(cells["name"], counts, strict=True)
            for number in range(1, count + 1)
        ]
    return pd.DataFrame(columns, index=range(len(rows)), dtype=object)


def _copy_counts(cells: CellsByRole, table: RawTable) -> list[int]:
    copies = cells.get("copies", [None] * len(table.lines))
    counts = []
    for value, line in zip(copies, table.lines, strict=True):
        count = 1.0 if value is None else value
        if not isinstance(count, float) or count < 0 or not count.is_integer():
            raise refusal(table.place, f"{line}: {count!r} is not a number of units")
        counts.append(count)
    _check_unit_count(table, sum(counts))
    return [int(count) for count in counts]
