"""The cheapest blend of the plans found so far. Its duals are the prices to try next."""

from typing import NamedTuple

import highspy
import numpy as np

from sfuc.common.arrays import Floats, Ints
from sfuc.common.tolerances import without_noise
from sfuc.components.base import Injection, Objective
from sfuc.components.system import System
from sfuc.components.thermal.fleet import Fleet
from sfuc.lp.model import LinearModel
from sfuc.markets.plans import Plans, Prices, prices_in
from sfuc.optimization.power_balance import PowerBalance
from sfuc.optimization.reserve import add_reserve_requirement
from sfuc.records import Resources
from sfuc.runtime.control import Control
from sfuc.runtime.kernels import SMALL_UNIT_HOURS

_PULL_MW = 1e-5  # traded at the marginal prices, so that of equally good prices the nearest win
_BY_MOST = 4  # HiGHS's usual scaling blows up a plan's tiny differences, and then fails
_DUAL, _PRIMAL = 1, 4  # HiGHS's simplex methods; new columns suit the primal


class Blend(NamedTuple):
    """A solution. A ``loose`` one leans on the box or overloads a line, so its cost is no bound."""

    cost: float
    prices: Prices
    earned: Floats  # the profit that a new plan of each kind has to beat
    boxed: bool
    loose: bool
    pulled: float  # what ``_PULL_MW`` took off the cost
    weights: Floats  # of the plans, in the order in which they were added
    resources: Resources


class _Growing(LinearModel):
    """A programme that gains columns between solves. A ``large`` one watches the clock."""

    def __init__(self, large: bool) -> None:
        super().__init__(presolve="off", simplex_strategy=_PRIMAL, simplex_scale_strategy=_BY_MOST)
        self._large = large

    def extend(self, cost: Floats, low: float, high: float, row: Ints, value: Floats) -> Ints:
        """Add columns to rows that are there. ``row`` and ``value`` have a line for each."""
        kept = np.abs(value) > 1e-9
        starts = (kept.sum(axis=1).cumsum() - kept.sum(axis=1)).astype(np.int32)
        entries = int(kept.sum()), starts, row[kept].astype(np.int32), value[kept]
        self.calls.append(("addCols", (len(cost), cost, low + 0 * cost, high + 0 * cost, *entries)))
        self.column_count += len(cost)
        return np.arange(self.column_count - len(cost), self.column_count)

    def solve(self, control: Control) -> tuple[Floats, Floats]:
        if self._highs is None and self._large:
            self._highs, over = highspy.Highs(), control.overtime(1.0)
            self._highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(over()))
        try:
            return super().solve(control)
        except ArithmeticError:  # plans that are nearly alike can make the last basis singular
            self._highs.clearSolver()
            self.set_options(simplex_strategy=_DUAL)
            solution = super().solve(control)
            self.set_options(simplex_strategy=_PRIMAL)
            return solution


