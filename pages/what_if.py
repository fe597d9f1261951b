"""What if: try a change against a baseline, compare scenarios, or sweep a quantity."""

import streamlit as st

from sfuc.ui import frame, state
from sfuc.ui.what_if import method_choice, scenarios, sweep, toolbar, try_change
from sfuc.ui.widgets import solving

with frame.page("What if"):
    method_choice.sync_with_address()
    case = solving.require_case()
    state.workspace().ensure_baseline()
    change_tab, scenarios_tab, sweep_tab = st.tabs(
        ["Try a change", "Scenarios", "Sweep"], key="what_if_tab", on_change="rerun"
    )
    if change_tab.open:
        with change_tab:
            toolbar_area = st.container()
            try_change.draw()
        with toolbar_area:  # drawn last, so that the result does not wait for the menus
            toolbar.draw()
    if scenarios_tab.open:
        with scenarios_tab:
            with st.container(horizontal=True):
                scenarios.keep_form("scenario_keep")
                method_choice.selector("scenario_method")
            scenarios.draw()
    if sweep_tab.open:
        with sweep_tab:
            sweep.draw(case)
