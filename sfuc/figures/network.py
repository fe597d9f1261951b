"""The network diagram for one hour.

A bus's colour is its locational marginal price (LMP), and its size is its load. A line's colour
and width show its loading, and an arrow shows the direction of its flow.
"""

from collections import Counter
from typing import Any

import numpy as np
import plotly.graph_objects as go

from sfuc.case import Case, Line
from sfuc.case.fields import AT_A_BUS
from sfuc.checker import TOLERANCE_MW
from sfuc.common.arrays import Floats, Ints
from sfuc.common.phrases import money, mw
from sfuc.explain import congestion
from sfuc.explain.congestion import FULL, LIGHT, OVERLOADED, STATES
from sfuc.figures import theme
from sfuc.figures.bus_layout import bus_positions, line_ends
from sfuc.figures.line_loading import STATE_COLOURS, STATE_SYMBOLS
from sfuc.figures.supply import injection_tables
from sfuc.records import Stage

_MAX_BUSES_SMALL = 12  # a small network has its LMPs and flows written on the diagram
_MAX_BUSES_NAMED = 150  # a network with more is crowded: no bus names, and fewer arrows
_MAX_LINES_WITH_FLOWS = 24  # in a small network
_MAX_CONGESTED_LINES_NAMED = 20

_STATE_WIDTHS = (1.0, 2.0, 3.0, 5.0, 5.0)  # pixels, in the order of ``STATES``
_LMP_COLOUR_SCALE = [[0.0, "#3B6FB6"], [0.5, "#E4E1D8"], [1.0, "#B2182B"]]

# Each line is drawn through five points, at these fractions of the way from its from-bus.
_PATH_FRACTIONS = np.array([0.0, 0.25, 0.5, 0.7, 1.0])
_REVERSE_ARROW, _MIDPOINT, _FORWARD_ARROW = 1, 2, 3  # indices of those points


def network_figure(
    case: Case,
    stage: Stage,
    *,
    hour: int | None = None,
    bus: str | None = None,
    height: int | None = None,
) -> go.Figure:
    """Draw the network with its LMPs and flows in one hour. The last trace holds the buses.

    Args:
        case: A case with lines.
        stage: A stage that has ``resources``, and therefore flows.
        hour: The hour, counted from 1. By default, the most congested.
        bus: The name of a bus to mark with a ring.
        height: Pixels. By default it follows the size of the network.

    Raises:
        ValueError: If the case has no lines, or the hour is outside its horizon.
    """
    if not case.lines:
        raise ValueError("the case has no lines")
    if hour is not None and hour not in range(1, case.hours + 1):
        raise ValueError(f"hour must be from 1 to {case.hours}, not {hour}")
    k = (hour or congestion.most_congested(case, stage)) - 1
    positions = bus_positions(case)
    is_small = _is_small(case)

    buses = _bus_trace(case, stage, k, positions)
    traces = _line_traces(case, congestion.resources_of(stage).flows, k, positions)
    if bus is not None:
        b = case.bus_names.index(bus)
        ring = _ring(positions[b], bus_px=buses["marker"]["size"][b])
        if is_small:  # a label only keeps clear of its own marker, so the ring takes it over
            ring.update(_text_labels([buses["text"][b]], 13, buses["textposition"][b]))
            buses["text"][b] = ""
        traces.append(ring)
    traces.append(buses)
    for trace in traces:
        # A small network cannot be zoomed, so its labels may reach into the margins.
        trace["cliponaxis"] = not is_small

    if is_small:
        padding, default_height, margin = 0.22, 380, {"l": 16, "r": 0, "t": 30, "b": 12}
    else:
        padding, default_height, margin = 0.05, 540, {"l": 0, "r": 0, "t": 30, "b": 0}
    hidden_axis = {"visible": False, "range": [-padding, 1 + padding], "fixedrange": is_small}
    figure = theme.new_figure(
        traces,
        x=hidden_axis,
        y=hidden_axis,
        height=height or default_height,
        margin=margin,
        hovermode="closest",
        showlegend=True,
    )
    figure.layout.legend.update(itemclick=False, itemdoubleclick=False)
    return figure


def _is_small(case: Case) -> bool:
    return len(case.buses) <= _MAX_BUSES_SMALL


def _is_crowded(case: Case) -> bool:
    return len(case.buses) > _MAX_BUSES_NAMED


# Lines


