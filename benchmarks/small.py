"""How far SF ends above the optimum on cases that are small enough to prove it."""

from collections.abc import Iterable
from typing import Any

import numpy as np

import sfuc
from benchmarks.fleets import few_with_ramps
from sfuc.common.arrays import Floats
from sfuc.common.paths import ROOT
from tests.support.random_cases import random_case, random_full_case

READINGS: tuple[dict[str, Any], ...] = {}, {"reading": "exact"}


def sets(seeds: int = 60) -> dict[str, list[sfuc.Case]]:
    """The sets of cases, by their titles."""
    edge = sorted(path for path in (ROOT / "tests/data/edge").iterdir() if path.is_dir())
    return {
        "Edge cases, one for each rule": list(map(sfuc.load_case, edge)),
        "A few of the ten units, with ramps": list(map(few_with_ramps, range(seeds))),
        "Random units, with every rule": [random_case(s, 4 + s % 4, 8) for s in range(seeds)],
        "The same with plants and stores": [random_full_case(s, 8, 12) for s in range(seeds // 2)],
        "The same on five buses": [random_full_case(s, 8, 12, buses=5) for s in range(seeds // 2)],
    }


def excess(cases: Iterable[sfuc.Case], *ways: dict[str, Any]) -> Floats:
    """For each feasible case, the percentage above the optimum of each way to solve it."""
    rows = []
    for case in cases:
        if best := sfuc.solve(case, "milp").total_cost:
            costs = [sfuc.solve(case, **way).total_cost or np.inf for way in ways or READINGS]
            rows.append([100 * (cost - best) / abs(best) for cost in costs])
    return np.array(rows)
