"""Figures of Lagrangian relaxation: the duality gap, and one iteration's prices and mismatch."""

import numpy as np
import plotly.graph_objects as go

from sfuc.common.arrays import Floats
from sfuc.figures import theme
from sfuc.records.textbook import PriceIterations

_MIN_ITERATIONS_ON_AXIS = 10  # so that the first few are not stretched across the figure
_MAX_LARGE_MARKERS = 40


def duality_figure(
    stage: PriceIterations, made: int | None = None, *, height: int = 260
) -> go.Figure:
    """Draw the dual value and the primal cost of each iteration.

    A filled diamond is a primal cost from the units' own responses to the prices. An open diamond
    is one for which the priority list had to commit further unit-hours.

    Args:
        stage: The iterations of Lagrangian relaxation.
        made: How many iterations to draw, from the first. By default, all of them.
        height: Pixels.
    """
    iterations = stage.decisions[:made]
    dual = np.array([each.dual for each in iterations])
    primal = np.array([each.primal for each in iterations], dtype=float)  # NaN if infeasible
    repaired = np.array([bool(each.topped_up) for each in iterations], dtype=bool)
    marker_px = 7 if len(iterations) <= _MAX_LARGE_MARKERS else 4

    dual_line = _by_iteration("Dual", dual, "lines+markers")
    dual_line.update(line={"color": theme.BLUE, "width": 1.5}, marker={"size": marker_px})
    best_primal_line = _by_iteration("Best primal", np.fmin.accumulate(primal), "lines")
    best_primal_line.update(line={"color": theme.ORANGE, "shape": "hv"})
    traces = [dual_line, best_primal_line]
    for name, chosen, symbol in (
        ("Primal", ~repaired, "diamond"),
        ("Primal, repaired", repaired, "diamond-open"),
    ):
        if np.isfinite(primal[chosen]).any():
            points = _by_iteration(name, np.where(chosen, primal, np.nan), "markers")
            points.update(marker={"color": theme.ORANGE, "symbol": symbol, "size": marker_px + 1})
            traces.append(points)

    y_axis = theme.dollar_axis(dual)
    if len(iterations) > _MIN_ITERATIONS_ON_AXIS and np.isfinite(primal).any():
        y_axis["range"] = _range_around_gap(dual, primal, include_last_dual=bool(made))
    x_axis = {
        "title": {"text": "Iteration", "standoff": 2},
        "range": [0.5, max(len(iterations), _MIN_ITERATIONS_ON_AXIS) + 0.5],
    }
    return theme.new_figure(traces, x=x_axis, y=y_axis, height=height)


def mismatch_figure(stage: PriceIterations, number: int, *, height: int = 200) -> go.Figure:
    """Draw one iteration's prices as lines, and its mismatch in the power balance as bars.

    The mismatch is the demand less the output that the units offer at those prices. It is the
    subgradient by which the energy price is updated.

    Args:
        stage: The iterations of Lagrangian relaxation.
        number: The iteration, counted from 1.
        height: Pixels.
    """
    iteration = stage.decisions[number - 1]
    traces = [
        _mismatch_bars("Shortfall", iteration.short.clip(min=0), theme.VERMILION),
        _mismatch_bars("Surplus", iteration.short.clip(max=0), theme.GREY),
        _price_line("Energy price", iteration.price, theme.BLUE, "solid"),
    ]
    if any(each.reserve_price.any() for each in stage.decisions):
        traces.append(_price_line("Capacity price", iteration.reserve_price, theme.GREEN, "dash"))
    return theme.new_figure(
        traces,
        x=theme.hour_axis(len(iteration.price)),
        y={"title": {"text": "Mismatch, MW"}, "tickformat": theme.MW_FORMAT, "zeroline": True},
        yaxis2={
            "title": {"text": theme.literal("$/MWh")},
            "overlaying": "y",
            "side": "right",
            "showgrid": False,
            "rangemode": "tozero",
            "tickmode": "auto",
        },
        margin={"l": 76, "r": 52, "t": 34, "b": 46, "pad": 2},
        height=height,
        barmode="overlay",
    )


def _by_iteration(name: str, costs: Floats, mode: str) -> theme.Trace:
    return {
        "name": name,
        "x": list(range(1, len(costs) + 1)),
        "y": costs.tolist(),
        "mode": mode,
        "hovertemplate": "Iteration %{x}: %{y:$,.2f}",
    }


def _range_around_gap(dual: Floats, primal: Floats, *, include_last_dual: bool) -> list[float]:
    """A range in $ that leaves out the early values, which would squeeze the gap into a line."""
    later_duals = dual[len(dual) // 4 :]
    low, high = np.quantile(later_duals, 0.25), np.nanquantile(primal, 0.75)
    if include_last_dual:
        low = min(low, dual[-1])
    gap = high - low
    padding = 6  # $, so that the range is not empty once the gap has closed
    return [low - 0.6 * gap - padding, high + 0.4 * gap + padding]


def _mismatch_bars(name: str, mismatch: Floats, colour: str) -> theme.Trace:
    return {
        "type": "bar",
        "name": name,
        "x": theme.hour_numbers(len(mismatch)),
        "y": mismatch.tolist(),
        "opacity": 0.6,
        "marker": {"color": colour},
        "hovertemplate": "Hour %{x}: %{y:,.1f} MW",
    }


def _price_line(name: str, prices: Floats, colour: str, dash: str) -> theme.Trace:
    return {
        "name": name,
        "x": theme.hour_numbers(len(prices)),
        "y": prices.tolist(),
        "yaxis": "y2",
        "mode": "lines+markers",
        "line": {"color": colour, "dash": dash},
        "marker": {"size": 5},
        "hovertemplate": "Hour %{x}: %{y:$,.4f}",
    }
