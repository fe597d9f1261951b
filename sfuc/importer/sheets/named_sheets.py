"""Find the table on a sheet whose name says what it holds, such as ``buses`` or ``profiles``.

The general search in ``regions`` takes words for headings and numbers for data. That fails for a
load table headed by bus numbers, or a list of buses that has only names. When the sheet's name
and its headings agree, the whole sheet is taken as that one table instead.
"""

from sfuc.case.fields import FIELDS, SERIES
from sfuc.case.headings import field_labelled
from sfuc.importer.cells.headers import parse_heading
from sfuc.importer.cells.numbers import Cell, text_of
from sfuc.importer.cells.table_names import table_named
from sfuc.importer.sheets.regions import SheetRow, TableRegion, non_blank_rows
from sfuc.importer.sheets.sheet import filled, is_value, used_width
from sfuc.importer.sheets.vertical_tables import is_row_of_measures

_MAX_ROWS_TO_HEADINGS = 8
_MAX_WORDS_IN_NAME = 3  # a longer text, alone in its row, is a note


def region_of_named_sheet(name: str, cells: list[list[Cell]]) -> TableRegion | None:
    """Take a whole sheet as the table that it is named after.

    Args:
        name: The name of the sheet or the file.
        cells: Its cells, row by row.

    Returns:
        The table's region, or ``None`` if the sheet is not simply that one table.
    """
    table = table_named(name)
    if table is None:
        return None
    rows = non_blank_rows(cells)
    for index, heading_row in enumerate(rows[:_MAX_ROWS_TO_HEADINGS]):
        if _is_heading_row(heading_row, table):
            return _region_with_head(table, head=rows[: index + 1], body=rows[index + 1 :])
    return None


def _region_with_head(table: str, head: list[SheetRow], body: list[SheetRow]) -> TableRegion | None:
    headings = head[-1].cells
    footnotes: list[SheetRow] = []
    while body and _is_note(body[-1]):
        footnotes.insert(0, body.pop())
    if not body:
        return None
    only_data = _is_hourly_data(body) if table in SERIES else _is_list_data(body, headings)
    if not only_data:
        return None
    return TableRegion(head, body, width=used_width(headings), notes=footnotes, headings_known=True)


def _is_heading_row(row: SheetRow, table: str) -> bool:
    texts = [text_of(cell) for cell in filled(row.cells)]
    if table in SERIES:
        return row.cells[0] == "hour" and len(texts) > 1
    names = {field.name for field in FIELDS[table]}
    if all(text in names or field_labelled(table, text) for text in texts):
        return table != "system"  # its prices may be listed down the page, as names and values
    if table == "buses":
        roles = {parse_heading(text, table).role for text in texts}
        return roles >= {"name", "load_share"} and not any(map(is_value, texts))
    return False


def _is_hourly_data(body: list[SheetRow]) -> bool:
    """Whether every row starts with its hour, or with a blank."""
    return all(is_value(row.cells[0]) or row.cells[0] == "" for row in body)


def _is_list_data(body: list[SheetRow], headings: list[Cell]) -> bool:
    """Whether every row starts with a name, and none holds headings, a note or units of measure."""
    if any(row.cells[0] == "" or row.cells == headings or _is_note(row) for row in body):
        return False
    starts_with_measures = is_row_of_measures(body[0]) and not any(map(is_value, body[0].cells))
    return not starts_with_measures


def _is_note(row: SheetRow) -> bool:
    """Whether the row is a single cell that reads like a comment, and not like a name."""
    if len(filled(row.cells)) != 1 or is_value(row.label):
        return False
    text = row.text
    return len(text.split()) > _MAX_WORDS_IN_NAME or text.startswith("#") or ":" in text
