"""Figures of cost: after each stage, by unit, after each improving move, and in the literature."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from sfuc.explain.result_summary import cost_by_kind, verdict_of
from sfuc.figures import theme
from sfuc.formats.frames import cost_kinds
from sfuc.methods.table import guide_to
from sfuc.records import Improvement
from sfuc.result import Result

_MAX_UNITS_SHOWN = 15
_MAX_LEVEL_LABELS = 6  # more methods' names than this are slanted

# The legend text, colour and hatching of each kind of a thermal unit's cost, from the bottom up.
_UNIT_COST_STYLES = {
    "running": ("Running", theme.BLUE, ""),
    "carbon": ("Carbon", theme.GREY, "x"),
    "start": ("Start-up", theme.ORANGE, "/"),
    "shutdown": ("Shutdown", theme.PURPLE, "."),
}


def stage_cost_figure(result: Result, *, height: int = 300) -> go.Figure:
    """Draw the total cost after each stage, on the true cost curves.

    A cross marks a schedule that violates a constraint. An open circle marks one that is feasible
    for the thermal units under the net load, but does not yet cover the other components.

    Args:
        result: The result whose stages are drawn, with its lower bound if it has one.
        height: Pixels.
    """
    verdicts = [result.check(stage) for stage in result.stages]
    titles = np.array([guide_to(stage.name).title for stage in result.stages], dtype=object)
    costs = np.array([verdict.total_cost for verdict in verdicts])
    passed = np.array([verdict.passed for verdict in verdicts], dtype=bool)
    thermal_only = np.zeros_like(passed)
    if not result.case.units_only:
        thermal_only = passed & np.array([not stage.resources for stage in result.stages], bool)

    def dots(name: str, chosen: np.ndarray, symbol: str, colour: str) -> theme.Trace:
        return _cost_dots(name, titles[chosen], costs[chosen], symbol, colour)

    connecting_line = {
        "x": titles.tolist(),
        "y": costs.tolist(),
        "mode": "lines",
        "line": {"color": theme.GREY, "width": 1},
        "showlegend": False,
        "hoverinfo": "skip",
    }
    traces = [
        connecting_line,
        dots("Feasible", passed & ~thermal_only, "circle", theme.BLUE),
        dots("Violates a constraint", ~passed, "x", theme.VERMILION),
    ]
    if thermal_only.any():
        traces.append(dots("Thermal units only", thermal_only, "circle-open", theme.BLUE))
    figure = theme.new_figure(traces, y=theme.dollar_axis(costs.tolist()), height=height)
    _add_lower_bound(figure, result.lower_bound)
    return figure


def unit_cost_figure(result: Result, *, height: int = 300) -> go.Figure:
    """Draw each thermal unit's cost over the horizon, stacked by kind.

    Of a large fleet, only the units with the highest cost are shown. Any other component that has
    a cost, such as storage, follows as one bar.

    Args:
        result: A result that has a schedule.
        height: Pixels.
    """
    case, verdict = result.case, verdict_of(result)
    by_kind = {
        kind: cost.sum(axis=1)
        for kind, cost in cost_kinds(case, verdict).items()
        if kind not in verdict.other_costs
    }
    shown, axis_title = np.arange(len(case.units)), ""
    if len(case.units) > _MAX_UNITS_SHOWN:
        unit_totals = np.sum(list(by_kind.values()), axis=0)
        shown = np.argsort(-unit_totals, kind="stable")[:_MAX_UNITS_SHOWN]
        axis_title = f"The {_MAX_UNITS_SHOWN} units with the highest cost, of {len(case.units):,}"

    names = [case.unit_names[j] for j in shown]
    traces = []
    for kind, (title, colour, hatch) in _UNIT_COST_STYLES.items():
        if kind in by_kind and by_kind[kind][shown].any():
            traces.append(_cost_bars(title, names, by_kind[kind][shown], colour, hatch))

    # The table of costs by kind lists the thermal units' kinds first, and then the components.
    components = cost_by_kind(result).iloc[len(by_kind) :]
    components = components[components["Cost"] != 0]
    if len(components):
        labels = [f"{title} (all)" for title in components["Kind"]]
        traces.append(_cost_bars("Other components", labels, components["Cost"], theme.GREEN, "|"))

    return theme.new_figure(
        traces,
        x={"type": "category", "title": {"text": axis_title}},
        y=theme.dollar_axis([0]),
        height=height,
        barmode="stack",
    )


def moves_figure(stage: Improvement, made: int = 0, *, height: int = 240) -> go.Figure:
    """Draw the total cost after each improving move, above the lower bound.

    Args:
        stage: The refinement or MILP stage.
        made: The number of a move to mark, counted from 1; 0 marks none.
        height: Pixels.
    """
    costs = [move.cost_after for move in stage.decisions]
    if stage.decisions:
        costs.insert(0, stage.decisions[0].cost_before)
    traces: list[theme.Trace] = [
        {
            "name": "Cost",
            "y": costs,
            "mode": "lines+markers",
            "line": {"color": theme.BLUE},
            "hovertemplate": "Move %{x}: %{y:$,.2f}<extra></extra>",
        }
    ]
    if made:
        marker = {"symbol": "diamond", "size": 14, "color": theme.ORANGE}
        traces.append({"name": "This move", "x": [made], "y": [costs[made]], "marker": marker})
    figure = theme.new_figure(
        traces,
        x={"title": {"text": "Moves", "standoff": 2}, "dtick": max(len(costs) // 10, 1)},
        y=theme.dollar_axis(costs),
        height=height,
        showlegend=False,
    )
    _add_lower_bound(figure, stage.lower_bound)
    return figure


def published_figure(
    published: pd.DataFrame, ours: Mapping[str, float], bound: float, *, height: int = 340
) -> go.Figure:
    """Draw published costs for one system together with sfuc's own, the cheapest first.

    Args:
        published: Rows of ``PaperSystem.published``, with the columns ``method``,
            ``total_cost`` ($) and ``below_optimum``.
        ours: The costs that sfuc has computed in $, by the method's label.
        bound: A proven lower bound on the cost in $.
        height: Pixels.
    """
    computed = pd.DataFrame({"method": list(ours), "total_cost": list(ours.values())})
    published = published.dropna(subset="total_cost")
    below_optimum = published["below_optimum"]

    def dots(name: str, rows: pd.DataFrame, symbol: str, colour: str) -> theme.Trace:
        return _cost_dots(name, rows["method"], rows["total_cost"], symbol, colour)

    traces = [
        dots("Published", published[~below_optimum], "circle", theme.GREY),
        dots("Published, below the optimum", published[below_optimum], "x", theme.VERMILION),
        dots("Computed now", computed, "diamond", theme.BLUE),
    ]
    methods = pd.concat([computed, published]).sort_values("total_cost", kind="stable")["method"]
    x_axis = {"type": "category", "categoryarray": methods.tolist(), "dtick": 1}
    if len(methods) > _MAX_LEVEL_LABELS:
        x_axis.update(tickangle=-60, tickfont={"size": 11})
    figure = theme.new_figure(traces, x=x_axis, y=theme.dollar_axis([bound]), height=height)
    _add_lower_bound(figure, bound)
    return figure


def _cost_dots(
    name: str, labels: Iterable[str], costs: np.ndarray | pd.Series, symbol: str, colour: str
) -> theme.Trace:
    return {
        "name": name,
        "x": [theme.literal(label) for label in labels],
        "y": costs.tolist(),
        "mode": "markers",
        "marker": {"symbol": symbol, "size": 11, "color": colour},
        "hovertemplate": "%{x}: %{y:$,.2f}<extra></extra>",
    }


def _cost_bars(
    name: str, labels: Iterable[str], costs: np.ndarray | pd.Series, colour: str, hatch: str
) -> theme.Trace:
    return {
        "type": "bar",
        "name": name,
        "x": [theme.literal(label) for label in labels],
        "y": costs.tolist(),
        "marker": {"color": colour, "pattern": {"shape": hatch, "fillmode": "overlay"}},
        "hovertemplate": "%{x}: %{y:$,.2f}",
    }


def _add_lower_bound(figure: go.Figure, bound: float | None) -> None:
    if bound is not None:
        line = {"color": theme.GREEN, "width": 2, "dash": "dash"}
        figure.add_hline(bound, line=line, annotation_text="Lower bound", layer="below")
