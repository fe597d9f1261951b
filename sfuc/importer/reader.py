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
_NAMES = listing(list(FIELDS), 12)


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
            _tell_unused(work, unread)
        with reading.collecting():
            assemble(work, name)
    reading.questions, reading.notices = list(interview.questions.values()), interview.notices
    return reading


def _take_all(work: Gathering, take: Sequence[str], *, required: bool) -> None:
    """Each step needs the names that those before it have read."""
    reading, load = work.reading, None
    wide = [
        f for f in work.files if "units" in take and (f.open_to_all or f.source.table != "load")
    ]
    wide = [file for file in wide if file.open_to_all or len(file.tables) > 1]
    if "units" in take:
        with reading.collecting():
            take_fleet(work, _files_for("units", work)[0])
    lists = sort_lists(work.free(wide), work.interview.answers)
    for tables in lists.values():
        work.claim(tables, used=False)
    if "units" in take and not work.fleet:
        with reading.collecting():
            _take_units(work, required=required)
    new_units = work.fleet or "units" in reading.frames.keys() | reading.found.keys()
    if new_units and "load" in take and _has_load(work):
        work.base = {kind: work.base[kind] for kind in KINDS if kind in work.base}
    _take_lists(work, lists)
    other_load = any(f.case or f.source.table == "load" for f in work.files) or "load" not in take
    series = find_series(work, work.free(wide), has_load=other_load)
    # Columns are matched to plants and buses by name, so they wait until those are read.
    unread = reading.found.keys() - reading.frames.keys()
    ready = unread.isdisjoint({"renewables", "buses", "lines"})
    ready = ready and not (work.fleet and "units" not in reading.frames)
    if "load" in take:
        with reading.collecting():
            load = (
                _take_load(work, set(series), required=required) if ready or not wide[1:] else None
            )
    for kind, tables in series.items():
        if ready and not ("load" in reading.found and "load" not in reading.frames):
            with reading.collecting():
                take_series(work, kind, tables, load)
        work.claim(tables)
    if "units" in take:
        with reading.collecting():
            _take_pins(work)


def _has_load(work: Gathering) -> bool:
    """Whether the files replace the load too, so that none of the current case is kept."""
    files, meant = _files_for("load", work)
    if work.interview.answers.get("load-table") == NONE:
        return False
    return meant or any(f.case for f in files) or any(score(t, "load") for t in work.free(files))


def _files_for(kind: str, work: Gathering) -> tuple[list[File], bool]:
    """The files in which to look for a table, and whether the user has said that it is there."""
    meant = [file for file in work.files if file.source.table == kind and not file.open_to_all]
    return meant or [file for file in work.files if file.open_to_all], bool(meant)


def _whole_case(kind: str, files: list[File]) -> Tables | None:
    cases = [f.case for f in files if f.case and (kind == "load" or f.source.table != "load")]
    if len(cases) > 1:
        raise refusal(kind, "more than one whole case was given")
    return to_tables(cases[0]) if cases else None


def _choose(kind: str, work: Gathering, *, required: bool) -> Table | None:
    """The table of units or of load. If a whole case has it instead, that goes into the frames."""
    files, meant = _files_for(kind, work)
    tables, whole = work.free(files), _whole_case(kind, files)
    table = choose(kind, tables, work.interview, required=meant and not whole)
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
        others = [other for other in tables if other.place != table.place]
        work.claim(join_unit_tables(table, others))
    if not table.lines and not table.faults:
        raise refusal(table.place, f"there are headings but no rows of numbers for the {kind}")
    return table


def _take_units(work: Gathering, *, required: bool) -> None:
    def mapping() -> None:
        assert table is not None
        map_unit_columns(table, work.interview)
        question_scales(table)

    if (table := _choose("units", work, required=required)) and work.mapped(table, mapping):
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
    if found := choose("pins", tables, work.interview, required=False):
        work.used.add(found.place)
        work.reading.found["pins"] = found
        if work.mapped(found, lambda: assign_roles(found, "pins", work.interview)):
            cells = {c.role: list(map(text_of, c.cells)) for c in found.columns if c.role}
            work.reading.frames["pins"] = pd.DataFrame(cells, dtype=object)


def _tell_unused(work: Gathering, unread: list[str]) -> None:
    files, used = work.files, work.used
    replaced = {file.source.table for file in files}
    for file in files:
        spare = [table for table in file.tables if table.place not in used and table.lines]
        spare = [table for table in spare if file.source.table or table.sheet.name not in replaced]
        for table in spare[:10]:
            headings = listing([repr(c.header or c.sample) for c in table.columns], 3)
            work.interview.tell(table.place, f"this table was not used ({headings})")
    unread = unread + [place for file in files for place in file.unread]
    for place in unread[:10] + [f"{len(unread) - 10} more"] * (len(unread) > 10):
        work.interview.tell(place, f"this was not used; a case's tables are named {_NAMES}")
    idle = (f for f in files if not f.case and used.isdisjoint(t.place for t in f.tables))
    work.reading.unused = [file.source.name for file in idle if file.tables]
