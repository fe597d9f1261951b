"""One unit's cost blocks against its curve (the paper's Fig. 1); one hour's shares and stack."""

import numpy as np
import plotly.graph_objects as go

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW
from sfuc.figures import theme
from sfuc.records import Blocks, HourBased, Lock

_POINTS_A_BLOCK = 16  # even, so that the middle, where the error peaks, is one of them
_MOST_SHARES = 12


def blocks_figure(case: Case, blocks: Blocks, unit: str, *, height: int = 400) -> go.Figure:
    """Fig. 1 for one unit. Its curve is often too flat to tell from the blocks, so two panels
    below show the blocks' slopes against the true incremental cost, and the error."""
    j = case.unit_names.index(unit)
    own, pieces = case.units[j], int(blocks.count[j])
    edges = blocks.edges[j, : pieces + 1]
    corners = blocks.base_cost[j] + np.r_[0, np.cumsum(np.diff(edges) * blocks.slopes[j, :pieces])]
    steps = np.linspace(0, pieces, pieces * _POINTS_A_BLOCK + 1)
    power = np.interp(steps, np.arange(pieces + 1), edges)
    carbon = case.carbon_price * own.co2_rate
    cost = own.cost_fixed + own.cost_linear * power + own.cost_quadratic * power**2
    stairs = {
        "x": edges.repeat(2)[1:-1].tolist(),
        "y": blocks.slopes[j, :pieces].repeat(2).tolist(),
    }
    incremental = {"x": edges.tolist()}
    incremental["y"] = (own.cost_linear + carbon + 2 * own.cost_quadratic * edges).tolist()
    if own.cost_points:
        cost, incremental = np.interp(power, *np.array(own.cost_points).T), stairs
    cost = cost + carbon * power
    error = (np.interp(power, edges, corners) - cost).round(6).clip(0)
    hover = {"hovertemplate": "%{x:,.1f} MW: %{y:,.2f}"}
    slopes = {"mode": "lines", "yaxis": "y3", "showlegend": False}
    slopes["hovertemplate"] = "%{x:,.1f} MW: %{y:,.3f}"
    traces = [
        {"name": "True cost" + ", with carbon" * bool(carbon), "mode": "lines", **hover}
        | {"x": power.tolist(), "y": cost.tolist(), "line": {"color": theme.ORANGE, "width": 6}},
        {"name": "Blocks", "x": edges.tolist(), "y": corners.tolist(), **hover}
        | {"mode": "lines+markers", "line": {"color": theme.BLUE, "width": 2}},
        {"name": "Error", "x": power.tolist(), "y": error.tolist(), "mode": "lines", "yaxis": "y2"}
        | {"fill": "tozeroy", "line": {"color": theme.PURPLE, "width": 2}},
        {"name": "Incremental cost", **incremental, **slopes}
        | {"line": {"color": theme.ORANGE, "width": 4}},
        {"name": "Slopes", **stairs, **slopes, "line": {"color": theme.BLUE, "width": 2}},
    ]
    return theme.new_figure(
        traces,
        x={"title": {"text": "Output, MW"}, "anchor": "y2"},
        y={"title": {"text": theme.literal("$/h")}, "domain": [0.68, 1], "tickformat": ",~f"},
        yaxis3={"title": {"text": theme.literal("Slope, $/MWh")}, "domain": [0.22, 0.63]},
        yaxis2={
            "title": {"text": theme.literal("Error")},
            "domain": [0, 0.17],
            "range": [0, 1.15 * error.max() or 1],
        },
        height=height,
    )


def shares_figure(case: Case, stage: HourBased, hour: int, *, height: int = 150) -> go.Figure:
    """Each unit's share in an hour's linear programme, and what rounding up adds to it.

    Of a large fleet, it shows the units that are nearest to breaking even.
    """
    k, programme = hour - 1, stage.decisions[hour - 1].programme
    if programme is None or stage.share is None or stage.profit is None:
        raise ValueError(f"hour {hour} was not solved as a linear programme")
    share, free = stage.share[:, k], stage.lock[:, k] == Lock.FREE
    in_part = (share > 0) & (share < 1)
    doubt = np.abs(stage.profit[:, k]) / stage.high[:, k].clip(TOLERANCE_MW)
    shown = np.sort(np.lexsort((doubt, ~free, ~in_part))[:_MOST_SHARES])
    bars = {"type": "bar", "x": [theme.literal(case.unit_names[j]) for j in shown]}
    bars["hovertemplate"] = "%{x}: %{y:.1%}"
    added = ((1 - share) * in_part * programme.rounded)[shown]
    traces = [
        bars | {"name": "Share", "y": share[shown].tolist(), "marker": {"color": theme.BLUE}},
        bars
        | {"name": "Rounded up", "y": added.tolist(), "showlegend": bool(added.any())}
        | {"marker": {"color": theme.ORANGE, "pattern": {"shape": "/", "fillmode": "overlay"}}},
    ]
    if len(shown) < len(share):
        traces[0]["name"] = f"Share, of the {len(shown)} units nearest the margin"
    figure = theme.new_figure(
        traces,
        x={"type": "category", "dtick": 1},
        y={"range": [0, 1], "tickformat": ".0%", "dtick": 0.5},
        height=height,
        barmode="stack",
        showlegend=True,
    )
    figure.update_layout(margin={"t": 26, "b": 22}, legend_traceorder="normal")
    return figure


