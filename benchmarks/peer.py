"""PyPSA on HiGHS, given the case as sfuc exports it, with the reserve added and a gap of 0.1%.

HiGHS takes no quadratic cost in an integer programme, so each curve becomes its chord, which
PyPSA solves sooner than the export's blocks. PyPSA has one start cost, here the hot one.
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
    """PyPSA's commitment, units by hours, and the cost that PyPSA itself reports."""

    on: Bools
    cost: float


def pypsa_commitment(case: Case, time_limit: float) -> Bools:
    """The commitment that PyPSA finds on the chords."""
    return pypsa_answer(replace(case, units=tuple(map(_chord, case.units))), time_limit).on


def pypsa_answer(case: Case, time_limit: float, gap: float = 1e-3) -> PeerAnswer:
    """Export the case, and let PyPSA open and solve it."""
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
            _add_reserve(network.model, case, units, snapshots)

    options = {"mip_rel_gap": gap, "time_limit": time_limit, "output_flag": False}
    status, reason = network.optimize(
        extra_functionality=add_reserve, solver_name="highs", solver_options=options
    )
    if status != "ok":
        raise RuntimeError(f"PyPSA found no schedule: {reason}")
    return PeerAnswer(network.generators_t.status[units].to_numpy().T > 0.5, network.objective)


def _chord(unit: Unit) -> Unit:
    if unit.cost_points or not unit.cost_quadratic:
        return unit
    ends = dict.fromkeys((unit.p_min, unit.p_max))
    terms = (unit.cost_quadratic, unit.cost_linear, unit.cost_fixed)
    return replace(unit, cost_points=tuple((mw, float(np.polyval(terms, mw))) for mw in ends))


def _add_reserve(model: Any, case: Case, units: pd.Index, snapshots: pd.Index) -> None:
    """Running capacity covers the reserve; where ramps hold a unit back, only what it can reach."""

    def each(values: Any) -> Any:
        return pd.Series(values, units.rename("name"), dtype=float).to_xarray()

    def hourly(values: Any) -> Any:
        return pd.Series(values, snapshots, dtype=float).to_xarray()

    def reach(name: str) -> Any:
        limits = ((getattr(unit, name), unit.p_max) for unit in case.units)
        return each([top if mw is None else min(mw, top) for mw, top in limits])

    on, output = model["Generator-status"].sel(name=units), model["Generator-p"]
    top = each([unit.p_max for unit in case.units])
    supply = (on * top).sum("name")
    if len(others := output.indexes["name"].difference(units)):
        supply += output.sel(name=others).sum("name")
    if case.storage:
        supply += (model["StorageUnit-p_dispatch"] - model["StorageUnit-p_store"]).sum("name")
    model.add_constraints(supply >= hourly(np.add(case.demand, case.reserve)), name="reserve")
    rise, first, last = map(reach, ("ramp_up", "startup_limit", "shutdown_limit"))
    if all((limit == top).all() for limit in (rise, first, last)):
        return
    start, stop = (model[f"Generator-{key}"].sel(name=units) for key in ("start_up", "shut_down"))
    power, opening = output.sel(name=units), hourly(snapshots == snapshots[0])
    spare = model.add_variables(lower=0, coords=[snapshots, units.rename("name")], name="spare")
    before = each([u.p_max if u.initial_power is None else u.initial_power for u in case.units])
    earlier = (1 * power).shift(snapshot=1).fillna(0) + opening * before
    for name, most in {
        "start": on * top - start * (top - first),
        "stop": on * top - (stop * (top - last)).shift(snapshot=-1).fillna(0),
        "ramp": earlier + on * rise + start * (first - rise).clip(min=0),
    }.items():
        model.add_constraints(power + spare - most <= 0, name=f"spare-{name}")
    model.add_constraints(spare.sum("name") >= hourly(case.reserve), name="spare-total")
