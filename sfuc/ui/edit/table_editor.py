"""The grid in which the user types into, and pastes into, any one table of the current case.

Throughout, ``table`` is a key of ``sfuc.case.fields.TABLES``. The grid's first column is not part
of the table: it marks the rows that have errors.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from sfuc.case.fields import SERIES, fields_of
from sfuc.case.schema import Field
from sfuc.importer.cells.numbers import text_of
from sfuc.ui import state
from sfuc.ui.edit import paste_dialog
from sfuc.ui.edit.rows import apply_within_limits
from sfuc.ui.widgets import elements, events
from sfuc.workspace import Draft, editing, pasting, remarks

HINT = (
    "Click a cell and type, or paste from a spreadsheet. Tab and Enter move to the next cell. "
    "Point at a heading to see what the column means, and its default."
)

_ERROR_COLUMN = "error"
_ERROR_MARK = "⚠"

_ROW_PX = 31
_HEADER_PX = 38
_ERROR_COLUMN_PX = 26
_PAIRS_COLUMN_PX = 200
_HEADING_ICON_PX = 38
_MIN_COLUMN_PX = 64
_MAX_COLUMN_PX = 220


@dataclass
class _GridState:
    """What a grid remembers between runs.

    Attributes:
        version: Part of the widget's key. A new key makes it forget its edits and its sort order.
        edited_draft: The draft that the widget's edits led to; ``None`` if it holds no edits.
    """

    version: int = 0
    edited_draft: Draft | None = None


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
    fields = fields_of(table, frame)
    errors = [fault for fault in remarks.mistakes(draft) if fault.table == table]
    error_rows = {fault.row for fault in errors}
    error_fields = {fault.field for fault in errors}
    shown = list(only) or [
        field.name
        for field in fields
        if all_columns or field.name in error_fields or _is_shown_by_default(field, frame, draft)
    ]

    # A series is headed by a user's name, which could be one that Streamlit reserves for itself.
    ids = {field.name: f"column {number}" for number, field in enumerate(fields)}
    columns = {
        ids[field.name]: _column_config(table, field, has_error=field.name in error_fields)
        for field in fields
    }
    columns[_ERROR_COLUMN] = st.column_config.TextColumn(
        " ", width=_ERROR_COLUMN_PX, pinned=True, help="Marks the rows that have an error"
    )
    marks = [_ERROR_MARK if row in error_rows else "" for row in range(1, len(frame) + 1)]
    data = frame.rename(columns=ids).assign(**{_ERROR_COLUMN: pd.array(marks, dtype="string")})

    events.on(f"pastes_{table}", partial(_paste, table, shown))
    with st.container(key=f"{table}_table"), st.container(key=f"pastes_{table}"):
        st.data_editor(
            data,
            column_order=[_ERROR_COLUMN, *(ids[name] for name in shown)],
            column_config=columns,
            disabled=[_ERROR_COLUMN, ids.get("hour", _ERROR_COLUMN)],
            hide_index=True,
            placeholder="",
            row_height=_ROW_PX,
            height=_HEADER_PX + _ROW_PX * max(min(len(frame), visible_rows), 1),
            alt=f"The {table.replace('_', ' ')} table",
            **_bind_to_workspace(table, {column_id: name for name, column_id in ids.items()}),
        )


def _is_shown_by_default(field: Field, frame: pd.DataFrame, draft: Draft) -> bool:
    if field.common or (field.refers_to and len(draft.tables[field.refers_to])):
        return True
    return bool(frame[field.name].dropna().astype(bool).any())


def _column_config(table: str, field: Field, *, has_error: bool) -> Any:
    label = pasting.label(table, field)
    options: dict[str, Any] = {
        "label": f"{_ERROR_MARK} {label}" if has_error else label,
        "help": _column_help(table, field),
        "pinned": field.name == "hour" or (field.name == "name" and field.kind == "text"),
        "width": _column_width(field, label),
    }
    if field.kind == "flag":
        return st.column_config.CheckboxColumn(**options)
    if field.kind in ("number", "whole"):
        # In the browser "%g" keeps every digit; the default would show 0.00048 as 0.0005.
        return st.column_config.NumberColumn(**options, format="%g")
    return st.column_config.TextColumn(**options)


def _column_help(table: str, field: Field) -> str:
    default = "It is required." if field.required else f"If blank: {field.default}."
    meaning = elements.escape(f"{field.help} {default}")
    if table in SERIES:
        return meaning
    symbol = f", {field.symbol} in the paper" if field.symbol else ""
    return f"`{field.name}`{symbol}. {meaning}"


def _column_width(field: Field, label: str) -> int | None:
    """In pixels; ``None`` fits the column to its text."""
    if field.kind == "text":
        return None
    if field.kind == "pairs":
        return _PAIRS_COLUMN_PX
    width = _HEADING_ICON_PX + elements.text_width(label)
    return min(max(width, _MIN_COLUMN_PX), _MAX_COLUMN_PX)


def _grid_state(table: str) -> _GridState:
    return st.session_state.setdefault(f"{table}_grid", _GridState())


def _bind_to_workspace(table: str, field_names: dict[str, str]) -> dict[str, Any]:
    """The widget's ``key`` and ``on_change``. ``field_names`` is by the grid's column id."""
    grid = _grid_state(table)
    workspace = state.workspace()
    # The widget applies its own edits to whatever data it is given. So when the case is changed
    # elsewhere (by Undo, a drag or another sample), the widget must forget them.
    if grid.edited_draft not in (None, workspace.draft):
        grid.version += 1
        grid.edited_draft = None
    key = f"{table}_editor_{grid.version}"

    def apply_edits() -> None:
        # Session state is read once and first: the next keystroke can end this run at any access.
        edited_rows = st.session_state[key]["edited_rows"]
        cells = {
            int(row): {field_names[column_id]: value for column_id, value in values.items()}
            for row, values in edited_rows.items()
        }
        before = workspace.draft
        edited = editing.set_cells(before, table, cells)
        if not edited.same_as(before):
            apply_within_limits(edited)
        grid.edited_draft = workspace.draft if cells else None

    return {"key": key, "on_change": apply_edits}


def _paste(table: str, shown: list[str], event: dict[str, Any]) -> None:
    """Handle a paste ``event`` from ``assets/tables.js`` in a grid with the columns ``shown``."""
    try:
        row, column = _selected_cell(table, shown, event)
    except ValueError as error:
        state.notify(f"Nothing was pasted, because {error}.")
        return
    paste_dialog.paste(table, row, shown[column:], str(event.get("text")))


def _selected_cell(table: str, shown: list[str], event: dict[str, Any]) -> tuple[int, int]:
    """The table's row, and the index in ``shown``, at which a paste begins."""
    frame = editing.grid(state.draft(), table)
    row, column = (event["row"], event["column"]) if len(frame) else (0, 0)
    if row not in range(len(frame) + 1) or column not in range(len(shown) + 1):
        raise ValueError("no visible cell is selected. Click the cell where the paste should begin")
    if not _is_in_original_order(table, frame, shown, event):
        _grid_state(table).version += 1
        raise ValueError("the table was sorted or rearranged. Its order is restored: paste again")
    return int(row), max(int(column) - 1, 0)  # less the column of error marks


def _is_in_original_order(
    table: str, frame: pd.DataFrame, shown: list[str], event: dict[str, Any]
) -> bool:
    """Whether the headings and the rows' first cells are on screen where the draft has them."""

    def unmarked(heading: str) -> str:
        return heading.strip(f"{_ERROR_MARK} ")

    labels = {field.name: pasting.label(table, field) for field in fields_of(table, frame)}
    headings = dict(enumerate(["", *(unmarked(labels[name]) for name in shown)]))
    if any(headings.get(column) != unmarked(text) for column, text in event["headings"]):
        return False
    if len(frame) == 1:
        return True  # one row cannot be out of order, and the browser may format its number anew
    first_cells = frame[shown[0]].dropna().map(text_of).to_dict()
    return all(first_cells.get(row, "").split() == text.split() for row, text in event["labels"])
