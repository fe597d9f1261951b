"""A sheet of cells, from a workbook or from text, and what kind of thing each row holds."""

from collections.abc import Sequence
from dataclasses import dataclass

from sfuc.importer.cells.headers import definite_role
from sfuc.importer.cells.numbers import Cell, parse_number
from sfuc.importer.cells.timestamps import parse_timestamp

UNCALCULATED = "a formula with no saved value, in cell "


@dataclass(frozen=True)
class Sheet:
    """``separator`` is the name of what stood between the cells of a text file; else empty.

    ``hidden`` numbers the rows that a workbook does not show, and ``notes`` hold for every table.
    """

    place: str
    name: str
    rows: list[list[Cell]]
    separator: str = ""
    hidden: frozenset[int] = frozenset()
    notes: tuple[str, ...] = ()
    unread: bool = False


def is_value(cell: Cell) -> bool:
    """Whether the cell is a number or a time, as opposed to a word or a blank."""
    if not isinstance(cell, str) or cell.startswith(UNCALCULATED):
        return True
    return bool(cell) and (parse_number(cell) is not None or parse_timestamp(cell) is not None)


def cell_at(cells: Sequence[Cell], k: int) -> Cell:
    """The cell in a column; blank past the row's end."""
    return cells[k] if k < len(cells) else ""


def filled(cells: list[Cell]) -> list[Cell]:
    """The cells that are not blank."""
    return [cell for cell in cells if cell != ""]


def extent(cells: list[Cell]) -> int:
    """How many cells there are up to the last one that is not blank."""
    count = len(cells)
    while count and cells[count - 1] == "":
        count -= 1
    return count


def roles_named(cells: list[Cell]) -> set[str]:
    """The fields that these cells name."""
    return {role for cell in cells[:200] if (role := definite_role(cell))}
