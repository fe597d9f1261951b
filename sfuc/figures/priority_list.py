"""The priority list: the order of the units, and an hour's stack."""

import numpy as np
import plotly.graph_objects as go

from sfuc.case import Case
from sfuc.figures import theme
from sfuc.records.textbook import Stacking

_MOST_NAMED = 20


def priority_figure(
    case: Case, stage: Stacking, hour: int | None = None, *, height: int = 260
) -> go.Figure:
    """Each unit as wide as its capacity and as high as its full-load average cost, in order.

    With an ``hour``, those that run come first, and a line marks what they have to cover.
    """
    names = ("", "Stacked", "Passed over", "Not needed")
    kind = np.ones(len(case.units), dtype=int)
    if hour is not None:
        tables = stage.given, stage.commitment, stage.passed_over
        kind = np.select([table[:, hour - 1] for table in tables], [0, 1, 2], 3)
        names = ("Held on" if stage.name == "stacking" else "Own answer", *names[1:])
    rows = stage.order[np.argsort(kind[stage.order], kind="stable")]
    width = np.array([case.units[j].p_max for j in rows], dtype=float)
    middle, named = width.cumsum() - width / 2, len(rows) <= _MOST_NAMED
    labels = np.array([theme.literal(case.unit_names[j]) for j in rows], dtype=object)
    looks = (theme.GREEN, "."), (theme.BLUE, ""), (theme.ORANGE, "x"), (theme.GREY, "")
    traces = [
        {"type": "bar", "name": name, "x": middle[own].tolist(), "width": width[own].tolist()}
        | {"y": stage.average_cost[rows[own]].tolist(), "hovertext": labels[own].tolist()}
        | {"text": labels[own].tolist() if named else None, "textposition": "inside"}
        | {"insidetextanchor": "start", "textfont": {"color": "white"}}
        | {"hovertemplate": "%{hovertext}: %{y:$,.2f}/MWh<extra></extra>"}
        | {
            "marker": {
                "color": colour,
                "pattern": {"shape": shape, "fillmode": "overlay", "solidity": 0.1},
                "line": {"width": 1 if named else 0, "color": "white"},
            }
        }
        for number, (name, (colour, shape)) in enumerate(zip(names, looks, strict=True))
        if (own := kind[rows] == number).any()
    ]
    # One unit of last resort must not flatten all the others.
    top = min(stage.average_cost.max(), 4 * np.median(stage.average_cost))
    figure = theme.new_figure(
        traces,
        x={"title": {"text": "Capacity, MW", "standoff": 2}, "tickformat": ",~f"},
        y={"title": {"text": "Full load, &#36;/MWh"}}
        | ({"range": [0, 1.15 * top]} if stage.average_cost.min() >= 0 < top else {}),
        height=height,
        showlegend=hour is not None,
        barmode="overlay",
    )
    if hour is not None:
        label = "Demand + reserve" if case.reserve[hour - 1] else "Demand"
        side = "top left" if stage.need[hour - 1] > width.sum() / 2 else "top right"
        line = {"color": theme.VERMILION, "width": 2}
        figure.add_vline(
            stage.need[hour - 1], line=line, annotation_text=label, annotation_position=side
        )
    return figure
