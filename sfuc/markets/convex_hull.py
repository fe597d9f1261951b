"""Convex hull prices, which leave the least uplift, by column generation.

They are the duals of the convexified problem, in which each unit may follow any weighted average of
its feasible schedules. There are far too many schedules to list, so each iteration does this:

1. The restricted master problem finds the cheapest averages of the schedules known so far. Its
   duals are the trial prices.
2. Each unit finds its most profitable schedule at those prices. A schedule with a negative reduced
   cost becomes a new column of the master problem.

Step 2 gives the uplift at the trial prices. Step 1 gives a lower bound on the uplift at any prices:
the real schedule's cost less the master problem's. The prices are exact once the two meet.

Trial prices would swing widely, so they are kept in a box around the best prices so far (the
boxstep method). The box grows after a good step and shrinks after a bad one.
"""

import numpy as np

from sfuc.markets.accounts import Market
from sfuc.markets.master_problem import MasterSolution, RestrictedMaster
from sfuc.markets.prices import (
    Clearing,
    Prices,
    PricingOutcome,
    UnitSchedules,
    most_profitable_schedules,
)
from sfuc.markets.starting_prices import starting_prices
from sfuc.runtime.control import Control, TimeUp

_TOLERANCE = 1e-9  # of the uplift, as a fraction of the total cost
_MIN_COST_SCALE = 1000.0  # $; keeps the tolerance above rounding errors if the cost is near 0
_SUBGRADIENT_UNIT_HOURS = 5000  # above this, the subgradient method finds the starting prices
_SUBGRADIENT_TIME_SHARE = 1 / 3
_SEARCH_TIME_SHARE = 0.8  # the rest is for a last lower bound

_FIRST_RADIUS_DIVISOR = 10  # the box's first radius is a typical price divided by this
_SUBGRADIENT_RADIUS_DIVISOR = 5  # and then by this, if the subgradient method found better prices
_NONBINDING_RADIUS = 1000  # in multiples of a typical price
# A step is judged by the uplift that it saves, as a fraction of what the master problem predicted.
_GOOD_STEP, _BOX_GROWTH = 1 / 3, 2.0
_BAD_STEP, _BOX_SHRINKAGE = -1 / 2, 0.7


def convex_hull_prices(market: Market, marginal: Prices, control: Control) -> PricingOutcome:
    """Search for the prices that leave the least uplift.

    Args:
        market: The case and its schedule.
        marginal: The marginal prices. The search starts there, and breaks ties towards them.
        control: The time limit and the progress report. A failure of HiGHS is added to its notices.

    Returns:
        The best prices found, and a lower bound on the uplift. Only exact prices have a clearing.
    """
    search = _ColumnGeneration(market, marginal, control)
    clearing = None
    # Whatever ends the search, its best prices and its bound remain valid.
    try:
        clearing = search.run()
    except TimeUp:
        pass
    except ArithmeticError as error:
        control.notices.append(f"The search for convex hull prices failed: {error}.")
    return PricingOutcome(search.best_prices, clearing, search.uplift_bound)


