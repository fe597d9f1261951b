"""The commitment heatmap: which unit is on in which hour, with changes and violations marked."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from sfuc.case import Case
from sfuc.checker import Violation
from sfuc.common.arrays import Bools
from sfuc.figures import theme

UnitHourTable: TypeAlias = ArrayLike | pd.DataFrame  # (units, hours)
Order = Literal["case", "hours_on", "size", "marked"]

_MAX_LABEL_LENGTH = 22  # characters of a unit's name
_MAX_MARKERS = 3000  # of one kind; a browser stalls on many more, and each is under a pixel high
_MARGINS_PX = 80  # above and below the rows, for the legend and the hour axis
# In the order of ``on + 2 * changed``: off, on, switched off, switched on.
_STATE_COLOURS = (theme.FAINT, theme.BLUE, theme.ORANGE, theme.SKY)
_EXTRA_SYMBOLS = ("circle", "diamond", "star", "hexagon")  # for the caller's own marks


class _Marking(NamedTuple):
    """One kind of marker, and the unit-hours that get it."""

    name: str
    where: Bools  # (all units of the case, hours)
    symbol: str
    colour: str


def commitment_figure(
    case: Case,
    commitment: UnitHourTable,
    *,
    before: UnitHourTable | None = None,
    violations: Iterable[Violation] = (),
    marks: Mapping[str, UnitHourTable] | None = None,
    power: UnitHourTable | None = None,
    rows: Sequence[int] | None = None,
    selected: tuple[str, int] | None = None,
    decided: int | None = None,
    clickable: bool = False,
    change_labels: tuple[str, str] = ("Switched on", "Switched off"),
    height: int | None = None,
) -> go.Figure:
    """Draw a commitment as a heatmap of units by hours. The case's pins are marked by squares.

    Every table is (units, hours), with a row for each unit of the case.

    Args:
        case: The system and its load.
        commitment: 1 where a unit is on.
        before: A previous commitment. Unit-hours that differ from it get a triangle.
        violations: The unit-hours that these name get a cross.
        marks: Up to four further tables of flags to mark, by their text in the legend.
        power: Output in MW, which is shown on hover.
        rows: The indices of the units to show, from the top down (see ``unit_rows``).
        selected: A unit's name and an hour, counted from 1, to outline.
        decided: How many hours have been decided. Later hours are greyed out.
        clickable: Whether to put an invisible point on each cell, so that Plotly reports clicks.
            Its custom data is [unit index, hour].
        change_labels: The legend's text for unit-hours switched on and switched off.
        height: Pixels. By default it follows the number of rows.
    """
    shown = list(range(len(case.units)) if rows is None else rows)
    names = [case.unit_names[j] for j in shown]
    labels = np.array([theme.literal(name) for name in names], dtype=object)
    height = height or min(max(26 * len(shown), 110), 460) + _MARGINS_PX
    row_px = (height - _MARGINS_PX) / max(len(shown), 1)

    on = np.asarray(commitment, dtype=bool)
    changed = _changed_unit_hours(on, before)
    shown_power = None if power is None else np.asarray(power, dtype=np.float32)[shown]
    heatmap = theme.state_heatmap(
        (on + 2 * changed)[shown],
        labels.tolist(),
        _STATE_COLOURS,
        row_gap=1.5 if row_px >= 7 else 0,
    )
    if clickable:
        heatmap.update(hoverinfo="skip")  # the click targets carry the hover text
    else:
        heatmap.update(hovertemplate=_hover_template(shown_power), text=shown_power)
    traces = [
        heatmap,
        _legend_entry("On", "square", theme.BLUE),
        _legend_entry("Off", "square", "rgba(138,143,152,0.35)"),
    ]

    on_label, off_label = change_labels
    markings = [
        _Marking(on_label, changed & on, "triangle-up", theme.SKY),
        _Marking(off_label, changed & ~on, "triangle-down", theme.ORANGE),
        _Marking("Pinned", _pinned_unit_hours(case), "square-dot", "white"),
        *_extra_markings(marks or {}),
        _Marking(
            "Violates a constraint", _violating_unit_hours(case, violations), "x", theme.VERMILION
        ),
    ]
    marker_px = float(np.clip(min(0.62 * row_px, 320 / case.hours), 4, 12))
    for marking in markings:
        if marking.where[shown].any():
            traces.append(_marker_trace(marking, shown, labels, marker_px))
    if clickable:
        traces.append(_click_targets(shown, labels, case.hours, shown_power))

    figure = theme.new_figure(
        traces,
        x={**theme.hour_axis(case.hours), "fixedrange": clickable},
        y={**_unit_axis(names, row_px), "fixedrange": clickable},
        height=height,
        hovermode="closest",
        hoverdistance=-1 if clickable else 20,  # -1 finds the nearest point at any distance
    )
    figure.layout.legend.update(itemsizing="constant", itemclick=False, itemdoubleclick=False)
    longest_name = max((len(name) for name in names), default=0)
    figure.layout.margin.l = 18 + 7 * min(longest_name, _MAX_LABEL_LENGTH)
    if selected is not None:
        unit, hour = selected
        if unit in names:
            _outline_cell(figure, row=names.index(unit), hour=hour)
    if decided is not None and decided < case.hours:
        _grey_out_undecided_hours(figure, decided, case.hours)
    return figure


def unit_rows(
    case: Case,
    commitment: UnitHourTable,
    *,
    marked: UnitHourTable | None = None,
    search: str = "",
    order: Order = "case",
    hide_idle: bool = False,
) -> list[int]:
    """Filter and sort the units, to give the ``rows`` of ``commitment_figure``.

    Args:
        case: The system and its load.
        commitment: 1 where a unit is on, (units, hours).
        marked: Flags on the unit-hours of interest, (units, hours).
        search: Text that a unit's name must contain, in capitals or not.
        order: ``case`` keeps the case's order. ``hours_on``, ``size`` (``p_max``) and ``marked``
            (the number of marked hours) each put the largest first.
        hide_idle: Whether to leave out units that are never on and never marked.

    Returns:
        The indices of the units to show, in order.
    """
    hours_on = np.asarray(commitment, dtype=bool).sum(axis=1)
    hours_marked = np.zeros_like(hours_on) if marked is None else np.asarray(marked).sum(axis=1)
    sort_keys = {
        "case": np.zeros_like(hours_on),
        "hours_on": hours_on,
        "size": np.array([unit.p_max for unit in case.units]),
        "marked": hours_marked,
    }
    text = search.strip().casefold()
    rows = []
    for j in np.argsort(-sort_keys[order], kind="stable").tolist():
        is_idle = not hours_on[j] and not hours_marked[j]
        if text in case.unit_names[j].casefold() and not (hide_idle and is_idle):
            rows.append(j)
    return rows


def marked_unit_hours(
    case: Case,
    commitment: UnitHourTable,
    before: UnitHourTable | None,
    violations: Iterable[Violation],
) -> Bools:
    """Find the unit-hours that the heatmap marks as changed or as violating a constraint.

    Args:
        case: The system and its load.
        commitment: 1 where a unit is on, (units, hours).
        before: The previous commitment, if there is one, (units, hours).
        violations: The violated constraints.

    Returns:
        Flags, (units, hours).
    """
    changed = _changed_unit_hours(np.asarray(commitment, dtype=bool), before)
    return _violating_unit_hours(case, violations) | changed


def _changed_unit_hours(on: Bools, before: UnitHourTable | None) -> Bools:
    if before is None:
        return np.zeros_like(on)
    return on != np.asarray(before, dtype=bool)


def _violating_unit_hours(case: Case, violations: Iterable[Violation]) -> Bools:
    """A violation of a system-wide constraint, such as reserve, names no unit and is left out."""
    unit_hours = [
        (violation.unit, hour)
        for violation in violations
        if violation.unit is not None
        for hour in violation.hours
    ]
    return _as_flags(case, unit_hours)


def _pinned_unit_hours(case: Case) -> Bools:
    return _as_flags(case, ((pin.unit, pin.hour) for pin in case.pins))


def _as_flags(case: Case, unit_hours: Iterable[tuple[str, int]]) -> Bools:
    """Flags of (units, hours), from pairs of a unit's name and an hour counted from 1."""
    row_of = {name: j for j, name in enumerate(case.unit_names)}
    flags = np.zeros((len(case.units), case.hours), dtype=bool)
    for unit, hour in unit_hours:
        flags[row_of[unit], int(hour) - 1] = True
    return flags


