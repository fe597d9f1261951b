"""Build the units' cost curves and start-up costs by time offline, and check that no cost is lost.

``cells`` holds the units' values by role, already in the case's units. The functions here change
it in place.
"""

import math
import re
from collections.abc import Sequence

from sfuc.common.phrases import listing
from sfuc.formats.amounts import CostRange
from sfuc.formats.limits import refusal
from sfuc.importer.cells.headers import words_of
from sfuc.importer.cells.numbers import is_placeholder
from sfuc.importer.cells.roles import ROLES
from sfuc.importer.sheets.raw_table import RawTable, UnreadRow
from sfuc.importer.tables.curves import curve_points, pairs_text, snap_to_limits, start_tiers
from sfuc.importer.tables.fuel import COST_TERMS
from sfuc.importer.tables.suggestions import IRRELEVANT_WORDS, RUNNING_COST_ROLES
from sfuc.importer.tables.values import CellsByRole, Value

_FUEL_WORDS = re.compile(r"heat|\bi?hr\b.*\d|fuel|segment|block")
_REPLACED_BY = {
    "cost_points": COST_TERMS,
    "start_tiers": ("hot_start_cost", "warm_start_cost", "cold_start_cost"),
}

_Unit = dict[str, Value]  # one unit's values, by role


def add_cost_curves(
    cells: CellsByRole, outputs: list[list[Value]], rates: list[list[Value]], table: RawTable
) -> None:
    """Add ``cost_points``, and blank the three cost terms of each unit that gets a curve.

    Args:
        cells: The units' values by role.
        outputs: MW at the end of each segment, (segments, units). There may be one more column
            first, for the start of the curve; otherwise it starts at p_min.
        rates: The incremental cost of each segment in $/MWh, (segments, units).
        table: The table of units, for messages.
    """
    if not outputs and not rates:
        return
    if not rates or len(outputs) - len(rates) not in (0, 1):
        message = f"{len(outputs)} columns of curve_output do not go with {len(rates)} of rates"
        raise refusal(table.place, f"{message}; give each segment's end, and perhaps the start")
    given = cells.get("cost_points", [None] * len(table.lines))
    curves = []
    for row, line in enumerate(table.lines):
        unit = {role: values[row] for role, values in cells.items()}
        unit_outputs = [_blank_if_placeholder(column[row]) for column in outputs]
        try:
            curve = _cost_curve(unit, unit_outputs, [column[row] for column in rates])
        except ValueError as error:
            raise refusal(table.place, f"{line}: in the cost curve, {error}") from None
        if curve and given[row]:
            raise refusal(table.place, f"{line} has two cost curves; leave out the columns of one")
        curves.append(curve)
    _report_replaced_costs(cells, table, ("cost_quadratic",), curves, "the cost curve")
    for row, curve in enumerate(curves):
        for term in COST_TERMS:
            if curve and term in cells:
                cells[term][row] = None
    cells["cost_points"] = [curve or text for curve, text in zip(curves, given, strict=True)]


def report_overridden_costs(cells: CellsByRole, table: RawTable) -> None:
    """List among the unread parts of ``table`` the costs in ``cells`` that a list replaces.

    The case format says that ``cost_points`` and ``start_tiers`` do so. Under other headings, the
    table's author may have meant both to count.
    """
    if table.has_exact_names:
        return
    for role, replaced in _REPLACED_BY.items():
        for column in table.columns_with_role(role):
            _report_replaced_costs(cells, table, replaced, cells[role], repr(column.label))


def _report_replaced_costs(
    cells: CellsByRole,
    table: RawTable,
    fields: Sequence[str],
    replacements: Sequence[Value],
    replaced_by: str,
) -> None:
    """Each of ``fields`` is lost in the rows that have a value in ``replacements``."""
    for field in fields:
        lost = {
            row: cost
            for row, cost in enumerate(cells.get(field, ()))
            if replacements[row] and isinstance(cost, float) and cost
        }
        if lost:
            lines = listing([table.lines[row] for row in lost])
            description = f"{field} in {lines}, which {replaced_by} replaces"
            per = ROLES["units"][field].unit.removeprefix("$")
            costs = CostRange(low=min(lost.values()), high=max(lost.values()), per=per)
            table.unread_rows = [*table.unread_rows, UnreadRow(description, costs=costs)]


def _blank_if_placeholder(value: Value) -> Value:
    return None if value and is_placeholder(value) else value


