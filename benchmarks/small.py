"""How far a method ends above the optimum, on cases small enough for the MILP to prove it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

import sfuc
from benchmarks.fleets import few_with_ramps
from sfuc import Case
from sfuc.common.arrays import Floats
from sfuc.common.paths import ROOT
from tests.support.random_cases import random_case, random_full_case


def case_sets(seeds: int = 60) -> dict[str, list[Case]]:
    """The sets of small cases, by title.

    Args:
        seeds: The number of cases in each random set of thermal units. The sets with other
            components take longer to prove, and have half as many.
    """
    edge_folders = sorted(path for path in (ROOT / "tests/data/edge").iterdir() if path.is_dir())
    return {
        "Edge cases, one for each constraint": [sfuc.load_case(path) for path in edge_folders],
        "A few of the ten units, with ramps": [few_with_ramps(seed) for seed in range(seeds)],
        "Random units, with every constraint": [
            random_case(seed, units=4 + seed % 4, hours=8) for seed in range(seeds)
        ],
        "The same with renewables and storage": [
            random_full_case(seed, units=8, hours=12) for seed in range(seeds // 2)
        ],
        "The same on five buses": [
            random_full_case(seed, units=8, hours=12, buses=5) for seed in range(seeds // 2)
        ],
    }


def percent_above_optimum(cases: Iterable[Case], variants: Sequence[Mapping[str, Any]]) -> Floats:
    """Solve each case in several ways, and compare each cost with the MILP's.

    Args:
        cases: The cases. Infeasible ones are left out.
        variants: Each is a set of keyword arguments of ``sfuc.solve``.

    Returns:
        Percentages, (feasible cases, variants); infinite where a variant found no schedule.
    """
    rows = []
    for case in cases:
        if optimum := sfuc.solve(case, "milp").total_cost:
            costs = [sfuc.solve(case, **options).total_cost or np.inf for options in variants]
            rows.append([100 * (cost - optimum) / abs(optimum) for cost in costs])
    return np.array(rows)
