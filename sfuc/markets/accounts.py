"""The accounts of a schedule at any prices: each seller's revenue, cost and lost opportunity.

A seller's lost opportunity cost is the most that it could earn at the prices within its own limits,
less its profit on the schedule. Reserve, lines and consumers have one too. The sum of them all is
the uplift, which equals the schedule's cost less the Lagrangian dual function at those prices.

Amounts are $ over the whole horizon.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from sfuc.case import Case, StorageUnit
from sfuc.common.arrays import Floats
from sfuc.common.phrases import listing
from sfuc.components.base import Objective
from sfuc.components.system import system_of
from sfuc.lp.model import LinearModel
from sfuc.markets.prices import Prices, most_profitable_schedules, unit_schedules
from sfuc.markets.settlement import ACCOUNT, Payments
from sfuc.optimization.power_balance import PowerBalance
from sfuc.records import Stage
from sfuc.runtime.control import Control
from sfuc.subproblems.identical_units import identical_price_takers

LOAD_RENEWABLES = "Renewables of the load table"
# The attributes of a case whose components have an account here.
_COMPONENTS_WITH_ACCOUNTS = frozenset({"renewables", "storage", "shedding_cost", "lines"})
_ROUNDING = 1e-6  # $; a smaller amount owed counts as none


class Market:
    """A case with a finished schedule, which can be settled at any prices.

    Args:
        case: The case.
        schedule: The last stage of its result.

    Attributes:
        identical: The thermal units, in groups that choose the same schedule at any prices.
        scheduled: Each thermal unit's part of the schedule.
        total_cost: The schedule's cost in $.

    Raises:
        ValueError: If the case has a component for which there is no account.
    """

    def __init__(self, case: Case, schedule: Stage) -> None:
        _refuse_components_without_accounts(case)
        self.case = case
        self.system = system_of(case)
        self.fleet = self.system.fleet
        self.identical = identical_price_takers(self.fleet)
        self.scheduled = unit_schedules(self.fleet, schedule.commitment, schedule.power)
        self.total_cost = self.system.cost_of(schedule)

        self._load = self.system.network.load_share * case.demand  # MW, (buses, hours)
        resources, no_rows = schedule.resources, np.zeros((0, case.hours))
        self._shed = resources.shed if resources else np.zeros_like(self._load)
        self._renewable_power = resources.renewable_power if resources else no_rows
        self._charge = resources.charge if resources else no_rows
        self._discharge = resources.discharge if resources else no_rows
        self._flows = resources.flows if resources else no_rows

    def payments_at(self, prices: Prices) -> Payments:
        """Pay each seller the LMP of its bus, and each MW of headroom the reserve price."""
        headroom = self.scheduled.headroom.sum(axis=0)
        congestion_rent = float((prices.lines * self._flows).sum())
        other_uplift = {
            "reserve": prices.reserve @ (headroom - self.fleet.reserve),
            "lines": self._max_congestion_rent(prices) - congestion_rent,
            "shedding": self._consumers_lost_opportunity(prices),
        }
        return Payments(
            units=self._thermal_accounts(prices),
            plants=self._renewable_accounts(prices),
            storage=self._storage_accounts(prices),
            energy_payment=float((prices.energy * (self._load - self._shed)).sum()),
            reserve_payment=float(prices.reserve @ headroom),
            congestion_rent=congestion_rent + 0.0,  # adding 0.0 turns -0.0 into 0.0
            other_uplift={
                cause: float(amount) for cause, amount in other_uplift.items() if amount > _ROUNDING
            },
        )

    def _thermal_accounts(self, prices: Prices) -> pd.DataFrame:
        groups = self.identical.fleet
        max_profit = most_profitable_schedules(groups, prices).profit(groups, prices)
        return _account_table(
            pd.Index(self.case.unit_names, name="unit"),
            revenue=self.scheduled.revenue(self.fleet, prices),
            cost=self.scheduled.cost,
            max_profit=max_profit[self.identical.group],
        )

    def _renewable_accounts(self, prices: Prices) -> pd.DataFrame:
        plants, demand = self.system.renewables, self.system.demand
        names = [plant.name for plant in self.case.renewables]
        low, high, power = plants.min_output, plants.available, self._renewable_power
        energy_cost, bus = plants.cost_linear, plants.bus
        if demand.renewable_max.any():  # they count as one more plant, free and at the only bus
            names.append(LOAD_RENEWABLES)
            low = np.vstack([low, demand.renewable_min])
            high = np.vstack([high, demand.renewable_max])
            power = np.vstack([power, self._load_table_renewable_power()])
            energy_cost, bus = np.append(energy_cost, 0.0), np.append(bus, 0)
        lmp = prices.energy[bus]
        margin = lmp - energy_cost[:, None]
        return _account_table(
            pd.Index(names, name="plant"),
            revenue=(lmp * power).sum(axis=1),
            cost=energy_cost * power.sum(axis=1),
            max_profit=np.maximum(margin * low, margin * high).sum(axis=1),
        )

    def _load_table_renewable_power(self) -> Floats:
        """The MW of the load table's renewables, which supply what all else leaves, (hours,)."""
        drawn = [self._load - self._shed, self._charge]
        supplied = [self.scheduled.power, self._renewable_power, self._discharge]
        remainder = _hourly_total(drawn) - _hourly_total(supplied)
        return remainder.clip(self.system.demand.renewable_min, self.system.demand.renewable_max)

    def _storage_accounts(self, prices: Prices) -> pd.DataFrame:
        """The revenue of a storage unit is its sales less its purchases."""
        storage_units, lmp = self.case.storage, prices.energy[self.system.storage.bus]
        max_profit = [
            self._max_arbitrage_profit(unit, price)
            for unit, price in zip(storage_units, lmp, strict=True)
        ]
        return _account_table(
            pd.Index([unit.name for unit in storage_units], name="store"),
            revenue=(lmp * (self._discharge - self._charge)).sum(axis=1),
            cost=(self.system.storage.cost_linear * self._discharge).sum(axis=1),
            max_profit=np.array(max_profit),
        )

    def _max_arbitrage_profit(self, unit: StorageUnit, price: Floats) -> float:
        """What a storage unit earns alone, if it can trade any amount at ``price``, (hours,)."""
        # A case needs a thermal unit, but the LP does not include it.
        alone = Case(units=self.case.units[:1], demand=(0.0,) * len(price), storage=(unit,))
        system = system_of.__wrapped__(alone)  # not cached, so that it displaces no real case
        lp = LinearModel()
        bought = lp.add_columns(price, -np.inf, np.inf)
        PowerBalance(lp, system, Objective()).add_constraints(bought)
        lp.solve(Control())
        return -lp.objective

    def _max_congestion_rent(self, prices: Prices) -> float:
        """The rent if every line with a shadow price were at its limit."""
        limit = np.where(prices.lines != 0, self.system.network.limit, 0.0)  # others may be inf
        return float((np.abs(prices.lines) * limit).sum())

    def _consumers_lost_opportunity(self, prices: Prices) -> float:
        """For load that is served at a price above the cost of shedding, or shed at one below."""
        if self.case.shedding_cost is None:
            return 0.0
        saving_if_shed = prices.energy - self.case.shedding_cost
        return float((saving_if_shed.clip(0) * self._load - saving_if_shed * self._shed).sum())


def _refuse_components_without_accounts(case: Case) -> None:
    """Without such a component's account, the payments would not balance."""
    missing = {table.needs for table in case.result_tables()} - _COMPONENTS_WITH_ACCOUNTS
    if missing:
        names = listing(sorted(missing))
        raise ValueError(f"this case cannot be settled: the market has no account for {names}")


def _hourly_total(tables: Sequence[Floats]) -> Floats:
    return np.vstack(tables).sum(axis=0)


def _account_table(
    names: pd.Index, *, revenue: Floats, cost: Floats, max_profit: Floats
) -> pd.DataFrame:
    """A row for each seller, with the columns of ``ACCOUNT``."""
    profit = revenue - cost
    make_whole = np.where(-profit > _ROUNDING, -profit, 0.0)
    lost_opportunity = np.where(max_profit - profit > _ROUNDING, max_profit - profit, 0.0)
    table = np.column_stack([revenue, cost, profit, make_whole, lost_opportunity])
    return pd.DataFrame(table + 0.0, index=names, columns=list(ACCOUNT))
