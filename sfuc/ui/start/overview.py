"""The two figures on the Start page: the commitment, and the capacity chart or the network."""

import streamlit as st

from sfuc.explain.congestion import most_congested
from sfuc.figures import network_figure
from sfuc.paper import comparison_with_paper
from sfuc.result import Result
from sfuc.ui import navigation
from sfuc.ui.widgets import ask_why, buttons, elements, heatmap, outcome

_RIGHT_FIGURE_PX = 340
_MAX_BUSES_AT_THAT_HEIGHT = 30  # a larger network gets the diagram's full height


def draw(result: Result) -> None:
    """Draw the figures for ``result``, which must have a schedule."""
    outcome.shed_load(result)
    if comparison := comparison_with_paper(result):
        with st.container(key="printed"):
            elements.text(comparison, "caption")
    left, right = st.columns(2, gap="medium")
    with left:
        _commitment(result)
    with right:
        if result.case.lines:
            _network(result)
        else:
            st.markdown(outcome.CAPACITY_HEADING)
            outcome.final_capacity(result, height=_RIGHT_FIGURE_PX)


def _commitment(result: Result) -> None:
    st.markdown("**Which units run in each hour** (click a cell to ask why)")
    # A large fleet's heatmap leaves room for the controls that choose its rows.
    height = 310 if len(result.case.units) <= heatmap.SMALL_FLEET else 285
    ask_why.grid(result, key="commitment", order="hours_on", height=height)


def _network(result: Result) -> None:
    """The diagram for the most congested hour, with a button that opens it on the Results page."""
    case, stage = result.case, result.stages[-1]
    hour = most_congested(case, stage)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**Flows and prices** in hour {hour}", width="content")
        buttons.submit(
            "Ask why", _open_network, type="tertiary", icon=":material/hub:", key="open_network"
        )
    height = _RIGHT_FIGURE_PX if len(case.buses) <= _MAX_BUSES_AT_THAT_HEIGHT else None
    chart = network_figure(case, stage, hour=hour, height=height)
    elements.figure(chart, key="network", alt=f"The network in hour {hour}")


def _open_network() -> None:
    st.session_state["results_tab"] = "Network"
    navigation.go("results")
