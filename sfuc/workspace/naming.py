"""The names of a draft's rows, and the references to those names from other tables.

A row is referred to in two ways: by a cell, as a unit names its bus, or by the heading of a column
in a table of hourly series, as the profiles name their renewable plants. These functions work on
faulty tables too, where names may be blank or repeated.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import count

import pandas as pd

from sfuc.case import Tables
from sfuc.case.fields import AT_A_BUS, FIELDS, SERIES, TABLES, references_to

# The tables whose rows have names.
NAMED_TABLES = tuple(
    table for table, fields in FIELDS.items() if any(field.name == "name" for field in fields)
)
# The tables whose rows join buses, as lines do.
BRANCH_TABLES = tuple(
    table for table, spec in TABLES.items() if spec.bus_columns and table not in AT_A_BUS
)
# For a table whose rows have hourly series, the table that holds them: renewables -> profiles.
SERIES_TABLE_OF = {series.owner: table for table, series in SERIES.items()}

# A new row is named by its table's noun and a number, unless the table has a shorter prefix here.
_SHORT_PREFIXES = {
    "units": "U",
    "renewables": "plant ",
    "storage": "storage ",
    "buses": "",
    "lines": "L",
}


def names_in(tables: Tables, table: str) -> list[str]:
    """The name of each row of ``tables[table]``, as the case would have it.

    A blank name is empty, except that of a thermal unit, which is U1, U2, ... by its row.
    """
    names = [name.strip() for name in tables[table]["name"].fillna("")]
    if table != "units":
        return names
    return [name or f"U{number}" for number, name in enumerate(names, 1)]


def unused_names(tables: Tables, table: str) -> Iterator[str]:
    """An endless supply of names for new rows of ``table``, which nothing has or refers to."""
    taken = {*names_in(tables, table), *_referenced_names(tables, table)}
    prefix = _SHORT_PREFIXES.get(table, f"{TABLES[table].noun} ")
    candidates = (f"{prefix}{number}" for number in count(len(tables[table]) + 1))
    return (name for name in candidates if name not in taken)


def dangling_references(tables: Tables, table: str) -> list[str]:
    """The names, sorted, by which other tables refer to rows that ``table`` does not have."""
    return sorted(_referenced_names(tables, table).difference(names_in(tables, table)))


def propagate_renames(tables: Tables, table: str, edited: pd.DataFrame) -> Tables:
    """Update the references to rows that an edit renames.

    Args:
        tables: The tables before the edit.
        table: The name of the table that is edited.
        edited: That table after the edit, with the same rows in the same order.

    Returns:
        Only the other tables that have to change, by name.
    """
    renames = _renames(tables, table, edited)
    if not renames:
        return {}
    changed: Tables = {}
    for other, column in references_to(table):
        frame = changed.get(other, tables[other])
        changed[other] = frame.assign(**{column: frame[column].replace(renames)})
    if table in SERIES_TABLE_OF:
        series = tables[SERIES_TABLE_OF[table]]
        headings = _without_clashes(renames, series.columns)
        changed[SERIES_TABLE_OF[table]] = series.rename(columns=headings)
    return changed


def _renames(tables: Tables, table: str, edited: pd.DataFrame) -> dict[str, str]:
    """The new name for each old name whose references should follow it."""
    old_names = names_in(tables, table)
    new_names = names_in({table: edited}, table)
    old_counts, still_used = Counter(old_names), set(new_names)
    renamed = [
        (old, new)
        for old, new in zip(old_names, new_names, strict=True)
        if new and new not in old_counts
    ]
    renames = {
        old: new for old, new in renamed if old and old_counts[old] == 1 and old not in still_used
    }
    if len(renamed) == 1 and not renames:
        # While the row's name was blank or a duplicate, its references kept the name before that.
        dangling = dangling_references(tables, table)
        if len(dangling) == 1:
            _, new_name = renamed[0]
            return {dangling[0]: new_name}
    return renames


def _without_clashes(renames: dict[str, str], headings: Iterable[str]) -> dict[str, str]:
    """The renames that leave the hour column alone and give no two columns the same heading."""
    taken = set(headings)
    allowed = {}
    for old, new in renames.items():
        if old != "hour" and new not in taken:
            allowed[old] = new
            taken.add(new)
    return allowed


def _referenced_names(tables: Tables, table: str) -> set[str]:
    names: set[str] = set()
    for other, column in references_to(table):
        names.update(tables[other][column].dropna())
    if table in SERIES_TABLE_OF:
        names.update(tables[SERIES_TABLE_OF[table]].columns[1:])  # the first is the hour
    return names
