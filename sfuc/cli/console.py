"""Write to a console of any encoding, and let Ctrl-C end a search without losing its result."""

import io
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from sfuc.common.phrases import money
from sfuc.runtime.control import Progress

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_QUIET_SECONDS = 2.0


def prepare_streams() -> None:
    """A name that the console cannot show is escaped, and a closed stream swallows its text."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def show(text: str) -> None:
    """Print a result. Control characters from a file must not reach the terminal."""
    print(_CONTROL.sub(" ", text))


def say(text: str) -> None:
    """Print a notice, an error or progress."""
    with suppress(OSError):
        print(_CONTROL.sub(" ", text), file=sys.stderr, flush=True)


def progress_lines() -> Callable[[Progress], None]:
    """A listener that stays silent for quick solves and then prints a line now and again."""
    last = 0.0

    def listen(progress: Progress) -> None:
        nonlocal last
        if progress.seconds >= last + _QUIET_SECONDS:
            last = progress.seconds
            figures = {"cost": progress.cost, "bound": progress.lower_bound}
            known = [f"{name} {money(v)}" for name, v in figures.items() if v is not None]
            say(", ".join([f"{progress.seconds:5.0f} s  {progress.step}", *known]))

    return listen


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl-C sets the event; a second one interrupts as usual."""
    stop = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield stop
        return

    def first(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, before)

    before = signal.signal(signal.SIGINT, first)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, before)
