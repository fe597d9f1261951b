"""The paper's Fig. 1: a unit's cost curve, and the straight blocks that approximate it."""

import numpy as np
import plotly.graph_objects as go

from sfuc.case import Case, Unit
from sfuc.common.arrays import Floats
from sfuc.figures import theme
from sfuc.records import Blocks

_POINTS_PER_BLOCK = 16  # even, so that the middle, where the error peaks, is one of the points


def blocks_figure(case: Case, blocks: Blocks, unit: str, *, height: int = 400) -> go.Figure:
    """Draw Fig. 1 for one thermal unit, including the cost of carbon.

    The curve is often too flat to tell from its blocks. Two further panels therefore show the
    incremental cost of both, and the error of the approximation.

    Args:
        case: The system.
        blocks: The piecewise linear costs of all its units.
        unit: The name of the unit to draw.
        height: Pixels.
    """
    j = case.unit_names.index(unit)
    block_count = int(blocks.count[j])
    edges = blocks.edges[j, : block_count + 1]  # MW
    block_incremental_costs = blocks.slopes[j, :block_count]  # $/MWh
    block_costs = np.diff(edges) * block_incremental_costs
    cost_at_edges = blocks.base_cost[j] + np.concatenate([[0], np.cumsum(block_costs)])  # $/h
    carbon_cost = case.carbon_price * case.units[j].co2_rate  # $/MWh

    power = _sample_outputs(edges)
    true_cost = _fuel_cost(case.units[j], power) + carbon_cost * power
    error = (np.interp(power, edges, cost_at_edges) - true_cost).round(6).clip(0)

    traces = [
        *_cost_panel(power, true_cost, edges, cost_at_edges, with_carbon=bool(carbon_cost)),
        _error_panel(power, error),
        *_incremental_cost_panel(case.units[j], carbon_cost, edges, block_incremental_costs),
    ]
    return theme.new_figure(
        traces,
        x={"title": {"text": "Output, MW"}, "anchor": "y2"},
        y={
            "title": {"text": theme.literal("$/h")},
            "domain": [0.68, 1],
            "tickformat": theme.MW_FORMAT,
        },
        yaxis3={
            "title": {"text": "Incremental cost,<br>" + theme.literal("$/MWh")},
            "domain": [0.22, 0.63],
        },
        yaxis2={
            "title": {"text": "Error"},
            "domain": [0, 0.17],
            "range": [0, 1.15 * error.max() or 1],
        },
        height=height,
    )


def _sample_outputs(edges: Floats) -> Floats:
    """The MW at which the curve is drawn: evenly spaced within each block."""
    block_count = len(edges) - 1
    positions = np.linspace(0, block_count, block_count * _POINTS_PER_BLOCK + 1)
    return np.interp(positions, np.arange(block_count + 1), edges)


def _fuel_cost(unit: Unit, power: Floats) -> Floats:
    """The unit's running cost in $/h at each output, without the cost of carbon."""
    if unit.cost_points:
        outputs, costs = np.array(unit.cost_points).T
        return np.interp(power, outputs, costs)
    return unit.cost_fixed + unit.cost_linear * power + unit.cost_quadratic * power**2


def _cost_panel(
    power: Floats, true_cost: Floats, edges: Floats, cost_at_edges: Floats, *, with_carbon: bool
) -> list[theme.Trace]:
    hover = "%{x:,.1f} MW: %{y:,.2f}"
    curve = {
        "name": "True cost, with carbon" if with_carbon else "True cost",
        "x": power.tolist(),
        "y": true_cost.tolist(),
        "mode": "lines",
        "line": {"color": theme.ORANGE, "width": 6},
        "hovertemplate": hover,
    }
    blocks = {
        "name": "Blocks",
        "x": edges.tolist(),
        "y": cost_at_edges.tolist(),
        "mode": "lines+markers",
        "line": {"color": theme.BLUE, "width": 2},
        "hovertemplate": hover,
    }
    return [curve, blocks]


def _error_panel(power: Floats, error: Floats) -> theme.Trace:
    return {
        "name": "Error",
        "x": power.tolist(),
        "y": error.tolist(),
        "yaxis": "y2",
        "mode": "lines",
        "fill": "tozeroy",
        "line": {"color": theme.PURPLE, "width": 2},
    }


def _incremental_cost_panel(
    unit: Unit, carbon_cost: float, edges: Floats, block_incremental_costs: Floats
) -> list[theme.Trace]:
    """The derivative of the true curve, and the staircase of the blocks, in $/MWh."""
    staircase = {
        "x": edges.repeat(2)[1:-1].tolist(),
        "y": block_incremental_costs.repeat(2).tolist(),
    }
    if unit.cost_points:
        derivative = staircase  # a piecewise linear curve is its own blocks
    else:
        incremental_cost = unit.cost_linear + carbon_cost + 2 * unit.cost_quadratic * edges
        derivative = {"x": edges.tolist(), "y": incremental_cost.tolist()}
    panel = {
        "yaxis": "y3",
        "mode": "lines",
        "showlegend": False,
        "hovertemplate": "%{x:,.1f} MW: %{y:,.3f}",
    }
    return [
        {
            "name": "True incremental cost",
            "line": {"color": theme.ORANGE, "width": 4},
            **derivative,
            **panel,
        },
        {
            "name": "Block's incremental cost",
            "line": {"color": theme.BLUE, "width": 2},
            **staircase,
            **panel,
        },
    ]
