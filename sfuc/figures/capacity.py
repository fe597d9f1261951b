"""The paper's Fig. 3: what is needed against what the committed units can give."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW, check
from sfuc.common.arrays import Floats
from sfuc.figures import theme
from sfuc.figures.commitment import Cells
from sfuc.figures.layers import SHED, has_supplies, supplied
from sfuc.records import Resources
from sfuc.result import Result


def capacity_curves(
    case: Case,
    commitment: Cells,
    power: Cells,
    resources: Resources | None = None,
    *,
    net: bool = False,
) -> tuple[Floats, Floats]:
    """Demand plus reserve, and the available output, in each hour.

    Only units hold reserve, so all else counts as far as it is used. That is added to the
    available output, or with ``net`` taken from the demand.
    """
    others = np.add(*supplied(case, np.asarray(power, dtype=float), resources))
    needed = np.add(case.demand, case.reserve)
    available = check(case, commitment, power).available.sum(axis=0)
    return (needed - others, available) if net else (needed, available + others)


def capacity_figure(
    case: Case,
    commitment: Cells,
    power: Cells,
    *,
    resources: Resources | None = None,
    whole: Case | None = None,
    baseline: Result | None = None,
    hour: int | None = None,
    height: int = 320,
) -> go.Figure:
    """Fig. 3 for any schedule, with a cross on each hour that falls short.

    With plants, stores or shedding it shows the net demand that they leave the units: by the
    stage's ``resources``, or else as if they made up all that they could. Where ``case`` is a
    result's net case, ``whole`` is the case itself.

    A ``baseline`` that has a schedule is drawn dotted behind it, and ``hour`` is shaded.
    """
    whole = whole or case
    net = has_supplies(whole) or (baseline is not None and has_supplies(baseline.case))
    needed, available = capacity_curves(case, commitment, power, resources, net=net)
    mixed = any(case.renewable_max) and not net
    label = "Available, with renewables" if mixed else "Available output"
    traces = [
        _curve(
            "Net demand + reserve" if net else "Demand + reserve", needed, theme.ORANGE, "circle"
        ),
        _curve(label, available, theme.BLUE, "square") | {"fill": "tonexty"},
    ]
    hours = case.hours
    if baseline is not None and baseline.commitment is not None and baseline.power is not None:
        schedule = baseline.commitment, baseline.power, baseline.stages[-1].resources
        old = capacity_curves(baseline.case, *schedule, net=net)
        unlisted = {"showlegend": False, "legendgroup": "baseline"}
        traces += [
            _curve("Baseline need", old[0], theme.ORANGE, None) | unlisted,
            _curve("Baseline available", old[1], theme.BLUE, None) | unlisted,
            # One legend entry stands for both, so that the legend keeps to one line.
            _curve("Baseline", np.array([np.nan]), theme.GREY, None) | {"legendgroup": "baseline"},
        ]
        hours = max(hours, baseline.case.hours)
    elif net:
        demand = _curve("Demand", np.array(whole.demand), theme.GREY, None)
        traces.append(demand | {"line": {"color": theme.GREY, "width": 1.5}})
    if resources and ((shed := resources.shed.sum(axis=0)) > TOLERANCE_MW).any():
        traces.append(_marks("Shed", needed + shed, shed, "triangle-down", SHED))
    if (needed - available > TOLERANCE_MW).any():
        traces.append(_marks("Short", needed, needed - available, "x", theme.VERMILION))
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


def _marks(name: str, level: Floats, amount: Floats, symbol: str, colour: str) -> dict[str, Any]:
    """A mark on each hour that has any of that amount."""
    k = np.flatnonzero(amount > TOLERANCE_MW)
    return {
        "name": name,
        "x": (k + 1).tolist(),
        "y": level[k].tolist(),
        "customdata": amount[k].tolist(),
        "mode": "markers",
        "marker": {"symbol": symbol, "size": 12, "color": colour},
        "hovertemplate": "%{customdata:,.2f} MW",
    }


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
