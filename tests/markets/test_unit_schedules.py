"""A unit's most profitable schedule against every pattern, each dispatched by a general solver."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import linprog

import sfuc
from sfuc.components.system import fleet_of
from sfuc.markets.prices import Prices, most_profitable_schedules
from tests.support.brute_force import corners, feasible_patterns, limit, switching_cost
from tests.support.random_cases import random_case

BLOCKS = 60


def run_profit(unit, first, end, energy, reserve):
    """The most that hours ``first`` to ``end`` earn on fine chords, which lie above the cost."""
    hours = range(first, end)
    power, available, cost = np.eye(3 * len(hours)).reshape(3, len(hours), -1)
    rows = []  # each row: left <= right
    for i, k in enumerate(hours):
        rows += [(-power[i], -unit.p_min), (power[i] - available[i], 0), (available[i], unit.p_max)]
        for (x0, y0), (x1, y1) in pairwise(corners(unit, BLOCKS)):
            slope = (y1 - y0) / (x1 - x0)
            rows.append((slope * power[i] - cost[i], slope * x0 - y0))
        if i:
            rows.append((available[i] - power[i - 1], limit(unit.ramp_up)))
            rows.append((power[i - 1] - power[i], limit(unit.ramp_down)))
        elif k or unit.history < 0:
            rows.append((available[i], limit(unit.startup_limit)))
        elif unit.initial_power is not None:
            rows.append((available[i], unit.initial_power + limit(unit.ramp_up)))
            rows.append((-power[i], limit(unit.ramp_down) - unit.initial_power))
    if end < len(energy):
        rows.append((available[-1], limit(unit.shutdown_limit)))
    gain = energy[first:end] @ power + reserve[first:end] @ (available - power) - cost.sum(axis=0)
    left, right = zip(*(row for row in rows if np.isfinite(row[1])), strict=True)
    solved = linprog(-gain, np.array(left), right, bounds=(None, None))
    return -solved.fun if solved.status == 0 else -np.inf


def most_profit(case, unit, energy, reserve):
    runs, best = {}, -np.inf
    for pattern in feasible_patterns(case, unit):
        edges = np.flatnonzero(np.diff([0, *pattern, 0])).reshape(-1, 2).tolist()
        for run in map(tuple, edges):
            runs[run] = runs.get(run) or run_profit(unit, *run, energy, reserve)
        best = max(best, sum(runs[tuple(run)] for run in edges) - switching_cost(unit, pattern))
    return best


def drawn_prices(seed, hours):
    rng = np.random.default_rng(seed)
    reserve = rng.uniform(0, 25, hours) * (rng.random(hours) < 0.5)
    return Prices(rng.normal(33, 16, (1, hours)), reserve, np.zeros((0, hours)))


@pytest.mark.parametrize("seed", range(12))
def test_the_best_schedule_is_legal_and_no_pattern_earns_more(seed):
    case = random_case(seed, 3, 6)
    if not all(feasible_patterns(case, unit) for unit in case.units):
        case = replace(case, pins=())
    fleet, prices = fleet_of(case), drawn_prices(seed, 6)
    schedules = most_profitable_schedules(fleet, prices)
    met = sfuc.Case(case.units, schedules.power.sum(axis=0), pins=case.pins)
    verdict = sfuc.check(met, schedules.on, schedules.power)
    assert verdict.passed and verdict.total_cost == pytest.approx(schedules.cost.sum())
    assert schedules.headroom == pytest.approx(verdict.available - schedules.power, abs=1e-6)
    for unit, profit in zip(case.units, schedules.profit(fleet, prices), strict=True):
        sag = case.hours * unit.cost_quadratic * ((unit.p_max - unit.p_min) / BLOCKS) ** 2 / 4
        enumerated = most_profit(case, unit, prices.energy[0], prices.reserve)
        assert enumerated - 1e-6 <= profit <= enumerated + sag + 1e-6
