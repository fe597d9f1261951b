"""A column's numbers, with its decimal mark settled and its unit converted."""

import math
import statistics
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from sfuc.case.fields import FIELDS
from sfuc.importer.cells.measures import Measure, measure_of, tidy
from sfuc.importer.cells.numbers import Cell, Number, number_in
from sfuc.importer.interview import Interview
from sfuc.importer.sheets.table import Column, Table

# None is a blank. Text could not be read, and is passed on for validation to point at.
Value = float | str | None

_FIELD_NAMES = {field.name for fields in FIELDS.values() for field in fields}


def combine(operation: Callable[..., float], *columns: Sequence[Value]) -> list[Value]:
    """Work row by row. Unreadable text is passed on, and a blank in any column gives a blank."""

    def one(values: tuple[Value, ...]) -> Value:
        text = next((value for value in values if isinstance(value, str)), None)
        return text if text or None in values else tidy(operation(*values))

    return [one(values) for values in zip(*columns, strict=True)]


def total(columns: Sequence[Sequence[Value]]) -> list[Value]:
    """The sum of the columns. A row is blank only if it is blank in all of them."""
    if len(columns) == 1:
        return list(columns[0])
    zeroed = [[0.0 if value is None else value for value in column] for column in columns]
    rows = zip(combine(lambda *v: sum(v), *zeroed), *columns, strict=True)
    return [None if all(part is None for part in parts) else value for value, *parts in rows]


class Values:
    """Reads the numbers of one table."""

    def __init__(self, table: Table, interview: Interview) -> None:
        self.table, self.interview = table, interview

    def tell(self, text: str, key: str | None = None) -> None:
        """A notice about this table."""
        self.interview.tell(self.table.place, text, key)

    def read(self, column: Column, unit: str = "") -> list[Value]:
        """The column in $, MMBtu, MW and h. ``unit`` is what a bare number is taken to be."""
        numbers = [number_in(cell) for cell in column.cells]
        mark = self._mark(column, [number for number in numbers if number])
        measure = measure_of(column.measure) or measure_of(unit) or Measure()
        if measure == Measure(money=1):
            measure = measure_of(unit) or measure
        if not math.isclose(measure.scale, 1) and not measure.heat and not measure.share:
            self.tell(f"{column.label!r} was converted from {column.measure}")

        def value(cell: Cell, number: Number | None) -> Value:
            if number is None:
                return cell or None
            own = measure_of(number.measure) if number.measure else None
            if own is None or (own == Measure(money=1) and measure.money):
                own = measure
            if own[1:] != measure[1:]:
                return cell
            plain = number.value(mark)
            return plain if own.scale == 1 else tidy(plain * own.scale)

        return list(map(value, column.cells, numbers))

    @cached_property
    def _marks(self) -> set[str]:
        cells = (cell for column in self.table.columns if column.role for cell in column.cells)
        return _marks_shown(map(number_in, cells))

    def _mark(self, column: Column, numbers: list[Number]) -> str:
        """Whether ``1.200`` is a little over one or twelve hundred."""
        ambiguous = (c for c in column.cells if (n := number_in(c)) and n.ambiguous)
        doubtful = next(ambiguous, None) if any(n.ambiguous for n in numbers) else None
        if not isinstance(doubtful, str):
            return "point"
        for marks in (_marks_shown(numbers), self._marks):
            if len(marks) == 1:
                return next(iter(marks))
        separator = self.table.sheet.separator
        clean = separator == "comma" or (separator == "none" and column.header in _FIELD_NAMES)
        guess = _by_size(numbers)
        if (
            clean
            and "." in doubtful
            and not self._marks
            and "decimal" not in self.interview.answers
        ):
            if guess != "comma" or column.exact:
                return "point"
            guess = None
        number = number_in(doubtful)
        assert number is not None
        options = {
            mark: f"{number.value(mark):.10g} (a decimal {mark})" for mark in ("point", "comma")
        }
        question = f"Which number is {doubtful!r} in {column.label!r}?"
        mark = self.interview.ask("decimal", self.table.place, question, options, guess)
        if "decimal" not in self.interview.answers:
            text = f"{doubtful!r} was read as {number.value(mark):.10g}, like the numbers around it"
            self.tell(text, "decimal")
        return mark


def _marks_shown(numbers: Iterable[Number | None]) -> set[str]:
    """The decimal marks that some number cannot be read without."""
    certain = (n for n in numbers if n and None in (n.point, n.comma))
    return {"comma" if number.point is None else "point" for number in certain}


def _by_size(numbers: list[Number]) -> str | None:
    """The mark that puts the doubtful numbers near the plain ones, if only one does."""
    plain = [abs(n.value("point")) for n in numbers if not n.ambiguous and n.value("point")]
    if not plain:
        return None

    def distance(mark: str) -> float:
        sizes = [abs(number.value(mark)) for number in numbers if number.ambiguous]
        return abs(math.log10(statistics.median(sizes)) - math.log10(statistics.median(plain)))

    nearer = min(("point", "comma"), key=distance)
    return nearer if distance(nearer) < 1 else None
