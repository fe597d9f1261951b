"""What the units make in each hour, and at what price."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from sfuc.case import Case
from sfuc.explain.prices import exact_prices, price_names
from sfuc.figures import theme
from sfuc.figures.commitment import Cells
from sfuc.figures.layers import MOST_LAYERS, STORAGE, Layer, has_supplies, layers
from sfuc.records import Resources
from sfuc.result import Result

_NO_LEGEND = {"l": 8, "r": 8, "t": 4, "b": 8}


def dispatch_figure(
    case: Case,
    power: Cells,
    *,
    resources: Resources | None = None,
    hour: int | None = None,
    height: int = 340,
) -> go.Figure:
    """Outputs stacked up to demand, by fuel where units have one. ``hour`` is outlined.

    With the stage's ``resources`` it shows plants, storage, curtailment and shed load; without,
    they are one layer.
    """
    traces = [bars(layer) for layer in layers(case, np.asarray(power, dtype=float), resources)]
    if wider := has_supplies(case):
        demand = steps("Demand", list(case.demand), theme.GREY) | {"mode": "lines"}
        traces.append(demand | {"hovertemplate": "Demand, hour %{x}: %{y:,.1f} MW<extra></extra>"})
    figure = theme.new_figure(
        traces,
        x=theme.hour_axis(case.hours),
        y={"title": {"text": "MW"}, "tickformat": ",~f"},
        height=height,
        barmode="relative" if wider else "stack",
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
    return _prices(price_names(None, price, exact), [], height)


def result_price_figure(result: Result, *, height: int = 260) -> go.Figure:
    """A result's price, with the energy in its stores and the range of its bus prices."""
    case, last = result.case, result.stages[-1]
    behind: list[dict[str, Any]] = []
    if (energy := result.energy) is not None:
        stored = [
            sum(store.initial_state_of_charge for store in case.storage),
            *energy.sum().tolist(),
        ]
        behind.append(
            {"name": "Stored energy", "x": np.arange(0.5, len(stored)).tolist(), "y": stored}
            | {"mode": "lines", "yaxis": "y2", "fill": "tozeroy", "line": {"color": STORAGE}}
            | {"fillcolor": "rgba(142,107,214,0.2)", "hoverinfo": "skip"}
        )
        ends: dict[str, Any] = {
            "x": energy.columns.tolist(),
            "y": stored[1:],
            "yaxis": "y2",
            "showlegend": False,
        }
        ends |= {"name": "Stored at the hour's end", "hovertemplate": "%{y:,.1f} MWh"}
        behind.append(ends | {"mode": "none"})
    if (buses := result.bus_prices) is not None:
        band: dict[str, Any] = {
            "mode": "lines",
            "line": {"width": 0, "shape": "hvh"},
            "showlegend": False,
        }
        behind.append(steps("Cheapest bus", buses.min().tolist(), theme.SKY) | band)
        band |= {"fill": "tonexty", "fillcolor": "rgba(86,180,233,0.3)", "showlegend": True}
        behind.append(steps("Up to the dearest bus", buses.max().tolist(), theme.SKY) | band)
    figure = _prices(price_names(case, result.price, exact_prices(case, last)), behind, height)
    if energy is not None:
        room = sum(store.energy_max for store in case.storage)
        axis: dict[str, Any] = {"title": {"text": "MWh"}, "range": [0, 1.04 * room]}
        axis |= {"overlaying": "y", "side": "right", "showgrid": False, "tickmode": "auto"}
        figure.update_layout(yaxis2=axis | {"tickformat": ",~f"})
    return figure


def _prices(named: dict[str, Any], behind: list[dict[str, Any]], height: int) -> go.Figure:
    looks = zip(named.items(), [(theme.BLUE, "solid"), (theme.ORANGE, "dot")], strict=False)
    lines = [steps(name, np.asarray(row, float).tolist(), *look) for (name, row), look in looks]
    y = {"title": {"text": theme.literal("$/MWh")}, "rangemode": "tozero", "hoverformat": ",.3f"}
    x, margin = theme.hour_axis(len(lines[0]["y"])), {"t": 26 if behind or lines[1:] else 4}
    look = {"hovermode": "x unified", "margin": _NO_LEGEND | margin}
    figure = theme.new_figure([*behind, *lines], x=x, y=y, height=height, **look)
    return figure.update_layout(legend_traceorder="normal") if behind else figure


def load_figure(case: Case, *, height: int = 200) -> go.Figure:
    """Demand; with reserve where there is any, and less what plants offer where there are any."""
    traces = [steps("Demand", list(case.demand), theme.BLUE)]
    if any(case.reserve):
        needed = np.add(case.demand, case.reserve).tolist()
        traces.append(steps("Demand + reserve", needed, theme.ORANGE, "dot"))
    if case.renewables:
        net = case.demand - case.renewable_availability().sum(axis=0) - case.renewable_max
        traces.append(steps("Net load", net.tolist(), theme.GREEN, "dash"))
    y = {"title": {"text": "MW"}, "rangemode": "tozero", "tickformat": ",~f"}
    x = theme.hour_axis(case.hours)
    return theme.new_figure(traces, x=x, y=y, height=height, hovermode="x", showlegend=True)


def bars(layer: Layer) -> dict[str, Any]:
    """A layer as a trace."""
    pattern = {"shape": layer.shape, "fillmode": "overlay", "size": 6}
    if layer.colour == theme.CLEAR:
        pattern = {"shape": layer.shape, "fgcolor": theme.GREY, "size": 6, "fgopacity": 1}
    return {
        "type": "bar",
        "name": layer.name,
        "x": list(range(1, len(layer.values) + 1)),
        "y": layer.values.tolist(),
        "marker": {"color": layer.colour, "line": {"width": 0}, "pattern": pattern},
        "hovertemplate": "%{fullData.name}, hour %{x}: %{y:,.1f} MW<extra></extra>",
    }


def steps(name: str, values: list[float], colour: str, dash: str = "solid") -> dict[str, Any]:
    """A line that holds each hour's value through the hour."""
    return {
        "name": name,
        "x": list(range(1, len(values) + 1)),
        "y": values,
        "mode": "lines+markers" if len(values) <= 72 else "lines",
        "line": {"color": colour, "width": 2, "shape": "hvh", "dash": dash},
        "marker": {"size": 5},
    }
