"""Figures for the network step, which removes the line overloads of a one-bus schedule.

The replay shows the overloads, then the redispatch, and then each unit that is switched.
"""

import pandas as pd
import streamlit as st

from sfuc.explain import moment_count
from sfuc.explain.congestion import most_congested, resources_of
from sfuc.explain.stages.network import OVERLOADS, REDISPATCH, NetworkExplainer
from sfuc.figures.line_loading import loading_figure
from sfuc.figures.network import network_figure
from sfuc.records import Dispatch, Network
from sfuc.ui.steps.views.view import Scene, draw_calculation
from sfuc.ui.widgets import elements

_MAX_LINES_SHOWN = 6
_SMALL_NETWORK = 4  # buses; its diagram is drawn lower, so that the page fits a laptop's screen


def draw_diagram(scene: Scene[Network]) -> None:
    """During the replay, draw the network in the hour that the decision is about."""
    if not scene.replaying:  # the whole network panel follows further down the page
        st.caption("Click a cell to ask why. The network is shown below, hour by hour.")
        return
    dispatch, hour = _dispatch_and_hour(scene)
    if scene.number == OVERLOADS:
        st.caption(f"Hour {hour}, dispatched without flow limits.")
    elif dispatch is scene.stage:
        st.caption(f"Hour {hour}, at the end of the network step.")
    else:
        st.caption(f"Hour {hour}, after the redispatch alone.")
    height = 265 if len(scene.case.buses) <= _SMALL_NETWORK else 300
    chart = network_figure(scene.case, dispatch, hour=hour, height=height)
    elements.figure(chart, key="moment_network", alt=f"The network in hour {hour}")


def draw_loading(scene: Scene[Network]) -> None:
    """Draw the lines' loading; outside the replay, the overload and cost after each repair."""
    if scene.replaying:
        dispatch, hour = _dispatch_and_hour(scene)
        st.caption("The most heavily loaded lines: ✕ is overloaded, and ◆ is at its limit.")
        chart = loading_figure(scene.case, dispatch, hour=hour, most=_MAX_LINES_SHOWN)
        elements.figure(chart, key="moment_loading", alt="Each line's loading, by hour")
    elif moment_count(scene.stage):
        draw_calculation(_repairs_table(scene))


def _repairs_table(scene: Scene[Network]) -> pd.DataFrame:
    stage = scene.stage
    schedules = {"Without flow limits": stage.one_bus, "After redispatch": stage.redispatch}
    if stage.decisions:
        schedules["After switching units"] = stage
    return pd.DataFrame(
        {
            "Schedule": label,
            "Overload (MWh)": resources_of(schedule).overload.sum(),
            "Cost ($)": scene.result.check(schedule).total_cost,
        }
        for label, schedule in schedules.items()
    )


def _dispatch_and_hour(scene: Scene[Network]) -> tuple[Dispatch, int]:
    """The dispatch to show at this point of the replay, and the hour of the overload at issue."""
    stage, number = scene.stage, scene.number
    dispatch = NetworkExplainer(scene.result, stage).dispatch_at(number)
    if number <= REDISPATCH:
        overloaded = dispatch if resources_of(dispatch).overload.any() else stage.one_bus
        return dispatch, most_congested(scene.case, overloaded)
    decision = stage.decisions[number - REDISPATCH - 1]
    changed_hours = set(decision.change.added + decision.change.dropped)
    candidates = changed_hours.intersection(decision.hours) or changed_hours
    hourly_overload = resources_of(stage.redispatch).overload.sum(axis=0)
    return dispatch, max(sorted(candidates), key=lambda hour: hourly_overload[hour - 1])
