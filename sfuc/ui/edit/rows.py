"""The buttons that add, copy and delete the rows of a table on the Edit page.

Throughout, ``table`` is a key of ``sfuc.case.fields.TABLES``.
"""

from collections.abc import Callable
from functools import partial

import streamlit as st

from sfuc.case.fields import TABLES
from sfuc.common.phrases import listing
from sfuc.ui import state
from sfuc.ui.widgets import buttons, elements
from sfuc.workspace import Draft, editing, naming
from sfuc.workspace.naming import NAMED_TABLES

_WIDE_CHOOSER_PX = 300
_NARROW_CHOOSER_PX = 190
_MAX_BUSES_NAMED = 4  # in the notice about a deletion


def draw_buttons(table: str, *, narrow: bool = False) -> None:
    """Draw Add, a chooser of rows, Copy and Delete, inside a horizontal container.

    Args:
        table: The table whose rows they act on.
        narrow: Whether the table has only a part of the page's width.
    """
    spec = TABLES[table]
    noun = spec.noun or "row"
    article = "an" if noun[0] in "aeio" else "a"
    buttons.button(
        f"Add {article} {noun}",
        icon=":material/add:",
        on_click=partial(add, table),
        repeatable=True,
    )
    if table not in NAMED_TABLES:
        rows = len(state.draft().tables[table])
        edit_button("Delete the last row", editing.with_rows, table, max(rows - 1, 0))
        return

    can_copy = table != "buses"  # a copy would have no line, and so be an island
    purpose = "copy or delete" if can_copy else "delete"
    labels = naming.reference_names(state.draft().tables, table)
    chosen = st.multiselect(
        f"{spec.plural.capitalize()} to {purpose}",
        range(len(labels)),
        format_func=labels.__getitem__,
        placeholder="Choose rows" if narrow else f"Choose rows to {purpose}",
        label_visibility="collapsed",
        key=f"chosen_{table}",
        width=_NARROW_CHOOSER_PX if narrow else _WIDE_CHOOSER_PX,
    )
    if can_copy:
        buttons.button(
            "Copy",
            key=f"copy_{table}",
            icon=":material/content_copy:",
            disabled=not chosen,
            on_click=partial(_copy_chosen, table),
        )
    buttons.button(
        "Delete",
        key=f"delete_{table}",
        icon=":material/delete:",
        disabled=not chosen,
        on_click=partial(_delete_chosen, table),
    )


def edit_button(label: str, change: Callable[..., Draft], *arguments: object) -> None:
    """Draw a button that replaces the current draft by ``change(draft, *arguments)``."""
    buttons.button(label, on_click=lambda: state.apply(change(state.draft(), *arguments)))


def add(table: str) -> None:
    """Append a valid row to ``table``. Unless it is the first, tell the user where it is."""
    draft = editing.add_row(state.draft(), table)
    if apply_within_limits(draft) and len(draft.tables[table]) > 1:
        st.toast(elements.escape(_added_row_text(draft, table)))


def apply_within_limits(draft: Draft) -> bool:
    """Make ``draft`` the current one, unless a table has too many rows. Returns whether it did."""
    for table, spec in TABLES.items():
        if spec.row and len(draft.tables[table]) > spec.max_rows:
            limit = spec.count_text(spec.max_rows)
            state.notify(f"Nothing was added, because a case holds at most {limit}.")
            return False
    state.apply(draft, typed=True)
    return True


def _added_row_text(draft: Draft, table: str) -> str:
    name = editing.names_in(draft, table)[-1] if table in NAMED_TABLES else "A row"
    if table == "buses":
        line = editing.names_in(draft, "lines")[-1]
        return f"Bus {name} was added at the end of the table, with line {line} to connect it."
    bus = draft.tables[table].iloc[-1].get("bus")
    if isinstance(bus, str):
        return f"{name} was added at the end of the table, at bus {bus}."
    return f"{name} was added at the end of the table."


def _copy_chosen(table: str) -> None:
    apply_within_limits(editing.copy_rows(state.draft(), table, _pop_chosen_rows(table)))


def _delete_chosen(table: str) -> None:
    names = editing.names_in(state.draft(), table)
    rows = _pop_chosen_rows(table)
    apply_within_limits(editing.delete_rows(state.draft(), table, rows))
    if table == "buses":
        deleted = listing([names[row] for row in rows], _MAX_BUSES_NAMED)
        state.notify(f"Deleted with its lines: bus {deleted}. The other buses now share all load.")


def _pop_chosen_rows(table: str) -> list[int]:
    """Empty the chooser, and return the rows that were chosen."""
    rows: list[int] = st.session_state[f"chosen_{table}"]
    st.session_state[f"chosen_{table}"] = []
    return rows
