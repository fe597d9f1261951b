"""Who gains and who loses at a settlement's prices, and the prices of several side by side."""

from typing import Any

import pandas as pd
import plotly.graph_objects as go

from sfuc.common.phrases import CENT, money
from sfuc.figures import theme
from sfuc.figures.output import steps
from sfuc.markets.settlement import RULES, Settlement

MOST_SELLERS = 14
_FEW_HOURS = 4  # so few that bars are easier to read than steps


def profit_figure(settled: Settlement, *, beside: Settlement | None = None) -> go.Figure:
    """Each seller's profit, the worst first, and the most that it could earn at these prices.

    Two settlements drawn ``beside`` each other get one scale, and the same rows if all fit. Idle
    sellers with nothing to regret are left out, and of a large fleet all but the least profitable.
    """
    pair = sorted([settled, beside or settled], key=lambda each: list(RULES).index(each.pricing))
    tables = [each.sellers.reset_index() for each in pair]
    amounts = pd.concat(tables, axis=1)[["revenue", "cost", "lost_opportunity"]]
    active = amounts.abs().max(axis=1) >= CENT
    ranked = [each[active].sort_values("profit", kind="stable") for each in tables]
    if active.sum() <= MOST_SELLERS:
        ranked[1] = ranked[1].loc[ranked[0].index]
    shown = pd.concat([each.head(MOST_SELLERS) for each in ranked])
    table = ranked[pair.index(settled)].head(MOST_SELLERS).reset_index(drop=True)
    losing, wishing = table["profit"] <= -CENT, table[table["lost_opportunity"] >= CENT]
    small = shown[["profit", "lost_opportunity"]].abs().max(axis=None) < 1000
    labels = [theme.literal(money(value, 2 if small else 0)) for value in table["profit"]]
    traces = [
        _bars("Loss", table[losing], theme.VERMILION, "/"),
        _bars("Profit", table[~losing], theme.BLUE, ""),
        {"name": "Could earn", "mode": "markers", "y": wishing.index.tolist()}
        | {"x": (wishing["profit"] + wishing["lost_opportunity"]).tolist()}
        | {"marker": {"symbol": "diamond", "size": 9, "color": theme.ORANGE}}
        | {"hovertemplate": "On a schedule of its own: %{x:$,.2f}<extra></extra>", "yaxis": "y2"},
    ]
    ends = [0.0, *shown["profit"], *(shown["profit"] + shown["lost_opportunity"])]
    room = max(max(ends) - min(ends), 10.0) / 30
    title = f"The {len(table)} least profitable of {active.sum():,}" * (len(ranked[0]) > len(table))
    x = {"range": [min(ends) - room, max(ends) + room], "tickformat": "$,.0f", "nticks": 6}
    x |= {"title": {"text": title}, "zeroline": True, "zerolinecolor": theme.GREY}
    y = {"tickvals": table.index.tolist(), "range": [len(table) - 0.5, -0.5], "showgrid": False}
    return theme.new_figure(
        [trace for trace in traces if trace["x"]],
        x=x,
        y=y | {"ticktext": [theme.literal(name[:24]) for name in table["name"]]},
        yaxis2=y | {"ticktext": labels, "overlaying": "y", "side": "right", "automargin": True},
        height=86 + 22 * len(table) + 20 * bool(title),
        margin={"l": 8, "r": 8, "t": 34, "b": 26 + 20 * bool(title), "pad": 2},
        barmode="overlay",
        showlegend=True,
    )


def pricing_figure(*settlements: Settlement, reserve: bool = False, height: int = 220) -> go.Figure:
    """The price of energy, or of ``reserve``, by hour under each settlement's rule."""
    styles = {"marginal": (theme.BLUE, "solid"), "convex_hull": (theme.ORANGE, "dot")}
    traces = [
        steps(
            RULES[each.pricing],
            (each.reserve_price if reserve else each.price).tolist(),
            *styles[each.pricing],
        )
        for each in settlements
    ]
    if len(settlements[0].price) <= _FEW_HOURS:
        traces = [
            {"type": "bar", "name": line["name"], "x": line["x"], "y": line["y"]}
            | {"marker": {"color": line["line"]["color"]}, "texttemplate": "%{y:,.2f}"}
            for line in traces
        ]
    unit = theme.literal("$/MW" if reserve else "$/MWh")
    y = {"title": {"text": unit}, "rangemode": "tozero", "hoverformat": ",.3f"}
    x = theme.hour_axis(len(settlements[0].price))
    layout = {"hovermode": "x unified", "showlegend": True, "bargap": 0.5}
    return theme.new_figure(traces, x=x, y=y, height=height, **layout)


def _bars(name: str, rows: pd.DataFrame, colour: str, shape: str) -> dict[str, Any]:
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "x": rows["profit"].tolist(),
        "y": rows.index.tolist(),
        "text": [theme.literal(label) for label in rows["name"]],
        "textposition": "none",
        "width": 0.7,
        "marker": {"color": colour, "pattern": {"shape": shape, "fillmode": "overlay", "size": 6}},
        "hovertemplate": "%{text}: %{x:$,.2f}<extra></extra>",
    }
