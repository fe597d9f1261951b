"""Results: the final schedule, its prices and costs, the checker's verdict, and downloads."""

import streamlit as st

from sfuc.ui import frame, navigation
from sfuc.ui.results import panels, profit
from sfuc.ui.widgets import ask_why, elements, heatmap, outcome, settings, solving
from sfuc.ui.widgets.walk import own_walk

with frame.page("Results"):
    case = solving.require_case()
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        with st.container():
            settings.method("results_method", labelled=False)
        report = st.container(width="content")
        files = st.popover("Download", icon=":material/download:", key="downloads")
    result = solving.require_result(schedule=False)
    with report:
        panels.report(result)
    with files:
        panels.downloads(result)
    if result.total_cost is None:
        outcome.failure(result)
        navigation.halt()
    with st.container(horizontal=True, gap="medium"):
        panels.headline(result)
        hint = st.container(key="cheaper")
    outcome.shed_load(result)

    titles = ["Table", "Output and prices", "Schedule and why", "Costs", profit.TITLE, "Checks"]
    titles[2:2] = ["Network"] * bool(case.lines)
    tabs = dict(zip(titles, st.tabs(titles, key="results_tab", on_change="rerun"), strict=True))
    if case.lines and (lines := tabs.pop("Network")).open:
        with lines:
            panels.lines(result)
    table, output, schedule, costs, paid, checks = tabs.values()
    if table.open:
        with table:
            panels.by_hour(result)
    if output.open:
        with output:
            panels.output(result)
    if schedule.open:
        walk = own_walk(case)
        left, right = schedule.columns([13, 10], gap="medium")
        with left:
            heatmap.draw(
                case,
                result.commitment,
                key="commitment",
                power=result.power,
                selected=walk.position.cell,
                on_click=walk.position.ask,
                paged=True,
            )
            elements.phone_text(ask_why.in_brief(walk, result))
        with right:
            if cause := ask_why.draw(walk, result):
                walk.position.go(cause.stage, cause.moment)
                navigation.go("steps")
    if costs.open:
        with costs:
            panels.costs(result)
    if paid.open:
        with paid:
            profit.draw(result)
    if checks.open:
        with checks:
            panels.checks(result)
    with hint:  # last, so that its solve does not slow the drawing
        panels.cheaper(result)
