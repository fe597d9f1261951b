"""Take the tables beside the units and the load: plants, storage, prices and the network."""

from functools import partial

import pandas as pd

from sfuc.case import CaseError
from sfuc.case.fields import SERIES, TABLES
from sfuc.common.phrases import hours_text, listing
from sfuc.formats.limits import refusal
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.titles import Names
from sfuc.importer.gathering import Gathering
from sfuc.importer.sheets.table import Column, Table
from sfuc.importer.tables.choosing import is_headed_as, is_timed, score
from sfuc.importer.tables.hourly import Hourly
from sfuc.importer.tables.list_columns import map_list_columns
from sfuc.importer.tables.lists import list_frame
from sfuc.importer.tables.series import (
    ROLE_IN,
    check_owners,
    map_series_columns,
    over_hours,
    profiles_of,
)
from sfuc.importer.tables.sorting import has_own_name, is_series_of, only, system_table, titled

NETWORK = ("lines", "buses", "bus_load")


def plant_names(work: Gathering) -> Names:
    """The plants read so far."""
    return Names(work.names("renewables", "name"))


def bus_names(work: Gathering) -> Names:
    """The buses read so far; without a table of them, the ends of the lines."""
    fresh = "lines" in work.reading.frames and "buses" not in work.reading.frames
    ends = work.names("lines", "from_bus", "to_bus")
    listed = work.names("buses", "name")
    return Names(ends if fresh and not set(ends) <= set(listed) else listed)


def offer(work: Gathering, kind: str, tables: list[Table]) -> bool:
    """Claim the tables as this kind; whether the user lets them be read."""
    work.claim(tables)
    work.reading.optional += [kind] * (kind not in work.reading.optional)
    for table in tables:
        if kind in work.skipped:
            work.interview.tell(table.place, "this table was skipped")
        elif not has_own_name(table, kind):
            work.interview.tell(table.place, f"read as the table of {_title(kind)}", "skip")
    return kind not in work.skipped


def _title(kind: str) -> str:
    return TABLES[kind].title.lower()


def take_list(work: Gathering, kind: str, tables: list[Table]) -> None:
    """Put the plants, stores, prices, lines or buses into the frames."""
    if not offer(work, kind, tables):
        return
    table = only(kind, tables)
    work.reading.found[kind] = table = system_table(table) if kind == "system" else table
    ends = Names(work.names("lines", "from_bus", "to_bus"))
    if work.mapped(table, partial(map_list_columns, table, kind, work.interview, ends)):
        work.reading.frames[kind] = list_frame(table, kind, work.interview)
        work.tell_unused_columns(table)


def find_series(work: Gathering, tables: list[Table], *, has_load: bool) -> dict[str, list[Table]]:
    """The tables of profiles and of load by bus. The latter is the load where there is no other."""
    found: dict[str, list[Table]] = {kind: [] for kind in SERIES}
    plants, buses = plant_names(work), bus_names(work)
    loads = [table for table in tables if score(table, "load") > 3]
    for table in (table for table in tables if table.lines):
        name, loaded = titled(table), is_headed_as(table, "load")
        beside = has_load or any(table is not other for other in loads)
        green = name == "renewables" or has_own_name(table, "profiles")
        if has_own_name(table, "bus_load"):
            found["bus_load"].append(table)
        elif is_series_of(table, plants) or (
            not loaded
            and ((name == "profiles" and plants.all) or (green and beside and is_timed(table)))
        ):
            found["profiles"].append(table)
        elif buses.all and beside and (name == "bus_load" or is_series_of(table, buses)):
            found["bus_load"].append(table)
    for kind, group in found.items():
        work.claim(group, used=False)
        found[kind] = [table for table in group if has_own_name(table, kind)] or group
    return {kind: group for kind, group in found.items() if group}


def take_series(work: Gathering, kind: str, tables: list[Table], load: Hourly | None) -> None:
    """Put the profiles or the load by bus into the frames."""
    if not offer(work, kind, tables) or not (hours := len(work.frame("load"))):
        return
    names = plant_names(work) if kind == "profiles" else bus_names(work)
    for table in [t.unread() for t in tables] if kind == "profiles" else [only(kind, tables)]:
        work.reading.found.setdefault(kind, table)
        work.mapped(table, partial(map_series_columns, table, kind, names, work.interview))
        columns = table.having(ROLE_IN[kind])
        # Under another name a table may hold more, unless a plant may be missing its column.
        covered = {column.owner for column in columns} - {""}
        whole = covered and (tables[1:] or covered >= names.all.keys())
        if kind == "profiles" and whole and not has_own_name(table, kind):
            for column in columns:
                column.role = column.role if column.owner or column.by_hand else None
        if columns := table.having(ROLE_IN[kind]):
            hourly = over_hours(table, work.interview, load, hours)
            _add_series(work, kind, hourly, columns)
            hourly.tell_of_time()
        work.tell_unused_columns(table)


