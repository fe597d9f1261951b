"""A second statement of the unit commitment problem, against which the solvers are tested.

It shares no modelling code with sfuc. Commitments are enumerated, and each is dispatched by a dense
LP, so it suits only a few units and hours. A pattern is one unit's on/off state in each hour.

In the LPs, a variable or a linear expression is its vector of coefficients, and a constraint is a
pair (expression, bound) that stands for ``expression <= bound``.
"""

import math
from itertools import groupby, pairwise, product

import numpy as np
from scipy.optimize import linprog

from sfuc.records import Lock


def limit(value):
    """A limit as a number: ``None`` means that there is none."""
    return math.inf if value is None else value


def running_cost(unit, power):
    """The unit's cost in $/h at ``power`` MW, on its true curve."""
    if unit.cost_points:
        return float(np.interp(power, *zip(*unit.cost_points, strict=True)))
    return unit.cost_fixed + unit.cost_linear * power + unit.cost_quadratic * power**2


def corners(unit, blocks):
    """The (MW, $/h) breakpoints of the unit's piecewise linear cost."""
    outputs = np.linspace(unit.p_min, unit.p_max, blocks + 1 if unit.cost_quadratic else 2)
    return unit.cost_points or [(x, running_cost(unit, x)) for x in outputs]


def start_cost(unit, hours_off):
    """The start-up cost in $ after ``hours_off`` hours offline."""
    if unit.start_tiers:
        reached = [cost for lag, cost in unit.start_tiers if lag <= hours_off]
        return reached[-1] if reached else unit.start_tiers[0][1]
    hot = hours_off <= unit.min_down + unit.cold_start_hours
    return unit.hot_start_cost if hot or unit.cold_start_cost is None else unit.cold_start_cost


def completed_runs(unit, pattern):
    """(on, hours) of each run of equal states that ends within the horizon, history included."""
    states = [unit.history > 0] * abs(unit.history) + [bool(on) for on in pattern]
    return [(on, len(list(run))) for on, run in groupby(states)][:-1]


def keeps_minimum_times(unit, pattern):
    runs = completed_runs(unit, pattern)
    return all(length >= (unit.min_up if on else unit.min_down) for on, length in runs)


def switching_cost(unit, pattern):
    """The pattern's start-up and shutdown costs in $."""
    runs = completed_runs(unit, pattern)
    return sum(unit.shutdown_cost if on else start_cost(unit, length) for on, length in runs)


def feasible_patterns(case, unit):
    """Every pattern that keeps the unit's minimum times, pins, must-run and initial state."""
    pins = [pin for pin in case.pins if pin.unit == unit.name]
    too_high_to_stop = (unit.initial_power or 0) > limit(unit.shutdown_limit)
    return [
        pattern
        for pattern in product((False, True), repeat=case.hours)
        if keeps_minimum_times(unit, pattern)
        and all(pattern[pin.hour - 1] == pin.on for pin in pins)
        and (all(pattern) or not unit.must_run)
        and (pattern[0] or not too_high_to_stop)
    ]


def bus_of(case, element):
    return element.bus if case.lines else "system"


