"""Give roles to the columns of the table of thermal units, and mark those that are unclear.

A heading alone can mislead, so a column's unit, its numbers and the other columns count too.
"""

import re

from sfuc.importer.cells.headers import normalize_name, parse_heading, words_of
from sfuc.importer.cells.measures import Measure, is_convertible, measure_of
from sfuc.importer.cells.numbers import parse_polynomial
from sfuc.importer.cells.roles import IGNORE
from sfuc.importer.questions import ImportDialog
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.tables.cost_coefficients import map_cost_coefficients
from sfuc.importer.tables.curves import map_segment_columns
from sfuc.importer.tables.fuel import COST_TERMS
from sfuc.importer.tables.harmless import may_count_units
from sfuc.importer.tables.mapping import (
    assign_roles,
    heading_letters,
    likely_role,
    resolve_duplicate_roles,
)
from sfuc.importer.tables.suggestions import (
    START_COST_ROLES,
    check_suggestion,
    is_on_off,
    question_shares_of_p_max,
    question_unknown_column,
)

_PYPSA_RAMP = re.compile("ramp_limit_(up|down|start_up|shut_down)")
_PLANNING_WORDS = re.compile(r"new ?build|\binv|capex|existing|extendable|candidate")
_COSTS_GIVEN_AS_FUEL = {"cost_fixed", "warm_start_cost", *START_COST_ROLES}
_COST_OF_EVENT = {"start": "start_cost", "startup": "start_cost", "shutdown": "shutdown_cost"}
_MAX_START_UP_HOURS = 48  # a larger number under "Startup" is a cost
_MAX_CO2_RATE = 2  # t/MWh; a larger number is in another unit


def map_unit_columns(table: RawTable, dialog: ImportDialog) -> None:
    """Set the role of every column in ``table``, or mark the column as unclear.

    ``dialog`` holds the roles that the user chose, and takes questions about the cost terms.
    """
    assign_roles(table, "units", dialog)
    automatic = [column for column in table.columns if not column.by_hand]
    for column in automatic:
        _refine_by_content(column)
        _refine_by_other_columns(table, column)
    map_segment_columns(table)
    _choose_name_column(table)
    _infer_p_max(table)
    map_cost_coefficients(table, dialog)
    resolve_duplicate_roles(table)
    _choose_fuel_columns(table)

    in_case_format = table.has_exact_names
    for column in automatic:
        if not column.has_exact_name:
            _question_unexpected_values(table, column)
    roles = {likely_role(column) for column in table.columns}
    for column in automatic:
        if not column.role and not column.doubt and not parse_heading(column.header, "units").role:
            question_unknown_column(table, column, roles, in_case_format=in_case_format)
        if not (in_case_format and column.has_exact_name):
            question_shares_of_p_max(table, column)
        check_suggestion(column)


def _refine_by_content(column: RawColumn) -> None:
    """Set a role or a unit that the column's own cells or unit make clear."""
    letters, measure = heading_letters(column), measure_of(column.measure)
    formula_role = _formula_role(column, letters, measure)
    role_from_unit = _role_from_unit(letters, measure) if measure else None
    if formula_role:
        column.role, column.doubt = formula_role, ""
    elif column.role in _COSTS_GIVEN_AS_FUEL and not measure and re.search("heat|fuel", letters):
        column.measure = "MMBtu"
    elif role_from_unit:
        column.role, column.doubt = role_from_unit, ""
    elif letters in ("status", "state") and min(column.numbers, default=0) < 0:
        column.role = "initial_hours"
    elif column.role == "initial_hours" and not column.has_exact_name and not measure:
        are_hours = re.search("h|time", letters) or set(column.numbers) == {1}
        if is_on_off(column) and not are_hours:
            column.role = "initial_on"


def _formula_role(column: RawColumn, letters: str, measure: Measure | None) -> str | None:
    """The role of a column of formulas such as 200+9P+0.01P^2, if that is what it holds."""
    if not column.filled_cells or column.numeric or column.role == "name":
        return None
    quantity = re.search("heat|cost", letters)
    if not quantity or not all(parse_polynomial(cell) for cell in column.filled_cells):
        return None
    is_heat = quantity[0] == "heat" or (measure and measure.heat)
    return "heat_formula" if is_heat else "cost_formula"


def _role_from_unit(letters: str, measure: Measure) -> str | None:
    """The role of a heading that only its unit makes clear, such as ``Cost ($/MWh)``."""
    if letters == "coldstart" and is_convertible(measure, "h"):
        return "cold_start_hours"
    if letters in ("cost", "price", "cg") and measure.money and measure.power == -1:
        return "cost_linear"
    if letters == "fuel" and measure.money:
        return "fuel_price"
    return _COST_OF_EVENT.get(letters) if is_convertible(measure, "$") else None


