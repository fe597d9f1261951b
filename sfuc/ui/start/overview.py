"""The first screen's picture of a schedule."""

import streamlit as st

from sfuc.paper import printed_text
from sfuc.result import Result
from sfuc.ui import navigation
from sfuc.ui.widgets import elements, heatmap, outcome
from sfuc.ui.widgets.walk import own_walk


def draw(result: Result) -> None:
    """The heatmap beside Fig. 3. A click on a cell leads to the reason for it."""
    case = result.case
    if cell := st.session_state.pop("asked_cell", None):
        position = own_walk(case).position
        position.go(result.stages[-1].name)
        position.ask(*cell)
        navigation.go("steps")
    if printed := printed_text(result):
        with st.container(key="printed"):
            elements.text(printed, "caption")
    # A large fleet is better seen whole here than a clickable page at a time.
    clickable = len(case.units) * case.hours <= heatmap.MOST_CLICKABLE
    schedule, margin = st.columns(2, gap="medium")
    with schedule:
        st.markdown("**Who runs when**" + " (click a cell to ask why)" * clickable)
        heatmap.draw(
            case,
            result.commitment,
            key="commitment",
            power=result.power,
            on_click=_note_cell if clickable else None,
            order="hours_on",
            height=340 if len(case.units) <= heatmap.SMALL_FLEET else 285,
        )
    with margin:
        st.markdown("**How closely they cover the need** (the paper's Fig. 3)")
        outcome.capacity(case, result.commitment, result.power, height=340)


def _note_cell(unit: str, hour: int) -> None:
    st.session_state["asked_cell"] = (unit, hour)  # a callback cannot change the page itself