def stack_figure(case: Case, stage: HourBased, hour: int, *, height: int = 260) -> go.Figure:
    """The running units' minimum outputs, then their blocks by price, against the hour's need."""
    k, blocks = hour - 1, stage.blocks
    on, decision = stage.commitment[:, k], stage.decisions[k]
    edges = blocks.edges.clip(stage.low[:, k, None], stage.high[:, k, None])
    owner, block = np.nonzero((np.diff(edges) > TOLERANCE_MW) & on[:, None])
    order = np.argsort(blocks.slopes[owner, block], kind="stable")
    owner, block = owner[order], block[order]
    width, slope = np.diff(edges)[owner, block], blocks.slopes[owner, block]
    floor = float(stage.low[on, k].sum())
    left = floor + width.cumsum() - width
    names = np.array(case.unit_names, dtype=object)[owner]
    marginal = (names == decision.marginal_unit) & (block + 1 == decision.marginal_block)
    used = (stage.power[owner, k] > edges[owner, block] + TOLERANCE_MW) & ~marginal
    demand = min(max(decision.thermal, case.demand[k] - case.renewable_max[k]), case.demand[k])
    needed = demand + case.reserve[k]
    # A few very dear blocks, which nothing uses, must not flatten the rest.
    top = 1.25 * min(slope.max(initial=1.0), 3 * decision.max_slope or np.inf)

    rim = 0.5 if len(width) <= 60 else 0

    def bars(name: str, chosen: np.ndarray, colour: str) -> dict:
        pairs = zip(names[chosen], block[chosen], strict=True)
        return {
            "type": "bar",
            "name": name,
            "x": left[chosen].tolist(),
            "y": slope[chosen].tolist(),
            "width": width[chosen].tolist(),
            "offset": 0,
            "hovertext": [f"{theme.literal(unit)}, block {i + 1}" for unit, i in pairs],
            "hovertemplate": "%{hovertext}: %{width:,.1f} MW at %{y:,.2f}<extra></extra>",
            "marker": {"color": colour, "line": {"color": "white", "width": rim}},
        }

    minimums = {"type": "bar", "name": "Minimum outputs", "x": [0], "y": [0.12 * top], "offset": 0}
    minimums |= {"width": [floor], "hovertemplate": "%{width:,.1f} MW<extra></extra>"}
    minimums["marker"] = {"color": theme.FAINT, "pattern": {"shape": "/", "fgcolor": theme.GREY}}
    traces = [
        minimums,
        bars("In use", used, theme.BLUE),
        bars("Spare", ~used & ~marginal, theme.GREY),
        bars("Marginal block", marginal, theme.ORANGE) | {"showlegend": False},
        {"name": "Marginal", "mode": "markers", "hoverinfo": "skip"}
        | {"x": (left + width / 2)[marginal].tolist(), "y": (slope[marginal] + top / 20).tolist()}
        | {"marker": {"symbol": "triangle-down", "size": 12, "color": theme.ORANGE}},
    ]
    figure = theme.new_figure(
        traces,
        x={"title": {"text": "MW", "standoff": 2}, "tickformat": ",~f"}
        | {"range": [0, 1.16 * max(decision.available, needed, 1.0)]},
        y={"title": {"text": theme.literal("$/MWh")}, "range": [slope.min(initial=0.0), top]},
        height=height,
        barmode="overlay",
    )
    label = "Demand less renewables" if demand < case.demand[k] - TOLERANCE_MW else "Demand"
    lines = [(demand, label, "left", "solid"), (needed, "+ reserve", "right", "dot")]
    for x, label, side, dash in lines[: 1 + bool(case.reserve[k])]:
        line = {"color": theme.VERMILION, "width": 2, "dash": dash}
        figure.add_vline(x, line=line, annotation_text=label, annotation_position=f"top {side}")
    return figure
