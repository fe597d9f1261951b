"""Find the hours in a block that is pasted into a table with a row for each hour.

The hours may run down or across the block. They may be written out, counted from 0 or from 1.
"""

from typing import NamedTuple

from sfuc.case.fields import SERIES
from sfuc.common.phrases import hours_text, listing
from sfuc.importer.cells.numbers import is_placeholder, parse_number
from sfuc.importer.cells.timestamps import parse_period_label, parse_timestamp
from sfuc.importer.pasted.block import transposed
from sfuc.importer.pasted.target import PLACE, Block, PasteTarget
from sfuc.importer.questions import ImportDialog
from sfuc.importer.sheets.sheet import is_value

_HOURS_PER_DAY = 24
# Beside a demand, a number up to this share of it is taken for a reserve, not for the next hour.
_MAX_USUAL_RESERVE = 1 / 3
_MIN_CERTAIN_HOURS = 3  # two consecutive numbers may be chance
_CELLS_IN_OPTION = 4


class UprightBlock(NamedTuple):
    """A block with a line for each hour."""

    block: Block
    begins_with_hours: bool | None = None  # None if its first column has yet to show that


def turn_upright(block: Block, target: PasteTarget, dialog: ImportDialog) -> UprightBlock:
    """``block`` with its hours from top to bottom. ``dialog`` asks if that is unclear."""
    first_line = block[0]
    width, room = len(first_line), len(target.value_columns)
    if width == 1:
        return UprightBlock(block)
    if _starts_with_label(block):
        return _turned(block, dialog)
    if len(block) == 1:
        return _single_line(first_line, target, dialog)

    if block[1][0] and _first_hour([line[0] for line in block]) is not None:
        return UprightBlock(block)
    if target.table in SERIES:
        is_too_wide = width > len(target.fields) and all(map(is_value, filter(None, first_line)))
        return _turned(block, dialog) if is_too_wide else UprightBlock(block)
    if width >= _MIN_CERTAIN_HOURS and _first_hour(first_line) in (0, 1):
        return _turned(block, dialog)
    if width > room and all(map(is_value, first_line)):
        return _wrapped_or_stacked(block, target, dialog)
    return UprightBlock(block)


def begins_with_hours(block: Block, target: PasteTarget, dialog: ImportDialog) -> bool:
    """Whether the first column of an upright ``block`` without headings holds the hours."""
    first_column = [line[0] for line in block]
    hours = [_hour_in(cell) for cell in first_column if cell]
    if len(block[0]) == 1 or not hours or None in hours:
        return False
    first_hour = _first_hour(first_column)
    fits_as_values = len(block[0]) <= len(target.value_columns)
    if first_hour is None:
        # Hours with a gap or a repeat must not pass for a demand of a few MW.
        last_hour = max(len(block), len(target.frame), _HOURS_PER_DAY)
        if target.table in SERIES or any(hour > last_hour for hour in hours if hour):
            return False
    elif not fits_as_values or target.columns[0] == "hour" or not parse_number(first_column[0]):
        return True
    elif first_hour > len(target.frame) + 1:
        return False
    elif len(hours) >= _MIN_CERTAIN_HOURS and first_hour in (0, 1, target.row + 1):
        return True
    label = target.labels[target.value_columns[0]]
    question = f"What does the first column, {_shortened(first_column)}, hold?"
    options = {"hours": "The hours", "values": f"The values of {label}"}
    return dialog.ask("first column", PLACE, question, options) == "hours"


def first_row(hours: list[str], target: PasteTarget, dialog: ImportDialog) -> int:
    """The table's row, from 0, for the first of the pasted ``hours``.

    Raises:
        ValueError: If the cells are not consecutive hours.
        UnansweredError: If they disagree with the selected row, and the user must choose.
    """
    first_hour = _first_hour(hours)
    if first_hour is None:
        raise ValueError(f"its hours, {_shortened(hours)}, do not count up in ones")
    own_row = max(first_hour - 1, 0)
    row = target.row
    if own_row != row:
        options = {"selected": f"From the selected row, hour {row + 1}"}
        if own_row <= len(target.frame):
            options = {"own": f"From hour {own_row + 1}", **options}
        question = (
            f"The text begins at hour {first_hour}, but hour {row + 1} is selected. "
            "Where should it go?"
        )
        if dialog.ask("first hour", PLACE, question, options) == "own":
            row = own_row
    if first_hour != row + 1 or not parse_number(hours[0]):
        dialog.notify(PLACE, f"Its hour {hours[0]} is hour {row + 1} of the case.")
    return row


