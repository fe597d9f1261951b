"""The toolbar of the "Try a change" tab: the menus of edits, the method, and the Keep menu."""

import streamlit as st

from sfuc.ui import state
from sfuc.ui.what_if import edit_menus, method_choice, scenarios
from sfuc.ui.widgets import buttons, case_forms

_NARROW_MENU_PX = 260


def draw() -> None:
    """Draw the toolbar."""
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.popover("Scale the load"), st.container(width=edit_menus.MENU_WIDTH_PX):
            case_forms.scale()
        with st.popover("Unit outage"), st.container(width=edit_menus.MENU_WIDTH_PX):
            case_forms.outage()
        with st.popover("Reserve"), st.container(width=edit_menus.MENU_WIDTH_PX):
            case_forms.reserve()
        with st.popover("Constraints"), st.container(width=_NARROW_MENU_PX):
            case_forms.constraint_switches()
        edit_menus.draw()
        st.space("stretch")
        method_choice.selector("trial_method")
        with st.popover("Keep", icon=":material/bookmark:"):
            _keep_menu()


def _keep_menu() -> None:
    workspace = state.workspace()
    buttons.button(
        "Make this the baseline",
        on_click=workspace.keep_baseline,
        disabled=workspace.draft.same_as(workspace.step.baseline),
    )
    st.caption("Later changes are then compared with the current case.")
    scenarios.keep_form("trial_keep")
