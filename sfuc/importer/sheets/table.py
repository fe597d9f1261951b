"""A table as found in a file: headed columns of raw cells, and how each is to be read."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from sfuc.importer.cells.headers import heading
from sfuc.importer.cells.numbers import Cell, is_placeholder, number_in
from sfuc.importer.sheets.sheet import Sheet


@dataclass(eq=False)
class Column:
    """``label`` is the heading, made unique. ``doubt`` is why the user must say what it holds.

    ``guess`` is the answer to suggest: ``role`` or ``role:unit``.
    """

    header: str
    cells: list[Cell]
    label: str = ""
    role: str | None = None
    measure: str = ""
    by_hand: bool = False
    doubt: str = ""
    guess: str | None = None
    owner: str = ""  # the plant or the bus that it is named after
    summed: bool = False  # one of several that add up to its role

    @cached_property
    def present(self) -> list[Cell]:
        """The cells that say something."""
        return [cell for cell in self.cells if not is_placeholder(cell)]

    @cached_property
    def numbers(self) -> list[float]:
        """The first numbers, read roughly: enough to judge what the column holds."""
        return [n.value("point") for cell in self.present[:6000] if (n := number_in(cell))]

    @property
    def numeric(self) -> bool:
        """Whether most of what it says is numbers."""
        return 2 * len(self.numbers) > min(len(self.present), 6000)

    @property
    def counts(self) -> bool:
        """Whether it only numbers the rows."""
        first = self.numbers[0] if self.numbers else -1
        return first in (0, 1) and all(n == first + k for k, n in enumerate(self.numbers))

    @property
    def exact(self) -> bool:
        """Whether it has a field's own name, so that the case format's rules hold to the letter."""
        return self.header == self.role

    @property
    def sample(self) -> str:
        """Its first few values."""
        shown = [
            cell[:40] if isinstance(cell, str) else f"{cell:.10g}" for cell in self.present[:3]
        ]
        return "; ".join([*shown, "…"] if len(self.present) > 3 else shown)

    def question(self, doubt: str, guess: str | None = None) -> None:
        """Leave the column unread until the user says what it is."""
        self.role, self.doubt, self.guess = None, doubt, guess or self.role


@dataclass(eq=False)
class Table:
    """``lines`` says where each row is. Faults and notes count only if the table is used."""

    sheet: Sheet
    place: str
    title: str
    columns: list[Column]
    lines: list[str]
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    aside: str = ""  # titles and footnotes

    @property
    def headed(self) -> bool:
        """Whether the columns have headings."""
        return any(column.header for column in self.columns)

    @property
    def own_names(self) -> bool:
        """Whether every column that is read has its field's own name, as in the case format."""
        return all(column.exact for column in self.columns if column.role)

    def named(self, kind: str) -> set[str]:
        """The roles that the headings name, if this is a table of that kind."""
        return {role for c in self.columns if (role := heading(c.header, kind).role)}

    def having(self, *roles: str) -> list[Column]:
        """The columns that are read as any of these."""
        return [column for column in self.columns if column.role in roles]

    def unread(self) -> "Table":
        """A copy with no roles yet. One table can hold both the units and the load."""
        columns = [Column(c.header, c.cells, c.label, owner=c.owner) for c in self.columns]
        return replace(self, columns=columns)

    def keep_rows(self, rows: list[int]) -> None:
        """Drop every other row."""
        self.lines = [self.lines[k] for k in rows]
        for column in self.columns:
            column.cells = [column.cells[k] for k in rows]

    def label_columns(self) -> None:
        """Give each column a name of its own to be asked about by."""
        headers = [column.header for column in self.columns]
        for k, column in enumerate(self.columns, 1):
            unique = column.header and headers.count(column.header) == 1
            column.label = column.header if unique else f"{column.header} column {k}".strip()
