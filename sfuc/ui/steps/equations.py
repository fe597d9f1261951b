"""A step's equations. Streamlit ships KaTeX and its fonts, so no other host is asked."""

import streamlit as st

from sfuc.methods.guide import Guide
from sfuc.ui.widgets import elements


def draw(guide: Guide) -> None:
    """Each equation under its meaning."""
    with st.container(gap="xsmall"):
        for meaning, latex in guide.equations:
            elements.text(meaning, "caption")
            st.latex(latex)
