"""Take a paste into one of the Edit page's tables, and tell the user what became of it."""

import streamlit as st

from sfuc.ui import state
from sfuc.ui.edit.rows import apply_within_limits
from sfuc.ui.widgets import elements
from sfuc.workspace import pasting


def paste(table: str, row: int, columns: list[str], text: str) -> None:
    """Handle a paste. This is all that a grid has to call.

    Args:
        table: The table's name, such as ``units``.
        row: The row of the selected cell, counted from 0.
        columns: The names of the selected cell's column and of those to its right on the screen.
        text: The clipboard's text, untouched.
    """
    try:
        pasted, message = pasting.paste(state.draft(), table, row, columns, text)
    except ValueError as error:
        state.notify(f"Nothing was pasted, because {error}.")
        return
    st.toast(elements.escape(message), duration="long")
    apply_within_limits(pasted)
