"""Give roles to the columns of a component's table: renewables, storage, prices, buses or lines.

A table with no entry in the dictionaries here is mapped by its fields' names and spellings alone.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

from sfuc.case.fields import FIELDS
from sfuc.importer.cells.headers import closest_role, parse_heading
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.name_matching import NameMatcher
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.cells.roles import ROLES
from sfuc.importer.questions import ImportDialog
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.tables.mapping import (
    assign_roles,
    heading_letters,
    heading_text,
    likely_role,
    question_measures_in_notes,
    question_scales,
    resolve_duplicate_roles,
    unit_suits_role,
)
from sfuc.importer.tables.suggestions import is_on_off

ENERGY_ROLES = ("energy_min", "energy_max", "initial_energy", "final_energy")
_EFFICIENCY_ROLES = ("charge_efficiency", "discharge_efficiency", "round_trip")


class _Keyword(NamedTuple):
    """Words in an unknown heading which suggest that the column would change the result."""

    pattern: str
    role: str | None  # the role that it may have; None if it may be outside the model


_KEYWORDS = {
    "renewables": (
        _Keyword("curtail|must", "must_take"),
        _Keyword("cost|price", "cost_linear"),
        _Keyword(r"\bmin", role=None),
    ),
    "storage": (
        _Keyword(r"self|standing|loss|leak|retention|inflow|cyclic|ramp|\bp ?min", role=None),
        _Keyword(r"eff|\beta", "discharge_efficiency"),
        _Keyword("ini|start", "initial_energy"),
        _Keyword("soc|charg|final|energy", role=None),
        _Keyword("cost|price", "cost_linear"),
    ),
    "buses": (_Keyword(r"(?<!mvar )(load|demand|share)", "load_share"),),
    "lines": (
        _Keyword("shift|^angle$|parallel|circuits", role=None),
        _Keyword("lim|rat(e|ing)|cap|max|mw|mva", "limit"),
    ),
}
# Investment data and angle limits, for which no field is suggested.
_IRRELEVANT_WORDS = re.compile(r"capex|capital|\binv|\b(yr|year|mwyr|lifetime|ang ?m\w+)\b|fixed")
_STORAGE_SIZE = re.compile(r"((installed|rated|storage)?(capacity|size)|rating)?([kmg]wh?)?")


def map_component_columns(
    table: RawTable, kind: str, dialog: ImportDialog, line_ends: NameMatcher
) -> None:
    """Set every column's role, or mark it as unclear.

    Args:
        table: The table found.
        kind: The name of the case's table that it holds, such as "storage".
        dialog: Holds the roles that the user chose.
        line_ends: The names by which the lines refer to buses.
    """
    assign_roles(table, kind, dialog)
    automatic = [column for column in table.columns if not column.by_hand]
    for column in automatic:
        if not column.has_exact_name and kind in _REFINE_ROLE:
            _REFINE_ROLE[kind](table, column)
    if "name" in ROLES[kind]:
        _choose_name_column(table, kind, line_ends)
    resolve_duplicate_roles(table)
    question_scales(table)
    question_measures_in_notes(table, kind)
    roles = {likely_role(column) for column in table.columns}
    for column in automatic:
        if not column.role and not column.doubt and not parse_heading(column.header, kind).role:
            _question_unknown_column(table, column, kind, roles)


def _refine_renewable_column(table: RawTable, column: RawColumn) -> None:
    """A column of text headed "type" is the fuel, and one headed just "MW" is p_max."""
    is_type = heading_letters(column) in ("type", "technology") and not column.numeric
    is_just_mw = measure_of(column.measure) == measure_of(column.header) == measure_of("MW")
    if is_type and not table.columns_with_role("fuel"):
        column.role = "fuel"
    elif is_just_mw and not column.role and not table.columns_with_role("p_max"):
        column.role = "p_max"


def _refine_storage_column(table: RawTable, column: RawColumn) -> None:
    """Tell power from energy, MWh from shares, and percentages from fractions."""
    letters, measure = heading_letters(column), measure_of(column.measure)
    is_size = _STORAGE_SIZE.fullmatch(letters)
    largest = max(column.numbers, default=0)
    is_share = measure and measure.share
    soc_as_fraction = "soc" in letters and not measure and largest <= 1
    if letters in ("hours", "duration", "durationh", "durationhr", "durationhours"):
        column.role = "storage_hours"
    elif is_size and measure and measure.power:
        column.role = "energy_max" if measure.time else "p_max"
        column.doubt = ""
    elif is_size and letters and not measure and not column.role:
        missing = [role for role in ("p_max", "energy_max") if not table.columns_with_role(role)]
        guess = missing[0] if len(missing) == 1 else None
        column.mark_unclear("Is this power (p_max) or energy (energy_max)?", guess)
    elif letters in ("efficiency", "eff", "eta"):
        column.mark_unclear("Is this for a whole cycle (round_trip), or for one way?", "round_trip")
    elif column.role == "p_max" and measure and measure.time:
        column.mark_unclear(f"It looks like p_max, in MW, but says {column.measure}.", "energy_max")
    elif column.role == "energy_max" and (is_share or soc_as_fraction):
        column.role = "usable_max"
        column.measure = column.measure or "pu"
    elif column.role in ENERGY_ROLES and not measure and largest:
        _question_energy_as_share(column, largest)
    _question_percent_or_fraction(column, largest)


def _question_energy_as_share(column: RawColumn, largest: float) -> None:
    role = column.role
    is_state_of_charge = re.search("soc|stateofcharge", heading_letters(column))
    if largest <= 1 or (is_state_of_charge and largest <= 100):
        column.mark_unclear(f"Is this in MWh, or a share of energy_max? Say {role}:MWh, :% or :pu.")
        column.guess = f"{role}:pu" if largest <= 1 and role != "energy_max" else None


def _question_percent_or_fraction(column: RawColumn, largest: float) -> None:
    role = column.role or column.guess
    if role not in (*_EFFICIENCY_ROLES, *ENERGY_ROLES, "usable_max"):
        return
    has_unit = measure_of(column.measure) is not None
    if role in _EFFICIENCY_ROLES and not has_unit and min(column.numbers, default=0) > 10:
        column.mark_unclear(column.doubt or "These look like percentages.", f"{role}:%")
    elif column.measure == "%" and 0 < largest <= 1 and "%" not in text_of(column.filled_cells[0]):
        column.mark_unclear("It says percent, but these look like fractions.", f"{role}:pu")


def _refine_bus_column(table: RawTable, column: RawColumn) -> None:
    """Coordinates serve only for drawing, so any unit will do."""
    if column.guess in ("x", "y"):
        column.role, column.doubt = column.guess, ""


def _refine_line_column(table: RawTable, column: RawColumn) -> None:
    letters = heading_letters(column)
    remark = parse_heading(column.header, "lines").remark
    is_reactance = re.fullmatch(r"(x|reactance)(ohms?|ω)?", letters)
    if is_reactance and re.fullmatch(r"(?i)ohms?|Ω|", remark):
        column.role, column.doubt = "reactance", ""
    elif letters == "status" and is_on_off(column):
        column.role = "in_service"
    if column.role == "susceptance" and "reactance" in table.roles_in_headings("lines"):
        column.leave_unread("next to a reactance, it is the line's charging susceptance")


# What a column's numbers and unit say about its role, beyond what its heading says.
_REFINE_ROLE: dict[str, Callable[[RawTable, RawColumn], None]] = {
    "renewables": _refine_renewable_column,
    "storage": _refine_storage_column,
    "buses": _refine_bus_column,
    "lines": _refine_line_column,
}


def _choose_name_column(table: RawTable, kind: str, line_ends: NameMatcher) -> None:
    """Leave one column of names. Of a bus's number and its name, take what the lines use."""

    def preference(column: RawColumn) -> tuple[bool, bool, int, bool, bool]:
        used_by_lines = 0
        if kind == "buses":
            used_by_lines = sum(line_ends.find(text_of(cell)) is not None for cell in column.cells)
        distinct = len(set(column.cells)) == len(column.cells)
        return column.by_hand, column.has_exact_name, used_by_lines, distinct, not column.numeric

    candidates = table.columns_with_role("name")
    if not candidates and table.has_headings:
        first = table.columns[0]
        unknown = not (first.role or first.by_hand or first.doubt)
        if unknown and first.filled_cells and (kind == "buses" or not first.numeric):
            candidates = [first]
    best = max(candidates, key=preference, default=None)
    for column in candidates:
        column.role = "name"
        if column is not best:
            column.leave_unread("another column has the names")


