"""Leave out the rows of a pasted block that are totals of the others."""

from sfuc.importer.pasted.block import transposed
from sfuc.importer.pasted.target import PLACE, Block
from sfuc.importer.questions import ImportDialog
from sfuc.importer.sheets.cleanup import drop_total_rows, is_total_label
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.sheets.sheet import Sheet


def without_totals(block: Block, dialog: ImportDialog) -> Block:
    """The lines of ``block``, less any that are totals.

    A last line that adds up the others needs no question if it is labelled as a total, or is the
    only line without a label. ``dialog`` asks about any other line that is so labelled.
    """
    if len(block) < 2:
        return block
    if (row_count := _rows_above_total(block)) < len(block):
        dialog.notify(PLACE, "The total at its foot was left out.")
        block = block[:row_count]
    labels = [_label(line) for line in block]
    doubtful = next(filter(is_total_label, labels), None)
    if doubtful is None or all(map(is_total_label, labels)):
        return block
    question = f"Is the row {doubtful!r} a total of other rows?"
    options = {"total": "Yes, leave it out", "data": "No, paste it like the others"}
    if dialog.ask("total", PLACE, question, options) == "data":
        return block
    dialog.notify(PLACE, f"The row {doubtful!r} was left out as a total.")
    return [line for line, label in zip(block, labels, strict=True) if not is_total_label(label)]


def _rows_above_total(block: Block) -> int:
    columns = [RawColumn("", [*cells]) for cells in transposed(block)]
    lines = [f"line {number}" for number in range(1, len(block) + 1)]
    table = RawTable(Sheet(PLACE, "", []), PLACE, title="", columns=columns, lines=lines)
    drop_total_rows(table, headings_known=True)  # which drops only rows that add up
    return len(table.lines)


def _label(line: list[str]) -> str:
    """The first cell of ``line`` that is filled."""
    return next(filter(None, line), "")
