"""The colours, axes and layout that every figure shares.

The colours are Okabe and Ito's colour-blind-safe palette. Backgrounds are transparent and text
takes the page's colour, so a figure suits both a light and a dark page.

Traces and axes are written as plain dictionaries of Plotly's attributes.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
import plotly.graph_objects as go

Trace: TypeAlias = dict[str, Any]
Axis: TypeAlias = dict[str, Any]

BLUE = "#2380BD"  # Okabe and Ito's blue, lightened to stand out on a dark page too
ORANGE = "#E69F00"
GREEN = "#009E73"
VERMILION = "#D55E00"
SKY = "#56B4E9"
PURPLE = "#CC79A7"
YELLOW = "#F0E442"
GREY = "#8A8F98"
FAINT = "rgba(138,143,152,0.18)"
INK = "#1B1F27"  # only on a filled shape, since it vanishes on a dark page
CLEAR = "rgba(0,0,0,0)"
PALETTE = (BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION, YELLOW, GREY)

MW_FORMAT = ",~f"  # a thousands separator, and no trailing zeros
MAX_DETAILED_HOURS = 72  # a longer horizon has no room for a marker or a gap at every hour

_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "$": "&#36;", "%": "&#37;"})
_AXIS_DEFAULTS = {"automargin": True, "zeroline": False, "gridcolor": FAINT}
_MAX_HOUR_TICKS = 12


def literal(text: str) -> str:
    """``text``, escaped so that Plotly does not read it as tags, LaTeX or a hover template."""
    return text.translate(_ENTITIES)


def hour_numbers(hours: int) -> list[int]:
    """The x values of an hourly trace: 1 to ``hours``."""
    return list(range(1, hours + 1))


def hour_axis(hours: int) -> Axis:
    """The x axis for a horizon of ``hours`` hours, counted from 1."""
    steps_that_fit = (step for step in (1, 2, 4, 6, 12, 24) if hours <= _MAX_HOUR_TICKS * step)
    return {
        "title": {"text": "Hour", "standoff": 2},
        "range": [0.5, hours + 0.5],
        "dtick": next(steps_that_fit, 72),
        "tickangle": 0,
        "ticks": "",
    }


def dollar_axis(amounts: Iterable[float | None]) -> Axis:
    """An axis in whole dollars for plotting ``amounts``, in which ``None`` and NaN are skipped.

    It spans several dollars even if all the amounts are equal, so no two labels are the same.
    """
    known = (amount for amount in amounts if amount is not None and not math.isnan(amount))
    anchor = next(known, 0.0)
    lowest = max(anchor - 6, min(anchor, 0.0))  # not below 0, unless the amount itself is
    return {
        "tickformat": "$,.0f",
        "nticks": 8,
        "autorangeoptions": {"include": [lowest, anchor + 9]},
    }


def step_line(name: str, values: list[float], colour: str, dash: str = "solid") -> Trace:
    """A line that holds each value through its hour.

    Args:
        name: The text in the legend.
        values: One value for each hour.
        colour: The line's colour.
        dash: Plotly's name for the line's style.

    Returns:
        A scatter trace.
    """
    return {
        "name": name,
        "x": hour_numbers(len(values)),
        "y": values,
        "mode": "lines+markers" if len(values) <= MAX_DETAILED_HOURS else "lines",
        "line": {"color": colour, "width": 2, "shape": "hvh", "dash": dash},
        "marker": {"size": 5},
    }


def state_heatmap(
    states: np.ndarray, row_labels: list[str], colours: Sequence[str], row_gap: float
) -> Trace:
    """A heatmap in which each cell has one of a few discrete states.

    Args:
        states: An index into ``colours`` for each cell, (rows, hours).
        row_labels: The rows' names, already escaped by ``literal``.
        colours: The colour of each state.
        row_gap: Pixels between the rows.

    Returns:
        A heatmap trace.
    """
    hours, count = states.shape[1], len(colours)
    colour_scale = []
    for state, colour in enumerate(colours):
        colour_scale += [[state / count, colour], [(state + 1) / count, colour]]
    return {
        "type": "heatmap",
        "x": hour_numbers(hours),
        "y": row_labels,
        "z": states.astype(np.int8),
        "zmin": -0.5,
        "zmax": count - 0.5,
        "colorscale": colour_scale,
        "showscale": False,
        "xgap": 1.5 if hours <= MAX_DETAILED_HOURS else 0,
        "ygap": row_gap,
    }


def new_figure(
    traces: Sequence[Any] = (),
    *,
    x: Axis | str = "",
    y: Axis | str = "",
    height: int = 320,
    **layout: Any,
) -> go.Figure:
    """Make a figure in the shared style.

    Args:
        traces: What is drawn, from the back to the front.
        x: The x axis's title, or all its settings.
        y: The y axis's title, or all its settings.
        height: Pixels.
        **layout: Further attributes of Plotly's layout, which replace the shared ones.

    Returns:
        The figure.
    """
    font = {"size": 13}
    style = {
        # Plotly's full templates take longer to copy than a small case takes to solve.
        "template": {"layout": {"xaxis": _AXIS_DEFAULTS, "yaxis": _AXIS_DEFAULTS}},
        "colorway": PALETTE,
        "height": height,
        # Wide enough from the start: Plotly draws everything again whenever a margin has to grow.
        "margin": {"l": 76, "r": 8, "t": 34, "b": 46, "pad": 2},
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "font": font},
        "xaxis": {"showgrid": False, "tickfont": font, **_as_axis(x)},
        "yaxis": {"tickfont": font, **_as_axis(y)},
    }
    return go.Figure(list(traces), {**style, **layout})


def _as_axis(axis: Axis | str) -> Axis:
    return {"title": {"text": axis}} if isinstance(axis, str) else axis
