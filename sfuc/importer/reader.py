"""The one reader behind upload, paste and the command line: files and answers in, a case out."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

import pandas as pd

from sfuc.case import CaseError, Tables, to_tables
from sfuc.case.fields import FIELDS, OPTIONAL
from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal
from sfuc.importer.assembly import assemble
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.cells.titles import Names
from sfuc.importer.exact import grouped
from sfuc.importer.fleets import take_fleet
from sfuc.importer.gathering import Gathering
from sfuc.importer.interview import Interview, UnansweredError
from sfuc.importer.leftovers import tell_unused
from sfuc.importer.opening import File, open_file
from sfuc.importer.reading import KINDS, Reading
from sfuc.importer.sheets.table import Table
from sfuc.importer.sources import Source, unpack
from sfuc.importer.tables.choosing import NONE, choose, missing_columns, score
from sfuc.importer.tables.hourly import Hourly
from sfuc.importer.tables.joining import join_unit_tables
from sfuc.importer.tables.load import load_frame
from sfuc.importer.tables.load_columns import map_load_columns
from sfuc.importer.tables.mapping import assign_roles, question_scales
from sfuc.importer.tables.sorting import has_own_name, owners_of, sort_lists
from sfuc.importer.tables.unit_columns import map_unit_columns
from sfuc.importer.tables.units import units_frame
from sfuc.importer.wider import (
    NETWORK,
    bus_names,
    find_series,
    plant_names,
    series_in_load,
    take_list,
    take_series,
)

__all__ = ["KINDS", "Reading", "read"]

_LOAD_FIELDS = {field.name for field in FIELDS["load"]}


def read(
    sources: Sequence[Source],
    answers: Mapping[str, str] | None = None,
    *,
    name: str = "",
    base: Tables | None = None,
    take: Sequence[str] = KINDS,
) -> Reading:
    """Read as far as the answers allow. It never raises for bad input.

    A table that the sources lack, or that is not in ``take``, is kept from ``base``.
    """
    reading, interview = Reading(), Interview(answers or {})
    work = Gathering([], reading, interview, base or {})
    inner: list[Source] = []
    for source in sources:
        with reading.collecting():
            inner += unpack(source)
    unread = [source.name for source in inner if source.unread]
    with reading.collecting():
        inner = list(grouped([source for source in inner if not source.unread]))
        work.read_skips()
    for source in (source for source in inner if not source.unread):
        with reading.collecting():
            other_load = len(inner) > 1 or "load" not in take
            work.files.append(open_file(source, interview, other_load=other_load))
    if not reading.faults and all(q.answer is not None for q in interview.questions.values()):
        _take_all(work, take, required=base is None or len(take) == 1)
        reading.questions = list(interview.questions.values())
        if not (reading.waiting or reading.faults):
            tell_unused(work, unread)
        with reading.collecting():
            assemble(work, name)
    reading.questions, reading.notices = list(interview.questions.values()), interview.notices
    return reading


def _take_all(work: Gathering, take: Sequence[str], *, required: bool) -> None:
    """Each step needs the names that those before it have read."""
    reading, load = work.reading, None
    lists: dict[str, list[Table]] = {}
    series: dict[str, list[Table]] = {}
    if "units" in take:
        with reading.collecting():
            take_fleet(work, work.files_for("units")[0])
        lists = sort_lists(work.spare(), work.interview.answers)
        work.claim((table for tables in lists.values() for table in tables), used=False)
        with reading.collecting():
            _take_units(work, required=required)
        new_units = work.fleet or "units" in reading.frames.keys() | reading.found.keys()
        if new_units and "load" in take and _has_load(work):
            work.base = {kind: work.base[kind] for kind in KINDS if kind in work.base}
        _take_lists(work, lists)
        other_load = any(f.case or f.source.table == "load" for f in work.files)
        series = find_series(work, work.spare(), has_load=other_load or "load" not in take)
    # Columns are matched to plants and buses by name, so they wait until those are read.
    unread = reading.found.keys() - reading.frames.keys()
    ready = unread.isdisjoint({"renewables", "buses", "lines"})
    ready = ready and not (work.fleet and "units" not in reading.frames)
    if "load" in take and (ready or work.files_for("load")[1]):
        with reading.collecting():
            load = _take_load(work, set(series), required=required)
    for kind, tables in series.items():
        if ready and ("load" in reading.frames or "load" not in reading.found):
            with reading.collecting():
                take_series(work, kind, tables, load)
    if "units" in take:
        with reading.collecting():
            _take_pins(work)


def _has_load(work: Gathering) -> bool:
    """Whether the files replace the load too, so that none of the current case is kept."""
    files, meant = work.files_for("load")
    if work.interview.answers.get("load-table") == NONE:
        return False
    return meant or any(f.case for f in files) or any(score(t, "load") for t in work.free(files))


def _whole_case(kind: str, files: list[File]) -> Tables | None:
    cases = [f.case for f in files if f.case and (kind == "load" or f.source.table != "load")]
    if len(cases) > 1:
        raise refusal(kind, "more than one whole case was given")
    return to_tables(cases[0]) if cases else None


def _choose(kind: str, work: Gathering, *, required: bool) -> Table | None:
    """The table of units or of load. If a whole case has it instead, that goes into the frames."""
    files, meant = work.files_for(kind)
    tables, whole = [table for file in files for table in file.tables], _whole_case(kind, files)
    table = choose(kind, tables, work.interview, work.spoken_for, required=meant and not whole)
    if table is None:
        if whole:
            work.reading.frames[kind] = whole[kind]
        elif required:
            wanted = "p_max and a cost" if kind == "units" else "hour and demand"
            hint = f"; one needs columns such as {wanted}" * bool(tables)
            raise refusal(kind, f"no {kind} table was found{hint}")
        return None
    work.used.add(table.place)
    work.reading.found[kind] = table
    if kind == "units":
        others = [other for other in work.free(files) if other.place != table.place]
        work.claim(join_unit_tables(table, others))
    if not table.lines and not table.faults:
        raise refusal(table.place, f"there are headings but no rows of numbers for the {kind}")
    return table


def _take_units(work: Gathering, *, required: bool) -> None:
    def mapping() -> None:
        assert table is not None
        map_unit_columns(table, work.interview)
        question_scales(table)

    table = None if work.fleet else _choose("units", work, required=required)
    if table and work.mapped(table, mapping):
        work.reading.frames["units"] = units_frame(table, work.interview)
        work.tell_unused_columns(table)


def _take_lists(work: Gathering, lists: dict[str, list[Table]]) -> None:
    reading = work.reading
    with reading.collecting():
        for kind, frame in (_whole_case("units", work.files) or {}).items():
            if kind in OPTIONAL and "units" in reading.frames.keys() | reading.found.keys():
                reading.frames.setdefault(kind, frame)
                reading.optional += [kind] * bool(len(frame))
    placed = "units" not in reading.frames or work.names("units", "bus")
    if not placed and "lines" in lists and not has_own_name(lists["lines"][0], "lines"):
        work.interview.tell(lists["lines"][0].place, "the lines are not used: no unit has a bus")
        lists = {kind: tables for kind, tables in lists.items() if kind not in NETWORK}
    for kind, tables in lists.items():
        with reading.collecting():
            take_list(work, kind, tables)


def _take_load(work: Gathering, series: set[str], *, required: bool) -> Hourly | None:
    table, interview = _choose("load", work, required=required), work.interview
    if table is None:
        return None
    plants, buses = plant_names(work), bus_names(work)
    owners = zip(table.columns, owners_of(table, plants), owners_of(table, buses), strict=True)
    for column, plant, bus in owners:
        column.owner = "" if column.header in _LOAD_FIELDS else plant or bus or ""

    def mapping() -> None:
        try:
            map_load_columns(table, interview, plants)
        except UnansweredError:
            _look_ahead(table, interview, plants, buses)
            raise
        question_scales(table)

    if not work.mapped(table, mapping):
        return None
    frame, hourly = load_frame(table, interview, buses)
    (work.reading.flawed if hourly.faults else work.reading.frames)["load"] = frame
    if hourly.faults:
        raise CaseError(hourly.faults)
    series_in_load(work, hourly, series)
    work.tell_unused_columns(table)
    return hourly


def _look_ahead(table: Table, interview: Interview, plants: Names, buses: Names) -> None:
    """Whichever column is the demand, the same questions about time follow: ask them now too."""
    first = next(iter(interview.questions["load-column"].options))
    trial, copy = Interview({**interview.answers, "load-column": first}), table.unread()
    with suppress(UnansweredError, CaseError):
        map_load_columns(copy, trial, plants)
        load_frame(copy, trial, buses)
    later = {key: trial.questions[key] for key in trial.questions.keys() & {"start", "series"}}
    interview.questions.update(later)


def _take_pins(work: Gathering) -> None:
    tables = work.free(work.files)
    for table in tables:
        if has_own_name(table, "pins") and table.lines and missing_columns(table, "pins"):
            needed = listing([field.name for field in FIELDS["pins"] if field.required])
            raise refusal(table.place, f"pins need the columns {needed}")
    if found := choose("pins", tables, work.interview, set(), required=False):
        work.used.add(found.place)
        work.reading.found["pins"] = found
        if work.mapped(found, lambda: assign_roles(found, "pins", work.interview)):
            cells = {c.role: list(map(text_of, c.cells)) for c in found.columns if c.role}
            work.reading.frames["pins"] = pd.DataFrame(cells, dtype=object)
