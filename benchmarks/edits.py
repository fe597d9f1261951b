"""Seeded edits, as a user makes them on the What if page."""

from dataclasses import replace

import numpy as np

from sfuc import Case, solve
from sfuc.whatif import difference, scale_load, settle


def load_edits(case: Case, count: int, seed: int = 2) -> list[Case]:
    """Drags of one hour by up to 7% of the peak. Every fifth edit moves several hours instead, and
    every tenth scales the day. None goes beyond the fleet's capacity."""
    rng, peak = np.random.default_rng(seed), max(case.demand)
    capacity = sum(unit.p_max for unit in case.units)
    edits: list[Case] = []
    while len(edits) < count:
        first, size = int(rng.integers(1, case.hours + 1)), rng.uniform(-0.07, 0.07)
        length = int(rng.integers(2, 7)) if len(edits) % 5 == 4 else 1
        hours = range(first, min(first + length, case.hours + 1))
        edited = scale_load(case, add=round(size * peak), hours=hours)
        if len(edits) % 10 == 9:
            edited = scale_load(case, 1 + round(size, 3))
        if edited != case and np.add(edited.demand, edited.reserve).max() <= capacity:
            edits.append(edited)
    return edits


def battery_edits(case: Case, count: int) -> list[Case]:
    """The first store at sizes from a fifth to twice its own, with its hours kept."""
    store, *others = case.storage
    sizes = ("p_max", "charge_max", "energy_min", "energy_max", "initial_energy", "final_energy")
    given = {name: value for name in sizes if (value := getattr(store, name)) is not None}
    return [
        replace(case, storage=(replace(store, **{n: v * by for n, v in given.items()}), *others))
        for by in np.random.default_rng(2).uniform(0.2, 2, count).round(2).tolist()
    ]


def accuracy(case: Case, edits: list[Case]) -> dict[str, list[str]]:
    """How the change in cost that SF and a settled answer show compares with the MILP's."""
    changes = {}
    for method in ("milp", "sf"):
        baseline = solve(case, method)
        changes[method] = [difference(baseline, solve(e, method)).cost_change for e in edits]
    baseline = solve(case, "refined")
    changes["settled"] = [difference(*settle(baseline, edit)).cost_change for edit in edits]
    true, rows = np.array(changes.pop("milp")), {}
    for name, shown in changes.items():
        error = np.abs(shown - true)
        close = (error <= np.maximum(25, 0.02 * np.abs(true))).mean()
        rows[name] = [
            str(len(edits)),
            f"{close:.0%}",
            str((true * shown < 0).sum()),
            f"${error.max():,.0f}",
        ]
    return rows
