"""The evidence for the network step. Outside a replay, the page has the whole diagram below."""

import pandas as pd
import streamlit as st

from sfuc.explain.congestion import most_congested, resources_of
from sfuc.explain.stages.network import OVERLOADS, REDISPATCH, NetworkTeller
from sfuc.figures.network import loading_figure, network_figure
from sfuc.records import Dispatch, Network
from sfuc.ui.steps.views.view import Scene, working
from sfuc.ui.widgets import elements

_ROWS = 6


def _shown(scene: Scene[Network]) -> tuple[Dispatch, int]:
    """The moment's dispatch, and the hour of the trouble that it is about."""
    stage, number = scene.stage, scene.number
    outputs = NetworkTeller(scene.result, stage).flows_at(number)
    if number <= REDISPATCH:
        troubled = outputs if resources_of(outputs).overload.any() else stage.one_bus
        return outputs, most_congested(scene.case, troubled)
    decision = stage.decisions[number - REDISPATCH - 1]
    changed = set(decision.change.added + decision.change.dropped)
    over = resources_of(stage.redispatch).overload.sum(axis=0)
    return outputs, max(sorted(changed & set(decision.hours) or changed), key=lambda h: over[h - 1])


def diagram(scene: Scene[Network]) -> None:
    """The network in the hour at issue."""
    if not scene.number:
        st.caption("Click a cell to ask why. The network, hour by hour, is below.")
        return
    outputs, hour = _shown(scene)
    when = "in the end" if outputs is scene.stage else "with new outputs alone"
    st.caption(f"Hour {hour}, {'as one bus would run it' if scene.number == OVERLOADS else when}.")
    height = 265 if len(scene.case.buses) <= 4 else 300  # so that a triangle fits a laptop's screen
    chart = network_figure(scene.case, outputs, hour=hour, height=height)
    elements.figure(chart, key="moment_network", alt=f"The network in hour {hour}")


def loading(scene: Scene[Network]) -> None:
    """How full the lines are at that moment; or what each part of the step costs and leaves."""
    stage = scene.stage
    if scene.number:
        outputs, hour = _shown(scene)
        st.caption("The fullest lines: ✕ is overloaded, and ◆ full.")
        chart = loading_figure(scene.case, outputs, hour=hour, most=_ROWS)
        elements.figure(chart, key="moment_loading", alt="Each line's loading, by hour")
    elif scene.words.count(stage):
        parts = {"On one bus": stage.one_bus, "With new outputs": stage.redispatch}
        parts |= {"With units switched": stage} if stage.decisions else {}
        table = {
            "Schedule": list(parts),
            "Overload (MWh)": [resources_of(each).overload.sum() for each in parts.values()],
            "Cost ($)": [scene.result.check(each).total_cost for each in parts.values()],
        }
        working(pd.DataFrame(table))
