"""Step through a method: each of its stages, its decisions, and why a cell is on or off."""

import streamlit as st

from sfuc.methods.table import METHODS
from sfuc.ui import frame, state
from sfuc.ui.steps import layout
from sfuc.ui.widgets import address, solving
from sfuc.ui.widgets.walk import own_method, own_walk

with frame.page(f"Step through {(title := own_method().title)}"):
    case = solving.require_case()
    walk = own_walk(case)
    if address.go_to_position(walk.position) and walk.position.stage not in walk.steps:
        stage = walk.position.stage
        if method := next((name for name in METHODS if stage in METHODS[name].steps), None):
            state.set_options(method=method)
    if own_method().title != title:  # the address, or work that the browser had kept, changed it
        st.rerun()
    layout.draw(walk := own_walk(case))
    address.write_position(walk.position)
