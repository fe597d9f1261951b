"""Lagrangian relaxation: an iteration's prices and mismatch, and the two costs closing in."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from sfuc.figures import theme
from sfuc.records.textbook import PriceIterations

_FEWEST_SHOWN = 10  # iterations, so that the first few do not fill the axis


def duality_figure(
    stage: PriceIterations, made: int | None = None, *, height: int = 260
) -> go.Figure:
    """The dual value and the primal cost of the first ``made`` iterations, or of all."""
    found = stage.decisions[:made]
    numbers, dual = np.arange(1, len(found) + 1), np.array([each.dual for each in found])
    primal = np.array([each.primal for each in found], dtype=float)
    own = np.array([not each.topped_up for each in found])
    kinds = ("As answered", own, "diamond"), ("Topped up", ~own, "diamond-open")
    size = 7 if len(found) <= 40 else 4

    def trace(name: str, y: np.ndarray, **look: Any) -> dict[str, Any]:
        hover = "Iteration %{x}: %{y:$,.2f}"
        return {"name": name, "x": numbers.tolist(), "y": y.tolist(), "hovertemplate": hover} | look

    traces = [
        trace("Dual", dual, mode="lines+markers", line={"color": theme.BLUE, "width": 1.5},
              marker={"size": size}),
        trace("Best primal", np.fmin.accumulate(primal), mode="lines",
              line={"color": theme.ORANGE, "shape": "hv"}),
        *(
            trace(name, np.where(chosen, primal, np.nan), mode="markers",
                  marker={"color": theme.ORANGE, "symbol": symbol, "size": size + 1})
            for name, chosen, symbol in kinds
            if np.isfinite(primal[chosen]).any()
        ),
    ]  # fmt: skip
    y = theme.dollar_axis(dual)
    if len(found) > _FEWEST_SHOWN and np.isfinite(primal).any():
        # Early values lie far off, and would squeeze the gap into a line.
        low, high = np.quantile(dual[len(dual) // 4 :], 0.25), np.nanquantile(primal, 0.75)
        low = min(low, dual[-1]) if made else low
        y["range"] = [low - 0.6 * (high - low) - 6, high + 0.4 * (high - low) + 6]
    x = {"title": {"text": "Iteration", "standoff": 2}}
    x |= {"range": [0.5, max(len(found), _FEWEST_SHOWN) + 0.5]}  # type: ignore[dict-item]
    return theme.new_figure(traces, x=x, y=y, height=height)


def mismatch_figure(stage: PriceIterations, number: int, *, height: int = 200) -> go.Figure:
    """One iteration's prices as lines, over the MW by which the units' answers miss demand."""
    now = stage.decisions[number - 1]
    hours = list(range(1, len(now.price) + 1))
    traces: list[dict[str, Any]] = [
        {"type": "bar", "name": name, "x": hours, "y": amounts.tolist(), "opacity": 0.6}
        | {"marker": {"color": colour}, "hovertemplate": "Hour %{x}: %{y:,.1f} MW"}
        for name, amounts, colour in (
            ("Too little", now.short.clip(min=0), theme.VERMILION),
            ("Too much", now.short.clip(max=0), theme.GREY),
        )
    ]
    lines = [("Energy price", now.price, theme.BLUE, "solid")]
    if any(each.reserve_price.any() for each in stage.decisions):
        lines.append(("Capacity price", now.reserve_price, theme.GREEN, "dash"))
    traces += [
        {"name": name, "x": hours, "y": prices.tolist(), "yaxis": "y2", "mode": "lines+markers"}
        | {"line": {"color": colour, "dash": dash}, "marker": {"size": 5}}
        | {"hovertemplate": "Hour %{x}: %{y:$,.4f}"}
        for name, prices, colour, dash in lines
    ]
    prices = {"overlaying": "y", "side": "right", "title": {"text": "&#36;/MWh"}}
    return theme.new_figure(
        traces,
        x=theme.hour_axis(len(hours)),
        y={"title": {"text": "MW short"}, "tickformat": ",~f", "zeroline": True},
        yaxis2=prices | {"showgrid": False, "rangemode": "tozero", "tickmode": "auto"},
        margin={"l": 76, "r": 52, "t": 34, "b": 46, "pad": 2},
        height=height,
        barmode="overlay",
    )
