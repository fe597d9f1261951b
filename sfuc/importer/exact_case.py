"""Read a case whose tables are all exactly in sfuc's own format, with no guessing.

This step comes first. It stands aside, having changed nothing, if any table departs from the
format, if the case is not valid, or if the user asks for a table to be read differently. The
importer's other steps then read the files, and ask about them or report their faults.
"""

from sfuc.case import CaseError, from_tables
from sfuc.case.fields import LOAD_SERIES, SERIES, references_to
from sfuc.common.phrases import listing
from sfuc.importer.cells.roles import SERIES_ROLES
from sfuc.importer.input_files import keeps_last_row
from sfuc.importer.questions import IGNORE_UNCLEAR, LEAVE_OUT
from sfuc.importer.sheets.exact_tables import ExactTable
from sfuc.importer.sheets.raw_table import RawTable
from sfuc.importer.state import ImportState
from sfuc.importer.table_groups import REQUIRED_TABLES

# These answers apply after the tables have been read. Any other changes how one is read.
_ANSWERS_FOR_LATER = {"skip", "reserve-percent", "total-row", IGNORE_UNCLEAR, LEAVE_OUT}


def read_exact_case(state: ImportState) -> bool:
    """Put every table into ``state.reading``, if the files are a case in the documented format.

    Args:
        state: The import, with its files opened.

    Returns:
        Whether the case was read.
    """
    takes_all = set(state.take) == set(REQUIRED_TABLES)
    if not takes_all or not state.dialog.answers.keys() <= _ANSWERS_FOR_LATER:
        return False
    tables = _table_of_each_kind(state)
    wanted = {kind: table for kind, table in tables.items() if kind not in state.skipped}
    if not wanted or any(_may_end_in_total(table, wanted) for table in wanted.values()):
        return False
    try:
        from_tables({kind: table.frame for kind, table in wanted.items()})
    except CaseError:
        return False

    for kind, table in tables.items():
        if kind in REQUIRED_TABLES or kind == "pins":
            state.claim([table.raw])
        else:
            state.claim_optional(kind, [table.raw])
    for kind, table in wanted.items():
        state.reading.found[kind] = _with_roles(table)
        state.reading.frames[kind] = table.frame
        _report_surprising_defaults(state, table)
    load = state.reading.frames["load"]
    state.reading.frames["load"] = load.fillna(dict.fromkeys(LOAD_SERIES, 0.0))
    return True


def ask_about_total_rows(state: ImportState) -> None:
    """Ask about a last row that could as well be a saved one as a total that was added later.

    Args:
        state: The import, with its files opened.

    Raises:
        UnansweredError: If the user has yet to say.
    """
    tables = [table for file in state.files for table in file.exact_tables]
    by_kind = {table.kind: table for table in tables}
    for table in tables:
        is_wanted = "units" in state.take and table.kind not in state.skipped
        if is_wanted and _may_end_in_total(table, by_kind) and table.last_row_is_as_saved:
            keeps_last_row(table, state.dialog)


def _table_of_each_kind(state: ImportState) -> dict[str, ExactTable]:
    """The tables that have rows; none if the files hold anything else, or any table twice."""
    of_case: list[ExactTable] = []
    given: list[ExactTable] = []  # with --units or --load, in place of the case's own
    for file in state.files:
        with_rows = [table for table in file.exact_tables if table.raw.lines]
        if not file.is_exact:
            return {}
        if file.source.table is None:
            of_case += with_rows
        elif [table.kind for table in with_rows] == [file.source.table]:
            given += with_rows
        else:
            return {}
    tables: dict[str, ExactTable] = {}
    for group in (of_case, given):
        by_kind = {table.kind: table for table in group}
        if len(by_kind) < len(group):
            return {}
        tables |= by_kind
    return tables


def _may_end_in_total(table: ExactTable, tables: dict[str, ExactTable]) -> bool:
    """A row to which another table refers is no total."""
    if not table.may_end_in_total:
        return False
    referred_to: set[str] = set()
    for kind, column in references_to(table.kind):
        if kind in tables:
            referred_to.update(tables[kind].frame.get(column, ()))
    for kind, series in SERIES.items():
        if kind in tables and series.owner == table.kind:
            referred_to.update(tables[kind].frame.columns)
    return table.frame["name"].iloc[-1] not in referred_to - {None}


def _with_roles(table: ExactTable) -> RawTable:
    """A copy of the table as it stands, with each column's role, for the user to see."""
    raw = table.raw.copy_without_roles()
    for column in raw.columns:
        if table.kind in SERIES and column.header != "hour":
            column.role, column.owner = SERIES_ROLES[table.kind], column.header
        else:
            column.role = column.header
    return raw


def _report_surprising_defaults(state: ImportState, table: ExactTable) -> None:
    """These blanks are allowed, but are often slips. sfuc itself never writes them."""
    frame, place = table.frame, table.raw.place
    if table.kind == "profiles":
        with_blanks = [repr(name) for name in frame if frame[name].isna().any()]
        if with_blanks:
            state.dialog.notify(place, f"blanks in {listing(with_blanks)} are 1, all of p_max")
    if table.kind != "units":
        return
    if "cold_start_cost" in frame and "hot_start_cost" not in frame:
        state.dialog.notify(place, "there is no hot start cost; it was taken as 0")
    if "cost_linear" in frame:
        is_blank = frame.reindex(columns=["cost_linear", "cost_points"]).isna().all(axis=1)
        lines = [line for line, blank in zip(table.raw.lines, is_blank, strict=True) if blank]
        if lines:
            state.dialog.notify(place, f"cost_linear is blank in {listing(lines)}, so it is 0")
