"""The one importer behind upload, paste and the command line: files and answers in, a case out.

This module fixes the order of the steps. Each step that meets an open question or a fault ends
by itself, and the others go on (see ``Reading.collecting``).
"""

from collections.abc import Mapping, Sequence

from sfuc.case import Tables
from sfuc.case.fields import OPTIONAL, SERIES
from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal
from sfuc.importer.build_case import build_case
from sfuc.importer.exact_case import ask_about_total_rows, read_exact_case
from sfuc.importer.generator_tables import read_generator_tables
from sfuc.importer.input_files import open_file
from sfuc.importer.optional_tables import read_component_tables, read_pins
from sfuc.importer.questions import ImportDialog
from sfuc.importer.reading import Reading
from sfuc.importer.required_tables import files_have_load, read_load, read_units
from sfuc.importer.series_tables import find_series_tables, read_series_tables
from sfuc.importer.sheets.raw_table import RawTable
from sfuc.importer.sources import (
    Source,
    is_genx_settings,
    is_name_file,
    saved_last_rows,
    saved_name,
    unpack,
)
from sfuc.importer.specified_formats import group_folders
from sfuc.importer.state import ImportState
from sfuc.importer.table_groups import REQUIRED_TABLES, with_dependants
from sfuc.importer.tables.classify import classify_tables
from sfuc.importer.unused_inputs import account_for_inputs

__all__ = ["Reading", "read"]


def read(
    sources: Sequence[Source],
    answers: Mapping[str, str] | None = None,
    *,
    name: str = "",
    base: Tables | None = None,
    take: Sequence[str] = REQUIRED_TABLES,
) -> Reading:
    """Read the files as far as the answers allow. Bad input never raises an exception.

    Args:
        sources: The files, archives or pasted texts.
        answers: The user's answers, by the question's key.
        name: The name to give the case, unless sfuc saved one with its tables.
        base: The current case's tables. A table that the sources lack, or that is not in
            ``take``, is kept from here.
        take: Which of "units" and "load" to read. The optional tables come with the units.

    Returns:
        The case, or else the open questions and the faults; and notices in either event.
    """
    reading, dialog = Reading(), ImportDialog(answers or {})
    state = ImportState(reading=reading, dialog=dialog, base=base or {}, take=take)
    unread_files = _open_files(state, sources, take)
    reading.questions = list(dialog.questions.values())
    if not reading.faults and not reading.open_questions:
        if not read_exact_case(state):
            _read_tables(state, take, required=base is None or len(take) == 1)
        reading.questions = list(dialog.questions.values())
        with reading.collecting():
            account_for_inputs(state, unread_files)
        reading.questions = list(dialog.questions.values())
        with reading.collecting():
            build_case(state, state.saved_name or name)
    reading.questions = list(dialog.questions.values())
    reading.notices = dialog.notices
    return reading


def _open_files(state: ImportState, sources: Sequence[Source], take: Sequence[str]) -> list[Source]:
    """Fill in ``state.files``, and return the files that are not to be opened."""
    reading = state.reading
    unpacked: list[Source] = []
    for source in sources:
        with reading.collecting():
            unpacked += unpack(source)
    state.saved_name = saved_name(unpacked)
    to_open = []
    for source in unpacked:
        if is_genx_settings(source.name):
            state.genx_settings = source
        elif not source.unread and not is_name_file(source.name):
            to_open.append(source)
    with reading.collecting():
        to_open = list(group_folders(to_open))
        state.skipped = _skipped_tables(state.dialog)
    other_load = len(to_open) > 1 or "load" not in take
    last_rows = saved_last_rows(unpacked)
    for source in to_open:
        with reading.collecting():
            file = open_file(source, state.dialog, other_load=other_load, saved_last_rows=last_rows)
            state.files.append(file)
    with reading.collecting():
        ask_about_total_rows(state)
    return [source for source in unpacked if source.unread]


def _skipped_tables(dialog: ImportDialog) -> set[str]:
    """The tables that the user leaves out, and those that depend on them."""
    names = {name.strip() for name in dialog.answers.get("skip", "").split(",")} - {""}
    unknown = sorted(names - set(OPTIONAL))
    if unknown:
        choices = listing(OPTIONAL, len(OPTIONAL), "or")
        raise refusal("skip", f"{unknown[0]!r} is not one of {choices}")
    return with_dependants(names)


def _read_tables(state: ImportState, take: Sequence[str], *, required: bool) -> None:
    """Read the tables in an order in which each finds the names that it refers to.

    If ``required``, it is a fault for a table in ``take`` to be missing from the files.
    """
    reading = state.reading
    series_tables: dict[str, list[RawTable]] = {}
    if "units" in take:
        _read_units_and_components(state, takes_load="load" in take, required=required)
        load_elsewhere = "load" not in take or any(
            file.case or file.source.table == "load" for file in state.files
        )
        series_tables = find_series_tables(state, load_elsewhere=load_elsewhere)

    names_known = _row_names_are_known(state)
    load = None
    if "load" in take and (names_known or state.files_given_for("load")):
        with reading.collecting():
            load = read_load(state, set(series_tables), required=required)

    load_is_pending = "load" in reading.found and "load" not in reading.frames
    if names_known and not load_is_pending:
        for kind, tables in series_tables.items():
            with reading.collecting():
                read_series_tables(state, kind, tables, load)

    if "units" in take:
        with reading.collecting():
            read_pins(state)


def _read_units_and_components(state: ImportState, *, takes_load: bool, required: bool) -> None:
    reading = state.reading
    with reading.collecting():
        read_generator_tables(state, state.files_to_search("units"))

    # The components' tables are set aside first, so that none is mistaken for the units.
    components = classify_tables(state.optional_candidates(), state.dialog.answers)
    for tables in components.values():
        state.claim(tables, used=False)
    if not state.has_generator_tables:
        with reading.collecting():
            read_units(state, required=required)

    has_new_units = state.has_generator_tables or reading.has("units")
    if has_new_units and takes_load and files_have_load(state):
        # New units with a new load are a new case, which keeps no optional table of the old one.
        state.base = {kind: state.base[kind] for kind in REQUIRED_TABLES if kind in state.base}
    read_component_tables(state, components)


def _row_names_are_known(state: ImportState) -> bool:
    """Whether the plants and buses are read, so that hourly columns can be matched to them."""
    reading = state.reading
    if state.has_generator_tables and "units" not in reading.frames:
        return False
    naming_tables = {series.owner for series in SERIES.values()} | {"lines"}
    unconverted = reading.found.keys() - reading.frames.keys()
    return unconverted.isdisjoint(naming_tables)
