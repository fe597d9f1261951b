"""Give each column its role: the one that the user chose, or else the one that its heading names.

These steps are common to all tables. The ``*_columns`` modules add what is particular to each.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable

from sfuc.case.fields import OPTIONAL, SERIES
from sfuc.case.headings import field_labelled
from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal
from sfuc.importer.cells.headers import (
    normalize_name,
    parse_heading,
    without_brackets,
    words_of,
)
from sfuc.importer.cells.measures import is_convertible, measure_of
from sfuc.importer.cells.numbers import parse_number, text_of
from sfuc.importer.cells.roles import IGNORE, ROLES, SERIES_ROLES
from sfuc.importer.questions import ImportDialog
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.tables.stated_measures import measure_stated_for, statements_in

CURVE_ROLES = ("curve_output", "curve_heat", "curve_price")  # these have a column for each segment
# Roles that may be given as a share of the unit's p_max.
SHARE_OF_P_MAX_ROLES = (
    "p_min",
    "ramp",
    "ramp_up",
    "ramp_down",
    "startup_limit",
    "shutdown_limit",
    "curve_output",
)

_SHARE_ROLES = (*SHARE_OF_P_MAX_ROLES, "demand", "reserve")
# Costs that may be given for each MW of the unit's p_max.
_PER_MW_ROLES = {
    "cost_fixed",
    "start_cost",
    "hot_start_cost",
    "warm_start_cost",
    "cold_start_cost",
    "shutdown_cost",
}
# The user may give one of these roles to several columns, which are then added up.
_ADDITIVE_ROLES = {
    "cost_fixed",
    "cost_linear",
    "variable_om",
    "start_cost",
    "hot_start_cost",
    "cold_start_cost",
    "demand",
    "reserve",
    "renewable_min",
    "renewable_max",
}
_REPEATABLE_ROLES = ("time", *SERIES_ROLES.values(), *CURVE_ROLES)
_IN_WATTS = re.compile(r"[(\[]Wh?[)\]]")
_KW_OR_GW = re.compile(r"(?i)(?<![a-z/])万?[kg]wh?(?![a-z])")


def column_key(kind: str, label: str) -> str:
    """The key of the answer for the column ``label`` in the table named ``kind``.

    The answer is ``role`` or ``role:unit``. A ``kind`` of "any" applies to whichever table has
    such a column.
    """
    return f"{kind}:{label}"


def find_column(table: RawTable, name: str) -> RawColumn | None:
    """The column of ``table`` that the user means by ``name``; ``None`` unless there is just one.

    The name may be its heading, exactly or loosely, its number from 1, or a part of its heading.
    """
    wanted = normalize_name(name)

    def is_exact(number: int, label: str) -> bool:
        return label == name

    def is_loose(number: int, label: str) -> bool:
        return bool(wanted) and wanted in (
            normalize_name(label),
            normalize_name(without_brackets(label)),
        )

    def is_number(number: int, label: str) -> bool:
        return wanted in (str(number), f"column{number}")

    def is_part(number: int, label: str) -> bool:
        return len(wanted) > 2 and wanted in normalize_name(label)

    tests: tuple[Callable[[int, str], bool], ...] = (is_exact, is_loose, is_number, is_part)
    for test in tests:
        found = [
            column for number, column in enumerate(table.columns, 1) if test(number, column.label)
        ]
        if found:
            return found[0] if len(found) == 1 else None
    return None


def is_row_index(table: RawTable, column: RawColumn) -> bool:
    """Whether ``column`` is the first of several in ``table``, and only numbers the rows."""
    return column.is_row_counter and column is table.columns[0] and len(table.columns) > 1


def likely_role(column: RawColumn) -> str:
    """The role of ``column``, or else the one suggested for it, or else an empty string."""
    return column.role or (column.guess or "").partition(":")[0]


def heading_text(column: RawColumn) -> str:
    """The words in the heading of ``column``, in lower case and without what is in brackets."""
    return " ".join(words_of(without_brackets(column.header)))


def heading_letters(column: RawColumn) -> str:
    """The same as ``heading_text`` for ``column``, without the spaces."""
    return normalize_name(without_brackets(column.header))


def assign_roles(table: RawTable, kind: str, dialog: ImportDialog) -> None:
    """Set each column's role and unit. A column whose unit does not suit its role is unclear.

    Args:
        table: The table found.
        kind: The name of the case's table that it holds.
        dialog: Holds the roles that the user chose.
    """
    answers = _answers_by_column(table, kind, dialog)
    _recognise_shown_headings(table, kind)
    for column in table.columns:
        parsed = parse_heading(column.header, kind)
        if _is_part_of_name(parsed.measure, column):
            parsed = parsed._replace(measure="")
        column.role = parsed.role
        column.measure = (
            parsed.measure or _unit_in_cells(column) or measure_stated_for(table, column)
        )
        if column in answers:
            _apply_answer(table, column, kind, answers[column])
        elif column.owner:
            column.role = None  # it is named after a plant or a bus, whatever else that could mean
        elif column.role and parsed.remark and column.role not in ("time", "hour", "demand"):
            column.mark_unclear(f"It is not known what {parsed.remark!r} means for its numbers.")
            if "/" in parsed.remark:
                column.guess = None  # the suggestion would drop a unit that is not understood
        elif column.role and not unit_suits_role(column.measure, column.role, kind):
            _question_unit(column, column.role, kind)


def _is_part_of_name(measure: str, column: RawColumn) -> bool:
    """Whether a heading has this unit only within a plant's name, such as "Solar 100 MW"."""
    unit, heading, name = (
        "".join(unicodedata.normalize("NFKC", text).casefold().split())
        for text in (measure, column.header, column.owner)
    )
    return bool(name) and heading.count(unit) <= name.count(unit)


