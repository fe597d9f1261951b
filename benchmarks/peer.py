"""Solve a case with PyPSA on HiGHS, through sfuc's export and with the reserve constraint added.

HiGHS takes no quadratic cost in a MILP, so for the benchmark each cost curve becomes its chord,
which PyPSA solves faster than the export's blocks. PyPSA has one start-up cost, here the hot one.
"""

import logging
import tempfile
import warnings
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pypsa

from sfuc import Case, Unit, save_pypsa
from sfuc.common.arrays import Bools


class PeerAnswer(NamedTuple):
    """PyPSA's commitment, (units, hours), and the total cost in $ that PyPSA itself reports."""

    on: Bools
    cost: float


def pypsa_commitment(case: Case, time_limit: float, gap: float) -> Bools:
    """The commitment of ``pypsa_answer``, with each quadratic cost replaced by its chord."""
    linear = replace(case, units=tuple(_with_chord_cost(unit) for unit in case.units))
    return pypsa_answer(linear, time_limit, gap).on


def pypsa_answer(case: Case, time_limit: float, gap: float = 1e-3) -> PeerAnswer:
    """Export the case, and let PyPSA open and solve it.

    Args:
        case: The case to solve.
        time_limit: Seconds that HiGHS may take.
        gap: The relative optimality gap at which HiGHS stops.

    Raises:
        RuntimeError: If PyPSA finds no schedule.
    """
    for name in ("pypsa", "linopy"):
        logging.getLogger(name).setLevel(logging.ERROR)
    warnings.simplefilter("ignore", FutureWarning)
    pypsa.options.general.allow_network_requests = False  # or it looks for a newer release
    with tempfile.TemporaryDirectory() as folder:
        save_pypsa(case, folder)
        network = pypsa.Network(folder)
    units = network.generators.index[: len(case.units)]

    def add_reserve(network: Any, snapshots: pd.Index) -> None:
        if any(case.reserve):
            reserve = _ReserveConstraints(network.model, case, units, snapshots)
            reserve.add_capacity_constraint()
            reserve.add_headroom_constraints()

    options = {"mip_rel_gap": gap, "time_limit": time_limit, "output_flag": False}
    status, reason = network.optimize(
        extra_functionality=add_reserve, solver_name="highs", solver_options=options
    )
    if status != "ok":
        raise RuntimeError(f"PyPSA found no schedule: {reason}")
    return PeerAnswer(network.generators_t.status[units].to_numpy().T > 0.5, network.objective)


def _with_chord_cost(unit: Unit) -> Unit:
    """The unit with its quadratic cost replaced by the straight line from p_min to p_max."""
    if unit.cost_points or not unit.cost_quadratic:
        return unit
    ends = sorted({unit.p_min, unit.p_max})
    terms = (unit.cost_quadratic, unit.cost_linear, unit.cost_fixed)
    return replace(unit, cost_points=tuple((mw, float(np.polyval(terms, mw))) for mw in ends))


class _ReserveConstraints:
    """Adds sfuc's spinning reserve, which PyPSA lacks, to the linopy model of an exported case."""

    def __init__(self, model: Any, case: Case, unit_names: pd.Index, snapshots: pd.Index) -> None:
        self.model, self.case, self.snapshots = model, case, snapshots
        self.unit_names = unit_names.rename("name")
        self.on = self._of_thermal_units("status")
        self.p_max = self._by_unit([unit.p_max for unit in case.units])

    def add_capacity_constraint(self) -> None:
        """sum(p_max * on) + other generation + discharge - charge >= demand + reserve."""
        output = self.model["Generator-p"]
        supply = (self.on * self.p_max).sum("name")
        other_generators = output.indexes["name"].difference(self.unit_names)
        if len(other_generators):
            supply += output.sel(name=other_generators).sum("name")
        if self.case.storage:
            net_discharge = self.model["StorageUnit-p_dispatch"] - self.model["StorageUnit-p_store"]
            supply += net_discharge.sum("name")
        required = self._by_hour(np.add(self.case.demand, self.case.reserve))
        self.model.add_constraints(supply >= required, name="reserve")

    def add_headroom_constraints(self) -> None:
        """sum(headroom) >= reserve, where a unit's headroom is only what it can ramp to.

        Output plus headroom is at most the start-up limit in a run's first hour, the shutdown
        limit in its last, and the previous output plus the ramp-up limit. Where none of these is
        below p_max, the capacity constraint is enough and nothing is added.
        """
        on, p_max = self.on, self.p_max
        ramp_up = self._field_or_p_max("ramp_up")
        startup_limit = self._field_or_p_max("startup_limit")
        shutdown_limit = self._field_or_p_max("shutdown_limit")
        if all((limit == p_max).all() for limit in (ramp_up, startup_limit, shutdown_limit)):
            return
        power = self._of_thermal_units("p")
        start, stop = self._of_thermal_units("start_up"), self._of_thermal_units("shut_down")
        headroom = self.model.add_variables(
            lower=0, coords=[self.snapshots, self.unit_names], name="headroom"
        )
        in_first_hour = self._by_hour(self.snapshots == self.snapshots[0])
        initial_power = in_first_hour * self._field_or_p_max("initial_power")
        # Multiplying by 1 turns a linopy variable into an expression, whose gap can be filled.
        previous_power = (1 * power).shift(snapshot=1).fillna(0) + initial_power
        available = {
            "start": on * p_max - start * (p_max - startup_limit),
            "stop": on * p_max - (stop * (p_max - shutdown_limit)).shift(snapshot=-1).fillna(0),
            "ramp": previous_power + on * ramp_up + start * (startup_limit - ramp_up).clip(min=0),
        }
        for name, limit in available.items():
            self.model.add_constraints(power + headroom - limit <= 0, name=f"headroom-{name}")
        reserve = self._by_hour(self.case.reserve)
        self.model.add_constraints(headroom.sum("name") >= reserve, name="headroom-total")

    def _of_thermal_units(self, variable: str) -> Any:
        return self.model[f"Generator-{variable}"].sel(name=self.unit_names)

    def _field_or_p_max(self, field: str) -> Any:
        """A field of each unit in MW, capped at p_max, and p_max where it is not given."""
        values = ((getattr(unit, field), unit.p_max) for unit in self.case.units)
        return self._by_unit([p_max if mw is None else min(mw, p_max) for mw, p_max in values])

    def _by_unit(self, values: Any) -> Any:
        return pd.Series(values, self.unit_names, dtype=float).to_xarray()

    def _by_hour(self, values: Any) -> Any:
        return pd.Series(values, self.snapshots, dtype=float).to_xarray()
