"""The heatmap of line loading: each line's flow as a share of its limit, hour by hour."""

import numpy as np
import plotly.graph_objects as go

from sfuc.case import Case
from sfuc.common.arrays import Floats, Ints
from sfuc.explain import congestion
from sfuc.explain.congestion import FULL, OVERLOADED, STATES
from sfuc.figures import theme
from sfuc.records import Stage

MAX_LINES_SHOWN = 12
# In the order of ``STATES``: under 50% of the limit, 50 to 90%, over 90%, at it, and overloaded.
STATE_COLOURS = (theme.GREY, theme.SKY, theme.ORANGE, theme.VERMILION, theme.PURPLE)
STATE_SYMBOLS = {FULL: "diamond", OVERLOADED: "x"}
_MAX_HOURS_WITH_LARGE_MARKERS = 48


def loaded_lines(case: Case, flows: Floats) -> Ints:
    """Rank the lines that have a flow limit, the most heavily loaded first.

    Args:
        case: A case with lines.
        flows: MW, (lines, hours).

    Returns:
        The lines' indices, by their highest loading and then by their hours at or over the limit.
    """
    peak_loading = congestion.loading(case, flows).max(axis=1).round(4)
    hours_at_limit = (congestion.line_states(case, flows) >= FULL).sum(axis=1)
    order = np.lexsort((-hours_at_limit, -peak_loading))
    has_limit = np.isfinite(congestion.limits(case)[:, 0])
    return order[has_limit[order]]


def loading_figure(
    case: Case, stage: Stage, *, hour: int | None = None, most: int = MAX_LINES_SHOWN
) -> go.Figure:
    """Draw the loading of the most heavily loaded lines in each hour.

    Args:
        case: A case with lines.
        stage: A stage that has ``resources``, and therefore flows.
        hour: An hour to outline, counted from 1.
        most: The largest number of lines to show.
    """
    flows = congestion.resources_of(stage).flows
    shown = loaded_lines(case, flows)[:most]
    states = congestion.line_states(case, flows)[shown]
    loading = congestion.loading(case, flows)[shown]
    labels = [theme.literal(case.lines[i].name) for i in shown]

    heatmap = theme.state_heatmap(states, labels, (theme.FAINT, *STATE_COLOURS[1:]), row_gap=1.5)
    heatmap["customdata"] = np.stack([loading, np.abs(flows[shown])], axis=2).round(4).tolist()
    heatmap["hovertemplate"] = (
        "%{y}, hour %{x}: %{customdata[1]:,.1f} MW, %{customdata[0]:.0%} of its limit"
        "<extra></extra>"
    )
    traces = [heatmap]
    marker_px = 7 if case.hours <= _MAX_HOURS_WITH_LARGE_MARKERS else 3
    for state, symbol in STATE_SYMBOLS.items():
        rows, columns = np.nonzero(states == state)
        traces.append(
            {
                "name": STATES[state],
                "x": (columns + 1).tolist(),
                "y": [labels[row] for row in rows],
                "mode": "markers",
                "marker": {"symbol": symbol, "size": marker_px, "color": theme.INK},
                "hoverinfo": "skip",
            }
        )

    row_px = 26 if len(shown) <= 4 else 17
    figure = theme.new_figure(
        traces,
        x={**theme.hour_axis(case.hours), "fixedrange": True},
        y={
            "type": "category",
            "range": [len(shown) - 0.5, -0.5],
            "dtick": 1,
            "showgrid": False,
            "fixedrange": True,
        },
        height=50 + len(shown) * row_px,
        margin={"l": 44, "r": 4, "t": 4, "b": 42},
        showlegend=False,
    )
    if hour is not None and case.hours > 1:
        figure.add_vrect(hour - 0.5, hour + 0.5, line={"color": theme.GREEN, "width": 2})
    return figure
