"""Read a pasted table of units or of load exactly as the Import page would.

That handles what a plain block of cells cannot: titles, several rows of headings, a column for
each unit, costs given as a, b and c or by heat rate, and time stamps at any step.
"""

from typing import Any

import pandas as pd

from sfuc.importer.cells.headers import normalize_name, parse_heading
from sfuc.importer.cells.roles import IGNORE
from sfuc.importer.cells.timestamps import parse_timestamp
from sfuc.importer.pasted.headings import is_own_heading
from sfuc.importer.pasted.target import NUMERIC_KINDS, PLACE, Block, PastedCells, PasteTarget
from sfuc.importer.pasted.values import TRUE_WORDS, checked_numbers
from sfuc.importer.questions import ImportDialog, UnansweredError
from sfuc.importer.reader import Reading, read
from sfuc.importer.sheets.sheet import roles_named
from sfuc.importer.sources import Source
from sfuc.importer.table_groups import REQUIRED_TABLES
from sfuc.importer.tables.mapping import column_key

_LINES_TO_INSPECT = 8
_MAX_HOURS_IN_DAY = 25


def needs_importer(block: Block, target: PasteTarget) -> bool:
    """Whether ``block`` has headings or times that may mean more than its cells show."""
    first_lines = block[:_LINES_TO_INSPECT]
    if len(block) < 2:
        return False
    if target.table == "units":
        if all(is_own_heading(cell, target) for cell in block[0] if cell) and any(block[0]):
            return False
        first_column = [line[0] for line in block]
        return any(len(roles_named([*line])) > 1 for line in [*first_lines, first_column])
    if target.table == "load":
        has_times = any(parse_timestamp(cell) for line in first_lines for cell in line[:2])
        has_periods = len(block) > _MAX_HOURS_IN_DAY and any(map(_names_periods, block[0]))
        is_in_halves = bool(roles_named([block[0][0]])) and block[0][0] in block[0][1:]
        return has_times or has_periods or is_in_halves
    return False


def read_whole_table(text: str, target: PasteTarget, dialog: ImportDialog) -> PastedCells | None:
    """The cells of the table in ``text``; ``None`` if the importer finds no table with headings.

    Raises:
        ValueError: If a cell is not a number.
        UnansweredError: If the importer has a question, which is then in ``dialog``.
    """
    if target.table not in REQUIRED_TABLES:
        return None
    source = Source(name=PLACE, data=text.encode(errors="replace"), table=target.table)
    reading = read([source], dialog.answers, take=[target.table])
    table = reading.found.get(target.table)
    if table is None or not (table.has_headings or table.columns_with_role("time")):
        return None
    if reading.open_questions:
        dialog.questions |= {question.key: question for question in reading.open_questions}
        raise UnansweredError
    _ask_about_unclear_column(reading, target, dialog)
    if target.table not in reading.frames:
        return None

    dialog.notices.clear()  # they are about the plain block, which is not used
    dialog.notify(PLACE, "It was read as the Import page reads a file.")
    for notice in reading.notices:
        if notice.key != "reserve-percent":  # the table's own reserve stays
            dialog.notify(PLACE, f"{notice.text[0].upper()}{notice.text[1:]}.")
    frame = reading.frames[target.table]
    names = [name for name in target.fields if name in frame and name != "hour"]
    return PastedCells(target.row, {name: _values(frame[name], name, target) for name in names})


def _names_periods(heading: str) -> bool:
    """Whether ``heading`` is one such as ``Period``, whose rows need not be hours."""
    role = parse_heading(heading, "load").role
    return role == "hour" and not normalize_name(heading).startswith("h")


def _ask_about_unclear_column(reading: Reading, target: PasteTarget, dialog: ImportDialog) -> None:
    for column in reading.unclear(target.table):
        options = dict(target.labels)
        if column.guess:
            role, _, measure = column.guess.partition(":")
            label = options.pop(role, role.replace("_", " "))
            options = {column.guess: f"{label}, in {measure}" if measure else label, **options}
        options[IGNORE] = "Leave it out"
        question = f"What does the column {column.label!r} hold? {column.doubt}"
        dialog.ask(column_key(target.table, column.label), PLACE, question, options)


def _values(column: pd.Series, name: str, target: PasteTarget) -> list[Any]:
    values = column.to_numpy(object, na_value=None).tolist()
    kind = target.fields[name].kind
    if kind in NUMERIC_KINDS:
        return checked_numbers(values, name, target, target.row)
    if kind == "flag":
        return [str(value).lower() in TRUE_WORDS for value in values]
    return [value or None for value in values]
