import math
import subprocess
import sys

import numpy as np
import pytest

import sfuc
from sfuc.components.system import fleet_of
from sfuc.methods.refined.local_search import local_search
from sfuc.runtime.kernels import Kernel
from sfuc.subproblems.levels import best_levels, levels_in, levels_of
from sfuc.workspace.warm_up import STEPS
from tests.support import brute_force
from tests.support.random_cases import random_case


@pytest.mark.parametrize("sample", ["ten_unit_x2", "ieee118", "random"])
def test_the_interpreter_gives_the_compiled_result(sample, monkeypatch):
    case = random_case(5, 6, 12) if sample == "random" else sfuc.load_case(sample)
    method = "sf" if sample == "ieee118" else "refined"
    compiled = sfuc.solve(case, method)
    monkeypatch.setattr(Kernel, "for_size", lambda kernel, unit_hours: kernel.interpreted)
    interpreted = sfuc.solve(case, method)
    assert interpreted.power.equals(compiled.power)
    assert interpreted.stage("hour_based").decisions == compiled.stage("hour_based").decisions


def test_the_warm_up_reaches_every_kernel(monkeypatch):
    reached = set()
    for name in ("compiled", "wait_for", "request_compiled"):
        real = getattr(Kernel, name)
        monkeypatch.setattr(Kernel, name, lambda k, *a, real=real: reached.add(k) or real(k, *a))
    monkeypatch.setattr(local_search, "ready", False)
    for step in STEPS.values():
        step()
    modules = [module for name, module in sys.modules.items() if name.startswith("sfuc.")]
    assert reached == {v for m in modules for v in vars(m).values() if isinstance(v, Kernel)}


def test_a_first_result_needs_neither_streamlit_nor_a_compiler():
    script = (
        "import sys, sfuc, sfuc.runtime.kernels;"
        "sfuc.runtime.kernels.MAX_INTERPRETED_SECONDS = 600;"
        "case = sfuc.load_case('ten_unit'); sfuc.solve(case, 'milp');"
        "sfuc.solve(sfuc.load_case('ten_unit_x4'), 'refined');"
        "print([name for name in ('streamlit', 'numba') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"


@pytest.mark.parametrize("seed", range(25))
def test_the_linear_time_pattern_search_equals_enumeration(seed):
    case = random_case(seed, 3, 8)
    fleet = fleet_of(case)
    levels = levels_of(fleet)
    for j, unit in enumerate(case.units):
        cost = np.random.default_rng(seed).normal(0, 500, (levels.low.shape[1], case.hours))
        cost[0], cheapest = 0, math.inf
        for pattern in brute_force.feasible_patterns(case, unit):
            on = np.tile(pattern, (3, 1))
            if (on[j] >= fleet.timing.must_on[j]).all():
                running = cost[levels_in(fleet, levels, on)[j], range(case.hours)].sum()
                cheapest = min(cheapest, running + brute_force.switching_cost(unit, pattern))
        assert best_levels.compiled(fleet.timing, levels, j, cost)[1] == pytest.approx(cheapest)
