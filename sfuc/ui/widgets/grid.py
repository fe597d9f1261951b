"""An editable table that keeps its cells in the browser, and reports each change as an event.

``assets/grid.js`` handles the keys, the pointer and the clipboard. It shows an edit at once, and
goes on showing it until the number of its event comes back from here. Cells arrive as the text that
was typed or pasted: the grid interprets nothing. Rows are counted from 0.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import streamlit as st

from sfuc.importer import pasted
from sfuc.ui import state
from sfuc.ui.widgets import components, events

MAX_CELL_CHARACTERS = 20_000

_MAX_MARKS = 10_000  # the others show as these are corrected


@dataclass(frozen=True)
class GridColumn:
    """One column of a grid.

    Attributes:
        name: Identifies the column in edits and marks.
        label: Its heading.
        values: Its cells: text, finite numbers, booleans, or ``None`` for a blank.
        kind: How the cells are shown. A flag has a tick box.
        help: Plain text, shown when the pointer rests on the heading.
        choices: The texts that are offered. Any other may still be typed.
        pinned: Whether it names the rows, and stays in view. Only the first column can.
        read_only: Whether it refuses typing.
    """

    name: str
    label: str
    values: Sequence[Any]
    kind: Literal["text", "number", "flag"] = "number"
    help: str = ""
    choices: Sequence[str] = ()
    pinned: bool = False
    read_only: bool = False


class GridMark(NamedTuple):
    """An error in a cell, or in a whole row or column if the other is ``None``."""

    row: int | None
    column: str | None
    message: str


class GridRows(NamedTuple):
    """The rows that an edit or a paste is for, as they were on screen.

    Attributes:
        indices: Their positions in the table.
        names: The text of their first cells.
        table_length: How many rows the table had.
    """

    indices: list[int]
    names: list[str]
    table_length: int


class TypedText(NamedTuple):
    """A text for a column, which had that ``position`` on screen."""

    column: str
    position: int
    text: str


class GridEdit(NamedTuple):
    """Each of the ``texts`` goes into its column in all the ``rows``. An empty text clears."""

    rows: GridRows
    texts: list[TypedText]


class GridPaste(NamedTuple):
    """The clipboard's text, untouched, and the selection into which it was pasted.

    Attributes:
        text: The text.
        rows: The selected rows.
        columns: The names of the first selected column, and of all those to its right on screen.
        width: How many columns are selected.
    """

    text: str
    rows: GridRows
    columns: list[str]
    width: int


def draw(
    key: str,
    columns: Sequence[GridColumn],
    *,
    label: str,
    on_edit: Callable[[GridEdit], None],
    on_paste: Callable[[GridPaste], None],
    marks: Sequence[GridMark] = (),
    visible_rows: int = 11,
    numbered: bool = True,
    grows_to: int = 0,
) -> None:
    """Draw a grid. Ctrl+Z and Ctrl+Y in it undo and redo changes of the current case.

    Args:
        key: Identifies the grid, and its container.
        columns: The columns, all of one length.
        label: What a screen reader calls the grid.
        on_edit: Is called with each edit, before the page runs again.
        on_paste: Likewise with each paste.
        marks: The errors to show.
        visible_rows: The grid's greatest height, in rows. A longer table scrolls.
        numbered: Whether to show the rows' numbers.
        grows_to: While the table has fewer rows than this, a blank one is offered after them.
    """
    events.on(key, lambda event: _apply(event, on_edit, on_paste))
    data = {
        "key": key,
        "label": label,
        "columns": [_column_data(column) for column in columns],
        "marks": [list(mark) for mark in marks[:_MAX_MARKS]],
        "visibleRows": visible_rows,
        "numbered": numbered,
        "maxRows": grows_to,
        "maxPasted": pasted.MAX_CHARACTERS,
        "confirmed": events.last_applied(),
    }
    with st.container(key=key):
        html = '<div class="holder"></div>'
        components.mount("grid", html, styled=True, uses="grid_view", key=f"grid_{key}", data=data)


def _column_data(column: GridColumn) -> dict[str, Any]:
    data = dict(vars(column))
    data["readOnly"] = data.pop("read_only")
    return data


def _apply(
    event: dict[str, Any],
    on_edit: Callable[[GridEdit], None],
    on_paste: Callable[[GridPaste], None],
) -> None:
    if event["action"] == "undo":
        state.workspace().undo()
    elif event["action"] == "redo":
        state.workspace().redo()
    elif event["action"] == "paste":
        if event["sorted"]:
            state.notify(
                "Nothing was pasted, because the table was sorted or rearranged. Its order is "
                "restored: paste again."
            )
            return
        text = _encodable(event["text"])
        on_paste(GridPaste(text, _rows(event), event["columns"], event["width"]))
    else:
        texts = [
            TypedText(column=cell["name"], position=cell["column"], text=_encodable(cell["text"]))
            for cell in event["cells"]
        ]
        if any(len(typed.text) > MAX_CELL_CHARACTERS for typed in texts):
            limit = f"{MAX_CELL_CHARACTERS:,} characters"
            state.notify(f"Nothing was changed, because a cell holds at most {limit}.")
            return
        on_edit(GridEdit(_rows(event), texts))


def _rows(event: dict[str, Any]) -> GridRows:
    return GridRows(indices=event["rows"], names=event["rowNames"], table_length=event["rowCount"])


def _encodable(text: str) -> str:
    """A browser's text may hold half of a surrogate pair, which no page or file can."""
    return text.encode(errors="replace").decode()
