"""The "Prices and profit" tab: the schedule settled at marginal and at convex hull prices.

Each settlement is computed in the background, and is shown as soon as it is ready.
"""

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
from sfuc.ui.widgets import compact_table, elements, solving

_MAX_AMOUNT_WITH_CENTS = 100_000  # $; three longer figures would not fit side by side
_ROWS_IN_VIEW = 13
_CELL_PADDING_PX = 24
_MIN_AMOUNT_COLUMN_PX = 110


def draw(result: Result) -> None:
    """Draw both settlements of ``result`` side by side, and then the tables of the chosen one."""
    columns = [column.container(gap="xsmall") for column in st.columns(len(RULES), gap="large")]
    areas = dict(zip(RULES, columns, strict=True))
    settlements: dict[Pricing, Settlement] = {}
    for pricing, area in areas.items():
        with area:
            st.markdown(f"**{_title(pricing)}**")
            elements.text(summary.MEANING[pricing], "caption")
            # The search for convex hull prices starts from the marginal prices.
            if pricing == "marginal" or "marginal" in settlements:
                settlement = _settle(result, pricing)
                if settlement is not None:
                    settlements[pricing] = settlement
    if not settlements:
        return

    for pricing, settlement in settlements.items():
        other = next((each for each in settlements.values() if each is not settlement), None)
        with areas[pricing]:
            _summary(settlement, other)
    _price_charts(list(settlements.values()))
    _tables(settlements, result.case.name)


def _title(pricing: Pricing) -> str:
    return f"{RULES[pricing]} prices"


def _settle(result: Result, pricing: Pricing) -> Settlement | None:
    options = state.options()
    job = state.solver().price(result, options, pricing)
    return solving.job_value(job, options, key=pricing, label=_title(pricing), wait=True)


def _summary(settlement: Settlement, other: Settlement | None) -> None:
    """One settlement's totals and profits, on the same scale as the ``other``."""
    with st.container(horizontal=True, gap="medium", key=f"totals_{settlement.pricing}"):
        for term, amount in summary.headline(settlement).items():
            decimals = 2 if amount < _MAX_AMOUNT_WITH_CENTS else 0
            elements.metric(term, money(amount, decimals), help=summary.TERMS[term])

    caption = summary.payments_text(settlement)
    if settlement.distance:  # the search stopped before the prices were exact
        elements.text(summary.proof_text(settlement), "warning")
    else:
        caption += f" {summary.proof_text(settlement)}"
    losers = summary.losers_text(settlement)
    elements.text(losers)
    chart = profit_figure(settlement, beside=other)
    elements.figure(chart, key=f"profit_{settlement.pricing}", alt=f"Profit by seller. {losers}")
    elements.text(caption, "caption")


def _price_charts(settlements: list[Settlement]) -> None:
    has_reserve_price = any(each.reserve_price.any() for each in settlements)
    columns = st.columns(2 if has_reserve_price else 1, gap="large")
    with columns[0]:
        has_lmps = settlements[0].bus_prices is not None
        title = "Energy price (load-weighted mean LMP)" if has_lmps else "Energy price"
        st.markdown(f"**{title}**")
        elements.figure(pricing_figure(*settlements), key="energy_prices", alt=f"{title} by hour")
    if has_reserve_price:
        with columns[1]:
            st.markdown("**Reserve price**")
            chart = pricing_figure(*settlements, reserve=True)
            elements.figure(chart, key="reserve_prices", alt="Reserve price by hour")


def _tables(settlements: dict[Pricing, Settlement], case_name: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        pricing = st.segmented_control(
            "Tables for",
            list(RULES),
            default="marginal",
            required=True,
            format_func=_title,
            key="pricing",
            label_visibility="collapsed",
        )
        if pricing not in settlements:
            st.caption("These prices are still being computed.")
            return
        settlement = settlements[pricing]
        accounts, prices = summary.by_seller(settlement), summary.by_hour(settlement)
        stem = f"{case_name} {pricing}"
        _csv_button("Accounts", accounts, f"{stem} accounts.csv", key="get_accounts_paid")
        _csv_button("Prices", prices, f"{stem} prices.csv", key="get_prices_paid")
        lmps = settlement.bus_prices
        if lmps is not None:
            _csv_button("LMPs", lmps, f"{stem} bus prices.csv", key="get_bus_prices_paid")
    _table(accounts, key="accounts", decimals=2, amount_format="dollar")
    _table(prices, key="set_by", decimals=4, amount_format="%,.4f")


def _csv_button(title: str, table: pd.DataFrame, file_name: str, *, key: str) -> None:
    elements.download(f"{title} (CSV)", partial(frame_csv, table), file_name, key=key)


def _table(table: pd.DataFrame, *, key: str, decimals: int, amount_format: str) -> None:
    shown, columns = table.copy(), {}
    for heading in table.select_dtypes("number"):
        width = elements.text_width(heading) + _CELL_PADDING_PX
        if pd.api.types.is_float_dtype(table[heading]):
            shown[heading] = table[heading].round(decimals) + 0.0  # turns -0.0 into 0.0
            width = max(width, _MIN_AMOUNT_COLUMN_PX)
            columns[heading] = st.column_config.NumberColumn(format=amount_format, width=width)
        else:
            columns[heading] = st.column_config.NumberColumn(format="%d", width=width)
    compact_table.draw(
        shown, key=key, rows_in_view=_ROWS_IN_VIEW, column_config=columns, width="content"
    )
