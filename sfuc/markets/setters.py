"""What sets each hour's prices, read from what is free to move in the clearing behind them."""

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.common.phrases import listing
from sfuc.engine.ranges import ranges
from sfuc.markets.accounts import Market
from sfuc.markets.plans import Clearing, Prices

UNPROVED = "The search's best so far"
_MW = 1e-3
_MOST_NAMES = 3

Cause = tuple[str, list[str], Bools]  # words with a place for names; the names; names by hours


def set_by(market: Market, prices: Prices, clearing: Clearing | None) -> dict[str, list[str]]:
    """A phrase an hour for ``energy`` and for ``reserve``."""
    if clearing is None:
        return dict.fromkeys(("energy", "reserve"), [UNPROVED] * market.case.hours)
    fleet, (on, power, *_) = market.fleet.rows(clearing.units), clearing.plans
    names, price, limits = list(fleet.names), prices.energy[fleet.bus], ranges(fleet, on)
    # A MW more is a MW less spare, but it may lift next hour's available output by as much.
    lifts = on & (power + fleet.ramp_up[:, None] < _later(limits.ceiling) + _MW)
    net = price - prices.reserve
    below, above = (fleet.curves.marginal(power + side) for side in (-_MW, _MW))
    slack = 1e-6 * np.abs(price) + 4e-3 * fleet.curves.curvature[:, None] * fleet.p_max[:, None]
    level = on & (limits.high > limits.low)
    level &= np.logical_or.reduce(
        [
            np.minimum(np.abs(below - worth), np.abs(above - worth)) <= slack + 1e-9
            for worth in (net, net + lifts * _later(prices.reserve[None]))
        ]
    )
    inside = (power > limits.low + _MW) & (power < limits.high - _MW)
    moving = _mixed(clearing, power) & ~_mixed(clearing)
    step = np.where(on & (_earlier(on) > 0), power - _earlier(power), np.nan)
    ramping = (step > fleet.ramp_up[:, None] - _MW) | (step < _MW - fleet.ramp_down[:, None])
    ramping &= np.abs(step) < (fleet.p_max - fleet.p_min)[:, None] - _MW
    tied = (ramping | (_later(ramping) > 0)) & inside
    partly: Cause = "the fixed and start costs of {}, partly on", names, _mixed(clearing)
    plants, stores, shed = _beside(market, prices, clearing)
    energy: list[list[Cause]] = [
        [("the marginal cost of {}", names, level & (inside | moving)), *plants, shed, partly],
        [stores, ("the ramp of {}, which ties it to other hours", names, tied)],
        [("the marginal cost of {}, at a limit", names, level)],
        [("plans of {} that tie it to other hours", names, moving)],
    ]
    lines: Cause = "congestion on {}", [line.name for line in market.case.lines], prices.lines != 0
    early = _earlier(lifts & inside) > 0
    reserve: list[list[Cause]] = [
        [partly],
        [("{} raised an hour early, to have more in reach", names, early)],
        [("power from {}, which frees the units", *cause[1:]) for cause in (stores, *plants)],
        [shed],
    ]
    words: dict[str, list[str]] = {"energy": [], "reserve": []}
    for k, scarce in enumerate(prices.reserve > 1e-6):
        parts = [_first(energy, k) or "no output is free to move", _first([[lines]], k)]
        words["energy"].append(_sentence(*parts, "the reserve price" * bool(scarce)))
        idle = "there is enough" if market.case.reserve[k] else "none is asked for"
        words["reserve"].append(
            _sentence(_first(reserve, k) or "it is only just met" if scarce else idle)
        )
    return words


def _beside(market: Market, prices: Prices, clearing: Clearing) -> tuple[list[Cause], Cause, Cause]:
    case, assets, used = market.case, market.assets, clearing.resources
    free = (assets.free[1] > assets.free[0]) & (np.abs(prices.energy[:1]) < 1e-6)
    plants: list[Cause] = [("curtailed {}", ["renewables"], free)]
    if used is None:
        return plants, ("", [], free[:0]), ("", [], free[:0])
    low, high, cost, bus = assets.plants
    cut = (high > low) & (np.abs(prices.energy[bus] - cost[:, None]) < 1e-6)
    cut &= used.renewable_power < high - _MW
    plants.append(("curtailed {}", [plant.name for plant in case.renewables], cut))
    busy = used.discharge / assets.stores.p_max.clip(_MW)
    busy += used.charge / assets.stores.most_charge.clip(_MW)
    trading = (busy > 1e-5) & (busy < 1 - 1e-5)
    stores = "{}, which trades it against other hours", [s.name for s in case.storage], trading
    where = " at {}" if case.lines else ""
    return plants, stores, (f"the cost of shed load{where}", list(case.bus_names), used.shed > _MW)


def _mixed(clearing: Clearing, table: Floats | None = None) -> Bools:
    """The cells in which one unit's plans differ: in ``table``, or else in being on."""
    values = clearing.plans.on * 1.0 if table is None else table
    own: Ints = np.unique(clearing.units, return_inverse=True)[1]
    most = np.zeros_like(values)
    np.maximum.at(most, own, values)
    return most[own] > values + _MW


def _first(tiers: list[list[Cause]], k: int) -> str:
    """The causes in the first tier that has any in hour ``k``."""
    for tier in tiers:
        found = [
            words.format(listing(list(dict.fromkeys(names[i] for i in rows)), _MOST_NAMES))
            for words, names, cells in tier
            if len(rows := np.flatnonzero(cells[:, k]))
        ]
        if found:
            return "; ".join(found)
    return ""


def _sentence(*parts: str) -> str:
    return "; plus ".join(filter(None, parts))


def _earlier(table: Floats | Bools) -> Floats:
    return np.pad(table[:, :-1] * 1.0, ((0, 0), (1, 0)))


def _later(table: Floats | Bools) -> Floats:
    return np.pad(table[:, 1:] * 1.0, ((0, 0), (0, 1)))
