"""Join several tables of the same thermal units into one.

Papers often give the units' limits in one table and their costs in another.
"""

from collections.abc import Sequence
from itertools import product

from sfuc.importer.cells.headers import parse_heading
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.cells.roles import COEFFICIENT_LETTERS
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.tables.suggestions import RUNNING_COST_ROLES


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
    rows = [row_of[name] for name in _texts(main_key)]
    reordered = [
        RawColumn(column.header, [column.cells[row] for row in rows])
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
    """A column of each table that lists the same names, each once."""
    pairs = list(product(_name_columns(main), _name_columns(other)))
    main_first, other_first = main.columns[0], other.columns[0]
    if main_first.header and main_first.header == other_first.header and not _role(main_first):
        pairs.append((main_first, other_first))  # units that are numbered under "Type", say
    for main_key, other_key in pairs:
        names = _texts(main_key)
        if len(set(names)) == len(names) and sorted(names) == sorted(_texts(other_key)):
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
