"""Find the rows of a table of units that only add up other rows, wherever they stand.

A fleet is often listed with a subtotal for each fuel, or with its total at the top. Such a row
has a capacity and usually no cost, so it would be read as a large unit that runs for free.
"""

import math
import re
from itertools import accumulate

from sfuc.formats.saved_name import TOTAL_WORDS
from sfuc.importer.cells.headers import words_of
from sfuc.importer.cells.numbers import is_placeholder, parse_number, text_of
from sfuc.importer.cells.roles import COEFFICIENT_LETTERS
from sfuc.importer.questions import ImportDialog
from sfuc.importer.sheets.raw_table import RawColumn, RawTable, UnreadRow
from sfuc.importer.tables.fuel import COST_TERMS
from sfuc.importer.tables.suggestions import RUNNING_COST_ROLES

_TOTAL_WORD = re.compile(rf"(grand|sub)?({TOTAL_WORDS})|all|小计|总计")
_TOLERANCE = 1e-3  # relative; a printed total is rounded


def drop_subtotals(table: RawTable, dialog: ImportDialog) -> None:
    """Remove from ``table``, whose columns have their roles, the rows that are totals.

    A row is one if it is labelled so and its capacity adds up. If it has no cost and only one of
    those holds, the user must agree to leave it out, or give it a cost.

    Args:
        table: The table of units, which is changed in place.
        dialog: Takes a notice of each total.
    """
    capacities = table.columns_with_role("p_max")
    cost_columns = table.columns_with_role(*RUNNING_COST_ROLES, *COST_TERMS, *COEFFICIENT_LETTERS)
    if not capacities or not cost_columns:
        return
    rows = range(len(table.lines))
    without_cost = {
        row for row in rows if all(is_placeholder(column.cells[row]) for column in cost_columns)
    }
    labelled = {row for row in rows if _is_labelled_as_total(table, row)}
    if table.has_exact_names:  # the case format allows any name, and a blank cost
        without_cost = labelled = without_cost & labelled
    candidates = sorted(without_cost | labelled)
    sums = _rows_that_add_up(capacities[0], candidates)
    for column in table.columns_with_role("p_min"):  # without a label, one sum may be chance
        sums &= labelled | _rows_that_add_up(column, candidates)

    totals = labelled & sums
    doubtful = (without_cost & (labelled | sums)) - totals
    for row in sorted(totals):
        dialog.notify(table.place, f"{table.lines[row]} was left out as a total of other rows")
    for row in sorted(doubtful):
        description = f"{table.lines[row]}, which looks like a total; a unit needs a cost"
        table.unread_rows = [*table.unread_rows, UnreadRow(description)]
    table.keep_rows([row for row in rows if row not in totals and row not in doubtful])


def _is_labelled_as_total(table: RawTable, row: int) -> bool:
    labels = table.columns_with_role("name", "numbered_name", "fuel")
    words = (word for column in labels for word in words_of(text_of(column.cells[row])))
    return any(map(_TOTAL_WORD.fullmatch, words))


def _rows_that_add_up(column: RawColumn, candidates: list[int]) -> set[int]:
    """The ``candidates`` that are the sum of the group above or below them, or of all the others.

    A group is two or more rows, and ends at the next candidate.
    """
    values = [
        number.value("point") if number else 0.0 for number in map(parse_number, column.cells)
    ]
    sum_before = [0.0, *accumulate(values)]
    of_all_others = sum_before[-1] - sum(values[row] for row in candidates)
    bounds = [-1, *candidates, len(values)]
    found = set()
    for previous, row, following in zip(bounds, candidates, bounds[2:], strict=False):
        groups = [(previous + 1, row), (row + 1, following)]
        sums = [sum_before[end] - sum_before[start] for start, end in groups if end - start > 1]
        if len(values) - len(candidates) > 1:
            sums.append(of_all_others)
        if any(math.isclose(values[row], total, rel_tol=_TOLERANCE) for total in sums):
            found.add(row)
    return found
