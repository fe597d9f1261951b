"""The "Checks" tab: the checker's verdict, the solver's notices, and unfinished minimum times."""

import streamlit as st

from sfuc.explain import result_summary
from sfuc.result import Result
from sfuc.ui.widgets import elements


def draw(result: Result) -> None:
    """Draw the tab for ``result``."""
    elements.text(result_summary.verdict_text(result), "success")
    for notice in result.notices:
        elements.text(notice, "info")

    st.markdown("**Minimum up and down times that run past the last hour**")
    remaining = result_summary.hours_owed(result)
    if remaining.empty:
        st.markdown("None. Every unit has completed its minimum up or down time.")
    else:
        st.markdown("The next schedule must keep these units in their state for the hours shown.")
        elements.table(remaining, key="owed", width=480)