class Master:
    """Each kind of unit follows its ``usual`` plan, but for the weights of other plans.

    A column is a plan's difference from the usual one, which is mostly zeros. The priced rows are
    each hour's energy, each hour's reserve, and then the watched lines as they come.
    """

    def __init__(
        self, fleet: Fleet, system: System, copies: Ints, usual: Plans, marginal: Prices
    ) -> None:
        self.fleet, self.copies, self.usual, self.marginal = fleet, copies, usual, marginal
        lp, hour = _Growing(fleet.unit_hours > SMALL_UNIT_HOURS), np.arange(fleet.shape[1])
        made, thermal = copies[:, None] * usual.power, lp.add_columns(0.0 * hour, -np.inf, np.inf)
        self.lp, self.system, self.balance = lp, system, PowerBalance(lp, system, Objective())
        self.balance.add_constraints(thermal, [], system.network.sum_by_bus(made, fleet.bus))
        self._priced_lines = self.balance.flow_limits.in_model
        self._added: list[tuple[Ints, Plans]] = []
        self._seen: set[tuple[int, int]] = set()
        self._plans = self._priced = none = np.zeros(0, dtype=np.int64)
        self._box, self._lines = np.zeros((2, 0), dtype=np.int64), (none, none)
        self._kinds = lp.add_rows(-np.inf, copies, [(none, none, 0.0)])
        energy = lp.add_rows(-made.sum(axis=0), -made.sum(axis=0), [(hour, thermal, -1.0)])
        needed = np.where(fleet.reserve > 0, fleet.reserve, -np.inf)
        self._reserve = add_reserve_requirement(
            lp, needed, [(none, none, 0.0)], self.balance, copies @ usual.spare
        )
        self._price(np.append(energy, self._reserve))
        self.balance.flow_limits.add(marginal.lines != 0)
        self._price_new_flow_limits()

    def _price_new_flow_limits(self) -> None:
        flow_limits = self.balance.flow_limits
        line, hour = np.nonzero(flow_limits.in_model & ~self._priced_lines)
        self._priced_lines = flow_limits.in_model
        self._lines = np.append(self._lines[0], line), np.append(self._lines[1], hour)
        self._price(flow_limits.rows[line, hour])

    def _add_violated_flow_limits(self, values: Floats) -> bool:
        violated = self.balance.flow_limits.add_violated(values)
        self._price_new_flow_limits()
        return violated

    def _price(self, rows: Ints) -> None:
        """Let these rows trade at the two sides of the box, and a little at the marginal price."""
        one, zero = np.ones((len(rows), 1)), np.zeros(len(rows))
        sides = [self.lp.extend(zero, 0.0, np.inf, rows[:, None], way * one) for way in (1, -1)]
        anchor = self._duals_of(self.marginal)[len(self._priced) :]
        self.lp.extend(anchor, -_PULL_MW, _PULL_MW, rows[:, None], one)
        self._priced, self._box = np.append(self._priced, rows), np.hstack([self._box, sides])

    def _duals_of(self, prices: Prices) -> Floats:
        energy = (prices.energy * self.system.network.load_share).sum(axis=0)
        return np.concatenate([energy, prices.reserve, -prices.lines[self._lines]])

    def add(self, kinds: Ints, plans: Plans) -> int:
        """Offer a plan for each of these kinds of unit, and return how many were new."""
        marks = (hash(row.tobytes()) for row in np.hstack([plans.on, plans.power]))
        keys = enumerate(zip(kinds.tolist(), marks, strict=True))
        fresh = {key: i for i, key in keys if key not in self._seen}
        self._seen.update(fresh)
        new = np.array(list(fresh.values()), dtype=np.int64)
        kinds, plans, grid = kinds[new], plans.rows(new), self.system.network
        usual, bus, hours = self.usual.rows(kinds), self.fleet.bus[kinds], self.fleet.shape[1]
        more = plans.power - usual.power
        flow = grid.ptdf_to_load(*self._lines)[:, bus].T * more[:, self._lines[1]]
        value = np.hstack([more, plans.spare - usual.spare, flow, np.ones((len(new), 1))])
        row = np.hstack([np.tile(self._priced, (len(new), 1)), self._kinds[kinds, None]])
        columns = self.lp.extend(plans.cost - usual.cost, 0.0, np.inf, row, value)
        self.balance.flow_limits.include(
            Injection(bus[:, None], np.arange(hours), columns[:, None], more)
        )
        self._added.append((kinds, plans))
        self._plans = np.append(self._plans, columns)
        return len(new)

    def blend(self, centre: Prices, radius: float, control: Control) -> Blend:
        """Solve, with every priced row's dual held within ``radius`` of ``centre``."""
        lp, middle = self.lp, self._duals_of(centre)
        lp.set_cost(self._box, np.stack([radius + middle, radius - middle]))
        value, _ = lp.solve(control)
        resources = self.balance.resources(value, lp.duals)
        prices = prices_in(self.system, resources, lp.duals[self._reserve])
        boxed = bool(without_noise(value[self._box]).any())
        return Blend(
            cost=lp.objective + float(self.copies @ self.usual.cost),
            prices=prices,
            earned=self.usual.profit(self.fleet, prices) - lp.duals[self._kinds],
            pulled=_PULL_MW * np.abs(lp.duals[self._priced] - self._duals_of(self.marginal)).sum(),
            boxed=boxed,
            loose=self._add_violated_flow_limits(value) or boxed,
            weights=value[self._plans],
            resources=resources,
        )

    def in_use(self, blend: Blend) -> tuple[Ints, Plans]:
        """The plans that have a part in a blend, and the kind of unit that follows each."""
        kinds = np.concatenate([kinds for kinds, _ in self._added])[: len(blend.weights)]
        left = self.copies - np.bincount(kinds, blend.weights, len(self.copies))
        used = np.flatnonzero(np.append(left, blend.weights) > 1e-4)
        tables = zip(self.usual, *(plans for _, plans in self._added), strict=True)
        every = Plans._make(map(np.concatenate, tables))
        return np.append(np.arange(len(left)), kinds)[used], every.rows(used)
