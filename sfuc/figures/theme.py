"""One look for every figure: Okabe and Ito's colour-blind-safe palette, on any background.

Backgrounds are transparent and text takes the page's colour, so a figure suits light and dark.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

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

_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "$": "&#36;", "%": "&#37;"})
_AXIS = {"automargin": True, "zeroline": False, "gridcolor": FAINT}


def literal(text: str) -> str:
    """Text that Plotly shows as it is, and not as tags, LaTeX or a hover template."""
    return text.translate(_ENTITIES)


def hour_axis(hours: int) -> dict[str, Any]:
    """An axis of whole hours from 1, the same in every figure."""
    step = next((step for step in (1, 2, 4, 6, 12, 24) if hours <= 12 * step), 72)
    ticks = {"dtick": step, "tickangle": 0, "ticks": ""}
    return {"title": {"text": "Hour", "standoff": 2}, "range": [0.5, hours + 0.5], **ticks}


def dollar_axis(amounts: Iterable[float | None]) -> dict[str, Any]:
    """An axis of whole dollars, which spans enough of them that no two labels are the same."""
    some = next((amount for amount in amounts if amount is not None and amount == amount), 0.0)
    span = [max(some - 6, min(some, 0.0)), some + 9]
    return {"tickformat": "$,.0f", "nticks": 8, "autorangeoptions": {"include": span}}


def grid(states: np.ndarray, rows: list[str], fills: Sequence[str], gap: float) -> dict[str, Any]:
    """A heatmap of rows by hours, whose cells hold an index into ``fills``."""
    hours, steps = states.shape[1], len(fills)
    scale = [[(i + end) / steps, fill] for i, fill in enumerate(fills) for end in (0, 1)]
    cells = {"z": states.astype(np.int8), "x": list(range(1, hours + 1)), "y": rows}
    colours = {"zmin": -0.5, "zmax": steps - 0.5, "colorscale": scale, "showscale": False}
    return {"type": "heatmap", "xgap": 1.5 if hours <= 72 else 0, "ygap": gap} | cells | colours


def new_figure(
    traces: Sequence[Any] = (),
    *,
    x: dict[str, Any] | str = "",
    y: dict[str, Any] | str = "",
    height: int = 320,
    **layout: Any,
) -> go.Figure:
    """A figure in the house style. ``x`` and ``y`` are an axis's title or its settings."""
    x, y = ({"title": {"text": axis}} if isinstance(axis, str) else axis for axis in (x, y))
    text = {"size": 13}
    style = {
        # Plotly's full templates take longer to copy than a small case takes to solve.
        "template": {"layout": {"xaxis": _AXIS, "yaxis": _AXIS}},
        "colorway": PALETTE,
        "height": height,
        # Room enough from the start: Plotly draws everything again whenever a margin has to grow.
        "margin": {"l": 76, "r": 8, "t": 34, "b": 46, "pad": 2},
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom", "font": text},
        "xaxis": {"showgrid": False, "tickfont": text, **x},
        "yaxis": {"tickfont": text, **y},
    }
    return go.Figure(list(traces), {**style, **layout})
