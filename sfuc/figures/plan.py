"""The storage plan, and one store, plant or bus beside its price."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from sfuc.case import Case
from sfuc.checker import TOLERANCE_MW
from sfuc.common.arrays import Floats
from sfuc.components.assets import bus_indices
from sfuc.explain.beside import Kind, in_force, subjects
from sfuc.explain.plan import net_load
from sfuc.figures import theme
from sfuc.figures.layers import SHED, STORAGE, Layer
from sfuc.figures.output import bars, steps
from sfuc.records import Resources, StoragePlan
from sfuc.result import Result


def plan_figure(
    case: Case, plan: StoragePlan, *, hour: int | None = None, height: int = 470
) -> go.Figure:
    """The demand, made up of the net load and what the plan sets beside it, over its price."""
    used = plan.resources
    layers = [Layer("Net load", np.array(net_load(plan)), theme.BLUE)]
    layers += [*_plants(case, used, slice(None)), *_stores(used, slice(None))]
    layers.append(Layer("Shed load", used.shed.sum(axis=0), SHED, "x"))
    layers.sort(key=lambda layer: layer.name == "Curtailed")
    demand = steps("Demand", list(case.demand), theme.ORANGE)
    return _over_price(layers, [demand], used.energy_price, hour, height, 0.27)


def subject_figure(
    result: Result, kind: Kind, name: str, *, stage: str | None, hour: int, height: int = 250
) -> go.Figure:
    """What ``why_beside`` is asked about in every hour, over the price at its bus."""
    case, used = result.case, in_force(result, stage)
    i = subjects(case)[kind].index(name)
    if kind == "store":
        bus, layers = bus_indices(case, case.storage)[i], _stores(used, slice(i, i + 1))
    elif kind == "plant":
        bus, layers = bus_indices(case, case.renewables)[i], _plants(case, used, slice(i, i + 1))
    else:
        bus = case.bus_names.index(name)
        layers = [Layer("Shed load", used.shed[bus], SHED, "x")]
    return _over_price(layers, [], used.bus_prices[bus], hour, height, 0.42)


def _stores(used: Resources, rows: slice) -> list[Layer]:
    return [
        Layer("Discharging", used.discharge[rows].sum(axis=0), STORAGE),
        Layer("Charging", 0.0 - used.charge[rows].sum(axis=0), STORAGE, "-"),
    ]


def _plants(case: Case, used: Resources, rows: slice) -> list[Layer]:
    given, offered = (
        used.renewable_power[rows].sum(axis=0),
        case.renewable_availability()[rows].sum(axis=0),
    )
    return [
        Layer("Plant output", given, theme.GREEN, "."),
        Layer("Curtailed", offered - given, theme.CLEAR, "\\"),
    ]


def _over_price(
    layers: list[Layer],
    lines: list[dict[str, Any]],
    price: Floats,
    hour: int | None,
    height: int,
    share: float,
) -> go.Figure:
    traces = [bars(layer) for layer in layers if np.abs(layer.values).max() > TOLERANCE_MW]
    traces += [*lines, steps("Price", price.round(4).tolist(), theme.BLUE)]
    traces[-1] |= {"yaxis": "y2", "showlegend": False}
    fixed = {"fixedrange": True, "hoverformat": ",.2f", "nticks": 6}
    figure = theme.new_figure(
        traces,
        x=theme.hour_axis(len(price)) | {"anchor": "y2", "fixedrange": len(price) <= 72},
        y={"title": {"text": "MW"}, "domain": [share + 0.06, 1], "tickformat": ",~f", **fixed},
        yaxis2={"title": {"text": theme.literal("$/MWh")}, "domain": [0, share], **fixed},
        height=height,
        barmode="relative",
        bargap=0.08,
        showlegend=True,
    )
    figure.layout.legend.update(traceorder="normal", itemclick=False, itemdoubleclick=False)
    if hour:
        edge = {"x0": hour - 0.5, "x1": hour + 0.5, "y0": 0, "y1": 1, "yref": "paper"}
        figure.add_shape(type="rect", line={"color": theme.GREY, "width": 2}, **edge)
    return figure
