"""Economic dispatch: the cheapest outputs, and the hourly prices, for a given commitment.

This is the last step of SF (Section III-C of the paper), and every other method uses it too.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from sfuc.case import Case
from sfuc.common.arrays import Bools, Floats
from sfuc.common.tolerances import EPSILON_MW, without_noise
from sfuc.components.linearise import linearise
from sfuc.components.system import system_of
from sfuc.components.thermal.curves import Curves, block_curves
from sfuc.components.thermal.fixed_commitment import ramp_violations
from sfuc.components.thermal.fleet import Fleet
from sfuc.components.thermal.output_limits import OutputLimits, available_output, output_limits
from sfuc.optimization.dispatch.linear_program import DispatchSolution, dispatch_by_lp
from sfuc.optimization.dispatch.merit_order import equal_marginal_cost, merit_order
from sfuc.records import Blocks, Dispatch
from sfuc.runtime.control import Control


def dispatch(
    case: Case, commitment: ArrayLike, blocks: Blocks | None = None, *, exact: bool = False
) -> Dispatch:
    """Find the cheapest outputs for a commitment, over the whole horizon.

    A merit order is tried first. An LP is solved only where a ramp limit or the reserve binds, or
    where the case has more than thermal units on one bus. Minimum up and down times and pins are
    not looked at: ``check`` does that.

    Args:
        case: The system and its load.
        commitment: True or 1 where a unit is on, (units, hours).
        blocks: The linearised costs. By default, those of ``linearise(case)``.
        exact: Use the true cost curves instead of the blocks.

    Returns:
        The outputs in MW and the prices in $/MWh. If the commitment cannot serve the load, it is
        the dispatch that comes closest, and its ``feasible`` is false.

    Raises:
        ValueError: If the commitment has the wrong shape.
    """
    return dispatch_within(Control(), case, commitment, blocks or linearise(case), exact=exact)


def dispatch_within(
    control: Control,
    case: Case,
    commitment: ArrayLike,
    blocks: Blocks,
    *,
    exact: bool,
    like: Dispatch | None = None,
) -> Dispatch:
    """``dispatch`` under a time limit. The other arguments are the same.

    Args:
        control: The time limit.
        like: A similar dispatch. The flow limits that bind in it are in the LP from the start.

    Raises:
        TimeUp: If a large LP outlasts ``control``.
    """
    system = system_of(case)
    fleet, on = system.fleet, np.array(commitment, dtype=bool)
    if on.shape != fleet.shape:
        raise ValueError(f"the commitment must be units by hours, {fleet.shape}, not {on.shape}")
    curves = fleet.curves if exact else block_curves(blocks)
    limits = output_limits(fleet, on)
    solution = _hour_by_hour(fleet, curves, limits)
    needs_lp = not (system.units_only and _is_optimal(fleet, on, limits, solution.power))
    if needs_lp:
        guess = replace(solution, resources=like.resources if like else None)
        solution = dispatch_by_lp(system, curves, on, limits, guess, control)
    return Dispatch(
        name="dispatch",
        commitment=on,
        power=solution.power,
        blocks=blocks,
        price=solution.price,
        shortage=without_noise(solution.shortage),
        surplus=without_noise(solution.surplus),
        solver="linear_programme" if needs_lp else "merit_order",
        reserve_price=solution.reserve_price,
        resources=solution.resources,
    )


def _hour_by_hour(fleet: Fleet, curves: Curves, limits: OutputLimits) -> DispatchSolution:
    """Serve each hour's net load by itself, ignoring the ramps between hours."""
    dispatch_hours = equal_marginal_cost if curves.curvature.any() else merit_order
    power, price = dispatch_hours(curves, limits.low, limits.high, fleet.net_load)
    total = power.sum(axis=0)
    capacity_needed = np.maximum(total, fleet.net_load_min) + fleet.reserve
    capacity_short = capacity_needed - limits.max_available.sum(axis=0)
    return DispatchSolution(
        power=power,
        price=price,
        reserve_price=np.zeros(len(price)),
        shortage=np.maximum(capacity_short, fleet.net_load_min - total),
        surplus=total - fleet.net_load_max,
    )


def _is_optimal(fleet: Fleet, on: Bools, limits: OutputLimits, power: Floats) -> bool:
    """Whether the hour-by-hour ``power`` is already the best that an LP could find."""
    can_curtail = (fleet.net_load_max > fleet.net_load_min).any()
    if can_curtail and (fleet.curves.slopes < 0).any():
        return False  # output with a negative cost should displace renewables
    available = available_output(fleet, on, power, limits.max_available).sum(axis=0)
    needed = np.minimum(power.sum(axis=0) + fleet.reserve, limits.max_available.sum(axis=0))
    meets_reserve = bool((available >= needed - EPSILON_MW).all())
    return meets_reserve and not ramp_violations(fleet, on, power).any()
