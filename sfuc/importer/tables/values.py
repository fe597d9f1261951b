"""Read a column's cells as numbers: find the decimal mark, and convert to the case's units."""

import math
import statistics
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

from sfuc.case.fields import FIELDS
from sfuc.common.phrases import listing
from sfuc.importer.cells.measures import Measure, measure_of, round_off_noise
from sfuc.importer.cells.numbers import Cell, Number, parse_number
from sfuc.importer.questions import ImportDialog
from sfuc.importer.sheets.raw_table import RawColumn, RawTable

# None is a blank. Text could not be read as a number, and is passed on for validation to report.
Value = float | str | None
# A table while it is converted: for each role, a value or a text for each row.
CellsByRole = dict[str, list[Any]]

UNLIMITED_WORDS = ("inf", "+inf", "infinity", "∞", "unlimited", "no limit")

_FIELD_NAMES = {field.name for fields in FIELDS.values() for field in fields}
_DECIMAL_MARKS = ("point", "comma")
_BARE_CURRENCY = Measure(money=1)  # "$" alone does not say what the money is for


def combine(operation: Callable[..., float], *columns: Sequence[Value]) -> list[Value]:
    """Apply ``operation`` to the numbers in each row of the ``columns``.

    A row with unreadable text gives that text, and a row with a blank gives a blank.
    """
    results: list[Value] = []
    for row in zip(*columns, strict=True):
        text = next((value for value in row if isinstance(value, str)), None)
        results.append(text if text or None in row else round_off_noise(operation(*row)))
    return results


def sum_columns(columns: Sequence[Sequence[Value]]) -> list[Value]:
    """The sum of the ``columns``, row by row. A row is blank only if it is blank in all of them."""
    if len(columns) == 1:
        return list(columns[0])
    blanks_as_zero = [[0.0 if value is None else value for value in column] for column in columns]
    sums = combine(lambda *row: sum(row), *blanks_as_zero)
    all_blank = [all(value is None for value in row) for row in zip(*columns, strict=True)]
    return [None if blank else total for total, blank in zip(sums, all_blank, strict=True)]


class NumberReader:
    """Reads the numbers of one ``table``, and puts its questions and notices in ``dialog``."""

    def __init__(self, table: RawTable, dialog: ImportDialog) -> None:
        self.table = table
        self.dialog = dialog

    def notify(self, text: str, key: str | None = None) -> None:
        """Give the notice ``text`` about this table. The answer to ``key`` can change it."""
        self.dialog.notify(self.table.place, text, key)

    def read(self, column: RawColumn, unit: str = "") -> list[Value]:
        """A column's numbers in $, MMBtu, MW, hours and tonnes.

        Args:
            column: One of this table's columns.
            unit: The unit of its numbers, if neither the column nor the cell states one.

        Returns:
            A value for each row.
        """
        numbers = [parse_number(cell) for cell in column.cells]
        mark = self._decimal_mark(column, [number for number in numbers if number])
        measure = measure_of(column.measure) or measure_of(unit) or Measure()
        if measure == _BARE_CURRENCY:
            measure = measure_of(unit) or measure
        if not math.isclose(measure.scale, 1) and not measure.heat and not measure.share:
            self.notify(f"{column.label!r} was converted from {column.measure}")
        return [
            _converted(cell, number, measure, mark)
            for cell, number in zip(column.cells, numbers, strict=True)
        ]

    def blank_out(
        self, column: RawColumn, values: list[Value], means_blank: Callable[[str], bool]
    ) -> list[Value]:
        """Replace text such as "n/a" by blanks, with a notice.

        Args:
            column: The column that was read.
            values: What ``read`` made of it.
            means_blank: Whether a text stands for a blank in this column.
        """
        texts = sorted({value for value in values if isinstance(value, str) and means_blank(value)})
        if not texts:
            return values
        quoted = listing([repr(text) for text in texts])
        self.notify(f"{quoted} in {column.label!r} was read as a blank")
        return [None if value in texts else value for value in values]

    @cached_property
    def _marks_in_table(self) -> set[str]:
        cells = (cell for column in self.table.columns if column.role for cell in column.cells)
        return _certain_marks(map(parse_number, cells))

    def _decimal_mark(self, column: RawColumn, numbers: list[Number]) -> str:
        """Whether ``1.200`` is a little over one ("point") or twelve hundred ("comma").

        The column's other numbers decide, or else the table's, or else their sizes or the user.
        """
        ambiguous = next((number for number in numbers if number.ambiguous), None)
        if ambiguous is None:
            return "point"
        for marks in (_certain_marks(numbers), self._marks_in_table):
            if len(marks) == 1:
                return next(iter(marks))

        text = next(str(cell) for cell in column.cells if parse_number(cell) == ambiguous)
        answered = "decimal" in self.dialog.answers
        guess = _mark_by_size(numbers)
        point_is_usual = "." in text and self._is_plain_csv(column) and not self._marks_in_table
        if point_is_usual and not answered:
            if guess != "comma" or column.has_exact_name:
                return "point"
            guess = None  # the file's form and the numbers' sizes disagree

        options = {
            mark: f"{ambiguous.value(mark):.10g} (a decimal {mark})" for mark in _DECIMAL_MARKS
        }
        question = f"Which number is {text!r} in {column.label!r}?"
        mark = self.dialog.ask("decimal", self.table.place, question, options, guess)
        if not answered:
            notice = (
                f"{text!r} was read as {ambiguous.value(mark):.10g}, like the numbers around it"
            )
            self.notify(notice, "decimal")
        return mark

    def _is_plain_csv(self, column: RawColumn) -> bool:
        """Whether the file is separated by commas, or is one column under a field's own name."""
        separator = self.table.sheet.separator
        return separator == "comma" or (separator == "none" and column.header in _FIELD_NAMES)


def _converted(cell: Cell, number: Number | None, column_measure: Measure, mark: str) -> Value:
    """A cell may state its own unit, as in "40 kW". One of another dimension stays as text."""
    if number is None:
        return cell or None
    measure = measure_of(number.measure) if number.measure else None
    if measure is None or (measure == _BARE_CURRENCY and column_measure.money):
        measure = column_measure
    elif measure._replace(scale=1.0) != column_measure._replace(scale=1.0):
        return cell
    value = number.value(mark)
    return value if measure.scale == 1 else round_off_noise(value * measure.scale)


def _certain_marks(numbers: Iterable[Number | None]) -> set[str]:
    """The decimal marks shown by numbers that can be read in only one way, such as ``1,5``."""
    return {
        "comma" if number.point is None else "point"
        for number in numbers
        if number and None in (number.point, number.comma)
    }


def _mark_by_size(numbers: list[Number]) -> str | None:
    """The decimal mark that puts the ambiguous numbers within a factor of 10 of the others."""
    certain = [abs(number.value("point")) for number in numbers if not number.ambiguous]
    certain = [size for size in certain if size]
    if not certain:
        return None

    def decades_apart(mark: str) -> float:
        sizes = [abs(number.value(mark)) for number in numbers if number.ambiguous]
        return abs(math.log10(statistics.median(sizes)) - math.log10(statistics.median(certain)))

    nearer = min(_DECIMAL_MARKS, key=decades_apart)
    return nearer if decades_apart(nearer) < 1 else None
