"""The first screen's picture of a schedule."""

import streamlit as st

from sfuc.paper import printed_text
from sfuc.result import Result
from sfuc.ui.widgets import ask_why, elements, heatmap, outcome


def draw(result: Result) -> None:
    """The heatmap beside Fig. 3."""
    case = result.case
    outcome.shed_load(result)
    if printed := printed_text(result):
        with st.container(key="printed"):
            elements.text(printed, "caption")
    schedule, margin = st.columns(2, gap="medium")
    with schedule:
        st.markdown("**Who runs when** (click a cell to ask why)")
        height = 310 if len(case.units) <= heatmap.SMALL_FLEET else 285
        ask_why.grid(result, key="commitment", order="hours_on", height=height)
    with margin:
        st.markdown("**How closely they cover the need** (the paper's Fig. 3)")
        outcome.final_capacity(result, height=340)