def _line_traces(case: Case, flows: Floats, k: int, positions: Floats) -> list[theme.Trace]:
    """The lines, arrows and midpoint markers in the hour of index ``k``, by state of loading."""
    paths = _line_paths(positions, line_ends(case))
    states, flow = congestion.line_states(case, flows), flows[:, k]
    traces = []
    # Every state that occurs in any hour gets its traces, so the legend is the same in each hour.
    for state in np.unique(states).tolist():
        in_state = states[:, k] == state
        traces.append(_line_strokes(case, state, paths[in_state]))
        has_flow = in_state & (np.abs(flow) > TOLERANCE_MW)
        if has_flow.any() and not (state == LIGHT and _is_crowded(case)):
            traces.append(_flow_arrows(case, state, paths[has_flow], flow[has_flow]))
        lines = [case.lines[i] for i in np.flatnonzero(in_state)]
        traces.append(_midpoint_markers(case, state, lines, paths[in_state], flow[in_state]))
    return traces


def _line_paths(positions: Floats, ends: Ints) -> Floats:
    """The points through which each line is drawn, (lines, 5, 2). Parallel lines bow apart."""
    start = positions[ends[:, 0]]
    direction = positions[ends[:, 1]] - start
    length = np.linalg.norm(direction, axis=1, keepdims=True).clip(1e-9)
    normal = direction[:, ::-1] * (-1, 1) / length
    spacing = min(0.2, 0.3 / np.sqrt(len(positions)))
    sideways = normal * (_parallel_offsets(ends)[:, None] * spacing)

    paths = start[:, None] + direction[:, None] * _PATH_FRACTIONS[:, None]
    paths[:, 1:-1] += sideways[:, None]  # the two ends stay on their buses
    return paths


def _parallel_offsets(ends: Ints) -> Floats:
    """Each line's place among the lines between the same two buses, centred on 0, (lines,)."""
    corridors = [(min(pair), max(pair)) for pair in ends.tolist()]
    line_count = Counter(corridors)
    placed = Counter[tuple[int, int]]()
    offsets = []
    for corridor, (from_bus, to_bus) in zip(corridors, ends, strict=True):
        offset = placed[corridor] - (line_count[corridor] - 1) / 2
        # A line that runs the other way has its left and right swapped.
        offsets.append(offset if from_bus <= to_bus else -offset)
        placed[corridor] += 1
    return np.array(offsets)


def _line_width(case: Case, state: int) -> float:
    if _is_small(case):
        return 1.4 * _STATE_WIDTHS[state]
    if _is_crowded(case) and state < FULL:
        return 0.6 * _STATE_WIDTHS[state]
    return _STATE_WIDTHS[state]


