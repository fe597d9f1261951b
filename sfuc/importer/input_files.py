"""Open one file: find the tables in it, or read it as a whole case if its format is specified."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from sfuc.case import Case
from sfuc.case.fields import OPTIONAL
from sfuc.formats.limits import refusal
from sfuc.formats.recognised import file_format, folder_format, workbook_reader
from sfuc.formats.remarks import Remarks
from sfuc.importer.cells.table_names import table_named
from sfuc.importer.questions import ImportDialog
from sfuc.importer.sheets.code_arrays import array_tables
from sfuc.importer.sheets.decoding import decode
from sfuc.importer.sheets.delimited import check_size, text_sheet
from sfuc.importer.sheets.documents import document_sheet
from sfuc.importer.sheets.exact_tables import ExactTable, exact_csv_table, exact_table
from sfuc.importer.sheets.gams import gams_tables
from sfuc.importer.sheets.layout import tables_on
from sfuc.importer.sheets.raw_table import RawTable
from sfuc.importer.sheets.sheet import Sheet
from sfuc.importer.sheets.unsupported_formats import (
    refuse_unsupported_json,
    refuse_unsupported_program,
    refuse_unsupported_text,
)
from sfuc.importer.sheets.workbooks import XLS_MARK, workbook_sheets
from sfuc.importer.sources import Source
from sfuc.importer.specified_formats import read_specified_format

_XLSX_MARK = b"PK\x03\x04"  # the first bytes of a zip archive, which an .xlsx file is


@dataclass
class InputFile:
    """An opened file.

    Attributes:
        source: Its name and bytes, and which table the user says that it holds.
        tables: The tables found in it.
        exact_tables: Those of its tables that are exactly in sfuc's own case format.
        is_exact: Whether it holds no others.
        case: The whole case, if the file is in another program's format.
        unread_sheets: Its sheets that were not read.
    """

    source: Source
    tables: list[RawTable] = field(default_factory=list)
    exact_tables: list[ExactTable] = field(default_factory=list)
    is_exact: bool = False
    case: Case | None = None
    unread_sheets: list[Sheet] = field(default_factory=list)

    @property
    def may_hold_any_table(self) -> bool:
        """Whether any table of the case may be taken from it, and not just the one named."""
        if self.source.table is None:
            return True
        holds_several = self.case is not None or len(self.tables) > 1
        return holds_several and not self.source.only


def open_file(
    source: Source, dialog: ImportDialog, *, other_load: bool, saved_last_rows: Mapping[str, str]
) -> InputFile:
    """Find what a file holds.

    Args:
        source: The file, or a folder in another program's format.
        dialog: Takes questions, such as which encoding the text has.
        other_load: Whether the load may come from elsewhere, so that this file need not have one.
        saved_last_rows: The last rows named like totals that sfuc saved, by the table's name.

    Raises:
        CaseError: If it holds nothing that can be read.
    """
    place = source.name
    remarks = Remarks(place, other_load)
    if source.parts:
        folder = folder_format(source.parts)
        if folder:
            case = read_specified_format(folder.read, source.parts, remarks, dialog)
            return InputFile(source, case=case)
    if source.data.startswith((XLS_MARK, _XLSX_MARK)):
        sheets = workbook_sheets(place, source.data)
        rows = {sheet.name: sheet.rows for sheet in sheets}
        if read := workbook_reader(rows):
            return InputFile(source, case=read_specified_format(read, rows, remarks, dialog))
        exact_tables = [exact_table(sheet, source.table) for sheet in sheets]
        decided = [
            _decide_last_row(table, saved_last_rows, dialog) for table in exact_tables if table
        ]
        return _file_of_sheets(source, sheets, decided)

    text = decode(place, source.data, dialog)
    exact = exact_csv_table(place, text, source.table)
    if exact:
        exact = _decide_last_row(exact, saved_last_rows, dialog)
        return _file_of_sheets(source, [exact.raw.sheet], [exact])
    refuse_unsupported_json(place, text)
    known_format = file_format(place, text)
    if known_format:
        case = read_specified_format(known_format.read, text, remarks, dialog)
        return InputFile(source, case=case)
    check_size(place, text)
    code = re.sub(r"\r\n?", "\n", text)
    if document := document_sheet(place, PurePosixPath(place).stem, code):
        return _file_of_sheets(source, [document], exact_tables=[])
    refuse_unsupported_text(place, code)
    tables_in_code = gams_tables(place, code) or array_tables(place, code)
    if tables_in_code:
        return InputFile(source, tables=tables_in_code)
    refuse_unsupported_program(place, code)
    return _file_of_sheets(source, [text_sheet(place, PurePosixPath(place).stem, text, dialog)], [])


def _decide_last_row(
    table: ExactTable, saved_last_rows: Mapping[str, str], dialog: ImportDialog
) -> ExactTable:
    """A last row is no total if sfuc saved it, or if the user says so."""
    table = table.with_last_row_known(saved_last_rows)
    if table.may_end_in_total and table.last_row_is_as_saved and "total-row" in dialog.answers:
        return table._replace(may_end_in_total=not keeps_last_row(table, dialog))
    return table


def keeps_last_row(table: ExactTable, dialog: ImportDialog) -> bool:
    """Ask in ``dialog`` whether the last row of ``table``, which could be a total, is data."""
    name = table.frame["name"].iloc[-1]
    text = f"The last row, {name!r}, is the sum of the rows above. Is it a total?"
    options = {"total": "It is a total; leave it out", "data": "It is a row like the others"}
    return dialog.ask("total-row", table.raw.place, text, options) == "data"


def _file_of_sheets(
    source: Source, sheets: list[Sheet], exact_tables: list[ExactTable]
) -> InputFile:
    """Only a file that is named after an optional table may be empty."""
    exact_at = {table.raw.place: table for table in exact_tables}
    is_exact = all(sheet.place in exact_at or not any(sheet.rows) for sheet in sheets)
    tables: list[RawTable] = []
    for sheet in sheets:
        exact = exact_at.get(sheet.place)
        tables += [exact.raw] if exact and not exact.may_end_in_total else tables_on(sheet)
    stem = PurePosixPath(source.name).stem
    if not tables and stem.lower() not in OPTIONAL and not table_named(stem):
        raise refusal(source.name, "the file is empty")
    unread = [sheet for sheet in sheets if sheet.unread]
    return InputFile(
        source, tables=tables, exact_tables=exact_tables, is_exact=is_exact, unread_sheets=unread
    )
