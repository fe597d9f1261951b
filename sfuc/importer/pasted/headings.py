"""Recognise a first line of headings in a pasted block, and find the column that each names."""

from typing import NamedTuple

from sfuc.case.fields import SERIES
from sfuc.importer.cells.headers import normalize_name, parse_heading
from sfuc.importer.cells.measures import measure_of
from sfuc.importer.cells.numbers import is_placeholder, parse_number
from sfuc.importer.cells.roles import IGNORE
from sfuc.importer.pasted.target import NUMERIC_KINDS, PLACE, Block, PasteTarget
from sfuc.importer.questions import ImportDialog
from sfuc.importer.sheets.sheet import is_value

_LINES_TO_INSPECT = 20


class PastedColumn(NamedTuple):
    """One column of a pasted block, and the table's column into which it goes."""

    name: str
    cells: list[str]
    measure: str = ""  # the unit of measure that its heading states


def has_headings(block: Block, target: PasteTarget) -> bool:
    """Whether the first line of ``block`` names columns of ``target``, and holds no values."""
    first_line = block[0]
    words = [cell for cell in first_line if not is_placeholder(cell)]
    if len(block) < 2 or not words:
        return False
    if target.table in SERIES and all(cell in target.fields for cell in first_line):
        # Buses are often named by numbers, so these are names only if every hour follows them.
        return not all(map(is_value, words)) or len(block) == len(target.frame) + 1
    if any(map(is_value, words)):
        return target.table in SERIES and _column_named(first_line[0], target)[0] == "hour"
    named = [_column_named(word, target)[0] for word in words]
    if any(is_own_heading(word, target) for word in words) or (all(named) and len(set(named)) > 1):
        return True
    # A name such as "Unit" must not be taken for a heading.
    names_a_number = any(target.fields[name].kind in NUMERIC_KINDS for name in named if name)
    if not names_a_number and _are_all_text_columns(first_line, target):
        return False
    return any(
        cell in words and _is_above_numbers(block, index) for index, cell in enumerate(first_line)
    )


def is_own_heading(text: str, target: PasteTarget) -> bool:
    """Whether ``text`` is a heading of ``target`` as the editor or the case format writes it."""
    return text in target.fields or text in target.labels.values()


def columns_under_headings(
    block: Block, target: PasteTarget, dialog: ImportDialog
) -> list[PastedColumn]:
    """The columns of a ``block`` that has headings. ``dialog`` asks about those that are unclear.

    Raises:
        UnansweredError: If the user must first say what a column holds.
    """
    named = [_column_named(heading, target) for heading in block[0]]
    names = [name for name, _ in named]
    taken = {name for name in names if names.count(name) == 1}
    columns = []
    for index, (heading, (name, measure)) in enumerate(zip(block[0], named, strict=True)):
        cells = [line[index] for line in block[1:]]
        if not heading and not any(cells):
            continue
        if not name or names.count(name) > 1:
            name = _ask_for_column(index, heading, taken, target, dialog)
            taken.add(name)
        if name == IGNORE:
            dialog.notify(PLACE, f"{_column_text(index, heading)} was left out.")
            continue
        if not is_own_heading(heading, target):
            dialog.notify(
                PLACE, f"{_column_text(index, heading)} was read as {target.labels[name]}."
            )
        columns.append(PastedColumn(name=name, cells=cells, measure=measure))
    return columns


def _column_named(heading: str, target: PasteTarget) -> tuple[str, str]:
    """The column that a heading means, or "" if that is not clear, and the unit that it states."""
    for name, label in target.labels.items():
        if heading in (name, label):
            return name, ""
    if target.table in SERIES:
        loosely = [
            name for name in target.fields if normalize_name(name) == normalize_name(heading)
        ]
        if len(loosely) == 1:
            return loosely[0], ""
    parsed = parse_heading(heading, target.table)
    if target.is_hourly and parsed.role in ("hour", "time"):
        return "hour", ""
    if parsed.role in target.fields and not parsed.remark:
        return str(parsed.role), parsed.measure
    return "", parsed.measure or (heading if measure_of(heading) else "")


def _is_above_numbers(block: Block, index: int) -> bool:
    below = [line[index] for line in block[1:_LINES_TO_INSPECT] if line[index]]
    return bool(below) and parse_number(below[0]) is not None


def _are_all_text_columns(line: list[str], target: PasteTarget) -> bool:
    """Whether the filled cells of ``line`` would all go into columns of words, as its values."""
    if len(line) > len(target.columns):
        return False
    kinds = {
        target.fields[name].kind for name, cell in zip(target.columns, line, strict=False) if cell
    }
    return kinds.isdisjoint(NUMERIC_KINDS)


def _ask_for_column(
    index: int, heading: str, taken: set[str], target: PasteTarget, dialog: ImportDialog
) -> str:
    options = {name: label for name, label in target.labels.items() if name not in taken}
    options[IGNORE] = "Leave it out"
    question = f"{_column_text(index, heading)} could not be matched. What does it hold?"
    return dialog.ask(f"column {index + 1}", PLACE, question, options)


def _column_text(index: int, heading: str) -> str:
    return f"The column {heading[:40]!r}" if heading else f"Column {index + 1}"
