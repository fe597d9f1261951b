"""The editor's operations on a draft: set cells, add, copy and delete rows, add a network.

Each returns a new draft. They work on faulty tables too, so that a user can correct those.
Throughout, ``table`` is a key of ``sfuc.case.fields.TABLES``, and rows are counted from 0.
"""

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

import pandas as pd

from sfuc.case import Tables
from sfuc.case.fields import AT_A_BUS, FIELDS, SERIES, TABLES, fields_of, references_to
from sfuc.case.schema import Field
from sfuc.case.tables import read_cell
from sfuc.common.phrases import spans
from sfuc.whatif import ReserveRule
from sfuc.whatif.edits import fit_to_horizon
from sfuc.whatif.resources import DAILY_PROFILES
from sfuc.workspace import naming
from sfuc.workspace.draft import Draft, numbers_in, typed_column, typed_table
from sfuc.workspace.naming import BRANCH_TABLES, NAMED_TABLES, SERIES_TABLE_OF

# A new row is valid from the start, so that adding one does not take the result off the screen.
# A table that is not listed here gets the example value of each number that it requires.
_NEW_ROW_VALUES: dict[str, Mapping[str, float]] = {
    "units": {
        "p_min": 10,
        "p_max": 100,
        "cost_fixed": 0,
        "cost_linear": 30,
        "cost_quadratic": 0,
        "min_up": 1,
        "min_down": 1,
        "hot_start_cost": 0,
        "cold_start_hours": 0,
    },
    "renewables": {"p_max": 100, "cost_linear": 0},
    "storage": {
        "p_max": 50,
        "energy_max": 200,
        "charge_efficiency": 0.9,
        "discharge_efficiency": 0.9,
    },
    "buses": {"load_share": 0},
}
_FIRST_LINE_REACTANCE = 0.1


class PinRun(NamedTuple):
    """Consecutive hours, counted from 1, in which a unit is pinned ``on`` or ``off``."""

    unit: str
    first: int
    last: int
    state: str


def grid(draft: Draft, table: str) -> pd.DataFrame:
    """The draft's ``table`` as the editor shows it, with every cell that can be filled in.

    A single-row table always has its row. A table of series has a row for each hour and a column
    for each row of the table that owns the series.
    """
    frame = draft.tables[table]
    if TABLES[table].max_rows == 1 and not len(frame):
        return typed_table(table, [{}])
    if table not in SERIES:
        return frame
    owners = naming.series_headings(draft.tables, SERIES[table].owner)
    headings = dict.fromkeys(["hour", *owners, *frame.columns])
    rows = pd.RangeIndex(len(draft.tables["load"]))
    full = frame.reindex(rows, columns=list(headings))
    return full.assign(hour=rows + 1.0)


def names_in(draft: Draft, table: str) -> list[str]:
    """The name of each row of the draft's ``table``, as the case would have it."""
    return naming.names_in(draft.tables, table)


def typed_value(field: Field, text: str) -> Any:
    """What a cell of ``field`` holds after ``text`` is typed into it.

    That is ``None`` for a blank. Text that is no plain number or flag, where one belongs, is kept
    as it is: ``1,150`` could mean two numbers, and the draft reports it as a fault.
    """
    text = text.strip()
    if field.kind in ("number", "whole"):
        return typed_number(text)
    if field.kind == "flag":
        with suppress(ValueError):
            return read_cell("flag", text)
    return text or None


def typed_number(text: str) -> float | str | None:
    """The finite number in ``text``; else the text itself, or ``None`` if it is blank."""
    with suppress(ValueError):
        if math.isfinite(number := float(read_cell("number", text))):
            return number
    return text.strip() or None


def set_cells(draft: Draft, table: str, cells: Mapping[int, Mapping[str, Any]]) -> Draft:
    """Write values into one table.

    References follow a row that is renamed. Typing a reserve ends any reserve rule, such as
    10% of demand, which would otherwise overwrite it.

    Args:
        draft: The draft to edit.
        table: The table's name.
        cells: The new values, by row and then by column name. ``None`` makes a cell blank.
    """
    frame = _frame_with_cells(table, grid(draft, table), cells)
    if table in SERIES:
        return draft.with_tables(**{table: _without_blank_series(table, frame)})
    if table == "load" and not frame["reserve"].equals(draft.tables["load"]["reserve"]):
        draft = replace(draft, reserve=ReserveRule())
    changed = {table: frame}
    renamed = [row_cells for row_cells in cells.values() if "name" in row_cells]
    if table in NAMED_TABLES and renamed:
        origins: list[int | None] = list(range(len(frame)))
        if any(len(row_cells) > 1 for row_cells in renamed):
            origins = naming.origins_by_name(draft.tables, table, frame)
        changed |= naming.follow_rows(draft.tables, table, frame, origins)
    return draft.with_tables(**changed)


def _frame_with_cells(
    table: str, frame: pd.DataFrame, cells: Mapping[int, Mapping[str, Any]]
) -> pd.DataFrame:
    frame = frame.copy()
    kinds = {field.name: field.kind for field in fields_of(table, frame)}
    for column in {column for row_cells in cells.values() for column in row_cells}:
        values = frame[column].tolist()
        for row, row_cells in cells.items():
            if column in row_cells:
                values[row] = row_cells[column]
        frame[column] = typed_column(kinds[column], values)
    return frame


