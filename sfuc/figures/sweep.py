"""The figure of a sensitivity sweep: cost, or another total, against the quantity swept."""

from collections.abc import Sequence
from itertools import pairwise
from textwrap import wrap

import plotly.graph_objects as go

from sfuc.common.phrases import listing
from sfuc.figures import theme
from sfuc.whatif.sweeps import QUANTITIES, SweepPoint

# The axis title and colour of each attribute of a ``SweepPoint`` that can be drawn instead of cost.
_TOTALS = {
    "emissions": ("CO2 (t)", theme.GREY),
    "curtailed": ("Curtailed (MWh)", theme.ORANGE),
    "shed": ("Load shed (MWh)", theme.VERMILION),
}
# The legend text, symbol and colour of each status that has no schedule.
_NO_SCHEDULE = {
    "infeasible": ("Infeasible", "x", theme.VERMILION),
    "unknown": ("No schedule found", "circle-open", theme.ORANGE),
}
_SIZE_ON_HOVER = "%{x:,.4~f}"
_HOVER_LINE_LENGTH = 60  # characters


def sweep_figure(
    points: Sequence[SweepPoint], quantity: str, *, height: int = 380, show: str = "cost"
) -> go.Figure:
    """Draw the outcome of ``sfuc.whatif.sweep``.

    Args:
        points: The sweep's points.
        quantity: The name of the quantity that was swept, such as ``load``.
        height: Pixels.
        show: What the y axis shows: ``cost``, ``emissions``, ``curtailed``, ``shed`` or
            ``worth``. The last is the marginal value: the saving from one point to the next,
            divided by the distance between them.
    """
    choices = ["cost", "worth", *_TOTALS]
    if show not in choices:
        raise ValueError(f"show must be {listing(choices, last='or')}, not {show!r}")
    x_title, unit = QUANTITIES[quantity].axis, QUANTITIES[quantity].unit
    unit_suffix = theme.literal(unit if unit == "%" else f" {unit}")
    if show == "cost":
        return _cost_figure(points, x_title, unit_suffix, height)
    if show == "worth":
        trace = _marginal_value_bars(points, f"Marginal value ($ per {unit})", unit_suffix)
    else:
        trace = _total_line(points, show, unit_suffix)
    y_axis = {
        "title": {"text": trace["name"]},
        "rangemode": "normal" if show == "emissions" else "tozero",
    }
    return theme.new_figure([trace], x=x_title, y=y_axis, height=height)


def _total_line(points: Sequence[SweepPoint], attribute: str, unit_suffix: str) -> theme.Trace:
    title, colour = _TOTALS[attribute]
    return {
        "name": title,
        "x": [point.size for point in points],
        "y": [getattr(point, attribute) for point in points],
        "mode": "lines+markers",
        "line": {"color": colour},
        "hovertemplate": _SIZE_ON_HOVER + unit_suffix + ": %{y:,.1f}<extra></extra>",
    }


def _marginal_value_bars(points: Sequence[SweepPoint], name: str, unit_suffix: str) -> theme.Trace:
    """A bar between each two neighbouring points that both have a schedule."""
    centres, widths, values, intervals = [], [], [], []
    for low, high in pairwise(sorted(points, key=lambda point: point.size)):
        step = high.size - low.size
        if low.total_cost is None or high.total_cost is None or step <= 0:
            continue
        centres.append((low.size + high.size) / 2)
        widths.append(0.94 * step)  # leaves a gap between the bars
        values.append((low.total_cost - high.total_cost) / step)
        intervals.append(f"{low.size:,g} to {high.size:,g}{unit_suffix}")
    return {
        "type": "bar",
        "name": name,
        "x": centres,
        "y": values,
        "width": widths,
        "marker": {"color": theme.GREEN},
        "customdata": intervals,
        "hovertemplate": "%{customdata}: %{y:$,.2f} each, over the horizon<extra></extra>",
    }


def _cost_figure(
    points: Sequence[SweepPoint], x_title: str, unit_suffix: str, height: int
) -> go.Figure:
    """Total cost and lower bound. Points that have no schedule are marked along the top."""
    costs = [point.total_cost for point in points]
    cost_line = {
        "name": "Total cost",
        "x": [point.size for point in points],
        "y": costs,
        "mode": "lines+markers",
        "line": {"color": theme.BLUE},
        "marker": {"size": 8},
        "hovertemplate": _SIZE_ON_HOVER + unit_suffix + ": %{y:$,.2f}<extra></extra>",
    }
    traces = [cost_line]
    if any(point.lower_bound is not None for point in points):
        traces.append(
            {
                **cost_line,
                "name": "Lower bound",
                "y": [point.lower_bound for point in points],
                "mode": "lines",
                "line": {"color": theme.GREY, "dash": "dot"},
            }
        )
    for status in _NO_SCHEDULE:
        failed = [point for point in points if point.status == status]
        if failed:
            traces.append(_no_schedule_markers(failed, status, unit_suffix))
    return theme.new_figure(
        traces,
        x=x_title,
        y={"title": {"text": "Total cost"}, **theme.dollar_axis(costs)},
        yaxis2={"overlaying": "y", "range": [0, 1], "visible": False, "fixedrange": True},
        height=height,
        showlegend=True,
    )


def _no_schedule_markers(
    points: Sequence[SweepPoint], status: str, unit_suffix: str
) -> theme.Trace:
    """Markers near the top of a hidden axis from 0 to 1, with the reason on hover."""
    name, symbol, colour = _NO_SCHEDULE[status]
    reasons = [
        "<br>".join(theme.literal(line) for line in wrap(point.problem, _HOVER_LINE_LENGTH))
        for point in points
    ]
    return {
        "name": name,
        "x": [point.size for point in points],
        "y": [0.95] * len(points),
        "yaxis": "y2",
        "mode": "markers",
        "marker": {"symbol": symbol, "size": 12, "color": colour},
        # A line down to the axis, so that the marker's height is not read as a cost.
        "error_y": {"type": "constant", "value": 1, "width": 0, "color": theme.FAINT},
        "text": reasons,
        "hovertemplate": _SIZE_ON_HOVER + unit_suffix + ": %{text}<extra></extra>",
    }
