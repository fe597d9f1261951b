"""Marginal prices: the duals of the economic dispatch, with the commitment fixed."""

import numpy as np

from sfuc.markets.accounts import Market
from sfuc.markets.prices import Clearing, Prices, PricingOutcome, prices_from_duals, unit_schedules
from sfuc.optimization.dispatch import dispatch
from sfuc.records import Stage


def marginal_prices(market: Market, schedule: Stage) -> PricingOutcome:
    """Dispatch the commitment of ``schedule`` on the true cost curves, and return its prices."""
    case = market.case
    exact = dispatch(case, schedule.commitment, schedule.blocks, exact=True)
    assert exact.reserve_price is not None
    # Where no reserve is required, its constraint only repeats the units' limits, and any dual on
    # it is an accident. Adding 0.0 turns -0.0 into 0.0.
    reserve_price = np.where(market.fleet.reserve > 0, exact.reserve_price.clip(0), 0.0) + 0.0
    if case.lines and exact.resources:
        prices = prices_from_duals(market.system, exact.resources, reserve_price)
    else:
        no_lines = np.zeros((0, case.hours))
        prices = Prices(energy=exact.price[None], reserve=reserve_price, lines=no_lines)
    clearing = Clearing(
        units=np.arange(len(case.units)),
        schedules=unit_schedules(market.fleet, exact.commitment, exact.power),
        resources=exact.resources,
    )
    return PricingOutcome(prices, clearing)
