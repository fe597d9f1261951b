"""What sets each hour's energy price and reserve price, in words.

A price is set by whatever is free to move in the solution behind it: a unit between its limits, a
curtailed renewable plant, a storage unit with power to spare, or shed load. Where several causes
apply, the most direct ones are named.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.common.phrases import listing
from sfuc.components.thermal.fleet import Fleet
from sfuc.components.thermal.output_limits import output_limits
from sfuc.markets.accounts import Market
from sfuc.markets.prices import Clearing, Prices
from sfuc.records import Resources

_SAME_MW = 1e-3
_SAME_PRICE = 1e-6  # $/MWh, or a fraction of the price
_ROUNDING = 1e-9  # $/MWh
# A quadratic cost is dispatched on narrow blocks, whose slopes miss its own by up to this fraction
# of curvature * p_max.
_LINEARISATION_ERROR = 4e-3
_IDLE_SHARE = 1e-5  # of a storage unit's power; a smaller share counts as none
_MAX_NAMES = 3


class _PriceCause(NamedTuple):
    """One way in which a price can be set."""

    template: str  # with {} for the names
    names: Sequence[str]
    applies: Bools  # (names, hours)

    def text(self, hour: int) -> str:
        """The phrase for an ``hour`` counted from 0, or "" if the cause does not apply then."""
        rows = np.flatnonzero(self.applies[:, hour]).tolist()
        names = list(dict.fromkeys(self.names[row] for row in rows))
        return self.template.format(listing(names, _MAX_NAMES)) if names else ""


class _ThermalCauses(NamedTuple):
    marginal: _PriceCause
    marginal_at_limit: _PriceCause
    partly_on: _PriceCause
    ramp_limited: _PriceCause
    between_schedules: _PriceCause
    raised_for_reserve: _PriceCause


def price_setters(
    market: Market, prices: Prices, clearing: Clearing | None
) -> dict[str, list[str]]:
    """A phrase for each hour, under the keys ``energy`` and ``reserve``.

    Args:
        market: The case and its schedule.
        prices: The prices to explain.
        clearing: The solution whose duals they are, or ``None`` if their search was cut short.
    """
    case = market.case
    if clearing is None:
        unknown = ["not known: the search was cut short"] * case.hours
        return {"energy": unknown, "reserve": unknown}
    thermal = _thermal_causes(market, prices, clearing)
    curtailment = _curtailment(market, prices, clearing.resources)
    storage = _storage_with_power_to_spare(market, clearing.resources)
    shedding = _shedding(market, clearing.resources)
    line_names = [line.name for line in case.lines]
    congestion = _PriceCause("congestion on {}", line_names, prices.lines != 0)

    # Each list of tiers runs from the most direct causes to the least.
    energy_tiers = [
        [thermal.marginal, curtailment, shedding, thermal.partly_on],
        [storage, thermal.ramp_limited],
        [thermal.marginal_at_limit],
        [thermal.between_schedules],
    ]
    frees_units = "power from {}, which frees the units"
    reserve_tiers = [
        [thermal.partly_on],
        [thermal.raised_for_reserve],
        [storage._replace(template=frees_units), curtailment._replace(template=frees_units)],
        [shedding],
    ]
    energy_texts, reserve_texts = [], []
    for hour in range(case.hours):
        energy_parts = [_first_tier_text(energy_tiers, hour) or "no output is free to move"]
        if congested := congestion.text(hour):
            energy_parts.append(congested)
        if prices.reserve[hour] > _SAME_PRICE:
            energy_parts.append("the reserve price")
            reserve_texts.append(_first_tier_text(reserve_tiers, hour) or "it is only just met")
        else:
            reserve_texts.append("there is enough" if case.reserve[hour] else "none is required")
        energy_texts.append("; plus ".join(energy_parts))
    return {"energy": energy_texts, "reserve": reserve_texts}


def _first_tier_text(tiers: list[list[_PriceCause]], hour: int) -> str:
    for tier in tiers:
        if texts := [text for cause in tier if (text := cause.text(hour))]:
            return "; ".join(texts)
    return ""


def _thermal_causes(market: Market, prices: Prices, clearing: Clearing) -> _ThermalCauses:
    """Every table here has a row for each schedule in the clearing, in the order of the units."""
    order = np.argsort(clearing.units, kind="stable")
    units, schedules = clearing.units[order], clearing.schedules.subset(order)
    fleet, on, power = market.fleet.subset(units), schedules.on, schedules.power
    limits = output_limits(fleet, on)

    partly_on = _below_another_schedule(on.astype(float), units)
    between_schedules = _below_another_schedule(power, units) & ~partly_on
    inside_limits = (power > limits.low + _SAME_MW) & (power < limits.high - _SAME_MW)
    after_full_ramp = power + fleet.ramp_up[:, None]
    limits_next_headroom = on & (after_full_ramp < _next_hour(limits.max_available) + _SAME_MW)
    at_marginal_cost = _is_paid_its_marginal_cost(fleet, power, prices, limits_next_headroom)
    at_marginal_cost &= limits.high > limits.low

    def cause(template: str, applies: Bools) -> _PriceCause:
        return _PriceCause(template, fleet.names, applies)

    return _ThermalCauses(
        marginal=cause(
            "the marginal cost of {}", at_marginal_cost & (inside_limits | between_schedules)
        ),
        marginal_at_limit=cause("the marginal cost of {}, at a limit", at_marginal_cost),
        partly_on=cause("the no-load and start-up costs of {}, partly on", partly_on),
        ramp_limited=cause(
            "the ramp of {}, tied to other hours", _ramp_binds(fleet, on, power) & inside_limits
        ),
        between_schedules=cause("the schedules of {}, tied to other hours", between_schedules),
        raised_for_reserve=cause(
            "{} raised an hour early, to have more headroom",
            _previous_hour(limits_next_headroom & inside_limits),
        ),
    )


def _below_another_schedule(table: Floats, units: Ints) -> Bools:
    """Where a row of ``table`` lies below another row that belongs to the same one of ``units``."""
    _, unit_of_row = np.unique(units, return_inverse=True)
    highest = np.zeros_like(table)
    np.maximum.at(highest, unit_of_row, table)
    return highest[unit_of_row] > table + _SAME_MW


def _is_paid_its_marginal_cost(
    fleet: Fleet, power: Floats, prices: Prices, limits_next_headroom: Bools
) -> Bools:
    """Where one more MW earns what it costs, on either side of a corner of the cost curve.

    A MW more output is a MW less headroom. But where the ramp limit caps the next hour's available
    output, it may also be a MW more headroom then.
    """
    earned = prices.energy[fleet.bus] - prices.reserve
    next_reserve_price = np.where(limits_next_headroom, _next_hour(prices.reserve[None]), 0.0)
    block_error = _LINEARISATION_ERROR * (fleet.curves.curvature * fleet.p_max)[:, None]
    tolerance = _SAME_PRICE * np.abs(earned) + block_error + _ROUNDING
    matches = np.zeros(power.shape, dtype=bool)
    for side in (-_SAME_MW, _SAME_MW):
        marginal_cost = fleet.curves.marginal(power + side)
        for value in (earned, earned + next_reserve_price):
            matches |= np.abs(value - marginal_cost) <= tolerance
    return matches


def _ramp_binds(fleet: Fleet, on: Bools, power: Floats) -> Bools:
    """The hours on both sides of a change in output that is at a ramp limit."""
    change = power - _previous_hour(power)
    at_ramp_up = change > fleet.ramp_up[:, None] - _SAME_MW
    at_ramp_down = change < _SAME_MW - fleet.ramp_down[:, None]
    at_limit = on & _previous_hour(on) & (at_ramp_up | at_ramp_down)
    return at_limit | _next_hour(at_limit)


def _curtailment(market: Market, prices: Prices, resources: Resources | None) -> _PriceCause:
    """The first row is the load table's renewables, which cost nothing. The plants follow."""
    demand, plants = market.system.demand, market.system.renewables
    can_curtail = demand.renewable_max > demand.renewable_min
    curtailed = can_curtail & (np.abs(prices.energy[:1]) < _SAME_PRICE)
    if resources is not None:
        curtailed_plants = (
            (np.abs(prices.energy[plants.bus] - plants.cost_linear[:, None]) < _SAME_PRICE)
            & (plants.available > plants.min_output)
            & (resources.renewable_power < plants.available - _SAME_MW)
        )
        curtailed = np.vstack([curtailed, curtailed_plants])
    names = ["renewables", *(plant.name for plant in market.case.renewables)]
    return _PriceCause("curtailed {}", names, curtailed)


