"""Results: the final schedule, its prices and costs, the checker's verdict, and downloads."""

import streamlit as st

from sfuc.ui import frame, navigation
from sfuc.ui.results import downloads, headline, tabs
from sfuc.ui.widgets import outcome, settings, solving

with frame.page("Results"):
    solving.require_case()
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        with st.container():
            settings.method("results_method", labelled=False)
        report_area = st.container(width="content")
        download_menu = st.popover("Download", icon=":material/download:", key="downloads")

    result = solving.require_result(schedule=False)
    with report_area:
        downloads.report_button(result)
    with download_menu:
        downloads.file_buttons(result)
    if result.total_cost is None:
        outcome.failure(result)
        navigation.halt()

    with st.container(horizontal=True, gap="medium"):
        headline.draw(result)
        offer_area = st.container(key="cheaper")
    outcome.shed_load(result)
    tabs.draw(result)
    with offer_area:  # filled last, so that its solve does not slow the drawing of the tabs
        headline.offer_cheaper_schedule(result)
