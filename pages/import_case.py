"""Upload or paste a case, see how it was read, and only then let it replace the current one."""

import streamlit as st

from sfuc.ui import frame, navigation
from sfuc.ui.import_case import inputs, table_panel

with frame.page("Import"):
    upload, units, load = st.columns([4, 3, 3], gap="medium")
    with upload:
        inputs.uploader()
    with units:
        inputs.paste_box("units")
    with load:
        inputs.paste_box("load")
    reading = inputs.reading()
    if reading is None:
        inputs.welcome()
        navigation.halt()
    inputs.verdict(reading)
    table_panel.further_panels(inputs.pending(), reading, pressing=True)
    for kind, column in zip(("units", "load"), st.columns(2, gap="large"), strict=True):
        with column:
            table_panel.panel(inputs.pending(), reading, kind)
    table_panel.further_panels(inputs.pending(), reading, pressing=False)
