"""Tables that only their name makes plain: headings may be numbers, and rows may have none."""

from sfuc.case.fields import FIELDS, SERIES
from sfuc.importer.cells.headers import parse_heading
from sfuc.importer.cells.numbers import Cell, text_of
from sfuc.importer.cells.table_names import table_named
from sfuc.importer.sheets.regions import Row, Segment
from sfuc.importer.sheets.sheet import extent, filled, is_value
from sfuc.importer.sheets.vertical_tables import is_measures


def plain_segments(name: str, cells: list[list[Cell]]) -> list[Segment]:
    """The one table of a sheet, where its name and its first row of headings agree; else none."""
    kind = table_named(name)
    rows = [Row(number, row) for number, row in enumerate(cells, 1) if extent(row)] if kind else []
    top = next((k for k, row in enumerate(rows[:8]) if _is_heading(row, str(kind))), None)
    if top is None:
        return []
    head, body, notes = rows[: top + 1], rows[top + 1 :], list[Row]()
    while body and _is_note(body[-1]):
        notes.insert(0, body.pop())
    if kind in SERIES:
        regular = all(is_value(row.cells[0]) or row.cells[0] == "" for row in body)
    else:
        regular = all(row.cells[0] != "" and row.cells != head[-1].cells for row in body)
        regular = regular and not any(map(_is_note, body))
        regular = regular and not (
            body and is_measures(body[0]) and not any(map(is_value, body[0].cells))
        )
    width = extent(head[-1].cells)
    return [Segment(head, body, False, width, notes, plain=True)] if regular and body else []


def _is_heading(row: Row, kind: str) -> bool:
    texts = list(map(text_of, filled(row.cells)))
    if kind in SERIES:
        return row.cells[0] == "hour" and len(texts) > 1
    if set(texts) <= {field.name for field in FIELDS[kind]}:
        return kind != "system"
    roles = {parse_heading(text, kind).role for text in texts}
    return kind == "buses" and roles >= {"name", "load_share"} and not any(map(is_value, texts))


def _is_note(row: Row) -> bool:
    lone = len(filled(row.cells)) == 1 and not is_value(row.label)
    return lone and (len(row.words.split()) > 3 or row.words.startswith("#") or ":" in row.words)
