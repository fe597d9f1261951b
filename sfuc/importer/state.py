"""The state that the steps of one import share: its files, and which tables are already taken."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import pandas as pd

from sfuc.case import CaseError, Fault, Tables
from sfuc.case.fields import TABLES
from sfuc.importer.cells.numbers import text_of
from sfuc.importer.input_files import InputFile
from sfuc.importer.omissions import USERS_CHOICE
from sfuc.importer.questions import IGNORE_UNCLEAR, ImportDialog, UnansweredError
from sfuc.importer.reading import Reading
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.sheets.sheet import UNCALCULATED
from sfuc.importer.sources import Source
from sfuc.importer.table_groups import REQUIRED_TABLES
from sfuc.importer.tables.classify import has_exact_name
from sfuc.importer.tables.sizes import table_omission

MAX_FAULTS = 20  # listed for one table

_FORMULA_ERRORS = ("#REF!", "#N/A", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!")


@dataclass
class ImportState:
    """One import while it runs. A table in a file is identified by its ``place``.

    Attributes:
        reading: The outcome so far.
        dialog: The user's answers, and the questions and notices so far.
        base: The current case's tables, which supply whatever the files lack.
        saved_name: The case's name, if sfuc saved one with the tables.
        take: Which of "units" and "load" the user wants from the files.
        files: The opened files.
        mapped_tables: Each table whose columns have their roles, after the name of the case's
            table that it holds.
        claimed_places: The tables that a step has reserved, so that no later step takes them.
        used_places: The tables that were read into the case, or that the user skipped.
        skipped: The names of the case's tables that the user leaves out.
        series_started: The hourly tables, such as "profiles", to which columns have been added.
        profile_units: The unit of a profile column, by its heading, where a format specifies it.
        has_generator_tables: Whether the units are in another program's table of generators.
        genx_settings: The file of GenX's settings, if it is among the files.
    """

    reading: Reading
    dialog: ImportDialog
    base: Tables
    saved_name: str = ""
    take: Sequence[str] = REQUIRED_TABLES
    files: list[InputFile] = field(default_factory=list)
    mapped_tables: list[tuple[str, RawTable]] = field(default_factory=list)
    claimed_places: set[str] = field(default_factory=set)
    used_places: set[str] = field(default_factory=set)
    skipped: set[str] = field(default_factory=set)
    series_started: set[str] = field(default_factory=set)
    profile_units: dict[str, str] = field(default_factory=dict)
    has_generator_tables: bool = False
    genx_settings: Source | None = None

    def files_given_for(self, kind: str) -> list[InputFile]:
        """The files that the user gave for the table named ``kind``, and for no other."""
        return [
            file for file in self.files if file.source.table == kind and not file.may_hold_any_table
        ]

    def files_to_search(self, kind: str) -> list[InputFile]:
        """The files in which to look for the table named ``kind``."""
        given = self.files_given_for(kind)
        return given or [file for file in self.files if file.may_hold_any_table]

    def unclaimed_tables(self, files: Iterable[InputFile]) -> list[RawTable]:
        """The tables in these ``files`` that no step has claimed."""
        return [table for table in tables_in(files) if table.place not in self.claimed_places]

    def optional_candidates(self) -> list[RawTable]:
        """The unclaimed tables, except those that the user gave or chose as the units or load."""
        units_files = [file for file in self.files if file.source.table == "units"]
        # If several tables were given as the units, all but one must be something else.
        several = len(tables_in(units_files)) > 1
        files = [
            file
            for file in self.files
            if file.may_hold_any_table or (several and file.source.table == "units")
        ]
        chosen = [
            table
            for kind in REQUIRED_TABLES
            for number, table in enumerate(tables_in(self.files_to_search(kind)), 1)
            if self.dialog.answers.get(f"{kind}-table") == str(number)
        ]
        return [table for table in self.unclaimed_tables(files) if table not in chosen]

    def claim(self, tables: Iterable[RawTable], *, used: bool = True) -> None:
        """Keep later steps from taking these ``tables``, and record whether they were ``used``."""
        places = {table.place for table in tables}
        self.claimed_places |= places
        if used:
            self.used_places |= places

    def claim_optional(self, kind: str, tables: list[RawTable]) -> None:
        """Claim ``tables`` as the optional table named ``kind``, which the user may skip.

        A notice says if they are skipped, or if they were recognised under another name.
        """
        self.claim(tables)
        self.reading.allow_skipping(kind)
        for table in tables:
            if kind in self.skipped:
                omission = table_omission(table, USERS_CHOICE)
                self.dialog.leave_out(table.place, "this table was skipped", omission)
            elif not has_exact_name(table, kind):
                text = f"read as the table of {TABLES[kind].title.lower()}"
                self.dialog.notify(table.place, text, "skip")

    def frame(self, kind: str) -> pd.DataFrame:
        """The table named ``kind`` as read so far, or else as the current case has it."""
        if kind in self.skipped:
            return pd.DataFrame()
        return self.reading.frames.get(kind, self.base.get(kind, pd.DataFrame()))

    def names(self, kind: str, *columns: str) -> list[str]:
        """The text that is not blank in those ``columns`` of the table named ``kind``."""
        frame = self.frame(kind)
        cells = (cell for name in columns if name in frame for cell in frame[name].dropna())
        return [cell for cell in cells if isinstance(cell, str) and cell]

    def line_ends(self) -> list[str]:
        """The bus names that the lines refer to, with repeats."""
        return self.names("lines", "from_bus", "to_bus")

    def map_columns(self, kind: str, table: RawTable, assign_roles: Callable[[], None]) -> bool:
        """Give a table's columns their roles, and report its faults and notes.

        Args:
            kind: The name of one of the case's tables.
            table: The table that has been chosen for it.
            assign_roles: Sets each column's role, or marks the column as unclear.

        Returns:
            Whether every column is clear, so that the table can be converted.
        """
        if table.faults:
            raise CaseError(Fault(table.place, fault) for fault in table.faults[:MAX_FAULTS])
        try:
            assign_roles()
        except (UnansweredError, CaseError):
            refuse_uncalculated(table, table.columns)  # the likelier cause, if there is one
            raise
        self.mapped_tables.append((kind, table))
        needed = [column for column in table.columns if column.role or column.doubt]
        refuse_uncalculated(table, needed)
        if IGNORE_UNCLEAR in self.dialog.answers:
            for column in table.columns:
                column.doubt = ""
        for note in table.notes:
            self.dialog.notify(table.place, note)
        return not any(column.doubt for column in table.columns)


def tables_in(files: Iterable[InputFile]) -> list[RawTable]:
    """All the tables in these ``files``, in order."""
    return [table for file in files for table in file.tables]


def refuse_uncalculated(table: RawTable, columns: list[RawColumn]) -> None:
    """Refuse spreadsheet formulas that would otherwise pass as blanks or as names.

    Args:
        table: The table, whose headings are always checked.
        columns: Those of its columns whose cells are checked too.

    Raises:
        CaseError: If a formula was saved without its value, or a name is a formula's error.
    """
    texts = [column.header for column in table.columns]
    if not table.sheet.separator:  # a workbook, not a text file
        texts += [cell for column in columns for cell in column.cells if isinstance(cell, str)]
    advice = "open the workbook in a spreadsheet and save it again"
    messages = [f"{text}; {advice}" for text in texts if text.startswith(UNCALCULATED)]
    for column in table.columns_with_role("name", "numbered_name", "bus", "fuel"):
        if column.has_exact_name and table.has_exact_names:
            continue  # the case format allows any name
        for line, cell in zip(table.lines, column.cells, strict=True):
            if cell in _FORMULA_ERRORS:
                where = f"{line}, {column.label!r}"
                messages.append(f"{where}: {text_of(cell)} is a formula's error, not a name")
    if len(messages) > MAX_FAULTS:
        messages[MAX_FAULTS:] = [f"and {len(messages) - MAX_FAULTS} more such cells"]
    if messages:
        raise CaseError(Fault(table.place, message) for message in messages)
