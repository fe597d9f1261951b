"""The network panel: a diagram of one hour, the lines' loading by hour, and the parts of an LMP.

A click on a bus explains its locational marginal price (LMP), and a click on an hour shows it.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from sfuc.case import Case
from sfuc.common.phrases import count
from sfuc.explain import congestion
from sfuc.figures.line_loading import MAX_LINES_SHOWN, loaded_lines, loading_figure
from sfuc.figures.network import network_figure
from sfuc.records import Stage
from sfuc.ui.widgets import compact_table, elements, events
from sfuc.ui.widgets.binding import bound

_MAX_PRICE_PARTS_IN_VIEW = 9


@dataclass
class _Selection:
    """The hour and the bus that the user has chosen, if any."""

    valid_for: tuple[object, ...]
    hour: int | None = None
    bus: str | None = None


def draw(case: Case, stage: Stage, key: str, *, hour: int | None = None) -> None:
    """Draw the panel. At first it explains the bus whose LMP congestion moves most.

    Args:
        case: A case with lines. Loading is measured against its flow limits.
        stage: A stage that has ``resources``, and therefore flows and prices.
        key: The panel's key, and the prefix of its parts' keys.
        hour: The hour to show at first, counted from 1; by default the most congested.
    """
    selection = _selection(case, key, hour)
    hour = selection.hour or hour or congestion.most_congested(case, stage)
    bus = selection.bus or congestion.most_affected_bus(case, stage, hour)
    explanation = congestion.why_price(case, stage, bus, hour)

    def clicked(event: dict[str, Any]) -> None:
        if event.get("point") in range(len(case.buses)):
            selection.bus = case.bus_names[event["point"]]
        elif event.get("hour") in range(1, case.hours + 1):
            selection.hour = event["hour"]

    events.on(key, clicked)
    left, right = st.container(key=key).columns([3, 2], gap="medium")
    with left, st.container(gap="xsmall"):
        if case.hours > 1:
            st.slider(
                "Hour",
                min_value=1,
                max_value=case.hours,
                format="Hour %d",
                label_visibility="collapsed",
                **bound(f"{key}_hour", hour, partial(setattr, selection, "hour")),
            )
        _draw_diagram(case, stage, key=key, hour=hour, bus=bus, explanation=explanation)
    with right, st.container(gap="xsmall"):
        _draw_loading(case, stage, key, hour)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("**Why this price at bus**", width="content")
            st.selectbox(
                "Bus",
                case.bus_names,
                label_visibility="collapsed",
                width=150,
                **bound(f"{key}_bus", bus, partial(setattr, selection, "bus")),
            )
        with st.container(key=f"{key}_why"):
            elements.text(explanation)
        if congestion.is_priced(case, stage):
            _draw_price_parts(congestion.price_parts(case, stage, bus, hour), key)


def _selection(case: Case, key: str, first_hour: int | None) -> _Selection:
    """The user's selection. It survives an edit, unless that changes the buses or the horizon."""
    valid_for = (case.name, case.hours, case.bus_names, first_hour)
    selection = st.session_state.get(f"{key}_chosen")
    if selection is None or selection.valid_for != valid_for:
        selection = st.session_state[f"{key}_chosen"] = _Selection(valid_for)
    return selection


def _draw_diagram(
    case: Case, stage: Stage, *, key: str, hour: int, bus: str, explanation: str
) -> None:
    chart = network_figure(case, stage, hour=hour, bus=bus)
    chart.layout.meta = {"asks": "point"}  # page.js reports which bus is clicked
    alt = f"The network of {len(case.buses):,} buses in hour {hour}"
    elements.figure(chart, key=f"{key}_diagram", alt=alt)
    elements.phone_text(explanation, key)
    caption = f"{congestion.DIAGRAM_KEY} Click a bus to ask about its price."
    if not chart.layout.xaxis.fixedrange:
        caption += " Drag to zoom, and double-click to return."
    st.caption(caption)


def _draw_loading(case: Case, stage: Stage, key: str, hour: int) -> None:
    limited_lines = len(loaded_lines(case, congestion.resources_of(stage).flows))
    if not limited_lines:
        st.caption("No line has a flow limit.")
        return
    heading = "**Line loading by hour**"
    if limited_lines > MAX_LINES_SHOWN:
        heading += f", the {MAX_LINES_SHOWN} most loaded of {count(limited_lines, 'line')}"
    st.markdown(heading)
    chart = loading_figure(case, stage, hour=hour)
    chart.layout.meta = {"asks": True}  # page.js reports which hour is clicked
    elements.figure(chart, key=f"{key}_loading", alt="Each line's loading, by hour")


def _draw_price_parts(parts: pd.DataFrame, key: str) -> None:
    if len(parts) == 1:  # the LMP is just the energy price
        return
    total = pd.DataFrame({"Part": ["LMP"], "$/MWh": [parts["$/MWh"].sum()]})
    compact_table.draw(
        pd.concat([parts, total], ignore_index=True),
        key=f"{key}_parts",
        formats={"Shadow price": "%,.2f", congestion.PTDF_HEADING: "%+.3f", "$/MWh": "%,.2f"},
        rows_in_view=_MAX_PRICE_PARTS_IN_VIEW,
    )
    elements.text(congestion.PARTS_KEY, "caption")
