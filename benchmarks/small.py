"""How far SF ends above the optimum on cases that are small enough to prove it."""

from collections.abc import Iterable

import numpy as np

import sfuc
from benchmarks.fleets import few_with_ramps
from sfuc.common.arrays import Floats
from sfuc.common.paths import ROOT
from tests.support.random_cases import random_case


def sets(seeds: int = 60) -> dict[str, list[sfuc.Case]]:
    """The sets of cases, by their titles."""
    edge = sorted(path for path in (ROOT / "tests/data/edge").iterdir() if path.is_dir())
    return {
        "Edge cases, one for each rule": list(map(sfuc.load_case, edge)),
        "A few of the ten units, with ramps": list(map(few_with_ramps, range(seeds))),
        "Random units, with every rule": [random_case(s, 4 + s % 4, 8) for s in range(seeds)],
    }


def excess(cases: Iterable[sfuc.Case]) -> Floats:
    """For each feasible case, the percentage above the optimum in the two readings."""
    rows = []
    for case in cases:
        if best := sfuc.solve(case, "milp").total_cost:
            results = sfuc.solve(case), sfuc.solve(case, reading="exact")
            rows.append([100 * ((each.total_cost or np.inf) / best - 1) for each in results])
    return np.array(rows)
