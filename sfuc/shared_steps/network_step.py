"""The network step, which is not in the SF paper: bring a one-bus schedule within the flow limits.

Redispatch comes first. Only where new outputs are not enough is a unit started or stopped, one at
a time. ``network_proposals.py`` says which units to try.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Floats, Ints, hours_of
from sfuc.common.tolerances import without_noise
from sfuc.components.system import System, system_of
from sfuc.optimization.dispatch import dispatch_within
from sfuc.records import Change, Dispatch, Network, NetworkDecision
from sfuc.runtime.control import Control
from sfuc.shared_steps.network_proposals import propose_changes
from sfuc.shared_steps.recovery.trials import try_changes

_MAX_FAILED_PROPOSALS = 12  # in a row
_MAX_TRIALS = 100  # once the proposals have failed
_LEAST_RELIEF_MW = 1e-3


def network_step(
    case: Case, one_bus: Dispatch, control: Control, *, exact: bool = False
) -> Network:
    """Remove the overloads of a schedule.

    Args:
        case: The case, with its flow limits.
        one_bus: A feasible dispatch of the case without them.
        control: The time limit on changing the commitment.
        exact: Dispatch on the true cost curves instead of the blocks.

    Returns:
        The step's record. It is not ``feasible`` if no way was found in time.
    """
    system = system_of(case)
    assert one_bus.resources is not None
    overload = system.network.overloads(one_bus.resources.flows)
    one_bus = replace(one_bus, resources=replace(one_bus.resources, overload=overload))
    dispatch = partial(
        dispatch_within, control.without_limit(), case, blocks=one_bus.blocks, exact=exact
    )
    redispatch = dispatch(one_bus.commitment) if overload.any() else one_bus

    best = redispatch
    decisions: list[NetworkDecision] = []
    while control.remaining:
        better = _change_one_unit(system, best, one_bus, dispatch, control)
        if better is None:
            break
        decisions += _decisions(case, best, better, one_bus)
        best = better
    if not best.feasible:
        trial = try_changes(system.fleet, best, partial(dispatch, like=best), control, _MAX_TRIALS)
        decisions += _decisions(case, best, trial.dispatched, one_bus)
        best = trial.dispatched
    return _record(best, one_bus, redispatch, decisions, used_milp=False)


def network_step_from_milp(case: Case, failed: Network, dispatched: Dispatch) -> Network:
    """The record of a network step that ``failed``, with the MILP's schedule ``dispatched``."""
    decisions = _decisions(case, failed.redispatch, dispatched, failed.one_bus)
    return _record(dispatched, failed.one_bus, failed.redispatch, decisions, used_milp=True)


def _record(
    last: Dispatch,
    one_bus: Dispatch,
    redispatch: Dispatch,
    decisions: list[NetworkDecision],
    *,
    used_milp: bool,
) -> Network:
    dispatch_fields: dict[str, Any] = vars(last) | {"name": "network"}
    return Network(
        **dispatch_fields,
        one_bus=one_bus,
        redispatch=redispatch,
        decisions=tuple(decisions),
        used_milp=used_milp,
    )


def _shed_for_lines(dispatched: Dispatch, one_bus: Dispatch) -> Floats:
    """The MW in each hour that are shed only because of the flow limits."""
    assert dispatched.resources is not None and one_bus.resources is not None
    return without_noise((dispatched.resources.shed - one_bus.resources.shed).sum(axis=0))


def _change_one_unit(
    system: System,
    current: Dispatch,
    one_bus: Dispatch,
    dispatch: Callable[..., Dispatch],
    control: Control,
) -> Dispatch | None:
    """A schedule with one unit changed that violates less, or sheds less load at a lower cost."""
    to_relieve = _shed_for_lines(current, one_bus) if current.feasible else current.violation
    if not to_relieve.any():
        return None
    cost = system.cost_of(current)
    proposals = propose_changes(system.fleet, current, to_relieve, one_bus.price)
    for on in islice(proposals, _MAX_FAILED_PROPOSALS):
        if not control.remaining:
            break
        control.report("Network")
        tried = dispatch(on, like=current)
        if tried.total_violation < current.total_violation - _LEAST_RELIEF_MW:
            return tried
        if tried.feasible and (not current.feasible or system.cost_of(tried) < cost - 1e-6):
            return tried
    return None


def _decisions(
    case: Case, old: Dispatch, new: Dispatch, one_bus: Dispatch
) -> list[NetworkDecision]:
    changes = system_of(case).fleet.changes(old.commitment, new.commitment)
    return [_decision(case, change, old, _shed_for_lines(old, one_bus)) for change in changes]


def _decision(case: Case, change: Change, old: Dispatch, shed: Floats) -> NetworkDecision:
    """The record of a change. It names the line that the change relieves most."""
    system, resources = system_of(case), old.resources
    assert resources is not None
    # A feasible schedule is changed only because it sheds load to keep within the flow limits.
    for_shedding = old.feasible
    mw_at_stake = (resources.line_prices != 0) * shed if for_shedding else resources.overload
    line, hour = np.nonzero(mw_at_stake)
    j, direction = system.fleet.names.index(change.unit), _output_direction(change, hour)
    if for_shedding:  # the unit's output replaces shed load, and not other units' output
        lmp = resources.bus_prices[system.fleet.bus[j], hour]
        relief = direction * lmp * abs(resources.line_prices[line, hour])
    else:
        relief = _flow_relief(system, old, j, direction, line, hour) * mw_at_stake[line, hour]
    relief_by_line = np.bincount(line, relief, len(case.lines))
    if relief_by_line.max() <= 0:
        return NetworkDecision(change, line=None, hours=change.hours, mw=0.0)
    chosen = relief_by_line.argmax()
    return NetworkDecision(
        change,
        line=case.lines[chosen].name,
        hours=hours_of(mw_at_stake[chosen] > 0),
        mw=float(mw_at_stake[chosen].max()),
        shedding=for_shedding,
    )


def _output_direction(change: Change, hour: Ints) -> Floats:
    """For each ``hour`` (from 0), +1 if the change adds output, -1 if it removes some, or 0."""
    direction = np.isin(hour + 1, change.added).astype(float) - np.isin(hour + 1, change.dropped)
    if direction.any():
        return direction
    # The change is in other hours, and acts on these through a ramp.
    return np.full(len(hour), 1.0 if change.added else -1.0)


def _flow_relief(
    system: System, old: Dispatch, j: int, direction: Floats, line: Ints, hour: Ints
) -> Floats:
    """How far each overloaded ``line``'s flow falls in its ``hour``, for a MW of unit ``j``.

    The unit's output moves in ``direction``. The running unit that then gives the most relief, if
    any does, moves the other way. The arguments and the result have an entry for each overload.
    """
    assert old.resources is not None
    against_flow = -direction * np.sign(old.resources.flows[line, hour])
    ptdf = system.network.ptdf_to_load(line, hour)[:, system.fleet.bus]
    relief = ptdf * against_flow[:, None]  # (pairs, units)
    counterpart = np.where(old.commitment[:, hour].T, relief, np.inf).min(axis=1)
    return relief[:, j] - np.minimum(counterpart, 0.0)
