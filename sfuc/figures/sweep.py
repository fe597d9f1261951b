"""A sweep's cost, or another of its figures, against the quantity that moved."""

from collections.abc import Sequence
from itertools import pairwise
from textwrap import wrap
from typing import Any

import plotly.graph_objects as go

from sfuc.common.phrases import listing
from sfuc.figures import theme
from sfuc.whatif.sweeps import QUANTITIES, SweepPoint

_TALLIES = {
    "emissions": ("CO2 (t)", theme.GREY),
    "curtailed": ("Curtailed (MWh)", theme.ORANGE),
    "shed": ("Load shed (MWh)", theme.VERMILION),
}
_NO_SCHEDULE = (
    ("infeasible", "Infeasible", "x", theme.VERMILION),
    ("unknown", "No schedule found", "circle-open", theme.ORANGE),
)


def sweep_figure(
    points: Sequence[SweepPoint], quantity: str, *, height: int = 380, show: str = "cost"
) -> go.Figure:
    """The ``cost`` at each point, or its ``emissions``, ``curtailed`` or ``shed``; or the ``worth``
    of each further MW, which is the saving from point to point over the distance between them.
    """
    if show not in (known := ["cost", "worth", *_TALLIES]):
        raise ValueError(f"show must be {listing(known, last='or')}, not {show!r}")
    axis, unit = QUANTITIES[quantity].axis, QUANTITIES[quantity].unit
    spelt = theme.literal(unit if unit == "%" else f" {unit}")
    if show == "cost":
        return _cost_figure(points, axis, "%{x:,.4~f}" + spelt, height)
    if show == "worth":
        title, trace = f"Saving for each further {unit} ($)", _worth(points, spelt)
    else:
        title, colour = _TALLIES[show]
        trace = {
            "x": [point.size for point in points],
            "y": [getattr(point, show) for point in points],
            "mode": "lines+markers",
            "line": {"color": colour},
            "hovertemplate": "%{x:,.4~f}" + spelt + ": %{y:,.1f}<extra></extra>",
        }
    y = {"title": {"text": title}, "rangemode": "normal" if show == "emissions" else "tozero"}
    return theme.new_figure([trace | {"name": title}], x=axis, y=y, height=height)


def _worth(points: Sequence[SweepPoint], unit: str) -> dict[str, Any]:
    steps = [
        (a.size, b.size, (a.total_cost - b.total_cost) / (b.size - a.size))
        for a, b in pairwise(sorted(points, key=lambda point: point.size))
        if a.total_cost is not None and b.total_cost is not None and b.size > a.size
    ]
    return {
        "type": "bar",
        "x": [(low + high) / 2 for low, high, _ in steps],
        "y": [saving for _, _, saving in steps],
        "width": [0.94 * (high - low) for low, high, _ in steps],
        "marker": {"color": theme.GREEN},
        "customdata": [f"{low:,g} to {high:,g}{unit}" for low, high, _ in steps],
        "hovertemplate": "%{customdata}: %{y:$,.2f} each, over the horizon<extra></extra>",
    }


def _cost_figure(points: Sequence[SweepPoint], axis: str, place: str, height: int) -> go.Figure:
    """Points with no schedule have no cost, and sit along the top."""
    percents = [point.percent for point in points]
    traces: list[dict[str, Any]] = [
        {
            "name": "Total cost",
            "x": percents,
            "y": [point.total_cost for point in points],
            "mode": "lines+markers",
            "line": {"color": theme.BLUE},
            "marker": {"size": 8},
            "hovertemplate": place + ": %{y:$,.2f}<extra></extra>",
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
                    "hovertemplate": place + ": %{text}<extra></extra>",
                }
            )
    return theme.new_figure(
        traces,
        x=axis,
        y={"title": {"text": "Total cost"}, **theme.dollar_axis(traces[0]["y"])},
        yaxis2={"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True},
        height=height,
        showlegend=True,
    )