def series_in_load(work: Gathering, load: Hourly, taken: set[str]) -> None:
    """Columns of the load's own table may be plants' profiles, and may say where the load is."""
    table, buses = load.values.table, bus_names(work)
    if profiles := table.having("plant_profile"):
        if "profiles" in work.skipped or "profiles" in taken:
            for column in profiles:
                column.role = None
        else:
            _add_series(work, "profiles", load, profiles)
    demands = table.having("demand")
    beside = [c for c in table.columns if c.owner in buses.all and not c.role and not c.by_hand]
    placed = any(column.owner for column in demands)
    parts = table.having("bus_weight") or (demands if placed else beside if beside[1:] else [])
    if not parts or "bus_load" in work.skipped | taken:
        return
    for column in parts:
        column.role = column.role or "bus_weight"
    _add_series(work, "bus_load", load, parts)
    load.values.tell("each column that is named after a bus was placed at that bus")


def _add_series(work: Gathering, kind: str, hourly: Hourly, columns: list[Column]) -> None:
    table, frames = hourly.values.table, work.reading.frames
    if kind == "profiles":
        for column in columns:
            column.measure = work.units_of_profiles.get(column.header, column.measure)
        _invent_plants(work, hourly, [column for column in columns if not column.owner])
    check_owners(table, kind, columns)
    known = len(hourly.faults)
    if kind == "profiles":
        plants = work.frame("renewables")
        rows = zip(plants["name"], plants.get("p_max", ()), strict=False)
        sizes = {name: size for name, size in rows if isinstance(size, float)}
        series = profiles_of(hourly, columns, sizes)
    else:
        series = {column.owner: hourly.read(column, 0.0) for column in columns}
        _compare_with_demand(work, hourly, series)
    if hourly.faults:
        raise CaseError(hourly.faults[: known + 20])
    before = frames[kind].to_dict("list") if kind in frames and kind in work.begun else {}
    work.begun.add(kind)
    if twice := sorted(series.keys() & before.keys() - {"hour"}):
        raise refusal(table.place, f"another table has a profile for {listing(twice)} too")
    frames[kind] = pd.DataFrame({"hour": range(1, len(hourly.hours) + 1), **before, **series})


def _invent_plants(work: Gathering, hourly: Hourly, columns: list[Column]) -> None:
    """Output in MW needs no table of plants: each is as large as its peak."""
    named = titled(hourly.values.table) == "renewables"
    made = []
    for column in columns if "renewables" not in work.reading.found else ():
        measure = measure_of(column.measure)
        bare = (named or column.by_hand) and not measure and max(column.numbers, default=0) > 1
        if bare or (measure and measure.power):
            column.measure = column.measure or "MW"
            column.owner = column.label.partition("(")[0].strip() or column.label
            peak = max(hourly.read(column))
            made.append({"name": column.owner, "fuel": fuel_of(column.owner), "p_max": peak})
    if made:
        rows = [*work.frame("renewables").to_dict("records"), *made]
        work.reading.frames["renewables"] = pd.DataFrame(rows, dtype=object)
        work.reading.optional += ["renewables"] * ("renewables" not in work.reading.optional)
        names = listing([str(row["name"]) for row in made])
        hourly.values.tell(f"{names}: read as MW from a plant as large as its peak, at no bus")


def fuel_of(name: str) -> str:
    """The fuel that a plant's name tells, if it does."""
    words = {"wind": "wind", "solar": "solar", "pv": "solar", "hydro": "hydro"}
    return next((fuel for word, fuel in words.items() if word in name.lower()), "")


def _compare_with_demand(work: Gathering, hourly: Hourly, series: dict[str, list[float]]) -> None:
    """Weights in MW that miss the demand mean that some load is at no bus of theirs."""
    totals = [sum(hour) for hour in zip(*series.values(), strict=True)]
    demand = pd.to_numeric(work.frame("load")["demand"], errors="coerce")
    if has_own_name(hourly.values.table, "bus_load") or max(totals) <= 100.5 < demand.max() / 2:
        return
    pairs = enumerate(zip(totals, demand, strict=False), 1)
    if off := [hour for hour, (total, mw) in pairs if abs(total - mw) > abs(mw) / 1000]:
        hourly.values.tell(
            f"the buses do not add up to the demand in {hours_text(off)}; "
            "it is divided among them in proportion"
        )
