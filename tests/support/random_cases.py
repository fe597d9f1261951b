"""Seeded small cases that use every part of the model."""

import random
from dataclasses import replace

from sfuc import Bus, Case, Line, Pin, RenewablePlant, StorageUnit, Unit


def random_unit(rng, name, *, ramps, curved):
    """A thermal unit. ``ramps`` allows ramp limits, and ``curved`` a quadratic cost term."""
    p_max = rng.choice([40, 60, 100, 150, 250])
    p_min = round(p_max * rng.choice([0, 0.1, 0.25, 0.4, 0.6]))
    span, history = p_max - p_min, rng.choice([-6, -3, -1, 1, 2, 6])
    fields = {
        "cost_fixed": rng.uniform(0, 400),
        "cost_linear": rng.uniform(10, 45),
        "min_up": rng.randint(1, 4),
        "min_down": rng.randint(1, 4),
        "hot_start_cost": rng.uniform(0, 500),
        "cold_start_cost": rng.uniform(300, 1200),  # now and then below the hot cost
        "cold_start_hours": rng.randint(0, 2),
        "shutdown_cost": rng.choice([0, 0, rng.uniform(0, 150)]),
        "must_run": history > 0 and rng.random() < 0.08,
    }
    if rng.random() < 0.25:
        low, first, second = rng.uniform(200, 900), rng.uniform(8, 25), rng.uniform(25, 50)
        middle = low + first * span / 2
        points = (p_min, low), (p_min + span / 2, middle), (p_max, middle + second * span / 2)
        fields |= {"cost_points": points, "start_tiers": ((1, 80), (3, 300), (5, 700))}
    elif curved:
        fields["cost_quadratic"] = rng.uniform(0, 0.06)
    if ramps and rng.random() < 0.7:
        for ramp in ("ramp_up", "ramp_down"):
            fields[ramp] = round(span * rng.uniform(0.2, 0.9))
        for limit in ("startup_limit", "shutdown_limit"):
            fields[limit] = rng.choice([None, p_min, p_min + round(span * rng.random())])
        if history > 0 and rng.random() < 0.6:
            fields["initial_power"] = p_min + round(span * rng.random())
    return Unit(name=name, p_min=p_min, p_max=p_max, initial_hours=history, **fields)


def random_case(seed, units, hours, *, ramps=True, curved=True):
    """Thermal units under a random-walk load with deep valleys. The case may be infeasible."""
    rng = random.Random(seed)
    fleet = [random_unit(rng, f"G{j}", ramps=ramps, curved=curved) for j in range(units)]
    capacity, share, demand = sum(unit.p_max for unit in fleet), rng.uniform(0.25, 0.5), []
    for _ in range(hours):
        valley = rng.uniform(0.3, 0.6) if rng.random() < 0.15 else 1.0
        demand.append(round(capacity * share * valley))
        share = min(max(share + rng.uniform(-0.15, 0.2), 0.15), 0.8)
    reserve = rng.choice([0, 0.05, 0.1])
    wind = [round(d * rng.uniform(0, 0.6)) for d in demand] if rng.random() < 0.3 else []
    pins = [Pin(rng.choice(fleet).name, rng.randint(1, hours), rng.random() < 0.4)]
    return Case(
        units=fleet,
        demand=demand,
        reserve=[reserve * d for d in demand],
        renewable_min=[w / 4 for w in wind],
        renewable_max=wind,
        pins=pins if rng.random() < 0.3 else (),
    )


def random_plant(rng, name, *, peak, hours, bus_names):
    return RenewablePlant(
        name=name,
        p_max=round(peak * rng.uniform(0.1, 0.7)),
        cost_linear=rng.choice([0, 0, -12, 25]),
        must_take=rng.random() < 0.2,
        profile=[round(rng.random(), 2) for _ in range(hours)],
        bus=rng.choice(bus_names),
    )


def random_storage_unit(rng, name, *, peak, bus_names):
    p_max = round(peak * rng.uniform(0.1, 0.4)) + 1
    return StorageUnit(
        name=name,
        p_max=p_max,
        charge_max=rng.choice([None, p_max / 2]),
        energy_min=rng.choice([0, p_max / 4]),
        energy_max=p_max * rng.choice([1, 3]),
        charge_efficiency=rng.choice([1, 0.9, 0.7]),
        discharge_efficiency=rng.choice([1, 0.85]),
        final_energy=rng.choice([None, 0]),
        cost_linear=rng.choice([0, 3]),
        bus=rng.choice(bus_names),
    )


def random_lines(rng, *, peak, bus_names):
    """A spanning tree, and further lines that close loops. A quarter have no flow limit."""
    buses = len(bus_names)
    loops = buses // 2 + 1 if buses > 2 else buses // 2
    ends = [(rng.choice(bus_names[:b]), bus_names[b]) for b in range(1, buses)]
    ends += [rng.sample(bus_names, 2) for _ in range(loops)]
    limits = [
        round(peak * rng.uniform(0.1, 0.5)) if rng.choice([False, True, True, True]) else None
        for _ in ends
    ]
    return [
        Line(name=f"L{i}", from_bus=a, to_bus=b, reactance=rng.uniform(0.05, 0.3), limit=limit)
        for i, ((a, b), limit) in enumerate(zip(ends, limits, strict=True))
    ]


def random_full_case(seed, units, hours, *, buses=1, curved=True):
    """A `random_case` that may also have renewables, storage, a carbon price and load shedding.

    With more than one bus, it has a meshed network.
    """
    case = random_case(seed, units, hours, curved=curved)
    rng = random.Random(f"wider {seed}")  # tests pick cases by seed, so this text must not change
    peak, names = max(case.demand), [f"B{b}" for b in range(buses)]
    plants = [
        random_plant(rng, f"P{i}", peak=peak, hours=hours, bus_names=names)
        for i in range(rng.choice([0, 1, 2]))
    ]
    storage = [
        random_storage_unit(rng, f"S{i}", peak=peak, bus_names=names)
        for i in range(rng.choice([0, 1, 1, 2]))
    ]
    lines = random_lines(rng, peak=peak, bus_names=names)
    weights = [[rng.choice([0, 1, 2]) for _ in range(hours)] for _ in names]
    weights[0] = [weight + 1 for weight in weights[0]]  # so that some bus has load in every hour
    case = replace(
        case,
        units=[replace(u, co2_rate=rng.random(), bus=rng.choice(names)) for u in case.units],
        renewables=plants,
        storage=storage,
        carbon_price=rng.choice([0, 40]),
        shedding_cost=rng.choice([None, None, None, 60, 2000]),
    )
    if not lines:
        return case
    return replace(
        case,
        buses=[Bus(name=n, weights=w) for n, w in zip(names, weights, strict=True)],
        lines=lines,
        renewable_min=(),  # the load table's renewables have no bus
        renewable_max=(),
    )
