"""Refinement where plants, stores, shedding or lines stand beside the units.

Stores and lines tie units together in ways that one price an hour cannot carry. So a case of
modest size is refined by MILPs on its doubtful cells, in which everything else is free to move.
A larger one takes turns: the units under a fixed net load, then the rest for those units,
and goes on to the MILPs only if the gap is still wide.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Floats
from sfuc.components.base import Objective
from sfuc.components.system import System
from sfuc.components.thermal.fleet import Fleet
from sfuc.lp.model import LinearModel
from sfuc.methods.refined.effort import FEW_NODES, LARGE_GAP, SMALL_GAP, TINY_UNIT_HOURS, Effort
from sfuc.methods.refined.small_milp import (
    MODEST_UNIT_HOURS,
    SMALL_UNIT_HOURS,
    disputed,
    ends,
    within,
)
from sfuc.methods.settings import Settings
from sfuc.optimization.dispatch import dispatch_within
from sfuc.optimization.incumbent import Incumbent
from sfuc.optimization.milp.costs import CostObjective
from sfuc.optimization.milp.model import UnitCommitmentModel
from sfuc.optimization.power_balance import PowerBalance
from sfuc.runtime.control import Control
from sfuc.shared_steps.net_case import net_case_given, without_line_limits
from sfuc.shared_steps.network_step import network_step
from sfuc.subproblems.identical_units import identical_units_of

_TURNS = 2
_CLOSE, _FAIRLY_CLOSE = 1e-3, 2.5e-3  # proved gaps not worth a second MILP, and a third
_SLIGHT = 2e-4  # a gain not worth another turn
_LINES_GAP = 3e-4  # with lines, the rest of the gap can take most of the time
_FEW_UNIT_HOURS = 1000  # so few that the whole MILP is quick
_MANY_NODES = 2000  # a store makes the first bounds weak, but the nodes are cheap
_MOST_UNIT_HOURS = 50_000  # beyond this, even the relaxation takes minutes

Refine = Callable[[Incumbent, Settings, Control], None]


def by_turns(system: System) -> bool:
    """Whether the units are refined by themselves, under a net load."""
    cells = identical_units_of(system.fleet).fleet.unit_hours
    if system.units_only or cells > MODEST_UNIT_HOURS:
        return True
    return cells > _FEW_UNIT_HOURS and not len(system.storage.bus) and not system.network.line_count


class WiderEffort(Effort):
    """One refinement. ``thermal`` refines a case of units alone."""

    def run_with(self, thermal: Refine) -> None:
        """Improve the incumbent and give it a bound."""
        incumbent = self.incumbent
        cells = identical_units_of(self.fleet).fleet.unit_hours
        if by_turns(incumbent.system):
            for _ in range(_TURNS if incumbent.case.storage else 1):
                before = incumbent.cost
                if self._go_on("Refining under the net load"):
                    self._turn(thermal)
                if before - incumbent.cost < _SLIGHT * abs(before):
                    break
            if incumbent.within(_CLOSE) or _only_free_plants(incumbent.case):
                return
        if cells <= _MOST_UNIT_HOURS:
            self._by_milps(cells)

    def _turn(self, thermal: Refine) -> None:
        """Refine the units under the present net load, and dispatch everything for them."""
        incumbent, control = self.incumbent, self.control
        case, best = incumbent.case, incumbent.best
        assert best.resources is not None
        net = net_case_given(case, best.resources)
        start = dispatch_within(control, net, best.commitment, best.blocks, exact=True)
        if not start.feasible:
            return
        inner = Incumbent(net, start, incumbent.warm_start)
        share = control.within(control.remaining / (2 if case.lines or case.storage else 1.1))
        thermal(inner, self.settings, replace(share, progress=None))
        inner.end_detour()
        if inner.prices is not None and inner.price_bound is not None:
            incumbent.prices = inner.prices
            incumbent.price_bound = inner.price_bound + self._rest(inner.fleet, inner.prices[0])
            incumbent.bound = max(incumbent.bound, incumbent.price_bound)
        if _only_free_plants(replace(case, lines=())):
            incumbent.bound = max(incumbent.bound, inner.bound)  # the net case only drops lines
        on = inner.best.commitment
        outputs = dispatch_within(control, without_line_limits(case), on, best.blocks, exact=True)
        if case.lines and outputs.feasible:
            outputs = network_step(case, outputs, control, exact=True)
        incumbent.consider("price_search", outputs)

    def _rest(self, net: Fleet, price: Floats) -> float:
        """What the bound changes by, if all else answers its prices instead of being held."""
        system = self.incumbent.system
        lp = LinearModel(presolve="off")
        thermal = lp.add_columns(price, -np.inf, np.inf)
        balance = PowerBalance(lp, system, Objective())
        balance.add_constraints(thermal)
        values, _ = lp.solve(Control())
        free = price @ values[thermal] + system.components_cost(balance.resources(values))
        return float(free - price @ np.where(price > 0, net.net_load_min, net.net_load_max))

    def _by_milps(self, cells: int) -> None:
        incumbent = self.incumbent
        if cells > TINY_UNIT_HOURS and self._go_on("Finding a lower bound"):
            share = self._relax()
            if self._go_on():
                gap = _LINES_GAP if incumbent.case.lines and cells > _FEW_UNIT_HOURS else LARGE_GAP
                self._decide(
                    within(incumbent, disputed(incumbent, share)), gap=gap, nodes=FEW_NODES
                )
            if cells > _FEW_UNIT_HOURS and self._go_on(close=_CLOSE):
                doubtful = disputed(incumbent, share) | ends(incumbent.best.commitment)
                self._decide(within(incumbent, doubtful), nodes=FEW_NODES)
        if cells > _FEW_UNIT_HOURS:
            self._windows()
        elif self._go_on():
            gap = 0.0 if cells <= SMALL_UNIT_HOURS else SMALL_GAP
            self._decide(UnitCommitmentModel(incumbent.system), gap=gap, nodes=_MANY_NODES)

    def _relax(self) -> Floats:
        """Find the bound where any part of a unit may run, and return the part in each cell."""
        incumbent = self.incumbent
        model = UnitCommitmentModel(incumbent.system, integer=False)
        assert model.balance is not None
        CostObjective(model, tangents=4).make_exact_for(incumbent.best)
        model.balance.flow_limits.add(incumbent.critical_flow_limits)
        values, _ = model.lp.solve(self.control)
        while model.balance.flow_limits.add_violated(values):
            values, _ = model.lp.solve(self.control)
        incumbent.bound = max(incumbent.bound, model.lp.objective)
        incumbent.critical_flow_limits |= model.system.network.nearly_full(
            model.balance.flow_limits.flows(values)
        )
        return (values[model.commitment.on] / model.commitment.copies)[model.identical.group]


def _only_free_plants(case: Case) -> bool:
    """Whether the net case is the same problem."""
    only_renewables = all(table.needs == "renewables" for table in case.result_tables())
    return only_renewables and not any(plant.cost_linear for plant in case.renewables)
