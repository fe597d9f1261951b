"""Prices and profit: who is paid what for a schedule, at marginal or at convex hull prices."""

from collections.abc import Callable
from dataclasses import fields
from threading import Event

import numpy as np
import pandas as pd

from sfuc.markets.accounts import Market
from sfuc.markets.hull import hull_prices
from sfuc.markets.plans import Clearing, Prices, plans_of, prices_in
from sfuc.markets.setters import set_by
from sfuc.markets.settlement import RULES, Pricing, Settlement
from sfuc.methods.settings import settings_from
from sfuc.optimization.dispatch import dispatch
from sfuc.result import Result
from sfuc.runtime.control import Control, Progress

__all__ = ["Settlement", "settle"]


def settle(
    result: Result,
    pricing: Pricing = "marginal",
    *,
    time_limit: float | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: Event | None = None,
) -> Settlement:
    """Price a result's schedule, and give everyone's accounts.

    ``marginal`` prices are the duals of the dispatch on the true curves, with the commitment fixed.
    ``convex_hull`` prices leave the least uplift. The search for them ends once they are exact,
    after ``time_limit`` seconds (60), or when ``stop`` is set; ``distance`` says how near they are.
    """
    if not isinstance(result, Result):
        raise TypeError(f"settle takes a result of solve, not {type(result).__name__}")
    if pricing not in tuple(RULES):
        raise ValueError(f"pricing must be {' or '.join(RULES)}, not {pricing!r}")
    if result.total_cost is None:
        raise ValueError(f"there is no schedule to settle: the result is {result.status}")
    control = Control(settings_from(time_limit=time_limit).time_limit, stop, progress)
    control.report("Marginal prices")
    case, market, floor = result.case, Market(result.case, result.stages[-1]), None
    clearing: Clearing | None
    prices, clearing = _marginal(market, result)
    if pricing == "convex_hull":
        prices, floor, clearing = hull_prices(market, prices, control)
    payments, hours = market.settle(prices), pd.RangeIndex(1, case.hours + 1, name="hour")
    distance = (
        None if floor is None else 0.0 if clearing else float(max(payments.uplift - floor, 0))
    )
    by_bus = pd.DataFrame(prices.energy + 0.0, pd.Index(case.bus_names, name="bus"), hours)
    return Settlement(
        **{field.name: getattr(payments, field.name) for field in fields(payments)},
        pricing=pricing,
        price=(by_bus * market.system.network.load_share).sum().rename("price"),
        reserve_price=pd.Series(prices.reserve, hours, name="reserve_price"),
        bus_prices=by_bus if case.lines else None,
        set_by=pd.DataFrame(set_by(market, prices, clearing), hours),
        distance=distance,
    )


def _marginal(market: Market, result: Result) -> tuple[Prices, Clearing]:
    case, last = result.case, result.stages[-1]
    exact = dispatch(case, last.commitment, last.blocks, exact=True)
    assert exact.reserve_price is not None
    # Where none is asked for, the reserve's row only repeats the units' own limits.
    reserve = exact.reserve_price.clip(0) * (market.fleet.reserve > 0) + 0.0
    prices = Prices(exact.price[None], reserve, np.zeros((0, case.hours)))
    if case.lines and exact.resources:
        prices = prices_in(market.system, exact.resources, reserve)
    plans = plans_of(market.fleet, exact.commitment, exact.power)
    return prices, Clearing(market.schedule.units, plans, exact.resources)
