"""A case's convex hull, written out pattern by pattern."""

from collections import defaultdict
from itertools import count, pairwise

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import dok_array

from tests.support.brute_force import corners, feasible_patterns, limit, switching_cost


class PlainLP:
    """A linear program whose rows are lists of (column, coefficient)."""

    def __init__(self):
        self.columns, self.rows, self.number = [], [], count()

    def new(self, cost=0.0, low=0.0, high=None):
        self.columns.append((cost, (low, high)))
        return next(self.number)

    def at_most(self, right, *terms):
        if np.isfinite([right, *(value for _, value in terms)]).all():
            self.rows.append((terms, right))

    def equal(self, right, *terms):
        self.at_most(right, *terms)
        self.at_most(-right, *((column, -value) for column, value in terms))

    def least(self):
        left = dok_array((len(self.rows), len(self.columns)))
        for i, (terms, _) in enumerate(self.rows):
            for column, value in terms:
                left[i, column] += value
        cost, bounds = zip(*self.columns, strict=True)
        return linprog(cost, left, [right for _, right in self.rows], bounds=bounds).fun


def hull_cost(case):
    """The least cost if each unit may average its feasible patterns. No cost may be quadratic."""
    lp, supply, headroom = PlainLP(), defaultdict(list), defaultdict(list)

    def place(row):
        return row.bus if case.lines else "system"

    for unit in case.units:
        weights = []
        for pattern in feasible_patterns(case, unit):
            weights.append((weight := lp.new(switching_cost(unit, pattern)), 1))
            for k, power, available in _scaled_dispatch(lp, case, unit, pattern, weight):
                supply[place(unit), k].append((power, 1))
                headroom[k] += [(power, 1), (available, -1)]
        lp.equal(1, *weights)
    for plant, offered in zip(case.renewables, case.renewable_availability(), strict=True):
        for k, most in enumerate(offered):
            taken = lp.new(plant.cost_linear, most * plant.must_take, most)
            supply[place(plant), k].append((taken, 1))
    for storage_unit in case.storage:
        energy = lp.new(
            0, storage_unit.initial_state_of_charge, storage_unit.initial_state_of_charge
        )
        for k in range(case.hours):
            into, out, before = lp.new(), lp.new(storage_unit.cost_linear), energy
            energy = lp.new(0, storage_unit.energy_min, storage_unit.energy_max)
            moved = (
                (into, storage_unit.charge_efficiency),
                (out, -1 / storage_unit.discharge_efficiency),
            )
            lp.equal(0, (before, 1), *moved, (energy, -1))
            lp.at_most(1, (into, 1 / storage_unit.max_charge), (out, 1 / storage_unit.p_max))
            supply[place(storage_unit), k] += [(out, 1), (into, -1)]
        lp.at_most(-storage_unit.final_state_of_charge, (energy, -1))
    for k, loads in enumerate((case.bus_shares() * case.demand).T):
        lp.at_most(-case.reserve[k], *headroom[k])
        angle = {bus: lp.new(low=None) for bus in case.bus_names}
        for line in case.lines:
            flow = lp.new(0, -limit(line.limit), limit(line.limit))
            lp.equal(0, (flow, line.reactance), (angle[line.from_bus], -1), (angle[line.to_bus], 1))
            supply[line.from_bus, k].append((flow, -1))
            supply[line.to_bus, k].append((flow, 1))
        for bus, load in zip(case.bus_names, loads, strict=True):
            shed = lp.new(case.shedding_cost or 0, 0, load * (case.shedding_cost is not None))
            free = lp.new(0, case.renewable_min[k], case.renewable_max[k])
            lp.equal(load, *supply[bus, k], (shed, 1), (free, 1))
    return lp.least()


def _scaled_dispatch(lp, case, unit, pattern, weight):
    last = None
    for k in np.flatnonzero(pattern).tolist():
        power, available, cost = (
            lp.new(case.carbon_price * unit.co2_rate),
            lp.new(),
            lp.new(1, None),
        )
        lp.at_most(0, (weight, unit.p_min), (power, -1))
        lp.at_most(0, (power, 1), (available, -1))
        for (x0, y0), (x1, y1) in pairwise(corners(unit, 1)):
            slope = (y1 - y0) / (x1 - x0)
            lp.at_most(0, (power, slope), (weight, y0 - slope * x0), (cost, -1))
        ceilings = [unit.p_max]
        if k and pattern[k - 1]:
            lp.at_most(0, (available, 1), (last, -1), (weight, -limit(unit.ramp_up)))
            lp.at_most(0, (last, 1), (power, -1), (weight, -limit(unit.ramp_down)))
        elif k or unit.history < 0:
            ceilings.append(limit(unit.startup_limit))
        elif unit.initial_power is not None:
            ceilings.append(unit.initial_power + limit(unit.ramp_up))
            lp.at_most(0, (weight, unit.initial_power - limit(unit.ramp_down)), (power, -1))
        if k + 1 < case.hours and not pattern[k + 1]:
            ceilings.append(limit(unit.shutdown_limit))
        lp.at_most(0, (available, 1), (weight, -min(ceilings)))
        last = power
        yield k, power, available
