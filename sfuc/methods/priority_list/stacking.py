"""The priority list itself: rank the units by cost, and commit them in that order in each hour."""

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.common.tolerances import EPSILON_MW
from sfuc.components.thermal.fleet import Fleet
from sfuc.methods.hourly import economic_dispatch
from sfuc.records import Blocks
from sfuc.records.textbook import Stacking


def full_load_average_cost(fleet: Fleet) -> Floats:
    """The cost in $/MWh of each unit of ``fleet`` at its maximum output, (units,).

    average[j] = production cost of j at p_max[j] / p_max[j]
    """
    cost_at_full_load = fleet.curves.cost(fleet.p_max[:, None])[:, 0]
    return cost_at_full_load / np.maximum(fleet.p_max, EPSILON_MW)


def priority_order(fleet: Fleet) -> Ints:
    """The indices of the units of ``fleet``, lowest full-load average cost first."""
    return np.argsort(full_load_average_cost(fleet), kind="stable")


def commit_in_priority_order(
    fleet: Fleet, blocks: Blocks, already_on: Bools, stage_name: str = "stacking"
) -> Stacking:
    """Commit units from the top of the priority list until every hour k has enough capacity.

        sum over j of p_max[j] * on[j, k] >= demand[k] + reserve[k]

    A unit is passed over where it is held off, or where its minimum output does not fit under
    the demand.

    Args:
        fleet: The units and the load.
        blocks: The linearised costs, for the dispatch.
        already_on: The commitment to add to, (units, hours).
        stage_name: The name of the stage that is returned.

    Returns:
        The commitment and its outputs in MW, with the working.
    """
    order = priority_order(fleet)
    on = already_on.copy()
    passed_over = np.zeros_like(already_on)
    capacity_ahead = np.zeros(already_on.shape)
    minimum_output, capacity = fleet.p_min @ on, fleet.p_max @ on  # MW, (hours,)
    for j in order:  # the hours are independent, so all are handled at once
        capacity_ahead[j] = capacity
        needed = (capacity < _required_capacity(fleet, minimum_output) - EPSILON_MW) & ~on[j]
        fits = minimum_output + fleet.p_min[j] <= fleet.net_load_max + EPSILON_MW
        committed = needed & fits & ~fleet.timing.must_off[j]
        on[j] |= committed
        passed_over[j] = needed & ~committed
        minimum_output += fleet.p_min[j] * committed
        capacity += fleet.p_max[j] * committed
    return Stacking(
        name=stage_name,
        commitment=on,
        power=economic_dispatch(fleet, blocks, on),
        blocks=blocks,
        average_cost=full_load_average_cost(fleet),
        order=order,
        given=already_on,
        passed_over=passed_over,
        ahead=capacity_ahead,
        need=_required_capacity(fleet, minimum_output),
    )


def _required_capacity(fleet: Fleet, minimum_output: Floats) -> Floats:
    """Where the units' minimum outputs displace renewables, the reserve comes on top of them."""
    return np.maximum(fleet.net_load_min, minimum_output) + fleet.reserve
