"""Refinement of a case with storage, renewable plants, load shedding or a network.

Storage and line limits couple the units in ways that one price an hour cannot express. So a case
of moderate size is refined by MILPs on its uncertain unit-hours, in which the other components are
free to move. A larger case alternates: the thermal units are refined under a fixed net load, and
everything is then dispatched for that commitment. It goes on to the MILPs only if the gap is still
wide.

Sizes are in unit-hours, with identical units counted once.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Bools, Floats
from sfuc.components.base import Objective
from sfuc.components.system import System
from sfuc.components.thermal.fleet import Fleet
from sfuc.lp.model import LinearModel
from sfuc.methods.refined.sizes import (
    MAX_MILP_UNIT_HOURS,
    SMALL_UNIT_HOURS,
    TINY_UNIT_HOURS,
    grouped_unit_hours,
)
from sfuc.methods.refined.small_milp import (
    TANGENTS,
    differs_from_relaxation,
    model_with_free,
    next_to_switches,
)
from sfuc.methods.refined.strategy import (
    BOUND_STEP,
    FEW_NODES,
    TIGHT_MILP_GAP,
    USUAL_MILP_GAP,
    RefinementStrategy,
)
from sfuc.methods.settings import Settings
from sfuc.optimization.dispatch import dispatch_within
from sfuc.optimization.incumbent import Incumbent
from sfuc.optimization.milp import CostObjective, UnitCommitmentModel
from sfuc.optimization.power_balance import PowerBalance
from sfuc.runtime.control import Control
from sfuc.shared_steps.net_case import net_case_given, without_line_limits
from sfuc.shared_steps.network_step import network_step
from sfuc.subproblems.subgradient import ENERGY_ROW

_MAX_WHOLE_MILP_UNIT_HOURS = 1000  # up to here, the whole MILP is quick
_MAX_RELAXATION_UNIT_HOURS = 50_000  # above this, even the LP relaxation takes minutes

_PASSES_WITH_STORAGE = 2  # only storage changes the net load enough to need a second pass
_SAVING_WORTH_A_PASS = 2e-4  # as a fraction of the cost
# The thermal units' share of the time left. Storage and lines take much longer to dispatch after.
_TIME_SHARE = 1 / 1.1
_TIME_SHARE_WITH_STORAGE_OR_LINES = 1 / 2

_SKIP_MILPS_GAP = 1e-3  # a proved gap at which further MILPs are not worth their time
_NETWORK_MILP_GAP = 3e-4  # with lines, closing the rest of the gap can take most of the time
_WHOLE_MILP_NODES = 2000  # storage makes the first bounds weak, but its nodes are cheap

ThermalRefiner = Callable[[Incumbent, Settings, Control], None]


def refines_units_separately(system: System) -> bool:
    """Whether the thermal units of ``system`` are refined by themselves, under a fixed net load."""
    size = grouped_unit_hours(system.fleet)
    if system.units_only or size > MAX_MILP_UNIT_HOURS:
        return True
    is_coupled = len(system.storage.bus) > 0 or system.network.line_count > 0
    return size > _MAX_WHOLE_MILP_UNIT_HOURS and not is_coupled


class ComponentStrategy(RefinementStrategy):
    """The refinement of a case that has more than thermal units on one bus."""

    def run(self, refine_thermal_units: ThermalRefiner) -> None:
        """Lower the incumbent's cost, and raise its lower bound.

        Args:
            refine_thermal_units: Does the same for a case of thermal units alone.
        """
        incumbent, size = self.incumbent, grouped_unit_hours(self.fleet)
        if refines_units_separately(incumbent.system):
            self._alternate(refine_thermal_units)
            if incumbent.within(_SKIP_MILPS_GAP) or _equals_its_net_case(incumbent.case):
                return
        if size <= _MAX_RELAXATION_UNIT_HOURS:
            self._refine_by_milps(size)

    def _alternate(self, refine_thermal_units: ThermalRefiner) -> None:
        incumbent = self.incumbent
        for _ in range(_PASSES_WITH_STORAGE if incumbent.case.storage else 1):
            cost_before = incumbent.cost
            if self._should_run("Refining under the net load"):
                self._refine_under_net_load(refine_thermal_units)
            if cost_before - incumbent.cost < _SAVING_WORTH_A_PASS * abs(cost_before):
                break

    def _refine_under_net_load(self, refine_thermal_units: ThermalRefiner) -> None:
        """One pass: refine the units with all else fixed, and dispatch everything for them."""
        control, case, best = self.control, self.incumbent.case, self.incumbent.best
        assert best.resources is not None
        net_case = net_case_given(case, best.resources)
        start = dispatch_within(control, net_case, best.commitment, best.blocks, exact=True)
        if not start.feasible:
            return
        thermal = Incumbent(net_case, start, self.incumbent.warm_start)
        share = _TIME_SHARE_WITH_STORAGE_OR_LINES if case.lines or case.storage else _TIME_SHARE
        # The net case's costs are not the case's, so they are not reported.
        quiet = replace(control.within(share * control.remaining), progress=None)
        refine_thermal_units(thermal, self.settings, quiet)
        thermal.end_detour()
        self._take_bounds_from(thermal)
        self._offer_commitment(thermal.best.commitment)

    def _take_bounds_from(self, thermal: Incumbent) -> None:
        """Turn the lower bounds of the net case into lower bounds of the whole case."""
        incumbent = self.incumbent
        if thermal.prices is not None and thermal.price_bound is not None:
            energy_price = thermal.prices[ENERGY_ROW]
            correction = _bound_correction(incumbent.system, thermal.fleet, energy_price)
            incumbent.prices = thermal.prices
            incumbent.price_bound = thermal.price_bound + correction
            incumbent.bound = max(incumbent.bound, incumbent.price_bound)
        if _equals_its_net_case(replace(incumbent.case, lines=())):
            # The net case only drops the line limits, so it is a relaxation.
            incumbent.bound = max(incumbent.bound, thermal.bound)

    def _offer_commitment(self, on: Bools) -> None:
        control, case, blocks = self.control, self.incumbent.case, self.incumbent.best.blocks
        outputs = dispatch_within(control, without_line_limits(case), on, blocks, exact=True)
        if case.lines and outputs.feasible:
            outputs = network_step(case, outputs, control, exact=True)
        self.incumbent.consider("price_search", outputs)

    def _refine_by_milps(self, size: int) -> None:
        if size > TINY_UNIT_HOURS and self._should_run(BOUND_STEP):
            self._solve_near_relaxation(size)
        if size > _MAX_WHOLE_MILP_UNIT_HOURS:
            self._solve_windows()
        elif self._should_run():
            gap = 0.0 if size <= SMALL_UNIT_HOURS else TIGHT_MILP_GAP
            whole_model = UnitCommitmentModel(self.incumbent.system)
            self._solve(whole_model, gap=gap, nodes=_WHOLE_MILP_NODES)

    def _solve_near_relaxation(self, size: int) -> None:
        """Solve the LP relaxation, and then MILPs on the unit-hours in which it differs."""
        incumbent, is_large = self.incumbent, size > _MAX_WHOLE_MILP_UNIT_HOURS
        share_on = self._solve_lp_relaxation()
        if self._should_run():
            gap = _NETWORK_MILP_GAP if incumbent.case.lines and is_large else USUAL_MILP_GAP
            free = differs_from_relaxation(incumbent, share_on)
            self._solve(model_with_free(incumbent, free), gap=gap, nodes=FEW_NODES)
        if is_large and self._should_run(unless_within=_SKIP_MILPS_GAP):
            free = differs_from_relaxation(incumbent, share_on)
            free |= next_to_switches(incumbent.best.commitment)
            self._solve(model_with_free(incumbent, free), nodes=FEW_NODES)

    def _solve_lp_relaxation(self) -> Floats:
        """Raise the bound to the LP relaxation's. Return its commitment, 0 to 1, (units, hours)."""
        incumbent = self.incumbent
        model = UnitCommitmentModel(incumbent.system, integer=False)
        assert model.balance is not None
        flow_limits = model.balance.flow_limits
        CostObjective(model, tangents=TANGENTS).make_exact_for(incumbent.best)
        flow_limits.add(incumbent.critical_flow_limits)
        values, _ = model.lp.solve(self.control)
        while flow_limits.add_violated(values):
            values, _ = model.lp.solve(self.control)
        incumbent.bound = max(incumbent.bound, model.lp.objective)
        flows = flow_limits.flows(values)
        incumbent.critical_flow_limits |= incumbent.system.network.nearly_full(flows)
        return (values[model.commitment.on] / model.commitment.copies)[model.identical.group]


def _bound_correction(system: System, net_fleet: Fleet, energy_price: Floats) -> float:
    """The $ to add to the net case's Lagrangian bound to make it a bound for the whole case.

    The net case holds the other components fixed. In a true relaxation they respond to the prices:

        correction = min over their schedules of (their cost + price . load left to thermal units)
                     - price . net load
    """
    lp = LinearModel(presolve="off")
    thermal = lp.add_columns(energy_price, -np.inf, np.inf)
    balance = PowerBalance(lp, system, Objective())
    balance.add_constraints(thermal)
    values, _ = lp.solve(Control())
    responding = energy_price @ values[thermal] + system.components_cost(balance.resources(values))
    net_load = np.where(energy_price > 0, net_fleet.net_load_min, net_fleet.net_load_max)
    return float(responding - energy_price @ net_load)


def _equals_its_net_case(case: Case) -> bool:
    """Whether the only other components are renewable plants whose output costs nothing."""
    only_renewables = all(table.needs == "renewables" for table in case.result_tables())
    return only_renewables and not any(plant.cost_linear for plant in case.renewables)
