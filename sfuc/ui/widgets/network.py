"""The network on a page: its diagram, its lines' loading, and why a bus has its price."""

from typing import Any

import pandas as pd
import streamlit as st

from sfuc.case import Case
from sfuc.common.phrases import count
from sfuc.explain import congestion
from sfuc.figures.network import MOST_ROWS, loaded_lines, loading_figure, network_figure
from sfuc.records import Stage
from sfuc.ui.widgets import elements, events
from sfuc.ui.widgets.binding import bound


def draw(case: Case, stage: Stage, key: str, *, hour: int | None = None) -> None:
    """Draw a stage that has ``resources``, against the limits of ``case``.

    Until the user chooses, it shows ``hour`` or else the most congested, and the bus whose price
    the lines move most.
    """
    chosen = _choices(case, key, hour)
    shown = chosen.get("hour") or hour or congestion.most_congested(case, stage)
    bus = chosen.get("bus") or congestion.most_moved(case, stage, shown)

    def clicked(event: dict[str, Any]) -> None:
        if event.get("point") in range(len(case.buses)):
            chosen["bus"] = case.bus_names[event["point"]]
        elif event.get("hour") in range(1, case.hours + 1):
            chosen["hour"] = event["hour"]

    events.on(key, clicked)
    left, right = st.container(key=key).columns([3, 2], gap="medium")
    with left, st.container(gap="xsmall"):
        if case.hours > 1:
            binding = bound(f"{key}_hour", shown, lambda value: chosen.update(hour=value))
            st.slider(
                "Hour", 1, case.hours, format="Hour %d", label_visibility="collapsed", **binding
            )
        chart = network_figure(case, stage, hour=shown, bus=bus)
        chart.layout.meta = {"asks": "point"}
        alt = f"The network of {len(case.buses):,} buses in hour {shown}"
        elements.figure(chart, key=f"{key}_diagram", alt=alt)
        why = congestion.why_price(case, stage, bus, shown)
        elements.phone_text(why, key)
        zoom = "" if chart.layout.xaxis.fixedrange else " Drag to zoom, and double-click to return."
        st.caption(f"{congestion.DIAGRAM_KEY} Click a bus to ask about its price.{zoom}")
    with right, st.container(gap="xsmall"):
        _grid(case, stage, key, shown)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("**Why this price at bus**", width="content")
            binding = bound(f"{key}_bus", bus, lambda value: chosen.update(bus=value))
            st.selectbox("Bus", case.bus_names, label_visibility="collapsed", width=150, **binding)
        with st.container(key=f"{key}_why"):
            elements.text(why)
        if congestion.is_priced(case, stage):
            _parts(congestion.price_parts(case, stage, bus, shown), key)


def _choices(case: Case, key: str, hour: int | None) -> dict[str, Any]:
    """The hour and bus that the user chose. They outlast edits, but not a change of network."""
    subject = case.name, case.hours, case.bus_names, hour
    if st.session_state.get(f"{key}_chosen", {}).get("of") != subject:
        st.session_state[f"{key}_chosen"] = {"of": subject}
    return st.session_state[f"{key}_chosen"]


def _grid(case: Case, stage: Stage, key: str, hour: int) -> None:
    limited = len(loaded_lines(case, congestion.resources_of(stage).flows))
    if not limited:
        st.caption("No line has a limit.")
        return
    which = f", the {MOST_ROWS} fullest of {count(limited, 'line')}" * (limited > MOST_ROWS)
    st.markdown(f"**Line loading by hour**{which}")
    chart = loading_figure(case, stage, hour=hour)
    chart.layout.meta = {"asks": True}
    elements.figure(chart, key=f"{key}_loading", alt="Each line's loading, by hour")


def _parts(parts: pd.DataFrame, key: str) -> None:
    if len(parts) == 1:
        return
    total = pd.DataFrame({"Part": ["Price"], "$/MWh": [parts["$/MWh"].sum()]})
    formats = {"Shadow price": "%,.2f", "Shift factor": "%+.3f", "$/MWh": "%,.2f"}
    table = pd.concat([parts, total], ignore_index=True)
    height = 38 + 26 * min(len(table), 9)
    elements.table(table, key=f"{key}_parts", formats=formats, row_height=26, height=height)
    elements.text(congestion.PARTS_KEY, "caption")
