"""What if: try a change against a baseline, compare scenarios, sweep a quantity."""

import streamlit as st

from sfuc.ui import frame, state
from sfuc.ui.what_if import against_baseline, answers, scenarios, sweeping
from sfuc.ui.widgets import solving

with frame.page("What if"):
    answers.follow_address()
    sweeping.drop_if_stale()
    case = solving.require_case()
    state.workspace().find_baseline()
    change, kept, swept = st.tabs(
        ["Try a change", "Scenarios", "Sweep"], key="what_if_tab", on_change="rerun"
    )
    if change.open:
        with change:
            tools = st.container()
            against_baseline.draw()
        with tools:  # last, so that the answer does not wait for its menus
            against_baseline.toolbar()
    if kept.open:
        with kept:
            with st.container(horizontal=True):
                scenarios.keep_form("scenario_keep")
                answers.choose("scenario_method")
            scenarios.side_by_side()
    if swept.open:
        with swept:
            sweeping.draw(case)
