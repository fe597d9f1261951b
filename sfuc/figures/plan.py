"""Hourly power drawn above the hourly price: for the storage plan, and for one of its members.

The storage plan is the first estimate of what renewable plants, storage and load shedding will
do. It is made before any thermal unit is committed, and gives the net load.
"""

from itertools import groupby

import numpy as np
import plotly.graph_objects as go

from sfuc.case import Case
from sfuc.case.fields import RESULTS
from sfuc.common.arrays import Floats
from sfuc.components.network import bus_indices
from sfuc.explain.components import ComponentKind, resources_after
from sfuc.explain.storage_plan import net_load
from sfuc.figures import theme
from sfuc.figures.layers import Layer, curtailment_layer, layer_bars, table_layer
from sfuc.figures.supply import injection_tables
from sfuc.records import StoragePlan
from sfuc.result import Result

_PANEL_GAP = 0.06  # between the power panel and the price panel, as a share of the height


def plan_figure(
    case: Case, plan: StoragePlan, *, hour: int | None = None, height: int = 470
) -> go.Figure:
    """Draw the demand as the net load plus each component's planned power, above the price.

    Args:
        case: The whole case, with all its components.
        plan: Its storage plan.
        hour: An hour to outline, counted from 1.
        height: Pixels.
    """
    resources = plan.resources
    layers = [Layer("Net load", np.array(net_load(plan)), theme.BLUE)]
    for _, tables_of_component in groupby(injection_tables(case), key=lambda table: table.needs):
        supply_first = sorted(tables_of_component, key=lambda table: -table.injection)
        layers += [table_layer(table, resources.table(table.name)) for table in supply_first]
    curtailed = case.renewable_availability().sum(axis=0) - resources.renewable_power.sum(axis=0)
    layers.append(curtailment_layer(curtailed))
    return _power_above_price(
        layers,
        lines=[theme.step_line("Demand", list(case.demand), theme.ORANGE)],
        price=resources.energy_price,
        hour=hour,
        height=height,
        price_share=0.27,
    )


def subject_figure(
    result: Result,
    kind: ComponentKind,
    name: str,
    *,
    stage: str | None,
    hour: int,
    height: int = 250,
) -> go.Figure:
    """Draw the power of the subject of a "why?" question, above the price at its bus.

    Args:
        result: The result that is being explained.
        kind: ``store`` for a storage unit, ``plant`` for a renewable plant, or ``shed`` for the
            load that is shed at a bus.
        name: The name of that storage unit, plant or bus.
        stage: The name of the stage whose schedule is drawn, or ``None`` for the last. A stage
            before the dispatch shows the storage plan.
        hour: The hour to outline, counted from 1.
        height: Pixels.
    """
    case, resources = result.case, resources_after(result, stage)

    def layer(table: str, row: int) -> Layer:
        return table_layer(RESULTS[table], resources.table(table)[[row]])

    if kind == "store":
        row = case.row_names("storage").index(name)
        bus = bus_indices(case, case.storage)[row]
        layers = [layer("discharge", row), layer("charge", row)]
    elif kind == "plant":
        row = case.row_names("renewables").index(name)
        bus = bus_indices(case, case.renewables)[row]
        curtailed = case.renewable_availability()[row] - resources.renewable_power[row]
        layers = [layer("renewable_power", row), curtailment_layer(curtailed)]
    else:
        bus = case.bus_names.index(name)
        layers = [layer("shed", bus)]
    return _power_above_price(
        layers,
        lines=[],
        price=resources.bus_prices[bus],
        hour=hour,
        height=height,
        price_share=0.42,
    )


def _power_above_price(
    layers: list[Layer],
    *,
    lines: list[theme.Trace],
    price: Floats,
    hour: int | None,
    height: int,
    price_share: float,
) -> go.Figure:
    """Stacked layers and lines in MW, above a price panel with ``price_share`` of the height."""
    hours = len(price)
    bars = [layer_bars(layer) for layer in layers if layer.is_visible]
    price_line = theme.step_line("Price", price.round(4).tolist(), theme.BLUE)
    price_line.update(yaxis="y2", showlegend=False)

    both_panels = {"fixedrange": True, "hoverformat": ",.2f", "nticks": 6}
    figure = theme.new_figure(
        [*bars, *lines, price_line],
        x={
            **theme.hour_axis(hours),
            "anchor": "y2",
            "fixedrange": hours <= theme.MAX_DETAILED_HOURS,
        },
        y={
            "title": {"text": "MW"},
            "domain": [price_share + _PANEL_GAP, 1],
            "tickformat": theme.MW_FORMAT,
            **both_panels,
        },
        yaxis2={
            "title": {"text": theme.literal("$/MWh")},
            "domain": [0, price_share],
            **both_panels,
        },
        height=height,
        barmode="relative",
        bargap=0.08,
        showlegend=True,
    )
    figure.layout.legend.update(traceorder="normal", itemclick=False, itemdoubleclick=False)
    if hour:
        figure.add_shape(
            type="rect",
            x0=hour - 0.5,
            x1=hour + 0.5,
            y0=0,
            y1=1,
            yref="paper",  # across both panels
            line={"color": theme.GREY, "width": 2},
        )
    return figure
