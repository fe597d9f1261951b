"""Choose which of the tables in the files holds the units, the load or the pins."""

import re
from collections.abc import Sequence

from sfuc.case.fields import FIELDS, OPTIONAL
from sfuc.common.phrases import count
from sfuc.importer.cells.headers import normalize_name
from sfuc.importer.cells.roles import COEFFICIENT_LETTERS
from sfuc.importer.cells.timestamps import parse_timestamp
from sfuc.importer.questions import ImportDialog
from sfuc.importer.sheets.raw_table import RawColumn, RawTable

NO_TABLE = "none"  # the answer that none of the tables is the one asked for

# The points of ``table_score``. Each outweighs all the weaker ones together.
STRONG_EVIDENCE = 4  # the headings, or the exact name of the file or sheet
_SHAPE_EVIDENCE = 2
_TITLE_EVIDENCE = 1
FAIR_EVIDENCE = _SHAPE_EVIDENCE + _TITLE_EVIDENCE

# Words that suggest each table in the name of a file or sheet, or in a title.
_TITLE_WORDS = {
    "units": re.compile("unit|gen|plant|thermal|fleet"),
    "load": re.compile(r"load|dem(and|\b)|consum"),
    "pins": re.compile("pins"),
}
# Roles of a units table whose headings are found in many other tables too.
_COMMONPLACE_ROLES = {"name", "bus", "fuel", "co2_rate", *COEFFICIENT_LETTERS}


def choose_table(
    kind: str,
    tables: Sequence[RawTable],
    dialog: ImportDialog,
    claimed: set[str],
    *,
    required: bool,
) -> RawTable | None:
    """The table with the highest score. The user is asked if there is a tie.

    Args:
        kind: "units", "load" or "pins".
        tables: The candidates, which the question numbers from 1.
        dialog: Takes the question.
        claimed: The places of tables that are taken. Only the user can choose one of these.
        required: Whether one of the candidates must be the table.

    Returns:
        A copy of the table whose columns have no roles yet, or ``None``.
    """
    if not tables:
        return None
    scores = [-1 if table.place in claimed else table_score(table, kind) for table in tables]
    best = max(0, *scores)
    if kind in OPTIONAL:
        return tables[scores.index(best)].copy_without_roles() if best > _TITLE_EVIDENCE else None

    leaders = []
    if best or required:
        leaders = [number for number, score in enumerate(scores, 1) if score == best]
    options = {str(number): _summary(table) for number, table in enumerate(tables, 1)}
    if not required:
        options[NO_TABLE] = "None of these"
    key = f"{kind}-table"
    if len(options) == 1 and leaders and key not in dialog.answers:
        return tables[0].copy_without_roles()

    default = None
    if len(leaders) == 1:
        default = str(leaders[0])
    elif not leaders and not required:
        default = NO_TABLE
    answer = dialog.ask(key, kind, f"Which table holds the {kind}?", options, default)
    return None if answer == NO_TABLE else tables[int(answer) - 1].copy_without_roles()


def _summary(table: RawTable) -> str:
    headings = ", ".join(column.header or column.sample for column in table.columns[:4])
    return f"{table.place}: {count(len(table.lines), 'row')}; {headings[:60]}"


def table_score(table: RawTable, kind: str) -> int:
    """Points for the evidence that ``table`` is the ``kind``: "units", "load" or "pins".

    Its headings and its exact name count most, then its shape, then a word in its name or title.
    It has no points if its headings or its name are those of another of the three.
    """
    kinds_by_heading = {other for other in _TITLE_WORDS if has_headings_of(table, other)}
    sheet_name = normalize_name(table.sheet.name)
    score = 0
    if kind in kinds_by_heading:
        score += STRONG_EVIDENCE
    elif kinds_by_heading or kind in OPTIONAL or sheet_name in _TITLE_WORDS.keys() - {kind}:
        return 0
    if sheet_name == kind:
        score += STRONG_EVIDENCE
    if kind == "units" and "p_max" in table.roles_in_headings(kind):
        score += STRONG_EVIDENCE
    if _has_shape_of(table, kind):
        score += _SHAPE_EVIDENCE
        if _TITLE_WORDS[kind].search(f"{sheet_name} {normalize_name(table.title)}"):
            score += _TITLE_EVIDENCE
    return score


def missing_columns(table: RawTable, kind: str) -> list[str]:
    """The required fields of the case's table named ``kind`` for which ``table`` has no heading."""
    roles = table.roles_in_headings(kind)
    return [field.name for field in FIELDS[kind] if field.required and field.name not in roles]


def has_time_column(table: RawTable) -> bool:
    """Whether a column of ``table`` gives each row's hour or time."""
    if table.roles_in_headings("load") & {"hour", "time"}:
        return True
    return any(_starts_with_timestamps(column) for column in table.columns[:3])


def _starts_with_timestamps(column: RawColumn) -> bool:
    return any(isinstance(cell, str) and parse_timestamp(cell) for cell in column.cells[1:3])


def has_headings_of(table: RawTable, kind: str) -> bool:
    """Whether the headings of ``table`` are those of the ``kind``: "units", "load" or "pins"."""
    if kind in OPTIONAL:
        return not missing_columns(table, kind)
    unit_roles = table.roles_in_headings("units") - _COMMONPLACE_ROLES
    timed = has_time_column(table)
    plainly_units = len(unit_roles) > 2 or ("p_max" in unit_roles and not timed)
    if kind == "units":
        return plainly_units or ("p_max" in unit_roles and len(unit_roles) > 1)

    load_roles = table.roles_in_headings("load")
    has_demand = "demand" in load_roles
    if plainly_units or not missing_columns(table, "pins"):
        return timed and has_demand  # one table may hold both the units and the load
    all_headings = normalize_name(" ".join(column.header for column in table.columns))
    if timed and (has_demand or _TITLE_WORDS["load"].search(all_headings)):
        return True
    single_column = len(table.columns) == 1 and len(table.lines) > 1
    return has_demand and (single_column or "reserve" in load_roles)


def _has_shape_of(table: RawTable, kind: str) -> bool:
    """Units are a wide table without times. The load is a narrow one, or one with times."""
    numeric_columns = sum(column.numeric for column in table.columns[:50])
    timed = has_time_column(table)
    if kind == "units":
        if timed:
            return False
        return bool(table.roles_in_headings("units")) if table.has_headings else numeric_columns > 3
    max_width = 2 if table.has_headings else 3
    keyed_by_bus = any("bus" in normalize_name(column.header) for column in table.columns[:1])
    narrow = len(table.columns) <= max_width and not keyed_by_bus
    return numeric_columns > 0 and len(table.lines) > 1 and (timed or narrow)