class DispatchLp:
    """The economic dispatch of one commitment. Units are indexed by j and hours by k, from 0."""

    def __init__(self, case, commitment, blocks, extra_demand):
        self.case, self.commitment, self.blocks = case, commitment, blocks
        online = [(j, k) for j, row in enumerate(commitment) for k, on in enumerate(row) if on]
        size = 3 * len(online) + 1  # one more, so that the LP is never empty
        if not case.units_only:
            per_hour = len(case.renewables) + 2 * len(case.storage) + 2 * len(case.bus_names)
            size += per_hour * case.hours
        self.variables = iter(np.eye(size))
        self.zero = np.zeros(size)
        self.objective, self.constraints = self.zero, []

        bus_hours = list(product(case.bus_names, range(case.hours)))
        shares = dict(zip(case.bus_names, case.bus_shares(), strict=True))
        self.injection = dict.fromkeys(bus_hours, self.zero)
        self.demand = {
            (bus, k): case.demand[k] * shares[bus][k] + extra_demand.get((bus, k), 0)
            for bus, k in bus_hours
        }
        self.power = {unit_hour: next(self.variables) for unit_hour in online}
        self.available = {unit_hour: next(self.variables) for unit_hour in online}  # with reserve

        for j, k in online:
            self.add_output_and_cost(j, k)
            self.add_ramp_limits(j, k)
        if not case.units_only:
            self.add_renewables()
            self.add_storage()
            self.add_shedding()
            self.add_network()
        self.add_power_balance()
        self.add_reserve()

    def at_most(self, expression, bound):
        if math.isfinite(bound):
            self.constraints.append((expression, bound))

    def inject(self, bus, k, expression):
        self.injection[bus, k] = self.injection[bus, k] + expression

    def new_variable(self, *, low, high, price=0.0):
        variable = next(self.variables)
        self.at_most(variable, high)
        self.at_most(-variable, -low)
        self.objective = self.objective + price * variable
        return variable

    def add_output_and_cost(self, j, k):
        unit, power, available = self.case.units[j], self.power[j, k], self.available[j, k]
        self.at_most(-power, -unit.p_min)
        self.at_most(power - available, 0)
        self.at_most(available, unit.p_max)
        cost = next(self.variables)
        for (x0, y0), (x1, y1) in pairwise(corners(unit, self.blocks)):
            slope = (y1 - y0) / (x1 - x0)
            self.at_most(slope * power - cost, slope * x0 - y0)
        self.objective = self.objective + cost + self.case.carbon_price * unit.co2_rate * power
        self.inject(bus_of(self.case, unit), k, power)

    def add_ramp_limits(self, j, k):
        unit, power, available = self.case.units[j], self.power[j, k], self.available[j, k]
        if (j, k - 1) in self.power:
            previous = self.power[j, k - 1]
            self.at_most(available - previous, limit(unit.ramp_up))
            self.at_most(previous - power, limit(unit.ramp_down))
        elif k > 0 or unit.history < 0:
            self.at_most(available, limit(unit.startup_limit))
        elif unit.initial_power is not None:
            self.at_most(available, unit.initial_power + limit(unit.ramp_up))
            self.at_most(-power, limit(unit.ramp_down) - unit.initial_power)
        if k + 1 < self.case.hours and not self.commitment[j][k + 1]:
            self.at_most(available, limit(unit.shutdown_limit))

    def add_renewables(self):
        for plant, k in product(self.case.renewables, range(self.case.hours)):
            available = plant.p_max * plant.profile[k]
            minimum = available if plant.must_take else 0
            power = self.new_variable(low=minimum, high=available, price=plant.cost_linear)
            self.inject(bus_of(self.case, plant), k, power)

    def add_storage(self):
        for unit in self.case.storage:
            initial, gained = unit.initial_state_of_charge, self.zero
            for k in range(self.case.hours):
                charge = self.new_variable(low=0, high=unit.max_charge)
                discharge = self.new_variable(low=0, high=unit.p_max, price=unit.cost_linear)
                self.inject(bus_of(self.case, unit), k, discharge - charge)
                self.at_most(charge / unit.max_charge + discharge / unit.p_max, 1)
                gained = gained + charge * unit.charge_efficiency
                gained = gained - discharge / unit.discharge_efficiency
                self.at_most(gained, unit.energy_max - initial)
                self.at_most(-gained, initial - unit.energy_min)
            self.at_most(-gained, initial - unit.final_state_of_charge)

    def add_shedding(self):
        price = self.case.shedding_cost
        if price is not None:
            for (bus, k), demand in self.demand.items():
                self.inject(bus, k, self.new_variable(low=0, high=demand, price=price))

    def add_network(self):
        """DC power flow by voltage angles, where sfuc uses PTDFs."""
        angle = {bus_hour: next(self.variables) for bus_hour in self.injection}
        for line, k in product(self.case.lines, range(self.case.hours)):
            flow = (angle[line.from_bus, k] - angle[line.to_bus, k]) / line.reactance
            self.at_most(flow, limit(line.limit))
            self.at_most(-flow, limit(line.limit))
            self.inject(line.from_bus, k, -flow)
            self.inject(line.to_bus, k, flow)

    def add_power_balance(self):
        for (bus, k), supply in self.injection.items():
            self.at_most(supply, self.demand[bus, k] - self.case.renewable_min[k])
            self.at_most(-supply, self.case.renewable_max[k] - self.demand[bus, k])

    def add_reserve(self):
        headroom = [self.zero] * self.case.hours
        for j, k in self.power:
            headroom[k] = headroom[k] + self.available[j, k] - self.power[j, k]
        for k, reserve in enumerate(self.case.reserve):
            self.at_most(-headroom[k], -reserve)

    def minimum_cost(self):
        left, right = zip(*self.constraints, strict=True)
        solved = linprog(self.objective, np.array(left), right, bounds=(None, None))
        return solved.fun if solved.status == 0 else math.inf


