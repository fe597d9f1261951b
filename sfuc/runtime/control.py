"""The clock, the stop button and the progress line that long work shares."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from threading import Event, Thread

import numpy as np

from sfuc.common.arrays import Ints


class TimeUp(Exception):
    """Work that is of no use unless it is finished had to be given up."""


@dataclass(frozen=True)
class Progress:
    """Where a solve stands: the step under way, and the best cost and bound so far."""

    step: str
    seconds: float
    cost: float | None = None
    lower_bound: float | None = None


@dataclass(frozen=True)
class Control:
    """When to give up, and whom to tell how it goes."""

    time_limit: float = math.inf
    stop: Event | None = None
    progress: Callable[[Progress], None] | None = None
    started: float = field(default_factory=time.perf_counter)
    notices: list[str] = field(default_factory=list)  # for the result

    @property
    def elapsed(self) -> float:
        """Seconds since the work began."""
        return time.perf_counter() - self.started

    @property
    def remaining(self) -> float:
        """Seconds left; none once the stop was asked for."""
        stopped = self.stop is not None and self.stop.is_set()
        return 0.0 if stopped else max(self.time_limit - self.elapsed, 0.0)

    def overtime(self, grace: float) -> Callable[[], bool]:
        """A test that turns true ``grace`` seconds after time is up."""
        since = math.inf

        def over() -> bool:
            nonlocal since
            if not self.remaining:
                since = min(since, self.elapsed, self.time_limit)
            return self.elapsed > since + grace

        return over

    def within(self, seconds: float) -> "Control":
        """The same control, ending after ``seconds`` more at the latest."""
        return replace(self, time_limit=min(self.time_limit, self.elapsed + seconds))

    @contextmanager
    def alarm(self) -> Iterator[Ints]:
        """A flag for compiled loops, which cannot read a clock: set once no time remains."""
        flag, done = np.zeros(1, dtype=np.int64), Event()

        def watch() -> None:
            while self.remaining and not done.wait(0.05):
                pass
            flag[0] = 1

        Thread(target=watch, name="sfuc-alarm", daemon=True).start()
        try:
            yield flag
        finally:
            done.set()

    def wait_for(self, worker: Thread, step: str) -> None:
        """Wait for a thread. If time is up first, it is left to end alone."""
        while self.remaining and worker.is_alive():
            worker.join(min(self.remaining, 0.5))
            self.report(step)

    def report(self, step: str, cost: float | None = None, bound: float | None = None) -> None:
        """Tell the listener, if there is one."""
        if self.progress is not None:
            self.progress(Progress(step, self.elapsed, cost, bound))
