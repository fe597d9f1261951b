"""The steps of an import that read hourly series, such as the profiles and the load by bus.

Each column of such a table is named after a row of another table, its owner: a renewable plant
or a bus. The columns may also stand in the load's own table.
"""

from functools import partial

import pandas as pd

from sfuc.case import CaseError
from sfuc.case.fields import SERIES
from sfuc.common.phrases import hours_text, listing
from sfuc.formats.limits import refusal
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.name_matching import NameMatcher
from sfuc.importer.cells.roles import SERIES_ROLES
from sfuc.importer.omissions import USERS_CHOICE
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.state import MAX_FAULTS, ImportState
from sfuc.importer.tables.choose_table import (
    STRONG_EVIDENCE,
    has_headings_of,
    has_time_column,
    table_score,
)
from sfuc.importer.tables.classify import has_exact_name, is_series_of, kind_by_title, single_table
from sfuc.importer.tables.hourly import HourlyReader
from sfuc.importer.tables.series import (
    align_with_load,
    check_owners,
    map_series_columns,
    read_profiles,
)

_FUEL_WORDS = {"wind": "wind", "solar": "solar", "pv": "solar", "hydro": "hydro"}
_MAX_PERCENT_TOTAL = 100.5  # percentages add up to 100, but for rounding


def plant_names(state: ImportState) -> NameMatcher:
    """The names of the renewable plants that ``state`` has so far."""
    return NameMatcher(state.names("renewables", "name"))


def bus_names(state: ImportState) -> NameMatcher:
    """The names of the buses that ``state`` has so far.

    If new lines came without a table of buses, and join buses that the current case lacks, these
    are the ends of the lines.
    """
    frames = state.reading.frames
    line_ends, listed = state.line_ends(), state.names("buses", "name")
    if "lines" in frames and "buses" not in frames and not set(line_ends) <= set(listed):
        return NameMatcher(line_ends)
    return NameMatcher(listed)


def fuel_from_name(name: str) -> str:
    """The fuel that a renewable plant's ``name`` mentions, or an empty string."""
    return next((fuel for word, fuel in _FUEL_WORDS.items() if word in name.lower()), "")


def find_series_tables(state: ImportState, *, load_elsewhere: bool) -> dict[str, list[RawTable]]:
    """Find and claim the tables of hourly series.

    Args:
        state: The import, after the renewable plants and the buses have been read.
        load_elsewhere: Whether the load is known to come from another file or the current case.

    Returns:
        The tables found, by the name of the case's table. Those with exactly that name hide the
        others.
    """
    candidates = state.optional_candidates()
    plants, buses = plant_names(state), bus_names(state)
    likely_loads = [table for table in candidates if table_score(table, "load") >= STRONG_EVIDENCE]
    found: dict[str, list[RawTable]] = {kind: [] for kind in SERIES}
    for table in candidates:
        is_the_load = has_exact_name(table, "load") and not load_elsewhere
        if is_the_load or not table.lines:
            continue
        other_load = load_elsewhere or any(load is not table for load in likely_loads)
        kind = _series_kind(table, plants, buses, other_load=other_load)
        if kind:
            found[kind].append(table)
    best = {}
    for kind, tables in found.items():
        if tables:
            state.claim(tables, used=False)
            best[kind] = [table for table in tables if has_exact_name(table, kind)] or tables
    return best


def _series_kind(
    table: RawTable, plants: NameMatcher, buses: NameMatcher, *, other_load: bool
) -> str | None:
    """Which hourly series the table holds, if any.

    Unless there is an ``other_load``, a table with a column for each bus is the load itself.
    """
    for kind in SERIES:
        # Even a table named "profiles" may be the load, so its columns are looked at below.
        if kind != "profiles" and has_exact_name(table, kind):
            return kind
    if is_series_of(table, plants):
        return "profiles"
    title = kind_by_title(table)
    if not has_headings_of(table, "load"):
        if title == "profiles" and plants.names:
            return "profiles"
        titled_as_renewable = title == "renewables" or has_exact_name(table, "profiles")
        if titled_as_renewable and other_load and has_time_column(table):
            return "profiles"
    if buses.names and other_load and (title == "bus_load" or is_series_of(table, buses)):
        return "bus_load"
    return None


