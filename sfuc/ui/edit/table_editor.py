"""The grid in which the user types into, and pastes into, any one table of the current case.

Throughout, ``table`` is a key of ``sfuc.case.fields.TABLES``.
"""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any, Literal

import numpy as np
import pandas as pd

from sfuc.case.fields import SERIES, TABLES, fields_of
from sfuc.case.schema import Field
from sfuc.importer.cells.numbers import parse_number
from sfuc.ui import state
from sfuc.ui.edit import paste_dialog
from sfuc.ui.edit.rows import apply_within_limits
from sfuc.ui.widgets import grid
from sfuc.ui.widgets.grid import GridColumn, GridEdit, GridMark, GridPaste, GridRows, TypedText
from sfuc.workspace import Draft, editing, naming, pasting, remarks
from sfuc.workspace.naming import NAMED_TABLES

HINT = (
    "Click a cell and type, or paste from a spreadsheet. Tab and Enter move to the next cell, and "
    "F2 opens one. Point at a heading to see what the column means, and its default."
)

# A word or a plain number, with the line break that a spreadsheet adds.
_SINGLE_VALUE = re.compile(r"[\w.+-]{1,100}\r?\n?")

# By the kind of field. Any other kind is shown as text.
_GRID_KINDS: dict[str, Literal["text", "number", "flag"]] = {
    "number": "number",
    "whole": "number",
    "flag": "flag",
}


def draw(
    table: str, *, all_columns: bool = False, only: Sequence[str] = (), visible_rows: int = 11
) -> None:
    """Draw the grid. By default it shows the common columns, and any others that are in use.

    Args:
        table: The table to edit.
        all_columns: Whether to show every column.
        only: If given, the names of the only columns to show.
        visible_rows: The grid's greatest height, in rows. A longer table scrolls.
    """
    draft = state.draft()
    frame = editing.grid(draft, table)
    marks = [
        GridMark(
            row=fault.row - 1 if fault.row else None, column=fault.field, message=fault.message
        )
        for fault in remarks.mistakes(draft)
        if fault.table == table
    ]
    fields = fields_of(table, frame)
    if only:
        fields = tuple(field for field in fields if field.name in only)
    elif not all_columns:
        marked = {mark.column for mark in marks}
        fields = tuple(
            field
            for field in fields
            if field.name in marked or _is_shown_by_default(field, frame, draft)
        )
    grid.draw(
        f"{table}_table",
        [_column(draft, table, field, frame[field.name]) for field in fields],
        label=TABLES[table].title,
        on_edit=partial(_edit, table),
        on_paste=partial(_paste, table),
        marks=marks,
        visible_rows=visible_rows,
        numbered=not _is_hourly(table),
    )


def _is_hourly(table: str) -> bool:
    return table == "load" or table in SERIES


def _is_shown_by_default(field: Field, frame: pd.DataFrame, draft: Draft) -> bool:
    if field.common or (field.refers_to and len(draft.tables[field.refers_to])):
        return True
    return bool(frame[field.name].dropna().astype(bool).any())


def _column(draft: Draft, table: str, field: Field, cells: pd.Series) -> GridColumn:
    is_hour = _is_hourly(table) and field.name == "hour"
    return GridColumn(
        name=field.name,
        label=pasting.label(table, field),
        values=_json_values(cells),
        kind=_GRID_KINDS.get(field.kind, "text"),
        help=_column_help(table, field),
        choices=_choices(draft, field),
        pinned=is_hour or (table in NAMED_TABLES and field.name == "name"),
        read_only=is_hour,
    )


def _json_values(cells: pd.Series) -> list[Any]:
    values: list[Any] = cells.to_numpy(object, na_value=None).tolist()
    if cells.dtype == object or (cells.dtype == float and np.isinf(cells.to_numpy()).any()):
        # JSON has no infinity.
        return [str(value) if value in (np.inf, -np.inf) else value for value in values]
    return values


def _choices(draft: Draft, field: Field) -> list[str]:
    if field.refers_to:
        return naming.reference_names(draft.tables, field.refers_to)
    if field.kind == "state":
        return ["on", "off"]
    return []


def _column_help(table: str, field: Field) -> str:
    default = "It is required." if field.required else f"If blank: {field.default}."
    if table in SERIES:
        return f"{field.help} {default}"
    symbol = f", {field.symbol} in the paper" if field.symbol else ""
    return f"{field.name}{symbol}. {field.help} {default}"


# What the browser sends back. The case may have changed since the user saw it.


def _edit(table: str, edit: GridEdit) -> None:
    draft = state.draft()
    frame = editing.grid(draft, table)
    try:
        rows = _current_rows(frame, edit.rows)
        fields = {field.name: field for field in fields_of(table, frame)}
        values = {}
        for typed in edit.texts:
            field = fields[_current_column(frame, typed)]
            values[field.name] = editing.typed_value(field, typed.text)
    except ValueError as error:
        state.notify(f"The edit was not made, because {error}.")
        return
    edited = editing.set_cells(draft, table, dict.fromkeys(rows, values))
    if not edited.same_as(draft):
        apply_within_limits(edited)


def _paste(table: str, paste: GridPaste) -> None:
    frame = editing.grid(state.draft(), table)
    try:
        row = _current_rows(frame, paste.rows)[0] if len(frame) else 0
        if not set(paste.columns).issubset(frame):
            raise ValueError("the table's columns had just changed")
    except ValueError as error:
        state.notify(f"Nothing was pasted, because {error}.")
        return
    is_range = len(paste.rows.indices) * paste.width > 1
    text, indices = paste.text, list(paste.rows.indices)
    if is_range and _SINGLE_VALUE.fullmatch(text):
        number = parse_number(text.strip())
        if not (number and number.ambiguous):
            _fill(table, paste)
            return
        # Typing would take 1.150 for 1.15, so it is pasted into each cell instead.
        if indices == list(range(indices[0], indices[0] + len(indices))):
            width = paste.width - paste.columns[: paste.width].count("hour")
            text = ("\t".join([text.strip()] * max(width, 1)) + "\n") * len(indices)
    paste_dialog.paste(table, row, paste.columns, text)


def _fill(table: str, paste: GridPaste) -> None:
    """One value fills the whole selection, as in a spreadsheet."""
    columns = list(editing.grid(state.draft(), table))
    texts = [
        TypedText(column=name, position=columns.index(name), text=paste.text)
        for name in paste.columns[: paste.width]
        if name != "hour" or not _is_hourly(table)
    ]
    _edit(table, GridEdit(paste.rows, texts))


def _current_rows(frame: pd.DataFrame, rows: GridRows) -> list[int]:
    """Where those ``rows`` are now. If others have been added or deleted, their names decide."""
    names = frame["name"].fillna("").tolist() if "name" in frame else []
    current = []
    for row, name in zip(rows.indices, rows.names, strict=True):
        has_moved = names and len(frame) != rows.table_length and names[row : row + 1] != [name]
        if has_moved and name and name in names:
            current.append(names.index(name))
        elif row >= len(frame) or (has_moved and len(frame) < rows.table_length):
            raise ValueError(f"row {row + 1} had just been deleted")
        else:
            current.append(row)
    return current


def _current_column(frame: pd.DataFrame, typed: TypedText) -> str:
    """The column's name now. That of an hourly series changes when its owner is renamed."""
    if typed.column in frame:
        return typed.column
    if typed.position >= frame.shape[1]:
        raise ValueError(f"the column {typed.column} had just been deleted")
    return str(frame.columns[typed.position])
