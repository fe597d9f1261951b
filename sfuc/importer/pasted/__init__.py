"""Read text that is pasted into one of the editor's tables, with the importer's own parts.

A paste differs from a file in that it has a place, the selected cell, and that its blanks count.

1. ``block`` splits the text into cells.
2. ``whole_table`` hands a table of units or load with foreign headings to the whole importer.
3. Otherwise ``hours`` finds the hours, ``totals`` leaves out totals, ``headings`` matches the
   columns to the table's, and ``values`` reads the cells.

As in an import, a step that is in doubt records a question and gives up. The caller reads the text
again with the answer.
"""

from sfuc.common.phrases import count
from sfuc.importer.pasted import headings, hours
from sfuc.importer.pasted.block import MAX_CHARACTERS, split_block, transposed
from sfuc.importer.pasted.headings import PastedColumn
from sfuc.importer.pasted.target import PLACE, Block, PastedCells, PasteTarget
from sfuc.importer.pasted.totals import without_totals
from sfuc.importer.pasted.values import read_values
from sfuc.importer.pasted.whole_table import needs_importer, read_whole_table
from sfuc.importer.questions import ImportDialog

__all__ = ["MAX_CHARACTERS", "PLACE", "PasteTarget", "PastedCells", "read_pasted"]


def read_pasted(text: str, target: PasteTarget, dialog: ImportDialog) -> PastedCells:
    """Read the clipboard's text.

    Args:
        text: The text, untouched.
        target: The table and the selected cell.
        dialog: Holds the answers so far. It takes the questions, and a notice in a full sentence
            of each thing that had to be interpreted.

    Returns:
        The values for each column, and the row at which they begin.

    Raises:
        UnansweredError: If ``dialog`` has an open question.
        ValueError: If the text cannot be read. The message gives the place and the cause, and
            finishes the sentence "Nothing was pasted, because ...".
    """
    block = split_block(text, target, dialog)
    importer_first = needs_importer(block, target)
    if importer_first and (cells := read_whole_table(text, target, dialog)):
        return cells
    try:
        return _read_block(block, target, dialog)
    except ValueError:
        if not importer_first and (cells := read_whole_table(text, target, dialog)):
            return cells
        raise


def _read_block(block: Block, target: PasteTarget, dialog: ImportDialog) -> PastedCells:
    begins_with_hours: bool | None = False
    if target.is_hourly:
        block, begins_with_hours = hours.turn_upright(block, target, dialog)
    if headings.has_headings(block, target):
        block = [block[0], *without_totals(block[1:], dialog)]
        columns = headings.columns_under_headings(block, target, dialog)
    else:
        block = without_totals(block, dialog)
        if begins_with_hours is None:
            begins_with_hours = hours.begins_with_hours(block, target, dialog)
        if begins_with_hours:
            dialog.notify(PLACE, "Its first column was read as the hours.")
        columns = _columns_by_position(block, target, begins_with_hours=begins_with_hours)

    first_row = target.row
    if target.is_hourly:
        for column in columns:
            if column.name == "hour":
                first_row = hours.first_row(column.cells, target, dialog)
        columns = [column for column in columns if column.name != "hour"]
    if not columns:
        raise ValueError("it has no column of values")
    return PastedCells(first_row, read_values(columns, target, first_row, dialog))


def _columns_by_position(
    block: Block, target: PasteTarget, *, begins_with_hours: bool
) -> list[PastedColumn]:
    names = ["hour", *target.value_columns] if begins_with_hours else target.value_columns
    if len(block[0]) > len(names) and not any(line[-1] for line in block):
        block = [line[:-1] for line in block]  # a blank column at the end needs no room
    if len(block[0]) > len(names):
        room = f"{count(len(names), 'column')} from {target.labels[target.columns[0]]} on"
        raise ValueError(f"it is {len(block[0])} cells wide, and there is room for {room}")
    return [
        PastedColumn(name, cells) for name, cells in zip(names, transposed(block), strict=False)
    ]
