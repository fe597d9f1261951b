"""Which of the tables found holds the units, which the load, and which the pins."""

import re
from collections.abc import Sequence

from sfuc.case.fields import FIELDS, OPTIONAL
from sfuc.common.phrases import count
from sfuc.importer.cells.headers import squash
from sfuc.importer.cells.roles import LETTERS
from sfuc.importer.cells.stamps import stamp_in
from sfuc.importer.interview import Interview
from sfuc.importer.sheets.table import Column, Table

NONE = "none"

_NAMES = {
    "units": re.compile("unit|gen|plant|thermal|fleet"),
    "load": re.compile("load|demand|consum"),
    "pins": re.compile("pins"),
}


def choose(
    kind: str, tables: Sequence[Table], interview: Interview, taken: set[str], *, required: bool
) -> Table | None:
    """A copy of the likeliest table. Where two are as likely, or none is, the user is asked.

    Those whose places are ``taken`` keep their numbers, but only the user can choose them.
    """
    scores = [-1 if table.place in taken else score(table, kind) for table in tables]
    best = max([0, *scores])
    leaders = [k for k, score in enumerate(scores) if score == best and (best or required)]
    if kind in OPTIONAL:
        return tables[leaders[0]].unread() if best > 1 else None
    if not tables:
        return None
    key = f"{kind}-table"
    default = str(leaders[0] + 1) if len(leaders) == 1 else None if leaders or required else NONE
    options = {str(k): _summary(table) for k, table in enumerate(tables, 1)}
    options |= {} if required else {NONE: "None of these"}
    if len(options) == 1 and leaders and key not in interview.answers:
        return tables[0].unread()
    answer = interview.ask(key, kind, f"Which table holds the {kind}?", options, default)
    return None if answer == NONE else tables[int(answer) - 1].unread()


def missing_columns(table: Table, kind: str) -> list[str]:
    """The required fields of that kind of table for which there is no heading."""
    named = table.named(kind)
    return [field.name for field in FIELDS[kind] if field.required and field.name not in named]


def _summary(table: Table) -> str:
    headings = ", ".join(column.header or column.sample for column in table.columns[:4])
    return f"{table.place}: {count(len(table.lines), 'row')}; {headings[:60]}"


def score(table: Table, kind: str) -> int:
    """Headings count most, then the name of the file, sheet or title, then the shape."""
    headed = {name for name in _NAMES if is_headed_as(table, name)}
    named = squash(table.sheet.name)
    if kind not in headed and (headed or kind in OPTIONAL):
        return 0
    if kind not in headed and named in _NAMES and named != kind:
        return 0
    shaped = _is_shaped_as(table, kind)
    hinted = _NAMES[kind].search(f"{named} {squash(table.title)}")
    sized = kind == "units" and "p_max" in table.named(kind)
    return 4 * ((kind in headed) + (named == kind) + sized) + 2 * shaped + bool(shaped and hinted)


def is_timed(table: Table) -> bool:
    """Whether a column tells each row's hour or time."""
    return bool(table.named("load") & {"hour", "time"}) or any(map(_has_stamps, table.columns[:3]))


def is_headed_as(table: Table, kind: str) -> bool:
    """Whether the headings are those of the units, the load or the pins."""
    units = table.named("units") - {"name", "bus", "fuel", "co2_rate", *LETTERS}
    load, timed = table.named("load"), is_timed(table)
    if kind in OPTIONAL:
        return not missing_columns(table, kind)
    optional = not missing_columns(table, "pins")
    if kind == "units":
        return len(units) > 2 or ("p_max" in units and (len(units) > 1 or not timed))
    if optional or len(units) > 2 or ("p_max" in units and not timed):
        return timed and "demand" in load
    words = squash(" ".join(column.header for column in table.columns))
    demand = "demand" in load or bool(_NAMES["load"].search(words))
    alone = len(table.columns) == 1 and len(table.lines) > 1
    return (timed and demand) or ("demand" in load and (alone or "reserve" in load))


def _has_stamps(column: Column) -> bool:
    return any(isinstance(cell, str) and stamp_in(cell) for cell in column.cells[1:3])


def _is_shaped_as(table: Table, kind: str) -> bool:
    numeric = sum(column.numeric for column in table.columns[:50])
    timed = is_timed(table)
    if kind == "units":
        return not timed and (numeric > 3 if not table.headed else bool(table.named("units")))
    narrow = len(table.columns) < 3 + (not table.headed) and "bus" not in squash(
        table.columns[0].header
    )
    return numeric > 0 and len(table.lines) > 1 and (timed or narrow)
