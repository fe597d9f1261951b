"""Compare: every method against the others, and against the paper's figures."""

import streamlit as st

from sfuc.paper import paper_system
from sfuc.ui import frame, navigation, state
from sfuc.ui.compare import methods, paper
from sfuc.ui.widgets import solving

with frame.page("Compare"):
    titles = ["Every method on this case", "Beside the paper's tables"]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("This page compares methods. To compare cases:", width="content")
        if st.button("Scenarios, under What if", type="tertiary", icon=":material/bookmark:"):
            st.session_state["what_if_tab"] = "Scenarios"
            navigation.go("what_if")
    ours, published = st.tabs(titles, key="compare_tab", on_change="rerun")
    if ours.open:
        with ours:
            case = solving.require_case()
            results = methods.cards(case, "card", methods.every_method())
            methods.differences(results)
            if results and (system := paper_system(case)):
                st.subheader("What the paper reports for this case", anchor=False)
                paper.costs(system, results)
    if published.open:
        with published:
            paper.draw(state.current_case())