def _extra_markings(marks: Mapping[str, UnitHourTable]) -> list[_Marking]:
    return [
        _Marking(theme.literal(name), np.asarray(flags, dtype=bool), symbol, "white")
        for (name, flags), symbol in zip(marks.items(), _EXTRA_SYMBOLS, strict=False)
    ]


def _hover_template(power: np.ndarray | None) -> str:
    if power is None:
        return "%{y}, hour %{x}<extra></extra>"
    return "%{y}, hour %{x}: %{text:,.1f} MW<extra></extra>"


def _legend_entry(name: str, symbol: str, colour: str) -> theme.Trace:
    """A trace that appears in the legend but has no points."""
    return {
        "name": name,
        "x": [None],
        "y": [None],
        "mode": "markers",
        "marker": {"symbol": symbol, "color": colour, "size": 12},
        "hoverinfo": "skip",
    }


def _marker_trace(
    marking: _Marking, shown: list[int], labels: np.ndarray, marker_px: float
) -> theme.Trace:
    """The markers of one kind on the ``shown`` units; only its legend entry if too many."""
    trace = _legend_entry(marking.name, marking.symbol, marking.colour)
    flags = marking.where[shown]
    if flags.sum() <= _MAX_MARKERS:
        trace.update(_coordinates(flags, labels))
    outline = "white" if marking.symbol == "x" else theme.INK
    trace["marker"].update(size=marker_px, line={"color": outline, "width": marker_px / 9})
    return trace


