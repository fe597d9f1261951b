"""The names of a draft's rows, and the references to those names from other tables.

A row is referred to in two ways: by a cell, as a unit names its bus, or by the heading of a column
in a table of hourly series, as the profiles name their renewable plants. These functions work on
faulty tables too, where names may be blank or repeated. A row is then referred to with its number,
as in ``North (row 3)``, so that its references stay with it until its name is corrected.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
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


def reference_names(tables: Tables, table: str) -> list[str]:
    """What other tables' cells call each row of ``table``: its name, made unique if necessary."""
    return _made_unique(names_in(tables, table), reserved=("",))


def series_headings(tables: Tables, table: str) -> list[str]:
    """The heading of each row of ``table`` in its table of series, which also has the hours."""
    return _made_unique(names_in(tables, table), reserved=("", "hour"))


def _made_unique(names: list[str], reserved: Collection[str]) -> list[str]:
    unique, seen, taken = [], set(reserved), {*names, *reserved}
    for number, name in enumerate(names, 1):
        label = name
        if name in seen:
            while label in taken:
                label = f"{label} (row {number})".lstrip()
        unique.append(label)
        seen.add(name)
    return unique


def unused_names(tables: Tables, table: str) -> Iterator[str]:
    """An endless supply of names for new rows of ``table``, which nothing has or refers to."""
    taken = {*names_in(tables, table), *_referenced_names(tables, table)}
    prefix = _SHORT_PREFIXES.get(table, f"{TABLES[table].noun} ")
    candidates = (f"{prefix}{number}" for number in count(len(tables[table]) + 1))
    return (name for name in candidates if name not in taken)


def dangling_references(tables: Tables, table: str) -> list[str]:
    """The names, sorted, by which other tables refer to rows that ``table`` does not have."""
    known = {*reference_names(tables, table), *series_headings(tables, table)}
    return sorted(_referenced_names(tables, table) - known)


def follow_rows(
    tables: Tables, table: str, edited: pd.DataFrame, origins: Sequence[int | None]
) -> Tables:
    """Update the references to the rows of a table, after an edit that renames or moves some.

    Args:
        tables: The tables, with ``table`` as it was before the edit.
        table: The name of the table that is edited.
        edited: That table after the edit.
        origins: For each row of ``edited``, the row that it was; ``None`` for a new one.

    Returns:
        Only the other tables that have to change, by name.
    """

    def renames(old: list[str], new: list[str]) -> dict[str, str]:
        pairs = zip(origins, new, strict=True)
        return {old[row]: name for row, name in pairs if row is not None and old[row] != name}

    after = {table: edited}
    changed: Tables = {}
    if cells := renames(reference_names(tables, table), reference_names(after, table)):
        for other, column in references_to(table):
            frame = changed.get(other, tables[other])
            renamed = [cells.get(name, name) for name in frame[column]]
            changed[other] = frame.assign(**{column: pd.array(renamed, dtype="string")})
    if table in SERIES_TABLE_OF:
        series = tables[SERIES_TABLE_OF[table]]
        headings = renames(series_headings(tables, table), series_headings(after, table))
        if headings := _without_clashes(headings, series.columns):
            changed[SERIES_TABLE_OF[table]] = series.rename(columns=headings)
    return changed


def origins_by_name(tables: Tables, table: str, edited: pd.DataFrame) -> list[int | None]:
    """The ``origins`` for ``follow_rows``, where whole rows were overwritten, as by a paste.

    A row is then the one that had its name, if any did: a table that is pasted in another order
    describes the same things. Otherwise it is the row whose place it took.
    """
    old_rows = {name: row for row, name in enumerate(reference_names(tables, table))}
    names = names_in({table: edited}, table)
    counts = Counter(names)
    found = {name: old_rows[name] for name in names if name in old_rows and counts[name] == 1}
    claimed = set(found.values())
    return [found.get(name, None if row in claimed else row) for row, name in enumerate(names)]


def _without_clashes(renames: dict[str, str], headings: Iterable[str]) -> dict[str, str]:
    """The renames of ``headings`` that give no two columns the same heading."""
    present = set(headings)
    allowed = {old: new for old, new in renames.items() if old in present}
    # A column that has to keep its heading may in turn be in the way of another.
    while blocked := [old for old, new in allowed.items() if new in present and new not in allowed]:
        for old in blocked:
            del allowed[old]
    return allowed


def _referenced_names(tables: Tables, table: str) -> set[str]:
    names: set[str] = set()
    for other, column in references_to(table):
        names.update(tables[other][column].dropna())
    if table in SERIES_TABLE_OF:
        names.update(tables[SERIES_TABLE_OF[table]].columns[1:])  # the first is the hour
    return names