def _refine_by_other_columns(table: RawTable, column: RawColumn) -> None:
    """Handle a heading that the table's other headings make clear, or put in doubt."""
    headers = [other.header for other in table.columns]
    letters = normalize_name(column.header)
    is_start_cost = (
        letters == "startup"
        and not table.columns_with_role(*START_COST_ROLES)
        and max(column.numbers, default=0) > _MAX_START_UP_HOURS
    )
    is_no_load_cost = (
        letters in ("costperhour", "hourlycost")
        and not table.columns_with_role("cost_fixed")
        and table.columns_with_role("cost_linear")
    )
    if _PYPSA_RAMP.fullmatch(column.header) and ("p_nom" in headers or "p_min_pu" in headers):
        column.measure = "pu"
    elif is_start_cost:
        column.role = "start_cost"
        table.notes = [*table.notes, f"{column.label!r} was read as the start-up cost"]
    elif is_no_load_cost:
        column.role = "cost_fixed"
        table.notes = [*table.notes, f"{column.label!r} was read as the no-load cost"]
    elif column.role == "p_max" and re.search("max.*cap|cap.*max", letters):
        if _PLANNING_WORDS.search(" ".join(words_of(" ".join(headers)))):
            column.mark_unclear("In a planning table, this may be the most that can be built.")
            column.guess = IGNORE if table.columns_with_role("p_max") else None
    elif "co2_rate" in (column.role or column.guess, parse_heading(column.header, "units").role):
        _drop_doubtful_co2_rate(table, column)


def _drop_doubtful_co2_rate(table: RawTable, column: RawColumn) -> None:
    """Emissions cost nothing until they are priced, so a doubtful rate need not stop the import."""
    measure = measure_of(column.measure)
    too_large = (
        not measure and not column.has_exact_name and max(column.numbers, default=0) > _MAX_CO2_RATE
    )
    lacks_heat_rate = (
        measure and measure.heat and not table.columns_with_role("heat_rate", "efficiency")
    )
    is_text = not column.numeric and not column.has_exact_name
    if not (column.doubt or too_large or lacks_heat_rate or is_text):
        return
    column.doubt, column.guess = "", None
    if not (measure and measure.money):
        column.leave_unread("these emissions have no price")
    if any(column.numbers):
        if lacks_heat_rate:
            reason = "there is no single heat rate to go with it"
        else:
            reason = "its unit is not clear; map it with a unit, such as co2_rate:kg/MWh"
        table.notes = [*table.notes, f"{column.label!r} was not read as co2_rate, as {reason}"]


def _choose_name_column(table: RawTable) -> None:
    """Leave one column of names. Of several, prefer one that is distinct and is not numbers."""
    candidates = table.columns_with_role("name")
    if table.columns_with_role("numbered_name"):
        for column in candidates:
            column.leave_unread("another column has the names")
        return
    if not candidates:
        candidates = [column for column in table.columns[:2] if _is_unknown_label(column)][:1]
    if not candidates or sum(column.by_hand for column in candidates) > 1:
        return

    def preference(column: RawColumn) -> tuple[bool, ...]:
        return column.by_hand, column.has_exact_name, _is_distinct(column), not column.numeric

    best = max(candidates, key=preference)
    for column in candidates:
        column.role = "name"
        if column is not best and may_count_units(column):
            column.mark_unclear("Does each row stand for this many units?", "copies")
        elif column is not best:
            column.leave_unread("another column has the names")


def _is_unknown_label(column: RawColumn) -> bool:
    if column.role or column.by_hand or column.doubt:
        return False
    return bool(column.filled_cells) and not column.numeric and _is_distinct(column)


def _is_distinct(column: RawColumn) -> bool:
    return len(set(column.cells)) == len(column.cells)


def _infer_p_max(table: RawTable) -> None:
    """Copying from a paper loses the bar over P. In a table with p_min, a bare P is p_max."""
    bare = [column for column in table.columns if heading_letters(column) in ("p", "pj", "pi")]
    if (
        len(bare) != 1
        or bare[0].by_hand
        or not table.columns_with_role("p_min")
        or table.columns_with_role("p_max")
    ):
        return
    column = bare[0]
    pairs = zip(column.numbers, table.columns_with_role("p_min")[0].numbers, strict=False)
    if all(p >= p_min for p, p_min in pairs):
        column.role = "p_max"
        table.notes = [*table.notes, f"{column.label!r} was read as p_max"]


