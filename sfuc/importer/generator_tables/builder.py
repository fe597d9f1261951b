"""Collect the rows of the case's tables while RTS-GMLC's or GenX's generators are read.

The builder also gives those readers access to the other files of the import, which hold fuel
prices, reservoir volumes and the hourly profiles of renewable plants.
"""

from typing import Any

from sfuc.case import CaseError, Fault
from sfuc.case.fields import MAX_HOURS, MAX_UNITS
from sfuc.formats.limits import refusal
from sfuc.formats.remarks import Remarks
from sfuc.importer.cells.measures import round_off_noise
from sfuc.importer.cells.name_matching import NameMatcher
from sfuc.importer.generator_tables.rows import RawTableRow, has_columns, rows_of
from sfuc.importer.sheets.raw_table import RawColumn, RawTable
from sfuc.importer.state import ImportState, refuse_uncalculated
from sfuc.importer.tables.choose_table import has_time_column

_MAX_FAULTS_SHOWN = 20
_DEFAULT_HOURS = 24  # taken from a series that is too long for a case
_MAX_DIGITS = 9  # of an answer that is read as a number of hours


class TableBuilder:
    """The tables of the case that have been built so far.

    Attributes:
        state: The import in progress.
        remarks: What the user must be told, including what sfuc does not model.
        rows: For each table's name, its rows, each as a value for every field that is set.
        optional_tables: The optional tables that the source has rows for. The user may skip them.
    """

    def __init__(self, state: ImportState, remarks: Remarks) -> None:
        self.state = state
        self.remarks = remarks
        self.rows: dict[str, list[dict[str, Any]]] = {"units": []}
        self.optional_tables: list[str] = []
        self._hourly_columns = _hourly_columns(state)
        self._hourly_headers = NameMatcher(self._hourly_columns)

    def take_rows(self, table: RawTable) -> list[RawTableRow]:
        """Mark ``table`` as used and return its rows. Raises ``CaseError`` if it has faults."""
        if table.faults:
            raise CaseError(Fault(table.place, fault) for fault in table.faults[:_MAX_FAULTS_SHOWN])
        refuse_uncalculated(table, table.columns)
        for note in table.notes:
            self.state.dialog.notify(table.place, note)
        self.state.claim([table])
        return rows_of(table, self.state.dialog)

    def find_table(self, *headings: str) -> RawTable | None:
        """The first table of the import that is not yet used and has all of ``headings``."""
        tables = self.state.unclaimed_tables(self.state.files)
        return next((table for table in tables if has_columns(table, *headings)), None)

    def find_hourly_column(self, name: str) -> RawColumn | None:
        """The column of an hourly table that is headed by the generator's ``name``, if any."""
        return self._hourly_columns.get(self._hourly_headers.find(name) or "")

    def hours_wanted(self, hour_count: int) -> range:
        """Of a series of ``hour_count`` hours, those that the user chose; all if none was."""
        answers = self.state.dialog.answers
        start, hours = answers.get("start", ""), answers.get("hours", "")
        every_hour = range(hour_count)
        if not start.isdecimal() and not hours.isdecimal():
            return every_hour
        first = max(int(start[:_MAX_DIGITS]) - 1, 0) if start.isdecimal() else 0
        default_length = _DEFAULT_HOURS if hour_count > MAX_HOURS else hour_count
        length = int(hours[:_MAX_DIGITS]) if hours.isdecimal() else default_length
        return every_hour[first : first + length] or every_hour

    def offer(self, table: str) -> bool:
        """Note that the source has rows for the optional ``table``; return whether to add them."""
        if table not in self.optional_tables:
            self.optional_tables.append(table)
        return table not in self.state.skipped

    def add_row(self, table: str, **fields: Any) -> None:
        """Add a row to the case's ``table``. ``fields`` are named and scaled as in the case."""
        rows = self.rows.setdefault(table, [])
        if len(rows) == MAX_UNITS:
            message = f"there are more {table} than the limit of {MAX_UNITS:,}"
            raise refusal(self.remarks.place, message)
        rows.append(
            {
                name: round_off_noise(value) if isinstance(value, float) else value
                for name, value in fields.items()
            }
        )

    def add_renewable_plant(self, *, profile_unit: str, **fields: Any) -> None:
        """Add a renewable plant, provided that its hourly profile is among the files.

        Without a profile it would offer p_max in every hour, so it is reported as left out.

        Args:
            profile_unit: How the format gives profiles: "MW", or "pu" for a share of p_max.
            **fields: The plant's fields, including its ``name``.
        """
        if not self.offer("renewables"):
            return
        profile = self.find_hourly_column(fields["name"])
        if profile is None:
            what = "renewable plants whose hourly profiles were not given"
            self.remarks.omit_capacity(what, fields["name"], fields["p_max"])
            return
        self.state.profile_units[profile.header] = profile_unit
        self.add_row("renewables", **fields)


def _hourly_columns(state: ImportState) -> dict[str, RawColumn]:
    """The numeric columns of the hourly tables that may hold profiles, by heading."""
    tables = state.optional_candidates()
    load_files = [file for file in state.files if file.source.table == "load"]
    load_tables = [table for file in load_files for table in file.tables]
    if len(load_tables) == 1:  # profiles may be further columns of the load table
        tables = tables + load_tables
    return {
        column.header: column
        for table in tables
        if has_time_column(table)
        for column in table.columns
        if column.numeric
    }
