"""The Import page: upload or paste a case, and see how it was read before it replaces the old."""

import streamlit as st

from sfuc.ui import frame, navigation
from sfuc.ui.import_case import inputs, summary, table_panel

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
    table_panel.optional_panels(pending, reading, with_questions=True)
    units, load = st.columns(2, gap="large")
    with units:
        table_panel.required_panel(pending, reading, "units")
    with load:
        table_panel.required_panel(pending, reading, "load")
    table_panel.optional_panels(pending, reading, with_questions=False)
