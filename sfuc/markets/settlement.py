"""The result of settling a schedule under one pricing rule: the prices, and who is paid what."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import pandas as pd

Pricing = Literal["marginal", "convex_hull"]
RULES: dict[Pricing, str] = {"marginal": "Marginal", "convex_hull": "Convex hull"}
ACCOUNT = ("revenue", "cost", "profit", "make_whole", "lost_opportunity")


@dataclass(frozen=True, eq=False)
class Payments:
    """$ over the horizon. Each table has a row for each seller, and the ``ACCOUNT`` columns.

    Attributes:
        units: The accounts of the thermal units.
        plants: The accounts of the renewable plants.
        storage: The accounts of the storage units.
        energy_payment: What consumers pay for the load that is served.
        reserve_payment: What they pay for the units' headroom.
        congestion_rent: The part of the energy payment that no seller receives.
        other_uplift: The lost opportunity that is no seller's, by its cause: ``reserve``, ``lines``
            or ``shedding``.
    """

    units: pd.DataFrame
    plants: pd.DataFrame
    storage: pd.DataFrame
    energy_payment: float
    reserve_payment: float
    congestion_rent: float
    other_uplift: dict[str, float]

    @cached_property
    def sellers(self) -> pd.DataFrame:
        """All the accounts in one table, indexed by the kind of seller and its name."""
        tables = {"Unit": self.units, "Plant": self.plants, "Store": self.storage}
        present = {kind: table for kind, table in tables.items() if len(table)}
        return pd.concat(present, names=["kind", "name"])

    @property
    def make_whole(self) -> float:
        """The $ that it takes to leave no seller with a loss."""
        return float(self.sellers["make_whole"].sum())

    @property
    def consumers_pay(self) -> float:
        """The $ for energy, for reserve, and for the make-whole payments."""
        return self.energy_payment + self.reserve_payment + self.make_whole

    @property
    def uplift(self) -> float:
        """All lost opportunity: the $ that it takes for nobody to gain by leaving the schedule."""
        return float(self.sellers["lost_opportunity"].sum()) + sum(self.other_uplift.values())


@dataclass(frozen=True, eq=False, repr=False)
class Settlement(Payments):
    """The payments for a schedule, with the prices behind them.

    Attributes:
        pricing: The pricing rule.
        price: $/MWh by hour. On a network, it is the mean of the LMPs, weighted by the load.
        reserve_price: $ for each MW of headroom, by hour.
        bus_prices: The locational marginal prices (LMPs) in $/MWh, with a row for each bus and a
            column for each hour; ``None`` without a network.
        set_by: What sets each hour's prices, in words, in the columns ``energy`` and ``reserve``.
        distance: For convex hull prices, the most $ by which exact ones could lower the uplift. It
            is 0 if these are exact, and ``None`` for marginal prices.
        notices: A sentence for each failure that ended the search for the prices early.
    """

    pricing: Pricing
    price: pd.Series
    reserve_price: pd.Series
    bus_prices: pd.DataFrame | None
    set_by: pd.DataFrame
    distance: float | None
    notices: tuple[str, ...] = ()

    def __repr__(self) -> str:
        return f"Settlement({self.pricing!r}, uplift={self.uplift:.2f})"

    def to_dict(self) -> dict[str, Any]:
        """The keys that ``sfuc settle --json`` prints about prices and payments."""
        content: dict[str, Any] = {
            "pricing": self.pricing,
            "price": self.price.tolist(),
            "reserve_price": self.reserve_price.tolist(),
            "set_by": self.set_by.to_dict("list"),
            "units": self.units.index.tolist(),
        }
        content |= {column: self.units[column].tolist() for column in ACCOUNT}
        if len(self.plants):
            content["plants"] = self.plants.to_dict("index")
        if len(self.storage):
            content["storage"] = self.storage.to_dict("index")
        if self.bus_prices is not None:
            content["bus_prices"] = self.bus_prices.T.to_dict("list")
            content["congestion_rent"] = self.congestion_rent
        return content | {
            "energy_payment": self.energy_payment,
            "reserve_payment": self.reserve_payment,
            "consumers_pay": self.consumers_pay,
            "uplift": self.uplift,
            "other_uplift": self.other_uplift,
            "distance": self.distance,
        }
