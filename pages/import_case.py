"""Upload or paste a case, see how it was read, and only then let it replace the current one."""

import streamlit as st

from sfuc.ui import frame, importer, importer_tables

with frame.page("Import"):
    upload, units, load = st.columns([4, 3, 3], gap="medium")
    with upload:
        importer.uploader()
    with units:
        importer.paste_box("units")
    with load:
        importer.paste_box("load")
    reading = importer.reading()
    if reading is None:
        importer.welcome()
        frame.halt()
    importer.verdict(reading)
    for kind, column in zip(("units", "load"), st.columns(2, gap="large"), strict=True):
        with column:
            importer_tables.panel(importer.attempt(), reading, kind)
