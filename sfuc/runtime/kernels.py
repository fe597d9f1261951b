"""Kernels: hot loops that are written in plain Python, and compiled by numba once that pays.

Compiling takes seconds the first time after an install, and is then cached on disk. A small case
never waits for it. It runs the same function in the interpreter while another process compiles.
"""

import importlib
import logging
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any, Generic, ParamSpec, TypeVar

from sfuc.common.paths import PACKAGE
from sfuc.runtime.control import Control, TimeUp
from sfuc.runtime.kernel_cache import CachedKernel, source_digest

P = ParamSpec("P")
R = TypeVar("R")

SMALL_UNIT_HOURS = 2400  # up to this size, the interpreter is done sooner than a compilation
MAX_INTERPRETED_SECONDS = 1.0  # once a kernel has run this long in all, it is compiled
COMPILING = "Compiling the solver, once after an install"

_log = logging.getLogger("sfuc")
_unregistered_helpers: list[Callable[..., Any]] = []
_lock = threading.Lock()
_always_compiled = ContextVar("always_compiled", default=False)


def kernel_helper(function: Callable[P, R]) -> Callable[P, R]:
    """Mark ``function`` as one that kernels call. It may not create or return an array."""
    _unregistered_helpers.append(function)
    return function


class Kernel(Generic[P, R]):
    """A decorator for a function that numba can compile. ``for_size`` gives the version to run.

    If numba cannot compile the function, a warning with the cause is logged, and the interpreter
    runs it from then on. The results are the same, but slower.

    Attributes:
        interpreted: The function as it was written.
        ready: Whether a call to ``compiled`` would start at once.
    """

    def __init__(self, function: Callable[P, R]) -> None:
        self.interpreted = function
        self.ready = False
        # Read now: after an upgrade, the files no longer say what this process is running.
        self._digest = source_digest(Path(function.__code__.co_filename))
        self._cached: CachedKernel | None = None
        self._compiler: threading.Thread | None = None
        self._preparing = threading.Lock()
        self._interpreted_seconds = 0.0
        self._failed = False

    def for_size(self, unit_hours: int) -> Callable[P, R]:
        """The version that answers soonest for a case of that many unit-hours."""
        if unit_hours > SMALL_UNIT_HOURS or _always_compiled.get():
            return self.compiled
        return self._interpret_until_compiled

    def compiled(self, *args: P.args, **kwargs: P.kwargs) -> R:
        """Run the compiled version, which releases the interpreter's lock. Pass no keywords."""
        if not self.ready:
            self._prepare(args)
        if self._failed:
            return self.interpreted(*args, **kwargs)
        return self._cache().dispatcher(*args)

    def request_compiled(self, *args: P.args, **kwargs: P.kwargs) -> bool:
        """Whether the compiled version can be had without compiling here.

        If it cannot, another process starts to compile it for arguments of these types.
        """
        if self.ready or _always_compiled.get():
            return True
        if self._compiler is not None:
            return not self._compiler.is_alive() and self._cache().is_on_disk()
        if self._cache().is_on_disk():
            return True
        name = self.interpreted.__name__
        request = pickle.dumps((self.interpreted.__module__, name, args))
        self._compiler = threading.Thread(target=_run_compiler, args=(name, request), daemon=True)
        self._compiler.start()
        return False

    def wait_for(self, control: Control, args: tuple[Any, ...]) -> None:
        """Get the compiled version ready for arguments like ``args``.

        Raises:
            TimeUp: If ``control`` runs out of time first.
        """
        if self.request_compiled(*args):  # type: ignore[call-arg]
            self._prepare(args)
            return
        _announce_compiling()
        assert self._compiler is not None
        control.wait_for(self._compiler, COMPILING)
        if control.remaining:  # this only loads it, unless the cache cannot be written
            loader = threading.Thread(target=self._prepare, args=(args,), name="sfuc-compiler")
            loader.start()
            control.wait_for(loader, COMPILING)
        if not self.ready:
            raise TimeUp

    def _interpret_until_compiled(self, *args: P.args, **kwargs: P.kwargs) -> R:
        worth_compiling = self._interpreted_seconds >= MAX_INTERPRETED_SECONDS
        if self.ready or (worth_compiling and self.request_compiled(*args, **kwargs)):
            return self.compiled(*args, **kwargs)
        started = time.perf_counter()
        result = self.interpreted(*args, **kwargs)
        self._interpreted_seconds += time.perf_counter() - started
        return result

    def _prepare(self, args: tuple[Any, ...]) -> None:
        with self._preparing:
            if self.ready:
                return
            try:
                self._compile(args)
            except Exception as error:  # numba and LLVM have no common class of errors
                if _always_compiled.get():
                    raise
                self._failed = True
                _report_failure(self.interpreted.__name__, f"{type(error).__name__}: {error}")
            self.ready = True

    def _compile(self, args: tuple[Any, ...]) -> None:
        if not (self._cache().is_on_disk() or _always_compiled.get()):
            _announce_compiling()
        self._cache().prepare(args)

    def _cache(self) -> CachedKernel:
        if self._cached is None:
            with _lock:
                _register_helpers()
                self._cached = self._cached or CachedKernel(self.interpreted, self._digest)
        return self._cached


def _register_helpers() -> None:
    import numba.extending

    # Without reference counting (_nrt), passing a tuple of arrays costs nothing.
    register = numba.extending.register_jitable(_nrt=False, error_model="numpy", forceinline=True)
    while _unregistered_helpers:
        register(_unregistered_helpers.pop())


@cache
def _announce_compiling() -> None:
    _log.warning(f"{COMPILING}. This takes some seconds.")


def _report_failure(kernel: str, cause: str) -> None:
    _log.warning(f"Compiling {kernel} failed, so solving may be much slower. The cause: {cause}")


def _run_compiler(kernel: str, request: bytes) -> None:
    """Have another process compile a kernel into the cache, and report it if that fails."""
    script = "from sfuc.runtime.kernels import compile_requested; compile_requested()"
    try:
        process = subprocess.run(
            [sys.executable, "-c", script],
            input=request,
            cwd=PACKAGE.parent,
            capture_output=True,
            check=False,
        )
    except OSError as error:
        _report_failure(kernel, str(error))
        return
    if process.returncode > 0:  # a negative code is a signal, as when the user presses Ctrl+C
        _report_failure(kernel, process.stderr.decode(errors="replace").strip())


def compile_requested() -> None:
    """The other process: compile the kernel that standard input names into the cache."""
    module, name, args = pickle.load(sys.stdin.buffer)
    with always_compiled():
        getattr(importlib.import_module(module), name)._prepare(args)


@contextmanager
def always_compiled() -> Iterator[None]:
    """In this block and thread, even the smallest case runs compiled, or the error is raised."""
    token = _always_compiled.set(True)
    try:
        yield
    finally:
        _always_compiled.reset(token)
