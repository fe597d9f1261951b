"""Account for everything in the files that is not in the case.

Each file, sheet, table, row and column is read, or is known to be harmless, or is left out only
when the user has agreed. Columns are asked about one by one, so that they can be mapped (see
``unused_columns``). Everything else is listed in one question.
"""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from sfuc.case.fields import RESULTS, TABLES
from sfuc.common.phrases import listing
from sfuc.formats.frames import STANDARD_TABLES
from sfuc.formats.limits import MAX_QUOTED
from sfuc.importer.cells.headers import normalize_name
from sfuc.importer.cells.numbers import Cell, parse_number, text_of
from sfuc.importer.cells.table_names import table_named
from sfuc.importer.input_files import InputFile
from sfuc.importer.omissions import USERS_CHOICE, Omission
from sfuc.importer.questions import IGNORE_UNCLEAR, LEAVE_OUT
from sfuc.importer.sheets.layout import NOTE_WITH_DATA
from sfuc.importer.sheets.raw_table import RawTable
from sfuc.importer.sources import Source, is_documentation
from sfuc.importer.state import ImportState
from sfuc.importer.table_groups import REQUIRED_TABLES
from sfuc.importer.tables.choose_table import FAIR_EVIDENCE, table_score
from sfuc.importer.tables.classify import kind_by_title
from sfuc.importer.tables.harmless import harmless_reason, harmless_subject
from sfuc.importer.tables.sizes import table_omission
from sfuc.importer.unused_columns import account_for_columns

_MAX_LISTED = 25  # in the question
_NO_NUMBERS = "it holds no numbers"
_TITLE_AND_YEAR = re.compile(r"(?!.*(cost|price|reserve|capacity|load))(\S+ ){3,}(19|20)\d\d")
# A list of names or of times under such a title needs no numbers to change the answer.
_COMMITMENT_WORDS = re.compile(r"(?i)must.?run|outage|maintenance|unavailab|retire")
_RESULT_NAMES = {*STANDARD_TABLES, *RESULTS, "result", "results", "schedule", "solution"}


def account_for_inputs(state: ImportState, unread_files: list[Source]) -> None:
    """Give a notice of each part of the files that is not used, and ask if it could matter.

    Args:
        state: The import, after every table has been read as far as it can be.
        unread_files: The files that were skipped because of their names.

    Raises:
        UnansweredError: If the user has yet to agree to leave something out.
    """
    reading = state.reading
    columns = account_for_columns(state)
    if reading.faults or any(
        question.answer is None for question in state.dialog.questions.values()
    ):
        return  # it is not yet known which tables are used
    notices = {omission: f"left out: {omission.what}" for omission in columns}
    notices |= _unused_rows(state) | _unused_tables(state) | _unread(state, unread_files)
    notices |= _notes_with_data(state)
    _report_empty_files(state)
    reading.unused = [
        file.source.name
        for file in state.files
        if file.tables
        and not file.case
        and not any(_is_taken(state, table) for table in file.tables)
    ]
    _confirm([omission for omission in notices if not omission.is_harmless], state)
    for omission, text in notices.items():
        state.dialog.leave_out(omission.place, text, omission)


def _confirm(omissions: list[Omission], state: ImportState) -> None:
    if not omissions or IGNORE_UNCLEAR in state.dialog.answers:
        return
    items = [f"- {omission}" for omission in omissions[:_MAX_LISTED]]
    if len(omissions) > _MAX_LISTED:
        items.append(f"- and {len(omissions) - _MAX_LISTED} more")
    text = "\n".join(["This was not read, and could change the answer:", *items, "Leave it out?"])
    state.dialog.ask(LEAVE_OUT, "import", text, {"yes": "Leave it out"})


def _unused_rows(state: ImportState) -> dict[Omission, str]:
    """The notice for each row with numbers that was not read, in the tables that were."""
    return {
        Omission(
            row.place or table.place, row.description, costs=row.costs
        ): f"left out: {row.description}"
        for _, table in state.mapped_tables
        for row in table.unread_rows
        if not (any(map(parse_number, row.cells)) and _is_label(row.cells))
    }


def _notes_with_data(state: ImportState) -> dict[Omission, str]:
    """The notice for each note that sets a value, on a worksheet that has only text."""
    notes = [
        Omission(table.place, f"the note {text[:MAX_QUOTED]!r}")
        for file in state.files
        for table in file.tables
        if file.may_hold_any_table and not table.sheet.separator and not table.lines
        for column in table.columns
        for text in [f"{table.surrounding_text} {column.header}".strip()]
        if NOTE_WITH_DATA.search(text)
    ]
    return {note: f"left out: {note.what}" for note in notes}


def _is_taken(state: ImportState, table: RawTable) -> bool:
    """While a column is unclear, a table that has been claimed may not have been reached yet."""
    if state.reading.waiting and table.place in state.claimed_places:
        return True
    return table.place in state.used_places