def dispatch_cost(case, commitment, blocks=10, extra_demand=None):
    """The minimum running cost on the blocks; infinite if the commitment cannot serve the load.

    ``extra_demand`` adds MW to the demand, by (bus, hour from 0).
    """
    return DispatchLp(case, commitment, blocks, extra_demand or {}).minimum_cost()


def optimum(case):
    """The minimum total cost over every commitment of a case with no quadratic cost."""
    p_min = np.array([unit.p_min for unit in case.units])
    p_max = np.array([unit.p_max for unit in case.units])
    # Necessary conditions, which save the LP of most infeasible commitments.
    if case.units_only:
        capacity_needed = np.add(case.demand, case.reserve) - case.renewable_max
        max_output = case.demand
    else:
        capacity_needed, max_output = np.array(case.reserve), math.inf
    best = math.inf
    for patterns in product(*(feasible_patterns(case, unit) for unit in case.units)):
        on = np.array(patterns)
        if (p_max @ on >= capacity_needed - 1e-9).all() and (p_min @ on <= max_output).all():
            switching = sum(map(switching_cost, case.units, patterns))
            best = min(best, switching + dispatch_cost(case, patterns))
    return best


def solve_hour_lp(case, stage, k, shares=None):
    """Solve hour ``k`` of an hour-based stage by a general LP solver, and return SciPy's result.

    The variables are the units' commitment shares, outputs and costs, in that order. The objective
    leaves out the shutdown costs that running avoids. ``shares`` fixes the shares.
    """
    n = len(case.units)
    share, power, cost = np.eye(3 * n).reshape(3, n, -1)
    low, high, locks = stage.low[:, k], stage.high[:, k], stage.lock[:, k]
    constraints = []
    for j, unit in enumerate(case.units):
        constraints += [(low[j] * share[j] - power[j], 0), (power[j] - high[j] * share[j], 0)]
        for (x0, y0), (x1, y1) in pairwise(corners(unit, 10)):
            slope = (y1 - y0) / (x1 - x0) if x1 > x0 else 0
            constraints.append(((y0 - slope * x0) * share[j] + slope * power[j] - cost[j], 0))
    output, demand = power.sum(axis=0), case.demand[k]
    constraints += [
        (output, demand - case.renewable_min[k]),
        (-output, case.renewable_max[k] - demand),
        (output - high @ share, -case.reserve[k]),
    ]
    if shares is None:
        bounds = [share_bounds(lock) for lock in locks]
    else:
        bounds = [(fixed - 1e-9, fixed + 1e-9) for fixed in shares]
    left, right = zip(*constraints, strict=True)
    objective = cost.sum(axis=0) + stage.switch_cost[:, k] @ share
    return linprog(objective, np.array(left), right, bounds=bounds + [(None, None)] * 2 * n)


def share_bounds(lock):
    """The range of a unit's share. 0 is no lock, and the locks that hold a unit on come first."""
    if lock == 0:
        return 0, 1
    return (1, 1) if lock < Lock.PINNED_OFF else (0, 0)
