"""The "Network" tab: the diagram of flows and prices, and a table of the congested lines."""

import streamlit as st

from sfuc.explain import congestion
from sfuc.explain.prices import exact_prices
from sfuc.result import Result
from sfuc.ui.widgets import elements, network


def draw(result: Result) -> None:
    """Draw the tab for ``result``, whose case must have lines."""
    case, stage = result.case, result.stages[-1]
    network.draw(case, stage, "network")
    if exact_prices(case, stage) is not None:
        st.caption(
            "These prices come from piecewise-linear cost blocks. "
            "Refined uses the true cost curves."
        )
    congested = congestion.full_lines(case, stage)
    if len(congested):
        st.markdown("**Congested lines**, with the commitment held fixed")
        elements.table(congested, key="full_lines", formats={congestion.SAVING_HEADING: "%,.2f"})