def _storage_with_power_to_spare(market: Market, resources: Resources | None) -> _PriceCause:
    storage = market.system.storage
    share_used = np.zeros((0, market.case.hours))
    if resources is not None:
        share_used = resources.discharge / storage.p_max.clip(_SAME_MW)
        share_used += resources.charge / storage.max_charge.clip(_SAME_MW)
    names = [unit.name for unit in market.case.storage]
    is_trading = (share_used > _IDLE_SHARE) & (share_used < 1 - _IDLE_SHARE)
    return _PriceCause("{}, trading with other hours", names, is_trading)


def _shedding(market: Market, resources: Resources | None) -> _PriceCause:
    case = market.case
    shed = np.zeros((0, case.hours)) if resources is None else resources.shed
    template = "the cost of shed load at {}" if case.lines else "the cost of shed load"
    return _PriceCause(template, case.bus_names, shed > _SAME_MW)


def _previous_hour(table: NDArray[Any]) -> NDArray[Any]:
    """``table[:, t - 1]``, with 0 or false in the first hour."""
    return np.pad(table[:, :-1], ((0, 0), (1, 0)))


def _next_hour(table: NDArray[Any]) -> NDArray[Any]:
    """``table[:, t + 1]``, with 0 or false in the last hour."""
    return np.pad(table[:, 1:], ((0, 0), (0, 1)))
