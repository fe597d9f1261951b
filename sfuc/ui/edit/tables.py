"""The editor of any of a case's tables, and the buttons that add, copy and delete its rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from sfuc.case.fields import SERIES, TABLES, fields_of
from sfuc.case.schema import Field
from sfuc.common.phrases import listing
from sfuc.importer.cells.numbers import text_of
from sfuc.ui import state
from sfuc.ui.widgets import elements, events
from sfuc.workspace import Draft, editing, pasting, remarks

_FLAG = "fault"
_ROW_PX = 31
# One row, and several.
_NOUNS = {
    "units": ("unit", "units"),
    "renewables": ("plant", "plants"),
    "storage": ("store", "stores"),
    "buses": ("bus", "buses"),
    "lines": ("line", "lines"),
}


def row_buttons(table: str, width: int = 300) -> None:
    """Add a row; choose rows, and copy or delete them."""
    names, (one, several) = editing.names_in(state.draft(), table), _NOUNS[table]
    st.button(f"Add a {one}", icon=":material/add:", on_click=add_row, args=(table,))
    actions = [("Copy", ":material/content_copy:", editing.copy_rows)] * (table != "buses")
    actions += [("Delete", ":material/delete:", editing.delete_rows)]
    purpose = f"{several} to {' or '.join(label.lower() for label, _, _ in actions)}"
    rows = st.multiselect(
        purpose.capitalize(),
        range(len(names)),
        format_func=lambda row: (
            names[row] + f" (row {row + 1})" * (names[row] in ["", *names[:row]])
        ),
        placeholder=f"Choose {purpose if width >= 300 else several}",
        label_visibility="collapsed",
        key=f"chosen_{table}",
        width=width,
    )
    for label, icon, change in actions:
        args, key = (table, change), f"{label.lower()}_{table}"
        st.button(label, key, icon=icon, disabled=not rows, on_click=_change_rows, args=args)


def add_row(table: str) -> None:
    """Add a row that is valid as it stands, and say where it is."""
    if take(draft := editing.add_row(state.draft(), table)) and len(draft.tables[table]) > 1:
        name, row = editing.names_in(draft, table)[-1], draft.tables[table].iloc[-1]
        said = f"{name} was added at the end of the table"
        if table == "buses":
            said = f"Bus {said}, and line {editing.names_in(draft, 'lines')[-1]} to join it"
        elif isinstance(row.get("bus"), str):
            said += f", at bus {row['bus']}"
        st.toast(elements.escape(f"{said}."))


def editor(
    table: str, *, everything: bool = False, only: Sequence[str] = (), max_rows: int = 11
) -> None:
    """The common columns and those in use; or ``everything``; or ``only`` some."""
    draft = state.draft()
    frame = editing.grid(draft, table)
    faults = [fault for fault in remarks.mistakes(draft) if fault.table == table]
    faulty_rows, faulty_fields = {f.row for f in faults}, {f.field for f in faults}
    fields = fields_of(table, frame)
    shown = list(only) or [
        field.name
        for field in fields
        if everything
        or field.common
        or field.name in faulty_fields
        or (field.name == "bus" and len(draft.tables["buses"]))
        or frame[field.name].dropna().astype(bool).any()
    ]
    # A series is headed by a user's name, which could be one that Streamlit keeps for itself.
    ids = {field.name: f"column {k}" for k, field in enumerate(fields)}
    flags = ["⚠" if row in faulty_rows else "" for row in range(1, len(frame) + 1)]
    columns = {ids[field.name]: _column(table, field, faulty_fields) for field in fields}
    columns[_FLAG] = st.column_config.TextColumn(" ", width=26, pinned=True, help="Has a fault")
    events.on(f"pastes_{table}", partial(_paste, table, shown))
    with st.container(key=f"{table}_table"), st.container(key=f"pastes_{table}"):
        st.data_editor(
            frame.rename(columns=ids).assign(**{_FLAG: flags}).astype({_FLAG: "string"}),
            column_order=[_FLAG, *map(ids.__getitem__, shown)],
            column_config=columns,
            disabled=[_FLAG, ids.get("hour", _FLAG)],
            hide_index=True,
            placeholder="",
            row_height=_ROW_PX,
            height=38 + _ROW_PX * max(min(len(frame), max_rows), 1),
            alt=f"The {table.replace('_', ' ')} table",
            **_bound(table, {column: name for name, column in ids.items()}),
        )


@dataclass
class _Memo:
    turn: int = 0
    made: Draft | None = None  # what the editor's edits led to, for as long as it holds any


def _bound(table: str, names: dict[str, str]) -> dict[str, Any]:
    """Arguments that hand an editor's edits to the workspace."""
    memo, workspace = st.session_state.setdefault(f"{table}_memo", _Memo()), state.workspace()
    # The editor lays its own edits over whatever it is given. Once the case has moved on without
    # it (undo, a drag, another sample), only a new key makes it forget them.
    if memo.made not in (None, workspace.draft):
        memo.turn, memo.made = memo.turn + 1, None
    key = f"{table}_editor_{memo.turn}"

    def changed() -> None:
        # Session state is read once and first: the next keystroke can end this run at any access.
        typed = st.session_state[key]["edited_rows"].items()
        edits = {int(row): {names[c]: cell for c, cell in cells.items()} for row, cells in typed}
        before = workspace.draft
        if not (edited := editing.set_cells(before, table, edits)).same_as(before):
            take(edited)
        memo.made = workspace.draft if edits else None

    return {"key": key, "on_change": changed}


