"""Every chart of the dashboard and the report, as a function that returns a Plotly figure.

Nothing here imports Streamlit, so the figures also work in a script or a notebook.
"""

from sfuc.figures.blocks import blocks_figure
from sfuc.figures.capacity import capacity_figure
from sfuc.figures.commitment import commitment_figure
from sfuc.figures.costs import moves_figure, published_figure, stage_cost_figure, unit_cost_figure
from sfuc.figures.hour_based import shares_figure, stack_figure
from sfuc.figures.lagrangian import duality_figure, mismatch_figure
from sfuc.figures.line_loading import loading_figure
from sfuc.figures.network import network_figure
from sfuc.figures.output import dispatch_figure, load_figure, price_figure, result_price_figure
from sfuc.figures.priority_list import priority_figure
from sfuc.figures.profit import pricing_figure, profit_figure
from sfuc.figures.repairs import patterns_figure, ranking_figure
from sfuc.figures.sweep import sweep_figure
from sfuc.figures.trellis import trellis_figure

__all__ = [
    "blocks_figure",
    "capacity_figure",
    "commitment_figure",
    "dispatch_figure",
    "duality_figure",
    "load_figure",
    "loading_figure",
    "mismatch_figure",
    "moves_figure",
    "network_figure",
    "patterns_figure",
    "price_figure",
    "pricing_figure",
    "priority_figure",
    "profit_figure",
    "published_figure",
    "ranking_figure",
    "result_price_figure",
    "shares_figure",
    "stack_figure",
    "stage_cost_figure",
    "sweep_figure",
    "trellis_figure",
    "unit_cost_figure",
]
