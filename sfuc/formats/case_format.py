"""Read a table that is exactly in sfuc's own case format, as docs/case-format.md gives it.

Nothing is guessed here. The first row holds the fields' names, every other row is data, and a name
is only a name, whatever words or numbers it contains. A table that departs from the format in any
way is not read at all, and is left to the importer.
"""

import csv
import io
import re
from collections.abc import Sequence

import pandas as pd

from sfuc.case.fields import SERIES, fields_of
from sfuc.case.schema import Field
from sfuc.case.tables import number_text
from sfuc.formats.csv_files import unescape_formula

Row = list[str | float]  # a workbook's numbers are floats; a blank is an empty string

_PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)


def csv_rows(text: str) -> list[Row] | None:
    """The cells of comma-separated ``text``; ``None`` unless every row has the same number."""
    lines = io.StringIO(text.rstrip("\r\n"), newline="")
    try:
        rows = list(csv.reader(lines, skipinitialspace=True, strict=True))
    except csv.Error:
        return None
    if len({len(row) for row in rows}) != 1:
        return None
    return [[unescape_formula(cell.strip()) for cell in row] for row in rows]


def case_table(table: str, rows: Sequence[Row], *, numbers_are_text: bool) -> pd.DataFrame | None:
    """One of a case's tables, if the cells are exactly in the format. It may still be invalid.

    Args:
        table: The table's name, such as ``units``.
        rows: The headings and then the data. All rows have the same length.
        numbers_are_text: True for a CSV file. In a workbook, a number must be stored as one,
            because nothing says which decimal mark its text has.

    Returns:
        The table, with floats in the columns of numbers and text in the others; or ``None``.
    """
    headings = [cell_text(cell) for cell in rows[0]]
    fields = {field.name: field for field in fields_of(table, headings)}
    if not _are_headings_of(table, headings, fields) or not all(map(_has_content, rows)):
        return None
    columns = {}
    for heading, (_, *cells) in zip(headings, zip(*rows, strict=True), strict=True):
        column = _column(fields[heading], cells, numbers_are_text=numbers_are_text)
        if column is None:
            return None
        columns[heading] = column
    frame = pd.DataFrame(columns)
    if table == "load" or table in SERIES:
        hours = range(1, len(frame) + 1)
        if "hour" in frame and frame["hour"].tolist() != list(hours):
            return None
        frame["hour"] = hours
    return frame


def cell_text(cell: str | float) -> str:
    """A ``cell`` as text. A spreadsheet stores a name such as 4 as a number."""
    return cell if isinstance(cell, str) else number_text(cell)


def _are_headings_of(table: str, headings: list[str], fields: dict[str, Field]) -> bool:
    required = {name for name, field in fields.items() if field.required}
    if table in SERIES:  # its other headings are the user's own names
        required = {"hour"}
    distinct = set(headings) - {""}
    return len(distinct) == len(headings) and required <= distinct <= fields.keys()


def _has_content(row: Row) -> bool:
    return any(cell != "" for cell in row)


def _column(field: Field, cells: list[str | float], *, numbers_are_text: bool) -> pd.Series | None:
    if field.required and "" in cells:
        return None
    if field.kind not in ("number", "whole"):
        return pd.Series([cell_text(cell) or None for cell in cells], dtype=object)
    texts = [cell for cell in cells if isinstance(cell, str) and cell]
    if texts and not (numbers_are_text and all(map(_PLAIN_NUMBER.fullmatch, texts))):
        return None
    return pd.Series([None if cell == "" else float(cell) for cell in cells], dtype=float)
