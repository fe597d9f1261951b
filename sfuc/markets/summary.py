"""A settlement as the sentences and tables that the dashboard and the command line share."""

import math

import pandas as pd

from sfuc.common.phrases import CENT, listing, money
from sfuc.markets.settlement import Pricing, Settlement

MEANING: dict[Pricing, str] = {
    "marginal": "What one more MW would cost with the commitment fixed. No-load and start-up costs "
    "are not in it.",
    "convex_hull": "The prices that leave the least uplift, as if part of a unit could run. "
    "No-load and start-up costs are in them.",
}
TERMS = {
    "Make-whole": "What the sellers lose over the horizon, added up. It is paid on top of the "
    "prices, so that nobody runs at a loss.",
    "Uplift": "All lost opportunity: what each seller could earn by choosing its own schedule at "
    "these prices, within its own limits, beyond what it earns on this one.",
    "Consumers pay": "For the energy that they are served, for reserve, and for make-whole.",
}
_OTHER_UPLIFT_CAUSES = {
    "reserve": "reserve that is paid for beyond the requirement",
    "lines": "line capacity that has a price but is unused",
    "shedding": "load served or shed against the price",
}
_ACCOUNT_HEADINGS = ("Revenue", "Cost", "Profit", "Make-whole", "Lost opportunity")
_MAX_NAMES = 4
_SMALLEST_PRICE = 1e-6  # $/MW


def headline(settlement: Settlement) -> dict[str, float]:
    """The $ of each of the ``TERMS``."""
    amounts = settlement.make_whole, settlement.uplift, settlement.consumers_pay
    return dict(zip(TERMS, amounts, strict=True))


def losers_text(settlement: Settlement) -> str:
    """A sentence that names the sellers who lose money, the largest loss first."""
    losses = settlement.sellers["make_whole"].sort_values(ascending=False, kind="stable")
    names = [name for (_, name), loss in losses.items() if loss >= CENT]
    if not names:
        return "Nobody loses money."
    verb = "loses" if len(names) == 1 else "lose"
    return f"{listing(names, _MAX_NAMES)} {verb} money."


def proof_text(settlement: Settlement) -> str:
    """Sentences on how near the convex hull prices are to the exact ones; "" for marginal prices.

    ``settlement.distance`` is the most uplift, in $, that exact prices could still save. If HiGHS
    failed during the search, that is said first.
    """
    if settlement.distance is None:
        return ""
    sentences = list(settlement.notices)
    if settlement.distance == 0:
        sentences.append("These prices are exact: no others leave less uplift.")
    else:
        if not settlement.notices:
            sentences.append("The search was cut short.")
        rounded_up = math.ceil(100 * settlement.distance) / 100
        sentences.append(f"Exact prices would leave at most {money(rounded_up)} less uplift.")
    return " ".join(sentences)


def payments_text(settlement: Settlement) -> str:
    """Sentences on where the consumers' money goes, and on the uplift that is no seller's."""
    payments = [f"{money(settlement.energy_payment)} for energy"]
    if settlement.reserve_payment >= CENT:
        payments.append(f"{money(settlement.reserve_payment)} for reserve")
    if settlement.make_whole >= CENT:
        payments.append(f"{money(settlement.make_whole)} for make-whole")
    sentences = [f"Consumers pay {listing(payments)}."]
    if settlement.bus_prices is not None:
        rent = money(settlement.congestion_rent)
        sentences.append(f"The payment for energy includes {rent} of congestion rent.")
    other_uplift = [
        f"{money(amount)} for {_OTHER_UPLIFT_CAUSES[cause]}"
        for cause, amount in settlement.other_uplift.items()
        if amount >= CENT
    ]
    if other_uplift:
        sentences.append(f"The uplift includes {listing(other_uplift)}.")
    return " ".join(sentences)


def by_seller(settlement: Settlement) -> pd.DataFrame:
    """A row for each seller's account in $, and a last row with the totals.

    The column "Kind" tells units, renewable plants and storage apart. It is left out if every
    seller is a thermal unit.
    """
    sellers = settlement.sellers
    table = sellers.set_axis(_ACCOUNT_HEADINGS, axis=1).reset_index(names=["Kind", "Name"])
    table.loc[len(table)] = ["", "Total", *sellers.sum()]
    if len(sellers) == len(settlement.units):
        return table.drop(columns="Kind")
    return table


def by_hour(settlement: Settlement) -> pd.DataFrame:
    """Each hour's prices and what sets them. Reserve is left out if it never has a price."""
    columns = {"Price ($/MWh)": settlement.price}
    if settlement.bus_prices is not None:
        columns["Lowest bus"] = settlement.bus_prices.min()
        columns["Highest bus"] = settlement.bus_prices.max()
    columns["Set by"] = settlement.set_by["energy"]
    if (settlement.reserve_price > _SMALLEST_PRICE).any():
        columns["Reserve ($/MW)"] = settlement.reserve_price
        columns["Reserve set by"] = settlement.set_by["reserve"]
    return pd.DataFrame(columns).reset_index(names="Hour")
