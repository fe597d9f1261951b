"""The storage plan, which comes before any schedule: its hours, and the net load that it leaves."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sfuc.explain import why_beside
from sfuc.explain.plan import plan_text
from sfuc.figures.plan import plan_figure
from sfuc.methods.table import guide_to
from sfuc.result import Result
from sfuc.ui.steps import decisions, equations
from sfuc.ui.widgets import ask_why, elements
from sfuc.ui.widgets.walk import ASK, DECISIONS, TABS, Walk

STEPS = ("storage_plan", "net_load")


def draw(walk: Walk, result: Result, left: DeltaGenerator, right: DeltaGenerator) -> None:
    """The plan's figure, and beside it the replay, the reasons and the equations."""
    case, position, plan = walk.case, walk.position, result.plan
    assert plan is not None
    guide, position.moment = guide_to(position.stage), min(position.moment, case.hours)
    position.tab = position.tab if position.tab in TABS[:3] else DECISIONS
    with right:
        replay, reasons, formulas = st.tabs(TABS[:3], **position.bound("tab", "plan_tab"))
    if replay.open:
        with replay, st.container(gap="xsmall"):
            decisions.controls(walk, case.hours)
            if not position.moment:
                st.container(key="stage_summary").markdown(guide.summary)
            with st.container(key="moment_text" if position.moment else "outline_text"):
                elements.text(plan_text(case, plan, position.moment))
            if position.moment:
                elements.bullets(_stores(result, position.moment), "caption", most=3)
    if reasons.open:
        with reasons:
            ask_why.draw_plan(walk, result)
    if formulas.open:
        with formulas:
            equations.draw(guide)
    with left, st.container(gap="xsmall"):
        chart = plan_figure(case, plan, hour=position.hour if reasons.open else position.moment)
        ask_why.hours_ask(chart, walk, "plan")
        elements.figure(chart, key="plan", alt="The net load, the plan and its price, by hour")
        if position.tab == ASK:
            elements.phone_text(ask_why.in_brief(walk, result, position.stage))
        st.caption("Click an hour to ask why. The net load is what the next stages must cover.")


def _stores(result: Result, hour: int) -> list[str]:
    names = (store.name for store in result.case.storage)
    return [str(why_beside(result, "store", name, hour, "storage_plan")) for name in names]
