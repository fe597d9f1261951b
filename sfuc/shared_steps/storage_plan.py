"""The storage plan, and the net case of units alone that it leaves for a method's draft."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from sfuc.case import Case
from sfuc.common.arrays import Floats
from sfuc.components.assets import Assets
from sfuc.components.linearise import linearise
from sfuc.components.system import fleet_of
from sfuc.components.thermal.fleet import Fleet
from sfuc.components.thermal.output_limits import max_available_output, min_output
from sfuc.lp.model import LinearModel
from sfuc.optimization.power_balance import Balance, Terms
from sfuc.records import Resources, StoragePlan
from sfuc.runtime.control import Control

_STEPS = 60  # of the merit order, at most
_BLOCKS = 4


@lru_cache(maxsize=16)
def storage_plan(case: Case) -> StoragePlan | None:
    """The plan; ``None`` where there is no plant, store or shedding to plan."""
    fleet = fleet_of(case)
    if fleet.assets is None or not fleet.assets.supplies:
        return None
    slopes, widths = _merit_order(case, fleet)
    floor, hour = min_output(fleet).sum(axis=0), np.arange(case.hours)
    top = np.maximum(max_available_output(fleet).sum(axis=0) - fleet.reserve, floor)
    lp = LinearModel(presolve="off", solver="simplex")
    thermal = lp.add_columns(0.0 * floor, -np.inf, np.inf)
    steps = lp.add_columns(slopes[:, None], 0.0, widths)
    penalty = 1000 * (max(np.abs(slopes).max(), fleet.assets.dearest) + 1.0)
    missed = lp.add_columns(np.full((2, case.hours), penalty), 0.0, np.inf)
    made = [(hour, steps, 1.0), (hour, thermal, -1.0), (hour, missed, [[1.0], [-1.0]])]
    lp.add_rows(-floor, -floor, made)
    lp.add_rows(-np.inf, top - floor, [(hour, steps, 1.0)])
    assets = fleet_of(without_line_limits(case)).assets
    assert assets is not None
    terms = Terms(tidy=True, unfilled=10 * penalty)
    balance = Balance(lp, assets, fleet.demand, thermal, [], terms)
    planned = balance.read(lp.solve(Control())[0], lp.duals)
    planned = replace(planned, flows=0 * planned.flows)  # no unit has an output yet
    return StoragePlan(planned, net_case_given(case, planned))


def _merit_order(case: Case, fleet: Fleet) -> tuple[Floats, Floats]:
    """Slopes, and their MW in each hour. A unit that may rest spreads its fixed cost."""
    blocks, floor = linearise(case, _BLOCKS), min_output(fleet)
    edges = np.pad(blocks.edges, ((0, 0), (1, 0)))
    average = (fleet.curves.cost(blocks.edges) / blocks.edges.clip(1e-9)).min(axis=1, keepdims=True)
    running = np.hstack([blocks.slopes[:, :1], blocks.slopes])
    resting = np.maximum(np.hstack([average, blocks.slopes]), average)
    slopes, real = np.stack([running, resting]), np.diff(edges) > 0
    held = fleet.timing.must_on
    used = np.stack([held.any(axis=1), ~held.all(axis=1)])[:, :, None] & real
    ladder = np.unique(slopes[used]) if used.any() else np.zeros(1)
    ladder = ladder[np.unique(np.linspace(0, len(ladder) - 1, _STEPS).round().astype(int))]
    rung = np.searchsorted((ladder[1:] + ladder[:-1]) / 2, slopes)
    widths, top = np.zeros((len(ladder), case.hours)), max_available_output(fleet)
    for i in range(real.shape[1]):
        width = (
            np.minimum(edges[:, i + 1, None], top) - np.maximum(edges[:, i, None], floor)
        ).clip(0)
        np.add.at(widths, rung[0, :, i], width * held)
        np.add.at(widths, rung[1, :, i], width * ~held)
    return ladder, widths


@lru_cache(maxsize=16)
def net_case(case: Case) -> Case:
    """Units on one bus, under the load that the plan leaves them. A thermal case is its own."""
    if case.units_only:
        return case
    plan = storage_plan(case)
    return plan.net_case if plan else replace(case, buses=(), lines=())


def net_case_given(case: Case, used: Resources) -> Case:
    """Units on one bus, with stores and shedding held as they are, and plants as one free source.

    Each hour's demand is kept within what the units could serve, so a draft can always be made.
    """
    fleet = fleet_of(case)
    assert fleet.assets is not None
    low, high = _free_power(fleet.assets, used)
    demand = fleet.demand + (used.charge - used.discharge).sum(axis=0) - used.shed.sum(axis=0)
    top = max_available_output(fleet).sum(axis=0) - fleet.reserve
    demand = np.maximum(np.minimum(demand, top + high), min_output(fleet).sum(axis=0) + low)
    return Case(case.units, tuple(demand), case.reserve, tuple(low), tuple(high), case.pins,
                case.name, carbon_price=case.carbon_price)  # fmt: skip


def _free_power(assets: Assets, used: Resources) -> tuple[Floats, Floats]:
    """A plant that costs money offers only what was taken from it."""
    plants = assets.plants
    high = np.where(plants.cost[:, None] > 0, used.renewable_power, plants.high)
    return assets.free[0] + plants.low.sum(axis=0), assets.free[1] + high.sum(axis=0)


@lru_cache(maxsize=16)
def without_line_limits(case: Case) -> Case:
    """The case as one bus would run it. Its lines stay, so that their flows are known."""
    lines = tuple(replace(line, limit=None) for line in case.lines)
    return replace(case, lines=lines) if lines else case
