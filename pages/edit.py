"""Edit the current case: its units, load, reserve and pins."""

import streamlit as st

from sfuc.ui import editor, frame, load_curve, navigation, sharing, tables, tools

with frame.page("Edit"):
    with st.container(horizontal=True, vertical_alignment="center", key="edit_line"):
        status = st.container(key="edit_status")
        navigation.link("import_case", "Upload or paste a case", ":material/upload:")
        with st.popover("Download", icon=":material/download:", type="tertiary"):
            sharing.downloads("edit")
    units, load, pins = st.tabs(
        ["Units", "Load and reserve", "Outages and pins"], key="edit_tab", on_change="rerun"
    )
    if units.open:  # before solving, so that typing never waits for a result
        with units:
            tables.units()
    with status:
        result = editor.status()
    below = st.container()
    if load.open:
        curve, table = load.columns([5, 3], gap="medium")
        with curve:
            with st.container(horizontal=True):
                for label, tool in (
                    ("Scale or shift", tools.scale),
                    ("Reserve", tools.reserve),
                    ("Horizon", tools.horizon),
                ):
                    with st.popover(label), st.container(width=420):
                        tool()
            diagnosis = result.diagnosis if result else None
            load_curve.draw(key="edit_curve", height=260, diagnosis=diagnosis)
            st.caption(load_curve.HINT)
        below = curve
        with table:
            tables.load()
    if pins.open:
        form, board = pins.columns([2, 3], gap="large")
        with form:
            tools.outage()
        with board:
            editor.pin_board(result)
        below = board
    with below:
        editor.details(result)
