"""The first screen: a sample, already solved, and where to go next."""

import streamlit as st

from sfuc.figures import capacity_figure
from sfuc.ui import frame, heatmap, show, solving

with frame.page("Unit commitment by the SF method"):
    result = solving.require_result()
    show.metric("Total cost", f"${result.total_cost:,.2f}")
    left, right = st.columns(2)
    with left:
        heatmap.draw(
            result.case,
            result.commitment,
            key="commitment",
            power=result.power,
            on_click=lambda u, h: st.session_state.update(c=(u, h)),
            selected=st.session_state.get("c"),
        )
    with right:
        chart = capacity_figure(result.case, result.commitment, result.power)
        show.figure(chart, key="capacity", alt="Demand plus reserve against available output")
