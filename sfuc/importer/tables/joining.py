"""Papers often give the units' limits in one table and their costs in another."""

from collections.abc import Sequence

from sfuc.importer.cells.headers import heading
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.sheets.table import Column, Table


def join_unit_tables(main: Table, others: Sequence[Table]) -> list[Table]:
    """Add the columns of each table that names the same units and only new fields; return those."""
    joined = []
    for other in others:
        mine, theirs = _names(main), _names(other)
        new = other.named("units") - {"name"}
        if not mine or not theirs or not new or new & main.named("units"):
            continue
        if sorted(mine) == sorted(theirs) and len(set(mine)) == len(mine):
            row = {name: k for k, name in enumerate(theirs)}
            main.columns += [
                Column(column.header, [column.cells[row[name]] for name in mine])
                for column in other.columns
                if heading(column.header, "units").role != "name"
            ]
            main.label_columns()
            main.faults = [*main.faults, *other.faults]
            main.notes = [*main.notes, f"the columns of {other.place} were added, by unit name"]
            joined.append(other)
    return joined


def _names(table: Table) -> list[str]:
    named = (c for c in table.columns if heading(c.header, "units").role == "name")
    return next(([text_of(cell) for cell in column.cells] for column in named), [])
