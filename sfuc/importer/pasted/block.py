"""Split pasted text into a block of cells, in which every blank keeps its place.

Spreadsheets put tabs between cells. Without tabs, the separator is found as it is in a file.
"""

import csv
import re
from dataclasses import replace

from sfuc.case import CaseError
from sfuc.common.phrases import count
from sfuc.importer.cells.numbers import parse_number, text_of
from sfuc.importer.pasted.target import PLACE, Block, PasteTarget
from sfuc.importer.questions import ImportDialog
from sfuc.importer.sheets.delimited import text_sheet
from sfuc.importer.sheets.sheet import is_value, roles_named
from sfuc.importer.sheets.splitting import SPACE_SEPARATORS, split_text

MAX_CHARACTERS = 2_000_000

# No second cell would begin with a zero, so this is one number.
_THOUSANDS_WITH_ZERO = re.compile(r"\d{1,3}[, ]0\d\d")


def split_block(text: str, target: PasteTarget, dialog: ImportDialog) -> Block:
    """The cells of ``text``, which is pasted at ``target``.

    Raises:
        ValueError: If the text is too large, has no cells, or cannot be split.
        UnansweredError: If ``dialog`` must first say whether ``40,5`` is one number or two.
    """
    if len(text) > MAX_CHARACTERS:
        raise ValueError(f"it has more than the limit of {MAX_CHARACTERS:,} characters")
    # A spreadsheet ends its last line with a line break. Any further one is a blank row.
    text = re.sub(r"\r\n?", "\n", text).removesuffix("\n")
    if not text.strip():
        raise ValueError("it holds no cells")
    try:
        lines = _split_lines(text, target, dialog)
    except CaseError as error:
        raise ValueError(error.faults[0].message) from None
    except csv.Error:
        raise ValueError("a quotation mark is never closed, or a cell is far too long") from None

    filled_columns = [number for line in lines for number, cell in enumerate(line, 1) if cell]
    if not filled_columns:
        raise ValueError("it holds no cells")
    # Blank cells clear those that they are pasted over, but they never make a table larger.
    width = max(*filled_columns, min(max(map(len, lines)), len(target.columns)))
    while not any(lines[-1]) and target.row + len(lines) > len(target.frame):
        lines.pop()
    if width * len(lines) > MAX_CHARACTERS:
        raise ValueError(f"it has more than the limit of {MAX_CHARACTERS:,} cells")
    return [(line + [""] * width)[:width] for line in lines]


def transposed(block: Block) -> Block:
    """``block`` with its lines and columns exchanged."""
    return [list(column) for column in zip(*block, strict=True)]


def _split_lines(text: str, target: PasteTarget, dialog: ImportDialog) -> list[list[str]]:
    kind = target.fields[target.columns[0]].kind
    # A list of pairs is one cell with spaces in it.
    if "\t" in text or kind == "pairs" or _THOUSANDS_WITH_ZERO.fullmatch(text):
        return _split_at_tabs(text)
    sheet = text_sheet(PLACE, "", text, _dialog_for(kind, dialog))
    lines = [[text_of(cell) for cell in row] for row in sheet.rows]
    if sheet.separator == "none" or (kind == "text" and _are_names(lines, sheet.separator)):
        return _split_at_tabs(text)
    if sheet.separator in ("bar", "ampersand"):  # the borders of a Markdown or LaTeX table
        lines = [line for line in lines if line]
    width = max(map(len, lines), default=0)
    if width > 1:
        dialog.notify(PLACE, f"It was split at {sheet.separator}s into {count(width, 'column')}.")
    return lines


def _dialog_for(kind: str, dialog: ImportDialog) -> ImportDialog:
    """In a column of text there is no need to ask whether ``40,5`` is one number or two."""
    if kind == "text":
        return replace(dialog, answers={**dialog.answers, "per-line": "one"})
    return dialog


def _split_at_tabs(text: str) -> list[list[str]]:
    try:
        return [[text_of(cell) for cell in row] for row in split_text(text, "tab")]
    except csv.Error:
        if "\t" in text:
            raise
        return [[line.strip()] for line in text.split("\n")]  # the quotation mark is just text


def _are_names(lines: list[list[str]], separator: str) -> bool:
    """Whether each line is one name, such as ``North Gas 2``, that should not have been split."""
    if len(lines) > 1 and len(roles_named([*lines[0]])) > 1:
        return False
    if separator in SPACE_SEPARATORS:
        return all(sum(1 for cell in line if parse_number(cell)) < 2 for line in lines)
    return not any(is_value(cell) for line in lines for cell in line)
