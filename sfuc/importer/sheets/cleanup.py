"""Undo the changes that fit a table on a printed page.

A long table may be printed in halves side by side, or continued lower down under repeated
headings. It may also end in a row of totals.
"""

import math
import re

from sfuc.formats.saved_name import TOTAL_WORDS
from sfuc.importer.cells.headers import definite_role, normalize_name
from sfuc.importer.sheets.raw_table import RawColumn, RawTable, UnreadRow
from sfuc.importer.sheets.sheet import is_value

_TOTAL_LABEL = re.compile(rf"(grand|sub)?({TOTAL_WORDS})(mwh?|load|capacity)?")
_TOTAL_TOLERANCE = 1e-4  # relative; a printed total is rounded
# Only the units and the pins of a case that sfuc saved are likely to have these headings.
_SAVED_CASE_HEADERS = ("cost_points", "state")


def stack_repeated_columns(table: RawTable) -> None:
    """If ``table`` repeats its headings, as in ``Hour Load Hour Load``, stack the parts."""
    headers = [column.header for column in table.columns]
    if not headers or not headers[0] or headers[0] not in headers[1:]:
        return
    part_width = headers.index(headers[0], 1)
    part_headers = headers[:part_width]
    if part_width < 2 or headers != part_headers * (len(headers) // part_width):
        return

    stacked = [RawColumn(header, []) for header in part_headers]
    lines = []
    for start in range(0, len(headers), part_width):
        part = table.columns[start : start + part_width]
        for row, line in enumerate(table.lines):
            if any(column.cells[row] != "" for column in part):  # the last part may be shorter
                lines.append(line)
                for target, column in zip(stacked, part, strict=True):
                    target.cells.append(column.cells[row])
    table.columns = stacked
    table.lines = lines


def is_continuation(table: RawTable, following: RawTable) -> bool:
    """Whether ``following`` has the same headings as ``table``, and other units or hours."""
    headers = [column.header for column in table.columns]
    if not table.has_headings or headers != [column.header for column in following.columns]:
        return False
    if not set(table.columns[0].cells).isdisjoint(following.columns[0].cells):
        return False
    # A title of its own suggests another table, unless the first column identifies the rows.
    return not following.title or definite_role(headers[0]) in ("name", "hour", "time")


def append_rows(table: RawTable, continuation: RawTable) -> None:
    """Add the rows, faults and notes of ``continuation`` to ``table``."""
    for column, continued in zip(table.columns, continuation.columns, strict=True):
        column.cells += continued.cells
    table.lines += continuation.lines
    table.faults += continuation.faults
    table.unread_rows += continuation.unread_rows
    table.notes += continuation.notes
    table.notes.append("parts with the same headings were joined into one table")


def drop_total_rows(table: RawTable, *, headings_known: bool) -> None:
    """Remove totals and averages from the foot of a table, where they would pass for data.

    Args:
        table: The table, which is changed in place and gets a note for each row removed.
        headings_known: Whether it was recognised by its sheet's name, as a saved case's are.
    """
    while len(table.lines) > 1 and table.columns and _ends_in_total(table, headings_known):
        line = table.lines.pop()
        if _may_be_a_unit(table):
            description = f"{line}, which is labelled as a total but does not add up"
            table.unread_rows.append(UnreadRow(description))
        table.notes.append(f"{line} was left out as a total of the other rows")
        table.columns = [RawColumn(column.header, column.cells[:-1]) for column in table.columns]


def _ends_in_total(table: RawTable, headings_known: bool) -> bool:
    last_row = [column.cells[-1] for column in table.columns]
    words = [cell for cell in last_row if isinstance(cell, str) and cell and not is_value(cell)]
    adds_up = [_ends_in_sum(column) for column in table.columns if is_value(column.cells[-1])]

    if words and _TOTAL_LABEL.fullmatch(normalize_name(words[0])):
        # A saved case has no totals, but it may have a unit that is named "Total".
        may_be_saved_case = headings_known or any(
            column.header in _SAVED_CASE_HEADERS for column in table.columns
        )
        return any(adds_up) or not may_be_saved_case

    only_row_without_name = last_row[0] == "" and "" not in table.columns[0].cells[:-1]
    return only_row_without_name and bool(adds_up) and all(adds_up) and len(table.lines) > 2


def _may_be_a_unit(table: RawTable) -> bool:
    """Whether the last row is complete, and each of its numbers is too small to be a total."""
    columns = [RawColumn("", column.cells) for column in table.columns]
    numeric = [column.numbers for column in columns if len(column.numbers) > 2]
    label = normalize_name(str(table.columns[0].cells[-1]))
    if label in ("average", "mean") or any(column.cells[-1] == "" for column in columns):
        return False
    return len(numeric) > 1 and all(
        numbers[-1] < sum(numbers[:-1]) / 2 for numbers in numeric if any(numbers)
    )


def _ends_in_sum(column: RawColumn) -> bool:
    """Whether the column's last number is the sum of two or more numbers above it."""
    # A column caches its numbers. Use a copy, because this one's cells may yet change.
    numbers = RawColumn("", column.cells).numbers
    if len(numbers) < 3:
        return False
    total = numbers[-1]
    return total != 0 and math.isclose(sum(numbers[:-1]), total, rel_tol=_TOTAL_TOLERANCE)


def is_total_label(text: str) -> bool:
    """Whether ``text`` labels a row as a total or an average, as ``Total`` and ``Summe`` do."""
    return bool(_TOTAL_LABEL.fullmatch(normalize_name(text)))