def with_rows(draft: Draft, table: str, rows: int) -> Draft:
    """Cut or lengthen the draft's ``table`` to that number of ``rows``.

    New rows have only a name or an hour. When the load table changes length, the hourly series do
    too: they are cut, or they repeat their last 24 hours.
    """
    frame = draft.tables[table][:rows]
    new_rows = _blank_rows(draft, table, range(len(frame), rows))
    if new_rows:
        frame = pd.concat([frame, typed_table(table, new_rows)], ignore_index=True)
    changed = {table: frame}
    if table == "load":
        changed |= _series_resized(draft, hours=rows)
    return draft.with_tables(**changed)


def _blank_rows(draft: Draft, table: str, rows: range) -> list[dict[str, Any]]:
    if table in NAMED_TABLES:
        names = naming.unused_names(draft.tables, table)
        return [{"name": next(names)} for _ in rows]
    if table == "load":
        return [{"hour": row + 1} for row in rows]
    return [{} for _ in rows]


def _series_resized(draft: Draft, hours: int) -> Tables:
    """Every table of series that is in use, brought to that number of hours."""
    resized = {}
    for table in SERIES:
        series = draft.tables[table]
        if len(series):
            series = series.iloc[fit_to_horizon(range(len(series)), hours)].reset_index(drop=True)
            resized[table] = series.assign(hour=series.index + 1.0)
    return resized


def add_row(draft: Draft, table: str) -> Draft:
    """Append a valid row to the draft's ``table``.

    It is connected to the first bus; a line runs from the first bus to the last. A new bus comes
    with such a line, since it would otherwise be an island.
    """
    row = len(draft.tables[table])
    cells = _new_row_cells(draft, table)
    draft = set_cells(with_rows(draft, table, row + 1), table, {row: cells})
    if table == "buses" and row > 0:
        return add_row(draft, "lines")
    return draft


def _new_row_cells(draft: Draft, table: str) -> dict[str, Any]:
    cells: dict[str, Any] = dict(_NEW_ROW_VALUES.get(table) or _required_examples(table))
    buses = naming.reference_names(draft.tables, "buses") or [""]
    if table in AT_A_BUS:
        cells["bus"] = buses[0] or None
    if table in BRANCH_TABLES:
        from_column, to_column = TABLES[table].bus_columns
        cells |= {from_column: buses[0], to_column: buses[-1]}
    if table == "lines":
        cells["reactance"] = _typical_reactance(draft.tables["lines"])
    return cells


def _required_examples(table: str) -> dict[str, float]:
    numbers = (field for field in FIELDS[table] if field.kind in ("number", "whole"))
    return {field.name: float(field.example) for field in numbers if field.required}


def _typical_reactance(lines: pd.DataFrame) -> float:
    reactances = numbers_in(lines["reactance"]).dropna()
    if not len(reactances):
        return _FIRST_LINE_REACTANCE
    return float(f"{reactances.abs().median():.3g}")


def copy_rows(draft: Draft, table: str, rows: Collection[int]) -> Draft:
    """Insert a copy below each of those ``rows`` of ``table``, named such as ``U3 (2)``.

    A row's hourly series is copied with it.
    """
    names = names_in(draft, table)
    frame = _with_explicit_names(draft, table)
    taken = {*names, *naming.dangling_references(draft.tables, table)}
    copies = frame.iloc[sorted(rows)].copy()
    for row in copies.index:
        candidates = (f"{names[row]} ({number})".strip() for number in count(2))
        name = next(candidate for candidate in candidates if candidate not in taken)
        copies.at[row, "name"] = name
        taken.add(name)

    # A copy has the index of its original, so a stable sort puts it just below.
    longer = pd.concat([frame, copies]).sort_index(kind="stable")
    is_copy = longer.index.duplicated()
    origins = [None if copy else row for row, copy in zip(longer.index, is_copy, strict=True)]
    changed = {table: longer.reset_index(drop=True)}
    changed |= naming.follow_rows(draft.tables, table, changed[table], origins)
    if table in SERIES_TABLE_OF:
        series = changed.get(SERIES_TABLE_OF[table], draft.tables[SERIES_TABLE_OF[table]]).copy()
        headings = naming.series_headings(changed, table)
        for original, copy, origin in zip(headings, headings[1:], origins[1:], strict=False):
            if origin is None and original in series:
                series[copy] = series[original]
        changed[SERIES_TABLE_OF[table]] = series
    return draft.with_tables(**changed)


