"""Make the tables of a reading fit each other, and those that the current case supplies."""

import pandas as pd

from sfuc.case import Tables
from sfuc.case.fields import OPTIONAL, SERIES
from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal
from sfuc.importer.cells.titles import Names
from sfuc.importer.gathering import Gathering
from sfuc.importer.reading import KINDS
from sfuc.importer.tables.sorting import has_own_name, titled
from sfuc.importer.wider import NETWORK, fuel_of

_AT_BUSES = dict.fromkeys(("units", "renewables", "storage"), ("bus",))
_PLACED = {**_AT_BUSES, "lines": ("from_bus", "to_bus")}


def fit(work: Gathering) -> None:
    """Complete ``frames``, and say whatever a reader of the tables might not expect."""
    _carry_over(work)
    frames = work.reading.frames
    for kind in work.skipped:
        frames.pop(kind, None)
    if len(frames.get("lines", ())):
        _fit_network(work)
    elif idle := [kind for kind in NETWORK if kind in work.reading.found and kind in frames]:
        work.interview.tell(idle[0], "the case has no lines, so every bus is ignored")
    _tell_of_plants(work)


def _carry_over(work: Gathering) -> None:
    reading, base, tell = work.reading, work.base, work.interview.tell
    frames, fresh = reading.frames, set(reading.frames)
    reading.kept = [kind for kind in KINDS if kind not in frames] if base else []
    if not reading.kept:
        return
    frames |= {kind: base[kind] for kind in reading.kept}
    for kind in OPTIONAL:
        if not len(frame := base.get(kind, ())):
            continue
        if kind in SERIES:
            frame = _fitting_series(kind, frame, frames)
        if kind == "pins" and kind not in fresh:
            frames[kind] = _fitting_pins(frame, work)
        elif kind == "profiles" and kind in fresh and len(frame) == len(frames[kind]):
            frames[kind] = pd.DataFrame(frame.to_dict("list") | frames[kind].to_dict("list"))
        elif kind not in fresh and not (kind == "bus_load" and "buses" in fresh):
            frames[kind] = frame
            reading.carried += [kind] * bool(len(frame))
    reading.optional += [kind for kind in reading.carried if kind not in reading.optional]
    if "load" in fresh and "lines" in reading.carried and "bus_load" not in fresh | work.skipped:
        tell("load", "the new load is divided among the buses as the current case's is")


def _fitting_series(kind: str, frame: pd.DataFrame, frames: Tables) -> pd.DataFrame:
    """Without the columns of plants or buses that have been replaced."""
    names = set(frames.get(SERIES[kind].owner, {}).get("name", ()))
    columns = [name for name in frame if name in names]
    return frame[["hour", *columns]] if columns else pd.DataFrame()


def _fitting_pins(pins: pd.DataFrame, work: Gathering) -> pd.DataFrame:
    units, load = (work.reading.frames[kind] for kind in KINDS)
    names = units["name"] if "name" in units else [f"U{j + 1}" for j in range(len(units))]
    hours = pd.to_numeric(pins["hour"], errors="coerce")
    fits = pins["unit"].isin(list(names)) & hours.between(1, len(load)).fillna(False)
    if dropped := int((~fits).sum()):
        text = f"{dropped} of the pins had to go, as the unit or the hour is gone"
        work.interview.tell("pins", text)
    return pins[fits]


def _fit_network(work: Gathering) -> None:
    frames, found, tell = work.reading.frames, work.reading.found, work.interview.tell
    ends = dict.fromkeys(work.names("lines", "from_bus", "to_bus"))
    if "buses" not in frames and "bus_load" in frames:
        frames["buses"] = pd.DataFrame({"name": list(ends)}, dtype=object)
    if "buses" not in frames:
        if "lines" in found and not has_own_name(found["lines"], "lines"):
            place, notices = found["lines"].place, work.interview.notices
            notices[:] = [notice for notice in notices if notice.place != place]
            tell(place, "the lines are not used, as no table gives each bus and its load_share")
            del frames["lines"]
        return
    buses = Names(frames["buses"].get("name", ()))
    missing = [name for name in ends if not buses.find(name)]
    # A list of loads, under another name, leaves out the buses that have none.
    if missing and buses.all and "buses" in found and titled(found["buses"]) != "buses":
        more = pd.DataFrame({"name": missing}, dtype=object)
        frames["buses"] = pd.concat([frames["buses"], more], ignore_index=True)
        buses = Names(frames["buses"]["name"])
        tell(
            found["buses"].place, f"buses that only the lines name have no load: {listing(missing)}"
        )
    for kind, columns in _PLACED.items():
        for column in columns if len(frames.get(kind, ())) else ():
            _match_buses(work, kind, column, buses)
    demands = found["load"].having("demand") if "load" in found else []
    if len(demands) > 1 and "bus_load" not in frames:
        text = "its columns name no buses, so their sum is divided by the buses' load_share"
        tell(found["load"].place, text)


def _match_buses(work: Gathering, kind: str, column: str, buses: Names) -> None:
    frame = work.reading.frames[kind]
    if column == "bus" and not work.names(kind, column):
        place = work.reading.found[kind].place if kind in work.reading.found else kind
        message = (
            "a bus is required in each row, since the case has lines; give one, or skip the lines"
        )
        raise refusal(place, message)
    other = {
        old: new for old in work.names(kind, column) if (new := buses.find(old)) not in (old, None)
    }
    if other:
        work.reading.frames[kind] = frame.assign(**{column: frame[column].replace(other)})
        old, new = next(iter(other.items()))
        work.interview.tell(kind, f"buses were matched by their names' sense: {old!r} is {new!r}")


def _tell_of_plants(work: Gathering) -> None:
    frames, found, tell = work.reading.frames, work.reading.found, work.interview.tell
    if "renewables" in found and "renewables" in frames:
        profiled = set(frames.get("profiles", ())) if len(frames.get("profiles", ())) else set()
        flat = [
            str(row.get("name"))
            for row in frames["renewables"].to_dict("records")
            if fuel_of(f"{row.get('fuel')} {row.get('name')}") in ("wind", "solar")
            if row.get("name") not in profiled
        ]
        if flat:
            text = f"no profile is given for {listing(flat)}, so p_max is on offer in every hour"
            tell(found["renewables"].place, text)
    if "system" in found and "system" in frames:
        priced = any(frames["system"].get("carbon_price", ()))
        if priced and not any(frames["units"].get("co2_rate", pd.Series()).dropna()):
            tell(
                found["system"].place, "no unit has a co2_rate, so the carbon price changes nothing"
            )
