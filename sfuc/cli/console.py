"""The command line's contact with the terminal: printing, progress lines and Ctrl-C."""

import io
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from sfuc.common.phrases import money
from sfuc.runtime.control import Progress

# Names come from files, and must not be able to send commands to the terminal.
_CONTROL_CHARACTER = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_SECONDS_BETWEEN_PROGRESS_LINES = 2.0


def prepare_streams() -> None:
    """Make printing safe: escape what the console cannot encode, and replace a missing stream."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def print_result(text: str) -> None:
    """Print ``text`` to standard output, which carries only a command's result."""
    print(_CONTROL_CHARACTER.sub(" ", text))


def print_message(text: str) -> None:
    """Print ``text``, which is a notice, an error or progress, to standard error."""
    with suppress(OSError):
        print(_CONTROL_CHARACTER.sub(" ", text), file=sys.stderr, flush=True)


def progress_printer() -> Callable[[Progress], None]:
    """A ``progress`` callback that prints a line every few seconds, and none for a quick solve."""
    last_printed = 0.0

    def print_progress(progress: Progress) -> None:
        nonlocal last_printed
        if progress.seconds < last_printed + _SECONDS_BETWEEN_PROGRESS_LINES:
            return
        last_printed = progress.seconds
        line = f"{progress.seconds:5.0f} s  {progress.step}"
        if progress.cost is not None:
            line += f", cost {money(progress.cost)}"
        if progress.lower_bound is not None:
            line += f", bound {money(progress.lower_bound)}"
        print_message(line)

    return print_progress


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """Yield an event that the first Ctrl-C sets, so that a search can keep its best schedule.

    A second Ctrl-C interrupts the program as usual.
    """
    stop = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield stop  # only the main thread may handle signals
        return

    def on_first_interrupt(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, previous_handler)

    previous_handler = signal.signal(signal.SIGINT, on_first_interrupt)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous_handler)
