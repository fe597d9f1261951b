"""Read the cells of pasted columns. Numbers are read by the same code as those of a file."""

import math
import statistics
from dataclasses import replace
from typing import Any

from sfuc.case.schema import Field
from sfuc.common.phrases import listing
from sfuc.importer.cells.measures import Measure, measure_of
from sfuc.importer.cells.numbers import is_placeholder, parse_number, text_of
from sfuc.importer.pasted.headings import PastedColumn
from sfuc.importer.pasted.target import NUMERIC_KINDS, PLACE, PasteTarget
from sfuc.importer.questions import ImportDialog, UnansweredError
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.sheets.sheet import Sheet
from sfuc.importer.tables.values import NumberReader, Value

TRUE_WORDS = ("1", "1.0", "true", "yes", "y")
_FALSE_WORDS = ("0", "false", "no", "n", "")
_NUMBERS_IN_NOTICE = 3


def read_values(
    columns: list[PastedColumn], target: PasteTarget, first_row: int, dialog: ImportDialog
) -> dict[str, list[Any]]:
    """The values of the ``columns``, by name and in the case's units.

    Args:
        columns: The pasted columns.
        target: The table into which they go.
        first_row: The table's row for their first cells, counted from 0.
        dialog: Asks which number ``1.200`` is, and takes a notice of what was interpreted.

    Raises:
        ValueError: With the place of the first cell that cannot be read.
    """
    numeric = {
        column.name: RawColumn(
            header="",
            cells=[*column.cells],
            label=target.labels[column.name],
            role=column.name,
            measure=column.measure,
        )
        for column in columns
        if target.fields[column.name].kind in NUMERIC_KINDS
    }
    table = RawTable(Sheet(PLACE, "", []), PLACE, title="", columns=[*numeric.values()], lines=[])
    # The notice below says more than the reader's own, so those are dropped.
    reader = NumberReader(table, replace(dialog, notices=[]))
    values: dict[str, list[Any]] = {}
    for column in columns:
        field = target.fields[column.name]
        if column.name in numeric:
            numbers = _read_numbers(reader, numeric[column.name], field, target)
            values[column.name] = checked_numbers(numbers, column.name, target, first_row)
        elif field.kind == "flag":
            values[column.name] = _read_flags(column, target, first_row)
        else:
            values[column.name] = [cell or None for cell in column.cells]
    _report_interpreted([column for column in columns if column.name in numeric], values, dialog)
    return values


def checked_numbers(
    values: list[Value], name: str, target: PasteTarget, first_row: int
) -> list[float | None]:
    """The ``values`` for the column ``name`` from ``first_row`` on. Text raises ``ValueError``."""
    for row, value in enumerate(values, first_row):
        if isinstance(value, str) and not is_placeholder(value):
            unit = target.fields[name].unit
            wanted = f"a number in {unit}" if unit and parse_number(value) else "a plain number"
            raise ValueError(f"{_cell_text(value, name, target, row)} is not {wanted}")
    return [None if isinstance(value, str) else value for value in values]


def _read_numbers(
    reader: NumberReader, column: RawColumn, field: Field, target: PasteTarget
) -> list[Value]:
    unit = "pu" if field.maximum == 1 else field.unit  # a share may be written as a percentage
    stated, own = measure_of(column.measure), measure_of(unit) or Measure()
    is_bare_currency = stated is not None and stated.dimensions == Measure(money=1).dimensions
    if stated and stated.dimensions != own.dimensions and not (is_bare_currency and own.money):
        raise ValueError(f"its column for {column.label} is in {column.measure}")
    try:
        return reader.read(column, unit)
    except UnansweredError:
        if not _table_suggests_decimal_point(column, field, target):
            raise
    del reader.dialog.questions["decimal"]
    return NumberReader(reader.table, ImportDialog({"decimal": "point"})).read(column, unit)


def _table_suggests_decimal_point(column: RawColumn, field: Field, target: PasteTarget) -> bool:
    """Whether ``7.925`` or ``1,050``, read with a decimal point, is like the column's old values.

    The editor itself writes a point, so this reading needs no question. The other always does.
    """
    numbers = [number for number in map(parse_number, column.cells) if number and number.point]
    if not numbers or not all(number.ambiguous for number in numbers):
        return False
    old_values = target.frame[field.name].dropna()  # a mistyped cell holds text
    old_sizes = [abs(value) for value in old_values if value and not isinstance(value, str)]
    usual = statistics.median(old_sizes or [abs(float(field.example))])
    pasted = statistics.median(abs(number.value("point")) for number in numbers)
    return abs(math.log10(pasted / usual)) < 1


def _read_flags(column: PastedColumn, target: PasteTarget, first_row: int) -> list[bool]:
    for row, cell in enumerate(column.cells, first_row):
        if cell.lower() not in TRUE_WORDS + _FALSE_WORDS:
            raise ValueError(f"{_cell_text(cell, column.name, target, row)} is not 0 or 1")
    return [cell.lower() in TRUE_WORDS for cell in column.cells]


def _cell_text(cell: str, name: str, target: PasteTarget, row: int) -> str:
    return f"{cell[:40]!r}, for {target.labels[name]} in row {row + 1},"


def _report_interpreted(
    columns: list[PastedColumn], values: dict[str, list[Any]], dialog: ImportDialog
) -> None:
    """Give a notice of the first numbers that are not simply what their cells say."""
    readings = {
        cell: "a blank" if value is None else text_of(value)
        for column in columns
        for cell, value in zip(column.cells, values[column.name], strict=True)
        if cell and not _says(cell, value)
    }
    if readings:
        examples = [f"{cell!r} as {reading}" for cell, reading in readings.items()]
        dialog.notify(PLACE, f"Read {listing(examples, _NUMBERS_IN_NOTICE)}.")


def _says(cell: str, value: float | None) -> bool:
    try:
        return float(cell) == value
    except ValueError:
        return False
