"""The network in one hour, and how full its lines are in every hour."""

from collections import Counter
from typing import Any

import numpy as np
import plotly.graph_objects as go

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW
from sfuc.common.arrays import Floats, Ints
from sfuc.common.phrases import money, mw
from sfuc.explain import congestion
from sfuc.explain.congestion import FULL, OVERLOADED, STATES
from sfuc.figures import theme
from sfuc.figures.placing import bus_places, line_ends
from sfuc.records import Stage

MOST_ROWS = 12
_FEW_BUSES = 12  # up to here every figure is written out
_NAMED_BUSES = 150
_COLOURS = (theme.GREY, theme.SKY, theme.ORANGE, theme.VERMILION, theme.PURPLE)
_WIDTHS = (1.0, 2.0, 3.0, 5.0, 5.0)
_MARKS = {FULL: "diamond", OVERLOADED: "x"}
_ALONG = np.array([0.0, 0.25, 0.5, 0.7, 1.0])  # a line's mark is at the third, its arrow the fourth
_PRICES = [[0.0, "#3B6FB6"], [0.5, "#E4E1D8"], [1.0, "#B2182B"]]


def network_figure(
    case: Case,
    stage: Stage,
    *,
    hour: int | None = None,
    bus: str | None = None,
    height: int | None = None,
) -> go.Figure:
    """Buses by price and load, and lines by loading, for a stage that has ``resources``.

    ``hour`` is the most congested unless given, and ``bus`` is ringed. The last trace is the buses.
    """
    if not case.lines:
        raise ValueError("the case has no lines")
    if hour is not None and hour not in range(1, case.hours + 1):
        raise ValueError(f"hour must be from 1 to {case.hours}, not {hour}")
    k = (hour or congestion.most_congested(case, stage)) - 1
    places, flows = bus_places(case), congestion.resources_of(stage).flows
    buses = _buses(case, stage, k, places)
    traces = _lines(case, flows, k, _paths(places, line_ends(case)))
    few = len(places) <= _FEW_BUSES
    if bus is not None:
        b = case.bus_names.index(bus)
        ring = {"symbol": "circle-open", "size": 1.2 * buses["marker"]["size"][b] + 7}
        ring |= {"color": theme.GREEN, "line": {"width": 3}}
        traces.append(_points(places[[b]], name="Chosen", marker=ring, hoverinfo="skip"))
        if few:  # a label keeps clear of its own mark only, so the ring takes it over
            traces[-1] |= _labels([buses["text"][b]], 13, buses["textposition"][b])
            buses["text"][b] = ""
    edge = 0.22 if few else 0.05
    hidden = {"visible": False, "range": [-edge, 1 + edge], "fixedrange": few}
    return theme.new_figure(
        # A small network cannot be zoomed, so its labels may reach into the margins.
        [trace | {"cliponaxis": not few} for trace in (*traces, buses)],
        x=hidden,
        y=hidden,
        height=height or (380 if few else 540),
        margin={"l": 16 * few, "r": 0, "t": 30, "b": 12 * few},
        hovermode="closest",
        showlegend=True,
    ).update_layout(legend={"itemclick": False, "itemdoubleclick": False})


def loaded_lines(case: Case, flows: Floats) -> Ints:
    """The lines that have a limit, the most strained first."""
    share, states = congestion.loading(case, flows), congestion.line_states(case, flows)
    order = np.lexsort((-(states >= FULL).sum(axis=1), -share.max(axis=1).round(4)))
    return order[np.isfinite(congestion.limits(case)[order, 0])]


def loading_figure(
    case: Case, stage: Stage, *, hour: int | None = None, most: int = MOST_ROWS
) -> go.Figure:
    """The loading of the ``most`` strained lines in each hour. ``hour`` is outlined."""
    flows = congestion.resources_of(stage).flows
    rows = loaded_lines(case, flows)[:most]
    states, share = congestion.line_states(case, flows)[rows], congestion.loading(case, flows)[rows]
    names = [theme.literal(case.lines[i].name) for i in rows]
    cells = theme.grid(states, names, (theme.FAINT, *_COLOURS[1:]), 1.5)
    cells["customdata"] = np.stack([share, np.abs(flows[rows])], axis=2).round(4).tolist()
    said = "%{y}, hour %{x}: %{customdata[1]:,.1f} MW, %{customdata[0]:.0%} of its limit"
    traces = [cells | {"hovertemplate": f"{said}<extra></extra>"}]
    for state, symbol in _MARKS.items():
        row, k = np.nonzero(states == state)
        marker = {"symbol": symbol, "size": 7 if case.hours <= 48 else 3, "color": theme.INK}
        traces.append(
            {"name": STATES[state], "x": (k + 1).tolist(), "y": [names[i] for i in row]}
            | {"mode": "markers", "marker": marker, "hoverinfo": "skip"}
        )
    figure = theme.new_figure(
        traces,
        x=theme.hour_axis(case.hours) | {"fixedrange": True},
        y={"type": "category", "range": [len(rows) - 0.5, -0.5], "dtick": 1}
        | {"showgrid": False, "fixedrange": True},
        height=50 + len(rows) * (26 if len(rows) <= 4 else 17),
        margin={"l": 44, "r": 4, "t": 4, "b": 42},
        showlegend=False,
    )
    if hour is not None and case.hours > 1:
        figure.add_vrect(hour - 0.5, hour + 0.5, line={"color": theme.GREEN, "width": 2})
    return figure


