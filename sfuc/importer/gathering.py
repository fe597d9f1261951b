"""The state that the steps of one reading share, and what each does with its table."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import pandas as pd

from sfuc.case import CaseError, Fault, Tables
from sfuc.case.fields import OPTIONAL, SERIES
from sfuc.common.phrases import listing
from sfuc.formats.limits import refusal
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.interview import Interview, UnansweredError
from sfuc.importer.opening import File
from sfuc.importer.reading import KINDS, Reading
from sfuc.importer.sheets.sheet import UNCALCULATED
from sfuc.importer.sheets.table import Column, Table

_ERRORS = ("#REF!", "#N/A", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!")


@dataclass
class Gathering:
    """``used`` and ``spoken_for`` hold the places of tables that were taken, and put aside."""

    files: list[File]
    reading: Reading
    interview: Interview
    base: Tables
    used: set[str] = field(default_factory=set)
    spoken_for: set[str] = field(default_factory=set)
    skipped: set[str] = field(default_factory=set)
    begun: set[str] = field(default_factory=set)  # the series to which a table has added
    units_of_profiles: dict[str, str] = field(default_factory=dict)  # where a format states them
    fleet: bool = False  # whether the units are in a peer's table of generators

    def read_skips(self) -> None:
        """Note the tables that the user leaves out, and those that hang on them."""
        self.skipped = set(
            filter(None, map(str.strip, self.interview.answers.get("skip", "").split(",")))
        )
        if wrong := sorted(self.skipped - set(OPTIONAL)):
            raise refusal("skip", f"{wrong[0]!r} is none of {listing(OPTIONAL, 12, 'or')}")
        self.skipped = with_dependants(self.skipped)

    def free(self, files: Iterable[File]) -> list[Table]:
        """The tables of these files that no other step has claimed."""
        return [t for file in files for t in file.tables if t.place not in self.spoken_for]

    def files_for(self, kind: str) -> tuple[list[File], bool]:
        """The files in which to look for a table, and whether the user says that it is there."""
        meant = [file for file in self.files if file.source.table == kind and not file.open_to_all]
        return meant or [file for file in self.files if file.open_to_all], bool(meant)

    def spare(self) -> list[Table]:
        """The free tables, less those that the user gave or chose as the units or the load."""
        given = [t for f in self.files if f.source.table == "units" for t in f.tables]
        files = (
            f for f in self.files if f.open_to_all or (f.source.table == "units" and given[1:])
        )
        chosen = [
            table
            for kind in KINDS
            for k, table in enumerate((t for f in self.files_for(kind)[0] for t in f.tables), 1)
            if self.interview.answers.get(f"{kind}-table") == str(k)
        ]
        return [table for table in self.free(files) if table not in chosen]

    def claim(self, tables: Iterable[Table], *, used: bool = True) -> None:
        """Keep later steps from taking these for something else."""
        places = {table.place for table in tables}
        self.spoken_for |= places
        self.used |= places if used else set()

    def frame(self, kind: str) -> pd.DataFrame:
        """The table as read so far, or else as the current case has it."""
        if kind in self.skipped:
            return pd.DataFrame()
        return self.reading.frames.get(kind, self.base.get(kind, pd.DataFrame()))

    def names(self, kind: str, *columns: str) -> list[str]:
        """What those columns of that table hold."""
        frame = self.frame(kind)
        cells = (cell for name in columns if name in frame for cell in frame[name].dropna())
        return [cell for cell in cells if isinstance(cell, str) and cell]

    def mapped(self, table: Table, mapping: Callable[[], None]) -> bool:
        """Give the columns their roles; whether none is left unclear."""
        if table.faults:
            raise CaseError(Fault(table.place, fault) for fault in table.faults[:20])
        try:
            mapping()
        except (UnansweredError, CaseError):
            refuse_uncalculated(table, table.columns)
            raise
        refuse_uncalculated(table, [c for c in table.columns if c.role or c.doubt])
        if "ignore-unclear" in self.interview.answers:
            for column in table.columns:
                column.doubt = ""
        for note in table.notes:
            self.interview.tell(table.place, note)
        return not any(column.doubt for column in table.columns)

    def tell_unused_columns(self, table: Table) -> None:
        """Name the columns that say something and were not read."""
        if unused := [repr(c.label) for c in table.columns if not c.role and c.present]:
            self.interview.tell(table.place, f"columns not used: {listing(unused, 40)}")


def with_dependants(skipped: set[str]) -> set[str]:
    """These tables, and those that mean nothing without them."""
    skipped = skipped | ({"lines", "buses"} if skipped & {"lines", "buses"} else set())
    return skipped | {kind for kind, series in SERIES.items() if series.owner in skipped}


def refuse_uncalculated(table: Table, columns: list[Column]) -> None:
    """A formula without its result is neither a blank nor a name, and nor is one that failed."""
    cells = [column.header for column in table.columns]
    if not table.sheet.separator:
        cells += [cell for column in columns for cell in column.cells if isinstance(cell, str)]
    cure = "open the workbook in a spreadsheet and save it again"
    faults = [f"{cell}; {cure}" for cell in cells if cell.startswith(UNCALCULATED)]
    faults += [
        f"{line}, {column.label!r}: {text_of(cell)} is a formula's error, not a name"
        for column in table.having("name", "numbered_name", "bus", "fuel")
        for line, cell in zip(table.lines, column.cells, strict=True)
        if cell in _ERRORS and not (column.exact and table.own_names)
    ]
    if faults:
        more = [f"and {len(faults) - 20} more such cells"] * (len(faults) > 20)
        raise CaseError(Fault(table.place, fault) for fault in faults[:20] + more)
