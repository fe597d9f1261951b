"""The whole-horizon linear programme, for commitments that a merit order cannot dispatch."""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.thermal.curves import Curves
from sfuc.components.thermal.fleet import Fleet
from sfuc.components.thermal.output_limits import OutputLimits
from sfuc.lp.model import NO_COLUMN, LinearModel
from sfuc.optimization.power_balance import Balance, Terms
from sfuc.records import Resources
from sfuc.runtime.control import Control, TimeUp

# A curved cost is cut at these fractions of its range to either side of the current output.
_AROUND = np.array([0.0, *(side / 3.0**i for i in range(1, 7) for side in (-1, 1))])
_REFINEMENTS = 6
_BRIEF_UNIT_HOURS = 2400  # these get them all, even when time is up
_HUGE_UNIT_HOURS = 50_000  # here each takes seconds, to save about a millionth of the cost
_NEAR_RAMP = 0.4  # a step of this share of its ramp is watched from the start


class Outputs(NamedTuple):
    """A dispatch with its hourly price and the MW by which it misses."""

    power: Floats
    price: Floats
    shortage: Floats
    surplus: Floats
    reserve_price: Floats
    resources: Resources | None = None


def broken_ramps(fleet: Fleet, on: Bools, power: Floats, share: float = 1.0) -> Bools:
    """Cells whose step from the hour before is more than that share of a ramp."""
    step = np.diff(power, axis=1)
    beyond = np.abs(step) - share * np.where(
        step > 0, fleet.ramp_up[:, None], fleet.ramp_down[:, None]
    )
    return np.pad((beyond > EPSILON_MW) & on[:, 1:] & on[:, :-1], ((0, 0), (1, 0)))


def ramped_dispatch(
    fleet: Fleet, curves: Curves, on: Bools, limits: OutputLimits, guess: Outputs, control: Control
) -> Outputs:
    """The cheapest dispatch, or the one that misses least. ``guess`` ignores the ramps."""
    if on.size > _HUGE_UNIT_HOURS and not control.remaining:
        raise TimeUp
    watched = broken_ramps(fleet, on, guess.power, _NEAR_RAMP)
    best = _solve(fleet, curves, on, limits, guess, watched, control)
    if not curves.curvature.any() or on.size > _HUGE_UNIT_HOURS:
        return best
    # Curved costs: cut them ever closer around the solution until that no longer pays.
    cost = fleet.total_cost(on, best.power, best.resources)
    for _ in range(_REFINEMENTS):
        if not control.remaining and on.size > _BRIEF_UNIT_HOURS:
            break
        near = guess._replace(power=best.power, resources=best.resources)
        best = _solve(fleet, curves, on, limits, near, watched, control)
        cost, earlier = fleet.total_cost(on, best.power, best.resources), cost
        if earlier - cost <= 1e-7 * abs(cost):
            break
    return best


