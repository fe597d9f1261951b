"""The network step, which is not in the paper: bring a one-bus schedule within the lines' limits.

New outputs come first. Only where they are not enough is a unit started or stopped. An overload
is priced far above any fuel, so the bus prices of the failed dispatch say which units could help.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Bools, Floats, hours_of
from sfuc.common.tolerances import without_noise
from sfuc.components.system import fleet_of
from sfuc.components.thermal.fleet import Fleet
from sfuc.components.thermal.output_limits import output_limits
from sfuc.optimization.dispatch import dispatch_within
from sfuc.optimization.power_balance import overloads
from sfuc.records import Change, Dispatch, Network, NetworkDecision
from sfuc.runtime.control import Control
from sfuc.shared_steps.recovery.trials import try_changes
from sfuc.subproblems.pattern_search import rank_patterns

_TRIES = 12  # proposals that may fail in a row
_TRIALS = 100
_SLIGHT = 1e-3  # MW of relief for a MW of output
_TELLING = 0.2  # of the most that a unit can do in any hour
_FUSS = 0.5  # what a change is charged, in MWh at the mean price for each MW of trouble


def network_step(
    case: Case, one_bus: Dispatch, control: Control, *, exact: bool = False
) -> Network:
    """The step's record: not ``feasible`` if no way was found before ``control`` ended."""
    fleet, clock = fleet_of(case), replace(control, time_limit=np.inf, stop=None)
    assert fleet.assets is not None and one_bus.resources is not None
    over = overloads(fleet.assets, one_bus.resources.flows)
    one_bus = replace(one_bus, resources=replace(one_bus.resources, overload=over))
    dispatched = partial(dispatch_within, clock, case, blocks=one_bus.blocks, exact=exact)
    first = best = dispatched(one_bus.commitment) if over.any() else one_bus
    decisions: list[NetworkDecision] = []
    while control.remaining and (found := _better(fleet, best, one_bus, dispatched, control)):
        decisions += _decisions(case, best, found, one_bus)
        best = found
    if not best.feasible:
        found, _ = try_changes(fleet, best, partial(dispatched, like=best), control, _TRIALS)
        decisions += _decisions(case, best, found, one_bus)
        best = found
    return _record(best, one_bus, first, decisions, used_milp=False)


def by_milp(case: Case, failed: Network, outputs: Dispatch) -> Network:
    """The step's record where only the MILP found a schedule."""
    decisions = _decisions(case, failed.redispatch, outputs, failed.one_bus)
    return _record(outputs, failed.one_bus, failed.redispatch, decisions, used_milp=True)


def _record(
    last: Dispatch,
    one_bus: Dispatch,
    redispatch: Dispatch,
    decisions: list[NetworkDecision],
    *,
    used_milp: bool,
) -> Network:
    own = {"one_bus": one_bus, "redispatch": redispatch, "decisions": tuple(decisions)}
    made: dict[str, Any] = vars(last) | own | {"name": "network", "used_milp": used_milp}
    return Network(**made)


def _shed_for_lines(outputs: Dispatch, one_bus: Dispatch) -> Floats:
    assert outputs.resources is not None and one_bus.resources is not None
    return without_noise((outputs.resources.shed - one_bus.resources.shed).sum(axis=0))


def _better(
    fleet: Fleet,
    now: Dispatch,
    one_bus: Dispatch,
    dispatched: Callable[..., Dispatch],
    control: Control,
) -> Dispatch | None:
    """One unit's change that leaves less trouble, or sheds less load at a lower cost."""
    trouble = now.violation if now.total_violation else _shed_for_lines(now, one_bus)
    if not trouble.any():
        return None
    cost = fleet.total_cost(now.commitment, now.power, now.resources)
    for _, on in zip(range(_TRIES), _proposals(fleet, now, trouble, one_bus.price), strict=False):
        if not control.remaining:
            break
        control.report("Network", None)
        tried = dispatched(on, like=now)
        cheaper = fleet.total_cost(on, tried.power, tried.resources) < cost - 1e-6
        if tried.total_violation < now.total_violation - 1e-3 or (
            tried.feasible and (cheaper or now.total_violation)
        ):
            return tried
    return None