def _paste(table: str, shown: list[str], event: dict[str, Any]) -> None:
    draft, row, column = state.draft(), event["row"], event["column"]
    try:
        if not (rows := len(editing.grid(draft, table))):
            row = column = 0
        if row not in range(rows + 1) or column not in range(len(shown) + 1):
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
    take(pasted)


def _in_order(table: str, shown: list[str], event: dict[str, Any]) -> bool:
    """Whether the headings and the rows' first cells are on the screen where the draft has them."""
    frame = editing.grid(state.draft(), table)
    fields = {field.name: pasting.label(table, field) for field in fields_of(table, frame)}
    headings = dict(enumerate(["", *(fields[name].strip("⚠ ") for name in shown)]))
    # One row cannot be out of order, and its number may be written in another way.
    labels = frame[shown[0]].dropna().map(text_of).to_dict()
    return all(headings.get(at) == text.strip("⚠ ") for at, text in event["headings"]) and all(
        len(frame) == 1 or labels.get(at, "").split() == text.split()
        for at, text in event["labels"]
    )


def _column(table: str, field: Field, faulty: set[str | None]) -> Any:
    blank = "It is required." if field.required else f"Blank: {field.default}."
    symbol = f", {field.symbol} in the paper" if field.symbol else ""
    label = pasting.label(table, field)
    width = 38 + elements.text_width(label)  # with the icon before it
    meaning = elements.escape(f"{field.help} {blank}")
    common: dict[str, Any] = {
        "label": "⚠ " * (field.name in faulty) + label,
        "help": meaning if table in SERIES else f"`{field.name}`{symbol}. {meaning}",
        "pinned": field.name == "hour" or (field.name, field.kind) == ("name", "text"),
        "width": {"pairs": 200, "text": None}.get(field.kind, min(max(width, 64), 220)),
    }
    if field.kind == "flag":
        return st.column_config.CheckboxColumn(**common)
    if field.kind in ("number", "whole"):
        # In the browser "%g" keeps every digit; the default would show 0.00048 as 0.0005.
        return st.column_config.NumberColumn(**common, format="%g")
    return st.column_config.TextColumn(**common)


def _change_rows(table: str, change: Callable[[Draft, str, list[int]], Draft]) -> None:
    before, rows = state.draft(), st.session_state[f"chosen_{table}"]
    take(change(before, table, rows))
    st.session_state[f"chosen_{table}"] = []
    if table == "buses":
        gone = listing([editing.names_in(before, table)[row] for row in rows], 4)
        state.notify(f"Deleted with its lines: bus {gone}. The other buses now share all load.")


def take(draft: Draft) -> bool:
    """Take an edit, unless a table would outgrow its limit."""
    for table, (_, several) in _NOUNS.items():
        if len(draft.tables[table]) > (most := TABLES[table].max_rows):
            state.notify(f"Nothing was added, because a case holds at most {most:,} {several}.")
            return False
    if draft.reserve != state.draft().reserve:
        st.toast("Reserve is now given in MW for each hour, and no longer follows a rule.")
    state.apply(draft)
    return True
