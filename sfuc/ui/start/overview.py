"""The first screen's picture of a schedule."""

import streamlit as st

from sfuc.explain.congestion import most_congested
from sfuc.figures import network_figure
from sfuc.paper import printed_text
from sfuc.result import Result
from sfuc.ui import navigation
from sfuc.ui.widgets import ask_why, elements, heatmap, outcome


def draw(result: Result) -> None:
    """The heatmap beside Fig. 3, or beside the network where there is one."""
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
        if case.lines:
            _network(result)
        else:
            st.markdown("**How closely they cover the need** (the paper's Fig. 3)")
            outcome.final_capacity(result, height=340)


def _network(result: Result) -> None:
    case, stage = result.case, result.stages[-1]
    hour = most_congested(case, stage)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**Flows and prices** in hour {hour}", width="content")
        if st.button("Ask why", type="tertiary", icon=":material/hub:", key="open_network"):
            st.session_state["results_tab"] = "Network"
            navigation.go("results")
    height = 340 if len(case.buses) <= 30 else None  # many buses need the room
    chart = network_figure(case, stage, hour=hour, height=height)
    elements.figure(chart, key="network", alt=f"The network in hour {hour}")
