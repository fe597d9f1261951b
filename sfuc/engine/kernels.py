"""Hot loops, written in plain Python and compiled by numba once that pays.

Compiling takes seconds the first time after an install and is then cached on disk. Until then a
small case runs the very same function in the interpreter, so the first result does not wait.
"""

import hashlib
import inspect
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any, Generic, ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")

SMALL_CELLS = 2400  # units times hours that the interpreter handles faster than a compilation
PATIENCE_SECONDS = 1.0  # interpreted time after which a kernel is compiled all the same

_helpers: list[Callable[..., Any]] = []
_registered: set[Callable[..., Any]] = set()
_lock = threading.Lock()
warming = threading.Event()  # set while another process compiles, which small cases wait out
_eager = ContextVar("eager", default=False)


def helper(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that kernels call. It may not create or return an array."""
    _helpers.append(function)
    return function


class Kernel(Generic[P, R]):
    """A function that numba can compile. Call ``sized(cells)`` for the version to run."""

    def __init__(self, function: Callable[P, R]) -> None:
        self.interpreted = function
        self._compiled: Any = None
        self._spent = 0.0

    def sized(self, cells: int) -> Callable[P, R]:
        """The version that answers soonest for a case of that many units times hours."""
        patient = self._spent < PATIENCE_SECONDS or warming.is_set()
        if self.ready or cells > SMALL_CELLS or not patient or _eager.get():
            return self.compiled
        return self._timed

    @property
    def ready(self) -> bool:
        """Whether a call to the compiled version would start at once."""
        return self._compiled is not None and bool(self._compiled.overloads)

    @property
    def compiled(self) -> Callable[P, R]:
        """The compiled version, which releases the interpreter's lock while it runs."""
        with _lock:
            if self._compiled is None:
                self._compiled = _compile(self.interpreted)
        return self._compiled

    def _timed(self, *args: P.args, **kwargs: P.kwargs) -> R:
        started = time.perf_counter()
        result = self.interpreted(*args, **kwargs)
        self._spent += time.perf_counter() - started
        return result


def _compile(function: Callable[..., Any]) -> Any:
    import numba.extending  # slow to import, and a small case never needs it

    for each in set(_helpers) - _registered:
        # Without reference counting, passing a tuple of arrays costs nothing.
        numba.extending.register_jitable(_nrt=False, error_model="numpy")(each)
        _registered.add(each)
    # numba's cache watches only the kernel's own file. Naming the entry after the files of the
    # functions that it imports makes a change in a helper count too.
    imported = (value for value in function.__globals__.values() if inspect.isfunction(value))
    files = sorted({value.__code__.co_filename for value in imported if value in _registered})
    digest = hashlib.sha256(b"".join(Path(file).read_bytes() for file in files))
    function.__qualname__ += f"_{digest.hexdigest()[:8]}"
    try:
        return numba.njit(function, cache=True, nogil=True)
    except RuntimeError:  # there is no folder that the cache may be written to
        return numba.njit(function, nogil=True)


@contextmanager
def always_compiled() -> Iterator[None]:
    """Within this block, in this thread, even the smallest case runs compiled."""
    token = _eager.set(True)
    try:
        yield
    finally:
        _eager.reset(token)
