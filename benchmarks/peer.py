"""PyPSA on HiGHS, set up as a user would, with the reserve added and a gap of 0.1%.

HiGHS takes no quadratic cost in an integer programme, so each curve becomes its chord. PyPSA has
one start cost, here the hot one, and its reserve row counts p_max whatever the ramps allow.
"""

import logging
import math
import warnings
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from sfuc import Case, Unit
from sfuc.common.arrays import Bools


def pypsa_commitment(case: Case, time_limit: float) -> Bools:
    """PyPSA's commitment for a case with quadratic costs and no renewables, pins or must-run."""
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore", FutureWarning)
    network = pypsa.Network()
    network.set_snapshots(range(case.hours))
    network.add("Bus", "bus")
    network.add("Load", "load", bus="bus", p_set=list(case.demand))
    table = pd.DataFrame(map(_generator, case.units), index=list(case.unit_names))
    network.add("Generator", table.index, bus="bus", committable=True, **table)

    def add_reserve(network: Any, snapshots: pd.Index) -> None:
        status = network.model["Generator-status"]
        capacity = (status * table["p_nom"].rename_axis("name").to_xarray()).sum("name")
        need = pd.Series(np.add(case.demand, case.reserve), snapshots).to_xarray()
        network.model.add_constraints(capacity >= need, name="reserve")

    options = {"mip_rel_gap": 1e-3, "time_limit": time_limit, "output_flag": False}
    network.optimize(extra_functionality=add_reserve, solver_name="highs", solver_options=options)
    return network.generators_t.status[table.index].to_numpy().T > 0.5


def _generator(unit: Unit) -> dict[str, float]:
    def share(limit: float | None) -> float:
        return math.nan if limit is None else limit / unit.p_max

    return {
        "p_nom": unit.p_max,
        "p_min_pu": unit.p_min / unit.p_max,
        "marginal_cost": unit.cost_linear + unit.cost_quadratic * (unit.p_min + unit.p_max),
        "stand_by_cost": unit.cost_fixed - unit.cost_quadratic * unit.p_min * unit.p_max,
        "start_up_cost": unit.hot_start_cost,
        "shut_down_cost": unit.shutdown_cost,
        "min_up_time": unit.min_up,
        "min_down_time": unit.min_down,
        "up_time_before": max(unit.history, 0),
        "down_time_before": max(-unit.history, 0),
        "ramp_limit_up": share(unit.ramp_up),
        "ramp_limit_down": share(unit.ramp_down),
        "ramp_limit_start_up": share(unit.startup_limit),
        "ramp_limit_shut_down": share(unit.shutdown_limit),
    }
