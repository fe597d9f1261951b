"""Edit the current case: its units, load, reserve and pins, and any further parts."""

import streamlit as st

from sfuc.ui import frame, navigation
from sfuc.ui.edit import status, tabs
from sfuc.ui.widgets import case_forms, load_curve, new_case, sharing

with frame.page("Edit"):
    with st.container(horizontal=True, vertical_alignment="center", key="edit_line"):
        line = st.container(key="edit_status")
        tabs.add_menu()
        new_case.button()
        with st.popover("Rename", icon=":material/edit:", type="tertiary"), st.container(width=320):
            new_case.rename()
        navigation.link("import_case", "Upload", ":material/upload:")
        with st.popover("Download", icon=":material/download:", type="tertiary"):
            sharing.downloads("edit")
    units, load, pins = tabs.draw()
    if units.open:  # before solving, so that typing never waits for a result
        with units:
            tabs.units()
    with line:
        result = status.status()
    below = st.container()
    if load.open:
        curve, table = load.columns([1, 1] if tabs.renewables_shown() else [5, 3], gap="medium")
        with curve:
            with st.container(horizontal=True):
                for label, tool in (
                    ("Scale or shift", case_forms.scale),
                    ("Reserve", case_forms.reserve),
                    ("Horizon", case_forms.horizon),
                ):
                    with st.popover(label), st.container(width=420):
                        tool()
            diagnosis = result.diagnosis if result else None
            load_curve.draw(key="edit_curve", height=260, diagnosis=diagnosis)
            load_curve.hint()
        below = curve
        with table:
            tabs.load()
    if pins.open:
        form, board = pins.columns([2, 3], gap="large")
        with form:
            case_forms.outage()
        with board:
            status.pin_board(result)
        below = board
    with below:
        status.details(result)
