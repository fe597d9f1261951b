"""The steps of an import that find and read the thermal units and the load."""

from contextlib import suppress
from functools import partial

from sfuc.case import CaseError, Tables, to_tables
from sfuc.case.fields import FIELDS
from sfuc.case.headings import field_labelled
from sfuc.formats.limits import refusal
from sfuc.importer.cells.name_matching import NameMatcher
from sfuc.importer.input_files import InputFile
from sfuc.importer.questions import ImportDialog, UnansweredError
from sfuc.importer.series_tables import bus_names, plant_names, read_series_in_load_table
from sfuc.importer.sheets.raw_table import RawTable
from sfuc.importer.state import ImportState, tables_in
from sfuc.importer.tables.choose_table import NO_TABLE, choose_table, table_score
from sfuc.importer.tables.classify import column_owners
from sfuc.importer.tables.hourly import HourlyReader
from sfuc.importer.tables.initial_state import with_full_headings
from sfuc.importer.tables.joining import join_unit_tables
from sfuc.importer.tables.load import load_frame
from sfuc.importer.tables.load_columns import map_load_columns
from sfuc.importer.tables.mapping import question_measures_in_notes, question_scales
from sfuc.importer.tables.unit_columns import map_unit_columns
from sfuc.importer.tables.units import units_frame

_LOAD_FIELDS = {field.name for field in FIELDS["load"]}


def read_units(state: ImportState, *, required: bool) -> None:
    """Put the thermal units into ``state.reading``. If ``required``, the files must have them."""
    table = _find_table(state, "units", required=required)
    if table and state.map_columns("units", table, partial(_map_units, table, state.dialog)):
        state.reading.frames["units"] = units_frame(table, state.dialog)


def read_load(
    state: ImportState, series_elsewhere: set[str], *, required: bool
) -> HourlyReader | None:
    """Put the load into ``state.reading``, with any profiles or load by bus in the same table.

    Args:
        state: The import, after the renewable plants and the buses have been read.
        series_elsewhere: The hourly tables, such as "profiles", that have a table of their own.
        required: Whether the files must have the load.

    Returns:
        The reader of the load's table, which knows the hours that were picked from it. ``None`` if
        there is no such table, or if one of its columns is unclear.
    """
    table = _find_table(state, "load", required=required)
    if table is None:
        return None
    plants, buses = plant_names(state), bus_names(state)
    _set_column_owners(table, plants, buses)
    if not state.map_columns("load", table, partial(_map_load, table, state.dialog, plants, buses)):
        return None
    frame, hourly = load_frame(table, state.dialog, buses)
    if hourly.faults:
        state.reading.frames_with_gaps["load"] = frame
        raise CaseError(hourly.faults)
    state.reading.frames["load"] = frame
    read_series_in_load_table(state, hourly, series_elsewhere)
    return hourly


def files_have_load(state: ImportState) -> bool:
    """Whether the files in ``state`` hold a load to replace that of the current case."""
    if state.dialog.answers.get("load-table") == NO_TABLE:
        return False
    files = state.files_to_search("load")
    if state.files_given_for("load") or any(file.case for file in files):
        return True
    return any(table_score(table, "load") for table in state.unclaimed_tables(files))


def whole_case_tables(kind: str, files: list[InputFile]) -> Tables | None:
    """The tables of the one whole case in ``files`` that may supply the table named ``kind``.

    A case that the user gave as the load supplies nothing else.
    """
    cases = [
        file.case for file in files if file.case and (kind == "load" or file.source.table != "load")
    ]
    if len(cases) > 1:
        raise refusal(kind, "more than one whole case was given")
    return to_tables(cases[0]) if cases else None


def _find_table(state: ImportState, kind: str, *, required: bool) -> RawTable | None:
    """The table of units or of load. If a whole case has it instead, that goes into the frames."""
    files = state.files_to_search(kind)
    candidates = tables_in(files)
    whole_case = whole_case_tables(kind, files)
    must_choose = bool(state.files_given_for(kind)) and not whole_case
    table = choose_table(kind, candidates, state.dialog, state.claimed_places, required=must_choose)
    if table is None:
        if whole_case:
            state.reading.frames[kind] = whole_case[kind]
        elif required:
            message = f"no {kind} table was found"
            if candidates:
                wanted = "p_max and a cost" if kind == "units" else "hour and demand"
                message += f"; one needs columns such as {wanted}"
            raise refusal(kind, message)
        return None

    state.used_places.add(table.place)
    state.reading.found[kind] = table
    if kind == "units":
        others = [other for other in state.unclaimed_tables(files) if other.place != table.place]
        state.claim(join_unit_tables(table, [with_full_headings(other) for other in others]))
    if not table.lines and not table.faults:
        raise refusal(table.place, f"there are headings but no rows of numbers for the {kind}")
    return table


def _map_units(table: RawTable, dialog: ImportDialog) -> None:
    map_unit_columns(table, dialog)
    question_scales(table)
    question_measures_in_notes(table, "units")


def _set_column_owners(table: RawTable, plants: NameMatcher, buses: NameMatcher) -> None:
    """Mark the columns that are named after a plant or a bus. sfuc's own headings win."""
    plant_of, bus_of = column_owners(table, plants), column_owners(table, buses)
    for column, plant, bus in zip(table.columns, plant_of, bus_of, strict=True):
        if column.header in _LOAD_FIELDS or field_labelled("load", column.header, any_case=True):
            column.owner = ""
        else:
            column.owner = plant or bus or ""


def _map_load(
    table: RawTable, dialog: ImportDialog, plants: NameMatcher, buses: NameMatcher
) -> None:
    try:
        map_load_columns(table, dialog, plants)
    except UnansweredError:
        _ask_about_time_early(table, dialog, plants, buses)
        raise
    question_scales(table)
    question_measures_in_notes(table, "load")


def _ask_about_time_early(
    table: RawTable, dialog: ImportDialog, plants: NameMatcher, buses: NameMatcher
) -> None:
    """Ask about the start and the series together with the question of which column is the demand.

    Those questions are the same whichever column it is, so a trial with the first finds them.
    """
    first_option = next(iter(dialog.questions["load-column"].options))
    trial = ImportDialog({**dialog.answers, "load-column": first_option})
    copy = table.copy_without_roles()
    with suppress(UnansweredError, CaseError):
        map_load_columns(copy, trial, plants)
        load_frame(copy, trial, buses)
    for key in ("series", "start"):
        if key in trial.questions:
            dialog.questions[key] = trial.questions[key]
