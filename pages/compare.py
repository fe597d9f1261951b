"""Compare the methods with each other, and with the results that the paper publishes."""

import streamlit as st

from sfuc.paper import paper_system
from sfuc.ui import frame, navigation, state
from sfuc.ui.compare import methods, paper
from sfuc.ui.widgets import solving

with frame.page("Compare"):
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("This page compares methods. To compare cases:", width="content")
        if st.button("Scenarios, under What if", type="tertiary", icon=":material/bookmark:"):
            st.session_state["what_if_tab"] = "Scenarios"
            navigation.go("what_if")
    titles = ["Every method on this case", "The paper's tables"]
    methods_tab, paper_tab = st.tabs(titles, key="compare_tab", on_change="rerun")
    if methods_tab.open:
        with methods_tab:
            case = solving.require_case()
            results = methods.draw_cards(case, "card", methods.every_method())
            methods.draw_differences(results)
            if results and (system := paper_system(case)):
                st.subheader("What the paper reports for this case", anchor=False)
                paper.draw_costs(system, results)
    if paper_tab.open:
        with paper_tab:
            paper.draw(state.current_case())