def _choose_fuel_columns(table: RawTable) -> None:
    """Read fuel columns only where they plainly give the running cost, so none counts twice."""
    costs = table.columns_with_role("cost_linear", "cost_points", "cost_formula", "curve_price")
    prices = table.columns_with_role("fuel_price")
    rates = _choose_fuel_use_columns(table, has_price=bool(prices))
    for column in rates:
        if not costs or column.by_hand:
            continue
        if column.role == "heat_rate" and not prices:
            column.leave_unread("it has no fuel price, and another column has the running cost")
        else:
            column.mark_unclear(f"Is this fuel's cost to be added to {costs[0].label!r}, or in it?")
    if not rates:
        _map_prices_without_heat_rate(table, prices, has_cost=bool(costs))


def _choose_fuel_use_columns(table: RawTable, *, has_price: bool) -> list[RawColumn]:
    """A curve outranks a heat rate, which outranks an efficiency. An efficiency needs a price."""
    rates = table.columns_with_role("heat_rate", "heat_formula")
    for column in table.columns_with_role("efficiency"):
        if not column.by_hand and (rates or not has_price):
            column.leave_unread("there is a heat rate" if rates else "it has no fuel price")
    rates += table.columns_with_role("efficiency")
    curve = table.columns_with_role("curve_heat")
    if not curve:
        return rates
    for column in rates:
        if not column.by_hand:
            column.leave_unread("the heat rate's segments are read")
    return curve


def _map_prices_without_heat_rate(
    table: RawTable, prices: list[RawColumn], *, has_cost: bool
) -> None:
    """Without a heat rate, a "fuel cost" may already be a cost for each MWh generated."""
    measures = [measure_of(column.measure) for column in table.columns if column.role]
    has_fuel_use = any(measure and measure.heat > 0 for measure in measures)
    for column in prices:
        measure = measure_of(column.measure)
        per_mwh, per_heat = measure and measure.power, measure and measure.heat
        if column.by_hand or (has_fuel_use and not per_mwh):
            continue
        if per_mwh and not has_cost:
            column.role = "cost_linear"
        elif not per_heat and set(column.numbers) != {1}:
            guess = "variable_om" if has_cost else "cost_linear"
            column.mark_unclear("It looks like a fuel price, but there is no heat rate.", guess)
        elif set(column.numbers) - {0, 1}:
            column.mark_unclear("It is a fuel price, but there is no heat rate to price.", IGNORE)


def _question_unexpected_values(table: RawTable, column: RawColumn) -> None:
    """Question a well-known heading whose values suggest another meaning."""
    if column.role == "name" and len(set(column.filled_cells)) < len(column.filled_cells):
        column.mark_unclear("It has duplicate names, which can be numbered.", "numbered_name")
    elif not column.numbers:
        return
    elif column.role in ("ramp", "ramp_up", "ramp_down") and not any(column.numbers):
        doubt = "A ramp limit of 0 keeps the output constant. For no limit, leave it out."
        column.mark_unclear(doubt, IGNORE)
    elif column.role == "initial_on" and not is_on_off(column):
        column.mark_unclear("It holds more than 0 and 1.", "hours_on")
    elif column.role == "copies" and set(column.numbers) != {1}:
        column.mark_unclear("Does each row stand for this many units, each of the size given?")
    elif column.role == "start_cost" and table.columns_with_role("hot_start_cost"):
        column.mark_unclear("There is a hot start cost too.", "cold_start_cost")
    elif column.role == "ramp" and len(table.columns_with_role("ramp_up", "ramp_down")) > 1:
        column.mark_unclear("There is a ramp limit for each direction too.", IGNORE)
    elif column.role in COST_TERMS and table.columns_with_role("cost_formula"):
        column.mark_unclear("Is this cost to be added to the formula's, or is it in the formula?")
    elif column.role == "cold_start_hours" and _mostly_exceeds_min_down(table, column):
        column.mark_unclear(
            "Is it counted from the shutdown (cold_after), or from the end of the minimum down "
            "time (cold_start_hours)?"
        )
        column.guess = None


def _mostly_exceeds_min_down(table: RawTable, column: RawColumn) -> bool:
    """Hours counted from the shutdown exceed min_down. Those counted from its end seldom do."""
    min_downs = [hours for other in table.columns_with_role("min_down") for hours in other.numbers]
    exceeds = [cold > min_down for cold, min_down in zip(column.numbers, min_downs, strict=False)]
    return 2 * sum(exceeds) > len(exceeds)
