"""Figures of a market settlement: each seller's profit, and the prices under each pricing rule."""

import pandas as pd
import plotly.graph_objects as go

from sfuc.common.phrases import CENT, money
from sfuc.figures import theme
from sfuc.markets.settlement import RULES, Settlement

MAX_SELLERS_SHOWN = 14
_MAX_NAME_LENGTH = 24  # characters
_MAX_HOURS_AS_BARS = 4  # with so few hours, bars are easier to read than steps
_PRICING_STYLES = {"marginal": (theme.BLUE, "solid"), "convex_hull": (theme.ORANGE, "dot")}


def profit_figure(settled: Settlement, *, beside: Settlement | None = None) -> go.Figure:
    """Draw each seller's profit, the lowest first, and the most it could earn at these prices.

    A seller with no revenue, cost or lost opportunity is left out. Of a large fleet, only the
    least profitable sellers are shown.

    Args:
        settled: The settlement to draw.
        beside: A settlement of the same schedule that is drawn next to this one. Both figures
            then have the same scale, and the same rows if all sellers fit.
    """
    # In a fixed order, so that both figures of a pair come to the same rows.
    pair = sorted([settled, beside or settled], key=lambda each: list(RULES).index(each.pricing))
    ranked = _ranked_sellers(pair)
    seller_count = len(ranked[0])
    in_both_figures = pd.concat([table.head(MAX_SELLERS_SHOWN) for table in ranked])
    sellers = ranked[pair.index(settled)].head(MAX_SELLERS_SHOWN).reset_index(drop=True)

    makes_loss = sellers["profit"] <= -CENT
    traces = [
        _profit_bars("Loss", sellers[makes_loss], theme.VERMILION, "/"),
        _profit_bars("Profit", sellers[~makes_loss], theme.BLUE, ""),
        _best_profit_markers(sellers[sellers["lost_opportunity"] >= CENT]),
    ]
    axis_title, title_px = "", 0
    if seller_count > len(sellers):
        axis_title, title_px = f"The {len(sellers)} least profitable of {seller_count:,}", 20

    largest_amount = in_both_figures[["profit", "lost_opportunity"]].abs().max(axis=None)
    decimals = 2 if largest_amount < 1000 else 0
    names = [theme.literal(name[:_MAX_NAME_LENGTH]) for name in sellers["name"]]
    profits = [theme.literal(money(profit, decimals)) for profit in sellers["profit"]]
    rows = {
        "tickvals": sellers.index.tolist(),
        "range": [len(sellers) - 0.5, -0.5],
        "showgrid": False,
    }
    return theme.new_figure(
        [trace for trace in traces if trace["x"]],
        x=_profit_axis(in_both_figures, axis_title),
        y={**rows, "ticktext": names},
        yaxis2={
            **rows,
            "ticktext": profits,
            "overlaying": "y",
            "side": "right",
            "automargin": True,
        },
        height=86 + 22 * len(sellers) + title_px,
        margin={"l": 8, "r": 8, "t": 34, "b": 26 + title_px, "pad": 2},
        barmode="overlay",
        showlegend=True,
    )


def pricing_figure(*settlements: Settlement, reserve: bool = False, height: int = 220) -> go.Figure:
    """Draw the hourly price under each settlement's pricing rule.

    Args:
        *settlements: Settlements of one schedule, such as at marginal and at convex hull prices.
        reserve: Whether to draw the price of reserve in $/MW, in place of energy in $/MWh.
        height: Pixels.
    """
    hours = len(settlements[0].price)
    traces = []
    for settlement in settlements:
        name = RULES[settlement.pricing]
        prices = (settlement.reserve_price if reserve else settlement.price).tolist()
        colour, dash = _PRICING_STYLES[settlement.pricing]
        if hours <= _MAX_HOURS_AS_BARS:
            traces.append(_price_bars(name, prices, colour))
        else:
            traces.append(theme.step_line(name, prices, colour, dash))
    unit = "$/MW" if reserve else "$/MWh"
    return theme.new_figure(
        traces,
        x=theme.hour_axis(hours),
        y={"title": {"text": theme.literal(unit)}, "rangemode": "tozero", "hoverformat": ",.3f"},
        height=height,
        hovermode="x unified",
        showlegend=True,
        bargap=0.5,
    )


def _ranked_sellers(pair: list[Settlement]) -> list[pd.DataFrame]:
    """For each of two settlements, the sellers that are active in either, lowest profit first.

    If all of them fit in the figure, the second table takes the order of the first.
    """
    tables = [settlement.sellers.reset_index() for settlement in pair]
    amounts = pd.concat(tables, axis=1)[["revenue", "cost", "lost_opportunity"]]
    is_active = amounts.abs().max(axis=1) >= CENT
    first, second = (table[is_active].sort_values("profit", kind="stable") for table in tables)
    if len(first) <= MAX_SELLERS_SHOWN:
        second = second.loc[first.index]
    return [first, second]


def _profit_axis(sellers: pd.DataFrame, title: str) -> theme.Axis:
    """An axis in $ that covers 0, every profit, and every profit plus lost opportunity."""
    best_profit = sellers["profit"] + sellers["lost_opportunity"]
    amounts = [0.0, *sellers["profit"], *best_profit]
    padding = max(max(amounts) - min(amounts), 10.0) / 30
    return {
        "title": {"text": title},
        "range": [min(amounts) - padding, max(amounts) + padding],
        "tickformat": "$,.0f",
        "nticks": 6,
        "zeroline": True,
        "zerolinecolor": theme.GREY,
    }


def _profit_bars(name: str, sellers: pd.DataFrame, colour: str, hatch: str) -> theme.Trace:
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "x": sellers["profit"].tolist(),
        "y": sellers.index.tolist(),
        "text": [theme.literal(seller) for seller in sellers["name"]],
        "textposition": "none",
        "width": 0.7,
        "marker": {"color": colour, "pattern": {"shape": hatch, "fillmode": "overlay", "size": 6}},
        "hovertemplate": "%{text}: %{x:$,.2f}<extra></extra>",
    }


def _best_profit_markers(sellers: pd.DataFrame) -> theme.Trace:
    """A diamond at the profit that each seller would make by scheduling itself."""
    return {
        "name": "Could earn",
        "x": (sellers["profit"] + sellers["lost_opportunity"]).tolist(),
        "y": sellers.index.tolist(),
        "yaxis": "y2",
        "mode": "markers",
        "marker": {"symbol": "diamond", "size": 9, "color": theme.ORANGE},
        "hovertemplate": "If self-scheduled: %{x:$,.2f}<extra></extra>",
    }


def _price_bars(name: str, prices: list[float], colour: str) -> theme.Trace:
    return {
        "type": "bar",
        "name": name,
        "x": theme.hour_numbers(len(prices)),
        "y": prices,
        "marker": {"color": colour},
        "texttemplate": "%{y:,.2f}",
    }
