"""The variables and constraints of the unit commitment MILP. Its objective is in ``costs.py``.

The model is assembled from blocks, each of which names its own constraints:

    commitment     components/thermal/commitment.py   on, start and stop; minimum times
    dispatch       components/thermal/dispatch.py     output and available output; ramps
    reserve        optimization/reserve.py
    power balance  optimization/power_balance.py      with the other components and the network

Identical units share one row of variables, which then count them. That removes the symmetry
between them, and makes the model much smaller.
"""

from typing import NamedTuple

import numpy as np

from sfuc.common.arrays import Bools, Floats, Ints
from sfuc.components.base import Objective
from sfuc.components.system import System
from sfuc.components.thermal.commitment import add_commitment
from sfuc.components.thermal.dispatch import (
    add_dispatch,
    add_output_columns,
    output_injections,
    total_available_output,
)
from sfuc.lp.model import NO_COLUMN, Entries, LinearModel
from sfuc.optimization.power_balance import PowerBalance
from sfuc.optimization.reserve import add_reserve_requirement
from sfuc.records import Dispatch, Resources
from sfuc.subproblems.identical_units import identical_units_of

# A little below 1, so that of two equal changes the one in reserve is chosen.
_RESERVE_CHANGE_WEIGHT = 1.0 - 1e-4


class LoadChange(NamedTuple):
    """The changes that make a case feasible. Each is MW, (hours,), and none is negative."""

    demand_down: Floats
    demand_up: Floats
    reserve_down: Floats

    @property
    def total(self) -> float:
        """The sum of all changes in MW."""
        return float(np.sum(self))


class UnitCommitmentModel:
    """Every constraint of a case, and no costs of thermal units yet.

    Args:
        system: The case's arrays.
        elastic: Let each hour's demand fall or rise, and its reserve fall. The objective is then
            the sum of those changes.
        objective: What the other components are charged. By default, their costs, unless the
            model is elastic.
        integer: If false, the LP relaxation.

    Attributes:
        lp: The model as HiGHS will get it.
        identical: The groups of identical units.
        fleet: One unit of each group. The tables of columns have these rows.
        commitment: The commitment block's columns.
        dispatch: The dispatch block's columns.
        slack: The columns of a ``LoadChange``, (3, hours); ``NO_COLUMN`` unless elastic.
        balance: The other components and the network, if the case has any.
        restricted: Whether some schedules are ruled out, so that its bound is not the case's.
    """

    def __init__(
        self,
        system: System,
        *,
        elastic: bool = False,
        objective: Objective | None = None,
        integer: bool = True,
    ) -> None:
        self.system = system
        self.identical = identical_units_of(system.fleet)
        self.fleet = fleet = self.identical.fleet
        self.restricted = False
        self.lp = LinearModel()

        copies = self.identical.copies[:, None]
        self.commitment = add_commitment(self.lp, fleet, copies, integer=integer)
        output = add_output_columns(self.lp, fleet, self.commitment)
        self.slack = self._add_slack() if elastic else np.full((3, fleet.shape[1]), NO_COLUMN)
        self.dispatch = add_dispatch(self.lp, fleet, self.commitment, output)
        # What the power balance asks of the thermal units in each hour.
        self._thermal_load = self.lp.add_columns(0.0, fleet.net_load_min, fleet.net_load_max)
        self.balance: PowerBalance | None = None
        if not system.units_only:
            objective = objective or Objective(with_costs=not elastic)
            self.balance = PowerBalance(self.lp, system, objective)

        self._add_total_output()
        self._add_reserve()
        if self.balance:
            self.balance.add_constraints(
                self._thermal_load, output_injections(fleet, self.dispatch)
            )

    def _add_slack(self) -> Ints:
        fleet = self.fleet
        no_limit = np.full_like(fleet.demand, np.inf)
        # Where load may be shed, lowering the demand as well would help no further.
        can_shed = self.system.demand.shedding_cost is not None
        demand_limit = np.zeros_like(fleet.demand) if can_shed else fleet.demand
        limits = LoadChange(
            demand_down=demand_limit, demand_up=no_limit, reserve_down=fleet.reserve
        )
        return self.lp.add_columns([[1.0], [1.0], [_RESERVE_CHANGE_WEIGHT]], 0.0, np.stack(limits))

    def _minus_load(self) -> list[Entries]:
        """Terms for -(thermal_load[t] - demand_down[t] + demand_up[t])."""
        hour = np.arange(self.fleet.shape[1])
        demand_down, demand_up, _ = self.slack
        return [(hour, self._thermal_load, -1.0), (hour, demand_down, 1.0), (hour, demand_up, -1.0)]

    def _add_total_output(self) -> None:
        """Equation (4). With thermal units alone, ``thermal_load`` is bounded by the demand.

        sum over units j of power[j, t] = thermal_load[t] - demand_down[t] + demand_up[t]
        """
        injections = output_injections(self.fleet, self.dispatch)
        output: list[Entries] = [(each.hour, each.columns, each.mw) for each in injections]
        self.lp.add_rows(np.zeros(self.fleet.shape[1]), 0.0, [*output, *self._minus_load()])

    def _add_reserve(self) -> None:
        """The reserve requirement, as sum of available[j, t] - thermal load[t] >= reserve[t].

        The thermal load equals the units' output. From this form HiGHS derives stronger cuts.
        """
        _, _, reserve_down = self.slack
        terms = [*total_available_output(self.fleet, self.dispatch), *self._minus_load()]
        terms.append((np.arange(self.fleet.shape[1]), reserve_down, 1.0))
        add_reserve_requirement(self.lp, self.fleet.reserve, terms, self.balance)

    def limit_commitment(self, least: Ints, most: Ints) -> None:
        """Keep the number of running units from ``least`` to ``most``, each (groups, hours)."""
        timing, copies = self.fleet.timing, self.commitment.copies
        low, high = copies * timing.must_on, copies * ~timing.must_off
        self.restricted = bool((least > low).any() or (most < high).any())
        self.lp.set_bounds(self.commitment.on, np.maximum(low, least), np.minimum(high, most))

    def set_warm_start(self, on: Bools) -> None:
        """Let HiGHS start from the commitment ``on``, (units, hours)."""
        was_on = self.system.fleet.was_on(on)
        counts = [self.identical.count(flags) for flags in (on, on & ~was_on, was_on & ~on)]
        self.lp.set_start(self.commitment.stacked, counts)

    def add_binding_flow_limits(self, similar: Dispatch | None) -> None:
        """Add the flow limits that bind in a ``similar`` dispatch, if there is one."""
        if self.balance and similar and similar.resources:
            self.balance.flow_limits.add(similar.resources.line_prices != 0)

    def schedule(self, values: Floats) -> tuple[Bools, Floats]:
        """The commitment and the MW of every unit, (units, hours), from a solution's ``values``.

        Identical units that run together share their group's output equally.
        """
        running, starts, stops = values[self.commitment.stacked].round().astype(np.int64)
        on = self.identical.spread(running, starts, stops)
        power = values[self.dispatch.above] / running.clip(1) + self.fleet.p_min[:, None]
        return on, power[self.identical.group] * on

    def resources(self, values: Floats) -> Resources | None:
        """The other components' tables, from a solution's ``values``."""
        return self.balance.resources(values) if self.balance else None
