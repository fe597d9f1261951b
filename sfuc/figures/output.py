"""Hourly figures of a case or a schedule: the demand, the stacked output and the price."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from sfuc.case import Case
from sfuc.explain.prices import exact_prices, price_names
from sfuc.figures import theme
from sfuc.figures.commitment import UnitHourTable
from sfuc.figures.layers import MAX_LAYERS, STORAGE_COLOUR, layer_bars, output_layers
from sfuc.figures.supply import has_non_thermal_supply
from sfuc.records import Resources
from sfuc.result import Result

_MAX_LEGEND_ROW = 4  # entries that fit on one line above the plot
_TIGHT_MARGIN = {"l": 8, "r": 8, "t": 4, "b": 8}  # leaves no room for a legend above the plot
_PRICE_STYLES = ((theme.BLUE, "solid"), (theme.ORANGE, "dot"))  # the first and second price line


def load_figure(case: Case, *, height: int = 200) -> go.Figure:
    """Draw the demand in each hour.

    Args:
        case: The system and its load. If it has a reserve requirement, demand plus reserve is
            drawn too. If it has renewable plants, so is the net load at their full output.
        height: Pixels.
    """
    traces = [theme.step_line("Demand", list(case.demand), theme.BLUE)]
    if any(case.reserve):
        requirement = np.add(case.demand, case.reserve)
        traces.append(
            theme.step_line("Demand + reserve", requirement.tolist(), theme.ORANGE, "dot")
        )
    if case.renewables:
        net_load = case.demand - case.renewable_availability().sum(axis=0) - case.renewable_max
        traces.append(theme.step_line("Net load", net_load.tolist(), theme.GREEN, "dash"))
    return theme.new_figure(
        traces,
        x=theme.hour_axis(case.hours),
        y={"title": {"text": "MW"}, "rangemode": "tozero", "tickformat": theme.MW_FORMAT},
        height=height,
        hovermode="x",
        showlegend=True,
    )


def dispatch_figure(
    case: Case,
    power: UnitHourTable,
    *,
    resources: Resources | None = None,
    hour: int | None = None,
    height: int = 340,
) -> go.Figure:
    """Draw the output stacked up to the demand, by fuel where units have one.

    Args:
        case: The system and its load.
        power: The thermal units' output in MW, (units, hours).
        resources: The schedule of the other components, such as renewable plants and storage.
            With it each has its own layer, and curtailment is shown. Without, they share one.
        hour: An hour to outline, counted from 1.
        height: Pixels.
    """
    layers = output_layers(case, np.asarray(power, dtype=float), resources)
    traces = [layer_bars(layer) for layer in layers]
    # With charging below the axis or curtailment on top, the stack's height is not the demand.
    needs_demand_line = has_non_thermal_supply(case)
    if needs_demand_line:
        demand = theme.step_line("Demand", list(case.demand), theme.GREY)
        demand["mode"] = "lines"
        demand["hovertemplate"] = "Demand, hour %{x}: %{y:,.1f} MW<extra></extra>"
        traces.append(demand)
    figure = theme.new_figure(
        traces,
        x=theme.hour_axis(case.hours),
        y={"title": {"text": "MW"}, "tickformat": theme.MW_FORMAT},
        height=height,
        barmode="relative" if needs_demand_line else "stack",
        bargap=0.08,
        showlegend=True,
    )
    figure.layout.legend.update(traceorder="normal", itemclick=False, itemdoubleclick=False)
    if len(traces) > _MAX_LEGEND_ROW or len(case.units) > MAX_LAYERS:
        figure.layout.legend.update(orientation="v", x=1, y=1, yanchor="top", traceorder="reversed")
        figure.layout.margin = _TIGHT_MARGIN
    if hour is not None:
        figure.add_vrect(hour - 0.5, hour + 0.5, line={"color": theme.GREY, "width": 2})
    return figure


def price_figure(
    price: ArrayLike | pd.Series, *, exact: ArrayLike | None = None, height: int = 260
) -> go.Figure:
    """Draw the marginal price of energy in each hour.

    Args:
        price: $/MWh, (hours,).
        exact: The prices on the true cost curves in $/MWh, (hours,). If they are given, ``price``
            is labelled as the incremental cost of the marginal block.
        height: Pixels.
    """
    return _price_lines(price_names(None, price, exact), background=[], height=height)


def result_price_figure(result: Result, *, height: int = 260) -> go.Figure:
    """Draw a result's hourly price, with the total state of charge and the range of the LMPs.

    Args:
        result: A result that has a schedule.
        height: Pixels.
    """
    case, state_of_charge, lmps = result.case, result.energy, result.bus_prices
    background = []
    if state_of_charge is not None:
        background += _state_of_charge_area(case, state_of_charge)
    if lmps is not None:
        background += _lmp_band(lmps)
    prices = price_names(case, result.price, exact_prices(case, result.stages[-1]))
    figure = _price_lines(prices, background, height)
    if state_of_charge is not None:
        figure.update_layout(yaxis2=_state_of_charge_axis(case))
    return figure


def _price_lines(
    prices: Mapping[str, Any], background: list[theme.Trace], height: int
) -> go.Figure:
    """One or two hourly prices, given by their names, in front of the ``background`` traces."""
    lines = [
        theme.step_line(name, np.asarray(values, dtype=float).tolist(), colour, dash)
        for (name, values), (colour, dash) in zip(prices.items(), _PRICE_STYLES, strict=False)
    ]
    traces = [*background, *lines]
    has_legend = len(traces) > 1
    figure = theme.new_figure(
        traces,
        x=theme.hour_axis(len(lines[0]["y"])),
        y={"title": {"text": theme.literal("$/MWh")}, "rangemode": "tozero", "hoverformat": ",.3f"},
        height=height,
        hovermode="x unified",
        margin={**_TIGHT_MARGIN, "t": 26} if has_legend else _TIGHT_MARGIN,
    )
    if background:
        figure.update_layout(legend_traceorder="normal")
    return figure


def _state_of_charge_area(case: Case, state_of_charge: pd.DataFrame) -> list[theme.Trace]:
    """The MWh in all storage units, from a table of (storage units, hours)."""
    initial = sum(unit.initial_state_of_charge for unit in case.storage)
    at_hour_ends = state_of_charge.sum().tolist()
    area = {
        "name": "State of charge",
        "x": np.arange(0.5, case.hours + 1).tolist(),  # the boundaries between the hours
        "y": [initial, *at_hour_ends],
        "yaxis": "y2",
        "mode": "lines",
        "line": {"color": STORAGE_COLOUR},
        "fill": "tozeroy",
        "fillcolor": "rgba(142,107,214,0.2)",
        "hoverinfo": "skip",
    }
    # The hover needs a point in the middle of each hour, where the price has its own.
    hover_points = {
        "name": "State of charge at the hour's end",
        "x": theme.hour_numbers(case.hours),
        "y": at_hour_ends,
        "yaxis": "y2",
        "mode": "none",
        "showlegend": False,
        "hovertemplate": "%{y:,.1f} MWh",
    }
    return [area, hover_points]


def _state_of_charge_axis(case: Case) -> theme.Axis:
    capacity = sum(unit.energy_max for unit in case.storage)
    return {
        "title": {"text": "MWh"},
        "range": [0, 1.04 * capacity],
        "overlaying": "y",
        "side": "right",
        "showgrid": False,
        "tickmode": "auto",
        "tickformat": theme.MW_FORMAT,
    }


def _lmp_band(lmps: pd.DataFrame) -> list[theme.Trace]:
    """A band from the lowest LMP to the highest, from a table of (buses, hours)."""
    lowest = theme.step_line("Lowest LMP", lmps.min().tolist(), theme.SKY)
    highest = theme.step_line("Up to the highest LMP", lmps.max().tolist(), theme.SKY)
    for edge in (lowest, highest):
        edge.update(mode="lines", line={"width": 0, "shape": "hvh"})
    lowest.update(showlegend=False)
    highest.update(showlegend=True, fill="tonexty", fillcolor="rgba(86,180,233,0.3)")
    return [lowest, highest]
