"""Edits of a draft's rows and cells. They work on faulty tables too, so those can be mended."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

import pandas as pd

from sfuc.common.phrases import spans
from sfuc.whatif import ReserveRule
from sfuc.workspace.draft import Draft, typed_table

# A unit that is valid from the start, so that adding one does not take the result away.
NEW_UNIT = {"p_min": 10, "p_max": 100, "cost_fixed": 0, "cost_linear": 30, "cost_quadratic": 0}
NEW_UNIT |= {"min_up": 1, "min_down": 1, "hot_start_cost": 0, "cold_start_hours": 0}


class PinRun(NamedTuple):
    """Unbroken hours in which a unit is pinned to one state."""

    unit: str
    first: int
    last: int
    state: str


def set_cells(draft: Draft, table: str, cells: Mapping[int, Mapping[str, Any]]) -> Draft:
    """Put in values by row (from 0) and column; ``None`` is a blank.

    Pins follow a renamed unit, and reserve that is typed is by the hour from then on.
    """
    frame, pins = draft.tables[table].copy(), draft.tables["pins"]
    for column in {column for values in cells.values() for column in values}:
        values = frame[column].tolist()
        for row in (row for row in cells if column in cells[row]):
            values[row] = (
                bool(cells[row][column]) if frame[column].dtype == bool else cells[row][column]
            )
        frame[column] = pd.Series(values, dtype=frame[column].dtype)
    if table == "units":
        old, new = unit_names(draft), _names(frame)
        times = Counter(old)
        moved = {a: b for a, b in zip(old, new, strict=True) if times[a] == 1 and b not in times}
        pins = pins.assign(unit=pins["unit"].replace(moved)) if moved else pins
    if table == "load" and not frame["reserve"].equals(draft.tables["load"]["reserve"]):
        draft = replace(draft, reserve=ReserveRule())
    return draft.with_tables(**{"pins": pins, table: frame})


def with_rows(draft: Draft, table: str, rows: int) -> Draft:
    """With that table cut, or lengthened by blank rows. Hours are numbered."""
    frame = draft.tables[table][:rows]
    blank = [{"hour": k + 1} if table == "load" else {} for k in range(len(frame), rows)]
    frame = pd.concat([frame, typed_table(table, blank)], ignore_index=True) if blank else frame
    return draft.with_tables(**{table: frame})


def unit_names(draft: Draft) -> list[str]:
    """Each row's name as the case would have it, blanks filled in."""
    return _names(draft.tables["units"])


def add_unit(draft: Draft) -> Draft:
    """With a new unit at the end."""
    names = unit_names(draft)
    name = next(f"U{n}" for n in count(len(names) + 1) if f"U{n}" not in names)
    added = typed_table("units", [{"name": name, **NEW_UNIT}])
    return draft.with_tables(units=pd.concat([draft.tables["units"], added], ignore_index=True))


def copy_units(draft: Draft, rows: Collection[int]) -> Draft:
    """With a copy, under a name of its own, below each of those rows."""
    names, units = unit_names(draft), _named(draft)
    taken = set(names)
    copies = units.iloc[sorted(rows)].copy()
    for row in copies.index:
        wanted = (f"{names[row]} ({n})" for n in count(2))
        copies.at[row, "name"] = name = next(name for name in wanted if name not in taken)
        taken.add(name)
    both = pd.concat([units, copies]).sort_index(kind="stable")
    return draft.with_tables(units=both.reset_index(drop=True))


def delete_units(draft: Draft, rows: Collection[int]) -> Draft:
    """Without those rows and their pins."""
    units, pins = _named(draft).drop(index=list(rows)).reset_index(drop=True), draft.tables["pins"]
    gone = set(unit_names(draft)) - set(_names(units))
    return draft.with_tables(
        units=units, pins=pins[~pins["unit"].isin(gone)].reset_index(drop=True)
    )


def pin_runs(draft: Draft) -> list[PinRun]:
    """The pins, joined into runs."""
    return [
        PinRun(unit, first, last, state)
        for (unit, state), pins in draft.tables["pins"].groupby(["unit", "state"], sort=False)
        for first, last in spans(int(hour) for hour in pins["hour"] if hour.is_integer())
    ]


def remove_pins(draft: Draft, run: PinRun | None = None) -> Draft:
    """Without that run of pins, or without any."""
    pins = draft.tables["pins"]
    if run is None:
        return draft.with_tables(pins=typed_table("pins", []))
    inside = (pins["unit"] == run.unit) & (pins["state"] == run.state)
    inside &= pins["hour"].between(run.first, run.last)
    return draft.with_tables(pins=pins[~inside].reset_index(drop=True))


def _names(units: pd.DataFrame) -> list[str]:
    return [name.strip() or f"U{row}" for row, name in enumerate(units["name"].fillna(""), 1)]


def _named(draft: Draft) -> pd.DataFrame:
    """The units with default names written out, since those would change when rows move."""
    return draft.tables["units"].assign(name=pd.Series(unit_names(draft), dtype="string"))
