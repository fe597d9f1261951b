"""The Edit page: change any table of the current case, and see its total cost at once."""

import streamlit as st

from sfuc.ui import frame, navigation
from sfuc.ui.edit import paste_dialog, status, tabs
from sfuc.ui.widgets import new_case, sharing

with frame.page("Edit"):
    with st.container(horizontal=True, vertical_alignment="center", key="edit_line"):
        status_place = st.container(key="edit_status")
        tabs.add_menu()
        new_case.button()
        with st.popover("Rename", icon=":material/edit:", type="tertiary"), st.container(width=320):
            new_case.rename()
        navigation.link("import_case", "Upload", ":material/upload:")
        with st.popover("Download", icon=":material/download:", type="tertiary"):
            sharing.downloads("edit")

    paste_dialog.draw()
    main_tabs = tabs.draw()
    if main_tabs.units.open:  # drawn before the solve, so that typing never waits for a result
        with main_tabs.units:
            tabs.units_tab()
    with status_place:
        result = status.status_line()

    below_tabs = st.container()
    if main_tabs.load.open:
        with main_tabs.load:
            tabs.load_tab(result)
    elif main_tabs.pins.open:
        with main_tabs.pins:
            tabs.pins_tab(result)
    else:
        with below_tabs:
            status.details(result)