def _click_targets(
    shown: list[int], labels: np.ndarray, hours: int, power: np.ndarray | None
) -> theme.Trace:
    """An invisible point on every cell of the heatmap. ``power`` is MW, (shown units, hours)."""
    invisible = {"opacity": 0}
    return {
        "name": "cells",
        **_coordinates(np.ones((len(shown), hours), dtype=bool), labels),
        "customdata": [[j, hour] for j in shown for hour in range(1, hours + 1)],
        "text": None if power is None else power.ravel().astype(float).round(1).tolist(),
        "hovertemplate": _hover_template(power),
        "mode": "markers",
        "marker": invisible,
        "selected": {"marker": invisible},
        "unselected": {"marker": invisible},
        "showlegend": False,
    }


def _coordinates(flags: Bools, labels: np.ndarray) -> theme.Trace:
    """The x and y of each flagged cell. ``labels`` names the rows of ``flags``."""
    rows, columns = np.nonzero(flags)
    return {"x": (columns + 1).tolist(), "y": labels[rows].tolist()}


def _unit_axis(names: list[str], row_px: float) -> theme.Axis:
    shortened = {
        theme.literal(name): theme.literal(name[: _MAX_LABEL_LENGTH - 1]) + "…"
        for name in names
        if len(name) > _MAX_LABEL_LENGTH
    }
    return {
        "type": "category",  # or units named 1, 2 and 10 would be placed as numbers
        "range": [len(names) - 0.5, -0.5],  # the first unit is at the top
        "dtick": int(np.ceil(11.5 / row_px)),  # skips labels that would overlap
        "tickfont": {"size": 13 if row_px >= 16 else 11},
        "labelalias": shortened,
        "showgrid": False,
        "ticks": "",
    }


def _outline_cell(figure: go.Figure, *, row: int, hour: int) -> None:
    """A yellow outline on a dark one, which stands out against every colour of the heatmap."""
    box = {"type": "rect", "x0": hour - 0.5, "x1": hour + 0.5, "y0": row - 0.5, "y1": row + 0.5}
    figure.layout.shapes = [
        {**box, "line": {"color": theme.INK, "width": 5}},
        {**box, "line": {"color": theme.YELLOW, "width": 2.5}},
    ]


def _grey_out_undecided_hours(figure: go.Figure, decided: int, hours: int) -> None:
    has_room_for_label = decided <= 0.75 * hours
    figure.add_vrect(
        decided + 0.5,
        hours + 0.5,
        label={"text": "Not decided yet" if has_room_for_label else ""},
        fillcolor=theme.GREY,
        opacity=0.45,
        line_width=0,
    )
