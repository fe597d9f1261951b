"""The list of edits made since the baseline, each with a button that reverts it alone."""

import math
from functools import partial

import streamlit as st

from sfuc.case import CaseError
from sfuc.ui import state
from sfuc.ui.widgets import buttons, elements
from sfuc.workspace import changes

_EDITS_PER_PAGE = 3  # more would push the schedule off a laptop's screen


def draw() -> None:
    """Draw the list, a page at a time. It takes no room if there are no edits."""
    edits = _current_edits()
    with st.container(key="status_edits", gap=None):
        if not edits:
            return
        first = (_heading_and_page(len(edits)) - 1) * _EDITS_PER_PAGE
        for row, edit in enumerate(edits[first : first + _EDITS_PER_PAGE]):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.markdown(elements.escape(edit.text), width="stretch")
                buttons.button(
                    "Revert",
                    icon=":material/undo:",
                    type="tertiary",
                    key=f"revert_edit_{row}",
                    on_click=partial(_revert, edit.text),
                )


def _current_edits() -> list[changes.Edit]:
    workspace = state.workspace()
    return changes.edits(workspace.step.baseline, workspace.draft)


def _heading_and_page(edit_count: int) -> int:
    """Draw the heading, and return the page that the user has chosen, counted from 1."""
    pages = math.ceil(edit_count / _EDITS_PER_PAGE)
    with st.container(horizontal=True, vertical_alignment="center"):
        if pages == 1:
            st.markdown("**What was changed**")
            return 1
        st.markdown(f"**What was changed** ({edit_count:,} edits)")
        return st.pagination(pages, key=f"edit_page_{pages}", width=220)


def _revert(text: str) -> None:
    # The edit is looked up again, since the case may have changed after the button was drawn.
    edit = next((edit for edit in _current_edits() if edit.text == text), None)
    if edit is None:
        return
    try:
        state.workspace().edit(edit.reverted())
    except CaseError as error:
        state.notify(
            "This edit cannot be reverted on its own, because the case would be invalid: "
            f"{error.faults[0]}"
        )
