"""A grid of cells from a worksheet or a text file, and small tests on its cells and rows."""

from collections.abc import Sequence
from dataclasses import dataclass

from sfuc.case import CaseError
from sfuc.formats.limits import MAX_COLUMNS, refusal
from sfuc.importer.cells.headers import definite_role
from sfuc.importer.cells.numbers import Cell, parse_number
from sfuc.importer.cells.timestamps import parse_timestamp

# A formula whose result was not saved is read as this text, followed by the cell's address.
UNCALCULATED = "a formula with no saved value, in cell "

_MAX_HEADINGS_INSPECTED = 200


@dataclass(frozen=True)
class Sheet:
    """The cells of one worksheet or text file.

    Attributes:
        place: Where it is, for messages, such as ``data.xlsx, sheet Gens``.
        name: The name of the worksheet, or of the file without its extension.
        rows: The cells, row by row. Rows may differ in length.
        separator: What separated the cells of a text file, such as "comma"; empty for a workbook.
        hidden_rows: The numbers, from 1, of the rows that the workbook hides.
        notes: What the user should know about every table on the sheet.
        unread: Whether the worksheet was skipped because of its name. It then has no rows.
        may_hold_numbers: False for a skipped worksheet whose first rows have no number.
    """

    place: str
    name: str
    rows: list[list[Cell]]
    separator: str = ""
    hidden_rows: frozenset[int] = frozenset()
    notes: tuple[str, ...] = ()
    unread: bool = False
    may_hold_numbers: bool = True


def source_code_sheet(place: str, name: str) -> Sheet:
    """An empty sheet with that ``place`` and ``name``, for a table that was written as code.

    Code always has decimal points, so its numbers are read like those of a comma-separated file.
    """
    return Sheet(place, name, rows=[], separator="comma")


def is_value(cell: Cell) -> bool:
    """Whether ``cell`` is a number, a time or an uncalculated formula, not a word or a blank."""
    if not isinstance(cell, str) or cell.startswith(UNCALCULATED):
        return True
    return bool(cell) and (parse_number(cell) is not None or parse_timestamp(cell) is not None)


def cell_at(cells: Sequence[Cell], column: int) -> Cell:
    """The cell at index ``column`` of the row ``cells``; a blank if the row is shorter."""
    return cells[column] if column < len(cells) else ""


def filled(cells: list[Cell]) -> list[Cell]:
    """Those of ``cells`` that are not blank."""
    return [cell for cell in cells if cell != ""]


def used_width(cells: list[Cell]) -> int:
    """The length of the row ``cells`` without its trailing blanks."""
    width = len(cells)
    while width and cells[width - 1] == "":
        width -= 1
    return width


def roles_named(cells: list[Cell]) -> set[str]:
    """The roles, of any table, that ``cells`` would name if they were headings."""
    roles = map(definite_role, cells[:_MAX_HEADINGS_INSPECTED])
    return {role for role in roles if role}


def too_many_columns(place: str) -> CaseError:
    """The error to raise when the file or sheet at ``place`` has a table that is too wide."""
    return refusal(place, f"a table has more than the limit of {MAX_COLUMNS:,} columns")
