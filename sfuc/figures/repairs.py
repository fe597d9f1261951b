"""Figures of the two stages in which SF deals with minimum up and down times.

The feasibility check ranks the units, and finds those whose minimum outputs fit under the demand.
The unit-based stage then repairs each violating unit with its cheapest feasible on/off pattern.
"""

import numpy as np
import plotly.graph_objects as go

from sfuc.case import Case
from sfuc.figures import theme
from sfuc.records import FeasibilityCheck, Lock, PatternDecision

_MAX_NAMED_UNITS = 20  # whose names fit along the axis
_MAX_LABEL_LENGTH = 10  # characters
_PATTERN_COLOURS = (theme.FAINT, theme.BLUE, theme.SKY)  # off, on, added


def ranking_figure(
    case: Case, stage: FeasibilityCheck, hour: int, *, height: int = 240
) -> go.Figure:
    """Draw the running total of the units' minimum outputs, in order of rank, against the demand.

    A unit is committable in the hour as long as that total stays within the demand.

    Args:
        case: The case that the stage solved.
        stage: The feasibility check.
        hour: The hour, counted from 1.
        height: Pixels.
    """
    k = hour - 1
    row_of = {name: j for j, name in enumerate(case.unit_names)}
    ranked = np.array([row_of[name] for name in stage.ranking])
    ranks = np.arange(1, len(ranked) + 1)
    labels = np.array([theme.literal(name) for name in stage.ranking], dtype=object)
    held_off = stage.hourly.lock[ranked, k] >= Lock.PINNED_OFF  # the locks that keep a unit off
    committable = stage.committable[ranked, k]
    minimum_output = np.where(held_off, 0, [case.units[j].p_min for j in ranked])

    traces = []
    for name, chosen, colour, hatch in (
        ("Committable", committable, theme.BLUE, ""),
        ("Does not fit", ~committable & ~held_off, theme.ORANGE, "/"),
        ("Held off", held_off, theme.GREY, "x"),
    ):
        if not chosen.any():
            continue
        traces.append(
            {
                "type": "bar",
                "name": name,
                "x": ranks[chosen].tolist(),
                "y": minimum_output.cumsum()[chosen].tolist(),
                "marker": {"color": colour, "pattern": {"shape": hatch}, "line": {"width": 0}},
                "hovertext": labels[chosen].tolist(),
                "hovertemplate": "Rank %{x}, %{hovertext}: %{y:,.1f} MW so far<extra></extra>",
            }
        )

    show_names = len(ranked) <= _MAX_NAMED_UNITS
    x_axis: theme.Axis = {"title": {"text": "Ranking, top first", "standoff": 2}}
    if show_names:
        x_axis["tickvals"] = ranks.tolist()
        x_axis["ticktext"] = [_short_label(name) for name in stage.ranking]
    net_load = case.demand[k] - case.renewable_min[k]
    figure = theme.new_figure(
        traces,
        x=x_axis,
        y={
            "title": {"text": "Cumulative minimum<br>output, MW"},
            "tickformat": theme.MW_FORMAT,
            "range": [0, 1.2 * max(net_load, minimum_output.sum(), 1.0)],
        },
        height=height,
        showlegend=True,
        barmode="overlay",
        bargap=0.2 if show_names else 0,
    )
    figure.add_hline(
        net_load,
        line={"color": theme.VERMILION, "width": 2},
        annotation_text="Demand less renewables" if case.renewable_min[k] else "Demand",
        annotation_position="top left",
    )
    return figure


def patterns_figure(decision: PatternDecision) -> go.Figure:
    """Draw one unit's on/off pattern before its repair, the chosen pattern and the alternatives.

    Args:
        decision: The unit-based stage's decision for that unit. The hours that each of its
            patterns adds are marked by triangles.
    """
    patterns = {"Before": decision.before}
    if decision.chosen:
        patterns["Chosen"] = decision.chosen.on
        for number, alternative in enumerate(decision.rivals, 1):
            patterns[f"Alternative {number}"] = alternative.on
    labels = list(patterns)
    on = np.array(list(patterns.values()))  # (patterns, hours)
    added = on & ~on[0]

    heatmap = theme.state_heatmap(on.astype(int) + added, labels, _PATTERN_COLOURS, row_gap=3)
    heatmap["hovertemplate"] = "%{y}, hour %{x}<extra></extra>"
    rows, columns = np.nonzero(added)
    triangles = {
        "name": "Added",
        "x": (columns + 1).tolist(),
        "y": [labels[row] for row in rows],
        "mode": "markers",
        "marker": {"symbol": "triangle-up", "color": theme.INK, "size": 7},
        "hoverinfo": "skip",
    }
    return theme.new_figure(
        [heatmap, triangles],
        x={**theme.hour_axis(on.shape[1]), "title": None},
        y={"range": [len(on) - 0.5, -0.5], "showgrid": False, "ticks": "", "dtick": 1},
        height=21 * len(on) + 30,
        margin={"l": 8, "r": 8, "t": 0, "b": 4},
        showlegend=False,
    )


def _short_label(name: str) -> str:
    if len(name) > _MAX_LABEL_LENGTH:
        name = name[: _MAX_LABEL_LENGTH - 1] + "…"
    return theme.literal(name)
