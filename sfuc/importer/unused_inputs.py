"""Give a notice for every table, sheet and file that contributed nothing to the case."""

from pathlib import PurePosixPath

from sfuc.case.fields import TABLES
from sfuc.common.phrases import listing
from sfuc.importer.cells.table_names import table_named
from sfuc.importer.state import ImportState

_MAX_NOTICES = 10  # of unused tables in one file, and of unread files and sheets


def report_unused_inputs(state: ImportState, unread_files: list[str]) -> None:
    """Add the notices, and set ``state.reading.unused``.

    Args:
        state: The import, after every table has been read.
        unread_files: The names of the files that were never opened.
    """
    _report_unused_tables(state)
    _report_empty_files(state)
    unread_sheets = [place for file in state.files for place in file.unread_sheets]
    _report_unread(state, unread_files + unread_sheets)
    state.reading.unused = [
        file.source.name
        for file in state.files
        if file.tables
        and not file.case
        and state.used_places.isdisjoint(table.place for table in file.tables)
    ]


def _report_unused_tables(state: ImportState) -> None:
    """A case's own table needs no notice if the user gave another file in its place."""
    replaced = {file.source.table for file in state.files}
    for file in state.files:
        unused = [
            table
            for table in file.tables
            if table.lines
            and table.place not in state.used_places
            and (file.source.table or table.sheet.name not in replaced)
        ]
        for table in unused[:_MAX_NOTICES]:
            headings = [repr(column.header or column.sample) for column in table.columns]
            state.dialog.notify(table.place, f"this table was not used ({listing(headings, 3)})")


def _report_empty_files(state: ImportState) -> None:
    for file in state.files:
        named_after_a_table = table_named(PurePosixPath(file.source.name).stem)
        if named_after_a_table and not file.case and not any(table.lines for table in file.tables):
            state.dialog.notify(file.source.name, "this table has no rows")


def _report_unread(state: ImportState, places: list[str]) -> None:
    if len(places) > _MAX_NOTICES:
        places = [*places[:_MAX_NOTICES], f"{len(places) - _MAX_NOTICES} more"]
    names = listing(list(TABLES), len(TABLES))
    for place in places:
        state.dialog.notify(place, f"this was not used; a case's tables are named {names}")
