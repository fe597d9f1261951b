"""Edits of a draft's rows and cells. They work on faulty tables too, so those can be mended."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

import pandas as pd

from sfuc.case.fields import SERIES
from sfuc.common.phrases import spans
from sfuc.whatif import ReserveRule
from sfuc.whatif.edits import fitted
from sfuc.whatif.resources import SHAPES
from sfuc.workspace import naming
from sfuc.workspace.draft import Draft, typed_table

# Rows that are valid from the start, so that adding one does not take the result away.
_NEW_UNIT = {"p_min": 10, "p_max": 100, "cost_fixed": 0, "cost_linear": 30, "cost_quadratic": 0}
_NEW_UNIT |= {"min_up": 1, "min_down": 1, "hot_start_cost": 0, "cold_start_hours": 0}
_NEW_STORE = {"p_max": 50, "energy_max": 200, "charge_efficiency": 0.9, "discharge_efficiency": 0.9}
_NEW_ROWS: dict[str, Mapping[str, Any]] = {
    "units": _NEW_UNIT,
    "renewables": {"p_max": 100, "cost_linear": 0},
    "storage": _NEW_STORE,
    "buses": {"load_share": 0},
}


class PinRun(NamedTuple):
    """Unbroken hours in which a unit is pinned to one state."""

    unit: str
    first: int
    last: int
    state: str


def grid(draft: Draft, table: str) -> pd.DataFrame:
    """The table with every cell that can be filled in: a series has each hour of each name."""
    frame = draft.tables[table]
    if table == "system" and not len(frame):
        return typed_table(table, [{}])
    if table not in SERIES:
        return frame
    names = filter(None, ["hour", *names_in(draft, SERIES[table].owner), *frame])
    hours = pd.RangeIndex(len(draft.tables["load"]))
    return frame.reindex(hours, columns=list(dict.fromkeys(names))).assign(hour=hours + 1.0)


def set_cells(draft: Draft, table: str, cells: Mapping[int, Mapping[str, Any]]) -> Draft:
    """Put in values by row (from 0) and column; ``None`` is a blank.

    What refers to a renamed row follows it, and reserve that is typed is by the hour from then on.
    """
    frame = grid(draft, table).copy()
    for column in {column for values in cells.values() for column in values}:
        values = frame[column].tolist()
        for row in (row for row in cells if column in cells[row]):
            values[row] = (
                bool(cells[row][column]) if frame[column].dtype == bool else cells[row][column]
            )
        frame[column] = pd.Series(values, dtype=frame[column].dtype)
    if table in SERIES:
        return draft.with_tables(**{table: _in_use(table, frame)})
    if table == "load" and not frame["reserve"].equals(draft.tables["load"]["reserve"]):
        draft = replace(draft, reserve=ReserveRule())
    followers = naming.follow_names(draft.tables, table, frame) if "name" in frame else {}
    return draft.with_tables(**followers, **{table: frame})


def with_rows(draft: Draft, table: str, rows: int) -> Draft:
    """With that table cut, or lengthened by rows that have only a name or an hour.

    Series follow the load, by repeating their last 24 hours.
    """
    frame, followers = draft.tables[table][:rows], {}
    places = range(len(frame), rows)
    blank: list[dict[str, Any]] = [{"hour": k + 1} if table == "load" else {} for k in places]
    if "name" in frame:
        names = naming.fresh_names(draft.tables, table)
        blank = [{"name": next(names)} for _ in places]
    for name in SERIES if table == "load" else ():
        if len(series := draft.tables[name]):
            repeated = series.iloc[fitted(range(len(series)), rows)].reset_index(drop=True)
            followers[name] = repeated.assign(hour=repeated.index + 1.0)
    frame = pd.concat([frame, typed_table(table, blank)], ignore_index=True) if blank else frame
    return draft.with_tables(**followers, **{table: frame})


def names_in(draft: Draft, table: str) -> list[str]:
    """Each row's name as the case would have it."""
    return naming.names_in(draft.tables, table)


def add_row(draft: Draft, table: str) -> Draft:
    """With a new row at the end. It stands at the first bus; a line runs from there to the last.

    A new bus comes with such a line, since it would otherwise be an island.
    """
    row, buses = len(draft.tables[table]), names_in(draft, "buses") or [""]
    cells = dict(_NEW_ROWS.get(table, {}))
    if table in naming.AT_A_BUS:
        cells["bus"] = buses[0] or None
    if table == "lines":
        usual = draft.tables[table]["reactance"].median() if row else 0.1
        cells = {"from_bus": buses[0], "to_bus": buses[-1], "reactance": float(f"{usual:.3g}")}
    draft = set_cells(with_rows(draft, table, row + 1), table, {row: cells})
    return add_row(draft, "lines") if table == "buses" and row else draft


