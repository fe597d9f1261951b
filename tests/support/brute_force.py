"""The model written out again as plainly as possible, to be enumerated."""

import math
from itertools import groupby, pairwise, product

import numpy as np
from scipy.optimize import linprog

from sfuc.records import Lock


def limit(value):
    return math.inf if value is None else value


def running_cost(unit, power):
    if unit.cost_points:
        return float(np.interp(power, *zip(*unit.cost_points, strict=True)))
    return unit.cost_fixed + unit.cost_linear * power + unit.cost_quadratic * power**2


def corners(unit, blocks):
    """The points of the unit's piecewise linear cost."""
    outputs = np.linspace(unit.p_min, unit.p_max, blocks + 1 if unit.cost_quadratic else 2)
    return unit.cost_points or [(x, running_cost(unit, x)) for x in outputs]


def start_cost(unit, hours_off):
    if unit.start_tiers:
        reached = [cost for lag, cost in unit.start_tiers if lag <= hours_off]
        return (reached or [unit.start_tiers[0][1]])[-1]
    hot = hours_off <= unit.min_down + unit.cold_start_hours
    return unit.hot_start_cost if hot or unit.cold_start_cost is None else unit.cold_start_cost


def ended_spells(unit, pattern):
    whole = [unit.history > 0] * abs(unit.history) + [bool(on) for on in pattern]
    return [(on, len(list(spell))) for on, spell in groupby(whole)][:-1]


def keeps_times(unit, pattern):
    spells = ended_spells(unit, pattern)
    return all(length >= (unit.min_up if on else unit.min_down) for on, length in spells)


def switching_cost(unit, pattern):
    spells = ended_spells(unit, pattern)
    return sum(unit.shutdown_cost if on else start_cost(unit, length) for on, length in spells)


def legal_patterns(case, unit):
    pins = [pin for pin in case.pins if pin.unit == unit.name]
    stuck_on = (unit.initial_power or 0) > limit(unit.shutdown_limit)
    return [
        pattern
        for pattern in product((False, True), repeat=case.hours)
        if keeps_times(unit, pattern)
        and all(pattern[pin.hour - 1] == pin.on for pin in pins)
        and (all(pattern) or not unit.must_run)
        and (pattern[0] or not stuck_on)
    ]


def dispatch_cost(case, commitment, blocks=10, more=None):
    """The least running cost on the blocks; infinite if the commitment cannot serve the load.

    ``more`` adds MW to the demand, by (bus, hour from 0).
    """
    cells = [(j, k) for j, row in enumerate(commitment) for k, on in enumerate(row) if on]
    others = len(case.renewables) + 2 * len(case.storage) + 2 * len(case.bus_names)
    columns = iter(np.eye(3 * len(cells) + 1 + others * case.hours * (not case.units_only)))
    power, reach, cost = ({cell: next(columns) for cell in cells} for _ in range(3))
    nothing, rows = 0 * next(columns), []  # each row: left <= right
    for j, k in cells:
        unit, p, a = case.units[j], power[j, k], reach[j, k]
        rows += [(-p, -unit.p_min), (p - a, 0), (a, unit.p_max)]
        for (x0, y0), (x1, y1) in pairwise(corners(unit, blocks)):
            slope = (y1 - y0) / (x1 - x0)
            rows.append((slope * p - cost[j, k], slope * x0 - y0))
        if (j, k - 1) in power:
            last = power[j, k - 1]
            rows += [(a - last, limit(unit.ramp_up)), (last - p, limit(unit.ramp_down))]
        elif k or unit.history < 0:
            rows.append((a, limit(unit.startup_limit)))
        elif unit.initial_power is not None:
            rows.append((a, unit.initial_power + limit(unit.ramp_up)))
            rows.append((-p, limit(unit.ramp_down) - unit.initial_power))
        if k + 1 < case.hours and not commitment[j][k + 1]:
            rows.append((a, limit(unit.shutdown_limit)))
    given = {(bus, k): nothing for bus in case.bus_names for k in range(case.hours)}
    for j, k in cells:
        given[bus_of(case, case.units[j]), k] = given[bus_of(case, case.units[j]), k] + power[j, k]
        cost[j, k] = cost[j, k] + case.carbon_price * case.units[j].co2_rate * power[j, k]
    shares = dict(zip(case.bus_names, case.bus_shares(), strict=True))
    load = {(b, k): case.demand[k] * shares[b][k] + (more or {}).get((b, k), 0) for b, k in given}
    if not case.units_only:
        cost["others"] = add_others(case, columns, given, load, rows)
    for (bus, k), supply in given.items():
        rows.append((supply, load[bus, k] - case.renewable_min[k]))
        rows.append((-supply, case.renewable_max[k] - load[bus, k]))
    for k, reserve in enumerate(case.reserve):
        spare = sum((reach[cell] - power[cell] for cell in cells if cell[1] == k), nothing)
        rows.append((-spare, -reserve))
    left, right = zip(*(row for row in rows if math.isfinite(row[1])), strict=True)
    solved = linprog(sum(cost.values(), nothing), np.array(left), right, bounds=(None, None))
    return solved.fun if solved.status == 0 else math.inf


