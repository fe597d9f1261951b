"""The Prices and profit tab: both rules side by side, then one rule's tables."""

from functools import partial

import pandas as pd
import streamlit as st

from sfuc.common.phrases import money
from sfuc.figures.profit import pricing_figure, profit_figure
from sfuc.formats.csv_files import frame_csv
from sfuc.markets import summary
from sfuc.markets.settlement import RULES, Pricing, Settlement
from sfuc.result import Result
from sfuc.ui import state
from sfuc.ui.widgets import elements, solving

TITLE = "Prices and profit"


def draw(result: Result) -> None:
    """Each rule is worked out in the background, and shows as soon as it is ready."""
    columns = (column.container(gap="xsmall") for column in st.columns(2, gap="large"))
    places = dict(zip(RULES, columns, strict=True))
    found: dict[Pricing, Settlement] = {}
    for pricing, place in places.items():
        with place:
            label = f"{RULES[pricing]} prices"
            st.markdown(f"**{label}**")
            elements.text(summary.MEANING[pricing], "caption")
            if pricing == "marginal" or found:  # the search sets out from the marginal prices
                job = state.solver().price(result, state.options(), pricing)
                if settled := solving.outcome_of(job, state.options(), pricing, label, wait=True):
                    found[pricing] = settled
    for pricing, settled in found.items():
        with places[pricing]:
            _rule(settled, next((found[other] for other in found if other != pricing), None))
    if found:
        _prices(list(found.values()))
        _tables(found, result.case.name)


def _rule(settled: Settlement, other: Settlement | None) -> None:
    with st.container(horizontal=True, gap="medium", key=f"totals_{settled.pricing}"):
        for term, amount in summary.headline(settled).items():
            elements.metric(term, money(amount, 2 * (amount < 1e5)), help=summary.TERMS[term])
    losers = summary.losers_text(settled)
    if settled.distance:
        elements.text(summary.proof_text(settled), "warning")
    elements.text(losers)
    chart = profit_figure(settled, beside=other)
    elements.figure(chart, key=f"profit_{settled.pricing}", alt=f"Profit by seller. {losers}")
    exact = "" if settled.distance else summary.proof_text(settled)
    elements.text(f"{summary.payments_text(settled)} {exact}", "caption")


def _prices(found: list[Settlement]) -> None:
    titles = ["Energy" if found[0].bus_prices is None else "Energy, averaged over the demand"]
    titles += ["Reserve"] * any(each.reserve_price.any() for each in found)
    for reserve, place in enumerate(st.columns(len(titles), gap="large")):
        with place:
            st.markdown(f"**{titles[reserve]}**")
            chart = pricing_figure(*found, reserve=bool(reserve))
            elements.figure(chart, key=f"pricing_{reserve}", alt=f"{titles[reserve]}: prices")


def _tables(found: dict[Pricing, Settlement], name: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        pricing = st.segmented_control(
            "Tables for",
            list(RULES),
            default="marginal",
            required=True,
            format_func=lambda rule: f"{RULES[rule]} prices",
            key="pricing",
            label_visibility="collapsed",
        )
        if pricing not in found:
            st.caption("These prices are still being worked out.")
            return
        settled = found[pricing]
        tables = {"accounts": summary.by_seller(settled), "prices": summary.by_hour(settled)}
        buses = {} if settled.bus_prices is None else {"bus prices": settled.bus_prices}
        for title, table in (tables | buses).items():
            file, key = f"{name} {pricing} {title}.csv", f"get_{title.replace(' ', '_')}_paid"
            elements.download(
                f"{title.capitalize()} (CSV)", partial(frame_csv, table), file, key=key
            )
    _table(tables["accounts"], "accounts", 2, "dollar")
    _table(tables["prices"], "set_by", 4, "%,.4f")


def _table(table: pd.DataFrame, key: str, decimals: int, style: str) -> None:
    shown, columns = table.copy(), {}
    for name in table.select_dtypes("number"):
        amount = table[name].dtype.kind == "f"
        shown[name] = table[name].round(decimals) + 0  # adding 0 turns -0.0 into 0.0
        width = max(elements.text_width(name) + 24, 110 * amount)
        columns[name] = st.column_config.NumberColumn(format=style if amount else "%d", width=width)
    height = 38 + 26 * min(len(table), 13)
    elements.table(
        shown, key=key, column_config=columns, row_height=26, height=height, width="content"
    )
