"""Look up the cells of a table's rows by their headings, for formats whose headings are known.

Headings match in any case and spacing. Numbers are parsed as elsewhere in the importer, so a
table that was saved with decimal commas is still read correctly. A row remembers which of its cells
were looked up, so that the others can be checked against an allow-list.
"""

from sfuc.formats.allow_list import AllowList
from sfuc.formats.remarks import Remarks
from sfuc.formats.source_row import SourceRow
from sfuc.importer.cells.headers import normalize_name
from sfuc.importer.cells.numbers import is_placeholder, text_of
from sfuc.importer.questions import ImportDialog
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.tables.values import NumberReader, Value


class _ColumnLookup:
    """A table's columns by heading. Its rows share one, so that each column is parsed once."""

    def __init__(self, table: RawTable, dialog: ImportDialog) -> None:
        self.table = table.copy_without_roles()
        for column in self.table.columns:
            column.role = column.header  # only columns with a role help to find the decimal mark
        self._reader = NumberReader(self.table, dialog)
        # Of two columns with the same heading, the first is used.
        self._by_normalized_heading = {
            normalize_name(column.header): column for column in reversed(self.table.columns)
        }
        self._by_heading: dict[str, RawColumn | None] = {}
        self._numbers: dict[str, list[Value]] = {}
        self._to_check: dict[str, dict[RawColumn, str]] = {}

    def find(self, heading: str) -> RawColumn | None:
        if heading not in self._by_heading:
            self._by_heading[heading] = self._by_normalized_heading.get(normalize_name(heading))
        return self._by_heading[heading]

    def numbers(self, heading: str) -> list[Value]:
        if heading not in self._numbers and (column := self.find(heading)):
            self._numbers[heading] = self._reader.read(column)
        return self._numbers[heading]

    def not_harmless(self, allowed: AllowList) -> dict[RawColumn, str]:
        """The columns that may matter, each with its heading as ``allowed`` spells it."""
        if allowed.kind not in self._to_check:
            spelling = {normalize_name(key): key for key in allowed.neutral}
            self._to_check[allowed.kind] = {
                column: spelling.get(normalize_name(column.header), column.header)
                for column in self.table.columns
                if not allowed.is_harmless(column.header.lower())
                and (column.header or not column.is_row_counter)
            }
        return self._to_check[allowed.kind]


class RawTableRow(SourceRow):
    """One row of a table. ``text(heading)`` and ``number(heading)`` read its cells."""

    max_magnitude = 1e12  # so that products of several cells cannot overflow

    def __init__(self, columns: _ColumnLookup, index: int) -> None:
        super().__init__(columns.table.place)
        self._columns = columns
        self._index = index
        self._looked_up: set[RawColumn | None] = set()

    def has(self, key: str) -> bool:
        """Whether the cell under the heading ``key`` exists, and is not blank or "NA"."""
        return not is_placeholder(self.text(key, ""))

    def locate(self, key: str) -> str:
        """The row's line in the file and the heading ``key``, for a message."""
        return f"{self._columns.table.lines[self._index]}, {key!r}"

    def parse_text(self, key: str) -> str | None:
        """The cell under the heading ``key`` as written; ``None`` if there is no such column."""
        column = self._columns.find(key)
        self._looked_up.add(column)
        return text_of(column.cells[self._index]) if column else None

    def parse_number(self, key: str) -> Value:
        """The number under the heading ``key``, or the cell's text if it holds no number."""
        return self._columns.numbers(key)[self._index]

    def check_unread(self, allowed: AllowList, remarks: Remarks, name: str) -> None:
        """Record an omission for each cell that has not been looked up and is not allowed.

        Args:
            allowed: What may be left unread in a row of this kind.
            remarks: Takes the omissions.
            name: The generator's name, for the message.
        """
        headings = self._columns.not_harmless(allowed)
        unread = [key for column, key in headings.items() if column not in self._looked_up]
        allowed.check(self, unread, remarks, name)


def rows_of(table: RawTable, dialog: ImportDialog) -> list[RawTableRow]:
    """The rows of ``table``. If its decimal mark is unclear, ``dialog`` asks the user."""
    columns = _ColumnLookup(table, dialog)
    return [RawTableRow(columns, index) for index in range(len(table.lines))]


def has_columns(table: RawTable, *headings: str) -> bool:
    """Whether ``table`` has a column for each of ``headings``, in any case and spacing."""
    present = {normalize_name(column.header) for column in table.columns}
    return all(normalize_name(heading) in present for heading in headings)