def bus_of(case, row):
    return row.bus if case.lines else "system"


def add_others(case, columns, given, load, rows):
    """Plants, stores, shedding, and lines by their angles. Returns what they cost."""
    cost = 0.0

    def supply(bus, k, low, high, price=0.0, sign=1):
        nonlocal cost
        x = next(columns)
        rows.extend([(x, high), (-x, -low)])
        given[bus, k], cost = given[bus, k] + sign * x, cost + price * x
        return x

    for plant, k in product(case.renewables, range(case.hours)):
        offer = plant.p_max * plant.profile[k]
        supply(bus_of(case, plant), k, offer * plant.must_take, offer, plant.cost_linear)
    for store in case.storage:
        gained, bus = 0.0, bus_of(case, store)
        for k in range(case.hours):
            into = supply(bus, k, 0, store.max_charge, sign=-1)
            out = supply(bus, k, 0, store.p_max, store.cost_linear)
            gained = gained + into * store.charge_efficiency - out / store.discharge_efficiency
            rows.append((into / store.max_charge + out / store.p_max, 1))
            rows.append((gained, store.energy_max - store.initial_state_of_charge))
            rows.append((-gained, store.initial_state_of_charge - store.energy_min))
        rows.append((-gained, store.initial_state_of_charge - store.final_state_of_charge))
    for bus, k in given:
        supply(bus, k, 0, load[bus, k] * (case.shedding_cost is not None), case.shedding_cost or 0)
    angle = {place: next(columns) for place in given}
    for line, k in product(case.lines, range(case.hours)):
        flow = (angle[line.from_bus, k] - angle[line.to_bus, k]) / line.reactance
        rows.extend([(flow, limit(line.limit)), (-flow, limit(line.limit))])
        given[line.from_bus, k] = given[line.from_bus, k] - flow
        given[line.to_bus, k] = given[line.to_bus, k] + flow
    return cost


def optimum(case):
    """The best cost over every commitment of a case with no quadratic cost."""
    low, high = (np.array([getattr(u, name) for u in case.units]) for name in ("p_min", "p_max"))
    need = np.add(case.demand, case.reserve) - case.renewable_max
    room, best = case.demand, math.inf
    if not case.units_only:
        need, room = np.array(case.reserve), math.inf
    for rows in product(*(legal_patterns(case, unit) for unit in case.units)):
        on = np.array(rows)
        if (high @ on >= need - 1e-9).all() and (low @ on <= room).all():
            switching = sum(map(switching_cost, case.units, rows))
            best = min(best, switching + dispatch_cost(case, rows))
    return best


def hour_programme(case, stage, k, shares=None):
    """Hour ``k`` of a stage by a general LP solver, over shares, outputs and costs in that order.

    Its cost leaves out the shutdowns that running avoids. ``shares`` fixes the shares.
    """
    n = len(case.units)
    share, power, cost = np.eye(3 * n).reshape(3, n, -1)
    low, high, lock = stage.low[:, k], stage.high[:, k], stage.lock[:, k]
    rows = []  # each row: left <= right
    for j, unit in enumerate(case.units):
        rows += [(low[j] * share[j] - power[j], 0), (power[j] - high[j] * share[j], 0)]
        for (x0, y0), (x1, y1) in pairwise(corners(unit, 10)):
            slope = (y1 - y0) / (x1 - x0) if x1 > x0 else 0
            rows.append(((y0 - slope * x0) * share[j] + slope * power[j] - cost[j], 0))
    made, demand = power.sum(axis=0), case.demand[k]
    rows += [(made, demand - case.renewable_min[k]), (-made, case.renewable_max[k] - demand)]
    rows.append((made - high @ share, -case.reserve[k]))
    bounds = [(int(0 < each < Lock.PINNED_OFF), int(each < Lock.PINNED_OFF)) for each in lock]
    bounds = bounds if shares is None else [(v - 1e-9, v + 1e-9) for v in shares]
    left, right = zip(*rows, strict=True)
    objective = cost.sum(axis=0) + stage.switch_cost[:, k] @ share
    return linprog(objective, np.array(left), right, bounds=bounds + [(None, None)] * 2 * n)
