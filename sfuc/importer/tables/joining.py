"""Papers often give the units' limits in one table and their costs in another."""

from collections.abc import Sequence
from itertools import product

from sfuc.importer.cells.headers import heading
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.cells.roles import LETTERS
from sfuc.importer.sheets.table import Column, Table
from sfuc.importer.tables.suggestions import RUNNING


def join_unit_tables(main: Table, others: Sequence[Table]) -> list[Table]:
    """Add the columns of each table that names the same units and contradicts none; return those.

    One with no known heading is added only while the costs are missing, and is then asked about.
    """
    joined = []
    for other in others:
        if not other.headed or not (keys := _keys(main, other)):
            continue
        mine, theirs = (_texts(key) for key in keys)
        row = {name: k for k, name in enumerate(theirs)}
        columns = [
            Column(column.header, [column.cells[row[name]] for name in mine])
            for column in other.columns
            if column is not keys[1] and _role(column) != "name"
        ]
        known = {(_role(column) or column.header, *column.cells) for column in main.columns}
        columns = [c for c in columns if (_role(c) or c.header, *c.cells) not in known]
        new, have = set(filter(None, map(_role, columns))), main.named("units")
        if columns and not new & have and (new or have.isdisjoint({*RUNNING, *LETTERS})):
            main.columns += columns
            main.label_columns()
            main.faults = [*main.faults, *other.faults]
            main.notes = [*main.notes, f"the columns of {other.place} were added, by unit name"]
            main.notes += other.notes
            joined.append(other)
    return joined


def _keys(main: Table, other: Table) -> tuple[Column, Column] | None:
    """A column of each table that lists the same names, each once."""
    for mine, theirs in product(_names(main), _names(other)):
        names = _texts(mine)
        if len(set(names)) == len(names) and sorted(names) == sorted(_texts(theirs)):
            return mine, theirs
    return None


def _names(table: Table) -> list[Column]:
    first = [column for column in table.columns[:1] if not _role(column) and not column.numeric]
    return [column for column in table.columns if _role(column) == "name"][:3] + first


def _role(column: Column) -> str | None:
    return heading(column.header, "units").role


def _texts(column: Column) -> list[str]:
    return [text_of(cell) for cell in column.cells]
