"""The dialog that starts a case from blank tables, and the input that renames the current case."""

from dataclasses import replace

import streamlit as st

from sfuc.case.fields import MAX_HOURS, MAX_UNITS
from sfuc.ui import navigation, state
from sfuc.ui.widgets.binding import bound
from sfuc.workspace.draft import MAX_NAME, Draft

_DEFAULT_NAME = "My case"
_MAX_DIGITS = 8  # longer text is out of range, and is not converted


def button() -> None:
    """Draw the button that opens the dialog."""
    if st.button("New case", icon=":material/note_add:", type="tertiary", key="new_case"):
        _dialog()


def rename() -> None:
    """Draw the input that holds the current case's name."""
    st.text_input(
        "Name of the case", max_chars=MAX_NAME, **bound("rename", state.draft().name, _set_name)
    )


@st.dialog("New case")
def _dialog() -> None:
    with st.form("new_case_form", border=False):
        name = st.text_input("Name", placeholder=_DEFAULT_NAME, max_chars=MAX_NAME, key="new_name")
        left, right = st.columns(2)
        # These are text inputs, since a number input sends its last valid value for an invalid one.
        units_text = left.text_input(f"Units (1 to {MAX_UNITS:,})", "3", key="new_units")
        hours_text = right.text_input(f"Hours (1 to {MAX_HOURS})", "4", key="new_hours")
        st.caption("You can add more later. Undo brings back the current case.")
        if not st.form_submit_button("Create", type="primary"):
            return
    try:
        units = _parse_count(units_text, label="Units", maximum=MAX_UNITS)
        hours = _parse_count(hours_text, label="Hours", maximum=MAX_HOURS)
    except ValueError as error:
        st.error(str(error))
        return
    state.workspace().open(Draft.blank(name.strip() or _DEFAULT_NAME, units, hours))
    st.session_state["edit_tab"] = "Units"
    navigation.go("edit")


def _parse_count(text: str, *, label: str, maximum: int) -> int:
    digits = text.strip()
    if digits.isdecimal() and len(digits) <= _MAX_DIGITS and 1 <= int(digits) <= maximum:
        return int(digits)
    raise ValueError(f"{label} must be a whole number from 1 to {maximum:,}.")


def _set_name(name: str) -> None:
    if name.strip():
        state.workspace().edit(replace(state.draft(), name=name.strip()))
    else:
        state.notify("A case needs a name, so the name was not changed.")
