"""A minimal Streamlit page, whose redraw time is the least that the dashboard could take.

It is one fragment, with a button that switches between two ready-made charts like the paper's
Fig. 3. It solves nothing while it is timed.
"""

import plotly.graph_objects as go
import streamlit as st

import sfuc
from sfuc.figures import capacity_figure
from sfuc.ui.widgets import elements
from sfuc.whatif import scale_load


@st.cache_resource
def _figures() -> list[go.Figure]:
    case = sfuc.load_case("ten_unit_x10")
    baseline = sfuc.solve(case)
    results = (sfuc.solve(scale_load(case, factor, hours=[5])) for factor in (0.95, 0.9))
    return [
        capacity_figure(result.case, result.commitment, result.power, baseline=baseline, height=240)
        for result in results
    ]


@st.fragment
def _redraw() -> None:
    st.session_state.setdefault("presses", 0)
    if st.button("Redraw"):
        st.session_state["presses"] += 1
    elements.figure(_figures()[st.session_state["presses"] % 2], key="capacity", alt="Fig. 3")


_redraw()
