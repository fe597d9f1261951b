"""One hour of SF's hour-based stage: the LP's fractional commitment, and the merit order."""

from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW
from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.figures import theme
from sfuc.records import HourBased, Lock

_MAX_UNITS_SHOWN = 12
_MAX_OUTLINED_BLOCKS = 60  # with more, the white outlines would hide the bars


class _MeritOrderBlocks(NamedTuple):
    """The cost blocks of the units that are on, the cheapest first. Each array is (blocks,)."""

    unit_name: np.ndarray
    number: Ints  # of the block within its unit, counted from 1
    left: Floats  # MW on the x axis at which it begins
    width: Floats  # MW
    incremental_cost: Floats  # $/MWh
    in_use: Bools  # whether the unit's output reaches into it
    is_marginal: Bools


def shares_figure(case: Case, stage: HourBased, hour: int, *, height: int = 150) -> go.Figure:
    """Draw each unit's commitment in one hour's LP, from 0 to 100%, and what rounding up adds.

    Of a large fleet, only the units that are nearest to breaking even are shown.

    Args:
        case: The case that the stage solved.
        stage: The hour-based stage.
        hour: The hour, counted from 1.
        height: Pixels.

    Raises:
        ValueError: If that hour was not solved as an LP.
    """
    k = hour - 1
    lp = stage.decisions[k].lp
    if lp is None or stage.share is None or stage.profit is None:
        raise ValueError(f"hour {hour} was not solved as an LP")
    share = stage.share[:, k]
    is_fractional = (share > 0) & (share < 1)
    is_locked = stage.lock[:, k] != Lock.FREE
    distance_from_break_even = np.abs(stage.profit[:, k]) / stage.high[:, k].clip(TOLERANCE_MW)
    # The last key sorts first: fractional units, then unlocked ones, then the nearest.
    by_interest = np.lexsort((distance_from_break_even, is_locked, ~is_fractional))
    shown = np.sort(by_interest[:_MAX_UNITS_SHOWN])
    rounded_up = np.where(is_fractional & lp.rounded, 1 - share, 0.0)[shown]

    share_name = "Share"
    if len(shown) < len(share):
        share_name = f"Share, of the {len(shown)} units nearest the margin"
    bars = {
        "type": "bar",
        "x": [theme.literal(case.unit_names[j]) for j in shown],
        "hovertemplate": "%{x}: %{y:.1%}",
    }
    traces = [
        {**bars, "name": share_name, "y": share[shown].tolist(), "marker": {"color": theme.BLUE}},
        {
            **bars,
            "name": "Rounded up",
            "y": rounded_up.tolist(),
            "showlegend": bool(rounded_up.any()),
            "marker": {"color": theme.ORANGE, "pattern": {"shape": "/", "fillmode": "overlay"}},
        },
    ]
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
    """Draw one hour's merit order, with vertical lines at the demand and at demand plus reserve.

    The minimum outputs of the units that are on come first, and then their cost blocks in order of
    incremental cost.

    Args:
        case: The case that the stage solved.
        stage: The hour-based stage.
        hour: The hour, counted from 1.
        height: Pixels.
    """
    k = hour - 1
    decision = stage.decisions[k]
    minimum_output = float(stage.low[stage.commitment[:, k], k].sum())
    blocks = _merit_order(case, stage, k, minimum_output)
    # A few very expensive blocks, which nothing uses, must not flatten the rest.
    y_max = 1.25 * min(blocks.incremental_cost.max(initial=1.0), 3 * decision.max_slope or np.inf)
    traces = [
        _minimum_output_bar(minimum_output, bar_height=0.12 * y_max),
        _block_bars("In use", blocks, blocks.in_use & ~blocks.is_marginal, theme.BLUE),
        _block_bars("Headroom", blocks, ~blocks.in_use & ~blocks.is_marginal, theme.GREY),
        {
            **_block_bars("Marginal block", blocks, blocks.is_marginal, theme.ORANGE),
            "showlegend": False,
        },
        _marginal_pointer(blocks, gap=y_max / 20),
    ]

    # The demand that is left to the thermal units by the load table's renewables.
    lowest_net_load = case.demand[k] - case.renewable_max[k]
    net_load = min(max(decision.thermal, lowest_net_load), case.demand[k])
    requirement = net_load + case.reserve[k]
    figure = theme.new_figure(
        traces,
        x={
            "title": {"text": "MW", "standoff": 2},
            "tickformat": theme.MW_FORMAT,
            "range": [0, 1.16 * max(decision.available, requirement, 1.0)],
        },
        y={
            "title": {"text": theme.literal("$/MWh")},
            "range": [blocks.incremental_cost.min(initial=0.0), y_max],
        },
        height=height,
        barmode="overlay",
    )
    label = "Demand less renewables" if net_load < case.demand[k] - TOLERANCE_MW else "Demand"
    _add_vertical_line(figure, net_load, label, position="top left", dash="solid")
    if case.reserve[k]:
        _add_vertical_line(figure, requirement, "+ reserve", position="top right", dash="dot")
    return figure


