"""The commitment heatmap: which unit runs in which hour, and what changed or is wrong."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from sfuc.case import Case
from sfuc.checker import Violation
from sfuc.common.arrays import Bools
from sfuc.figures import theme

Cells: TypeAlias = ArrayLike | pd.DataFrame  # units by hours
Order = Literal["case", "hours_on", "size", "marked"]

_LONGEST_LABEL = 22
_MOST_MARKS = 3000  # of one kind; a browser stalls on many more, and each is under a pixel high
_FILLS = (theme.FAINT, theme.BLUE, theme.ORANGE, theme.SKY)  # off, on, switched off, switched on
_OTHER_SYMBOLS = ("circle", "diamond", "star", "hexagon")


def commitment_figure(
    case: Case,
    commitment: Cells,
    *,
    before: Cells | None = None,
    violations: Iterable[Violation] = (),
    marks: Mapping[str, Cells] | None = None,
    power: Cells | None = None,
    rows: Sequence[int] | None = None,
    selected: tuple[str, int] | None = None,
    decided: int | None = None,
    clickable: bool = False,
    change_labels: tuple[str, str] = ("Switched on", "Switched off"),
    height: int | None = None,
) -> go.Figure:
    """Units by hours. Every table has the case's shape.

    Cells that differ from ``before`` get a triangle, those in ``violations`` a cross, and pins a
    square. ``marks`` adds other flags by their legend text. ``power`` shows on hover. ``rows``
    picks and orders units by index (see ``unit_rows``). ``selected`` is a (unit, hour) to outline.
    The hours after the first ``decided`` are veiled.
    ``clickable`` lays an unseen point on each cell, with [unit index, hour] as its custom data.
    """
    shown = list(range(len(case.units)) if rows is None else rows)
    labels = np.array([theme.literal(case.unit_names[j]) for j in shown], dtype=object)
    on = np.asarray(commitment, dtype=bool)[shown]
    changed = np.zeros_like(on) if before is None else on != np.asarray(before, dtype=bool)[shown]
    height = height or min(max(26 * len(shown), 110), 460) + 80
    row_px = (height - 80) / max(len(shown), 1)
    size = float(np.clip(min(0.62 * row_px, 320 / case.hours), 4, 12))

    hover = "%{y}, hour %{x}" + ("" if power is None else ": %{text:,.1f} MW") + "<extra></extra>"
    output = None if power is None else np.asarray(power, dtype=np.float32)[shown]
    traces: list[dict[str, Any]] = [
        theme.grid(on + 2 * changed, labels.tolist(), _FILLS, 1.5 if row_px >= 7 else 0)
        | ({"hoverinfo": "skip"} if clickable else {"hovertemplate": hover, "text": output}),
        _key("On", "square", theme.BLUE),
        _key("Off", "square", "rgba(138,143,152,0.35)"),
    ]
    flags = [
        (change_labels[0], changed & on, "triangle-up", theme.SKY),
        (change_labels[1], changed & ~on, "triangle-down", theme.ORANGE),
        ("Pinned", _pinned(case)[shown], "square-dot", "white"),
        *(
            (theme.literal(name), np.asarray(cells, dtype=bool)[shown], symbol, "white")
            for (name, cells), symbol in zip((marks or {}).items(), _OTHER_SYMBOLS, strict=False)
        ),
        ("Breaks a rule", violating_cells(case, violations)[shown], "x", theme.VERMILION),
    ]
    for name, cells, symbol, colour in flags:
        if cells.any():
            trace = _key(name, symbol, colour)
            if cells.sum() <= _MOST_MARKS:
                trace |= _points(cells, labels)
            rim = "white" if symbol == "x" else theme.INK
            trace["marker"] |= {"size": size, "line": {"color": rim, "width": size / 9}}
            traces.append(trace)
    if clickable:
        unseen = {"marker": {"opacity": 0}}
        traces.append(
            _points(np.ones_like(on), labels)
            | {"name": "cells", "mode": "markers", "showlegend": False, "hovertemplate": hover}
            | {"selected": unseen, "unselected": unseen, **unseen}
            | {"text": None if output is None else output.ravel().astype(float).round(1).tolist()}
            | {"customdata": [[j, k + 1] for j in shown for k in range(case.hours)]}
        )
    figure = theme.new_figure(
        traces,
        x=theme.hour_axis(case.hours) | {"fixedrange": clickable},
        y=_unit_axis([case.unit_names[j] for j in shown], row_px) | {"fixedrange": clickable},
        height=height,
        hovermode="closest",
        hoverdistance=-1 if clickable else 20,
    )
    figure.layout.legend.update(itemsizing="constant", itemclick=False, itemdoubleclick=False)
    longest = max((len(case.unit_names[j]) for j in shown), default=0)
    figure.layout.margin.l = 18 + 7 * min(longest, _LONGEST_LABEL)
    place = {case.unit_names[j]: row for row, j in enumerate(shown)}
    if selected is not None and selected[0] in place:
        x, y = selected[1], place[selected[0]]
        box = {"x0": x - 0.5, "x1": x + 0.5, "y0": y - 0.5, "y1": y + 0.5, "type": "rect"}
        rims = ({"color": theme.INK, "width": 5}, {"color": theme.YELLOW, "width": 2.5})
        figure.layout.shapes = [{**box, "line": rim} for rim in rims]
    if decided is not None and decided < case.hours:
        label = {"text": "Not decided yet" if decided <= 0.75 * case.hours else ""}
        veil = {"fillcolor": theme.GREY, "opacity": 0.45, "line_width": 0}
        figure.add_vrect(decided + 0.5, case.hours + 0.5, label=label, **veil)
    return figure


def unit_rows(
    case: Case,
    commitment: Cells,
    *,
    marked: Cells | None = None,
    search: str = "",
    order: Order = "case",
    hide_idle: bool = False,
) -> list[int]:
    """Indices of the units whose names hold ``search``, in the ``order`` asked for.

    ``marked`` flags cells of interest. An idle unit never runs and has none.
    """
    hours_on = np.asarray(commitment, dtype=bool).sum(axis=1)
    flagged = np.zeros_like(hours_on) if marked is None else np.asarray(marked).sum(axis=1)
    weight = {
        "case": np.zeros_like(hours_on),
        "hours_on": hours_on,
        "size": np.array([unit.p_max for unit in case.units]),
        "marked": flagged,
    }[order]
    wanted = search.strip().casefold()
    return [
        j
        for j in np.argsort(-weight, kind="stable").tolist()
        if wanted in case.unit_names[j].casefold() and (not hide_idle or hours_on[j] or flagged[j])
    ]


def marked_cells(
    case: Case, commitment: Cells, before: Cells | None, violations: Iterable[Violation]
) -> Bools:
    """The cells that get a triangle or a cross."""
    cells = violating_cells(case, violations)
    if before is not None:
        cells |= np.asarray(commitment, dtype=bool) != np.asarray(before, dtype=bool)
    return cells


def violating_cells(case: Case, violations: Iterable[Violation]) -> Bools:
    """The cells that violations name. Those of the whole system, such as reserve, name none."""
    named = ((v.unit, hour) for v in violations if v.unit is not None for hour in v.hours)
    return _cells(case, named)


def _pinned(case: Case) -> Bools:
    return _cells(case, ((pin.unit, pin.hour) for pin in case.pins))


def _cells(case: Case, named: Iterable[tuple[str, int]]) -> Bools:
    row = {name: j for j, name in enumerate(case.unit_names)}
    cells = np.zeros((len(row), case.hours), dtype=bool)
    for unit, hour in named:
        cells[row[unit], int(hour) - 1] = True
    return cells


def _points(cells: Bools, labels: np.ndarray) -> dict[str, Any]:
    rows, columns = np.nonzero(cells)
    return {"x": (columns + 1).tolist(), "y": labels[rows].tolist()}


def _key(name: str, symbol: str, colour: str) -> dict[str, Any]:
    """A trace with a legend entry and no points yet."""
    marker = {"symbol": symbol, "color": colour, "size": 12}
    empty = {"x": [None], "y": [None]}
    return {"name": name, "mode": "markers", "marker": marker, "hoverinfo": "skip", **empty}


def _unit_axis(names: list[str], row_px: float) -> dict[str, Any]:
    short = {
        theme.literal(name): theme.literal(name[: _LONGEST_LABEL - 1]) + "…"
        for name in names
        if len(name) > _LONGEST_LABEL
    }
    return {
        "type": "category",  # or units named 1, 2 and 10 would be placed as numbers
        "range": [len(names) - 0.5, -0.5],
        "dtick": int(np.ceil(11.5 / row_px)),
        "tickfont": {"size": 13 if row_px >= 16 else 11},
        "labelalias": short,
        "showgrid": False,
        "ticks": "",
    }
