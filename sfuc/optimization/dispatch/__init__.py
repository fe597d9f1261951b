"""Economic dispatch: the cheapest outputs, and the hourly prices, for a given commitment."""

import numpy as np
from numpy.typing import ArrayLike

from sfuc.case import Case
from sfuc.common.arrays import Bools, Floats
from sfuc.common.tolerances import EPSILON_MW, without_noise
from sfuc.components.linearise import linearise
from sfuc.components.system import fleet_of
from sfuc.components.thermal.curves import block_curves
from sfuc.components.thermal.fleet import Fleet
from sfuc.components.thermal.output_limits import OutputLimits, available_output, output_limits
from sfuc.optimization.dispatch.linear_program import Outputs, broken_ramps, ramped_dispatch
from sfuc.optimization.dispatch.merit_order import equal_marginal_cost, merit_order
from sfuc.records import Blocks, Dispatch
from sfuc.runtime.control import Control


def dispatch(
    case: Case, commitment: ArrayLike, blocks: Blocks | None = None, *, exact: bool = False
) -> Dispatch:
    """Dispatch the whole horizon on the blocks, or with ``exact`` on the true curves.

    A merit order is tried first; the linear programme runs only where a ramp or the reserve
    binds, or the case has more than units on one bus. Minimum times and pins are not looked at:
    ``check`` does that.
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
    """The same, or ``TimeUp`` if a large programme outlasts the control.

    The lines that bind in a dispatch ``like`` it are watched from the start.
    """
    fleet = fleet_of(case)
    on = np.array(commitment, dtype=bool)
    if on.shape != fleet.shape:
        raise ValueError(f"the commitment must be units by hours, {fleet.shape}, not {on.shape}")
    curves = fleet.curves if exact else block_curves(blocks)
    limits = output_limits(fleet, on)
    order = equal_marginal_cost if curves.curvature.any() else merit_order
    power, price = order(curves, limits.low, limits.high, fleet.net_load)
    total = power.sum(axis=0)
    need = np.maximum(total, fleet.net_load_min) + fleet.reserve
    shortage = np.maximum(need - limits.max_available.sum(axis=0), fleet.net_load_min - total)
    outputs = Outputs(power, price, shortage, total - fleet.net_load_max, np.zeros(len(price)))
    outputs = outputs._replace(resources=like.resources if like else None)
    if coupled := fleet.assets is not None or not _uncoupled(fleet, on, limits, power):
        outputs = ramped_dispatch(fleet, curves, on, limits, outputs, control)
    return Dispatch(
        "dispatch",
        on,
        outputs.power,
        blocks,
        price=outputs.price,
        shortage=without_noise(outputs.shortage),
        surplus=without_noise(outputs.surplus),
        solver="linear_programme" if coupled else "merit_order",
        reserve_price=outputs.reserve_price,
        resources=outputs.resources,
    )


def _uncoupled(fleet: Fleet, on: Bools, limits: OutputLimits, power: Floats) -> bool:
    """Whether dispatching each hour by itself is already the best that can be done."""
    if (fleet.curves.slopes < 0).any() and (fleet.net_load_max > fleet.net_load_min).any():
        return False  # output that earns money should displace renewables
    reach = available_output(fleet, on, power, limits.max_available).sum(axis=0)
    wanted = np.minimum(power.sum(axis=0) + fleet.reserve, limits.max_available.sum(axis=0))
    return bool((reach >= wanted - EPSILON_MW).all()) and not broken_ramps(fleet, on, power).any()