def _paths(places: Floats, ends: Ints) -> Floats:
    """Points along each line. Lines between the same two buses bow away from each other."""
    pairs = [tuple(sorted(pair)) for pair in ends.tolist()]
    total, seen, bow = Counter(pairs), Counter[tuple[int, ...]](), []
    for pair, (start, _) in zip(pairs, ends, strict=True):
        bow.append((seen[pair] - (total[pair] - 1) / 2) * (1 if start == pair[0] else -1))
        seen[pair] += 1
    start, step = places[ends[:, 0]], places[ends[:, 1]] - places[ends[:, 0]]
    side = step[:, ::-1] * (-1, 1) / np.linalg.norm(step, axis=1, keepdims=True).clip(1e-9)
    side *= np.array(bow)[:, None] * min(0.2, 0.3 / np.sqrt(len(places)))
    bent = (_ALONG > 0) & (_ALONG < 1)
    return start[:, None] + step[:, None] * _ALONG[:, None] + side[:, None] * bent[:, None]


def _lines(case: Case, flows: Floats, k: int, paths: Floats) -> list[dict[str, Any]]:
    states, flow = congestion.line_states(case, flows)[:, k], flows[:, k]
    few, crowded = len(case.buses) <= _FEW_BUSES, len(case.buses) > _NAMED_BUSES
    names = np.array([theme.literal(line.name) for line in case.lines], dtype=object)
    notes = np.array([_line_note(case, i, value) for i, value in enumerate(flow)], dtype=object)
    arrows = np.where(flow[:, None, None] > 0, paths[:, [2, 3]], paths[:, [2, 1]])
    traces = []
    sides = np.array([_beside(*step) for step in paths[:, -1] - paths[:, 0]])
    for state in np.unique(congestion.line_states(case, flows)).tolist():
        own, colour = states == state, _COLOURS[state]
        width = _WIDTHS[state] * (1.4 if few else 0.6 if crowded and state < FULL else 1.0)
        stroke = {"color": colour, "width": width, "dash": "dot" if state == OVERLOADED else None}
        broken = np.pad(paths[own], ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
        legend = {"name": STATES[state], "showlegend": state < FULL, "hoverinfo": "skip"}
        traces.append(_points(broken, mode="lines", line=stroke, **legend))
        if (moving := own & (np.abs(flow) > TOLERANCE_MW)).any() and (state or not crowded):
            # Plotly turns each mark away from the one before, so an unseen one leads each arrow.
            size = [0, (13 if few else 7) + 1.6 * width] * int(moving.sum())
            head: dict[str, Any] = {
                "symbol": "arrow",
                "angleref": "previous",
                "size": size,
                "color": colour,
            }
            head |= {"line": {"width": 0}, "opacity": 1}
            traces.append(_points(arrows[moving], name="Flow", marker=head, hoverinfo="skip"))
        mark: dict[str, Any] = {
            "symbol": _MARKS.get(state, "circle"),
            "size": 13 if state >= FULL else 4,
        }
        mark |= {"color": colour, "opacity": int(state >= FULL)}
        mark |= {"line": {"color": theme.INK, "width": 1}}
        middle = _points(paths[own, 2], name=STATES[state], marker=mark, showlegend=state >= FULL)
        middle |= {"hovertext": notes[own].tolist(), "hoverinfo": "text"}
        middle |= {"zorder": 1} if crowded and state >= FULL else {}  # above the buses
        if few and len(flow) <= 2 * _FEW_BUSES:
            said = [_amount(case, i, flow[i]) for i in np.flatnonzero(own).tolist()]
            texts = [f" {a}: {b} " for a, b in zip(names[own], said, strict=True)]
            middle |= _labels(texts, 12, sides[own].tolist())
        elif state >= FULL and own.sum() <= 20:
            middle |= _labels([f"<b>{name}</b>" for name in names[own]], 12, sides[own].tolist())
        traces.append(middle)
    return traces


def _beside(across: float, up: float) -> str:
    """Where a label keeps clear of a line that runs this way."""
    if abs(up) < 0.15 * abs(across):
        return "top center"
    if abs(across) < 0.15 * abs(up):
        return "middle right"
    return "top right" if across * up < 0 else "bottom right"


def _amount(case: Case, i: int, flow: float) -> str:
    limit, amount = case.lines[i].limit, mw(round(abs(flow), 1))
    return amount if limit is None else f"{amount.removesuffix(' MW')} of {mw(limit)}"


def _line_note(case: Case, i: int, flow: float) -> str:
    line = case.lines[i]
    start, end = (line.from_bus, line.to_bus)[:: 1 if flow >= 0 else -1]
    text = f"Line {line.name}: {_amount(case, i, flow)} from bus {start} to bus {end}"
    return theme.literal(text + ", no limit" * (line.limit is None))


def _buses(case: Case, stage: Stage, k: int, places: Floats) -> dict[str, Any]:
    used, priced = congestion.resources_of(stage), congestion.is_priced(case, stage)
    loads, price = case.bus_shares() * case.demand, used.bus_prices[:, k]
    supply = dict.fromkeys(case.bus_names, 0.0)
    made = np.vstack([stage.power, used.renewable_power, used.discharge - used.charge])[:, k]
    homes = [row.bus for table in (case.units, case.renewables, case.storage) for row in table]
    for home, amount in zip(homes, made, strict=True):
        supply[home] += amount
    notes, labels, few = [], [], len(places) <= _FEW_BUSES
    for b, name in enumerate(case.bus_names):
        facts = [f"Bus {name}" + f": {money(price[b])}/MWh" * priced]
        facts.append(f"load {mw(round(loads[b, k], 1))}, supply {mw(round(supply[name], 1))}")
        facts += [f"{mw(used.shed[b, k])} shed"] * bool(used.shed[b, k] > TOLERANCE_MW)
        notes.append("<br>".join(map(theme.literal, facts)))
        brief = [facts[0].removesuffix("/MWh" * priced), *facts[2:]]  # the colour bar has the unit
        labels.append(", ".join(map(theme.literal, brief)) if few else theme.literal(name))
    largest = float(np.clip(44 if few else 190 / np.sqrt(len(places)), 8, 44))
    size = largest * (0.36 + 0.64 * np.sqrt(np.abs(loads[:, k]) / (np.abs(loads).max() or 1.0)))
    shedding, homed = used.shed[:, k] > TOLERANCE_MW, set(homes)
    marker: dict[str, Any] = {
        "size": size.round(1).tolist(),
        "symbol": [
            "triangle-down" if short else "square" if name in homed else "circle"
            for name, short in zip(case.bus_names, shedding, strict=True)
        ],
        "color": theme.GREY,
        "opacity": 1,
        "line": {"color": theme.GREY, "width": 1},
    }
    if priced:
        middle, half = (price.max() + price.min()) / 2, max(np.ptp(price) / 2, 0.5)
        bar = {"title": {"text": theme.literal("$/MWh")}, "thickness": 10, "len": 0.7, "xpad": 2}
        marker |= {"color": price.tolist(), "cmin": middle - half, "cmax": middle + half}
        marker |= {"colorscale": _PRICES, "colorbar": bar | {"outlinewidth": 0}}
    trace = _points(places, name="Buses", marker=marker, hovertext=notes, hoverinfo="text")
    if few:
        sides = [_outward(*place) for place in places]
        labels = [
            label.replace(": ", ":<br>") if "middle" in side else label
            for label, side in zip(labels, sides, strict=True)
        ]
        return trace | _labels([f"<b>{label}</b>" for label in labels], 13, sides)
    return trace | (_labels(labels, 10) if len(places) <= _NAMED_BUSES else {})


def _outward(x: float, y: float) -> str:
    if 0.2 < y < 0.8 and abs(x - 0.5) > 0.4:
        return "middle right" if x > 0.5 else "middle left"
    return "top center" if y >= 0.5 else "bottom center"


def _points(places: Floats, **rest: Any) -> dict[str, Any]:
    # Plotly would leave a trace with no points out of the legend.
    x, y = places.reshape(-1, 2).round(4).T.tolist() if places.size else ([None], [None])
    return {"x": x, "y": y, "mode": "markers", "showlegend": False} | rest


def _labels(texts: list[str], size: int, side: str | list[str] = "top center") -> dict[str, Any]:
    font = {"size": size}
    return {"mode": "markers+text", "text": texts, "textposition": side, "textfont": font}
