"""A schedule's accounts at any prices."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from sfuc.case import Case, StorageUnit
from sfuc.common.arrays import Floats
from sfuc.components.base import Objective
from sfuc.components.system import fleet_of, system_of
from sfuc.lp.model import LinearModel
from sfuc.markets.plans import Clearing, Prices, best_plans, kinds_of, plans_of
from sfuc.markets.settlement import ACCOUNT, Payments
from sfuc.optimization.power_balance import PowerBalance
from sfuc.records import Stage
from sfuc.runtime.control import Control

LOAD_RENEWABLES = "Renewables of the load table"
_ROUNDING = 1e-6  # $


class Market:
    """A finished schedule. ``kinds`` has one of each set of identical units; see ``kinds_of``."""

    def __init__(self, case: Case, last: Stage) -> None:
        self.case, self.fleet = case, fleet_of(case)
        self.system = system_of(case)
        self.kinds, self.kind = kinds_of(self.fleet)
        plans = plans_of(self.fleet, last.commitment, last.power)
        self.schedule = Clearing(np.arange(len(case.units)), plans, last.resources)
        self.total_cost = self.system.cost_of(last)
        self._load, none = self.system.network.load_share * case.demand, np.zeros((0, case.hours))
        used = last.resources
        self._shed = used.shed if used else 0 * self._load
        self._taken = used.renewable_power if used else none
        self._charge, self._discharge = (used.charge, used.discharge) if used else (none, none)
        self._flows = used.flows if used else none

    def settle(self, prices: Prices) -> Payments:
        """Each seller is paid its own bus's price, and every spare MW the reserve price."""
        plans, spare = self.schedule.plans, self.schedule.plans.spare.sum(axis=0)
        most = best_plans(self.kinds, prices).profit(self.kinds, prices)[self.kind]
        revenue = plans.revenue(self.fleet, prices)
        rent = float((prices.lines * self._flows).sum())
        limit = np.where(prices.lines != 0, self.system.network.limit, 0.0)
        others = {
            "reserve": prices.reserve @ (spare - self.fleet.reserve),
            "lines": (np.abs(prices.lines) * limit).sum() - rent,
            "shedding": self._consumers_regret(prices),
        }
        return Payments(
            units=_accounts("unit", self.case.unit_names, revenue, plans.cost, most),
            plants=self._plants(prices),
            storage=self._stores(prices),
            energy_payment=float((prices.energy * (self._load - self._shed)).sum()),
            reserve_payment=float(prices.reserve @ spare),
            congestion_rent=rent + 0.0,
            other_uplift={cause: float(v) for cause, v in others.items() if v > _ROUNDING},
        )

    def _plants(self, prices: Prices) -> pd.DataFrame:
        plants, demand, taken = self.system.renewables, self.system.demand, self._taken
        low, high, cost, bus = plants.min_output, plants.available, plants.cost_linear, plants.bus
        names = [plant.name for plant in self.case.renewables]
        if self.system.demand.renewable_max.any():
            rest = self._load - self._shed, -self.schedule.plans.power, -taken
            left = np.vstack([*rest, self._charge, -self._discharge]).sum(axis=0)
            low, high = (
                np.vstack([low, self.system.demand.renewable_min]),
                np.vstack([high, self.system.demand.renewable_max]),
            )
            taken = np.vstack([taken, left.clip(demand.renewable_min, demand.renewable_max)])
            names, cost, bus = [*names, LOAD_RENEWABLES], np.append(cost, 0.0), np.append(bus, 0)
        price, margin = prices.energy[bus], prices.energy[bus] - cost[:, None]
        most = np.maximum(margin * low, margin * high).sum(axis=1)
        return _accounts(
            "plant", names, (price * taken).sum(axis=1), cost * taken.sum(axis=1), most
        )

    def _stores(self, prices: Prices) -> pd.DataFrame:
        """A store's revenue is its sales less its purchases."""
        stores, price = self.case.storage, prices.energy[self.system.storage.bus]
        revenue = (price * (self._discharge - self._charge)).sum(axis=1)
        cost = (self.system.storage.cost_linear * self._discharge).sum(axis=1)
        most = np.array([self._best_trade(*each) for each in zip(stores, price, strict=True)])
        return _accounts("store", [store.name for store in stores], revenue, cost, most)

    def _best_trade(self, store: StorageUnit, price: Floats) -> float:
        """What a store earns by itself, where it can buy and sell any amount."""
        lp, alone = LinearModel(), Case(self.case.units[:1], (0.0,) * len(price), storage=(store,))
        bought = lp.add_columns(price, -np.inf, np.inf)
        PowerBalance(lp, system_of.__wrapped__(alone), Objective()).add_constraints(bought)
        lp.solve(Control())
        return -lp.objective

    def _consumers_regret(self, prices: Prices) -> float:
        """Load served at a price above the cost of shedding it, or shed at one below."""
        if self.case.shedding_cost is None:
            return 0.0
        margin = prices.energy - self.case.shedding_cost
        return float((margin.clip(0) * self._load - margin * self._shed).sum())


def _accounts(
    kind: str, names: Sequence[str], revenue: Floats, cost: Floats, most: Floats
) -> pd.DataFrame:
    profit = revenue - cost
    owed = (np.where(amount > _ROUNDING, amount, 0.0) for amount in (-profit, most - profit))
    table = np.column_stack([revenue, cost, profit, *owed]) + 0.0
    return pd.DataFrame(table, pd.Index(names, name=kind), list(ACCOUNT))
