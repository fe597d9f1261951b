"""Seeded cases of any size with plants, stores and lines."""

import random
from dataclasses import replace

import numpy as np

import sfuc
from benchmarks.fleets import synthetic
from sfuc import Bus, Case, Line, RenewablePlant, StorageUnit

_NEIGHBOURS = 30  # a line joins buses this near in the list, which makes the network a long mesh
_TIGHT = 0.1  # the share of lines with nothing to spare


def with_resources(units: int, hours: int, plants: int, stores: int) -> Case:
    """The synthetic fleet, with wind of a third of the peak and storage of a tenth."""
    case, rng = synthetic(units, hours), np.random.default_rng(1)
    peak, weather = max(case.demand), 0.4 + 0.3 * np.sin(np.arange(hours) / 7)
    shares = (weather + 0.1 * rng.standard_normal((plants, hours))).clip(0, 1).round(3)
    wind = [
        RenewablePlant(name=f"wind-{i + 1}", p_max=round(peak / 3 / plants), profile=tuple(share))
        for i, share in enumerate(shares)
    ]
    size = round(peak / 10 / stores)
    batteries = [
        StorageUnit(
            name=f"store-{i + 1}", p_max=size, energy_max=size * (2 + i % 5), charge_efficiency=e
        )
        for i, e in enumerate(rng.uniform(0.8, 0.95, stores).round(2))
    ]
    return replace(case, renewables=tuple(wind), storage=tuple(batteries))


def with_network(units: int, hours: int, buses: int, lines: int) -> Case:
    """The synthetic fleet on a mesh, a tenth of whose lines are tight."""
    case, rng, names = (
        synthetic(units, hours),
        random.Random(1),
        [f"B{b + 1}" for b in range(buses)],
    )
    ends = [*range(1, buses), *(rng.randrange(1, buses) for _ in range(lines - buses + 1))]
    wiring = [
        Line(
            name=f"L{i + 1}",
            from_bus=rng.choice(names[max(b - _NEIGHBOURS, 0) : b]),
            to_bus=names[b],
            reactance=round(rng.uniform(0.02, 0.2), 3),
        )
        for i, b in enumerate(ends)
    ]
    case = replace(
        case,
        units=tuple(replace(unit, bus=rng.choice(names)) for unit in case.units),
        buses=tuple(Bus(name=name, load_share=round(rng.random(), 2)) for name in names),
        lines=tuple(wiring),
    )
    # Limits that admit a schedule made at other costs are sure to admit some schedule.
    other = [replace(u, cost_linear=u.cost_linear * rng.uniform(0.7, 1.3)) for u in case.units]
    most = np.abs(np.asarray(sfuc.solve(replace(case, units=tuple(other))).flows)).max(axis=1)
    limits = [1 + flow if rng.random() < _TIGHT else 2 * flow + 200 for flow in most.tolist()]
    limited = (replace(line, limit=round(mw)) for line, mw in zip(wiring, limits, strict=True))
    return replace(case, lines=tuple(limited))
