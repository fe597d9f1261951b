"""Step through a method: each of its stages, its decisions, and why a unit is on or off."""

import streamlit as st

from sfuc.ui import frame
from sfuc.ui.steps import layout
from sfuc.ui.widgets import address, solving
from sfuc.ui.widgets.walk import own_method, own_walk

method = own_method()

with frame.page(f"Step through {method.title}"):
    case = solving.require_case()
    layout.follow_address(own_walk(case))
    if own_method() is not method:  # the address or restored work changed it, so the title is wrong
        st.rerun()
    walk = own_walk(case)  # made again, to check the unit and hour that the address gave
    layout.draw(walk)
    address.write_position(walk.position)
