"""A file as the tables that it holds, or as a whole case where its format has a specification."""

import re
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from sfuc.case import Case
from sfuc.case.fields import OPTIONAL
from sfuc.formats.limits import refusal
from sfuc.formats.recognised import file_format, folder_format
from sfuc.formats.remarks import Remarks
from sfuc.importer.cells.titles import table_named
from sfuc.importer.exact import read_exactly
from sfuc.importer.interview import Interview
from sfuc.importer.sheets.arrays import array_tables
from sfuc.importer.sheets.decoding import decode
from sfuc.importer.sheets.delimited import check_size, text_sheet
from sfuc.importer.sheets.foreign import refuse_text
from sfuc.importer.sheets.gams import gams_tables
from sfuc.importer.sheets.layout import tables_on
from sfuc.importer.sheets.table import Table
from sfuc.importer.sheets.workbooks import XLS_MARK, workbook_sheets
from sfuc.importer.sources import Source


@dataclass
class File:
    """``unread`` holds the places of its sheets that were passed over."""

    source: Source
    tables: list[Table] = field(default_factory=list)
    case: Case | None = None
    unread: list[str] = field(default_factory=list)

    @property
    def open_to_all(self) -> bool:
        """Whether any table of the case may be taken from it."""
        several = self.case is not None or len(self.tables) > 1
        return self.source.table is None or (several and not self.source.only)


def open_file(source: Source, interview: Interview, *, other_load: bool) -> File:
    """Raises ``CaseError`` if it holds nothing that can be read."""
    place, path = source.name, PurePosixPath(source.name)
    remarks = Remarks(place, other_load)
    if source.parts and (folder := folder_format(source.parts)):
        return File(source, case=read_exactly(folder.read, source.parts, remarks, interview))
    if source.data.startswith((XLS_MARK, b"PK\x03\x04")):
        sheets = workbook_sheets(place, source.data)
    else:
        text = decode(place, source.data, interview)
        if known := file_format(place, text):
            return File(source, case=read_exactly(known.read, text, remarks, interview))
        check_size(place, text)
        refuse_text(place, text)
        code = re.sub(r"\r\n?", "\n", text)
        if coded := gams_tables(place, code) or array_tables(place, code):
            return File(source, coded)
        sheets = [text_sheet(place, path.stem, text, interview)]
    tables = [table for sheet in sheets for table in tables_on(sheet)]
    if not tables and path.stem.lower() not in OPTIONAL and not table_named(path.stem):
        raise refusal(place, "the file is empty")
    return File(source, tables, unread=[sheet.place for sheet in sheets if sheet.unread])
