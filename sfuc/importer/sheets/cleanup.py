"""Undo what fitting a table on a page does to it: halves, continuations and totals."""

import math
import re

from sfuc.importer.cells.headers import definite_role, normalize_name
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.sheets.sheet import is_value

_SUMMARY = re.compile(
    r"(grand|sub)?(totals?|sum|summe|gesamt|average|mean|合计)(mwh?|load|capacity)?"
)


def unfold(table: RawTable) -> None:
    """``Hour Load Hour Load`` is one table printed in two halves."""
    headers = [column.header for column in table.columns]
    size = headers.index(headers[0], 1) if headers and headers[0] in headers[1:] else 0
    if size < 2 or not headers[0] or headers != headers[:size] * (len(headers) // size):
        return
    parts = [table.columns[k : k + size] for k in range(0, len(headers), size)]
    rows = [(part, k) for part in parts for k in range(len(table.lines))]
    rows = [(part, k) for part, k in rows if any(column.cells[k] != "" for column in part)]
    table.columns = [
        RawColumn(headers[j], [part[j].cells[k] for part, k in rows]) for j in range(size)
    ]
    table.lines = [table.lines[k] for _, k in rows]


def append(first: RawTable, second: RawTable) -> bool:
    """Add a table to the one before, if it has the same headings and carries on from it."""
    if not first.headed or [c.header for c in first.columns] != [c.header for c in second.columns]:
        return False
    if not set(first.columns[0].cells).isdisjoint(second.columns[0].cells):
        return False
    if second.title and definite_role(first.columns[0].header) not in ("name", "hour", "time"):
        return False
    for column, more in zip(first.columns, second.columns, strict=True):
        column.cells += more.cells
    first.lines += second.lines
    first.faults += second.faults
    first.notes += [*second.notes, "parts with the same headings were joined into one table"]
    return True


def drop_summary(table: RawTable, *, plain: bool) -> None:
    """Leave out totals at the foot, which would pass for one more unit or hour."""
    while len(table.lines) > 1 and table.columns:
        last = [column.cells[-1] for column in table.columns]
        label = next(
            (cell for cell in last if isinstance(cell, str) and cell and not is_value(cell)), ""
        )
        sums = [_is_sum(column) for column in table.columns if is_value(column.cells[-1])]
        if _SUMMARY.fullmatch(normalize_name(label)):
            # A saved case has no totals, but may have a unit of that name.
            saved = plain or any(c.header in ("cost_points", "state") for c in table.columns)
            summary = any(sums) or not saved
        else:
            nameless = last[0] == "" and "" not in table.columns[0].cells[:-1]
            summary = nameless and bool(sums) and all(sums) and len(table.lines) > 2
        if not summary:
            return
        table.notes.append(f"{table.lines.pop()} was left out as a total of the others")
        table.columns = [RawColumn(column.header, column.cells[:-1]) for column in table.columns]


def _is_sum(column: RawColumn) -> bool:
    *parts, total = RawColumn("", column.cells).numbers or [0.0]
    return len(parts) > 1 and total != 0 and math.isclose(sum(parts), total, rel_tol=1e-4)