def _first_hour(cells: list[str]) -> int | None:
    """The hour in the first cell, if the cells are consecutive hours or blank; else ``None``."""
    first = _hour_in(cells[0])
    if first is None:
        return None
    for expected, cell in enumerate(cells, first):
        hour = _hour_in(cell) if cell else expected
        if hour is None:
            return None
        counts_within_day = hour <= _HOURS_PER_DAY and (expected - hour) % _HOURS_PER_DAY == 0
        if hour != expected and not (counts_within_day and hour < expected):
            return None
    return first


def _hour_in(cell: str) -> int | None:
    """The hour in a cell such as ``7``, ``H7`` or ``07:00``."""
    if label := parse_period_label(cell):
        first, last = label
        return first if last in (None, first + 1) else None
    time = parse_timestamp(cell)
    if time is None or time.minutes is None or time.minutes % 60:
        return None
    return time.minutes // 60


def _starts_with_label(block: Block) -> bool:
    """Whether a word stands before numbers, as in ``Load 700 750``, and not above them."""
    first_cell, second_cell = block[0][:2]
    if is_value(first_cell) or is_placeholder(first_cell) or _hour_in(first_cell) is not None:
        return False
    return is_value(second_cell) and (len(block) == 1 or not is_value(block[1][0]))


def _turned(block: Block, dialog: ImportDialog) -> UprightBlock:
    dialog.notify(PLACE, "The hours were read from left to right.")
    return UprightBlock(transposed(block))


def _single_line(cells: list[str], target: PasteTarget, dialog: ImportDialog) -> UprightBlock:
    """One line is one hour's values, with or without that hour in front, or one column's hours."""
    labels = [target.labels[name] for name in target.value_columns]
    hour = _hour_in(cells[0])
    options = {}
    if hour is not None and hour <= len(target.frame) + 1 and len(cells) - 1 <= len(labels):
        options["hour"] = f"Hour {hour}, with {_labelled(cells[1:], labels)}"
    if len(cells) <= len(labels):
        options["across"] = f"Hour {target.row + 1}, with {_labelled(cells, labels)}"
    hours = hours_text(range(target.row + 1, target.row + 1 + len(cells)))
    options["down"] = f"{listing(labels[:1])} in {hours}"

    reading = _plain_reading(cells, options, target)
    if reading is None:
        reading = dialog.ask("single line", PLACE, f"What is {_shortened(cells)}?", options)
    if reading == "down":
        return UprightBlock(_turned([cells], dialog).block, begins_with_hours=False)
    return UprightBlock([cells], begins_with_hours=reading == "hour")


def _plain_reading(cells: list[str], options: dict[str, str], target: PasteTarget) -> str | None:
    """The one of the ``options`` that a single line must mean; ``None`` if there is doubt."""
    if len(options) == 1:
        return next(iter(options))
    hour_is_selected = target.columns[0] == "hour"
    if target.table in SERIES and not hour_is_selected:
        return "across" if "across" in options else None
    if "hour" in options:
        is_this_hour = _hour_in(cells[0]) == target.row + 1
        return "hour" if is_this_hour or not parse_number(cells[0]) else None
    demand, *others = (
        number.value("point") if number else 0 for number in map(parse_number, cells)
    )
    if target.table in SERIES or all(mw <= _MAX_USUAL_RESERVE * demand for mw in others):
        return "across"
    return None


def _wrapped_or_stacked(block: Block, target: PasteTarget, dialog: ImportDialog) -> UprightBlock:
    """Several long lines of numbers are one column that is wrapped, or one column each."""
    labels = [target.labels[name] for name in target.value_columns]
    options = {"wrapped": f"{listing(labels[:1])}, one line after another"}
    if len(block) <= len(labels):
        options["stacked"] = f"One line each for {listing(labels[: len(block)])}"
    question = f"The text has {len(block)} lines of {len(block[0])} numbers. What are they?"
    if dialog.ask("long lines", PLACE, question, options) == "stacked":
        return UprightBlock(_turned(block, dialog).block, begins_with_hours=False)
    cells = [cell for line in block for cell in line]
    while not cells[-1]:  # the last line may be shorter
        cells.pop()
    return UprightBlock(_turned([cells], dialog).block, begins_with_hours=False)


def _labelled(cells: list[str], labels: list[str]) -> str:
    return listing(
        [f"{label} {cell or 'blank'}" for label, cell in zip(labels, cells, strict=False)]
    )


def _shortened(cells: list[str]) -> str:
    shown = [cell[:20] or "blank" for cell in cells[:_CELLS_IN_OPTION]]
    if len(cells) > _CELLS_IN_OPTION:
        shown.append("…")
    return repr("  ".join(shown))