def delete_rows(draft: Draft, table: str, rows: Collection[int]) -> Draft:
    """Delete those ``rows`` of ``table``, with their hourly series and the rows that refer to them.

    So a unit takes its pins with it, and a bus its lines. The units and other components at a
    deleted bus stay, and a fault tells the user to give them another bus.
    """
    remaining = _with_explicit_names(draft, table).drop(index=list(rows))
    if table in SERIES_TABLE_OF:
        headings = naming.series_headings(draft.tables, table)
        draft = delete_columns(draft, SERIES_TABLE_OF[table], {headings[row] for row in rows})
    names = naming.reference_names(draft.tables, table)
    deleted = {names[row] for row in rows}
    shared = deleted.intersection(naming.names_in({table: remaining}, table))
    changed: Tables = {}
    for other, column in references_to(table):
        frame = changed.get(other, draft.tables[other])
        if table == "buses" and other in AT_A_BUS:
            # Or they would move, unannounced, to another bus of the same name.
            changed[other] = frame.assign(bus=frame["bus"].mask(frame["bus"].isin(shared)))
        else:
            changed[other] = frame[~frame[column].isin(deleted)].reset_index(drop=True)
    changed |= naming.follow_rows(draft.tables | changed, table, remaining, list(remaining.index))
    return draft.with_tables(**changed | {table: remaining.reset_index(drop=True)})


def delete_columns(draft: Draft, table: str, names: Collection[str]) -> Draft:
    """Delete the columns with those ``names`` from ``table``, which is a table of series."""
    frame = draft.tables[table]
    remaining = frame.drop(columns=[name for name in frame.columns[1:] if name in names])
    return draft.with_tables(**{table: _without_blank_series(table, remaining)})


def use_synthetic_profile(draft: Draft, plant: str, fuel: str) -> Draft:
    """Give the renewable ``plant`` the synthetic daily profile of ``fuel``: solar or wind."""
    profile = fit_to_horizon(DAILY_PROFILES[fuel], len(draft.tables["load"]))
    return set_cells(draft, "profiles", {row: {plant: share} for row, share in enumerate(profile)})


def add_network(draft: Draft) -> Draft:
    """Give a ``draft`` that has no network a valid one, in the shape of a star.

    Its outer buses are those that the components already name, or else bus 1. Components without a
    bus go to the first. All the load is at a new central bus, and the lines have no flow limits.
    """
    outer_buses = naming.dangling_references(draft.tables, "buses") or ["1"]
    changed = {table: draft.tables[table].fillna({"bus": outer_buses[0]}) for table in AT_A_BUS}
    changed["buses"] = typed_table("buses", [{"name": bus, "load_share": 0} for bus in outer_buses])
    draft = with_rows(draft.with_tables(**changed), "buses", len(outer_buses) + 1)
    draft = set_cells(draft, "buses", {len(outer_buses): {"load_share": 1}})
    centre = names_in(draft, "buses")[-1]
    lines = [
        {"name": f"L{n}", "from_bus": bus, "to_bus": centre, "reactance": _FIRST_LINE_REACTANCE}
        for n, bus in enumerate(outer_buses, 1)
    ]
    return draft.with_tables(lines=typed_table("lines", lines))


def remove_network(draft: Draft) -> Draft:
    """Delete the buses and lines of ``draft``, and clear the bus of every component."""
    network_tables = ("buses", SERIES_TABLE_OF["buses"], *BRANCH_TABLES)
    changed = {table: typed_table(table, []) for table in network_tables}
    for table in AT_A_BUS:
        changed[table] = draft.tables[table].assign(bus=None).astype({"bus": "string"})
    return draft.with_tables(**changed)


def use_hourly_load_weights(draft: Draft) -> Draft:
    """Copy each bus's ``load_share`` into every hour of the draft's table of load by bus."""
    headings = naming.series_headings(draft.tables, "buses")
    weights = dict(zip(headings, draft.tables["buses"]["load_share"], strict=True))
    return set_cells(draft, "bus_load", dict.fromkeys(range(len(draft.tables["load"])), weights))


def pin_runs(draft: Draft) -> list[PinRun]:
    """The pins of ``draft``, with consecutive hours of one unit and state joined into runs."""
    return [
        PinRun(unit=unit, first=first, last=last, state=state)
        for (unit, state), pins in draft.tables["pins"].groupby(["unit", "state"], sort=False)
        for first, last in spans(int(hour) for hour in pins["hour"] if hour.is_integer())
    ]


def remove_pins(draft: Draft, run: PinRun | None = None) -> Draft:
    """Delete one ``run`` of pins from ``draft``, or all its pins if ``run`` is ``None``."""
    if run is None:
        return draft.with_tables(pins=typed_table("pins", []))
    pins = draft.tables["pins"]
    in_run = (pins["unit"] == run.unit) & (pins["state"] == run.state)
    in_run &= pins["hour"].between(run.first, run.last)
    return draft.with_tables(pins=pins[~in_run].reset_index(drop=True))


def _without_blank_series(table: str, series: pd.DataFrame) -> pd.DataFrame:
    """The table without its blank columns, or an empty table if only the hours are left."""
    in_use = series.dropna(axis=1, how="all")
    return in_use if in_use.shape[1] > 1 else typed_table(table, [])


def _with_explicit_names(draft: Draft, table: str) -> pd.DataFrame:
    """The table with default names written out, since those would change when rows move."""
    names = [name or None for name in names_in(draft, table)]
    return draft.tables[table].assign(name=pd.Series(names, dtype="string"))
