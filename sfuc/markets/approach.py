# ALIAS approach.approach -> starting_prices.starting_prices
from sfuc.common.arrays import Ints
from sfuc.markets.accounts import Market
from sfuc.markets.plans import Plans, Prices
from sfuc.markets.starting_prices import starting_prices
from sfuc.runtime.control import Control
from sfuc.subproblems.identical_units import identical_price_takers


def approach(
    market: Market, copies: Ints, prices: Prices, uplift: float, control: Control
) -> tuple[Prices, Plans]:
    fleet, made = market.kinds, market.schedule.plans.power.sum(axis=0)
    ends = (fleet.net_load_min, fleet.net_load_max) if market.system.units_only else (made, made)

    identical, load_share = identical_price_takers(market.fleet), market.system.network.load_share
    return starting_prices(identical, ends, load_share, prices, uplift, control)
