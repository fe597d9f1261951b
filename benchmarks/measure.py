"""Time one method on one case.

Each measurement runs in a new process, so that its peak memory is its own. The kernels are
compiled, or loaded from their cache, before the clock starts.
"""

import multiprocessing
import resource
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any, NamedTuple, TypeVar

import sfuc
from benchmarks.edits import load_edits
from sfuc import Case
from sfuc.components.system import system_of
from sfuc.lessons.marking import mark
from sfuc.methods.table import METHODS
from sfuc.runtime.kernels import always_compiled
from sfuc.shared_steps.net_case import without_line_limits
from sfuc.shared_steps.storage_plan import net_case, storage_plan
from sfuc.workspace.warm_up import STEPS

T = TypeVar("T")

MILP_GAP = 1e-3  # for both ``milp`` and PyPSA
# A solve is repeated until either of these is reached, and the median time is kept.
_MAX_REPEATS = 9
_MAX_REPEAT_SECONDS = 3.0
_WARM_START_EDITS = 20
_MEMORY_CAP_BYTES = 6 * 2**30


class Measurement(NamedTuple):
    """What one method achieved on one case.

    Attributes:
        seconds: The median time of a solve.
        peak_mb: The peak resident memory of the process, in MiB.
        cost: The checker's total cost in $; ``None`` if there is no feasible schedule.
        lower_bound: The bound in $ that the method proved, if any.
        used_milp_fallback: Whether only the whole-horizon MILP found a schedule.
    """

    seconds: float
    peak_mb: float
    cost: float | None
    lower_bound: float | None = None
    used_milp_fallback: bool = False


def measure(case: Case, method: str, time_limit: float, **options: Any) -> Measurement:
    """Time ``sfuc.solve``, with ``time_limit`` in seconds and any further ``options`` of it."""
    return _in_new_process(partial(_time_solve, case, method, time_limit=time_limit, **options))


def measure_warm_start(case: Case, method: str) -> Measurement:
    """Time the solves of load edits, each with the result of ``case`` as its warm start.

    The cost is that of ``case`` itself.
    """
    return _in_new_process(partial(_time_warm_starts, case, method))


def measure_pypsa(case: Case, time_limit: float) -> Measurement:
    """Time PyPSA, with ``time_limit`` in seconds. sfuc dispatches and prices its commitment."""
    return _in_new_process(partial(_time_pypsa, case, time_limit))


def _in_new_process(task: Callable[[], Measurement]) -> Measurement:
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, mp_context=context, initializer=_cap_memory) as pool:
        return pool.submit(task).result()


def _cap_memory() -> None:
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_CAP_BYTES, _MEMORY_CAP_BYTES))


def _time_solve(case: Case, method: str, **options: Any) -> Measurement:
    _prepare_kernels(method)
    gap = MILP_GAP if METHODS[method].exhaustive else None
    with always_compiled():
        seconds, result = _median_time(lambda: sfuc.solve(case, method, gap=gap, **options))
    return Measurement(
        seconds=seconds,
        peak_mb=_peak_mb(),
        cost=result.total_cost,
        lower_bound=result.lower_bound,
        used_milp_fallback=result.used_milp_fallback,
    )


def _time_warm_starts(case: Case, method: str) -> Measurement:
    _prepare_kernels(method)
    baseline, times = sfuc.solve(case, method), []
    for edited in load_edits(case, _WARM_START_EDITS):
        started = time.perf_counter()
        with always_compiled():
            sfuc.solve(edited, method, start=baseline)
        times.append(time.perf_counter() - started)
    seconds = statistics.median(times)
    return Measurement(seconds=seconds, peak_mb=_peak_mb(), cost=baseline.total_cost)


def _time_pypsa(case: Case, time_limit: float) -> Measurement:
    from benchmarks.peer import pypsa_commitment  # PyPSA is optional

    commit = partial(pypsa_commitment, time_limit=time_limit, gap=MILP_GAP)
    commit(sfuc.load_case("four_unit"))  # its first solve imports much of what it needs
    seconds, commitment = _median_time(lambda: commit(case))
    verdict = mark(case, commitment).verdict
    cost = verdict.total_cost if verdict.passed else None
    return Measurement(seconds=seconds, peak_mb=_peak_mb(), cost=cost)


def _prepare_kernels(method: str) -> None:
    names = STEPS if METHODS[method].improve else ["sf"]
    for name in names:
        STEPS[name]()


def _median_time(solve: Callable[[], T]) -> tuple[float, T]:
    """The median seconds of repeated calls of ``solve``, and what the last call returned."""
    times: list[float] = []
    while len(times) < _MAX_REPEATS and sum(times) < _MAX_REPEAT_SECONDS:
        for cached in (system_of, storage_plan, net_case, without_line_limits):
            cached.cache_clear()  # a user's edited case finds nothing cached either
        started = time.perf_counter()
        answer = solve()
        times.append(time.perf_counter() - started)
    return statistics.median(times), answer


def _peak_mb() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # bytes on macOS, KiB on Linux
    return peak / 2**20 if sys.platform == "darwin" else peak / 2**10