def _unused_tables(state: ImportState) -> dict[Omission, str]:
    """The notice for each table that was not used."""
    # A case's own table needs no notice if the user gave another file in its place.
    replaced = {file.source.table for file in state.files}
    notices = {}
    for file in state.files:
        for table in file.tables:
            is_replaced = not file.source.table and table.sheet.name in replaced
            if not table.lines or is_replaced or _is_taken(state, table):
                continue
            reason = _reason_table_is_harmless(state, file, table) or USERS_CHOICE
            headings = [repr(column.header or column.sample) for column in table.columns]
            text = f"this table was not used ({listing(headings, 3)})"
            notices[table_omission(table, reason)] = text
    return notices


def _reason_table_is_harmless(state: ImportState, file: InputFile, table: RawTable) -> str | None:
    if _was_not_asked_for(state, file, table):
        return "you chose other tables"
    if _COMMITMENT_WORDS.search(f"{table.sheet.name} {table.title}"):
        return None
    if not any(column.numbers for column in table.columns) and not table.roles_in_headings("units"):
        return _NO_NUMBERS
    rows = zip(*(column.cells for column in table.columns), strict=True)
    is_list_of_labels = not table.has_headings and all(map(_is_label, rows))
    if is_list_of_labels or all(harmless_reason(column, "units") for column in table.columns):
        return "it holds only labels and data for other studies"
    is_by_bus = re.match("bus|node", normalize_name(table.columns[0].header))
    is_network = kind_by_title(table) in ("buses", "lines") or (
        is_by_bus and "p_max" not in table.roles_in_headings("units") and len(table.columns) == 2
    )
    frames = state.reading.frames
    has_network = state.line_ends() and (len(state.frame("buses")) or "bus_load" in frames)
    if is_network and not has_network:
        return "the case has no network"
    return _reason_from_name(table.sheet.name)


def _was_not_asked_for(state: ImportState, file: InputFile, table: RawTable) -> bool:
    """Whether the user's own choice of files and tables has already left the table out."""
    if "units" not in state.take:
        return not table_score(table, "load") or "load-table" in state.dialog.answers
    for kind in REQUIRED_TABLES:
        score = table_score(table, kind)
        given = [other for other in state.files if other.source.table == kind]
        from_elsewhere = kind not in state.take or (given and file not in given)
        if from_elsewhere and score >= FAIR_EVIDENCE:
            return True
        if score and f"{kind}-table" in state.dialog.answers:
            return True
    return file.source.table == "load" and kind_by_title(table) is not None


def _is_label(row: Sequence[Cell]) -> bool:
    """Whether the row has no numbers, or is like "Version, 3" or "Data of the system, 1996"."""
    label, numbers = text_of(row[0]), [text_of(cell) for cell in row if parse_number(cell)]
    is_title = _TITLE_AND_YEAR.fullmatch(" ".join([label, *numbers]).lower())
    return not numbers or bool(is_title or harmless_subject(label, "units"))


def _reason_from_name(name: str) -> str | None:
    if name.lower() in _RESULT_NAMES:
        return "it is a result"
    return "it is documentation" if is_documentation(name) else None


def _unread(state: ImportState, unread_files: list[Source]) -> dict[Omission, str]:
    """The notice for each file and sheet that is next to ``units`` and ``load``, and not read."""
    stems_read = {PurePosixPath(file.source.name).with_suffix("") for file in state.files}
    reasons: dict[str, str | None] = {}
    for source in unread_files:
        path = PurePosixPath(source.name)
        if path.with_suffix("") in stems_read:
            reasons[source.name] = "the same table was read in another format"
        else:
            reasons[source.name] = _reason_from_name(path.stem)
        if not source.may_hold_numbers and not _COMMITMENT_WORDS.search(path.stem):
            reasons[source.name] = _NO_NUMBERS
        elif source.table == "load" or "units" not in state.take:
            reasons[source.name] = "you chose other tables"
    for file in state.files:
        for sheet in file.unread_sheets:
            reasons[sheet.place] = _reason_from_name(sheet.name)
            if not sheet.may_hold_numbers and not _COMMITMENT_WORDS.search(sheet.name):
                reasons[sheet.place] = _NO_NUMBERS
            elif file.source.table == "load" or "units" not in state.take:
                reasons[sheet.place] = "you chose other tables"
    text = f"this was not used; a case's tables are named {listing(list(TABLES), len(TABLES))}"
    what = "all of it, as it is not named after one of a case's tables"
    return {
        Omission(place, what, reason or USERS_CHOICE): text for place, reason in reasons.items()
    }


def _report_empty_files(state: ImportState) -> None:
    for file in state.files:
        named_after_a_table = table_named(PurePosixPath(file.source.name).stem)
        if named_after_a_table and not file.case and not any(table.lines for table in file.tables):
            state.dialog.notify(file.source.name, "this table has no rows")
