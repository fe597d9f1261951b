"""The least that Streamlit can take: a fragment with a button and one Fig. 3, solving nothing."""

import streamlit as st

import sfuc
from sfuc.figures import capacity_figure
from sfuc.ui.widgets import elements
from sfuc.whatif import scale_load


@st.cache_resource
def _figures() -> list:
    case = sfuc.load_case("ten_unit_x10")
    baseline = sfuc.solve(case)
    results = (sfuc.solve(scale_load(case, share, hours=[5])) for share in (0.95, 0.9))
    return [
        capacity_figure(r.case, r.commitment, r.power, baseline=baseline, height=240)
        for r in results
    ]


@st.fragment
def _redraw() -> None:
    st.session_state["turn"] = st.session_state.get("turn", 0) + st.button("Again")
    elements.figure(_figures()[st.session_state["turn"] % 2], key="capacity", alt="Fig. 3")


_redraw()
