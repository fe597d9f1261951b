"""Compare: SF against the refinement and the optimum, and all three against the paper."""

import streamlit as st

from sfuc.ui import frame, state
from sfuc.ui.comparing import methods, paper

with frame.page("Compare"):
    titles = ["Three methods on this case", "Beside the paper's tables"]
    ours, published = st.tabs(titles, key="compare_tab", on_change="rerun")
    if ours.open:
        with ours:
            methods.differences(methods.cards(frame.require_case(), "card"))
    if published.open:
        with published:
            paper.draw(state.current_case())
