"""Start: choose a case, see its schedule, and follow a link to the other pages."""

import streamlit as st

from sfuc.ui import frame, navigation
from sfuc.ui.start import overview, picker
from sfuc.ui.widgets import outcome, solving
from sfuc.ui.widgets.walk import own_method

with frame.page("Unit commitment"):
    st.markdown(
        "Which power plants should run in each hour to meet demand at the least cost? "
        "The **Straightforward (SF) method** decides in a few small steps, and you can watch each."
    )
    picker.draw()
    result = solving.require_result(schedule=False)
    if result.total_cost is None:
        outcome.failure(result)
        navigation.link("what_if", "See the hours on the load curve", ":material/show_chart:")
        navigation.halt()
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        outcome.cost(result)
        label = f"See how {own_method().title} got there"
        if st.button(label, type="primary", icon=":material/play_arrow:"):
            navigation.go("steps")
        navigation.link("what_if", "Drag the load", ":material/show_chart:")
        navigation.link("lessons", "Take a lesson", ":material/school:")
        picker.resume_button()
    overview.draw(result)
