"""Edit one unit's piecewise cost curve or start-up costs as a two-column table of numbers.

In the unit table these fields are text, such as ``10:300 50:1200``.
"""

from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd
import streamlit as st

from sfuc.case.fields import FIELDS
from sfuc.case.headings import field_label
from sfuc.case.schema import Field
from sfuc.case.tables import number_text
from sfuc.ui import state
from sfuc.workspace import editing

_PAIR_FIELDS = [field for field in FIELDS["units"] if field.kind == "pairs"]
_MAX_PAIRS = 200


class _PairCell(NamedTuple):
    """A cell of the unit table, with its text."""

    row: int
    field: str
    text: str


@dataclass
class _PairEditorState:
    """What the editor remembers between runs.

    Attributes:
        cell: The cell that it edits, with the text that the editor's rows stand for.
        initial: The rows that the widget was given. It applies the user's edits to them, so they
            must stay the same for as long as its key does.
        version: Part of the widget's key. A new key makes the widget forget its edits.
        has_written: Whether it has changed the case yet.
    """

    cell: _PairCell
    initial: pd.DataFrame
    version: int
    has_written: bool = False

    @property
    def key(self) -> str:
        return f"pairs_editor_{self.version}"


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
        st.caption(
            f"{field.help} Add a row at the bottom. To remove a row, tick it and press Delete."
        )
    with right:
        _edit_cell(row, field)


def _edit_cell(row: int, field: Field) -> None:
    editor = _editor_state(row, field)
    columns = {name: st.column_config.NumberColumn(format="%g") for name in editor.initial}
    with st.container(key="pairs_table"):
        edited = st.data_editor(
            editor.initial,
            key=editor.key,
            num_rows="dynamic",
            column_config=columns,
            placeholder="",
        )
    pairs = edited.dropna(how="all")
    if not _is_complete(pairs, editor.cell):
        st.info(
            "Not applied yet. Each row needs both numbers, a cost curve needs two rows, and the "
            f"limit is {_MAX_PAIRS} rows."
        )
        return
    # Merely opening the editor must not sort or reformat the user's text.
    if edited.equals(editor.initial) and not editor.has_written:
        return
    text = " ".join(":".join(map(number_text, pair)) for pair in sorted(pairs.to_numpy().tolist()))
    if text != editor.cell.text:
        editor.cell = editor.cell._replace(text=text)
        editor.has_written = True
        state.apply(editing.set_cells(state.draft(), "units", {row: {field.name: text or None}}))


def _editor_state(row: int, field: Field) -> _PairEditorState:
    """The editor's state. It starts afresh for another cell, or one that was changed elsewhere."""
    text = state.draft().tables["units"].at[row, field.name]
    cell = _PairCell(row=row, field=field.name, text="" if pd.isna(text) else text)
    editor = st.session_state.get("pair_editor")
    if editor is None or editor.cell != cell or editor.key not in st.session_state:
        version = editor.version + 1 if editor else 0
        editor = _PairEditorState(
            cell=cell, initial=_pairs_table(cell.text, field), version=version
        )
        st.session_state["pair_editor"] = editor
    return editor


def _pairs_table(text: str, field: Field) -> pd.DataFrame:
    """The pairs in ``text``, or two blank rows. What is not a number is left blank."""
    rows = [[*pair.split(":"), ""][:2] for pair in text.split()] or [["", ""], ["", ""]]
    texts = pd.DataFrame(rows, columns=field.unit.split(":"))
    return texts.apply(pd.to_numeric, errors="coerce").astype(float)


def _is_complete(pairs: pd.DataFrame, cell: _PairCell) -> bool:
    if cell.field == "cost_points" and not cell.text and len(pairs) == 1:
        return False  # the first point of a new curve
    return len(pairs) <= _MAX_PAIRS and not pairs.isna().any(axis=None)
