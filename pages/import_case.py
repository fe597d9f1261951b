"""The Import page: upload or paste a case, and see how it was read before it replaces the old."""

import streamlit as st

from sfuc.ui import frame, navigation
from sfuc.ui.import_case import findings, inputs, summary, table_panel

with frame.page("Import"):
    upload, paste_units, paste_load = st.columns([4, 3, 3], gap="medium")
    with upload:
        inputs.uploader()
    with paste_units:
        inputs.paste_box("units")
    with paste_load:
        inputs.paste_box("load")

    reading = inputs.read()
    if reading is None:
        summary.next_steps()
        navigation.halt()

    pending = inputs.pending()
    summary.draw(pending, reading)
    # A container for each part keeps the later ones, and what is unfolded, in their places.
    with st.container():
        table_panel.ask_all(pending, reading)
    with st.container():
        findings.left_out(reading)
    summary.options(pending, reading)
    with st.container():
        findings.notices(reading)
    table_panel.details(pending, reading)