class _ColumnGeneration:
    """The state of one search.

    Attributes:
        best_prices: The prices with the least uplift so far, and the centre of the box.
        uplift: The uplift at those prices in $.
        uplift_bound: The best lower bound in $ on the uplift at any prices.
    """

    def __init__(self, market: Market, marginal: Prices, control: Control) -> None:
        self._market = market
        self._identical = market.identical
        self._marginal = marginal
        self._control = control
        self.best_prices = marginal
        self.uplift = market.payments_at(marginal).uplift
        self.uplift_bound = 0.0
        self._tolerance = _TOLERANCE * max(abs(market.total_cost), _MIN_COST_SCALE)
        self._typical_price = _typical_price(market, marginal)
        self._radius = self._typical_price / _FIRST_RADIUS_DIVISOR

    def run(self) -> Clearing | None:
        """Return the convexified problem's solution, or ``None`` if time runs out before it."""
        searching = self._control.within(_SEARCH_TIME_SHARE * self._control.remaining)
        master = self._first_master()
        while searching.remaining:
            self._control.report("Lowering the uplift", self.uplift, self.uplift_bound)
            solution = master.solve(self.best_prices, self._radius, self._control)
            if self._iterate(master, solution):
                groups, schedules = master.schedules_in_use(solution)
                return Clearing(self._identical.first[groups], schedules, solution.resources)
        self._find_last_bound(master)
        return None

    def _first_master(self) -> RestrictedMaster:
        market, groups = self._market, self._identical.fleet
        average_schedules = None
        if groups.unit_hours > _SUBGRADIENT_UNIT_HOURS:
            average_schedules = self._run_subgradient_method()
        base = most_profitable_schedules(groups, self.best_prices)
        master = RestrictedMaster(market.system, self._identical, base, self._marginal)
        master.add_schedules(self._identical.group, market.scheduled)  # these make it feasible
        if average_schedules is not None:
            master.add_schedules(np.arange(len(self._identical.copies)), average_schedules)
        return master

    def _run_subgradient_method(self) -> UnitSchedules:
        """Move the best prices nearer, and return the units' average schedules on the way."""
        market = self._market
        if market.system.units_only:
            net_load_range = market.fleet.net_load_min, market.fleet.net_load_max
        else:
            scheduled_output = market.scheduled.power.sum(axis=0)
            net_load_range = scheduled_output, scheduled_output
        prices, average_schedules = starting_prices(
            identical=self._identical,
            net_load_range=net_load_range,
            load_share=market.system.network.load_share,
            marginal=self._marginal,
            uplift=self.uplift,
            control=self._control.within(_SUBGRADIENT_TIME_SHARE * self._control.remaining),
        )
        uplift = market.payments_at(prices).uplift
        if uplift < self.uplift:
            self.best_prices, self.uplift = prices, uplift
            self._radius /= _SUBGRADIENT_RADIUS_DIVISOR
        return average_schedules

    def _iterate(self, master: RestrictedMaster, solution: MasterSolution) -> bool:
        """Let the units respond to the ``solution``'s prices. Say whether the search is done."""
        groups, copies = self._identical.fleet, self._identical.copies
        responses = most_profitable_schedules(groups, solution.prices)
        reduced_cost = solution.profit_to_beat - responses.profit(groups, solution.prices)
        # All that is ignored here adds up to a tenth of the tolerance at most.
        entering = np.flatnonzero(reduced_cost < -self._tolerance / copies.sum() / 10)
        new_columns = master.add_schedules(entering, responses.subset(entering))

        predicted_saving = self.uplift - (self._market.total_cost - solution.cost)
        saving = predicted_saving - copies @ (-reduced_cost).clip(0)
        if saving > 0:
            self.best_prices, self.uplift = solution.prices, self.uplift - saving
        if solution.is_feasible:
            self._raise_bound(solution)
            if predicted_saving - max(saving, 0.0) <= self._tolerance or not new_columns:
                return True

        nothing_left_in_box = not new_columns or predicted_saving <= self._tolerance
        if solution.box_binds and (saving > _GOOD_STEP * predicted_saving or nothing_left_in_box):
            self._radius *= _BOX_GROWTH
        elif saving < _BAD_STEP * predicted_saving:
            self._radius *= _BOX_SHRINKAGE
        return False

    def _find_last_bound(self, master: RestrictedMaster) -> None:
        """Solve in a box too wide to bind, since only a feasible solution gives a bound."""
        radius = _NONBINDING_RADIUS * max(self._radius, self._typical_price)
        while True:
            solution = master.solve(self.best_prices, radius, self._control)
            if solution.is_feasible:
                self._raise_bound(solution)
                return
            if solution.box_binds or not self._control.remaining:
                return

    def _raise_bound(self, solution: MasterSolution) -> None:
        bound = self._market.total_cost - solution.cost - solution.tie_break_error
        self.uplift_bound = max(self.uplift_bound, bound)


def _typical_price(market: Market, marginal: Prices) -> float:
    """A positive scale in $/MWh: the larger of the average price and the average cost."""
    average_cost = abs(market.total_cost) / max(market.fleet.demand.sum(), 1.0)
    return float(max(np.abs(marginal.energy).mean(), average_cost)) or 1.0
