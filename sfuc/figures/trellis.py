"""Dynamic programming's trellis: states by hours, the cost to reach each, and the paths."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from sfuc.common.phrases import money
from sfuc.explain.stages.trellis import state_name
from sfuc.figures import theme
from sfuc.records.textbook import Trellis

MOST_ROWS = 12  # unless the chosen path alone has more
_MOST_LABELLED = 10  # hours in which each point has room for its cost

Point = tuple[int, int]  # an hour, and a row of the figure


def trellis_figure(stage: Trellis, hour: int | None = None, *, height: int = 320) -> go.Figure:
    """The trellis as it stands after ``hour``, or the last. Of many states, the cheapest show."""
    hours, shown = len(stage.columns), _shown(stage)
    hour, row = hour or hours, {state: number for number, state in enumerate(shown)}
    best = stage.places(hour)
    ways: dict[str, list[Point | None]] = {
        "Dead end": [],
        "Surviving path": [],
        "Cheapest path": [],
    }
    points: dict[str, dict[Point, float | None]] = {"Kept": {}, "Dropped": {}, "Barred": {}}
    alive = np.arange(stage.columns[hour - 1].kept)
    for k in range(hour - 1, -1, -1):
        column = stage.columns[k]
        for state in np.setdiff1d(np.intersect1d(column.tried, shown), column.state):
            points["Barred"][k + 1, row[state]] = None
        for place in np.flatnonzero(np.isin(column.state, shown)):
            here = k + 1, row[column.state[place]]
            kept = place < column.kept or k + 1 == hours
            points["Kept" if kept else "Dropped"][here] = column.total[place]
            if k and (origin := stage.columns[k - 1].state[column.came_from[place]]) in row:
                kind = "Surviving path" if place in alive else "Dead end"
                ways["Cheapest path" if place == best[k] else kind] += [
                    (k, row[origin]),
                    here,
                    None,
                ]
        alive = np.unique(column.came_from[alive])
    strokes = (theme.GREY, 1, "dot"), (theme.BLUE, 1.5, "solid"), (theme.ORANGE, 4, "solid")
    traces = [
        _places(way) | {"name": name, "mode": "lines", "hoverinfo": "skip"}
        | {"line": {"color": colour, "width": width, "dash": dash}}
        for (name, way), (colour, width, dash) in zip(ways.items(), strokes, strict=True)
        if way
    ]  # fmt: skip
    marks = ("circle", theme.BLUE), ("circle", theme.GREY), ("x", theme.VERMILION)
    on_best = {(k + 1, row.get(stage.columns[k].state[at])) for k, at in enumerate(best)}
    labels = []
    for (name, found), (symbol, colour) in zip(points.items(), marks, strict=True):
        costs = [
            "no legal way in" if c is None else theme.literal(money(c)) for c in found.values()
        ]
        traces += [
            _places(list(found))
            | {"name": name, "mode": "markers", "hovertext": costs}
            | {"hovertemplate": "Hour %{x}: %{hovertext}<extra></extra>"}
            | {"marker": {"symbol": symbol, "color": colour, "size": 8 if hours <= 48 else 4}}
        ] * bool(found)
        labels += [
            _label(point, cost, theme.ORANGE if point in on_best else colour)
            for point, cost in found.items()
            if cost is not None and hours <= _MOST_LABELLED
        ]
    every = 1 + len(shown) * 13 // max(height - 80, 1)
    names = [state_name(stage.states[state]) for state in shown]
    y = {"tickvals": list(range(len(shown)))[::every], "ticktext": names[::every]}
    y |= {"range": [-0.6, len(shown) - 0.4], "tickfont": {"size": 12}}
    return theme.new_figure(
        traces, x=theme.hour_axis(hours), y=y, height=height, showlegend=True, annotations=labels
    )


def _shown(stage: Trellis) -> list[int]:
    """The chosen path's states, then each hour's cheapest, the second cheapest, and so on."""
    path = zip(stage.columns, stage.places(len(stage.columns)), strict=True)
    found = dict.fromkeys(column.state[place] for column, place in path)
    room = max(MOST_ROWS, len(found))
    for place in range(room):
        found |= dict.fromkeys(c.state[place] for c in stage.columns if place < len(c.state))
    found |= dict.fromkeys(state for column in stage.columns for state in column.tried[:room])
    return sorted(map(int, list(found)[:room]))


def _places(points: list[Point | None]) -> dict[str, Any]:
    return {axis: [point and point[i] for point in points] for i, axis in enumerate("xy")}


def _label(point: Point, cost: float, colour: str) -> dict[str, Any]:
    font = {"size": 11, "color": "white" if colour == theme.BLUE else theme.INK}
    look = {"showarrow": False, "bgcolor": colour, "font": font, "borderpad": 0}
    return {"x": point[0], "y": point[1], "text": f" {cost:,.0f} "} | look
