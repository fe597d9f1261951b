"""Seeded small cases that use every part of the model."""

import random
from dataclasses import replace

from sfuc import Bus, Case, Line, Pin, RenewablePlant, StorageUnit, Unit


def random_unit(rng, name, *, ramps, curved):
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
    """A wandering load with deep valleys; it may well be infeasible."""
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
        fleet,
        demand,
        [reserve * d for d in demand],
        [w / 4 for w in wind],
        wind,
        pins if rng.random() < 0.3 else (),
    )


def random_wider_case(seed, units, hours, *, buses=1, curved=True):
    """The same with any of plants, stores, carbon and shedding, and a meshed network."""
    case, rng = random_case(seed, units, hours, curved=curved), random.Random(f"wider {seed}")
    peak, names = max(case.demand), [f"B{b}" for b in range(buses)]
    plants = [
        RenewablePlant(
            name=f"P{i}",
            p_max=round(peak * rng.uniform(0.1, 0.7)),
            cost_linear=rng.choice([0, 0, -12, 25]),
            must_take=rng.random() < 0.2,
            profile=[round(rng.random(), 2) for _ in range(hours)],
            bus=rng.choice(names),
        )
        for i in range(rng.choice([0, 1, 2]))
    ]
    stores = [
        StorageUnit(
            name=f"S{i}",
            p_max=(size := round(peak * rng.uniform(0.1, 0.4)) + 1),
            charge_max=rng.choice([None, size / 2]),
            energy_min=rng.choice([0, size / 4]),
            energy_max=size * rng.choice([1, 3]),
            charge_efficiency=rng.choice([1, 0.9, 0.7]),
            discharge_efficiency=rng.choice([1, 0.85]),
            final_energy=rng.choice([None, 0]),
            cost_linear=rng.choice([0, 3]),
            bus=rng.choice(names),
        )
        for i in range(rng.choice([0, 1, 1, 2]))
    ]
    pairs = [(rng.choice(names[:b]), names[b]) for b in range(1, buses)]
    pairs += [rng.sample(names, 2) for _ in range(buses // 2 + (buses > 2))]
    limits = [rng.choice([None, 1, 1, 1]) and round(peak * rng.uniform(0.1, 0.5)) for _ in pairs]
    lines = [
        Line(name=f"L{i}", from_bus=a, to_bus=b, reactance=rng.uniform(0.05, 0.3), limit=limit)
        for i, ((a, b), limit) in enumerate(zip(pairs, limits, strict=True))
    ]
    weights = [[rng.choice([0, 1, 2]) + (b == 0) for _ in range(hours)] for b in range(buses)]
    return replace(
        case,
        units=[replace(u, co2_rate=rng.random(), bus=rng.choice(names)) for u in case.units],
        renewables=plants,
        storage=stores,
        carbon_price=rng.choice([0, 40]),
        shedding_cost=rng.choice([None, None, None, 60, 2000]),
        buses=[Bus(name=n, weights=w) for n, w in zip(names, weights, strict=True)]
        if lines
        else (),
        lines=lines,
        **({"renewable_min": (), "renewable_max": ()} if lines else {}),
    )
