"""Make the imported tables agree with each other, and with those kept from the current case."""

import pandas as pd

from sfuc.case import Tables
from sfuc.case.fields import FIELDS, OPTIONAL, SERIES, references_to
from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal
from sfuc.importer.cells.name_matching import NameMatcher
from sfuc.importer.series_tables import fuel_from_name
from sfuc.importer.state import ImportState
from sfuc.importer.table_groups import NETWORK_TABLES, REQUIRED_TABLES
from sfuc.importer.tables.classify import has_exact_name, kind_by_title
from sfuc.importer.tables.sizes import table_omission


def reconcile_tables(state: ImportState) -> None:
    """Complete ``state.reading.frames``, with a notice for whatever the user might not expect."""
    reading = state.reading
    _keep_current_tables(state)
    for kind in state.skipped:
        reading.frames.pop(kind, None)
    if len(reading.frames.get("lines", ())):
        _reconcile_network(state)
    else:
        read = [kind for kind in NETWORK_TABLES if kind in reading.found and kind in reading.frames]
        if read:
            state.dialog.notify(read[0], "the case has no lines, so every bus is ignored")
    _report_plants_without_profiles(state)
    _report_carbon_price_without_effect(state)


def _keep_current_tables(state: ImportState) -> None:
    """If the files lack the units or the load, the current case supplies every table they lack."""
    reading, base = state.reading, state.base
    imported = set(reading.frames)
    if base:
        reading.kept = [kind for kind in REQUIRED_TABLES if kind not in imported]
    if not reading.kept:
        return
    for kind in reading.kept:
        reading.frames[kind] = base[kind]
    for kind in OPTIONAL:
        if len(base.get(kind, ())):
            _keep_optional_table(state, kind, imported)
    for kind in reading.carried:
        reading.allow_skipping(kind)
    keeps_bus_shares = "lines" in reading.carried and "bus_load" not in imported | state.skipped
    if "load" in imported and keeps_bus_shares:
        text = "the new load is divided among the buses as the current case's is"
        state.dialog.notify("load", text)


def _keep_optional_table(state: ImportState, kind: str, imported: set[str]) -> None:
    frames, current = state.reading.frames, state.base[kind]
    if kind in SERIES:
        current = _without_orphaned_columns(kind, current, frames)
    if kind in imported:
        if kind == "profiles" and len(current) == len(frames[kind]):
            # New profiles replace only those of the same plants.
            frames[kind] = pd.DataFrame(current.to_dict("list") | frames[kind].to_dict("list"))
        return
    if kind == "bus_load" and "buses" in imported:
        return  # the new buses bring their own shares of the load
    if kind not in SERIES and any(field.name == "hour" for field in FIELDS[kind]):
        frames[kind] = _without_orphaned_rows(state, kind, current)
        return
    frames[kind] = current
    if len(current):
        state.reading.carried.append(kind)


def _without_orphaned_columns(kind: str, series: pd.DataFrame, frames: Tables) -> pd.DataFrame:
    """An hourly table without the columns of plants or buses that are no longer in the case."""
    owners = set(frames.get(SERIES[kind].owner, {}).get("name", ()))
    columns = [name for name in series if name in owners]
    return series[["hour", *columns]] if columns else pd.DataFrame()


def _without_orphaned_rows(state: ImportState, kind: str, rows: pd.DataFrame) -> pd.DataFrame:
    """A table such as the pins, without the rows whose unit or hour is no longer in the case."""
    units, load = state.reading.frames["units"], state.reading.frames["load"]
    default_names = [f"U{number}" for number in range(1, len(units) + 1)]
    unit_names = list(units.get("name", default_names))
    hours = pd.to_numeric(rows["hour"], errors="coerce")
    fits = hours.between(1, len(load)).fillna(False)
    for table, column in references_to("units"):
        if table == kind:
            fits &= rows[column].isin(unit_names)
    dropped = int((~fits).sum())
    if dropped:
        text = f"{dropped} of the {kind} had to be removed: the case no longer has the unit or hour"
        state.dialog.notify(kind, text)
    return rows[fits]


