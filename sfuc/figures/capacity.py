"""The paper's Fig. 3: demand plus reserve against the output available from the committed units."""

from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW, check
from sfuc.common.arrays import Floats
from sfuc.figures import theme
from sfuc.figures.commitment import UnitHourTable
from sfuc.figures.layers import SHED_COLOUR
from sfuc.figures.supply import has_non_thermal_supply, non_thermal_supply
from sfuc.records import Resources
from sfuc.result import Result


class _CapacityCurves(NamedTuple):
    """The two curves of Fig. 3, in MW, (hours,)."""

    required: Floats  # demand plus reserve
    available: Floats


def capacity_figure(
    case: Case,
    commitment: UnitHourTable,
    power: UnitHourTable,
    *,
    resources: Resources | None = None,
    whole: Case | None = None,
    baseline: Result | None = None,
    hour: int | None = None,
    height: int = 320,
) -> go.Figure:
    """Draw Fig. 3 for any schedule, with a cross on each hour that has a shortfall.

    If other components help to meet the demand, such as renewable plants, storage or load
    shedding, the figure shows the net demand that they leave to the thermal units.

    Args:
        case: The system and its load.
        commitment: 1 where a unit is on, (units, hours).
        power: The thermal units' output in MW, (units, hours).
        resources: The other components' schedule. Without one, they are assumed to close the
            power balance as far as their power limits allow.
        whole: The original case, where ``case`` is a result's ``net_case``.
        baseline: Another result, whose curves are drawn dotted if it has a schedule.
        hour: An hour to shade, counted from 1.
        height: Pixels.
    """
    whole = whole or case
    show_net = has_non_thermal_supply(whole)
    if baseline is not None and has_non_thermal_supply(baseline.case):
        show_net = True
    curves = _capacity_curves(case, commitment, power, resources, net=show_net)
    traces = _main_traces(case, curves, net=show_net)

    hours = case.hours
    if baseline is not None and baseline.commitment is not None and baseline.power is not None:
        baseline_curves = _capacity_curves(
            baseline.case,
            baseline.commitment,
            baseline.power,
            baseline.stages[-1].resources,
            net=show_net,
        )
        traces += _baseline_traces(baseline_curves)
        hours = max(hours, baseline.case.hours)
    elif show_net:
        demand = _curve("Demand", np.array(whole.demand), theme.GREY)
        demand["line"] = {"color": theme.GREY, "width": 1.5}
        traces.append(demand)
    traces += _warning_traces(curves, resources)

    figure = theme.new_figure(
        traces,
        x=theme.hour_axis(hours),
        y={"title": {"text": "MW", "standoff": 4}, "tickformat": theme.MW_FORMAT},
        height=height,
        hovermode="x unified",
    )
    figure.layout.legend.traceorder = "normal"
    if hour is not None:
        figure.add_vrect(hour - 0.5, hour + 0.5, fillcolor=theme.FAINT, line_width=0, layer="below")
    return figure


def _capacity_curves(
    case: Case,
    commitment: UnitHourTable,
    power: UnitHourTable,
    resources: Resources | None,
    *,
    net: bool,
) -> _CapacityCurves:
    """Demand plus reserve, and the available output.

    Only thermal units hold reserve, so any other supply counts only as far as it is used. With
    ``net`` it is subtracted from the demand, and otherwise it is added to the available output.
    """
    supply = non_thermal_supply(case, np.asarray(power, dtype=float), resources)
    other_supply = supply.components + supply.load_table_renewables
    required = np.add(case.demand, case.reserve)
    available = check(case, commitment, power).available.sum(axis=0)
    if net:
        return _CapacityCurves(required=required - other_supply, available=available)
    return _CapacityCurves(required=required, available=available + other_supply)


def _main_traces(case: Case, curves: _CapacityCurves, *, net: bool) -> list[theme.Trace]:
    """The two curves, with the space between them shaded."""
    required_name = "Net demand + reserve" if net else "Demand + reserve"
    includes_renewables = any(case.renewable_max) and not net
    available_name = "Available, with renewables" if includes_renewables else "Available output"
    required = _curve(required_name, curves.required, theme.ORANGE, symbol="circle")
    available = _curve(available_name, curves.available, theme.BLUE, symbol="square")
    available["fill"] = "tonexty"
    return [required, available]


def _baseline_traces(curves: _CapacityCurves) -> list[theme.Trace]:
    """Two dotted curves. They share one legend entry, so that the legend stays on one line."""
    required = _curve("Baseline requirement", curves.required, theme.ORANGE)
    available = _curve("Baseline available", curves.available, theme.BLUE)
    legend_entry = _curve("Baseline", np.array([np.nan]), theme.GREY)
    required.update(legendgroup="baseline", showlegend=False)
    available.update(legendgroup="baseline", showlegend=False)
    legend_entry.update(legendgroup="baseline")
    return [required, available, legend_entry]


def _warning_traces(curves: _CapacityCurves, resources: Resources | None) -> list[theme.Trace]:
    """Markers on the hours in which load is shed, and on those with too little capacity."""
    traces = []
    if resources is not None:
        shed = resources.shed.sum(axis=0)
        if (shed > TOLERANCE_MW).any():
            level = curves.required + shed
            traces.append(_markers("Shed load", level, shed, "triangle-down", SHED_COLOUR))
    shortfall = curves.required - curves.available
    if (shortfall > TOLERANCE_MW).any():
        traces.append(_markers("Shortfall", curves.required, shortfall, "x", theme.VERMILION))
    return traces


def _markers(name: str, level: Floats, amount: Floats, symbol: str, colour: str) -> theme.Trace:
    """A marker at ``level`` in each hour with a positive ``amount``. Both are MW, (hours,)."""
    marked = np.flatnonzero(amount > TOLERANCE_MW)
    return {
        "name": name,
        "x": (marked + 1).tolist(),
        "y": level[marked].tolist(),
        "customdata": amount[marked].tolist(),
        "mode": "markers",
        "marker": {"symbol": symbol, "size": 12, "color": colour},
        "hovertemplate": "%{customdata:,.2f} MW",
    }


def _curve(name: str, power: Floats, colour: str, symbol: str | None = None) -> theme.Trace:
    """A solid line with markers if ``symbol`` is given, and otherwise a dotted line."""
    has_markers = symbol is not None and len(power) <= theme.MAX_DETAILED_HOURS
    return {
        "name": name,
        "x": theme.hour_numbers(len(power)),
        "y": power.tolist(),
        "mode": "lines+markers" if has_markers else "lines",
        "line": {"color": colour, "width": 2, "dash": "solid" if symbol else "dot"},
        "marker": {"symbol": symbol, "size": 6},
        "fillcolor": theme.FAINT,
        "hovertemplate": "%{y:,.1f} MW",
    }
