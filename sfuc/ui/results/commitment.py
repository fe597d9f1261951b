"""The "Schedule and why" tab: the commitment, and why the selected unit is on or off."""

import streamlit as st

from sfuc.result import Result
from sfuc.ui.widgets import ask_why, elements, heatmap
from sfuc.ui.widgets.walk import own_walk


def draw(result: Result) -> None:
    """Draw the heatmap of ``result``, and the explanation of the unit-hour that was clicked."""
    walk = own_walk(result.case)
    left, right = st.columns([13, 10], gap="medium")
    with left:
        heatmap.draw(
            result.case,
            result.commitment,
            key="commitment",
            power=result.power,
            selected=walk.position.cell,
            on_click=walk.position.ask,
            paged=True,
        )
        elements.phone_text(ask_why.in_brief(walk, result))
    with right:
        ask_why.draw(walk, result, on_steps_page=False)