def _reconcile_network(state: ImportState) -> None:
    frames, found = state.reading.frames, state.reading.found
    line_ends = list(dict.fromkeys(state.line_ends()))
    if "buses" not in frames:
        if "bus_load" not in frames:
            _drop_incidental_lines(state)
            return
        frames["buses"] = pd.DataFrame({"name": line_ends}, dtype=object)
    _add_buses_without_load(state, line_ends)

    buses = NameMatcher(frames["buses"].get("name", ()))
    for kind, column in references_to("buses"):
        if len(frames.get(kind, ())):
            _match_bus_names(state, kind, column, buses)

    demand_is_a_sum = "load" in found and len(found["load"].columns_with_role("demand")) > 1
    if demand_is_a_sum and "bus_load" not in frames:
        text = "its columns name no buses, so their sum is divided by the buses' load_share"
        state.dialog.notify(found["load"].place, text)


def _drop_incidental_lines(state: ImportState) -> None:
    """Without buses, lines under another name are dropped. Under their own, they are a fault."""
    lines = state.reading.found.get("lines")
    if lines is None or has_exact_name(lines, "lines"):
        return
    dialog = state.dialog
    dialog.notices = [notice for notice in dialog.notices if notice.place != lines.place]
    text = "the lines are not used, as no table gives each bus and its load_share"
    dialog.leave_out(lines.place, text, table_omission(lines, "no table says where the load is"))
    del state.reading.frames["lines"]
    state.reading.optional.remove("lines")


def _add_buses_without_load(state: ImportState, line_ends: list[str]) -> None:
    """A table of loads that serves as the table of buses leaves out the buses that have none."""
    frames, table = state.reading.frames, state.reading.found.get("buses")
    buses = NameMatcher(frames["buses"].get("name", ()))
    missing = [name for name in line_ends if not buses.find(name)]
    if missing and buses.names and table and kind_by_title(table) != "buses":
        added = pd.DataFrame({"name": missing}, dtype=object)
        frames["buses"] = pd.concat([frames["buses"], added], ignore_index=True)
        text = f"buses that only the lines name have no load: {listing(missing)}"
        state.dialog.notify(table.place, text)


def _match_bus_names(state: ImportState, kind: str, column: str, buses: NameMatcher) -> None:
    """Rewrite a column's bus names as the table of buses spells them: "Bus 01" may be "1"."""
    reading = state.reading
    written = state.names(kind, column)
    if column == "bus" and not written:
        place = reading.found[kind].place if kind in reading.found else kind
        message = (
            "a bus is required in each row, since the case has lines; give one, or skip the lines"
        )
        raise refusal(place, message)
    renamed = {}
    for name in written:
        match = buses.find(name)
        if match is not None and match != name:
            renamed[name] = match
    if renamed:
        frame = reading.frames[kind]
        reading.frames[kind] = frame.assign(**{column: frame[column].replace(renamed)})
        name, match = next(iter(renamed.items()))
        text = f"bus names were matched to those in the table of buses: {name!r} is {match!r}"
        state.dialog.notify(kind, text)


def _report_plants_without_profiles(state: ImportState) -> None:
    frames, found = state.reading.frames, state.reading.found
    if "renewables" not in found or "renewables" not in frames:
        return
    profiles = frames.get("profiles", ())
    with_profile = set(profiles) if len(profiles) else set()
    without_profile = [
        str(plant.get("name"))
        for plant in frames["renewables"].to_dict("records")
        if fuel_from_name(f"{plant.get('fuel')} {plant.get('name')}") in ("wind", "solar")
        and plant.get("name") not in with_profile
    ]
    if without_profile:
        names = listing(without_profile)
        text = f"no profile is given for {names}, so p_max is available in every hour"
        state.dialog.notify(found["renewables"].place, text)


def _report_carbon_price_without_effect(state: ImportState) -> None:
    frames, found = state.reading.frames, state.reading.found
    if "system" not in found or "system" not in frames:
        return
    has_price = any(frames["system"].get("carbon_price", ()))
    if has_price and not any(frames["units"].get("co2_rate", pd.Series()).dropna()):
        text = "no unit has a co2_rate, so the carbon price changes nothing"
        state.dialog.notify(found["system"].place, text)