def _proposals(fleet: Fleet, now: Dispatch, trouble: Floats, price: Floats) -> Iterator[Bools]:
    """Commitments with one unit changed, those first that promise relief at the least cost."""
    beside, on, timing = now.resources, now.commitment, fleet.timing
    assert beside is not None and now.reserve_price is not None
    scale = max(np.abs(beside.line_prices).max(), now.reserve_price.max(), np.abs(now.price).max())
    troubled = (trouble > 0) / max(scale, 1e-9)
    worth, spare = beside.bus_prices[fleet.bus] * troubled, now.reserve_price * troubled

    def help_of(pattern: Bools) -> Floats:
        low, high, ceiling = output_limits(fleet, pattern)
        return np.maximum((worth - spare) * low, (worth - spare) * high) + spare * ceiling

    output = fleet.curves.supply(price)
    loss = fleet.curves.cost(output) - price * output
    outlay = np.where(on, -loss, loss).clip(0) + 1e-3 * (np.abs(loss).max() + 1e-6)
    reward = (
        1e3
        * (outlay.sum(axis=1) + timing.startup_costs.max(axis=1) + timing.shutdown_cost)[:, None]
    )
    given, switching = help_of(on), np.sum(fleet.switching_costs(on), axis=0)
    # A unit is wanted in the hours in which it matters, not wherever it has some slight effect.
    sway = np.maximum(worth, spare)
    needed = sway > np.maximum(_TELLING * sway.max(axis=1, keepdims=True), _SLIGHT)
    # A slow unit helps only if it sets out early and stays late.
    wishes = [_widened(needed, by) & ~on for by in range(3)] + [on & (given < -_SLIGHT)]
    found = {}
    for wanted in wishes:
        units = np.flatnonzero(wanted.any(axis=1))
        flip = np.where(wanted, -reward, np.where(on, 1e-2 * reward, outlay))
        cost = np.stack([flip * on, flip * ~on], axis=1)
        cost[np.stack([timing.must_on, timing.must_off], axis=1)] = np.inf
        new = on.copy()
        new[units] = rank_patterns.for_size(fleet.unit_hours)(timing, units, cost[units].copy(), 1)[
            0
        ][0]
        helped = np.minimum(help_of(new) - given, trouble).sum(axis=1)
        paid = (outlay * (new != on)).sum(axis=1)
        paid += (np.sum(fleet.switching_costs(new), axis=0) - switching).clip(0)
        # Many small changes are no cheaper than one that does the job, and far harder to follow.
        paid += _FUSS * abs(price).mean() * trouble.sum()
        for j in np.flatnonzero(helped > _SLIGHT).tolist():
            found[j, new[j].tobytes()] = paid[j] / helped[j], j, new[j]
    for _, j, pattern in sorted(found.values(), key=lambda each: each[:2]):
        changed = on.copy()
        changed[j] = pattern
        yield changed


def _widened(cells: Bools, by: int) -> Bools:
    padded = np.pad(cells, ((0, 0), (by, by)))
    return np.any([padded[:, k : k + cells.shape[1]] for k in range(2 * by + 1)], axis=0)


def _decisions(
    case: Case, old: Dispatch, new: Dispatch, one_bus: Dispatch
) -> list[NetworkDecision]:
    changes = fleet_of(case).changes(old.commitment, new.commitment)
    return [_decision(case, change, old, _shed_for_lines(old, one_bus)) for change in changes]


def _decision(case: Case, change: Change, old: Dispatch, shed: Floats) -> NetworkDecision:
    """The record names the line that the change relieves most, weighed by its trouble."""
    fleet, beside = fleet_of(case), old.resources
    assert fleet.assets is not None and beside is not None
    shedding = not old.total_violation
    trouble = (beside.line_prices != 0) * shed if shedding else beside.overload
    line, hour = np.nonzero(trouble)
    sent = np.isin(hour + 1, change.added) * 1.0 - np.isin(hour + 1, change.dropped)
    if not sent.any():  # a change in other hours, for the sake of a ramp
        sent += 1.0 if change.added else -1.0
    j = fleet.names.index(change.unit)
    if shedding:  # its output replaces shed load, not other units'
        relief = sent * beside.bus_prices[fleet.bus[j], hour] * abs(beside.line_prices[line, hour])
    else:  # it takes over from the unit that loads the line most, or leaves it to the best placed
        way = -sent * np.sign(beside.flows[line, hour])
        eases = fleet.assets.grid.ptdf_to_load(line, hour)[:, fleet.bus] * way[:, None]
        other = np.where(old.commitment[:, hour].T, eases, np.inf).min(axis=1)
        relief = (eases[:, j] - np.minimum(other, 0.0)) * trouble[line, hour]
    totals = np.bincount(line, relief, len(case.lines))
    if totals.max() <= 0:
        return NetworkDecision(change, None, tuple(sorted(change.added + change.dropped)), 0.0)
    worst = trouble[totals.argmax()]
    name = case.lines[totals.argmax()].name
    return NetworkDecision(change, name, hours_of(worst > 0), float(worst.max()), shedding)
