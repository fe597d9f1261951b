"""Market settlement: the prices for a schedule, and who is paid what at those prices.

prices.py            prices, and the units' schedules and profits at them
marginal.py          marginal prices: the duals of the dispatch with the commitment fixed
convex_hull.py       convex hull prices, by column generation
master_problem.py    its restricted master problem
starting_prices.py   its first prices on a large case, by the subgradient method
accounts.py          revenue, cost and lost opportunity at any prices
price_setters.py     what sets each hour's price, in words
settlement.py        the result
summary.py           the result as sentences and tables
"""

from collections.abc import Callable
from dataclasses import fields
from threading import Event

import pandas as pd

from sfuc.markets.accounts import Market
from sfuc.markets.convex_hull import convex_hull_prices
from sfuc.markets.marginal import marginal_prices
from sfuc.markets.price_setters import price_setters
from sfuc.markets.prices import PricingOutcome
from sfuc.markets.settlement import RULES, Pricing, Settlement
from sfuc.methods.settings import settings_from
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
    """Price a result's schedule, and work out what every seller earns and consumers pay.

    Args:
        result: A result of ``solve`` that has a schedule.
        pricing: ``marginal`` prices are the duals of the dispatch on the true cost curves, with the
            commitment fixed. ``convex_hull`` prices are those that leave the least uplift.
        time_limit: The most seconds to search for convex hull prices; 60 by default.
        progress: Called now and then with the state of that search.
        stop: Ends the search when it is set.

    Returns:
        The prices and the accounts. If the search was cut short, they are the best so far, and
        ``distance`` says how near they are. If HiGHS failed, ``notices`` says so.

    Raises:
        TypeError: If ``result`` is not a result.
        ValueError: If it has no schedule, if its case has a component with no account, or if an
            option is not valid.
    """
    if not isinstance(result, Result):
        raise TypeError(f"settle takes a result of solve, not {type(result).__name__}")
    if pricing not in tuple(RULES):
        raise ValueError(f"pricing must be {' or '.join(RULES)}, not {pricing!r}")
    if result.total_cost is None:
        raise ValueError(f"there is no schedule to settle: the result is {result.status}")
    control = Control(settings_from(time_limit=time_limit).time_limit, stop, progress)
    control.report("Marginal prices")
    market = Market(result.case, result.stages[-1])
    outcome = marginal_prices(market, result.stages[-1])
    if pricing == "convex_hull":
        outcome = convex_hull_prices(market, outcome.prices, control)
    return _settlement(market, pricing, outcome, tuple(control.notices))


def _settlement(
    market: Market, pricing: Pricing, outcome: PricingOutcome, notices: tuple[str, ...]
) -> Settlement:
    case, prices = market.case, outcome.prices
    payments = market.payments_at(prices)
    hours = pd.RangeIndex(1, case.hours + 1, name="hour")
    # Adding 0.0 turns -0.0 into 0.0.
    lmp = pd.DataFrame(prices.energy + 0.0, pd.Index(case.bus_names, name="bus"), hours)
    return Settlement(
        **{field.name: getattr(payments, field.name) for field in fields(payments)},
        pricing=pricing,
        price=(lmp * market.system.network.load_share).sum().rename("price"),
        reserve_price=pd.Series(prices.reserve, hours, name="reserve_price"),
        bus_prices=lmp if case.lines else None,
        set_by=pd.DataFrame(price_setters(market, prices, outcome.clearing), hours),
        distance=_distance(outcome, payments.uplift),
        notices=notices,
    )


def _distance(outcome: PricingOutcome, uplift: float) -> float | None:
    """The most $ by which exact convex hull prices could lower the ``uplift``."""
    if outcome.uplift_bound is None:
        return None
    if outcome.clearing is not None:
        return 0.0
    return float(max(uplift - outcome.uplift_bound, 0))