def _solve(
    fleet: Fleet,
    curves: Curves,
    on: Bools,
    limits: OutputLimits,
    guess: Outputs,
    watched: Bools,
    control: Control,
) -> Outputs:
    """One programme on blocks. Most ramps never bind, so they join ``watched`` only when broken."""
    hours = np.arange(on.shape[1])
    unit, hour = np.argwhere(limits.high > limits.low).T
    low, high = limits.low[unit, hour, None], limits.high[unit, hour, None]
    # Each MW below the knee raises next hour's available output by one MW. Cheaper blocks fill
    # first anyway, so a cut at the knee makes reserve linear in the blocks, with no further rows.
    knee = np.pad(limits.max_available[:, 1:], ((0, 0), (0, 1))) - fleet.ramp_up[:, None]
    knee = knee.clip(limits.low) * on
    own = curves.subset(unit)
    cuts = [own.edges, knee[unit, hour, None]]
    if curves.curvature.any():
        span = (high - low) * (own.curvature[:, None] > 0)
        cuts.append(guess.power[unit, hour, None] + span * _AROUND)
    edges = np.sort(np.hstack(cuts).clip(low, high), axis=1)
    width, middle = np.diff(edges), (edges[:, 1:] + edges[:, :-1]) / 2
    real = width > 1e-9
    slope = own.marginal(middle)

    lp = LinearModel(presolve="off", solver="simplex")
    block = np.full(width.shape, NO_COLUMN)
    # Costs count from the guessed price, which the balance row cancels out again. The simplex
    # method then starts at the merit order instead of climbing there block by block.
    offset = guess.price
    block[real] = lp.add_columns((slope - offset[hour, None])[real], 0.0, width[real])
    assets = fleet.assets
    ends = (-np.inf, np.inf) if assets else (fleet.net_load_min, fleet.net_load_max)
    thermal = lp.add_columns(offset, *ends)
    # Missing a MW must cost more than any chain of ramps that could have avoided it.
    dearest = max(np.abs(slope[real]).max(initial=0.0), assets.dearest if assets else 0.0)
    penalty = (dearest + 1.0) * max(1000, 10 * len(hours))
    unserved, surplus, unreserved = (
        lp.add_columns(penalty * weight + sign * offset, 0.0, np.inf)
        for weight, sign in ((2, -1), (3, 1), (1, 0))
    )
    produced = [(hours, thermal, -1.0), (hours, unserved, 1.0), (hours, surplus, -1.0)]
    floor = limits.low.sum(axis=0)
    lp.add_rows(-floor, -floor, [(hour[:, None], block, 1.0), *produced])
    beneath = np.where(middle < knee[unit, hour, None], block, NO_COLUMN)
    lost = np.pad((knee - limits.low).sum(axis=0)[:-1], (1, 0))
    reserved = lp.add_rows(
        fleet.reserve - limits.max_available.sum(axis=0) + lost,
        np.inf,
        [(hour[:, None] + 1, beneath, 1.0), (hours, unreserved, 1.0), *produced],
    )

    balance = None
    if assets:
        fed, fixed = (fleet.bus[unit, None], hour[:, None], block, 1.0), fleet.by_bus(limits.low)
        terms = Terms(tidy=True, overload=penalty)
        balance = Balance(lp, assets, fleet.demand, thermal, [fed], terms, fixed)
        if guess.resources:
            balance.watch(guess.resources.line_prices != 0)

    cell = np.full(on.shape, len(block))
    cell[unit, hour] = np.arange(len(block))
    columns = np.pad(block, ((0, 1), (0, 0)), constant_values=NO_COLUMN)
    fresh = watched.copy()
    while True:
        _add_ramps(lp, fleet, limits.low, columns, cell, fresh)
        value, reduced = lp.solve(control)
        power = limits.low.copy()
        power[unit, hour] += (value[block] * real).sum(axis=1)
        fresh = broken_ramps(fleet, on, power) & ~watched
        if not (balance and balance.watch_broken(value)) and not fresh.any():
            break
        watched |= fresh
    price, resources = reduced[thermal] + 0.0, None
    if assets and balance:
        resources = balance.read(value, lp.duals)
        price = (resources.bus_prices * assets.grid.load_share).sum(axis=0)
    shortage = value[unserved] + value[unreserved]
    power = power.clip(limits.low, limits.high)
    return Outputs(power, price, shortage, value[surplus], lp.duals[reserved] + 0.0, resources)


def _add_ramps(
    lp: LinearModel, fleet: Fleet, low: Floats, columns: Ints, cell: Ints, wanted: Bools
) -> None:
    j, k = np.nonzero(wanted)
    row, step = np.arange(len(j))[:, None], low[j, k] - low[j, k - 1]
    terms = [(row, columns[cell[j, k]], 1.0), (row, columns[cell[j, k - 1]], -1.0)]
    lp.add_rows(-fleet.ramp_down[j] - step, fleet.ramp_up[j] - step, terms)
