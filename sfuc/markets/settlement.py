"""Who is paid what for a schedule, under one rule of pricing."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import pandas as pd

Pricing = Literal["marginal", "convex_hull"]
RULES: dict[Pricing, str] = {"marginal": "Marginal", "convex_hull": "Convex hull"}
ACCOUNT = ("revenue", "cost", "profit", "make_whole", "lost_opportunity")


@dataclass(frozen=True, eq=False)
class Payments:
    """$ over the horizon. Each table has a row for each name, and the columns of ``ACCOUNT``.

    ``other_uplift`` is the lost opportunity that is no seller's, by its cause.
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
        """Units, plants and stores in one table, by kind and name."""
        tables = {"Unit": self.units, "Plant": self.plants, "Store": self.storage}
        return pd.concat({k: t for k, t in tables.items() if len(t)}, names=["kind", "name"])

    @property
    def make_whole(self) -> float:
        """What it takes to leave no seller with a loss."""
        return float(self.sellers["make_whole"].sum())

    @property
    def consumers_pay(self) -> float:
        """For energy, for reserve, and to make sellers whole."""
        return self.energy_payment + self.reserve_payment + self.make_whole

    @property
    def uplift(self) -> float:
        """All lost opportunity: what it takes for nobody to wish to leave the schedule."""
        return float(self.sellers["lost_opportunity"].sum()) + sum(self.other_uplift.values())


@dataclass(frozen=True, eq=False, repr=False)
class Settlement(Payments):
    """The payments with their prices; ``set_by`` says what sets each hour's two.

    Convex hull prices have a ``distance``: no prices leave less uplift by more than that.
    """

    pricing: Pricing
    price: pd.Series
    reserve_price: pd.Series
    bus_prices: pd.DataFrame | None
    set_by: pd.DataFrame
    distance: float | None

    def __repr__(self) -> str:
        return f"Settlement({self.pricing!r}, uplift={self.uplift:.2f})"

    def to_dict(self) -> dict[str, Any]:
        """The keys that ``sfuc settle --json`` prints about prices and payments."""
        others = {"plants": self.plants, "storage": self.storage}
        buses = {} if self.bus_prices is None else self.bus_prices.T.to_dict("list")
        return {
            "pricing": self.pricing,
            "price": self.price.tolist(),
            "reserve_price": self.reserve_price.tolist(),
            "set_by": self.set_by.to_dict("list"),
            "units": self.units.index.tolist(),
            **self.units.to_dict("list"),
            **{key: table.to_dict("index") for key, table in others.items() if len(table)},
            **({"bus_prices": buses, "congestion_rent": self.congestion_rent} if buses else {}),
            "energy_payment": self.energy_payment,
            "reserve_payment": self.reserve_payment,
            "consumers_pay": self.consumers_pay,
            "uplift": self.uplift,
            "other_uplift": self.other_uplift,
            "distance": self.distance,
        }