def copy_rows(draft: Draft, table: str, rows: Collection[int]) -> Draft:
    """With a copy, under a name of its own and with its series, below each of those rows."""
    names, frame, followers = names_in(draft, table), _named(draft, table), {}
    taken = {*names, *naming.strays(draft.tables, table)}
    copies = frame.iloc[sorted(rows)].copy()
    for row in copies.index:
        wanted = (f"{names[row]} ({n})".strip() for n in count(2))
        copies.at[row, "name"] = name = next(name for name in wanted if name not in taken)
        taken.add(name)
    if hourly := naming.SERIES_OF.get(table):
        series = followers[hourly] = draft.tables[hourly].copy()
        for row in (row for row in rows if names[row] in series.columns[1:]):
            series[copies.at[row, "name"]] = series[names[row]]
    both = pd.concat([frame, copies]).sort_index(kind="stable").reset_index(drop=True)
    return draft.with_tables(**followers, **{table: both})


def delete_rows(draft: Draft, table: str, rows: Collection[int]) -> Draft:
    """Without those rows and their series, a unit's pins, or a bus's lines."""
    frames = {table: _named(draft, table).drop(index=list(rows)).reset_index(drop=True)}
    gone = set(names_in(draft, table)) - set(naming.names_in(frames, table))
    for other, column in naming.REFERRED_BY.get(table, ()):
        if other not in naming.AT_A_BUS:  # those stay, and are told that their bus is gone
            frame = frames.get(other, draft.tables[other])
            frames[other] = frame[~frame[column].isin(gone)].reset_index(drop=True)
    draft = draft.with_tables(**frames)
    hourly = naming.SERIES_OF.get(table)
    return delete_columns(draft, hourly, gone) if hourly else draft


def delete_columns(draft: Draft, table: str, names: Collection[str]) -> Draft:
    """Without those columns of a series."""
    frame = draft.tables[table]
    kept = frame.drop(columns=[name for name in frame.columns[1:] if name in names])
    return draft.with_tables(**{table: _in_use(table, kept)})


def give_shape(draft: Draft, plant: str, fuel: str) -> Draft:
    """With the invented daily shape of solar or wind as that plant's profile."""
    shape = fitted(SHAPES[fuel], len(draft.tables["load"]))
    return set_cells(draft, "profiles", {k: {plant: share} for k, share in enumerate(shape)})


def add_network(draft: Draft) -> Draft:
    """With the buses that rows already name, or else bus 1, and a last one with all the load.

    A line without a limit joins each to that one.
    """
    names = naming.strays(draft.tables, "buses") or ["1"]
    placed = {t: draft.tables[t].fillna({"bus": names[0]}) for t in naming.AT_A_BUS}
    placed["buses"] = typed_table("buses", [{"name": name, "load_share": 0} for name in names])
    draft = with_rows(draft.with_tables(**placed), "buses", len(names) + 1)
    draft = set_cells(draft, "buses", {len(names): {"load_share": 1}})
    hub = names_in(draft, "buses")[-1]
    lines = (
        {"name": f"L{number}", "from_bus": name, "to_bus": hub, "reactance": 0.1}
        for number, name in enumerate(names, 1)
    )
    return draft.with_tables(lines=typed_table("lines", list(lines)))


def remove_network(draft: Draft) -> Draft:
    """Without buses and lines, and with nothing standing at a bus."""
    frames = {table: typed_table(table, []) for table in ("buses", "bus_load", "lines")}
    for table in naming.AT_A_BUS:
        frames[table] = draft.tables[table].assign(bus=None).astype({"bus": "string"})
    return draft.with_tables(**frames)


def weigh_by_hour(draft: Draft) -> Draft:
    """With each bus's load_share written into every hour, from where it can be changed."""
    shares = zip(names_in(draft, "buses"), draft.tables["buses"]["load_share"], strict=True)
    cells = {name: share for name, share in shares if name not in ("", "hour")}
    return set_cells(draft, "bus_load", dict.fromkeys(range(len(draft.tables["load"])), cells))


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


def _in_use(table: str, series: pd.DataFrame) -> pd.DataFrame:
    """Without its blank columns, and without its hours if nothing else is left."""
    used = series.dropna(axis=1, how="all")
    return used if used.shape[1] > 1 else typed_table(table, [])


def _named(draft: Draft, table: str) -> pd.DataFrame:
    """The table with default names written out, since those would change when rows move."""
    names = [name or None for name in names_in(draft, table)]
    return draft.tables[table].assign(name=pd.Series(names, dtype="string"))