def _recognise_shown_headings(table: RawTable, kind: str) -> None:
    """A table that was copied from sfuc's screens follows the rules of the case format.

    The load is left out, because anyone's load may be headed "Hour" and "Demand (MW)".
    """
    known = [column for column in table.columns if parse_heading(column.header, kind).role]
    fields = [field_labelled(kind, column.header) for column in known]
    if kind == "load" or kind in SERIES or None in fields:
        return
    for column, field in zip(known, filter(None, fields), strict=True):
        column.shown_field = field.name


def _question_unit(column: RawColumn, role: str, kind: str) -> None:
    written = column.measure
    column.mark_unclear(f"It looks like {role}, in {ROLES[kind][role].unit}, but says {written}.")
    measure = measure_of(written)
    if unit_suits_role(written, role, kind, confirmed=True):
        column.guess = f"{role}:{written}"
    elif measure and measure.share:
        column.guess = None  # a share of something else is no value for this field


def unit_suits_role(written: str, role: str, kind: str, *, confirmed: bool = False) -> bool:
    """Whether numbers in a unit can be converted for a role.

    Args:
        written: The unit as written, such as "MW/min". An empty one suits every role.
        role: The role.
        kind: The name of the case's table that has this role.
        confirmed: Whether the user stated the unit, which a cost per MW of p_max needs.
    """
    field = ROLES[kind][role]
    if not written or not field.unit or field.kind not in ("number", "whole"):
        return True
    measure = measure_of(written)
    if measure is None:
        return False
    if measure.share and field.unit not in ("%", "MWh") and role not in _SHARE_ROLES:
        return False
    if confirmed and role in _PER_MW_ROLES and measure.power == -1:
        measure = measure._replace(power=0)
    return is_convertible(measure, field.unit)


def question_scales(table: RawTable) -> None:
    """Mark as unclear the columns of ``table`` that may be out by a factor of 100 or 1,000."""
    automatic = [column for column in table.columns if not column.by_hand]
    for column in automatic:
        _question_fractions_as_percent(column)

    without_unit = [
        column for column in automatic if _sets_the_scale(column) and not column.measure
    ]
    # A title may say "All values in kW", or a column of its own may give every row's unit.
    first_cells = {
        text_of(cell)
        for column in table.columns
        if not column.role
        for cell in column.filled_cells[:1]
    }
    for column in without_unit:
        mention = _KW_OR_GW.search(
            " ".join([column.header, table.surrounding_text, *sorted(first_cells)])
        )
        if _IN_WATTS.search(column.header) and column.header != column.owner:
            column.mark_unclear("If W stands for watts, say so.", f"{column.role}:watt")
        elif mention:
            doubt = f"The table mentions {mention[0]}. If that is this column's unit, say so."
            column.mark_unclear(doubt, f"{column.role}:{mention[0]}")


def _sets_the_scale(column: RawColumn) -> bool:
    if column.role == "plant_profile":
        return max(column.numbers, default=0) > 1  # shares have no unit
    return column.role in ("p_max", "demand")


def question_measures_in_notes(table: RawTable, kind: str) -> None:
    """Ask if a note such as "Costs are in k$" applies to a column that states no unit.

    Args:
        table: A table whose columns have their roles.
        kind: The name of the case's table that it holds.
    """
    for statement in statements_in(table.surrounding_text):
        measure = measure_of(statement.measure)
        if measure is None or measure.scale == 1 or measure.heat:
            continue
        subjects = {word.removesuffix("s") for word in statement.subject if len(word) > 2}
        for column in table.columns:
            role = column.role
            if not role or not ROLES[kind][role].unit or column.measure or column.by_hand:
                continue
            is_named = subjects.intersection(words_of(f"{column.header} {role}"))
            if is_named and unit_suits_role(statement.measure, role, kind):
                doubt = (
                    f"A note mentions {statement.measure}. If that is this column's unit, say so."
                )
                column.mark_unclear(doubt, f"{role}:{statement.measure}")