def _line_strokes(case: Case, state: int, paths: Floats) -> theme.Trace:
    # A point of NaN after each path stops Plotly from joining it to the next.
    separated = np.pad(paths, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
    return _scatter(
        separated,
        name=STATES[state],
        mode="lines",
        line={
            "color": STATE_COLOURS[state],
            "width": _line_width(case, state),
            "dash": "dot" if state == OVERLOADED else None,
        },
        showlegend=state < FULL,  # the other states are listed by their midpoint markers
        hoverinfo="skip",
    )


def _flow_arrows(case: Case, state: int, paths: Floats, flow: Floats) -> theme.Trace:
    # Plotly points a marker away from the one before it. Each arrow therefore follows a marker
    # of size 0 at its line's midpoint.
    forward = paths[:, [_MIDPOINT, _FORWARD_ARROW]]
    reverse = paths[:, [_MIDPOINT, _REVERSE_ARROW]]
    arrow_px = (13 if _is_small(case) else 7) + 1.6 * _line_width(case, state)
    return _scatter(
        np.where(flow[:, None, None] > 0, forward, reverse),
        name="Flow",
        marker={
            "symbol": "arrow",
            "angleref": "previous",
            "size": [0, arrow_px] * len(paths),
            "color": STATE_COLOURS[state],
            "line": {"width": 0},
            "opacity": 1,
        },
        hoverinfo="skip",
    )


def _midpoint_markers(
    case: Case, state: int, lines: list[Line], paths: Floats, flow: Floats
) -> theme.Trace:
    """The markers that carry the lines' hover text and labels. Only a congested line's shows."""
    is_congested = state >= FULL
    trace = _scatter(
        paths[:, _MIDPOINT],
        name=STATES[state],
        marker={
            "symbol": STATE_SYMBOLS.get(state, "circle"),
            "size": 13 if is_congested else 4,
            "color": STATE_COLOURS[state],
            "opacity": 1 if is_congested else 0,
            "line": {"color": theme.INK, "width": 1},
        },
        showlegend=is_congested,
        hovertext=[_line_hover(line, power) for line, power in zip(lines, flow, strict=True)],
        hoverinfo="text",
    )
    if is_congested and _is_crowded(case):
        trace["zorder"] = 1  # above the buses

    if _is_small(case) and len(case.lines) <= _MAX_LINES_WITH_FLOWS:
        labels = [
            f" {theme.literal(line.name)}: {_flow_text(line, power)} "
            for line, power in zip(lines, flow, strict=True)
        ]
    elif is_congested and len(lines) <= _MAX_CONGESTED_LINES_NAMED:
        labels = [f"<b>{theme.literal(line.name)}</b>" for line in lines]
    else:
        return trace
    sides = [_line_label_side(dx, dy) for dx, dy in paths[:, -1] - paths[:, 0]]
    trace.update(_text_labels(labels, 12, sides))
    return trace


def _line_label_side(dx: float, dy: float) -> str:
    """The text position that keeps a label clear of a line in the direction (dx, dy)."""
    if abs(dy) < 0.15 * abs(dx):  # nearly horizontal
        return "top center"
    if abs(dx) < 0.15 * abs(dy):  # nearly vertical
        return "middle right"
    return "top right" if dx * dy < 0 else "bottom right"


def _flow_text(line: Line, flow: float) -> str:
    """``50 of 80 MW``, or ``50 MW`` for a line without a flow limit."""
    amount = mw(round(abs(flow), 1))
    if line.limit is None:
        return amount
    return f"{amount.removesuffix(' MW')} of {mw(line.limit)}"


def _line_hover(line: Line, flow: float) -> str:
    sending, receiving = (line.from_bus, line.to_bus) if flow >= 0 else (line.to_bus, line.from_bus)
    text = f"Line {line.name}: {_flow_text(line, flow)} from bus {sending} to bus {receiving}"
    if line.limit is None:
        text += ", no limit"
    return theme.literal(text)


# Buses


def _bus_trace(case: Case, stage: Stage, k: int, positions: Floats) -> theme.Trace:
    """The buses in the hour of index ``k``, with their hover text and labels."""
    resources = congestion.resources_of(stage)
    loads = case.bus_shares() * case.demand  # MW, (buses, hours)
    shed = resources.shed[:, k]
    supply = _supply_by_bus(case, stage, k)
    # An infeasible dispatch has penalties in place of prices, and those are not shown.
    lmps = resources.bus_prices[:, k] if congestion.is_priced(case, stage) else None

    marker = {
        "size": _bus_sizes(case, loads, k),
        "symbol": _bus_symbols(case, shed),
        "color": theme.GREY,
        "opacity": 1,
        "line": {"color": theme.GREY, "width": 1},
    }
    if lmps is not None:
        marker.update(_lmp_colouring(lmps))
    lmp_of: list[float | None] = [None] * len(case.buses) if lmps is None else list(lmps)
    hovers = [
        _bus_hover(name, lmp=lmp_of[b], load=loads[b, k], supply=supply[name], shed=shed[b])
        for b, name in enumerate(case.bus_names)
    ]
    trace = _scatter(positions, name="Buses", marker=marker, hovertext=hovers, hoverinfo="text")

    if _is_small(case):
        sides = [_bus_label_side(x, y) for x, y in positions]
        labels = [
            _bus_label(name, lmp=lmp_of[b], shed=shed[b], side=sides[b])
            for b, name in enumerate(case.bus_names)
        ]
        trace.update(_text_labels(labels, 13, sides))
    elif not _is_crowded(case):
        trace.update(_text_labels([theme.literal(name) for name in case.bus_names], 10))
    return trace


def _supply_by_bus(case: Case, stage: Stage, k: int) -> dict[str, float]:
    """The net MW from everything connected at each bus in the hour of index ``k``, by bus name."""
    resources = congestion.resources_of(stage)
    injections = [("units", stage.power[:, k])]
    for table in injection_tables(case):
        if table.rows in AT_A_BUS:
            injections.append((table.rows, table.injection * resources.table(table.name)[:, k]))
    supply = dict.fromkeys(case.bus_names, 0.0)
    for input_table, powers in injections:
        for row, power in zip(getattr(case, input_table), powers, strict=True):
            supply[row.bus] += power
    return supply


def _bus_sizes(case: Case, loads: Floats, k: int) -> list[float]:
    """Pixels, growing with the root of each bus's load, on a scale that is the same every hour."""
    largest_px = 44.0 if _is_small(case) else float(np.clip(190 / np.sqrt(len(case.buses)), 8, 44))
    relative_load = np.abs(loads[:, k]) / (np.abs(loads).max() or 1.0)
    sizes = largest_px * (0.36 + 0.64 * np.sqrt(relative_load))
    return sizes.round(1).tolist()


def _bus_symbols(case: Case, shed: Floats) -> list[str]:
    """A triangle where load is shed, a square where anything can supply power, else a circle."""
    supply_buses = {row.bus for table in AT_A_BUS for row in getattr(case, table)}
    symbols = []
    for name, shed_mw in zip(case.bus_names, shed, strict=True):
        if shed_mw > TOLERANCE_MW:
            symbols.append("triangle-down")
        elif name in supply_buses:
            symbols.append("square")
        else:
            symbols.append("circle")
    return symbols


def _lmp_colouring(lmps: Floats) -> dict[str, Any]:
    """The marker settings that colour the buses by LMP, on a scale at least $1/MWh wide."""
    middle = (lmps.max() + lmps.min()) / 2
    half_range = max(np.ptp(lmps) / 2, 0.5)
    return {
        "color": lmps.tolist(),
        "cmin": middle - half_range,
        "cmax": middle + half_range,
        "colorscale": _LMP_COLOUR_SCALE,
        "colorbar": {
            "title": {"text": "LMP,<br>" + theme.literal("$/MWh")},
            "thickness": 10,
            "len": 0.7,
            "xpad": 2,
            "outlinewidth": 0,
        },
    }


def _bus_hover(name: str, *, lmp: float | None, load: float, supply: float, shed: float) -> str:
    lines = [f"Bus {name}" if lmp is None else f"Bus {name}: LMP {money(lmp)}/MWh"]
    lines.append(f"load {mw(round(load, 1))}, supply {mw(round(supply, 1))}")
    if shed > TOLERANCE_MW:
        lines.append(f"{mw(shed)} shed")
    return "<br>".join(theme.literal(line) for line in lines)


def _bus_label(name: str, *, lmp: float | None, shed: float, side: str) -> str:
    """The text next to a bus of a small network. The colour bar gives the LMP's unit."""
    text = f"Bus {name}" if lmp is None else f"Bus {name}: {money(lmp)}"
    if shed > TOLERANCE_MW:
        text += f", {mw(shed)} shed"
    label = theme.literal(text)
    if side.startswith("middle"):  # there is little room to the left and right of the diagram
        label = label.replace(": ", ":<br>")
    return f"<b>{label}</b>"


def _bus_label_side(x: float, y: float) -> str:
    """The text position that points away from the middle of the diagram."""
    if 0.2 < y < 0.8 and abs(x - 0.5) > 0.4:
        return "middle right" if x > 0.5 else "middle left"
    return "top center" if y >= 0.5 else "bottom center"


def _ring(position: Floats, *, bus_px: float) -> theme.Trace:
    marker = {
        "symbol": "circle-open",
        "size": 1.2 * bus_px + 7,
        "color": theme.GREEN,
        "line": {"width": 3},
    }
    return _scatter(position, name="Chosen", marker=marker, hoverinfo="skip")


# Plotly traces


def _scatter(points: Floats, **attributes: Any) -> theme.Trace:
    """A trace through ``points``, whose last axis is (x, y), with further Plotly attributes."""
    x, y = points.reshape(-1, 2).round(4).T.tolist()
    # Plotly would leave a trace with no points out of the legend, so an empty one gets a None.
    return {
        "x": x or [None],
        "y": y or [None],
        "mode": "markers",
        "showlegend": False,
        **attributes,
    }


def _text_labels(
    texts: list[str], font_size: int, side: str | list[str] = "top center"
) -> dict[str, Any]:
    """The attributes that add a text next to each marker of a trace."""
    return {
        "mode": "markers+text",
        "text": texts,
        "textposition": side,
        "textfont": {"size": font_size},
    }
