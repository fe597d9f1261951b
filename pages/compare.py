"""Compare: SF against the refinement and the optimum, and all three against the paper."""

import streamlit as st

from sfuc.ui import frame, state
from sfuc.ui.compare import methods, paper
from sfuc.ui.widgets import solving

with frame.page("Compare"):
    titles = ["Every method on this case", "Beside the paper's tables"]
    ours, published = st.tabs(titles, key="compare_tab", on_change="rerun")
    if ours.open:
        with ours:
            case = solving.require_case()
            methods.differences(methods.cards(case, "card", methods.every_method()))
    if published.open:
        with published:
            paper.draw(state.current_case())
