"""The names of a draft's rows, and the cells and columns elsewhere that refer to them."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import count

import pandas as pd

from sfuc.case import Tables
from sfuc.case.fields import SERIES

AT_A_BUS = ("units", "renewables", "storage")
LINE_ENDS = (("lines", "from_bus"), ("lines", "to_bus"))
# The (table, column) of the cells that name a table's rows, and the table with a column for each.
REFERRED_BY = {"units": (("pins", "unit"),), "buses": (*((t, "bus") for t in AT_A_BUS), *LINE_ENDS)}
SERIES_OF = {series.owner: table for table, series in SERIES.items()}
_PATTERNS = {"units": "U", "renewables": "plant ", "storage": "store ", "buses": "", "lines": "L"}


def names_in(tables: Tables, table: str) -> list[str]:
    """Each row's name as the case would have it. Only a unit has one by default."""
    names = [name.strip() for name in tables[table]["name"].fillna("")]
    return [name or f"U{row}" * (table == "units") for row, name in enumerate(names, 1)]


def fresh_names(tables: Tables, table: str) -> Iterator[str]:
    """Names for further rows, which no row has and nothing refers to."""
    taken = {*names_in(tables, table), *_references(tables, table)}
    wanted = (f"{_PATTERNS[table]}{n}" for n in count(len(tables[table]) + 1))
    return (name for name in wanted if name not in taken)


def strays(tables: Tables, table: str) -> list[str]:
    """The names that are referred to, though no row of that table has them."""
    return sorted(_references(tables, table).difference(names_in(tables, table)))


def follow_names(tables: Tables, table: str, frame: pd.DataFrame) -> Tables:
    """The tables that change because ``frame``, which may rename rows, takes that one's place."""
    old, new = names_in(tables, table), names_in({table: frame}, table)
    times, kept = Counter(old), set(new)
    renamed = [(a, b) for a, b in zip(old, new, strict=True) if b and b not in times]
    moved = {a: b for a, b in renamed if a and times[a] == 1 and a not in kept}
    # A name that was blank or a duplicate for a while left its references under the one before.
    if len(renamed) == 1 and not moved and len(left := strays(tables, table)) == 1:
        moved = {left[0]: renamed[0][1]}
    changed: Tables = {}
    for other, column in REFERRED_BY.get(table, ()) if moved else ():
        cells = changed.get(other, tables[other])
        changed[other] = cells.assign(**{column: cells[column].replace(moved)})
    if moved and (hourly := SERIES_OF.get(table)):
        changed[hourly] = tables[hourly].rename(columns=_free(moved, tables[hourly]))
    return changed


def _free(moved: dict[str, str], columns: Iterable[str]) -> dict[str, str]:
    """Those moves that give no two columns one heading."""
    taken, free = set(columns), {}
    for old, new in moved.items():
        if old != "hour" and new not in taken:
            free[old] = new
            taken.add(new)
    return free


def _references(tables: Tables, table: str) -> set[str]:
    found = {
        name for t, column in REFERRED_BY.get(table, ()) for name in tables[t][column].dropna()
    }
    return found.union(tables[SERIES_OF[table]].columns[1:] if table in SERIES_OF else ())