def read_series_tables(
    state: ImportState, kind: str, tables: list[RawTable], load: HourlyReader | None
) -> None:
    """Put one of the case's hourly tables into ``state.reading``, over the hours of the load.

    Args:
        state: The import, after the load has been read.
        kind: The name of the case's table, such as "profiles".
        tables: The tables found for it. Only the profiles may be spread over several.
        load: The reader of the load's table; ``None`` if the load came from a whole case.
    """
    state.claim_optional(kind, tables)
    horizon = len(state.frame("load"))
    if kind in state.skipped or not horizon:
        return
    owners = _owner_names(state, kind)
    if kind == "profiles":
        copies = [table.copy_without_roles() for table in tables]
    else:
        copies = [single_table(kind, tables)]
    for table in copies:
        state.reading.found.setdefault(kind, table)
        assign = partial(map_series_columns, table, kind, owners, state.dialog)
        if not state.map_columns(kind, table, assign):
            state.reading.found[kind] = table
            return
        if kind == "profiles" and not has_exact_name(table, kind):
            _drop_columns_of_no_plant(table, owners, one_of_several=len(tables) > 1)
        columns = table.columns_with_role(SERIES_ROLES[kind])
        if columns:
            hourly = align_with_load(table, state.dialog, load, horizon)
            _add_series(state, kind, hourly, columns)
            hourly.report_time_conversions()


def _owner_names(state: ImportState, kind: str) -> NameMatcher:
    owner = SERIES[kind].owner
    return bus_names(state) if owner == "buses" else NameMatcher(state.names(owner, "name"))


def _drop_columns_of_no_plant(
    table: RawTable, plants: NameMatcher, *, one_of_several: bool
) -> None:
    """A forecast may cover more plants than the case has. The user is asked about those later.

    While a plant still lacks its column, the other columns stay: one may be its name misspelt.
    """
    columns = table.columns_with_role("plant_profile")
    covered = {column.owner for column in columns} - {""}
    if covered and (one_of_several or covered >= plants.names.keys()):
        for column in columns:
            if not column.owner and not column.by_hand:
                column.role = None


def read_series_in_load_table(
    state: ImportState, load: HourlyReader, series_elsewhere: set[str]
) -> None:
    """Read the columns of the load's own table that are plants' profiles or the load at a bus.

    Args:
        state: The import, after the load has been read.
        load: The reader of the load's table.
        series_elsewhere: The hourly tables that have a table of their own, which wins.
    """
    not_wanted = state.skipped | series_elsewhere
    profiles = load.table.columns_with_role("plant_profile")
    if "profiles" in not_wanted:
        for column in profiles:
            column.role = None
            if "profiles" in state.skipped:
                column.why_unread = USERS_CHOICE
    elif profiles:
        _add_series(state, "profiles", load, profiles)

    bus_columns = _bus_load_columns(load.table, bus_names(state))
    if "bus_load" in not_wanted:
        for column in bus_columns:
            column.why_unread = "the load by bus is skipped, or has a table of its own"
    elif bus_columns:
        for column in bus_columns:
            column.role = column.role or "bus_weight"
        _add_series(state, "bus_load", load, bus_columns)
        load.notify("each column that is named after a bus was placed at that bus")


def _bus_load_columns(table: RawTable, buses: NameMatcher) -> list[RawColumn]:
    """The columns of the load's table that say how the demand is divided among the buses."""
    mapped_by_user = table.columns_with_role("bus_weight")
    if mapped_by_user:
        return mapped_by_user
    demands = table.columns_with_role("demand")
    if any(column.owner for column in demands):
        return demands
    named_after_buses = [
        column
        for column in table.columns
        if column.owner in buses.names and not column.role and not column.by_hand
    ]
    return named_after_buses if len(named_after_buses) > 1 else []


