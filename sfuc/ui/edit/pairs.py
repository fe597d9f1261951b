"""One unit's cost points or start tiers, as a table of numbers."""

from dataclasses import dataclass

import pandas as pd
import streamlit as st

from sfuc.case.fields import FIELDS
from sfuc.case.schema import Field
from sfuc.case.tables import number_text
from sfuc.explain.words import field_label
from sfuc.ui import state
from sfuc.workspace import editing

_FIELDS = [field for field in FIELDS["units"] if field.kind == "pairs"]
_MOST_PAIRS = 200


@dataclass
class _Memo:
    """``start`` is what the editor was given, which must not change under its edits."""

    cell: tuple[int, str, str]  # the row, the field, and the text that the editor's rows make
    start: pd.DataFrame
    turn: int
    untouched: bool = True


def draw() -> None:
    """An expander with the choice of unit and list, and the list's editor."""
    names = editing.names_in(state.draft(), "units")
    section = st.expander("Cost points and start tiers", key="pairs_open", on_change="rerun")
    if not (section.open and names):
        return
    choice, numbers = section.columns(2, gap="medium")
    row = choice.selectbox("Unit", range(len(names)), format_func=names.__getitem__, key="pairs_of")
    field = choice.radio("List", _FIELDS, format_func=field_label, horizontal=True)
    choice.caption(f"{field.help} Add a row at the foot; tick one and press Delete to remove it.")
    with numbers:
        _editor(row, field)


def _editor(row: int, field: Field) -> None:
    cell = state.draft().tables["units"].at[row, field.name]
    text, memo = "" if pd.isna(cell) else cell, st.session_state.get("pairs_memo")
    if memo is None or memo.cell != (row, field.name, text) or _key(memo) not in st.session_state:
        cells = [[*pair.split(":"), ""][:2] for pair in text.split()] or [["", ""]] * 2
        start = pd.DataFrame(cells, columns=field.unit.split(":"))
        start = start.apply(pd.to_numeric, errors="coerce").astype(float)
        turn = memo.turn + 1 if memo else 0
        memo = st.session_state["pairs_memo"] = _Memo((row, field.name, text), start, turn)
    config = {name: st.column_config.NumberColumn(format="%g") for name in memo.start}
    with st.container(key="pairs_table"):
        edited = st.data_editor(
            memo.start, key=_key(memo), num_rows="dynamic", column_config=config, placeholder=""
        )
    pairs = edited.dropna(how="all")
    begun = len(pairs) == 1 and field.name == "cost_points" and not text  # one point is no curve
    if begun or pairs.isna().any(axis=None) or len(pairs) > _MOST_PAIRS:
        st.info(f"The case takes these once they are complete, in up to {_MOST_PAIRS} rows.")
        return
    made = " ".join(":".join(map(number_text, pair)) for pair in sorted(pairs.to_numpy().tolist()))
    if made != text and not (edited.equals(memo.start) and memo.untouched):
        memo.cell, memo.untouched = (row, field.name, made), False
        state.apply(editing.set_cells(state.draft(), "units", {row: {field.name: made or None}}))


def _key(memo: _Memo) -> str:
    return f"pairs_editor_{memo.turn}"
