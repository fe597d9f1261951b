"""Hot loops, written in plain Python and compiled by numba once that pays.

Compiling takes seconds the first time after an install and is then cached on disk. A small case
never waits: it runs the very same function in the interpreter while another process compiles.
"""

import importlib
import logging
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from typing import Any, Generic, ParamSpec, TypeVar

from sfuc.common.paths import PACKAGE
from sfuc.runtime.control import Control, TimeUp
from sfuc.runtime.kernel_cache import CachedKernel

P = ParamSpec("P")
R = TypeVar("R")

SMALL_UNIT_HOURS = 2400  # units times hours that the interpreter handles faster than a compilation
PATIENCE_SECONDS = 1.0  # interpreted time after which the compiled version is sent for
COMPILING = "Compiling the solver, once after an install"

_helpers: list[Callable[..., Any]] = []
_lock = threading.Lock()
_eager = ContextVar("eager", default=False)


def kernel_helper(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that kernels call. It may not create or return an array."""
    _helpers.append(function)
    return function


class Kernel(Generic[P, R]):
    """A function that numba can compile. Call ``for_size(cells)`` for the version to run."""

    def __init__(self, function: Callable[P, R]) -> None:
        self.interpreted = function
        self.ready = False  # whether a call to the compiled version would start at once
        self._entry: CachedKernel | None = None
        self._compiler: threading.Thread | None = None
        self._preparing = threading.Lock()
        self._spent = 0.0

    def for_size(self, cells: int) -> Callable[P, R]:
        """The version that answers soonest for a case of that many units times hours."""
        return self.compiled if cells > SMALL_UNIT_HOURS or _eager.get() else self._unhurried

    def compiled(self, *args: P.args, **kwargs: P.kwargs) -> R:
        """The compiled version, which releases the interpreter's lock while it runs."""
        if not self.ready:
            self._prepare(args)
        return self._cache().dispatcher(*args)

    def send_for(self, *args: P.args, **kwargs: P.kwargs) -> bool:
        """Say whether it can be had without compiling. If not, another process starts on it."""
        if self.ready or _eager.get():
            return True
        if self._compiler is not None and self._compiler.is_alive():
            return False
        if (sound := self._cache().sound()) or self._compiler is not None:
            return sound
        order = pickle.dumps((self.interpreted.__module__, self.interpreted.__name__, args))
        self._compiler = threading.Thread(target=_order, args=(order,), daemon=True)
        self._compiler.start()
        return False

    def wait_for(self, control: Control, args: tuple[Any, ...]) -> None:
        """Get it ready for such arguments, or raise ``TimeUp``."""
        if self.send_for(*args):  # type: ignore[call-arg]
            return self._prepare(args)
        _announce()
        assert self._compiler is not None
        control.wait_for(self._compiler, COMPILING)
        if control.remaining:  # this only loads it, unless the cache cannot be written
            here = threading.Thread(target=self._prepare, args=(args,), name="sfuc-compiler")
            here.start()
            control.wait_for(here, COMPILING)
        if not self.ready:
            raise TimeUp

    def _unhurried(self, *args: P.args, **kwargs: P.kwargs) -> R:
        if self.ready or (self._spent >= PATIENCE_SECONDS and self.send_for(*args, **kwargs)):
            return self.compiled(*args, **kwargs)
        started = time.perf_counter()
        result = self.interpreted(*args, **kwargs)
        self._spent += time.perf_counter() - started
        return result

    def _prepare(self, args: tuple[Any, ...]) -> None:
        with self._preparing:
            if not self.ready:
                if not (self._cache().sound() or _eager.get()):
                    _announce()
                self._cache().prepare(args)
                self.ready = True

    def _cache(self) -> CachedKernel:
        if self._entry is None:
            import numba.extending

            with _lock:
                while _helpers:
                    # Without reference counting, passing a tuple of arrays costs nothing.
                    numba.extending.register_jitable(_nrt=False, error_model="numpy")(
                        _helpers.pop()
                    )
                self._entry = self._entry or CachedKernel(self.interpreted)
        return self._entry


@cache
def _announce() -> None:
    logging.getLogger("sfuc").warning(f"{COMPILING}. This takes some seconds.")


def _order(order: bytes) -> None:
    command = [sys.executable, "-c", "from sfuc.runtime.kernels import serve; serve()"]
    quiet: dict[str, Any] = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with suppress(OSError):
        subprocess.run(command, input=order, cwd=PACKAGE.parent, check=False, **quiet)


def serve() -> None:
    """Compile into the cache what standard input orders."""
    module, name, args = pickle.load(sys.stdin.buffer)
    getattr(importlib.import_module(module), name)._prepare(args)


@contextmanager
def always_compiled() -> Iterator[None]:
    """Within this block, in this thread, even the smallest case runs compiled."""
    token = _eager.set(True)
    try:
        yield
    finally:
        _eager.reset(token)
