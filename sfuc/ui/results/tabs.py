"""The tabs of the Results page. Only the open tab is computed and drawn."""

from collections.abc import Callable

import streamlit as st

from sfuc.result import Result
from sfuc.ui.results import checks, commitment, costs, hourly_table, network, output, profit

_TABS: dict[str, Callable[[Result], None]] = {
    "Table": hourly_table.draw,
    "Output and prices": output.draw,
    "Network": network.draw,
    "Schedule and why": commitment.draw,
    "Costs": costs.draw,
    "Prices and profit": profit.draw,
    "Checks": checks.draw,
}


def draw(result: Result) -> None:
    """Draw the tabs for ``result``, which must have a schedule."""
    titles = list(_TABS)
    if not result.case.lines:
        titles.remove("Network")
    tabs = st.tabs(titles, key="results_tab", on_change="rerun")
    for title, tab in zip(titles, tabs, strict=True):
        if tab.open:
            with tab:
                _TABS[title](result)
