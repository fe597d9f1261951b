"""A settlement in the sentences and tables that the page and the command line share."""

import math

import pandas as pd

from sfuc.common.phrases import CENT, listing, money
from sfuc.markets.settlement import Pricing, Settlement

MEANING: dict[Pricing, str] = {
    "marginal": "What one more MW would cost with the commitment fixed. Fixed and start costs are "
    "not in it.",
    "convex_hull": "The prices that leave the least uplift, as if part of a unit could run. Fixed "
    "and start costs are in them.",
}
TERMS = {
    "Make-whole": "What the sellers lose over the horizon, added up. It is paid on top of the "
    "prices, so that nobody runs at a loss.",
    "Uplift": "All lost opportunity: what each could earn by choosing its own schedule at these "
    "prices, within its own limits, beyond what it earns on this one.",
    "Consumers pay": "For the energy that they are served, for reserve, and for make-whole.",
}
_CAUSES = {
    "reserve": "reserve that is paid for beyond the need",
    "lines": "priced room on lines that is left unused",
    "shedding": "load served or shed against the price",
}
_HEADINGS = ("Revenue", "Cost", "Profit", "Make-whole", "Lost opportunity")


def headline(settled: Settlement) -> dict[str, float]:
    """The amounts of ``TERMS``."""
    amounts = settled.make_whole, settled.uplift, settled.consumers_pay
    return dict(zip(TERMS, amounts, strict=True))


def losers_text(settled: Settlement) -> str:
    """Who loses money, the worst first."""
    losses = settled.sellers["make_whole"].sort_values(ascending=False, kind="stable")
    names = [name for (_, name), loss in losses.items() if loss >= CENT]
    if not names:
        return "Nobody loses money."
    return f"{listing(names, 4)} {'lose' if names[1:] else 'loses'} money."


def proof_text(settled: Settlement) -> str:
    """How near convex hull prices are proved to be; nothing for marginal ones."""
    if settled.distance is None:
        return ""
    if not settled.distance:
        return "These prices are exact: no others leave less uplift."
    bound = money(math.ceil(100 * settled.distance) / 100)
    return f"The search was cut short. Exact prices would leave at most {bound} less uplift."


def payments_text(settled: Settlement) -> str:
    """Where the consumers' money goes, and the uplift that is no seller's."""
    paid = {"energy": settled.energy_payment, "reserve": settled.reserve_payment}
    paid["make-whole"] = settled.make_whole
    parts = [f"{money(v)} for {what}" for what, v in paid.items() if v >= CENT or what == "energy"]
    text = f"Consumers pay {listing(parts)}."
    if settled.bus_prices is not None:
        rent = money(settled.congestion_rent)
        text += f" The payment for energy includes {rent} of congestion rent."
    others = [f"{money(v)} for {_CAUSES[c]}" for c, v in settled.other_uplift.items() if v >= CENT]
    return text + f" The uplift includes {listing(others)}." * bool(others)


def by_seller(settled: Settlement) -> pd.DataFrame:
    """Each seller's account, then their total. The kind is given where there is more than one."""
    table = settled.sellers.set_axis(_HEADINGS, axis=1).reset_index(names=["Kind", "Name"])
    table.loc[len(table)] = ["", "Total", *settled.sellers.sum()]
    return table if len(settled.sellers) > len(settled.units) else table.drop(columns="Kind")


def by_hour(settled: Settlement) -> pd.DataFrame:
    """Each hour's prices and what sets them; reserve only where it ever has a price."""
    columns = {"Price ($/MWh)": settled.price}
    if settled.bus_prices is not None:
        columns |= {"Lowest bus": settled.bus_prices.min(), "Highest bus": settled.bus_prices.max()}
    columns["Set by"] = settled.set_by["energy"]
    if (settled.reserve_price > 1e-6).any():
        columns["Reserve ($/MW)"] = settled.reserve_price
        columns["Reserve set by"] = settled.set_by["reserve"]
    return pd.DataFrame(columns).reset_index(names="Hour")
