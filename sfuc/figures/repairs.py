"""The feasibility check's ranking, and a unit's rival patterns."""

import numpy as np
import plotly.graph_objects as go

from sfuc.case import Case
from sfuc.figures import theme
from sfuc.records import FeasibilityCheck, Lock, PatternDecision

_MOST_NAMED = 20  # units whose names fit along the axis


def ranking_figure(
    case: Case, stage: FeasibilityCheck, hour: int, *, height: int = 240
) -> go.Figure:
    """Minimum outputs piled up in order of rank, against what the hour can take."""
    k, row = hour - 1, {name: j for j, name in enumerate(case.unit_names)}
    ranked = np.array([row[name] for name in stage.ranking])
    held_off = stage.hourly.lock[ranked, k] >= Lock.PINNED_OFF
    size = np.array([case.units[j].p_min for j in ranked]) * ~held_off
    committable, places = stage.committable[ranked, k], np.arange(1, len(ranked) + 1)
    names = np.array([theme.literal(name) for name in stage.ranking], dtype=object)
    room = case.demand[k] - case.renewable_min[k]
    traces = [
        {
            "type": "bar",
            "name": name,
            "x": places[chosen].tolist(),
            "y": size.cumsum()[chosen].tolist(),
            "hovertext": names[chosen].tolist(),
            "hovertemplate": "Rank %{x}, %{hovertext}: %{y:,.1f} MW so far<extra></extra>",
            "marker": {"color": colour, "pattern": {"shape": shape}, "line": {"width": 0}},
        }
        for name, chosen, colour, shape in (
            ("Committable", committable, theme.BLUE, ""),
            ("Does not fit", ~committable & ~held_off, theme.ORANGE, "/"),
            ("Held off", held_off, theme.GREY, "x"),
        )
        if chosen.any()
    ]
    named = len(ranked) <= _MOST_NAMED
    short = [theme.literal(name if len(name) <= 10 else f"{name[:9]}…") for name in stage.ranking]
    figure = theme.new_figure(
        traces,
        x={"title": {"text": "Ranking, top first", "standoff": 2}}
        | ({"tickvals": places.tolist(), "ticktext": short} if named else {}),
        y={"title": {"text": "Minimums so far, MW"}, "tickformat": ",~f"}
        | {"range": [0, 1.2 * max(room, size.sum(), 1.0)]},
        height=height,
        showlegend=True,
        barmode="overlay",
        bargap=0.2 if named else 0,
    )
    line = {"color": theme.VERMILION, "width": 2}
    label = "Demand less renewables" if case.renewable_min[k] else "Demand"
    figure.add_hline(room, line=line, annotation_text=label, annotation_position="top left")
    return figure


def patterns_figure(decision: PatternDecision) -> go.Figure:
    """The unit's pattern before, the chosen one and its rivals, with the hours that each adds."""
    patterns = [decision.chosen, *decision.rivals] if decision.chosen else []
    labels = ["Before", "Chosen", *(f"Rival {n}" for n in range(1, len(patterns)))]
    on = np.array([decision.before, *(pattern.on for pattern in patterns)])
    added, labels = on & ~on[0], labels[: len(on)]
    rows, hours = np.nonzero(added)
    traces = [
        theme.grid(on.astype(int) + added, labels, (theme.FAINT, theme.BLUE, theme.SKY), 3)
        | {"hovertemplate": "%{y}, hour %{x}<extra></extra>"},
        {"name": "Added", "x": (hours + 1).tolist(), "y": [labels[row] for row in rows]}
        | {"mode": "markers", "hoverinfo": "skip"}
        | {"marker": {"symbol": "triangle-up", "color": theme.INK, "size": 7}},
    ]
    return theme.new_figure(
        traces,
        x=theme.hour_axis(on.shape[1]) | {"title": None},
        y={"range": [len(on) - 0.5, -0.5], "showgrid": False, "ticks": "", "dtick": 1},
        height=21 * len(on) + 30,
        margin={"l": 8, "r": 8, "t": 0, "b": 4},
        showlegend=False,
    )
