"""Time one method on one case, warm, in a process of its own so that memory is its alone."""

import multiprocessing
import resource
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

import sfuc
from benchmarks.edits import load_edits
from sfuc.components.system import system_of
from sfuc.lessons.marking import mark
from sfuc.methods.table import METHODS
from sfuc.runtime.kernels import always_compiled
from sfuc.shared_steps.net_case import without_line_limits
from sfuc.shared_steps.storage_plan import net_case, storage_plan
from sfuc.workspace.warm_up import STEPS

MILP_GAP = 1e-3  # the same as the peer's
_REPEATS, _REPEAT_SECONDS = 9, 3.0
_MEMORY_CAP = 6 * 2**30


class Measurement(NamedTuple):
    """The median time. ``cost`` is the checker's, and ``None`` where it found a fault."""

    seconds: float
    cost: float | None
    bound: float | None
    fell_back: bool
    peak_mb: float


def measure(case: sfuc.Case, contestant: str, time_limit: float) -> Measurement:
    """Solve up to nine times, stopping after three seconds."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, case, contestant, time_limit).result()


def _measure(case: sfuc.Case, contestant: str, time_limit: float) -> Measurement:
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_CAP, _MEMORY_CAP))
    contestant, _, variant = contestant.partition(" ")
    more: dict[str, Any] = {"reading": "exact"} if variant == "exact" else {}
    if contestant == "pypsa":
        from benchmarks.peer import pypsa_commitment

        pypsa_commitment(sfuc.load_case("four_unit"), time_limit)
    else:
        for step in STEPS.values() if METHODS[contestant].improve else [STEPS["sf"]]:
            step()
    if variant == "again":
        return _again(case, contestant)
    times: list[float] = []
    while len(times) < _REPEATS and sum(times) < _REPEAT_SECONDS:
        for cached in (system_of, storage_plan, net_case, without_line_limits):
            cached.cache_clear()  # an edited case finds nothing cached either
        started = time.perf_counter()
        if contestant == "pypsa":
            on = pypsa_commitment(case, time_limit)
        else:
            with always_compiled():
                gap = MILP_GAP if METHODS[contestant].exhaustive else None
                result = sfuc.solve(case, contestant, time_limit=time_limit, gap=gap, **more)
        times.append(time.perf_counter() - started)
    if contestant == "pypsa":
        verdict = mark(case, on).verdict
        cost = verdict.total_cost if verdict.passed else None
        return Measurement(statistics.median(times), cost, None, False, _peak_mb())
    found = result.total_cost, result.lower_bound, result.used_milp_fallback
    return Measurement(statistics.median(times), *found, _peak_mb())


def _again(case: sfuc.Case, method: str) -> Measurement:
    """Twenty load edits, each solved from the case's own result, whose cost is the one given."""
    baseline, times = sfuc.solve(case, method), []
    for edited in load_edits(case, 20):
        started = time.perf_counter()
        with always_compiled():
            sfuc.solve(edited, method, start=baseline)
        times.append(time.perf_counter() - started)
    return Measurement(statistics.median(times), baseline.total_cost, None, False, _peak_mb())


def _peak_mb() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 2**20 if sys.platform == "darwin" else peak / 2**10
