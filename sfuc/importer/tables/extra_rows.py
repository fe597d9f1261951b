"""Find the rows of an operator's load file that cover no time of their own.

A day of five-minute readings often ends with a row for the next midnight, which only closes the
last interval. Telemetry may also add a reading a few seconds before a regular one. Read as
intervals, such rows would look like an incomplete hour or a repeated time.
"""

from collections import Counter
from itertools import groupby

from sfuc.common.phrases import listing
from sfuc.importer.cells.numbers import Cell, is_placeholder
from sfuc.importer.sheets.raw_table import RawTable
from sfuc.importer.tables.clock_changes import MINUTES_PER_DAY
from sfuc.importer.tables.dates import RowTimes
from sfuc.importer.tables.load_columns import TIME_ROLES
from sfuc.importer.tables.row_times import usual_step
from sfuc.importer.tables.values import NumberReader


def starts_without_extra_rows(times: RowTimes, numbers: NumberReader) -> dict[int, int]:
    """Leave out the rows that cover no time, with a notice.

    Args:
        times: When each row of the table is.
        numbers: The reader of the table, whose columns have their roles.

    Returns:
        The start of each other row, in minutes on the file's clock, by the row's index.
    """
    starts = dict(enumerate(times.starts))
    if not times.rounded_seconds or times.lengths:  # the rows are periods, and not instants
        return starts
    table = numbers.table

    replaced = _replaced_within_the_minute(times)
    if replaced:
        lines = listing([table.lines[row] for row in replaced])
        numbers.notify(f"these readings were replaced by the next within a minute: {lines}")
    for row in replaced:
        del starts[row]

    closing = _repeated_midnights(starts, table)
    for row in closing:
        del starts[row]
    for row in _ends_of_the_record(starts, table, shifted=times.shifted_from_ends):
        closing.append(row)
        del starts[row]
    if closing:
        lines = listing([table.lines[row] for row in closing])
        numbers.notify(f"these rows only mark where the hours begin or end: {lines}")
    return starts


def _replaced_within_the_minute(times: RowTimes) -> list[int]:
    """Of neighbouring rows that round to one minute, such as 9:41 and 10:00, all but the latest."""
    seconds = times.rounded_seconds
    replaced = []
    for _, group in groupby(range(len(times.starts)), key=times.starts.__getitem__):
        rows = list(group)
        if len({seconds[row] for row in rows}) == len(rows):  # else a time really is repeated
            replaced += sorted(rows, key=seconds.__getitem__)[:-1]
    return replaced


def _repeated_midnights(starts: dict[int, int], table: RawTable) -> list[int]:
    """The rows that close a day at a midnight for which another row opens a day."""
    step = usual_step(list(starts.values()))
    rows_at = Counter(starts.values())
    rows = list(starts)
    closing = []
    for before, row, after in zip(rows, rows[1:], [*rows[2:], None], strict=False):
        start = starts[row]
        ends_a_day = start % MINUTES_PER_DAY == 0 == (starts[before] + step) % MINUTES_PER_DAY
        if not ends_a_day or rows_at[start] != 2 or step > 60:
            continue
        if start < starts[before]:  # it has the date of the day that it closes
            is_closing = after is None or starts[after] >= start + MINUTES_PER_DAY
        elif after is not None and starts[after] == start:  # daily files, one after another
            is_closing = _is_blank(table, row) or _values(table, row) == _values(table, after)
        else:
            is_closing = False
        if is_closing:
            closing.append(row)
            rows_at[start] -= 1
    return closing


def _ends_of_the_record(starts: dict[int, int], table: RawTable, *, shifted: bool) -> list[int]:
    """The row that closes the last hour, or opens the first where rows are labelled by their ends.

    In an hourly table such a row would be a whole hour, so it is read unless it has no values.
    """
    step = usual_step(list(starts.values()))
    first, last = min(starts, key=starts.__getitem__), max(starts, key=starts.__getitem__)
    if starts[last] - starts[first] < 60:
        return []
    if step >= 60:
        spans_whole_days = starts[first] % MINUTES_PER_DAY == 0 == starts[last] % MINUTES_PER_DAY
        return [last] if step == 60 and spans_whole_days and _is_blank(table, last) else []
    if shifted:
        return [first] if (starts[first] + step) % 60 == 0 == (starts[last] + step) % 60 else []
    return [last] if starts[last] % 60 == 0 else []


def _values(table: RawTable, row: int) -> list[Cell]:
    return [column.cells[row] for column in table.columns if column.role not in (None, *TIME_ROLES)]


def _is_blank(table: RawTable, row: int) -> bool:
    return all(map(is_placeholder, _values(table, row)))
