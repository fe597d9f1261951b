"""The priority list as a supply curve: the units in order of their full-load average cost."""

from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from sfuc.case import Case
from sfuc.common.arrays import Bools
from sfuc.figures import theme
from sfuc.records.textbook import Stacking

_MAX_NAMED_UNITS = 20  # with more, the bars are too narrow for a name


class _UnitGroup(NamedTuple):
    """Units that are drawn next to each other, in one style."""

    name: str
    members: Bools  # (units,)
    colour: str
    hatch: str = ""


def priority_figure(
    case: Case, stage: Stacking, hour: int | None = None, *, height: int = 260
) -> go.Figure:
    """Draw each unit as a bar as wide as its capacity and as high as its full-load average cost.

    Args:
        case: The case that the stage solved.
        stage: The stage that commits units from the top of the priority list.
        hour: An hour, counted from 1. The units that are on in that hour then come first, and a
            vertical line marks the capacity that they have to cover.
        height: Pixels.
    """
    groups = _unit_groups(stage, hour)
    # Each unit belongs to the first group that lists it, and keeps its priority within the group.
    group_of = np.argmax([group.members for group in groups], axis=0)
    units = stage.order[np.argsort(group_of[stage.order], kind="stable")]
    capacity = np.array([case.units[j].p_max for j in units], dtype=float)
    centre = capacity.cumsum() - capacity / 2
    labels = np.array([theme.literal(case.unit_names[j]) for j in units], dtype=object)
    show_names = len(units) <= _MAX_NAMED_UNITS

    traces = []
    for number, group in enumerate(groups):
        in_group = group_of[units] == number
        if not in_group.any():
            continue
        traces.append(
            {
                "type": "bar",
                "name": group.name,
                "x": centre[in_group].tolist(),
                "y": stage.average_cost[units[in_group]].tolist(),
                "width": capacity[in_group].tolist(),
                "text": labels[in_group].tolist() if show_names else None,
                "textposition": "inside",
                "insidetextanchor": "start",
                "textfont": {"color": "white"},
                "marker": {
                    "color": group.colour,
                    "pattern": {"shape": group.hatch, "fillmode": "overlay", "solidity": 0.1},
                    "line": {"width": 1 if show_names else 0, "color": "white"},
                },
                "hovertext": labels[in_group].tolist(),
                "hovertemplate": "%{hovertext}: %{y:$,.2f}/MWh<extra></extra>",
            }
        )
    figure = theme.new_figure(
        traces,
        x={"title": {"text": "Capacity, MW", "standoff": 2}, "tickformat": theme.MW_FORMAT},
        y=_average_cost_axis(stage),
        height=height,
        showlegend=hour is not None,
        barmode="overlay",
    )
    if hour is not None:
        requirement = stage.need[hour - 1]
        figure.add_vline(
            requirement,
            line={"color": theme.VERMILION, "width": 2},
            annotation_text="Demand + reserve" if case.reserve[hour - 1] else "Demand",
            annotation_position="top left" if requirement > capacity.sum() / 2 else "top right",
        )
    return figure


def _unit_groups(stage: Stacking, hour: int | None) -> list[_UnitGroup]:
    """The groups from left to right. Without an hour, all units are in one."""
    all_units = np.ones(len(stage.order), dtype=bool)
    if hour is None:
        return [_UnitGroup("Committed", all_units, theme.BLUE)]
    k = hour - 1
    # Lagrangian relaxation uses the list too, to add to the units that its prices have committed.
    already_on = "Held on" if stage.name == "stacking" else "On at these prices"
    return [
        _UnitGroup(already_on, stage.given[:, k], theme.GREEN, "."),
        _UnitGroup("Committed", stage.commitment[:, k], theme.BLUE),
        _UnitGroup("Skipped", stage.passed_over[:, k], theme.ORANGE, "x"),
        _UnitGroup("Not needed", all_units, theme.GREY),
    ]


def _average_cost_axis(stage: Stacking) -> theme.Axis:
    axis: theme.Axis = {"title": {"text": "Full-load average<br>cost, " + theme.literal("$/MWh")}}
    # One very expensive unit of last resort must not flatten all the others.
    highest_shown = min(stage.average_cost.max(), 4 * np.median(stage.average_cost))
    if stage.average_cost.min() >= 0 and highest_shown > 0:
        axis["range"] = [0, 1.15 * highest_shown]
    return axis
