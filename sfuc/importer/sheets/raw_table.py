"""A table as it was found in a file: columns of unconverted cells under their headings.

The modules of ``sheets`` produce these. Those of ``tables`` then give each column a role (the
field that it is read as), and convert its cells.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from sfuc.formats.amounts import CostRange
from sfuc.importer.cells.headers import parse_heading
from sfuc.importer.cells.numbers import Cell, is_placeholder, parse_number
from sfuc.importer.sheets.sheet import Sheet

_CELLS_TO_INSPECT = 6000  # enough to judge a column, and more than the most units in a case
_CELLS_IN_SAMPLE = 3


@dataclass(eq=False)
class RawColumn:
    """One column of a table, and what has been decided about how to read it.

    Attributes:
        header: The heading as it is written; empty if there is none.
        cells: One cell for each row.
        label: The heading made unique, by which questions and answers refer to the column.
        role: What the column is read as (a name in ``ROLES``); ``None`` if it is not read.
        measure: The unit of measure of its numbers, as it is written.
        shown_field: The field that sfuc shows under this heading, if the table's other known
            headings are also those that it shows.
        by_hand: Whether the user chose the role.
        doubt: Why the user must say what the column holds; empty if it is clear.
        guess: The answer to suggest for an unclear column, as ``role`` or ``role:unit``.
        owner: The renewable plant or the bus that its heading names.
        summed: Whether it is one of several columns that are added up to give its role.
        why_unread: Why the other columns make it needless, if that is why it has no role.
    """

    header: str
    cells: list[Cell]
    label: str = ""
    role: str | None = None
    measure: str = ""
    shown_field: str = ""
    by_hand: bool = False
    doubt: str = ""
    guess: str | None = None
    owner: str = ""
    summed: bool = False
    why_unread: str = ""

    @cached_property
    def filled_cells(self) -> list[Cell]:
        """The cells that are neither blank nor a placeholder such as ``n/a``."""
        return [cell for cell in self.cells if not is_placeholder(cell)]

    @cached_property
    def numbers(self) -> list[float]:
        """Its first numbers, for judging what it holds. Units of measure are not converted."""
        parsed = map(parse_number, self.filled_cells[:_CELLS_TO_INSPECT])
        return [number.value("point") for number in parsed if number]

    @property
    def numeric(self) -> bool:
        """Whether most of its filled cells are numbers."""
        return 2 * len(self.numbers) > min(len(self.filled_cells), _CELLS_TO_INSPECT)

    @property
    def is_row_counter(self) -> bool:
        """Whether it only numbers the rows, from 0 or from 1."""
        if not self.numbers or self.numbers[0] not in (0, 1):
            return False
        first = self.numbers[0]
        return all(number == first + row for row, number in enumerate(self.numbers))

    @property
    def has_exact_name(self) -> bool:
        """Whether its heading is sfuc's own for its role, in the case format or on the screen."""
        return self.role is not None and self.role in (self.header, self.shown_field)

    @property
    def sample(self) -> str:
        """Its first few values, as one line of text to show to the user."""
        shown = [
            cell[:40] if isinstance(cell, str) else f"{cell:.10g}"
            for cell in self.filled_cells[:_CELLS_IN_SAMPLE]
        ]
        if len(self.filled_cells) > _CELLS_IN_SAMPLE:
            shown.append("…")
        return "; ".join(shown)

    def leave_unread(self, reason: str) -> None:
        """Take away its role, for a ``reason`` that shows that the case does not need it."""
        self.role = None
        self.why_unread = reason

    def mark_unclear(self, doubt: str, guess: str | None = None) -> None:
        """Leave the column unread until the user says what it holds.

        Args:
            doubt: The reason or the question to show.
            guess: The answer to suggest. By default it is the role that the column had.
        """
        self.doubt = doubt
        self.guess = guess or self.role
        self.role = None


class UnreadRow(NamedTuple):
    """A row, or some cells, in or next to a table that were left out although they may be data."""

    description: str  # for the user
    cells: tuple[Cell, ...] = ()
    costs: CostRange | None = None
    place: str = ""  # the file, if it belongs to that as a whole and not to one table


@dataclass(eq=False)
class RawTable:
    """One table found in a file. Its faults and notes are reported only if it is used.

    Attributes:
        sheet: The sheet on which it was found.
        place: Where it is, for messages, such as ``data.xlsx, sheet Gens, table 2``.
        title: The text above its headings; empty if there is none.
        columns: Its columns, all of the same length.
        lines: Where each row is in the file, for messages, such as ``line 7``.
        faults: Defects that prevent it from being read, such as a row with too many cells.
        notes: What the user should know about how it was read.
        surrounding_text: Its titles and footnotes, which may state units of measure.
        unread_rows: The rows that were left out although they may hold data.
    """

    sheet: Sheet
    place: str
    title: str
    columns: list[RawColumn]
    lines: list[str]
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    surrounding_text: str = ""
    unread_rows: list[UnreadRow] = field(default_factory=list)

    @property
    def has_headings(self) -> bool:
        """Whether any column has a heading."""
        return any(column.header for column in self.columns)

    @property
    def has_exact_names(self) -> bool:
        """Whether every column that is read is headed exactly as in sfuc's own case format."""
        return all(column.has_exact_name for column in self.columns if column.role)

    def roles_in_headings(self, kind: str) -> set[str]:
        """The roles that the headings name, if this is the case's table called ``kind``."""
        roles = (parse_heading(column.header, kind).role for column in self.columns)
        return {role for role in roles if role}

    def columns_with_role(self, *roles: str) -> list[RawColumn]:
        """The columns that have been given any of ``roles``, from left to right."""
        return [column for column in self.columns if column.role in roles]

    def copy_without_roles(self) -> "RawTable":
        """A copy whose columns have no roles yet, so that one table can be read in two ways."""
        columns = [
            RawColumn(
                column.header,
                column.cells,
                label=column.label,
                owner=column.owner,
                why_unread=column.why_unread,
            )
            for column in self.columns
        ]
        return replace(self, columns=columns)

    def keep_rows(self, rows: list[int]) -> None:
        """Keep only the rows whose indices are in ``rows``, in that order."""
        self.lines = [self.lines[row] for row in rows]
        for column in self.columns:
            column.cells = [column.cells[row] for row in rows]

    def label_columns(self) -> None:
        """Set each column's ``label``. A blank or repeated heading gets the column's number."""
        headers = [column.header for column in self.columns]
        for number, column in enumerate(self.columns, 1):
            if column.header and headers.count(column.header) == 1:
                column.label = column.header
            else:
                column.label = f"{column.header} column {number}".strip()
