"""The editors of the unit table and the load table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from sfuc.case.fields import FIELDS, MAX_UNITS, TABLES, Field
from sfuc.explain.words import field_label
from sfuc.importer.cells.numbers import text_of
from sfuc.ui import state
from sfuc.ui.edit import pairs
from sfuc.ui.widgets import elements, events
from sfuc.workspace import Draft, editing, pasting, remarks

_FLAG = "fault"
_ROW_PX = 31


def tabs() -> Sequence[Any]:
    """The tabs of units, load and pins. Any further table that has rows gets its editor here."""
    draft = state.draft()
    names = [name for place, name in enumerate(TABLES) if place < 3 or len(draft.tables[name])]
    made = st.tabs([TABLES[name].title for name in names], key="edit_tab", on_change="rerun")
    for name, tab in zip(names[3:], made[3:], strict=True):
        with tab:
            _editor(name, True, most_rows=11)
    return made[:3]


def units() -> None:
    """The unit table, under the buttons that add, copy and delete rows."""
    names = editing.unit_names(state.draft())
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Add a unit", icon=":material/add:", on_click=_add)
        rows = st.multiselect(
            "Units to copy or delete",
            range(len(names)),
            format_func=lambda row: names[row] + f" (row {row + 1})" * (names[row] in names[:row]),
            placeholder="Choose units to copy or delete",
            label_visibility="collapsed",
            key="chosen_units",
            width=300,
        )
        for label, icon, change in (
            ("Copy", ":material/content_copy:", editing.copy_units),
            ("Delete", ":material/delete:", editing.delete_units),
        ):
            st.button(label, icon=icon, disabled=not rows, on_click=_change_rows, args=(change,))
        everything = st.toggle("All columns", key="all_unit_columns", persist_state="session")
    _editor("units", everything, most_rows=11)
    st.caption(
        "Click a cell and type, or paste from a spreadsheet; Tab and Enter move on. "
        "Point at a heading to see what it means, and what a blank does."
    )
    pairs.draw()
    with st.container(key="status_idle"):  # last, so that nothing moves under the pointer
        if idle := remarks.idle_cells(state.draft()):
            elements.bullets(idle, "warning")


def load() -> None:
    """The load table."""
    everything = st.toggle("Renewable columns", key="all_load_columns", persist_state="session")
    _editor("load", everything, most_rows=12, fixed=("hour",))
    st.caption("Type, or paste a row or a column of MW. A longer paste adds hours.")


def renewables_shown() -> bool:
    """Whether the load table needs room for them."""
    used = state.draft().tables["load"]["renewable_max"].any()
    return bool(used or st.session_state.get("all_load_columns"))


def _editor(table: str, everything: bool, *, most_rows: int, fixed: tuple[str, ...] = ()) -> None:
    draft = state.draft()
    frame = draft.tables[table]
    faults = [fault for fault in remarks.mistakes(draft) if fault.table == table]
    faulty_rows, faulty_fields = {f.row for f in faults}, {f.field for f in faults}
    shown = [
        field.name
        for field in FIELDS[table]
        if everything
        or field.common
        or field.name in faulty_fields
        or frame[field.name].dropna().astype(bool).any()
    ]
    flags = ["⚠" if row in faulty_rows else "" for row in range(1, len(frame) + 1)]
    columns = {field.name: _column(field, faulty_fields) for field in FIELDS[table]}
    columns[_FLAG] = st.column_config.TextColumn(" ", width=26, pinned=True, help="Has a fault")
    events.on(f"pastes_{table}", partial(_paste, table, shown))
    with st.container(key=f"{table}_table"), st.container(key=f"pastes_{table}"):
        st.data_editor(
            frame.assign(**{_FLAG: flags}).astype({_FLAG: "string"}),
            column_order=[_FLAG, *shown],
            column_config=columns,
            disabled=[_FLAG, *fixed],
            hide_index=True,
            placeholder="",
            row_height=_ROW_PX,
            height=38 + _ROW_PX * max(min(len(frame), most_rows), 1),
            alt=f"The {table} table",
            **_bound(table),
        )


@dataclass
class _Memo:
    turn: int = 0
    made: Draft | None = None  # what the editor's edits led to, for as long as it holds any


def _bound(table: str) -> dict[str, Any]:
    """Arguments that hand an editor's edits to the workspace."""
    memo, workspace = st.session_state.setdefault(f"{table}_memo", _Memo()), state.workspace()
    # The editor lays its own edits over whatever it is given. Once the case has moved on without
    # it (undo, a drag, another sample), only a new key makes it forget them.
    if memo.made not in (None, workspace.draft):
        memo.turn, memo.made = memo.turn + 1, None
    key = f"{table}_editor_{memo.turn}"

    def changed() -> None:
        # Session state is read once and first: the next keystroke can end this run at any access.
        edits = {int(row): cells for row, cells in st.session_state[key]["edited_rows"].items()}
        before = workspace.draft
        if not (edited := editing.set_cells(before, table, edits)).same_as(before):
            _take(edited)
        memo.made = workspace.draft if edits else None

    return {"key": key, "on_change": changed}


