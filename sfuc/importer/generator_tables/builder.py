"""What the readers of peers' tables share: rows by their headings, and the tables being made."""

import math
from typing import Any

from sfuc.case import CaseError, Fault
from sfuc.case.fields import MAX_UNITS
from sfuc.formats.limits import refusal
from sfuc.formats.remarks import Remarks
from sfuc.importer.cells.headers import normalize_name
from sfuc.importer.cells.measures import round_off_noise
from sfuc.importer.cells.name_matching import NameMatcher
from sfuc.importer.cells.numbers import is_placeholder, text_of
from sfuc.importer.gathering import Gathering, refuse_uncalculated
from sfuc.importer.interview import Interview
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.tables.choosing import is_timed
from sfuc.importer.tables.values import Value, Values


def has(table: RawTable, *headings: str) -> bool:
    """Whether the table has all these headings, in any case and spacing."""
    return set(map(normalize_name, headings)) <= {
        normalize_name(column.header) for column in table.columns
    }


class Record:
    """One row. A cell that cannot be read is refused by its line and heading."""

    def __init__(self, columns: "_Columns", row: int) -> None:
        self._columns, self._row = columns, row

    def has(self, heading: str) -> bool:
        """Whether the row says anything under this heading."""
        return not is_placeholder(self.text(heading))

    def text(self, heading: str) -> str:
        """The cell as written; empty if there is no such column."""
        column = self._columns.find(heading)
        return text_of(column.cells[self._row]) if column else ""

    def number(self, heading: str, default: float | None = None) -> float:
        """The cell's number. Without a ``default``, it must have one."""
        if not self.has(heading) and default is not None:
            return default
        value = self._columns.numbers(heading)[self._row] if self.has(heading) else None
        if not isinstance(value, float) or not math.isfinite(value) or abs(value) > 1e12:
            what = "a number is required" if value is None else f"{value!r} is not a usable number"
            raise self.fault(heading, what)
        return value

    def fault(self, heading: str, what: str) -> Exception:
        """The error for a cell."""
        table = self._columns.values.table
        return refusal(table.place, f"{table.lines[self._row]}, {heading!r}: {what}")


class _Columns:
    def __init__(self, table: RawTable, interview: Interview) -> None:
        self.values = Values(table, interview)
        self._by_key = {normalize_name(column.header): column for column in reversed(table.columns)}
        self._found: dict[str, RawColumn | None] = {}
        self._read: dict[str, list[Value]] = {}
        for column in table.columns:
            column.role = column.header  # all count in settling the decimal mark

    def find(self, heading: str) -> RawColumn | None:
        if heading not in self._found:
            self._found[heading] = self._by_key.get(normalize_name(heading))
        return self._found[heading]

    def numbers(self, heading: str) -> list[Value]:
        if heading not in self._read and (column := self.find(heading)):
            self._read[heading] = self.values.read(column)
        return self._read[heading]


class FleetBuilder:
    """The rows of the case's tables so far, and what must be said about them."""

    def __init__(self, work: Gathering, remarks: Remarks) -> None:
        self.work, self.remarks = work, remarks
        self.rows: dict[str, list[dict[str, Any]]] = {"units": []}
        self.offered: dict[str, None] = {}
        loads = [t for file in work.files if file.source.table == "load" for t in file.tables]
        timed = filter(is_timed, work.spare() + loads * (len(loads) == 1))
        self._series = {c.header: c for table in timed for c in table.columns if c.numeric}
        self._labels = NameMatcher(self._series)

    def records(self, table: RawTable) -> list[Record]:
        """The table's rows."""
        if table.faults:
            raise CaseError(Fault(table.place, fault) for fault in table.faults[:20])
        refuse_uncalculated(table, table.columns)
        for note in table.notes:
            self.work.interview.tell(table.place, note)
        self.work.claim([table])
        columns = _Columns(table.unread(), self.work.interview)
        return [Record(columns, row) for row in range(len(table.lines))]

    def beside(self, *headings: str) -> RawTable | None:
        """Another table with these headings."""
        return next((t for t in self.work.free(self.work.files) if has(t, *headings)), None)

    def series(self, name: str) -> RawColumn | None:
        """The column of another table that gives this resource's hours."""
        return self._series.get(self._labels.find(name) or "")

    def wants(self, kind: str) -> bool:
        """Whether the user takes this table at all."""
        self.offered[kind] = None
        return kind not in self.work.skipped

    def add(self, kind: str, **cells: Any) -> None:
        """Add a row."""
        rows = self.rows.setdefault(kind, [])
        if len(rows) == MAX_UNITS:
            raise refusal(
                self.remarks.place, f"there are more {kind} than the limit of {MAX_UNITS:,}"
            )
        rows.append(
            {k: round_off_noise(v) if isinstance(v, float) else v for k, v in cells.items()}
        )

    def add_plant(self, unit: str, **cells: Any) -> None:
        """Add a plant, if its profile is here, in this unit. At p_max all day it would mislead."""
        if not self.wants("renewables"):
            return
        if column := self.series(cells["name"]):
            self.work.units_of_profiles[column.header] = unit
            self.add("renewables", **cells)
        else:
            self.remarks.omit("plants whose hourly profiles were not given", cells["name"])