def _merit_order(case: Case, stage: HourBased, k: int, start: float) -> _MeritOrderBlocks:
    """The blocks within reach in the hour of index ``k``, laid end to end from ``start`` MW."""
    edges = stage.blocks.edges.clip(stage.low[:, k, None], stage.high[:, k, None])
    widths, incremental_costs = np.diff(edges), stage.blocks.slopes
    unit, block = np.nonzero((widths > TOLERANCE_MW) & stage.commitment[:, k, None])
    cheapest_first = np.argsort(incremental_costs[unit, block], kind="stable")
    unit, block = unit[cheapest_first], block[cheapest_first]

    width = widths[unit, block]
    unit_name = np.array(case.unit_names, dtype=object)[unit]
    decision = stage.decisions[k]
    return _MeritOrderBlocks(
        unit_name=unit_name,
        number=block + 1,
        left=start + width.cumsum() - width,
        width=width,
        incremental_cost=incremental_costs[unit, block],
        in_use=stage.power[unit, k] > edges[unit, block] + TOLERANCE_MW,
        is_marginal=(unit_name == decision.marginal_unit) & (block + 1 == decision.marginal_block),
    )


def _minimum_output_bar(minimum_output: float, *, bar_height: float) -> theme.Trace:
    """A low, hatched bar. Minimum outputs have no incremental cost, so its height means nothing."""
    return {
        "type": "bar",
        "name": "Minimum outputs",
        "x": [0],
        "y": [bar_height],
        "width": [minimum_output],
        "offset": 0,
        "marker": {"color": theme.FAINT, "pattern": {"shape": "/", "fgcolor": theme.GREY}},
        "hovertemplate": "%{width:,.1f} MW<extra></extra>",
    }


def _block_bars(name: str, blocks: _MeritOrderBlocks, chosen: Bools, colour: str) -> theme.Trace:
    owners = zip(blocks.unit_name[chosen], blocks.number[chosen], strict=True)
    outline_px = 0.5 if len(blocks.width) <= _MAX_OUTLINED_BLOCKS else 0
    return {
        "type": "bar",
        "name": name,
        "x": blocks.left[chosen].tolist(),
        "y": blocks.incremental_cost[chosen].tolist(),
        "width": blocks.width[chosen].tolist(),
        "offset": 0,
        "marker": {"color": colour, "line": {"color": "white", "width": outline_px}},
        "hovertext": [f"{theme.literal(unit)}, block {number}" for unit, number in owners],
        "hovertemplate": "%{hovertext}: %{width:,.1f} MW at %{y:,.2f}<extra></extra>",
    }


def _marginal_pointer(blocks: _MeritOrderBlocks, *, gap: float) -> theme.Trace:
    """A triangle ``gap`` $/MWh above the marginal block, which may be too narrow to see."""
    return {
        "name": "Marginal",
        "x": (blocks.left + blocks.width / 2)[blocks.is_marginal].tolist(),
        "y": (blocks.incremental_cost[blocks.is_marginal] + gap).tolist(),
        "mode": "markers",
        "marker": {"symbol": "triangle-down", "size": 12, "color": theme.ORANGE},
        "hoverinfo": "skip",
    }


def _add_vertical_line(
    figure: go.Figure, power: float, label: str, *, position: str, dash: str
) -> None:
    line = {"color": theme.VERMILION, "width": 2, "dash": dash}
    figure.add_vline(power, line=line, annotation_text=label, annotation_position=position)