def _add_series(
    state: ImportState, kind: str, hourly: HourlyReader, columns: list[RawColumn]
) -> None:
    """Add the columns to the case's hourly table, after any that another table has given."""
    if kind == "profiles":
        for column in columns:
            column.measure = state.profile_units.get(column.header, column.measure)
        if "renewables" not in state.reading.found:
            _create_plants(state, hourly, [column for column in columns if not column.owner])
    check_owners(hourly.table, kind, columns)

    faults_before = len(hourly.faults)
    if kind == "profiles":
        series = read_profiles(hourly, columns, _plant_capacities(state))
    else:
        blank = float(SERIES[kind].cell.default)
        series = {}
        for column in columns:
            values = hourly.read(column, blank)
            if column.owner in series:  # a second load at the same bus
                values = [sum(pair) for pair in zip(series[column.owner], values, strict=True)]
            series[column.owner] = values
    if kind == "bus_load":
        _compare_with_demand(state, hourly, series)
    if hourly.faults:
        raise CaseError(hourly.faults[: faults_before + MAX_FAULTS])

    frames = state.reading.frames
    existing = {}
    if kind in frames and kind in state.series_started:
        existing = frames[kind].to_dict("list")
    state.series_started.add(kind)
    repeated = sorted(series.keys() & (existing.keys() - {"hour"}))
    if repeated:
        message = f"another table has a profile for {listing(repeated)} too"
        raise refusal(hourly.table.place, message)
    frames[kind] = pd.DataFrame({"hour": range(1, len(hourly.hours) + 1), **existing, **series})


def _plant_capacities(state: ImportState) -> dict[str, float]:
    """Each renewable plant's p_max in MW, by name, where that is a number."""
    plants = state.frame("renewables")
    rows = zip(plants["name"], plants.get("p_max", ()), strict=False)
    return {name: p_max for name, p_max in rows if isinstance(p_max, float)}


def _create_plants(state: ImportState, hourly: HourlyReader, columns: list[RawColumn]) -> None:
    """Make a renewable plant for each column of output in MW, with its peak as its p_max."""
    titled_as_renewable = kind_by_title(hourly.table) == "renewables"
    plants = []
    for column in columns:
        measure = measure_of(column.measure)
        if measure:
            is_output = bool(measure.power)
        else:
            is_renewable = titled_as_renewable or column.by_hand
            is_output = is_renewable and max(column.numbers, default=0) > 1
        if is_output:
            name = column.label.partition("(")[0].strip() or column.label
            column.owner = name
            column.measure = column.measure or "MW"
            peak = max(hourly.read(column))
            plants.append({"name": name, "fuel": fuel_from_name(name), "p_max": peak})
    if plants:
        rows = [*state.frame("renewables").to_dict("records"), *plants]
        state.reading.frames["renewables"] = pd.DataFrame(rows, dtype=object)
        state.reading.allow_skipping("renewables")
        names = listing([str(plant["name"]) for plant in plants])
        hourly.notify(
            f"{names}: read as the MW of a renewable plant with no bus, whose p_max is its peak"
        )


def _compare_with_demand(
    state: ImportState, hourly: HourlyReader, bus_loads: dict[str, list[float]]
) -> None:
    """Give a notice if the buses' MW miss the demand by more than 0.1% in some hour."""
    totals = [sum(loads) for loads in zip(*bus_loads.values(), strict=True)]
    demand = pd.to_numeric(state.frame("load")["demand"], errors="coerce")
    if has_exact_name(hourly.table, "bus_load"):
        return  # in the case format they are weights, on any scale
    if max(totals) <= _MAX_PERCENT_TOTAL < demand.max() / 2:
        return  # shares or percentages, not MW
    mismatched = [
        hour
        for hour, (total, mw) in enumerate(zip(totals, demand, strict=False), 1)
        if abs(total - mw) > abs(mw) / 1000
    ]
    if mismatched:
        hourly.notify(
            f"the buses do not add up to the demand in {hours_text(mismatched)}; "
            "it is divided among them in proportion"
        )
