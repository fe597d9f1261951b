"""Begin with blank tables, or give the current case another name."""

from dataclasses import replace

import streamlit as st

from sfuc.case.fields import MAX_HOURS, MAX_UNITS
from sfuc.ui import navigation, state
from sfuc.ui.widgets.binding import bound
from sfuc.workspace.draft import MAX_NAME, Draft


def button() -> None:
    """The button that asks for a new case's name and size."""
    if st.button("New case", icon=":material/note_add:", type="tertiary", key="new_case"):
        _ask()


@st.dialog("New case")
def _ask() -> None:
    with st.form("new_case_form", border=False):
        name = st.text_input("Name", placeholder="My case", max_chars=MAX_NAME, key="new_name")
        left, right = st.columns(2)
        # Text, since a number input would send its last good value in place of a bad one.
        units = left.text_input(f"Units (1 to {MAX_UNITS:,})", "3", key="new_units")
        hours = right.text_input(f"Hours (1 to {MAX_HOURS})", "4", key="new_hours")
        st.caption("You can add more later. Undo brings back the case that you have now.")
        if not st.form_submit_button("Create", type="primary"):
            return
    sizes = [int(n) if n.strip().isdecimal() and len(n) < 9 else 0 for n in (units, hours)]
    for what, size, most in zip(("Units", "Hours"), sizes, (MAX_UNITS, MAX_HOURS), strict=True):
        if not 1 <= size <= most:
            st.error(f"{what} must be a whole number from 1 to {most:,}.")
            return
    state.workspace().open(Draft.blank(name.strip() or "My case", *sizes))
    st.session_state["edit_tab"] = "Units"
    navigation.go("edit")


def rename() -> None:
    """A box with the case's name."""
    name = bound("rename", state.draft().name, _rename)
    st.text_input("Name of the case", max_chars=MAX_NAME, **name)


def _rename(name: str) -> None:
    if name.strip():
        state.workspace().edit(replace(state.draft(), name=name.strip()))
    else:
        state.notify("A case needs a name, so it keeps the one that it had.")
