"""Join several tables of the same thermal units into one.

Papers often give the units' limits in one table and their costs in another.
"""

from collections.abc import Sequence
from itertools import product

from sfuc.importer.cells.headers import normalize_name, parse_heading
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.cells.roles import COEFFICIENT_LETTERS
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.tables.suggestions import RUNNING_COST_ROLES

_INITIAL_ROLES = {"initial_power", "initial_hours", "initial_on", "hours_on", "hours_off"}
_TYPE_HEADINGS = ("type", "unittype", "technology", "tech", "fuel", "fueltype", "class", "category")


def join_unit_tables(main: RawTable, others: Sequence[RawTable]) -> list[RawTable]:
    """Add to a table of units the columns of each other table that lists the same units.

    Args:
        main: The table of units, which is changed in place.
        others: The tables that may have more columns for it.

    Returns:
        The tables whose columns were added.
    """
    joined = []
    for other in others:
        columns = _additional_columns(main, other)
        if columns and _can_add(main, columns):
            main.columns += columns
            main.label_columns()
            main.faults = [*main.faults, *other.faults]
            main.unread_rows = [*main.unread_rows, *other.unread_rows]
            note = f"the columns of {other.place} were added, by unit name"
            main.notes = [*main.notes, note, *other.notes]
            joined.append(other)
    return joined


def _additional_columns(main: RawTable, other: RawTable) -> list[RawColumn]:
    """The columns of ``other`` that ``main`` lacks, with their rows in the order of ``main``."""
    keys = _matching_name_columns(main, other) if other.has_headings else None
    if keys is None:
        return []
    main_key, other_key = keys
    row_of = {name: row for row, name in enumerate(_texts(other_key))}
    rows = [row_of.get(name) for name in _texts(main_key)]
    reordered = [
        RawColumn(column.header, ["" if row is None else column.cells[row] for row in rows])
        for column in other.columns
        if column is not other_key and _role(column) != "name"
    ]
    existing = {_content(column) for column in main.columns}
    return [column for column in reordered if _content(column) not in existing]


def _can_add(main: RawTable, columns: list[RawColumn]) -> bool:
    """No role may be given twice. Unknown headings are added only if the costs are missing."""
    new_roles = {role for role in map(_role, columns) if role}
    roles = main.roles_in_headings("units")
    if new_roles:
        return new_roles.isdisjoint(roles)
    return roles.isdisjoint({*RUNNING_COST_ROLES, *COEFFICIENT_LETTERS})


def _matching_name_columns(main: RawTable, other: RawTable) -> tuple[RawColumn, RawColumn] | None:
    """A column of each table by which the units' rows in ``other`` can be found."""
    pairs = list(product(_name_columns(main), _name_columns(other)))
    main_first, other_first = main.columns[0], other.columns[0]
    if main_first.header and main_first.header == other_first.header and not _role(main_first):
        pairs.append((main_first, other_first))  # units that are numbered under "Type", say
    for main_key, other_key in pairs:
        names, other_names = _texts(main_key), _texts(other_key)
        if len(set(names)) < len(names) or len(set(other_names)) < len(other_names):
            continue
        # A table of initial states often lists only the units that are on.
        roles = other.roles_in_headings("units") - {"name"}
        may_be_partial = other_names and roles and roles <= _INITIAL_ROLES
        if set(names) == set(other_names) or (may_be_partial and set(other_names) < set(names)):
            return main_key, other_key
    return _matching_type_columns(main, other)


def _matching_type_columns(main: RawTable, other: RawTable) -> tuple[RawColumn, RawColumn] | None:
    """The columns of types, if ``other`` gives the costs with one row for each type of unit."""
    other_key = other.columns[0]
    types = _texts(other_key)
    has_costs = not other.roles_in_headings("units").isdisjoint(RUNNING_COST_ROLES)
    if not has_costs or normalize_name(other_key.header) not in _TYPE_HEADINGS:
        return None
    for main_key in main.columns:
        is_covered = len(set(types)) == len(types) and set(_texts(main_key)) <= set(types)
        if main_key.header == other_key.header and is_covered:
            return main_key, other_key
    return None


def _name_columns(table: RawTable) -> list[RawColumn]:
    """Up to three columns that are headed as names, and a first column of unknown text."""
    named = [column for column in table.columns if _role(column) == "name"]
    first = [column for column in table.columns[:1] if not _role(column) and not column.numeric]
    return named[:3] + first


def _role(column: RawColumn) -> str | None:
    return parse_heading(column.header, "units").role


def _content(column: RawColumn) -> tuple[object, ...]:
    return (_role(column) or column.header, *column.cells)


def _texts(column: RawColumn) -> list[str]:
    return [text_of(cell) for cell in column.cells]
