"""Run the dashboard's solves on background threads, and cache their results.

A ``Job`` is one piece of work that a page can poll and stop. Each user has a ``UserJobs``, which
starts a job once however often a page is redrawn. ``cached_solve`` shares finished results among
all the users of the server.
"""

import time
from collections.abc import Callable, Hashable
from dataclasses import asdict, replace
from threading import Event, Lock, Thread
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from sfuc import markets, solver
from sfuc.case import Case
from sfuc.markets.settlement import Pricing, Settlement
from sfuc.methods.options import Options
from sfuc.methods.table import base_method
from sfuc.result import Result
from sfuc.runtime.control import Progress
from sfuc.whatif.paired_solve import ResultPair, solve_against_baseline

T = TypeVar("T")

# A result takes memory in proportion to its unit-hours, so the caches are limited by those.
SHARED_CACHE_UNIT_HOURS = 1_000_000
USER_CACHE_UNIT_HOURS = 250_000
MAX_CACHED_RESULTS = 200


class JobKey(NamedTuple):
    """What a job computes. Requests with equal keys have the same answer.

    ``inputs`` identifies the baseline of a what-if, or the schedule and pricing of a settlement.
    """

    case: Case
    options: Options
    kind: Literal["solve", "what_if", "settlement"] = "solve"
    inputs: tuple[Hashable, ...] = ()


# Both are shared by the whole server.
_running_jobs: set[object] = set()
_shared_results: dict[JobKey, Result] = {}  # the most recently used is last
_shared_results_lock = Lock()


class Job(Generic[T]):
    """Work that runs on a thread of its own, from the moment the job is made.

    Args:
        work: The function to run. It is given the job, to report progress and to poll ``stop``.

    Attributes:
        stop: Set this to ask the work to end early.
        progress: The latest progress that the work has reported.
        started: When it started, in seconds of ``time.monotonic``.
        concurrent_jobs: How many other jobs were running on the server when it started.
    """

    def __init__(self, work: "Callable[[Job[T]], T]") -> None:
        _running_jobs.add(self)
        self.concurrent_jobs = len(_running_jobs) - 1
        self.stop = Event()
        self.progress = Progress("starting", 0.0)
        self.started = time.monotonic()
        self._done = Event()
        self._error: Exception | None = None
        # A daemon thread, unlike a pool's worker, does not hold up Ctrl+C until a long solve ends.
        Thread(target=self._run, args=(work,), daemon=True).start()

    def _run(self, work: "Callable[[Job[T]], T]") -> None:
        try:
            self._value = work(self)
        except Exception as error:
            self._error = error
        finally:
            _running_jobs.discard(self)
            self._done.set()

    def report(self, progress: Progress) -> None:
        """Record the work's latest ``progress``."""
        self.progress = progress

    def wait(self, seconds: float | None = 0.0) -> bool:
        """Wait up to that many ``seconds`` (``None``: no limit), and say whether the work ended."""
        return self._done.wait(seconds)

    def value(self) -> T:
        """Wait for the work to end, and return its value or raise its exception."""
        self._done.wait()
        if self._error is not None:
            raise self._error
        return self._value


def cached_solve(
    case: Case,
    options: Options,
    stop: Event | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Solve a case, unless any user of this server has recently solved it with the same options.

    Args:
        case: The case to solve.
        options: The method and its settings.
        stop: Ends the solve early when it is set. The result is then not cached.
        progress: Called as the solve goes on.
    """
    key = JobKey(case, options)
    with _shared_results_lock:
        result = _shared_results.get(key)
    if result is None:
        result = solver.solve(case, **asdict(options), stop=stop, progress=progress)
        if stop is not None and stop.is_set():
            return result
    with _shared_results_lock:
        _shared_results.pop(key, None)
        _shared_results[key] = result
        for old_key in _keys_to_evict(list(_shared_results), SHARED_CACHE_UNIT_HOURS):
            del _shared_results[old_key]
    # Equal cases can have different names, and one user must not see another's.
    return replace(result, case=case)


class UserJobs:
    """One user's jobs, running and finished. Stopping one of them affects no other user.

    Each request returns the existing job for those arguments, or else starts one.
    """

    def __init__(self) -> None:
        self._jobs: dict[JobKey, Job[Any]] = {}  # the most recently requested is last
        self._requested: set[JobKey] = set()  # since the last call of drop_unused

    def solve(self, case: Case, options: Options) -> Job[Result]:
        """The job that solves ``case`` with ``options``."""
        options = options.in_effect()

        def work(job: Job[Result]) -> Result:
            return cached_solve(case, options, job.stop, job.report)

        return self._job_for(JobKey(case, options), work)

    def solve_what_if(self, baseline: Result, case: Case, options: Options) -> Job[ResultPair]:
        """The job that solves an edited ``case`` with ``options``, warm-started from ``baseline``.

        A new what-if cancels any what-if or settlement that is still running.
        """
        options = options.in_effect()
        key = JobKey(case, options, "what_if", inputs=(baseline.case, baseline.total_cost))
        if key not in self._jobs:
            for other_key, job in list(self._jobs.items()):
                if other_key.kind != "solve" and not job.wait():
                    self.cancel(job)
        base_options = replace(options, method=base_method(options.method)).in_effect()

        def work(job: Job[ResultPair]) -> ResultPair:
            initial = cached_solve(case, base_options, job.stop)
            return solve_against_baseline(
                baseline, initial, **asdict(options), stop=job.stop, progress=job.report
            )

        return self._job_for(key, work)

    def price(self, result: Result, options: Options, pricing: Pricing) -> Job[Settlement]:
        """The job that settles ``result`` under ``pricing``, in the time that ``options`` allow."""

        def work(job: Job[Settlement]) -> Settlement:
            return markets.settle(
                result, pricing, time_limit=options.time_limit, progress=job.report, stop=job.stop
            )

        inputs = (result.stages[-1], pricing)
        return self._job_for(JobKey(result.case, options.in_effect(), "settlement", inputs), work)

    def cancel(self, job: Job[Any]) -> None:
        """Stop ``job`` and drop its value, so that the same request would start afresh."""
        job.stop.set()
        self._jobs = {key: other for key, other in self._jobs.items() if other is not job}

    def drop_unused(self, current: Case | None) -> None:
        """Cancel the jobs that are no longer needed. Call this after each drawing of a page.

        A job that was requested since the last call is always kept. Of the others, a running job
        is kept if it is about the ``current`` case, so that it survives a look at another page. A
        finished job is kept while there is room for its result.
        """
        evicted = set(_keys_to_evict(list(self._jobs), USER_CACHE_UNIT_HOURS))
        for key, job in list(self._jobs.items()):
            if key in self._requested:
                continue
            unwanted = key in evicted if job.wait() else key.case != current
            if unwanted:
                self.cancel(job)
        self._requested = set()

    def _job_for(self, key: JobKey, work: Callable[[Job[T]], T]) -> Job[T]:
        job = self._jobs.pop(key) if key in self._jobs else Job(work)
        self._jobs[key] = job
        self._requested.add(key)
        return job


def _keys_to_evict(keys: list[JobKey], max_unit_hours: int) -> list[JobKey]:
    """The oldest ``keys``, whose results do not fit in the cache. The newest is always kept."""
    unit_hours = 0
    for newer_keys, key in enumerate(reversed(keys)):
        unit_hours += len(key.case.units) * key.case.hours
        if newer_keys and (unit_hours > max_unit_hours or newer_keys >= MAX_CACHED_RESULTS):
            return keys[:-newer_keys]
    return []