def _question_fractions_as_percent(column: RawColumn) -> None:
    role = column.role or column.guess
    if role not in _SHARE_ROLES:
        return
    measure = measure_of(column.measure)
    in_percent = measure and measure.share and measure.scale < 1 and not measure.time
    nonzero = [number for number in column.numbers if number]
    if not in_percent or not nonzero or "%" in text_of(column.filled_cells[0]):
        return
    # A reserve of 1% is usual; a ramp or a minimum output of 1% is not.
    too_small = max(nonzero) < 1 if role == "reserve" else min(nonzero) <= 1
    if too_small:
        doubt = "It says percent, but these look like fractions. The unit is % or pu."
        column.mark_unclear(doubt, f"{role}:pu")
        if max(nonzero) > 10:
            column.guess = None


def resolve_duplicate_roles(table: RawTable) -> None:
    """Leave one column of ``table`` for each role.

    The user's choice wins, and then the column with the field's exact name. Otherwise the
    columns are marked as unclear, unless they are equal.
    """
    for role, count in Counter(column.role for column in table.columns).items():
        if role is None or role in _REPEATABLE_ROLES or count == 1:
            continue
        rivals = table.columns_with_role(role)
        if all(column.summed for column in rivals):
            continue
        kept = (
            [column for column in rivals if column.by_hand]
            or [column for column in rivals if column.has_exact_name]
            or rivals
        )
        equivalent = role in ("fuel", "bus") or all(
            column.cells == kept[0].cells for column in kept
        )
        if equivalent and not kept[0].by_hand:
            kept = kept[:1]
        for column in rivals:
            if column not in kept:
                _drop_rival(column, kept[0])
            elif len(kept) > 1 and not (column.by_hand and role in _ADDITIVE_ROLES):
                column.mark_unclear(f"More than one column could be {role}.")


def _drop_rival(column: RawColumn, kept: RawColumn) -> None:
    """A second cost may be a part of the whole, so the user's choice does not settle it."""
    role = column.role
    is_label = role in ("fuel", "bus")
    if is_label or (column.cells == kept.cells and column.measure == kept.measure):
        column.leave_unread(f"{kept.label!r} is read as {role}")
    elif kept.by_hand and role in _ADDITIVE_ROLES and role != "demand":
        column.mark_unclear(f"Is it to be added to {kept.label!r}?")
    elif kept.by_hand:
        column.leave_unread(f"you chose {kept.label!r} as {role}")
    else:
        column.role = None


def _answers_by_column(table: RawTable, kind: str, dialog: ImportDialog) -> dict[RawColumn, str]:
    answers: dict[RawColumn, str] = {}
    if kind == "units" and "columns" in dialog.answers:
        names = dialog.answers["columns"].split(",")
        if len(names) != len(table.columns):
            message = f"{len(names)} names were given for {len(table.columns)} columns"
            raise refusal(table.place, message)
        answers = dict(zip(table.columns, names, strict=True))
    for key, answer in dialog.answers.items():
        scope, colon, name = key.partition(":")
        if not colon or not _answer_applies(scope, name, table, kind):
            continue
        column = find_column(table, name)
        if column:
            answers[column] = answer
            dialog.matched_column_keys.add(key)
        elif scope == kind:
            labels = listing([repr(column.label) for column in table.columns], 20)
            raise refusal(table.place, f"{name!r} is not the name of one column; they are {labels}")
    return answers


def _answer_applies(scope: str, name: str, table: RawTable, kind: str) -> bool:
    """Whether the answer ``scope:name`` may be about this table.

    In the scope "any", a number means a column of the units, and a part of a heading means one of
    the units or the load.
    """
    if scope != "any":
        return scope == kind
    if kind in OPTIONAL:
        return any(column.label == name for column in table.columns)
    return not (kind == "load" and name.isdecimal())


def _apply_answer(table: RawTable, column: RawColumn, kind: str, answer: str) -> None:
    name, _, unit = (part.strip() for part in answer.partition(":"))
    column.by_hand = True
    column.role = parse_heading(name, kind).role
    if column.role is None:
        if name not in (IGNORE, "", "-"):
            known = ", ".join([*ROLES[kind], IGNORE])
            raise refusal(table.place, f"a column cannot be read as {name!r}; choose from {known}")
    elif unit:
        if not unit_suits_role(unit, column.role, kind, confirmed=True):
            column.mark_unclear(f"{column.role} cannot be given in {unit}.")
        column.measure = unit
    elif not unit_suits_role(column.measure, column.role, kind):
        column.measure = ""  # the user's choice overrules the heading's unit


def _unit_in_cells(column: RawColumn) -> str:
    """The unit that all of its nonzero numbers state, as in "40 MW", if they state the same."""
    numbers = (parse_number(cell) for cell in column.cells[:5000])
    units = {number.measure for number in numbers if number and (number.point or number.comma)}
    return units.pop() if len(units) == 1 else ""
