"""The time limit, the stop button and the progress reports that all long work shares."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from threading import Event, Thread

import numpy as np

from sfuc.common.arrays import Ints


class TimeUp(Exception):
    """Time ran out in work that is of no use unless it is finished."""


@dataclass(frozen=True)
class Progress:
    """Where a solve stands."""

    step: str  # what it is doing, in words
    seconds: float  # since it began
    cost: float | None = None  # $ of the best schedule so far
    lower_bound: float | None = None  # $


@dataclass(frozen=True)
class Control:
    """When a piece of work must end, and who is told how it is going."""

    time_limit: float = math.inf  # seconds from ``started``
    stop: Event | None = None  # once it is set, no time remains
    progress: Callable[[Progress], None] | None = None
    started: float = field(default_factory=time.perf_counter)
    notices: list[str] = field(default_factory=list)  # for the result; derived controls share it

    @property
    def elapsed(self) -> float:
        """Seconds since the work began."""
        return time.perf_counter() - self.started

    @property
    def remaining(self) -> float:
        """The seconds that are left, which is 0 once ``stop`` is set."""
        if self.stop is not None and self.stop.is_set():
            return 0.0
        return max(self.time_limit - self.elapsed, 0.0)

    def within(self, seconds: float) -> "Control":
        """The same control, but ending after ``seconds`` more at the latest."""
        return replace(self, time_limit=min(self.time_limit, self.elapsed + seconds))

    def without_limit(self) -> "Control":
        """The same clock and listener, for work that must finish whatever the time."""
        return replace(self, time_limit=math.inf, stop=None)

    def overtime(self, grace: float) -> Callable[[], bool]:
        """A test that turns true ``grace`` seconds after time is up."""
        ended = math.inf

        def is_over() -> bool:
            nonlocal ended
            if not self.remaining:
                ended = min(ended, self.elapsed, self.time_limit)
            return self.elapsed > ended + grace

        return is_over

    @contextmanager
    def alarm(self) -> Iterator[Ints]:
        """A flag for compiled loops, which have no clock. ``flag[0]`` is 1 once time is up."""
        flag, block_ended = np.zeros(1, dtype=np.int64), Event()

        def set_when_time_is_up() -> None:
            while self.remaining and not block_ended.wait(0.05):
                pass
            flag[0] = 1

        Thread(target=set_when_time_is_up, name="sfuc-alarm", daemon=True).start()
        try:
            yield flag
        finally:
            block_ended.set()

    def wait_for(self, worker: Thread, step: str) -> None:
        """Wait for ``worker``, and report ``step``. If time is up first, it runs on alone."""
        while self.remaining and worker.is_alive():
            worker.join(min(self.remaining, 0.5))
            self.report(step)

    def report(self, step: str, cost: float | None = None, bound: float | None = None) -> None:
        """Tell any listener the ``step`` and the best ``cost`` and ``bound`` in $."""
        if self.progress is not None:
            self.progress(Progress(step, self.elapsed, cost, bound))
