"""What the units make in each hour, and at what price."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from sfuc.case import Case
from sfuc.common.arrays import Floats
from sfuc.common.phrases import count
from sfuc.explain.prices import EXACT, PRICE, SLOPE
from sfuc.figures import theme
from sfuc.figures.commitment import Cells

MOST_LAYERS = 12  # beyond this many running units, they are grouped
_COLOURS = tuple(colour for colour in theme.PALETTE if colour not in (theme.GREEN, theme.GREY))
_SHAPES = ("", "/")
_NO_LEGEND = {"l": 8, "r": 8, "t": 4, "b": 8}


def dispatch_figure(
    case: Case, power: Cells, *, hour: int | None = None, height: int = 340
) -> go.Figure:
    """Outputs stacked up to demand, the steadiest at the bottom. ``hour`` is outlined.

    A large fleet is shown in three groups, by the share of the hours in which units produce.
    """
    made = np.asarray(power, dtype=float)
    traces = [
        _layer(name, values, _COLOURS[i % len(_COLOURS)], _SHAPES[i // len(_COLOURS)])
        for i, (name, values) in enumerate(_layers(case, made))
    ]
    if any(case.renewable_max):
        rest = np.clip(case.demand - made.sum(axis=0), 0, case.renewable_max)
        traces.append(_layer("Renewables", rest, theme.GREEN, "."))
    figure = theme.new_figure(
        traces,
        x=theme.hour_axis(case.hours),
        y={"title": {"text": "MW"}, "tickformat": ",~f"},
        height=height,
        barmode="stack",
        bargap=0.08,
        showlegend=True,
    )
    figure.layout.legend.update(traceorder="normal", itemclick=False, itemdoubleclick=False)
    if len(traces) > 4 or len(case.units) > MOST_LAYERS:  # they would not fit on one line
        figure.layout.legend.update(orientation="v", x=1, y=1, yanchor="top", traceorder="reversed")
        figure.layout.margin = _NO_LEGEND
    if hour is not None:
        figure.add_vrect(hour - 0.5, hour + 0.5, line={"color": theme.GREY, "width": 2})
    return figure


def price_figure(
    price: ArrayLike | pd.Series, *, exact: ArrayLike | None = None, height: int = 260
) -> go.Figure:
    """The marginal price in each hour. Beside ``exact`` prices, ``price`` is the blocks' slopes."""
    values = np.asarray(price, dtype=float).tolist()
    traces = [_steps(PRICE if exact is None else SLOPE, values, theme.BLUE)]
    if exact is not None:
        traces.append(_steps(EXACT, np.asarray(exact).tolist(), theme.ORANGE, "dot"))
    y = {"title": {"text": theme.literal("$/MWh")}, "rangemode": "tozero", "hoverformat": ",.3f"}
    x, margin = theme.hour_axis(len(values)), _NO_LEGEND | {"t": 4 if exact is None else 26}
    return theme.new_figure(traces, x=x, y=y, height=height, hovermode="x unified", margin=margin)


def load_figure(case: Case, *, height: int = 200) -> go.Figure:
    """Demand, and demand plus reserve where there is any."""
    traces = [_steps("Demand", list(case.demand), theme.BLUE)]
    if any(case.reserve):
        needed = np.add(case.demand, case.reserve).tolist()
        traces.append(_steps("Demand + reserve", needed, theme.ORANGE, "dot"))
    y = {"title": {"text": "MW"}, "rangemode": "tozero", "tickformat": ",~f"}
    x = theme.hour_axis(case.hours)
    return theme.new_figure(traces, x=x, y=y, height=height, hovermode="x", showlegend=True)


def _layers(case: Case, made: Floats) -> list[tuple[str, Floats]]:
    share, energy = (made > 0).mean(axis=1), made.sum(axis=1)
    if np.count_nonzero(share) <= MOST_LAYERS:
        order = [j for j in np.lexsort((-energy, -share)) if share[j]]
        return [(theme.literal(case.unit_names[j]), made[j]) for j in order]
    groups = {
        "Always running": share == 1,
        "Mostly running": (share >= 0.5) & (share < 1),
        "Mostly idle": (share > 0) & (share < 0.5),
    }
    return [
        (f"{name}<br>{count(int(units.sum()), 'unit')}", made[units].sum(axis=0))
        for name, units in groups.items()
        if units.any()
    ]


def _layer(name: str, values: Floats, colour: str, shape: str) -> dict[str, Any]:
    return {
        "type": "bar",
        "name": name,
        "x": list(range(1, len(values) + 1)),
        "y": values.tolist(),
        "marker": {"color": colour, "line": {"width": 0}}
        | {"pattern": {"shape": shape, "fillmode": "overlay", "size": 6}},
        "hovertemplate": "%{fullData.name}, hour %{x}: %{y:,.1f} MW<extra></extra>",
    }


def _steps(name: str, values: list[float], colour: str, dash: str = "solid") -> dict[str, Any]:
    return {
        "name": name,
        "x": list(range(1, len(values) + 1)),
        "y": values,
        "mode": "lines+markers" if len(values) <= 72 else "lines",
        "line": {"color": colour, "width": 2, "shape": "hvh", "dash": dash},
        "marker": {"size": 5},
    }
