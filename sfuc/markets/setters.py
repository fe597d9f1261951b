"""What sets each hour's prices, read from what is free to move in the clearing behind them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats
from sfuc.common.phrases import listing
from sfuc.components.thermal.output_limits import output_limits
from sfuc.markets.accounts import Market
from sfuc.markets.plans import Clearing, Prices

_KEYS = ("energy", "reserve")
_MW = 1e-3
_SAME_PRICE = 1e-6
_CUT = 4e-3  # a curved cost is dispatched on narrow blocks, whose slopes miss it slightly
_MOST_NAMES = 3


class _Cause(NamedTuple):
    """``words`` has a place for the names whose row of ``cells`` is set in an hour."""

    words: str
    names: Sequence[str]
    cells: Bools

    def at(self, k: int) -> str:
        found = dict.fromkeys(self.names[i] for i in np.flatnonzero(self.cells[:, k]).tolist())
        return self.words.format(listing(list(found), _MOST_NAMES)) if found else ""


def set_by(market: Market, prices: Prices, clearing: Clearing | None) -> dict[str, list[str]]:
    """A phrase an hour for ``energy`` and for ``reserve``. A search cut short has no clearing."""
    case = market.case
    if clearing is None:
        return {key: ["not known: the search was cut short"] * case.hours for key in _KEYS}
    unit, (plants, stores, shed) = (
        _units(market, prices, clearing),
        _beside(market, prices, clearing),
    )
    # Only the first tier that has anything to say is told.
    energy = [
        [unit["free"], plants, shed, unit["partly"]],
        [stores, unit["ramp"]],
        [unit["limit"]],
        [unit["plans"]],
    ]
    relief = [c._replace(words="power from {}, which frees the units") for c in (stores, plants)]
    reserve = [[unit["partly"]], [unit["early"]], relief, [shed]]
    lines = _Cause("congestion on {}", [line.name for line in case.lines], prices.lines != 0)
    words: dict[str, list[str]] = {key: [] for key in _KEYS}
    for k, scarce in enumerate((prices.reserve > _SAME_PRICE).tolist()):
        parts = _told(energy, k) or "no output is free to move", lines.at(k)
        words["energy"].append("; plus ".join(filter(None, [*parts, "the reserve price" * scarce])))
        idle = "there is enough" if case.reserve[k] else "none is asked for"
        words["reserve"].append((_told(reserve, k) or "it is only just met") if scarce else idle)
    return words


def _told(tiers: list[list[_Cause]], k: int) -> str:
    texts = ("; ".join(filter(None, (cause.at(k) for cause in tier))) for tier in tiers)
    return next(filter(None, texts), "")


def _units(market: Market, prices: Prices, clearing: Clearing) -> dict[str, _Cause]:
    order = np.argsort(clearing.units, kind="stable")
    fleet, (on, power, *_) = market.fleet.subset(clearing.units[order]), clearing.plans.rows(order)
    limits, up, down = output_limits(fleet, on), fleet.ramp_up[:, None], fleet.ramp_down[:, None]
    own = np.unique(clearing.units[order], return_inverse=True)[1]

    def mixed(table: Floats) -> Bools:
        """The cells in which one unit's plans differ."""
        most = np.zeros_like(table)
        np.maximum.at(most, own, table)
        return most[own] > table + _MW

    partly = mixed(on.astype(float))
    moving, inside = (
        mixed(power) & ~partly,
        (power > limits.low + _MW) & (power < limits.high - _MW),
    )
    # A MW more is a MW less spare, but it may lift next hour's available output by as much.
    lifts = on & (power + up < _later(limits.max_available) + _MW)
    worth = prices.energy[fleet.bus] - prices.reserve
    worths = np.stack([worth, worth + lifts * _later(prices.reserve[None])])
    costs = np.stack([fleet.curves.marginal(power + side) for side in (-_MW, _MW)])
    slack = _SAME_PRICE * np.abs(worth) + _CUT * (fleet.curves.curvature * fleet.p_max)[:, None]
    level = (np.abs(worths[:, None] - costs) <= slack + 1e-9).any(axis=(0, 1))
    level &= limits.high > limits.low
    step = np.where(on & (_earlier(on) > 0), power - _earlier(power), np.nan)
    ramping = (step > up - _MW) | (step < _MW - down)
    causes = {
        "free": ("the marginal cost of {}", level & (inside | moving)),
        "limit": ("the marginal cost of {}, at a limit", level),
        "partly": ("the fixed and start costs of {}, partly on", partly),
        "ramp": ("the ramp of {}, tied to other hours", (ramping | (_later(ramping) > 0)) & inside),
        "plans": ("the plans of {}, tied to other hours", moving),
        "early": ("{} raised an hour early, to have more in reach", _earlier(lifts & inside) > 0),
    }
    return {key: _Cause(words, fleet.names, cells) for key, (words, cells) in causes.items()}


def _beside(market: Market, prices: Prices, clearing: Clearing) -> tuple[_Cause, _Cause, _Cause]:
    """Curtailed plants, stores with room to trade, and shed load."""
    case, system, used = market.case, market.system, clearing.resources
    cut = (system.demand.renewable_max > system.demand.renewable_min) & (
        np.abs(prices.energy[:1]) < _SAME_PRICE
    )
    trading = shed = cut[:0]
    if used is not None:
        plants = system.renewables
        low, high, cost, bus = plants.min_output, plants.available, plants.cost_linear, plants.bus
        level = np.abs(prices.energy[bus] - cost[:, None]) < _SAME_PRICE
        cut = np.vstack([cut, level & (high > low) & (used.renewable_power < high - _MW)])
        busy = used.discharge / system.storage.p_max.clip(_MW)
        busy += used.charge / system.storage.max_charge.clip(_MW)
        trading, shed = (busy > 1e-5) & (busy < 1 - 1e-5), used.shed > _MW
    return (
        _Cause("curtailed {}", ["renewables", *(plant.name for plant in case.renewables)], cut),
        _Cause("{}, trading with other hours", [store.name for store in case.storage], trading),
        _Cause("the cost of shed load" + " at {}" * bool(case.lines), case.bus_names, shed),
    )


def _earlier(table: Floats | Bools) -> Floats:
    return np.pad(table[:, :-1] * 1.0, ((0, 0), (1, 0)))


def _later(table: Floats | Bools) -> Floats:
    return np.pad(table[:, 1:] * 1.0, ((0, 0), (0, 1)))
