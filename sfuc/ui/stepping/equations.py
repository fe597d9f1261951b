"""A step's equations. Streamlit ships KaTeX and its fonts, so no other host is asked."""

import streamlit as st

from sfuc.explain.guide import GUIDES
from sfuc.ui import show


def draw(stage: str) -> None:
    """Each equation under its meaning."""
    with st.container(gap="xsmall"):
        for meaning, latex in GUIDES[stage].equations:
            show.text(meaning, "caption")
            st.latex(latex)
