"""Seeded cases of any size that add renewables, storage or a network to the synthetic fleet."""

import random
from dataclasses import replace

import numpy as np

import sfuc
from benchmarks.fleets import synthetic
from sfuc import Bus, Case, Line, RenewablePlant, StorageUnit

_MAX_BUS_DISTANCE = 30  # a line joins buses this near in the list, which makes a long, sparse mesh
_TIGHT_LINE_SHARE = 0.1


def with_renewables_and_storage(units: int, hours: int, plants: int, storage_units: int) -> Case:
    """The synthetic fleet, with wind rated at a third of the peak load and storage at a tenth.

    Args:
        units: The number of thermal units.
        hours: The length of the horizon.
        plants: The number of wind plants. They follow one weather pattern, each with its own noise.
        storage_units: The number of storage units, with durations of two to six hours.
    """
    case, rng = synthetic(units, hours), np.random.default_rng(1)
    peak = max(case.demand)
    weather = 0.4 + 0.3 * np.sin(np.arange(hours) / 7)  # a capacity factor with a 44-hour cycle
    profiles = (weather + 0.1 * rng.standard_normal((plants, hours))).clip(0, 1).round(3)
    wind = tuple(
        RenewablePlant(name=f"wind-{i + 1}", p_max=round(peak / 3 / plants), profile=tuple(profile))
        for i, profile in enumerate(profiles)
    )
    p_max = round(peak / 10 / storage_units)
    storage = tuple(
        StorageUnit(
            name=f"storage-{i + 1}",
            p_max=p_max,
            energy_max=p_max * (2 + i % 5),
            charge_efficiency=efficiency,
        )
        for i, efficiency in enumerate(rng.uniform(0.8, 0.95, storage_units).round(2))
    )
    return replace(case, renewables=wind, storage=storage)


def with_network(units: int, hours: int, buses: int, lines: int) -> Case:
    """The synthetic fleet on a meshed network, in which a tenth of the lines have tight limits.

    Args:
        units: The number of thermal units, each at a random bus.
        hours: The length of the horizon.
        buses: The number of buses, each with a random share of the load.
        lines: The number of lines, at least ``buses - 1``.
    """
    case, rng = synthetic(units, hours), random.Random(1)
    names = [f"B{b + 1}" for b in range(buses)]
    mesh = _random_mesh(rng, names, lines)
    case = replace(
        case,
        units=tuple(replace(unit, bus=rng.choice(names)) for unit in case.units),
        buses=tuple(Bus(name=name, load_share=round(rng.random(), 2)) for name in names),
        lines=mesh,
    )
    return _with_flow_limits(rng, case)


def _random_mesh(rng: random.Random, bus_names: list[str], lines: int) -> tuple[Line, ...]:
    """A spanning tree, and further lines that close loops. None has a flow limit."""
    buses = len(bus_names)
    to_buses = [*range(1, buses), *(rng.randrange(1, buses) for _ in range(lines - buses + 1))]
    return tuple(
        Line(
            name=f"L{i + 1}",
            from_bus=rng.choice(bus_names[max(b - _MAX_BUS_DISTANCE, 0) : b]),
            to_bus=bus_names[b],
            reactance=round(rng.uniform(0.02, 0.2), 3),
        )
        for i, b in enumerate(to_buses)
    )


def _with_flow_limits(rng: random.Random, case: Case) -> Case:
    """Set limits that admit a schedule made at perturbed costs, so that the case is feasible."""
    perturbed = [replace(u, cost_linear=u.cost_linear * rng.uniform(0.7, 1.3)) for u in case.units]
    flows = np.asarray(sfuc.solve(replace(case, units=tuple(perturbed))).flows)
    limited = []
    for line, peak_flow in zip(case.lines, np.abs(flows).max(axis=1).tolist(), strict=True):
        limit = peak_flow + 1 if rng.random() < _TIGHT_LINE_SHARE else 2 * peak_flow + 200
        limited.append(replace(line, limit=round(limit)))
    return replace(case, lines=tuple(limited))
