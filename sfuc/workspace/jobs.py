"""Solves that run in the background, and a memory of those that have finished."""

import time
from collections.abc import Callable, Hashable
from dataclasses import asdict, replace
from threading import Event, Lock, Thread
from typing import Any, Generic, TypeVar

from sfuc import markets, solver
from sfuc.case import Case
from sfuc.markets.settlement import Pricing, Settlement
from sfuc.methods.options import Options
from sfuc.methods.table import quick_and_firm
from sfuc.result import Result
from sfuc.runtime.control import Progress
from sfuc.whatif.settling import Settled, settle

T = TypeVar("T")
Question = tuple[Case, Options, *tuple[Hashable, ...]]  # then a baseline, or a schedule to price

# A result takes memory in proportion to units times hours, so that is what the caches count.
SHARED_CELLS = 1_000_000
OWN_CELLS = 250_000
MOST_RESULTS = 200

_running: set[object] = set()  # the whole server's jobs


class Job(Generic[T]):
    """Work on a thread of its own. ``work`` is given the job, to report to and to watch."""

    def __init__(self, work: "Callable[[Job[T]], T]") -> None:
        _running.add(self)
        self.rivals = len(_running) - 1
        self.stop = Event()
        self.progress = Progress("starting", 0.0)
        self.started = time.monotonic()
        self._done = Event()
        # A daemon, unlike a pool's worker, does not hold up Ctrl+C until a long solve ends.
        Thread(target=self._run, args=(work,), daemon=True).start()

    def _run(self, work: "Callable[[Job[T]], T]") -> None:
        self._error: Exception | None = None
        try:
            self._value = work(self)
        except Exception as error:
            self._error = error
        finally:
            _running.discard(self)
            self._done.set()

    def report(self, progress: Progress) -> None:
        """Note where the work stands."""
        self.progress = progress

    def wait(self, seconds: float | None = 0.0) -> bool:
        """Whether the work has ended, after waiting that long for it."""
        return self._done.wait(seconds)

    def value(self) -> T:
        """What the work returned, once it has. What it raised is raised here."""
        self._done.wait()
        if self._error is not None:
            raise self._error
        return self._value


_finished: dict[Question, Result] = {}
_finished_lock = Lock()


def remembered_solve(
    case: Case,
    options: Options,
    stop: Event | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Solve, unless anyone on this server has asked the same. A stopped solve is not kept."""
    with _finished_lock:
        result = _finished.get((case, options))
    if result is None:
        result = solver.solve(case, **asdict(options), stop=stop, progress=progress)
        if stop is not None and stop.is_set():
            return result
    with _finished_lock:
        _finished.pop((case, options), None)
        _finished[case, options] = result
        for question in _overflow(list(_finished), SHARED_CELLS):
            del _finished[question]
    return replace(result, case=case)  # equal cases can differ in name, which is private


class Solver:
    """One user's solves, so that a stop button stops nobody else's."""

    def __init__(self) -> None:
        self._jobs: dict[Question, Job[Any]] = {}
        self._asked: set[Question] = set()

    def ask(self, case: Case, options: Options) -> Job[Result]:
        """The job that answers this question, started now if there is none."""
        options = options.in_effect()
        return self._job(
            (case, options), lambda job: remembered_solve(case, options, job.stop, job.report)
        )

    def settle(self, baseline: Result, case: Case, options: Options) -> Job[Settled]:
        """The same for a what-if. One runs at a time, so a new edit ends the work on the last."""
        options = options.in_effect()
        question = case, options, baseline.case, baseline.total_cost
        for other, job in list(self._jobs.items()):
            if question not in self._jobs and other[2:] and not job.wait():
                self.forget(job)
        quick = replace(options, method=quick_and_firm(options.method)[0]).in_effect()

        def work(job: Job[Settled]) -> Settled:
            drafted = remembered_solve(case, quick, job.stop)
            return settle(baseline, drafted, **asdict(options), stop=job.stop, progress=job.report)

        return self._job(question, work)

    def price(self, result: Result, options: Options, pricing: Pricing) -> Job[Settlement]:
        """The same for a result's settlement."""

        def work(job: Job[Settlement]) -> Settlement:
            limit = options.time_limit
            return markets.settle(
                result, pricing, time_limit=limit, progress=job.report, stop=job.stop
            )

        return self._job((result.case, options.in_effect(), result.stages[-1], pricing), work)

    def _job(self, question: Question, work: Callable[[Job[T]], T]) -> Job[T]:
        job = self._jobs.pop(question) if question in self._jobs else Job(work)
        self._jobs[question] = job
        self._asked.add(question)
        return job

    def forget(self, job: Job[Any]) -> None:
        """Stop a job and drop its answer, so that the next ``ask`` starts afresh."""
        job.stop.set()
        self._jobs = {question: kept for question, kept in self._jobs.items() if kept is not job}

    def tidy(self, current: Case | None) -> None:
        """Drop what was not asked for since the last call: running work first, then old answers.

        Work on the ``current`` case goes on, so that it survives a look at another page.
        """
        old = set(_overflow(list(self._jobs), OWN_CELLS))
        for question, job in list(self._jobs.items()):
            unwanted = question in old if job.wait() else question[0] != current
            if unwanted and question not in self._asked:
                self.forget(job)
        self._asked = set()


def _overflow(questions: list[Question], cells: int) -> list[Question]:
    """The oldest questions, whose results do not fit in ``cells``. The newest always stays."""
    for kept, (case, *_) in enumerate(reversed(questions)):
        cells -= len(case.units) * case.hours
        if kept and (cells < 0 or kept >= MOST_RESULTS):
            return questions[:-kept]
    return []
