"""Cost against the level of load or reserve."""

from collections.abc import Sequence
from textwrap import wrap
from typing import Any

import plotly.graph_objects as go

from sfuc.figures import theme
from sfuc.whatif.sweeps import Quantity, SweepPoint

AXES: dict[Quantity, str] = {
    "load": "Load level (% of the case's)",
    "reserve": "Reserve (% of demand)",
}
_NO_SCHEDULE = (
    ("infeasible", "Infeasible", "x", theme.VERMILION),
    ("unknown", "No schedule found", "circle-open", theme.ORANGE),
)


def sweep_figure(
    points: Sequence[SweepPoint], quantity: Quantity, *, height: int = 380
) -> go.Figure:
    """The cost at each point. Points with no schedule have no cost, and sit along the top."""
    percents = [point.percent for point in points]
    traces: list[dict[str, Any]] = [
        {
            "name": "Total cost",
            "x": percents,
            "y": [point.total_cost for point in points],
            "mode": "lines+markers",
            "line": {"color": theme.BLUE},
            "marker": {"size": 8},
            "hovertemplate": "%{x:.4~f}%: %{y:$,.2f}<extra></extra>",
        }
    ]
    if any(point.lower_bound is not None for point in points):
        bound = {"name": "Lower bound", "y": [point.lower_bound for point in points]}
        dotted = {"mode": "lines", "line": {"color": theme.GREY, "dash": "dot"}}
        traces.append(traces[0] | bound | dotted)
    for status, name, symbol, colour in _NO_SCHEDULE:
        if failed := [point for point in points if point.status == status]:
            traces.append(
                {
                    "name": name,
                    "x": [point.percent for point in failed],
                    "y": [0.95] * len(failed),
                    "yaxis": "y2",
                    "mode": "markers",
                    "marker": {"symbol": symbol, "size": 12, "color": colour},
                    # A stalk down to the axis, so that the mark's height is not read as a cost.
                    "error_y": {"type": "constant", "value": 1, "width": 0, "color": theme.FAINT},
                    "text": ["<br>".join(map(theme.literal, wrap(p.problem, 60))) for p in failed],
                    "hovertemplate": "%{x:.4~f}%: %{text}<extra></extra>",
                }
            )
    return theme.new_figure(
        traces,
        x=AXES[quantity],
        y={"title": {"text": "Total cost"}, **theme.dollar_axis(traces[0]["y"])},
        yaxis2={"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True},
        height=height,
        showlegend=True,
    )