def _question_unknown_column(
    table: RawTable, column: RawColumn, kind: str, roles: set[str]
) -> None:
    """Ask about an unknown column that may matter. ``roles`` are those that the table has."""
    if not table.has_headings:
        column.mark_unclear("The column has no heading.")
    if not (any(column.numbers) or is_on_off(column)) or set(column.numbers) == {0}:
        return
    words = heading_text(column)
    if _IRRELEVANT_WORDS.search(words) or (column.is_row_counter and column is table.columns[0]):
        return

    keywords = _KEYWORDS.get(kind, ())
    keyword = next((keyword for keyword in keywords if re.search(keyword.pattern, words)), None)
    may_matter = keyword and keyword.role not in roles and not table.has_exact_names
    similar_role = closest_role(column.header, kind)
    if keyword and keyword.role is None:
        column.mark_unclear("The heading is not known, and may be outside the model.")
    elif similar_role and similar_role not in {*roles, "name"}:
        column.mark_unclear("The heading is not quite one that is known.", similar_role)
        has_remark = parse_heading(column.header, kind).remark
        if has_remark or not unit_suits_role(column.measure, similar_role, kind):
            column.guess = None
    elif may_matter or _lacks_a_required_field(kind, roles):
        column.mark_unclear("The heading is not known.")


def _lacks_a_required_field(kind: str, roles: set[str]) -> bool:
    available = {*roles, "name"}  # names can be made up
    if "storage_hours" in roles:
        available.add("energy_max")
    if "susceptance" in roles:
        available.add("reactance")
    return any(field.required and field.name not in available for field in FIELDS[kind])
