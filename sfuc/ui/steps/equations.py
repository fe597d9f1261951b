"""The "Equations" tab. Streamlit includes KaTeX and its fonts, so no other host is contacted."""

import streamlit as st

from sfuc.methods.guide import Guide
from sfuc.ui.widgets import elements


def draw(guide: Guide) -> None:
    """Draw each equation in a step's ``guide``, under a caption that says what it means."""
    with st.container(gap="xsmall"):
        for meaning, latex in guide.equations:
            elements.text(meaning, "caption")
            st.latex(latex)
