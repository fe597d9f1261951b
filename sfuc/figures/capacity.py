"""The paper's Fig. 3: what is needed against what the committed units can give."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW, check
from sfuc.common.arrays import Floats
from sfuc.figures import theme
from sfuc.figures.commitment import Cells
from sfuc.result import Result


def capacity_curves(case: Case, commitment: Cells, power: Cells) -> tuple[Floats, Floats]:
    """Demand plus reserve, and the available output, in each hour.

    Renewables count as far as they are used: what is curtailed holds no reserve.
    """
    demand = np.array(case.demand)
    left = demand - np.asarray(power, dtype=float).sum(axis=0)
    renewable = np.clip(left, case.renewable_min, case.renewable_max)
    available = check(case, commitment, power).available.sum(axis=0)
    return demand + case.reserve, available + renewable


def capacity_figure(
    case: Case,
    commitment: Cells,
    power: Cells,
    *,
    baseline: Result | None = None,
    hour: int | None = None,
    height: int = 320,
) -> go.Figure:
    """Fig. 3 for any schedule, with a cross on each hour that falls short.

    A ``baseline`` that has a schedule is drawn dotted behind it, and ``hour`` is shaded.
    """
    needed, available = capacity_curves(case, commitment, power)
    label = "Available, with renewables" if any(case.renewable_max) else "Available output"
    traces = [
        _curve("Demand + reserve", needed, theme.ORANGE, "circle"),
        _curve(label, available, theme.BLUE, "square") | {"fill": "tonexty"},
    ]
    hours = case.hours
    if baseline is not None and baseline.commitment is not None and baseline.power is not None:
        old = capacity_curves(baseline.case, baseline.commitment, baseline.power)
        unlisted = {"showlegend": False, "legendgroup": "baseline"}
        traces += [
            _curve("Baseline need", old[0], theme.ORANGE, None) | unlisted,
            _curve("Baseline available", old[1], theme.BLUE, None) | unlisted,
            # One legend entry stands for both, so that the legend keeps to one line.
            _curve("Baseline", np.array([np.nan]), theme.GREY, None) | {"legendgroup": "baseline"},
        ]
        hours = max(hours, baseline.case.hours)
    if (short := np.flatnonzero(needed - available > TOLERANCE_MW)).size:
        traces.append(
            {
                "name": "Short",
                "x": (short + 1).tolist(),
                "y": needed[short].tolist(),
                "customdata": (needed - available)[short].tolist(),
                "mode": "markers",
                "marker": {"symbol": "x", "size": 12, "color": theme.VERMILION},
                "hovertemplate": "%{customdata:,.2f} MW",
            }
        )
    figure = theme.new_figure(
        traces,
        x=theme.hour_axis(hours),
        y={"title": {"text": "MW", "standoff": 4}, "tickformat": ",~f"},
        height=height,
        hovermode="x unified",
    )
    figure.layout.legend.traceorder = "normal"
    if hour is not None:
        figure.add_vrect(hour - 0.5, hour + 0.5, fillcolor=theme.FAINT, line_width=0, layer="below")
    return figure


def _curve(name: str, values: Floats, colour: str, symbol: str | None) -> dict[str, Any]:
    """A solid line with marks, or a dotted one without."""
    return {
        "name": name,
        "x": list(range(1, len(values) + 1)),
        "y": values.tolist(),
        "mode": "lines+markers" if symbol and len(values) <= 72 else "lines",
        "line": {"color": colour, "width": 2, "dash": "solid" if symbol else "dot"},
        "marker": {"symbol": symbol, "size": 6},
        "fillcolor": theme.FAINT,
        "hovertemplate": "%{y:,.1f} MW",
    }
