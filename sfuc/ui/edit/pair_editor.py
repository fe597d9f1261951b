"""Edit one unit's piecewise cost curve or start-up costs as a two-column table of numbers.

In the unit table these fields are text, such as ``10:300 50:1200``. That text is rewritten only
when the rows here are complete.
"""

from dataclasses import dataclass
from functools import partial

import pandas as pd
import streamlit as st

from sfuc.case.fields import FIELDS
from sfuc.case.headings import field_label
from sfuc.case.schema import Field
from sfuc.case.tables import number_text
from sfuc.importer.pasted.pairs import read_pairs
from sfuc.ui import state
from sfuc.ui.widgets import grid
from sfuc.ui.widgets.grid import GridColumn, GridEdit, GridMark, GridPaste
from sfuc.workspace import editing

_PAIR_FIELDS = [field for field in FIELDS["units"] if field.kind == "pairs"]
_MAX_PAIRS = 200

_Pair = list[float | str | None]  # two cells: a number, a text that is none, or a blank


@dataclass
class _PairTable:
    """The editor's rows for one cell of the unit table.

    Attributes:
        row: The unit's row.
        field: The cell's column.
        text: What the cell held when the rows were last read from it or written to it.
        pairs: The rows, which may be incomplete.
    """

    row: int
    field: Field
    text: str
    pairs: list[_Pair]

    def complete_pairs(self) -> list[list[float]] | None:
        """The rows that are not blank, sorted; ``None`` if they cannot be applied yet."""
        filled = [pair for pair in self.pairs if pair != [None, None]]
        numbers = [[cell for cell in pair if isinstance(cell, float)] for pair in filled]
        is_first_point = self.field.name == "cost_points" and not self.text and len(filled) == 1
        if numbers != filled or is_first_point:
            return None
        return sorted(numbers)


def draw() -> None:
    """Draw an expander with the choice of unit and field, and the editor for that cell."""
    names = editing.names_in(state.draft(), "units")
    section = st.expander(
        "Piecewise cost curves and start-up costs", key="pairs_open", on_change="rerun"
    )
    if not (section.open and names):
        return
    left, right = section.columns(2, gap="medium")
    with left:
        row = st.selectbox("Unit", range(len(names)), format_func=names.__getitem__, key="pairs_of")
        field = st.radio("Column", _PAIR_FIELDS, format_func=field_label, horizontal=True)
        st.caption(f"{field.help} Type in the last row to add one. To remove a row, clear it.")
    with right:
        _draw_pairs(_pair_table(row, field))


def _draw_pairs(table: _PairTable) -> None:
    headings = table.field.unit.split(":")
    columns = [
        GridColumn(name=heading, label=heading, values=[pair[side] for pair in table.pairs])
        for side, heading in enumerate(headings)
    ]
    marks = [
        GridMark(row=row, column=heading, message=f"{cell!r} is not a number")
        for row, pair in enumerate(table.pairs)
        for heading, cell in zip(headings, pair, strict=True)
        if isinstance(cell, str)
    ]
    # Each cell has a key of its own, so that an edit under way cannot reach another unit.
    grid.draw(
        f"pairs_table--{table.row}-{table.field.name}",
        columns,
        label=field_label(table.field),
        on_edit=partial(_edit, table.row, table.field),
        on_paste=partial(_paste, table.row, table.field),
        marks=marks,
        grows_to=_MAX_PAIRS,
    )
    if table.complete_pairs() is None:
        st.info("Not applied yet. Each row needs both numbers, and a cost curve needs two rows.")


def _pair_table(row: int, field: Field) -> _PairTable:
    """The editor's rows. They are read afresh for another cell, or one that changed elsewhere."""
    cell = state.draft().tables["units"][field.name].get(row)
    text = "" if pd.isna(cell) else str(cell)
    table: _PairTable | None = st.session_state.get("pair_table")
    if table is None or (table.row, table.field, table.text) != (row, field, text):
        pairs: list[_Pair] = [
            [editing.typed_number(part) for part in pair.partition(":")[::2]]
            for pair in text.split()
        ]
        table = _PairTable(row=row, field=field, text=text, pairs=pairs or [[None, None]])
        st.session_state["pair_table"] = table
    return table


def _edit(row: int, field: Field, edit: GridEdit) -> None:
    texts = {
        (pair, typed.position): typed.text for pair in edit.rows.indices for typed in edit.texts
    }
    _write(_pair_table(row, field), texts)


def _paste(row: int, field: Field, paste: GridPaste) -> None:
    first_pair, first_side = paste.rows.indices[0], 2 - len(paste.columns)
    try:
        rows, notes = read_pairs(paste.text, field, first_side)
    except ValueError as error:
        state.notify(f"Nothing was pasted, because {error}.")
        return
    if first_pair + len(rows) > _MAX_PAIRS:
        state.notify(f"Nothing was pasted, because there is room for {_MAX_PAIRS} rows.")
        return
    texts = {
        (pair, side): "" if number is None else number_text(number)
        for pair, numbers in enumerate(rows, first_pair)
        for side, number in enumerate(numbers, first_side)
    }
    _write(_pair_table(row, field), texts)
    if notes:
        state.notify(" ".join(notes))


def _write(table: _PairTable, texts: dict[tuple[int, int], str]) -> None:
    """Put in ``texts``, by row and column. If the table is then complete, apply it to the case."""
    for (pair, side), text in texts.items():
        while len(table.pairs) <= pair:
            table.pairs.append([None, None])
        table.pairs[pair][side] = editing.typed_number(text)
    pairs, draft = table.complete_pairs(), state.draft()
    if pairs is None or table.row >= len(draft.tables["units"]):
        return
    text = " ".join(":".join(map(number_text, pair)) for pair in pairs)
    if text != table.text:
        table.text = text
        state.apply(
            editing.set_cells(draft, "units", {table.row: {table.field.name: text or None}})
        )
