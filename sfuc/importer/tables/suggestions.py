"""Decide which doubtful columns of the units' table to ask about, and which answer to suggest.

The user can accept all the suggestions at once, so none is made that could give wrong numbers.
"""

import re
import statistics
from typing import NamedTuple

from sfuc.importer.cells.headers import closest_role, normalize_name, parse_heading
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.cells.roles import COEFFICIENT_LETTERS, IGNORE, ROLES
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.tables.mapping import SHARE_OF_P_MAX_ROLES, heading_text, unit_suits_role

RUNNING_COST_ROLES = frozenset(
    {
        "cost_linear",
        "cost_points",
        "cost_formula",
        "heat_formula",
        "heat_rate",
        "efficiency",
        "curve_heat",
        "curve_price",
    }
)
START_COST_ROLES = frozenset({"start_cost", "hot_start_cost", "cold_start_cost", "start_tiers"})

# No field is suggested for these. Whether they may be left out is decided in ``harmless``.
IRRELEVANT_WORDS = re.compile(
    r"\b(bus|node|zone|area|region|year|yr|age|built|lat\w*|lon\w*|id|index|code|type|owner|notes?"
    r"|comments?|remarks?|extra|colou?r|rank|priority|unnamed|qg|vg|kv|mvar?|volt\w*|for|efor"
    r"|outage|mttf|mttr|capex|capital|lifetime|inv\w*|inertia|hour|demand)\b"
    r"|co2|so2|nox|emis|carbon|\bbus|\bm ?base"
)

# A table of units must have one role of each essential group, and usually has one of each usual.
_ESSENTIAL_GROUPS = (frozenset({"p_max"}), RUNNING_COST_ROLES)
_USUAL_GROUPS = (*_ESSENTIAL_GROUPS, {"p_min"}, {"min_up"}, {"min_down"}, START_COST_ROLES)

_ON_OFF = {"0", "1", "on", "off", "true", "false"}
_CURVE_WORDS = re.compile(r"segment|block|break ?point")  # parts of a piecewise cost
_REACTIVE_LIMIT = re.compile(r"\bq ?g? ?(max|min)")  # but economists write Q for output
_YEARLY_COST = re.compile(
    r"(?i)(?<![a-z])(?:[kmg]w)?(?:yr|year|annual|annum)|/ ?(a|y)\b|fixed.*o.?m(?![a-z])"
)
_MENTIONS_SCALE = re.compile(r"(?i)(?<![a-z])per(?![a-z])|/|10 ?\^|e-\d|000|×|percent|%")
_MAX_COST_PER_MW = 500  # $; a larger start-up cost "per MW" is really for the whole unit


class _Hint(NamedTuple):
    """Words in an unknown heading, and the role that they suggest."""

    pattern: str
    role: str
    unless: tuple[str, ...] = ()  # the hint is not needed if the table has the role or one of these


# The first that matches counts.
_HINTS = (
    _Hint(r"ramp.*(down|dn)|(down|dn).*ramp", "ramp_down", unless=("ramp",)),
    _Hint(r"ramp|gradient", "ramp_up", unless=("ramp",)),
    _Hint(r"(?<!m)ini.*(pow|out|gen)", "initial_power"),
    _Hint(r"(?<!m)ini|stat(e|us)|\bu ?g? ?0", "initial_hours", unless=("initial_on",)),
    # How long a start-up or a shutdown takes is neither its cost nor a limit.
    _Hint(r"^(?!.*(cold|cost))(?=.*(start|hot|warm|shut|stop)).*(time|\bh(ou)?rs?\b)", IGNORE),
    _Hint(r"shut|stop|^c.* (dn|down)$", "shutdown_cost"),
    _Hint(r"cold.*(h|time)|^t.*cold", "cold_start_hours", unless=("cold_after",)),
    _Hint(r"cold", "cold_start_cost"),
    _Hint(r"start|hot|^c.* up$", "start_cost", unless=("hot_start_cost", "start_tiers")),
    _Hint(r"^h.* up$", "hours_on", unless=("initial_hours",)),
    _Hint(r"^h.* (dn|down)$", "hours_off", unless=("initial_hours",)),
    _Hint(r"\bup\b(?!.*cost)", "min_up"),
    _Hint(r"\b(down|dn)\b(?!.*cost)", "min_down"),
    _Hint(r"quad|squar", "cost_quadratic", unless=("cost_points",)),
    _Hint(r"no ?load|fix|const", "cost_fixed", unless=("cost_points",)),
    _Hint(r"heat", "heat_rate", unless=tuple(RUNNING_COST_ROLES)),
    _Hint(r"cost|price|^c ?g?$", "cost_linear", unless=tuple(RUNNING_COST_ROLES)),
    _Hint(r"must", "must_run"),
    _Hint(r"max|cap", "p_max"),
    _Hint(r"min", "p_min"),
)


def is_on_off(column: RawColumn) -> bool:
    """Whether ``column`` holds nothing but flags such as 0 and 1, or on and off."""
    return bool(column.filled_cells) and all(
        text_of(cell).lower() in _ON_OFF for cell in column.filled_cells
    )


