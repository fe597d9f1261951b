"""The trellis of forward dynamic programming (DP).

Each column is an hour, and each row is a state: a combination of units that are on. A node shows
the lowest cost to reach its state in its hour, and an edge shows the state that it came from.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from sfuc.common.phrases import money
from sfuc.explain.stages.trellis import state_name
from sfuc.figures import theme
from sfuc.records.textbook import Trellis

MAX_STATES_SHOWN = 12  # unless the cheapest path alone visits more
_MAX_LABELLED_HOURS = 10  # with more hours, a node has no room for its cost
_MAX_HOURS_WITH_LARGE_NODES = 48

# The line of each kind of edge, from the back to the front. A path survives if it leads to a
# state that is kept in the latest hour.
_EDGE_STYLES = {
    "Dead end": {"color": theme.GREY, "width": 1, "dash": "dot"},
    "Surviving path": {"color": theme.BLUE, "width": 1.5, "dash": "solid"},
    "Cheapest path": {"color": theme.ORANGE, "width": 4, "dash": "solid"},
}
# The marker of each kind of node. A state is dropped by the limit on the number of paths, and is
# unreachable if it could serve the hour but no feasible transition leads to it.
_NODE_STYLES = {
    "Kept": {"symbol": "circle", "color": theme.BLUE},
    "Dropped": {"symbol": "circle", "color": theme.GREY},
    "Unreachable": {"symbol": "x", "color": theme.VERMILION},
}


class _TrellisNode(NamedTuple):
    hour: int  # counted from 1
    row: int  # of the figure
    cost: float | None  # $ to reach it; ``None`` if it is unreachable
    kind: str  # a key of ``_NODE_STYLES``
    on_cheapest_path: bool = False


class _TrellisEdge(NamedTuple):
    hour: int  # in which it arrives, counted from 1
    from_row: int
    to_row: int
    kind: str  # a key of ``_EDGE_STYLES``


def trellis_figure(stage: Trellis, hour: int | None = None, *, height: int = 320) -> go.Figure:
    """Draw the trellis as it stands after one hour. Of many states, only the cheapest are shown.

    Args:
        stage: The DP stage.
        hour: The latest hour to draw, counted from 1. By default, the end of the horizon.
        height: Pixels.
    """
    hours = len(stage.columns)
    states = _states_shown(stage)
    nodes, edges = _nodes_and_edges(stage, hour or hours, states)

    traces, cost_labels = [], []
    for kind in _EDGE_STYLES:
        edges_of_kind = [edge for edge in edges if edge.kind == kind]
        if edges_of_kind:
            traces.append(_edge_trace(kind, edges_of_kind))
    for kind in _NODE_STYLES:
        nodes_of_kind = [node for node in nodes if node.kind == kind]
        if nodes_of_kind:
            traces.append(_node_trace(kind, nodes_of_kind, hours))
        if hours <= _MAX_LABELLED_HOURS:
            cost_labels += [_cost_label(node) for node in nodes_of_kind if node.cost is not None]
    return theme.new_figure(
        traces,
        x=theme.hour_axis(hours),
        y=_state_axis(stage, states, height),
        height=height,
        showlegend=True,
        annotations=cost_labels,
    )


def _states_shown(stage: Trellis) -> list[int]:
    """The indices of the states that get a row, in ascending order.

    The cheapest path's states are chosen first, then each hour's cheapest state, each hour's
    second cheapest, and so on. Unreachable states fill any rows that are left.
    """
    path = zip(stage.columns, stage.places(len(stage.columns)), strict=True)
    candidates = [column.state[place] for column, place in path]
    row_count = max(MAX_STATES_SHOWN, len(set(candidates)))
    for place in range(row_count):
        candidates += [column.state[place] for column in stage.columns if place < len(column.state)]
    for column in stage.columns:
        candidates += list(column.tried[:row_count])
    distinct = list(dict.fromkeys(candidates))
    return sorted(int(state) for state in distinct[:row_count])


def _nodes_and_edges(
    stage: Trellis, latest_hour: int, states: list[int]
) -> tuple[list[_TrellisNode], list[_TrellisEdge]]:
    """Walk back from ``latest_hour`` to hour 1, and collect what is drawn for those ``states``.

    A *place* is an index into one hour's column, which lists the states reached, cheapest first.
    """
    row_of = {state: row for row, state in enumerate(states)}
    cheapest_places = stage.places(latest_hour)
    surviving_places = np.arange(stage.columns[latest_hour - 1].kept)
    nodes, edges = [], []
    for hour in range(latest_hour, 0, -1):
        column = stage.columns[hour - 1]
        for state in np.setdiff1d(np.intersect1d(column.tried, states), column.state):
            nodes.append(_TrellisNode(hour=hour, row=row_of[state], cost=None, kind="Unreachable"))

        for place in np.flatnonzero(np.isin(column.state, states)):
            row = row_of[column.state[place]]
            is_kept = place < column.kept or hour == len(stage.columns)
            is_cheapest = place == cheapest_places[hour - 1]
            nodes.append(
                _TrellisNode(
                    hour=hour,
                    row=row,
                    cost=column.total[place],
                    kind="Kept" if is_kept else "Dropped",
                    on_cheapest_path=is_cheapest,
                )
            )
            if hour == 1:
                continue
            origin = stage.columns[hour - 2].state[column.came_from[place]]
            if origin in row_of:
                kind = _edge_kind(is_cheapest, survives=place in surviving_places)
                edges.append(_TrellisEdge(hour, from_row=row_of[origin], to_row=row, kind=kind))
        surviving_places = np.unique(column.came_from[surviving_places])
    return nodes, edges


def _edge_kind(is_cheapest: bool, *, survives: bool) -> str:
    if is_cheapest:
        return "Cheapest path"
    return "Surviving path" if survives else "Dead end"


def _edge_trace(kind: str, edges: Sequence[_TrellisEdge]) -> theme.Trace:
    x: list[int | None] = []
    y: list[int | None] = []
    for edge in edges:
        x += [edge.hour - 1, edge.hour, None]  # None breaks the line
        y += [edge.from_row, edge.to_row, None]
    return {
        "name": kind,
        "x": x,
        "y": y,
        "mode": "lines",
        "line": _EDGE_STYLES[kind],
        "hoverinfo": "skip",
    }


def _node_trace(kind: str, nodes: Sequence[_TrellisNode], hours: int) -> theme.Trace:
    size = 8 if hours <= _MAX_HOURS_WITH_LARGE_NODES else 4
    return {
        "name": kind,
        "x": [node.hour for node in nodes],
        "y": [node.row for node in nodes],
        "mode": "markers",
        "marker": {**_NODE_STYLES[kind], "size": size},
        "hovertext": [_hover_text(node) for node in nodes],
        "hovertemplate": "Hour %{x}: %{hovertext}<extra></extra>",
    }


def _hover_text(node: _TrellisNode) -> str:
    if node.cost is None:
        return "no feasible transition leads here"
    return theme.literal(money(node.cost))


def _cost_label(node: _TrellisNode) -> dict[str, object]:
    """An annotation that covers the node with its cost."""
    colour = theme.ORANGE if node.on_cheapest_path else _NODE_STYLES[node.kind]["color"]
    return {
        "x": node.hour,
        "y": node.row,
        "text": f" {node.cost:,.0f} ",
        "font": {"size": 11, "color": "white" if colour == theme.BLUE else theme.INK},
        "bgcolor": colour,
        "borderpad": 0,
        "showarrow": False,
    }


def _state_axis(stage: Trellis, states: list[int], height: int) -> theme.Axis:
    """The states' names, leaving some out if they would overlap."""
    label_px, plot_px = 13, max(height - 80, 1)
    step = 1 + len(states) * label_px // plot_px
    return {
        "tickvals": list(range(0, len(states), step)),
        "ticktext": [state_name(stage.states[state]) for state in states[::step]],
        "tickfont": {"size": 12},
        "range": [-0.6, len(states) - 0.4],
    }
