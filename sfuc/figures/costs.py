"""Costs: after each stage, by unit, move by move, and beside published figures."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from sfuc.explain.result_summary import UNITS_ALONE, cost_by_stage, cost_by_unit
from sfuc.figures import theme
from sfuc.records import Improvement
from sfuc.result import Result

MOST_UNITS = 15


def stage_cost_figure(result: Result, *, height: int = 300) -> go.Figure:
    """The true cost after each stage. A cross marks a schedule that still breaks a rule."""
    table = cost_by_stage(result)
    legal = table["Broken rules"] == 0
    # A schedule for the net case may keep its rules, and still be none for the case.
    partial = legal & (table.get("Sees") == UNITS_ALONE)
    path = {"x": table["Stage"].tolist(), "y": table["Cost"].tolist(), "showlegend": False}
    traces = [
        path | {"mode": "lines", "line": {"color": theme.GREY, "width": 1}, "hoverinfo": "skip"},
        _dots("Keeps every rule", table[legal & ~partial], "Stage", "Cost", "circle", theme.BLUE),
        _dots("Breaks a rule", table[~legal], "Stage", "Cost", "x", theme.VERMILION),
    ]
    if partial.any():
        alone = table[partial]
        traces.append(_dots("Sees units alone", alone, "Stage", "Cost", "circle-open", theme.BLUE))
    figure = theme.new_figure(traces, y=theme.dollar_axis(table["Cost"]), height=height)
    return _with_bound(figure, result.lower_bound)


def unit_cost_figure(result: Result, *, height: int = 300) -> go.Figure:
    """Each unit's costs by kind; of a large fleet, the dearest units'."""
    table = cost_by_unit(result)
    title = ""
    if len(table) > MOST_UNITS:
        title = f"The {MOST_UNITS} dearest of {len(table):,} units"
        table = table.nlargest(MOST_UNITS, "Total")
    kinds = ("Running", theme.BLUE, ""), ("Carbon", theme.GREY, "x"), ("Starts", theme.ORANGE, "/")
    traces = [
        {"type": "bar", "name": kind, "x": [theme.literal(name) for name in table["Unit"]]}
        | {"y": table[kind].tolist(), "hovertemplate": "%{x}: %{y:$,.2f}"}
        | {"marker": {"color": colour, "pattern": {"shape": shape, "fillmode": "overlay"}}}
        for kind, colour, shape in (*kinds, ("Shutdowns", theme.PURPLE, "."))
        if kind in table and table[kind].any()
    ]
    x = {"type": "category", "title": {"text": title}}
    return theme.new_figure(traces, x=x, y=theme.dollar_axis([0]), height=height, barmode="stack")


def moves_figure(stage: Improvement, made: int = 0, *, height: int = 240) -> go.Figure:
    """The cost after each move, down towards the bound. Move number ``made`` is marked."""
    costs = [move.cost_before for move in stage.decisions[:1]]
    costs += [move.cost_after for move in stage.decisions]
    traces: list[dict[str, Any]] = [
        {"name": "Cost", "y": costs, "mode": "lines+markers", "line": {"color": theme.BLUE}}
        | {"hovertemplate": "Move %{x}: %{y:$,.2f}<extra></extra>"}
    ]
    if made:
        marker = {"symbol": "diamond", "size": 14, "color": theme.ORANGE}
        traces.append({"name": "This move", "x": [made], "y": [costs[made]], "marker": marker})
    x = {"title": {"text": "Moves", "standoff": 2}, "dtick": max(len(costs) // 10, 1)}
    figure = theme.new_figure(
        traces, x=x, y=theme.dollar_axis(costs), height=height, showlegend=False
    )
    return _with_bound(figure, stage.lower_bound)


def published_figure(
    published: pd.DataFrame, ours: Mapping[str, float], bound: float, *, height: int = 340
) -> go.Figure:
    """Rows of ``PaperSystem.published`` and our own costs, cheapest first, over the bound."""
    own = pd.DataFrame({"method": list(ours), "total_cost": list(ours.values())})
    published = published.dropna(subset="total_cost")
    below, axes = published["below_optimum"], ("method", "total_cost")
    traces = [
        _dots("Published", published[~below], *axes, "circle", theme.GREY),
        _dots("Published, below the optimum", published[below], *axes, "x", theme.VERMILION),
        _dots("Computed now", own, *axes, "diamond", theme.BLUE),
    ]
    order = pd.concat([own, published]).sort_values("total_cost", kind="stable")["method"]
    x = {"type": "category", "categoryarray": order.tolist(), "dtick": 1}
    if len(order) > 6:
        x |= {"tickangle": -60, "tickfont": {"size": 11}}
    figure = theme.new_figure(traces, x=x, y=theme.dollar_axis([bound]), height=height)
    return _with_bound(figure, bound)


def _dots(name: str, rows: pd.DataFrame, x: str, y: str, symbol: str, colour: str) -> dict:
    return {
        "name": name,
        "x": [theme.literal(label) for label in rows[x]],
        "y": rows[y].tolist(),
        "mode": "markers",
        "marker": {"symbol": symbol, "size": 11, "color": colour},
        "hovertemplate": "%{x}: %{y:$,.2f}<extra></extra>",
    }


def _with_bound(figure: go.Figure, bound: float | None) -> go.Figure:
    if bound is not None:
        line = {"color": theme.GREEN, "width": 2, "dash": "dash"}
        figure.add_hline(bound, line=line, annotation_text="Proven bound", layer="below")
    return figure