def question_unknown_column(
    table: RawTable, column: RawColumn, roles: set[str], *, in_case_format: bool
) -> None:
    """Mark a column with an unknown heading as unclear, if it may be a field that the table lacks.

    Any other is accounted for once every table has been read.

    Args:
        table: The table of units.
        column: One of its columns.
        roles: The roles that its columns have, or that are suggested for them.
        in_case_format: Whether every column that is read has its field's exact name. A field that
            such a table lacks was left out on purpose.
    """
    if not table.has_headings:
        column.mark_unclear("The column has no heading.", "name" if column.is_row_counter else None)
        return
    words = heading_text(column)
    if not (column.numeric or is_on_off(column)) or IRRELEVANT_WORDS.search(words):
        return
    if set(column.numbers) == {0}:
        return  # zeros say nothing that the defaults do not
    if _REACTIVE_LIMIT.search(words) and "p_max" in roles:
        return

    similar_role = closest_role(column.header, "units")
    if similar_role and similar_role not in {*roles, "name", *COEFFICIENT_LETTERS}:
        _suggest(column, "The heading is not quite one that is known.", similar_role)
        return
    hint = next((hint for hint in _HINTS if re.search(hint.pattern, words)), None)
    # Leaving a column out is suggested only if its heading also resembles a known one.
    hint_applies = hint and (hint.role != IGNORE or similar_role)
    if hint and hint_applies and roles.isdisjoint({hint.role, *hint.unless}):
        _suggest(column, "The heading is not known.", hint.role)
        return

    if column.is_row_counter and column is table.columns[0]:
        return
    expected = _ESSENTIAL_GROUPS if in_case_format else _USUAL_GROUPS
    lacks_a_field = any(roles.isdisjoint(group) for group in expected)
    is_symbol = len(normalize_name(words)) < 4
    if lacks_a_field or is_symbol or _CURVE_WORDS.search(words):
        column.mark_unclear("The heading is not known." if words else "The column has no heading.")


def _suggest(column: RawColumn, doubt: str, role: str) -> None:
    if role == "initial_hours" and is_on_off(column):
        role = "initial_on"
    column.mark_unclear(doubt, role)


def question_shares_of_p_max(table: RawTable, column: RawColumn) -> None:
    """Mark ``column`` as unclear if, for the units of ``table``, its MW look like shares."""
    role, numbers = column.role or column.guess, set(column.numbers)
    if role not in SHARE_OF_P_MAX_ROLES or column.measure or not any(numbers):
        return
    p_max_columns = [other for other in table.columns if (other.role or other.guess) == "p_max"]
    capacities = [mw for other in p_max_columns for mw in other.numbers]
    units_are_small = statistics.median(capacities or [0]) < 10
    if units_are_small or (role == "p_min" and numbers <= {0, 1}):
        return

    # No unit needs more than 24 hours to ramp to p_max.
    is_ramp, smallest = role.startswith("ramp"), min(numbers - {0})
    if max(numbers) <= 1:
        unit = "pu/min" if is_ramp and smallest < 1 / 24 else "pu"
        doubt = f"No number here is above 1. If they are shares of p_max, the unit is {unit}."
        column.mark_unclear(doubt, f"{role}:{unit}")
    elif is_ramp and max(numbers) <= 12:
        pairs = zip(column.numbers, capacities, strict=False)
        too_slow = [0 < 24 * ramp < p_max for ramp, p_max in pairs]
        if 2 * sum(too_slow) > len(too_slow) or (any(too_slow) and smallest < 1):
            column.mark_unclear(
                f"As MW/h, a unit would need days to reach p_max. Give the unit: {role}:pu, "
                f"{role}:MW/min, {role}:%/min or {role}:MW/h."
            )
            column.guess = None


def check_suggestion(column: RawColumn) -> None:
    """Change or withdraw the suggestion for ``column`` if it would lose the heading's unit."""
    role, _, suggested_unit = (column.guess or "").partition(":")
    if role not in ROLES["units"] or not ROLES["units"][role].unit:
        return
    measure = measure_of(column.measure)
    if "$" in ROLES["units"][role].unit and _YEARLY_COST.search(column.header):
        column.mark_unclear("A yearly cost does not affect the schedule.", IGNORE)
    elif role == "cost_fixed" and measure and measure.power and not measure.time:
        column.mark_unclear(
            "If this is for each hour online, the unit is $/MW/h. Leave out a yearly cost."
        )
        column.guess = None
    elif not suggested_unit:
        column.guess = _guess_that_keeps_unit(column, role)


def _guess_that_keeps_unit(column: RawColumn, role: str) -> str | None:
    measure = measure_of(column.measure)
    if measure and not unit_suits_role(column.measure, role, "units"):
        if unit_suits_role(column.measure, role, "units", confirmed=True):  # a cost per MW
            too_large = max(column.numbers, default=0) > _MAX_COST_PER_MW
            return role if too_large else f"{role}:{column.measure}"
        # A time in a currency can only be a mistake in the heading.
        is_mislabelled_time = ROLES["units"][role].unit == "h" and measure.money
        return column.guess if is_mislabelled_time else None
    not_understood = parse_heading(column.header, "units").remark if measure else column.header
    return None if _MENTIONS_SCALE.search(not_understood) else column.guess
