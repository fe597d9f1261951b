"""The step before any commitment: the storage plan, and the net load that it leaves for the units.

A case with renewable plants or load shedding, but no storage, has the same step as "Net load".
"""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sfuc.explain import why_component
from sfuc.explain.storage_plan import plan_text
from sfuc.figures.plan import plan_figure
from sfuc.methods.table import guide_to
from sfuc.result import Result
from sfuc.ui.steps import equations, replay
from sfuc.ui.widgets import ask_why, elements
from sfuc.ui.widgets.walk import ASK, DECISIONS, EQUATIONS, Walk

STEPS = ("storage_plan", "net_load")
_TABS = (DECISIONS, ASK, EQUATIONS)  # there is no schedule to check yet


def draw(walk: Walk, result: Result, left: DeltaGenerator, right: DeltaGenerator) -> None:
    """Draw the step. Its replay goes hour by hour.

    Args:
        walk: The walk-through.
        result: A result that has a ``plan``.
        left: The column for the figure.
        right: The column for the tabs.
    """
    case, position = walk.case, walk.position
    assert result.plan is not None
    position.moment = min(position.moment, case.hours)
    if position.tab not in _TABS:
        position.tab = DECISIONS
    with right:
        decisions_tab, ask_tab, equations_tab = st.tabs(_TABS, **position.bound("tab", "plan_tab"))
    if decisions_tab.open:
        with decisions_tab, st.container(gap="xsmall"):
            _draw_replay(walk, result)
    if ask_tab.open:
        with ask_tab:
            ask_why.draw_for_plan(walk, result)
    if equations_tab.open:
        with equations_tab:
            equations.draw(guide_to(position.stage))
    with left, st.container(gap="xsmall"):
        hour = position.hour if ask_tab.open else position.moment
        chart = plan_figure(case, result.plan, hour=hour)
        ask_why.ask_on_click(chart, walk, "plan")
        elements.figure(chart, key="plan", alt="The net load, the plan and its price, by hour")
        if position.tab == ASK:
            elements.phone_text(ask_why.in_brief(walk, result, position.stage))
        st.caption("Click an hour to ask why. The next stages commit units to serve the net load.")


def _draw_replay(walk: Walk, result: Result) -> None:
    assert result.plan is not None
    case, hour = walk.case, walk.position.moment
    replay.draw_controls(walk, case.hours)
    summary = guide_to(walk.position.stage).summary
    replay.draw_text(plan_text(case, result.plan, hour), summary=summary, replaying=hour > 0)
    if hour:
        names = case.row_names("storage")
        reasons = (why_component(result, "store", name, hour, "storage_plan") for name in names)
        elements.bullets(reasons, "caption", most=3)