def _cost_curve(unit: _Unit, outputs: list[Value], rates: list[Value]) -> str | None:
    """One unit's ``cost_points``. Its no-load cost and its linear cost are added to the curve."""
    p_min = _number(unit.get("p_min") or 0.0)
    p_max = _number(unit.get("p_max") or 0.0)
    no_load_cost = _number(unit.get("cost_fixed") or 0.0)
    variable_cost = _number(unit.get("cost_linear") or 0.0)
    if len(outputs) == len(rates):
        outputs = [p_min, *outputs]
    while outputs and not outputs[-1]:  # a curve with fewer segments leaves blanks or zeros
        outputs.pop()
    if not outputs:
        return None

    points = snap_to_limits([_number(output) for output in outputs], p_min, p_max)
    incremental_costs = [_number(rate) + variable_cost for rate in rates[: len(points) - 1]]
    average_cost = unit.get("curve_start")  # $/MWh at the first point
    if average_cost is None:
        average_cost = rates[0]
    first_cost = (_number(average_cost) + variable_cost) * points[0] + no_load_cost
    if incremental_costs and points[0] < p_min < points[1]:  # the curve must start at p_min
        first_cost += incremental_costs[0] * (p_min - points[0])
        points[0] = p_min
    return pairs_text(curve_points(points, first_cost, incremental_costs))


def _number(value: Value) -> float:
    if value is None:
        raise ValueError("a value is blank")
    if not isinstance(value, float) or not math.isfinite(value):
        raise ValueError(f"{value!r} is not a number")
    return value


def add_start_tiers(cells: CellsByRole, table: RawTable) -> None:
    """Replace the hot and cold start-up costs in ``cells`` by ``start_tiers``, where needed.

    That is where ``table`` has a warm start, or counts the time to a cold start from the shutdown.
    """
    if not table.columns_with_role("cold_after", "warm_after", "warm_start_cost"):
        return
    has_warm_time = bool(table.columns_with_role("warm_after"))
    has_warm_cost = bool(table.columns_with_role("warm_start_cost"))
    if has_warm_time != has_warm_cost:
        message = "a warm start needs both warm_start_cost and warm_after; map or ignore them"
        raise refusal(table.place, message)
    tiers = cells.setdefault("start_tiers", [None] * len(table.lines))
    for row, line in enumerate(table.lines):
        try:
            computed = _start_tiers_of({role: values[row] for role, values in cells.items()})
        except ValueError as error:
            raise refusal(table.place, f"{line}: in the start-up costs, {error}") from None
        tiers[row] = tiers[row] or computed
    for role in ("hot_start_cost", "cold_start_cost", "cold_start_hours"):
        cells.pop(role, None)


def _start_tiers_of(unit: _Unit) -> str:
    min_down = max(_number(unit.get("min_down") or 1.0), 1.0)
    cold_after = unit.get("cold_after")
    if cold_after is None:
        cold_after = min_down + 1 + _number(unit.get("cold_start_hours") or 0.0)
    starts = [(0.0, _number(unit.get("hot_start_cost") or 0.0))]
    if unit.get("warm_start_cost") is not None:
        starts.append((_number(unit["warm_after"]), _number(unit["warm_start_cost"])))
    if unit.get("cold_start_cost") is not None:
        starts.append((_number(cold_after), _number(unit["cold_start_cost"])))
    return pairs_text(start_tiers(min_down, starts))


def refuse_lost_costs(cells: CellsByRole, table: RawTable) -> None:
    """Refuse ``cells`` if the columns of ``table`` that were left out seem to hold the costs.

    That is so if most units have no running cost, or if they have only O&M costs and a column
    about fuel was left out.
    """
    left_out = _columns_left_out(table)
    about_fuel = [label for label, words in left_out.items() if _FUEL_WORDS.search(words)]
    costs = [cells[role] for role in (*COST_TERMS, "cost_points") if role in cells]
    unit_count = len(table.lines)
    free_units = sum(not any(column[row] for column in costs) for row in range(unit_count))
    if left_out and 2 * free_units > unit_count:
        problem = f"{free_units} of the {unit_count} units have no running cost"
    elif (
        about_fuel
        and table.columns_with_role("variable_om")
        and not table.columns_with_role(*RUNNING_COST_ROLES)
    ):
        problem = "the units' only running cost is variable O&M"
    else:
        return
    labels = listing([repr(label) for label in about_fuel or left_out])
    raise refusal(table.place, f"{problem} without {labels}; map the columns that hold the cost")


def _columns_left_out(table: RawTable) -> dict[str, str]:
    """The unread columns of numbers that could be costs: the words of each heading, by label."""
    left_out = {}
    for column in table.columns:
        if column.role or not column.numeric or not any(column.numbers):
            continue
        words = " ".join(words_of(column.header))
        # In the case format, an extra column is the user's own, unless something suggests a cost.
        suspect = (
            column.by_hand or column.guess or _FUEL_WORDS.search(words) or not table.has_exact_names
        )
        if suspect and not IRRELEVANT_WORDS.search(words):
            left_out[column.label] = words
    return left_out