def _paste(table: str, shown: list[str], event: dict[str, Any]) -> None:
    draft, row, column = state.draft(), event["row"], event["column"]
    try:
        if not len(draft.tables[table]):
            row = column = 0
        if row not in range(len(draft.tables[table]) + 1) or column not in range(len(shown) + 1):
            raise ValueError("no cell in view is selected. Click the cell where it should begin")
        if not _in_order(table, shown, event):
            st.session_state[f"{table}_memo"].turn += 1
            raise ValueError("the table was sorted or rearranged. It is in order now: paste again")
        # The first column on the screen only flags faults.
        columns = shown[max(int(column) - 1, 0) :]
        pasted, said = pasting.paste(draft, table, int(row), columns, str(event.get("text")))
    except ValueError as error:
        state.notify(f"Nothing was pasted, because {error}.")
        return
    st.toast(elements.escape(said), duration="long")
    _take(pasted)


def _in_order(table: str, shown: list[str], event: dict[str, Any]) -> bool:
    """Whether the headings and the rows' first cells are on the screen where the draft has them."""
    fields = {field.name: field_label(field) for field in FIELDS[table]}
    headings = dict(enumerate(["", *(fields[name] for name in shown)]))
    labels = state.draft().tables[table][shown[0]].dropna().map(text_of).to_dict()
    return all(headings.get(at) == text.strip("⚠ ") for at, text in event["headings"]) and all(
        labels.get(at, "").split() == text.split() for at, text in event["labels"]
    )


def _column(field: Field, faulty: set[str | None]) -> Any:
    blank = "It is required." if field.required else f"Blank: {field.default}."
    symbol = f", {field.symbol} in the paper" if field.symbol else ""
    width = 38 + elements.text_width(field_label(field))  # with the icon before it
    common: dict[str, Any] = {
        "label": "⚠ " * (field.name in faulty) + field_label(field),
        "help": f"`{field.name}`" + elements.escape(f"{symbol}. {field.help} {blank}"),
        "pinned": field.name in ("name", "hour"),
        "width": {"pairs": 200, "text": None}.get(field.kind, width),
    }
    if field.kind == "flag":
        return st.column_config.CheckboxColumn(**common)
    if field.kind in ("number", "whole"):
        # In the browser "%g" keeps every digit; the default would show 0.00048 as 0.0005.
        return st.column_config.NumberColumn(**common, format="%g")
    return st.column_config.TextColumn(**common)


def _add() -> None:
    if _take(editing.add_unit(state.draft())):
        name = editing.unit_names(state.draft())[-1]
        st.toast(elements.escape(f"{name} was added at the end of the table."))


def _change_rows(change: Callable[[Draft, list[int]], Draft]) -> None:
    _take(change(state.draft(), st.session_state["chosen_units"]))
    st.session_state["chosen_units"] = []


def _take(draft: Draft) -> bool:
    if fits := len(draft.tables["units"]) <= MAX_UNITS:
        if draft.reserve != state.draft().reserve:
            st.toast("Reserve is now given in MW for each hour, and no longer follows a rule.")
        state.apply(draft)
    else:
        state.notify(f"Nothing was added, because a case holds at most {MAX_UNITS:,} units.")
    return fits
