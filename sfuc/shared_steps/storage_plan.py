"""The storage plan: what storage, renewables and shedding should do, before any unit is committed.

SF and the textbook methods know only thermal units. So one LP first schedules every other
component against the units' supply curve, in which any fraction of a unit may run. What is left is
the net case, which the method solves. The final dispatch decides all of it again.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Floats, Ints, read_only
from sfuc.components.base import Objective
from sfuc.components.linearise import linearise
from sfuc.components.system import system_of
from sfuc.components.thermal.fleet import Fleet
from sfuc.components.thermal.output_limits import max_available_output, min_output
from sfuc.lp.model import LinearModel
from sfuc.optimization.power_balance import PowerBalance
from sfuc.records import Blocks, StoragePlan
from sfuc.runtime.control import Control
from sfuc.shared_steps.caching import CachedByCase
from sfuc.shared_steps.net_case import net_case_given, without_line_limits

# The plan is only an estimate, so a coarse supply curve is enough.
_BLOCKS_A_UNIT = 4
_MAX_SUPPLY_STEPS = 60


class _SupplyCurve(NamedTuple):
    """What all thermal units together can produce above their least output."""

    cost: Floats  # $/MWh, rising, (steps,)
    width: Floats  # MW, (steps, hours)


@CachedByCase
def storage_plan(case: Case) -> StoragePlan | None:
    """The plan for ``case``; ``None`` if it has no storage, renewables, shedding or the like."""
    if not any(table.injection for table in case.result_tables()):
        return None
    system = system_of(without_line_limits(case))
    supply = _supply_curve(system.fleet, linearise(case, _BLOCKS_A_UNIT))
    penalty = 1000 * (max(np.abs(supply.cost).max(), system.highest_energy_cost()) + 1.0)
    model = LinearModel(presolve="off", solver="simplex")
    thermal_load = _add_thermal_supply(model, system.fleet, supply, penalty)
    objective = Objective(avoid_cycling=True, final_energy_penalty=10 * penalty)
    balance = PowerBalance(model, system, objective)
    balance.add_constraints(thermal_load)
    values, _ = model.solve(Control())
    planned = balance.resources(values, model.duals)
    planned = replace(planned, flows=np.zeros_like(planned.flows))  # no unit has an output yet
    return StoragePlan(read_only(planned), net_case_given(case, planned))


@CachedByCase
def net_case(case: Case) -> Case:
    """The thermal units of ``case`` on one bus, under the load that its plan leaves them."""
    if case.units_only:
        return case
    plan = storage_plan(case)
    return plan.net_case if plan else replace(case, buses=(), lines=())


def _add_thermal_supply(
    model: LinearModel, fleet: Fleet, supply: _SupplyCurve, penalty: float
) -> Ints:
    """Add the units as one supply curve, and return the column of their load in each hour t.

        least[t] + sum of the steps[t] + unserved[t] - surplus[t] = thermal_load[t]
        least[t] + sum of the steps[t] <= all available output[t] - reserve[t]

    Unserved load and surplus cost ``penalty`` $/MWh.
    """
    hour = np.arange(fleet.shape[1])
    least = min_output(fleet).sum(axis=0)
    most = np.maximum(max_available_output(fleet).sum(axis=0) - fleet.reserve, least)
    thermal_load = model.add_columns(np.zeros(len(hour)), -np.inf, np.inf)
    steps = model.add_columns(supply.cost[:, None], 0.0, supply.width)
    unserved, surplus = model.add_columns(np.full((2, len(hour)), penalty), 0.0, np.inf)
    balance = [(steps, 1.0), (thermal_load, -1.0), (unserved, 1.0), (surplus, -1.0)]
    model.add_rows(-least, -least, [(hour, columns, sign) for columns, sign in balance])
    model.add_rows(-np.inf, most - least, [(hour, steps, 1.0)])
    return thermal_load


def _supply_curve(fleet: Fleet, blocks: Blocks) -> _SupplyCurve:
    """Sort every unit's blocks into a few steps of cost. The first block is from 0 to p_min."""
    edges = np.pad(blocks.edges, ((0, 0), (1, 0)))
    # A unit that must be on pays its no-load cost anyway. One that may be off must recover that
    # cost, so none of its blocks is cheaper than its best average cost.
    cost_if_locked = np.hstack([blocks.slopes[:, :1], blocks.slopes])
    average_cost = fleet.curves.cost(blocks.edges) / blocks.edges.clip(1e-9)
    best_average = average_cost.min(axis=1, keepdims=True)
    cost_if_free = np.maximum(np.hstack([best_average, blocks.slopes]), best_average)

    locked, has_width = fleet.timing.must_on, np.diff(edges) > 0
    ever_locked = locked.any(axis=1, keepdims=True)
    ever_free = ~locked.all(axis=1, keepdims=True)
    in_use = cost_if_locked[ever_locked & has_width], cost_if_free[ever_free & has_width]
    step_cost = _step_costs(np.concatenate(in_use))
    midpoints = (step_cost[1:] + step_cost[:-1]) / 2
    step_if_locked = np.searchsorted(midpoints, cost_if_locked)
    step_if_free = np.searchsorted(midpoints, cost_if_free)

    least, most = min_output(fleet), max_available_output(fleet)
    step_width = np.zeros((len(step_cost), fleet.shape[1]))
    for block in range(has_width.shape[1]):
        left = np.maximum(edges[:, block, None], least)
        right = np.minimum(edges[:, block + 1, None], most)
        width = (right - left).clip(0)
        np.add.at(step_width, step_if_locked[:, block], width * locked)
        np.add.at(step_width, step_if_free[:, block], width * ~locked)
    return _SupplyCurve(step_cost, step_width)


def _step_costs(block_costs: Floats) -> Floats:
    """At most ``_MAX_SUPPLY_STEPS`` of the distinct costs, evenly spread over their ranks."""
    if not len(block_costs):
        return np.zeros(1)
    distinct = np.unique(block_costs)
    ranks = np.linspace(0, len(distinct) - 1, _MAX_SUPPLY_STEPS).round().astype(int)
    return distinct[np.unique(ranks)]
